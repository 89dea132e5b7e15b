/* The volume of a polytope that was found without a frame. A copy in working coordinates goes to
 * volume.c. */
#include "lib/geometry/user_volume.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/geometry/volume.h"

#include <float.h>
#include <stdlib.h>

/* Measures a polytope on orthonormal axes of its affine hull, from its first vertex. One of full
 * dimension keeps its own axes, each scaled to its range. */
static hw_status measure(hw_polyhedron *polytope, struct arena *arena)
{
    const size_t n = polytope->ambient, d = polytope->dimension, equations = n - d;
    hw_polyhedron copy = {.ambient = d,
                          .dimension = d,
                          .vertex_count = polytope->vertex_count,
                          .facet_count = polytope->facet_count,
                          .incidence = polytope->incidence};
    double *basis, *identity, *offset;
    ARENA_NEW(arena, basis, n * n);
    ARENA_NEW(arena, identity, n * n);
    ARENA_NEW(arena, offset, n);
    ARENA_NEW(arena, copy.generators, copy.vertex_count * d);
    ARENA_NEW(arena, copy.facets, copy.facet_count * (d + 1));
    if (arena->failed)
        return HW_ERROR_MEMORY;
    for (size_t e = 0; e < equations; e++)
        copy_vector(basis + e * n, polytope->equations + e * (n + 1), n);
    orthonormalize(basis, equations, n);
    for (size_t k = 0; k < n; k++)
        identity[k * n + k] = 1;
    size_t rank = equations;
    TRY(extend_basis(basis, &rank, n, identity, n, 0, NULL));
    basis += equations * n;
    for (size_t v = 0; v < copy.vertex_count; v++) {
        subtract(offset, polyhedron_generator(polytope, v), polytope->generators, n);
        for (size_t k = 0; k < d; k++)
            copy.generators[v * d + k] = equations ? dot(offset, basis + k * n, n) : offset[k];
    }
    int total = 0;
    for (size_t k = 0; k < d; k++) {
        double range = 0;
        int exponent;
        for (size_t v = 0; v < copy.vertex_count; v++)
            range = larger(range, fabs(copy.generators[v * d + k]));
        frexp(range, &exponent);
        total += exponent;
        const double unit = ldexp(1, exponent);
        for (size_t v = 0; v < copy.vertex_count; v++)
            copy.generators[v * d + k] /= unit;
        for (size_t f = 0; f < copy.facet_count; f++)
            polyhedron_facet(&copy, f)[k] =
                unit * dot(polyhedron_facet(polytope, f), basis + k * n, n);
    }
    for (size_t f = 0; f < copy.facet_count; f++) {
        double *facet = polyhedron_facet(&copy, f);
        normalize(facet, d);
        facet[d] = dot(facet, polyhedron_generator(&copy, lists_at(&copy.incidence, f)[0]), d);
    }
    const hw_status status = polytope_measure(&copy);
    free(copy.areas);
    free(copy.centroid_offset);
    polytope->volume = ldexp(copy.volume, total);
    return status;
}

hw_status polytope_user_volume(hw_polyhedron *polytope)
{
    struct arena arena = {0};
    const hw_status status = measure(polytope, &arena);
    arena_free(&arena);
    return status;
}

/* The volume is the sum of the pyramids from an inner point over the facets. So rounding the
 * vertices changes it by a share of at most d times the most by which a height changes. */
hw_status polytope_volume_error(const hw_polyhedron *polytope, double *share)
{
    const size_t n = polytope->ambient;
    double *mean = allocate(2 * n, sizeof *mean);
    if (!mean)
        return HW_ERROR_MEMORY;
    double *reach = mean + n;
    for (size_t i = 0; i < polytope->vertex_count * n; i++) {
        mean[i % n] += polytope->generators[i] / (double)polytope->vertex_count;
        reach[i % n] = larger(reach[i % n], fabs(polytope->generators[i]));
    }
    *share = 0;
    for (size_t f = 0; f < polytope->facet_count; f++) {
        const double *facet = polyhedron_facet(polytope, f);
        double move = 0;
        for (size_t k = 0; k < n; k++)
            move += DBL_EPSILON * fabs(facet[k]) * reach[k];
        *share = larger(*share, (double)n * move / larger(facet[n] - dot(facet, mean, n), move));
    }
    free(mean);
    return HW_OK;
}
