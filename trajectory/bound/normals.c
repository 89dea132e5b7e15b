/* The first normals come from the stoichiometry and from the inner region. Later ones are found at
 * the ridges of the polytope. The candidates at a ridge are the sum of its two normals, and each
 * mixture of them that is orthogonal to a special direction, as a plane along a line of steady
 * states must be. Each is lowered on trial, and those that cut deepest are kept. */
#include "trajectory/bound/normals.h"

#include "hull/hull.h"
#include "lib/base/dense.h"
#include "lib/base/random.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

enum { MOST_STOICHIOMETRIC = 160, MOST_SUBSETS = 4000 };
/* Beyond the plane, so many candidates are tried for each plane that is wanted. */
enum { CANDIDATES_PER_PLANE = 12 };
/* At a ridge that is sharper than this, the candidates come nearer to each side by halves. */
static const double SHARP_RIDGE = 0.5;
enum { FINEST_SHARE = 5 };
/* A cut counts by its depth times the width of its facet, and times this much of the influence of
 * its ridge on the objective. */
static const double INFLUENCE_WEIGHT = 10;
/* In typical residence times. Longer ones would draw all the first planes to them. */
static const double LONGEST_TIME = 4;

/* Adds the two normals that are orthogonal to the chosen directions, if they are independent. */
static hw_status add_orthogonal(struct planes *planes, const size_t *chosen, double *matrix,
                                size_t *pivots)
{
    const struct chart *chart = planes->chart;
    const size_t n = planes->n, d = chart->dimension;
    double *normal = matrix + d * d;
    for (size_t i = 0; i + 1 < d; i++) {
        for (size_t k = 0; k < d; k++)
            matrix[i * d + k] = planes->directions.at[chosen[i] * n + chart->axes[k]] /
                                chart->ranges[chart->axes[k]];
        normalize(matrix + i * d, d);
    }
    if (row_reduce(matrix, d - 1, d, d, NULL, BOUND_PRECISION, pivots) != d - 1)
        return HW_OK;
    size_t free_column = d * (d - 1) / 2;
    for (size_t i = 0; i + 1 < d; i++)
        free_column -= pivots[i];
    zero_vector(normal, n);
    for (size_t i = 0; i < d; i++) {
        const size_t j = chart->axes[i + 1 < d ? pivots[i] : free_column];
        normal[j] = (i + 1 < d ? -matrix[i * d + free_column] : 1) / chart->ranges[j];
    }
    for (size_t side = 0; side < 2; side++) {
        uint32_t index;
        TRY(planes_add_once(planes, normal, &index));
        if (index != NO_INDEX)
            planes->at[index].is_permanent = true;
        scale_vector(normal, -1, n);
    }
    return HW_OK;
}

/* Subsets come in colexicographic order, so those of the terms' directions are first. */
hw_status add_stoichiometric_planes(struct planes *planes)
{
    const size_t d = planes->chart->dimension;
    size_t *chosen = allocate(2 * d, sizeof *chosen);
    double *matrix = allocate(d * d + planes->n, sizeof *matrix);
    hw_status status = chosen && matrix ? HW_OK : HW_ERROR_MEMORY;
    for (size_t i = 0; status == HW_OK && i + 1 < d; i++)
        chosen[i] = i;
    for (size_t tried = 0; status == HW_OK && d > 1 && chosen[d - 2] < planes->direction_count &&
                           tried < MOST_SUBSETS && planes->count < MOST_STOICHIOMETRIC;
         tried++) {
        status = add_orthogonal(planes, chosen, matrix, chosen + d);
        size_t i = 0;
        for (; i + 2 < d && chosen[i] + 1 == chosen[i + 1]; i++)
            chosen[i] = i;
        chosen[i]++;
    }
    free(chosen);
    free(matrix);
    return status;
}

/* From a normal in units of the ranges. `normal` is room for a row. */
static hw_status add_scaled(struct planes *planes, const double *scaled, double sign,
                            double *normal)
{
    const struct chart *chart = planes->chart;
    uint32_t index;
    zero_vector(normal, planes->n);
    for (size_t k = 0; k < chart->dimension; k++)
        normal[chart->axes[k]] = sign * scaled[k] / chart->ranges[chart->axes[k]];
    return planes_add_once(planes, normal, &index);
}

static hw_status add_facets(struct planes *planes, const hw_polyhedron *hull, size_t most,
                            double *normal)
{
    const size_t width = hull->ambient + 1, stride = 1 + hull->facet_count / most;
    for (size_t f = 0; f < hull->facet_count; f += stride)
        TRY(add_scaled(planes, hull->facets + f * width, 1, normal));
    for (size_t e = 0; e < 2 * hull->equation_count; e++)
        TRY(add_scaled(planes, hull->equations + e / 2 * width, e % 2 ? 1 : -1, normal));
    return HW_OK;
}

/* These normals are only proposals, so a hull that fails is done without. */
hw_status add_inner_planes(struct planes *planes, double share, size_t most)
{
    const struct chart *chart = planes->chart;
    const size_t n = planes->n, d = chart->dimension, count = planes->inner.count / n;
    double *points = allocate(count * d + n, sizeof *points);
    if (!points)
        return HW_ERROR_MEMORY;
    for (size_t e = 0; e < count * d; e++) {
        const size_t j = chart->axes[e % d];
        points[e] = (planes->inner.at[e / d * n + j] - planes->inner.at[j]) / chart->ranges[j];
        points[e] = j == chart->time ? smaller(points[e], LONGEST_TIME) : points[e];
    }
    hw_options options = hw_default_options();
    options.eps = share;
    options.threads = 1;
    hw_polyhedron *hull = NULL;
    hw_status status = hull_compute(points, count, d, &options, NULL, &hull, NULL);
    if (status == HW_OK)
        status = add_facets(planes, hull, most, points + count * d);
    hw_polyhedron_free(hull);
    free(points);
    return status == HW_ERROR_MEMORY ? status : HW_OK;
}

hw_status add_even_planes(struct planes *planes, size_t count)
{
    const size_t d = planes->chart->dimension;
    double *scaled = allocate(d + planes->n, sizeof *scaled);
    hw_status status = scaled ? HW_OK : HW_ERROR_MEMORY;
    uint64_t random = planes->count;
    for (size_t i = 0; i < count && status == HW_OK; i++) {
        for (size_t k = 0; k < d; k++)
            scaled[k] = random_unit(&random) + random_unit(&random) - 1;
        status = add_scaled(planes, scaled, 1, scaled + d);
    }
    free(scaled);
    return status;
}

struct candidate {
    double score;
    uint32_t index;
};

struct refinement {
    struct planes *planes;
    size_t old;             /* the planes before the candidates */
    struct indices ridges;  /* pairs of planes */
    struct indices parents; /* the pair of each candidate */
    struct numbers tops;    /* the offset at which each candidate touches the polytope */
    double *normal;
    struct arena arena;
};

/* A mixture of two normals touches the polytope in their ridge. */
static hw_status add_candidate(struct refinement *refinement, const uint32_t pair[2], double share)
{
    struct planes *planes = refinement->planes;
    const size_t n = planes->n, index = planes->count;
    double *mixed = refinement->normal;
    for (size_t j = 0; j <= n; j++)
        mixed[j] =
            across((double[]){1 - share, share},
                   (double[]){planes_row(planes, pair[0])[j], planes_row(planes, pair[1])[j]}, 2);
    TRY(planes_add(planes, mixed));
    if (planes->count == index)
        return HW_OK;
    double *row = planes_row(planes, index);
    const size_t time = planes->chart->time;
    if (time != SIZE_MAX && row[time] == 0 && mixed[time] != 0) {
        planes->count--;
        return HW_OK;
    }
    row[n] = larger(row[n], mixed[n] * norm_max(row, n) / norm_max(mixed, n));
    for (size_t k = 0; k < 2; k++) {
        TRY(indices_push(&planes->at[index].near, pair[k]));
        TRY(indices_push(&refinement->parents, pair[k]));
    }
    return numbers_append(&refinement->tops, &row[n], 1);
}

static hw_status add_candidates_at(struct refinement *refinement, const uint32_t pair[2])
{
    const struct planes *planes = refinement->planes;
    const size_t n = planes->n;
    TRY(add_candidate(refinement, pair, 0.5));
    double angle = 0;
    for (size_t j = 0; j < n; j++)
        angle += fabs(planes_row(planes, pair[0])[j] - planes_row(planes, pair[1])[j]) *
                 planes->chart->ranges[j];
    for (int k = 2; k <= FINEST_SHARE && ldexp(angle, 2 - k) > SHARP_RIDGE; k++) {
        TRY(add_candidate(refinement, pair, ldexp(1, -k)));
        TRY(add_candidate(refinement, pair, 1 - ldexp(1, -k)));
    }
    for (size_t k = 0; k < planes->direction_count; k++) {
        const double a = across(planes_row(planes, pair[0]), planes->directions.at + k * n, n),
                     b = across(planes_row(planes, pair[1]), planes->directions.at + k * n, n);
        if (a * b < 0)
            TRY(add_candidate(refinement, pair, a / (a - b)));
    }
    return HW_OK;
}

static hw_status list_ridges(struct refinement *refinement, const struct cell *facets)
{
    struct indices *ridges = &refinement->ridges;
    for (uint32_t i = 0; i < refinement->old; i++) {
        const size_t first = ridges->count;
        for (size_t e = 0; e < facets[i].count * facets[i].dimension; e++) {
            const uint32_t other = facets[i].labels.at[e], lid = refinement->planes->lid;
            bool is_new = other < i && other != lid && i != lid;
            for (size_t k = first; k < ridges->count && is_new; k += 2)
                is_new = ridges->at[k] != other;
            if (is_new) {
                TRY(indices_push(ridges, other));
                TRY(indices_push(ridges, i));
            }
        }
    }
    return HW_OK;
}

static int compare_candidates(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;
    return a->score != b->score ? (a->score < b->score) - (a->score > b->score)
                                : compare_indices(&a->index, &b->index);
}

/* A candidate that one parent holds up comes between the two along the flow. */
static void link_candidate(const struct refinement *refinement, uint32_t k)
{
    const uint32_t index = (uint32_t)refinement->old + k, *pair = refinement->parents.at + 2 * k;
    struct plane *planes = refinement->planes->at;
    const struct indices *near = &planes[index].near;
    for (size_t e = 0; e + 1 < refinement->planes->chart->dimension && e < near->count; e++)
        if (near->at[e] == pair[0] || near->at[e] == pair[1]) {
            planes[index].follows = near->at[e];
            planes[pair[near->at[e] == pair[0]]].follows = index;
            return;
        }
}

static hw_status choose(struct refinement *refinement, struct sweeper *sweeper, size_t most,
                        double gap, size_t *added)
{
    struct planes *planes = refinement->planes;
    const size_t old = refinement->old, count = planes->count - old;
    double *sizes = arena_allocate(&refinement->arena, count, sizeof *sizes);
    struct candidate *candidates = arena_allocate(&refinement->arena, count, sizeof *candidates);
    bool *dropped = arena_allocate(&refinement->arena, planes->count, sizeof *dropped);
    if (refinement->arena.failed)
        return HW_ERROR_MEMORY;
    bool is_close = true, has_influence = false;
    for (size_t i = old; i < planes->count; i++)
        is_close &= planes_row(planes, i)[planes->n] - planes->at[i].floor <= gap;
    for (size_t i = 0; i < old; i++)
        has_influence |= planes->at[i].influence > 0;
    if (!is_close || has_influence)
        TRY(sweep_candidates(sweeper, old, sizes));
    for (uint32_t k = 0; k < count; k++) {
        const double top = refinement->tops.at[k],
                     depth = top - planes_row(planes, old + k)[planes->n];
        const bool helps = depth > BOUND_LEAST_CUT * gap;
        const uint32_t *pair = refinement->parents.at + 2 * k;
        const double influence = planes->at[pair[0]].influence + planes->at[pair[1]].influence;
        const double weight = (is_close ? 0 : sizes[k]) + INFLUENCE_WEIGHT * influence;
        candidates[k] = (struct candidate){helps ? depth * weight : 0, k};
        dropped[old + k] = true;
    }
    qsort(candidates, count, sizeof *candidates, compare_candidates);
    for (*added = 0; *added < most && *added < count && candidates[*added].score > 0; ++*added) {
        dropped[old + candidates[*added].index] = false;
        link_candidate(refinement, candidates[*added].index);
    }
    for (size_t i = 0; i < old; i++)
        dropped[i] = !planes->at[i].is_permanent && sweeper->facets[i].count == 0;
    return planes_drop(planes, dropped);
}

static hw_status refine(struct refinement *refinement, struct sweeper *sweeper, size_t most,
                        double gap, size_t *added)
{
    if (!ARENA_NEW(&refinement->arena, refinement->normal, refinement->planes->n + 1))
        return HW_ERROR_MEMORY;
    TRY(list_ridges(refinement, sweeper->facets));
    const size_t ridges = refinement->ridges.count / 2,
                 stride = 1 + ridges / (CANDIDATES_PER_PLANE * most + refinement->old);
    for (size_t r = 0; r < ridges; r += stride) {
        TRY(monitor_poll(sweeper->run->monitor));
        TRY(add_candidates_at(refinement, refinement->ridges.at + 2 * r));
    }
    return choose(refinement, sweeper, most, gap, added);
}

hw_status refine_planes(struct sweeper *sweeper, size_t most, double gap, size_t *added)
{
    struct refinement refinement = {.planes = sweeper->planes, .old = sweeper->planes->count};
    const hw_status status = refine(&refinement, sweeper, most, gap, added);
    free(refinement.ridges.at);
    free(refinement.parents.at);
    free(refinement.tops.at);
    arena_free(&refinement.arena);
    return status;
}
