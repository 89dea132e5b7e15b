/* Finishes a polygon by merging the edges that lie on one line to round-off.
 *
 * From a vertex that stays, the chord is taken as far around the ring as it can go while no vertex
 * bulges over it by more than the noise. The ring is convex, so the vertex that bulges most only
 * moves forward, and the whole takes one round. */
#include "solver/cone/planar.h"

#include "lib/base/double_double.h"
#include "lib/base/status.h"

#include <stdlib.h>

/* Places go on past the end of the ring, into a second round. */
static inline const double *point_of(const struct cone *cone, size_t place)
{
    const size_t count = cone->labels.count;
    return cone->constraints.at + 3 * (place < count ? place : place - count);
}

/* The slack that noise can give the chord from a to b. */
static inline double noise_of(const struct cone *cone, const double *a, const double *b)
{
    return fabs(b[2] - a[2]) * cone->noise[1] + fabs(b[1] - a[1]) * cone->noise[2];
}

/* Whether all between a and the place `to` is flat. `peak` is a place between them, not after the
 * highest, and is moved there. That is where the edges stop rising from the chord. */
static bool is_flat(struct cone *cone, const double *a, size_t to, size_t *peak)
{
    const double *b = point_of(cone, to);
    for (; *peak + 1 < to; ++*peak) {
        const double *p = point_of(cone, *peak), *q = point_of(cone, *peak + 1);
        if ((b[1] - a[1]) * (q[2] - p[2]) >= (b[2] - a[2]) * (q[1] - p[1]))
            break;
    }
    /* A chord must not pass the centre, as it could around the tip of a thin body. */
    const double bulge = -planar_slack(cone, a, b, point_of(cone, *peak));
    return bulge <= COPLANAR_SLACK * noise_of(cone, a, b) &&
           bulge <= COPLANAR_SLACK * cone->thin_share * planar_slack(cone, a, b, cone->centre);
}

/* Nearly always, floating point shows at once that the second of three points is not flat. */
static inline bool is_sharp(const struct cone *cone, const double *a)
{
    const double *b = a + 6;
    double error;
    const double bulge = -planar_estimate(a, b, a + 3, &error);
    return bulge > error + COPLANAR_SLACK * noise_of(cone, a, b);
}

/* The last place, up to `end`, that a flat chord reaches. */
ALWAYS_INLINE size_t reach(struct cone *cone, size_t from, size_t end)
{
    size_t to = from + 1, peak = to;
    if (to + 1 < cone->labels.count && is_sharp(cone, cone->constraints.at + 3 * from))
        return to;
    while (to < end && is_flat(cone, point_of(cone, from), to + 1, &peak))
        to++;
    return to;
}

/* Corners move to the front as they are found. The last chord may reach past the first vertex to
 * the second corner, and the first is then flat too. */
static hw_status merge(struct cone *cone)
{
    const size_t count = cone->labels.count, second = reach(cone, 0, count - 1);
    double *points = cone->constraints.at;
    uint32_t *labels = cone->labels.at;
    size_t kept = second, first = 0;
    for (size_t place = second, next; place < count; place = next) {
        next = reach(cone, place, count);
        if (next == count && kept > second + 1 &&
            reach(cone, place, count + second) == count + second)
            first = 1;
        copy_vector(points + 3 * kept, points + 3 * place, 3);
        labels[kept++] = labels[place];
    }
    if (second > 1 || first) {
        memmove(points + 3 * (1 - first), points + 3 * second,
                3 * (kept - second) * sizeof *points);
        memmove(labels + 1 - first, labels + second, (kept - second) * sizeof *labels);
        kept -= second - 1 + first;
    }
    cone->constraints.count = 3 * kept;
    cone->labels.count = cone->generator_count = kept;
    return kept < 3 ? FAIL(cone->error, HW_ERROR_NUMERICAL,
                           "the polygon is too nearly flat for its edges to be told apart")
                    : HW_OK;
}

double planar_area(const double *corners, size_t count)
{
    struct compensated_sum sum = {0};
    double error;
    for (size_t i = 2; i < count; i++)
        compensated_add(&sum,
                        planar_estimate(corners + 3 * (i - 1), corners + 3 * i, corners, &error));
    return compensated_value(sum) / 2;
}

static hw_status make_edges(const struct cone *cone, struct double_description *result)
{
    const size_t count = cone->labels.count;
    struct lists *incidence = &result->incidence;
    TRY(RESERVE(result->generators.at, result->generators.capacity, 3 * count));
    TRY(RESERVE(incidence->start, incidence->capacity, count + 2));
    TRY(RESERVE(incidence->items.at, incidence->items.capacity, 2 * count));
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t next = i + 1 < count ? i + 1 : 0;
        planar_edge(point_of(cone, i), point_of(cone, next), result->generators.at + 3 * (size_t)i);
        incidence->start[i] = 2 * (size_t)i;
        incidence->items.at[2 * (size_t)i] = next ? i : 0;
        incidence->items.at[2 * (size_t)i + 1] = next ? next : i;
    }
    incidence->count = count;
    incidence->start[count] = incidence->items.count = 2 * count;
    result->generators.count = 3 * count;
    result->volume = planar_area(cone->constraints.at, count);
    return HW_OK;
}

hw_status planar_describe(struct cone *base, struct double_description *result, bool **suspects)
{
    *suspects = NULL;
    result->is_irredundant = true;
    TRY(merge(base));
    return make_edges(base, result);
}
