/* A scaled program as the equations (I | -A) x = 0, with its numbers as they were typed to 106
 * bits, and the solutions of its bases to nearly as many. The variables are the rows, then the
 * columns. */
#ifndef SOLVER_LP_PRECISE_SYSTEM_H
#define SOLVER_LP_PRECISE_SYSTEM_H

#include "lib/base/double_double.h"
#include "solver/lp/factor.h"
#include "solver/program/program.h"

struct precise_system {
    const hw_program *program;
    size_t m, variables;
    struct packed entries;
    double *remainders;        /* of the entries, beyond their doubles */
    struct span *columns;      /* for each variable */
    double *column_sizes;      /* likewise, the sum of its absolute entries */
    double_double *objectives; /* in the program's pattern, with 0 for a fixed column */
    double_double *lower, *upper;

    uint32_t *basic; /* for each position; the caller sets it */
    struct factor *factor;
    struct compensated_sum *sums; /* this and the rest are scratch, for each row */
    double *residual, *correction;
    struct packed column;
    struct packed_pairs duals;
    struct arena arena;
};

/* `units` are those of program_units(). Call precise_system_free() whether or not this succeeds. */
hw_status precise_system_create(const hw_program *program, const double *units,
                                struct precise_system *system);
void precise_system_free(struct precise_system *system);

hw_status precise_system_factor(struct precise_system *system, bool *singular);

/* These two return the error of an entry, which is infinite if the basis is nearly singular.
 * The first gives the basic variables of x the values that follow from the others. */
double precise_system_complete(const struct precise_system *system, double_double *x);
/* The second finds the y for which the basic variables have no reduced cost. */
double precise_system_duals(const struct precise_system *system, const double_double *costs,
                            double_double *y);

/* cost - y.a for the column a of a variable. */
double precise_system_reduce(const struct precise_system *system, size_t variable,
                             double_double cost, const double_double *y);

#endif
