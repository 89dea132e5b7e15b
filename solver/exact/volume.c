/* The exact volume of a polytope, from its vertices and their incidence with the facets.
 *
 * Each face is a union of pyramids, as in lib/geometry/pyramids.h. The volume of a
 * lower-dimensional face is irrational in general. So each face has one simplex of its vertices,
 * which is the pyramid over the simplex of its first base, and keeps its volume as a multiple of
 * that simplex's. Such a ratio is the same in any projection that keeps the face's dimension, so it
 * is a ratio of determinants, and rational. */
#include "solver/exact/loop.h"

#include "lib/base/bareiss.h"
#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/geometry/pyramids.h"

#include <stdlib.h>

struct measurer {
    mpq_t *const *vertices;
    size_t size;
    struct monitor *monitor;
    struct pyramids pyramids;
    struct rationals ratios; /* for each face */
    uint32_t *corners, *axes;
    mpz_t *matrix; /* scratch for a determinant, like the next two */
    size_t *order;
    double *small;
    mpq_t term, unit;
};

/* A shortcut for the inner loop: Bareiss's elimination in doubles, which is exact while all entries
 * are below 2^26, as they are for most polytopes with very many faces. Returns the absolute value
 * of the determinant, or 0 if an entry is too large. */
static double small_determinant(double *a, size_t count, size_t width, uint32_t *pivots)
{
    double previous = 1;
    for (size_t i = 0; i < count; i++) {
        if (!(norm_max(a + i * width, (count - i) * width) < 0x1p26))
            return 0;
        size_t pivot = 0;
        while (pivot + 1 < width && a[i * width + pivot] == 0)
            pivot++;
        if (pivots)
            pivots[i] = (uint32_t)pivot;
        for (size_t j = i + 1; j < count; j++) {
            const double factor = a[j * width + pivot];
            for (size_t k = 0; k < width; k++)
                a[j * width + k] =
                    (a[j * width + k] * a[i * width + pivot] - factor * a[i * width + k]) /
                    previous;
        }
        previous = a[i * width + pivot];
    }
    return fabs(previous);
}

/* The absolute value of the determinant of the corners on the axes, in integers of any length. */
static void long_determinant(const struct measurer *measurer, const uint32_t *corners, size_t count,
                             uint32_t *axes, bool choose, mpz_t determinant)
{
    const size_t width = choose ? measurer->size : count;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < width; k++)
            mpz_set(measurer->matrix[i * width + k],
                    mpq_numref(measurer->vertices[corners[i]][choose ? k : axes[k]]));
    if (bareiss_triangulate(measurer->matrix, count, width, measurer->order))
        mpz_abs(determinant, measurer->matrix[(count - 1) * width + measurer->order[count - 1]]);
    else
        mpz_set_ui(determinant, 0);
    for (size_t i = 0; choose && i < count; i++)
        axes[i] = (uint32_t)measurer->order[i];
}

/* Sets `volume` to that of a simplex on `count` axes, times (count - 1)!. With `choose` it picks
 * the axes, from all of them, so that the volume is not zero. */
static void simplex_volume(const struct measurer *measurer, const uint32_t *corners, size_t count,
                           uint32_t *axes, bool choose, mpq_t volume)
{
    const size_t width = choose ? measurer->size : count;
    mpq_set_ui(volume, 1, 1);
    for (size_t i = 0; i < count; i++) {
        mpz_mul(mpq_denref(volume), mpq_denref(volume),
                mpq_numref(measurer->vertices[corners[i]][0]));
        for (size_t k = 0; k < width; k++) {
            mpz_srcptr entry = mpq_numref(measurer->vertices[corners[i]][choose ? k : axes[k]]);
            measurer->small[i * width + k] =
                mpz_size(entry) > 1 ? INFINITY : (double)mpz_get_ui(entry) * mpz_sgn(entry);
        }
    }
    const double small = small_determinant(measurer->small, count, width, choose ? axes : NULL);
    if (small > 0)
        mpz_set_d(mpq_numref(volume), small);
    else
        long_determinant(measurer, corners, count, axes, choose, mpq_numref(volume));
    mpq_canonicalize(volume);
}

/* Sets measurer->term to the volume of the pyramid from an apex over a face, times the factorial of
 * its dimension. With `choose` it picks the axes, and sets measurer->unit to that of the pyramid
 * over the face's simplex. */
static void measure_pyramid(struct measurer *measurer, uint32_t apex, uint32_t base, bool choose)
{
    const struct pyramids *pyramids = &measurer->pyramids;
    size_t count = 0;
    measurer->corners[count++] = apex;
    for (const struct face *face = &pyramids->faces[base];;
         face = &pyramids->faces[pyramids->bases.at[face->first]]) {
        measurer->corners[count++] = face->apex;
        if (face->count == 0)
            break;
    }
    simplex_volume(measurer, measurer->corners, count, measurer->axes, choose, measurer->term);
    if (choose)
        mpq_set(measurer->unit, measurer->term);
    mpq_mul(measurer->term, measurer->term, measurer->ratios.at[base]);
}

static hw_status find_ratios(struct measurer *measurer)
{
    const struct pyramids *pyramids = &measurer->pyramids;
    size_t index = measurer->ratios.count;
    TRY(rationals_extend(&measurer->ratios, pyramids->count - index));
    for (mpq_t *ratios = measurer->ratios.at; index < pyramids->count; index++) {
        const struct face face = pyramids->faces[index];
        if (face.count == 0) {
            mpq_set_ui(ratios[index], 1, 1);
        } else if (face.count == 1) {
            mpq_set(ratios[index], ratios[pyramids->bases.at[face.first]]);
        } else {
            TRY(monitor_poll(measurer->monitor));
            for (size_t i = 0; i < face.count; i++) {
                measure_pyramid(measurer, face.apex, pyramids->bases.at[face.first + i], i == 0);
                mpq_add(ratios[index], ratios[index], measurer->term);
            }
            mpq_div(ratios[index], ratios[index], measurer->unit);
        }
    }
    return HW_OK;
}

/* Sets `total` to the volume times the factorial of the dimension. */
static hw_status add_pyramids(struct measurer *measurer, mpq_t total)
{
    const struct lists *incidence = &measurer->pyramids.polytope->incidence;
    const size_t size = measurer->size;
    uint32_t apex, face;
    TRY(pyramids_apex(&measurer->pyramids, &apex));
    mpq_set_ui(total, 0, 1);
    for (size_t f = 0; f < incidence->count; f++) {
        if (lists_holds(incidence, f, apex))
            continue;
        TRY(monitor_poll(measurer->monitor));
        if (lists_size(incidence, f) == size - 1) {
            measurer->corners[0] = apex;
            memcpy(measurer->corners + 1, lists_at(incidence, f), (size - 1) * sizeof apex);
            simplex_volume(measurer, measurer->corners, size, measurer->axes, true, measurer->term);
        } else {
            TRY(pyramids_add_facet(&measurer->pyramids, f, &face));
            TRY(find_ratios(measurer));
            measure_pyramid(measurer, apex, face, true);
        }
        mpq_add(total, total, measurer->term);
    }
    return HW_OK;
}

hw_status exact_volume(const hw_polyhedron *polytope, mpq_t *const *vertices,
                       struct monitor *monitor, mpq_t volume)
{
    const size_t d = polytope->ambient, size = d + 1;
    struct measurer measurer = {
        .vertices = vertices, .size = size, .monitor = monitor, .pyramids.polytope = polytope};
    struct arena arena = {0};
    ARENA_NEW(&arena, measurer.corners, size);
    ARENA_NEW(&arena, measurer.axes, size);
    ARENA_NEW(&arena, measurer.matrix, size * size);
    ARENA_NEW(&arena, measurer.order, size);
    ARENA_NEW(&arena, measurer.small, size * size);
    for (size_t i = 0; measurer.matrix && i < size * size; i++)
        mpz_init(measurer.matrix[i]);
    mpq_inits(measurer.term, measurer.unit, NULL);
    const hw_status status = arena.failed ? HW_ERROR_MEMORY : add_pyramids(&measurer, volume);
    mpq_set_ui(measurer.unit, 1, 1);
    mpz_fac_ui(mpq_numref(measurer.unit), d);
    mpq_div(volume, volume, measurer.unit);
    mpq_clears(measurer.term, measurer.unit, NULL);
    pyramids_free(&measurer.pyramids);
    rationals_free(&measurer.ratios);
    for (size_t i = 0; measurer.matrix && i < size * size; i++)
        mpz_clear(measurer.matrix[i]);
    arena_free(&arena);
    return status;
}
