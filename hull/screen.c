/* A point within the hull of a sample is no vertex. So this takes the hull of a sample, which is
 * screened in its turn, and inscribes a box or an ellipsoid in it: the core. One vector pass
 * discards the points in the core, and those that remain are compared with the sample's facets, if
 * these are few. The idea is that of Akl and Toussaint (1978).
 *
 * Each facet is first moved inward by far more than its round-off. So no point that lies on the
 * boundary, even to the noise, is ever discarded. */
#include "hull/screen.h"

#include "hull/hull.h"
#include "lib/base/random.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "solver/kernels/kernels.h"

#include <stdlib.h>

enum {
    /* A sample of m of n points leaves about n / m times its own vertices, so the best m grows as
     * the root of n. */
    SAMPLE_PER_ROOT = 16,
    MOST_SAMPLED_SHARE = 12, /* one point in so many */
    LEAST_PILOTED = 2048,
    PILOT_SHARE = 8,
    MOST_PLANES = 400, /* more would cost as much as the hull spends on an inner point */
    BATCH = 2048,      /* points whose coordinates stay in the cache for the second test */
    JOB_POINTS = 64 * BATCH
};

/* Screening is worth its cost if at most this share of the points is expected to be left. */
static const double WORTHWHILE = 0.6;
static const double CONVEX_SHARE = 0.9;
static const double SLAB_WIDTH = 0.97; /* as a share of the box */

struct screen {
    const double *points;
    size_t count;
    const struct kernels *kernels;
    struct core core;
    struct core slabs[MOST_SCREENED_AXES]; /* of a box: each is longer along one axis */
    double slab_planes[MOST_SCREENED_AXES][2 * MOST_SCREENED_AXES * MOST_SCREENED_AXES];
    double *sample, *planes;
    size_t sample_count;
    struct survivors inner; /* of the sample */
    hw_polyhedron *hull;    /* of the sample */
    struct indices *kept;   /* by each job */
    struct arena arena;
};

/* The more dimensions, the larger a sample has to be before most of it is interior. */
static bool is_large(size_t count, size_t n)
{
    return n >= 2 && n <= MOST_SCREENED_AXES && count >> 3 * (n - 1) >= 32;
}

/* One point from each of equal stretches. Even steps could all fall into one layer of a grid. */
static hw_status draw_sample(struct screen *screen)
{
    const size_t n = screen->core.n;
    const size_t count = (size_t)smaller(SAMPLE_PER_ROOT * sqrt((double)screen->count),
                                         (double)screen->count / MOST_SAMPLED_SHARE);
    const size_t stretch = screen->count / count;
    screen->sample_count = screen->count / stretch;
    if (!(screen->sample = allocate_unset(screen->sample_count, n * sizeof(double))))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < screen->sample_count; i++) {
        const size_t place = i * stretch + (size_t)((scramble(i) >> 32) * stretch >> 32);
        copy_vector(screen->sample + i * n, screen->points + place * n, n);
    }
    return HW_OK;
}

/* The hull of the first `count` survivors of the sample, which stand for `all` of its points. */
static hw_status try_hull(struct screen *screen, size_t count, size_t all, bool *is_convex)
{
    const hw_status status = hull_of_noisy_points(screen->inner.points, count, screen->core.n, NULL,
                                                  &screen->hull, NULL);
    *is_convex = screen->hull && (double)screen->hull->vertex_count > CONVEX_SHARE * (double)all;
    return status == HW_ERROR_NUMERICAL ? HW_OK : status;
}

/* Leaves the hull NULL if it is of no use. A part of a sample shows at less cost that it is convex.
 */
static hw_status find_sample_hull(struct screen *screen, bool *is_convex)
{
    const size_t n = screen->core.n;
    struct survivors *inner = &screen->inner;
    TRY(screen_points(screen->sample, screen->sample_count, n, NULL, inner));
    *is_convex = inner->is_convex;
    if (*is_convex || check_points(inner->points, inner->count, n, NULL) != HW_OK)
        return HW_OK;
    if (!is_large(screen->sample_count, n) && screen->sample_count >= LEAST_PILOTED) {
        TRY(try_hull(screen, screen->sample_count / PILOT_SHARE, screen->sample_count / PILOT_SHARE,
                     is_convex));
        hw_polyhedron_free(screen->hull);
        screen->hull = NULL;
    }
    return *is_convex ? HW_OK : try_hull(screen, inner->count, screen->sample_count, is_convex);
}

/* Writes each facet as a.(y - centre) < 1. Returns false if round-off leaves no safe margin. */
static bool place_planes(struct screen *screen, const struct extent *extent)
{
    const size_t n = screen->core.n;
    double *centre = screen->core.centre;
    for (size_t i = 0; i < screen->sample_count; i++)
        add_multiple(centre, 1 / (double)screen->sample_count, screen->sample + i * n, n);
    for (size_t f = 0; f < screen->hull->facet_count; f++) {
        const double *facet = polyhedron_facet(screen->hull, f);
        const double clearance = facet[n] - dot(facet, centre, n);
        double noise = 0;
        for (size_t k = 0; k < n; k++)
            noise += fabs(facet[k]) * (extent->noise[k] + POINT_OFFSET_NOISE * fabs(centre[k]));
        const double margin = SCREEN_MARGIN * noise;
        if (!(margin > DBL_MIN && margin < SCREEN_MOST_MARGIN * clearance))
            return false;
        for (size_t k = 0; k < n; k++)
            screen->planes[f * n + k] = facet[k] / (clearance - margin);
    }
    return true;
}

/* Scales a core until it just fits within the planes. Its `shape` holds the lower triangle L that
 * maps the unit cube or ball to it, and gets the form that kernels.h describes. */
static void inscribe(const struct screen *screen, struct core *core)
{
    const size_t n = core->n;
    double reach = 0;
    for (size_t f = 0; f < screen->hull->facet_count; f++) {
        double form[MOST_SCREENED_AXES] = {0};
        for (size_t k = 0; k < n; k++)
            add_multiple(form, screen->planes[f * n + k], core->shape[k], k + 1);
        reach = larger(reach, core->is_box ? norm_one(form, n) : norm_two(form, n));
    }
    for (size_t k = 0; k < n; k++) {
        scale_vector(core->shape[k], (1 - SCREEN_CORE_MARGIN) / reach, k + 1);
        core->shape[k][k] = 1 / core->shape[k][k];
    }
}

/* The ellipsoid of the sample's covariance, by Cholesky's method on axes of equal range. */
static void shape_ellipsoid(const struct screen *screen, const double *range, struct core *core)
{
    const size_t n = core->n;
    double(*shape)[MOST_SCREENED_AXES] = core->shape;
    for (size_t i = 0; i < screen->sample_count && i < BATCH; i++) {
        const size_t place = screen->sample_count > BATCH ? i * screen->sample_count / BATCH : i;
        double u[MOST_SCREENED_AXES];
        for (size_t k = 0; k < n; k++) {
            u[k] = (screen->sample[place * n + k] - core->centre[k]) / range[k];
            add_multiple(shape[k], u[k], u, k + 1);
        }
    }
    for (size_t k = 0; k < n; k++) {
        for (size_t j = 0; j < k; j++)
            shape[k][j] = (shape[k][j] - dot(shape[k], shape[j], j)) / shape[j][j];
        shape[k][k] = sqrt(larger(shape[k][k] - dot(shape[k], shape[k], k),
                                  DEPENDENT_ROW * larger(shape[k][k], 1)));
    }
    for (size_t k = 0; k < n; k++)
        scale_vector(shape[k], range[k], k + 1);
}

/* Takes the core that leaves less of the sample. */
static void choose_core(struct screen *screen, const struct extent *extent, uint32_t *scratch)
{
    struct core box = screen->core, ellipsoid = screen->core;
    double range[MOST_SCREENED_AXES] = {0};
    box.is_box = true;
    for (size_t k = 0; k < box.n; k++)
        box.shape[k][k] = range[k] = extent->high[k] - extent->low[k];
    shape_ellipsoid(screen, range, &ellipsoid);
    inscribe(screen, &box);
    inscribe(screen, &ellipsoid);
    const size_t count = screen->sample_count;
    const size_t by_box = screen->kernels->outside_core(&box, screen->sample, count, scratch),
                 by_ellipsoid =
                     screen->kernels->outside_core(&ellipsoid, screen->sample, count, scratch);
    screen->core = by_box < by_ellipsoid ? box : ellipsoid;
}

/* The corners of a box stop it well short of the sample's sides. A slightly narrower one can be
 * stretched along one axis until it nearly reaches them. */
static void stretch_box(struct screen *screen, size_t axis)
{
    const struct core *box = &screen->core;
    const size_t n = box->n;
    double inverses[MOST_SCREENED_AXES], most = 0;
    for (size_t k = 0; k < n; k++)
        inverses[k] = box->shape[k][k] / SLAB_WIDTH;
    for (size_t f = 0; f < screen->hull->facet_count; f++) {
        double room = 1;
        for (size_t k = 0; k < n; k++)
            room -= k == axis ? 0 : fabs(screen->planes[f * n + k]) / inverses[k];
        most = larger(most, fabs(screen->planes[f * n + axis]) / room);
    }
    inverses[axis] = most / (1 - SCREEN_CORE_MARGIN);
    for (size_t side = 0; side < 2 * n; side++)
        screen->slab_planes[axis][side * n + side / 2] = (side % 2 ? 1 : -1) * inverses[side / 2];
    screen->slabs[axis] = *box;
    screen->slabs[axis].planes = screen->slab_planes[axis];
    screen->slabs[axis].plane_count = 2 * n;
}

/* Lists those of some points that are left, and returns their number. */
static size_t sift(const struct screen *screen, const double *points, size_t count,
                   uint32_t *places)
{
    count = screen->kernels->outside_core(&screen->core, points, count, places);
    for (size_t k = 0; screen->core.is_box && k < screen->core.n; k++)
        count = screen->kernels->outside_planes(&screen->slabs[k], points, places, count);
    return screen->core.planes
               ? screen->kernels->outside_planes(&screen->core, points, places, count)
               : count;
}

static hw_status prepare(struct screen *screen, struct survivors *left, bool *worthwhile)
{
    const size_t n = screen->core.n;
    struct extent extent;
    uint32_t *scratch;
    TRY(draw_sample(screen));
    TRY(find_sample_hull(screen, &left->is_convex));
    const hw_polyhedron *hull = screen->hull;
    if (!hull || left->is_convex || hull->dimension < n)
        return HW_OK;
    TRY(extent_measure(screen->inner.points, screen->inner.count, n, &screen->arena, &extent));
    if (!ARENA_NEW(&screen->arena, screen->planes, hull->facet_count * n) ||
        !ARENA_NEW(&screen->arena, scratch, screen->sample_count))
        return HW_ERROR_MEMORY;
    if (!place_planes(screen, &extent))
        return HW_OK;
    choose_core(screen, &extent, scratch);
    for (size_t k = 0; screen->core.is_box && k < n; k++)
        stretch_box(screen, k);
    if (hull->facet_count <= MOST_PLANES) {
        screen->core.planes = screen->planes;
        screen->core.plane_count = hull->facet_count;
    }
    *worthwhile = (double)sift(screen, screen->sample, screen->sample_count, scratch) <=
                  WORTHWHILE * (double)screen->sample_count;
    return HW_OK;
}

static hw_status screen_job(void *context, size_t job, size_t worker)
{
    const struct screen *screen = context;
    const size_t end = screen->count / JOB_POINTS > job ? (job + 1) * JOB_POINTS : screen->count;
    struct indices kept = {0};
    hw_status status = HW_OK;
    (void)worker;
    for (size_t first = job * JOB_POINTS; first < end; first += BATCH) {
        if ((status = RESERVE(kept.at, kept.capacity, kept.count + BATCH)) != HW_OK)
            break;
        uint32_t *places = kept.at + kept.count;
        const size_t count = sift(screen, screen->points + first * screen->core.n,
                                  end - first < BATCH ? end - first : BATCH, places);
        for (size_t i = 0; i < count; i++)
            places[i] += (uint32_t)first;
        kept.count += count;
    }
    screen->kept[job] = kept;
    return status;
}

static hw_status collect(const struct screen *screen, size_t jobs, struct survivors *left)
{
    const size_t n = screen->core.n;
    size_t count = 0;
    for (size_t job = 0; job < jobs; job++)
        count += screen->kept[job].count;
    uint32_t *places = allocate_unset(count, sizeof *places);
    left->copy = allocate_unset(count, n * sizeof *left->copy);
    if (!places || !left->copy) {
        free(places);
        return HW_ERROR_MEMORY;
    }
    *left = (struct survivors){.points = left->copy, .places = places, .copy = left->copy};
    for (size_t job = 0; job < jobs; job++)
        for (size_t i = 0; i < screen->kept[job].count; i++) {
            const size_t place = places[left->count] = screen->kept[job].at[i];
            copy_vector(left->copy + left->count++ * n, screen->points + place * n, n);
        }
    return HW_OK;
}

static hw_status discard(struct screen *screen, struct worker_pool *workers, struct survivors *left)
{
    const size_t jobs = (screen->count + JOB_POINTS - 1) / JOB_POINTS;
    if (!ARENA_NEW(&screen->arena, screen->kept, jobs))
        return HW_ERROR_MEMORY;
    hw_status status = worker_pool_run(workers, jobs, screen_job, screen, monitor_current());
    if (status == HW_OK)
        status = collect(screen, jobs, left);
    for (size_t job = 0; job < jobs; job++)
        free(screen->kept[job].at);
    return status;
}

hw_status screen_points(const double *points, size_t count, size_t n, struct worker_pool *workers,
                        struct survivors *left)
{
    *left = (struct survivors){.points = points, .count = count};
    if (!is_large(count, n))
        return HW_OK;
    struct screen screen = {
        .points = points, .count = count, .kernels = kernels_best(), .core.n = n};
    bool worthwhile = false;
    hw_status status = prepare(&screen, left, &worthwhile);
    if (status == HW_OK && worthwhile)
        status = discard(&screen, workers, left);
    free(screen.sample);
    survivors_free(&screen.inner);
    hw_polyhedron_free(screen.hull);
    arena_free(&screen.arena);
    return status;
}

void survivors_free(struct survivors *left)
{
    free(left->places);
    free(left->copy);
    *left = (struct survivors){0};
}
