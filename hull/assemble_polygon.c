/* Does the work of assemble() and frame_polyhedron_to_user() for a polygon whose axes were only
 * scaled. Its edges come in their order, so one pass around it needs no access at random. The two
 * general routines would take as long as finding a polygon of many vertices does. */
#include "hull/sweep.h"

#include "lib/base/bits.h"
#include "lib/base/status.h"
#include "solver/cone/planar.h"

#include <stdlib.h>

struct polygon {
    const double *corners; /* (1, x, y) */
    const uint32_t *labels;
    const uint32_t *ranks; /* for each input point that is a vertex, its number in the result */
    double unit[2];
    hw_polyhedron *result;
};

static void finish_edges(const void *context, size_t first, size_t end)
{
    enum { AHEAD = 32 };
    const struct polygon *polygon = context;
    const hw_polyhedron *result = polygon->result;
    const double x_unit = polygon->unit[0], y_unit = polygon->unit[1];
    for (size_t i = first; i < end; i++) {
        const size_t next = i + 1 < result->facet_count ? i + 1 : 0;
        const double *from = polygon->corners + 3 * i, *to = polygon->corners + 3 * next;
        const double a[] = {from[1] * x_unit, from[2] * y_unit},
                     b[] = {to[1] * x_unit, to[2] * y_unit};
        const double x = b[1] - a[1], y = a[0] - b[0], square = x * x + y * y;
        const double length = is_safe_square(square) ? sqrt(square) : hypot(x, y);
        const double normal[] = {x / length, y / length};
        copy_vector(result->facets + 3 * i, normal, 2);
        result->facets[3 * i + 2] = larger(dot(normal, a, 2), dot(normal, b, 2));
        result->areas[i] = length;
        __builtin_prefetch(polygon->ranks + polygon->labels[i + AHEAD < end ? i + AHEAD : i]);
        const uint32_t u = polygon->ranks[polygon->labels[i]],
                       v = polygon->ranks[polygon->labels[next]];
        result->incidence.items.at[2 * i] = u < v ? u : v;
        result->incidence.items.at[2 * i + 1] = u < v ? v : u;
    }
}

/* The vertices are numbered in the order of the input. */
static hw_status rank_vertices(const struct point_set *set, const struct indices *labels,
                               uint32_t *ranks, size_t *indices)
{
    uint64_t *is_vertex = allocate(bits_words(set->count), sizeof *is_vertex);
    if (!is_vertex)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < labels->count; i++)
        bits_set(is_vertex, labels->at[i]);
    uint32_t count = 0;
    for (size_t w = 0; w < bits_words(set->count); w++)
        for (uint64_t rest = is_vertex[w]; rest; rest &= rest - 1) {
            indices[count] = 64 * w + bits_lowest(rest);
            ranks[indices[count]] = count;
            count++;
        }
    free(is_vertex);
    return HW_OK;
}

/* The arrays may have had room for all points. */
static hw_status give_back_room(hw_polyhedron *polygon)
{
    const size_t count = polygon->vertex_count;
    struct lists *incidence = &polygon->incidence;
    size_t capacities[2] = {0};
    incidence->capacity = incidence->items.capacity = 0;
    TRY(array_grow(&polygon->generators, &capacities[0], 2 * count, sizeof(double)));
    TRY(array_grow(&polygon->facets, &capacities[1], 3 * count, sizeof(double)));
    TRY(RESERVE(incidence->start, incidence->capacity, count + 2));
    return RESERVE(incidence->items.at, incidence->items.capacity, 2 * count);
}

static hw_status fill(const struct point_set *set, struct double_description *description,
                      uint32_t *ranks, hw_polyhedron *result)
{
    const size_t count = result->vertex_count = result->facet_count = description->labels.count;
    const struct polygon polygon = {description->constraints.at,
                                    description->labels.at,
                                    ranks,
                                    {set->frame->embed[0], set->frame->embed[3]},
                                    result};
    result->outcome = HW_SOLVED;
    result->dimension = 2;
    result->volume = (count == description->incidence.count ? description->volume
                                                            : planar_area(polygon.corners, count)) *
                     (polygon.unit[0] * polygon.unit[1]);
    result->facets = description->generators.at;
    result->generators = description->constraints.at;
    result->incidence = description->incidence;
    result->incidence.count = count;
    result->incidence.items.count = 2 * count;
    description->generators = description->constraints = (struct numbers){0};
    description->incidence = (struct lists){0};
    result->equations = allocate(0, sizeof *result->equations);
    result->areas = allocate_unset(count, sizeof *result->areas);
    result->indices = allocate_unset(count, sizeof *result->indices);
    if (!result->equations || !result->areas || !result->indices)
        return HW_ERROR_MEMORY;
    TRY(rank_vertices(set, &description->labels, ranks, result->indices));
    TRY(worker_pool_run_stretches(set->workers, count, finish_edges, &polygon));
    for (size_t v = 0; v < count; v++)
        copy_vector(result->generators + 2 * v, set->points + 2 * result->indices[v], 2);
    return 2 * count < set->count ? give_back_room(result) : HW_OK;
}

hw_status assemble_polygon(const struct point_set *set, struct double_description *description,
                           hw_polyhedron **result)
{
    uint32_t *ranks = allocate_unset(set->count, sizeof *ranks);
    *result = polyhedron_create(2);
    const hw_status status =
        ranks && *result ? fill(set, description, ranks, *result) : HW_ERROR_MEMORY;
    free(ranks);
    return status;
}
