/* The outer loop of the re-optimiser, and the reduced costs that drive it.
 *
 * It pivots until no updated reduced cost has the wrong sign. Then it computes the reduced costs
 * afresh from the matrix, and accepts the optimum only if they confirm it. */
#include "solver/lp/reoptimizer.h"

#include "lib/base/dense.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"

enum {
    PIVOTS_PER_VARIABLE = 4,
    LEAST_PIVOT_LIMIT = 2000,
    PIVOTS_BETWEEN_POLLS = 16,
    MOST_CHECKS = 12,
    /* Many solves take no more pivots than these, for which the steepest edge does not pay. */
    DEVEX_PIVOTS = 3

};

/* Turns two vectors of costs into reduced costs. Those of the basic variables show their error,
 * which one more solve takes out if it is above the tolerance. Returns that error. */
static pair reduce(struct reoptimizer *solver, double *first, double *second, pair tolerances)
{
    const struct equations *system = solver->system;
    pair errors = {INFINITY, INFINITY};
    for (int pass = 0; pass < 2 && !(errors[0] <= tolerances[0] && errors[1] <= tolerances[1]);
         pass++) {
        for (uint32_t p = 0; p < system->m; p++) {
            const pair costs = {first[solver->basic[p]], second[solver->basic[p]]};
            if (costs[0] != 0 || costs[1] != 0)
                factor_add_left(&solver->factor, p, -costs);
        }
        factor_solve_left(&solver->factor, &solver->duals);
        equations_multiply(system, &solver->duals, &solver->list, first, second);
        pair largest = {0}, sum = {0}; /* the sum keeps a NaN */
        for (size_t p = 0; p < system->m; p++) {
            const pair own = {first[solver->basic[p]], second[solver->basic[p]]};
            largest = (pair){larger(largest[0], fabs(own[0])), larger(largest[1], fabs(own[1]))};
            sum += own;
        }
        errors = largest + 0 * sum;
    }
    return errors;
}

static void price_objectives(struct reoptimizer *solver)
{
    const struct equations *system = solver->system;
    struct objective_prices *prices = &solver->prices;

    for (size_t k = 0; k < system->q; k++) {
        zero_vector(prices->reduced[k], system->padded);
        equations_add_objectives(system, k, 1, &(double){LP_COST_SIZE / system->sizes[k]},
                                 &solver->list, prices->reduced[k]);
    }
    for (size_t k = 0; k < system->q; k += 2) {
        const size_t other = k + 1 < system->q ? k + 1 : k;
        const pair errors = reduce(solver, prices->reduced[k],
                                   other > k ? prices->reduced[other] : solver->products,
                                   (pair){LP_OPTIMALITY / 4, LP_OPTIMALITY / 4});
        prices->errors[other] = errors[1];
        prices->errors[k] = errors[0];
    }
    prices->are_current = true;
}

/* Writes the reduced costs of a weighted sum, and returns a bound on their error. */
static double combine_prices(struct reoptimizer *solver, const double *weights, double *reduced)
{
    const struct equations *system = solver->system;
    double error = 0, shares[MOST_PRICED_OBJECTIVES];
    if (!solver->prices.are_current)
        price_objectives(solver);
    for (size_t k = 0; k < system->q; k++) {
        shares[k] = weights[k] * system->sizes[k] / LP_COST_SIZE;
        error += fabs(shares[k]) * solver->prices.errors[k];
    }
    system->kernels->combine((const double *const *)solver->prices.reduced, shares, system->q,
                             system->variables, reduced);
    return error;
}

void reoptimizer_costs(const struct reoptimizer *solver, double *costs)
{
    const struct equations *system = solver->system;
    if (!solver->weights) {
        memmove(costs, solver->costs, system->padded * sizeof *costs);
        return;
    }
    zero_vector(costs, system->padded);
    equations_add_objectives(system, 0, system->q, solver->weights, &solver->list, costs);
}

/* Computes the reduced costs from the matrix, and returns their error. Where those of the
 * objectives cancel, their combination may be too inexact. */
static double find_reduced_costs(struct reoptimizer *solver, bool likely_optimal)
{
    if (solver->weights && reoptimizer_prices_objectives(solver->system) &&
        (likely_optimal || solver->prices.are_current)) {
        const double error = combine_prices(solver, solver->weights, solver->reduced);
        if (error <= LP_OPTIMALITY)
            return error;
    }
    reoptimizer_costs(solver, solver->reduced);
    return reduce(solver, solver->reduced, solver->products, (pair){LP_OPTIMALITY / 4, 0})[0];
}

/* A free variable may move either way. */
static void orient_free_variables(struct reoptimizer *solver, const double *reduced)
{
    const struct indices *free = &solver->system->free;
    for (size_t i = 0; solver->loose_count && i < free->count; i++)
        if (solver->moves[free->at[i]] != 0)
            solver->moves[free->at[i]] = reduced[free->at[i]] > 0 ? -1 : 1;
}

static bool is_dual_feasible(struct reoptimizer *solver)
{
    orient_free_variables(solver, solver->reduced);
    return !solver->system->kernels->descends(solver->reduced, solver->moves, LP_OPTIMALITY,
                                              solver->system->variables);
}

static uint32_t choose_entering(struct reoptimizer *solver)
{
    orient_free_variables(solver, solver->reduced);
    return solver->system->kernels->steepest(solver->reduced, solver->moves, solver->edge_weights,
                                             LP_OPTIMALITY, solver->system->variables);
}

/* The reference space of the edge weights is that of the variables which are not basic now. */
static void begin_pivots(struct reoptimizer *solver, bool by_steepest_edge)
{
    const struct equations *system = solver->system;
    solver->by_steepest_edge = by_steepest_edge;
    system->kernels->fill(solver->edge_weights, 1, system->variables);
    if (!by_steepest_edge)
        return;
    system->kernels->fill(solver->reference, 1, system->variables);
    for (size_t p = 0; p < system->m; p++)
        solver->reference[solver->basic[p]] = 0;
}

static hw_status pivot_while_any_enters(struct reoptimizer *solver, size_t *pivots, bool *stale)
{
    const size_t limit = LEAST_PIVOT_LIMIT + PIVOTS_PER_VARIABLE * solver->system->variables;
    if (*pivots == 0) {
        begin_pivots(solver, false);
        zero_vector(solver->shifts, solver->system->m);
    }
    for (uint32_t entering; !*stale && !reoptimizer_gave_up(solver) &&
                            (entering = choose_entering(solver)) != NO_INDEX;) {
        if (++*pivots >= limit)
            return reoptimizer_give_up(solver);
        TRY(reoptimizer_pivot(solver, entering, stale));
        if (!solver->weights)
            reoptimizer_end_phase_one_if_feasible(solver);
        if (*pivots == DEVEX_PIVOTS)
            begin_pivots(solver, true);
        if (*pivots % PIVOTS_BETWEEN_POLLS == 0 && solver->poll)
            TRY(solver->poll(solver->context));
    }
    return HW_OK;
}

static hw_status pivot_to_optimum(struct reoptimizer *solver, size_t *pivots)
{
    bool stale = true;
    for (size_t checks = 0; !reoptimizer_gave_up(solver);) {
        const bool accurate = find_reduced_costs(solver, !stale) <= LP_DRIFT * LP_OPTIMALITY;
        stale = !accurate;
        if (checks == MOST_CHECKS || (!accurate && solver->factor.updates == 0))
            return reoptimizer_give_up(solver);
        if (accurate && is_dual_feasible(solver))
            break;
        TRY(pivot_while_any_enters(solver, pivots, &stale));
        checks += !stale;
        if (!reoptimizer_gave_up(solver) && (stale || checks > 2))
            TRY(reoptimizer_refresh(solver));
    }
    return HW_OK;
}

/* A run that is cut short may leave factors that must not be updated again. */
hw_status reoptimizer_run(struct reoptimizer *solver, const double *weights)
{
    size_t pivots = 0;
    solver->weights = weights;
    const hw_status status = pivot_to_optimum(solver, &pivots);
    statistics_count(COUNT_PIVOTS, pivots);
    if (status != HW_OK)
        reoptimizer_give_up(solver);
    return status;
}

static double dual_value(const struct reoptimizer *solver)
{
    const struct indices *offset = &solver->system->offset;
    double value = 0;
    for (size_t i = 0; i < offset->count; i++)
        value += solver->reduced[offset->at[i]] * solver->resting[offset->at[i]];
    return value;
}

hw_status reoptimizer_minimize(struct reoptimizer *solver, const double *weights, double *value)
{
    TRY(reoptimizer_run(solver, weights));
    *value = dual_value(solver);
    return HW_OK;
}

/* The variables that the last costs keep at their bounds are held there. */
hw_status reoptimizer_break_tie(struct reoptimizer *solver, const double *weights)
{
    const size_t variables = solver->system->variables;
    double *moves = solver->moves;
    solver->system->kernels->hold(solver->reduced, LP_TIE, variables, moves, solver->held);
    const hw_status status = reoptimizer_run(solver, weights);
    solver->system->kernels->add_rows(&(const double *){solver->held}, &(double){1}, 1, variables,
                                      moves);
    return status;
}

bool reoptimizer_is_optimal(struct reoptimizer *solver, const double *weights, double *value)
{
    if (reoptimizer_gave_up(solver) ||
        !(combine_prices(solver, weights, solver->reduced) <= LP_OPTIMALITY) ||
        !is_dual_feasible(solver))
        return false;
    *value = dual_value(solver);
    return true;
}

double reoptimizer_breakpoint(struct reoptimizer *solver, const double *weights,
                              const double *direction)
{
    double *slopes = solver->costs;
    combine_prices(solver, weights, solver->reduced);
    combine_prices(solver, direction, slopes);
    orient_free_variables(solver, slopes);
    return solver->system->kernels->least_ratio(solver->reduced, slopes, solver->moves,
                                                LP_OPTIMALITY, solver->system->variables);
}
