/* Tests membership of a finitely generated cone by nonnegative least squares. The search ends with
 * weights that give the target, or with a residual that is the normal of a separating plane.
 *
 * Where a proof is asked for, either is checked with bounds on its round-off. What that leaves open
 * is decided in rationals, which start from the same rows and so seldom need another. */
#include "solver/membership/conic_hull.h"

#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

/* No column is scaled by more than this power of two, so that nothing overflows. */
enum { MOST_EXPONENT = 300 };

static struct typed *next_row(struct conic_hull *hull)
{
    return RESERVE(hull->entries, hull->capacity, (hull->count + 1) * hull->width) == HW_OK
               ? hull->entries + hull->count++ * hull->width
               : NULL;
}

hw_status conic_hull_add(struct conic_hull *hull, const struct typed *row, int sign)
{
    struct typed *copy = next_row(hull);
    for (size_t k = 0; copy && k < hull->width; k++)
        copy[k] = sign > 0 ? row[k] : typed_copy(row[k], -1, &hull->arena);
    return copy && !hull->arena.failed ? HW_OK : HW_ERROR_MEMORY;
}

hw_status conic_hull_add_unit(struct conic_hull *hull)
{
    struct typed *row = next_row(hull);
    for (size_t k = 0; row && k < hull->width; k++)
        row[k] = typed_of(k == 0);
    return row ? HW_OK : HW_ERROR_MEMORY;
}

void conic_hull_free(struct conic_hull *hull)
{
    free(hull->entries);
    box_tree_free(&hull->tree);
    arena_free(&hull->arena);
}

void membership_free(struct membership *test)
{
    arena_free(&test->arena);
}

/* Each entry has gone through a few roundings, and each sum through one more. */
double conic_hull_round_off(const struct conic_hull *hull)
{
    return (double)(hull->width + 16) * DBL_EPSILON;
}

/* ---- Scaling ---- */

/* Writes the row with its columns scaled, at unit length. Its doubles do not serve if they are all
 * near underflow, or if one has overflowed. */
static hw_status scale_row(const struct conic_hull *hull, const struct typed *row, double *scaled)
{
    const size_t width = hull->width;
    bool zero = true;
    for (size_t k = 0; k < width; k++) {
        scaled[k] = row[k].value;
        zero &= typed_is_zero(row[k]);
    }
    const double most = norm_max(scaled, width);
    if (most >= DBL_MIN / DBL_EPSILON && most <= DBL_MAX) {
        for (size_t k = 0; k < width; k++)
            scaled[k] /= most;
    } else if (!zero) {
        struct rationals exact = {0};
        TRY(rationals_extend(&exact, width));
        zero = true;
        for (size_t k = 0; k < width; k++) {
            typed_to_rational(exact.at[k], row[k]);
            zero &= mpq_sgn(exact.at[k]) == 0;
        }
        if (!zero)
            rationals_to_direction(exact.at, width, scaled);
        rationals_free(&exact);
    }
    for (size_t k = 0; k < width; k++)
        scaled[k] = hull->exponents[k] ? ldexp(scaled[k], hull->exponents[k]) : scaled[k];
    normalize(scaled, width);
    return HW_OK;
}

static int exponent_against(double size)
{
    const int exponent = size > 0 && isfinite(size) ? -ilogb(size) : 0;
    return exponent > MOST_EXPONENT    ? MOST_EXPONENT
           : exponent < -MOST_EXPONENT ? -MOST_EXPONENT
                                       : exponent;
}

/* Each coordinate gets the greatest share that it has in a row with others. The constants get their
 * median, since some may be huge and others round-off. */
static hw_status choose_exponents(struct conic_hull *hull)
{
    const size_t width = hull->width;
    size_t votes[2 * MOST_EXPONENT + 1] = {0}, voters = 0;
    double *shares;
    ARENA_NEW(&hull->arena, shares, width);
    if (!ARENA_NEW(&hull->arena, hull->exponents, width) || !shares)
        return HW_ERROR_MEMORY;
    if (hull->accuracy == TO_AXIS_NOISE)
        return HW_OK;
    for (size_t i = 0; i < hull->count; i++) {
        const struct typed *row = conic_hull_row(hull, i);
        double most = 0;
        size_t terms = 0;
        for (size_t k = 1; k < width; k++) {
            most = larger(most, fabs(row[k].value));
            terms += row[k].value != 0;
        }
        for (size_t k = 1; terms > 1 && isfinite(most) && k < width; k++)
            shares[k] = larger(shares[k], fabs(row[k].value) / most);
    }
    for (size_t k = 1; k < width; k++)
        hull->exponents[k] = exponent_against(shares[k]);
    for (size_t i = 0; i < hull->count; i++) {
        const struct typed *row = conic_hull_row(hull, i);
        double most = 0;
        for (size_t k = 1; k < width; k++)
            most = larger(most, ldexp(fabs(row[k].value), hull->exponents[k]));
        if (most > 0 && row[0].value != 0) {
            votes[MOST_EXPONENT + exponent_against(fabs(row[0].value) / most)]++;
            voters++;
        }
    }
    for (size_t bin = 0, seen = 0; 2 * seen < voters; seen += votes[bin++])
        hull->exponents[0] = (int)bin - MOST_EXPONENT;
    return HW_OK;
}

/* The point of the rows' convex hull that is nearest to the origin has a positive product with each
 * row, unless it is the origin. It comes from the columns (g, 1) and the target (0, 1). */
static hw_status find_inward(struct conic_hull *hull, struct arena *scratch)
{
    const size_t width = hull->width;
    struct nnls nnls;
    double *column;
    ARENA_NEW(scratch, column, width + 1);
    TRY(nnls_create(width + 1, hull->count, scratch, &nnls));
    column[width] = 1;
    nnls_start(&nnls, column);
    for (size_t step = 0; step < nnls_step_limit(&nnls); step++) {
        TRY(monitor_check());
        copy_vector(hull->inward, nnls.residual, width);
        const double length = normalize(hull->inward, width);
        double height = -INFINITY;
        const uint32_t row =
            box_tree_highest(&hull->tree, hull->inward, NONE_OMITTED, false, &height);
        hull->lean = height < -ENTRY_NOISE - 2 * conic_hull_round_off(hull) ? -height : 0;
        if (row == NO_INDEX || (step > 0 && (length < ENTRY_NOISE || hull->lean >= length / 2)))
            break;
        copy_vector(column, hull->rows + row * width, width);
        if (!nnls_add(&nnls, column, row))
            break;
    }
    scale_vector(hull->inward, -1, width);
    return HW_OK;
}

hw_status conic_hull_prepare(struct conic_hull *hull)
{
    struct arena scratch = {0};
    if (!hull->exponents)
        TRY(choose_exponents(hull));
    hull->rows = arena_allocate(&hull->arena, hull->count, hull->width * sizeof(double));
    if (!ARENA_NEW(&hull->arena, hull->inward, hull->width) || !hull->rows)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < hull->count; i++) {
        TRY(monitor_check_pass(i));
        TRY(scale_row(hull, conic_hull_row(hull, i), hull->rows + i * hull->width));
    }
    TRY(conic_hull_select(hull, NULL, hull->count));
    const hw_status status = hull->count ? find_inward(hull, &scratch) : HW_OK;
    arena_free(&scratch);
    return status;
}

hw_status conic_hull_select(struct conic_hull *hull, const uint32_t *rows, size_t count)
{
    return box_tree_build(&hull->tree, hull->rows, hull->width, rows, count);
}

/* ---- The search ---- */

static double weight_sum(const struct nnls *nnls)
{
    return norm_one(nnls->weights, nnls->count);
}

/* How a search ended. `direction` is then that of the residual. */
struct ending {
    double residual;
    double ceiling; /* no row is higher along the direction; INFINITY if that is not known */
};

/* The weights of a member sum to at most its height along `inward`, over the lean. So the target is
 * well outside once no row is higher than a share of the residual. A residual within `doubt` is
 * followed to its end. */
static struct ending search(const struct conic_hull *hull, struct omitted omitted, double doubt,
                            struct membership *test)
{
    const size_t width = hull->width;
    struct nnls *nnls = &test->nnls;
    const double share =
                     hull->lean / larger(dot(test->target, hull->inward, width), hull->lean) / 4,
                 least = hull->accuracy == TO_ENTRY_NOISE ? ENTRY_NOISE : LEAST_LEAN;
    struct ending ending = {0, INFINITY};
    bool hasty = true;
    size_t step = 0;
    for (nnls_start(nnls, test->target); step < nnls_step_limit(nnls); step++) {
        copy_vector(test->direction, nnls->residual, width);
        ending.residual = normalize(test->direction, width);
        if (ending.residual <= LEAST_LEAN)
            break;
        double height = hull->lean > 0 && ending.residual > 2 * doubt
                            ? larger(least, share * ending.residual)
                            : least;
        const uint32_t row =
            box_tree_highest(&hull->tree, test->direction, omitted, hasty, &height);
        if (row != NO_INDEX && nnls_add(nnls, hull->rows + row * width, row))
            continue;
        if (row == NO_INDEX || !hasty) {
            ending.ceiling = height;
            break;
        }
        hasty = false;
    }
    statistics_count(COUNT_PIVOTS, step);
    return ending;
}

/* Forgets the rows whose weights may be round-off. */
static void drop_slight_rows(struct nnls *nnls)
{
    const double least = SLIGHT_WEIGHT * norm_max(nnls->weights, nnls->count);
    size_t kept = 0;
    for (size_t j = 0; j < nnls->count; j++)
        if (nnls->weights[j] > least) {
            nnls->labels[kept] = nnls->labels[j];
            nnls->weights[kept++] = nnls->weights[j];
        }
    nnls->count = kept;
}

static bool holds_to_axis_noise(const struct conic_hull *hull, const struct typed *target,
                                struct omitted omitted, struct membership *test)
{
    const double scale = target[0].value != 0 ? test->target[0] : 1;
    double noise = LEAST_LEAN + hull->noise[0];
    const struct ending ending =
        search(hull, omitted, noise + scale * norm_one(hull->noise, hull->width), test);
    for (size_t k = 1; k < hull->width; k++)
        noise += scale * hull->noise[k] * fabs(test->direction[k]);
    drop_slight_rows(&test->nnls);
    return ending.residual <= noise;
}

/* The test of Oettli and Prager: the weights are exact for entries that differ from the given ones
 * by their round-off. That says nothing if the weights are huge. */
static bool fits_each_entry(const struct conic_hull *hull, const struct membership *test)
{
    const struct nnls *nnls = &test->nnls;
    const double least = SLIGHT_WEIGHT * norm_max(nnls->weights, nnls->count);
    for (size_t k = 0; k < hull->width; k++) {
        double rest = test->target[k], terms = fabs(rest);
        for (size_t j = 0; j < nnls->count; j++) {
            const double term = nnls->weights[j] * hull->rows[nnls->labels[j] * hull->width + k];
            rest -= nnls->weights[j] > least ? term : 0;
            terms += nnls->weights[j] > least ? fabs(term) : 0;
        }
        if (!(fabs(rest) <= ENTRY_NOISE * terms))
            return false;
    }
    return weight_sum(nnls) <= HUGE_WEIGHT;
}

/* A member's height along the direction is at most the ceiling times the sum of its weights. */
static bool is_proved_outside(const struct conic_hull *hull, const struct membership *test,
                              double ceiling)
{
    const double error = conic_hull_round_off(hull);
    const double along = larger(dot(test->target, hull->inward, hull->width), 0) + error;
    return hull->lean > 0 &&
           2 * (ceiling + error) * along <
               (hull->lean - error) * (dot(test->target, test->direction, hull->width) - error);
}

/* Let the rows be the columns of a square matrix B, and X an approximate inverse. If |I - X B| is
 * at most a half, then the true weights differ from these by at most 2 |X| times the residual. */
static bool is_proved_inside(const struct conic_hull *hull, struct membership *test)
{
    const struct nnls *nnls = &test->nnls;
    const size_t n = hull->width;
    const double error = conic_hull_round_off(hull);
    double *matrix = test->scratch, residual = 0, norm = 0, defect = 0;
    if (nnls->count < n)
        return false;
    for (size_t k = 0; k < n; k++) {
        for (size_t j = 0; j < n; j++) {
            matrix[2 * k * n + j] = hull->rows[nnls->labels[j] * n + k];
            matrix[(2 * k + 1) * n + j] = j == k;
        }
        residual =
            larger(residual, fabs(test->target[k] - dot(matrix + 2 * k * n, nnls->weights, n)));
    }
    if (row_reduce(matrix, n, 2 * n, n, NULL, 0, test->pivots) < n)
        return false;
    for (size_t i = 0; i < n; i++) {
        const double *inverse = matrix + (2 * i + 1) * n, size = norm_one(inverse, n);
        double sum = (double)n * error * size;
        for (size_t j = 0; j < n; j++)
            sum += fabs(dot(inverse, hull->rows + nnls->labels[j] * n, n) - (j == test->pivots[i]));
        defect = larger(defect, sum);
        norm = larger(norm, size);
    }
    const double change = 4 * norm * (residual + error * (1 + weight_sum(nnls)));
    bool positive = defect <= 0.5;
    for (size_t j = 0; j < n; j++)
        positive &= nnls->weights[j] > change;
    return positive;
}

static hw_status membership_create(const struct conic_hull *hull, struct membership *test)
{
    const size_t n = hull->width;
    ARENA_NEW(&test->arena, test->target, n);
    ARENA_NEW(&test->arena, test->direction, n);
    ARENA_NEW(&test->arena, test->pivots, n);
    if (hull->accuracy != TO_AXIS_NOISE && hull->count >= n)
        ARENA_NEW(&test->arena, test->scratch, 2 * n * n);
    return nnls_create(n, hull->count, &test->arena, &test->nnls);
}

hw_status conic_hull_holds(const struct conic_hull *hull, const struct typed *target,
                           struct omitted omitted, struct membership *test, bool *holds)
{
    if (!test->target || test->arena.failed)
        TRY(membership_create(hull, test));
    TRY(scale_row(hull, target, test->target));
    statistics_count(COUNT_LINEAR_PROGRAMS, 1);
    if (hull->accuracy == TO_AXIS_NOISE) {
        *holds = holds_to_axis_noise(hull, target, omitted, test);
        return HW_OK;
    }
    const bool rounded = hull->accuracy == TO_ENTRY_NOISE;
    const struct ending ending = search(hull, omitted, SLIGHT_WEIGHT, test);
    if ((*holds = rounded && fits_each_entry(hull, test))) {
        drop_slight_rows(&test->nnls);
        return HW_OK;
    }
    if (is_proved_outside(hull, test, ending.ceiling) ||
        (rounded && isfinite(ending.ceiling) && ending.residual > CLEAR_RESIDUAL))
        return HW_OK;
    if ((*holds = is_proved_inside(hull, test)))
        return HW_OK;
    return conic_hull_holds_exactly(hull, target, omitted, test, holds);
}
