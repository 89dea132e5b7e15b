/* An inner approximation of a hull: the hull of few of the points, within eps of all, or of at most
 * so many. This file picks the way to choose them.
 *
 *     in the plane          long chords of the exact hull               chords.c
 *     as a rule             the deepest cut first                       farthest_first.c
 *     on degenerate points  the farthest point first, without facets    selection.c
 *
 * Then the points that the bound does not need are dropped (prune.c), or a choice of very few is
 * improved by exchanges (exchange.c). */
#include "hull/hull.h"

#include "hull/selection.h"
#include "lib/base/random.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/geometry/volume.h"

/* Pruning costs a scan of the vertices for each vertex, and then their hull again. It is done if
 * the hull is small, or if so many points are left outside for each vertex that the exact hull
 * would have cost far more. */
enum { SMALL_HULL = 256 /* facets */, OUTSIDE_PER_VERTEX = 2, PAIRS_PER_OUTSIDE = 24 };
/* Under a limit on the vertices, those that pruning frees are spent again so many times. */
enum { REFILLS = 3, MOST_REFILLED = 1000 };

enum { SAMPLES = 12, LEAST_SAMPLED = 200 /* points */ };

/* A point that is further than eps from the hull of all others is in every approximation. If each
 * point of a random sample is, hardly any can be spared, and the exact hull is quicker. The last
 * point takes the place of the one that is tested. */
static bool keeps_nearly_all(struct selection *selection)
{
    const size_t d = selection->d, others = selection->count - 1;
    uint64_t random = 0;
    bool needed = selection->count >= LEAST_SAMPLED && !selection->set->most_vertices;
    for (size_t i = 0; needed && i < SAMPLES; i++) {
        double *point = selection->points + (size_t)(random_unit(&random) * (double)others) * d;
        copy_vector(selection->scratch, point, d);
        copy_vector(point, selection_point(selection, others), d);
        corral_search(&selection->corral, selection->points, others, selection->scratch,
                      selection->eps);
        copy_vector(point, selection->scratch, d);
        needed = selection->corral.distance.low > selection->eps;
    }
    return needed;
}

static bool pruning_pays(const struct selection *selection, const hw_polyhedron *hull)
{
    if (!hull || hull->facet_count <= SMALL_HULL)
        return true;
    double outside = 0;
    for (size_t i = 0; i < selection->count; i++)
        outside += selection->bounds[i] > 0;
    const double vertices = (double)selection->chosen.count;
    return outside >= OUTSIDE_PER_VERTEX * vertices &&
           vertices * vertices <= PAIRS_PER_OUTSIDE * (outside + (double)hull->facet_count);
}

/* Leaves the hull NULL unless it is that of the chosen points. */
static hw_status choose(struct selection *selection, hw_polyhedron **hull, hw_error *error)
{
    const enum regime *regime = selection->set->regime;
    if (selection->d > 1 && (!regime || *regime == REGIME_SIMPLICIAL))
        TRY(select_by_cuts(selection, hull, error));
    else
        TRY(selection_restart(selection));
    return *hull ? HW_OK : selection_complete(selection);
}

static void discard(hw_polyhedron **hull)
{
    hw_polyhedron_free(*hull);
    *hull = NULL;
}

static hw_status choose_within_eps(struct selection *selection, hw_polyhedron **hull,
                                   hw_error *error)
{
    TRY(choose(selection, hull, error));
    const size_t before = selection->chosen.count;
    if (pruning_pays(selection, *hull))
        TRY(selection_prune(selection, selection->eps));
    if (selection->chosen.count < before)
        discard(hull);
    return HW_OK;
}

static hw_status choose_at_most(struct selection *selection, hw_polyhedron **hull, hw_error *error)
{
    if (selection->most <= selection->d + 1) {
        TRY(selection_restart(selection));
        return selection_exchange(selection);
    }
    TRY(choose(selection, hull, error));
    for (size_t round = 0;
         round < REFILLS && selection->most <= MOST_REFILLED && selection->error > selection->eps;
         round++) {
        const size_t before = selection->chosen.count;
        TRY(selection_prune(selection, selection->error));
        if (selection->chosen.count == before)
            break;
        discard(hull);
        TRY(selection_complete(selection));
    }
    return HW_OK;
}

/* With both eps and a limit, the limit counts only if eps would break it. */
static hw_status approximate(struct selection *selection, hw_polyhedron **hull, hw_error *error)
{
    const struct point_set *set = selection->set;
    const bool by_eps = set->eps > 0 && (!set->most_vertices || set->most_vertices > selection->d);
    if (keeps_nearly_all(selection)) {
        TRY(point_oracle_hull(set, hull, error));
        return frame_polyhedron_to_user(set->frame, set->points, *hull);
    }
    if (by_eps)
        TRY(choose_within_eps(selection, hull, error));
    if (set->most_vertices && (!by_eps || selection->chosen.count > set->most_vertices)) {
        discard(hull);
        selection->most = set->most_vertices;
        TRY(choose_at_most(selection, hull, error));
    }
    if (!*hull) {
        sort_indices(selection->chosen.at, selection->chosen.count);
        return hull_of_subset(set, &selection->chosen, hull, error);
    }
    statistics_phase("volume");
    if (isnan((*hull)->volume) && !set->unmeasured)
        TRY(polytope_measure(*hull));
    return frame_polyhedron_to_user(set->frame, set->points, *hull);
}

hw_status hull_from_inside(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    if (set->frame->dimension == 2 && (!set->most_vertices || set->most_vertices > 3))
        return hull_by_chords(set, hull, error);
    struct selection selection;
    statistics_phase("facets");
    hw_status status = selection_create(set, &selection);
    if (status == HW_OK)
        status = approximate(&selection, hull, error);
    if (status == HW_OK)
        polyhedron_set_error_bound(*hull, selection.error * selection.metric.unit);
    selection_free(&selection);
    return status;
}
