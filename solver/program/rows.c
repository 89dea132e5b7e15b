/* Recognises the programs whose projection {P x : x feasible} is given by its own rows.
 *
 * It is given by generators if the only constraint makes the columns weights, as in generators.c.
 * It is given by inequalities if y = P x and the program's equations determine x. Elimination in
 * rationals then rewrites each bound in terms of y. That covers an H-representation, and the
 * intersections, products, preimages and one-to-one images of such. */
#include "solver/program/rows.h"

#include "lib/base/number.h"

#include <float.h>
#include <string.h>

/* The elimination is dense, so larger programs are left to the simplex method. */
enum { MOST_ELIMINATED = 512 };

/* From here on, a double's shortest decimal ends in zeros that it does not mean. */
static const double LARGEST_WHOLE = 1e17;

static bool has_many_digits(struct typed number)
{
    char shortest[NUMBER_TEXT_SIZE];
    int digits = 0, significant = 0;
    for (const char *c = number.text ? number.text : number_format(number.value, shortest);
         *c && !is_exponent_mark(*c); c++) {
        digits += is_digit(*c) && (digits || *c != '0');
        significant = is_digit(*c) && *c != '0' ? digits : significant;
    }
    return significant >= DBL_DIG;
}

/* Numbers that are too large to have a fraction count as rounded, unless some were typed in full.
 */
static void take_number(struct row_list *list, mpq_t rational, struct typed number)
{
    typed_to_rational(rational, number);
    if (list->long_decimals)
        return;
    if (number.text && (strchr(number.text, '/') || !strpbrk(number.text, ".eEdD")))
        list->long_integers = true;
    else if (mpz_cmp_ui(mpq_denref(rational), 1) != 0)
        list->long_decimals = has_many_digits(number);
    else if (fabs(number.value) >= LARGEST_WHOLE)
        list->large_decimals |= has_many_digits(number);
}

/* Puts the entries of a row `stride` places apart. */
static void take_row(struct row_list *list, const struct sparse *matrix, size_t row, mpq_t *to,
                     size_t stride)
{
    for (size_t e = matrix->pattern.start[row]; e < matrix->pattern.start[row + 1]; e++)
        take_number(list, to[matrix->pattern.items.at[e] * stride], sparse_entry(matrix, e));
}

static bool is_one_number(const struct interval *bounds)
{
    const char *lower = bounds->lower.text, *upper = bounds->upper.text;
    return bounds->lower.value == bounds->upper.value &&
           (lower && upper ? strcmp(lower, upper) == 0 : lower == upper);
}

/* ---- Generators ---- */

static bool is_free(const struct interval *bounds)
{
    return bounds->lower.value == -INFINITY && bounds->upper.value == INFINITY;
}

static bool has_weights(const hw_program *program)
{
    const struct sparse *sum = &program->rows;
    if (sparse_rows(sum) != 1 || !is_one_number(program->row_bounds))
        return false;
    const struct typed total = program->row_bounds->lower;
    if (total.text || !(total.value == 1 || (total.value == 0 && sum->values.count == 0)))
        return false;
    for (size_t j = 0; j < program->columns; j++) {
        const struct interval *bounds = &program->column_bounds[j];
        if (!is_free(bounds) && !(typed_is_zero(bounds->lower) && bounds->upper.value == INFINITY))
            return false;
    }
    for (size_t e = 0; e < sum->values.count; e++)
        if (!(sum->values.at[e] > 0) || is_free(&program->column_bounds[sum->pattern.items.at[e]]))
            return false;
    return true;
}

/* A line leaves a row of zeros behind, which is a ray that adds nothing. Rays alone stand at the
 * origin. */
static hw_status list_generators(const hw_program *program, struct row_list *list)
{
    const size_t size = list->size;
    const bool is_cone = program->row_bounds->lower.value == 0;
    TRY(rationals_extend(&list->rows, (program->columns + is_cone) * size));
    take_row(list, &program->rows, 0, list->rows.at, size);
    for (size_t k = 1; k < size; k++)
        take_row(list, &program->objectives, k - 1, list->rows.at + k, size);
    if (is_cone)
        mpq_set_ui(list->rows.at[program->columns * size], 1, 1);
    for (size_t j = 0; j < program->columns; j++) {
        if (!is_free(&program->column_bounds[j]))
            continue;
        TRY(rationals_extend(&list->linear, size));
        for (size_t k = 0; k < size; k++)
            mpq_swap(list->linear.at[list->linear.count - size + k], list->rows.at[j * size + k]);
    }
    return HW_OK;
}

/* ---- Inequalities ---- */

/* The bounds of the columns are numbered after those of the rows. */
static const struct interval *bounds_at(const hw_program *program, size_t index)
{
    const size_t rows = sparse_rows(&program->rows);
    return index < rows ? &program->row_bounds[index] : &program->column_bounds[index - rows];
}

/* Fills a row of zeros with the form, in (x, 1, y), that is a row's or a column's value minus its
 * bound. */
static void write_slack(const hw_program *program, struct row_list *list, size_t index,
                        struct typed bound, mpq_t *form)
{
    const size_t rows = sparse_rows(&program->rows);
    if (index < rows)
        take_row(list, &program->rows, index, form, 1);
    else
        mpq_set_ui(form[index - rows], 1, 1);
    take_number(list, form[program->columns], bound);
    mpq_neg(form[program->columns], form[program->columns]);
}

/* Tells whether the equations determine x. The others among them are those of the polyhedron. */
static hw_status eliminate_columns(const hw_program *program, struct row_list *list,
                                   struct echelon *equations, bool *determined)
{
    const size_t n = program->columns;
    TRY(echelon_start(equations));
    for (size_t k = 1; k < list->size; k++) {
        take_row(list, &program->objectives, k - 1, echelon_next(equations), 1);
        mpq_set_si(echelon_next(equations)[n + k], -1, 1);
        echelon_enter(equations);
    }
    for (size_t i = 0; i < sparse_rows(&program->rows) + n; i++)
        if (is_one_number(bounds_at(program, i))) {
            write_slack(program, list, i, bounds_at(program, i)->lower, echelon_next(equations));
            echelon_enter(equations);
        }
    for (size_t e = 0; e < equations->rank; e++)
        if (equations->pivots[e] >= n)
            TRY(rationals_append(&list->linear, echelon_row(equations, e) + n, list->size));
    *determined = equations->rank - list->linear.count / list->size == n;
    return HW_OK;
}

static hw_status list_inequalities(const hw_program *program, const struct echelon *equations,
                                   struct row_list *list)
{
    const size_t n = program->columns, size = list->size;
    mpq_t *form = echelon_next(equations);
    TRY(rationals_extend(&list->rows, size));
    mpq_set_ui(list->rows.at[0], 1, 1);
    for (size_t side = 0; side < 2 * (sparse_rows(&program->rows) + n); side++) {
        const struct interval *bounds = bounds_at(program, side / 2);
        const struct typed bound = side % 2 ? bounds->upper : bounds->lower;
        if (!isfinite(bound.value) || is_one_number(bounds))
            continue;
        TRY(rationals_extend(&list->rows, size));
        write_slack(program, list, side / 2, bound, form);
        echelon_reduce(equations, form);
        for (size_t k = 0; k < size; k++) {
            if (side % 2)
                mpq_neg(form[n + k], form[n + k]);
            mpq_swap(list->rows.at[list->rows.count - size + k], form[n + k]);
        }
    }
    return HW_OK;
}

hw_status row_list_of(const hw_program *program, struct row_list *list)
{
    const size_t n = program->columns, q = hw_program_objective_count(program);
    *list = (struct row_list){.size = q + 1};
    if (has_weights(program))
        return list_generators(program, list);
    size_t equation_count = 0;
    for (size_t i = 0; i < sparse_rows(&program->rows) + n; i++)
        equation_count += is_one_number(bounds_at(program, i));
    struct echelon equations = {.columns = n + list->size};
    hw_status status = HW_OK;
    if (n <= q + equation_count && n <= MOST_ELIMINATED)
        status = eliminate_columns(program, list, &equations, &list->primal);
    if (status == HW_OK && list->primal)
        status = list_inequalities(program, &equations, list);
    echelon_free(&equations);
    list->size = list->primal ? list->size : 0;
    return status;
}

void row_list_free(struct row_list *list)
{
    rationals_free(&list->rows);
    rationals_free(&list->linear);
}
