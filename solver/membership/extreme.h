/* The generators that a cone needs, found without its facets. */
#ifndef SOLVER_MEMBERSHIP_EXTREME_H
#define SOLVER_MEMBERSHIP_EXTREME_H

#include "lib/geometry/frame.h"
#include "lib/io/table.h"
#include "solver/membership/conic_hull.h"

/* Marks the rows of a prepared hull that it needs beside its first `fixed` ones, which span any
 * lines that it has. Of rows that can replace each other, the first is kept. `kept` starts as
 * false, and after a stop has some of them. */
hw_status extreme_rows(struct conic_hull *hull, size_t fixed, unsigned threads, bool *kept);

/* The same for the vertices among the rows of a table: to the noise of their frame, or exactly if
 * that is NULL. In extreme_points.c. */
hw_status extreme_points(const hw_table *table, const struct frame *frame, unsigned threads,
                         bool *kept);

#endif
