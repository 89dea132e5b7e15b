/* One step of the primal simplex method.
 *
 * Ties in the ratio test are broken as if the basic variables that are on a bound had been moved
 * off it by random and infinitely small amounts. That keeps the method from stalling, and needs no
 * undoing.
 *
 * The weights are those of the projected steepest edge, by Forrest and Goldfarb: the squared
 * lengths of the edges in the variables that were not basic at the start. */
#include "solver/lp/reoptimizer.h"

#include "lib/base/dense.h"
#include "lib/base/random.h"
#include "lib/base/tolerance.h"

/* With x_B = x_B - step * rate: how far the basic variable is from the bound that it moves to. */
static inline double room_of(const struct reoptimizer *solver, size_t p, double rate)
{
    return rate > 0 ? solver->x[p] - solver->lower[p] : solver->upper[p] - solver->x[p];
}

/* Among the variables that block at once. One that is fixed leaves first. */
static uint32_t choose_among_blocking(struct reoptimizer *solver, double least, double *shift)
{
    uint32_t best = NO_INDEX;
    *shift = INFINITY;
    for (uint32_t p = 0; p < solver->system->m; p++) {
        const double rate = solver->column[p];
        if (fabs(rate) < least || room_of(solver, p, rate) > 0)
            continue;
        if (solver->lower[p] == solver->upper[p])
            solver->shifts[p] = 0;
        else if (solver->shifts[p] * rate <= 0)
            solver->shifts[p] = copysign(1 + random_unit(&solver->random), rate);
        const double ratio = solver->shifts[p] / rate;
        if (ratio < *shift ||
            (ratio == *shift && best != NO_INDEX && fabs(rate) > fabs(solver->column[best]))) {
            *shift = ratio;
            best = p;
        }
    }
    return best;
}

/* The ratio test of Harris. Returns the position that leaves, or NO_INDEX if none blocks within
 * `step`.
 */
static uint32_t choose_leaving(struct reoptimizer *solver, double *step, double *shift)
{
    const size_t m = solver->system->m;
    const double *column = solver->column, negligible = LP_PIVOT * larger(1, norm_max(column, m));
    double reach = *step, blocking = 0, largest = 0;
    uint32_t best = NO_INDEX;
    for (size_t p = 0; p < m; p++) {
        const double size = fabs(column[p]), room = room_of(solver, p, column[p]);
        if (size > negligible && room + LP_FEASIBILITY < reach * size)
            reach = (room + LP_FEASIBILITY) / size;
        blocking = larger(blocking, room > 0 ? 0 : size);
    }
    if (blocking > negligible) {
        *step = 0;
        return choose_among_blocking(solver, larger(negligible, LP_TIED_PIVOT * blocking), shift);
    }
    for (uint32_t p = 0; reach < *step && p < m; p++)
        if (fabs(column[p]) > larger(largest, negligible) &&
            room_of(solver, p, column[p]) <= reach * fabs(column[p])) {
            largest = fabs(column[p]);
            best = p;
        }
    if (best != NO_INDEX)
        *step = room_of(solver, best, column[best]) / largest;
    return best;
}

static void move(struct reoptimizer *solver, double step, double shift)
{
    for (size_t p = 0; step == 0 && p < solver->system->m; p++)
        solver->shifts[p] -= shift * solver->column[p];
    for (size_t p = 0; step > 0 && p < solver->system->m; p++) {
        const double x = solver->x[p] - step * solver->column[p];
        solver->x[p] = x < solver->lower[p] + LP_FEASIBILITY   ? solver->lower[p]
                       : x > solver->upper[p] - LP_FEASIBILITY ? solver->upper[p]
                                                               : x;
        solver->shifts[p] = 0;
    }
}

/* The column and so the pivot have the sign of the way in which the entering variable moves. */
static void update_prices(struct reoptimizer *solver, uint32_t entering, uint32_t p, double way)
{
    const struct equations *system = solver->system;
    const uint32_t leaving = solver->basic[p];
    double weight = solver->reference[entering];
    for (size_t i = 0; i < system->m; i++) {
        solver->scratch[i] = solver->reference[solver->basic[i]] * way * solver->column[i];
        weight += solver->scratch[i] * solver->scratch[i];
    }
    factor_row(&solver->factor, p, solver->scratch, solver->left, solver->right);
    equations_add_rows(system, 0, system->m, solver->left, &solver->list, solver->pivot_row);
    equations_add_rows(system, 0, system->m, solver->right, &solver->list, solver->products);
    const double inverse = way / solver->column[p];
    const struct price_change change = {inverse, solver->reduced[entering], weight,
                                        solver->reference[entering]};
    solver->reduced[leaving] = 0;
    system->kernels->reprice(&change, solver->pivot_row, solver->products, solver->reference,
                             solver->reduced, solver->weights, system->variables);
    solver->weights[leaving] = larger(weight * inverse * inverse, LEAST_EDGE_WEIGHT);
}

hw_status reoptimizer_pivot(struct reoptimizer *solver, uint32_t entering, bool *stale)
{
    const struct equations *system = solver->system;
    const double way = solver->moves[entering];
    double step = system->upper[entering] - system->lower[entering], shift = 0;
    for (uint32_t e = system->columns[entering].first; e < system->columns[entering].end; e++)
        solver->factor.work[system->entries.index[e]] = system->entries.value[e];
    factor_solve(&solver->factor, solver->column);
    if (way < 0)
        scale_vector(solver->column, -1, system->m);
    const uint32_t p = choose_leaving(solver, &step, &shift);
    if (!isfinite(step) || (p == NO_INDEX && step == 0))
        return HW_ERROR_NUMERICAL;
    move(solver, step, shift);
    if (p == NO_INDEX) {
        reoptimizer_place(solver, entering, way > 0 ? AT_UPPER : AT_LOWER);
        return HW_OK;
    }
    update_prices(solver, entering, p, way);
    reoptimizer_place(solver, solver->basic[p], solver->column[p] > 0 ? AT_LOWER : AT_UPPER);
    solver->x[p] = reoptimizer_bound(solver, entering) + way * step;
    solver->shifts[p] = way * shift;
    solver->lower[p] = system->lower[entering];
    solver->upper[p] = system->upper[entering];
    solver->basic[p] = entering;
    reoptimizer_place(solver, entering, BASIC);
    return factor_replace(&solver->factor, p, way * solver->column[p], stale);
}
