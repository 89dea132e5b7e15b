/* hw_project(): chooses between a conversion of rows and the linear programs of solver/molp.
 *
 * A polyhedron that is given by its own inequalities or generators needs no linear program, since
 * its rows are all the cuts that there can be. Its numbers decide how it is converted:
 *
 *     whole numbers, fractions and short decimals   in rationals, which are rounded at the end
 *     decimals of 15 digits or more                 in floating point, to their round-off
 *
 * Where floating point cannot decide, the second kind is taken as exact too. But if it is then
 * empty or flat, or nearly so, the linear programs say what it is to round-off. */
#include "hull/convert.h"

#include "hull/hull.h"
#include "lib/base/options.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/order.h"
#include "lib/geometry/user_volume.h"
#include "solver/cone/lattice.h"
#include "solver/exact/loop.h"
#include "solver/molp/request.h"

#include <stdlib.h>

enum {
    /* Elimination in rationals takes the cube of the dimension in operations, on numbers as long as
     * the dimension times those of the rows. Beyond the first limit, that length must be below the
     * second. Nothing beyond the third is converted. */
    FEW_COORDINATES = 32,
    MOST_MINOR_BITS = 2048,
    MOST_COORDINATES = 256,
    /* In more coordinates, rounding can give a degenerate polyhedron so many more exact vertices
     * that the linear programs are tried before the rationals. */
    MOST_PERTURBED = 7,
};

struct request {
    const hw_program *program;
    const hw_options *options;
    struct row_list list;
    struct numbers found; /* points of the set, after a stop */
    hw_error *error;
};

static void discard(hw_polyhedron **polyhedron)
{
    hw_polyhedron_free(*polyhedron);
    *polyhedron = NULL;
}

static bool is_affordable(const struct row_list *list)
{
    const struct rationals *parts[] = {&list->rows, &list->linear};
    for (size_t p = 0; list->size > FEW_COORDINATES + 1 && p < COUNT_OF(parts); p++)
        for (size_t i = 0; i < parts[p]->count; i++)
            if (list->size * (mpz_sizeinbase(mpq_numref(parts[p]->at[i]), 2) +
                              mpz_sizeinbase(mpq_denref(parts[p]->at[i]), 2)) >
                MOST_MINOR_BITS)
                return false;
    return list->size > 0;
}

static size_t count_points(const struct row_list *list)
{
    size_t count = 0;
    for (size_t i = 0; i < list->rows.count; i += list->size)
        count += mpq_sgn(list->rows.at[i]) != 0;
    return count;
}

/* A generator as (1, y) or (0, r), or a form with a normal of unit length. Returns false for a row
 * that says nothing, or that doubles cannot hold. */
static bool row_to_doubles(const struct row_list *list, mpq_t *row, double *doubles)
{
    for (size_t k = 0; k < list->size; k++)
        doubles[k] = rational_value(row[k]);
    const double unit =
        list->primal || doubles[0] == 0 ? norm_two(doubles + 1, list->size - 1) : doubles[0];
    for (size_t k = 0; unit > 0 && k < list->size; k++)
        doubles[k] /= unit;
    return unit > 0 && all_finite(doubles, list->size);
}

/* ---- The routes ---- */

static hw_status by_rationals(struct request *request, bool rounded, hw_polyhedron **result)
{
    const struct row_list *list = &request->list;
    struct exact_loop loop = {.size = list->size,
                              .monitor = monitor_current(),
                              .measured = !request->options->no_volume,
                              .primal = list->primal,
                              .rounded = rounded,
                              .suggest = float_rows_suggest,
                              .given_lines = &list->linear};
    const bool empty = !list->primal && count_points(list) == 0;
    hw_status status = HW_OK;
    for (size_t i = 0; !empty && i < list->rows.count && status == HW_OK; i += list->size)
        status = exact_loop_add(&loop, list->rows.at + i, (uint32_t)(i / list->size));
    if (status == HW_OK)
        status = exact_loop_run(&loop, result);
    if (status == STOPPED && list->primal && exact_loop_found(&loop, &request->found) != HW_OK)
        status = HW_ERROR_MEMORY;
    exact_loop_free(&loop);
    return status;
}

/* The computations within a conversion leave the reports to it. */
static hw_options inner_options(const hw_options *options)
{
    hw_options inner = *options;
    inner.progress = NULL;
    inner.statistics = NULL;
    inner.time_limit = 0;
    return inner;
}

/* These two leave the result NULL if floating point fails. */
static hw_status by_hull(const struct request *request, hw_polyhedron **result)
{
    const struct row_list *list = &request->list;
    const size_t n = list->size - 1, count = list->rows.count / list->size;
    const hw_options options = inner_options(request->options);
    double *points = allocate(count * n + list->size, sizeof *points);
    if (!points)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        row_to_doubles(list, list->rows.at + i * list->size, points + count * n);
        copy_vector(points + i * n, points + count * n + 1, n);
    }
    const hw_status status = hull_compute(points, count, n, &options, NULL, result, NULL);
    free(points);
    if (status == HW_OK && (*result)->outcome == HW_STOPPED)
        return STOPPED;
    return status == HW_ERROR_NUMERICAL || status == HW_ERROR_INPUT ? HW_OK : status;
}

/* The faces of a polytope must fit together, and none can have more of its own kind than rows. */
static hw_status by_programs(const struct request *request, hw_polyhedron **result)
{
    const hw_options options = inner_options(request->options);
    const hw_status status =
        image_compute(request->program, PROJECTION, &options, NULL, result, request->error);
    const hw_polyhedron *image = *result;
    if (status != HW_OK || image->outcome != HW_SOLVED)
        return status == HW_ERROR_NUMERICAL ? HW_OK : status;
    const struct double_description faces = {.size = image->dimension + 1,
                                             .labels.count = image->vertex_count,
                                             .incidence = image->incidence};
    size_t faults =
        (request->list.primal ? image->facet_count : polyhedron_generator_count(image)) >
        request->list.rows.count / request->list.size - request->list.primal;
    if (!faults && image->dimension > 0 && !image->ray_count && !image->line_count)
        TRY(lattice_check(&faces, NULL, &faults));
    if (faults)
        discard(result);
    return HW_OK;
}

/* Whether an exact result is empty, or has an equation that was not given, if only to round-off. */
static bool is_nearly_flat(const struct row_list *list, const hw_polyhedron *result)
{
    const size_t n = result->ambient, given = list->linear.count / list->size;
    if (result->vertex_count == 0 ||
        (list->primal ? result->equation_count : result->line_count) > given)
        return true;
    for (size_t f = 0; f < result->facet_count; f++) {
        const double *facet = polyhedron_facet(result, f);
        bool clear = false;
        for (size_t i = 0; !clear && i < polyhedron_generator_count(result); i++) {
            const double *y = polyhedron_generator(result, i);
            double slack = i < result->vertex_count ? facet[n] : 0, terms = 0;
            for (size_t k = 0; k < n; k++) {
                slack -= facet[k] * y[k];
                terms += fabs(facet[k] * y[k]);
            }
            clear = slack > FLAT_THICKNESS * POINT_NOISE * terms;
        }
        if (!clear)
            return true;
    }
    return false;
}

static hw_status convert_rounded(struct request *request, hw_polyhedron **result)
{
    const struct row_list *list = &request->list;
    const bool perturbable = list->size <= MOST_PERTURBED + 1;
    TRY(!list->primal && count_points(list) * list->size == list->rows.count
            ? by_hull(request, result)
            : float_rows_convert(list, NULL, result));
    if (!*result && !perturbable)
        TRY(by_programs(request, result));
    if (*result)
        return HW_OK;
    hw_polyhedron *exact = NULL;
    hw_status status = by_rationals(request, true, &exact);
    if (status == HW_OK)
        status = float_rows_convert(list, exact, result);
    if (status == HW_OK && !*result && perturbable && is_nearly_flat(list, exact))
        status = by_programs(request, result);
    if (status == HW_OK && !*result)
        *result = exact;
    else
        hw_polyhedron_free(exact);
    return status;
}

/* ---- The result ---- */

/* Exact rows have an exact volume, also where the doubles of their vertices have lost it. */
static hw_status find_volume(struct request *request, hw_polyhedron *polytope)
{
    double share = 0;
    if (!row_list_is_rounded(&request->list) && !polytope->equation_count)
        TRY(polytope_volume_error(polytope, &share));
    hw_polyhedron *exact = NULL;
    const hw_status status = share > ROUNDED_VOLUME_ERROR ? by_rationals(request, false, &exact)
                                                          : polytope_user_volume(polytope);
    polytope->volume = exact ? exact->volume : polytope->volume;
    hw_polyhedron_free(exact);
    return status;
}

static hw_status finish(struct request *request, hw_polyhedron *result)
{
    const size_t n = result->ambient;
    free(result->indices);
    result->indices = NULL;
    if (!result->vertex_count)
        return HW_OK;
    if (!result->is_exact && (!all_finite(result->generators, result->vertex_count * n) ||
                              !all_finite(result->facets, result->facet_count * (n + 1))))
        return FAIL(request->error, HW_ERROR_NUMERICAL,
                    "the polyhedron reaches beyond the range of floating point: add --exact");
    if (!result->is_exact)
        TRY(polyhedron_sort(result));
    if (request->options->no_volume || result->ray_count || result->line_count ||
        !isnan(result->volume))
        return HW_OK;
    statistics_phase("volume");
    result->volume = 1;
    return result->dimension ? find_volume(request, result) : HW_OK;
}

/* Appends the rows that were given, each linear one in both directions. */
static hw_status list_given(const struct row_list *list, struct numbers *rows)
{
    const size_t size = list->size, own = list->rows.count, linear = list->linear.count;
    for (size_t i = 0; i < own + 2 * linear; i += size) {
        TRY(RESERVE(rows->at, rows->capacity, rows->count + size));
        double *row = rows->at + rows->count;
        if (!row_to_doubles(
                list, i < own ? list->rows.at + i : list->linear.at + (i - own) % linear, row))
            continue;
        scale_vector(row, i < own + linear ? 1 : -1, size);
        rows->count += size;
    }
    return HW_OK;
}

/* A stopped conversion has the rows that it was given, and the vertices and rays that it has found.
 * A run that resumes it goes on by linear programs. */
static hw_status fill_partial(struct request *request, hw_polyhedron *partial)
{
    const size_t n = partial->ambient;
    const struct numbers *points = &request->found;
    struct numbers planes = {0};
    const hw_status status =
        list_given(&request->list, request->list.primal ? &planes : &request->found);
    partial->facets = planes.at;
    TRY(status);
    for (; partial->facet_count * (n + 1) < planes.count; partial->facet_count++) {
        double *facet = polyhedron_facet(partial, partial->facet_count);
        const double offset = facet[0];
        for (size_t k = 0; k < n; k++)
            facet[k] = 0 - facet[k + 1];
        facet[n] = offset;
    }
    if (!(partial->generators = allocate(points->count, sizeof(double))))
        return HW_ERROR_MEMORY;
    for (int rays = 0; rays < 2; rays++)
        for (size_t i = 0; i < points->count; i += n + 1) {
            if ((points->at[i] == 0) != rays)
                continue;
            double *y = polyhedron_generator(partial, polyhedron_generator_count(partial));
            copy_vector(y, points->at + i + 1, n);
            if (rays)
                normalize(y, n);
            ++*(rays ? &partial->ray_count : &partial->vertex_count);
        }
    partial->outcome = HW_STOPPED;
    partial->dimension = SIZE_MAX;
    partial->error_bound = INFINITY;
    return polyhedron_sort(partial);
}

static hw_status convert(struct request *request, hw_polyhedron **result)
{
    const bool exact = request->options->exact;
    statistics_phase(exact                  ? "proof"
                     : request->list.primal ? "primal algorithm"
                                            : "dual algorithm");
    hw_status status = row_list_is_rounded(&request->list) && !exact
                           ? convert_rounded(request, result)
                           : by_rationals(request, !exact, result);
    if (status == HW_OK && (*result)->outcome != HW_STOPPED) {
        statistics_phase("assembly");
        if ((status = finish(request, *result)) == STOPPED && !exact) {
            polyhedron_set_stopped(*result);
            status = HW_OK;
        }
    }
    if (status == STOPPED) {
        discard(result);
        *result = polyhedron_create(request->list.size - 1);
        status = *result ? fill_partial(request, *result) : HW_ERROR_MEMORY;
    }
    TRY(status);
    monitor_set_counts((*result)->vertex_count, (*result)->facet_count, (*result)->error_bound);
    return request_label(&(struct image_request){.program = request->program, .kind = PROJECTION},
                         *result);
}

static bool needs_programs(const hw_options *options)
{
    return options->eps > 0 || options->algorithm != HW_ALGORITHM_AUTO || options->with_cddlib ||
           options->preimages || options->multipliers || options->resume;
}

static hw_status project(struct request *request, hw_polyhedron **result)
{
    const hw_options *options = request->options;
    const size_t q = hw_program_objective_count(request->program);
    if (!needs_programs(options) && !request->program->integer_count && q > 0 &&
        q <= MOST_COORDINATES)
        TRY(row_list_of(request->program, &request->list));
    if (!is_affordable(&request->list)) {
        row_list_free(&request->list);
        return image_compute(request->program, PROJECTION, options, NULL, result, request->error);
    }
    struct statistics statistics;
    struct monitor monitor;
    statistics_begin(&statistics, options, "scaling");
    monitor_begin(&monitor, options, "scaling");
    const hw_status status = convert(request, result);
    monitor_end(&monitor);
    statistics_end(&statistics);
    return status;
}

hw_status hw_project(const hw_program *program, const hw_options *given, hw_polyhedron **image,
                     hw_error *error)
{
    hw_options options;
    struct request request = {.program = program, .options = &options, .error = error};
    *image = NULL;
    const hw_status status = options_resolve(given, &options, NULL) == HW_OK
                                 ? project(&request, image)
                                 : image_compute(program, PROJECTION, given, NULL, image, error);
    if (status != HW_OK)
        discard(image);
    row_list_free(&request.list);
    free(request.found.at);
    return error_finish(error, status);
}
