/* Scaling a program, so that absolute tolerances mean the same whatever its units. */
#ifndef SOLVER_LP_SCALING_H
#define SOLVER_LP_SCALING_H

#include "solver/program/program.h"

/* Finds powers of two to measure each row and each variable in, so that entries and bounds come
 * near 1. `units` has the rows, and then the columns. */
hw_status program_units(const hw_program *program, double *units);

#endif
