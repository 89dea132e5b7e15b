/* Recovers from an attempt that fails, or whose result fails the checks of solver/lp/feasibility.c
 * or optimality.c. The remedies are tried in the order of their cost:
 *
 *     1. Loose bounds that were left out and then passed are restored.
 *     2. The program is scaled by its least bounds, so that the tolerances resolve those.
 *     3. Its scalar problems are solved in pairs of doubles.
 *     4. It is solved in rationals, if it is small enough for that to take little time.
 *     5. The result comes with a warning that says what it misses, or the failure is reported.
 *
 * A program whose numbers stay very far apart after scaling starts at step 3. Its faces may be
 * smaller than the round-off of its ranges, so step 4 follows where that is cheap. */
#include "solver/molp/recovery.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

#include <stdio.h>
#include <stdlib.h>

/* Bounds are restored one solution at a time so often, and then all at once. */
enum { MOST_RESTORATIONS = 3 };

/* Rationals, whose every pivot factors a basis anew, are used unasked up to so many rows: against a
 * fault, and against a mere risk. Under eps the exact image may be vast, unless the columns are
 * few. */
enum { MOST_RATIONAL_ROWS = 400, MOST_ROWS_FOR_A_RISK = 100, MOST_COLUMNS_UNDER_EPS = 20 };

/* The proof prices all entries for each facet. Against a mere risk, that may take about a second.
 */
static const double MOST_PRICED_FOR_A_RISK = 1e7;

/* Under a wide spread, so many facets are checked even if the exposure is slight. */
enum { SAMPLED_FACETS = 8 };

hw_status recovery_create(const struct image_request *request, struct recovery *recovery)
{
    *recovery = (struct recovery){
        .request = request, .scale = SCALE_BY_MEDIAN_BOUND, .last_scale = SCALE_BY_MEDIAN_BOUND};
    return relaxation_create(request->program, &recovery->relaxation);
}

void recovery_free(struct recovery *recovery)
{
    relaxation_free(&recovery->relaxation);
    free(recovery->overshot.at);
}

static void restore_bounds(struct recovery *recovery)
{
    if (++recovery->restorations > MOST_RESTORATIONS)
        relaxation_restore_all(&recovery->relaxation);
    for (size_t i = 0; i < recovery->overshot.count; i++)
        relaxation_restore(&recovery->relaxation, recovery->overshot.at[i]);
    recovery->overshot.count = 0;
}

/* A trial within a budget leaves the recovery to the run that started it. */
static bool rationals_can_serve(const struct image_request *request, size_t most_rows)
{
    return (request->options.eps == 0 || request->program->columns <= MOST_COLUMNS_UNDER_EPS) &&
           !request->budget && !request->program->integer_count && !request->options.multipliers &&
           sparse_rows(&request->program->rows) <= most_rows;
}

static void warn_of_violation(const struct image_request *request, const struct violation *worst)
{
    const hw_program *program = request->program;
    const size_t rows = sparse_rows(&program->rows);
    const bool row = worst->variable < rows;
    const size_t index = row ? worst->variable : worst->variable - rows;
    const struct names *names = row ? &program->row_names : &program->column_names;
    char number[sizeof "18446744073709551615"];
    snprintf(number, sizeof number, "%zu", index + 1);
    warn_at(&request->options, program_place(program),
            "the result may be wrong: because of round-off, a solution passes a bound of %s %s by "
            "%.2g; --exact solves the program in rationals",
            row ? "row" : "column",
            names_count(names) == (row ? rows : hw_program_column_count(program)) &&
                    index < names_count(names)
                ? names->at[index]
                : number,
            worst->amount);
}

void recovery_warn(const struct recovery *recovery)
{
    const struct image_request *request = recovery->request;
    const struct attempt_report *report = &recovery->report;
    if (request->options.exact)
        return;
    if (report->unproved_infeasibility)
        warn_at(&request->options, program_place(request->program),
                "the program may be feasible after all: round-off leaves its infeasibility "
                "unproved; --exact decides it in rationals");
    else if (report->worst.excess > 0)
        warn_of_violation(request, &report->worst);
    else if (report->unproved_facets || recovery->resumed_in_doubt)
        warn_at(&request->options, program_place(request->program),
                "the result may lack vertices: its points are feasible, but the program's numbers "
                "are too far apart to show that its facets are valid; %s",
                request->program->integer_count ? "make the largest costs smaller"
                                                : "--exact solves it in rationals");
    else if (report->unresolved_rays)
        warn_at(&request->options, program_place(request->program),
                "the result may lack rays and vertices: it is unbounded, and the program's "
                "numbers are too far apart to tell its rays apart; --exact solves it in rationals");
    else if (report->tolerance > LP_FEASIBILITY && !report->all_checked)
        warn_at(&request->options, program_place(request->program),
                "the program is ill-conditioned: some scalar problems were solved only to a "
                "relative tolerance of %.0e",
                report->tolerance);
}

/* Branch and cut has a scale and checks of its own. */
static bool is_continuous(const struct recovery *recovery)
{
    return recovery->request->program->integer_count == 0;
}

bool recovery_skips_attempt(const struct recovery *recovery)
{
    return is_continuous(recovery) && recovery->remedy < HIGHER_PRECISION &&
           recovery->report.spread == SPREAD_BEYOND_TOLERANCES;
}

size_t recovery_facets_to_check(const struct recovery *recovery, size_t facets)
{
    const struct attempt_report *report = &recovery->report;
    if (!is_continuous(recovery) || recovery->remedy == HIGHER_PRECISION ||
        recovery->request->options.exact)
        return 0;
    if (recovery->remedy != NO_REMEDY || report->tolerance > LP_FEASIBILITY)
        return SIZE_MAX;
    if (report->spread >= SPREAD_NOTABLE && report->exposure > SLIGHT_EXPOSURE)
        return SAMPLED_FACETS +
               (size_t)((double)facets * smaller(report->exposure / GRAVE_EXPOSURE, 1));
    return report->spread >= SPREAD_WIDE ? SAMPLED_FACETS : 0;
}

static enum recovery_step try_remedy(struct recovery *recovery, enum remedy remedy)
{
    recovery->remedy = remedy;
    recovery->scale = remedy == FINER_SCALE   ? SCALE_BY_LEAST_BOUND
                      : remedy == LAST_RESORT ? recovery->last_scale
                                              : SCALE_BY_TIGHT_BOUNDS;
    return ATTEMPT_AGAIN;
}

static bool is_cheap_to_prove(const struct recovery *recovery, const hw_polyhedron *result)
{
    const struct image_request *request = recovery->request;
    return (double)result->facet_count * (double)hw_program_entry_count(request->program) <=
               MOST_PRICED_FOR_A_RISK &&
           rationals_can_serve(request, MOST_ROWS_FOR_A_RISK);
}

enum recovery_step recovery_next_step(struct recovery *recovery, hw_status status,
                                      const hw_polyhedron *result)
{
    const struct image_request *request = recovery->request;
    const struct attempt_report *report = &recovery->report;
    const bool failed = status == HW_ERROR_NUMERICAL,
               finished = status == HW_OK && result && result->outcome != HW_STOPPED;
    const bool violated = failed || (finished &&
                                     (report->worst.excess > 0 || report->unproved_infeasibility)),
               faulty =
                   violated || (finished && (report->unproved_facets || report->unresolved_rays));
    if (failed && recovery->overshot.count) {
        restore_bounds(recovery);
        return ATTEMPT_AGAIN;
    }
    if (status == HW_OK && !result && recovery_skips_attempt(recovery))
        return try_remedy(recovery, HIGHER_PRECISION);
    if (request->options.exact && (failed || finished))
        return SOLVE_IN_RATIONALS;
    if (finished && !recovery->had_result) {
        recovery->had_result = true;
        recovery->last_scale = recovery->scale;
    }
    recovery->resumed_in_doubt |= finished && report->unproved_facets && request->options.resume;
    if (faulty && is_continuous(recovery) && recovery->remedy < HIGHER_PRECISION)
        return try_remedy(recovery, violated && recovery->remedy == NO_REMEDY ? FINER_SCALE
                                                                              : HIGHER_PRECISION);
    if (faulty && rationals_can_serve(request, MOST_RATIONAL_ROWS))
        return SOLVE_IN_RATIONALS;
    if (finished && (report->spread >= SPREAD_WIDE || report->tolerance > LP_FEASIBILITY) &&
        is_cheap_to_prove(recovery, result))
        return SOLVE_IN_RATIONALS;
    if (failed && recovery->remedy == HIGHER_PRECISION)
        return try_remedy(recovery, LAST_RESORT);
    if (status == HW_OK)
        recovery_warn(recovery);
    return ACCEPT_ATTEMPT;
}

/* The greatest sum of the absolute terms of a form on `count` vertices from `first` on. */
static double terms_of(const double *form, const hw_polyhedron *polyhedron, size_t first,
                       size_t count)
{
    double most = 0;
    for (size_t v = first; v < first + count; v++) {
        double sum = 0;
        for (size_t k = 0; k < polyhedron->ambient; k++)
            sum += fabs(form[k] * polyhedron_generator(polyhedron, v)[k]);
        most = larger(most, sum);
    }
    return most;
}

/* Whether the vertices and rays of one polyhedron satisfy the facets and equations of another. A
 * vertex is held to its own terms, so that a far one does not hide the faces near the origin. */
static bool lies_within(const hw_polyhedron *inner, const hw_polyhedron *outer)
{
    const size_t n = outer->ambient, equations = outer->equation_count;
    for (size_t f = 0; f < outer->facet_count + equations; f++) {
        const double *form =
            f < equations ? outer->equations + f * (n + 1) : polyhedron_facet(outer, f - equations);
        const double round_off = POINT_NOISE * terms_of(form, outer, 0, outer->vertex_count);
        for (size_t g = 0; g < polyhedron_generator_count(inner); g++) {
            const bool ray = g >= inner->vertex_count;
            const double excess =
                dot(form, polyhedron_generator(inner, g), n) - (ray ? 0 : form[n]);
            if ((f < equations ? fabs(excess) : excess) >
                (ray ? LP_RAY_NOISE : round_off + TERM_ROUND_OFF * terms_of(form, inner, g, 1)))
                return false;
        }
    }
    return true;
}

/* A program that is infeasible only by the rounding of its data keeps the solutions that have
 * passed the checks. */
bool recovery_keeps_result(const struct recovery *recovery, const hw_polyhedron *result,
                           const hw_polyhedron *proved)
{
    if (recovery->request->options.exact || recovery->report.unresolved_rays)
        return false;
    if (proved->vertex_count == 0)
        return recovery->report.worst.excess == 0;
    return result->vertex_count > 0 && result->vertex_count <= proved->vertex_count &&
           result->facet_count <= proved->facet_count && result->line_count == proved->line_count &&
           lies_within(result, proved) && lies_within(proved, result);
}
