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

double spread_of_objectives(const struct scalar *scalar)
{
    return spread_of_rows(&scalar->system, scalar->system.m, scalar->system.q);
}

enum spread spread_after_scaling(const struct scalar *scalar)
{
    const struct equations *system = &scalar->system;
    const struct bounds bounds = range_of_bounds(system);
    const double costs = spread_of_objectives(scalar);
    if (larger(costs, bounds.upper) > 1 / LP_NOISE || costs * bounds.upper > 1 / DBL_EPSILON)
        return SPREAD_BEYOND_TOLERANCES;
    if (larger(larger(costs, bounds.upper / bounds.lower), spread_of_rows(system, 0, system->m)) >
        WIDE_SPREAD)
        return SPREAD_WIDE;
    return costs > NOTABLE_SPREAD ? SPREAD_NOTABLE : SPREAD_NARROW;
}

double least_scaled_bound(const struct scalar *scalar)
{
    return range_of_bounds(&scalar->system).lower;
}

hw_status feasibility_check_create(const struct relaxation *relaxation, const struct scalar *scalar,
                                   struct indices *overshot, struct feasibility_check *check)
{
    const struct sparse *matrix = &relaxation->given->rows;
    *check = (struct feasibility_check){
        .relaxation = relaxation,
        .scalar = scalar,
        .resolution =
            smaller(LP_DRIFT * LP_FEASIBILITY, LEAST_BOUND_SHARE * least_scaled_bound(scalar)),
        .overshot = overshot};
    ARENA_NEW(&check->arena, check->values, relaxation->given->columns);
    ARENA_NEW(&check->arena, check->sizes, relaxation->given->columns);
    ARENA_NEW(&check->arena, check->row_sizes, sparse_rows(matrix));
    if (check->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < sparse_rows(matrix); i++)
        for (size_t e = matrix->pattern.start[i]; e < matrix->pattern.start[i + 1]; e++)
            check->row_sizes[i] += fabs(matrix->values.at[e]) *
                                   scalar->units[scalar->rows + matrix->pattern.items.at[e]];
    return HW_OK;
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

/* Records a value that is beyond the given bounds by more than the margin. */
static hw_status judge(struct feasibility_check *check, size_t variable, double value,
                       double margin, bool ray)
{
    if (beyond(variable_bounds(check->relaxation->given, variable), value, ray) <= margin)
        return HW_OK;
    const double amount =
        beyond(variable_bounds(&check->relaxation->program, variable), value, ray);
    if (amount <= margin)
        return indices_push(check->overshot, (uint32_t)variable);
    if (amount / margin > check->worst.excess)
        check->worst = (struct violation){variable, amount, amount / margin};
    return HW_OK;
}

/* Four sums keep the additions from waiting for each other. */
static inline double row_value(const double *entries, const uint32_t *columns, size_t count,
                               const double *x)
{
    double sums[4] = {0};
    size_t e = 0;
    for (; e + 4 <= count; e += 4)
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++)
            sums[k] += entries[e + k] * x[columns[e + k]];
    for (; e < count; e++)
        sums[0] += entries[e] * x[columns[e]];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

ALWAYS_INLINE hw_status check_variables(struct feasibility_check *check, bool ray)
{
    const hw_program *given = check->relaxation->given;
    const struct scalar *scalar = check->scalar;
    const struct sparse *matrix = &given->rows;
    const size_t rows = sparse_rows(matrix);
    const double *units = scalar->units + scalar->rows;
    double *values = check->values, floor = ray ? 0 : check->resolution, largest = check->largest;
    for (size_t j = 0; ray && j < given->columns; j++)
        floor = larger(floor, RAY_ROUND_OFF * fabs(scalar->x[j].high));
    for (size_t j = 0; j < given->columns; j++) {
        const double value = values[j] = scalar->x[j].high * units[j];
        largest = ray ? largest : larger(largest, fabs(scalar->x[j].high));
        if (beyond(&given->column_bounds[j], value, ray) > 0)
            TRY(judge(check, rows + j, value, TERM_ROUND_OFF * fabs(value) + floor * units[j],
                      ray));
    }
    check->largest = largest;
    const uint32_t *columns = matrix->pattern.items.at;
    for (size_t i = 0; i < rows; i++) {
        const size_t first = matrix->pattern.start[i], end = matrix->pattern.start[i + 1];
        const double value =
            first < end ? row_value(matrix->values.at + first, columns + first, end - first, values)
                        : 0;
        double margin = floor * check->row_sizes[i];
        if (margin == 0 || beyond(&given->row_bounds[i], value, ray) <= margin)
            continue;
        for (size_t e = first; e < end; e++)
            margin += TERM_ROUND_OFF * fabs(matrix->values.at[e] * values[columns[e]]);
        TRY(judge(check, i, value, margin, ray));
    }
    return HW_OK;
}

hw_status check_solution(struct feasibility_check *check, bool ray)
{
    if (ray)
        TRY(check_variables(check, true));
    else if (!check->scalar->integer)
        TRY(check_variables(check, false));
    return check->overshot->count
               ? scalar_failure(check->scalar,
                                "a solution passed a bound that was taken to be loose")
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
    double *sums = check->values, *sizes = check->sizes, greatest = 0, terms = 0;
    *proved = scalar->crossed || scalar->integer || scalar->precise;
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
