/* The hull of the samples, and what it says about them. */
#include "trajectory/boundary/samples.h"

#include "hull/hull.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

/* Two strands run together when the cosine between them is above this. */
static const double PARALLEL = 0.99;

hw_status samples_hull(const struct samples *samples, hw_polyhedron **hull)
{
    const size_t d = samples->shape->d;
    double *points = allocate(samples->count, d * sizeof *points);
    uint32_t *used = allocate(samples->count, sizeof *used);
    size_t count = 0;
    for (uint32_t i = 0; points && used && i < samples->count; i++)
        if (samples->at[i].active || samples->at[sample_previous(samples, i)].active) {
            copy_vector(points + count * d, sample_point(samples, i), d);
            used[count++] = i;
        }
    const hw_status status = points && used
                                 ? hull_of_noisy_points(points, count, d, samples->shape->curve.noise, hull)
                                 : HW_ERROR_MEMORY;
    for (size_t v = 0; status == HW_OK && used && v < (*hull)->vertex_count; v++)
        (*hull)->indices[v] = used[(*hull)->indices[v]];
    free(points);
    free(used);
    return status;
}

/* Starts from the facet that stopped the last stretch, which is likely to stop this one. */
static bool is_inside(const struct samples *samples, uint32_t i, const hw_polyhedron *hull,
                      size_t *facet)
{
    const size_t d = hull->ambient;
    const double *a = sample_point(samples, i), *b = sample_point(samples, sample_next(samples, i));
    const double margin =
        samples->at[i].deviation.relative + FACE_NOISE * norm_one(samples->shape->grain, d);
    for (size_t tried = 0; tried < hull->facet_count; tried++) {
        const double *plane = polyhedron_facet(hull, *facet);
        if (larger(dot(plane, a, d), dot(plane, b, d)) + margin >= plane[d])
            return false;
        *facet = *facet + 1 < hull->facet_count ? *facet + 1 : 0;
    }
    return true;
}

void samples_prune(struct samples *samples, const hw_polyhedron *hull)
{
    size_t facet = 0, vertex = 0;
    for (uint32_t i = 0; i < samples->count; i++) {
        while (vertex < hull->vertex_count && hull->indices[vertex] < i)
            vertex++;
        const bool at_vertex = vertex < hull->vertex_count && hull->indices[vertex] <= i + 1;
        if (samples->at[i].active && !at_vertex && is_inside(samples, i, hull, &facet))
            samples->at[i].active = false;
    }
}

/* Whether the stretch after sample i passes the end, going its way, and reaches beyond it. */
static bool covers(const struct samples *samples, uint32_t i, uint32_t end, uint32_t inner)
{
    const size_t d = samples->shape->d;
    const double *a = sample_point(samples, i), *b = sample_point(samples, sample_next(samples, i));
    const double *tip = sample_point(samples, end), *back = sample_point(samples, inner);
    const double margin = 2 * samples->at[i].deviation.relative + FACE_NOISE * norm_one(samples->shape->grain, d);
    const double length = distance(a, b, d), step = distance(tip, back, d);
    double along = 0, beyond[2] = {0}, foot = 0, miss = 0;
    for (size_t k = 0; k < d; k++) {
        along += (b[k] - a[k]) * (tip[k] - back[k]);
        beyond[0] += (a[k] - tip[k]) * (tip[k] - back[k]);
        beyond[1] += (b[k] - tip[k]) * (tip[k] - back[k]);
        foot += (tip[k] - a[k]) * (b[k] - a[k]);
    }
    if (fabs(along) <= PARALLEL * length * step || larger(beyond[0], beyond[1]) <= margin * step)
        return false;
    foot = larger(0, smaller(1, foot / (length * length)));
    for (size_t k = 0; k < d; k++)
        miss = larger(miss, fabs(a[k] + foot * (b[k] - a[k]) - tip[k]));
    return miss <= margin;
}

void samples_free_covered_ends(struct samples *samples)
{
    for (size_t e = 0; e + 2 < 2 * samples->first.count; e++) {
        const uint32_t end = samples->first.at[(e + 1) / 2] - (uint32_t)(e % 2);
        const uint32_t inner = e % 2 ? sample_previous(samples, end) : sample_next(samples, end);
        if (sample_piece(samples, end)->closed || !samples->at[e % 2 ? inner : end].active)
            continue;
        samples->at[end].fixed = true;
        for (uint32_t i = 0; samples->at[end].fixed && i < samples->count; i++)
            if (samples->at[i].active && covers(samples, i, end, inner))
                samples->at[end].fixed = false;
    }
}
