/* Dropping what incidence shows to be redundant. */
#ifndef SOLVER_CONE_PRUNE_H
#define SOLVER_CONE_PRUNE_H

#include "solver/cone/cone.h"

/* `suspects` flags the generators that may be redundant; it may be NULL, and is overwritten. */
hw_status prune(struct double_description *description, bool *suspects);

#endif
