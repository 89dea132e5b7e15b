/* Tests facets of the dual algorithm's cone, by the cheapest means that gives an answer: the
 * error bound that the facet has inherited, the known points and planes, and last the weighted
 * sum, which the re-optimiser solves from the basis of a vertex on the facet. */
#include "solver/molp/facet_test.h"

#include "lib/base/tolerance.h"

#include <stdlib.h>

hw_status facet_tests_allocate(struct facet_tests *tests)
{
    const struct archive *archive = tests->geometry->archive;
    for (struct facet_test *test = tests->batch; test < tests->batch + MOST_BATCHED; test++) {
        ARENA_NEW(&tests->arena, test->facet, archive->n + 1);
        ARENA_NEW(&tests->arena, test->weights, archive->n);
        ARENA_NEW(&tests->arena, test->point, archive->n);
        ARENA_NEW(&tests->arena, test->basis, archive->scalar->basis_bytes);
    }
    ARENA_NEW(&tests->arena, tests->solution, archive->scalar->system.variables);
    return tests->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

void facet_tests_free(struct facet_tests *tests)
{
    for (size_t i = 0; i < MOST_BATCHED; i++)
        free(tests->batch[i].own_solution);
    arena_free(&tests->arena);
}

/* What the first solver holds may depend on how earlier jobs were shared out. */
hw_status facet_tests_reset(struct facet_tests *tests, struct cone *cone, bool in_batches)
{
    struct thread_solver *own;
    tests->cone = cone;
    tests->in_batches = in_batches;
    TRY(thread_solvers_get(tests->solvers, 0, &own));
    return reoptimizer_give_up(&own->solver);
}

bool facet_is_tolerated(const struct facet_tests *tests, const struct facet_test *test)
{
    return test->depth == 0 ||
           (test->depth > cone_round_off(tests->cone, test->facet) &&
            geometry_facet_error(tests->geometry, test->facet, test->depth) <= tests->eps);
}

void facet_set_depth(const struct facet_tests *tests, struct facet_test *test)
{
    const struct frame *frame = tests->geometry->frame;
    const double depth =
        dot(test->weights, frame->origin, frame->ambient) - test->value - test->facet[0];
    test->depth = depth <= cone_round_off(tests->cone, test->facet) / 2 ? 0 : depth;
}

static hw_status take_vertex(const struct facet_tests *tests, struct facet_test *test,
                             struct reoptimizer *solver, enum test_result *result)
{
    const struct scalar *scalar = tests->solvers->scalar;
    if (tests->in_parallel && !test->own_solution &&
        !(test->own_solution = allocate_unset(scalar->system.variables, sizeof(double_double))))
        return HW_ERROR_MEMORY;
    double_double *x = tests->in_parallel ? test->own_solution : tests->solution;
    if (reoptimizer_gave_up(solver) || !reoptimizer_solution(solver, x))
        return HW_OK;
    *result = TEST_BEYOND;
    test->solution = x;
    memcpy(test->basis, solver->basis, scalar->basis_bytes);
    if (tests->in_parallel) {
        reoptimizer_objectives(solver, test->point);
        add_multiple(test->point, 1, scalar->constant_parts, scalar->objectives);
    }
    return HW_OK;
}

/* With `cutting`, it goes on to a vertex if the depth is too great. */
static hw_status solve_sum(const struct facet_tests *tests, struct facet_test *test,
                           struct thread_solver *own, bool cutting, enum test_result *result)
{
    const struct archive *archive = tests->geometry->archive;
    const struct scalar *scalar = archive->scalar;
    struct reoptimizer *solver = &own->solver;
    *result = TEST_UNSOLVED;
    if (test->start == NO_INDEX)
        return HW_OK;
    TRY((tests->in_batches ? reoptimizer_load
                           : reoptimizer_move)(solver, archive_basis(archive, test->start)));
    TRY(scalar_reoptimize(scalar, solver, test->weights, own->scratch, &test->value));
    if (reoptimizer_gave_up(solver))
        return HW_OK;
    facet_set_depth(tests, test);
    if (!cutting || facet_is_tolerated(tests, test)) {
        *result = TEST_MEASURED;
        return HW_OK;
    }
    TRY(scalar_reoptimize(scalar, solver, tests->geometry->ties, own->scratch, NULL));
    return take_vertex(tests, test, solver, result);
}

/* Whether an earlier test of the batch has found a point that is well beyond this facet too. Then
 * the loop will probably never ask about this one. */
static bool is_superseded(const struct facet_tests *tests, const struct facet_test *test)
{
    const struct frame *frame = tests->geometry->frame;
    const double level = dot(test->weights, frame->origin, frame->ambient) - test->facet[0];
    for (const struct facet_test *other = tests->batch; other < test; other++)
        if (atomic_load(&other->result) == TEST_BEYOND &&
            dot(test->weights, other->point, frame->ambient) < level - sqrt(LP_NOISE))
            return true;
    return false;
}

/* Wraps the re-optimiser's own poll, to stop it as soon as its test is superseded. */
struct early_exit {
    const struct facet_tests *tests;
    const struct facet_test *test;
    hw_status (*poll)(void *context);
    void *context;
    bool superseded;
};

static hw_status poll_for_early_exit(void *context)
{
    struct early_exit *early = context;
    TRY(early->poll ? early->poll(early->context) : HW_OK);
    early->superseded = is_superseded(early->tests, early->test);
    return early->superseded ? STOPPED : HW_OK;
}

/* A test that is superseded stays pending. */
static hw_status solve_sum_ahead(const struct facet_tests *tests, struct facet_test *test,
                                 struct thread_solver *own, enum test_result *result)
{
    struct reoptimizer *solver = &own->solver;
    struct early_exit early = {tests, test, solver->poll, solver->context, false};
    if (is_superseded(tests, test))
        return HW_OK;
    solver->poll = poll_for_early_exit;
    solver->context = &early;
    const hw_status status = solve_sum(tests, test, own, true, result);
    solver->poll = early.poll;
    solver->context = early.context;
    if (early.superseded)
        *result = TEST_PENDING;
    return early.superseded ? HW_OK : status;
}

/* The rays come first, since a facet that a ray violates has an unbounded weighted sum. */
static enum test_result test_without_solving(const struct facet_tests *tests,
                                             struct facet_test *test, double *scratch, bool cutting)
{
    const struct cone *cone = tests->cone;
    const double *facet = test->facet;
    test->depth = 0;
    if (norm_max(facet + 1, tests->geometry->d) <= POINT_NOISE)
        return TEST_TOLERATED; /* the facet at infinity */
    test->depth = cone_error_bound(cone, test->generator, facet);
    if (known_cuts_find(tests->known, cone, facet, tests->geometry->recession->rays.count,
                        &test->known))
        return TEST_KNOWN_CUT;
    if (cutting && facet_is_tolerated(tests, test))
        return TEST_TOLERATED;
    if (cutting &&
        known_cuts_find(tests->known, cone, facet, tests->known->labels.count, &test->known))
        return TEST_KNOWN_CUT;
    if (cone->regime == REGIME_SIMPLICIAL &&
        plane_index_is_confirmed(tests->planes, cone, facet, scratch)) {
        test->depth = 0;
        return TEST_TOLERATED;
    }
    test->depth = plane_index_depth(tests->planes, cone, facet, scratch, &test->plane);
    return (cutting ? facet_is_tolerated(tests, test) : isfinite(test->depth)) ? TEST_TOLERATED
                                                                               : TEST_PENDING;
}

/* A vertex on the facet has a basis that is optimal or nearly so. The one that was found last has
 * the nearest weights, as a rule. A walk past one of them may have confirmed the facet. */
static hw_status choose_start(const struct facet_tests *tests, struct facet_test *test,
                              struct indices *incident, enum test_result *result)
{
    const struct cone *cone = tests->cone;
    TRY(RESERVE(incident->at, incident->capacity, cone->labels.count));
    for (size_t i = cone_incident(cone, test->generator, incident->at); i-- > 0;) {
        const uint32_t label = cone->labels.at[incident->at[i]];
        if ((test->start == NO_INDEX || label > test->start) &&
            archive_basis(tests->geometry->archive, label))
            test->start = label;
        if (front_walk_confirms(tests->walk, cone, test->facet, label)) {
            test->depth = 0;
            *result = TEST_TOLERATED;
        }
    }
    return HW_OK;
}

/* The part of a test that reads the cone. */
static hw_status look_at_facet(const struct facet_tests *tests, struct facet_test *test,
                               struct thread_solver *own, bool cutting)
{
    const struct geometry *geometry = tests->geometry;
    test->plane = test->start = NO_INDEX;
    cone_generator(tests->cone, test->generator, test->facet);
    enum test_result result = test_without_solving(tests, test, own->scratch, cutting);
    if (result == TEST_PENDING) {
        copy_vector(own->scratch, test->facet + 1, geometry->d);
        geometry_clip_weights(geometry, own->scratch);
        frame_form_to_user(geometry->frame, own->scratch, test->weights);
        TRY(choose_start(tests, test, &own->indices, &result));
    }
    atomic_store_explicit(&test->result, (int)result, memory_order_relaxed);
    return HW_OK;
}

static hw_status make_test(const struct facet_tests *tests, struct facet_test *test, size_t member,
                           bool cutting)
{
    struct thread_solver *own;
    enum test_result result = TEST_PENDING;
    TRY(thread_solvers_get(tests->solvers, member, &own));
    if (test->result == TEST_UNSEEN)
        TRY(look_at_facet(tests, test, own, cutting));
    if (test->result != TEST_PENDING)
        return HW_OK;
    TRY(tests->in_parallel ? solve_sum_ahead(tests, test, own, &result)
                           : solve_sum(tests, test, own, cutting, &result));
    atomic_store_explicit(&test->result, (int)result, memory_order_release);
    return HW_OK;
}

static hw_status make_test_ahead(void *context, size_t index, size_t member)
{
    struct facet_tests *tests = context;
    return make_test(tests, &tests->batch[index], member, true);
}

static void set_batch(struct facet_tests *tests, const uint32_t *generators, size_t count)
{
    tests->next = 0;
    for (size_t i = 0; i < count; i++) {
        tests->batch[i].generator = generators[i];
        atomic_init(&tests->batch[i].result, TEST_UNSEEN);
    }
}

/* Under a tolerance the cone is cut between the tests of a batch, so all of them look at it first.
 */
hw_status facet_tests_begin(struct facet_tests *tests, const uint32_t *generators, size_t count)
{
    struct worker_pool *workers = tests->solvers->workers;
    size_t open = count;
    set_batch(tests, generators, count);
    for (size_t i = 0; tests->eps > 0 && i < count; i++) {
        TRY(look_at_facet(tests, &tests->batch[i], tests->solvers->members[0], true));
        open -= tests->batch[i].result != TEST_PENDING;
    }
    if (open <= 1 || worker_pool_size(workers) <= 1)
        return HW_OK;
    tests->in_parallel = true;
    const hw_status status =
        worker_pool_run(workers, count, make_test_ahead, tests, tests->solvers->scalar->monitor);
    tests->in_parallel = false;
    return status;
}

hw_status facet_tests_take(struct facet_tests *tests, uint32_t generator, struct facet_test **test)
{
    while (tests->batch[tests->next].generator != generator)
        tests->next++;
    *test = &tests->batch[tests->next];
    return make_test(tests, *test, 0, true);
}

hw_status facet_tests_measure(struct facet_tests *tests, uint32_t generator,
                              struct facet_test **test)
{
    *test = tests->batch;
    set_batch(tests, &generator, 1);
    return make_test(tests, *test, 0, false);
}

hw_status facet_tests_try_last_basis(struct facet_tests *tests, uint32_t generator, bool *valid)
{
    const struct scalar *scalar = tests->solvers->scalar;
    struct thread_solver *own = tests->solvers->members[0];
    struct facet_test *test = tests->batch;
    *valid = false;
    set_batch(tests, &generator, 1);
    TRY(look_at_facet(tests, test, own, true));
    if (test->result != TEST_PENDING)
        return HW_OK;
    scalar_scale_weights(scalar, test->weights, own->scratch);
    if (reoptimizer_is_optimal(&own->solver, own->scratch, &test->value)) {
        test->value = scalar_value(scalar, test->weights, test->value);
        facet_set_depth(tests, test);
        *valid = test->depth == 0;
    }
    return HW_OK;
}
