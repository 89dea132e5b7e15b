/* The greedy choice of points: the next one is always the farthest from the hull of those before.
 *
 * Distances only fall as the hull grows, so an old one is still a bound. The points wait in a heap
 * by their bounds, and only the first is measured again. If it stays first, it is the farthest. */
#include "hull/selection.h"

#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

/* A point that is found to be within this share of the greatest bound goes back to the heap without
 * being measured to the end. */
static const double FAR_BEHIND = 0.25;

hw_status selection_create(const struct point_set *set, struct selection *selection)
{
    const size_t d = set->frame->dimension, count = set->count;
    *selection = (struct selection){.set = set, .d = d, .count = count, .most = SIZE_MAX};
    struct arena *arena = &selection->arena;
    ARENA_NEW(arena, selection->points, count * d);
    ARENA_NEW(arena, selection->bounds, count);
    ARENA_NEW(arena, selection->witnesses, count * d);
    ARENA_NEW(arena, selection->simplex, d + 1);
    ARENA_NEW(arena, selection->scratch, (d + 1) * d);
    TRY(corral_create(d, arena, &selection->corral));
    TRY(metric_create(set->frame, arena, &selection->metric));
    selection->eps = set->eps / selection->metric.unit;
    for (size_t i = 0; i < count; i++) {
        double *x = selection->points + i * d;
        working_point(set, i, x);
        metric_vector(&selection->metric, x, x);
    }
    return HW_OK;
}

void selection_free(struct selection *selection)
{
    free(selection->chosen.at);
    free(selection->corners.at);
    free(selection->heap.at);
    arena_free(&selection->arena);
}

hw_status selection_add(struct selection *selection, uint32_t point)
{
    if (selection->set->taken)
        selection->set->taken[point] = true;
    selection->bounds[point] = 0;
    TRY(indices_push(&selection->chosen, point));
    return numbers_append(&selection->corners, selection_point(selection, point), selection->d);
}

ALWAYS_INLINE size_t scan_heights(const struct selection *selection, size_t d, const double *base,
                                  size_t rank)
{
    const double *basis = selection->scratch;
    size_t farthest = 0;
    double most = 0;
    for (size_t i = 0; i < selection->count; i++) {
        const double *x = selection->points + i * d;
        double square = 0;
        for (size_t j = 0; j < d; j++)
            square += (x[j] - base[j]) * (x[j] - base[j]);
        for (size_t k = 0; k < rank && square > most; k++) {
            double part = 0;
            for (size_t j = 0; j < d; j++)
                part += (x[j] - base[j]) * basis[k * d + j];
            square -= part * part;
        }
        if (square > most) {
            most = square;
            farthest = i;
        }
    }
    return farthest;
}

/* The point farthest from the flat through `base` that the first rows of the scratch span. */
static size_t farthest_from_flat(const struct selection *selection, const double *base, size_t rank)
{
    return selection->d == 3 ? scan_heights(selection, 3, base, rank)
                             : scan_heights(selection, selection->d, base, rank);
}

/* Each corner is the point farthest from the flat of those before. The frame's simplex was found
 * with all axes made equal, so it misses the tips of a needle. It serves where lengths cannot
 * resolve the thinnest direction. */
static hw_status find_simplex(struct selection *selection)
{
    const size_t d = selection->d, *fitted = selection->set->frame->simplex;
    size_t *simplex = selection->simplex;
    simplex[0] = farthest_from_flat(selection, selection_point(selection, fitted[0]), 0);
    const double *base = selection_point(selection, simplex[0]);
    for (size_t k = 0; k < d; k++) {
        double *edge = selection->scratch + k * d;
        TRY(monitor_check());
        simplex[k + 1] = farthest_from_flat(selection, base, k);
        subtract(edge, selection_point(selection, simplex[k + 1]), base, d);
        reject(edge, selection->scratch, k, d);
        if (normalize(edge, d) < LEAST_SIMPLEX_HEIGHT) {
            memcpy(simplex, fitted, (d + 1) * sizeof *simplex);
            break;
        }
    }
    return HW_OK;
}

hw_status selection_restart(struct selection *selection)
{
    selection->chosen.count = selection->corners.count = 0;
    selection->measure = selection_scan;
    for (size_t i = 0; i < selection->count; i++)
        selection->bounds[i] = INFINITY;
    TRY(find_simplex(selection));
    for (size_t k = 0; k <= selection->d; k++)
        TRY(selection_add(selection, (uint32_t)selection->simplex[k]));
    return HW_OK;
}

void selection_bound(struct selection *selection, uint32_t point, const double *corners,
                     const uint32_t *labels, size_t count, double enough)
{
    const size_t d = selection->d;
    const struct corral *corral = &selection->corral;
    corral_search(&selection->corral, corners, count, selection_point(selection, point), enough);
    if (!(corral->distance.high < selection->bounds[point]))
        return;
    const bool inside = corral->distance.high <= DISTANCE_NOISE;
    selection->bounds[point] = inside ? 0 : corral->distance.high;
    /* A search that stalls has one corner too many, which has no weight. */
    for (size_t k = 0; k < d; k++)
        selection->witnesses[point * d + k] = labels[corral->labels[k < corral->count ? k : 0]];
}

hw_status selection_scan(struct selection *selection, uint32_t point, double enough)
{
    selection_bound(selection, point, selection->corners.at, selection->chosen.at,
                    selection->chosen.count, enough);
    return HW_OK;
}

hw_status selection_queue(struct selection *selection)
{
    selection->heap.count = 0;
    for (uint32_t i = 0; i < selection->count; i++)
        if (selection->bounds[i] > selection->eps)
            TRY(heap_push(&selection->heap, (struct heap_entry){selection->bounds[i], i, 0}));
    return HW_OK;
}

/* An entry's tag is the number of points that were chosen when it was last measured in full. */
hw_status selection_farthest(struct selection *selection, uint32_t *point)
{
    struct heap *heap = &selection->heap;
    const uint32_t now = (uint32_t)selection->chosen.count;
    *point = NO_INDEX;
    for (size_t pass = 0; heap->count && now < selection->most; pass++) {
        TRY(monitor_check_pass(pass + now));
        const struct heap_entry first = heap_pop(heap);
        const double *bound = selection->bounds + first.index;
        const double enough =
            isfinite(first.key) ? larger(selection->eps, FAR_BEHIND * first.key) : selection->eps;
        if (first.tag != now && *bound > selection->eps)
            TRY(selection->measure(selection, first.index, enough));
        if (*bound <= selection->eps)
            continue;
        if (*bound > enough && *bound >= heap_top(heap)) {
            *point = first.index;
            break;
        }
        TRY(heap_push(heap, (struct heap_entry){*bound, first.index, *bound > enough ? now : 0}));
    }
    return HW_OK;
}

/* The greatest bound is tried first, as it spares most of the others. */
hw_status selection_find_error(struct selection *selection, double least)
{
    const double *bounds = selection->bounds;
    uint32_t first = 0;
    for (uint32_t i = 1; i < selection->count; i++)
        first = bounds[i] > bounds[first] ? i : first;
    for (size_t step = 0, measured = 0; step <= selection->count; step++) {
        const uint32_t i = step ? (uint32_t)step - 1 : first;
        if (bounds[i] <= least)
            continue;
        TRY(monitor_check_pass(measured++));
        TRY(selection->measure(selection, i, least));
        least = larger(least, bounds[i]);
    }
    selection->error = least;
    return HW_OK;
}

hw_status selection_complete(struct selection *selection)
{
    TRY(selection_queue(selection));
    for (;;) {
        uint32_t point;
        TRY(selection_farthest(selection, &point));
        if (point == NO_INDEX)
            return selection_find_error(selection, 0);
        TRY(selection_add(selection, point));
    }
}
