/* Turns the final cone of Benson's algorithm into a polyhedron. A homogeneous point (t, z)
 * becomes the vertex z / t, or the ray z if t is zero. A form (b, w) becomes the facet -w.z <=
 * b. The points are the cone's generators in the primal algorithm and its constraints in the
 * dual one, so the primal algorithm's incidence is transposed. */
#include "solver/benson/assemble.h"

#include "lib/base/radix_sort.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

enum { AHEAD = 16 /* points that are fetched */ };

struct assembly {
    const double *points; /* homogeneous */
    const uint32_t
        *labels; /* NULL for points that were computed, whose first coordinate has round-off */
    struct keyed *order; /* of the points in the result */
    uint32_t *renamed;   /* for each point, its place there */
    hw_polyhedron *polyhedron;
    struct worker_pool *workers;
};

static bool is_ray(const struct assembly *assembly, size_t index)
{
    const size_t size = assembly->polyhedron->dimension + 1;
    const double *point = assembly->points + index * size;
    return point[0] <= (assembly->labels ? 0 : AT_INFINITY * norm_max(point, size));
}

static void copy_points(const void *context, size_t first, size_t end)
{
    const struct assembly *assembly = context;
    const hw_polyhedron *polyhedron = assembly->polyhedron;
    const size_t d = polyhedron->dimension;
    for (size_t i = first; i < end; i++) {
        const uint32_t later = assembly->order[i + AHEAD < end ? i + AHEAD : i].item;
        __builtin_prefetch(assembly->points + later * (d + 1));
        __builtin_prefetch(assembly->renamed + later, 1);
        const double *point = assembly->points + assembly->order[i].item * (d + 1);
        const bool whole = point[0] == 1 || i >= polyhedron->vertex_count;
        for (size_t k = 0; k < d; k++)
            polyhedron->generators[i * d + k] = whole ? point[k + 1] : point[k + 1] / point[0];
        if (assembly->labels)
            polyhedron->indices[i] = assembly->order[i].key;
        assembly->renamed[assembly->order[i].item] = (uint32_t)i;
    }
}

/* Makes the vertices and then the rays, each in the order of their labels. */
static hw_status take_points(struct assembly *assembly, size_t count)
{
    hw_polyhedron *polyhedron = assembly->polyhedron;
    const uint32_t *labels = assembly->labels;
    struct keyed *order = assembly->order = allocate_unset(count, 2 * sizeof *order);
    assembly->renamed = allocate_unset(count, sizeof *assembly->renamed);
    polyhedron->generators = allocate_unset(count, polyhedron->dimension * sizeof(double));
    polyhedron->indices = labels ? allocate_unset(count, sizeof *polyhedron->indices) : NULL;
    if (!order || !assembly->renamed || !polyhedron->generators || (labels && !polyhedron->indices))
        return HW_ERROR_MEMORY;
    size_t placed = 0;
    for (int rays = 0; rays < 2 && placed < count; rays++) {
        const size_t first = placed;
        for (uint32_t i = 0; i < count; i++)
            if (is_ray(assembly, i) == rays)
                order[placed++] = (struct keyed){labels ? labels[i] : 0, i};
        *(rays ? &polyhedron->ray_count : &polyhedron->vertex_count) = placed - first;
        radix_sort(order + first, placed - first, order + count);
    }
    return worker_pool_run_stretches(assembly->workers, count, copy_points, assembly);
}

/* Renames the points of each facet, and turns each (b, w) into (-w, b). Where the volume is known,
 * w is made of cofactors, which give the areas. */
ALWAYS_INLINE void turn_facets(const struct assembly *assembly, size_t first, size_t end, size_t d)
{
    const hw_polyhedron *polyhedron = assembly->polyhedron;
    const struct lists *incidence = &polyhedron->incidence;
    double per_cofactor = 1;
    for (size_t k = 2; k < d; k++)
        per_cofactor /= (double)k;
    for (size_t i = incidence->start[first]; i < incidence->start[end]; i++)
        incidence->items.at[i] = assembly->renamed[incidence->items.at[i]];
    for (size_t f = first; f < end; f++) {
        uint32_t *members = incidence->items.at + incidence->start[f];
        if (lists_size(incidence, f) == d)
            sort_few_indices(members, d);
        else
            sort_indices(members, lists_size(incidence, f));
        double *facet = polyhedron->facets + f * (d + 1);
        const double offset = facet[0], largest = norm_max(facet + 1, d);
        if (polyhedron->areas)
            polyhedron->areas[f] = norm_two(facet + 1, d) * per_cofactor;
        for (size_t k = 0; k < d; k++)
            facet[k] = fabs(facet[k + 1]) <= DBL_EPSILON * largest ? 0 : -facet[k + 1] / largest;
        facet[d] = largest > 0 ? offset / largest : 0;
    }
}

static void turn_stretch(const void *context, size_t first, size_t end)
{
    const struct assembly *assembly = context;
    FOR_DIMENSION(assembly->polyhedron->dimension, turn_facets, assembly, first, end);
}

/* The facet at infinity is the one that has no vertex. */
static hw_status drop_facet_at_infinity(hw_polyhedron *polyhedron)
{
    const size_t count = polyhedron->facet_count;
    bool *at_infinity = allocate(count, sizeof *at_infinity);
    if (!at_infinity)
        return HW_ERROR_MEMORY;
    polyhedron->facet_count = 0;
    for (size_t f = 0; f < count; f++)
        if (!(at_infinity[f] = lists_at(&polyhedron->incidence, f)[0] >= polyhedron->vertex_count))
            copy_vector(polyhedron_facet(polyhedron, polyhedron->facet_count++),
                        polyhedron_facet(polyhedron, f), polyhedron->dimension + 1);
    if (polyhedron->facet_count < count)
        lists_filter(&polyhedron->incidence, at_infinity, NULL);
    free(at_infinity);
    return HW_OK;
}

static hw_status take_facets(const struct assembly *assembly, struct numbers *planes)
{
    hw_polyhedron *polyhedron = assembly->polyhedron;
    const size_t count = polyhedron->facet_count = planes->count / (polyhedron->dimension + 1);
    polyhedron->facets = planes->at;
    *planes = (struct numbers){0};
    if (!isnan(polyhedron->volume) &&
        !(polyhedron->areas = allocate_unset(count, sizeof *polyhedron->areas)))
        return HW_ERROR_MEMORY;
    TRY(worker_pool_run_stretches(assembly->workers, count, turn_stretch, assembly));
    return polyhedron->ray_count ? drop_facet_at_infinity(polyhedron) : HW_OK;
}

static hw_status fill(struct double_description *description, bool primal,
                      struct assembly *assembly, hw_error *error)
{
    hw_polyhedron *polyhedron = assembly->polyhedron;
    struct numbers *points = primal ? &description->generators : &description->constraints;
    const size_t d = polyhedron->dimension = polyhedron->ambient;
    polyhedron->outcome = HW_SOLVED;
    assembly->points = points->at;
    assembly->labels = primal ? NULL : description->labels.at;
    TRY(monitor_check());
    TRY(take_points(assembly, points->count / (d + 1)));
    free(points->at);
    *points = (struct numbers){0};
    if (primal) {
        TRY(lists_transpose(&description->incidence, description->labels.count,
                            &polyhedron->incidence));
    } else {
        polyhedron->incidence = description->incidence;
        description->incidence = (struct lists){0};
        polyhedron->volume = polyhedron->ray_count ? NAN : description->volume;
    }
    TRY(take_facets(assembly, primal ? &description->constraints : &description->generators));
    if (polyhedron->vertex_count && polyhedron->facet_count >= d &&
        polyhedron_generator_count(polyhedron) > d)
        return HW_OK;
    return FAIL(error, HW_ERROR_NUMERICAL,
                "the set is too nearly flat for its facets to be told apart: %zu vertices and %zu "
                "facets are left, too few for dimension %zu",
                polyhedron->vertex_count, polyhedron->facet_count, d);
}

hw_status assemble(struct double_description *description, bool primal, hw_polyhedron **result,
                   hw_error *error)
{
    hw_polyhedron *polyhedron = polyhedron_create(description->size - 1);
    struct assembly assembly = {.polyhedron = polyhedron, .workers = description->workers};
    const hw_status status =
        polyhedron ? fill(description, primal, &assembly, error) : HW_ERROR_MEMORY;
    free(assembly.order);
    free(assembly.renamed);
    if (status != HW_OK)
        hw_polyhedron_free(polyhedron);
    *result = status == HW_OK ? polyhedron : NULL;
    return status;
}

hw_status assemble_point(size_t index, hw_polyhedron **result)
{
    hw_polyhedron *point = *result = polyhedron_create(0);
    if (!point)
        return HW_ERROR_MEMORY;
    point->generators = allocate(1, sizeof *point->generators);
    point->indices = allocate(1, sizeof *point->indices);
    if (!point->generators || !point->indices)
        return HW_ERROR_MEMORY;
    point->outcome = HW_SOLVED;
    point->vertex_count = 1;
    point->volume = 1;
    point->indices[0] = index;
    return HW_OK;
}
