/* The curve of a model, in all of its variables. */
#ifndef TRAJECTORY_CURVE_ORBITS_H
#define TRAJECTORY_CURVE_ORBITS_H

#include "trajectory/curve/curve.h"
#include "trajectory/model/model.h"

struct orbits {
    const hw_model *model;
    struct curve curve; /* empty for a table */
    hw_orbit *at;       /* one for each start, with points in all variables */
    size_t count;
    double horizon; /* the longest time that one of them takes */
    struct arena arena;
};

/* Call orbits_free() whether or not this succeeds. */
hw_status orbits_find(const hw_model *model, const hw_options *options, struct orbits *orbits,
                      hw_error *error);
void orbits_free(struct orbits *orbits);

/* Writes the state at a place of the curve, and returns its time. A table's time counts its rows.
 */
double orbits_state(const struct orbits *orbits, uint32_t piece, double s, double *x);

#endif
