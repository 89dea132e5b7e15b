/* Triangulates the boundary of any polytope. Facets that were merged to round-off need not fit
 * together ridge to ridge. Then the exact hull of the vertices, whose facets do, is triangulated in
 * their place, and each of its simplices goes to the facet that it is nearest to. */
#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/options.h"
#include "lib/base/status.h"
#include "lib/geometry/simplices.h"
#include "lib/io/table.h"
#include "solver/exact/exact.h"

#include <stdlib.h>

/* Of the facets at the first corner, the one that the others are least far below. */
static uint32_t nearest_facet(const hw_polyhedron *polytope, const struct lists *facets_at,
                              const uint32_t *corners)
{
    const size_t n = polytope->ambient;
    const double *first = polyhedron_generator(polytope, corners[0]);
    uint32_t nearest = 0;
    double least = INFINITY;
    for (size_t k = 0; k < lists_size(facets_at, corners[0]); k++) {
        const uint32_t facet = lists_at(facets_at, corners[0])[k];
        double depth = 0;
        for (size_t i = 1; i < n; i++)
            for (size_t j = 0; j < n; j++)
                depth += polyhedron_facet(polytope, facet)[j] *
                         (first[j] - polyhedron_generator(polytope, corners[i])[j]);
        nearest = depth < least ? facet : nearest;
        least = smaller(least, depth);
    }
    return nearest;
}

static hw_status triangulate_exact_hull(const hw_polyhedron *polytope, struct triangulation *result,
                                        hw_error *error)
{
    const size_t n = polytope->ambient, count = polytope->vertex_count;
    const hw_table table = {.rows = count, .columns = n, .values.at = polytope->generators};
    struct lists facets_at = {0};
    hw_polyhedron *hull;
    hw_status status = exact_hull(&table, NULL, false, &hull);
    if (status == HW_OK && hull->dimension == n)
        status = polytope_triangulate(hull, result, error);
    if (status == HW_OK && result->count == 0)
        status = FAIL(error, HW_ERROR_NUMERICAL,
                      "the polytope is too nearly flat for its vertices to enclose a volume");
    if (status == HW_OK)
        status = lists_transpose(&polytope->incidence, count, &facets_at);
    for (size_t s = 0; status == HW_OK && s < result->count; s++) {
        uint32_t *corners = result->simplices + s * n;
        for (size_t i = 0; i < n; i++)
            corners[i] = (uint32_t)hull->indices[corners[i]];
        result->facets[s] = nearest_facet(polytope, &facets_at, corners);
        status = monitor_check_pass(s);
    }
    lists_free(&facets_at);
    hw_polyhedron_free(hull);
    return status;
}

static void hand_over(uint32_t *array, bool succeeded, uint32_t **place)
{
    if (place)
        *place = succeeded ? array : NULL;
    if (!place || !succeeded)
        free(array);
}

hw_status hw_polyhedron_triangulate(const hw_polyhedron *polytope, const hw_options *options,
                                    size_t *count, uint32_t **simplices, uint32_t **facets,
                                    uint32_t **neighbours, hw_error *error)
{
    struct triangulation result = {0};
    hw_options resolved;
    struct monitor monitor;
    monitor_begin(&monitor, options, "triangulation");
    hw_status status = options_resolve(options, &resolved, error);
    if (status == HW_OK)
        status = polyhedron_require_solid(polytope, "a boundary of oriented simplices", error);
    if (status == HW_OK)
        status = polytope_triangulate(polytope, &result, error);
    if (status == HW_OK && result.count == 0)
        status = triangulate_exact_hull(polytope, &result, error);
    *count = status == HW_OK ? result.count : 0;
    hand_over(result.simplices, status == HW_OK, simplices);
    hand_over(result.facets, status == HW_OK, facets);
    hand_over(result.neighbours, status == HW_OK, neighbours);
    monitor_end(&monitor);
    return error_finish(error, status);
}
