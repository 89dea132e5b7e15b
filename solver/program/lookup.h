/* Finding the row, the column or the objective that a user names. */
#ifndef SOLVER_PROGRAM_LOOKUP_H
#define SOLVER_PROGRAM_LOOKUP_H

#include "solver/program/program.h"

/* Each is NO_INDEX unless the name stands for one. A row and a column may have the same name. */
struct named {
    uint32_t row, column, objective;
};

struct named lookup_name(const hw_program *program, const char *name);

static inline bool is_found(struct named named)
{
    return named.row != NO_INDEX || named.column != NO_INDEX || named.objective != NO_INDEX;
}

/* Says "'NAME' WHAT", and suggests the names that it may stand for. With `what` NULL, it says that
 * nothing has this name. */
hw_status lookup_refuse(const hw_program *program, const char *name, const char *what,
                        hw_error *error);

#endif
