/* The lines of a cone: the implicit equations among inequalities, or the lines among rays. */
#ifndef HULL_QUERY_LINEALITY_H
#define HULL_QUERY_LINEALITY_H

#include "hull/query/query.h"

/* `cone` is prepared. Its rows are `first` others, and then those of the list. This marks the rows
 * of the list whose negatives it holds too, as `linear`; some that are not marked may lie in their
 * span. `basis` gets the first ones that span as much, where those that the list calls linear go
 * before the others. */
hw_status find_lineality(const struct conic_hull *cone, size_t first, const struct typed_rows *list,
                         bool *linear, struct indices *basis);

#endif
