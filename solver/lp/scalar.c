/* Solves weighted sums with two solvers that share one basis.
 *
 * The program is scaled and presolved once. Each problem goes to the re-optimiser, and to GLPK if
 * the re-optimiser gives up. `holder` tells which of them has the current basis. In pairs of
 * doubles (precise_sums.c), neither has. */
#include "solver/lp/scalar.h"

#include "lib/base/dense.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"
#include "solver/lp/integer_sums.h"
#include "solver/lp/precise_sums.h"
#include "solver/lp/presolve.h"

static struct bounds scale_bounds(struct scalar *scalar, struct interval bounds, double unit)
{
    scalar->crossed |= bounds.lower.value > bounds.upper.value;
    return (struct bounds){bounds.lower.value / unit, bounds.upper.value / unit};
}

static hw_status load_constraints(struct scalar *scalar)
{
    const hw_program *program = scalar->program;
    const struct lists *pattern = &program->rows.pattern;
    const double *column_units = scalar->units + scalar->rows;
    TRY(simplex_extend(scalar->simplex, scalar->rows, program->columns));
    for (size_t i = 0; i < scalar->rows; i++) {
        const uint32_t *columns = lists_at(pattern, i);
        for (size_t e = 0; e < lists_size(pattern, i); e++)
            scalar->costs[e] = program->rows.values.at[pattern->start[i] + e] *
                               (column_units[columns[e]] / scalar->units[i]);
        TRY(simplex_set_row(scalar->simplex, i, lists_size(pattern, i), columns, scalar->costs));
        simplex_set_row_bounds(scalar->simplex, i,
                               scale_bounds(scalar, program->row_bounds[i], scalar->units[i]));
    }
    for (size_t j = 0; j < program->columns; j++)
        simplex_set_column_bounds(scalar->simplex, j,
                                  scale_bounds(scalar, program->column_bounds[j], column_units[j]));
    return HW_OK;
}

/* A fixed column only adds a constant. */
static void measure_objectives(struct scalar *scalar)
{
    const struct sparse *objectives = &scalar->program->objectives;
    zero_vector(scalar->costs, scalar->program->columns);
    for (size_t k = 0; k < scalar->objectives; k++) {
        for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++) {
            const uint32_t j = objectives->pattern.items.at[e];
            if (program_fixes(scalar->program, j))
                scalar->constant_parts[k] +=
                    objectives->values.at[e] * scalar->program->column_bounds[j].lower.value;
            if (scalar->costs[j]++ == 0 && !program_fixes(scalar->program, j))
                scalar->used[scalar->used_count++] = j;
        }
    }
}

static hw_status poll(void *monitor)
{
    return monitor_poll(monitor);
}

void scalar_set_monitor(struct scalar *scalar, struct monitor *monitor)
{
    scalar->own.context = scalar->monitor = monitor;
    scalar->own.poll = poll;
    simplex_set_monitor(scalar->simplex, monitor);
}

void scalar_count_program(const struct scalar *scalar)
{
    statistics_count(COUNT_LINEAR_PROGRAMS, 1);
    if (scalar->progress)
        scalar->progress->linear_programs++;
}

/* Scaling comes before presolving, because a bound that is written as a row has more weight in the
 * choice of units than a bound on a column. */
static hw_status take_program(const hw_program *program, bool with_duals, enum scale_rule rule,
                              struct scalar *scalar)
{
    if (!ARENA_NEW(&scalar->arena, scalar->units, sparse_rows(&program->rows) + program->columns))
        return HW_ERROR_MEMORY;
    TRY(program_units(program, rule, scalar->units));
    if (!with_duals)
        TRY(presolve(program, scalar->units, &scalar->presolved));
    scalar->program = with_duals ? program : &scalar->presolved;
    scalar->rows = sparse_rows(&scalar->program->rows);
    return HW_OK;
}

hw_status scalar_create(const hw_program *program, bool with_duals, struct simplex *simplex,
                        struct monitor *monitor, struct scalar *scalar)
{
    return scalar_create_scaled(program, with_duals, SCALE_BY_TIGHT_BOUNDS, simplex, monitor,
                                scalar);
}

hw_status scalar_create_scaled(const hw_program *program, bool with_duals, enum scale_rule rule,
                               struct simplex *simplex, struct monitor *monitor,
                               struct scalar *scalar)
{
    *scalar = (struct scalar){.simplex = simplex, .objectives = sparse_rows(&program->objectives)};
    scalar->progress = monitor ? &monitor->progress : NULL;
    TRY(take_program(program, with_duals, rule, scalar));
    ARENA_NEW(&scalar->arena, scalar->sizes, scalar->objectives);
    ARENA_NEW(&scalar->arena, scalar->terms, scalar->objectives);
    ARENA_NEW(&scalar->arena, scalar->costs, program->columns);
    ARENA_NEW(&scalar->arena, scalar->used, program->columns);
    scalar->basis_bytes = basis_bytes(scalar->rows + program->columns);
    ARENA_NEW(&scalar->arena, scalar->basis, scalar->basis_bytes);
    ARENA_NEW(&scalar->arena, scalar->scaled, scalar->objectives);
    ARENA_NEW(&scalar->arena, scalar->last_weights, scalar->objectives);
    ARENA_NEW(&scalar->arena, scalar->constant_parts, scalar->objectives);
    ARENA_NEW(&scalar->arena, scalar->solution, scalar->rows + program->columns);
    if (scalar->arena.failed)
        return HW_ERROR_MEMORY;
    measure_objectives(scalar);
    TRY(equations_create(scalar->program, scalar->units, &scalar->system));
    copy_vector(scalar->sizes, scalar->system.sizes, scalar->objectives);
    TRY(reoptimizer_create(&scalar->system, &scalar->own));
    scalar_set_monitor(scalar, monitor);
    return load_constraints(scalar);
}

void scalar_free(struct scalar *scalar)
{
    integer_sums_free(scalar->integer);
    precise_simplex_free(scalar->precise);
    reoptimizer_free(&scalar->own);
    equations_free(&scalar->system);
    presolve_free(&scalar->presolved);
    arena_free(&scalar->arena);
}

double scalar_combine(const struct scalar *scalar, const double *weights)
{
    const struct sparse *objectives = &scalar->program->objectives;
    double constant = 0;
    for (size_t u = 0; u < scalar->used_count; u++)
        scalar->costs[scalar->used[u]] = 0;
    for (size_t k = 0; k < scalar->objectives; k++)
        for (size_t e = objectives->pattern.start[k];
             weights[k] != 0 && e < objectives->pattern.start[k + 1]; e++) {
            const uint32_t j = objectives->pattern.items.at[e];
            const double cost = weights[k] * objectives->values.at[e];
            if (program_fixes(scalar->program, j))
                constant += cost * scalar->program->column_bounds[j].lower.value;
            else
                scalar->costs[j] += cost * scalar->units[scalar->rows + j];
        }
    return constant;
}

void scalar_save_basis(const struct scalar *scalar, uint8_t *basis)
{
    if (scalar->precise || scalar->holder == HELD_SOLVED)
        memmove(basis, scalar->basis, scalar->basis_bytes);
    else if (scalar->holder == HELD_BY_OWN)
        memcpy(basis, scalar->own.basis, scalar->basis_bytes);
    else
        simplex_save_basis(scalar->simplex, basis);
}

static void hand_to_glpk(struct scalar *scalar)
{
    if (scalar->holder == HELD_BY_OWN || scalar->holder == HELD_SOLVED)
        simplex_load_basis(scalar->simplex, scalar->basis);
    scalar->holder = HELD_BY_GLPK;
}

void scalar_leave_to_glpk(struct scalar *scalar)
{
    if (scalar->holder == HELD_BY_OWN)
        scalar_save_basis(scalar, scalar->basis);
    hand_to_glpk(scalar);
    scalar->extended = true;
}

/* A basis that the re-optimiser refuses goes to GLPK. */
hw_status scalar_load_basis(struct scalar *scalar, const uint8_t *basis)
{
    memmove(scalar->basis, basis, scalar->basis_bytes);
    if (scalar->precise)
        return HW_OK;
    scalar->holder = HELD_BY_OWN;
    TRY(reoptimizer_move(&scalar->own, basis));
    if (reoptimizer_gave_up(&scalar->own))
        hand_to_glpk(scalar);
    return HW_OK;
}

/* The costs are scaled by what they would be without cancellation, so that the round-off of a
 * weighted sum that is constant is not blown up into an objective. */
static double cost_unit(const struct scalar *scalar, const double *weights)
{
    double size = DBL_MIN * LP_COST_SIZE;
    for (size_t k = 0; k < scalar->objectives; k++)
        size = larger(size, fabs(weights[k]) * scalar->sizes[k]);
    return size / LP_COST_SIZE;
}

double scalar_scale_weights(const struct scalar *scalar, const double *weights, double *scaled)
{
    const double unit = cost_unit(scalar, weights);
    for (size_t k = 0; k < scalar->objectives; k++)
        scaled[k] = weights[k] / unit;
    return unit;
}

double scalar_value(const struct scalar *scalar, const double *weights, double scaled_value)
{
    return scaled_value * cost_unit(scalar, weights) +
           dot(weights, scalar->constant_parts, scalar->objectives);
}

hw_status scalar_reoptimize(const struct scalar *scalar, struct reoptimizer *solver,
                            const double *weights, double *scaled, double *value)
{
    if (scalar->precise && solver != &scalar->own)
        return reoptimizer_give_up(solver); /* which sends the sum to scalar_minimize() */
    scalar_scale_weights(scalar, weights, scaled);
    if (!value)
        return reoptimizer_break_tie(solver, scaled);
    TRY(reoptimizer_minimize(solver, scaled, value));
    *value = scalar_value(scalar, weights, *value);
    return HW_OK;
}

/* From GLPK's triangular basis. If that fails, GLPK starts afresh. */
static hw_status find_first_basis(struct scalar *scalar)
{
    TRY(simplex_crash(scalar->simplex));
    simplex_save_basis(scalar->simplex, scalar->basis);
    TRY(reoptimizer_find_feasible(&scalar->own, scalar->basis));
    scalar->holder = reoptimizer_gave_up(&scalar->own) ? HELD_BY_NONE : HELD_BY_OWN;
    return HW_OK;
}

static hw_status minimize_with_glpk(struct scalar *scalar, const double *weights,
                                    enum lp_outcome *outcome, double *value)
{
    const double constant = scalar_combine(scalar, weights), unit = cost_unit(scalar, weights);
    hand_to_glpk(scalar);
    for (size_t u = 0; u < scalar->used_count; u++)
        simplex_set_cost(scalar->simplex, scalar->used[u], scalar->costs[scalar->used[u]] / unit);
    TRY(simplex_solve(scalar->simplex, false, outcome));
    *value = simplex_value(scalar->simplex) * unit + constant;
    return HW_OK;
}

/* Where the re-optimiser gives up, GLPK starts from the last basis that is known to be sound. */
hw_status scalar_minimize(struct scalar *scalar, const double *weights, enum lp_outcome *outcome,
                          double *value)
{
    double found = 0;
    *outcome = scalar->crossed ? LP_INFEASIBLE : LP_OPTIMAL;
    if (scalar->crossed)
        return HW_OK;
    TRY(monitor_poll(scalar->monitor));
    scalar_count_program(scalar);
    if (scalar->precise)
        return precise_sums_minimize(scalar, weights, outcome, value);
    if (scalar->integer && integer_sums_is_boxed(scalar->integer, weights))
        return integer_sums_minimize(scalar->integer, weights, outcome, value);
    scalar->cost_unit = cost_unit(scalar, weights);
    copy_vector(scalar->last_weights, weights, scalar->objectives);
    if (scalar->holder == HELD_BY_NONE && !scalar->extended)
        TRY(find_first_basis(scalar));
    if (scalar->holder != HELD_BY_NONE && !scalar->extended)
        scalar_save_basis(scalar, scalar->basis);
    if ((scalar->holder == HELD_BY_GLPK || scalar->holder == HELD_SOLVED) && !scalar->extended)
        TRY(scalar_load_basis(scalar, scalar->basis));
    if (scalar->holder == HELD_BY_OWN)
        TRY(scalar_reoptimize(scalar, &scalar->own, weights, scalar->scaled, &found));
    if (scalar->holder == HELD_BY_OWN && scalar->own.state == REOPTIMIZER_UNBOUNDED)
        scalar_save_basis(scalar, scalar->basis);
    if (scalar->holder != HELD_BY_OWN || reoptimizer_gave_up(&scalar->own))
        TRY(minimize_with_glpk(scalar, weights, outcome, &found));
    if (scalar->integer && *outcome == LP_OPTIMAL)
        return integer_sums_minimize(scalar->integer, weights, outcome, value);
    if (value)
        *value = found;
    return HW_OK;
}

hw_status scalar_adopt_optimum(struct scalar *scalar, const double *weights, const uint8_t *basis)
{
    enum lp_outcome outcome = LP_OPTIMAL;
    double value;
    copy_vector(scalar->last_weights, weights, scalar->objectives);
    TRY(scalar_load_basis(scalar, basis));
    if (scalar->holder == HELD_BY_GLPK)
        TRY(minimize_with_glpk(scalar, weights, &outcome, &value));
    return outcome == LP_OPTIMAL
               ? HW_OK
               : scalar_failure(scalar, "GLPK found no optimum where the re-optimiser had one");
}

void scalar_adopt_solution(struct scalar *scalar, const uint8_t *basis, const double_double *x)
{
    memcpy(scalar->basis, basis, scalar->basis_bytes);
    memcpy(scalar->solution, x, scalar->system.variables * sizeof *x);
    scalar->x = scalar->solution + scalar->rows;
    scalar->holder = HELD_SOLVED;
}

hw_status scalar_break_tie(struct scalar *scalar, const double *weights)
{
    enum lp_outcome outcome;
    double value;
    if (scalar->precise)
        return precise_sums_break_tie(scalar, weights);
    if (scalar->integer)
        return integer_sums_break_tie(scalar->integer, weights);
    if (scalar->holder == HELD_BY_OWN) {
        scalar_save_basis(scalar, scalar->basis);
        TRY(scalar_reoptimize(scalar, &scalar->own, weights, scalar->scaled, NULL));
        if (!reoptimizer_gave_up(&scalar->own))
            return HW_OK;
        TRY(minimize_with_glpk(scalar, scalar->last_weights, &outcome, &value));
    }
    simplex_hold_face(scalar->simplex);
    TRY(minimize_with_glpk(scalar, weights, &outcome, &value));
    simplex_release_face(scalar->simplex);
    return outcome == LP_INFEASIBLE
               ? scalar_failure(scalar, "the optimal face of a weighted sum came out empty")
               : HW_OK;
}

/* A basis that refinement shows to be infeasible is mended by GLPK. */
static hw_status find_solution(struct scalar *scalar, bool ray)
{
    if (scalar->precise) {
        scalar->x = (ray ? scalar->precise->edge : scalar->precise->x) + scalar->rows;
        return HW_OK;
    }
    if (scalar->holder == HELD_SOLVED)
        return HW_OK;
    if (scalar->holder == HELD_BY_OWN) {
        enum lp_outcome outcome;
        double value;
        scalar->x = scalar->solution + scalar->rows;
        if (reoptimizer_solution(&scalar->own, scalar->solution))
            return HW_OK;
        scalar_save_basis(scalar, scalar->basis);
        TRY(minimize_with_glpk(scalar, scalar->last_weights, &outcome, &value));
        if (outcome != LP_OPTIMAL)
            return scalar_failure(scalar,
                                  "an optimal basis proved infeasible and could not be mended");
    }
    return simplex_solution(scalar->simplex, ray, &scalar->x);
}

hw_status scalar_image(struct scalar *scalar, bool ray, double *y)
{
    const struct sparse *objectives = &scalar->program->objectives;
    if (scalar->integer && !ray) {
        integer_sums_image(scalar->integer, y, scalar->terms);
        return HW_OK;
    }
    TRY(find_solution(scalar, ray));
    for (size_t k = 0; k < scalar->objectives; k++) {
        struct compensated_sum sum = {0};
        double terms = 0;
        for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++) {
            const uint32_t j = objectives->pattern.items.at[e];
            if (scalar->x[j].high == 0)
                continue;
            const double_double x = dd_scale(scalar->x[j], scalar->units[scalar->rows + j]);
            compensated_add_product(&sum, x, objectives->values.at[e]);
            terms += fabs(x.high * objectives->values.at[e]);
        }
        y[k] = compensated_value(sum);
        if (fabs(y[k]) <= DBL_EPSILON * terms)
            y[k] = isfinite(terms) ? 0 : terms;
        scalar->terms[k] = larger(scalar->terms[k], ray ? 0 : terms);
    }
    return all_finite(y, scalar->objectives)
               ? HW_OK
               : FAIL_AT(simplex_error(scalar->simplex), HW_ERROR_NUMERICAL,
                         program_place(scalar->program),
                         "the value of an objective overflows: scale the program down");
}

void scalar_preimage(const struct scalar *scalar, bool ray, double *x)
{
    if (scalar->integer && !ray) {
        integer_sums_preimage(scalar->integer, x);
        return;
    }
    for (size_t j = 0; j < hw_program_column_count(scalar->program); j++) {
        const struct interval *bounds = &scalar->program->column_bounds[j];
        x[j] = dd_scale(scalar->x[j], scalar->units[scalar->rows + j]).high;
        if (!ray)
            x[j] = larger(bounds->lower.value, smaller(x[j], bounds->upper.value));
    }
}

/* Adds a multiple of a row to the user's columns, and drops what cancels. */
static void add_row(const struct scalar *scalar, const struct sparse *matrix, size_t row,
                    double factor, double *sum)
{
    for (size_t e = matrix->pattern.start[row]; e < matrix->pattern.start[row + 1]; e++) {
        const uint32_t j = matrix->pattern.items.at[e];
        const double term = factor * matrix->values.at[e];
        if (j < hw_program_column_count(scalar->program))
            sum[j] = fabs(sum[j] + term) <= LP_DUAL_ZERO * fabs(term) ? 0 : sum[j] + term;
    }
}

double scalar_row_dual(const struct scalar *scalar, size_t row)
{
    if (scalar->precise)
        return -scalar->precise->duals[row].high / scalar->units[row];
    const double dual = scalar->holder == HELD_BY_OWN ? scalar->own.reduced[row]
                                                      : simplex_row_dual(scalar->simplex, row);
    return fabs(dual) <= LP_DUAL_ZERO * LP_COST_SIZE
               ? 0
               : dual * scalar->cost_unit / scalar->units[row];
}

void scalar_multipliers(const struct scalar *scalar, const double *weights, double *multipliers)
{
    double *v = multipliers + scalar->rows;
    zero_vector(v, hw_program_column_count(scalar->program));
    for (size_t k = 0; k < scalar->objectives; k++)
        add_row(scalar, &scalar->program->objectives, k, weights[k], v);
    for (size_t i = 0; i < scalar->rows; i++) {
        multipliers[i] = scalar_row_dual(scalar, i);
        add_row(scalar, &scalar->program->rows, i, -multipliers[i], v);
    }
}
