/* Closes the mesh of a solid. Facets that were merged to round-off need not fit together edge to
 * edge, so the mesh is not made from them. It is the exact hull of the corners, as triangles. Those
 * of one facet are then joined, where they make up a strictly convex polygon. */
#include "lib/geometry/mesh.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/orientation.h"
#include "lib/geometry/triangulate.h"

#include <stdlib.h>

void mesh_free(struct mesh *mesh)
{
    free(mesh->corners.at);
    lists_free(&mesh->faces);
    free(mesh->facets.at);
    *mesh = (struct mesh){0};
}

void mesh_spans(const struct mesh *mesh, double *spans)
{
    for (size_t j = 0; j < 3; j++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = j; i < mesh->corners.count; i += 3) {
            low = smaller(low, mesh->corners.at[i]);
            high = larger(high, mesh->corners.at[i]);
        }
        spans[j] = high > low ? high - low : 0;
    }
}

static hw_status add_face(struct mesh *mesh, const uint32_t *corners, size_t count)
{
    struct lists *faces = &mesh->faces;
    for (size_t i = 0; i < count; i++)
        TRY(indices_push(&faces->items, corners[i]));
    TRY(lists_close(faces));
    /* Closing a list sorts it. */
    memcpy(faces->items.at + faces->start[faces->count - 1], corners, count * sizeof *corners);
    return HW_OK;
}

/* Copies the corners that the faces have, in the order of the outline. */
static hw_status take_corners(const struct mesh *outline, struct mesh *mesh)
{
    const struct indices *items = &mesh->faces.items;
    uint32_t *renamed = allocate(mesh_corner_count(outline), sizeof *renamed);
    hw_status status = renamed ? HW_OK : HW_ERROR_MEMORY;
    for (size_t i = 0; status == HW_OK && i < items->count; i++)
        renamed[items->at[i]] = 1;
    for (uint32_t corner = 0; status == HW_OK && corner < mesh_corner_count(outline); corner++)
        if (renamed[corner]) {
            renamed[corner] = (uint32_t)mesh_corner_count(mesh);
            status = numbers_append(&mesh->corners, mesh_corner(outline, corner), 3);
        }
    for (size_t i = 0; status == HW_OK && i < items->count; i++)
        items->at[i] = renamed[items->at[i]];
    free(renamed);
    return status;
}

/* The fans of the two sides start from neighbouring corners, and so share no diagonal. */
static hw_status add_both_sides(const struct indices *polygon, struct mesh *mesh)
{
    const uint32_t *at = polygon->at;
    for (size_t i = 2; i < polygon->count; i++)
        TRY(add_face(mesh, (const uint32_t[]){at[0], at[i - 1], at[i]}, 3));
    for (size_t i = 2; i < polygon->count; i++)
        TRY(add_face(mesh, (const uint32_t[]){at[1], at[(i + 1) % polygon->count], at[i]}, 3));
    return HW_OK;
}

hw_status mesh_triangles(const struct mesh *outline, size_t dimension, struct mesh *mesh)
{
    struct indices triangles = {0};
    hw_status status = dimension == 3 ? triangulate_hull(outline->corners.at,
                                                         mesh_corner_count(outline), &triangles)
                                      : add_both_sides(&outline->faces.items, mesh);
    for (size_t i = 0; status == HW_OK && i < triangles.count; i += 3)
        status = add_face(mesh, triangles.at + i, 3);
    free(triangles.at);
    return status == HW_OK ? take_corners(outline, mesh) : status;
}

struct joiner {
    const hw_polyhedron *solid;
    const struct mesh *outline;
    double spans[3], centre[3];
    struct indices triangles;
    struct lists facets_at; /* each corner */
    /* For each triangle, the facet that has all its corners, and for each facet those triangles. */
    struct lists homes, members;
    struct indices strays; /* pairs of a triangle that has no such facet, and the nearest one */
    uint32_t *successor;   /* for each corner, the next on the rim of the facet in hand */
    uint64_t *edges;       /* of its triangles */
    size_t edge_capacity;
    struct indices rim;
};

/* Of the facets with most of a triangle's corners, the one that faces most nearly the same way. */
static uint32_t nearest_facet(const struct joiner *joiner, const uint32_t *corners, size_t *shared)
{
    const struct mesh *outline = joiner->outline;
    const uint32_t corner = lists_shortest(&joiner->facets_at, corners, 3);
    uint32_t best = 0;
    double normal[3], best_cosine = -INFINITY;
    triangle_normal(mesh_corner(outline, corners[0]), mesh_corner(outline, corners[1]),
                    mesh_corner(outline, corners[2]), normal);
    *shared = 0;
    for (size_t i = 0; i < lists_size(&joiner->facets_at, corner); i++) {
        const uint32_t facet = lists_at(&joiner->facets_at, corner)[i];
        const double cosine = dot(normal, polyhedron_facet(joiner->solid, facet), 3);
        size_t held = 0;
        for (size_t k = 0; k < 3; k++)
            held += lists_holds(&outline->faces, facet, corners[k]);
        if (held > *shared || (held == *shared && cosine > best_cosine)) {
            best = facet;
            best_cosine = cosine;
            *shared = held;
        }
    }
    return best;
}

static hw_status group_triangles(struct joiner *joiner)
{
    const struct mesh *outline = joiner->outline;
    TRY(lists_transpose(&outline->faces, mesh_corner_count(outline), &joiner->facets_at));
    for (uint32_t t = 0; t < joiner->triangles.count / 3; t++) {
        size_t shared;
        const uint32_t facet = nearest_facet(joiner, joiner->triangles.at + 3 * (size_t)t, &shared);
        if (shared < 3)
            TRY(indices_push(&joiner->strays, t));
        TRY(indices_push(shared < 3 ? &joiner->strays : &joiner->homes.items, facet));
        TRY(lists_close(&joiner->homes));
    }
    return lists_transpose(&joiner->homes, outline->faces.count, &joiner->members);
}

hw_status mesh_facet_triangles(const hw_polyhedron *solid, struct indices *triangles,
                               struct indices *facets)
{
    const struct mesh outline = {.corners.at = solid->generators, .faces = solid->incidence};
    struct joiner joiner = {.solid = solid, .outline = &outline};
    TRY(triangulate_hull(solid->generators, solid->vertex_count, triangles));
    hw_status status = lists_transpose(&solid->incidence, solid->vertex_count, &joiner.facets_at);
    for (size_t i = 0, shared; status == HW_OK && i < triangles->count; i += 3)
        status = indices_push(facets, nearest_facet(&joiner, triangles->at + i, &shared));
    lists_free(&joiner.facets_at);
    return status;
}

static int compare_edges(const void *left, const void *right)
{
    const uint64_t *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

/* The rim consists of the edges whose reverse is in no triangle of the facet. If it is one cycle
 * that is longer by two than their number, then they make a disc with no corner inside. Otherwise
 * the rim is left empty. */
static hw_status find_rim(struct joiner *joiner, size_t facet)
{
    const size_t count = lists_size(&joiner->members, facet);
    size_t length = 0;
    uint32_t first = NO_INDEX;
    TRY(RESERVE(joiner->edges, joiner->edge_capacity, 3 * count));
    for (size_t i = 0; i < 3 * count; i++) {
        const uint32_t *corners =
            joiner->triangles.at + 3 * (size_t)lists_at(&joiner->members, facet)[i / 3];
        joiner->edges[i] = (uint64_t)corners[i % 3] << 32 | corners[(i + 1) % 3];
    }
    qsort(joiner->edges, 3 * count, sizeof *joiner->edges, compare_edges);
    for (size_t i = 0; i < 3 * count; i++) {
        const uint64_t edge = joiner->edges[i], reverse = edge << 32 | edge >> 32;
        if (bsearch(&reverse, joiner->edges, 3 * count, sizeof reverse, compare_edges))
            continue;
        joiner->successor[edge >> 32] = (uint32_t)edge;
        first = length++ ? first : (uint32_t)(edge >> 32);
    }
    joiner->rim.count = 0;
    if (length != count + 2)
        return HW_OK;
    uint32_t corner = first;
    do {
        TRY(indices_push(&joiner->rim, corner));
        corner = joiner->successor[corner];
    } while (corner != first && joiner->rim.count < length);
    if (corner != first || joiner->rim.count < length)
        joiner->rim.count = 0;
    return HW_OK;
}

/* A plane's unit normal, once all axes have the same span. */
static void equalize(const struct joiner *joiner, double *normal)
{
    normalize(normal, 3);
    for (size_t j = 0; j < 3; j++)
        normal[j] *= joiner->spans[j];
    normalize(normal, 3);
}

/* Whether three corners of the rim span the plane of its facet, with the centre behind them. */
static bool faces_outward(const struct joiner *joiner, const double *normal, size_t i, size_t k)
{
    const struct indices *rim = &joiner->rim;
    const double *a = mesh_corner(joiner->outline, rim->at[i]),
                 *b = mesh_corner(joiner->outline, rim->at[k % rim->count]),
                 *c = mesh_corner(joiner->outline, rim->at[(k + 1) % rim->count]);
    double own[3];
    triangle_normal(a, b, c, own);
    equalize(joiner, own);
    return distance(own, normal, 3) <= POLYGON_TILT && orientation(a, b, c, joiner->centre) < 0;
}

/* A reader may cut the polygon into triangles in any way. The thinnest are those of three corners
 * in a row, and the most usual are the fan from the first corner. */
static bool rim_is_convex(const struct joiner *joiner, size_t facet)
{
    const size_t count = joiner->rim.count;
    double normal[3];
    copy_vector(normal, polyhedron_facet(joiner->solid, facet), 3);
    equalize(joiner, normal);
    for (size_t i = 0; i < count; i++)
        if (!faces_outward(joiner, normal, i, i + 1) ||
            (i > 1 && i + 2 < count && !faces_outward(joiner, normal, 0, i)))
            return false;
    return count > 0;
}

static hw_status add_triangle(const struct joiner *joiner, size_t triangle, uint32_t facet,
                              struct mesh *mesh)
{
    TRY(add_face(mesh, joiner->triangles.at + 3 * triangle, 3));
    return indices_push(&mesh->facets, facet);
}

static hw_status join(struct joiner *joiner, struct mesh *mesh)
{
    const struct mesh *outline = joiner->outline;
    TRY(triangulate_hull(outline->corners.at, mesh_corner_count(outline), &joiner->triangles));
    if (joiner->triangles.count == 0 || outline->faces.count == 0)
        return HW_OK;
    TRY(group_triangles(joiner));
    for (uint32_t facet = 0; facet < outline->faces.count; facet++) {
        const size_t count = lists_size(&joiner->members, facet);
        if (count > 1)
            TRY(find_rim(joiner, facet));
        if (count > 1 && rim_is_convex(joiner, facet)) {
            TRY(add_face(mesh, joiner->rim.at, joiner->rim.count));
            TRY(indices_push(&mesh->facets, facet));
            continue;
        }
        for (size_t i = 0; i < count; i++)
            TRY(add_triangle(joiner, lists_at(&joiner->members, facet)[i], facet, mesh));
    }
    for (size_t i = 0; i < joiner->strays.count; i += 2)
        TRY(add_triangle(joiner, joiner->strays.at[i], joiner->strays.at[i + 1], mesh));
    return take_corners(outline, mesh);
}

hw_status mesh_polygons(const hw_polyhedron *solid, const struct mesh *outline, struct mesh *mesh)
{
    struct joiner joiner = {.solid = solid, .outline = outline};
    const size_t count = mesh_corner_count(outline);
    mesh_spans(outline, joiner.spans);
    for (size_t i = 0; i < 3 * count; i++)
        joiner.centre[i % 3] +=
            (outline->corners.at[i] - outline->corners.at[i % 3]) / (double)count;
    add_multiple(joiner.centre, 1, outline->corners.at, 3);
    if (!all_finite(joiner.centre, 3))
        copy_vector(joiner.centre, outline->corners.at, 3);
    joiner.successor = allocate(count, sizeof *joiner.successor);
    const hw_status status = joiner.successor ? join(&joiner, mesh) : HW_ERROR_MEMORY;
    free(joiner.triangles.at);
    lists_free(&joiner.facets_at);
    lists_free(&joiner.homes);
    lists_free(&joiner.members);
    free(joiner.strays.at);
    free(joiner.successor);
    free(joiner.edges);
    free(joiner.rim.at);
    return status;
}
