/* Checks that the facets of a result are valid, independently of the tolerances that found them. */
#ifndef SOLVER_MOLP_OPTIMALITY_H
#define SOLVER_MOLP_OPTIMALITY_H

#include "solver/molp/run.h"

/* Tells whether the facets of a finished run hold to its error bound. It checks at most `most` of
 * them, evenly spaced. */
hw_status check_optimality(const struct image_run *run, const struct thread_solvers *solvers,
                           size_t most, bool *holds);

#endif
