/* Turns what branch and cut has found into a point of the user's program, to full accuracy.
 *
 * The terms of the integers go to the bounds of their rows, so that no tolerance applies to them
 * and no big-M coefficient is left. A row without continuous columns is then just checked. The
 * others make a linear program, which is scaled, solved and checked like any other. If its numbers
 * are far apart, or the check fails, it is solved in pairs of doubles. */
#include "solver/lp/fixed_integers.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"
#include "solver/lp/feasibility.h"
#include "solver/lp/precise_sums.h"

#include <stdlib.h>

struct remainder {
    struct fixed_integers *problem;
    hw_program program; /* borrows all but its rows and bounds */
    bool precise;       /* whether it is solved in pairs of doubles */
};

/* What is left of a bound after `sum`, which is nothing if it is within `noise`. */
static struct typed shift_bound(struct typed bound, struct compensated_sum sum, double noise)
{
    if (isinf(bound.value))
        return bound;
    compensated_add(&sum, -bound.value);
    const double rest = -compensated_value(sum);
    return typed_of(fabs(rest) <= noise ? 0 : rest);
}

static hw_status add_row(struct remainder *remainder, size_t row)
{
    struct fixed_integers *problem = remainder->problem;
    const struct sparse *from = &problem->program->rows;
    struct sparse *to = &remainder->program.rows;
    const size_t before = to->values.count;
    struct compensated_sum sum = {0};
    double rounded_terms = 0;
    for (size_t e = from->pattern.start[row]; e < from->pattern.start[row + 1]; e++) {
        const uint32_t j = from->pattern.items.at[e];
        const double entry = from->values.at[e];
        if (!program_fixes(&remainder->program, j)) {
            TRY(sparse_push(to, j, typed_of(entry)));
            continue;
        }
        const double x = remainder->program.column_bounds[j].lower.value;
        compensated_add_product(&sum, dd_of(x), entry);
        if (entry != round(entry) || x != round(x) || fabs(entry) > 1 / DBL_EPSILON)
            rounded_terms += fabs(entry * x);
    }
    const struct interval given = problem->program->row_bounds[row];
    const double noise = INTEGER_ROW_NOISE * rounded_terms;
    const struct interval bounds = {shift_bound(given.lower, sum, noise),
                                    shift_bound(given.upper, sum, noise)};
    if (to->values.count > before) {
        remainder->program.row_bounds[sparse_rows(to)] = bounds;
        return sparse_close_row(to);
    }
    if (bounds.lower.value > 0 || bounds.upper.value < 0)
        problem->violated = (uint32_t)row;
    return HW_OK;
}

static hw_status check_point(const hw_program *program, const struct scalar *scalar)
{
    const struct relaxation whole = {.given = program, .program = *program};
    struct indices overshot = {0};
    struct feasibility_check check;
    hw_status status = feasibility_check_create(&whole, scalar, &overshot, &check);
    if (status == HW_OK)
        status = check_solution(&check, false);
    feasibility_check_free(&check);
    return status == HW_OK && check.worst.excess > 0
               ? scalar_failure(scalar, "a point with its integers fixed violates a row")
               : status;
}

static hw_status minimize(const struct remainder *remainder, struct scalar *scalar)
{
    struct fixed_integers *problem = remainder->problem;
    enum lp_outcome outcome;
    TRY(scalar_minimize(scalar, problem->weights, &outcome, NULL));
    if (outcome == LP_INFEASIBLE)
        return HW_OK;
    if (outcome == LP_UNBOUNDED)
        return scalar_failure(scalar,
                              "a bounded weighted sum is unbounded with its integers fixed");
    if (problem->ties)
        TRY(scalar_break_tie(scalar, problem->ties));
    TRY(scalar_image(scalar, false, problem->y));
    scalar_preimage(scalar, false, problem->x);
    if (problem->program->has_unit)
        problem->x[problem->program->columns - 1] = 1;
    copy_vector(problem->terms, scalar->terms, scalar->objectives);
    TRY(check_point(&remainder->program, scalar));
    problem->feasible = true;
    return HW_OK;
}

static hw_status run_session(struct simplex *simplex, void *context)
{
    const struct remainder *remainder = context;
    struct scalar scalar;
    hw_status status = scalar_create(&remainder->program, remainder->precise, simplex,
                                     remainder->problem->monitor, &scalar);
    scalar.progress = NULL;
    if (status == HW_OK && (remainder->precise || spread_after_scaling(&scalar) >= SPREAD_NOTABLE))
        status = precise_sums_attach(&scalar);
    if (status == HW_OK)
        status = minimize(remainder, &scalar);
    scalar_free(&scalar);
    return status;
}

static hw_status solve_remainder(struct remainder *remainder)
{
    struct fixed_integers *problem = remainder->problem;
    const hw_program *program = problem->program;
    for (size_t j = 0; j < program->columns; j++)
        remainder->program.column_bounds[j] = hw_program_is_integer(program, j)
                                                  ? interval_of(problem->x[j], problem->x[j])
                                                  : program->column_bounds[j];
    for (size_t i = 0; i < sparse_rows(&program->rows) && problem->violated == NO_INDEX; i++)
        TRY(add_row(remainder, i));
    if (problem->violated != NO_INDEX)
        return HW_OK;
    const hw_status status = simplex_session(run_session, remainder, problem->error);
    remainder->precise = status == HW_ERROR_NUMERICAL;
    return remainder->precise ? simplex_session(run_session, remainder, problem->error) : status;
}

hw_status fixed_integers_solve(struct fixed_integers *problem)
{
    struct remainder remainder = {.problem = problem, .program = *problem->program};
    hw_program *program = &remainder.program;
    problem->feasible = false;
    problem->violated = NO_INDEX;
    program->row_bounds = allocate(sparse_rows(&program->rows), sizeof *program->row_bounds);
    program->column_bounds = allocate(program->columns, sizeof *program->column_bounds);
    program->rows = (struct sparse){0};
    program->integer_capacity = program->integer_count = 0;
    const hw_status status = program->row_bounds && program->column_bounds
                                 ? solve_remainder(&remainder)
                                 : HW_ERROR_MEMORY;
    sparse_free(&program->rows);
    free(program->row_bounds);
    free(program->column_bounds);
    return status;
}
