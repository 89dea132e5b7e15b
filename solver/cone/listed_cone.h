/* The regime in which cddlib enumerates the generators. */
#ifndef SOLVER_CONE_LISTED_CONE_H
#define SOLVER_CONE_LISTED_CONE_H

#include "solver/cone/cone.h"

extern const struct cone_methods listed_methods;

#endif
