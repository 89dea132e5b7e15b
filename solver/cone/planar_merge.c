/* Finishes a polygon by merging the edges that lie on one line to round-off.
 *
 * From a vertex that stays, the chord is taken as far around the ring as it can go while no vertex
 * bulges over it by more than the noise. The ring is convex, so the vertex that bulges most only
 * moves forward, and the whole takes one round. */
#include "solver/cone/planar.h"

#include "lib/base/status.h"

#include <stdlib.h>

static inline const double *point_of(const struct cone *cone, uint32_t vertex)
{
    return cone->constraints.at + 3 * (size_t)vertex;
}

static inline double bulge(struct cone *cone, uint32_t from, uint32_t to, uint32_t vertex)
{
    return -planar_slack(cone, point_of(cone, from), point_of(cone, to), point_of(cone, vertex));
}

/* Whether all between two vertices is flat. `peak` is one between them, not after the highest, and
 * is moved there.  That is where the edges stop rising from the chord. */
static inline bool is_flat(struct cone *cone, uint32_t from, uint32_t to, uint32_t *peak)
{
    const double *a = point_of(cone, from), *b = point_of(cone, to);
    for (uint32_t next; (next = planar_next(cone, *peak)) != to; *peak = next) {
        const double *p = point_of(cone, *peak), *q = point_of(cone, next);
        if ((b[1] - a[1]) * (q[2] - p[2]) >= (b[2] - a[2]) * (q[1] - p[1]))
            break;
    }
    if (bulge(cone, from, to, *peak) > COPLANAR_SLACK * planar_round_off(cone, a, b))
        return false;
    /* A chord must not pass the centre, as it could around the tip of a thin body. */
    double error;
    return planar_estimate(a, b, cone->centre, &error) > 0;
}

/* The last vertex, up to `end`, that a flat chord reaches. */
static inline uint32_t reach(struct cone *cone, uint32_t from, uint32_t end)
{
    uint32_t to = planar_next(cone, from), peak = to;
    while (to != end && planar_next(cone, to) != from &&
           is_flat(cone, from, planar_next(cone, to), &peak))
        to = planar_next(cone, to);
    return to;
}

/* Lists the vertices that stay. The first is a vertex of the exact hull, but may be flat too. */
static hw_status find_corners(struct cone *cone, uint32_t *corners, size_t *count)
{
    uint32_t vertex = 0;
    *count = 0;
    do {
        TRY(monitor_check_pass(*count));
        corners[(*count)++] = vertex;
        vertex = reach(cone, vertex, 0);
    } while (vertex != 0);
    if (*count > 3 && reach(cone, corners[*count - 1], corners[1]) == corners[1]) {
        --*count;
        memmove(corners, corners + 1, *count * sizeof *corners);
    }
    return HW_OK;
}

/* The oracle's order makes the ring ascend, apart from the second and third constraint. So the
 * corners can move to the front in place, if those two are set aside. */
static void keep_corners(struct cone *cone, const uint32_t *corners, size_t count)
{
    double first[9];
    uint32_t labels[3];
    copy_vector(first, cone->constraints.at, 9);
    memcpy(labels, cone->labels.at, sizeof labels);
    for (size_t i = 0; i < count; i++) {
        const size_t c = corners[i];
        copy_vector(cone->constraints.at + 3 * i,
                    c < 3 ? first + 3 * c : point_of(cone, corners[i]), 3);
        cone->labels.at[i] = c < 3 ? labels[c] : cone->labels.at[c];
    }
    cone->constraints.count = 3 * count;
    cone->labels.count = count;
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
    result->volume = cone_volume(cone, &result->generators);
    result->is_irredundant = true;
    return HW_OK;
}

hw_status planar_describe(struct cone *base, struct double_description *result, bool **suspects)
{
    size_t count = 0;
    uint32_t *corners = allocate_unset(base->generator_count, sizeof *corners);
    const hw_status status = corners ? find_corners(base, corners, &count) : HW_ERROR_MEMORY;
    if (status == HW_OK)
        keep_corners(base, corners, count);
    free(corners);
    *suspects = NULL;
    return status == HW_OK ? make_edges(base, result) : status;
}
