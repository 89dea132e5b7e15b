/* In a plane, the oracle of the dual algorithm needs no search if the cuts come in the right order.
 * The line from the leftmost point to the rightmost divides the points. Those below it are taken
 * from left to right, and those above it back again, which is counter-clockwise. A point that is
 * outside the polygon so far is then beyond the edge that spans its place in this order, so one
 * test decides it. With the planar regime's cuts, this is Andrew's monotone chain (1979).
 *
 * The order comes from a radix sort of the rounded abscissae, and from comparisons where they tie.
 */
#include "hull/sweep.h"

#include "lib/base/radix_sort.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "solver/cone/planar.h"

#include <stdlib.h>

enum { BATCH = 512 /* points that the cone gets at once */, LONGEST_INSERTION = 16 };

/* The map to working coordinates. The loops copy it, so that it stays in registers. */
struct chart {
    const double *x, *y;
    size_t stride;
    double origin[2], scale[2];
};

struct sweep {
    const struct point_set *set;
    struct chart chart;
    uint32_t labels[3]; /* of the leftmost point, the rightmost, and the farthest from their line */
    double corners[3][3];
    struct keyed *order; /* and as much scratch */
    size_t next;         /* in that order */
    double points[3 * BATCH];
    uint32_t places[BATCH];
};

static inline void load(const struct chart *chart, uint32_t index, double *point)
{
    point[0] = 1;
    point[1] = (chart->x[index * chart->stride] - chart->origin[0]) * chart->scale[0];
    point[2] = (chart->y[index * chart->stride] - chart->origin[1]) * chart->scale[1];
}

static inline bool is_left_of(const double *a, const double *b)
{
    return a[1] < b[1] || (a[1] == b[1] && a[2] < b[2]);
}

static void find_ends(struct sweep *sweep)
{
    const struct chart chart = sweep->chart;
    double(*ends)[3] = sweep->corners, point[3];
    load(&chart, 0, ends[0]);
    load(&chart, 0, ends[1]);
    for (uint32_t i = 1; i < sweep->set->count; i++) {
        const double x = (chart.x[i * chart.stride] - chart.origin[0]) * chart.scale[0];
        if (x > ends[0][1] && x < ends[1][1])
            continue;
        load(&chart, i, point);
        for (size_t end = 0; end < 2; end++)
            if (end ? is_left_of(ends[1], point) : is_left_of(point, ends[0])) {
                copy_vector(ends[end], point, 3);
                sweep->labels[end] = i;
            }
    }
}

/* A key is the side of the line, and then the abscissa, rounded to some bits more than the count
 * has. A point that round-off puts on the wrong side lies on the line to the noise. */
static void make_keys(struct sweep *sweep, unsigned bits)
{
    const struct chart chart = sweep->chart;
    const double *left = sweep->corners[0], *right = sweep->corners[1];
    const uint32_t last = ((uint32_t)2 << bits) - 1;
    const double steps = (double)(last >> 1) / (right[1] - left[1]);
    double farthest = -1, point[3], error;
    for (uint32_t i = 0; i < sweep->set->count; i++) {
        load(&chart, i, point);
        const double height = planar_estimate(left, right, point, &error);
        const uint32_t step = (uint32_t)((point[1] - left[1]) * steps);
        const bool upper = height > 0;
        sweep->order[i] = (struct keyed){step ^ (last & -(uint32_t)upper), i};
        if (__builtin_expect(fabs(height) > farthest, 0)) {
            farthest = fabs(height);
            sweep->labels[2] = i;
        }
    }
    load(&chart, sweep->labels[2], sweep->corners[2]);
}

struct tied {
    double point[3]; /* negated on the upper side */
    uint32_t index;
};

/* Of equal points, the first in the input comes first, and so is the one that is taken. */
static int compare_tied(const void *left, const void *right)
{
    const struct tied *a = left, *b = right;
    return is_left_of(a->point, b->point)   ? -1
           : is_left_of(b->point, a->point) ? 1
                                            : compare_indices(&a->index, &b->index);
}

static hw_status sort_ties(const struct sweep *sweep, struct keyed *run, size_t count, bool upper)
{
    struct tied few[LONGEST_INSERTION];
    struct tied *tied = count > LONGEST_INSERTION ? allocate_unset(count, sizeof *tied) : few;
    if (!tied)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        struct tied entry = {.index = run[i].item};
        size_t j = i;
        load(&sweep->chart, entry.index, entry.point);
        scale_vector(entry.point, upper ? -1 : 1, 3);
        for (; tied == few && j > 0 && is_left_of(entry.point, tied[j - 1].point); j--)
            tied[j] = tied[j - 1];
        tied[j] = entry;
    }
    if (tied != few)
        qsort(tied, count, sizeof *tied, compare_tied);
    for (size_t i = 0; i < count; i++)
        run[i].item = tied[i].index;
    if (tied != few)
        free(tied);
    return HW_OK;
}

static hw_status sort_points(struct sweep *sweep)
{
    enum { SPARE_BITS = 8, MOST_BITS = 31 };
    const size_t count = sweep->set->count;
    const unsigned wanted = 32 - (unsigned)__builtin_clz((uint32_t)count) + SPARE_BITS;
    const unsigned bits = wanted < MOST_BITS ? wanted : MOST_BITS;
    struct keyed *order = sweep->order;
    make_keys(sweep, bits);
    TRY(monitor_check());
    radix_sort(order, count, order + count);
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && order[end].key == order[first].key)
            end++;
        if (end - first > 1)
            TRY(sort_ties(sweep, order + first, end - first, order[first].key >> bits));
    }
    return HW_OK;
}

/* An edge spans the points up to its end. The edge that ends at the leftmost spans all the rest.
 * The cone finds out which of them are beyond it. */
static hw_status separate(void *context, struct cone *cone, uint32_t edge, struct cut *cut)
{
    struct sweep *sweep = context;
    const struct chart chart = sweep->chart;
    const struct keyed *order = sweep->order + sweep->next;
    const size_t rest = sweep->set->count - sweep->next, most = rest < BATCH ? rest : BATCH;
    const uint32_t goal = planar_goal(cone);
    size_t count = 0;
    (void)edge;
    for (; count < most && order[count].item != goal; count++)
        load(&chart, sweep->places[count] = order[count].item, sweep->points + 3 * count);
    sweep->next += count;
    cut->found = count > 0;
    cut->count = count;
    cut->constraints = sweep->points;
    cut->labels = sweep->places;
    monitor_set_counts(cone->generator_count, cone->generator_count, INFINITY);
    return monitor_check();
}

static hw_status end(void *context, const struct cone *cone, hw_status status)
{
    struct sweep *sweep = context;
    for (size_t c = 0; status == STOPPED && sweep->set->taken && c < cone->labels.count; c++)
        sweep->set->taken[cone->labels.at[c]] = true;
    free(sweep->order);
    sweep->order = NULL;
    return status;
}

/* With a description, the axes are only scaled. That is exact, and the signs do not depend on a
 * shift. */
static hw_status run(const struct point_set *set, struct double_description *description,
                     hw_polyhedron **hull, hw_error *error)
{
    static const enum regime planar = REGIME_PLANAR;
    const struct frame *frame = set->frame;
    const double noise[] = {0, frame->noise[0], frame->noise[1]};
    struct sweep *sweep = allocate_unset(1, sizeof *sweep);
    if (!sweep)
        return HW_ERROR_MEMORY;
    sweep->set = set;
    sweep->chart = (struct chart){.x = set->points + frame->axis[0],
                                  .y = set->points + frame->axis[1],
                                  .stride = frame->ambient};
    for (size_t k = 0; k < 2; k++) {
        sweep->chart.origin[k] = description ? 0 : frame->origin[frame->axis[k]];
        sweep->chart.scale[k] = frame->chart[k * frame->ambient + frame->axis[k]];
    }
    sweep->next = sweep->labels[0] = sweep->labels[1] = sweep->labels[2] = 0;
    sweep->order = allocate_unset(set->count, 2 * sizeof *sweep->order);
    find_ends(sweep);
    hw_status status = sweep->order ? sort_points(sweep) : HW_ERROR_MEMORY;
    const struct benson benson = {.first = {.size = 3,
                                            .constraints = (const double *)sweep->corners,
                                            .labels = sweep->labels,
                                            .noise = noise,
                                            .expected = set->count + BATCH,
                                            .workers = set->workers,
                                            .error = error},
                                  .regime = &planar,
                                  .description = description};
    if (status == HW_OK)
        status = benson_run(
            &benson, &(struct oracle){.context = sweep, .separate = separate, .end = end}, hull);
    free(sweep->order);
    free(sweep);
    return status;
}

hw_status sweep_hull(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    return run(set, NULL, hull, error);
}

hw_status sweep_ring(const struct point_set *set, struct double_description *ring, hw_error *error)
{
    hw_polyhedron *none;
    statistics_phase("facets");
    return run(set, ring, &none, error);
}

hw_status sweep_polygon(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    struct double_description ring = {0};
    hw_status status = sweep_ring(set, &ring, error);
    if (status == HW_OK)
        status = assemble_polygon(set, &ring, hull);
    double_description_free(&ring);
    return status;
}
