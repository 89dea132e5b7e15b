/* Changes a program by the names or the numbers that the user gives. Rows, columns or objectives
 * replace its objectives, and a leading minus sign negates one. This is how a linear program with
 * one objective becomes a MOLP or a projection. And a row or a column gets new bounds. */
#include "solver/program/lookup.h"

#include "lib/base/limits.h"

static bool is_balance(const hw_program *program, uint32_t row)
{
    return program->is_metabolic && row != NO_INDEX && program->row_bounds[row].lower.value == 0 &&
           program->row_bounds[row].upper.value == 0;
}

static hw_status add_choice(hw_program *program, const char *name, struct sparse *objectives,
                            hw_error *error)
{
    struct named named = lookup_name(program, name);
    const int sign = !is_found(named) && name[0] == '-' ? -1 : 1;
    if (sign < 0)
        named = lookup_name(program, ++name);
    if (!is_found(named))
        return lookup_refuse(program, name, NULL, error);
    if (is_balance(program, named.row))
        return lookup_refuse(program, name,
                             "is a metabolite, whose balance is always 0, and no reaction", error);
    if (named.row == NO_INDEX && named.column != NO_INDEX) {
        TRY(sparse_push(objectives, named.column, typed_of(sign)));
        return sparse_close_row(objectives);
    }
    const struct sparse *matrix = named.row != NO_INDEX ? &program->rows : &program->objectives;
    const uint32_t index = named.row != NO_INDEX ? named.row : named.objective;
    for (size_t e = matrix->pattern.start[index]; e < matrix->pattern.start[index + 1]; e++)
        TRY(sparse_push(objectives, matrix->pattern.items.at[e],
                        typed_copy(sparse_entry(matrix, e), sign, &program->arena)));
    return sparse_close_row(objectives);
}

hw_status hw_program_select(hw_program *program, size_t count, const char *const *names,
                            hw_error *error)
{
    struct sparse objectives = {0};
    hw_status status =
        count > 0 && count <= LIMIT_OBJECTIVES
            ? HW_OK
            : BAD_INPUT(error, NOWHERE, "there must be from 1 to %d objectives", LIMIT_OBJECTIVES);
    for (size_t k = 0; k < count && status == HW_OK; k++)
        status = add_choice(program, names[k], &objectives, error);
    const bool named = names_count(&program->column_names) || program->variables;
    const char **variables =
        status == HW_OK && named ? arena_strings(&program->arena, names, count) : NULL;
    if (status == HW_OK && program->arena.failed)
        status = HW_ERROR_MEMORY;
    sparse_free(status == HW_OK ? &program->objectives : &objectives);
    if (status == HW_OK) {
        program->objectives = objectives;
        program->variables = variables;
        program->sense = HW_MINIMIZE;
        program->unread_objective = NULL;
        program->has_cone = false;
        program->direction = NULL;
        sparse_free(&program->cone);
    }
    return error_finish(error, status);
}

static hw_status set_bounds(hw_program *program, const char *name, double lower, double upper,
                            hw_error *error)
{
    const struct named named = lookup_name(program, name);
    const struct place place = program_place(program);
    if (!is_found(named))
        return lookup_refuse(program, name, NULL, error);
    if (named.objective != NO_INDEX)
        return BAD_INPUT(error, place,
                         "'%.80s' is neither a row nor a column, so it has no bounds to replace",
                         name);
    if (named.row != NO_INDEX && named.column != NO_INDEX)
        return BAD_INPUT(error, place,
                         "both a row and a column are named '%.80s': write 'row:%.80s' or "
                         "'column:%.80s'",
                         name, name, name);
    if (!(lower <= upper && lower < INFINITY && upper > -INFINITY))
        return BAD_INPUT(error, place, "no number lies between the bounds that '%.80s' is given",
                         name);
    *(named.row != NO_INDEX ? &program->row_bounds[named.row]
                            : &program->column_bounds[named.column]) =
        without_huge_bounds(interval_of(lower, upper));
    return HW_OK;
}

hw_status hw_program_set_named_bounds(hw_program *program, const char *name, double lower,
                                      double upper, hw_error *error)
{
    return error_finish(error, set_bounds(program, name, lower, upper, error));
}
