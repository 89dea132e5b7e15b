/* The primal simplex method for bounded variables, in pairs of doubles.
 *
 * Nothing is updated. Each step factors its basis, and computes the values, the reduced costs and
 * the edge from the program's own numbers (precise_system.c). So a reduced cost counts however
 * small it is beside a penalty, and a value however small beside a huge one. While the basis is
 * infeasible, the objective is the sum of the violations.
 *
 * Only the weights are rounded. An edge is therefore judged by its image: it is level if its slope
 * is a tiny share of the weighted changes of the objectives. Degeneracy is met as in pivot.c. */
#include "solver/lp/precise_simplex.h"

#include "lib/base/dense.h"
#include "lib/base/random.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

enum { STEPS_PER_VARIABLE = 10, LEAST_STEP_LIMIT = 2000 };

/* The share of the tolerance that one step of Harris's ratio test may use up. */
static const double STEP_SHARE = 1.0 / 16;

hw_status precise_simplex_create(const hw_program *program, const double *units,
                                 const double *sizes, double least_bound,
                                 struct precise_simplex **solver)
{
    struct precise_simplex *made = *solver = allocate(1, sizeof *made);
    if (!made)
        return HW_ERROR_MEMORY;
    made->sizes = sizes;
    made->tolerance = LP_FEASIBILITY * smaller(1, least_bound);
    TRY(precise_system_create(program, units, &made->system));
    const size_t variables = made->system.variables;
    ARENA_NEW(&made->arena, made->basis, basis_bytes(variables));
    ARENA_NEW(&made->arena, made->x, variables);
    ARENA_NEW(&made->arena, made->edge, variables);
    ARENA_NEW(&made->arena, made->duals, made->system.m);
    ARENA_NEW(&made->arena, made->costs, variables);
    ARENA_NEW(&made->arena, made->reduced, variables);
    ARENA_NEW(&made->arena, made->shifts, variables);
    ARENA_NEW(&made->arena, made->bars, variables);
    return made->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

void precise_simplex_free(struct precise_simplex *solver)
{
    if (!solver)
        return;
    precise_system_free(&solver->system);
    arena_free(&solver->arena);
    free(solver);
}

static bool is_basic(const struct precise_simplex *solver, size_t variable)
{
    return basis_status(solver->basis, variable) == BASIC;
}

/* How far a variable is inside its upper bound, or its lower one. */
static double room(const struct precise_simplex *solver, size_t variable, bool upper)
{
    const double_double bound = (upper ? solver->system.upper : solver->system.lower)[variable];
    if (isinf(bound.high))
        return INFINITY;
    return dd_subtract(bound, solver->x[variable]).high * (upper ? 1 : -1);
}

/* 1 above the upper bound, -1 below the lower one, and else 0. */
static int violation(const struct precise_simplex *solver, size_t variable)
{
    const double margin = solver->tolerance + solver->noise;
    return (room(solver, variable, true) < -margin) - (room(solver, variable, false) < -margin);
}

/* A variable that lacks the bound it is said to be at rests on its other one, or on zero. */
static hw_status find_point(struct precise_simplex *solver)
{
    struct precise_system *system = &solver->system;
    size_t count = 0;
    for (uint32_t v = 0; v < system->variables; v++) {
        const bool upper =
            isfinite(system->upper[v].high) &&
            (basis_status(solver->basis, v) == AT_UPPER || isinf(system->lower[v].high));
        const double_double bound = upper ? system->upper[v] : system->lower[v];
        solver->x[v] = isinf(bound.high) ? dd_of(0) : bound;
        if (is_basic(solver, v) && count++ < system->m)
            system->basic[count - 1] = v;
    }
    solver->failed = count != system->m;
    if (!solver->failed)
        TRY(precise_system_factor(system, &solver->failed));
    if (!solver->failed)
        solver->failed = isinf(solver->noise = precise_system_complete(system, solver->x));
    return HW_OK;
}

/* Returns whether the point is feasible, so that the costs are those of the weighted sum. */
static bool set_costs(const struct precise_simplex *solver)
{
    const struct precise_system *system = &solver->system;
    const struct lists *pattern = &system->program->objectives.pattern;
    bool feasible = true;
    for (size_t v = 0; v < system->variables; v++) {
        solver->costs[v] = dd_of(is_basic(solver, v) ? violation(solver, v) : 0);
        feasible &= solver->costs[v].high == 0;
    }
    for (size_t k = 0; feasible && k < pattern->count; k++)
        for (size_t e = pattern->start[k]; e < pattern->start[k + 1]; e++) {
            double_double *cost = &solver->costs[system->m + pattern->items.at[e]];
            *cost = dd_add(*cost, dd_scale(system->objectives[e], solver->weights[k]));
        }
    return feasible;
}

/* The sum of the absolute terms of y.a, for the column a of a variable. */
static double dual_terms(const struct precise_simplex *solver, size_t variable)
{
    const struct precise_system *system = &solver->system;
    double terms = 0;
    for (uint32_t e = system->columns[variable].first; e < system->columns[variable].end; e++)
        terms += fabs(system->entries.value[e] * solver->duals[system->entries.index[e]].high);
    return terms;
}

/* No violation is chased along an edge that only the rounding of the data has tilted. */
static void find_reduced_costs(struct precise_simplex *solver, bool feasible)
{
    const struct precise_system *system = &solver->system;
    const double error = precise_system_duals(system, solver->costs, solver->duals);
    solver->failed = isinf(error);
    for (size_t v = 0; v < system->variables && !solver->failed; v++) {
        const double reduced =
                         is_basic(solver, v)
                             ? 0
                             : precise_system_reduce(system, v, solver->costs[v], solver->duals),
                     noise = error * system->column_sizes[v] +
                             (feasible ? 0 : POINT_NOISE * dual_terms(solver, v));
        solver->reduced[v] = fabs(reduced) > noise ? reduced : 0;
        solver->bars[v] = solver->bars[v] == OFF_OPTIMAL_FACE ? OFF_OPTIMAL_FACE : NOT_BARRED;
    }
}

/* Dantzig's rule, among the variables with this bar. Returns NO_INDEX if none can enter. */
static uint32_t choose_entering(const struct precise_simplex *solver, enum entry_bar bar)
{
    uint32_t best = NO_INDEX;
    double steepest = 0;
    for (uint32_t v = 0; v < solver->system.variables; v++) {
        const double slope = fabs(solver->reduced[v]) / (1 + solver->system.column_sizes[v]);
        if (slope > steepest && solver->bars[v] == bar &&
            room(solver, v, solver->reduced[v] < 0) > 0) {
            steepest = slope;
            best = v;
        }
    }
    return best;
}

struct step {
    uint32_t entering, leaving; /* the same if it meets its own bound; NO_INDEX if none blocks */
    bool to_upper;              /* of the one that leaves */
    double length, shift;       /* the second is the length in the perturbed problem */
};

/* How far a variable is from the bound that stops it. One that is infeasible is stopped by the
 * bound that it returns to. */
static double distance_to_block(const struct precise_simplex *solver, size_t variable, bool *upper)
{
    const int way = solver->edge[variable].high > 0 ? 1 : -1, side = violation(solver, variable);
    *upper = side ? side > 0 : way > 0;
    return side == way ? INFINITY : (side ? -1 : 1) * room(solver, variable, *upper);
}

/* Among the variables that block at once, the perturbation decides. A fixed one leaves first. */
static void break_degeneracy(struct precise_simplex *solver, struct step *step)
{
    const double least_rate = LP_TIED_PIVOT * fabs(solver->edge[step->leaving].high);
    step->shift = INFINITY;
    for (uint32_t v = 0; v < solver->system.variables; v++) {
        const double rate = solver->edge[v].high;
        bool upper;
        if (fabs(rate) < least_rate || distance_to_block(solver, v, &upper) > solver->noise)
            continue;
        if (solver->shifts[v] * rate >= 0)
            solver->shifts[v] = copysign(1 + random_unit(&solver->random), -rate);
        const bool fixed = solver->system.lower[v].high == solver->system.upper[v].high;
        const double ratio = fixed ? -fabs(rate) : -solver->shifts[v] / rate;
        if (ratio < step->shift)
            *step = (struct step){step->entering, v, upper, 0, ratio};
    }
    step->shift = larger(step->shift, 0);
}

/* The ratio test of Harris. */
static struct step find_step(struct precise_simplex *solver, uint32_t entering)
{
    const size_t variables = solver->system.variables;
    struct step step = {entering, NO_INDEX, false, INFINITY, 0};
    double reach = INFINITY, fastest = 0;
    bool upper;
    memset(solver->edge, 0, variables * sizeof *solver->edge);
    solver->edge[entering] = dd_of(solver->reduced[entering] < 0 ? 1 : -1);
    solver->failed = isinf(precise_system_complete(&solver->system, solver->edge));
    for (size_t v = 0; v < variables; v++)
        if (solver->edge[v].high != 0)
            reach = smaller(reach, (larger(distance_to_block(solver, v, &upper), 0) +
                                    STEP_SHARE * solver->tolerance) /
                                       fabs(solver->edge[v].high));
    for (uint32_t v = 0; v < variables && isfinite(reach); v++) {
        const double rate = fabs(solver->edge[v].high),
                     gap = rate > fastest ? distance_to_block(solver, v, &upper) : INFINITY;
        if (rate > fastest && gap / rate <= reach) {
            step = (struct step){entering, v, upper, gap > solver->noise ? gap / rate : 0, 0};
            fastest = rate;
        }
    }
    if (step.length == 0 && !solver->failed)
        break_degeneracy(solver, &step);
    return step;
}

/* The change of an objective along the edge, or 0 if the rounding of the data explains it. */
static double objective_rate(const struct precise_simplex *solver, size_t k)
{
    const struct precise_system *system = &solver->system;
    const struct lists *pattern = &system->program->objectives.pattern;
    double_double rate = dd_of(0);
    double terms = 0;
    for (size_t e = pattern->start[k]; e < pattern->start[k + 1]; e++) {
        const double_double term =
            dd_multiply(system->objectives[e], solver->edge[system->m + pattern->items.at[e]]);
        rate = dd_add(rate, term);
        terms += fabs(term.high);
    }
    return fabs(rate.high) <= DBL_EPSILON * terms ? 0 : rate.high;
}

/* A ray must fall fast enough for the recession cone to tell it from the rays that are level. One
 * that does not is missed, unless only the round-off of the weights tilts it. */
static enum entry_bar judge_slope(const struct precise_simplex *solver, struct step step)
{
    const size_t q = sparse_rows(&solver->system.program->objectives);
    double heaviest = 0, longest = 0, slope = 0, terms = 0, meant = 0;
    for (size_t k = 0; k < q; k++)
        heaviest = larger(heaviest, fabs(solver->weights[k]) * solver->sizes[k]);
    for (size_t k = 0; k < q; k++) {
        const double rate = objective_rate(solver, k), term = solver->weights[k] * rate;
        longest = larger(longest, fabs(rate) / solver->sizes[k]);
        slope += term;
        terms += fabs(term);
        meant += fabs(solver->weights[k]) * solver->sizes[k] > LP_RAY_NOISE * heaviest ? term : 0;
    }
    if (isfinite(step.length))
        return fabs(solver->reduced[step.entering]) <= LEVEL_EDGE * terms ? LEVEL : NOT_BARRED;
    if (-slope > LP_RAY_NOISE * heaviest * longest)
        return NOT_BARRED;
    return -meant > sqrt(LP_RAY_NOISE) * terms ? LEVEL_BY_UNITS : LEVEL;
}

static bool has_small_pivot(const struct precise_simplex *solver, struct step step)
{
    double largest = 0;
    for (size_t v = 0; v < solver->system.variables; v++)
        largest = larger(largest, fabs(solver->edge[v].high));
    return step.leaving != NO_INDEX && step.leaving != step.entering &&
           fabs(solver->edge[step.leaving].high) < LP_DOUBTFUL_PIVOT * largest;
}

/* At an optimum, no variable enters. A step of length zero is never level, since it may open an
 * edge that is not. */
static struct step choose_step(struct precise_simplex *solver, bool feasible)
{
    while (!solver->failed) {
        uint32_t entering = choose_entering(solver, NOT_BARRED);
        const bool last_resort = entering == NO_INDEX;
        if (last_resort && (entering = choose_entering(solver, SMALL_PIVOT)) == NO_INDEX)
            break;
        const struct step step = find_step(solver, entering);
        enum entry_bar bar = feasible && step.length > 0 ? judge_slope(solver, step) : NOT_BARRED;
        if (bar == NOT_BARRED && !last_resort && has_small_pivot(solver, step))
            bar = SMALL_PIVOT;
        if (bar == NOT_BARRED)
            return step;
        solver->bars[entering] = (uint8_t)bar;
    }
    return (struct step){.entering = NO_INDEX};
}

static void take_step(struct precise_simplex *solver, struct step step)
{
    solver->shifts[step.entering] = 0;
    for (size_t v = 0; v < solver->system.variables; v++)
        solver->shifts[v] =
            step.length > 0 ? 0 : solver->shifts[v] + step.shift * solver->edge[v].high;
    basis_set_status(solver->basis, step.entering, BASIC);
    basis_set_status(solver->basis, step.leaving, step.to_upper ? AT_UPPER : AT_LOWER);
    statistics_count(COUNT_PIVOTS, 1);
}

/* The least sum of the violations is a proof of infeasibility, unless it is the round-off of its
 * terms. In that case the tolerance is widened to let the point pass. */
static bool tolerate_violations(struct precise_simplex *solver)
{
    double sum = 0, terms = 0;
    for (size_t v = 0; v < solver->system.variables; v++) {
        if (solver->costs[v].high != 0)
            sum -= room(solver, v, solver->costs[v].high > 0);
        terms += dual_terms(solver, v) * fabs(solver->x[v].high);
    }
    if (sum > TERM_ROUND_OFF * terms)
        return false;
    solver->tolerance = 2 * sum;
    return true;
}

static void end_at_optimum(struct precise_simplex *solver)
{
    double_double value = dd_of(0);
    for (size_t v = 0; v < solver->system.variables; v++) {
        value = dd_add(value, dd_multiply(solver->costs[v], solver->x[v]));
        solver->missed_ray |= solver->bars[v] == LEVEL_BY_UNITS;
    }
    solver->value = value.high;
    solver->outcome = LP_OPTIMAL;
}

static hw_status run(struct precise_simplex *solver, const double *weights, struct monitor *monitor)
{
    const size_t limit = LEAST_STEP_LIMIT + STEPS_PER_VARIABLE * solver->system.variables;
    solver->weights = weights;
    solver->outcome = LP_INFEASIBLE;
    solver->random = 0;
    zero_vector(solver->shifts, solver->system.variables);
    for (size_t steps = 0; steps < limit && !solver->failed; steps++) {
        TRY(monitor_poll(monitor));
        const bool feasible = set_costs(solver);
        find_reduced_costs(solver, feasible);
        const struct step step = choose_step(solver, feasible);
        if (solver->failed)
            break;
        if (step.entering == NO_INDEX && feasible) {
            end_at_optimum(solver);
            return HW_OK;
        }
        if (step.entering == NO_INDEX) {
            if (!tolerate_violations(solver))
                return HW_OK;
        } else if (step.leaving == NO_INDEX) {
            solver->outcome = LP_UNBOUNDED;
            solver->failed = !feasible;
            return HW_OK;
        } else {
            take_step(solver, step);
            TRY(find_point(solver));
        }
    }
    solver->failed = true;
    return HW_OK;
}

hw_status precise_simplex_minimize(struct precise_simplex *solver, const uint8_t *basis,
                                   const double *weights, struct monitor *monitor)
{
    memcpy(solver->basis, basis, basis_bytes(solver->system.variables));
    memset(solver->bars, NOT_BARRED, solver->system.variables);
    TRY(find_point(solver));
    return run(solver, weights, monitor);
}

hw_status precise_simplex_break_tie(struct precise_simplex *solver, const double *weights,
                                    struct monitor *monitor)
{
    for (size_t v = 0; v < solver->system.variables; v++)
        if (solver->reduced[v] != 0 && solver->bars[v] == NOT_BARRED)
            solver->bars[v] = OFF_OPTIMAL_FACE;
    return run(solver, weights, monitor);
}
