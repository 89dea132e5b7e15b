/* Conversion between the two descriptions of a polyhedron, without linear programs. */
#ifndef HULL_CONVERT_H
#define HULL_CONVERT_H

#include "lib/geometry/polyhedron.h"
#include "solver/cone/cone.h"
#include "solver/program/rows.h"

/* Both are in float_rows.c. */

/* The `suggest` of an exact loop, which needs no context. */
hw_status float_rows_suggest(void *context, const double *rows, size_t count, size_t size,
                             struct double_description *description);

/* Converts rounded rows, so that what holds to round-off counts as true. The result has no volume
 * and no order, and is NULL if floating point cannot decide. `guide` is NULL, or the same set from
 * elsewhere, which gives the scale of each axis. */
hw_status float_rows_convert(const struct row_list *list, const hw_polyhedron *guide,
                             hw_polyhedron **result);

#endif
