/* Merging the generators of a simplicial cone that coincide to round-off. */
#ifndef SOLVER_CONE_MERGE_H
#define SOLVER_CONE_MERGE_H

#include "solver/cone/simplicial.h"

/* Adds a generator and its incidence to the result for each region of the slots that are `flat`.
 * Makes `original`, which has room for all constraints, the union-find forest of those that differ
 * by noise alone. */
hw_status merge_flat(struct simplicial *cone, const bool *flat, uint32_t *original,
                     struct double_description *result);

#endif
