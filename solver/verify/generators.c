/* Checks the vertices and rays of a claim, by matching each with a true one to within round-off
 * on every axis. A true generator may be missing only if it is extreme by no more than
 * round-off. This file also sets the tolerances that the other checks use. */
#include "solver/verify/checker.h"

#include "lib/base/dense.h"
#include "lib/base/own_thread.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/nearest.h"

#include <stdarg.h>

enum { NAMED_COORDINATES = 10 };

struct fault {
    const struct checker *checker;
    const char *message;
};

static void report_fault(void *argument)
{
    const struct fault *fault = argument;
    fault->checker->report(fault->checker->context, fault->message);
}

/* What seems a fault after a stop may come from a check that was left half done. */
void checker_fault(struct checker *checker, const char *format, ...)
{
    if (monitor_check() != HW_OK)
        return;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    checker->faults++;
    if (checker->report)
        call_back(report_fault, &(struct fault){checker, message});
}

/* Only the claim's generators are named by number, since the user has not seen the true ones. */
const char *name_generator(struct checker *checker, const hw_polyhedron *polyhedron, size_t index)
{
    const size_t vertices = polyhedron->vertex_count,
                 count = polyhedron_generator_count(polyhedron);
    const char *kind = index < vertices ? "vertex" : index < count ? "ray" : "line";
    char *end = checker->name + sizeof checker->name;
    char *at = checker->name + (polyhedron == checker->claim
                                    ? snprintf(checker->name, 64, "%s %zu ", kind,
                                               index - (index < vertices ? 0
                                                        : index < count  ? vertices
                                                                         : count))
                                    : snprintf(checker->name, 64, "the %s ", kind));
    for (size_t k = 0; k < checker->n && k < NAMED_COORDINATES; k++)
        at += snprintf(at, (size_t)(end - at), "%s%.10g", k ? ", " : "(",
                       polyhedron_generator(polyhedron, index)[k] + 0.0);
    snprintf(at, (size_t)(end - at), checker->n > NAMED_COORDINATES ? ", ...)" : ")");
    return checker->name;
}

/* The vertices of an unbounded set may all be one apex, to round-off, so their span is no measure.
 * An axis then counts with the least distance over which some facet's terms change by their size.
 * `reach` has the largest size of each coordinate among the vertices. */
static double unit_of_facets(const hw_polyhedron *truth, const double *reach, size_t axis)
{
    double least = INFINITY;
    for (size_t f = 0; f < truth->facet_count; f++) {
        const double *facet = polyhedron_facet(truth, f);
        double terms = 0;
        for (size_t k = 0; k < truth->ambient; k++)
            terms += fabs(facet[k]) * reach[k];
        least = facet[axis] == 0 ? least : smaller(least, terms / fabs(facet[axis]));
    }
    return isfinite(least) ? least : reach[axis];
}

hw_status checker_start(struct checker *checker, double share)
{
    const hw_polyhedron *truth = checker->truth;
    checker->n = truth->ambient;
    checker->share = share;
    double *reach = arena_allocate(&checker->arena, checker->n, sizeof *reach);
    ARENA_NEW(&checker->arena, checker->unit, checker->n);
    ARENA_NEW(&checker->arena, checker->noise, checker->n);
    ARENA_NEW(&checker->arena, checker->claimed, polyhedron_generator_count(truth));
    if (checker->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k < checker->n; k++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t v = 0; v < truth->vertex_count; v++) {
            low = smaller(low, polyhedron_generator(truth, v)[k]);
            high = larger(high, polyhedron_generator(truth, v)[k]);
        }
        const double size = truth->vertex_count ? larger(fabs(low), fabs(high)) : 0;
        checker->unit[k] = high > low ? high - low : size > 0 ? size : 1;
        reach[k] = size;
    }
    for (size_t k = 0; k < checker->n; k++) {
        if (truth->ray_count && truth->vertex_count > 1)
            checker->unit[k] =
                larger(checker->unit[k], APEX_SHARE * unit_of_facets(truth, reach, k));
        checker->noise[k] = share * checker->unit[k] + POINT_NOISE * reach[k];
    }
    return HW_OK;
}

/* A direction counts with the length at which it first spans an axis. */
double excess_over(const struct checker *checker, const double *row,
                   const hw_polyhedron *polyhedron, size_t index)
{
    const double *y = polyhedron_generator(polyhedron, index);
    const bool vertex = index < polyhedron->vertex_count;
    double noise = DBL_MIN, length = vertex;
    for (size_t k = 0; k < checker->n; k++) {
        noise += fabs(row[k]) * (vertex ? checker->noise[k] + POINT_NOISE * fabs(y[k])
                                        : checker->share * checker->unit[k]);
        length = vertex ? 1 : larger(length, fabs(y[k]) / checker->unit[k]);
    }
    return (dot(row, y, checker->n) - (vertex ? row[checker->n] : 0)) / (length * noise);
}

bool lies_outside(const struct checker *checker, const hw_polyhedron *polyhedron, size_t index,
                  const hw_polyhedron *other)
{
    const bool line = index >= polyhedron_generator_count(polyhedron);
    for (size_t f = 0; f < other->facet_count + other->equation_count; f++) {
        const bool equation = f >= other->facet_count;
        const double excess =
            excess_over(checker,
                        equation ? other->equations + (f - other->facet_count) * (checker->n + 1)
                                 : polyhedron_facet(other, f),
                        polyhedron, index);
        if (!((equation || line ? fabs(excess) : excess) <= 1))
            return true;
    }
    return false;
}

/* The generators in units of round-off, and without their parts along the true lines. */
static double *comparable(struct checker *checker, const hw_polyhedron *polyhedron)
{
    const size_t n = checker->n, count = polyhedron_generator_count(polyhedron),
                 lines = checker->truth->line_count;
    double *rows = arena_allocate(&checker->arena, (count + lines) * n, sizeof *rows),
           *basis = rows ? rows + count * n : NULL;
    for (size_t i = 0; rows && i < lines * n; i++)
        basis[i] = hw_polyhedron_lines(checker->truth)[i] / checker->noise[i % n];
    if (rows)
        orthonormalize(basis, lines, n);
    for (size_t i = 0; rows && i < count; i++) {
        for (size_t k = 0; k < n; k++)
            rows[i * n + k] = (polyhedron_generator(polyhedron, i)[k] -
                               (i < polyhedron->vertex_count ? checker->truth->generators[k] : 0)) /
                              checker->noise[k];
        reject(rows + i * n, basis, lines, n);
        if (i >= polyhedron->vertex_count)
            scale_vector(rows + i * n, 1 / (checker->share * norm_two(rows + i * n, n)), n);
    }
    return rows;
}

/* Rationals tell apart what doubles cannot. Those of a polyhedron with lines are not unique. */
static bool same_rationals(const struct checker *checker, size_t own, size_t other)
{
    const hw_polyhedron *claim = checker->claim, *truth = checker->truth;
    const bool ray = own >= claim->vertex_count;
    const hw_part part = ray ? HW_PART_RAYS : HW_PART_VERTICES;
    for (size_t k = 0; claim->is_exact && !truth->line_count && k < checker->n; k++) {
        const char *text = hw_polyhedron_exact(
            claim, part, (own - (ray ? claim->vertex_count : 0)) * checker->n + k);
        if (!text ||
            strcmp(text, hw_polyhedron_exact(
                             truth, part,
                             (other - (ray ? truth->vertex_count : 0)) * checker->n + k)) != 0)
            return false;
    }
    return true;
}

static void match_generator(struct checker *checker, uint32_t index, const double *own,
                            const double *others)
{
    const hw_polyhedron *truth = checker->truth;
    const bool ray = index >= checker->claim->vertex_count;
    const size_t n = checker->n;
    size_t best = SIZE_MAX;
    uint32_t twin = NO_INDEX;
    double least = (double)n;
    for (size_t i = ray ? truth->vertex_count : 0;
         i < (ray ? polyhedron_generator_count(truth) : truth->vertex_count); i++) {
        double square = 0;
        for (size_t k = 0; k < n && square <= least; k++)
            square += (own[k] - others[i * n + k]) * (own[k] - others[i * n + k]);
        if (!(square <= least) || !same_rationals(checker, index, i))
            continue;
        twin = checker->claimed[i];
        best = twin == NO_INDEX ? i : best;
        least = twin == NO_INDEX ? square : least;
    }
    if (best != SIZE_MAX)
        checker->claimed[best] = index;
    else if (twin != NO_INDEX)
        checker_fault(checker, "%s is redundant: it is listed twice",
                      name_generator(checker, checker->claim, index));
    else if (truth->vertices_only)
        checker_fault(checker, "%s is wrong: it is no vertex of the set",
                      name_generator(checker, checker->claim, index));
    else if (lies_outside(checker, checker->claim, index, truth))
        checker_fault(checker, "%s is wrong: it lies outside the set",
                      name_generator(checker, checker->claim, index));
    else
        checker_fault(checker, "%s is redundant: it lies in the set, but is not extreme",
                      name_generator(checker, checker->claim, index));
}

/* Whether a true generator is extreme by no more than round-off. In a polytope, it is then that
 * near to the hull of the claim's vertices. Elsewhere, this asks that one of the claim's generators
 * lie on every facet that it lies on. A mere list has no facets, and is judged by the true ones. */
static bool is_negligible(const struct checker *checker, size_t index)
{
    const hw_polyhedron *claim = checker->claim, *truth = checker->truth,
                        *judge = claim->facet_count ? claim : truth;
    const bool ray = index >= truth->vertex_count;
    for (size_t i = 0; !claim->is_exact && i < polyhedron_generator_count(truth); i++) {
        bool covers = checker->claimed[i] != NO_INDEX && ray == (i >= truth->vertex_count);
        for (size_t f = 0; covers && f < judge->facet_count; f++)
            covers = excess_over(checker, polyhedron_facet(judge, f), truth, i) >= -1 ||
                     excess_over(checker, polyhedron_facet(judge, f), truth, index) < -1;
        if (covers)
            return !lies_outside(checker, truth, index, claim);
    }
    return false;
}

hw_status check_generators(struct checker *checker)
{
    const hw_polyhedron *claim = checker->claim, *truth = checker->truth;
    double *own = comparable(checker, claim), *others = comparable(checker, truth);
    if (!own || !others)
        return HW_ERROR_MEMORY;
    memset(checker->claimed, 0xff, polyhedron_generator_count(truth) * sizeof *checker->claimed);
    for (uint32_t i = 0; i < polyhedron_generator_count(claim); i++) {
        TRY(monitor_check());
        match_generator(checker, i, own + i * checker->n, others);
    }
    size_t right = 0;
    for (size_t v = 0; v < truth->vertex_count; v++)
        if (checker->claimed[v] != NO_INDEX)
            copy_vector(own + right++ * checker->n, others + v * checker->n, checker->n);
    for (size_t i = 0; i < polyhedron_generator_count(truth); i++) {
        struct bracket gap = {0, INFINITY};
        if (checker->claimed[i] != NO_INDEX)
            continue;
        TRY(monitor_check());
        if (i < truth->vertex_count && right && !claim->is_exact)
            TRY(hull_distance(own, right, checker->n, others + i * checker->n, &gap));
        if (gap.high > sqrt((double)checker->n) && !(truth->ray_count && is_negligible(checker, i)))
            checker_fault(checker, "%s is missing", name_generator(checker, truth, i));
    }
    return HW_OK;
}
