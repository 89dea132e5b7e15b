/* The working coordinates z of an image. In them it has full dimension, holds no line, and has
 * about the same extent on every axis, so that no result depends on the user's units. */
#ifndef SOLVER_MOLP_COORDINATES_H
#define SOLVER_MOLP_COORDINATES_H

#include "lib/geometry/frame.h"
#include "solver/molp/recession_cone.h"

struct coordinates {
    struct numbers sample; /* points of the image, which tell its scale and its affine hull */
    struct frame whole;    /* of the affine hull; its last coordinates run along the lines */
    struct frame frame;    /* the other coordinates, in which the loop runs */
    /* The greatest ratios, among the axes, of an objective's size and of its unit to its range in
     * the sample. The first is infinite if the sample is constant on some axis. */
    double size_per_range, unit_per_range;
};

/* Takes the points that have been found so far as the sample. */
hw_status coordinates_take_sample(struct coordinates *coordinates, struct archive *archive,
                                  const struct recession_cone *recession);
/* Fits both frames to the sample. It may be called again when the sample has grown. */
hw_status coordinates_fit(struct coordinates *coordinates, struct archive *archive,
                          const struct recession_cone *recession);
void coordinates_free(struct coordinates *coordinates);

#endif
