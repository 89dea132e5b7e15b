/* The convex hull of a set of points: checks the input, discards interior points (screen.c), finds
 * the affine hull, and picks a route.
 *
 *     the default                      Benson's dual algorithm on the points    point_oracle.c
 *     via_molp, or primal without eps  the MOLP of Proposition 4.2              lifted.c
 *     eps or max_vertices              an inner approximation                   inner.c
 *     primal with eps                  an outer approximation                   outer.c
 *     vertices_only, beyond space      a test of each point                     vertices.c
 *
 * With the option `exact`, the result then starts the same loop in rationals, which proves it. */
#include "hull/hull.h"

#include "hull/screen.h"
#include "hull/sweep.h"
#include "lib/base/limits.h"
#include "lib/base/options.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "solver/benson/assemble.h"
#include "solver/exact/exact.h"

#include <stdlib.h>

static hw_status check_sizes(const double *points, size_t count, size_t dimension, hw_error *error)
{
    if (!points || count == 0 || count > LIMIT_POINTS)
        return BAD_INPUT(error, NOWHERE, "there must be from 1 to %d points", LIMIT_POINTS);
    if (dimension == 0 || dimension > LIMIT_COORDINATES)
        return BAD_INPUT(error, NOWHERE, "a point needs from 1 to %d coordinates",
                         LIMIT_COORDINATES);
    return HW_OK;
}

hw_status check_points(const double *points, size_t count, size_t dimension, hw_error *error)
{
    TRY(check_sizes(points, count, dimension, error));
    for (size_t i = 0; i < count * dimension; i++)
        if (!(fabs(points[i]) <= LIMIT_MAGNITUDE))
            return BAD_INPUT(error, NOWHERE,
                             "coordinate %zu of point %zu is not a number between -%g and %g",
                             i % dimension, i / dimension, LIMIT_MAGNITUDE, LIMIT_MAGNITUDE);
    return HW_OK;
}

/* An eps within the noise of the widest axis allows nothing, and nor does one on a line. */
static hw_status take_route(const struct point_set *set, const hw_options *options,
                            hw_polyhedron **hull, hw_error *error)
{
    const struct frame *frame = set->frame;
    const bool primal = options->algorithm == HW_ALGORITHM_PRIMAL;
    const bool near =
        frame->dimension > 1 &&
        set->eps > DISTANCE_NOISE * norm_max(frame->embed, frame->ambient * frame->dimension);
    if (frame->dimension == 0)
        TRY(assemble_point(0, hull));
    else if (primal ? set->eps == 0 : options->via_molp)
        TRY(hull_via_molp(set, options->algorithm, hull, error));
    else if (near || (set->most_vertices && set->most_vertices < set->count))
        return (primal ? hull_from_outside : hull_from_inside)(set, hull, error);
    else if (frame->ambient == 2 && frame->dimension == 2 && !set->regime)
        return sweep_polygon(set, hull, error);
    else
        TRY(point_oracle_hull(set, hull, error));
    return frame_polyhedron_to_user(frame, set->points, *hull);
}

static hw_status find_hull(struct point_set set, size_t dimension, const double *noise,
                           const hw_options *options, hw_polyhedron **hull, hw_error *error)
{
    struct arena arena = {0};
    struct extent extent;
    struct frame frame = {0};
    set.frame = &frame;
    *hull = NULL;
    hw_status status = extent_measure(set.points, set.count, dimension, &arena, &extent);
    for (size_t j = 0; status == HW_OK && noise && j < dimension; j++)
        extent.noise[j] = larger(extent.noise[j], noise[j]);
    if (status == HW_OK)
        status = frame_fit(set.points, set.count, dimension, &extent, &frame);
    frame.workers = set.workers;
    set.unmeasured = options->no_volume || (options->exact && frame.dimension == dimension);
    if (status == HW_OK)
        status = take_route(&set, options, hull, error);
    if (status == HW_OK) {
        (*hull)->command = "hull";
        (*hull)->volume = options->no_volume ? NAN : (*hull)->volume;
    } else {
        hw_polyhedron_free(*hull);
        *hull = NULL;
    }
    frame_free(&frame);
    arena_free(&arena);
    return status;
}

hw_status hull_of_subset(const struct point_set *set, const struct indices *subset,
                         hw_polyhedron **hull, hw_error *error)
{
    const size_t n = set->frame->ambient;
    hw_options options = hw_default_options();
    options.no_volume = set->unmeasured;
    double *points = allocate(subset->count, n * sizeof *points);
    if (!points)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < subset->count; i++)
        copy_vector(points + i * n, set->points + subset->at[i] * n, n);
    const struct point_set part = {.points = points, .count = subset->count, .regime = set->regime};
    const hw_status status = find_hull(part, n, NULL, &options, hull, error);
    for (size_t v = 0; status == HW_OK && v < (*hull)->vertex_count; v++)
        (*hull)->indices[v] = subset->at[(*hull)->indices[v]];
    free(points);
    return status;
}

hw_status hull_of_noisy_points(const double *points, size_t count, size_t dimension,
                               const double *noise, hw_polyhedron **hull, hw_error *error)
{
    const hw_options options = hw_default_options();
    /* These two keep the hull from naming phases in its caller's record and progress. */
    struct statistics inner;
    struct monitor monitor;
    monitor_begin(&monitor, NULL, NULL);
    statistics_begin(&inner, NULL, "affine hull");
    const hw_status status = find_hull((struct point_set){.points = points, .count = count},
                                       dimension, noise, &options, hull, error);
    statistics_end(&inner);
    monitor_end(&monitor);
    return status;
}

/* Replaces the floating-point hull, which is a hint only and may be NULL, by the proved one. A stop
 * during the proof leaves the former, as a partial result. */
static hw_status prove(const hw_table *table, bool measured, hw_polyhedron **hull)
{
    hw_polyhedron *hint = *hull;
    statistics_phase("proof");
    const hw_status status = exact_hull(table, hint, measured, hull);
    if (status == STOPPED && hint) {
        polyhedron_set_stopped(*hull = hint);
        return HW_OK;
    }
    if (status == STOPPED)
        return partial_hull(table->values.at, table->rows, table->columns, NULL, hull);
    if (status == HW_OK)
        (*hull)->command = "hull";
    hw_polyhedron_free(hint);
    return status;
}

/* Takes only the points that are left by the screen, but gives their places among all. A stop
 * leaves a partial result. */
static hw_status hull_of_survivors(struct point_set set, const struct survivors *left,
                                   size_t dimension, const hw_options *options,
                                   hw_polyhedron **hull, hw_error *error)
{
    if (check_points(left->points, left->count, dimension, NULL) != HW_OK)
        return check_points(set.points, set.count, dimension, error);
    set.points = left->points;
    set.count = left->count;
    if (monitor_current() && !(set.taken = allocate(set.count, sizeof *set.taken)))
        return HW_ERROR_MEMORY;
    hw_status status = find_hull(set, dimension, NULL, options, hull, error);
    if (status == STOPPED)
        status = partial_hull(set.points, set.count, dimension, set.taken, hull);
    for (size_t v = 0; *hull && (*hull)->indices && left->places && v < (*hull)->vertex_count; v++)
        (*hull)->indices[v] = left->places[(*hull)->indices[v]];
    free(set.taken);
    return status;
}

static hw_status find_facets(const hw_table *table, struct point_set set, const hw_options *options,
                             hw_polyhedron **hull, hw_error *error)
{
    const size_t dimension = table->columns;
    struct survivors left = {.points = set.points, .count = set.count};
    if (!(set.workers = point_oracle_workers(set.count, dimension, options->threads)))
        return HW_ERROR_MEMORY;
    /* The best hull of very few points may consist of interior ones. */
    hw_status status = set.most_vertices && set.most_vertices <= dimension + 1
                           ? HW_OK
                           : screen_points(set.points, set.count, dimension, set.workers, &left);
    statistics_phase("affine hull");
    if (status == HW_OK || status == STOPPED)
        status = hull_of_survivors(set, &left, dimension, options, hull, error);
    survivors_free(&left);
    worker_pool_free(set.workers);
    const bool provable = *hull ? (*hull)->outcome != HW_STOPPED : status == HW_ERROR_NUMERICAL;
    return options->exact && provable ? prove(table, !options->no_volume, hull) : status;
}

static hw_status find_vertices(const hw_table *table, const hw_options *options,
                               hw_polyhedron **hull, hw_error *error)
{
    bool *taken = NULL;
    TRY(check_points(table->values.at, table->rows, table->columns, error));
    if (monitor_current() && !(taken = allocate(table->rows, sizeof *taken)))
        return HW_ERROR_MEMORY;
    hw_status status = hull_vertices(table, options, taken, hull);
    if (status == STOPPED)
        status = partial_hull(table->values.at, table->rows, table->columns, taken, hull);
    free(taken);
    return status;
}

static hw_status compute_and_prove(const hw_table *table, const hw_options *given,
                                   const enum regime *regime, hw_polyhedron **hull, hw_error *error)
{
    const size_t dimension = table->columns;
    struct point_set set = {.points = table->values.at, .count = table->rows};
    hw_options options;
    *hull = NULL;
    TRY(options_resolve(given, &options, error));
    TRY(check_sizes(set.points, set.count, dimension, error));
    TRY(options_allow_proof(&options, dimension, error));
    if (options.max_vertices &&
        (options.exact || options.via_molp || options.algorithm == HW_ALGORITHM_PRIMAL))
        return BAD_INPUT(error, NOWHERE,
                         "a limit on the vertices gives an inner approximation: it cannot be "
                         "combined with an exact result, the primal algorithm or the MOLP");
    TRY(check_vertices_only(&options, error));
    options.no_volume |= options.vertices_only;
    set.eps = options.eps;
    set.most_vertices = options.max_vertices;
    set.threads = options.threads;
    set.regime = regime ? regime : regime_asked(&options);
    TRY(options.vertices_only && dimension > MOST_AXES_BY_FACETS
            ? find_vertices(table, &options, hull, error)
            : find_facets(table, set, &options, hull, error));
    if (options.vertices_only && *hull && (*hull)->outcome != HW_STOPPED)
        forget_facets(*hull);
    return HW_OK;
}

static hw_status hull_of_rows(const hw_table *table, const hw_options *options,
                              const enum regime *regime, hw_polyhedron **hull, hw_error *error)
{
    struct statistics statistics;
    struct monitor monitor;
    statistics_begin(&statistics, options, "screening");
    monitor_begin(&monitor, options, "screening");
    const hw_status status = compute_and_prove(table, options, regime, hull, error);
    if (*hull)
        monitor_set_counts((*hull)->vertex_count, (*hull)->facet_count, (*hull)->error_bound);
    monitor_end(&monitor);
    statistics_end(&statistics);
    return status;
}

hw_status hull_compute(const double *points, size_t count, size_t dimension,
                       const hw_options *options, const enum regime *regime, hw_polyhedron **hull,
                       hw_error *error)
{
    const hw_table table = {.rows = count, .columns = dimension, .values.at = (double *)points};
    return hull_of_rows(&table, options, regime, hull, error);
}

hw_status hw_hull_of_table(const hw_table *table, const hw_options *options, hw_polyhedron **hull,
                           hw_error *error)
{
    hw_status status = hull_of_rows(table, options, NULL, hull, error);
    if (status == HW_OK &&
        (status = hw_polyhedron_set_variables(*hull, table->names, NULL)) != HW_OK) {
        hw_polyhedron_free(*hull);
        *hull = NULL;
    }
    return error_finish(error, status);
}

hw_status hw_hull(const double *points, size_t count, size_t dimension, const hw_options *options,
                  hw_polyhedron **hull, hw_error *error)
{
    return error_finish(error, hull_compute(points, count, dimension, options, NULL, hull, error));
}
