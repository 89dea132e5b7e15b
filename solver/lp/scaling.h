/* Scaling a program, so that absolute tolerances mean the same whatever its units. */
#ifndef SOLVER_LP_SCALING_H
#define SOLVER_LP_SCALING_H

#include "solver/program/program.h"

/* Which bound of each connected part of the matrix comes near 1. */
enum scale_rule {
    SCALE_BY_TIGHT_BOUNDS, /* the median of those that are not loose (loose_bounds.h) */
    SCALE_BY_MEDIAN_BOUND,
    SCALE_BY_LEAST_BOUND,
};

/* Finds powers of two to measure each row and each variable in, so that entries and bounds come
 * near 1. `units` has the rows, and then the columns. */
hw_status program_units(const hw_program *program, enum scale_rule rule, double *units);

#endif
