/* Propagates bounds: a term of a row lies between the row's bounds, less the range of the other
 * terms. Each new bound is moved outward by the round-off of that sum. */
#include "solver/lp/implied_bounds.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

enum { PASSES = 8 };

struct bounds round_inward(struct bounds bounds, double size)
{
    const double lower = round(bounds.lower), upper = round(bounds.upper);
    return (struct bounds){
        lower + (bounds.lower - lower > INTEGER_ROW_NOISE * (size + fabs(lower))),
        upper - (upper - bounds.upper > INTEGER_ROW_NOISE * (size + fabs(upper)))};
}

static double least_term(double entry, struct bounds bounds)
{
    return entry == 0 ? 0 : entry * (entry > 0 ? bounds.lower : bounds.upper);
}

/* The inequality sign * row <= side. Without `columns`, the row has an entry for each. */
struct inequality {
    size_t count;
    const uint32_t *columns;
    const double *entries;
    double sign, side;
};

/* It changes only bounds that its least terms do not use. */
static void propagate(const hw_program *program, struct inequality row, struct bounds *implied)
{
    double slack = row.side, terms = fabs(row.side);
    size_t infinite = 0;
    for (size_t e = 0; e < row.count; e++) {
        const double term =
            least_term(row.sign * row.entries[e], implied[row.columns ? row.columns[e] : e]);
        infinite += isfinite(term) ? 0 : 1;
        slack -= isfinite(term) ? term : 0;
        terms += isfinite(term) ? fabs(term) : 0;
    }
    slack += (INTEGER_ROW_NOISE + (double)row.count * DBL_EPSILON) * terms;
    for (size_t e = 0; e < row.count && infinite <= 1; e++) {
        const size_t j = row.columns ? row.columns[e] : e;
        const double entry = row.sign * row.entries[e], term = least_term(entry, implied[j]);
        if (entry == 0 || (infinite && isfinite(term)))
            continue;
        const double bound = (infinite ? slack : slack + term) / entry;
        struct bounds bounds = implied[j];
        if (entry > 0)
            bounds.upper = smaller(bounds.upper, bound);
        else
            bounds.lower = larger(bounds.lower, bound);
        if (hw_program_is_integer(program, j))
            bounds = round_inward(bounds, 1);
        /* Whether the rows of continuous columns contradict each other is left to the simplex. */
        if (fabs(bound) < INFINITE_BOUND &&
            (hw_program_is_integer(program, j) || bounds.lower <= bounds.upper))
            implied[j] = bounds;
    }
}

static void propagate_row(const hw_program *program, size_t row, double sign, double side,
                          struct bounds *implied)
{
    const struct lists *pattern = &program->rows.pattern;
    if (isfinite(side) && lists_size(pattern, row))
        propagate(program,
                  (struct inequality){lists_size(pattern, row), lists_at(pattern, row),
                                      program->rows.values.at + pattern->start[row], sign, side},
                  implied);
}

void find_implied_bounds(const hw_program *program, const struct cutoff *cutoff,
                         struct bounds *implied)
{
    for (size_t j = 0; j < program->columns; j++) {
        const struct interval given = program->column_bounds[j];
        implied[j] = (struct bounds){given.lower.value, given.upper.value};
        if (hw_program_is_integer(program, j))
            implied[j] = round_inward(implied[j], 1);
    }
    for (int pass = 0; pass < PASSES; pass++) {
        if (cutoff)
            propagate(program,
                      (struct inequality){program->columns, NULL, cutoff->costs, 1, cutoff->value},
                      implied);
        for (size_t i = 0; i < sparse_rows(&program->rows); i++) {
            propagate_row(program, i, 1, program->row_bounds[i].upper.value, implied);
            propagate_row(program, i, -1, -program->row_bounds[i].lower.value, implied);
        }
    }
}
