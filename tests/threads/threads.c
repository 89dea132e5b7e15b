/* The library's own threads, and callers that use it from several at once. This is a program of its
 * own, so that a build with ThreadSanitizer needs no other test. */
#include "config.h"
#include "tests/support/support.h"

#include <pthread.h>

enum { CALLERS = 3, SECONDS_FOR_A_TEST = 300 };

/* A job writes its result to the stream. It asserts nothing, since Check is for one thread. */
typedef hw_status job(hw_options *options, FILE *stream, hw_error *error);

static hw_status write_and_free(hw_status status, hw_polyhedron *result, FILE *stream,
                                hw_error *error)
{
    if (status == HW_OK)
        status = hw_polyhedron_write(result, HW_FORMAT_JSON, stream, error);
    hw_polyhedron_free(result);
    return status;
}

/* Small entries and many objectives give the degenerate image whose cuts the threads share. */
static hw_status solve_degenerate(hw_options *options, FILE *stream, hw_error *error)
{
    enum { ROWS = 8, COLUMNS = 30, OBJECTIVES = 7 };
    uint64_t random = seeded(1);
    hw_program *program;
    hw_polyhedron *image = NULL;
    double values[COLUMNS];
    hw_status status = hw_program_create(COLUMNS, HW_MINIMIZE, &program, error);
    for (size_t j = 0; status == HW_OK && j < COLUMNS; j++)
        status = hw_program_set_bounds(program, j, 0, 1, error);
    for (size_t i = 0; status == HW_OK && i < ROWS + OBJECTIVES; i++) {
        for (size_t j = 0; j < COLUMNS; j++)
            values[j] = random_next(&random) % 5 ? 0 : random_between(&random, -2, 2);
        status = i < ROWS ? hw_program_add_row(program, COLUMNS, NULL, values, -INFINITY, 1, error)
                          : hw_program_add_objective(program, COLUMNS, NULL, values, error);
    }
    if (status == HW_OK)
        status = hw_solve(program, options, &image, error);
    hw_program_free(program);
    return write_and_free(status, image, stream, error);
}

static hw_status project_zonotope(hw_options *options, FILE *stream, hw_error *error)
{
    hw_program *program;
    hw_polyhedron *image = NULL;
    hw_status status = hw_program_read(EXAMPLE("zonotope.vlp"), options, &program, error);
    if (status == HW_OK)
        status = hw_project(program, options, &image, error);
    hw_program_free(program);
    return write_and_free(status, image, stream, error);
}

static hw_status project_by_primal_algorithm(hw_options *options, FILE *stream, hw_error *error)
{
    options->algorithm = HW_ALGORITHM_PRIMAL;
    return project_zonotope(options, stream, error);
}

static hw_status project_exactly(hw_options *options, FILE *stream, hw_error *error)
{
    options->exact = true;
    return project_zonotope(options, stream, error);
}

static hw_status hull_with_cddlib(hw_options *options, FILE *stream, hw_error *error)
{
    hw_table *table;
    hw_polyhedron *hull = NULL;
    options->with_cddlib = true;
    hw_status status = hw_table_read(DATA("points/lattice-box.txt"), options, &table, error);
    if (status == HW_OK)
        status = hw_hull_of_table(table, options, &hull, error);
    hw_table_free(table);
    return write_and_free(status, hull, stream, error);
}

/* Enough points for threads to share the reading, the zones and the assembly. */
static hw_status read_and_hull_sphere(hw_options *options, FILE *stream, hw_error *error)
{
    enum { COUNT = 20000, ROW_BYTES = 64 };
    uint64_t random = seeded(1);
    char *text = allocate(COUNT, ROW_BYTES), *end = text;
    for (size_t i = 0; i < COUNT; i++) {
        double point[] = {random_unit(&random) - 0.5, random_unit(&random) - 0.5,
                          random_unit(&random) - 0.5};
        normalize(point, 3);
        end += snprintf(end, ROW_BYTES, "%.12f %.12f %.12f\n", point[0], point[1], point[2]);
    }
    hw_table *table;
    hw_polyhedron *hull = NULL;
    hw_status status =
        hw_table_read_memory(text, (size_t)(end - text), NULL, options, &table, error);
    if (status == HW_OK)
        status = hw_hull_of_table(table, options, &hull, error);
    hw_table_free(table);
    free(text);
    return write_and_free(status, hull, stream, error);
}

static hw_status take_census(hw_options *options, FILE *stream, hw_error *error)
{
    const hw_census_plan plan = {
        .degree = 6, .dimension = 3, .count = 12, .seed = 1, .search_steps = 4, .shard_count = 1};
    hw_census *census;
    hw_status status = hw_census_run(&plan, options, &census, error);
    if (status == HW_OK)
        status = hw_census_write(census, HW_FORMAT_JSON, stream, error);
    hw_census_free(census);
    return status;
}

static hw_status follow(const char *path, hw_options *options, FILE *stream, hw_error *error)
{
    hw_model *model;
    hw_convex_trajectory *result = NULL;
    options->eps = 1e-2;
    hw_status status = hw_model_read(path, options, &model, error);
    if (status == HW_OK)
        status = hw_trajectory(model, options, &result, error);
    if (status == HW_OK)
        status = hw_convex_trajectory_write(result, HW_FORMAT_JSON, stream, error);
    hw_convex_trajectory_free(result);
    hw_model_free(model);
    return status;
}

static hw_status follow_network(hw_options *options, FILE *stream, hw_error *error)
{
    return follow(EXAMPLE("van-de-vusse.model"), options, stream, error);
}

static hw_status attain(hw_options *options, FILE *stream, hw_error *error)
{
    hw_model *model;
    hw_region *region = NULL;
    options->eps = 0.05;
    options->stirred_tanks = true;
    hw_status status = hw_model_read(EXAMPLE("van-de-vusse.model"), options, &model, error);
    if (status == HW_OK)
        status = hw_attain(model, options, &region, error);
    if (status == HW_OK)
        status = hw_region_write(region, HW_FORMAT_JSON, stream, error);
    hw_region_free(region);
    hw_model_free(model);
    return status;
}

#ifdef LIBSBML_FILE
static hw_status follow_sbml(hw_options *options, FILE *stream, hw_error *error)
{
    return follow(DATA("sbml/two-tanks.xml"), options, stream, error);
}
#endif

struct call {
    job *run;
    unsigned threads;
    hw_status status;
    hw_error error;
    char *text;
};

static void *make_call(void *context)
{
    struct call *call = context;
    hw_options options = hw_default_options();
    size_t length;
    FILE *stream = open_memstream(&call->text, &length);
    options.threads = call->threads;
    call->status = call->run(&options, stream, &call->error);
    fclose(stream);
    return NULL;
}

static void assert_same_as_alone(struct call *calls, size_t count)
{
    struct call alone = {.run = calls->run, .threads = 1};
    make_call(&alone);
    ck_assert_msg(alone.status == HW_OK, "%s", alone.error.message);
    ck_assert(strstr(alone.text, "\"command\"") != NULL);
    for (size_t i = 0; i < count; i++) {
        ck_assert_msg(calls[i].status == HW_OK, "%s", calls[i].error.message);
        ck_assert(strcmp(calls[i].text, alone.text) == 0);
        free(calls[i].text);
    }
    free(alone.text);
}

static job *const threaded_jobs[] = {solve_degenerate, read_and_hull_sphere, take_census};

START_TEST(four_threads_give_the_bytes_of_one)
{
    struct call call = {.run = threaded_jobs[_i], .threads = 4};
    make_call(&call);
    assert_same_as_alone(&call, 1);
}
END_TEST

static job *const jobs[] = {
    project_zonotope, project_by_primal_algorithm,
    project_exactly,  hull_with_cddlib,
    take_census,      follow_network,
    attain,
#ifdef LIBSBML_FILE
    follow_sbml,
#endif
};

/* The callers come first, so that they meet in whatever is set up at the first use. */
START_TEST(callers_at_once_get_what_one_gets_alone)
{
    struct call calls[CALLERS];
    pthread_t callers[CALLERS];
    for (size_t i = 0; i < CALLERS; i++) {
        calls[i] = (struct call){.run = jobs[_i], .threads = 2};
        ck_assert_int_eq(pthread_create(&callers[i], NULL, make_call, &calls[i]), 0);
    }
    for (size_t i = 0; i < CALLERS; i++)
        ck_assert_int_eq(pthread_join(callers[i], NULL), 0);
    assert_same_as_alone(calls, CALLERS);
}
END_TEST

int main(void)
{
    Suite *suite = suite_create("threads");
    TCase *tests = tcase_create("threads");
    tcase_set_timeout(tests, SECONDS_FOR_A_TEST);
    ADD_TABLE(tests, callers_at_once_get_what_one_gets_alone, jobs);
    ADD_TABLE(tests, four_threads_give_the_bytes_of_one, threaded_jobs);
#ifndef LIBSBML_FILE
    puts("SKIP: reading SBML on several threads, since this build has no libSBML");
#endif
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_failed(runner) == 0 && srunner_ntests_run(runner) > 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
