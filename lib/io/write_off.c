/* OFF: polygons in space, whose corners run anticlockwise when seen from outside. */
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

static void write_mesh(const struct mesh *mesh, FILE *stream)
{
    fprintf(stream, "OFF\n%zu %zu %zu\n", mesh->corners.count / 3, mesh->faces.count,
            mesh->faces.items.count / (mesh->faces.count > 1 ? 2 : 1));
    for (size_t i = 0; i < mesh->corners.count; i += 3) {
        write_numbers(stream, mesh->corners.at + i, 3, ' ');
        putc('\n', stream);
    }
    for (size_t face = 0; face < mesh->faces.count; face++) {
        fprintf(stream, "%zu", lists_size(&mesh->faces, face));
        for (size_t i = 0; i < lists_size(&mesh->faces, face); i++)
            fprintf(stream, " %u", (unsigned)lists_at(&mesh->faces, face)[i]);
        putc('\n', stream);
    }
}

hw_status write_off(const hw_polyhedron *polyhedron, FILE *stream, hw_error *error)
{
    if (polyhedron->ambient > 3)
        return FAIL(error, HW_ERROR_UNSUPPORTED,
                    "OFF holds up to 3 coordinates, and this result has %zu: write .json or .ext",
                    polyhedron->ambient);
    if (polyhedron->line_count || polyhedron->outcome == HW_STOPPED)
        return FAIL(error, HW_ERROR_UNSUPPORTED,
                    "OFF cannot hold a result that %s: write .json or .ext",
                    polyhedron->line_count ? "has lines" : "was stopped");
    struct arena arena = {0};
    struct lists edges = {0};
    struct mesh mesh = {0};
    hw_status status = polyhedron->ray_count ? polyhedron_edges(polyhedron, &edges) : HW_OK;
    if (status == HW_OK)
        status = build_mesh(polyhedron, &edges, &arena, &mesh);
    if (status == HW_OK)
        write_mesh(&mesh, stream);
    arena_free(&arena);
    lists_free(&edges);
    lists_free(&mesh.faces);
    free(mesh.corners.at);
    return status;
}
