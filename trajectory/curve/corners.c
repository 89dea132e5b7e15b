/* A curve has a corner where its direction jumps: at a kink of its formula, where it closes at an
 * angle, or where it stops and turns back. A supporting plane need not be tangent there. */
#include "trajectory/curve/fit.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

enum { PROBES = 6, HALVINGS = 50 };

struct walker {
    struct curve *curve;
    const double *ranges;
    double *x, *before, *after;
    double last_s; /* where `before` was taken */
};

/* Returns false where the motion is too slight to have a direction. */
static bool direction_at(const struct walker *walker, double s, double *direction)
{
    const struct curve *curve = walker->curve;
    double noise = 0;
    curve_at(curve, curve->pieces, s, 1, walker->x);
    for (size_t j = 0; j < curve->n; j++) {
        const bool moves = walker->ranges[j] > 16 * curve->noise[j];
        direction[j] = moves ? walker->x[curve->n + j] / walker->ranges[j] : 0;
        noise = larger(noise, moves ? curve->noise[j] / walker->ranges[j] : 0);
    }
    return normalize(direction, curve->n) * CORNER_TURN > SERIES_DEGREE * SERIES_DEGREE * noise;
}

/* The segments crowd round a kink. Returns the middle of the one that holds it, and counts that
 * segment as noise. */
static double locate_kink(const struct walker *walker, double low, double high)
{
    const struct curve *curve = walker->curve;
    size_t best = (size_t)low % curve->segment_count;
    for (size_t i = (size_t)low; (double)i < high; i++)
        if (curve->segments[i % curve->segment_count].duration < curve->segments[best].duration)
            best = i % curve->segment_count;
    for (size_t j = 0; j < curve->n; j++) {
        const double size = 4 * series_tail(curve_series(curve, best), curve->n, j, 2);
        if (size <= STEEP_NOISE * walker->ranges[j])
            curve->noise[j] = larger(curve->noise[j], size);
    }
    return (double)best + 0.5;
}

/* Halves the span between two directions, keeping the half that turns more. A smooth bend fades as
 * it is halved, and a corner does not. */
static bool narrow_to_corner(const struct walker *walker, double low, double high, double *corner)
{
    const size_t n = walker->curve->n;
    double *first = walker->x + 2 * n, *last = first + n, *middle = last + n;
    copy_vector(first, walker->before, n);
    copy_vector(last, walker->after, n);
    for (int i = 0; i < HALVINGS && distance(first, last, n) > CORNER_TURN; i++) {
        *corner = low / 2 + high / 2;
        if (!direction_at(walker, *corner, middle)) {
            *corner = high - low > 1 ? locate_kink(walker, low, high) : *corner;
            return true;
        }
        const bool in_first_half = distance(first, middle, n) > distance(middle, last, n);
        copy_vector(in_first_half ? last : first, middle, n);
        *(in_first_half ? &high : &low) = *corner;
    }
    return distance(first, last, n) > CORNER_TURN;
}

static int compare_numbers(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Only a sharp turn can hide a cusp. A gentle kink shows by the segments that crowd round it, or
 * lies on a knot. */
static hw_status walk(struct walker *walker)
{
    struct curve *curve = walker->curve;
    const size_t probes = PROBES * (curve->segment_count + curve->pieces->closed);
    bool started = false;
    double first_s = 0;
    for (size_t i = 0; i < probes; i++) {
        const double s = ((double)i + 0.5) / PROBES;
        if (started && s > first_s + (double)curve->segment_count + 0.5 / PROBES)
            break;
        if (!direction_at(walker, s, walker->after))
            continue;
        const bool suspect = floor(s) != floor(walker->last_s) ||
                             distance(walker->before, walker->after, curve->n) > 1;
        double corner = s;
        if (started && suspect && narrow_to_corner(walker, walker->last_s, s, &corner)) {
            const bool on_knot = fabs(corner - round(corner)) < CORNER_SHARE;
            corner = piece_wrap(curve->pieces, on_knot ? round(corner) : corner);
            TRY(numbers_append(&curve->corners, &corner, 1));
        }
        first_s = started ? first_s : s;
        started = true;
        copy_vector(walker->before, walker->after, curve->n);
        walker->last_s = s;
    }
    if (curve->corners.count)
        qsort(curve->corners.at, curve->corners.count, sizeof(double), compare_numbers);
    return HW_OK;
}

hw_status find_corners(struct curve *curve, const double *ranges)
{
    const size_t n = curve->n;
    double *scratch = allocate(7 * n, sizeof *scratch);
    if (!scratch)
        return HW_ERROR_MEMORY;
    const hw_status status =
        walk(&(struct walker){curve, ranges, scratch, scratch + 5 * n, scratch + 6 * n, 0});
    free(scratch);
    return status;
}
