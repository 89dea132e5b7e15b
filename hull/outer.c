/* An outer approximation of a hull, by Benson's primal algorithm (Algorithm 4.4 of the paper) with
 * the deepest cut first.
 *
 * The oracle needs no linear program. For a vertex v it finds the nearest point q of the hull. If
 * that is further than eps, the supporting plane with the normal v - q cuts v off. Distance is
 * convex, so a new vertex inherits a bound from the ends of its edge, and waits in a heap by that
 * bound until it comes first. The run ends when the first one is measured and within eps.
 *
 * The nearest point needs the lowest point along one direction after another. In few dimensions the
 * exact hull is cheap, and a walk along its edges finds that. Elsewhere all points are scanned. */
#include "hull/hull.h"

#include "lib/base/heap.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/adjacency.h"
#include "lib/geometry/metric.h"
#include "lib/geometry/nearest.h"
#include "lib/geometry/volume.h"
#include "solver/cone/last_cut.h"

#include <stdlib.h>

enum { MOST_WALKED_DIMENSION = 4, LEAST_WALKED = 64 /* vertices */, STEPS_PER_DIMENSION = 50 };
enum { SHORT_WALK = 8 /* steps */, SAMPLED_FACETS = 24, SPARED_ONE_IN = 8 };

struct outer {
    const struct point_set *set;
    size_t d, count;
    struct metric metric;
    double eps, error;
    hw_polyhedron *exact; /* in working coordinates, or NULL */
    double *points;       /* its vertices, or else all points, in working coordinates */
    struct lists edges;   /* or none */
    struct corral corral;
    struct heap heap;
    struct indices births; /* for each slot of the cone: its number of constraints then, or 0 */
    bool needless;         /* the exact hull serves as well */
    bool is_cut_due;       /* `constraint` has been found, and has not yet removed its vertex */
    uint32_t contact;      /* of that */
    size_t measured;       /* vertices */
    double *generator, *target, *x, *constraint;
    struct arena arena;
};

/* ---- The nearest point ---- */

/* The point at which a form is least. A walk may end early, at one that is below `enough`.
 * Differences keep the slope of a short edge. */
static uint32_t lowest_point(const struct outer *outer, const double *form, uint32_t start,
                             double enough)
{
    const size_t d = outer->d;
    uint32_t best = start;
    if (!outer->edges.count) {
        double least = INFINITY;
        for (uint32_t i = 0; i < outer->count; i++) {
            const double height = dot(outer->points + i * d, form, d);
            if (height < least) {
                least = height;
                best = i;
            }
        }
        return best;
    }
    for (size_t step = 0; step < outer->count; step++, start = best) {
        const uint32_t *neighbours = lists_at(&outer->edges, start);
        double least = 0;
        for (size_t i = 0; i < lists_size(&outer->edges, start); i++) {
            double rise = 0;
            for (size_t k = 0; k < d; k++)
                rise +=
                    (outer->points[neighbours[i] * d + k] - outer->points[start * d + k]) * form[k];
            best = rise < least ? neighbours[i] : best;
            least = smaller(least, rise);
        }
        if (best == start ||
            (step >= SHORT_WALK && dot(outer->points + best * d, form, d) < enough))
            break;
    }
    return best;
}

/* Makes a constraint whose form is set into a supporting half-space, and returns its contact. */
static uint32_t support(const struct outer *outer, double *constraint, uint32_t start)
{
    const size_t d = outer->d;
    scale_vector(constraint + 1, 1 / norm_one(constraint + 1, d), d);
    const uint32_t contact = lowest_point(outer, constraint + 1, start, -INFINITY);
    constraint[0] = -dot(constraint + 1, outer->points + contact * d, d);
    return contact;
}

/* The height of `x` over the target, along the corral's direction. */
static double height_of(const struct outer *outer)
{
    double height = 0;
    for (size_t k = 0; k < outer->d; k++)
        height += (outer->x[k] - outer->target[k]) * outer->corral.direction[k];
    return height;
}

/* The contacts of a vertex's facets surround its nearest point, so they give a good first
 * direction. Each is taken only if it is lower than those before, which keeps the corral
 * independent. */
static void start_from_contacts(struct outer *outer, const struct cone *cone, uint32_t vertex)
{
    const size_t d = outer->d;
    struct corral *corral = &outer->corral;
    corral_clear(corral);
    for (size_t k = 0; k < d; k++) {
        const uint32_t contact = cone->labels.at[cone_constraints_of(cone, vertex)[k]];
        metric_vector(&outer->metric, outer->points + contact * d, outer->x);
        if (k && height_of(outer) >= corral->distance.high * (1 - sqrt(DEPENDENT_ROW)))
            continue;
        corral_add(corral, outer->x, outer->target, contact);
        if (!corral_settle(corral))
            corral->count -= corral->count > 1 && corral->weights[corral->count - 1] == 0;
    }
}

/* The distance of a vertex. Leaves the form of the half-space that it is farthest from in
 * `constraint`. */
static double measure(struct outer *outer, struct cone *cone, uint32_t vertex, uint32_t *contact)
{
    const size_t d = outer->d;
    struct corral *corral = &outer->corral;
    cone_generator(cone, vertex, outer->generator);
    metric_vector(&outer->metric, outer->generator + 1, outer->target);
    scale_vector(outer->target, 1 / outer->generator[0], d);
    start_from_contacts(outer, cone, vertex);
    for (size_t step = 0; step < STEPS_PER_DIMENSION * d && corral->distance.high > 0; step++) {
        metric_form_to_work(&outer->metric, corral->direction, outer->constraint + 1);
        /* A point below the vertex itself shows that the direction is wrong, as well as the lowest
         * does. */
        const double level =
            dot(outer->constraint + 1, outer->generator + 1, d) / outer->generator[0];
        *contact =
            lowest_point(outer, outer->constraint + 1, corral->labels[corral->count - 1], level);
        metric_vector(&outer->metric, outer->points + *contact * d, outer->x);
        bool known = false;
        for (size_t k = 0; k < corral->count; k++)
            known |= corral->labels[k] == *contact;
        if (known || corral_confirm(corral, height_of(outer)))
            break;
        corral_add(corral, outer->x, outer->target, *contact);
        if (!corral_settle(corral))
            break;
    }
    return corral->distance.high;
}

/* ---- The cuts ---- */

static hw_status queue_created(void *context, struct cone *cone)
{
    struct outer *outer = context;
    const struct last_cut last = cone_last_cut(cone);
    const uint32_t now = (uint32_t)cone->labels.count;
    for (size_t r = 0; r < last.removed_count; r++)
        outer->births.at[last.removed[r]] = 0;
    for (size_t c = 0; c < last.created_count; c++) {
        const uint32_t vertex = last.created[c];
        const double *g = last_cut_coordinates(&last, vertex);
        TRY(RESERVE(outer->births.at, outer->births.capacity, (size_t)vertex + 1));
        outer->births.at[vertex] = now;
        TRY(heap_push(&outer->heap,
                      (struct heap_entry){cone_error_bound(cone, vertex, g) / g[0], vertex, now}));
    }
    cone_forget_created(cone);
    outer->is_cut_due = false;
    return HW_OK;
}

/* The farthest vertex, if it is further than eps. The run is given up if round-off has kept the
 * last cut from removing its vertex, or if the cuts are as many as the exact hull has facets. */
static hw_status choose(void *context, struct cone *cone, uint32_t *vertex)
{
    struct outer *outer = context;
    *vertex = NO_INDEX;
    while (outer->heap.count && !outer->is_cut_due) {
        const struct heap_entry first = heap_pop(&outer->heap);
        if (outer->births.at[first.index] != first.tag)
            continue;
        monitor_set_counts(cone->generator_count, cone->labels.count, INFINITY);
        TRY(outer->edges.count ? monitor_check_pass(outer->measured++) : monitor_check());
        const double gap = measure(outer, cone, first.index, &outer->contact);
        TRY(cone_set_error_bound(cone, first.index, outer->generator, gap * outer->generator[0]));
        if (gap < heap_top(&outer->heap)) {
            TRY(heap_push(&outer->heap, (struct heap_entry){gap, first.index, first.tag}));
            continue;
        }
        outer->error = gap;
        if (gap <= outer->eps)
            return HW_OK;
        outer->is_cut_due = true;
        if (!outer->exact || cone->labels.count < outer->exact->facet_count) {
            *vertex = first.index;
            return HW_OK;
        }
    }
    cone->is_abandoned = outer->needless = outer->is_cut_due;
    return HW_OK;
}

/* The label of a constraint is its contact. */
static hw_status separate(void *context, struct cone *cone, uint32_t vertex, struct cut *cut)
{
    const struct outer *outer = context;
    (void)vertex;
    cut->found = true;
    copy_vector(cut->constraint, outer->constraint, cone->size);
    cut->label = support(outer, cut->constraint, outer->contact);
    return HW_OK;
}

/* The first simplex is parallel to the frame's, which is large, so it has the shape of the hull.
 * The rows of the inverse of that simplex's matrix are its barycentric coordinates. */
static hw_status enclose(struct outer *outer, double *constraints, uint32_t *contacts)
{
    const size_t size = outer->d + 1;
    double *system;
    size_t *pivots;
    ARENA_NEW(&outer->arena, system, 2 * size * size);
    ARENA_NEW(&outer->arena, pivots, size);
    if (outer->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < size; i++) {
        outer->generator[0] = 1;
        working_point(outer->set, outer->set->frame->simplex[i], outer->generator + 1);
        for (size_t k = 0; k < size; k++)
            system[k * 2 * size + i] = outer->generator[k];
        system[i * 2 * size + size + i] = 1;
    }
    outer->needless = row_reduce(system, size, 2 * size, size, NULL, 0, pivots) < size;
    for (size_t i = 0; !outer->needless && i < size; i++) {
        copy_vector(constraints + i * size, system + i * 2 * size + size, size);
        contacts[i] = support(outer, constraints + i * size, 0);
    }
    return HW_OK;
}

/* Whether the centre of a facet of the exact hull is 2 eps below all other facets. Two points that
 * are eps above such centres have their midpoint in the hull, so no plane cuts off both. Then each
 * of those facets needs one of its own in any approximation. */
static bool is_needed(const struct outer *outer, size_t facet, const double *lengths)
{
    const hw_polyhedron *exact = outer->exact;
    const size_t d = outer->d, count = lists_size(&exact->incidence, facet);
    zero_vector(outer->x, d);
    for (size_t i = 0; i < count; i++)
        add_multiple(outer->x, 1 / (double)count,
                     polyhedron_generator(exact, lists_at(&exact->incidence, facet)[i]), d);
    for (size_t f = 0; f < exact->facet_count; f++) {
        const double *other = polyhedron_facet(exact, f);
        if (other[d] - dot(other, outer->x, d) <= 2 * outer->eps * lengths[f] && f != facet)
            return false;
    }
    return true;
}

/* Judges by a sample whether so many facets are needed that the cuts are not worth making. */
static hw_status consider_exact(struct outer *outer)
{
    const size_t count = outer->exact->facet_count;
    const size_t samples = count < SAMPLED_FACETS ? count : SAMPLED_FACETS;
    size_t spared = 0;
    double *lengths;
    if (!ARENA_NEW(&outer->arena, lengths, count))
        return HW_ERROR_MEMORY;
    for (size_t f = 0; f < count; f++)
        lengths[f] = metric_form(&outer->metric, polyhedron_facet(outer->exact, f), outer->x);
    for (size_t i = 0; i < samples && spared * SPARED_ONE_IN <= samples; i++)
        spared += !is_needed(outer, i * (count / samples), lengths);
    outer->needless = spared * SPARED_ONE_IN <= samples;
    return HW_OK;
}

static hw_status list_points(struct outer *outer, hw_error *error)
{
    const size_t d = outer->d;
    if (d <= MOST_WALKED_DIMENSION) {
        TRY(point_oracle_hull(outer->set, &outer->exact, error));
        outer->points = outer->exact->generators;
        outer->count = outer->exact->vertex_count;
        TRY(consider_exact(outer));
        return outer->needless || outer->count < LEAST_WALKED
                   ? HW_OK
                   : polyhedron_edges(outer->exact, &outer->edges);
    }
    outer->count = outer->set->count;
    if (!ARENA_NEW(&outer->arena, outer->points, outer->count * d))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < outer->count; i++)
        working_point(outer->set, i, outer->points + i * d);
    return HW_OK;
}

static hw_status run(struct outer *outer, hw_polyhedron **hull, hw_error *error)
{
    static const enum regime simplicial = REGIME_SIMPLICIAL;
    const size_t d = outer->d, size = d + 1;
    double *constraints, *noise;
    uint32_t *contacts;
    double **vectors[] = {&outer->generator, &outer->target, &outer->x, &outer->constraint, &noise};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(&outer->arena, *vectors[i], size);
    ARENA_NEW(&outer->arena, constraints, size * size);
    ARENA_NEW(&outer->arena, contacts, size);
    TRY(corral_create(d, &outer->arena, &outer->corral));
    TRY(metric_create(outer->set->frame, &outer->arena, &outer->metric));
    outer->eps = outer->set->eps / outer->metric.unit;
    TRY(list_points(outer, error));
    statistics_phase("outer approximation");
    if (!outer->needless)
        TRY(enclose(outer, constraints, contacts));
    if (outer->needless)
        return HW_OK;
    for (size_t k = 0; k < size; k++)
        noise[k] = POINT_NOISE;
    const struct benson benson = {.first = {.size = size,
                                            .constraints = constraints,
                                            .labels = contacts,
                                            .noise = noise,
                                            .keeps_error_bounds = true,
                                            .monitor = monitor_current()},
                                  .primal = true,
                                  .approximate = true,
                                  .regime = &simplicial};
    const struct oracle oracle = {.context = outer,
                                  .separate = separate,
                                  .begin = queue_created,
                                  .after_cut = queue_created,
                                  .choose = choose};
    hw_status status = benson_run(&benson, &oracle, hull);
    if (status == HW_OK && *hull && !outer->set->unmeasured)
        status = polytope_measure(*hull);
    outer->needless |=
        status == HW_ERROR_NUMERICAL || (status == HW_OK && (!*hull || (*hull)->ray_count));
    return status == HW_ERROR_NUMERICAL ? HW_OK : status;
}

/* The exact hull is an outer approximation too. It is taken if it has hardly more facets, or if
 * round-off cannot tell the two apart. */
hw_status hull_from_outside(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    struct outer outer = {.set = set, .d = set->frame->dimension};
    hw_status status = run(&outer, hull, error);
    if (status == HW_OK && outer.needless) {
        hw_polyhedron_free(*hull);
        *hull = outer.exact;
        outer.exact = NULL;
        outer.error = 0;
        status = *hull ? HW_OK : point_oracle_hull(set, hull, error);
    }
    if (status == HW_OK) {
        polyhedron_set_error_bound(
            *hull, outer.error > DISTANCE_NOISE ? outer.error * outer.metric.unit : 0);
        status = frame_polyhedron_to_user(set->frame, outer.needless ? set->points : NULL, *hull);
    }
    hw_polyhedron_free(outer.exact);
    lists_free(&outer.edges);
    free(outer.heap.at);
    free(outer.births.at);
    arena_free(&outer.arena);
    return status;
}
