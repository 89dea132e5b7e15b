/* Verifies a claimed result against one that was proved in rationals. The checks run in this
 * order: emptiness, lines, generators, equations, facets and measures. An approximate or stopped
 * result is checked against its error bound in place of its generators and volume. A stage that
 * finds a fault ends the verification, since the later ones rely on it. */
#include "solver/verify/checker.h"

#include "lib/base/dense.h"
#include "lib/base/options.h"
#include "lib/base/tolerance.h"

static bool is_command(const hw_polyhedron *polyhedron, const char *command)
{
    return strcmp(polyhedron->command, command) == 0;
}

static void check_lines(struct checker *checker)
{
    const hw_polyhedron *claim = checker->claim;
    const size_t n = checker->n, first = polyhedron_generator_count(claim);
    double *lines =
        arena_numbers(&checker->arena, hw_polyhedron_lines(claim), claim->line_count * n);
    for (size_t l = 0; l < claim->line_count; l++)
        if (lies_outside(checker, claim, first + l, checker->truth))
            checker_fault(checker, "%s is wrong: the set does not hold it",
                          name_generator(checker, claim, first + l));
    if (!checker->faults && lines &&
        (claim->line_count != checker->truth->line_count ||
         !(orthonormalize(lines, claim->line_count, n) > 0)))
        checker_fault(checker, "the lines are not a basis of those of the set, which has %zu",
                      checker->truth->line_count);
}

/* Its equations must hold on its own generators, and on the true ones unless it is approximate. */
static void check_equations(struct checker *checker)
{
    const hw_polyhedron *claim = checker->claim,
                        *set = claim->outcome == HW_SOLVED ? checker->truth : claim;
    if (claim->dimension > checker->truth->dimension ||
        (claim->is_exact && claim->dimension != checker->truth->dimension))
        checker_fault(checker, "the dimension is %zu, not %zu", checker->truth->dimension,
                      claim->dimension);
    for (size_t e = 0; e < claim->equation_count; e++)
        for (size_t i = 0;
             i < polyhedron_generator_count(set) + set->line_count && !checker->faults; i++)
            if (!(fabs(excess_over(checker, claim->equations + e * (checker->n + 1), set, i)) <=
                  FLAT_THICKNESS))
                checker_fault(checker, "equation %zu is wrong: it fails at %s", e,
                              name_generator(checker, set, i));
}

static hw_status check_all(struct checker *checker)
{
    const hw_polyhedron *claim = checker->claim, *truth = checker->truth;
    const bool listed = is_command(claim, "list"), solved = claim->outcome == HW_SOLVED;
    const bool empty = truth->outcome == HW_INFEASIBLE;
    TRY(checker_start(checker, listed                      ? FOREIGN_ROUND_OFF
                               : is_command(claim, "hull") ? POINT_ROUND_OFF
                                                           : LP_ROUND_OFF));
    if (claim->ambient != truth->ambient)
        checker_fault(checker, "the result has %zu coordinates, and the problem has %zu",
                      claim->ambient, truth->ambient);
    else if (empty ? claim->vertex_count > 0 || claim->outcome < HW_INFEASIBLE
                   : claim->outcome == HW_INFEASIBLE)
        checker_fault(checker, empty ? "the set is empty" : "the set is not empty");
    if (checker->faults || empty)
        return HW_OK;
    if (claim->outcome == HW_STOPPED)
        return check_bound(checker);
    check_lines(checker);
    if (solved && !checker->faults)
        TRY(check_generators(checker));
    if (checker->faults || listed)
        return HW_OK;
    if (polyhedron_inconsistent_key(claim)) {
        checker_fault(
            checker,
            "'%s' does not fit the result's %zu generators and %zu facets; the set has %zu and %zu",
            polyhedron_inconsistent_key(claim), polyhedron_generator_count(claim),
            claim->facet_count, polyhedron_generator_count(truth), truth->facet_count);
        return HW_OK;
    }
    check_equations(checker);
    if (claim->vertices_only && solved)
        return HW_OK;
    if (!checker->faults)
        TRY(check_facets(checker, truth,
                         solved && claim->dimension == truth->dimension ? checker->claimed : NULL));
    if (!checker->faults)
        TRY(check_measures(checker));
    return checker->faults || solved ? HW_OK : check_bound(checker);
}

/* A check that was stopped may have ended as if it had found nothing. */
static hw_status verify(struct checker *checker, const hw_options *given, hw_error *error)
{
    hw_options options;
    TRY(options_resolve(given, &options, error));
    if (checker->truth->outcome == HW_STOPPED)
        return STOPPED;
    if (!checker->truth->is_exact)
        return BAD_INPUT(error, NOWHERE, "a claim is checked against an exact result");
    if (checker->claim->outcome != HW_SOLVED ||
        !(checker->claim->vertices_only || is_command(checker->claim, "list")))
        TRY(polyhedron_require_facets(checker->truth, error));
    TRY(check_all(checker));
    return checker->arena.failed ? HW_ERROR_MEMORY : monitor_check();
}

hw_status hw_verify_with_options(const hw_polyhedron *proved, const hw_polyhedron *claim,
                                 const hw_options *options,
                                 void (*report)(void *context, const char *fault), void *context,
                                 size_t *faults, hw_error *error)
{
    struct checker checker = {
        .truth = proved, .claim = claim, .report = report, .context = context};
    struct monitor monitor;
    monitor_begin(&monitor, options, "comparison");
    const hw_status status = verify(&checker, options, error);
    *faults = checker.faults;
    arena_free(&checker.arena);
    monitor_end(&monitor);
    return error_finish(error, status);
}

hw_status hw_verify(const hw_polyhedron *proved, const hw_polyhedron *claim,
                    void (*report)(void *context, const char *fault), void *context, size_t *faults,
                    hw_error *error)
{
    return hw_verify_with_options(proved, claim, NULL, report, context, faults, error);
}

static void keep_fault(void *last, const char *fault)
{
    error_describe(last, NOWHERE, "%s", fault);
}

hw_status verify_incidence(const hw_polyhedron *polytope, double share, hw_error *error)
{
    hw_error last;
    struct checker checker = {
        .truth = polytope, .claim = polytope, .report = keep_fault, .context = &last};
    hw_status status = checker_start(&checker, share);
    if (status == HW_OK)
        status = check_facets(&checker, NULL, NULL);
    arena_free(&checker.arena);
    TRY(monitor_check());
    if (status == HW_OK && checker.faults)
        return FAIL(error, HW_ERROR_NUMERICAL, "the polytope fails the exact check: %s",
                    last.message);
    return status;
}
