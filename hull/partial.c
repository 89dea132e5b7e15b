/* The result of a hull that was stopped. Its inner approximation is spanned by the points that the
 * run had taken, and its outer one is the box around all points. The cone's own facets are left
 * out, since those that are not confirmed yet cut off points. One pass over the points makes it. */
#include "hull/hull.h"

#include <stdlib.h>

/* A box has a number of entries that is quadratic in its dimension, so larger ones are left out. */
enum { MOST_BOXED_AXES = 256 };

/* Writes, for each axis, the lowest point and then the highest. */
static void find_extremes(const double *points, size_t count, size_t n, size_t *extremes)
{
    for (size_t i = 1; i < count; i++)
        for (size_t j = 0; j < n; j++) {
            if (points[i * n + j] < points[extremes[2 * j] * n + j])
                extremes[2 * j] = i;
            if (points[i * n + j] > points[extremes[2 * j + 1] * n + j])
                extremes[2 * j + 1] = i;
        }
}

static hw_status fill(const double *points, size_t count, const size_t *extremes, bool *taken,
                      hw_polyhedron *partial)
{
    const size_t n = partial->ambient, facets = n <= MOST_BOXED_AXES ? 2 * n : 0;
    size_t vertices = 0;
    for (size_t e = 0; e < 2 * n; e++)
        taken[extremes[e]] = true;
    for (size_t i = 0; i < count; i++)
        vertices += taken[i];
    partial->generators = allocate(vertices, n * sizeof(double));
    partial->indices = allocate(vertices, sizeof *partial->indices);
    partial->facets = allocate(facets, (n + 1) * sizeof(double));
    if (!partial->generators || !partial->indices || !partial->facets)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        if (taken[i]) {
            copy_vector(polyhedron_generator(partial, partial->vertex_count), points + i * n, n);
            partial->indices[partial->vertex_count++] = i;
        }
    for (size_t f = 0; f < facets; f++) {
        double *facet = polyhedron_facet(partial, partial->facet_count++);
        facet[f / 2] = f % 2 ? 1 : -1;
        facet[n] = facet[f / 2] * points[extremes[f] * n + f / 2];
    }
    partial->command = "hull";
    partial->outcome = HW_STOPPED;
    partial->dimension = SIZE_MAX;
    partial->error_bound = INFINITY;
    partial->volume = NAN;
    return HW_OK;
}

hw_status partial_hull(const double *points, size_t count, size_t dimension, bool *taken,
                       hw_polyhedron **partial)
{
    size_t *extremes = allocate(2 * dimension, sizeof *extremes);
    bool *none = taken ? NULL : allocate(count, sizeof *none);
    hw_status status = HW_ERROR_MEMORY;
    if ((*partial = polyhedron_create(dimension)) && extremes && (taken || none)) {
        find_extremes(points, count, dimension, extremes);
        status = fill(points, count, extremes, taken ? taken : none, *partial);
    }
    if (status != HW_OK) {
        hw_polyhedron_free(*partial);
        *partial = NULL;
    }
    free(extremes);
    free(none);
    return status;
}
