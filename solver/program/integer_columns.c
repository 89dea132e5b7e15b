/* The marks of the columns that take only whole values. A program without any has no array of
 * marks, and a column beyond the array is continuous. */
#include "solver/program/program.h"

#include <string.h>

bool hw_program_is_integer(const hw_program *program, size_t column)
{
    return column < program->integer_capacity && program->integer[column];
}

size_t hw_program_integer_count(const hw_program *program)
{
    return program->integer_count;
}

hw_status program_mark_integer(hw_program *program, size_t column, bool integer)
{
    const size_t before = program->integer_capacity;
    if (integer == hw_program_is_integer(program, column))
        return HW_OK;
    TRY(RESERVE(program->integer, program->integer_capacity, column + 1));
    memset(program->integer + before, 0, (program->integer_capacity - before) * sizeof(bool));
    program->integer[column] = integer;
    program->integer_count = integer ? program->integer_count + 1 : program->integer_count - 1;
    return HW_OK;
}

hw_status program_refuse_integers(const hw_program *program, const char *what, hw_error *error)
{
    if (!program->integer_count)
        return HW_OK;
    return FAIL_AT(error, HW_ERROR_UNSUPPORTED, program_place(program),
                   "integer variables cannot be combined with %s", what);
}
