/* Fits the working coordinates to a sample of the image and to its recession cone, in three
 * steps.
 *
 * Each axis gets its unit and its noise from the range of the sample. Then the affine hull of
 * the sample is tested by minimising and maximising each of its equations, and grows until they
 * all hold on the image. Last, the lines are split off. */
#include "solver/molp/coordinates.h"

#include "lib/base/tolerance.h"

#include <stdlib.h>

struct fit {
    struct archive *archive;
    const struct recession_cone *recession;
    struct coordinates *result;
    size_t n;
    struct numbers directions; /* the extreme rays, then the lines */
    double *unit;              /* for each axis: how far a direction is followed along it */
    struct extent extent;
    struct numbers points; /* the first of the sample moved along each direction, then the sample */
    double *equations, *y;
    struct arena arena;
};

/* How the directions of the recession cone move along an axis: none does, some move along it alone,
 * or one moves along other axes too. */
enum axis_motion { NO_MOTION, PARALLEL, OBLIQUE };

static enum axis_motion motion_on_axis(const struct fit *fit, size_t axis)
{
    enum axis_motion motion = NO_MOTION;
    for (size_t i = 0; i < fit->directions.count; i += fit->n)
        for (size_t k = 0; fit->directions.at[i + axis] != 0 && k < fit->n; k++) {
            if (k != axis && fit->directions.at[i + k] != 0)
                return OBLIQUE;
            motion = PARALLEL;
        }
    return motion;
}

/* An axis on which the sample happens to be narrow must not flatten the recession cone. So the axes
 * of an oblique direction keep the proportions in which that cone was found. */
static hw_status measure_axes(struct fit *fit)
{
    const struct scalar *scalar = fit->archive->scalar;
    struct extent *extent = &fit->extent;
    struct coordinates *result = fit->result;
    double widest = 0;
    result->size_per_range = 0;
    result->unit_per_range = 1;
    TRY(extent_measure(fit->result->sample.at, fit->result->sample.count / fit->n, fit->n,
                       &fit->arena, extent));
    for (size_t k = 0; k < fit->n; k++) {
        const double range = extent->high[k] - extent->low[k];
        const bool constant =
            range <=
            LP_CONSTANT_RANGE * larger(scalar->terms[k], scalar->precise ? 0 : scalar->sizes[k]);
        extent->noise[k] =
            constant ? range : LP_NOISE * range / 2 + LP_TERM_NOISE * scalar->terms[k];
        fit->unit[k] =
            constant ? larger(scalar->sizes[k], sqrt(LP_NOISE) * scalar->terms[k]) : range;
        result->size_per_range =
            constant ? INFINITY : larger(result->size_per_range, scalar->sizes[k] / range);
        if (motion_on_axis(fit, k) == OBLIQUE)
            widest = larger(widest, fit->unit[k] / scalar->sizes[k]);
    }
    for (size_t k = 0; k < fit->n; k++) {
        const enum axis_motion motion = motion_on_axis(fit, k);
        if (motion == OBLIQUE) {
            result->unit_per_range =
                larger(result->unit_per_range, widest * scalar->sizes[k] / fit->unit[k]);
            fit->unit[k] = widest * scalar->sizes[k];
        }
        if (motion != NO_MOTION)
            extent->noise[k] = LP_NOISE * fit->unit[k] + LP_TERM_NOISE * scalar->terms[k];
    }
    return HW_OK;
}

static hw_status follow_directions(struct fit *fit)
{
    const size_t n = fit->n;
    for (size_t i = 0; i < fit->directions.count; i += n) {
        double steepest = 0;
        for (size_t k = 0; k < n; k++)
            steepest = larger(steepest, fabs(fit->directions.at[i + k]) / fit->unit[k]);
        for (size_t k = 0; k < n; k++) {
            fit->y[k] = fit->result->sample.at[k] + fit->directions.at[i + k] / steepest;
            fit->extent.low[k] = smaller(fit->extent.low[k], fit->y[k]);
            fit->extent.high[k] = larger(fit->extent.high[k], fit->y[k]);
        }
        TRY(numbers_append(&fit->points, fit->y, n));
    }
    return numbers_append(&fit->points, fit->result->sample.at, fit->result->sample.count);
}

/* Adds the points where the image leaves the frame's equations, on either side. */
static hw_status test_equations(struct fit *fit)
{
    const size_t n = fit->n;
    frame_equations(&fit->result->whole, fit->equations);
    for (size_t i = 0; i < 2 * (n - fit->result->whole.dimension); i++) {
        uint32_t label;
        copy_vector(fit->y, fit->equations + i / 2 * (n + 1), n);
        scale_vector(fit->y, i % 2 ? -1 : 1, n);
        TRY(weighted_sum_solve(fit->archive, fit->y, NULL, &label));
        if (archive_is_ray(fit->archive, label))
            return scalar_failure(
                fit->archive->scalar,
                "the image is unbounded in a direction that its recession cone lacks");
        TRY(numbers_append(&fit->result->sample, archive_vector(fit->archive, label), n));
        TRY(numbers_append(&fit->points, archive_vector(fit->archive, label), n));
    }
    return HW_OK;
}

static hw_status find_affine_hull(struct fit *fit)
{
    struct frame *frame = &fit->result->whole;
    for (size_t tested = SIZE_MAX;;) {
        frame_free(frame);
        TRY(frame_fit(fit->points.at, fit->points.count / fit->n, fit->n, &fit->extent, frame));
        if (frame->dimension == fit->n || (tested != SIZE_MAX && frame->dimension <= tested))
            return HW_OK;
        tested = frame->dimension;
        TRY(test_equations(fit));
    }
}

/* Each line takes the place of the coordinate in which it moves most. */
static hw_status split_off_lines(struct fit *fit)
{
    const size_t all = fit->result->whole.dimension, count = fit->recession->lines.count / fit->n;
    double *basis;
    size_t *pivots;
    ARENA_NEW(&fit->arena, basis, all * all);
    ARENA_NEW(&fit->arena, pivots, count);
    if (fit->arena.failed)
        return HW_ERROR_MEMORY;
    if (count > all)
        return scalar_failure(fit->archive->scalar, "the image has more lines than dimensions");
    double *lines = basis + (all - count) * all;
    for (size_t i = 0; i < count; i++) {
        frame_vector_to_work(&fit->result->whole, fit->recession->lines.at + i * fit->n,
                             lines + i * all);
        normalize(lines + i * all, all);
    }
    if (row_reduce(lines, count, all, all, NULL, 0, pivots) < count)
        return scalar_failure(fit->archive->scalar, "the lines of the image came out dependent");
    for (size_t i = 0; i < count * all; i++)
        lines[i] = fabs(lines[i]) <= POINT_NOISE ? 0 : lines[i];
    for (size_t k = 0, row = 0; k < all; k++) {
        bool taken = false;
        for (size_t i = 0; i < count; i++)
            taken |= pivots[i] == k;
        if (!taken)
            basis[row++ * all + k] = 1;
    }
    if (count)
        TRY(frame_rebase(&fit->result->whole, basis, simplex_error(fit->archive->scalar->simplex)));
    return frame_truncate(&fit->result->whole, all - count, &fit->result->frame);
}

static hw_status find_frames(struct fit *fit)
{
    const struct recession_cone *recession = fit->recession;
    for (size_t r = 0; r < recession->rays.count; r++)
        TRY(numbers_append(&fit->directions, archive_vector(fit->archive, recession->rays.at[r]),
                           fit->n));
    TRY(numbers_append(&fit->directions, recession->lines.at, recession->lines.count));
    TRY(measure_axes(fit));
    TRY(follow_directions(fit));
    TRY(find_affine_hull(fit));
    return split_off_lines(fit);
}

hw_status coordinates_fit(struct coordinates *coordinates, struct archive *archive,
                          const struct recession_cone *recession)
{
    struct fit fit = {
        .archive = archive, .recession = recession, .result = coordinates, .n = archive->n};
    frame_free(&coordinates->frame);
    ARENA_NEW(&fit.arena, fit.unit, fit.n);
    ARENA_NEW(&fit.arena, fit.y, fit.n);
    ARENA_NEW(&fit.arena, fit.equations, fit.n * (fit.n + 1));
    const hw_status status = fit.arena.failed ? HW_ERROR_MEMORY : find_frames(&fit);
    free(fit.directions.at);
    free(fit.points.at);
    arena_free(&fit.arena);
    return status;
}

/* If the image is the whole space, it has no bounding plane and no point has been found yet. The
 * zero weights then give one, and a plane that says nothing. */
static hw_status find_any_point(struct archive *archive)
{
    uint32_t label;
    double *zero = allocate(archive->n, sizeof *zero);
    const hw_status status =
        zero ? weighted_sum_solve(archive, zero, NULL, &label) : HW_ERROR_MEMORY;
    free(zero);
    TRY(status);
    archive->planes.count -= archive->n + 1;
    return HW_OK;
}

hw_status coordinates_take_sample(struct coordinates *coordinates, struct archive *archive,
                                  const struct recession_cone *recession)
{
    if (recession->plane_end == recession->first_plane)
        TRY(find_any_point(archive));
    for (uint32_t label = 0; label < archive->kinds.count; label++)
        if (archive->kinds.at[label] == FOUND_POINT)
            TRY(numbers_append(&coordinates->sample, archive_vector(archive, label), archive->n));
    return HW_OK;
}

void coordinates_free(struct coordinates *coordinates)
{
    frame_free(&coordinates->frame);
    frame_free(&coordinates->whole);
    free(coordinates->sample.at);
}
