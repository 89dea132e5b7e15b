/* A whole program from the caller's arrays. It is built by the public functions, so it gets their
 * checks, and a fault is named with its row or column. */
#include "solver/program/program.h"

#include <string.h>

static hw_status name_fault(hw_status status, const char *part, size_t index, hw_error *error)
{
    if (status != HW_ERROR_INPUT || !error)
        return status;
    const hw_error fault = *error;
    return BAD_INPUT(error, NOWHERE, "%s %zu: %.900s", part, index, fault.message);
}

static hw_status check_matrix(const hw_matrix *matrix, const char *name, hw_error *error)
{
    if (matrix->row_count == 0)
        return HW_OK;
    if (!matrix->starts != !matrix->columns &&
        (!matrix->starts || matrix->starts[matrix->row_count]))
        return BAD_INPUT(error, NOWHERE, "sparse %s need both their starts and their columns",
                         name);
    for (size_t i = 0; matrix->starts && i < matrix->row_count; i++)
        if (matrix->starts[i] > matrix->starts[i + 1])
            return BAD_INPUT(error, NOWHERE, "the starts of the %s fall after row %zu", name, i);
    if (!matrix->values && (!matrix->starts || matrix->starts[matrix->row_count]))
        return BAD_INPUT(error, NOWHERE, "the %s have no values", name);
    return HW_OK;
}

struct row {
    size_t count;
    const size_t *columns;
    const double *values;
};

static struct row row_of(const hw_matrix *matrix, size_t width, size_t i)
{
    if (!matrix->starts)
        return (struct row){width, NULL, matrix->values + i * width};
    const size_t first = matrix->starts[i], count = matrix->starts[i + 1] - first;
    return count ? (struct row){count, matrix->columns + first, matrix->values + first}
                 : (struct row){0};
}

static double entry_or(const double *values, size_t i, double otherwise)
{
    return values ? values[i] : otherwise;
}

static hw_status add_numbers(const hw_program_arrays *arrays, hw_program *program, hw_error *error)
{
    for (size_t j = 0; j < arrays->column_count; j++)
        TRY(name_fault(hw_program_set_bounds(program, j, entry_or(arrays->lower, j, -INFINITY),
                                             entry_or(arrays->upper, j, INFINITY), error),
                       "column", j, error));
    for (size_t j = 0; arrays->integer && j < arrays->column_count; j++)
        TRY(program_mark_integer(program, j, arrays->integer[j]));
    for (size_t i = 0; i < arrays->rows.row_count; i++) {
        const struct row row = row_of(&arrays->rows, arrays->column_count, i);
        TRY(name_fault(hw_program_add_row(program, row.count, row.columns, row.values,
                                          entry_or(arrays->row_lower, i, -INFINITY),
                                          entry_or(arrays->row_upper, i, INFINITY), error),
                       "row", i, error));
    }
    for (size_t k = 0; k < arrays->objectives.row_count; k++) {
        const struct row row = row_of(&arrays->objectives, arrays->column_count, k);
        TRY(name_fault(hw_program_add_objective(program, row.count, row.columns, row.values, error),
                       "objective", k, error));
    }
    return HW_OK;
}

static hw_status add_names(const char *const *given, size_t count, const char *part,
                           hw_program *program, struct names *names, hw_error *error)
{
    for (size_t i = 0; given && i < count; i++) {
        uint32_t number;
        if (!given[i] || !*given[i])
            return BAD_INPUT(error, NOWHERE, "%s %zu has no name", part, i);
        TRY(names_intern(names, given[i], &program->arena, &number));
        if (number != i)
            return BAD_INPUT(error, NOWHERE, "%ss %zu and %zu have the same name, '%.80s'", part,
                             (size_t)number, i, given[i]);
    }
    return HW_OK;
}

static hw_status name_objectives(const hw_program_arrays *arrays, hw_program *program,
                                 hw_error *error)
{
    struct names names = {0};
    const size_t count = arrays->objectives.row_count;
    const hw_status status =
        add_names(arrays->objective_names, count, "objective", program, &names, error);
    names_free(&names);
    if (status != HW_OK || !arrays->objective_names || count == 0)
        return status;
    program->variables = arena_strings(&program->arena, arrays->objective_names, count);
    return program->variables ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status build(const hw_program_arrays *arrays, hw_program **result, hw_error *error)
{
    if (!arrays)
        return BAD_INPUT(error, NOWHERE, "the arrays of the program are NULL");
    TRY(check_matrix(&arrays->rows, "rows", error));
    TRY(check_matrix(&arrays->objectives, "objectives", error));
    TRY(hw_program_create(arrays->column_count, arrays->sense, result, error));
    hw_program *program = *result;
    program->is_metabolic = arrays->metabolic;
    TRY(add_numbers(arrays, program, error));
    TRY(add_names(arrays->row_names, arrays->rows.row_count, "row", program, &program->row_names,
                  error));
    TRY(add_names(arrays->column_names, arrays->column_count, "column", program,
                  &program->column_names, error));
    return name_objectives(arrays, program, error);
}

hw_status hw_program_of_arrays(const hw_program_arrays *arrays, hw_program **program,
                               hw_error *error)
{
    *program = NULL;
    const hw_status status = build(arrays, program, error);
    if (status != HW_OK) {
        hw_program_free(*program);
        *program = NULL;
    }
    return error_finish(error, status);
}

const char *const *hw_program_row_names(const hw_program *program)
{
    const size_t count = names_count(&program->row_names);
    return count && count == hw_program_row_count(program) ? program->row_names.at : NULL;
}

const char *const *hw_program_column_names(const hw_program *program)
{
    const size_t count = names_count(&program->column_names);
    return count && count >= hw_program_column_count(program) ? program->column_names.at : NULL;
}
