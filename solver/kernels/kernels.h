/* The vectorised inner loops of hulls, of the cone and of the simplex method. There is a variant
 * for each instruction set, and all variants give the same bits. */
#ifndef SOLVER_KERNELS_KERNELS_H
#define SOLVER_KERNELS_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    LANES = 8,              /* generators in a block of coordinates; words in a block of bits */
    MOST_COUNTER_BITS = 24, /* there are fewer sets than 2 to this power */
    MOST_KEY_BITS = 57,
    MOST_SCREENED_AXES = 7
};

enum instruction_set { INSTRUCTIONS_PORTABLE, INSTRUCTIONS_AVX2, INSTRUCTIONS_AVX512 };

/* The rows of some candidates, and the `width` words of them in which another row has members. */
struct sharing {
    const uint64_t *rows, *own, *wanted;
    size_t row_words, width, count;
    const uint32_t *words, *candidates;
};

/* The signs of the slacks of 64 generators, against thresholds of round-off. */
struct signs {
    uint64_t negative, positive, borderline;
};

/* What a pivot does to the prices: the inverse of the pivot, and of the entering variable its
 * reduced cost, its weight, and whether it is in the reference space. */
struct price_change {
    double inverse, reduced, weight, reference;
};

/* A region that lies within a hull: the points y for which L^-1 (y - centre) is in the open unit
 * cube or ball, and those with a.(y - centre) < 1 for each of the planes a. `shape` is the lower
 * triangular L, with the inverses of its diagonal. For a cube it is diagonal. */
struct core {
    size_t n, plane_count;
    bool is_box;
    double centre[MOST_SCREENED_AXES], shape[MOST_SCREENED_AXES][MOST_SCREENED_AXES];
    const double *planes;
};

/* Points, and the map to their homogeneous coordinates. Coordinate k + 1 is
 * (y[axis[k]] - origin[k]) scale[k]. The first is 1, or y[0] if they are homogeneous already. */
struct point_source {
    const double *points;
    size_t width, size; /* of a point as it is given, and after the map */
    bool is_homogeneous;
    const size_t *axis;
    const double *origin, *scale;
};

/* Some facets of a simplicial cone, and what its round-off is made of. */
struct new_facets {
    const double
        *records; /* 2 size numbers for each slot: the coordinates, and their error bound */
    const uint32_t *slots;
    size_t count, size;
    const double *noise, *centre;
    double thin_share;
};

/* What find_owners() says of a point that is beyond no facet, after the facets' own numbers; and
 * of one that it cannot decide. */
enum { OWNER_NONE, OWNER_UNDECIDED, SPECIAL_OWNERS };

struct kernels {
    /* Writes a block of (size + 2) LANES numbers for each LANES facets: their coordinates, and the
     * slacks above which a point is surely within round-off of the facet, and below which it is
     * surely not. Points must lie in [-1, 1]. */
    void (*lay_out_facets)(const struct new_facets *facets, double *blocks);
    /* For each point, one of those facets that it is beyond. `scratch` has `size` numbers. */
    void (*find_owners)(const struct point_source *source, const double *blocks, size_t facets,
                        const uint32_t *points, size_t count, uint32_t *owners, double *scratch);
    /* Lists the points that are outside the box or ellipsoid, and the last count % LANES. Returns
     * their number. */
    size_t (*outside_core)(const struct core *core, const double *points, size_t count,
                           uint32_t *outside);
    /* Shortens such a list to the points that are beyond a plane. */
    size_t (*outside_planes)(const struct core *core, const double *points, uint32_t *places,
                             size_t count);
    /* The slacks of `count` blocks on a constraint. A block holds LANES first coordinates, then
     * LANES second ones, and so on; the next one starts `stride` numbers later. */
    void (*slacks)(const double *blocks, size_t count, size_t stride, const double *constraint,
                   size_t size, double *slacks);
    /* For blocks that hold a bound after the coordinates: the first generator whose slack is below
     * its bound, or count * LANES. */
    size_t (*first_below)(const double *blocks, size_t count, const double *constraint,
                          size_t size);
    /* The members of `among` that lie in at least `need` of `count` sets. `words` is a multiple of
     * LANES, and `need` is at most `count`. */
    void (*at_least)(const uint64_t *const *sets, size_t count, size_t need, const uint64_t *among,
                     size_t words, uint64_t *result);
    /* Lists the members of a set, and returns their number. It may write a few more. */
    size_t (*list)(const uint64_t *set, size_t words, uint32_t *members);
    /* For an `own` row with up to MOST_KEY_BITS members: lists the wanted candidates whose shared
     * part is maximal, and returns their number. `keys` has room for twice the candidates, and 2
     * LANES. */
    size_t (*maximal)(const struct sharing *sharing, uint64_t *keys, uint32_t *found);
    struct signs (*signs)(const double *slacks, const double *round_off, double scale);

    /* The rest work on `count` numbers, and may overrun to the next multiple of LANES. */
    void (*fill)(double *values, double value, size_t count);
    void (*add_rows)(const double *const *rows, const double *multiples, size_t row_count,
                     size_t count, double *sum);
    /* The same, to a sum that starts at zero. */
    void (*combine)(const double *const *rows, const double *multiples, size_t row_count,
                    size_t count, double *sum);
    /* Whether some variable has move * reduced below -tolerance. */
    bool (*descends)(const double *reduced, const double *moves, double tolerance, size_t count);
    /* Takes each move with move * reduced above the tolerance over into `held`, which is else 0. */
    void (*hold)(const double *reduced, double tolerance, size_t count, double *moves,
                 double *held);
    /* The least t >= 0 at which move * (reduced + t slope) is zero or less, among the variables
     * with move * slope below -tolerance; or infinity. */
    double (*least_ratio)(const double *reduced, const double *slopes, const double *moves,
                          double tolerance, size_t count);
    /* The first variable with the greatest reduced^2 / weight, among those with move * reduced
     * below -tolerance; or UINT32_MAX. */
    uint32_t (*steepest)(const double *reduced, const double *moves, const double *weights,
                         double tolerance, size_t count);
    /* Updates the reduced costs and the weights, and sets the row and the products to zero.
     * Without products the weights are those of Devex. */
    void (*reprice)(const struct price_change *change, double *row, double *products,
                    const double *reference, double *reduced, double *weights, size_t count);
};

static inline void source_load(const struct point_source *source, uint32_t index, size_t size,
                               double *restrict point)
{
    const double *y = source->points + (size_t)index * source->width;
    point[0] = source->is_homogeneous ? y[0] : 1;
#pragma GCC unroll 4
    for (size_t k = 0; k + 1 < size; k++)
        point[k + 1] = (y[source->axis[k]] - source->origin[k]) * source->scale[k];
}

/* For a loop over a list of points, which is at place i. */
static inline void source_prefetch(const struct point_source *source, const uint32_t *points,
                                   size_t i, size_t count)
{
    enum { AHEAD = 32 };
    if (i + AHEAD < count) {
        const double *y = source->points + (size_t)points[i + AHEAD] * source->width;
        __builtin_prefetch(y);
        __builtin_prefetch(y + source->width - 1);
    }
}

/* NULL if the processor does not have the instructions. */
const struct kernels *kernels_for(enum instruction_set instructions);
const struct kernels *kernels_best(void);

#endif
