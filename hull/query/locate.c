/* Tells for each of many points whether a polyhedron holds it, and finds the nearest point if not.
 * Inequalities answer the first question best, and generators the second, but either does for both.
 * The first is decided on each axis's own scale, so that it does not depend on the units. */
#include "hull/query/query.h"

#include "hull/query/projection.h"
#include "lib/base/dense.h"
#include "lib/base/limits.h"
#include "lib/base/tolerance.h"
#include "lib/base/worker_pool.h"
#include "lib/io/table.h"

#include <stdlib.h>

/* A job has about this many products of numbers in one pass over the polyhedron. */
enum { JOB_SIZE = 1 << 18, MOST_JOB_POINTS = 1024 };

struct location {
    hw_location public; /* first, so that a pointer to it is one to the whole */
    struct arena arena;
};

struct worker {
    struct projector projector;
    struct membership test;
    struct typed *point; /* (1, y) */
};

struct locator {
    const hw_representation *set;
    const hw_table *points;
    bool exact, by_rows, empty;
    bool *inside;
    double *distances, *nearest;
    struct half_spaces rows;
    struct points_and_rays generators;
    struct generated generated;
    struct worker_pool *pool;
    struct worker *workers;
    size_t job_points;
    struct arena arena;
};

/* Each row may miss by the round-off of its terms. */
static bool satisfies_rows(const struct locator *locator, const struct typed *point)
{
    const struct typed_rows *list = &locator->set->rows;
    for (size_t i = 0; i < list->count; i++) {
        const struct typed *row = typed_rows_at(list, i);
        const bool equation = list->rows[i].linear;
        double slack = 0, terms = 0;
        for (size_t k = 0; !locator->exact && k < list->width; k++) {
            slack += row[k].value * point[k].value;
            terms += fabs(row[k].value * point[k].value);
        }
        if (locator->exact ? !holds_exactly(row, point, list->width, equation)
                           : !((equation ? fabs(slack) : -slack) <= ENTRY_NOISE * terms))
            return false;
    }
    return true;
}

/* The row that is violated most settles all points but those near the boundary. Rows that were
 * computed leave those to the generators. */
static hw_status is_inside(const struct locator *locator, size_t index, struct worker *worker)
{
    const hw_representation *set = locator->set;
    const size_t n = set->n;
    const double *y = locator->points->values.at + index * n;
    bool *inside = &locator->inside[index];
    worker->point[0] = typed_of(1);
    for (size_t k = 0; k < n; k++)
        worker->point[k + 1] = table_entry(locator->points, index * n + k);
    if (locator->by_rows) {
        const double *unit = locator->generated.unit;
        const double margin =
            CONTAINMENT * (norm_one(y, n) + (unit ? norm_one(unit, n) : 0)) + DBL_MIN;
        const double excess = half_spaces_excess(&locator->rows, y, -margin, &worker->projector);
        *inside = excess <= (locator->exact ? -margin : 0);
        if (*inside || excess > margin)
            return HW_OK;
        if (!unit) {
            *inside = satisfies_rows(locator, worker->point);
            return HW_OK;
        }
    }
    return generated_holds(&locator->generated, worker->point, &worker->test, inside);
}

static hw_status locate_some(void *context, size_t job, size_t worker_index)
{
    const struct locator *locator = context;
    struct worker *worker = &locator->workers[worker_index];
    const size_t n = locator->set->n, first = job * locator->job_points;
    if (worker_index == 0)
        monitor_set_fraction((double)first / (double)locator->points->rows);
    for (size_t i = first; i < first + locator->job_points && i < locator->points->rows; i++) {
        const double *y = locator->points->values.at + i * n;
        double *nearest = locator->nearest + i * n;
        TRY(is_inside(locator, i, worker));
        if (locator->inside[i]) {
            copy_vector(nearest, y, n);
        } else if (locator->set->has_generators) {
            TRY(points_and_rays_project(&locator->generators, y, &worker->projector, nearest));
            locator->distances[i] = distance(y, nearest, n);
        } else {
            locator->distances[i] =
                half_spaces_project(&locator->rows, y, &worker->projector, nearest);
        }
    }
    return HW_OK;
}

static hw_status test_emptiness(struct locator *locator)
{
    struct conic_hull hull = {0};
    struct membership test = {0};
    const hw_status status =
        valid_inequalities(&locator->set->rows, locator->exact, &hull, &test, &locator->empty);
    conic_hull_free(&hull);
    membership_free(&test);
    return status;
}

static hw_status prepare(struct locator *locator)
{
    const hw_representation *set = locator->set;
    locator->by_rows = has_usable_rows(set, locator->exact);
    if (locator->by_rows)
        TRY(half_spaces_create(&set->rows, &locator->rows));
    if (!set->has_generators)
        return test_emptiness(locator);
    TRY(points_and_rays_create(&set->generators, &locator->generators));
    locator->empty = locator->generators.points.count == 0;
    if (locator->empty || (locator->exact && locator->by_rows))
        return HW_OK;
    return generated_create(&set->generators, NULL, locator->exact ? 0 : POINT_ROUND_OFF,
                            POINT_NOISE, &locator->generated);
}

static hw_status locate_in_lists(struct locator *locator, unsigned threads)
{
    const hw_representation *set = locator->set;
    const size_t n = set->n, size = 2 * (set->rows.count + set->generators.count) + 1;
    TRY(prepare(locator));
    if (locator->empty)
        return HW_OK;
    if (!(locator->pool = worker_pool_create(threads)) ||
        !ARENA_NEW(&locator->arena, locator->workers, worker_pool_size(locator->pool)))
        return HW_ERROR_MEMORY;
    for (size_t w = 0; w < worker_pool_size(locator->pool); w++) {
        ARENA_NEW(&locator->arena, locator->workers[w].point, n + 1);
        TRY(projector_create(n, size, &locator->arena, &locator->workers[w].projector));
    }
    const size_t fitting = 1 + JOB_SIZE / n / size;
    locator->job_points = fitting < MOST_JOB_POINTS ? fitting : MOST_JOB_POINTS;
    return worker_pool_run(locator->pool,
                           (locator->points->rows + locator->job_points - 1) / locator->job_points,
                           locate_some, locator, monitor_current());
}

static hw_status locate_in_image(struct scalar *scalar, void *context)
{
    struct locator *locator = context;
    const size_t n = locator->set->n;
    struct projector projector;
    enum lp_outcome outcome;
    double *start, *zero;
    ARENA_NEW(&locator->arena, start, n);
    ARENA_NEW(&locator->arena, zero, n);
    TRY(projector_create(n, n + 1, &locator->arena, &projector));
    TRY(support_point(scalar, zero, &outcome, start));
    locator->empty = outcome == LP_INFEASIBLE;
    for (size_t i = 0; i < locator->points->rows && !locator->empty; i++) {
        const double *y = locator->points->values.at + i * n;
        double *nearest = locator->nearest + i * n;
        TRY(image_project(scalar, start, y, LP_ROUND_OFF, &projector, nearest,
                          &locator->inside[i]));
        if (locator->inside[i])
            copy_vector(nearest, y, n);
        locator->distances[i] = distance(y, nearest, n);
    }
    return HW_OK;
}

static hw_status locate_all(struct locator *locator, const hw_options *options, hw_error *error)
{
    const hw_representation *set = locator->set;
    hw_representation *converted = NULL;
    if (!set->has_rows && !set->has_generators) {
        if (!options->exact &&
            (set->n > CHEAPLY_CONVERTED || locator->points->rows <= FEW_QUESTIONS))
            return support_session(set, false, locate_in_image, locator, error);
        TRY(representation_convert(set, options, &converted, error));
        locator->set = converted;
    }
    const hw_status status = locate_in_lists(locator, options->threads);
    for (size_t w = 0; locator->workers && w < worker_pool_size(locator->pool); w++)
        membership_free(&locator->workers[w].test);
    worker_pool_free(locator->pool);
    half_spaces_free(&locator->rows);
    points_and_rays_free(&locator->generators);
    conic_hull_free(&locator->generated.hull);
    hw_representation_free(converted);
    return status;
}

static hw_status check_points(const hw_representation *set, const hw_table *points,
                              const hw_options *options, hw_error *error)
{
    const size_t n = set->n;
    if (points->columns != n)
        return BAD_INPUT(error, NOWHERE,
                         "the points have %zu coordinate%s, but the polyhedron has %zu",
                         points->columns, points->columns == 1 ? "" : "s", n);
    for (size_t i = 0; i < points->rows * n; i++)
        if (!(fabs(points->values.at[i]) <= LIMIT_MAGNITUDE))
            return BAD_INPUT(error, NOWHERE,
                             "coordinate %zu of point %zu is not a number between -%g and %g",
                             i % n, i / n, LIMIT_MAGNITUDE, LIMIT_MAGNITUDE);
    for (size_t k = 0; points->names && set->variables && k < n; k++)
        for (size_t j = 0; j < n && strcmp(points->names[k], set->variables[k]) != 0; j++)
            if (strcmp(points->names[k], set->variables[j]) == 0) {
                warn_at(options, representation_place(set),
                        "'%.40s' is coordinate %zu here, but %zu of the points, and they are "
                        "matched by their order: --columns changes that",
                        points->names[k], j + 1, k + 1);
                return HW_OK;
            }
    return HW_OK;
}

static hw_status locate(const hw_representation *set, const hw_table *points,
                        const hw_options *options, struct location *result, hw_error *error)
{
    const size_t n = set->n, count = points->rows;
    const char *const *names = set->variables ? set->variables : points->names;
    struct locator locator = {.set = set, .points = points, .exact = options->exact};
    TRY(check_points(set, points, options, error));
    result->public =
        (hw_location){.ambient_dimension = n,
                      .variables = names ? arena_strings(&result->arena, names, n) : NULL,
                      .proved = options->exact,
                      .count = count,
                      .inside = ARENA_NEW(&result->arena, locator.inside, count),
                      .distances = ARENA_NEW(&result->arena, locator.distances, count),
                      .nearest = ARENA_NEW(&result->arena, locator.nearest, count * n)};
    const hw_status status =
        result->arena.failed ? HW_ERROR_MEMORY : locate_all(&locator, options, error);
    arena_free(&locator.arena);
    TRY(status);
    result->public.empty = locator.empty;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(locator.distances[i]))
            return FAIL_AT(error, HW_ERROR_NUMERICAL, representation_place(set),
                           "because of round-off, the nearest point to point %zu was not found", i);
        result->public.inside_count += locator.inside[i];
        for (size_t k = 0; k < n; k++)
            locator.nearest[i * n + k] = locator.empty ? NAN : locator.nearest[i * n + k] + 0.0;
        locator.distances[i] = locator.empty ? INFINITY : locator.distances[i];
    }
    return HW_OK;
}

hw_status hw_locate(const hw_representation *set, const hw_table *points, const hw_options *options,
                    hw_location **location, hw_error *error)
{
    struct query query;
    struct location *result = allocate(1, sizeof *result);
    hw_status status = query_begin(&query, options, "location", error);
    if (status == HW_OK)
        status = result ? locate(set, points, &query.options, result, error) : HW_ERROR_MEMORY;
    if (status != HW_OK)
        hw_location_free((hw_location *)result);
    *location = status == HW_OK ? &result->public : NULL;
    return query_end(&query, status, error);
}

void hw_location_free(hw_location *location)
{
    if (location)
        arena_free(&((struct location *)location)->arena);
    free(location);
}
