/* The oracle for points in a plane. */
#ifndef HULL_SWEEP_H
#define HULL_SWEEP_H

#include "hull/point_oracle.h"

/* The result of benson_run() for a set whose frame has two dimensions. */
hw_status sweep_hull(const struct point_set *set, hw_polyhedron **hull, hw_error *error);

#endif
