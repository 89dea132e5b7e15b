/* Drops the vertices of an inner approximation that a Euclidean eps does not need. */
#ifndef SOLVER_MOLP_THIN_H
#define SOLVER_MOLP_THIN_H

#include "solver/molp/run.h"

/* May replace the result of a finished run, and its error. It changes only a polytope from the dual
 * algorithm whose error is a distance. */
hw_status run_thin(struct image_run *run);

#endif
