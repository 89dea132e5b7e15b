/* The result of hw_trajectory(). */
#ifndef TRAJECTORY_RESULT_H
#define TRAJECTORY_RESULT_H

#include "lib/geometry/polyhedron.h"

struct reported_patch {
    hw_patch patch;
    hw_face *faces;
    uint32_t found_as; /* its number before the patches were sorted */
};

struct hw_convex_trajectory {
    hw_polyhedron *body;
    hw_orbit *orbits;
    size_t orbit_count;
    struct reported_patch *patches; /* by k, and then the largest first */
    size_t patch_count;
    uint32_t *facet_patches; /* NULL if there are no patches */
    hw_path *paths;
    size_t path_count;
    bool stopped;
    bool incidence_proved;
    bool counts_settled;
    bool has_graph;
    struct indices graph;
    hw_verdict verdict;
    const char *reason;
    const char **state_variables; /* NULL for a table without names */
    size_t state_count;
    const char *parameter;
    hw_witness witness;
    struct arena arena;
};

/* The words of the JSON for each hw_ending and each hw_flow. */
enum { ENDING_COUNT = HW_ENDING_LIMIT_CYCLE + 1, FLOW_COUNT = HW_FLOW_TANGENT + 1 };
extern const char *const ending_names[ENDING_COUNT], *const flow_names[FLOW_COUNT];

#endif
