/* The generators of a program's image at which linear forms are least. */
#ifndef HULL_QUERY_SUPPORT_H
#define HULL_QUERY_SUPPORT_H

#include "hull/query/representation.h"
#include "solver/lp/scalar.h"

/* Runs `work` with the scalar problems of a representation, on a thread of their own. */
hw_status support_session(const hw_representation *set, bool with_all_rows,
                          hw_status (*work)(struct scalar *scalar, void *context), void *context,
                          hw_error *error);

/* Writes the point y at which weights.y is least, or a unit ray along which it falls. */
hw_status support_point(struct scalar *scalar, const double *weights, enum lp_outcome *outcome,
                        double *y);

/* Appends such a generator for each form (b, w), after a first one that is any point. An empty set
 * gives none. With `exact` they are rational, and the search ends early if b + w.y is negative. */
hw_status support_generators(const hw_representation *set, const struct typed_rows *forms,
                             bool exact, struct typed_rows *generators, hw_error *error);

#endif
