/* Cuts in the planar regime. A point that is beyond the open edge takes from the end of the chain,
 * and from what lies ahead, the vertices that are no longer strictly convex. Every sign is exact.
 */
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

static hw_status start(struct cone *base)
{
    struct planar *cone = (struct planar *)base;
    TRY(cofactors_create(3, &base->arena, &cone->cofactors));
    const double area = planar_slack(base, cone_constraint(base, 0), cone_constraint(base, 1),
                                     cone_constraint(base, 2));
    if (area == 0)
        return FAIL(
            base->error, HW_ERROR_NUMERICAL,
            "the first triangle has no area: the set is too nearly flat for floating point");
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t c = area > 0 ? (3 - i) % 3 : i;
        copy_vector(cone->ahead[i].point, cone_constraint(base, c), 3);
        cone->ahead[i].label = base->labels.at[c];
    }
    base->generator_count = cone->ahead_count = base->constraints.count = 3;
    base->labels.count = 1;
    return HW_OK;
}

static hw_status next_unconfirmed(struct cone *base, uint32_t *generator)
{
    struct planar *cone = (struct planar *)base;
    if (cone->was_asked && cone->ahead_count && --cone->ahead_count)
        TRY(cone_append(base, cone->ahead[cone->ahead_count].point,
                        cone->ahead[cone->ahead_count].label));
    cone->was_asked = true;
    *generator = cone->ahead_count ? (uint32_t)base->labels.count - 1 : NO_INDEX;
    return HW_OK;
}

static hw_status cut_in_turn(struct cone *base, const double *points, const uint32_t *labels,
                             size_t count, size_t *made)
{
    struct planar *cone = (struct planar *)base;
    size_t end = base->labels.count - 1, cuts = 0;
    TRY(RESERVE(base->constraints.at, base->constraints.capacity, 3 * (end + 1 + count)));
    TRY(RESERVE(base->labels.at, base->labels.capacity, end + 1 + count));
    double *chain = base->constraints.at;
    const struct corner *goal = &cone->ahead[cone->ahead_count - 1];
    for (size_t i = 0; i < count; i++) {
        const double *p = points + 3 * i;
        if (planar_slack(base, chain + 3 * end, goal->point, p) >= 0)
            continue;
        while (goal > cone->ahead && planar_slack(base, goal->point, goal[-1].point, p) <= 0)
            goal--;
        while (end > 0 && planar_slack(base, chain + 3 * (end - 1), chain + 3 * end, p) <= 0)
            end--;
        copy_vector(chain + 3 * ++end, p, 3);
        base->labels.at[end] = labels[i];
        cuts++;
    }
    cone->ahead_count = (size_t)(goal - cone->ahead) + 1;
    cone->was_asked = false;
    base->labels.count = end + 1;
    base->constraints.count = 3 * base->labels.count;
    base->generator_count = end + cone->ahead_count;
    *made = cuts;
    return HW_OK;
}

static void release(struct cone *base)
{
    cofactors_free(&((struct planar *)base)->cofactors);
}

const struct cone_methods planar_methods = {
    .bytes = sizeof(struct planar),
    .start = start,
    .next_unconfirmed = next_unconfirmed,
    .cut_in_turn = cut_in_turn,
    .describe = planar_describe,
    .free = release,
};
