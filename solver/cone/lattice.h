/* Whether an incidence that was decided by a tolerance can be that of a cone. */
#ifndef SOLVER_CONE_LATTICE_H
#define SOLVER_CONE_LATTICE_H

#include "solver/cone/cone.h"

/* Counts the generators at which the faces do not fit together, and flags them in `faulty` unless
 * that is NULL. Of a very large lattice it examines only a part. */
hw_status lattice_check(const struct double_description *description, bool *faulty, size_t *faults);

#endif
