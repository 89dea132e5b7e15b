/* One step of the primal simplex method.
 *
 * Ties in the ratio test are broken as if the basic variables that are on a bound had been moved
 * off it by random and infinitely small amounts. That keeps the method from stalling, and needs no
 * undoing.
 *
 * The weights are those of the projected steepest edge, by Forrest and Goldfarb: the squared
 * lengths of the edges in a reference space. Harris's Devex estimates them without a second solve.
 */
#include "solver/lp/reoptimizer.h"

#include "lib/base/dense.h"
#include "lib/base/random.h"
#include "lib/base/tolerance.h"

/* A variable whose pivot may be round-off gets this many times its weight, and so waits until no
 * other can enter. */
static const double DEFERRED = 1e12;

/* The basic variables change as x_B - length * column. */
struct step {
    uint32_t leaving; /* an entry of the column, or NO_INDEX if none blocks within the length */
    double length;
    double shift;   /* the length, in the infinitely small perturbation */
    double largest; /* of the rates */
};

/* Chooses the leaving variable among those that block a step of length zero, by the ratio test on
 * their perturbations. A fixed variable leaves first. */
static void choose_among_blocking(struct reoptimizer *solver, size_t count, double least,
                                  struct step *step)
{
    double shift = INFINITY;
    for (const uint32_t *e = solver->tied; e < solver->tied + count; e++) {
        const uint32_t p = solver->column.index[*e];
        const double rate = solver->column.value[*e];
        if (fabs(rate) < least)
            continue;
        double ratio =
            solver->lower[p] == solver->upper[p] ? -fabs(rate) : solver->shifts[p] / rate;
        if (ratio <= 0 && solver->lower[p] < solver->upper[p])
            ratio = (solver->shifts[p] = copysign(1 + random_unit(&solver->random), rate)) / rate;
        step->leaving = ratio < shift ? *e : step->leaving;
        shift = smaller(ratio, shift);
    }
    step->shift = larger(shift, 0);
    step->length = 0;
}

/* The ratio test of Harris. Its first pass finds the inverse of the least step that takes a
 * variable beyond its bound by the tolerance. The second takes the largest rate among those that
 * reach their bound within that step. */
static struct step choose_leaving(struct reoptimizer *solver, double range)
{
    const uint32_t *positions = solver->column.index;
    const double *rates = solver->column.value;
    const size_t count = solver->column.count;
    struct step step = {NO_INDEX, range, 0, larger(1, norm_max(rates, count))};
    const double negligible = LP_PIVOT * step.largest;
    double nearness = 0, blocking = 0, *rooms = solver->rooms;
    size_t tied = 0;
    for (uint32_t e = 0; e < count; e++) {
        const uint32_t p = positions[e];
        const double *bounds = rates[e] > 0 ? solver->lower : solver->upper;
        const double size = fabs(rates[e]) > negligible ? fabs(rates[e]) : 0;
        rooms[e] = fabs(solver->x[p] - bounds[p]);
        if (size > nearness * (rooms[e] + LP_FEASIBILITY))
            nearness = size / (rooms[e] + LP_FEASIBILITY);
        solver->tied[tied] = e;
        tied += (rooms[e] == 0) & (size > 0);
    }
    for (size_t i = 0; i < tied; i++)
        blocking = larger(blocking, fabs(rates[solver->tied[i]]));
    if (tied) {
        choose_among_blocking(solver, tied, LP_TIED_PIVOT * blocking, &step);
        return step;
    }
    const double reach = (1 + 4 * DBL_EPSILON) / nearness;
    double largest = negligible;
    for (uint32_t e = 0; reach < range && e < count; e++)
        if ((fabs(rates[e]) > largest) & (rooms[e] <= reach * fabs(rates[e]))) {
            largest = fabs(rates[e]);
            step.leaving = e;
            step.length = rooms[e] / largest;
        }
    return step;
}

static void move(struct reoptimizer *solver, struct step step)
{
    const struct packed *column = &solver->column;
    for (size_t e = 0; step.length == 0 && e < column->count; e++)
        solver->shifts[column->index[e]] -= step.shift * column->value[e];
    for (size_t e = 0; step.length > 0 && e < column->count; e++) {
        const uint32_t p = column->index[e];
        solver->x[p] = settled(solver->x[p] - step.length * column->value[e], solver->lower[p],
                               solver->upper[p]);
        solver->shifts[p] = 0;
    }
    solver->long_steps += step.length > 0;
}

/* Updates the reduced costs and the edge weights. `way` is 1 or -1 as the entering variable rises
 * or falls, and the column has already been multiplied by it. */
static void update_prices(struct reoptimizer *solver, uint32_t entering, uint32_t p, double pivot,
                          double way)
{
    const struct equations *system = solver->system;
    const struct packed *column = &solver->column;
    const uint32_t leaving = solver->basic[p];
    const bool steepest = solver->by_steepest_edge;
    double weight = steepest ? solver->reference[entering] : solver->edge_weights[entering];
    for (size_t e = 0; steepest && e < column->count; e++) {
        const double rate = solver->reference[solver->basic[column->index[e]]] * column->value[e];
        factor_add_left(&solver->factor, column->index[e], (pair){0, way * rate});
        weight += rate * rate;
    }
    factor_add_left(&solver->factor, p, (pair){1, 0});
    factor_solve_left(&solver->factor, &solver->duals);
    equations_multiply(system, &solver->duals, &solver->list, solver->pivot_row, solver->products);
    const struct price_change change = {1 / pivot, solver->reduced[entering], weight,
                                        solver->reference[entering]};
    solver->reduced[leaving] = 0;
    system->kernels->reprice(&change, solver->pivot_row, steepest ? solver->products : NULL,
                             solver->reference, solver->reduced, solver->edge_weights,
                             system->variables);
    solver->edge_weights[leaving] =
        larger(weight / (pivot * pivot), steepest ? LEAST_EDGE_WEIGHT : 1);
}

/* Whether the cost stays the same along the edge but for round-off, which the updates have
 * gathered. */
static bool is_level(struct reoptimizer *solver, uint32_t entering, double way)
{
    reoptimizer_costs(solver, solver->costs);
    double slope = way * solver->costs[entering];
    for (size_t e = 0; e < solver->column.count; e++)
        slope -= solver->costs[solver->basic[solver->column.index[e]]] * solver->column.value[e];
    return slope >= -LP_OPTIMALITY;
}

/* In phase one, a variable with a cost comes to its bound from outside, and loses that cost. */
static void leave_basis(struct reoptimizer *solver, uint32_t variable, bool falls)
{
    const double penalty = solver->weights ? 0 : solver->costs[variable];
    reoptimizer_place(solver, variable, falls == (penalty == 0) ? AT_LOWER : AT_UPPER);
    solver->reduced[variable] -= penalty;
    solver->costs[variable] -= penalty;
}

hw_status reoptimizer_pivot(struct reoptimizer *solver, uint32_t entering, bool *stale)
{
    const struct equations *system = solver->system;
    const double way = solver->moves[entering];
    reoptimizer_find_column(solver, entering);
    if (way < 0)
        scale_vector(solver->column.value, -1, solver->column.count);
    const struct step step =
        choose_leaving(solver, system->upper[entering] - system->lower[entering]);
    if (isinf(step.length) && is_level(solver, entering, way)) {
        solver->reduced[entering] = 0;
        return HW_OK;
    }
    if (!isfinite(step.length) || (step.leaving == NO_INDEX && step.length == 0)) {
        solver->state = isinf(step.length) ? REOPTIMIZER_UNBOUNDED : REOPTIMIZER_UNRELIABLE;
        return HW_OK;
    }
    if (step.leaving == NO_INDEX) {
        move(solver, step);
        reoptimizer_place(solver, entering, way > 0 ? AT_UPPER : AT_LOWER);
        return HW_OK;
    }
    const uint32_t p = solver->column.index[step.leaving];
    const double rate = solver->column.value[step.leaving];
    if (fabs(rate) < LP_DOUBTFUL_PIVOT * step.largest &&
        solver->edge_weights[entering] < DEFERRED) {
        solver->edge_weights[entering] = larger(1, solver->edge_weights[entering]) * DEFERRED;
        return HW_OK;
    }
    move(solver, step);
    update_prices(solver, entering, p, way * rate, way);
    leave_basis(solver, solver->basic[p], rate > 0);
    solver->x[p] = settled(solver->resting[entering] + way * step.length, system->lower[entering],
                           system->upper[entering]);
    solver->shifts[p] = way * step.shift;
    reoptimizer_place(solver, entering, BASIC);
    return reoptimizer_exchange(solver, entering, p, way * rate, stale);
}
