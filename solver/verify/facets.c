/* Checks the facets, the incidence and the adjacency of a claim against exact ones. A facet of
 * the claim may stand for several exact facets that are coplanar to round-off. Each exact facet
 * needs one that stands for it and lists its generators, and no facet of the claim may be
 * redundant. Where exact facets are coplanar to round-off without being so exactly, the claim may
 * also divide their generators among its facets in another way. */
#include "solver/verify/checker.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/adjacency.h"
#include "solver/cone/lattice.h"
#include "solver/exact/exact.h"

#include <stdlib.h>

struct comparison {
    struct checker *checker;
    const hw_polyhedron *claim, *exact;
    const uint32_t *claimed;
    struct lists facets_of; /* for each of the claim's generators */
    bool *used;             /* for each of its facets */
    struct lists exact_facets_of;
    bool divided; /* some exact facet has no single stand-in */
};

static void check_inequality(const struct comparison *comparison, size_t f)
{
    struct checker *checker = comparison->checker;
    const hw_polyhedron *claim = comparison->claim;
    const double *facet = polyhedron_facet(claim, f);
    const uint32_t *members = lists_at(&claim->incidence, f);
    const size_t size = lists_size(&claim->incidence, f);
    if (!(fabs(norm_two(facet, checker->n) - 1) <= CONTAINMENT))
        checker_fault(checker, "facet %zu does not have a normal of unit length", f);
    for (size_t e = 0; e < claim->equation_count && !checker->faults; e++)
        if (fabs(dot(facet, claim->equations + e * (checker->n + 1), checker->n)) >
            FOREIGN_ROUND_OFF)
            checker_fault(checker, "facet %zu is tilted out of the affine hull", f);
    for (size_t i = 0, next = 0;
         !checker->faults && i < polyhedron_generator_count(claim) + claim->line_count; i++) {
        const double excess = excess_over(checker, facet, claim, i);
        const bool listed = next < size && members[next] == i;
        next += listed;
        if (!(excess <= 1) || (i >= polyhedron_generator_count(claim) && excess < -1))
            checker_fault(checker, "facet %zu is wrong: it cuts off %s", f,
                          name_generator(checker, claim, i));
        else if (listed && excess < -1)
            checker_fault(checker, "facet %zu does not hold %s, as its incidence says", f,
                          name_generator(checker, claim, i));
    }
}

static bool is_tight(const struct comparison *comparison, size_t f, size_t x)
{
    const struct lists *incidence = &comparison->exact->incidence;
    for (size_t i = 0; i < lists_size(incidence, x); i++) {
        const uint32_t member = lists_at(incidence, x)[i], own = comparison->claimed[member];
        if (excess_over(comparison->checker, polyhedron_facet(comparison->claim, f),
                        own == NO_INDEX ? comparison->exact : comparison->claim,
                        own == NO_INDEX ? member : own) < -1)
            return false;
    }
    return true;
}

/* Generators that differ by round-off may have been matched with each other's true ones. */
static bool lists_twin(const struct comparison *comparison, size_t f, uint32_t own)
{
    const hw_polyhedron *claim = comparison->claim;
    const struct checker *checker = comparison->checker;
    const bool vertex = own < claim->vertex_count;
    for (size_t i = 0; !claim->is_exact && i < lists_size(&claim->incidence, f); i++) {
        const uint32_t other = lists_at(&claim->incidence, f)[i];
        bool same = (other < claim->vertex_count) == vertex;
        for (size_t k = 0; same && k < checker->n; k++)
            same =
                fabs(polyhedron_generator(claim, own)[k] - polyhedron_generator(claim, other)[k]) <=
                (vertex ? checker->noise[k] : POINT_ROUND_OFF);
        if (same)
            return true;
    }
    return false;
}

/* A generator of an exact facet that the claim has and does not list on f, or NO_INDEX. */
static uint32_t unlisted(const struct comparison *comparison, size_t f, size_t x)
{
    for (size_t i = 0; i < lists_size(&comparison->exact->incidence, x); i++) {
        const uint32_t own = comparison->claimed[lists_at(&comparison->exact->incidence, x)[i]];
        if (own != NO_INDEX && !lists_holds(&comparison->claim->incidence, f, own) &&
            !lists_twin(comparison, f, own))
            return own;
    }
    return NO_INDEX;
}

static bool same_rationals(const struct comparison *comparison, size_t f, size_t x)
{
    const size_t width = comparison->claim->ambient + 1;
    for (size_t k = 0; comparison->claim->is_exact && k < width; k++)
        if (strcmp(hw_polyhedron_exact(comparison->claim, HW_PART_FACETS, f * width + k),
                   hw_polyhedron_exact(comparison->exact, HW_PART_FACETS, x * width + k)) != 0)
            return false;
    return !comparison->claim->is_exact || lists_size(&comparison->claim->incidence, f) ==
                                               lists_size(&comparison->exact->incidence, x);
}

/* Whether a facet of the claim that is tight on the exact facet x is so on another too. */
static bool is_creased(const struct comparison *comparison, size_t f, size_t x)
{
    const struct lists *incidence = &comparison->exact->incidence;
    for (size_t i = 0; i < lists_size(incidence, x); i++) {
        const uint32_t member = lists_at(incidence, x)[i];
        for (size_t j = 0; j < lists_size(&comparison->exact_facets_of, member); j++) {
            const uint32_t other = lists_at(&comparison->exact_facets_of, member)[j];
            if (other != x && is_tight(comparison, f, other))
                return true;
        }
    }
    return false;
}

static bool is_polytope(const hw_polyhedron *polyhedron)
{
    return !polyhedron->ray_count && !polyhedron->line_count;
}

/* Whether the claim has a facet that is tight on x, where the exact facets are creased. Each
 * generator of x must be listed on such a one, unless the face lattice will be checked. */
static bool is_shared_out(const struct comparison *comparison, size_t x)
{
    const struct lists *incidence = &comparison->exact->incidence,
                       *facets_of = &comparison->facets_of;
    bool any = false;
    for (size_t i = 0; !comparison->claim->is_exact && i < lists_size(incidence, x); i++) {
        const uint32_t own = comparison->claimed[lists_at(incidence, x)[i]];
        bool listed = own == NO_INDEX;
        for (size_t j = 0; own != NO_INDEX && j < lists_size(facets_of, own); j++) {
            const uint32_t f = lists_at(facets_of, own)[j];
            if (is_tight(comparison, f, x) && is_creased(comparison, f, x))
                any = listed = comparison->used[f] = true;
        }
        if (!listed && !is_polytope(comparison->claim))
            return false;
    }
    return any;
}

static bool stands_in(const struct comparison *comparison, size_t f, size_t x)
{
    const bool fits = is_tight(comparison, f, x) && unlisted(comparison, f, x) == NO_INDEX &&
                      same_rationals(comparison, f, x);
    comparison->used[f] |= fits;
    return fits;
}

static void find_stand_in(struct comparison *comparison, size_t x)
{
    struct checker *checker = comparison->checker;
    const struct lists *incidence = &comparison->exact->incidence;
    uint32_t rarest = NO_INDEX;
    for (size_t i = 0; i < lists_size(incidence, x); i++) {
        const uint32_t own = comparison->claimed[lists_at(incidence, x)[i]];
        if (own != NO_INDEX &&
            (rarest == NO_INDEX ||
             lists_size(&comparison->facets_of, own) < lists_size(&comparison->facets_of, rarest)))
            rarest = own;
    }
    bool found = false;
    for (size_t i = 0; rarest != NO_INDEX && i < lists_size(&comparison->facets_of, rarest); i++)
        found |= stands_in(comparison, lists_at(&comparison->facets_of, rarest)[i], x);
    if (!found && is_shared_out(comparison, x)) {
        comparison->divided = true;
        return;
    }
    for (size_t f = 0; !found && f < comparison->claim->facet_count; f++)
        found = stands_in(comparison, f, x);
    for (size_t f = 0; !found && f < comparison->claim->facet_count; f++)
        if (is_tight(comparison, f, x) && unlisted(comparison, f, x) != NO_INDEX) {
            checker_fault(checker, "the incidence of facet %zu lacks %s", f,
                          name_generator(checker, comparison->claim, unlisted(comparison, f, x)));
            return;
        }
    if (found)
        return;
    char normal[256];
    size_t used = 0;
    for (size_t k = 0; k <= comparison->exact->ambient && used + 32 < sizeof normal; k++)
        used += (size_t)snprintf(normal + used, sizeof normal - used, "%s%.10g", k ? ", " : "",
                                 polyhedron_facet(comparison->exact, x)[k] + 0.0);
    checker_fault(checker, "the facet [%s] is missing", normal);
}

static void check_needed(const struct comparison *comparison, uint32_t f)
{
    const struct lists *incidence = &comparison->claim->incidence;
    const uint32_t rarest =
        lists_shortest(&comparison->facets_of, lists_at(incidence, f), lists_size(incidence, f));
    bool needed = comparison->used[f] || comparison->divided;
    for (size_t i = 0; needed && i < lists_size(&comparison->facets_of, rarest); i++) {
        const uint32_t other = lists_at(&comparison->facets_of, rarest)[i];
        needed = other == f || !lists_holds_all(incidence, other, lists_at(incidence, f),
                                                lists_size(incidence, f));
    }
    if (!needed)
        checker_fault(comparison->checker, "facet %zu is redundant", (size_t)f);
}

static hw_status check_adjacency(struct checker *checker)
{
    const struct lists *stated = &checker->claim->stated_edges;
    struct lists edges;
    if (stated->count == 0)
        return HW_OK;
    TRY(polyhedron_edges(checker->claim, &edges));
    for (size_t i = 0; i < edges.count && !checker->faults; i++)
        if (stated->count != edges.count || lists_size(stated, i) != lists_size(&edges, i) ||
            !lists_holds_all(stated, i, lists_at(&edges, i), lists_size(&edges, i)))
            checker_fault(checker, "the adjacency of %s is wrong",
                          name_generator(checker, checker->claim, i));
    lists_free(&edges);
    return HW_OK;
}

/* A polytope whose facets are divided otherwise than the exact ones must still be a polytope. */
static hw_status check_each(struct comparison *comparison)
{
    struct checker *checker = comparison->checker;
    const hw_polyhedron *claim = comparison->claim;
    const struct double_description faces = {.size = claim->dimension + 1,
                                             .labels.count = claim->vertex_count,
                                             .incidence = claim->incidence};
    size_t faults = 0;
    for (size_t f = 0; f < claim->facet_count && checker_goes_on(checker); f++)
        check_inequality(comparison, f);
    for (size_t x = 0; x < comparison->exact->facet_count && checker_goes_on(checker); x++)
        find_stand_in(comparison, x);
    for (uint32_t f = 0; f < claim->facet_count && checker_goes_on(checker); f++)
        check_needed(comparison, f);
    if (!comparison->divided || checker->faults || !is_polytope(claim))
        return HW_OK;
    bool *faulty = arena_allocate(&checker->arena, claim->facet_count, sizeof *faulty);
    TRY(faulty ? lattice_check(&faces, faulty, &faults) : HW_ERROR_MEMORY);
    for (size_t f = 0; f < claim->facet_count; f++)
        if (faulty[f])
            checker_fault(checker, "the incidence of facet %zu does not fit that of its neighbours",
                          f);
    return HW_OK;
}

static hw_status compare(struct checker *checker, const hw_polyhedron *exact,
                         const uint32_t *claimed)
{
    const hw_polyhedron *claim = checker->claim;
    struct comparison comparison = {
        .checker = checker, .claim = claim, .exact = exact, .claimed = claimed};
    if (!ARENA_NEW(&checker->arena, comparison.used, claim->facet_count))
        return HW_ERROR_MEMORY;
    hw_status status = lists_transpose(&claim->incidence, polyhedron_generator_count(claim),
                                       &comparison.facets_of);
    if (status == HW_OK && exact->facet_count)
        status = lists_transpose(&exact->incidence, polyhedron_generator_count(exact),
                                 &comparison.exact_facets_of);
    if (status == HW_OK)
        status = check_each(&comparison);
    lists_free(&comparison.facets_of);
    lists_free(&comparison.exact_facets_of);
    TRY(status);
    TRY(monitor_check());
    return checker->faults ? HW_OK : check_adjacency(checker);
}

/* The axes that are left when each equation is solved for one. */
static hw_status free_axes(struct checker *checker, size_t **axes)
{
    const hw_polyhedron *claim = checker->claim;
    const size_t n = checker->n, count = claim->equation_count;
    double *rows = arena_numbers(&checker->arena, claim->equations, count * (n + 1));
    size_t *pivots = arena_allocate(&checker->arena, count, sizeof *pivots), kept = 0;
    if (!ARENA_NEW(&checker->arena, *axes, n) || !rows || !pivots)
        return HW_ERROR_MEMORY;
    const size_t rank = row_reduce(rows, count, n + 1, n, checker->unit, 0, pivots);
    for (size_t k = 0; k < n; k++) {
        size_t i = 0;
        while (i < rank && pivots[i] != k)
            i++;
        if (i == rank)
            (*axes)[kept++] = k;
    }
    return HW_OK;
}

static hw_status compare_with_span(struct checker *checker, const hw_polyhedron *span)
{
    const hw_polyhedron *claim = checker->claim;
    const size_t count = polyhedron_generator_count(claim);
    uint32_t *claimed = arena_allocate(&checker->arena, count, sizeof *claimed);
    if (!claimed)
        return HW_ERROR_MEMORY;
    if (span->equation_count || span->line_count != claim->line_count)
        checker_fault(checker, "the generators do not have the stated dimension and lines");
    for (uint32_t i = 0; i < count && !checker->faults; i++) {
        claimed[i] = i;
        if (i >= polyhedron_generator_count(span) || span->indices[i] != i)
            checker_fault(checker, "%s is redundant: it is not extreme",
                          name_generator(checker, claim, i));
    }
    return checker->faults ? HW_OK : compare(checker, span, claimed);
}

hw_status check_facets(struct checker *checker, const hw_polyhedron *exact, const uint32_t *claimed)
{
    if (claimed)
        return compare(checker, exact, claimed);
    size_t *axes;
    hw_polyhedron *span;
    TRY(free_axes(checker, &axes));
    TRY(exact_span(checker->claim, axes, checker->claim->dimension, &span));
    const hw_status status = compare_with_span(checker, span);
    hw_polyhedron_free(span);
    return status;
}
