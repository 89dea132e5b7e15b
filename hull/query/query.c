/* The frame of a public question, and the two cones that stand for a polyhedron: that of its
 * homogeneous generators, and that of its valid inequalities. */
#include "hull/query/query.h"

#include "lib/base/dense.h"
#include "lib/base/options.h"
#include "lib/base/tolerance.h"

hw_status query_begin(struct query *query, const hw_options *given, const char *phase,
                      hw_error *error)
{
    statistics_begin(&query->statistics, given, phase);
    monitor_begin(&query->monitor, given, phase);
    return options_resolve(given, &query->options, error);
}

hw_status query_end(struct query *query, hw_status status, hw_error *error)
{
    monitor_end(&query->monitor);
    statistics_end(&query->statistics);
    return error_finish(error, status);
}

hw_status add_typed_rows(struct conic_hull *hull, const struct typed_rows *list)
{
    for (size_t i = 0; i < list->count; i++)
        TRY(conic_hull_add(hull, typed_rows_at(list, i), 1));
    for (size_t i = 0; i < list->count; i++)
        if (list->rows[i].linear)
            TRY(conic_hull_add(hull, typed_rows_at(list, i), -1));
    return HW_OK;
}

/* By Farkas's lemma there is no solution exactly if -1 >= 0 follows. */
hw_status valid_inequalities(const struct typed_rows *rows, bool exact, struct conic_hull *hull,
                             struct membership *test, bool *empty)
{
    struct typed *absurd;
    *hull = (struct conic_hull){.width = rows->width,
                                .accuracy = exact ? IN_RATIONALS : TO_ENTRY_NOISE};
    if (!ARENA_NEW(&hull->arena, absurd, rows->width))
        return HW_ERROR_MEMORY;
    absurd[0] = typed_of(-1);
    TRY(conic_hull_add_unit(hull));
    TRY(add_typed_rows(hull, rows));
    TRY(conic_hull_prepare(hull));
    return conic_hull_holds(hull, absurd, NONE_OMITTED, test, empty);
}

/* Doubles decide the sign if the slack exceeds their error: a few roundings in each typed number,
 * one for each sum, and underflow. */
bool holds_exactly(const struct typed *row, const struct typed *generator, size_t width,
                   bool equation)
{
    double slack = 0, terms = 0, sizes = 1;
    for (size_t k = 0; k < width; k++) {
        slack += row[k].value * generator[k].value;
        terms += fabs(row[k].value * generator[k].value);
        sizes += fabs(row[k].value) + fabs(generator[k].value);
    }
    if (fabs(slack) > (double)(width + 8) * DBL_EPSILON * terms + DBL_MIN * sizes)
        return slack > 0 && !equation;
    mpq_t sum, a, y;
    mpq_inits(sum, a, y, NULL);
    for (size_t k = 0; k < width; k++)
        if (!typed_is_zero(row[k]) && !typed_is_zero(generator[k])) {
            typed_to_rational(a, row[k]);
            typed_to_rational(y, generator[k]);
            rational_add_product(sum, a, y, a);
        }
    const int sign = mpq_sgn(sum);
    mpq_clears(sum, a, y, NULL);
    return equation ? sign == 0 : sign >= 0;
}

/* An axis that only rays move along has the unit that the widest range gives it along them. */
static hw_status choose_units(const struct typed_rows *const lists[2], double offset_ratio,
                              struct generated *set)
{
    const size_t n = set->hull.width - 1;
    struct arena *arena = &set->hull.arena;
    double *y, *low, *high, *slope;
    ARENA_NEW(arena, y, n);
    ARENA_NEW(arena, low, n);
    ARENA_NEW(arena, high, n);
    ARENA_NEW(arena, slope, n);
    ARENA_NEW(arena, set->centre, n);
    ARENA_NEW(arena, set->unit, n);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    bool first = true;
    for (size_t list = 0; list < 2 && lists[list]; list++)
        for (size_t i = 0; i < lists[list]->count; i++) {
            const bool point = generator_value(typed_rows_at(lists[list], i), n, y);
            for (size_t k = 0; k < n; k++) {
                low[k] = point && (first || y[k] < low[k]) ? y[k] : low[k];
                high[k] = point && (first || y[k] > high[k]) ? y[k] : high[k];
                slope[k] = point ? slope[k] : larger(slope[k], fabs(y[k]));
            }
            first &= !point;
        }
    for (size_t k = 0; k < n; k++) {
        set->centre[k] = low[k] / 2 + high[k] / 2;
        set->unit[k] = high[k] - low[k] + offset_ratio * larger(fabs(low[k]), fabs(high[k]));
    }
    const double reach = norm_max(set->unit, n) > 0 ? norm_max(set->unit, n) : 1;
    for (size_t k = 0; k < n; k++)
        set->unit[k] = larger(larger(set->unit[k], reach * slope[k]), DBL_MIN);
    return HW_OK;
}

static void to_units(const struct generated *set, struct typed *generator)
{
    const double t = generator[0].value, far = sqrt(DBL_MAX);
    double length = 0;
    for (size_t k = 1; k < set->hull.width; k++)
        length = larger(length, fabs(generator[k].value));
    for (size_t k = 1; k < set->hull.width; k++) {
        const double y = t != 0       ? generator[k].value / t - set->centre[k - 1]
                         : length > 0 ? generator[k].value / length
                                      : 0;
        const double z = y / set->unit[k - 1];
        generator[k] = typed_of(t != 0 ? larger(smaller(z, far), -far) : z);
    }
    generator[0] = typed_of(t != 0);
}

hw_status generated_create(const struct typed_rows *generators, const struct typed_rows *others,
                           double share, double offset_share, struct generated *set)
{
    struct conic_hull *hull = &set->hull;
    *hull = (struct conic_hull){.width = generators->width,
                                .accuracy = share > 0 ? TO_AXIS_NOISE : IN_RATIONALS};
    TRY(add_typed_rows(hull, generators));
    if (share > 0) {
        double *noise;
        if (!(hull->noise = ARENA_NEW(&hull->arena, noise, hull->width)))
            return HW_ERROR_MEMORY;
        noise[0] = share;
        TRY(choose_units((const struct typed_rows *[]){generators, others}, offset_share / share,
                         set));
        for (size_t i = 0; i < hull->count; i++)
            to_units(set, hull->entries + i * hull->width);
    }
    return conic_hull_prepare(hull);
}

hw_status generated_holds(const struct generated *set, struct typed *generator,
                          struct membership *test, bool *holds)
{
    if (set->unit)
        to_units(set, generator);
    return conic_hull_holds(&set->hull, generator, NONE_OMITTED, test, holds);
}
