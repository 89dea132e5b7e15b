/* Scales and tightens a program for branch and cut, without changing its integer solutions.
 *
 * An integer column keeps its unit, and its bounds are rounded inward. A row of integer columns
 * whose entries are multiples of one number is divided by it, and its bounds are rounded too, so
 * 2 x - 2 y = 1 is seen to be infeasible.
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

/* The whole numbers within the bounds of a sum whose terms are of this size. */
static struct bounds round_inward(struct bounds bounds, double size)
{
    const double lower = round(bounds.lower), upper = round(bounds.upper);
    return (struct bounds){
        lower + (bounds.lower - lower > INTEGER_ROW_NOISE * (size + fabs(lower))),
        upper - (upper - bounds.upper > INTEGER_ROW_NOISE * (size + fabs(upper)))};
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

static void form_columns(struct integer_form *form)
{
    const hw_program *program = form->program;
    for (size_t j = 0; j < program->columns; j++) {
        struct bounds *bounds = &form->column_bounds[j];
        if (is_always_whole(program, j))
            form->units[j] = 1;
        *bounds = divide_bounds(program->column_bounds[j], form->units[j]);
        if (hw_program_is_integer(program, j))
            *bounds = round_inward(*bounds, 1);
        form->crossed |= bounds->lower > bounds->upper;
    }
}

/* Returns the length of the row as whole numbers, which is infinite if it has no such form. A row
 * that is not rounded gets a unit between its least and its largest entry. */
static double form_row(struct integer_form *form, size_t row)
{
    const hw_program *program = form->program;
    const size_t count = lists_size(&program->rows.pattern, row),
                 first = program->rows.pattern.start[row];
    const uint32_t *columns = lists_at(&program->rows.pattern, row);
    const double *values = count ? program->rows.values.at + first : NULL;
    const double divisor = common_divisor(values, count);
    double *entries = form->entries + first, least = INFINITY;
    bool rounded = divisor > 0;
    for (size_t e = 0; e < count; e++) {
        entries[e] = values[e] * form->units[columns[e]];
        rounded &= is_always_whole(program, columns[e]);
        least = entries[e] == 0 ? least : smaller(least, fabs(entries[e]));
    }
    const double largest = norm_max(entries, count);
    const double unit = rounded       ? divisor
                        : largest > 0 ? exp2(round((log2(least) + log2(largest)) / 2))
                                      : 1;
    struct bounds *bounds = &form->row_bounds[row];
    for (size_t e = 0; e < count; e++)
        entries[e] = rounded ? round(entries[e] / unit) : entries[e] / unit;
    *bounds = divide_bounds(program->row_bounds[row], unit);
    if (rounded)
        *bounds = round_inward(*bounds, largest / unit);
    form->crossed |= bounds->lower > bounds->upper;
    if (largest == 0 || (isinf(bounds->lower) && isinf(bounds->upper)))
        return 1;
    return divisor > 0 ? norm_two(values, count) / divisor : INFINITY;
}

static int compare_descending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

hw_status integer_form_create(const hw_program *program, struct integer_form *form)
{
    const size_t rows = sparse_rows(&program->rows), n = program->columns;
    double *units, *lengths;
    *form = (struct integer_form){.program = program};
    ARENA_NEW(&form->arena, units, rows + n);
    ARENA_NEW(&form->arena, lengths, rows + 1);
    ARENA_NEW(&form->arena, form->entries, program->rows.values.count + 1);
    ARENA_NEW(&form->arena, form->row_bounds, rows);
    ARENA_NEW(&form->arena, form->column_bounds, n);
    TRY(form->arena.failed ? HW_ERROR_MEMORY : program_units(program, units));
    form->units = units + rows;
    form_columns(form);
    for (size_t i = 0; i < rows; i++)
        lengths[i] = form_row(form, i);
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
