/* The polyhedral calculus, as in Bensolve Tools: sums, products, intersections, linear images,
 * joins and polars of polyhedra of the form {P x : x feasible}.
 *
 * Each operation writes down a larger program whose projection is the result, and solves
 * nothing. It only copies and negates numbers, so they stay exactly as they were typed. */
#include "solver/program/calculus.h"

#include "lib/io/table.h"

#include <stdlib.h>
#include <string.h>

static size_t dimension_of(const hw_program *program)
{
    return hw_program_objective_count(program);
}

static void require_linear(struct draft *draft, const hw_program *a)
{
    if (draft->status == HW_OK)
        draft->status = program_refuse_integers(
            a, "the polyhedral calculus: project the program first", draft->error);
}

/* Adds the columns and the rows of a program, and returns its first column. */
static uint32_t add_feasible_set(struct draft *draft, const hw_program *a)
{
    const uint32_t first = draft->program ? (uint32_t)draft->program->columns : 0;
    require_linear(draft, a);
    for (size_t j = 0; j < a->columns; j++)
        draft_column(draft, a->column_bounds[j]);
    for (size_t i = 0; i < sparse_rows(&a->rows); i++)
        draft_copy_row(draft, &draft->constraints, draft_row(draft, a->row_bounds[i]), &a->rows, i,
                       first, 1);
    return first;
}

/* Adds P x, times `sign`, to the rows of `entries` from `row` on. */
static void add_image(struct draft *draft, struct entries *entries, size_t row, const hw_program *a,
                      uint32_t first, int sign)
{
    for (size_t k = 0; k < dimension_of(a); k++)
        draft_copy_row(draft, entries, (uint32_t)(row + k), &a->objectives, k, first, sign);
}

/* Returns the first of `count` new rows that must be zero. */
static uint32_t add_equations(struct draft *draft, size_t count)
{
    const uint32_t first = (uint32_t)draft->rows;
    for (size_t i = 0; i < count; i++)
        draft_row(draft, interval_of(0, 0));
    return first;
}

static struct draft start(size_t dimension, const char *const *names, hw_error *error)
{
    struct draft draft = draft_start(NULL, error);
    for (size_t k = 0; k < dimension; k++)
        draft_objective(&draft);
    draft_name_objectives(&draft, names);
    if (draft.status == HW_OK)
        draft.program->auxiliary = draft.program->composed = true;
    return draft;
}

static hw_status finish(struct draft *draft, hw_program **result)
{
    return error_finish(draft->error, draft_finish(draft, HW_OK, result));
}

static struct draft start_in_space_of(const hw_program *a, const hw_program *b, hw_error *error)
{
    struct draft draft = start(dimension_of(a), a->variables, error);
    if (draft.status == HW_OK && dimension_of(a) != dimension_of(b))
        draft.status = BAD_INPUT(error, program_place(b),
                                 "this polyhedron has %zu coordinates, but the first has %zu",
                                 dimension_of(b), dimension_of(a));
    return draft;
}

/* Adds a program's image to the draft's. */
static void add_summand(struct draft *draft, const hw_program *a, size_t first_objective)
{
    add_image(draft, &draft->costs, first_objective, a, add_feasible_set(draft, a), 1);
}

hw_status hw_poly_copy(const hw_program *a, hw_program **result, hw_error *error)
{
    struct draft draft = start(dimension_of(a), a->variables, error);
    add_summand(&draft, a, 0);
    return finish(&draft, result);
}

hw_status hw_poly_sum(const hw_program *a, const hw_program *b, hw_program **result,
                      hw_error *error)
{
    struct draft draft = start_in_space_of(a, b, error);
    add_summand(&draft, a, 0);
    add_summand(&draft, b, 0);
    return finish(&draft, result);
}

hw_status hw_poly_product(const hw_program *a, const hw_program *b, hw_program **result,
                          hw_error *error)
{
    const size_t m = dimension_of(a), n = m + dimension_of(b);
    const char **names = a->variables && b->variables ? allocate(n, sizeof *names) : NULL;
    for (size_t k = 0; names && k < n; k++)
        names[k] = k < m ? a->variables[k] : b->variables[k - m];
    struct draft draft = start(n, names, error);
    if (a->variables && b->variables && !names)
        draft.status = HW_ERROR_MEMORY;
    free((void *)names);
    add_summand(&draft, a, 0);
    add_summand(&draft, b, m);
    return finish(&draft, result);
}

hw_status hw_poly_intersect(const hw_program *a, const hw_program *b, hw_program **result,
                            hw_error *error)
{
    struct draft draft = start_in_space_of(a, b, error);
    add_summand(&draft, a, 0);
    const uint32_t second = add_feasible_set(&draft, b),
                   row = add_equations(&draft, dimension_of(a));
    add_image(&draft, &draft.constraints, row, a, 0, 1);
    add_image(&draft, &draft.constraints, row, b, second, -1);
    return finish(&draft, result);
}

/* Both the image and the preimage have free columns z, with M z on one side and P x on the other.
 */
static hw_status map(const hw_program *a, const hw_table *matrix, bool inverse, hw_program **result,
                     hw_error *error)
{
    const size_t n = dimension_of(a), given = inverse ? matrix->rows : matrix->columns;
    struct draft draft =
        start(inverse ? matrix->columns : matrix->rows, inverse ? matrix->names : NULL, error);
    if (draft.status == HW_OK && given != n)
        draft.status = BAD_INPUT(error, NOWHERE,
                                 "the matrix has %zu %s, but the polyhedron has %zu coordinates",
                                 given, inverse ? "rows" : "columns", n);
    const uint32_t first = add_feasible_set(&draft, a), row = add_equations(&draft, n);
    add_image(&draft, &draft.constraints, row, a, first, -1);
    for (uint32_t j = 0; j < matrix->columns; j++) {
        const uint32_t z = draft_column(&draft, interval_of(-INFINITY, INFINITY));
        draft_entry(&draft, inverse ? &draft.costs : &draft.constraints, inverse ? j : row + j, z,
                    typed_of(1), 1);
        for (uint32_t i = 0; i < matrix->rows; i++)
            draft_entry(&draft, inverse ? &draft.constraints : &draft.costs, inverse ? row + i : i,
                        z, table_entry(matrix, i * matrix->columns + j), 1);
    }
    return finish(&draft, result);
}

hw_status hw_poly_image(const hw_program *a, const hw_table *matrix, hw_program **result,
                        hw_error *error)
{
    return map(a, matrix, false, result, error);
}

hw_status hw_poly_preimage(const hw_program *a, const hw_table *matrix, hw_program **result,
                           hw_error *error)
{
    return map(a, matrix, true, result, error);
}

/* ---- Operations whose formula fails for the empty set ---- */

static bool is_same(struct typed a, struct typed b)
{
    return a.value == b.value &&
           (a.text && b.text ? strcmp(a.text, b.text) == 0 : a.text == b.text);
}

bool program_next_side(const hw_program *a, size_t *next, struct side *side)
{
    const size_t rows = sparse_rows(&a->rows);
    while (*next < 2 * (rows + a->columns)) {
        const size_t index = *next / 2;
        const bool upper = (*next)++ % 2;
        const struct interval *bounds =
            index < rows ? &a->row_bounds[index] : &a->column_bounds[index - rows];
        const bool fixed = is_same(bounds->lower, bounds->upper);
        *side = (struct side){index, upper ? bounds->upper : bounds->lower,
                              fixed   ? 0
                              : upper ? 1
                                      : -1};
        if (isfinite(side->bound.value) && !(fixed && upper))
            return true;
    }
    return false;
}

static struct interval half_line(int sign)
{
    return interval_of(sign < 0 ? -INFINITY : 0, sign > 0 ? INFINITY : 0);
}

/* Adds the image of the x in s times the feasible set, for a new column s >= 0 that it returns. */
static uint32_t add_homogenised(struct draft *draft, const hw_program *a)
{
    const size_t rows = sparse_rows(&a->rows);
    const uint32_t share = draft_column(draft, half_line(1));
    struct side side;
    for (size_t j = 0; j < a->columns; j++)
        draft_column(draft, interval_of(a->column_bounds[j].lower.value >= 0 ? 0 : -INFINITY,
                                        a->column_bounds[j].upper.value <= 0 ? 0 : INFINITY));
    for (size_t next = 0; program_next_side(a, &next, &side);) {
        if (side.index >= rows && typed_is_zero(side.bound))
            continue;
        const uint32_t row = draft_row(draft, half_line(-side.sign));
        draft_entry(draft, &draft->constraints, row, share, side.bound, -1);
        if (side.index < rows)
            draft_copy_row(draft, &draft->constraints, row, &a->rows, side.index, share + 1, 1);
        else
            draft_entry(draft, &draft->constraints, row, share + 1 + (uint32_t)(side.index - rows),
                        typed_of(1), 1);
    }
    add_image(draft, &draft->costs, 0, a, share + 1, 1);
    return share;
}

/* The closed convex hull of the union: the sum of s times the one and 1 - s times the other. */
hw_status calculus_join(const hw_program *a, const hw_program *b, const bool empty[2],
                        hw_program **result, hw_error *error)
{
    struct draft draft = start_in_space_of(a, b, error);
    const uint32_t total = draft_row(&draft, interval_of(1, 1));
    require_linear(&draft, a);
    require_linear(&draft, b);
    for (int i = 0; i < 2; i++)
        if (!empty[i])
            draft_entry(&draft, &draft.constraints, total, add_homogenised(&draft, i ? b : a),
                        typed_of(1), 1);
    return finish(&draft, result);
}

/* Adds a row of a matrix as a column. */
static void add_transposed(struct draft *draft, uint32_t column, const struct sparse *matrix,
                           size_t row, int sign)
{
    for (size_t e = matrix->pattern.start[row]; e < matrix->pattern.start[row + 1]; e++)
        draft_entry(draft, &draft->constraints, matrix->pattern.items.at[e], column,
                    sparse_entry(matrix, e), sign);
}

/* By duality, w.P x <= 1 on the feasible set exactly when multipliers of its sides add up to w.P,
 * with a value of at most 1. */
hw_status calculus_polar(const hw_program *a, bool empty, hw_program **result, hw_error *error)
{
    struct draft draft = start(dimension_of(a), a->variables, error);
    const size_t rows = sparse_rows(&a->rows);
    require_linear(&draft, a);
    add_equations(&draft, a->columns);
    const uint32_t value = draft_row(&draft, interval_of(-INFINITY, 1));
    for (uint32_t k = 0; k < dimension_of(a); k++) {
        const uint32_t w = draft_column(&draft, interval_of(-INFINITY, INFINITY));
        draft_entry(&draft, &draft.costs, k, w, typed_of(1), 1);
        if (!empty)
            add_transposed(&draft, w, &a->objectives, k, -1);
    }
    struct side side;
    for (size_t next = 0; !empty && program_next_side(a, &next, &side);) {
        const uint32_t u = draft_column(&draft, side.sign ? half_line(side.sign)
                                                          : interval_of(-INFINITY, INFINITY));
        draft_entry(&draft, &draft.constraints, value, u, side.bound, 1);
        if (side.index < rows)
            add_transposed(&draft, u, &a->rows, side.index, 1);
        else
            draft_entry(&draft, &draft.constraints, (uint32_t)(side.index - rows), u, typed_of(1),
                        1);
    }
    return finish(&draft, result);
}
