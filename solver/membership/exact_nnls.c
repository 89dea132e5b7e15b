/* The method of Lawson and Hanson in rationals, which decides whether a vector lies in a cone. Each
 * step solves the normal equations of the current rows by Bareiss's elimination. The residual falls
 * strictly from one set of rows to the next, so degeneracy cannot make it cycle. It measures
 * lengths as the search in floating point does, whose last rows are therefore nearly always right.
 */
#include "solver/membership/conic_hull.h"

#include "lib/base/bareiss.h"
#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/status.h"

#include <stdlib.h>

struct exact_nnls {
    const struct conic_hull *hull;
    struct membership *test; /* whose `nnls` has the labels and their count */
    size_t width;
    struct rationals numbers;                    /* holds the next three lines */
    mpq_t *target, *residual, *candidate, *rows; /* integers */
    mpq_t *weights, *trial;                      /* of the rows */
    mpq_ptr length, ratio;
    mpz_t *gram;
    size_t gram_size, *order;
};

static void load(const struct conic_hull *hull, const struct typed *row, mpq_t *integers)
{
    for (size_t k = 0; k < hull->width; k++) {
        const int exponent = hull->exponents[k];
        typed_to_rational(integers[k], row[k]);
        if (exponent != 0)
            (exponent > 0 ? mpq_mul_2exp : mpq_div_2exp)(integers[k], integers[k],
                                                         (mp_bitcnt_t)abs(exponent));
    }
    rational_clear_denominators(integers, hull->width);
}

static void integer_dot(mpz_t sum, mpq_t *a, mpq_t *b, size_t width)
{
    mpz_set_ui(sum, 0);
    for (size_t k = 0; k < width; k++)
        mpz_addmul(sum, mpq_numref(a[k]), mpq_numref(b[k]));
}

/* Sets `trial` to the least squares weights, and `residual` to a positive multiple of theirs.
 * Returns false if the rows are dependent. */
static bool solve(const struct exact_nnls *nnls)
{
    const size_t count = nnls->test->nnls.count, columns = count + 1, width = nnls->width;
    mpz_t *gram = nnls->gram;
    rationals_copy(nnls->residual, nnls->target, width);
    if (count == 0)
        return true;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < columns; j++)
            if (j < i)
                mpz_set(gram[i * columns + j], gram[j * columns + i]);
            else
                integer_dot(gram[i * columns + j], nnls->rows + i * width,
                            j < count ? nnls->rows + j * width : nnls->target, width);
    /* The normal equations are consistent, and definite unless the rows are dependent. So no
     * columns are exchanged. */
    if (bareiss_triangulate(gram, count, columns, nnls->order) == 0)
        return false;
    mpz_srcptr determinant = gram[count * columns - 2];
    for (size_t k = 0; k < width; k++)
        mpz_mul(mpq_numref(nnls->residual[k]), mpq_numref(nnls->residual[k]), determinant);
    for (size_t i = count; i-- > 0;) {
        mpz_ptr weight = gram[i * columns + count];
        mpz_mul(weight, weight, determinant);
        for (size_t j = i + 1; j < count; j++)
            mpz_submul(weight, gram[i * columns + j], gram[j * columns + count]);
        mpz_divexact(weight, weight, gram[i * columns + i]);
        for (size_t k = 0; k < width; k++)
            mpz_submul(mpq_numref(nnls->residual[k]), weight,
                       mpq_numref(nnls->rows[i * width + k]));
        mpq_set_num(nnls->trial[i], weight);
        mpq_set_den(nnls->trial[i], determinant);
        mpq_canonicalize(nnls->trial[i]);
    }
    return true;
}

/* Drops the rows whose weights are not positive, and returns whether there were any. */
static bool drop_unused(const struct exact_nnls *nnls)
{
    struct nnls *set = &nnls->test->nnls;
    const size_t count = set->count, width = nnls->width;
    set->count = 0;
    for (size_t j = 0; j < count; j++)
        if (mpq_sgn(nnls->weights[j]) > 0) {
            rationals_copy(nnls->rows + set->count * width, nnls->rows + j * width, width);
            mpq_set(nnls->weights[set->count], nnls->weights[j]);
            set->labels[set->count++] = set->labels[j];
        }
    return set->count < count;
}

/* Moves the weights towards the trial ones, as far as they stay nonnegative. */
static void advance(const struct exact_nnls *nnls)
{
    const size_t count = nnls->test->nnls.count;
    mpq_set_ui(nnls->length, 1, 1);
    for (size_t j = 0; j < count; j++) {
        if (mpq_sgn(nnls->trial[j]) >= 0)
            continue;
        mpq_sub(nnls->ratio, nnls->weights[j], nnls->trial[j]);
        mpq_div(nnls->ratio, nnls->weights[j], nnls->ratio);
        if (mpq_cmp(nnls->ratio, nnls->length) < 0)
            mpq_set(nnls->length, nnls->ratio);
    }
    for (size_t j = 0; j < count; j++) {
        mpq_sub(nnls->trial[j], nnls->trial[j], nnls->weights[j]);
        rational_add_product(nnls->weights[j], nnls->length, nnls->trial[j], nnls->ratio);
    }
}

/* Finds a row with a positive product with the residual: the highest, if doubles can tell one. */
static hw_status find_entering(const struct exact_nnls *nnls, struct omitted omitted,
                               uint32_t *entering)
{
    const struct conic_hull *hull = nnls->hull;
    const size_t width = nnls->width;
    double *direction = nnls->test->direction, height = conic_hull_round_off(hull);
    rationals_to_direction(nnls->residual, width, direction);
    normalize(direction, width);
    *entering = box_tree_highest(&hull->tree, direction, omitted, false, &height);
    for (size_t i = 0; i < hull->tree.count && *entering == NO_INDEX; i++) {
        const uint32_t row = hull->tree.labels[i];
        TRY(monitor_check_pass(i + 1));
        if (is_omitted(omitted, row) || dot(hull->rows + row * width, direction, width) < -height)
            continue;
        load(hull, conic_hull_row(hull, row), nnls->candidate);
        rationals_dot(nnls->ratio, nnls->candidate, nnls->residual, width);
        *entering = mpq_sgn(nnls->ratio) > 0 ? row : NO_INDEX;
    }
    return HW_OK;
}

static bool is_zero(mpq_t *vector, size_t width)
{
    bool zero = true;
    for (size_t k = 0; k < width; k++)
        zero &= mpq_sgn(vector[k]) == 0;
    return zero;
}

static hw_status decide(const struct exact_nnls *nnls, struct omitted omitted, bool *holds)
{
    const struct conic_hull *hull = nnls->hull;
    struct nnls *set = &nnls->test->nnls;
    const size_t width = nnls->width;
    for (size_t j = 0; j < set->count; j++)
        load(hull, conic_hull_row(hull, set->labels[j]), nnls->rows + j * width);
    do {
        TRY(monitor_check());
        while (!solve(nnls))
            set->count--;
        rationals_copy(nnls->weights, nnls->trial, set->count);
    } while (drop_unused(nnls));
    while (!(*holds = is_zero(nnls->residual, width))) {
        uint32_t entering;
        TRY(find_entering(nnls, omitted, &entering));
        if (entering == NO_INDEX)
            return HW_OK;
        /* It is not orthogonal to the residual, so it is independent of the others. */
        load(hull, conic_hull_row(hull, entering), nnls->rows + set->count * width);
        mpq_set_ui(nnls->weights[set->count], 0, 1);
        set->labels[set->count++] = entering;
        do {
            TRY(monitor_check());
            solve(nnls);
            advance(nnls);
        } while (drop_unused(nnls));
    }
    for (size_t j = 0; j < set->count; j++)
        set->weights[j] = 1;
    return HW_OK;
}

hw_status conic_hull_holds_exactly(const struct conic_hull *hull, const struct typed *target,
                                   struct omitted omitted, struct membership *test, bool *holds)
{
    const size_t width = hull->width, most = test->nnls.capacity;
    struct exact_nnls nnls = {.hull = hull,
                              .test = test,
                              .width = width,
                              .gram = allocate(most * (most + 1), sizeof(mpz_t)),
                              .order = allocate(most + 1, sizeof(size_t))};
    hw_status status = nnls.gram && nnls.order
                           ? rationals_extend(&nnls.numbers, (most + 3) * width + 2 * most + 2)
                           : HW_ERROR_MEMORY;
    if (status == HW_OK) {
        while (nnls.gram_size < most * (most + 1))
            mpz_init(nnls.gram[nnls.gram_size++]);
        nnls.target = nnls.numbers.at;
        nnls.residual = nnls.target + width;
        nnls.candidate = nnls.residual + width;
        nnls.rows = nnls.candidate + width;
        nnls.weights = nnls.rows + most * width;
        nnls.trial = nnls.weights + most;
        nnls.length = nnls.trial[most];
        nnls.ratio = nnls.trial[most + 1];
        load(hull, target, nnls.target);
        status = decide(&nnls, omitted, holds);
    }
    for (size_t i = 0; i < nnls.gram_size; i++)
        mpz_clear(nnls.gram[i]);
    rationals_free(&nnls.numbers);
    free(nnls.gram);
    free(nnls.order);
    return status;
}
