/* Finds the working coordinates for a set of points: the range and the noise of each axis, and
 * the affine hull. That comes from a greedy search for a large simplex, which adds the point
 * farthest from the flat so far until none is farther than the noise allows. */
#include "lib/geometry/frame.h"

#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

/* Up to this dimension, it costs less to orthogonalise each point anew than to keep a copy. */
enum { MOST_RESCANNED_AXES = 12 };

static bool axis_is_integer(const double *values, size_t count, size_t stride)
{
    for (size_t i = 0; i < count; i++) {
        const double value = values[i * stride];
        if (fabs(value) > 0x1p53 || value != (double)(int64_t)value)
            return false;
    }
    return true;
}

static double half_range(const struct extent *extent, size_t axis)
{
    return extent->high[axis] / 2 - extent->low[axis] / 2;
}

static double middle(const struct extent *extent, size_t axis)
{
    return extent->high[axis] / 2 + extent->low[axis] / 2;
}

ALWAYS_INLINE void widen(const double *points, size_t count, double *restrict low,
                         double *restrict high, size_t n)
{
    for (size_t i = 1; i < count; i++)
        for (size_t j = 0; j < n; j++) {
            low[j] = smaller(low[j], points[i * n + j]);
            high[j] = larger(high[j], points[i * n + j]);
        }
}

hw_status extent_measure(const double *points, size_t count, size_t ambient, struct arena *arena,
                         struct extent *extent)
{
    extent->low = arena_numbers(arena, points, ambient);
    extent->high = arena_numbers(arena, points, ambient);
    ARENA_NEW(arena, extent->noise, ambient);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    FOR_DIMENSION(ambient, widen, points, count, extent->low, extent->high);
    for (size_t j = 0; j < ambient; j++) {
        extent->noise[j] = POINT_NOISE * half_range(extent, j);
        if (!axis_is_integer(points + j, count, ambient))
            extent->noise[j] += POINT_OFFSET_NOISE * fabs(middle(extent, j));
    }
    return HW_OK;
}

static hw_status frame_allocate(size_t ambient, size_t dimension, struct frame *frame)
{
    *frame = (struct frame){.ambient = ambient, .dimension = dimension};
    ARENA_NEW(&frame->arena, frame->origin, ambient);
    ARENA_NEW(&frame->arena, frame->chart, dimension * ambient);
    ARENA_NEW(&frame->arena, frame->embed, dimension * ambient);
    ARENA_NEW(&frame->arena, frame->axis, dimension);
    ARENA_NEW(&frame->arena, frame->noise, dimension);
    ARENA_NEW(&frame->arena, frame->simplex, dimension + 1);
    return frame->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

static void keep_axis(struct frame *frame, size_t k, size_t axis, double origin, double unit,
                      double noise)
{
    frame->axis[k] = axis;
    frame->origin[axis] = origin;
    frame->chart[k * frame->ambient + axis] = 1 / unit;
    frame->embed[axis * frame->dimension + k] = unit;
    frame->noise[k] = noise / fabs(unit);
}

/* A greedy search for a large simplex, in coordinates whose unit is the noise. */
struct simplex_search {
    const double *points;
    size_t count, n;
    double *weight; /* 1 / noise, or 0 for a constant axis */
    double *basis;  /* orthonormal rows that span the edges so far */
    double *offset;
    double *rests; /* in many dimensions, what the basis leaves of each point; or NULL */
    size_t *corners;
    size_t dimension;
};

ALWAYS_INLINE void weighted_offset(const struct simplex_search *search, size_t n, size_t point,
                                   const double *from, double *offset)
{
    const double *y = search->points + point * n;
    for (size_t j = 0; j < n; j++)
        offset[j] = (y[j] - from[j]) * search->weight[j];
}

ALWAYS_INLINE size_t scan_points(const struct simplex_search *search, const double *from,
                                 double *offset, size_t edges, size_t n)
{
    size_t farthest = 0;
    double most = -1;
    for (size_t i = 0; i < search->count; i++) {
        weighted_offset(search, n, i, from, offset);
        for (size_t k = 0; k < edges; k++)
            add_multiple(offset, -dot(offset, search->basis + k * n, n), search->basis + k * n, n);
        const double square = dot(offset, offset, n);
        if (__builtin_expect(square > most, 0)) {
            most = square;
            farthest = i;
        }
    }
    return farthest;
}

/* The same with the offsets kept from one call to the next, so that only the last edge is new. */
static size_t scan_rests(const struct simplex_search *search, const double *from)
{
    const size_t n = search->n, d = search->dimension;
    size_t farthest = 0;
    double most = -1;
    for (size_t i = 0; i < search->count; i++) {
        double *rest = search->rests + i * n;
        if (d == 0)
            weighted_offset(search, n, i, from, rest);
        else
            add_multiple(rest, -dot(rest, search->basis + (d - 1) * n, n),
                         search->basis + (d - 1) * n, n);
        const double square = dot(rest, rest, n);
        if (square > most) {
            most = square;
            farthest = i;
        }
    }
    return farthest;
}

/* The point farthest from the flat through `from` that the basis spans. */
static size_t farthest_point(const struct simplex_search *search, const double *from)
{
    double offset[3];
    if (search->rests)
        return scan_rests(search, from);
    if (search->n > 3)
        return scan_points(search, from, search->offset, search->dimension, search->n);
    if (search->n == 3)
        return scan_points(search, from, offset, search->dimension, 3);
    return search->n == 1      ? scan_points(search, from, offset, 0, 1)
           : search->dimension ? scan_points(search, from, offset, 1, 2)
                               : scan_points(search, from, offset, 0, 2);
}

static hw_status find_simplex(struct simplex_search *search, const struct extent *extent,
                              size_t most)
{
    const size_t n = search->n;
    size_t varying = 0;
    for (size_t j = 0; j < n; j++) {
        const bool constant = half_range(extent, j) <= larger(extent->noise[j], DBL_MIN);
        search->weight[j] = constant ? 0 : 1 / larger(extent->noise[j], DBL_MIN);
        varying += !constant;
    }
    search->corners[0] = farthest_point(search, extent->low);
    const double *base = search->points + search->corners[0] * n;
    while (search->dimension < most) {
        TRY(monitor_check());
        const size_t corner = farthest_point(search, base);
        double *edge = search->basis + search->dimension * n;
        weighted_offset(search, n, corner, base, edge);
        reject(edge, search->basis, search->dimension, n);
        if (normalize(edge, n) <= FLAT_THICKNESS * sqrt((double)varying))
            break;
        search->corners[++search->dimension] = corner;
    }
    return HW_OK;
}

/* Keeps the axes on which the simplex is widest, and writes the others in terms of them. */
static void choose_axes(struct simplex_search *search, const struct extent *extent, size_t *pivots,
                        struct frame *frame)
{
    const size_t n = search->n, d = search->dimension;
    const double *base = search->points + search->corners[0] * n;
    for (size_t k = 0; k < d; k++)
        for (size_t j = 0; j < n; j++)
            search->basis[k * n + j] = search->points[search->corners[k + 1] * n + j] - base[j];
    row_reduce(search->basis, d, n, n, search->weight, 0, pivots);
    copy_vector(frame->origin, base, n);
    for (size_t row = 0; row < d; row++) {
        const size_t axis = pivots[row];
        size_t k = 0;
        for (size_t other = 0; other < d; other++)
            k += pivots[other] < axis;
        int exponent;
        frexp(half_range(extent, axis), &exponent);
        const double unit = ldexp(1, exponent), centre = middle(extent, axis);
        for (size_t j = 0; j < n; j++) {
            const double slope = search->basis[row * n + j];
            if (j != axis && fabs(slope) * half_range(extent, axis) * search->weight[j] > 1) {
                frame->embed[j * d + k] = slope * unit;
                frame->origin[j] += slope * (centre - base[axis]);
            }
        }
        keep_axis(frame, k, axis, centre, unit, extent->noise[axis]);
    }
}

hw_status frame_fit(const double *points, size_t count, size_t ambient, const struct extent *extent,
                    struct frame *frame)
{
    const size_t most = count - 1 < ambient ? count - 1 : ambient;
    struct arena arena = {0};
    struct simplex_search search = {.points = points, .count = count, .n = ambient};
    size_t *pivots;
    ARENA_NEW(&arena, search.weight, ambient);
    ARENA_NEW(&arena, search.offset, ambient);
    if (most > MOST_RESCANNED_AXES)
        ARENA_NEW(&arena, search.rests, count * ambient);
    ARENA_NEW(&arena, search.basis, most * ambient);
    ARENA_NEW(&arena, search.corners, most + 1);
    ARENA_NEW(&arena, pivots, most);
    *frame = (struct frame){0};
    hw_status status = arena.failed ? HW_ERROR_MEMORY : HW_OK;
    if (status == HW_OK)
        status = find_simplex(&search, extent, most);
    if (status == HW_OK)
        status = frame_allocate(ambient, search.dimension, frame);
    if (status == HW_OK) {
        memcpy(frame->simplex, search.corners, (search.dimension + 1) * sizeof *frame->simplex);
        choose_axes(&search, extent, pivots, frame);
    }
    arena_free(&arena);
    return status;
}
