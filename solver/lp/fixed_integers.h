/* The best point of a program that has given values in its integer columns. */
#ifndef SOLVER_LP_FIXED_INTEGERS_H
#define SOLVER_LP_FIXED_INTEGERS_H

#include "lib/base/monitor.h"
#include "solver/program/program.h"

/* In the user's units. */
struct fixed_integers {
    const hw_program *program;
    const double *weights, *ties; /* as for scalar_break_tie(); the second may be NULL */
    struct monitor *monitor;      /* or NULL */
    hw_error *error;

    double *x; /* its integers are given, and the rest is found */
    bool feasible;
    uint32_t violated; /* if not, a row that the integers alone violate, or NO_INDEX */
    double *y, *terms; /* P x, and the sums of the absolute values of its terms */
};

/* Minimises weights.y, which must be bounded. */
hw_status fixed_integers_solve(struct fixed_integers *problem);

#endif
