/* A face is the union of the pyramids from its first vertex over its facets. Each face keeps one
 * simplex of its vertices, and its volume as a multiple of that simplex's. Such ratios are the same
 * in any projection that keeps the face's dimension, so they are rational. */
#include "solver/exact/loop.h"

#include "lib/base/hash_map.h"
#include "lib/base/random.h"
#include "lib/base/status.h"

#include <stdlib.h>

struct measurer {
    const hw_polyhedron *polytope;
    mpq_t *const *vertices;
    size_t size;
    struct watch *watch;
    struct lists facets_of;
    struct hash_map faces;
    struct rationals ratios;  /* for each face that is no simplex */
    struct indices simplices; /* likewise, with room for `size` vertices */
    struct rationals matrix;
    uint32_t *counts; /* for each facet of the polytope; zero between uses */
};

/* The volume of a simplex on `count` axes, times (count - 1)!, by Bareiss's elimination. With
 * `choose` it picks the axes, from all of them. */
static void simplex_volume(const struct measurer *measurer, const uint32_t *corners, size_t count,
                           uint32_t *axes, bool choose, mpq_t volume)
{
    const size_t width = choose ? measurer->size : count;
    mpq_t *a = measurer->matrix.at;
    mpz_ptr previous = mpq_numref(volume);
    mpq_set_ui(volume, 1, 1);
    for (size_t i = 0; i < count; i++) {
        mpz_mul(mpq_denref(volume), mpq_denref(volume),
                mpq_numref(measurer->vertices[corners[i]][0]));
        for (size_t k = 0; k < width; k++)
            mpz_set(mpq_numref(a[i * width + k]),
                    mpq_numref(measurer->vertices[corners[i]][choose ? k : axes[k]]));
    }
    for (size_t i = 0; i < count; i++) {
        size_t pivot = 0;
        while (pivot + 1 < width && mpq_sgn(a[i * width + pivot]) == 0)
            pivot++;
        if (choose)
            axes[i] = (uint32_t)pivot;
        for (size_t j = i + 1; j < count; j++) {
            for (size_t k = 0; k < width; k++) {
                mpz_ptr entry = mpq_numref(a[j * width + k]);
                if (k == pivot || (mpz_sgn(entry) == 0 && mpq_sgn(a[i * width + k]) == 0))
                    continue;
                mpz_mul(entry, entry, mpq_numref(a[i * width + pivot]));
                mpz_submul(entry, mpq_numref(a[j * width + pivot]), mpq_numref(a[i * width + k]));
                mpz_divexact(entry, entry, previous);
            }
            mpz_set_ui(mpq_numref(a[j * width + pivot]), 0);
        }
        mpz_set(previous, mpq_numref(a[i * width + pivot]));
    }
    mpq_abs(volume, volume);
    mpq_canonicalize(volume);
}

static bool is_dominated(const struct lists *parts, size_t part)
{
    for (size_t other = 0; other < parts->count; other++)
        if ((lists_size(parts, other) > lists_size(parts, part) ||
             (other < part && lists_size(parts, other) == lists_size(parts, part))) &&
            lists_holds_all(parts, other, lists_at(parts, part), lists_size(parts, part)))
            return true;
    return false;
}

/* The parts of a face that lie on the polytope's facets, if they are large enough to be its own
 * facets. Those are the maximal ones. */
static hw_status find_parts(const struct measurer *measurer, const uint32_t *face, size_t count,
                            size_t dimension, struct lists *parts)
{
    const struct lists *facets_of = &measurer->facets_of;
    hw_status status = HW_OK;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < lists_size(facets_of, face[i]); j++)
            measurer->counts[lists_at(facets_of, face[i])[j]]++;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < lists_size(facets_of, face[i]); j++) {
            const uint32_t facet = lists_at(facets_of, face[i])[j];
            const bool proper =
                measurer->counts[facet] >= dimension && measurer->counts[facet] < count;
            measurer->counts[facet] = 0;
            for (size_t v = i; proper && v < count && status == HW_OK; v++)
                if (lists_holds(&measurer->polytope->incidence, facet, face[v]))
                    status = indices_push(&parts->items, face[v]);
            if (proper && status == HW_OK)
                status = lists_close(parts);
        }
    return status;
}

static hw_status measure_face(struct measurer *measurer, const uint32_t *face, size_t count,
                              size_t dimension, uint32_t *simplex, mpq_t ratio);

/* Sets `total` to the volume on the axes that it picks, and `unit` to that of the simplex, both
 * times dimension!. */
static hw_status add_pyramids(struct measurer *measurer, const struct lists *parts,
                              bool all_maximal, size_t dimension, uint32_t *simplex, mpq_t total,
                              mpq_t unit)
{
    uint32_t *corners = allocate(2 * measurer->size, sizeof *corners),
             *axes = corners + measurer->size;
    hw_status status = corners ? HW_OK : HW_ERROR_MEMORY;
    mpq_t ratio, volume;
    mpq_inits(ratio, volume, NULL);
    mpq_set_ui(total, 0, 1);
    for (size_t part = 0; part < parts->count && status == HW_OK; part++) {
        if (lists_holds(parts, part, simplex[0]) || (!all_maximal && is_dominated(parts, part)))
            continue;
        corners[0] = simplex[0];
        status = measure_face(measurer, lists_at(parts, part), lists_size(parts, part),
                              dimension - 1, corners + 1, ratio);
        if (status != HW_OK)
            break;
        const bool first = mpq_sgn(total) == 0;
        simplex_volume(measurer, corners, dimension + 1, axes, first, volume);
        if (first) {
            memcpy(simplex, corners, (dimension + 1) * sizeof *corners);
            mpq_set(unit, volume);
        }
        rational_add_product(total, ratio, volume, volume);
    }
    mpq_clears(ratio, volume, NULL);
    free(corners);
    return status;
}

static hw_status measure_face(struct measurer *measurer, const uint32_t *face, size_t count,
                              size_t dimension, uint32_t *simplex, mpq_t ratio)
{
    const size_t bytes = (dimension + 1) * sizeof *simplex;
    uint64_t key = 0;
    uint32_t index;
    memcpy(simplex, face, bytes);
    mpq_set_ui(ratio, 1, 1);
    if (count == dimension + 1)
        return HW_OK;
    for (size_t i = 0; i < count; i++)
        key = scramble(key ^ face[i]);
    TRY(watch_poll(measurer->watch));
    TRY(hash_map_intern(&measurer->faces, key, &index));
    if (index < measurer->ratios.count) {
        memcpy(simplex, measurer->simplices.at + index * measurer->size, bytes);
        mpq_set(ratio, measurer->ratios.at[index]);
        return HW_OK;
    }
    TRY(rationals_extend(&measurer->ratios, 1));
    TRY(RESERVE(measurer->simplices.at, measurer->simplices.capacity,
                measurer->ratios.count * measurer->size));
    struct lists parts = {0};
    mpq_t unit;
    mpq_init(unit);
    hw_status status = find_parts(measurer, face, count, dimension, &parts);
    if (status == HW_OK)
        status = add_pyramids(measurer, &parts, false, dimension, simplex, ratio, unit);
    if (status == HW_OK) {
        mpq_div(ratio, ratio, unit);
        mpq_set(measurer->ratios.at[index], ratio);
        memcpy(measurer->simplices.at + index * measurer->size, simplex, bytes);
    }
    mpq_clear(unit);
    lists_free(&parts);
    return status;
}

hw_status exact_volume(const hw_polyhedron *polytope, mpq_t *const *vertices, struct watch *watch,
                       mpq_t volume)
{
    const size_t d = polytope->ambient, size = d + 1;
    struct measurer measurer = {
        .polytope = polytope, .vertices = vertices, .size = size, .watch = watch};
    measurer.counts = allocate(polytope->facet_count + size, sizeof *measurer.counts);
    hw_status status =
        measurer.counts ? rationals_extend(&measurer.matrix, size * size) : HW_ERROR_MEMORY;
    mpq_t unit;
    mpq_init(unit);
    if (status == HW_OK)
        status = lists_transpose(&polytope->incidence, polytope->vertex_count, &measurer.facets_of);
    if (status == HW_OK)
        status = add_pyramids(&measurer, &polytope->incidence, true, d,
                              measurer.counts + polytope->facet_count, volume, unit);
    mpq_set_ui(unit, 1, 1);
    mpz_fac_ui(mpq_numref(unit), d);
    mpq_div(volume, volume, unit);
    mpq_clear(unit);
    lists_free(&measurer.facets_of);
    hash_map_free(&measurer.faces);
    rationals_free(&measurer.ratios);
    rationals_free(&measurer.matrix);
    free(measurer.simplices.at);
    free(measurer.counts);
    return status;
}
