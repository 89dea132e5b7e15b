/* Measures a polytope: scales its coordinates as moments.h describes, picks a route, and takes the
 * sums back to the user's units.
 *
 *     simple, with facets that are no simplices    a sum over the vertices    lawrence.c
 *     any other, or where that sum cancels         a sum over the facets      facet_sums.c */
#include "lib/geometry/volume.h"

#include "lib/base/monitor.h"
#include "lib/base/options.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/moments.h"

#include <stdlib.h>

/* 2^exponent sum / k!, where only the result need be within the range of a double. */
static double over_factorial(struct compensated_sum sum, size_t k, long exponent)
{
    double_double factorial = dd_of(1);
    for (size_t i = 2; i <= k; i++) {
        const int shift = ilogb(factorial.high * (double)i);
        factorial = dd_scale(factorial, ldexp((double)i, -shift));
        exponent -= shift;
    }
    return scalbln(compensated_quotient(sum, factorial), exponent);
}

/* Sets `exponent` so that the unit cube of the scaled coordinates has the volume 2^exponent. A flat
 * polytope has one scale for all axes, since its volume is not that of a projection. */
static hw_status moments_start(const hw_polyhedron *polytope, struct arena *arena,
                               struct moments *moments, long *exponent)
{
    const size_t n = polytope->ambient, d = polytope->dimension;
    struct compensated_sum *totals;
    *moments = (struct moments){.polytope = polytope, .n = n, .origin = polytope->generators};
    ARENA_NEW(arena, moments->shrink, n);
    ARENA_NEW(arena, moments->side, n);
    ARENA_NEW(arena, moments->mean, n);
    ARENA_NEW(arena, moments->centroid, n);
    ARENA_NEW(arena, totals, n);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    double *spans = moments->side;
    for (size_t v = 0; v < polytope->vertex_count; v++)
        for (size_t j = 0; j < n; j++) {
            const double offset = polyhedron_generator(polytope, v)[j] - moments->origin[j];
            spans[j] = larger(spans[j], fabs(offset));
            compensated_add(&totals[j], offset);
        }
    *exponent = 0;
    for (size_t j = 0; j < n; j++) {
        const double span = d < n ? norm_max(spans, n) : spans[j];
        const int own = isnormal(span) ? ilogb(span) : 0;
        *exponent += j < d ? own : 0;
        moments->shrink[j] = ldexp(1, -own);
        moments->mean[j] =
            compensated_value(totals[j]) * moments->shrink[j] / (double)polytope->vertex_count;
    }
    for (size_t j = 0; j < n; j++)
        moments->side[j] = over_factorial((struct compensated_sum){1, 0}, d - 1,
                                          *exponent + ilogb(moments->shrink[j]));
    return HW_OK;
}

static hw_status take_route(struct moments *moments)
{
    const hw_polyhedron *polytope = moments->polytope;
    bool done = false;
    if (polytope->dimension == moments->n &&
        polytope->incidence.items.count > polytope->facet_count * moments->n)
        TRY(moments_by_vertices(moments, &done));
    return done ? HW_OK : moments_by_facets(moments);
}

hw_status polytope_facet_volumes(const hw_polyhedron *polytope, double *volumes)
{
    if (polytope->areas || polytope->facet_count == 0) {
        copy_vector(volumes, polytope->areas, polytope->facet_count);
        return HW_OK;
    }
    struct arena arena = {0};
    struct moments moments;
    long exponent;
    hw_status status = moments_start(polytope, &arena, &moments, &exponent);
    moments.areas = volumes;
    if (status == HW_OK)
        status = take_route(&moments);
    arena_free(&arena);
    return status;
}

hw_status polytope_measure(hw_polyhedron *polytope)
{
    const size_t n = polytope->ambient;
    struct arena arena = {0};
    struct moments moments;
    long exponent;
    hw_status status = moments_start(polytope, &arena, &moments, &exponent);
    double *offset = allocate(n, sizeof *offset);
    moments.areas = allocate(polytope->facet_count, sizeof *moments.areas);
    if (status == HW_OK)
        status = offset && moments.areas ? take_route(&moments) : HW_ERROR_MEMORY;
    if (status == HW_OK) {
        polytope->volume = over_factorial(moments.volume, n, exponent);
        for (size_t j = 0; j < n; j++)
            offset[j] = (moments.centroid[j] - moments.mean[j]) / moments.shrink[j];
    }
    free(status == HW_OK ? polytope->areas : moments.areas);
    free(status == HW_OK ? polytope->centroid_offset : offset);
    if (status == HW_OK) {
        polytope->areas = moments.areas;
        polytope->centroid_offset = offset;
    }
    arena_free(&arena);
    return status;
}

/* Where the areas of simplices are known, so is the volume of the pyramid over each, and the
 * centroid takes no determinant. That pays from four dimensions on. Returns false if a facet is no
 * simplex, or if the areas have left the range of a double. */
static bool centroid_from_areas(struct moments *moments, struct compensated_sum *totals, double *z)
{
    const hw_polyhedron *polytope = moments->polytope;
    const size_t n = moments->n;
    struct compensated_sum volume = {0};
    double *corners = z + n;
    for (size_t f = 0; f < polytope->facet_count; f++) {
        const uint32_t *members = lists_at(&polytope->incidence, f);
        const double *normal = polyhedron_facet(polytope, f);
        if (lists_size(&polytope->incidence, f) != n || !isnormal(polytope->areas[f]))
            return false;
        zero_vector(corners, n);
        for (size_t i = 0; i < n; i++) {
            moments_vertex(moments, members[i], z);
            add_multiple(corners, 1, z, n);
        }
        double height = 0;
        for (size_t j = 0; j < n; j++)
            height += normal[j] * corners[j] / moments->shrink[j];
        const double share = height * polytope->areas[f] / polytope->volume;
        compensated_add(&volume, share);
        for (size_t j = 0; j < n; j++)
            compensated_add(&totals[j], share * corners[j]);
    }
    for (size_t j = 0; j < n; j++)
        moments->centroid[j] =
            compensated_value(totals[j]) / ((double)(n + 1) * compensated_value(volume));
    return all_finite(moments->centroid, n);
}

/* Facets that were merged to round-off need not fit together, and then their pyramids overlap or
 * leave gaps. That shows against the area and the volume that were stored before the merging, which
 * are NaN where they are not known. The rounding of the vertices moves a share of the box. Where
 * that is much of the polytope, a volume that came from rationals shows it. */
static bool agrees_with_stored(const struct moments *moments, const double *found,
                               const double *stored)
{
    const size_t n = moments->n;
    double noise = 0;
    for (size_t j = 0; j < n; j++)
        noise += POINT_NOISE * (1 + fabs(moments->origin[j]) * moments->shrink[j]);
    const double share =
        smaller(MEASURE_MISFIT + noise / fabs(over_factorial(moments->volume, n, -(long)n)),
                MOST_MEASURE_MISFIT);
    for (size_t i = 0; i < 2; i++)
        if (isnormal(stored[i]) && fabs(found[i] - stored[i]) > share * stored[i])
            return false;
    return true;
}

static hw_status find_measures(const hw_polyhedron *polytope, struct arena *arena, double *measures)
{
    const size_t n = polytope->ambient;
    const double *offset = polytope->centroid_offset;
    struct moments moments;
    struct compensated_sum *totals;
    double *scratch;
    long exponent;
    ARENA_NEW(arena, totals, n);
    ARENA_NEW(arena, scratch, 2 * n);
    TRY(moments_start(polytope, arena, &moments, &exponent));
    for (size_t j = 0; j < n; j++)
        moments.centroid[j] = moments.mean[j] + (offset ? offset[j] * moments.shrink[j] : 0);
    measures[n + 1] = polytope->volume;
    struct compensated_sum area = {0};
    for (size_t f = 0; polytope->areas && f < polytope->facet_count; f++)
        compensated_add(&area, polytope->areas[f]);
    measures[n] = polytope->areas ? compensated_value(area) : NAN;
    if (!polytope->areas || isnan(polytope->volume) ||
        !(offset || polytope->vertex_count == n + 1 ||
          (n > 3 && isnormal(polytope->volume) &&
           centroid_from_areas(&moments, totals, scratch)))) {
        TRY(take_route(&moments));
        const double found[] = {compensated_value(moments.area),
                                over_factorial(moments.volume, n, exponent)};
        const bool fits = agrees_with_stored(&moments, found, measures + n);
        for (size_t i = 0; fits && i < 2; i++)
            measures[n + i] = isnan(measures[n + i]) ? found[i] : measures[n + i];
        /* The stored areas are then in doubt too: they lack any facet dropped as redundant. */
        measures[n] = fits ? measures[n] : NAN;
        scale_vector(moments.centroid, fits ? 1 : NAN, n);
    }
    for (size_t j = 0; j < n; j++) {
        const double x = moments.origin[j] + moments.centroid[j] / moments.shrink[j];
        measures[j] = fabs(x) * moments.shrink[j] <= CENTROID_NOISE ? 0 : x;
    }
    return HW_OK;
}

hw_status polytope_measures(const hw_polyhedron *polytope, double *measures)
{
    const size_t n = polytope->ambient;
    if (polytope->stated_measures && all_finite(polytope->stated_measures, n + 1) &&
        !isnan(polytope->volume)) {
        copy_vector(measures, polytope->stated_measures, n + 1);
        measures[n + 1] = polytope->volume;
        return HW_OK;
    }
    struct arena arena = {0};
    const hw_status status = find_measures(polytope, &arena, measures);
    arena_free(&arena);
    return status;
}

hw_status hw_polyhedron_measure(const hw_polyhedron *polytope, const hw_options *options,
                                double *volume, double *surface_area, double *centroid,
                                hw_error *error)
{
    const size_t n = polytope->ambient;
    hw_options resolved;
    struct monitor monitor;
    double *measures = allocate(n + 2, sizeof *measures);
    monitor_begin(&monitor, options, "volume");
    hw_status status = measures ? options_resolve(options, &resolved, error) : HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = polyhedron_require_solid(polytope, "a centroid and a surface area", error);
    if (status == HW_OK)
        status = polytope_measures(polytope, measures);
    if (status == HW_OK &&
        ((centroid && !all_finite(measures, n)) || (surface_area && isnan(measures[n])) ||
         (volume && isnan(measures[n + 1]))))
        status = FAIL(error, HW_ERROR_NUMERICAL,
                      "the polytope cannot be measured in floating point: it is too nearly flat");
    if (status == HW_OK && centroid)
        copy_vector(centroid, measures, n);
    if (status == HW_OK && surface_area)
        *surface_area = measures[n];
    if (status == HW_OK && volume)
        *volume = measures[n + 1];
    free(measures);
    monitor_end(&monitor);
    return error_finish(error, status);
}
