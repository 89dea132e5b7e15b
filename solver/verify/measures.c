/* Checks the measures that a claim states. The volume of a solved claim is compared with the exact
 * one, and its surface area and centroid with those of the proved polytope. An approximate claim
 * must have the measures of its own vertices and facets, which were checked before. */
#include "solver/verify/checker.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/boundary.h"
#include "lib/geometry/volume.h"

/* How far a move of the vertices by the noise may change the volume, as a share of it. It is the
 * noise's share of the box around the set. */
static double volume_share(const struct checker *checker, double volume)
{
    double logarithm = -log(volume), share = 0;
    for (size_t k = 0; k < checker->n; k++) {
        logarithm += log(checker->unit[k]);
        share += 2 * checker->noise[k] / checker->unit[k];
    }
    return share * exp(logarithm) + CONTAINMENT;
}

static void check_volume(struct checker *checker, double volume, double share)
{
    const hw_polyhedron *claim = checker->claim;
    const char *stated = hw_polyhedron_exact(claim, HW_PART_VOLUME, 0),
               *known = hw_polyhedron_exact(checker->truth, HW_PART_VOLUME, 0);
    if ((stated && known && strcmp(stated, known) != 0) ||
        fabs(claim->volume - volume) > share * volume)
        checker_fault(checker, "the volume is %.15g, not %.15g", volume, claim->volume);
}

/* The same move changes the surface area by at most the same share, and takes the centroid no
 * further than that share of the box. A measure that is not stated is NaN, and passes. */
static void check_stated(struct checker *checker, const double *known, double share)
{
    const double *stated = checker->claim->stated_measures;
    const size_t n = checker->n;
    if (fabs(stated[n] - known[n]) > share * known[n])
        checker_fault(checker, "the surface area is %.15g, not %.15g", known[n], stated[n]);
    for (size_t k = 0; k < n && !checker->faults; k++)
        if (fabs(stated[k] - known[k]) > share * checker->unit[k])
            checker_fault(checker, "coordinate %zu of the centroid is %.15g, not %.15g", k,
                          known[k], stated[k]);
}

/* It may start anywhere. Beyond three dimensions it may also run either way. */
static hw_status check_boundary(struct checker *checker)
{
    const hw_polyhedron *claim = checker->claim;
    const struct indices *stated = &claim->stated_boundary;
    const size_t count = claim->vertex_count;
    uint32_t *cycle;
    if (!polyhedron_is_polytope(claim) || claim->dimension != 2) {
        checker_fault(checker, "the result has a boundary of vertices, but is no polygon");
        return HW_OK;
    }
    if (!ARENA_NEW(&checker->arena, cycle, count))
        return HW_ERROR_MEMORY;
    TRY(polygon_boundary(claim, cycle));
    size_t start = 0;
    while (start < count && cycle[start] != stated->at[0])
        start++;
    bool forward = stated->count == count, backward = forward && checker->n > 3;
    for (size_t i = 0; i < count; i++) {
        forward = forward && stated->at[i] == cycle[(start + i) % count];
        backward = backward && stated->at[i] == cycle[(start + count - i) % count];
    }
    if (!forward && !backward)
        checker_fault(checker, "the boundary does not go counter-clockwise round all vertices");
    return HW_OK;
}

static bool states_any(const hw_polyhedron *claim)
{
    bool any = false;
    for (size_t k = 0; claim->stated_measures && k <= claim->ambient; k++)
        any |= !isnan(claim->stated_measures[k]);
    return any;
}

hw_status check_measures(struct checker *checker)
{
    const hw_polyhedron *claim = checker->claim;
    const size_t n = checker->n;
    double *known;
    if (claim->stated_boundary.count)
        TRY(check_boundary(checker));
    if (states_any(claim) && !polyhedron_is_solid(claim))
        checker_fault(checker, "the result has a centroid or a surface area, but is no polytope of "
                               "full dimension");
    if (checker->faults || !polyhedron_is_solid(claim) ||
        (isnan(claim->volume) && !states_any(claim)))
        return HW_OK;
    hw_polyhedron body = *(claim->outcome == HW_SOLVED ? checker->truth : claim);
    body.stated_measures = NULL;
    body.volume = claim->outcome == HW_SOLVED ? body.volume : NAN;
    if (!polyhedron_is_solid(&body))
        return HW_OK;
    if (!ARENA_NEW(&checker->arena, known, n + 2))
        return HW_ERROR_MEMORY;
    TRY(polytope_measures(&body, known));
    const double share = volume_share(checker, known[n + 1]);
    check_volume(checker, known[n + 1], share);
    if (!checker->faults && claim->stated_measures)
        check_stated(checker, known, share);
    return HW_OK;
}
