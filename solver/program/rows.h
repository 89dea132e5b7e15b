/* A polyhedron as the homogeneous rows of one of its own two descriptions. */
#ifndef SOLVER_PROGRAM_ROWS_H
#define SOLVER_PROGRAM_ROWS_H

#include "solver/program/program.h"

/* A point y is (t, t y) with t > 0, a ray r is (0, r), and b + w.y >= 0 is (b, w). */
struct row_list {
    size_t size; /* the ambient dimension, plus 1; or 0 if the program is not such a list */
    bool primal; /* the rows are inequalities, of which the first is 1 >= 0; else generators */
    struct rationals rows;
    struct rationals linear; /* equations, or lines */
    /* What was typed: decimals of 15 digits or more, with a fraction or too large for one, and
     * integers or fractions that no double holds. */
    bool long_decimals, large_decimals, long_integers;
};

/* Whether the numbers look as if floating point had computed them. */
static inline bool row_list_is_rounded(const struct row_list *list)
{
    return list->long_decimals || (list->large_decimals && !list->long_integers);
}

/* Finds the rows of a program's projection, if they can be read off without solving anything. Call
 * row_list_free() whether or not this succeeds. */
hw_status row_list_of(const hw_program *program, struct row_list *list);
void row_list_free(struct row_list *list);

#endif
