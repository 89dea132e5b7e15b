/* The oracle of the dual variant of Benson's algorithm. The cone's generators are the facets of
 * an inner approximation, and its constraints are points and rays of the image.
 *
 * For a facet b + w.z >= 0 it minimises the weighted sum w.z. If the image reaches no further
 * beyond the facet than eps allows, the facet is confirmed. Otherwise the optimal vertex cuts it
 * off.
 *
 * The sums are solved in facet_test.c, perhaps on other threads. This file acts on the results
 * one after another: it adds what they found to the archive, and solves what the re-optimiser
 * could not. Where the sums come one at a time, it also draws on the basis of each new vertex: in
 * the plane for a walk (front_walk.c), and else to confirm the new facets. */
#include "solver/molp/dual_oracle.h"

#include "solver/cone/last_cut.h"
#include "solver/molp/dual_start.h"
#include "solver/molp/facet_test.h"

/* With so many of both, cuts cost little beside the scalar problems, which the dense regime shares
 * out among threads. So the run starts in that regime. */
enum { MANY_OBJECTIVES = 7, MANY_ROWS = 100 };

/* A program with so few entries has many vertices before anyone stops it. So it may give up some of
 * the even growth that makes a partial result good, to stay near the last basis. */
enum { SMALL_PROGRAM = 16000 };

/* A walk does little for the error bound until it ends. So a program whose plane front takes
 * seconds first halves it by weighted sums, until the cone has so many constraints. */
enum { LARGE_PROGRAM = 2 * SMALL_PROGRAM, CONSTRAINTS_BEFORE_WALKS = 24 };

struct dual {
    struct image_run *run;
    struct archive *archive;
    struct known_cuts known;
    struct plane_index planes;
    struct dual_start start;
    struct facet_tests tests;
    struct front_walk walk;
    bool at_cut; /* the re-optimiser holds the basis of the vertex that is cut with next */
    struct algorithm_choice *choice;
    size_t valid_count; /* of the facets that a scalar problem has confirmed */
    double *facet;      /* scratch */
};

/* Solves the weighted sum with GLPK to fall back on, and leaves the scalar problem at its optimum.
 */
static hw_status solve_again(const struct dual *dual, struct facet_test *test)
{
    struct scalar *scalar = dual->archive->scalar;
    enum lp_outcome outcome;
    if (test->start != NO_INDEX)
        TRY(scalar_load_basis(scalar, archive_basis(dual->archive, test->start)));
    TRY(scalar_minimize(scalar, test->weights, &outcome, &test->value));
    facet_set_depth(&dual->tests, test);
    return outcome == LP_OPTIMAL
               ? HW_OK
               : scalar_failure(
                     scalar, "a weighted sum that is bounded on the recession cone has no optimum");
}

static hw_status count_valid(struct dual *dual, const struct cone *cone, const double *facet)
{
    dual->valid_count++;
    return cone->regime == REGIME_SIMPLICIAL ? plane_index_confirm(&dual->planes, facet) : HW_OK;
}

static hw_status record_depth(struct dual *dual, const struct cone *cone, struct facet_test *test)
{
    const enum test_result result = (enum test_result)test->result;
    if (test->plane != NO_INDEX)
        dual->planes.in_cone[test->plane] = true;
    if (result == TEST_TOLERATED || result == TEST_KNOWN_CUT)
        return HW_OK;
    if (result == TEST_UNSOLVED)
        TRY(solve_again(dual, test));
    else
        scalar_count_program(dual->archive->scalar);
    return test->depth > 0 ? archive_add_plane(dual->archive, test->weights, test->value)
                           : count_valid(dual, cone, test->facet);
}

/* The vertex is computed to full accuracy here, and may then turn out to lie on the facet. */
static hw_status cut_by_vertex(const struct dual *dual, const struct cone *cone,
                               struct facet_test *test, struct cut *cut)
{
    const struct geometry *geometry = dual->run->geometry;
    if (test->result == TEST_BEYOND)
        scalar_adopt_solution(dual->archive->scalar, test->basis, test->solution);
    else
        TRY(scalar_break_tie(dual->archive->scalar, geometry->ties));
    TRY(archive_add_solution(dual->archive, false, &cut->label));
    geometry_generator(geometry, cut->label, cut->constraint);
    cut->found = cone_violates(cone, test->facet, cut->constraint);
    test->depth = cut->found ? test->depth : 0;
    return HW_OK;
}

static size_t program_size(const struct dual *dual)
{
    return dual->archive->scalar->system.column_work;
}

/* With few objectives, the basis of a new vertex has more to tell than that vertex. */
static hw_status use_basis(struct dual *dual, const struct cone *cone,
                           const struct facet_test *test, uint32_t label)
{
    struct reoptimizer *solver = &dual->tests.solvers->members[0]->solver;
    if (front_walk_applies(dual->run->geometry) &&
        (program_size(dual) < LARGE_PROGRAM || cone->labels.count >= CONSTRAINTS_BEFORE_WALKS))
        return front_walk_from(&dual->walk, solver, cone, test->facet, test->weights, label,
                               dual->tests.solution);
    dual->at_cut =
        cone->regime == REGIME_SIMPLICIAL && reoptimizer_prices_objectives(solver->system);
    return HW_OK;
}

/* The new vertex lies on each new facet, and its basis is optimal for most of the valid ones. */
static hw_status after_cut(void *context, struct cone *cone)
{
    struct dual *dual = context;
    if (!dual->at_cut)
        return HW_OK;
    const struct last_cut cut = cone_last_cut(cone);
    const double *facet = dual->tests.batch->facet;
    for (size_t i = 0; i < cut.created_count; i++) {
        bool valid;
        TRY(facet_tests_try_last_basis(&dual->tests, cut.created[i], &valid));
        if (valid) {
            TRY(count_valid(dual, cone, facet));
            TRY(cone_set_error_bound(cone, cut.created[i], facet, 0));
            last_cut_confirm_if(&cut, cut.created[i], true);
        }
    }
    return HW_OK;
}

static hw_status separate(void *context, struct cone *cone, uint32_t generator, struct cut *cut)
{
    struct dual *dual = context;
    struct image_run *run = dual->run;
    struct facet_test *test;
    TRY(run_report(run, cone));
    TRY(consider_primal(dual->choice, run->request, cone, dual->valid_count, &run->result));
    if (run->result)
        return run_leave(run, RUN_OVERTAKEN);
    TRY(facet_tests_take(&dual->tests, generator, &test));
    cut->found = dual->at_cut = false;
    if (test->result == TEST_KNOWN_CUT) {
        known_cuts_take(&dual->known, test->known, cut);
        return HW_OK;
    }
    TRY(record_depth(dual, cone, test));
    if (!facet_is_tolerated(&dual->tests, test))
        TRY(cut_by_vertex(dual, cone, test, cut));
    TRY(cone_set_error_bound(cone, generator, test->facet, test->depth));
    return cut->found && test->result == TEST_BEYOND && !dual->tests.in_batches
               ? use_basis(dual, cone, test, cut->label)
               : HW_OK;
}

static hw_status prepare_batch(void *context, const uint32_t *generators, size_t count)
{
    return facet_tests_begin(&((struct dual *)context)->tests, generators, count);
}

/* The first facets get their error bounds from scalar problems, or from a checkpoint. All later
 * ones inherit theirs. */
static hw_status begin(void *context, struct cone *cone)
{
    struct dual *dual = context;
    struct image_run *run = dual->run;
    bool restored = false;
    run->ready = false;
    TRY(facet_tests_reset(&dual->tests, cone, benson_has_batches(cone, dual->tests.eps > 0)));
    cone->keeps_near = !dual->tests.in_batches && program_size(dual) <= SMALL_PROGRAM;
    TRY(dual_start_list_known(&dual->start));
    TRY(plane_index_build(&dual->planes, dual->facet));
    run->plane_in_cone = dual->planes.in_cone;
    run->plane_count = dual->planes.plane_count;
    if (cone->regime == REGIME_DENSE && dual_start_has_cone(run->request))
        TRY(dual_start_restore(&dual->start, cone, &restored));
    /* The confirmed facets of a checkpoint are the first planes of the archive. */
    if (restored)
        memset(dual->planes.in_cone, true, run->request->options.resume->confirmed);
    for (uint32_t generator = 0; !restored && cone_visit(cone, &generator, dual->facet);
         generator++) {
        struct facet_test *test;
        TRY(facet_tests_measure(&dual->tests, generator, &test));
        TRY(record_depth(dual, cone, test));
        TRY(cone_set_error_bound(cone, generator, test->facet, test->depth));
    }
    run->ready = true;
    return HW_OK;
}

static hw_status end(void *context, const struct cone *cone, hw_status status)
{
    return run_end(((struct dual *)context)->run, cone, status);
}

static hw_status solve(struct dual *dual)
{
    struct image_run *run = dual->run;
    const size_t d = run->geometry->d;
    const bool dense = dual_start_has_cone(run->request) ||
                       (d >= MANY_OBJECTIVES && dual->archive->scalar->rows >= MANY_ROWS &&
                        run->request->options.eps == 0);
    if (!ARENA_NEW(&run->arena, dual->facet, d + 1))
        return HW_ERROR_MEMORY;
    TRY(dual_start_choose_simplex(run, &dual->known, &dual->start));
    TRY(facet_tests_allocate(&dual->tests));
    return run_loop(run,
                    &(struct oracle){.context = dual,
                                     .separate = separate,
                                     .begin = begin,
                                     .after_cut = after_cut,
                                     .end = end,
                                     .prepare_batch = prepare_batch},
                    dense);
}

hw_status dual_run(struct image_run *run, const struct thread_solvers *solvers,
                   struct algorithm_choice *choice)
{
    const struct geometry *geometry = run->geometry;
    struct dual dual = {
        .run = run,
        .archive = geometry->archive,
        .known = {.size = geometry->d + 1, .kernels = solvers->scalar->system.kernels},
        .planes = {.geometry = geometry},
        .tests = {.geometry = geometry,
                  .solvers = solvers,
                  .known = &dual.known,
                  .planes = &dual.planes,
                  .walk = &dual.walk,
                  .eps = run->request->options.eps},
        .walk = {.geometry = geometry, .known = &dual.known},
        .choice = choice};
    const hw_status status = solve(&dual);
    run->plane_in_cone = NULL;
    run->plane_count = 0;
    facet_tests_free(&dual.tests);
    front_walk_free(&dual.walk);
    plane_index_free(&dual.planes);
    known_cuts_free(&dual.known);
    return status;
}
