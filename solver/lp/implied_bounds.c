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

/* For the inequality sign * row <= side. It changes only bounds that its least terms do not use. */
static void propagate(const hw_program *program, size_t row, double sign, double side,
                      struct bounds *implied)
{
    const struct sparse *rows = &program->rows;
    const size_t first = rows->pattern.start[row], end = rows->pattern.start[row + 1];
    double slack = side, terms = fabs(side);
    size_t infinite = 0;
    for (size_t e = first; e < end; e++) {
        const double term =
            least_term(sign * rows->values.at[e], implied[rows->pattern.items.at[e]]);
        infinite += isfinite(term) ? 0 : 1;
        slack -= isfinite(term) ? term : 0;
        terms += isfinite(term) ? fabs(term) : 0;
    }
    slack += (INTEGER_ROW_NOISE + (double)(end - first) * DBL_EPSILON) * terms;
    for (size_t e = first; e < end && infinite <= 1; e++) {
        const uint32_t j = rows->pattern.items.at[e];
        const double entry = sign * rows->values.at[e], term = least_term(entry, implied[j]);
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

void find_implied_bounds(const hw_program *program, struct bounds *implied)
{
    for (size_t j = 0; j < program->columns; j++) {
        const struct interval given = program->column_bounds[j];
        implied[j] = (struct bounds){given.lower.value, given.upper.value};
        if (hw_program_is_integer(program, j))
            implied[j] = round_inward(implied[j], 1);
    }
    for (int pass = 0; pass < PASSES; pass++)
        for (size_t i = 0; i < sparse_rows(&program->rows); i++) {
            const struct interval sides = program->row_bounds[i];
            if (isfinite(sides.upper.value))
                propagate(program, i, 1, sides.upper.value, implied);
            if (isfinite(sides.lower.value))
                propagate(program, i, -1, -sides.lower.value, implied);
        }
}
