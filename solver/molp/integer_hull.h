/* The image of a program with integer columns, which is the convex hull of its outcomes. */
#ifndef SOLVER_MOLP_INTEGER_HULL_H
#define SOLVER_MOLP_INTEGER_HULL_H

#include "solver/molp/archive.h"

/* Has the archive's scalar problem keep the integer columns of the program whole. */
hw_status integer_hull_attach(const hw_program *program, struct archive *archive);

#endif
