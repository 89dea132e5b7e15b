/* Checking leads by integrating from them. */
#ifndef TRAJECTORY_FLOW_ESCAPE_H
#define TRAJECTORY_FLOW_ESCAPE_H

#include "trajectory/flow/flow.h"

struct escape {
    const struct lead *lead; /* NULL if none was followed */
    double distance;         /* from the polytope, at least */
    double time;
};

/* Follows each lead for as long as the longest orbit took, and finds the one that gets farthest. */
hw_status find_escape(const struct flow *flow, const hw_polyhedron *body, struct escape *escape);

#endif
