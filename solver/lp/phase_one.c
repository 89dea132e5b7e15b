/* Phase one of the re-optimiser: it minimises the sum of the violations.
 *
 * A basic variable that is beyond a bound gets a cost which draws it towards that bound, and for
 * the time being has the other side of it as its range. So the basis is feasible, and the ordinary
 * loop can run. When such a variable leaves the basis, pivot.c gives it back its own bounds. */
#include "solver/lp/reoptimizer.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

/* A variable may come to its bound and stay basic, and round-off may take another beyond one. So
 * each round finds the values and the violations afresh. */
enum { MOST_ROUNDS = 8 };

/* Returns the number of violations. */
static size_t penalize_violations(struct reoptimizer *solver)
{
    const struct equations *system = solver->system;
    const double margin = LP_FEASIBILITY * larger(1, norm_max(solver->x, system->m));
    size_t count = 0;
    zero_vector(solver->costs, system->padded);
    for (size_t p = 0; p < system->m; p++) {
        const uint32_t v = solver->basic[p];
        const double x = solver->x[p], lower = system->lower[v], upper = system->upper[v];
        const bool below = x < lower - margin;
        const bool above = x > upper + margin;
        solver->costs[v] = above - below;
        solver->lower[p] = below ? -INFINITY : above ? upper : lower;
        solver->upper[p] = above ? INFINITY : below ? lower : upper;
        solver->x[p] = settled(x, solver->lower[p], solver->upper[p]);
        count += below || above;
    }
    return count;
}

/* The pivots that would prove the sum minimal are all degenerate, and may be tiny. */
void reoptimizer_end_phase_one_if_feasible(struct reoptimizer *solver)
{
    for (size_t p = 0; p < solver->system->m; p++)
        if (solver->costs[solver->basic[p]] != 0 && solver->x[p] != solver->lower[p] &&
            solver->x[p] != solver->upper[p])
            return;
    zero_vector(solver->costs, solver->system->padded);
    zero_vector(solver->reduced, solver->system->padded);
}

hw_status reoptimizer_find_feasible(struct reoptimizer *solver, const uint8_t *basis)
{
    size_t before = SIZE_MAX;
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        TRY(reoptimizer_factor(solver, round ? solver->basis : basis));
        if (reoptimizer_gave_up(solver))
            break;
        const size_t count = penalize_violations(solver);
        if (count == 0)
            return HW_OK;
        if (count == before)
            break;
        before = count;
        TRY(reoptimizer_run(solver, NULL));
    }
    return reoptimizer_give_up(solver);
}
