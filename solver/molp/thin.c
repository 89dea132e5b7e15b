/* The dual algorithm proves that the image lies in its result P, stretched by 1 + s about the
 * centre. That keeps as many vertices for a needle as for a ball. But any polytope that is within
 * eps of the stretched vertices of P is within eps of the image, and P itself is one.
 *
 * So vertices of P are chosen greedily, each for the stretched vertex that is farthest from the
 * hull so far. Distances only fall, so they wait in a heap until they come first. The last is the
 * new error bound. A second run of the loop finds the facets. No linear program is needed. */
#include "solver/molp/thin.h"

#include "lib/base/heap.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/metric.h"
#include "lib/geometry/nearest.h"
#include "solver/molp/known_cuts.h"

#include <stdlib.h>

/* The choice is given up when it has taken this share of the vertices, or when so many pairs of a
 * vertex and a chosen one have been compared for each vertex, which is about the cost of its LPs.
 */
static const double MOST_SHARE = 0.75, PAIRS_PER_VERTEX = 2e4;

struct thinning {
    struct image_run *run;
    size_t d, count;
    struct metric metric;
    double *points, *centre, *target, *constraint; /* all but the last are isometric */
    bool *is_chosen;
    struct numbers corners;  /* the chosen points */
    struct known_cuts known; /* the same as constraints */
    struct corral corral;
    struct heap heap;
    double error; /* infinite if the choice was given up */
    struct arena arena;
};

static hw_status choose(struct thinning *thinning, size_t vertex)
{
    const hw_polyhedron *result = thinning->run->result;
    const size_t d = thinning->d;
    thinning->is_chosen[vertex] = true;
    thinning->constraint[0] = 1;
    copy_vector(thinning->constraint + 1, polyhedron_generator(result, vertex), d);
    TRY(known_cuts_add(&thinning->known, thinning->constraint, (uint32_t)result->indices[vertex]));
    return numbers_append(&thinning->corners, thinning->points + vertex * d, d);
}

/* The vertex that is lowest along the corral's direction, which leads away from the target. */
static size_t lowest_vertex(const struct thinning *thinning)
{
    size_t best = 0;
    double least = INFINITY;
    for (size_t v = 0; v < thinning->count; v++) {
        const double height =
            dot(thinning->points + v * thinning->d, thinning->corral.direction, thinning->d);
        best = height < least ? v : best;
        least = smaller(height, least);
    }
    return best;
}

static hw_status choose_greedily(struct thinning *thinning)
{
    const struct image_run *run = thinning->run;
    const size_t d = thinning->d;
    const double eps = run->request->options.eps / thinning->metric.unit;
    const double stretch = run->error / run->geometry->radius;
    for (uint32_t v = 0; v < thinning->count; v++)
        TRY(heap_push(&thinning->heap, (struct heap_entry){INFINITY, v, 0}));
    for (double pairs = 0; pairs < PAIRS_PER_VERTEX * (double)thinning->count;) {
        const size_t chosen = thinning->known.labels.count;
        struct heap_entry first = heap_pop(&thinning->heap);
        const double *point = thinning->points + first.index * d;
        TRY(monitor_poll(&run->request->monitor));
        for (size_t k = 0; k < d; k++)
            thinning->target[k] = point[k] + stretch * (point[k] - thinning->centre[k]);
        corral_search(&thinning->corral, thinning->corners.at, chosen, thinning->target, 0);
        pairs += (double)chosen;
        first.key = smaller(first.key, thinning->corral.distance.high);
        const bool farthest = first.key >= heap_top(&thinning->heap);
        if (farthest && first.key <= eps) {
            thinning->error = larger(first.key, DISTANCE_NOISE) * thinning->metric.unit;
            break;
        }
        if (farthest) {
            const size_t lowest = lowest_vertex(thinning);
            const size_t vertex = thinning->is_chosen[lowest] ? first.index : lowest;
            if (thinning->is_chosen[vertex] ||
                (double)chosen >= MOST_SHARE * (double)thinning->count)
                break;
            TRY(choose(thinning, vertex));
        }
        TRY(heap_push(&thinning->heap, first));
    }
    return HW_OK;
}

static hw_status separate(void *context, struct cone *cone, uint32_t facet, struct cut *cut)
{
    const struct thinning *thinning = context;
    size_t index = 0;
    TRY(monitor_poll(&thinning->run->request->monitor));
    cone_generator(cone, facet, thinning->constraint);
    cut->found = false;
    if (known_cuts_find(&thinning->known, cone, thinning->constraint, thinning->known.labels.count,
                        &index))
        known_cuts_take(&thinning->known, index, cut);
    return HW_OK;
}

static hw_status replace_result(struct thinning *thinning)
{
    struct image_run *run = thinning->run;
    const struct benson benson = {.first = {.size = thinning->d + 1,
                                            .constraints = thinning->known.constraints.at,
                                            .labels = thinning->known.labels.at,
                                            .noise = run->noise,
                                            .monitor = &run->request->monitor},
                                  .regime = run->request->regime};
    hw_polyhedron *thinned;
    TRY(benson_run(&benson, &(struct oracle){.context = thinning, .separate = separate}, &thinned));
    hw_polyhedron_free(run->result);
    run->result = thinned;
    run->error = thinning->error;
    return HW_OK;
}

/* The first simplex has a corner at an end of the body. */
static hw_status thin(struct thinning *thinning)
{
    const struct geometry *geometry = thinning->run->geometry;
    const size_t d = thinning->d, count = thinning->count;
    double *scratch;
    size_t *simplex, end = 0;
    ARENA_NEW(&thinning->arena, thinning->points, (count + 1) * d);
    ARENA_NEW(&thinning->arena, thinning->centre, d);
    ARENA_NEW(&thinning->arena, thinning->target, d);
    ARENA_NEW(&thinning->arena, thinning->constraint, d + 1);
    ARENA_NEW(&thinning->arena, thinning->is_chosen, count);
    ARENA_NEW(&thinning->arena, scratch, (d + 1) * d);
    ARENA_NEW(&thinning->arena, simplex, d + 1);
    TRY(corral_create(d, &thinning->arena, &thinning->corral));
    TRY(metric_create(geometry->frame, &thinning->arena, &thinning->metric));
    metric_vector(&thinning->metric, geometry->centre, thinning->centre);
    double *base = thinning->points, *points = thinning->points += d;
    for (size_t v = 0; v < count; v++) {
        metric_vector(&thinning->metric, polyhedron_generator(thinning->run->result, v),
                      points + v * d);
        if (distance(points + v * d, thinning->centre, d) >
            distance(points + end * d, thinning->centre, d))
            end = v;
    }
    copy_vector(base, points + end * d, d);
    if (affine_dimension(base, count + 1, d, LEAST_SIMPLEX_HEIGHT, scratch, simplex) < d)
        return HW_OK;
    for (size_t k = 0; k <= d; k++)
        TRY(choose(thinning, k ? simplex[k] - 1 : end));
    TRY(choose_greedily(thinning));
    return isfinite(thinning->error) && thinning->known.labels.count < count
               ? replace_result(thinning)
               : HW_OK;
}

/* The result as it stands is valid, so a stop or round-off leaves it. */
hw_status run_thin(struct image_run *run)
{
    const struct geometry *geometry = run->geometry;
    if (run->request->options.eps == 0 || run->request->primal || geometry->d < 2 ||
        geometry->shift || geometry->rays.count || geometry->frame->dropped ||
        !(run->error <= run->request->options.eps))
        return HW_OK;
    struct thinning thinning = {.run = run,
                                .d = geometry->d,
                                .count = run->result->vertex_count,
                                .known = {.size = geometry->d + 1, .kernels = kernels_best()},
                                .error = INFINITY};
    statistics_phase("thinning");
    const hw_status status = thin(&thinning);
    free(thinning.corners.at);
    free(thinning.heap.at);
    known_cuts_free(&thinning.known);
    arena_free(&thinning.arena);
    return status == HW_ERROR_MEMORY ? status : HW_OK;
}
