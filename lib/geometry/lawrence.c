/* Measures a simple polytope {x : a_f.x <= b_f} by Lawrence's formula, with one term for each
 * vertex. Let the rows of A be the normals of the n facets at the vertex v, let c = A^T g be a
 * linear function that is constant on no edge, and let p = (c.v)^(n - 1) / (|det A| g_1 ... g_n).
 * Then
 *
 *     n! volume                 = sum of p c.v,                                              (1)
 *     (n - 1)! area of f / |a_f| = sum of p g_f, over the vertices of f,                     (2)
 *     (n + 1)! integral of x    = sum of p c.v A^-1 ((n + 1) b - c.v / g),                   (3)
 *     0                         = sum of p.                                                  (4)
 *
 * (2) is the derivative of (1) by b_f, and (3) is the gradient by c of the like formula for the
 * integral of c.x. (4) says that a translation keeps the volume.
 *
 * The terms have both signs and may be far larger than their sum. So all is done in pairs of
 * doubles, and v too is computed afresh from the rows. The result is taken only if the size of the
 * terms leaves it right to round-off, and if (4) holds, which also fails when the incidence is not
 * that of a simple polytope with these normals.
 *
 * A = L U is factored row by row, and the vertices are sorted by their facets. So a vertex shares
 * most of its factors with the one before. */
#include "lib/geometry/moments.h"

#include "lib/base/monitor.h"
#include "lib/base/random.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

enum { DIRECTIONS_TRIED = 3 };

struct corner {
    const uint32_t *facets;
    size_t n;
};

struct lawrence {
    struct moments *moments;
    size_t n;
    struct lists facets_of;
    struct corner *corners;
    double *rows; /* (a, b) for each facet, about the mean of the vertices */
    /* For each row of A. The rows of U and the rests of c are followed by their right-hand sides.
     */
    double_double *lower, *upper, *inverse; /* the last is 1 over the pivot */
    double_double *rests;                   /* of c, less its parts along the rows before */
    double_double *parts;                   /* of c along the rows of U */
    double_double *scales;                  /* 1 over the product of the pivots before */
    size_t *columns;                        /* of the pivots, and then the others */
    double_double *g, *solution;
    /* The sums (1) to (4), and a bound on the errors of their terms in units of round-off. */
    double_double volume, *areas, *moment, balance;
    double error;
    struct arena arena;
};

/* sum - a b. Rows are often sparse. */
static inline double_double less_product(double_double sum, double_double a, double_double b)
{
    return a.high == 0 || b.high == 0 ? sum : dd_subtract(sum, dd_multiply(a, b));
}

/* Subtracts a multiple of row i of U, beyond its pivot. */
static void eliminate(const struct lawrence *lawrence, size_t i, double_double factor,
                      double_double *row)
{
    const size_t n = lawrence->n;
    const double_double *upper = lawrence->upper + i * (n + 1);
    for (size_t k = i + 1; factor.high != 0 && k <= n; k++) {
        const size_t j = lawrence->columns[k];
        row[j] = less_product(row[j], factor, upper[j]);
    }
}

static void factor_row(struct lawrence *lawrence, size_t i, uint32_t facet)
{
    const size_t n = lawrence->n;
    size_t *columns = lawrence->columns, best = i;
    double_double *row = lawrence->upper + i * (n + 1), *lower = lawrence->lower + i * n;
    for (size_t j = 0; j <= n; j++)
        row[j] = dd_of(lawrence->rows[facet * (n + 1) + j]);
    for (size_t k = 0; k < i; k++) {
        const double_double entry = row[columns[k]];
        lower[k] = entry.high == 0 ? entry : dd_multiply(entry, lawrence->inverse[k]);
        eliminate(lawrence, k, lower[k], row);
    }
    for (size_t k = i + 1; k < n; k++)
        best = fabs(row[columns[k]].high) > fabs(row[columns[best]].high) ? k : best;
    const size_t pivot = columns[best];
    columns[best] = columns[i];
    columns[i] = pivot;
    const double_double inverse = lawrence->inverse[i] = dd_divide(dd_of(1), row[pivot]);
    lawrence->scales[i + 1] =
        dd_multiply(lawrence->scales[i], inverse.high < 0 ? dd_negate(inverse) : inverse);
    double_double *rest = lawrence->rests + (i + 1) * (n + 1);
    memcpy(rest, rest - (n + 1), (n + 1) * sizeof *rest);
    lawrence->parts[i] = dd_multiply(rest[pivot], inverse);
    eliminate(lawrence, i, lawrence->parts[i], rest);
}

/* Adds the term of (3), where `weight` is p c.v. Returns its size. */
static double add_moment(struct lawrence *lawrence, const uint32_t *facets, double_double level,
                         double_double weight)
{
    const size_t n = lawrence->n, *columns = lawrence->columns;
    double_double *x = lawrence->solution;
    double size = 0;
    for (size_t i = 0; i < n; i++) {
        x[i] = dd_subtract(dd_product((double)(n + 1), lawrence->rows[facets[i] * (n + 1) + n]),
                           dd_divide(level, lawrence->g[i]));
        for (size_t k = 0; k < i; k++)
            x[i] = less_product(x[i], lawrence->lower[i * n + k], x[k]);
    }
    for (size_t i = n; i-- > 0;) {
        for (size_t k = i + 1; k < n; k++)
            x[i] = less_product(x[i], lawrence->upper[i * (n + 1) + columns[k]], x[k]);
        x[i] = dd_multiply(x[i], lawrence->inverse[i]);
        const double_double term = dd_multiply(weight, x[i]);
        lawrence->moment[columns[i]] = dd_add(lawrence->moment[columns[i]], term);
        size = larger(size, fabs(term.high));
    }
    return size / (double)(n + 1);
}

static void add_vertex(struct lawrence *lawrence, const uint32_t *facets)
{
    const size_t n = lawrence->n;
    const double_double level = dd_negate(lawrence->rests[n * (n + 1) + n]);
    double_double *g = lawrence->g, power = lawrence->scales[n], product = dd_of(1);
    double least = INFINITY, most = 0;
    memcpy(g, lawrence->parts, n * sizeof *g);
    for (size_t i = n; i-- > 0;) {
        for (size_t k = 0; k < i; k++)
            g[k] = less_product(g[k], lawrence->lower[i * n + k], g[i]);
        product = dd_multiply(product, g[i]);
        power = i ? dd_multiply(power, level) : power;
        least = smaller(least, fabs(g[i].high));
        most = larger(most, fabs(g[i].high));
    }
    const double_double p = dd_divide(power, product), weight = dd_multiply(p, level);
    lawrence->balance = dd_add(lawrence->balance, p);
    lawrence->volume = dd_add(lawrence->volume, weight);
    for (size_t i = 0; i < n; i++)
        lawrence->areas[facets[i]] = dd_add(lawrence->areas[facets[i]], dd_multiply(p, g[i]));
    /* Each g_i errs by round-off of the largest, which counts most in the least. */
    const double size = add_moment(lawrence, facets, level, weight) + fabs(p.high) * (1 + most);
    lawrence->error += size * (most / least);
}

/* A random combination of the facets' rows, each over its distance, is a function that is generic
 * for the polytope's own shape, however thin and oblique that is. It is scaled to reach 1. */
static void choose_direction(struct lawrence *lawrence, uint64_t *random, double *c)
{
    const struct moments *moments = lawrence->moments;
    const size_t n = lawrence->n;
    double *z = c + n, reach = 0;
    zero_vector(c, n);
    for (size_t f = 0; f < moments->polytope->facet_count; f++) {
        const double *row = lawrence->rows + f * (n + 1);
        add_multiple(c, (2 * random_unit(random) - 1) / row[n], row, n);
    }
    for (size_t v = 0; v < moments->polytope->vertex_count; v++) {
        moments_vertex(moments, v, z);
        subtract(z, z, moments->mean, n);
        reach = larger(reach, fabs(dot(c, z, n)));
    }
    for (size_t j = 0; j < n; j++)
        lawrence->rests[j] = dd_of(c[j] / reach);
}

static hw_status sum_terms(struct lawrence *lawrence, bool *is_right)
{
    const hw_polyhedron *polytope = lawrence->moments->polytope;
    const size_t n = lawrence->n;
    lawrence->volume = lawrence->balance = dd_of(0);
    lawrence->error = 0;
    memset(lawrence->areas, 0, polytope->facet_count * sizeof *lawrence->areas);
    memset(lawrence->moment, 0, n * sizeof *lawrence->moment);
    for (size_t v = 0; v < polytope->vertex_count; v++) {
        const uint32_t *facets = lawrence->corners[v].facets;
        size_t shared = 0;
        TRY(monitor_check_pass(v));
        while (v > 0 && shared < n && facets[shared] == lawrence->corners[v - 1].facets[shared])
            shared++;
        for (size_t i = shared; i < n; i++)
            factor_row(lawrence, i, facets[i]);
        add_vertex(lawrence, facets);
    }
    const double allowed = LAWRENCE_ERROR * lawrence->volume.high;
    *is_right = isnormal(allowed) && PAIR_ROUND_OFF * lawrence->error <= allowed &&
                fabs(lawrence->balance.high) <= allowed;
    return HW_OK;
}

/* The right-hand side is taken from the facet's vertices, which keeps the digits that the stored
 * one loses far from the origin. A tilt of the normal about their mean hardly changes the volume.
 */
static void take_row(struct lawrence *lawrence, size_t facet, double *z)
{
    const struct moments *moments = lawrence->moments;
    const struct lists *incidence = &moments->polytope->incidence;
    const size_t n = lawrence->n, count = lists_size(incidence, facet);
    double *row = lawrence->rows + facet * (n + 1), first = 0, rest = 0;
    moments_normal(moments, facet, row);
    for (size_t i = 0; i < count; i++) {
        moments_vertex(moments, lists_at(incidence, facet)[i], z);
        first = i ? first : dot(row, z, n);
        rest += dot(row, z, n) - first;
    }
    row[n] = (first - dot(row, moments->mean, n)) + rest / (double)count;
}

static int compare_corners(const void *left, const void *right)
{
    const struct corner *a = left, *b = right;
    size_t i = 0;
    while (i + 1 < a->n && a->facets[i] == b->facets[i])
        i++;
    return compare_indices(a->facets + i, b->facets + i);
}

static void deliver(const struct lawrence *lawrence, double *normal)
{
    struct moments *moments = lawrence->moments;
    const size_t n = lawrence->n;
    moments->volume = (struct compensated_sum){lawrence->volume.high, lawrence->volume.low};
    for (size_t j = 0; j < n; j++)
        moments->centroid[j] =
            moments->mean[j] + lawrence->moment[j].high / ((double)(n + 1) * lawrence->volume.high);
    for (size_t f = 0; f < moments->polytope->facet_count; f++) {
        copy_vector(normal, lawrence->rows + f * (n + 1), n);
        scale_vector(normal, lawrence->areas[f].high, n);
        moments_add_area(moments, f, moments_user_area(moments, normal));
    }
}

static hw_status measure(struct lawrence *lawrence, bool *done)
{
    const hw_polyhedron *polytope = lawrence->moments->polytope;
    const size_t n = lawrence->n, count = polytope->vertex_count;
    struct arena *arena = &lawrence->arena;
    double *scratch;
    TRY(lists_transpose(&polytope->incidence, count, &lawrence->facets_of));
    for (size_t v = 0; v < count; v++)
        if (lists_size(&lawrence->facets_of, v) != n)
            return HW_OK;
    ARENA_NEW(arena, scratch, 2 * n);
    ARENA_NEW(arena, lawrence->corners, count);
    ARENA_NEW(arena, lawrence->rows, polytope->facet_count * (n + 1));
    ARENA_NEW(arena, lawrence->areas, polytope->facet_count);
    ARENA_NEW(arena, lawrence->lower, n * n);
    ARENA_NEW(arena, lawrence->upper, n * (n + 1));
    ARENA_NEW(arena, lawrence->rests, (n + 1) * (n + 1));
    ARENA_NEW(arena, lawrence->inverse, n);
    ARENA_NEW(arena, lawrence->parts, n);
    ARENA_NEW(arena, lawrence->scales, n + 1);
    ARENA_NEW(arena, lawrence->columns, n + 1);
    ARENA_NEW(arena, lawrence->g, n);
    ARENA_NEW(arena, lawrence->solution, n);
    ARENA_NEW(arena, lawrence->moment, n);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    lawrence->scales[0] = dd_of(1);
    for (size_t j = 0; j <= n; j++)
        lawrence->columns[j] = j;
    for (size_t f = 0; f < polytope->facet_count; f++)
        take_row(lawrence, f, scratch);
    for (size_t v = 0; v < count; v++)
        lawrence->corners[v] = (struct corner){lists_at(&lawrence->facets_of, v), n};
    qsort(lawrence->corners, count, sizeof *lawrence->corners, compare_corners);
    uint64_t random = 0;
    for (int tried = 0; tried < DIRECTIONS_TRIED && !*done; tried++) {
        choose_direction(lawrence, &random, scratch);
        TRY(sum_terms(lawrence, done));
    }
    if (*done)
        deliver(lawrence, scratch);
    return HW_OK;
}

hw_status moments_by_vertices(struct moments *moments, bool *done)
{
    const hw_polyhedron *polytope = moments->polytope;
    struct lawrence lawrence = {.moments = moments, .n = moments->n};
    *done = false;
    if (polytope->incidence.items.count != polytope->vertex_count * moments->n)
        return HW_OK;
    const hw_status status = measure(&lawrence, done);
    lists_free(&lawrence.facets_of);
    arena_free(&lawrence.arena);
    return status;
}
