/* Polyhedra that are proved in rational arithmetic, from lists of points or generators. */
#ifndef SOLVER_EXACT_EXACT_H
#define SOLVER_EXACT_EXACT_H

#include "lib/base/monitor.h"
#include "lib/geometry/polyhedron.h"
#include "lib/io/table.h"

/* `hint` is the floating-point result, or NULL. It saves time, and nothing in it is trusted. */

/* The hull of a table's rows. In generators.c. */
hw_status exact_hull(const hw_table *table, const hw_polyhedron *hint, bool measured,
                     hw_polyhedron **hull);

/* The polyhedron that the generators of a result span, on `count` of its axes. Each coordinate is
 * the simple rational that it most likely stands for. The `indices` name those generators. */
hw_status exact_span(const hw_polyhedron *result, const size_t *axes, size_t count,
                     hw_polyhedron **span);

/* A flat polytope has no rational volume, and keeps that of the hint. In generators.c. */
void adopt_volume(const hw_polyhedron *hint, hw_polyhedron *result);

/* Writes the integers (b, w) as the row (-w, b): as texts, unless those are NULL, and in doubles
 * with a unit normal. It negates w. In result.c. */
hw_status exact_write_form(mpq_t *form, size_t n, struct texts *texts, double *row);

#endif
