/* Scales and tightens a program for branch and cut, without changing its integer solutions.
 *
 * An integer column keeps its unit, and its bounds are rounded inward. A row of integer columns
 * whose entries are multiples of one number is divided by it, and its bounds are rounded too, so
 * 2 x - 2 y = 1 is seen to be infeasible. Loose bounds and big-M coefficients, which GLPK's
 * tolerances cannot bear, shrink to what the other rows allow, and the value of a known point.
 *
 * Branching need not end where the relaxation has an unbounded optimal face. But if the rows are
 * whole numbers, an integer optimum lies within n D of each optimum of the relaxation, where D
 * bounds their minors of order below n (Cook, Gerards, Schrijver and Tardos, 1986). Hadamard's
 * inequality gives such a D. */
#include "solver/lp/integer_form.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"
#include "solver/lp/scaling.h"

#include <stdlib.h>

/* Rounded numbers are taken as multiples of a divisor only up to the first of these. Beyond it, any
 * two numbers have one to round-off. A box as wide as the second cannot be searched. */
static const double MOST_MULTIPLE = 1e5, MOST_PROXIMITY = 1e6;

/* A column whose implied range is a smaller share of its unit is 0 to round-off. */
static const double LEAST_UNIT_SHARE = 0x1p-30;

/* Of the largest entry of a row to its least step. Beyond it, GLPK's cuts trip its assertions. */
static const double MOST_CUT_RANGE = 1e6;

/* An entry of an integer column that is this many times the least of its row is a big M. */
static const double LEAST_BIG_M = 1e3;

/* Euclid's algorithm, which takes a remainder up to `noise` as zero. */
static double euclid(double a, double b, double noise)
{
    while (b > noise) {
        const double rest = fabs(remainder(a, b));
        a = b;
        b = rest;
    }
    return a;
}

/* The greatest number of which all values are whole multiples, or 0. */
static double common_divisor(const double *values, size_t count)
{
    const double largest = norm_max(values, count);
    bool whole = largest < 1 / DBL_EPSILON;
    for (size_t e = 0; e < count; e++)
        whole &= values[e] == round(values[e]);
    double divisor = largest;
    for (size_t e = 0; e < count && largest > 0; e++) {
        divisor = euclid(divisor, fabs(values[e]), whole ? 0 : largest / MOST_MULTIPLE);
        divisor = largest / round(largest / divisor);
    }
    for (size_t e = 0; !whole && e < count; e++)
        if (fabs(remainder(values[e], divisor)) > INTEGER_ROW_NOISE * fabs(values[e]))
            return 0;
    return divisor;
}

static struct bounds divide_bounds(struct interval bounds, double unit)
{
    return (struct bounds){bounds.lower.value / unit, bounds.upper.value / unit};
}

static bool is_always_whole(const hw_program *program, size_t column)
{
    const double lower = program->column_bounds[column].lower.value;
    return hw_program_is_integer(program, column) ||
           (program_fixes(program, column) && lower == round(lower));
}

/* A continuous column takes its implied bounds with a wide margin, so that they replace only loose
 * ones, and make no vertex degenerate. `implied` is brought into the columns' units. */
static void form_columns(struct integer_form *form, struct bounds *implied)
{
    const hw_program *program = form->program;
    for (size_t j = 0; j < program->columns; j++) {
        const double size = larger(fabs(implied[j].lower), fabs(implied[j].upper));
        double *unit = &form->units[j];
        if (is_always_whole(program, j))
            *unit = 1;
        else if (size > 0 && size < *unit)
            *unit = larger(exp2(ceil(log2(size))), *unit * LEAST_UNIT_SHARE);
        const struct bounds given = divide_bounds(program->column_bounds[j], *unit);
        const double margin = hw_program_is_integer(program, j) ? 0 : 1 + size / *unit;
        implied[j] = (struct bounds){implied[j].lower / *unit, implied[j].upper / *unit};
        form->column_bounds[j] = (struct bounds){larger(given.lower, implied[j].lower - margin),
                                                 smaller(given.upper, implied[j].upper + margin)};
        form->crossed |= implied[j].lower > implied[j].upper;
    }
}

struct row {
    size_t count;
    const uint32_t *columns;
    double *entries;
    struct bounds *bounds;
};

static double least_entry(struct row row)
{
    double least = INFINITY;
    for (size_t e = 0; e < row.count; e++)
        least = row.entries[e] == 0 ? least : smaller(least, fabs(row.entries[e]));
    return least;
}

/* Let a.x <= b be exceeded by at most d within the implied bounds. If an integer column has an
 * entry above d, the row binds only at one end of that column's range. So the entry can shrink to
 * d, with b moved to keep the row the same at that end. Entries stay multiples of `step`, unless it
 * is 0. */
static void shrink_big_entries(const hw_program *program, const struct bounds *implied,
                               struct row row, double step)
{
    if (isinf(row.bounds->lower) == isinf(row.bounds->upper))
        return;
    const double sign = isinf(row.bounds->lower) ? 1 : -1;
    double *side = sign > 0 ? &row.bounds->upper : &row.bounds->lower;
    struct compensated_sum excess = {-*side, 0}, moved = {*side, 0};
    for (size_t e = 0; e < row.count; e++) {
        const struct bounds range = implied[row.columns[e]];
        const double end = sign * row.entries[e] > 0 ? range.upper : range.lower;
        if (row.entries[e] != 0 && isinf(end))
            return;
        compensated_add_product(&excess, dd_of(row.entries[e] == 0 ? 0 : end), row.entries[e]);
    }
    double most = larger(sign * compensated_value(excess), least_entry(row));
    most = step > 0 ? ceil(most / step) * step : most;
    for (size_t e = 0; e < row.count; e++) {
        const struct bounds range = implied[row.columns[e]];
        const double entry = row.entries[e], end = sign * entry > 0 ? range.upper : range.lower;
        if (!hw_program_is_integer(program, row.columns[e]) || fabs(entry) <= most)
            continue;
        row.entries[e] = copysign(most, entry);
        compensated_add_product(&moved, dd_sum(row.entries[e], -entry), end);
    }
    *side = compensated_value(moved);
}

/* A row of binary columns has no bound left for a cutoff to tighten. */
static bool has_big_m(const struct integer_form *form, const struct bounds *implied, struct row row)
{
    double most = 0, least = INFINITY;
    for (size_t e = 0; e < row.count; e++) {
        const uint32_t j = row.columns[e];
        const bool integer = hw_program_is_integer(form->program, j);
        if (integer)
            most = larger(most, fabs(row.entries[e]));
        if (row.entries[e] != 0 && implied[j].upper - implied[j].lower > (integer ? 1 : 0))
            least = smaller(least, fabs(row.entries[e]) / form->units[j]);
    }
    return most >= LEAST_BIG_M * least;
}

static void divide_row(struct row row, double unit)
{
    for (size_t e = 0; e < row.count; e++)
        row.entries[e] /= unit;
    *row.bounds = (struct bounds){row.bounds->lower / unit, row.bounds->upper / unit};
}

/* Returns a bound on the length of the row as whole numbers, which is infinite if it has no such
 * form. The row gets a unit between its least and its largest entry. GLPK's own scale factors would
 * not do, since its branching takes unscaled entries of the tableau below 1e-9 as zero. */
static double form_row(struct integer_form *form, const struct bounds *implied, size_t index)
{
    const hw_program *program = form->program;
    const size_t first = program->rows.pattern.start[index];
    const struct row row = {lists_size(&program->rows.pattern, index),
                            lists_at(&program->rows.pattern, index), form->entries + first,
                            &form->row_bounds[index]};
    const double *values = row.count ? program->rows.values.at + first : NULL;
    const double divisor = common_divisor(values, row.count);
    bool rounded = divisor > 0;
    *row.bounds = divide_bounds(program->row_bounds[index], 1);
    for (size_t e = 0; e < row.count; e++) {
        row.entries[e] = values[e] * form->units[row.columns[e]];
        rounded &= values[e] == 0 || is_always_whole(program, row.columns[e]);
    }
    if (rounded) {
        divide_row(row, divisor);
        for (size_t e = 0; e < row.count; e++)
            row.entries[e] = round(row.entries[e]);
        *row.bounds = round_inward(*row.bounds, norm_max(row.entries, row.count));
    }
    form->crossed |= row.bounds->lower > row.bounds->upper;
    if (norm_max(row.entries, row.count) == 0)
        return 1;
    shrink_big_entries(program, implied, row, rounded ? 1 : divisor);
    form->has_big_m |= has_big_m(form, implied, row);
    form->bears_cuts &=
        norm_max(row.entries, row.count) < MOST_CUT_RANGE * (rounded ? 1 : least_entry(row));
    divide_row(row,
               exp2(round((log2(least_entry(row)) + log2(norm_max(row.entries, row.count))) / 2)));
    if (isinf(row.bounds->lower) && isinf(row.bounds->upper))
        return 1;
    return divisor > 0 ? norm_two(values, row.count) / divisor : INFINITY;
}

static bool has_penalty(const struct integer_form *form)
{
    const struct sparse *objectives = &form->program->objectives;
    for (size_t k = 0; k < sparse_rows(objectives); k++) {
        double least = INFINITY, most = 0;
        for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++) {
            const uint32_t j = objectives->pattern.items.at[e];
            const double entry = fabs(objectives->values.at[e]) * form->units[j];
            if (entry > 0 && form->column_bounds[j].lower < form->column_bounds[j].upper) {
                least = smaller(least, entry);
                most = larger(most, entry);
            }
        }
        if (most > NOTABLE_SPREAD * least)
            return true;
    }
    return false;
}

static int compare_descending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

hw_status integer_form_create(const hw_program *program, const struct cutoff *cutoff,
                              struct integer_form *form)
{
    const size_t rows = sparse_rows(&program->rows), n = program->columns;
    double *units, *lengths;
    struct bounds *implied;
    *form = (struct integer_form){.program = program, .bears_cuts = true};
    ARENA_NEW(&form->arena, units, rows + n);
    ARENA_NEW(&form->arena, implied, n);
    ARENA_NEW(&form->arena, lengths, rows + 1);
    ARENA_NEW(&form->arena, form->entries, program->rows.values.count + 1);
    ARENA_NEW(&form->arena, form->row_bounds, rows);
    ARENA_NEW(&form->arena, form->column_bounds, n);
    TRY(form->arena.failed ? HW_ERROR_MEMORY
                           : program_units(program, SCALE_BY_TIGHT_BOUNDS, units));
    form->units = units + rows;
    find_implied_bounds(program, cutoff, implied);
    form_columns(form, implied);
    for (size_t i = 0; i < rows; i++)
        lengths[i] = form_row(form, implied, i);
    form->has_penalty = has_penalty(form);
    qsort(lengths, rows, sizeof *lengths, compare_descending);
    double proximity = (double)n;
    for (size_t i = 0; i < rows && i + 1 < n; i++)
        proximity *= lengths[i];
    form->proximity = proximity <= MOST_PROXIMITY ? proximity : INFINITY;
    return HW_OK;
}

void integer_form_free(struct integer_form *form)
{
    arena_free(&form->arena);
}
