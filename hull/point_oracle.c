/* The oracle of Benson's dual algorithm for a list of points: given a facet, it returns the
 * point that lies farthest beyond it, or confirms the facet.
 *
 * In the simplicial regime this makes the loop Quickhull. Each point that is still outside
 * belongs to the outside set of one facet that it lies beyond. After a cut, the points of the
 * removed facets go to the new ones, since a point that saw a removed facet and is still outside
 * sees a new facet. The other regimes have few facets for their points, and scan all points for
 * each facet. */
#include "hull/point_oracle.h"

#include "hull/outside.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/geometry/volume.h"
#include "solver/cone/last_cut.h"
#include "solver/kernels/kernels.h"

#include <stdlib.h>

enum { PREFETCH_AHEAD = 24, LEAST_SCREENED = 8 /* points */ };

/* The monitor is polled after this many points and facets have been handled. */
enum { WORK_PER_POLL = 1 << 13 };

/* A new facet, as the points are compared with it. */
struct candidate {
    double inside, outside; /* a slack above the first, or below the second, needs no check */
    double height;          /* the slack of the centre */
    size_t count;           /* of the points that it gets */
};

struct point_oracle {
    const struct point_set *set;
    const struct row_set *rows; /* or NULL; else they are the set's points, and it has no frame */
    size_t size, width;         /* of a constraint, and of a point as it is given */
    double *origin, *scale;     /* of the kept axes */
    double *point, *facet;      /* scratch */
    struct last_cut last;       /* in the simplicial regime */
    struct outside outside;
    struct indices unassigned, owners, sorted;
    struct candidate *candidates;
    size_t candidate_capacity;
    const struct kernels *kernels;
    struct numbers blocks; /* the candidates, laid out for the kernels */
    uint32_t last_point;   /* the point of the last cut */
    size_t work;           /* that is left until the next poll */
    struct shortfall shortfall;
    struct arena arena;
};

static inline void load_point(const struct point_oracle *oracle, uint32_t index, size_t size,
                              double *restrict point)
{
    const struct frame *frame = oracle->set->frame;
    const double *y = oracle->set->points + (size_t)index * oracle->width;
    if (oracle->rows) {
        copy_vector(point, y, size);
        return;
    }
    point[0] = 1;
    for (size_t k = 0; k + 1 < size; k++)
        point[k + 1] = (y[frame->axis[k]] - oracle->origin[k]) * oracle->scale[k];
}

static inline void prefetch_point(const struct point_oracle *oracle, const uint32_t *points,
                                  size_t i, size_t count)
{
    if (i + PREFETCH_AHEAD < count)
        __builtin_prefetch(oracle->set->points +
                           (size_t)points[i + PREFETCH_AHEAD] * oracle->width);
}

/* The ray from the centre to a point leaves the hull through the facet for which `stretch`, the
 * point's depth over the centre's height, is greatest. From there it has stretch / (1 + stretch) of
 * its length to go. Returns whether eps allows that. */
static bool may_leave_out(struct point_oracle *oracle, const struct cone *cone, double stretch)
{
    const struct frame *frame = oracle->set->frame;
    double *offset = oracle->facet + oracle->size, *user = offset + oracle->size;
    subtract(offset, oracle->point + 1, cone->centre + 1, frame->dimension);
    frame_vector_to_user(frame, offset, user);
    const double gap = norm_two(user, frame->ambient) * stretch / (1 + stretch);
    if (!(gap <= oracle->set->eps))
        return false;
    oracle->shortfall.distance = larger(oracle->shortfall.distance, gap);
    oracle->shortfall.stretch = larger(oracle->shortfall.stretch, stretch);
    return true;
}

static hw_status count_work(struct point_oracle *oracle, const struct cone *cone, size_t work)
{
    if (work < oracle->work) {
        oracle->work -= work;
        return HW_OK;
    }
    oracle->work = WORK_PER_POLL;
    monitor_set_counts(cone->labels.count, cone->generator_count, INFINITY);
    return monitor_check();
}

/* ---- The simplicial regime ---- */

/* Points lie in [-1, 1], so no point is longer than `size`. */
static void describe_candidate(const struct point_oracle *oracle, const struct cone *cone,
                               uint32_t facet, struct candidate *candidate)
{
    const double *g = last_cut_coordinates(&oracle->last, facet);
    const double error_bound = last_cut_error(&oracle->last, facet) * (double)cone->size;
    const double round_off = cone_round_off(cone, g);
    candidate->inside = error_bound - round_off;
    candidate->outside = -error_bound - round_off;
    candidate->height = dot(g, cone->centre, cone->size);
}

/* Decides a slack that the error bound left open. The facet is first recomputed exactly and
 * rounded, which is enough unless the body is thin. Then the slack itself is computed exactly. */
static bool is_beyond_exactly(const struct point_oracle *oracle, struct cone *cone, size_t c)
{
    const uint32_t facet = oracle->last.created[c];
    struct candidate *candidate = &oracle->candidates[c];
    cone_polish(cone, facet);
    describe_candidate(oracle, cone, facet, candidate);
    const double slack =
        dot(last_cut_coordinates(&oracle->last, facet), oracle->point, oracle->size);
    const double round_off = -(candidate->inside + candidate->outside) / 2;
    if (slack < candidate->outside || slack >= candidate->inside)
        return slack < candidate->outside;
    if (slack > -round_off / 2 && candidate->inside < 2 * round_off)
        return false;
    return cone_exact_slack(cone, facet, oracle->point) < -round_off;
}

static hw_status lay_out_candidates(struct point_oracle *oracle)
{
    const size_t size = oracle->size, count = oracle->last.created_count;
    const size_t length = (count + LANES - 1) / LANES * LANES * (size + 1);
    TRY(RESERVE(oracle->blocks.at, oracle->blocks.capacity, length));
    zero_vector(oracle->blocks.at, length);
    for (size_t c = 0; c < count; c++) {
        double *column = oracle->blocks.at + c / LANES * LANES * (size + 1) + c % LANES;
        for (size_t k = 0; k < size; k++)
            column[k * LANES] = last_cut_coordinates(&oracle->last, oracle->last.created[c])[k];
        column[size * LANES] = oracle->candidates[c].inside;
    }
    return HW_OK;
}

/* The first new facet that the point is beyond, or NO_INDEX. For many points, a kernel skips the
 * facets that they are surely within. */
static inline uint32_t first_facet_seen(const struct point_oracle *oracle, struct cone *cone,
                                        size_t size)
{
    const size_t first =
        oracle->unassigned.count < LEAST_SCREENED
            ? 0
            : oracle->kernels->first_below(oracle->blocks.at,
                                           (oracle->last.created_count + LANES - 1) / LANES,
                                           oracle->point, size);
    for (uint32_t c = (uint32_t)first; c < oracle->last.created_count; c++) {
        const double slack =
            dot(last_cut_coordinates(&oracle->last, oracle->last.created[c]), oracle->point, size);
        if (slack < oracle->candidates[c].inside &&
            (slack < oracle->candidates[c].outside || is_beyond_exactly(oracle, cone, c)))
            return c;
    }
    return NO_INDEX;
}

/* Under eps, a point goes to the facet through which its ray from the centre leaves. The new facets
 * cover the same rays as the removed ones. */
static uint32_t facet_on_ray(struct point_oracle *oracle, struct cone *cone, uint32_t seen)
{
    uint32_t best = seen;
    double most = 0;
    for (uint32_t c = seen; c < oracle->last.created_count; c++) {
        const struct candidate *candidate = &oracle->candidates[c];
        const double slack = dot(last_cut_coordinates(&oracle->last, oracle->last.created[c]),
                                 oracle->point, oracle->size);
        if (slack < candidate->outside && -slack > most * candidate->height) {
            most = -slack / candidate->height;
            best = c;
        }
    }
    return may_leave_out(oracle, cone, most) ? NO_INDEX : best;
}

/* Keeps the unassigned points that are still outside, and finds a facet for each. Called with a
 * constant size, this has no loops over coordinates. */
ALWAYS_INLINE void find_owners(struct point_oracle *oracle, struct cone *cone, size_t size)
{
    uint32_t *unassigned = oracle->unassigned.at;
    const size_t count = oracle->unassigned.count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        prefetch_point(oracle, unassigned, i, count);
        if (unassigned[i] == oracle->last_point)
            continue;
        load_point(oracle, unassigned[i], size, oracle->point);
        uint32_t owner = first_facet_seen(oracle, cone, size);
        if (owner != NO_INDEX && oracle->set->eps > 0)
            owner = facet_on_ray(oracle, cone, owner);
        if (owner == NO_INDEX)
            continue;
        oracle->candidates[owner].count++;
        oracle->owners.at[kept] = owner;
        unassigned[kept++] = unassigned[i];
    }
    oracle->unassigned.count = kept;
}

/* Sorts the points by their new facets, and confirms each facet that got none. */
static hw_status store_outside_sets(struct point_oracle *oracle, struct cone *cone)
{
    TRY(RESERVE(oracle->sorted.at, oracle->sorted.capacity, oracle->unassigned.count));
    size_t start = 0;
    for (size_t c = 0; c < oracle->last.created_count; c++) {
        const size_t count = oracle->candidates[c].count;
        oracle->candidates[c].count = start;
        start += count;
    }
    for (size_t i = 0; i < oracle->unassigned.count; i++)
        oracle->sorted.at[oracle->candidates[oracle->owners.at[i]].count++] =
            oracle->unassigned.at[i];
    start = 0;
    for (size_t c = 0; c < oracle->last.created_count; c++) {
        const size_t end = oracle->candidates[c].count;
        if (end == start)
            cone_confirm(cone, oracle->last.created[c]);
        else
            TRY(outside_give(&oracle->outside, oracle->last.created[c], oracle->sorted.at + start,
                             end - start));
        start = end;
    }
    oracle->unassigned.count = 0;
    return HW_OK;
}

static hw_status distribute(struct point_oracle *oracle, struct cone *cone)
{
    TRY(count_work(oracle, cone, oracle->unassigned.count + oracle->last.created_count));
    TRY(RESERVE(oracle->candidates, oracle->candidate_capacity, oracle->last.created_count));
    TRY(RESERVE(oracle->owners.at, oracle->owners.capacity, oracle->unassigned.count));
    for (size_t c = 0; c < oracle->last.created_count; c++) {
        if (oracle->unassigned.count > 1 || oracle->last_point == NO_INDEX)
            describe_candidate(oracle, cone, oracle->last.created[c], &oracle->candidates[c]);
        oracle->candidates[c].count = 0;
    }
    if (oracle->unassigned.count >= LEAST_SCREENED)
        TRY(lay_out_candidates(oracle));
    if (oracle->size == 3)
        find_owners(oracle, cone, 3);
    else if (oracle->size == 4)
        find_owners(oracle, cone, 4);
    else
        find_owners(oracle, cone, oracle->size);
    return store_outside_sets(oracle, cone);
}

static hw_status begin(void *context, struct cone *cone)
{
    struct point_oracle *oracle = context;
    outside_free(&oracle->outside);
    oracle->shortfall = (struct shortfall){0};
    oracle->last_point = NO_INDEX;
    if (cone->regime != REGIME_SIMPLICIAL)
        return HW_OK;
    TRY(RESERVE(oracle->unassigned.at, oracle->unassigned.capacity, oracle->set->count));
    for (oracle->unassigned.count = 0; oracle->unassigned.count < oracle->set->count;
         oracle->unassigned.count++)
        oracle->unassigned.at[oracle->unassigned.count] = (uint32_t)oracle->unassigned.count;
    oracle->last = cone_last_cut(cone);
    return distribute(oracle, cone);
}

static hw_status after_cut(void *context, struct cone *cone)
{
    struct point_oracle *oracle = context;
    if (cone->regime != REGIME_SIMPLICIAL)
        return HW_OK;
    oracle->last = cone_last_cut(cone);
    for (size_t i = 0; i < oracle->last.removed_count; i++)
        TRY(outside_take(&oracle->outside, oracle->last.removed[i], &oracle->unassigned));
    return distribute(oracle, cone);
}

/* Of equal points, the first in the input is taken. */
static void cut_by_farthest(struct point_oracle *oracle, uint32_t facet, struct cut *cut)
{
    const uint32_t *points;
    const size_t count = outside_of(&oracle->outside, facet, &points);
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        prefetch_point(oracle, points, i, count);
        load_point(oracle, points[i], oracle->size, oracle->point);
        const double slack =
            dot(last_cut_coordinates(&oracle->last, facet), oracle->point, oracle->size);
        if (slack < least || (slack == least && points[i] < cut->label)) {
            least = slack;
            cut->label = points[i];
        }
    }
    cut->found = count > 0;
}

/* ---- The other regimes ---- */

/* Of the farthest points, the one farthest from the centre is a vertex. Under eps, a point may have
 * its ray through another facet; it then has a greater stretch there, and is judged by that. */
static void cut_by_scanning(struct point_oracle *oracle, struct cone *cone, uint32_t facet,
                            struct cut *cut)
{
    cone_generator(cone, facet, oracle->facet);
    const double round_off = cone_round_off(cone, oracle->facet);
    const double height = dot(oracle->facet, cone->centre, oracle->size);
    double least = INFINITY, radius = 0;
    cut->found = false;
    for (uint32_t i = 0; i < oracle->set->count; i++) {
        load_point(oracle, i, oracle->size, oracle->point);
        const double slack = dot(oracle->facet, oracle->point, oracle->size);
        if (slack >= -round_off || slack > least + round_off ||
            (oracle->set->eps > 0 && may_leave_out(oracle, cone, -slack / height)))
            continue;
        const double reach = distance(oracle->point, cone->centre, oracle->size);
        if (slack < least - round_off || reach > radius) {
            least = slack;
            radius = reach;
            cut->label = i;
            cut->found = true;
        }
    }
}

static hw_status separate(void *context, struct cone *cone, uint32_t facet, struct cut *cut)
{
    struct point_oracle *oracle = context;
    if (cone->regime != REGIME_SIMPLICIAL) {
        TRY(count_work(oracle, cone, oracle->set->count));
        cut_by_scanning(oracle, cone, facet, cut);
    } else {
        cut_by_farthest(oracle, facet, cut);
    }
    if (cut->found) {
        if (oracle->set->taken)
            oracle->set->taken[cut->label] = true;
        oracle->last_point = cut->label;
        load_point(oracle, cut->label, oracle->size, cut->constraint);
    }
    return HW_OK;
}

static void fit_axes(struct point_oracle *oracle, double *noise, uint32_t *labels)
{
    const struct frame *frame = oracle->set->frame;
    for (size_t k = 0; k < frame->dimension; k++) {
        oracle->origin[k] = frame->origin[frame->axis[k]];
        oracle->scale[k] = frame->chart[k * frame->ambient + frame->axis[k]];
        noise[k + 1] = frame->noise[k];
    }
    for (size_t i = 0; i < oracle->size; i++)
        labels[i] = (uint32_t)frame->simplex[i];
}

static hw_status run(struct point_oracle *oracle, hw_polyhedron **hull, hw_error *error)
{
    const struct row_set *rows = oracle->rows;
    const size_t size = oracle->size;
    double *constraints, *noise;
    uint32_t *labels;
    ARENA_NEW(&oracle->arena, oracle->origin, size);
    ARENA_NEW(&oracle->arena, oracle->scale, size);
    ARENA_NEW(&oracle->arena, oracle->point, size);
    ARENA_NEW(&oracle->arena, oracle->facet, 2 * size + oracle->width);
    ARENA_NEW(&oracle->arena, constraints, size * size);
    ARENA_NEW(&oracle->arena, noise, size);
    ARENA_NEW(&oracle->arena, labels, size);
    if (oracle->arena.failed)
        return HW_ERROR_MEMORY;
    if (!rows)
        fit_axes(oracle, noise, labels);
    for (size_t i = 0; i < size; i++)
        load_point(oracle, rows ? rows->basis[i] : labels[i], size, constraints + i * size);
    const struct benson benson = {.first = {.size = size,
                                            .constraints = constraints,
                                            .labels = rows ? rows->basis : labels,
                                            .noise = rows ? rows->noise : noise,
                                            .monitor = monitor_current(),
                                            .error = error},
                                  .primal = rows && rows->primal,
                                  .never_dense = rows && rows->never_dense,
                                  .description = rows ? rows->description : NULL,
                                  .approximate = oracle->set->eps > 0,
                                  .regime = oracle->set->regime};
    const struct oracle methods = {oracle, separate, begin, after_cut, NULL, NULL};
    return benson_run(&benson, &methods, hull);
}

static void oracle_free(struct point_oracle *oracle)
{
    outside_free(&oracle->outside);
    free(oracle->unassigned.at);
    free(oracle->owners.at);
    free(oracle->sorted.at);
    free(oracle->candidates);
    free(oracle->blocks.at);
    arena_free(&oracle->arena);
}

hw_status point_oracle_hull(const struct point_set *set, hw_polyhedron **hull,
                            struct shortfall *shortfall, hw_error *error)
{
    struct point_oracle oracle = {.set = set,
                                  .size = set->frame->dimension + 1,
                                  .width = set->frame->ambient,
                                  .kernels = kernels_best()};
    *hull = NULL;
    statistics_phase("facets");
    const hw_status status = run(&oracle, hull, error);
    *shortfall = oracle.shortfall;
    oracle_free(&oracle);
    if (status != HW_OK || !isnan((*hull)->volume) || set->unmeasured)
        return status;
    statistics_phase("volume");
    return polytope_measure(*hull);
}

hw_status point_oracle_cone(const struct row_set *rows, hw_polyhedron **result, hw_error *error)
{
    const struct point_set set = {.points = rows->rows,
                                  .count = rows->count,
                                  .regime = rows->regime,
                                  .threads = rows->threads};
    struct point_oracle oracle = {.set = &set,
                                  .rows = rows,
                                  .size = rows->size,
                                  .width = rows->size,
                                  .kernels = kernels_best()};
    const hw_status status = run(&oracle, result, error);
    oracle_free(&oracle);
    return status;
}
