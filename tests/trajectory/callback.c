/* A field that is a function gives what its formulas give. */
#include "tests/trajectory/models.h"

#include <pthread.h>

struct caller {
    hw_model *formulas;
    pthread_t thread;
    bool elsewhere;
};

static void call_formulas(void *context, double time, const double *x, double *rates)
{
    struct caller *caller = context;
    double registers[256];
    caller->elsewhere |= !pthread_equal(caller->thread, pthread_self());
    tape_run(&caller->formulas->values, (struct moment){x, time, NULL}, registers, rates);
}

/* The twin has the same variables, starts, span and coordinates. */
static hw_model *twin_of(const char *source, bool uses_time, struct caller *caller)
{
    const hw_model *formulas = model_of(source);
    hw_model *twin;
    *caller = (struct caller){(hw_model *)formulas, pthread_self(), false};
    ASSERT_OK(hw_model_of_field(&(hw_field){.function = call_formulas,
                                            .context = caller,
                                            .dimension = formulas->n,
                                            .names = formulas->names,
                                            .start_count = model_point_count(formulas),
                                            .starts = formulas->points.at,
                                            .uses_time = uses_time},
                                &twin, &error));
    if (formulas->timed)
        ASSERT_OK(hw_model_set_time(twin, formulas->begin, formulas->end, &error));
    ASSERT_OK(hw_model_set_projection(twin, formulas->kept_count, formulas->kept_names, &error));
    return twin;
}

static const struct {
    const char *source;
    bool uses_time;
} systems[] = {
    {EXAMPLE("van-de-vusse.model"), false},
    {EXAMPLE("van-der-pol.model"), false},
    {EXAMPLE("predator-prey.model"), false},
    {EXAMPLE("robertson.model"), false},
    {EXAMPLE("enzyme.model"), false},
    {EXAMPLE("weakly-reversible.model"), false},
    {EXAMPLE("trott.model"), false},
    {"S + I -> 2 I, 3e-7|I -> R, 0.1|start S = 1e6, I = 1", false},
    {"A <-> B, 1e6, 2e6|B -> C, 1|C -> A, 0.1|start A = 1e-9|start C = 2e-9", false},
    {"x' = -sqrt(x) + y|y' = -y|start y = 1|time 0 .. 3", false},
    {"x' = y|y' = -x - abs(y) * y / 4|start x = 1|time 0 .. 20", false},
    {"x' = y|y' = -x - y / 2 + cos(2 * t)|start x = 1|time 0 .. 20", true},

};

START_TEST(a_function_has_the_convex_trajectory_of_its_formulas)
{
    struct caller caller;
    hw_model *twin = twin_of(systems[_i].source, systems[_i].uses_time, &caller);
    hw_convex_trajectory *expected = analysis_of(systems[_i].source, NULL), *result;
    ASSERT_OK(hw_trajectory(twin, NULL, &result, &error));
    ck_assert_uint_eq(result->body->dimension, expected->body->dimension);
    ASSERT_CLOSE(result->body->volume, expected->body->volume, 1e-4);
    ck_assert_int_eq(hw_convex_trajectory_orbit(result, 0)->ending,
                     hw_convex_trajectory_orbit(expected, 0)->ending);
    ck_assert_int_eq(hw_convex_trajectory_verdict(result), hw_convex_trajectory_verdict(expected));
    if (hw_convex_trajectory_counts_settled(expected))
        ck_assert_uint_eq(result->patch_count, expected->patch_count);
    hw_convex_trajectory_free(expected);
    hw_convex_trajectory_free(result);
    hw_model_free(twin);
    hw_model_free(caller.formulas);
}
END_TEST

START_TEST(a_function_has_an_attainable_region_and_stays_on_the_callers_thread)
{
    struct caller caller;
    hw_model *twin =
        twin_of("A -> B, 1|B -> C, 1|2 A -> D, 10|start A = 1|project A B", false, &caller);
    hw_options options = hw_default_options();
    hw_region *region;
    hw_model_facts *facts;
    options.maximize = "B";
    options.threads = 4;
    options.eps = 1e-2;
    ASSERT_OK(hw_attain(twin, &options, &region, &error));
    ASSERT_CLOSE(region->value, 0.0976422, 1e-5);
    ASSERT_CLOSE(region->body->volume, 0.0532144, 1e-2);
    ck_assert(!caller.elsewhere);
    hw_region_free(region);
    options.bound = true;
    ck_assert_int_eq(hw_attain(twin, &options, &region, NULL), HW_ERROR_UNSUPPORTED);
    ck_assert_int_eq(hw_model_describe(twin, &facts, NULL), HW_ERROR_UNSUPPORTED);
    hw_model_free(twin);
    hw_model_free(caller.formulas);
}
END_TEST

/* It decays, but has no value below the number that the context points to. */
static void decay(void *context, double time, const double *x, double *rates)
{
    rates[0] = x[0] < *(const double *)context ? NAN : time - x[0];
}

START_TEST(a_function_is_simulated_and_set_and_may_fail)
{
    double least = 0;
    hw_model *model, *copy;
    hw_time_course *course;
    const hw_field field = {decay, &least, 1, NULL, 1, &(double){1}};
    ASSERT_OK(hw_model_of_field(&field, &model, &error));
    ASSERT_OK(hw_model_copy(model, &copy, &error));
    hw_model_free(model);
    ASSERT_OK(hw_model_set_values(copy, 1, (const char *const[]){"x1"}, &(double){3}, &error));
    ASSERT_OK(hw_model_set_time(copy, 0, 2, &error));
    ASSERT_OK(hw_simulate(copy, 2, NULL, &course, &error));
    ASSERT_CLOSE(course->values[2], 3 * exp(-2), 1e-9);
    hw_time_course_free(course);
    least = 1;
    ck_assert_int_ne(hw_simulate(copy, 2, NULL, &course, NULL), HW_OK);
    hw_model_free(copy);
}
END_TEST

/* A dose of 1, within a five-hundredth of the span. */
static void dose(void *context, double time, const double *x, double *rates)
{
    const double begin = *(const double *)context;
    rates[0] = time > begin && time < begin + 0.2 ? 5 : 0 * x[0];
}

START_TEST(a_short_pulse_is_not_stepped_over)
{
    uint64_t random = seeded(_i);
    double begin = 99 * random_unit(&random);
    hw_model *model;
    hw_time_course *course;
    ASSERT_OK(hw_model_of_field(&(hw_field){dose, &begin, 1, NULL, 1, &(double){1}, true}, &model,
                                &error));
    ASSERT_OK(hw_model_set_time(model, 0, 100, &error));
    ASSERT_OK(hw_simulate(model, 1, NULL, &course, &error));
    ASSERT_CLOSE(course->values[1], 2, 1e-7);
    hw_time_course_free(course);
    hw_model_free(model);
}
END_TEST

/* A step or a ramp from t = 3 on, into a chain that rests at zero. */
static void onset(void *context, double time, const double *x, double *rates)
{
    rates[0] = time < 3 ? 0 : *(const int *)context ? time - 3 : 1;
    rates[1] = x[0];
}

START_TEST(a_variable_at_rest_is_set_in_motion)
{
    int is_ramp = _i;
    const hw_field field = {onset, &is_ramp, 2, NULL, 1, (double[]){0, 0}, true};
    hw_model *model;
    hw_time_course *course;
    ASSERT_OK(hw_model_of_field(&field, &model, &error));
    ASSERT_OK(hw_model_set_time(model, 0, 7, &error));
    ASSERT_OK(hw_simulate(model, 1, NULL, &course, &error));
    ASSERT_CLOSE(course->values[2], is_ramp ? 8 : 4, 1e-7);
    ASSERT_CLOSE(course->values[3], is_ramp ? 32.0 / 3 : 8, 1e-7);
    hw_time_course_free(course);
    hw_model_free(model);
}
END_TEST

static void rotation_in_floats(void *context, double time, const double *x, double *rates)
{
    (void)time;
    ++*(size_t *)context;
    rates[0] = (float)x[1];
    rates[1] = -(float)x[0];
}

START_TEST(single_precision_takes_no_more_steps_if_it_is_declared)
{
    size_t calls = 0;
    const hw_field field = {rotation_in_floats,      &calls, 2, NULL, 1, (double[]){1, 0},
                            .precision = FLT_EPSILON};
    hw_model *model;
    hw_convex_trajectory *result;
    ASSERT_OK(hw_model_of_field(&field, &model, &error));
    ASSERT_OK(hw_model_set_time(model, 0, 10, &error));
    ASSERT_OK(hw_trajectory(model, NULL, &result, &error));
    ASSERT_CLOSE(hw_polyhedron_volume(result->body), M_PI, 1e-5);
    ck_assert_uint_lt(calls, 100000);
    hw_convex_trajectory_free(result);
    hw_model_free(model);
}
END_TEST

static const double ORIGIN[] = {0, 0}, UNDEFINED[] = {0, NAN};
static const char *const TWICE[] = {"a", "a"};

static const struct {
    hw_field field;
    const char *message;
} refused[] = {
    {{NULL, NULL, 2, NULL, 1, ORIGIN}, "no function"},
    {{decay, NULL, 0, NULL, 1, ORIGIN}, "from 1 to the limit"},
    {{decay, NULL, 2, NULL, 0, NULL}, "needs a start"},
    {{decay, NULL, 2, NULL, 1, UNDEFINED}, "start 0 is not finite"},
    {{decay, NULL, 2, NULL, 1, ORIGIN, .precision = -1}, "precision"},
    {{decay, NULL, 2, TWICE, 1, ORIGIN}, "the name 'a'"},
};

START_TEST(a_senseless_field_is_refused)
{
    hw_model *model;
    hw_error error;
    ck_assert_int_eq(hw_model_of_field(&refused[_i].field, &model, &error), HW_ERROR_INPUT);
    ASSERT_HAS(error.message, refused[_i].message);
}
END_TEST

void callback_tests(TCase *tests)
{
    ADD_TABLE(tests, a_function_has_the_convex_trajectory_of_its_formulas, systems);
    tcase_add_test(tests, a_function_has_an_attainable_region_and_stays_on_the_callers_thread);
    tcase_add_test(tests, a_function_is_simulated_and_set_and_may_fail);
    ADD_SEEDS(tests, a_short_pulse_is_not_stepped_over, 20);
    ADD_TABLE(tests, a_senseless_field_is_refused, refused);
    tcase_add_loop_test(tests, a_variable_at_rest_is_set_in_motion, 0, 2);
    tcase_add_test(tests, single_precision_takes_no_more_steps_if_it_is_declared);
}
