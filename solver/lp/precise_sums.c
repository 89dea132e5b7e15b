/* Lets the simplex method in doubles do what it can, and the one in pairs of doubles finish. The
 * first only suggests a basis, so none of its tolerances reaches the result. */
#include "solver/lp/precise_sums.h"

#include "lib/base/dense.h"
#include "solver/lp/feasibility.h"

hw_status precise_sums_create(const struct scalar *scalar, struct precise_simplex **solver)
{
    return precise_simplex_create(scalar->program, scalar->units, scalar->sizes,
                                  least_scaled_bound(scalar), solver);
}

hw_status precise_sums_solve(const struct scalar *scalar, struct precise_simplex *solver,
                             struct reoptimizer *guide, const uint8_t *basis, const double *weights,
                             double *scaled)
{
    double value;
    TRY(reoptimizer_load(guide, basis));
    TRY(scalar_reoptimize(scalar, guide, weights, scaled, &value));
    if (guide->state != REOPTIMIZER_UNRELIABLE) {
        TRY(precise_simplex_minimize(solver, guide->basis, weights, scalar->monitor));
        if (!solver->failed && solver->outcome != LP_INFEASIBLE)
            return HW_OK;
    }
    return precise_simplex_minimize(solver, basis, weights, scalar->monitor);
}

/* An objective is measured midway between its least and its largest entry, on a logarithmic scale.
 * So a penalty hides neither the rays that pay it, nor those that do not. */
static void measure_objectives(const struct scalar *scalar)
{
    const struct lists *pattern = &scalar->program->objectives.pattern;
    for (size_t k = 0; k < scalar->objectives; k++) {
        double least = scalar->sizes[k];
        for (size_t e = pattern->start[k]; e < pattern->start[k + 1]; e++) {
            const double entry = fabs(scalar->precise->system.objectives[e].high);
            least = entry > 0 ? smaller(least, entry) : least;
        }
        scalar->sizes[k] = sqrt(least) * sqrt(scalar->sizes[k]);
    }
}

/* GLPK's first basis is a start whatever it makes of the program. */
hw_status precise_sums_attach(struct scalar *scalar)
{
    enum lp_outcome outcome;
    const hw_status status =
        scalar->crossed ? HW_OK : simplex_solve(scalar->simplex, false, &outcome);
    TRY(status == HW_ERROR_NUMERICAL && simplex_is_usable(scalar->simplex) ? HW_OK : status);
    simplex_save_basis(scalar->simplex, scalar->basis);
    TRY(precise_sums_create(scalar, &scalar->precise));
    measure_objectives(scalar);
    return HW_OK;
}

hw_status precise_sums_minimize(struct scalar *scalar, const double *weights,
                                enum lp_outcome *outcome, double *value)
{
    struct precise_simplex *solver = scalar->precise;
    copy_vector(scalar->last_weights, weights, scalar->objectives);
    TRY(precise_sums_solve(scalar, solver, &scalar->own, scalar->basis, scalar->last_weights,
                           scalar->scaled));
    if (solver->failed)
        return scalar_failure(scalar, "the simplex method failed even in pairs of doubles");
    memcpy(scalar->basis, solver->basis, scalar->basis_bytes);
    *outcome = solver->outcome;
    if (value)
        *value = solver->value + dot(weights, scalar->constant_parts, scalar->objectives);
    return HW_OK;
}

/* Any optimal point will do where the tie cannot be broken. */
hw_status precise_sums_break_tie(struct scalar *scalar, const double *weights)
{
    struct precise_simplex *solver = scalar->precise;
    TRY(precise_simplex_break_tie(solver, weights, scalar->monitor));
    if (solver->failed || solver->outcome == LP_INFEASIBLE)
        return precise_simplex_minimize(solver, scalar->basis, scalar->last_weights,
                                        scalar->monitor);
    memcpy(scalar->basis, solver->basis, scalar->basis_bytes);
    return HW_OK;
}
