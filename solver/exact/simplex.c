/* The primal simplex method for bounded variables, in rationals. Bland's rule keeps it from
 * cycling. While the basis is infeasible, the objective is the sum of the violations (phase 1).
 *
 * No factors are kept, since few pivots are expected. Each step solves anew the square system of
 * the basic columns in the rows that are not basic. */
#include "solver/exact/simplex.h"

#include "lib/base/status.h"

#include <stdlib.h>

static hw_status convert(const struct sparse *matrix, struct rationals *values)
{
    TRY(rationals_extend(values, matrix->values.count));
    for (size_t e = 0; e < values->count; e++)
        typed_to_rational(values->at[e], sparse_entry(matrix, e));
    return HW_OK;
}

hw_status exact_simplex_create(const hw_program *program, struct monitor *monitor,
                               struct exact_simplex *simplex, hw_error *error)
{
    const size_t rows = sparse_rows(&program->rows), count = rows + program->columns;
    *simplex = (struct exact_simplex){.program = program,
                                      .monitor = monitor,
                                      .error = error,
                                      .rows = rows,
                                      .variables = count,
                                      .bounded = allocate(count, 2 * sizeof(bool)),
                                      .statuses = allocate(count, 1),
                                      .places = allocate(count, sizeof(uint32_t))};
    if (!simplex->bounded || !simplex->statuses || !simplex->places)
        return HW_ERROR_MEMORY;
    TRY(convert(&program->rows, &simplex->entries));
    TRY(convert(&program->objectives, &simplex->objectives));
    TRY(rationals_extend(&simplex->bounds, 2 * count));
    for (size_t v = 0; v < count; v++) {
        const struct interval *bounds =
            v < rows ? &program->row_bounds[v] : &program->column_bounds[v - rows];
        for (size_t side = 0; side < 2; side++)
            if ((simplex->bounded[2 * v + side] =
                     isfinite((side ? bounds->upper : bounds->lower).value)))
                typed_to_rational(simplex->bounds.at[2 * v + side],
                                  side ? bounds->upper : bounds->lower);
        simplex->crossed |= simplex->bounded[2 * v] && simplex->bounded[2 * v + 1] &&
                            mpq_cmp(simplex->bounds.at[2 * v], simplex->bounds.at[2 * v + 1]) > 0;
    }
    TRY(rationals_extend(&simplex->x, count));
    TRY(rationals_extend(&simplex->step, count));
    TRY(rationals_extend(&simplex->costs, count));
    TRY(rationals_extend(&simplex->solution, rows));
    return rationals_extend(&simplex->scratch, 3);
}

void exact_simplex_free(struct exact_simplex *simplex)
{
    struct rationals *arrays[] = {&simplex->entries,  &simplex->objectives, &simplex->bounds,
                                  &simplex->x,        &simplex->step,       &simplex->costs,
                                  &simplex->solution, &simplex->scratch};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        rationals_free(arrays[i]);
    system_free(&simplex->system);
    free(simplex->bounded);
    free(simplex->statuses);
    free(simplex->places);
}

static bool is_basic(const struct exact_simplex *simplex, size_t variable)
{
    return simplex->statuses[variable] == BASIC;
}

/* A basis whose system is not square counts as singular. */
static hw_status start_system(struct exact_simplex *simplex)
{
    uint32_t rows = 0, columns = 0;
    for (size_t v = 0; v < simplex->variables; v++)
        simplex->places[v] = v < simplex->rows      ? (is_basic(simplex, v) ? NO_INDEX : rows++)
                             : is_basic(simplex, v) ? columns++
                                                    : NO_INDEX;
    simplex->singular = rows != columns;
    return simplex->singular ? HW_OK : system_reset(&simplex->system, rows);
}

static void row_times(const struct exact_simplex *simplex, const struct sparse *matrix,
                      mpq_t *values, size_t row, mpq_t *x, mpq_t sum)
{
    mpq_set_ui(sum, 0, 1);
    for (size_t e = matrix->pattern.start[row]; e < matrix->pattern.start[row + 1]; e++)
        rational_add_product(sum, values[e], x[simplex->rows + matrix->pattern.items.at[e]],
                             simplex->scratch.at[0]);
}

/* The basic variables are zero, and get the values that follow from the others. */
static hw_status complete(struct exact_simplex *simplex, mpq_t *x)
{
    const struct sparse *matrix = &simplex->program->rows;
    mpq_ptr side = simplex->scratch.at[1];
    TRY(start_system(simplex));
    if (simplex->singular)
        return HW_OK;
    for (size_t i = 0; i < simplex->rows; i++) {
        for (size_t e = matrix->pattern.start[i];
             !is_basic(simplex, i) && e < matrix->pattern.start[i + 1]; e++)
            if (is_basic(simplex, simplex->rows + matrix->pattern.items.at[e]))
                TRY(system_push(&simplex->system, simplex->places[i],
                                simplex->places[simplex->rows + matrix->pattern.items.at[e]],
                                simplex->entries.at[e]));
        if (is_basic(simplex, i))
            continue;
        row_times(simplex, matrix, simplex->entries.at, i, x, side);
        mpq_sub(side, x[i], side);
        TRY(system_push(&simplex->system, simplex->places[i], NO_INDEX, side));
    }
    TRY(system_solve(&simplex->system, simplex->solution.at, &simplex->singular));
    for (size_t v = simplex->variables; !simplex->singular && v-- > 0;)
        if (is_basic(simplex, v) && v >= simplex->rows)
            mpq_set(x[v], simplex->solution.at[simplex->places[v]]);
        else if (is_basic(simplex, v))
            row_times(simplex, matrix, simplex->entries.at, v, x, x[v]);
    return HW_OK;
}

/* A variable that lacks the bound it is said to be at rests on its other one, or on zero. */
static hw_status find_point(struct exact_simplex *simplex)
{
    for (size_t v = 0; v < simplex->variables; v++) {
        const bool upper = simplex->bounded[2 * v + 1] &&
                           (simplex->statuses[v] == AT_UPPER || !simplex->bounded[2 * v]);
        if (is_basic(simplex, v) || simplex->statuses[v] == AT_ZERO)
            mpq_set_ui(simplex->x.at[v], 0, 1);
        else
            mpq_set(simplex->x.at[v], simplex->bounds.at[2 * v + upper]);
    }
    return complete(simplex, simplex->x.at);
}

/* Negative if the variable is inside the bound on that side, and positive if it is beyond it. */
static int beyond(const struct exact_simplex *simplex, size_t v, bool upper)
{
    return !simplex->bounded[2 * v + upper] ? -1
           : upper ? mpq_cmp(simplex->x.at[v], simplex->bounds.at[2 * v + 1])
                   : mpq_cmp(simplex->bounds.at[2 * v], simplex->x.at[v]);
}

/* Sets the costs to the slopes of the violations, and returns whether there are any. */
static bool cost_violations(const struct exact_simplex *simplex)
{
    bool any = false;
    for (size_t v = 0; v < simplex->variables; v++) {
        const int slope = !is_basic(simplex, v)
                              ? 0
                              : (beyond(simplex, v, true) > 0) - (beyond(simplex, v, false) > 0);
        mpq_set_si(simplex->costs.at[v], slope, 1);
        any |= slope != 0;
    }
    return any;
}

static void add_row_to_costs(const struct exact_simplex *simplex, const struct sparse *matrix,
                             mpq_t *values, size_t row, const mpq_t factor)
{
    for (size_t e = matrix->pattern.start[row];
         mpq_sgn(factor) != 0 && e < matrix->pattern.start[row + 1]; e++)
        rational_add_product(simplex->costs.at[simplex->rows + matrix->pattern.items.at[e]], factor,
                             values[e], simplex->scratch.at[0]);
}

/* Writes the objective in terms of the variables that are not basic. */
static hw_status reduce_costs(struct exact_simplex *simplex)
{
    const struct sparse *matrix = &simplex->program->rows;
    TRY(start_system(simplex));
    for (size_t i = 0; i < simplex->rows; i++) {
        add_row_to_costs(simplex, matrix, simplex->entries.at, i, simplex->costs.at[i]);
        for (size_t e = matrix->pattern.start[i];
             !is_basic(simplex, i) && e < matrix->pattern.start[i + 1]; e++)
            if (is_basic(simplex, simplex->rows + matrix->pattern.items.at[e]))
                TRY(system_push(&simplex->system,
                                simplex->places[simplex->rows + matrix->pattern.items.at[e]],
                                simplex->places[i], simplex->entries.at[e]));
    }
    for (size_t v = simplex->rows; v < simplex->variables; v++)
        if (is_basic(simplex, v))
            TRY(system_push(&simplex->system, simplex->places[v], NO_INDEX, simplex->costs.at[v]));
    TRY(system_solve(&simplex->system, simplex->solution.at, &simplex->singular));
    for (size_t i = 0; i < simplex->rows; i++)
        if (!is_basic(simplex, i)) {
            mpq_set(simplex->costs.at[i], simplex->solution.at[simplex->places[i]]);
            mpq_neg(simplex->scratch.at[1], simplex->costs.at[i]);
            add_row_to_costs(simplex, matrix, simplex->entries.at, i, simplex->scratch.at[1]);
        }
    return HW_OK;
}

/* The first variable that can move against its cost, or SIZE_MAX. Sets the step of those that are
 * not basic. */
static size_t choose_entering(const struct exact_simplex *simplex)
{
    size_t entering = SIZE_MAX;
    for (size_t v = 0; v < simplex->variables && entering == SIZE_MAX; v++) {
        const int slope = mpq_sgn(simplex->costs.at[v]);
        if (!is_basic(simplex, v) && slope != 0 && beyond(simplex, v, slope < 0) < 0)
            entering = v;
    }
    for (size_t v = 0; entering != SIZE_MAX && v < simplex->variables; v++)
        mpq_set_si(simplex->step.at[v], v == entering ? -mpq_sgn(simplex->costs.at[v]) : 0, 1);
    return entering;
}

/* Exchanges the variable that meets a bound first. One that is infeasible meets the bound that it
 * returns to. Returns false if none meets any. */
static bool pivot(const struct exact_simplex *simplex, size_t entering)
{
    mpq_ptr length = simplex->scratch.at[1], least = simplex->scratch.at[2];
    size_t leaving = SIZE_MAX;
    bool at_upper = false;
    for (size_t v = 0; v < simplex->variables; v++) {
        const bool rises = mpq_sgn(simplex->step.at[v]) > 0;
        if (mpq_sgn(simplex->step.at[v]) == 0 || beyond(simplex, v, rises) > 0)
            continue;
        const bool upper = beyond(simplex, v, !rises) > 0 ? !rises : rises;
        if (!simplex->bounded[2 * v + upper])
            continue;
        mpq_sub(length, simplex->bounds.at[2 * v + upper], simplex->x.at[v]);
        mpq_div(length, length, simplex->step.at[v]);
        if (leaving == SIZE_MAX || mpq_cmp(length, least) < 0) {
            mpq_set(least, length);
            leaving = v;
            at_upper = upper;
        }
    }
    if (leaving == SIZE_MAX)
        return false;
    simplex->statuses[entering] = BASIC;
    simplex->statuses[leaving] = at_upper ? AT_UPPER : AT_LOWER;
    return true;
}

/* Returns whether the form is negative on the generator. */
static bool map(const struct exact_simplex *simplex, bool ray, mpq_t *form, mpq_t *generator)
{
    const size_t q = hw_program_objective_count(simplex->program);
    mpq_set_ui(generator[0], !ray, 1);
    for (size_t k = 0; k < q; k++)
        row_times(simplex, &simplex->program->objectives, simplex->objectives.at, k,
                  ray ? simplex->step.at : simplex->x.at, generator[k + 1]);
    rationals_dot(simplex->scratch.at[1], form, generator, q + 1);
    return mpq_sgn(simplex->scratch.at[1]) < 0;
}

/* A basis that is singular in rationals is replaced by the slack basis, in which all rows are
 * basic. */
static hw_status load_basis(struct exact_simplex *simplex, const uint8_t *basis)
{
    for (size_t v = 0; v < simplex->variables; v++)
        simplex->statuses[v] = (uint8_t)basis_status(basis, v);
    TRY(find_point(simplex));
    if (!simplex->singular)
        return HW_OK;
    for (size_t v = 0; v < simplex->variables; v++)
        simplex->statuses[v] = v < simplex->rows ? BASIC : AT_LOWER;
    return find_point(simplex);
}

hw_status exact_simplex_search(struct exact_simplex *simplex, const uint8_t *basis, mpq_t *form,
                               enum finding *finding, mpq_t *generator)
{
    *finding = FINDING_EMPTY;
    if (simplex->crossed)
        return HW_OK;
    TRY(load_basis(simplex, basis));
    /* A pivot keeps the basis regular, and so is its transpose, which reduce_costs() solves with.
     */
    while (!simplex->singular) {
        const bool feasible = !cost_violations(simplex);
        *finding = FINDING_POINT;
        if (feasible && map(simplex, false, form, generator))
            return HW_OK;
        for (size_t k = 0; feasible && k < hw_program_objective_count(simplex->program); k++)
            add_row_to_costs(simplex, &simplex->program->objectives, simplex->objectives.at, k,
                             form[k + 1]);
        TRY(reduce_costs(simplex));
        const size_t entering = choose_entering(simplex);
        *finding = entering != SIZE_MAX ? FINDING_RAY : feasible ? FINDING_VALID : FINDING_EMPTY;
        if (entering == SIZE_MAX)
            return HW_OK;
        TRY(complete(simplex, simplex->step.at));
        if (!pivot(simplex, entering))
            return feasible && map(simplex, true, form, generator)
                       ? HW_OK
                       : FAIL(simplex->error, HW_ERROR_NUMERICAL,
                              "the simplex method in rationals found an unbounded step that does "
                              "not lower its objective");
        TRY(monitor_poll(simplex->monitor));
        TRY(find_point(simplex));
    }
    return FAIL(simplex->error, HW_ERROR_NUMERICAL,
                "the simplex method in rationals reached a singular basis");
}
