#include "solver/lp/program.h"

#include "lib/base/limits.h"

#include <math.h>
#include <stdlib.h>

hw_status hw_program_create(size_t columns, hw_sense sense, hw_program **result, hw_error *error)
{
    *result = NULL;
    if (columns > LIMIT_PROGRAM_SIZE)
        return error_finish(error, BAD_INPUT(error, NOWHERE, "%zu columns exceed the limit of %d",
                                             columns, LIMIT_PROGRAM_SIZE));
    hw_program *program = allocate(1, sizeof *program);
    struct bounds *bounds = allocate(columns, sizeof *bounds);
    if (!program || !bounds) {
        free(program);
        free(bounds);
        return error_finish(error, HW_ERROR_MEMORY);
    }
    for (size_t j = 0; j < columns; j++)
        bounds[j] = (struct bounds){-INFINITY, INFINITY};
    *program = (hw_program){.sense = sense, .columns = columns, .column_bounds = bounds};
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
    free(program->file);
    free(program);
}

hw_sense hw_program_sense(const hw_program *program)
{
    return program->sense;
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->row != b->row)
        return compare_indices(&a->row, &b->row);
    if (a->column != b->column)
        return compare_indices(&a->column, &b->column);
    return (a->line > b->line) - (a->line < b->line);
}

const struct entry *sort_entries(struct entry *entries, size_t count)
{
    if (count)
        qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t i = 1; i < count; i++)
        if (entries[i].row == entries[i - 1].row && entries[i].column == entries[i - 1].column)
            return &entries[i];
    return NULL;
}

hw_status append_entries(struct sparse *matrix, size_t rows, const struct entry *entries,
                         size_t count)
{
    size_t next = 0;
    for (size_t row = 0; row < rows; row++) {
        for (; next < count && entries[next].row == row; next++)
            TRY(sparse_push(matrix, entries[next].column, entries[next].value));
        TRY(sparse_close_row(matrix));
    }
    return HW_OK;
}

static hw_status check_bounds(double lower, double upper, hw_error *error)
{
    if (lower < INFINITY && upper > -INFINITY)
        return HW_OK;
    return BAD_INPUT(error, NOWHERE, "a bound must be a number, or infinite on its own side");
}

static hw_status check_column(const hw_program *program, size_t column, hw_error *error)
{
    if (column < program->columns)
        return HW_OK;
    return BAD_INPUT(error, NOWHERE, "column %zu does not exist: the program has %zu, from 0",
                     column, program->columns);
}

hw_status hw_program_set_bounds(hw_program *program, size_t column, double lower, double upper,
                                hw_error *error)
{
    hw_status status = check_column(program, column, error);
    if (status == HW_OK)
        status = check_bounds(lower, upper, error);
    if (status == HW_OK)
        program->column_bounds[column] = (struct bounds){lower, upper};
    return error_finish(error, status);
}

static hw_status collect(const hw_program *program, size_t count, const size_t *columns,
                         const double *values, struct entry *entries, hw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const size_t column = columns ? columns[i] : i;
        TRY(check_column(program, column, error));
        if (!isfinite(values[i]))
            return BAD_INPUT(error, NOWHERE, "the value for column %zu is not finite", column);
        entries[i] = (struct entry){0, (uint32_t)column, values[i], 0};
    }
    const struct entry *twice = sort_entries(entries, count);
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
    struct entry *entries = allocate(count, sizeof *entries);
    hw_status status =
        entries ? collect(program, count, columns, values, entries, error) : HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = append_entries(matrix, 1, entries, count);
    if (status != HW_OK)
        matrix->values.count = matrix->pattern.items.count = before;
    free(entries);
    return status;
}

hw_status hw_program_add_row(hw_program *program, size_t count, const size_t *columns,
                             const double *values, double lower, double upper, hw_error *error)
{
    const size_t row = sparse_rows(&program->rows);
    hw_status status = check_bounds(lower, upper, error);
    if (status == HW_OK)
        status = RESERVE(program->row_bounds, program->row_capacity, row + 1);
    if (status == HW_OK) {
        program->row_bounds[row] = (struct bounds){lower, upper};
        status = add_to(&program->rows, LIMIT_PROGRAM_SIZE, program, count, columns, values, error);
    }
    return error_finish(error, status);
}

hw_status hw_program_add_objective(hw_program *program, size_t count, const size_t *columns,
                                   const double *values, hw_error *error)
{
    return error_finish(error, add_to(&program->objectives, LIMIT_OBJECTIVES, program, count,
                                      columns, values, error));
}
