/* The public functions that build and inspect a program, with the checks of their arguments, and
 * the fingerprint by which a stored result is matched to its program. */
#include "solver/program/draft.h"

#include "lib/base/limits.h"
#include "lib/base/random.h"

#include <stdlib.h>
#include <string.h>

hw_status hw_program_create(size_t columns, hw_sense sense, hw_program **result, hw_error *error)
{
    *result = NULL;
    if (columns > LIMIT_PROGRAM_SIZE)
        return error_finish(error, BAD_INPUT(error, NOWHERE, "%zu columns exceed the limit of %d",
                                             columns, LIMIT_PROGRAM_SIZE));
    hw_program *program = allocate(1, sizeof *program);
    struct interval *bounds = allocate(columns, sizeof *bounds);
    if (!program || !bounds) {
        free(program);
        free(bounds);
        return error_finish(error, HW_ERROR_MEMORY);
    }
    for (size_t j = 0; j < columns; j++)
        bounds[j] = interval_of(-INFINITY, INFINITY);
    *program = (hw_program){
        .sense = sense, .columns = columns, .column_bounds = bounds, .column_capacity = columns};
    *result = program;
    return error_finish(error, HW_OK);
}

void hw_program_free(hw_program *program)
{
    if (!program)
        return;
    sparse_free(&program->rows);
    sparse_free(&program->objectives);
    free(program->column_bounds);
    free(program->row_bounds);
    free(program->integer);
    sparse_free(&program->cone);
    names_free(&program->row_names);
    names_free(&program->column_names);
    arena_free(&program->arena);
    free(program);
}

hw_sense hw_program_sense(const hw_program *program)
{
    return program->sense;
}

size_t hw_program_row_count(const hw_program *program)
{
    return sparse_rows(&program->rows);
}

size_t hw_program_column_count(const hw_program *program)
{
    return program->columns - program->has_unit;
}

size_t hw_program_objective_count(const hw_program *program)
{
    return sparse_rows(&program->objectives);
}

size_t hw_program_entry_count(const hw_program *program)
{
    return program->rows.values.count;
}

const char *const *hw_program_variables(const hw_program *program)
{
    return program->variables;
}

bool program_fixes(const hw_program *program, size_t column)
{
    return program->column_bounds[column].lower.value == program->column_bounds[column].upper.value;
}

static uint64_t hash_number(uint64_t hash, struct typed number)
{
    uint64_t bits;
    number.value += 0.0;
    memcpy(&bits, &number.value, sizeof bits);
    return scramble(hash ^ bits);
}

static uint64_t hash_matrix(uint64_t hash, const struct sparse *matrix)
{
    for (size_t i = 0; i < sparse_rows(matrix); i++) {
        for (size_t e = matrix->pattern.start[i]; e < matrix->pattern.start[i + 1]; e++)
            hash =
                hash_number(scramble(hash + matrix->pattern.items.at[e]), sparse_entry(matrix, e));
        hash = scramble(hash);
    }
    return scramble(~hash);
}

/* Stored results hold this number, so it must never change. */
uint64_t program_fingerprint(const hw_program *program, bool ordered)
{
    uint64_t hash = hash_matrix(hash_matrix(0, &program->rows), &program->objectives);
    for (size_t i = 0; i < program->columns + sparse_rows(&program->rows); i++) {
        const struct interval *bounds = i < program->columns
                                            ? &program->column_bounds[i]
                                            : &program->row_bounds[i - program->columns];
        hash = hash_number(hash_number(hash, bounds->lower), bounds->upper);
    }
    for (size_t j = 0; j < program->columns; j++)
        if (hw_program_is_integer(program, j))
            hash = scramble(hash + j + 1);
    return ordered ? hash_matrix(hash + 1 + program->sense + 2 * (uint64_t)program->has_cone,
                                 &program->cone)
                   : hash;
}

struct interval without_huge_bounds(struct interval bounds)
{
    if (bounds.lower.value >= INFINITE_BOUND || bounds.upper.value <= -INFINITE_BOUND)
        return bounds;
    return (struct interval){
        bounds.lower.value > -INFINITE_BOUND ? bounds.lower : typed_of(-INFINITY),
        bounds.upper.value < INFINITE_BOUND ? bounds.upper : typed_of(INFINITY)};
}

static hw_status interval_of_bounds(double lower, double upper, struct interval *bounds,
                                    hw_error *error)
{
    if (!(lower < INFINITY && upper > -INFINITY))
        return BAD_INPUT(error, NOWHERE, "a bound must be a number, or infinite on its own side");
    *bounds = without_huge_bounds(interval_of(lower, upper));
    return HW_OK;
}

static hw_status check_column(const hw_program *program, size_t column, hw_error *error)
{
    if (column < hw_program_column_count(program))
        return HW_OK;
    return BAD_INPUT(error, NOWHERE, "column %zu does not exist: the program has %zu, from 0",
                     column, hw_program_column_count(program));
}

hw_status hw_program_set_bounds(hw_program *program, size_t column, double lower, double upper,
                                hw_error *error)
{
    hw_status status = check_column(program, column, error);
    if (status == HW_OK)
        status = interval_of_bounds(lower, upper, &program->column_bounds[column], error);
    return error_finish(error, status);
}

hw_status hw_program_set_integer(hw_program *program, size_t column, bool integer, hw_error *error)
{
    hw_status status = check_column(program, column, error);
    if (status == HW_OK)
        status = program_mark_integer(program, column, integer);
    return error_finish(error, status);
}

static hw_status collect(const hw_program *program, size_t count, const size_t *columns,
                         const double *values, struct entries *entries, hw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const size_t column = columns ? columns[i] : i;
        TRY(check_column(program, column, error));
        if (!isfinite(values[i]))
            return BAD_INPUT(error, NOWHERE, "the value for column %zu is not finite", column);
        TRY(entries_push(entries, (struct entry){0, (uint32_t)column, typed_of(values[i]), 0}));
    }
    const struct entry *twice = entries_sort(entries);
    if (twice)
        return BAD_INPUT(error, NOWHERE, "column %zu is given twice", (size_t)twice->column);
    return HW_OK;
}

/* A failure leaves the matrix as it was. */
static hw_status add_to(struct sparse *matrix, size_t limit, const hw_program *program,
                        size_t count, const size_t *columns, const double *values, hw_error *error)
{
    if (sparse_rows(matrix) == limit)
        return BAD_INPUT(error, NOWHERE, "one more would exceed the limit of %zu", limit);
    const size_t before = matrix->values.count;
    struct entries entries = {0};
    hw_status status = collect(program, count, columns, values, &entries, error);
    if (status == HW_OK)
        status = entries_append_to(&entries, 1, NULL, matrix);
    if (status != HW_OK)
        matrix->values.count = matrix->pattern.items.count = before;
    free(entries.at);
    return status;
}

hw_status hw_program_add_row(hw_program *program, size_t count, const size_t *columns,
                             const double *values, double lower, double upper, hw_error *error)
{
    const size_t row = sparse_rows(&program->rows);
    hw_status status = RESERVE(program->row_bounds, program->row_capacity, row + 1);
    if (status == HW_OK)
        status = interval_of_bounds(lower, upper, &program->row_bounds[row], error);
    if (status == HW_OK)
        status = add_to(&program->rows, LIMIT_PROGRAM_SIZE, program, count, columns, values, error);
    return error_finish(error, status);
}

hw_status hw_program_add_objective(hw_program *program, size_t count, const size_t *columns,
                                   const double *values, hw_error *error)
{
    if (program->has_cone || program->direction)
        return error_finish(
            error, BAD_INPUT(error, NOWHERE, "objectives come before the cone and the direction"));
    const hw_status status =
        add_to(&program->objectives, LIMIT_OBJECTIVES, program, count, columns, values, error);
    if (status == HW_OK)
        program->variables = NULL;
    return error_finish(error, status);
}
