/* Wolfe's method (1976). It keeps a simplex of the points, the corral, whose nearest point x to the
 * target is interior to it. It adds the point that lies farthest towards the target from the plane
 * through x, and drops corners until the nearest point is interior again. */
#include "lib/geometry/nearest.h"

#include "lib/base/dense.h"
#include "lib/base/memory.h"
#include "lib/base/monitor.h"
#include "lib/base/tolerance.h"

enum { STEPS_PER_DIMENSION = 50 };

hw_status corral_create(size_t n, struct arena *arena, struct corral *corral)
{
    *corral = (struct corral){.n = n};
    ARENA_NEW(arena, corral->labels, n + 1);
    ARENA_NEW(arena, corral->weights, n + 1);
    ARENA_NEW(arena, corral->direction, n);
    ARENA_NEW(arena, corral->corners, (n + 1) * n);
    ARENA_NEW(arena, corral->trial, n + 1);
    ARENA_NEW(arena, corral->basis, n * n);
    ARENA_NEW(arena, corral->triangle, n * n);
    ARENA_NEW(arena, corral->nearest, n);
    return arena->failed ? HW_ERROR_MEMORY : HW_OK;
}

void corral_clear(struct corral *corral)
{
    corral->count = 0;
    corral->distance = (struct bracket){0, INFINITY};
}

void corral_add(struct corral *corral, const double *point, const double *target, uint32_t label)
{
    subtract(corral->corners + corral->count * corral->n, point, target, corral->n);
    corral->labels[corral->count] = label;
    corral->weights[corral->count] = corral->count == 0;
    corral->count++;
}

/* Sets `nearest` to the point of the corral's affine hull that is nearest to the target, and
 * `trial` to its weights. Returns false if the corners are dependent. */
static bool nearest_in_flat(const struct corral *corral)
{
    const size_t n = corral->n, k = corral->count - 1;
    for (size_t i = 0; i < k; i++) {
        double *edge = corral->basis + i * n;
        subtract(edge, corral->corners + (i + 1) * n, corral->corners, n);
        for (size_t j = 0; j < i; j++)
            corral->triangle[j * n + i] = dot(edge, corral->basis + j * n, n);
        reject(edge, corral->basis, i, n);
        corral->triangle[i * n + i] = normalize(edge, n);
        if (corral->triangle[i * n + i] == 0)
            return false;
    }
    corral->trial[0] = 1;
    for (size_t i = k; i-- > 0;) {
        double rest = -dot(corral->corners, corral->basis + i * n, n);
        for (size_t j = i + 1; j < k; j++)
            rest -= corral->triangle[i * n + j] * corral->trial[j + 1];
        corral->trial[i + 1] = rest / corral->triangle[i * n + i];
        corral->trial[0] -= corral->trial[i + 1];
    }
    copy_vector(corral->nearest, corral->corners, n);
    reject(corral->nearest, corral->basis, k, n);
    return true;
}

static bool move_to_interior(struct corral *corral)
{
    while (nearest_in_flat(corral)) {
        double step = 1;
        size_t leaving = corral->count;
        for (size_t i = 0; i < corral->count; i++) {
            const double weight = corral->weights[i];
            if (corral->trial[i] < 0 && weight <= step * (weight - corral->trial[i])) {
                step = weight / (weight - corral->trial[i]);
                leaving = i;
            }
        }
        for (size_t i = 0; i < corral->count; i++)
            corral->weights[i] =
                larger(0, corral->weights[i] + step * (corral->trial[i] - corral->weights[i]));
        if (leaving == corral->count)
            return true;
        corral->count--;
        corral->labels[leaving] = corral->labels[corral->count];
        corral->weights[leaving] = corral->weights[corral->count];
        copy_vector(corral->corners + leaving * corral->n,
                    corral->corners + corral->count * corral->n, corral->n);
    }
    return false;
}

bool corral_settle(struct corral *corral)
{
    if (!move_to_interior(corral))
        return false;
    const double length = normalize(corral->nearest, corral->n);
    if (length >= corral->distance.high)
        return false;
    corral->distance.high = length;
    copy_vector(corral->direction, corral->nearest, corral->n);
    return corral->count <= corral->n;
}

bool corral_confirm(struct corral *corral, double least)
{
    struct bracket *distance = &corral->distance;
    distance->low = larger(distance->low, smaller(least, distance->high));
    return least >= distance->high * (1 - DEPENDENT_ROW);
}

/* The least height of a point over the target, along a direction. */
ALWAYS_INLINE double lowest(const double *points, size_t count, size_t n, const double *target,
                            const double *direction, size_t *best)
{
    double least = INFINITY;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        double height = 0;
#pragma GCC unroll 3
        for (size_t j = 0; j < n; j++)
            height += (points[i * n + j] - target[j]) * direction[j];
        if (__builtin_expect(height < least, 0)) {
            least = height;
            found = i;
        }
    }
    *best = found;
    return least;
}

void corral_search(struct corral *corral, const double *points, size_t count, const double *target,
                   double enough)
{
    const size_t n = corral->n;
    size_t best = 0;
    corral_clear(corral);
    for (size_t step = 0; step < STEPS_PER_DIMENSION * n; step++) {
        corral_add(corral, points + best * n, target, (uint32_t)best);
        if (!corral_settle(corral) || corral->distance.high <= enough)
            break;
        const double least = n == 2   ? lowest(points, count, 2, target, corral->direction, &best)
                             : n == 3 ? lowest(points, count, 3, target, corral->direction, &best)
                                      : lowest(points, count, n, target, corral->direction, &best);
        if (corral_confirm(corral, least))
            break;
    }
}

static inline double dot_in_space(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void cross_product(const double *a, const double *b, double *product)
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

/* The nearest point lies on an edge that the target is beyond, or else right below the target. */
double triangle_distance(const double *target, const double *a, const double *b, const double *c)
{
    const double *corners[] = {a, b, c, a};
    double edges[3][3], offsets[3][3], normal[3], least = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        subtract(edges[i], corners[i + 1], corners[i], 3);
        subtract(offsets[i], target, corners[i], 3);
    }
    cross_product(edges[0], edges[1], normal);
    const double area = dot_in_space(normal, normal);
    const bool sliver = area <= LEAST_TRIANGLE_SINE_SQUARE * dot_in_space(edges[0], edges[0]) *
                                    dot_in_space(edges[1], edges[1]);
    for (size_t i = 0; i < 3; i++) {
        double turn[3];
        cross_product(edges[i], offsets[i], turn);
        if (!sliver && dot_in_space(turn, normal) >= 0)
            continue;
        const double foot =
            dot_in_space(offsets[i], edges[i]) / (dot_in_space(edges[i], edges[i]) + DBL_MIN);
        add_multiple(offsets[i], -larger(0, smaller(1, foot)), edges[i], 3);
        least = smaller(least, dot_in_space(offsets[i], offsets[i]));
    }
    return isfinite(least) ? sqrt(least) : fabs(dot_in_space(offsets[0], normal)) / sqrt(area);
}

hw_status hull_distance(const double *points, size_t count, size_t n, const double *target,
                        struct bracket *distance)
{
    struct arena arena = {0};
    struct corral corral;
    hw_status status = corral_create(n, &arena, &corral);
    if (status == HW_OK && (status = monitor_check()) == HW_OK) {
        corral_search(&corral, points, count, target, 0);
        *distance = corral.distance;
    }
    arena_free(&arena);
    return status;
}
