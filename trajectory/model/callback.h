/* A vector field that is the caller's function, as part of a graph of expressions:
 *
 *     OP_LIST(rest, item)        arguments; ZERO stands for a list of zeros
 *     OP_CALL(list, direction)   the field at the list (t, x), or with a direction its derivative
 *     OP_ENTRY(call, k)          component k of that
 *
 * On a tape, each call is preceded by room for its vectors, of which the first is its result. */
#ifndef TRAJECTORY_MODEL_CALLBACK_H
#define TRAJECTORY_MODEL_CALLBACK_H

#include "trajectory/model/tape.h"

struct callback {
    hw_field_function function;
    void *context;
    size_t n;
    const double *sizes; /* of the time and of each variable, for the steps of differences */
    double coarseness;   /* its round-off, in units of that of doubles */
};

static inline size_t callback_room(const struct callback *callback)
{
    return 4 * callback->n + 1;
}

/* The value of step i, which is of one of those operations. */
double callback_step(const struct tape *tape, size_t i, double *registers);

/* Its round-off, as in tape_round_off(). */
double callback_round_off(const struct tape *tape, size_t i, const double *registers,
                          double *errors);

#endif
