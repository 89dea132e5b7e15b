/* Solves weighted sums by branch and cut, and takes none of its points on trust.
 *
 * Each search starts from the best point that is known. No better point costs more, which bounds
 * the columns that have a cost, and so shrinks big-M coefficients and the units of penalties for
 * this one sum. The point that it finds has its integers
 * rounded and the rest solved for again (fixed_integers.c). If that is infeasible, or worse than
 * GLPK claimed, the claim rested on a tolerance, as when 1e-10 passes for 0 beside a big-M
 * coefficient, and may have pruned the true optimum. Then the search is split into three, with the
 * suspect column at, below and above its rounded value. */
#include "solver/lp/integer_sums.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"
#include "solver/lp/branch_and_cut.h"
#include "solver/lp/fixed_integers.h"

#include <stdlib.h>

/* Of one weighted sum. This also bounds the depth of the recursion. */
enum { MOST_SPLITS = 10000 };

/* The weight of the ties beside the sum: small, but well above GLPK's tolerance on costs. */
static const double TIE_SHARE = 1e-6;

struct integer_sums {
    const hw_program *program;
    size_t n, q;
    struct integer_form whole, tightened; /* the second by the cutoff of the current sum */
    const struct integer_form *form;      /* the one in use */
    struct branch_and_cut *solver;
    struct monitor *monitor;
    struct stop_listener listener;
    hw_error *error;

    struct numbers points; /* all that were found, each as y, its terms, and x */
    size_t best;           /* for the current weights, or SIZE_MAX */
    double *candidate;     /* in the same form */
    /* For each sum that was solved: its weights, its optimal y, and how much GLPK may have missed.
     */
    struct numbers optima;

    /* Of the current sum, which is cost_unit * costs.x + constant in the units of the form. */
    double *weights, *costs, cost_unit, constant;
    struct mip mip;
    size_t splits;
    double dual_bound;
    struct bounds *bounds;
    double *start, *scratch, *tied_weights;
    struct arena arena;
};

static size_t point_size(const struct integer_sums *sums)
{
    return 2 * sums->q + sums->n;
}

static const double *point_at(const struct integer_sums *sums, size_t index)
{
    return sums->points.at + index * point_size(sums);
}

static double best_value(const struct integer_sums *sums)
{
    return sums->best == SIZE_MAX ? INFINITY
                                  : dot(sums->weights, point_at(sums, sums->best), sums->q);
}

/* The sum of the absolute values of the terms of a point's weighted sum. */
static double weighted_terms(const struct integer_sums *sums, const double *point)
{
    double terms = 0;
    for (size_t k = 0; k < sums->q; k++)
        terms += fabs(sums->weights[k]) * point[sums->q + k];
    return terms;
}

hw_status integer_sums_create(const hw_program *program, struct simplex *simplex,
                              struct monitor *monitor, struct stop_listener listener,
                              struct integer_sums **result)
{
    struct integer_sums *sums = *result = allocate(1, sizeof *sums);
    if (!sums)
        return HW_ERROR_MEMORY;
    *sums = (struct integer_sums){.program = program,
                                  .n = program->columns,
                                  .q = hw_program_objective_count(program),
                                  .monitor = monitor,
                                  .listener = listener,
                                  .error = simplex_error(simplex)};
    double **vectors[] = {&sums->candidate, &sums->weights, &sums->costs,       &sums->mip.x,
                          &sums->start,     &sums->scratch, &sums->tied_weights};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(&sums->arena, *vectors[i], point_size(sums));
    ARENA_NEW(&sums->arena, sums->bounds, sums->n);
    TRY(sums->arena.failed ? HW_ERROR_MEMORY : integer_form_create(program, NULL, &sums->whole));
    sums->form = &sums->whole;
    return sums->whole.crossed ? HW_OK
                               : branch_and_cut_create(sums->form, simplex, monitor, &sums->solver);
}

void integer_sums_free(struct integer_sums *sums)
{
    if (!sums)
        return;
    branch_and_cut_free(sums->solver);
    integer_form_free(&sums->whole);
    integer_form_free(&sums->tightened);
    free(sums->points.at);
    free(sums->optima.at);
    arena_free(&sums->arena);
    free(sums);
}

/* The costs are scaled by what they would be without cancellation, and what cancels is zero. */
static void set_costs(struct integer_sums *sums, const double *weights)
{
    const struct sparse *objectives = &sums->program->objectives;
    double *sizes = sums->scratch;
    zero_vector(sums->costs, sums->n);
    zero_vector(sizes, sums->n);
    sums->constant = 0;
    for (size_t k = 0; k < sums->q; k++)
        for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++) {
            const uint32_t j = objectives->pattern.items.at[e];
            const struct bounds bounds = sums->form->column_bounds[j];
            const double cost = weights[k] * objectives->values.at[e] * sums->form->units[j];
            if (bounds.lower == bounds.upper) {
                sums->constant += cost * bounds.lower;
                continue;
            }
            sums->costs[j] += cost;
            sizes[j] += fabs(cost);
        }
    sums->cost_unit = larger(norm_max(sizes, sums->n) / LP_COST_SIZE, DBL_MIN);
    for (size_t j = 0; j < sums->n; j++)
        sums->costs[j] =
            fabs(sums->costs[j]) <= LP_DUAL_ZERO * sizes[j] ? 0 : sums->costs[j] / sums->cost_unit;
}

bool integer_sums_is_boxed(struct integer_sums *sums, const double *weights)
{
    sums->form = &sums->whole;
    set_costs(sums, weights);
    for (size_t j = 0; j < sums->n; j++) {
        const struct bounds bounds = sums->form->column_bounds[j];
        if (sums->costs[j] != 0 && isinf(sums->costs[j] > 0 ? bounds.lower : bounds.upper))
            return false;
    }
    return true;
}

/* Forms the program anew for the points that are as good as the best one, but for round-off. */
static hw_status tighten(struct integer_sums *sums)
{
    const struct sparse *objectives = &sums->program->objectives;
    double *costs = sums->scratch;
    zero_vector(costs, sums->n);
    for (size_t k = 0; k < sums->q; k++)
        for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++)
            costs[objectives->pattern.items.at[e]] += sums->weights[k] * objectives->values.at[e];
    const struct cutoff cutoff = {
        costs, best_value(sums) + LP_RESIDUAL * weighted_terms(sums, point_at(sums, sums->best))};
    integer_form_free(&sums->tightened);
    TRY(integer_form_create(sums->program, &cutoff, &sums->tightened));
    sums->form = sums->tightened.crossed ? &sums->whole : &sums->tightened;
    return branch_and_cut_set_form(sums->solver, sums->form);
}

/* Finds the best known point, and sets the form and the costs. */
static hw_status begin_sum(struct integer_sums *sums, const double *weights)
{
    memmove(sums->weights, weights, sums->q * sizeof *weights);
    sums->splits = 0;
    sums->best = SIZE_MAX;
    for (size_t i = 0; i * point_size(sums) < sums->points.count; i++)
        if (dot(sums->weights, point_at(sums, i), sums->q) < best_value(sums))
            sums->best = i;
    if (sums->best != SIZE_MAX && (sums->whole.has_big_m || sums->whole.has_penalty))
        TRY(tighten(sums));
    set_costs(sums, sums->weights);
    memcpy(sums->bounds, sums->form->column_bounds, sums->n * sizeof *sums->bounds);
    return HW_OK;
}

static struct fixed_integers fixed_problem(const struct integer_sums *sums)
{
    return (struct fixed_integers){.program = sums->program,
                                   .weights = sums->weights,
                                   .monitor = sums->monitor,
                                   .error = sums->error,
                                   .y = sums->candidate,
                                   .terms = sums->candidate + sums->q,
                                   .x = sums->candidate + 2 * sums->q};
}

static hw_status keep_candidate(struct integer_sums *sums)
{
    TRY(numbers_append(&sums->points, sums->candidate, point_size(sums)));
    sums->best = sums->points.count / point_size(sums) - 1;
    return HW_OK;
}

/* Solves for the point with the integers of `x`, and keeps it if it is the best. */
static hw_status try_integers(struct integer_sums *sums, const double *x,
                              struct fixed_integers *fixed)
{
    for (size_t j = 0; j < sums->n; j++)
        fixed->x[j] = round(x[j]) + 0.0;
    TRY(fixed_integers_solve(fixed));
    return fixed->feasible && dot(sums->weights, fixed->y, sums->q) < best_value(sums)
               ? keep_candidate(sums)
               : HW_OK;
}

static bool bears_out_claim(const struct integer_sums *sums)
{
    return sums->best != SIZE_MAX &&
           best_value(sums) - (sums->mip.value * sums->cost_unit + sums->constant) <=
               INTEGER_GAP * (weighted_terms(sums, point_at(sums, sums->best)) +
                              LP_COST_SIZE * sums->cost_unit);
}

/* The free integer column whose rounding moves a row most, or else that has the largest entry. Only
 * the violated row counts, if there is one. Returns NO_INDEX if all its integers are fixed. */
static uint32_t suspect_column(const struct integer_sums *sums, uint32_t violated)
{
    const struct lists *pattern = &sums->program->rows.pattern;
    const bool any_row = violated == NO_INDEX;
    const size_t end = any_row ? pattern->items.count : pattern->start[violated + 1];
    uint32_t suspect = NO_INDEX;
    double most = -1;
    for (size_t e = any_row ? 0 : pattern->start[violated]; e < end; e++) {
        const uint32_t j = pattern->items.at[e];
        const double x = sums->mip.x[j];
        const double effect = fabs(sums->form->entries[e]) * (fabs(x - round(x)) + DBL_EPSILON);
        if (hw_program_is_integer(sums->program, j) &&
            sums->bounds[j].lower < sums->bounds[j].upper && effect > most) {
            most = effect;
            suspect = j;
        }
    }
    return suspect;
}

static hw_status failure(const struct integer_sums *sums, const char *cause)
{
    return FAIL_AT(sums->error, HW_ERROR_NUMERICAL, program_place(sums->program),
                   "because of round-off, %s: make big-M coefficients and bounds smaller", cause);
}

static hw_status run_solver(struct integer_sums *sums, bool brief)
{
    struct mip *mip = &sums->mip;
    const bool known = sums->best != SIZE_MAX;
    for (size_t j = 0; known && j < sums->n; j++)
        sums->start[j] = point_at(sums, sums->best)[2 * sums->q + j] / sums->form->units[j];
    *mip = (struct mip){.costs = sums->costs,
                        .bounds = sums->bounds,
                        .start = known ? sums->start : NULL,
                        .brief = brief,
                        .x = mip->x};
    const hw_status status = branch_and_cut_minimize(sums->solver, mip);
    if (brief || sums->splits)
        return status;
    sums->dual_bound = mip->dual_bound * sums->cost_unit + sums->constant;
    if (status == HW_OK && known && mip->outcome == MIP_INFEASIBLE)
        return failure(sums, "branch and cut calls a feasible program infeasible");
    return status;
}

/* Makes `best` at least as good as every point within the current bounds. */
static hw_status explore(struct integer_sums *sums) /* NOLINT(misc-no-recursion) */
{
    struct fixed_integers fixed = fixed_problem(sums);
    TRY(run_solver(sums, false));
    if (!sums->mip.found)
        return HW_OK;
    TRY(try_integers(sums, sums->mip.x, &fixed));
    const uint32_t j = bears_out_claim(sums) ? NO_INDEX : suspect_column(sums, fixed.violated);
    if (j == NO_INDEX)
        return HW_OK;
    if (++sums->splits > MOST_SPLITS)
        return failure(sums, "the points of branch and cut fail once their integers are rounded");
    const struct bounds whole = sums->bounds[j];
    const double at = larger(whole.lower, smaller(round(sums->mip.x[j]), whole.upper));
    const struct bounds parts[] = {{at, at}, {whole.lower, at - 1}, {at + 1, whole.upper}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        sums->bounds[j] = parts[i];
        if (parts[i].lower <= parts[i].upper)
            TRY(explore(sums));
    }
    sums->bounds[j] = whole;
    return HW_OK;
}

/* The best point of a stopped search costs one more linear program, which is left to finish. */
static hw_status report_stop(struct integer_sums *sums)
{
    struct fixed_integers fixed = fixed_problem(sums);
    fixed.monitor = NULL;
    fixed.error = NULL;
    struct monitor *const monitor = monitor_adopt(NULL);
    const hw_status status = sums->mip.found ? try_integers(sums, sums->mip.x, &fixed) : HW_OK;
    monitor_adopt(monitor);
    if (status == HW_ERROR_MEMORY)
        return status;
    TRY(sums->listener.keep(sums->listener.context,
                            sums->best == SIZE_MAX ? NULL : point_at(sums, sums->best),
                            sums->weights, smaller(sums->dual_bound, best_value(sums))));
    return STOPPED;
}

static bool is_mixed(const struct integer_sums *sums)
{
    return sums->program->integer_count < hw_program_column_count(sums->program);
}

/* A start that paid a penalty gave a weak cutoff, so the search is repeated from the better point.
 */
static hw_status explore_tightly(struct integer_sums *sums)
{
    TRY(explore(sums));
    if (sums->best == SIZE_MAX || !sums->form->has_penalty)
        return HW_OK;
    const double unit = sums->cost_unit;
    TRY(begin_sum(sums, sums->weights));
    return sums->cost_unit * LP_RANGE_MISJUDGED < unit ? explore(sums) : HW_OK;
}

static hw_status note_optimum(struct integer_sums *sums)
{
    const double *point = point_at(sums, sums->best);
    const double missed = INTEGER_GAP * (weighted_terms(sums, point) - fabs(sums->constant)) +
                          INTEGER_OPTIMALITY * sums->cost_unit;
    TRY(numbers_append(&sums->optima, sums->weights, sums->q));
    TRY(numbers_append(&sums->optima, point, sums->q));
    return numbers_append(&sums->optima, &missed, 1);
}

/* A starting point that was not beaten has continuous columns that suit other weights, if only by
 * less than GLPK's tolerance. */
hw_status integer_sums_minimize(struct integer_sums *sums, const double *weights,
                                enum lp_outcome *outcome, double *value)
{
    *outcome = LP_INFEASIBLE;
    if (sums->whole.crossed)
        return HW_OK;
    TRY(begin_sum(sums, weights));
    const size_t start = sums->best;
    hw_status status = explore_tightly(sums);
    if (status == HW_OK && start != SIZE_MAX && sums->best == start && is_mixed(sums)) {
        struct fixed_integers fixed = fixed_problem(sums);
        status = try_integers(sums, point_at(sums, start) + 2 * sums->q, &fixed);
    }
    TRY(status == STOPPED ? report_stop(sums) : status);
    *outcome = sums->best == SIZE_MAX ? LP_INFEASIBLE : LP_OPTIMAL;
    if (value)
        *value = best_value(sums);
    return *outcome == LP_OPTIMAL && norm_max(weights, sums->q) > 0 ? note_optimum(sums) : HW_OK;
}

/* Moves to the point with the integers of `x` that is best for the weights and then for the ties,
 * if it is as good for the weights, and better for the ties. */
static hw_status try_tie(struct integer_sums *sums, const double *x, const double *ties)
{
    struct fixed_integers fixed = fixed_problem(sums);
    fixed.ties = ties;
    for (size_t j = 0; j < sums->n; j++)
        fixed.x[j] = round(x[j]) + 0.0;
    TRY(fixed_integers_solve(&fixed));
    const double *best = point_at(sums, sums->best);
    const bool better = fixed.feasible && dot(ties, fixed.y, sums->q) < dot(ties, best, sums->q) &&
                        dot(sums->weights, fixed.y, sums->q) <=
                            best_value(sums) + LP_TERM_NOISE * weighted_terms(sums, best);
    return better ? keep_candidate(sums) : HW_OK;
}

/* An objective without weight may be left at any value, and would then spoil the scale of its axis.
 * So in that case a brief search tries the sum with a little of the ties added. */
static hw_status break_tie(struct integer_sums *sums, const double *ties)
{
    bool unweighted = false;
    for (size_t k = 0; k < sums->q; k++)
        unweighted |= sums->weights[k] == 0;
    if (is_mixed(sums))
        TRY(try_tie(sums, point_at(sums, sums->best) + 2 * sums->q, ties));
    if (!unweighted)
        return HW_OK;
    const double unit = sums->cost_unit;
    set_costs(sums, ties);
    copy_vector(sums->tied_weights, sums->weights, sums->q);
    add_multiple(sums->tied_weights, unit > DBL_MIN ? TIE_SHARE * unit / sums->cost_unit : 1, ties,
                 sums->q);
    set_costs(sums, sums->tied_weights);
    TRY(run_solver(sums, true));
    return sums->mip.found ? try_tie(sums, sums->mip.x, ties) : HW_OK;
}

hw_status integer_sums_break_tie(struct integer_sums *sums, const double *ties)
{
    const hw_status status = break_tie(sums, ties);
    sums->dual_bound = best_value(sums);
    sums->mip.found = false;
    return status == STOPPED ? report_stop(sums) : status;
}

/* The least change of an objective that counts: a share of its range over the optima, or its least
 * entry if they all agree in it. */
static double resolution(const struct integer_sums *sums, size_t k)
{
    const struct sparse *objectives = &sums->program->objectives;
    const size_t q = sums->q;
    double range = 0, least = DBL_MAX;
    for (size_t i = 0; i < sums->optima.count; i += 2 * q + 1)
        range = larger(range, fabs(sums->optima.at[i + q + k] - sums->optima.at[q + k]));
    for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++)
        least = smaller(least, fabs(objectives->values.at[e]));
    return range > 0 ? INTEGER_RESOLUTION * range : least;
}

bool integer_sums_are_in_doubt(const struct integer_sums *sums)
{
    const size_t q = sums->q;
    double *resolutions = sums->scratch;
    for (size_t k = 0; k < q; k++)
        resolutions[k] = resolution(sums, k);
    for (size_t i = 0; i < sums->optima.count; i += 2 * q + 1) {
        double allowed = 0;
        for (size_t k = 0; k < q; k++)
            allowed += fabs(sums->optima.at[i + k]) * resolutions[k];
        if (sums->optima.at[i + 2 * q] > allowed)
            return true;
    }
    return false;
}

void integer_sums_image(const struct integer_sums *sums, double *y, double *terms)
{
    const double *point = point_at(sums, sums->best);
    copy_vector(y, point, sums->q);
    for (size_t k = 0; k < sums->q; k++)
        terms[k] = larger(terms[k], point[sums->q + k]);
}

void integer_sums_preimage(const struct integer_sums *sums, double *x)
{
    copy_vector(x, point_at(sums, sums->best) + 2 * sums->q,
                hw_program_column_count(sums->program));
}
