/* Recovers from an attempt that fails, or whose solutions fail the checks of
 * solver/lp/feasibility.c. The remedies are tried in the order of their cost:
 *
 *     1. Loose bounds that were left out and then passed are restored.
 *     2. The program is scaled by its least bounds, so that the tolerances resolve those.
 *     3. It is solved in rationals, if it is small enough for that to take little time.
 *     4. The result comes with a warning that says what it misses, or the failure is reported.
 *
 * A program whose numbers stay far apart after scaling may be solved wrongly without failing any
 * check. It starts at step 3, where the rationals serve as a referee. */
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

hw_status recovery_create(const struct image_request *request, struct recovery *recovery)
{
    *recovery = (struct recovery){.request = request, .scale = SCALE_BY_MEDIAN_BOUND};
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
    else if (report->spread == SPREAD_BEYOND_TOLERANCES)
        warn_at(
            &request->options, program_place(request->program),
            "the result may lack vertices: huge coefficients, or huge bounds that are reached, "
            "leave the "
            "program's numbers too far apart for floating point; --exact solves it in rationals");
    else if (report->tolerance > LP_FEASIBILITY)
        warn_at(&request->options, program_place(request->program),
                "the program is ill-conditioned: some scalar problems were solved only to a "
                "relative tolerance of %.0e",
                report->tolerance);
}

enum recovery_step recovery_next_step(struct recovery *recovery, hw_status status,
                                      const hw_polyhedron *result)
{
    const struct image_request *request = recovery->request;
    const struct attempt_report *report = &recovery->report;
    const bool failed = status == HW_ERROR_NUMERICAL,
               finished = status == HW_OK && result && result->outcome != HW_STOPPED;
    const bool doubtful =
        failed || (finished && (report->worst.excess > 0 || report->unproved_infeasibility));
    if (failed && recovery->overshot.count) {
        restore_bounds(recovery);
        return ATTEMPT_AGAIN;
    }
    if (request->program->integer_count) {
        /* Branch and cut has a scale of its own, and the rationals know no integers. */
        recovery->report.spread = SPREAD_NARROW;
        recovery->rescaled = true;
    }
    if (request->options.exact && (failed || finished))
        return SOLVE_IN_RATIONALS;
    if (doubtful && !recovery->rescaled) {
        recovery->rescaled = true;
        recovery->had_result = finished;
        recovery->scale = SCALE_BY_LEAST_BOUND;
        return ATTEMPT_AGAIN;
    }
    const bool faulty = doubtful || (finished && report->spread == SPREAD_BEYOND_TOLERANCES),
               risky =
                   finished &&
                   (report->spread == SPREAD_WIDE || report->tolerance > LP_FEASIBILITY) &&
                   (double)result->facet_count * (double)hw_program_entry_count(request->program) <=
                       MOST_PRICED_FOR_A_RISK;
    if ((faulty || risky) &&
        rationals_can_serve(request, faulty ? MOST_RATIONAL_ROWS : MOST_ROWS_FOR_A_RISK))
        return SOLVE_IN_RATIONALS;
    if (failed && recovery->had_result && recovery->scale == SCALE_BY_LEAST_BOUND) {
        recovery->scale = SCALE_BY_MEDIAN_BOUND;
        return ATTEMPT_AGAIN;
    }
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
    if (recovery->request->options.exact)
        return false;
    if (proved->vertex_count == 0)
        return recovery->report.worst.excess == 0;
    return result->vertex_count > 0 && result->vertex_count <= proved->vertex_count &&
           result->facet_count <= proved->facet_count && result->line_count == proved->line_count &&
           lies_within(result, proved) && lies_within(proved, result);
}
