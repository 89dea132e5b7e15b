/* The result of hw_attain(). */
#ifndef TRAJECTORY_ATTAIN_REGION_H
#define TRAJECTORY_ATTAIN_REGION_H

#include "lib/geometry/polyhedron.h"

struct region {
    hw_region public;
    hw_polyhedron *body;
    hw_step *steps;
    hw_path *paths;
    size_t path_count;
    struct arena arena;
};

#endif
