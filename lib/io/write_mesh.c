/* OFF and PLY: polygons in space, whose corners run anticlockwise when seen from outside. */
#include "lib/io/write.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/geometry/adjacency.h"
#include "lib/geometry/polygon.h"

#include <stdlib.h>

/* An unbounded polyhedron is drawn with each of its unbounded edges cut short. */
struct mesh {
    struct numbers corners;
    struct lists faces;
};

static hw_status add_corner(struct mesh *mesh, const double *point, size_t n)
{
    double corner[3] = {0};
    copy_vector(corner, point, n);
    return numbers_append(&mesh->corners, corner, 3);
}

/* How far to follow a ray: half the span of the vertices, on the axis where that comes first. */
static double ray_length(const hw_polyhedron *polyhedron, const double *ray)
{
    double length = INFINITY;
    for (size_t j = 0; j < polyhedron->ambient; j++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < polyhedron->vertex_count; i++) {
            low = smaller(low, polyhedron_generator(polyhedron, i)[j]);
            high = larger(high, polyhedron_generator(polyhedron, i)[j]);
        }
        if (ray[j] != 0)
            length = smaller(length, (high > low ? (high - low) / 2 : 1) / fabs(ray[j]));
    }
    return length;
}

/* Adds to the open face the moves of `vertex` along those rays in `members` that start at it. */
static hw_status add_ray_ends(const hw_polyhedron *polyhedron, const struct lists *edges,
                              const double *lengths, const uint32_t *members, size_t count,
                              uint32_t vertex, struct mesh *mesh)
{
    for (size_t i = count; i-- > 0 && members[i] >= polyhedron->vertex_count;) {
        if (!lists_holds(edges, vertex, members[i]))
            continue;
        double end[3];
        copy_vector(end, polyhedron_generator(polyhedron, vertex), polyhedron->ambient);
        add_multiple(end, lengths[members[i] - polyhedron->vertex_count],
                     polyhedron_generator(polyhedron, members[i]), polyhedron->ambient);
        TRY(indices_push(&mesh->faces.items, (uint32_t)(mesh->corners.count / 3)));
        TRY(add_corner(mesh, end, polyhedron->ambient));
    }
    return HW_OK;
}

static hw_status add_face(const hw_polyhedron *polyhedron, const struct lists *edges,
                          const double *lengths, const uint32_t *members, size_t count,
                          const double *normal, struct mesh *mesh)
{
    for (size_t i = 0; i < count && members[i] < polyhedron->vertex_count; i++) {
        TRY(indices_push(&mesh->faces.items, members[i]));
        TRY(add_ray_ends(polyhedron, edges, lengths, members, count, members[i], mesh));
    }
    TRY(lists_close(&mesh->faces));
    const size_t face = mesh->faces.count - 1;
    return polygon_order(mesh->corners.at, 3, normal,
                         mesh->faces.items.at + mesh->faces.start[face],
                         lists_size(&mesh->faces, face));
}

static hw_status build_mesh(const hw_polyhedron *polyhedron, const struct lists *edges,
                            struct arena *arena, struct mesh *mesh)
{
    static const double up[3] = {0, 0, 1};
    const size_t count = polyhedron_generator_count(polyhedron);
    uint32_t *all;
    double *lengths;
    ARENA_NEW(arena, all, count);
    ARENA_NEW(arena, lengths, polyhedron->ray_count);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        const double *generator = polyhedron_generator(polyhedron, i);
        all[i] = i;
        if (i < polyhedron->vertex_count)
            TRY(add_corner(mesh, generator, polyhedron->ambient));
        else
            lengths[i - polyhedron->vertex_count] = ray_length(polyhedron, generator);
    }
    if (polyhedron->dimension < 3 && count > 0)
        return add_face(polyhedron, edges, lengths, all, count,
                        polyhedron->ambient == 3 ? polyhedron->equations : up, mesh);
    for (size_t f = 0; f < polyhedron->facet_count; f++)
        TRY(add_face(polyhedron, edges, lengths, lists_at(&polyhedron->incidence, f),
                     lists_size(&polyhedron->incidence, f), polyhedron_facet(polyhedron, f), mesh));
    return HW_OK;
}

static void write_colour(FILE *stream, uint32_t rgb)
{
    fprintf(stream, " %u %u %u", (unsigned)(rgb >> 16), (unsigned)(rgb >> 8 & 0xff),
            (unsigned)(rgb & 0xff));
}

static void write_elements(const struct mesh *mesh, const uint32_t *colours, FILE *stream)
{
    for (size_t i = 0; i < mesh->corners.count; i += 3) {
        write_numbers(stream, mesh->corners.at + i, 3, ' ');
        putc('\n', stream);
    }
    for (size_t face = 0; face < mesh->faces.count; face++) {
        fprintf(stream, "%zu", lists_size(&mesh->faces, face));
        for (size_t i = 0; i < lists_size(&mesh->faces, face); i++)
            fprintf(stream, " %u", (unsigned)lists_at(&mesh->faces, face)[i]);
        if (colours)
            write_colour(stream, colours[face]);
        putc('\n', stream);
    }
}

static void write_off(const struct mesh *mesh, const uint32_t *colours, FILE *stream)
{
    fprintf(stream, "OFF\n%zu %zu %zu\n", mesh->corners.count / 3, mesh->faces.count,
            mesh->faces.items.count / (mesh->faces.count > 1 ? 2 : 1));
    write_elements(mesh, colours, stream);
}

/* The facets of a polygon are edges, which get the colours in its place. */
static void write_ply(const hw_polyhedron *polyhedron, const struct mesh *mesh,
                      const uint32_t *colours, FILE *stream)
{
    static const char rgb[] = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    const bool solid = polyhedron->dimension == 3, edged = colours && polyhedron->dimension == 2;
    size_t longest = 0;
    for (size_t face = 0; face < mesh->faces.count; face++)
        longest =
            longest > lists_size(&mesh->faces, face) ? longest : lists_size(&mesh->faces, face);
    fprintf(stream,
            "ply\nformat ascii 1.0\nelement vertex %zu\n"
            "property double x\nproperty double y\nproperty double z\n"
            "element face %zu\nproperty list %s int vertex_indices\n%s",
            mesh->corners.count / 3, mesh->faces.count, longest > UINT8_MAX ? "int" : "uchar",
            colours && solid ? rgb : "");
    if (edged)
        fprintf(stream, "element edge %zu\nproperty int vertex1\nproperty int vertex2\n%s",
                polyhedron->facet_count, rgb);
    fputs("end_header\n", stream);
    write_elements(mesh, solid ? colours : NULL, stream);
    for (size_t f = 0; edged && f < polyhedron->facet_count; f++) {
        const uint32_t *ends = lists_at(&polyhedron->incidence, f);
        fprintf(stream, "%u %u", (unsigned)ends[0], (unsigned)ends[1]);
        write_colour(stream, colours[f]);
        putc('\n', stream);
    }
}

hw_status write_mesh(const hw_polyhedron *polyhedron, const uint32_t *colours, hw_format format,
                     FILE *stream, hw_error *error)
{
    const char *name = format == HW_FORMAT_OFF ? "OFF" : "PLY";
    if (polyhedron->ambient > 3)
        return FAIL(
            error, HW_ERROR_UNSUPPORTED,
            "%s holds up to 3 coordinates, and this result has %zu: write .json, .ext or .html",
            name, polyhedron->ambient);
    if (polyhedron->line_count || polyhedron->outcome == HW_STOPPED)
        return FAIL(error, HW_ERROR_UNSUPPORTED,
                    "%s cannot hold a result that %s: write .json or .ext", name,
                    polyhedron->line_count ? "has lines" : "was stopped");
    struct arena arena = {0};
    struct lists edges = {0};
    struct mesh mesh = {0};
    hw_status status = polyhedron->ray_count ? polyhedron_edges(polyhedron, &edges) : HW_OK;
    if (status == HW_OK)
        status = build_mesh(polyhedron, &edges, &arena, &mesh);
    if (status == HW_OK && format == HW_FORMAT_OFF)
        write_off(&mesh, polyhedron->dimension == 3 ? colours : NULL, stream);
    if (status == HW_OK && format == HW_FORMAT_PLY)
        write_ply(polyhedron, &mesh, colours, stream);
    arena_free(&arena);
    lists_free(&edges);
    lists_free(&mesh.faces);
    free(mesh.corners.at);
    return status;
}
