/* Converts a list of rows in floating point, by the oracle of point_oracle.c.
 *
 * The rows are the constraints of a cone, whose generators are the other description. Each axis
 * and each row is scaled by a power of two. The linear rows are eliminated, and the directions on
 * which all rows vanish are split off, which leaves a pointed cone. Its signs are exact, and
 * generators that coincide to round-off are merged.
 *
 * A result is given only if each of these decisions was clear, the cone has an interior, and its
 * faces fit together. Otherwise the caller turns to rationals. */
#include "hull/convert.h"

#include "hull/point_oracle.h"
#include "lib/base/double_double.h"
#include "lib/base/tolerance.h"
#include "solver/cone/lattice.h"

#include <stdlib.h>

/* An axis is scaled anew if the vertices show that its unit is off by this power of two. */
enum { MISJUDGED_EXPONENT = 5, BALANCING_ROUNDS = 2 };

struct conversion {
    size_t size, count, linear_count;
    bool primal;
    double *given;  /* the rows, and then the linear ones */
    int *exponents; /* by which each column is scaled */
    double *rows;   /* the same, scaled */
    /* Each generator is a combination of the `rank` rows of `frame`. The `kernel_count` rows of
     * `kernel` are lines in the primal algorithm, and equations in the dual. */
    double *frame, *kernel, *independent;
    size_t rank, kernel_count, independent_count;
    struct double_description cone;
    bool clear;
    struct arena arena;
};

static int exponent_of(double size)
{
    int exponent;
    frexp(size, &exponent);
    return exponent;
}

static void scale_rows(const struct conversion *job)
{
    const size_t size = job->size;
    for (size_t i = 0; i < job->count + job->linear_count; i++) {
        double *row = job->rows + i * size;
        for (size_t k = 0; k < size; k++)
            row[k] = ldexp(job->given[i * size + k], job->exponents[k]);
        const int exponent = exponent_of(norm_max(row, size));
        for (size_t k = 0; k < size; k++)
            row[k] = ldexp(row[k], -exponent);
    }
}

/* Gives each column an entry near 1. The first row says nothing of the scale if it is 1 >= 0. */
static void balance(const struct conversion *job)
{
    for (int round = 0; round < BALANCING_ROUNDS; round++) {
        scale_rows(job);
        for (size_t k = 0; k < job->size; k++) {
            double largest = 0;
            for (size_t i = job->primal; i < job->count + job->linear_count; i++)
                largest = larger(largest, fabs(job->rows[i * job->size + k]));
            job->exponents[k] -= exponent_of(largest);
        }
    }
    scale_rows(job);
}

/* Takes the units from the sizes of the vertices, and tells whether that was a change. The axes of
 * a set that is unbounded or flat keep their ratios, since its vertices may be zero on some. */
static bool follow_guide(const struct conversion *job, const hw_polyhedron *guide)
{
    const bool each = !guide->ray_count && !guide->line_count && !guide->equation_count;
    int common = INT16_MIN;
    bool changed = false;
    for (size_t k = 1; job->primal && k < job->size; k++) {
        double reach = 0;
        for (size_t v = 0; v < guide->vertex_count; v++)
            reach = larger(reach, fabs(polyhedron_generator(guide, v)[k - 1]));
        const int error = exponent_of(reach) - (job->exponents[k] - job->exponents[0]);
        common = reach > 0 && error > common ? error : common;
        if (each && reach > 0 && abs(error) >= MISJUDGED_EXPONENT) {
            job->exponents[k] += error;
            changed = true;
        }
    }
    if (!each && common != INT16_MIN && abs(common) >= MISJUDGED_EXPONENT) {
        job->exponents[0] -= common;
        changed = true;
    }
    scale_rows(job);
    return changed;
}

/* Reduces rows in place, and writes a basis of their kernel. Returns their rank, and clears
 * job->clear if that depends on the tolerance. `copy` is as large as the rows. */
static size_t find_kernel(struct conversion *job, double *rows, double *copy, size_t count,
                          size_t width, size_t *pivots, double *kernel)
{
    copy_vector(copy, rows, count * width);
    const size_t least = row_reduce(copy, count, width, width, NULL, CLEAR_OF_NOISE, pivots),
                 rank = row_reduce(rows, count, width, width, NULL, DEPENDENT_ROW, pivots);
    job->clear &= rank == least;
    for (size_t k = 0; k < width; k++) {
        size_t i = 0;
        while (i < rank && pivots[i] != k)
            i++;
        if (i < rank)
            continue;
        kernel[k] = 1;
        for (i = 0; i < rank; i++)
            kernel[pivots[i]] = -rows[i * width + k];
        kernel += width;
    }
    return rank;
}

/* Each of `count` rows on each of `width` rows of a basis. */
static void restrict_rows(const struct conversion *job, const double *basis, size_t width,
                          double *restricted)
{
    for (size_t i = 0; i < job->count; i++)
        for (size_t k = 0; k < width; k++)
            restricted[i * width + k] =
                dot(job->rows + i * job->size, basis + k * job->size, job->size);
}

/* The combination of rows, with zeros for what is round-off. */
static void combine(const double *basis, const double *weights, size_t count, size_t size,
                    double *sum)
{
    zero_vector(sum, size);
    for (size_t i = 0; i < count; i++)
        add_multiple(sum, weights[i], basis + i * size, size);
    const double noise = POINT_NOISE * norm_max(sum, size);
    for (size_t k = 0; k < size; k++)
        sum[k] = fabs(sum[k]) <= noise ? 0 : sum[k];
}

/* Leaves the constraints of the pointed cone in `restricted`. */
static hw_status reduce(struct conversion *job, double *restricted)
{
    const size_t size = job->size;
    double *copy, *allowed, *kernel;
    size_t *pivots;
    ARENA_NEW(&job->arena, copy, (job->count + job->linear_count) * size);
    ARENA_NEW(&job->arena, allowed, size * size);
    ARENA_NEW(&job->arena, kernel, size * size);
    ARENA_NEW(&job->arena, job->frame, size * size);
    ARENA_NEW(&job->arena, job->kernel, size * size);
    ARENA_NEW(&job->arena, pivots, size);
    job->independent =
        arena_numbers(&job->arena, job->rows + job->count * size, job->linear_count * size);
    if (job->arena.failed)
        return HW_ERROR_MEMORY;
    job->independent_count =
        find_kernel(job, job->independent, copy, job->linear_count, size, pivots, allowed);
    const size_t width = size - job->independent_count;
    restrict_rows(job, allowed, width, restricted);
    job->rank = find_kernel(job, restricted, copy, job->count, width, pivots, kernel);
    job->kernel_count = width - job->rank;
    for (size_t i = 0; i < job->kernel_count; i++)
        combine(allowed, kernel + i * width, width, size, job->kernel + i * size);
    for (size_t i = 0; i < job->rank; i++)
        copy_vector(job->frame + i * size, allowed + pivots[i] * size, size);
    restrict_rows(job, job->frame, job->rank, restricted);
    scale_vector(restricted, ldexp(1, -exponent_of(norm_max(restricted, job->count * job->rank))),
                 job->count * job->rank);
    for (size_t i = 0; i < job->count; i++)
        if (norm_max(restricted + i * job->rank, job->rank) <= DEPENDENT_ROW)
            zero_vector(restricted + i * job->rank, job->rank);
    return HW_OK;
}

/* Leaves the cone as {0} if floating point fails. */
static hw_status enumerate(struct conversion *job, const double *rows, size_t size,
                           bool never_dense)
{
    double *basis, *noise;
    size_t *chosen, rank = 0;
    uint32_t *labels;
    ARENA_NEW(&job->arena, basis, size * size);
    ARENA_NEW(&job->arena, noise, size);
    ARENA_NEW(&job->arena, chosen, size);
    ARENA_NEW(&job->arena, labels, size);
    TRY(job->arena.failed
            ? HW_ERROR_MEMORY
            : extend_basis(basis, &rank, size, rows, job->count, DEPENDENT_ROW, chosen));
    if (rank < size || size < 2)
        return HW_OK;
    for (size_t k = 0; k < size; k++) {
        noise[k] = POINT_NOISE;
        labels[k] = (uint32_t)chosen[k];
    }
    hw_polyhedron *unused;
    const hw_status status = point_oracle_cone(&(struct row_set){.rows = rows,
                                                                 .count = job->count,
                                                                 .size = size,
                                                                 .basis = labels,
                                                                 .noise = noise,
                                                                 .threads = 1,
                                                                 .never_dense = never_dense,
                                                                 .description = &job->cone},
                                               &unused, NULL);
    return status == HW_ERROR_NUMERICAL ? HW_OK : status;
}

hw_status float_rows_suggest(void *context, const double *rows, size_t count, size_t size,
                             struct double_description *description)
{
    struct conversion job = {.size = size, .count = count, .primal = true};
    hw_status status = HW_ERROR_MEMORY;
    (void)context;
    job.given = arena_numbers(&job.arena, rows, count * size);
    ARENA_NEW(&job.arena, job.rows, count * size);
    ARENA_NEW(&job.arena, job.exponents, size);
    if (!job.arena.failed) {
        balance(&job);
        status = enumerate(&job, job.rows, size, true);
    }
    *description = job.cone;
    arena_free(&job.arena);
    return status;
}

/* The cone has an interior if each constraint is clear of some generator, and then none was lost
 * as the opposite of another. */
static hw_status judge_cone(struct conversion *job)
{
    const struct double_description *cone = &job->cone;
    const size_t size = job->rank, count = cone->incidence.count;
    job->clear &= count >= size && cone->labels.count >= size && cone->size;
    for (size_t g = 0; job->clear && g < count; g++)
        job->clear = normalize(cone->generators.at + g * size, size) > 0;
    for (size_t c = 0; job->clear && c < cone->labels.count; c++) {
        size_t g = 0;
        while (g < count && dot(cone->generators.at + g * size, cone->constraints.at + c * size,
                                size) < CLEAR_OF_NOISE)
            g++;
        job->clear = g < count;
    }
    size_t faults = 0;
    if (job->clear && cone->incidence.items.count != count * (size - 1))
        TRY(lattice_check(cone, NULL, &faults));
    job->clear &= faults == 0;
    return HW_OK;
}

/* The rows that a generator lies on: its own, and then the linear ones. */
static const double *row_of(const struct conversion *job, size_t generator, size_t i)
{
    const struct lists *incidence = &job->cone.incidence;
    const size_t own = lists_size(incidence, generator);
    return job->rows + job->size * (i < own ? job->cone.labels.at[lists_at(incidence, generator)[i]]
                                            : job->count + i - own);
}

/* One step of iterative refinement on the rows of a simple vertex, which is (1, y). So a coordinate
 * that a bound fixes is that bound. */
static void refine(const struct conversion *job, size_t generator, double *vertex, double *system)
{
    const struct lists *incidence = &job->cone.incidence;
    const size_t size = job->size, own = lists_size(incidence, generator);
    if (own + 1 != job->rank || job->linear_count > job->independent_count)
        return;
    for (size_t i = 0; i < own + job->linear_count; i++) {
        const double *row = row_of(job, generator, i);
        struct compensated_sum slack = {0};
        for (size_t k = 0; k < size; k++)
            compensated_add_product(&slack, dd_of(row[k]), vertex[k]);
        copy_vector(system + i * size, row + 1, size - 1);
        system[i * size + size - 1] = -compensated_value(slack);
    }
    double *step = system + size * size;
    solve_shortest(system, own + job->linear_count, size - 1, step);
    const double reach = norm_max(vertex, size);
    for (size_t k = 1; norm_max(step, size - 1) <= CLEAR_OF_NOISE * reach && k < size; k++)
        vertex[k] += vertex[k] == 0 ? 0 : step[k - 1];
}

static void unscale(const struct conversion *job, int sign, double *rows, size_t count)
{
    for (size_t i = 0; i < count * job->size; i++)
        rows[i] = ldexp(rows[i], sign * (job->exponents[i % job->size] - job->exponents[0]));
}

/* A generator is a ray if the normals of its rows are dependent to round-off. Its first coordinate
 * tells less, since a set far from the origin magnifies the error of that. */
static hw_status test_normals(struct conversion *job, size_t generator, bool *dependent)
{
    const struct lists *incidence = &job->cone.incidence;
    const size_t n = job->size - 1, own = lists_size(incidence, generator),
                 count = own + job->linear_count;
    double *normals = allocate(count, n * sizeof *normals);
    size_t *pivots = allocate(n, sizeof *pivots);
    for (size_t i = 0; normals && i < count; i++)
        copy_vector(normals + i * n, row_of(job, generator, i) + 1, n);
    const hw_status status = normals && pivots ? HW_OK : HW_ERROR_MEMORY;
    *dependent =
        status == HW_OK &&
        row_reduce(normals, count, n, n, NULL, DEPENDENT_ROW, pivots) + job->kernel_count < n;
    free(normals);
    free(pivots);
    return status;
}

/* The cone's generators in the user's coordinates. A point that is neither at infinity nor clear of
 * it is left to rationals. */
static hw_status lift_generators(struct conversion *job, double *lifted, double *system)
{
    const size_t size = job->size;
    for (size_t g = 0; g < job->cone.incidence.count && job->clear; g++) {
        double *point = lifted + g * size;
        TRY(monitor_check_pass(g));
        combine(job->frame, job->cone.generators.at + g * job->rank, job->rank, size, point);
        if (job->primal && point[0] < CLEAR_OF_NOISE * norm_max(point, size)) {
            if (point[0] != 0)
                TRY(test_normals(job, g, &job->clear));
            point[0] = 0;
        } else if (job->primal) {
            for (size_t k = size; k-- > 0;)
                point[k] /= point[0];
            refine(job, g, point, system);
        }
    }
    unscale(job, 1, lifted, job->cone.incidence.count);
    return HW_OK;
}

/* Rows in the user's homogeneous coordinates. */
struct sides {
    double *points, *planes, *lines, *equations;
    size_t point_count, plane_count, line_count, equation_count;
};

static void write_points(const struct sides *sides, uint32_t *renamed, hw_polyhedron *result)
{
    const size_t n = result->ambient;
    for (size_t i = 0; i < sides->point_count; i++)
        result->vertex_count += sides->points[i * (n + 1)] != 0;
    for (size_t i = 0, vertices = 0; i < sides->point_count; i++) {
        const double *point = sides->points + i * (n + 1);
        renamed[i] =
            (uint32_t)(point[0] != 0 ? vertices++ : result->vertex_count + result->ray_count++);
        copy_vector(polyhedron_generator(result, renamed[i]), point + 1, n);
        if (point[0] == 0)
            normalize(polyhedron_generator(result, renamed[i]), n);
    }
    for (; result->line_count < sides->line_count; result->line_count++) {
        double *line = polyhedron_generator(result, sides->point_count + result->line_count);
        copy_vector(line, sides->lines + result->line_count * (n + 1) + 1, n);
        normalize(line, n);
    }
}

/* Normals lie within the affine hull. Each offset comes from the facet's vertices, so that they
 * satisfy it in the user's arithmetic. */
static void write_planes(const struct sides *sides, double *normals, bool *at_infinity,
                         hw_polyhedron *result)
{
    const size_t n = result->ambient;
    for (size_t e = 0; e < sides->equation_count; e++) {
        double *equation = result->equations + e * (n + 1);
        copy_vector(equation, sides->equations + e * (n + 1) + 1, n);
        equation[n] = 0 - sides->equations[e * (n + 1)] / normalize(equation, n);
        copy_vector(normals + e * n, equation, n);
    }
    orthonormalize(normals, sides->equation_count, n);
    result->equation_count = sides->equation_count;
    result->dimension = n - sides->equation_count;
    for (size_t f = 0; f < sides->plane_count; f++) {
        const uint32_t *member = lists_at(&result->incidence, f),
                       *end = member + lists_size(&result->incidence, f);
        if ((at_infinity[f] = *member >= result->vertex_count))
            continue;
        double *facet = polyhedron_facet(result, result->facet_count++);
        add_multiple(facet, -1, sides->planes + f * (n + 1) + 1, n);
        reject(facet, normals, sides->equation_count, n);
        normalize(facet, n);
        for (facet[n] = -INFINITY; member < end && *member < result->vertex_count; member++)
            facet[n] = larger(facet[n], dot(facet, polyhedron_generator(result, *member), n));
    }
    lists_filter(&result->incidence, at_infinity, NULL);
}

static hw_status write_result(struct conversion *job, hw_polyhedron *result)
{
    struct double_description *cone = &job->cone;
    const size_t size = job->size, generators = cone->incidence.count, rows = cone->labels.count;
    double *lifted, *kept, *system;
    uint32_t *renamed;
    bool *at_infinity;
    ARENA_NEW(&job->arena, lifted, generators * size);
    ARENA_NEW(&job->arena, kept, rows * size);
    ARENA_NEW(&job->arena, system, (size + 1) * size);
    ARENA_NEW(&job->arena, renamed, generators + rows);
    ARENA_NEW(&job->arena, at_infinity, generators + rows);
    if (job->arena.failed)
        return HW_ERROR_MEMORY;
    TRY(lift_generators(job, lifted, system));
    if (!job->clear)
        return HW_OK;
    for (size_t c = 0; c < rows; c++)
        copy_vector(kept + c * size, job->given + cone->labels.at[c] * size, size);
    unscale(job, 1, job->kernel, job->kernel_count);
    unscale(job, -1, job->independent, job->independent_count);
    const struct sides sides =
        job->primal ? (struct sides){lifted,     kept, job->kernel,       job->independent,
                                     generators, rows, job->kernel_count, job->independent_count}
                    : (struct sides){kept, lifted,     job->independent,       job->kernel,
                                     rows, generators, job->independent_count, job->kernel_count};
    result->generators =
        allocate(sides.point_count + sides.line_count, (size - 1) * sizeof(double));
    result->facets = allocate(sides.plane_count, size * sizeof(double));
    result->equations = allocate(sides.equation_count, size * sizeof(double));
    if (!result->generators || !result->facets || !result->equations)
        return HW_ERROR_MEMORY;
    if (job->primal) {
        TRY(lists_transpose(&cone->incidence, rows, &result->incidence));
    } else {
        result->incidence = cone->incidence;
        cone->incidence = (struct lists){0};
    }
    write_points(&sides, renamed, result);
    lists_filter(&result->incidence, NULL, renamed);
    write_planes(&sides, system, at_infinity, result);
    result->outcome = HW_SOLVED;
    job->clear &= result->vertex_count && all_finite(result->facets, result->facet_count * size);
    return HW_OK;
}

static hw_status attempt(struct conversion *job, hw_polyhedron **result)
{
    double *restricted;
    hw_polyhedron_free(*result);
    *result = NULL;
    double_description_free(&job->cone);
    job->clear = true;
    TRY(ARENA_NEW(&job->arena, restricted, job->count * job->size) ? reduce(job, restricted)
                                                                   : HW_ERROR_MEMORY);
    if (job->clear)
        TRY(enumerate(job, restricted, job->rank, false));
    TRY(judge_cone(job));
    if (!job->clear)
        return HW_OK;
    *result = polyhedron_create(job->size - 1);
    return *result ? write_result(job, *result) : HW_ERROR_MEMORY;
}

static hw_status convert(struct conversion *job, const struct row_list *list,
                         const hw_polyhedron *guide, hw_polyhedron **result)
{
    const size_t size = job->size, own = list->rows.count, all = own + list->linear.count;
    ARENA_NEW(&job->arena, job->given, all);
    ARENA_NEW(&job->arena, job->rows, all);
    ARENA_NEW(&job->arena, job->exponents, size);
    if (job->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < all; i++)
        job->given[i] = rational_value(i < own ? list->rows.at[i] : list->linear.at[i - own]);
    for (double *point = job->given; !job->primal && point < job->given + own; point += size)
        for (size_t k = size; point[0] != 0 && k-- > 0;)
            point[k] /= point[0];
    if (!all_finite(job->given, all))
        return HW_OK;
    balance(job);
    if (guide)
        return follow_guide(job, guide) ? attempt(job, result) : HW_OK;
    TRY(attempt(job, result));
    return job->clear && *result && follow_guide(job, *result) ? attempt(job, result) : HW_OK;
}

hw_status float_rows_convert(const struct row_list *list, const hw_polyhedron *guide,
                             hw_polyhedron **result)
{
    struct conversion job = {.size = list->size,
                             .count = list->rows.count / list->size,
                             .linear_count = list->linear.count / list->size,
                             .primal = list->primal};
    *result = NULL;
    const hw_status status = convert(&job, list, guide, result);
    if (status != HW_OK || !job.clear) {
        hw_polyhedron_free(*result);
        *result = NULL;
    }
    double_description_free(&job.cone);
    arena_free(&job.arena);
    return status;
}
