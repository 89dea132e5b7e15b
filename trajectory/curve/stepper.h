/* Advancing a state in time. This wraps GSL, which nothing else calls.
 *
 * It integrates only as many variables as the conservation laws leave free, so the laws hold to
 * round-off and a stiff step has no singular matrix. */
#ifndef TRAJECTORY_CURVE_STEPPER_H
#define TRAJECTORY_CURVE_STEPPER_H

#include "trajectory/curve/field.h"

struct stepper;

/* `direction` is 1, or -1 to go back in time. `ranges` holds, for each variable, how far it has
 * moved; it is read at each step. Call stepper_free() whether or not this succeeds. */
hw_status stepper_create(const struct field *field, double direction, const double *ranges,
                         struct stepper **stepper);
void stepper_free(struct stepper *stepper);

/* Looks at the system at x, before it is advanced by about `duration` in all. Chooses between an
 * explicit and a stiff method. Returns about the fastest rate of the system there. */
double stepper_prepare(struct stepper *stepper, const double *x, double duration);

/* After that: how much round-off in the field can move variable j within a given time, if
 * nothing damps it. */
double stepper_round_off(const struct stepper *stepper, size_t j, double duration);

/* ... and how much the errors of the other variables can. */
double stepper_induced_error(const struct stepper *stepper, size_t j, double duration);

/* Returns false, and leaves x in between, if `most_steps` are too few. */
bool stepper_advance(struct stepper *stepper, double *x, double duration, double tolerance,
                     unsigned most_steps);

#endif
