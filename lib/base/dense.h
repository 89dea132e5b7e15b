/* Small dense vectors and matrices. These run millions of times on a handful of coordinates, where
 * a call into a BLAS would cost more than the work. */
#ifndef LIB_BASE_DENSE_H
#define LIB_BASE_DENSE_H

#include "lib/base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Unlike fmax() and fmin(), these compile to one instruction. */
static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

/* For a function that is called with constant sizes, so that each call gets its own loops. */
#define ALWAYS_INLINE __attribute__((always_inline)) static inline

/* Calls such a function with `n` as its last argument, which is a constant in the plane and in
 * space. */
#define FOR_DIMENSION(n, function, ...)                                                            \
    ((n) == 2   ? function(__VA_ARGS__, 2)                                                         \
     : (n) == 3 ? function(__VA_ARGS__, 3)                                                         \
                : function(__VA_ARGS__, n))

static inline double dot(const double *a, const double *b, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

static inline double norm_one(const double *a, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += fabs(a[i]);
    return sum;
}

static inline double norm_max(const double *a, size_t n)
{
    double most = 0;
    for (size_t i = 0; i < n; i++)
        most = larger(most, fabs(a[i]));
    return most;
}

static inline void copy_vector(double *to, const double *from, size_t n)
{
    for (size_t i = 0; i < n; i++)
        to[i] = from[i];
}

static inline void zero_vector(double *a, size_t n)
{
    for (size_t i = 0; i < n; i++)
        a[i] = 0;
}

static inline void scale_vector(double *a, double factor, size_t n)
{
    for (size_t i = 0; i < n; i++)
        a[i] *= factor;
}

/* a += factor * b */
static inline void add_multiple(double *a, double factor, const double *b, size_t n)
{
    for (size_t i = 0; i < n; i++)
        a[i] += factor * b[i];
}

static inline void subtract(double *difference, const double *a, const double *b, size_t n)
{
    for (size_t i = 0; i < n; i++)
        difference[i] = a[i] - b[i];
}

/* Whether a sum of squares has neither overflowed nor lost digits. */
static inline bool is_safe_square(double square)
{
    return square > 0x1p-900 && square < 0x1p900;
}

/* Euclidean lengths, safe from overflow and underflow. The first is slow, and serves the others. */
double norm_two_carefully(const double *a, size_t n);

static inline double norm_two(const double *a, size_t n)
{
    const double square = dot(a, a, n);
    return is_safe_square(square) ? sqrt(square) : norm_two_carefully(a, n);
}
double distance(const double *a, const double *b, size_t n);
/* Scales a to unit length unless it is zero, and returns its former length. */
double normalize(double *a, size_t n);

bool all_finite(const double *a, size_t n);

/* Removes from a its parts along `count` orthonormal rows. */
void reject(double *a, const double *basis, size_t count, size_t n);

/* Makes the rows orthonormal, and returns the volume of the parallelotope that they spanned. */
double orthonormalize(double *rows, size_t count, size_t n);

/* Adds to `rank` orthonormal rows, each time from the candidate that is furthest from their span,
 * until none is beyond `tolerance`. Lists those candidates in `chosen`, unless it is NULL. */
hw_status extend_basis(double *basis, size_t *rank, size_t n, const double *candidates,
                       size_t count, double tolerance, size_t *chosen);

/* The dimension of the affine hull of some points, where a point within `tolerance` of it adds
 * none. Lists dimension + 1 points that span it in `chosen`. `scratch` has room for (n + 1) n
 * numbers. */
size_t affine_dimension(const double *points, size_t count, size_t n, double tolerance,
                        double *scratch, size_t *chosen);

/* The vector from the segment between a and b to the point x. Returns the place of its foot, from 0
 * at a to 1 at b. */
double offset_from_segment(const double *x, const double *a, const double *b, size_t n,
                           double *offset);

/* Gauss-Jordan elimination with complete pivoting: the one for all small dense systems in floating
 * point. Each pivot is the entry a_ij of greatest |a_ij| weight_j among the
 * first `pivot_columns` columns; `weights` may be NULL. It stops when that is at most `negligible`.
 * Returns the rank r; row i < r then has its unit entry in column pivots[i]. */
size_t row_reduce(double *matrix, size_t rows, size_t columns, size_t pivot_columns,
                  const double *weights, double negligible, size_t *pivots);

/* The shortest x with A x = b, for rows (a_1, ..., a_n, b). Rows that depend on earlier ones are
 * ignored. Overwrites the rows. */
void solve_shortest(double *rows, size_t count, size_t n, double *x);

/* A step of the Levenberg-Marquardt method for r(x) = 0, from rows (dr_i/dx, -r_i). It is damped by
 * |r|, and so converges quadratically even where the equations are too many, too few or dependent.
 * `scratch` has room for (count + 1) (n + count + 1) numbers. Returns |r|. */
double solve_damped(const double *rows, size_t count, size_t n, double *scratch, double *step);

#endif
