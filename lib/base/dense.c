/* Dense linear algebra in floating point: norms, Gram-Schmidt orthogonalisation, Gauss-Jordan
 * elimination, and the minimum-norm and damped solutions that Newton's method needs. */
#include "lib/base/dense.h"

#include "lib/base/tolerance.h"

#include <stdlib.h>

double norm_two_carefully(const double *a, size_t n)
{
    double length = 0;
    for (size_t i = 0; i < n; i++)
        length = a[i] == 0 ? length : hypot(length, a[i]);
    return length;
}

double distance(const double *a, const double *b, size_t n)
{
    double square = 0;
    for (size_t i = 0; i < n; i++)
        square += (a[i] - b[i]) * (a[i] - b[i]);
    if (is_safe_square(square))
        return sqrt(square);
    double length = 0;
    for (size_t i = 0; i < n; i++)
        length = hypot(length, a[i] - b[i]);
    return length;
}

double normalize(double *a, size_t n)
{
    const double length = norm_two(a, n);
    for (size_t i = 0; length > 0 && i < n; i++)
        a[i] /= length;
    return length;
}

bool all_finite(const double *a, size_t n)
{
    for (size_t i = 0; i < n; i++)
        if (!isfinite(a[i]))
            return false;
    return true;
}

/* One pass of Gram-Schmidt leaves a part along the basis of round-off times the old length. The
 * second removes it. */
void reject(double *a, const double *basis, size_t count, size_t n)
{
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < count; i++)
            add_multiple(a, -dot(a, basis + i * n, n), basis + i * n, n);
}

double orthonormalize(double *rows, size_t count, size_t n)
{
    /* The power of two is kept apart, so that no partial product overflows or underflows. */
    double volume = 1;
    long exponent = 0;
    for (size_t i = 0; i < count; i++) {
        int own;
        reject(rows + i * n, rows, i, n);
        volume *= frexp(normalize(rows + i * n, n), &own);
        exponent += own;
        if (volume < 0.5) {
            volume *= 2;
            exponent--;
        }
    }
    return scalbln(volume, exponent);
}

hw_status extend_basis(double *basis, size_t *rank, size_t n, const double *candidates,
                       size_t count, double tolerance, size_t *chosen)
{
    double *rests = duplicate(candidates, count * n, sizeof *rests);
    if (!rests)
        return HW_ERROR_MEMORY;
    for (size_t done = 0; *rank < n; done = (*rank)++) {
        size_t best = count;
        double most = tolerance * tolerance;
        for (size_t i = 0; i < count; i++) {
            reject(rests + i * n, basis + done * n, *rank - done, n);
            const double square = dot(rests + i * n, rests + i * n, n);
            if (square > most) {
                most = square;
                best = i;
            }
        }
        if (best == count)
            break;
        copy_vector(basis + *rank * n, rests + best * n, n);
        reject(basis + *rank * n, basis, *rank, n);
        normalize(basis + *rank * n, n);
        if (chosen)
            *chosen++ = best;
    }
    free(rests);
    return HW_OK;
}

size_t affine_dimension(const double *points, size_t count, size_t n, double tolerance,
                        double *scratch, size_t *chosen)
{
    double *offset = scratch + n * n;
    chosen[0] = 0;
    for (size_t dimension = 0; dimension < n; dimension++) {
        double highest = tolerance;
        for (size_t i = 1; i < count; i++) {
            subtract(offset, points + i * n, points, n);
            reject(offset, scratch, dimension, n);
            const double height = normalize(offset, n);
            if (height > highest) {
                highest = height;
                chosen[dimension + 1] = i;
                copy_vector(scratch + dimension * n, offset, n);
            }
        }
        if (highest == tolerance)
            return dimension;
    }
    return n;
}

double offset_from_segment(const double *x, const double *a, const double *b, size_t n,
                           double *offset)
{
    double along = 0, square = DBL_MIN;
    for (size_t j = 0; j < n; j++) {
        along += (x[j] - a[j]) * (b[j] - a[j]);
        square += (b[j] - a[j]) * (b[j] - a[j]);
    }
    const double foot = larger(0, smaller(1, along / square));
    for (size_t j = 0; j < n; j++)
        offset[j] = x[j] - a[j] - foot * (b[j] - a[j]);
    return foot;
}

size_t row_reduce(double *matrix, size_t rows, size_t columns, size_t pivot_columns,
                  const double *weights, double negligible, size_t *pivots)
{
    for (size_t rank = 0; rank < rows; rank++) {
        double best = negligible;
        double *from = NULL, *row = matrix + rank * columns;
        for (size_t i = rank; i < rows; i++)
            for (size_t j = 0; j < pivot_columns; j++) {
                const double size = fabs(matrix[i * columns + j]) * (weights ? weights[j] : 1);
                if (size > best) {
                    best = size;
                    from = matrix + i * columns;
                    pivots[rank] = j;
                }
            }
        if (!from)
            return rank;
        const double pivot = from[pivots[rank]];
        for (size_t j = 0; j < columns; j++) {
            const double entry = from[j] / pivot;
            from[j] = row[j];
            row[j] = entry;
        }
        for (size_t i = 0; i < rows; i++)
            if (i != rank)
                add_multiple(matrix + i * columns, -matrix[i * columns + pivots[rank]], row,
                             columns);
    }
    return rows;
}

void solve_shortest(double *rows, size_t count, size_t n, double *x)
{
    zero_vector(x, n);
    for (size_t i = 0; i < count; i++) {
        double *row = rows + i * (n + 1);
        const double before = norm_two(row, n);
        for (int pass = 0; pass < 2; pass++)
            for (size_t j = 0; j < i; j++)
                add_multiple(row, -dot(row, rows + j * (n + 1), n), rows + j * (n + 1), n + 1);
        const double after = norm_two(row, n);
        scale_vector(row, after > DEPENDENT_ROW * before ? 1 / after : 0, n + 1);
        add_multiple(x, row[n], row, n);
    }
}

/* The damped step is the first part of the shortest solution of (J | |r| I) x = -r. */
double solve_damped(const double *rows, size_t count, size_t n, double *scratch, double *step)
{
    const size_t width = n + count + 1;
    double square = 0, *x = scratch + count * width;
    for (size_t i = 0; i < count; i++)
        square += rows[i * (n + 1) + n] * rows[i * (n + 1) + n];
    const double residual = sqrt(square);
    zero_vector(scratch, count * width);
    for (size_t i = 0; i < count; i++) {
        copy_vector(scratch + i * width, rows + i * (n + 1), n);
        scratch[i * width + n + i] = larger(residual, LEAST_DAMPING);
        scratch[i * width + n + count] = rows[i * (n + 1) + n];
    }
    solve_shortest(scratch, count, n + count, x);
    copy_vector(step, x, n);
    return residual;
}
