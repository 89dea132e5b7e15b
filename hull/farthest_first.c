/* An inner approximation of a hull, by Benson's dual algorithm with the deepest cut first.
 *
 * As in Quickhull, each point that is still outside belongs to one facet: here the new one that it
 * lies deepest beyond, by Euclidean distance from its plane. That depth is cheap, and is at most
 * the distance from the hull. So the cuts come in two stages:
 *
 * 1. While some point is deeper than eps, the deepest one cuts.
 * 2. Beyond a sharp edge a point can be shallow and yet far. So the greedy choice of selection.c
 *    ends the work. The nearest point of the hull lies on a facet that the point sees, so a
 *    distance needs only the vertices of those.
 */
#include "hull/selection.h"

#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "solver/cone/last_cut.h"
#include "solver/kernels/kernels.h"

#include <stdlib.h>

/* Points that are this many times deeper than eps end up far apart in any order, and the order of a
 * stack keeps the work in the cache. It is taken once the hull has this many vertices. */
static const double ANY_ORDER_DEPTH = 6;
enum { ANY_ORDER_VERTICES = 1024, PREFETCH_AHEAD = 8 };

struct facet {
    double depth;     /* of `deepest` */
    uint32_t deepest; /* the first of its points, or NO_INDEX; `next` links the others */
    uint32_t visit;   /* the last search that has met it */
};

struct cutter {
    struct selection *selection;
    const struct kernels *kernels;
    struct cone *cone;
    struct last_cut last;
    bool measuring;  /* in the second stage */
    uint32_t chosen; /* the point of the next cut */
    struct facet *facets;
    size_t facet_capacity;
    uint32_t *next, *owner; /* for each point */
    struct indices unassigned;
    /* The new facets in blocks for the kernels, scaled so that a slack is a distance. A slack
     * further from zero than `margin` has the right sign. */
    struct numbers planes, slacks;
    double margin;
    struct heap heap; /* of facets, by depth */
    struct indices stack;
    struct indices seen, labels; /* the facets that a point sees, and their vertices */
    struct numbers corners;
    uint32_t *visits; /* for each point, as for a facet */
    uint32_t visit;
    double *point, *normal;
    struct arena arena;
};

static inline void load_point(const struct cutter *cutter, uint32_t index, double *point)
{
    point[0] = 1;
    working_point(cutter->selection->set, index, point + 1);
}

/* ---- The points beyond each facet ---- */

static hw_status lay_out_planes(struct cutter *cutter)
{
    const size_t size = cutter->cone->size, count = cutter->last.created_count;
    const size_t padded = (count + LANES - 1) / LANES * LANES;
    TRY(RESERVE(cutter->planes.at, cutter->planes.capacity, padded * size));
    TRY(RESERVE(cutter->slacks.at, cutter->slacks.capacity, padded));
    zero_vector(cutter->planes.at + (padded - LANES) * size, LANES * size);
    cutter->margin = 0;
    for (size_t c = 0; c < count; c++) {
        const uint32_t facet = cutter->last.created[c];
        const double *g = last_cut_coordinates(&cutter->last, facet);
        const double scale = 1 / metric_form(&cutter->selection->metric, g + 1, cutter->normal);
        double *column = cutter->planes.at + c / LANES * LANES * size + c % LANES;
        for (size_t k = 0; k < size; k++)
            column[k * LANES] = g[k] * scale;
        const double uncertainty =
            last_cut_error(&cutter->last, facet) * (double)size + cone_round_off(cutter->cone, g);
        cutter->margin = larger(cutter->margin, uncertainty * scale);
    }
    return HW_OK;
}

/* The place among the new facets of the one that the loaded point is deepest beyond, or SIZE_MAX.
 */
static inline size_t deepest_facet(const struct cutter *cutter)
{
    const size_t size = cutter->cone->size, count = cutter->last.created_count;
    const double *slacks = cutter->slacks.at;
    cutter->kernels->slacks(cutter->planes.at, (count + LANES - 1) / LANES, LANES * size,
                            cutter->point, size, cutter->slacks.at);
    size_t best = 0;
    double least = slacks[0];
    for (size_t c = 1; c < count; c++) {
        best = slacks[c] < least ? c : best;
        least = smaller(slacks[c], least);
    }
    if (least < -cutter->margin)
        return best;
    for (size_t c = 0; least <= cutter->margin && c < count; c++)
        if (slacks[c] <= cutter->margin &&
            cone_is_beyond(cutter->cone, cutter->last.created[c], cutter->point))
            return c;
    return SIZE_MAX;
}

static inline void assign(struct cutter *cutter, uint32_t point)
{
    load_point(cutter, point, cutter->point);
    const size_t place = deepest_facet(cutter);
    if (place == SIZE_MAX) {
        cutter->selection->bounds[point] = 0;
        return;
    }
    struct facet *facet = &cutter->facets[cutter->last.created[place]];
    const double depth = -cutter->slacks.at[place];
    if (cutter->measuring)
        cutter->owner[point] = cutter->last.created[place];
    if (depth > facet->depth) {
        cutter->next[point] = facet->deepest;
        facet->deepest = point;
        facet->depth = depth;
    } else {
        cutter->next[point] = cutter->next[facet->deepest];
        cutter->next[facet->deepest] = point;
    }
}

static hw_status queue_facet(struct cutter *cutter, uint32_t index)
{
    const struct selection *selection = cutter->selection;
    const struct facet *facet = &cutter->facets[index];
    if (cutter->measuring || facet->depth <= selection->eps)
        return HW_OK;
    if (facet->depth > ANY_ORDER_DEPTH * selection->eps &&
        selection->chosen.count > ANY_ORDER_VERTICES)
        return indices_push(&cutter->stack, index);
    return heap_push(&cutter->heap, (struct heap_entry){facet->depth, index, facet->deepest});
}

/* Gives the unassigned points to the new facets. */
static hw_status distribute(struct cutter *cutter)
{
    const struct point_set *set = cutter->selection->set;
    const struct indices *unassigned = &cutter->unassigned;
    for (size_t c = 0; c < cutter->last.created_count; c++) {
        const uint32_t facet = cutter->last.created[c];
        TRY(RESERVE(cutter->facets, cutter->facet_capacity, (size_t)facet + 1));
        cutter->facets[facet] = (struct facet){-INFINITY, NO_INDEX, 0};
    }
    if (unassigned->count)
        TRY(lay_out_planes(cutter));
    for (size_t i = 0; i < unassigned->count; i++) {
        if (i + PREFETCH_AHEAD < unassigned->count)
            __builtin_prefetch(set->points +
                               unassigned->at[i + PREFETCH_AHEAD] * set->frame->ambient);
        assign(cutter, unassigned->at[i]);
    }
    for (size_t c = 0; unassigned->count && c < cutter->last.created_count; c++)
        TRY(queue_facet(cutter, cutter->last.created[c]));
    cone_forget_created(cutter->cone);
    return HW_OK;
}

static hw_status after_cut(void *context, struct cone *cone)
{
    struct cutter *cutter = context;
    cutter->last = cone_last_cut(cone);
    cutter->unassigned.count = 0;
    for (size_t r = 0; r < cutter->last.removed_count; r++) {
        struct facet *gone = &cutter->facets[cutter->last.removed[r]];
        for (uint32_t i = gone->deepest; i != NO_INDEX; i = cutter->next[i])
            if (i != cutter->chosen)
                TRY(indices_push(&cutter->unassigned, i));
        *gone = (struct facet){-INFINITY, NO_INDEX, 0};
    }
    if (cone->size > 4 || cone->labels.count % 64 == 0 || cutter->unassigned.count > 1024) {
        monitor_set_counts(cone->labels.count, cone->generator_count, INFINITY);
        TRY(monitor_check());
    }
    return distribute(cutter);
}

/* ---- The first stage ---- */

/* A slot may have gone to another facet since it was queued. */
static uint32_t next_deep_facet(struct cutter *cutter)
{
    while (cutter->stack.count) {
        const uint32_t facet = cutter->stack.at[--cutter->stack.count];
        if (cutter->facets[facet].depth > ANY_ORDER_DEPTH * cutter->selection->eps)
            return facet;
    }
    while (cutter->heap.count) {
        const struct heap_entry first = heap_pop(&cutter->heap);
        if (cutter->facets[first.index].depth == first.key)
            return first.index;
    }
    return NO_INDEX;
}

/* ---- The second stage ---- */

static hw_status list_vertices(struct cutter *cutter, uint32_t facet)
{
    const struct selection *selection = cutter->selection;
    const uint32_t *constraints = cone_constraints_of(cutter->cone, facet);
    for (size_t k = 0; k < selection->d; k++) {
        const uint32_t label = cutter->cone->labels.at[constraints[k]];
        if (cutter->visits[label] == cutter->visit)
            continue;
        cutter->visits[label] = cutter->visit;
        TRY(indices_push(&cutter->labels, label));
        TRY(numbers_append(&cutter->corners, selection_point(selection, label), selection->d));
    }
    return HW_OK;
}

/* Lists the vertices of the facets that the point may see, which hang together. */
static hw_status list_visible(struct cutter *cutter, uint32_t point)
{
    const size_t size = cutter->cone->size;
    cutter->visit++;
    cutter->seen.count = cutter->labels.count = cutter->corners.count = 0;
    load_point(cutter, point, cutter->point);
    cutter->facets[cutter->owner[point]].visit = cutter->visit;
    TRY(indices_push(&cutter->seen, cutter->owner[point]));
    for (size_t i = 0; i < cutter->seen.count; i++) {
        TRY(list_vertices(cutter, cutter->seen.at[i]));
        const uint32_t *neighbours = cone_neighbours_of(cutter->cone, cutter->seen.at[i]);
        for (size_t k = 0; k + 1 < size; k++) {
            const uint32_t facet = neighbours[k];
            if (cutter->facets[facet].visit == cutter->visit)
                continue;
            cutter->facets[facet].visit = cutter->visit;
            if (dot(last_cut_coordinates(&cutter->last, facet), cutter->point, size) <
                last_cut_error(&cutter->last, facet) * (double)size)
                TRY(indices_push(&cutter->seen, facet));
        }
    }
    return HW_OK;
}

/* Lowers a point's bound to its distance from one facet. */
static void bound_by_facet(const struct cutter *cutter, uint32_t point, uint32_t facet,
                           double enough)
{
    struct selection *selection = cutter->selection;
    const size_t d = selection->d;
    const uint32_t *constraints = cone_constraints_of(cutter->cone, facet);
    uint32_t *labels = cutter->labels.at;
    for (size_t k = 0; k < d; k++)
        labels[k] = cutter->cone->labels.at[constraints[k]];
    if (d != 3) {
        for (size_t k = 0; k < d; k++)
            copy_vector(selection->scratch + k * d, selection_point(selection, labels[k]), d);
        selection_bound(selection, point, selection->scratch, labels, d, enough);
        return;
    }
    const double gap = triangle_distance(
        selection_point(selection, point), selection_point(selection, labels[0]),
        selection_point(selection, labels[1]), selection_point(selection, labels[2]));
    if (gap < selection->bounds[point]) {
        selection->bounds[point] = gap;
        memcpy(selection->witnesses + (size_t)point * 3, labels, 3 * sizeof *labels);
    }
}

/* In many dimensions a point sees more facets than the hull has vertices. */
static hw_status measure(struct selection *selection, uint32_t point, double enough)
{
    struct cutter *cutter = selection->context;
    const size_t vertices = selection->chosen.count;
    bound_by_facet(cutter, point, cutter->owner[point], enough);
    if (selection->bounds[point] <= enough)
        return HW_OK;
    if (selection->d > 3 && cutter->cone->generator_count * selection->d > vertices * vertices)
        return selection_scan(selection, point, enough);
    TRY(list_visible(cutter, point));
    if (selection->d != 3)
        selection_bound(selection, point, cutter->corners.at, cutter->labels.at,
                        cutter->labels.count, enough);
    for (size_t i = 1; selection->d == 3 && i < cutter->seen.count; i++)
        bound_by_facet(cutter, point, cutter->seen.at[i], enough);
    return HW_OK;
}

static hw_status begin_measuring(struct cutter *cutter)
{
    struct selection *selection = cutter->selection;
    size_t measured = 0;
    cutter->measuring = true;
    selection->measure = measure;
    selection->context = cutter;
    TRY(RESERVE(cutter->labels.at, cutter->labels.capacity, selection->d));
    for (uint32_t facet = 0; cone_visit(cutter->cone, &facet, cutter->point); facet++)
        for (uint32_t i = cutter->facets[facet].deepest; i != NO_INDEX; i = cutter->next[i]) {
            TRY(monitor_check_pass(++measured));
            cutter->owner[i] = facet;
            bound_by_facet(cutter, i, facet, selection->eps);
        }
    return selection_queue(selection);
}

/* ---- The oracle ---- */

static hw_status begin(void *context, struct cone *cone)
{
    struct cutter *cutter = context;
    cutter->cone = cone;
    cutter->last = cone_last_cut(cone);
    for (uint32_t i = 0; i < cutter->selection->count; i++)
        if (cutter->selection->bounds[i] > 0)
            TRY(indices_push(&cutter->unassigned, i));
    return distribute(cutter);
}

/* A limit on the vertices gives no depth to cut down to, so it has only the second stage. */
static hw_status choose(void *context, struct cone *cone, uint32_t *facet)
{
    struct cutter *cutter = context;
    struct selection *selection = cutter->selection;
    (void)cone;
    if (!cutter->measuring && selection->most == SIZE_MAX &&
        (*facet = next_deep_facet(cutter)) != NO_INDEX) {
        cutter->chosen = cutter->facets[*facet].deepest;
        return HW_OK;
    }
    if (!cutter->measuring)
        TRY(begin_measuring(cutter));
    TRY(selection_farthest(selection, &cutter->chosen));
    *facet = cutter->chosen == NO_INDEX ? NO_INDEX : cutter->owner[cutter->chosen];
    return *facet == NO_INDEX ? selection_find_error(selection, 0) : HW_OK;
}

static hw_status separate(void *context, struct cone *cone, uint32_t facet, struct cut *cut)
{
    const struct cutter *cutter = context;
    (void)cone, (void)facet;
    cut->found = true;
    load_point(cutter, cut->label = cutter->chosen, cut->constraint);
    return selection_add(cutter->selection, cutter->chosen);
}

static hw_status run(struct cutter *cutter, hw_polyhedron **hull, hw_error *error)
{
    struct selection *selection = cutter->selection;
    const size_t size = selection->d + 1;
    double *constraints, *noise;
    uint32_t *labels;
    ARENA_NEW(&cutter->arena, cutter->next, selection->count);
    ARENA_NEW(&cutter->arena, cutter->owner, selection->count);
    ARENA_NEW(&cutter->arena, cutter->visits, selection->count);
    ARENA_NEW(&cutter->arena, cutter->point, size);
    ARENA_NEW(&cutter->arena, cutter->normal, size);
    ARENA_NEW(&cutter->arena, constraints, size * size);
    ARENA_NEW(&cutter->arena, noise, size);
    ARENA_NEW(&cutter->arena, labels, size);
    if (cutter->arena.failed)
        return HW_ERROR_MEMORY;
    TRY(selection_restart(selection));
    copy_vector(noise + 1, selection->set->frame->noise, selection->d);
    for (size_t i = 0; i < size; i++)
        load_point(cutter, labels[i] = selection->chosen.at[i], constraints + i * size);
    const struct benson benson = {.first = {.size = size,
                                            .constraints = constraints,
                                            .labels = labels,
                                            .noise = noise,
                                            .monitor = monitor_current(),
                                            .error = error},
                                  .approximate = true,
                                  .never_dense = true};
    const struct oracle oracle = {.context = cutter,
                                  .separate = separate,
                                  .begin = begin,
                                  .after_cut = after_cut,
                                  .choose = choose};
    const hw_status status = benson_run(&benson, &oracle, hull);
    selection->measure = selection_scan;
    return status;
}

hw_status select_by_cuts(struct selection *selection, hw_polyhedron **hull, hw_error *error)
{
    struct cutter cutter = {.selection = selection, .kernels = kernels_best()};
    *hull = NULL;
    const hw_status status = run(&cutter, hull, error);
    free(cutter.facets);
    free(cutter.unassigned.at);
    free(cutter.planes.at);
    free(cutter.slacks.at);
    free(cutter.heap.at);
    free(cutter.stack.at);
    free(cutter.seen.at);
    free(cutter.labels.at);
    free(cutter.corners.at);
    arena_free(&cutter.arena);
    return status;
}
