/* The vector field on the body, and the places where it may lead out. */
#ifndef TRAJECTORY_FLOW_FLOW_H
#define TRAJECTORY_FLOW_FLOW_H

#include "trajectory/boundary/shape.h"
#include "trajectory/curve/field.h"
#include "trajectory/curve/orbits.h"

enum { MOST_LEADS = 8 };

/* A boundary point where the flow points out. */
struct lead {
    double promise; /* how far its trajectory may get, but for a factor */
    double *state;
    double *normal; /* in the coordinates of the result; zero if it is not known */
};

struct flow {
    const struct orbits *orbits;
    const struct shape *shape;
    struct field field;
    bool judged;                   /* whether the kept variables have dynamics of their own */
    struct lead leads[MOST_LEADS]; /* the most promising first */
    size_t lead_count;
    double *tangent;       /* the frame's tangent space */
    double *x, *f, *y, *z; /* scratch */
    struct arena arena;
};

/* Call flow_free() whether or not this succeeds. */
hw_status flow_start(const struct orbits *orbits, const struct shape *shape, struct flow *flow);
void flow_free(struct flow *flow);

void flow_add_lead(struct flow *flow, double promise, const double *state, const double *normal);

/* The length of the field at a state, in working coordinates. Leaves the field in flow->f. */
double flow_speed(const struct flow *flow, const double *state);

/* Sets flow->x to a random mixture of up to three states of the curve. */
void flow_random_state(const struct flow *flow, uint64_t *random, size_t parts);

/* Adds a lead if the field has a part across the affine hull of a flat body. */
void flow_look_sideways(struct flow *flow);

/* Whether the field of the kept variables depends on them alone. In own_dynamics.c. */
hw_status has_own_dynamics(const struct flow *flow, bool *own);

#endif
