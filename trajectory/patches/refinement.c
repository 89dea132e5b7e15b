/* Rough hulls first show which parts of the curve lie deep inside, and need no samples. The rest is
 * sampled level by level, until two levels give the same counts and the tolerance is met. */
#include "trajectory/patches/refinement.h"

#include "lib/base/dense.h"
#include "lib/base/limits.h"
#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

/* How many facets a hull may have: at all, and for the counts' sake alone. That is in four
 * dimensions. In fewer, more of the facets are refined, and in more they have more sides. */
static const double MOST_FACETS = 8e6, SETTLING_FACETS = 8e5;
/* How many slacks it may cost to find the inside parts of the curve. */
static const double PRUNING_WORK = 2e9;
/* Samples that leave more of the boundary to no patch are too few, though their counts repeat. */
static const double LEAST_COVERED = 0.9;
/* The ratio between the tolerances of the hulls that are made just for that. */
static const double PRUNING_STEP = 24;
/* Two samplings whose tolerances have a smaller ratio are too alike to confirm each other. */
static const double LEAST_STEP = 2;

struct sampling_plan default_sampling_plan(size_t dimension)
{
    const bool high = dimension >= 4;
    return (struct sampling_plan){
        .tolerance = {high ? HIGH_BODY_TOLERANCE : BODY_TOLERANCE, INFINITY},
        .step = high ? 4 : 16,
        .extra_levels = 2,
        .longest = INFINITY,
        .most_facets = MOST_FACETS};
}

void refinement_free(struct refinement *refinement)
{
    samples_free(&refinement->samples);
    hw_polyhedron_free(refinement->polytope);
    free(refinement->vertex_places);
    patches_free(&refinement->patches);
    *refinement = (struct refinement){0};
}

static double facet_cost(size_t d)
{
    return d > 4 ? ldexp(1, (int)smaller((double)d, 8) - 3) : d == 4 ? 1 : 4;
}

/* Samples grow with the root of the accuracy, and facets with their power floor(d / 2). */
static double facet_exponent(size_t d)
{
    const size_t power = d > 1 ? d / 2 : 1;
    return (double)power / 2;
}

static double predict_facets(const struct refinement *refinement, double step)
{
    const size_t d = refinement->polytope->ambient;
    return (double)refinement->polytope->facet_count * pow(step, facet_exponent(d)) * facet_cost(d);
}

double refinement_affordable_step(const struct refinement *refinement,
                                  const struct sampling_plan *plan)
{
    /* Stretches are divided into whole parts, which can double the samples that are predicted. */
    const double room = LIMIT_SAMPLES / (2 * (double)refinement->samples.count);
    return smaller(room * room, pow(plan->most_facets / predict_facets(refinement, 1),
                                    1 / facet_exponent(refinement->polytope->ambient)));
}

/* About the number of facets of a cyclic polytope, which no hull exceeds. */
static double most_facets(size_t count, size_t d)
{
    const size_t half = d / 2;
    double facets = (double)(1 + d % 2);
    for (size_t i = 0; i < half && count > half + i; i++)
        facets *= (double)(count - half - i) / (double)(i + 1);
    return facets;
}

static hw_status take_hull(struct refinement *refinement, hw_polyhedron *polytope)
{
    hw_polyhedron_free(refinement->polytope);
    free(refinement->vertex_places);
    refinement->polytope = polytope;
    refinement->deviation = refinement->samples.deviation.absolute;
    refinement->vertex_places = allocate(polytope->vertex_count, sizeof *refinement->vertex_places);
    if (!refinement->vertex_places)
        return HW_ERROR_MEMORY;
    for (size_t v = 0; v < polytope->vertex_count; v++) {
        const struct sample *sample = &refinement->samples.at[polytope->indices[v]];
        refinement->vertex_places[v] = (struct curve_point){sample->s, sample->piece};
    }
    monitor_set_counts(polytope->vertex_count, polytope->facet_count,
                       refinement->deviation + refinement->samples.shape->error);
    return HW_OK;
}

/* Where a stop may come, the last hull is kept until the next one is finished. */
static hw_status make_hull(struct refinement *refinement)
{
    const struct shape *shape = refinement->samples.shape;
    const size_t d = shape->d;
    if (d > 5 && most_facets(refinement->samples.count, d) > 4 * MOST_FACETS)
        return FAIL_AT(shape->failure, HW_ERROR_UNSUPPORTED, shape->place,
                       "the hull in %zu dimensions would be too large: keep fewer coordinates with "
                       "--project or a project line, or allow a larger eps or delta",
                       d);
    if (!monitor_current()) {
        hw_polyhedron_free(refinement->polytope);
        refinement->polytope = NULL;
    }
    hw_polyhedron *polytope;
    TRY(samples_hull(&refinement->samples, &polytope));
    return take_hull(refinement, polytope);
}

static bool is_full(const struct refinement *refinement)
{
    return refinement->polytope && refinement->polytope->dimension == refinement->polytope->ambient;
}

/* Sets `settled` to whether the counts are those of the last sampling. */
static hw_status count_patches(struct refinement *refinement)
{
    struct patches patches;
    TRY(samples_free_covered_ends(&refinement->samples));
    const hw_status status = patches_find(&refinement->samples, refinement->polytope, &patches);
    refinement->settled = refinement->patches.patch_of && !patches.false_families;
    for (size_t k = 0; k < refinement->polytope->ambient; k++)
        refinement->settled &=
            patches_of_dimension(&patches, k) == patches_of_dimension(&refinement->patches, k);
    patches_free(&refinement->patches);
    refinement->patches = patches;
    return status;
}

/* The share of the boundary that belongs to patches: by area where that is known, else by count. */
static double covered_share(const struct refinement *refinement)
{
    const double *areas = refinement->polytope->areas;
    double covered = 0, all = 0;
    for (size_t f = 0; f < refinement->polytope->facet_count; f++) {
        all += areas ? areas[f] : 1;
        covered += refinement->patches.patch_of[f] == NO_INDEX ? 0 : areas ? areas[f] : 1;
    }
    return covered / all;
}

/* The samples are given. Their counts are compared with those of half as many. */
static hw_status use_given_samples(const struct shape *shape, size_t even_samples,
                                   struct refinement *refinement)
{
    for (size_t stride = 2; stride > 0; stride--) {
        samples_free(&refinement->samples);
        TRY(shape->table ? samples_start(shape, stride, &refinement->samples)
                         : samples_spread(shape, stride == 2 ? even_samples / 2 + 1 : even_samples,
                                          &refinement->samples));
        TRY(make_hull(refinement));
        if (shape->table && stride > 1)
            refinement->deviation = INFINITY; /* nothing is known of the rows in between */
        if (is_full(refinement))
            TRY(count_patches(refinement));
    }
    if (!is_full(refinement))
        return BAD_INPUT(shape->failure, shape->place,
                         "%zu samples do not span the %zu dimensions of the curve: take more",
                         shape->table ? shape->table_rows : even_samples, shape->d);
    refinement->settled &= covered_share(refinement) >= LEAST_COVERED;
    return HW_OK;
}

static hw_status sample_to(struct refinement *refinement, struct deviation tolerance,
                           double longest)
{
    const struct shape *shape = refinement->samples.shape;
    const double finest = FINEST_SAMPLING * norm_one(shape->curve.noise, shape->d);
    tolerance.relative = larger(tolerance.relative, smaller(finest, ROUGH_TOLERANCE));
    TRY(samples_pin(&refinement->samples, refinement->patches.pins, refinement->patches.pin_count));
    TRY(samples_refine(&refinement->samples, tolerance, longest));
    TRY(make_hull(refinement));
    return is_full(refinement) ? HW_OK
                               : FAIL_AT(shape->failure, HW_ERROR_NUMERICAL, shape->place,
                                         "the curve is too nearly flat for its hull to be found: "
                                         "keep fewer coordinates with --project or a project line");
}

/* Returns the relative tolerance that it went down to. */
static hw_status find_inside(struct refinement *refinement, double goal, double *reached)
{
    for (*reached = ROUGH_TOLERANCE;; *reached /= PRUNING_STEP) {
        TRY(sample_to(refinement, (struct deviation){*reached, INFINITY}, INFINITY));
        const double inner =
            (double)(refinement->samples.count - refinement->polytope->vertex_count);
        if (inner * (double)refinement->polytope->facet_count <= PRUNING_WORK)
            TRY(samples_prune(&refinement->samples, refinement->polytope));
        if (*reached / PRUNING_STEP < 4 * goal || *reached < ROUGH_TOLERANCE ||
            predict_facets(refinement, PRUNING_STEP) > SETTLING_FACETS)
            return HW_OK;
    }
}

/* Loosens a goal that would take too many facets to the finest that would not, and returns whether
 * it did. The present hull has the relative tolerance `reached`. */
static bool limit_goal(const struct refinement *refinement, const struct sampling_plan *plan,
                       double reached, struct deviation *goal)
{
    const double step = refinement_affordable_step(refinement, plan);
    const struct deviation limit = {reached / step, refinement->samples.deviation.absolute / step};
    if (step < LEAST_STEP || (goal->relative >= limit.relative && goal->absolute >= limit.absolute))
        return false;
    *goal = (struct deviation){larger(goal->relative, limit.relative),
                               larger(goal->absolute, limit.absolute)};
    return true;
}

static hw_status refine_adaptively(const struct sampling_plan *plan, struct refinement *refinement)
{
    double reached;
    TRY(find_inside(refinement, plan->tolerance.relative * plan->step, &reached));
    for (int level = -1; level <= (int)plan->extra_levels && !(level > 0 && refinement->settled);
         level++) {
        const double scale = pow(plan->step, -level);
        struct deviation goal = plan->tolerance;
        const bool limited =
            plan->best_effort && level <= 0 && limit_goal(refinement, plan, reached, &goal);
        struct deviation tolerance = {goal.relative * scale, goal.absolute * scale};
        const double step = larger(reached / tolerance.relative,
                                   refinement->samples.deviation.absolute / tolerance.absolute);
        const double excess =
            predict_facets(refinement, step) / (level > 0 ? SETTLING_FACETS : plan->most_facets);
        const bool exceeds = excess > 1 && !limited;
        refinement->too_large = level <= 0 && (exceeds || limited);
        if (exceeds && (level > 0 || refinement->patches.patch_of))
            break;
        if (exceeds)
            tolerance = (struct deviation){reached, INFINITY};
        TRY(sample_to(refinement, tolerance, plan->longest));
        TRY(count_patches(refinement));
        reached = tolerance.relative;
        if (exceeds || (limited && level == 0) ||
            (level >= 0 && refinement->patches.false_families > TOO_MANY_FALSE_FAMILIES))
            break;
    }
    return HW_OK;
}

hw_status refinement_run(const struct shape *shape, const struct sampling_plan *plan,
                         struct refinement *refinement)
{
    *refinement = (struct refinement){0};
    if (shape->table || plan->even_samples)
        return use_given_samples(shape, plan->even_samples, refinement);
    TRY(samples_start(shape, 1, &refinement->samples));
    return refine_adaptively(plan, refinement);
}
