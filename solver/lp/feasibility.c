/* The simplex method's tolerances are absolute, so they mean what they should only if the program
 * was scaled well. These checks do not rely on that.
 *
 * A point may pass a bound by the round-off of its terms, and by a margin that is small beside the
 * least bound of the program. A ray may lean out by the round-off of its largest entry.
 *
 * Infeasibility is proved by Farkas's lemma: multipliers u of the rows for which u.r - (u B).x,
 * which vanishes at r = B x, is negative for all r and x within their bounds. */
#include "solver/lp/feasibility.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

/* Widens a range of magnitudes by the numbers that are finite and not zero. */
static struct bounds widen(struct bounds range, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (numbers[i] != 0 && isfinite(numbers[i]))
            range = (struct bounds){smaller(range.lower, fabs(numbers[i])),
                                    larger(range.upper, fabs(numbers[i]))};
    return range;
}

static const struct bounds NO_RANGE = {INFINITY, 0};

static struct bounds range_of_bounds(const struct equations *system)
{
    return widen(widen(NO_RANGE, system->lower, system->variables), system->upper,
                 system->variables);
}

/* The greatest ratio of two entries within one of these rows. */
static double spread_of_rows(const struct equations *system, size_t first, size_t count)
{
    double spread = 1;
    for (size_t i = first; i < first + count; i++) {
        const struct span row = system->rows[i].entries;
        const struct bounds range =
            widen(NO_RANGE, system->entries.value + row.first, row.end - row.first);
        spread = larger(spread, range.upper / range.lower);
    }
    return spread;
}

enum spread spread_after_scaling(const struct scalar *scalar)
{
    const struct equations *system = &scalar->system;
    const struct bounds bounds = range_of_bounds(system);
    const double costs = spread_of_rows(system, system->m, system->q);
    if (larger(costs, bounds.upper) > 1 / LP_NOISE || costs * bounds.upper > 1 / DBL_EPSILON)
        return SPREAD_BEYOND_TOLERANCES;
    return larger(larger(costs, bounds.upper / bounds.lower),
                  spread_of_rows(system, 0, system->m)) > WIDE_SPREAD
               ? SPREAD_WIDE
               : SPREAD_NARROW;
}

hw_status feasibility_check_create(const struct relaxation *relaxation, const struct scalar *scalar,
                                   struct indices *overshot, struct feasibility_check *check)
{
    *check = (struct feasibility_check){
        .relaxation = relaxation,
        .scalar = scalar,
        .resolution = smaller(LP_DRIFT * LP_FEASIBILITY,
                              LEAST_BOUND_SHARE * range_of_bounds(&scalar->system).lower),
        .overshot = overshot};
    ARENA_NEW(&check->arena, check->values, relaxation->given->columns);
    ARENA_NEW(&check->arena, check->margins, relaxation->given->columns);
    return check->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

void feasibility_check_free(struct feasibility_check *check)
{
    arena_free(&check->arena);
}

/* How far a value is beyond its bounds, or a ray's entry beyond those of the recession cone. */
static inline double beyond(const struct interval *bounds, double value, bool ray)
{
    const double lower = bounds->lower.value, upper = bounds->upper.value;
    return larger((ray && isfinite(lower) ? 0 : lower) - value,
                  value - (ray && isfinite(upper) ? 0 : upper));
}

static hw_status record(struct feasibility_check *check, size_t variable, double value,
                        double margin, bool ray)
{
    const double amount =
        beyond(variable_bounds(&check->relaxation->program, variable), value, ray);
    if (amount <= margin)
        return indices_push(check->overshot, (uint32_t)variable);
    if (amount / margin > check->worst.excess)
        check->worst = (struct violation){variable, amount, amount / margin};
    return HW_OK;
}

hw_status check_solution(struct feasibility_check *check, bool ray)
{
    const hw_program *given = check->relaxation->given;
    const struct scalar *scalar = check->scalar;
    const struct sparse *matrix = &given->rows;
    const size_t rows = sparse_rows(matrix);
    double *values = check->values, *margins = check->margins, floor = ray ? 0 : check->resolution;
    if (scalar->integer && !ray)
        return HW_OK;
    for (size_t j = 0; ray && j < given->columns; j++)
        floor = larger(floor, RAY_ROUND_OFF * fabs(scalar->x[j].high));
    for (size_t j = 0; j < given->columns; j++) {
        const double unit = scalar->units[scalar->rows + j];
        values[j] = scalar->x[j].high * unit;
        margins[j] = TERM_ROUND_OFF * fabs(values[j]) + floor * unit;
        if (beyond(&given->column_bounds[j], values[j], ray) > margins[j])
            TRY(record(check, rows + j, values[j], margins[j], ray));
    }
    for (size_t i = 0; i < rows; i++) {
        const size_t first = matrix->pattern.start[i], end = matrix->pattern.start[i + 1];
        double value = 0, margin = 0;
        for (size_t e = first; e < end; e++) {
            value += matrix->values.at[e] * values[matrix->pattern.items.at[e]];
            margin += fabs(matrix->values.at[e]) * margins[matrix->pattern.items.at[e]];
        }
        if (margin > 0 && beyond(&given->row_bounds[i], value, ray) > margin)
            TRY(record(check, i, value, margin, ray));
    }
    return check->overshot->count
               ? scalar_failure(scalar, "a solution passed a bound that was taken to be loose")
               : HW_OK;
}

/* The greatest value of a multiple of a variable within its bounds. */
static double greatest_term(double multiple, const struct interval *bounds)
{
    return multiple == 0 ? 0 : multiple * (multiple > 0 ? bounds->upper : bounds->lower).value;
}

/* Presolving is exact, so its rows serve as well as the user's. Any multipliers may be tried, so
 * those that look like round-off are dropped. */
hw_status check_infeasibility(const struct feasibility_check *check, bool *proved)
{
    const struct scalar *scalar = check->scalar;
    const hw_program *program = scalar->program;
    const struct sparse *matrix = &program->rows;
    const double *scaled;
    double *sums = check->values, *sizes = check->margins, greatest = 0, terms = 0;
    *proved = scalar->crossed || scalar->integer;
    if (*proved)
        return HW_OK;
    TRY(simplex_farkas_multipliers(scalar->simplex, &scaled));
    const double negligible = LP_DUAL_ZERO * norm_max(scaled, scalar->rows);
    zero_vector(sums, program->columns);
    zero_vector(sizes, program->columns);
    for (size_t i = 0; i < scalar->rows; i++) {
        const double u = fabs(scaled[i]) <= negligible ? 0 : scaled[i] / scalar->units[i],
                     term = greatest_term(u, &program->row_bounds[i]);
        if (isinf(term))
            continue;
        greatest += term;
        terms += fabs(term);
        for (size_t e = matrix->pattern.start[i]; e < matrix->pattern.start[i + 1]; e++) {
            sums[matrix->pattern.items.at[e]] -= u * matrix->values.at[e];
            sizes[matrix->pattern.items.at[e]] += fabs(u * matrix->values.at[e]);
        }
    }
    for (size_t j = 0; j < program->columns; j++)
        if (fabs(sums[j]) > TERM_ROUND_OFF * sizes[j]) {
            const double term = greatest_term(sums[j], &program->column_bounds[j]);
            greatest += term;
            terms += fabs(term / sums[j]) * sizes[j];
        }
    *proved = greatest < -TERM_ROUND_OFF * terms;
    return HW_OK;
}
