/* Zones of a simplicial cone, which can be cut at the same time.
 *
 * Each constraint belongs to one zone, and a generator belongs to a zone if all its constraints do.
 * A zone makes only cuts that remove none but its own generators, and defers the others. Two ridges
 * of a generator always share a constraint, so no generator borders on two zones. The zones thus
 * never touch the same memory, and their cuts give the same cone in any order. */
#ifndef SOLVER_CONE_ZONES_H
#define SOLVER_CONE_ZONES_H

#include "solver/cone/cone.h"

/* The most cuts that can arise from an unconfirmed generator. */
struct zone_load {
    size_t (*of)(const void *context, uint32_t generator);
    const void *context;
};

struct zones;

/* How many generators a cone must have for a division to pay; SIZE_MAX if none ever does. */
size_t zones_least_generators(const struct cone *cone);

/* Divides the unconfirmed generators into zones of equal load, in a different way in each round.
 * There are no zones if all are confirmed. The cone must not be used until zones_close(), which is
 * called whether or not this succeeds. */
hw_status zones_open(struct cone *cone, struct zone_load load, unsigned round,
                     struct zones **zones);
size_t zones_count(const struct zones *zones);
/* One more than the greatest generator that any zone can have. */
size_t zones_slot_count(const struct zones *zones);

/* A zone as a cone of its own. Its unconfirmed generators count as created by its last cut. Any
 * thread may call this, and then cut that cone. */
hw_status zones_enter(struct zones *zones, size_t zone, struct cone **cone);

/* Gives the cone back what the zones have deferred, and frees them. */
hw_status zones_close(struct zones *zones);

#endif
