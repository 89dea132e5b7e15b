/* The oracle of Benson's dual algorithm for a list of points: given a facet, it returns a point
 * that lies beyond it, or confirms the facet. How it finds that point depends on the cone's regime.
 *
 *     planar       the next one in a sweep around the polygon       sweep.c
 *     simplicial   the farthest of the facet's outside set          quickhull.c
 *     the others   the farthest of all, since the facets are few */
#include "hull/point_oracle.h"

#include "hull/quickhull.h"
#include "hull/sweep.h"
#include "lib/base/statistics.h"
#include "lib/geometry/volume.h"

#include <stdlib.h>

struct point_oracle {
    struct point_source source;
    size_t count;
    struct quickhull quickhull;
    bool was_zoned;
    size_t scanned;        /* points, since the last poll */
    double *point, *facet; /* scratch */
    struct arena arena;
};

static hw_status begin(void *context, struct cone *cone)
{
    struct point_oracle *oracle = context;
    oracle->was_zoned = false;
    return cone->regime == REGIME_SIMPLICIAL
               ? quickhull_begin(&oracle->quickhull, cone, oracle->count)
               : HW_OK;
}

static hw_status after_cut(void *context, struct cone *cone)
{
    struct point_oracle *oracle = context;
    if (cone->regime != REGIME_SIMPLICIAL)
        return HW_OK;
    TRY(quickhull_after_cut(&oracle->quickhull, cone));
    if (oracle->was_zoned || !quickhull_wants_zones(&oracle->quickhull, cone))
        return HW_OK;
    oracle->was_zoned = true;
    return quickhull_cut_in_zones(&oracle->quickhull, cone);
}

static hw_status end(void *context, const struct cone *cone, hw_status status)
{
    struct point_oracle *oracle = context;
    (void)cone;
    quickhull_clear(&oracle->quickhull);
    return status;
}

/* Of the farthest points, the one farthest from the centre is a vertex. */
static void cut_by_scanning(struct point_oracle *oracle, struct cone *cone, uint32_t facet,
                            struct cut *cut)
{
    const size_t size = cone->size;
    cone_generator(cone, facet, oracle->facet);
    const double round_off = cone_round_off(cone, oracle->facet);
    double least = INFINITY, radius = 0;
    cut->found = false;
    for (uint32_t i = 0; i < oracle->count; i++) {
        source_load(&oracle->source, i, size, oracle->point);
        const double slack = dot(oracle->facet, oracle->point, size);
        if (slack >= -round_off || slack > least + round_off)
            continue;
        const double reach = distance(oracle->point, cone->centre, size);
        if (slack < least - round_off || reach > radius) {
            least = slack;
            radius = reach;
            cut->label = i;
            cut->found = true;
        }
    }
}

static hw_status separate(void *context, struct cone *cone, uint32_t facet, struct cut *cut)
{
    enum { SCANNED_PER_POLL = 1 << 13 };
    struct point_oracle *oracle = context;
    if (cone->regime == REGIME_SIMPLICIAL)
        return quickhull_separate(&oracle->quickhull, cone, facet, cut);
    if ((oracle->scanned += oracle->count) > SCANNED_PER_POLL) {
        oracle->scanned = 0;
        monitor_set_counts(cone->labels.count, cone->generator_count, INFINITY);
        TRY(monitor_check());
    }
    cut_by_scanning(oracle, cone, facet, cut);
    if (cut->found && oracle->quickhull.taken)
        oracle->quickhull.taken[cut->label] = true;
    if (cut->found)
        source_load(&oracle->source, cut->label, cone->size, cut->constraint);
    return HW_OK;
}

/* Without a frame, the points are homogeneous, and are taken as they are. */
static hw_status map_axes(struct point_oracle *oracle, const struct frame *frame)
{
    struct point_source *source = &oracle->source;
    size_t *axis;
    double *origin, *scale;
    source->axis = ARENA_NEW(&oracle->arena, axis, source->size);
    source->origin = ARENA_NEW(&oracle->arena, origin, source->size);
    source->scale = ARENA_NEW(&oracle->arena, scale, source->size);
    source->is_homogeneous = !frame;
    if (oracle->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k + 1 < source->size; k++) {
        axis[k] = frame ? frame->axis[k] : k + 1;
        origin[k] = frame ? frame->origin[axis[k]] : 0;
        scale[k] = frame ? frame->chart[k * frame->ambient + axis[k]] : 1;
    }
    return HW_OK;
}

/* `benson` lacks only the constraints of its first cone, which are those of its labels. */
static hw_status run(struct point_oracle *oracle, struct benson benson, const struct frame *frame,
                     hw_polyhedron **result)
{
    const size_t size = benson.first.size = oracle->source.size;
    double *constraints;
    ARENA_NEW(&oracle->arena, oracle->point, size);
    ARENA_NEW(&oracle->arena, oracle->facet, size);
    benson.first.constraints = ARENA_NEW(&oracle->arena, constraints, size * size);
    benson.first.monitor = monitor_current();
    oracle->quickhull.source = &oracle->source;
    oracle->quickhull.kernels = kernels_best();
    hw_status status = map_axes(oracle, frame);
    for (size_t i = 0; status == HW_OK && i < size; i++)
        source_load(&oracle->source, benson.first.labels[i], size, constraints + i * size);
    if (status == HW_OK)
        status = benson_run(&benson,
                            &(struct oracle){.context = oracle,
                                             .separate = separate,
                                             .begin = begin,
                                             .after_cut = after_cut,
                                             .end = end},
                            result);
    quickhull_clear(&oracle->quickhull);
    return status;
}

static hw_status hull_in_frame(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    const struct frame *frame = set->frame;
    const size_t size = frame->dimension + 1;
    struct point_oracle oracle = {
        .source = {.points = set->points, .width = frame->ambient, .size = size},
        .count = set->count,
        .quickhull.taken = set->taken};
    double *noise;
    uint32_t *labels;
    hw_status status = HW_ERROR_MEMORY;
    if (ARENA_NEW(&oracle.arena, noise, size) && ARENA_NEW(&oracle.arena, labels, size)) {
        copy_vector(noise + 1, frame->noise, frame->dimension);
        for (size_t i = 0; i < size; i++)
            labels[i] = (uint32_t)frame->simplex[i];
        const struct benson benson = {
            .first = {.labels = labels, .noise = noise, .workers = set->workers, .error = error},
            .regime = set->regime};
        status = run(&oracle, benson, frame, hull);
    }
    arena_free(&oracle.arena);
    return status;
}

hw_status point_oracle_hull(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    *hull = NULL;
    statistics_phase("facets");
    TRY(set->frame->dimension == 2 && !set->regime ? sweep_hull(set, hull, error)
                                                   : hull_in_frame(set, hull, error));
    if (!isnan((*hull)->volume) || set->unmeasured)
        return HW_OK;
    statistics_phase("volume");
    return polytope_measure(*hull);
}

struct worker_pool *point_oracle_workers(size_t count, size_t dimension, unsigned threads)
{
    enum { MANY_NUMBERS = 1 << 15, MANY_DIMENSIONS = 5, MANY_POINTS_THERE = 64 };
    const bool is_large = count * dimension >= MANY_NUMBERS ||
                          (dimension >= MANY_DIMENSIONS && count >= MANY_POINTS_THERE);
    return worker_pool_create(is_large ? threads : 1);
}

hw_status point_oracle_cone(const struct row_set *rows, hw_polyhedron **result, hw_error *error)
{
    struct point_oracle oracle = {
        .source = {.points = rows->rows, .width = rows->size, .size = rows->size},
        .count = rows->count};
    struct worker_pool *workers = point_oracle_workers(rows->count, rows->size - 1, rows->threads);
    const struct benson benson = {
        .first = {.labels = rows->basis, .noise = rows->noise, .workers = workers, .error = error},
        .primal = rows->primal,
        .never_dense = rows->never_dense,
        .description = rows->description,
        .regime = rows->regime};
    const hw_status status = workers ? run(&oracle, benson, NULL, result) : HW_ERROR_MEMORY;
    worker_pool_free(workers);
    arena_free(&oracle.arena);
    return status;
}
