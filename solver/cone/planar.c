/* Cuts in the planar regime. A cut walks both ways around the ring from the edge that the oracle
 * cut off, and unlinks the vertices that are no longer strictly convex. Every sign is exact.
 *
 * Edges are handed out counter-clockwise, starting at the first constraint. Of the two that a cut
 * makes, the earlier one counts as confirmed. So the oracle has to give the points in that order,
 * and the first constraint has to be a vertex of their hull. */
#include "solver/cone/planar.h"

#include "lib/base/double_double.h"
#include "lib/base/status.h"

#include <stdlib.h>

/* Below this size, a product may have lost digits to underflow. */
static const double LEAST_EXACT_PRODUCT = 0x1p-900;

static bool is_exact_product(double_double a, double_double b)
{
    return a.high == 0 || b.high == 0 ||
           (a.low == 0 && b.low == 0 && fabs(a.high * b.high) > LEAST_EXACT_PRODUCT);
}

/* Pairs of doubles decide nearly all that floating point leaves open, such as the ties of a grid.
 */
double planar_close_slack(struct cone *base, const double *a, const double *b, const double *p)
{
    struct planar *cone = (struct planar *)base;
    const double_double ux = dd_sum(b[1], -a[1]), uy = dd_sum(b[2], -a[2]);
    const double_double vx = dd_sum(p[1], -a[1]), vy = dd_sum(p[2], -a[2]);
    const double_double left = dd_multiply(ux, vy), right = dd_multiply(uy, vx);
    const double slack = dd_subtract(left, right).high;
    if (fabs(slack) >
        8 * PAIR_ROUND_OFF * (fabs(left.high) + fabs(right.high)) + LEAST_EXACT_PRODUCT)
        return slack;
    if (left.high == right.high && left.low == right.low && is_exact_product(ux, vy) &&
        is_exact_product(uy, vx))
        return 0;
    double g[3];
    cone->cofactors.rows[0] = a;
    cone->cofactors.rows[1] = b;
    cofactors_exact(&cone->cofactors, g);
    return cofactors_exact_slack(&cone->cofactors, p);
}

static inline double slack_of(struct planar *cone, uint32_t edge, const double *p)
{
    const double *at = cone->base.constraints.at;
    return planar_slack(&cone->base, at + 3 * (size_t)edge, at + 3 * (size_t)cone->links[edge].next,
                        p);
}

static void join(const struct planar *cone, uint32_t from, uint32_t to)
{
    cone->links[from].next = to;
    cone->links[to].previous = from;
}

static hw_status start(struct cone *base)
{
    struct planar *cone = (struct planar *)base;
    TRY(cofactors_create(3, &base->arena, &cone->cofactors));
    TRY(RESERVE(cone->links, cone->link_capacity, base->labels.capacity));
    const double area = planar_slack(base, cone_constraint(base, 0), cone_constraint(base, 1),
                                     cone_constraint(base, 2));
    if (area == 0)
        return FAIL(
            base->error, HW_ERROR_NUMERICAL,
            "the first triangle has no area: the set is too nearly flat for floating point");
    for (uint32_t i = 0; i < 3; i++)
        join(cone, i, (i + (area > 0 ? 1 : 2)) % 3);
    base->generator_count = 3;
    return HW_OK;
}

static hw_status next_unconfirmed(struct cone *base, uint32_t *generator)
{
    struct planar *cone = (struct planar *)base;
    *generator = cone->unconfirmed;
    if (*generator != NO_INDEX)
        cone->unconfirmed = cone->links[*generator].next ? cone->links[*generator].next : NO_INDEX;
    return HW_OK;
}

static bool visit(const struct cone *base, uint32_t *generator, double *coordinates)
{
    const struct link *links = ((const struct planar *)base)->links;
    while (*generator < base->labels.count && links[*generator].next == NO_INDEX)
        ++*generator;
    if (*generator >= base->labels.count)
        return false;
    planar_edge(cone_constraint(base, *generator), cone_constraint(base, links[*generator].next),
                coordinates);
    scale_vector(coordinates, 1 / norm_max(coordinates, 3), 3);
    return true;
}

static void get_generator(struct cone *base, uint32_t generator, double *coordinates)
{
    visit(base, &generator, coordinates);
}

static size_t incident(const struct cone *base, uint32_t generator, uint32_t *constraints)
{
    constraints[0] = generator;
    constraints[1] = planar_next(base, generator);
    return 2;
}

static void unlink_vertex(struct planar *cone, uint32_t vertex)
{
    cone->links[vertex].next = NO_INDEX;
    cone->base.generator_count--;
}

static hw_status cut(struct cone *base, uint32_t generator, bool *removed)
{
    struct planar *cone = (struct planar *)base;
    const uint32_t added = (uint32_t)base->labels.count - 1;
    const double *p = base->constraints.at + 3 * (size_t)added;
    *removed = slack_of(cone, generator, p) < 0;
    if (!*removed)
        return HW_OK;
    TRY(RESERVE(cone->links, cone->link_capacity, base->labels.count));
    uint32_t before = generator, after = cone->links[generator].next;
    while (after != 0 && slack_of(cone, after, p) <= 0) {
        const uint32_t next = cone->links[after].next;
        unlink_vertex(cone, after);
        after = next;
    }
    while (before != 0 && slack_of(cone, cone->links[before].previous, p) <= 0) {
        unlink_vertex(cone, before);
        before = cone->links[before].previous;
    }
    join(cone, before, added);
    join(cone, added, after);
    base->generator_count++;
    cone->unconfirmed = added;
    return HW_OK;
}

static void release(struct cone *base)
{
    struct planar *cone = (struct planar *)base;
    cofactors_free(&cone->cofactors);
    free(cone->links);
}

const struct cone_methods planar_methods = {
    .bytes = sizeof(struct planar),
    .start = start,
    .next_unconfirmed = next_unconfirmed,
    .generator = get_generator,
    .visit = visit,
    .incident = incident,
    .cut = cut,
    .describe = planar_describe,
    .free = release,
};
