/* The cofactors of n - 1 constraints in floating point, with a bound on their error. This is the
 * filter in front of cofactor_exact.c: a slack that is larger than the bound has the right sign.
 *
 * It has its own Gaussian elimination in place of row_reduce(), for two reasons. It runs once
 * for every facet that a hull ever has, so it is unrolled for small sizes. And it carries a
 * running error bound, which depends on the exact order of its operations. */
#include "solver/cone/cofactor.h"

enum { MOST_EXPANDED = 5 /* columns */ };

hw_status cofactors_create(size_t size, struct arena *arena, struct cofactors *cofactors)
{
    *cofactors = (struct cofactors){.size = size};
    ARENA_NEW(arena, cofactors->rows, size);
    ARENA_NEW(arena, cofactors->matrix, size * size);
    ARENA_NEW(arena, cofactors->bounds, size);
    ARENA_NEW(arena, cofactors->solution, size);
    ARENA_NEW(arena, cofactors->order, size);
    return arena->failed ? HW_ERROR_MEMORY : exact_cofactors_create(size, arena, &cofactors->exact);
}

/* Brings the largest remaining entry of row i to the diagonal. Returns whether columns moved. */
ALWAYS_INLINE bool choose_pivot(const struct cofactors *cofactors, size_t n, size_t i)
{
    double *a = cofactors->matrix, most = fabs(a[i * n + i]);
    size_t best = i;
    for (size_t j = i + 1; j < n; j++) {
        const double size = fabs(a[i * n + j]);
        best = size > most ? j : best;
        most = larger(most, size);
    }
    for (size_t row = 0; row + 1 < n; row++) {
        const double entry = a[row * n + i];
        a[row * n + i] = a[row * n + best];
        a[row * n + best] = entry;
    }
    const size_t column = cofactors->order[i];
    cofactors->order[i] = cofactors->order[best];
    cofactors->order[best] = column;
    return best != i;
}

/* Gaussian elimination on the n - 1 rows of `matrix`, then back substitution for the kernel vector
 * x with x_n = 1. No entry of a row exceeds its pivot, so S_j = |u_jj| + sum_i |m_ji| S_i bounds
 * all that went into row j, and rounding changes that row's equation by at most n eps S_j |x|_1.
 * The same back substitution on absolute values turns this into an error of x. */
ALWAYS_INLINE double eliminate_rows(const struct cofactors *cofactors, size_t n, double *g)
{
    double *restrict a = cofactors->matrix, *restrict bounds = cofactors->bounds;
    double *restrict x = cofactors->solution, determinant = 1;
    for (size_t j = 0; j < n; j++) {
        cofactors->order[j] = j;
        bounds[j] = 0;
    }
    for (size_t i = 0; i + 1 < n; i++) {
        const bool moved = choose_pivot(cofactors, n, i);
        const double pivot = a[i * n + i];
        if (pivot == 0)
            return INFINITY;
        determinant *= moved ? -pivot : pivot;
        bounds[i] += fabs(pivot);
        const double inverse = a[i * n + i] = 1 / pivot;
        for (size_t row = i + 1; row + 1 < n; row++) {
            const double multiplier = a[row * n + i] * inverse;
            bounds[row] += fabs(multiplier) * bounds[i];
            for (size_t j = i + 1; j < n; j++)
                a[row * n + j] -= multiplier * a[i * n + j];
        }
    }
    double worst = 0, length = 1;
    x[n - 1] = 1;
    for (size_t i = n - 1; i-- > 0;) {
        double sum = 0, bound = bounds[i];
        for (size_t j = n - 1; j > i; j--) {
            sum -= a[i * n + j] * x[j];
            bound += fabs(a[i * n + j]) * bounds[j];
        }
        x[i] = sum * a[i * n + i];
        bounds[i] = bound * fabs(a[i * n + i]);
        worst = larger(worst, bounds[i]);
        length += fabs(x[i]);
    }
    for (size_t j = 0; j < n; j++)
        g[cofactors->order[j]] = determinant * x[j];
    return (double)n * DBL_EPSILON * worst * length * fabs(determinant);
}

/* The cofactors of the d - 1 rows of `matrix`, by Laplace's expansion: minors[S] is the determinant
 * of the first |S| rows in the columns S. It has no branch and no division, and so is several times
 * as fast as elimination while d is small. A term of a minor of order k meets k + 1 roundings
 * there, one of them that of its entry, and a cofactor has (d - 1)! terms. */
ALWAYS_INLINE double expand_rows(const double *matrix, size_t d, double *g)
{
    double minors[1 << MOST_EXPANDED] = {0}, bound = DBL_EPSILON / 2, roundings = 0;
#pragma GCC unroll 32
    for (unsigned set = 1; set + 1 < 1U << d; set++) {
        const size_t order = (size_t)__builtin_popcount(set);
        const double *row = matrix + (order - 1) * d;
        double sum = 0;
#pragma GCC unroll 5
        for (unsigned j = 0; j < d; j++) {
            if (!(set >> j & 1))
                continue;
            const double term = order == 1 ? row[j] : row[j] * minors[set ^ 1U << j];
            const double with_sign = __builtin_popcount(set >> j) % 2 ? term : -term;
            sum = set & ((1U << j) - 1) ? sum + with_sign : with_sign;
        }
        minors[set] = sum;
    }
    for (size_t j = 0; j < d; j++)
        g[j] = ((d - j) % 2 ? 1 : -1) * minors[((1U << d) - 1) ^ 1U << j];
    for (size_t k = 1; k < d; k++) {
        bound *= (double)k * norm_max(matrix + (k - 1) * d, d);
        roundings += (double)k + 1;
    }
    return roundings * bound;
}

/* The expansion is less accurate if the rows are nearly dependent. */
ALWAYS_INLINE double reduce_rows(const struct cofactors *cofactors, size_t d, double *g)
{
    if (d >= 3 && d <= MOST_EXPANDED) {
        const double error = expand_rows(cofactors->matrix, d, g);
        if (error < ldexp(DBL_EPSILON, 2 * (int)d + 3) * norm_max(g, d))
            return error;
    }
    return eliminate_rows(cofactors, d, g);
}

/* Points (1, p_i) give g = (-a.p_1, a), where a has the cofactors of the edges p_i - p_1. */
ALWAYS_INLINE double estimate(const struct cofactors *cofactors, size_t n, double *g)
{
    const double *const *rows = cofactors->rows;
    bool points = true;
    for (size_t i = 0; i + 1 < n; i++)
        points &= rows[i][0] == 1;
    zero_vector(g, n);
    if (!points) {
        for (size_t i = 0; i + 1 < n; i++)
            copy_vector(cofactors->matrix + i * n, rows[i], n);
        return cofactors_bound(reduce_rows(cofactors, n, g), g, n);
    }
    if (n == 4)
        return cofactors_of_triangle(rows[0], rows[1], rows[2], g);
    for (size_t i = 1; i + 1 < n; i++)
        subtract(cofactors->matrix + (i - 1) * (n - 1), rows[i] + 1, rows[0] + 1, n - 1);
    return cofactors_add_offset(reduce_rows(cofactors, n - 1, g + 1), rows[0], g, n);
}

/* With a constant size, the loops unroll. */
double cofactors_estimate(const struct cofactors *cofactors, double *g)
{
    switch (cofactors->size) {
    case 4:
        return estimate(cofactors, 4, g);
    case 5:
        return estimate(cofactors, 5, g);
    case 6:
        return estimate(cofactors, 6, g);
    case 7:
        return estimate(cofactors, 7, g);
    case 8:
        return estimate(cofactors, 8, g);
    case 9:
        return estimate(cofactors, 9, g);
    default:
        return estimate(cofactors, cofactors->size, g);
    }
}
