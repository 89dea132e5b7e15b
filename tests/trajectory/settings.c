#include "tests/trajectory/models.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__})

static const char *const network = "J: A -> B; k2*A|k1 = 1|k2 = 2*k1|r = A*B|total := A + B|"
                                   "B(0) = k1 + A|start A = 1|start A = 2";

static double first_rate(const hw_model *model)
{
    double f[2];
    field_of(model, (const double[]){1, 1}, f);
    return f[0];
}

START_TEST(what_is_computed_from_a_value_follows_it)
{
    hw_model *model = model_of(network);
    ASSERT_OK(hw_model_set_values(model, 1, NAMES("k1"), (const double[]){5}, &error));
    ck_assert_double_eq(first_rate(model), -10);
    ck_assert_double_eq(distance(model->points.at, (const double[]){1, 6, 2, 7}, 4), 0);
    ASSERT_OK(hw_model_set_values(model, 2, NAMES("A", "k2"), (const double[]){3, 4}, &error));
    ck_assert_double_eq(first_rate(model), -4);
    ck_assert_double_eq(distance(model->points.at, (const double[]){3, 8, 3, 8}, 4), 0);
    hw_model_free(model);
}
END_TEST

START_TEST(a_value_gives_a_model_its_start)
{
    hw_model *model = model_of("A -> B, 1");
    ASSERT_OK(hw_model_set_values(model, 1, NAMES("B"), (const double[]){5}, &error));
    ck_assert_uint_eq(model_point_count(model), 1);
    ck_assert(model->points.at[0] == 0 && model->points.at[1] == 5);
    hw_model_free(model);
}
END_TEST

static const struct {
    const char *name;
    double value;
    const char *message;
} refusals[] = {
    {"total", 1, "line 5: 'total' cannot be set, since a rule gives its value"},
    {"r", 1, "line 4: 'r' cannot be set"},
    {"J", 1, "line 1: 'J' cannot be set"},
    {"K2", 1, "'K2' is not in the model: did you mean 'k2'?"},
    {"k1", NAN, "is not a finite number"},
    {"k1", 1e308, "line 3: a constant part of this expression is not a finite number"},
};

START_TEST(a_refused_value_leaves_the_model_as_it_was)
{
    hw_model *model = model_of(network);
    hw_error fault;
    ck_assert_int_eq(hw_model_set_values(model, 2, NAMES("A", refusals[_i].name),
                                         (const double[]){9, refusals[_i].value}, &fault),
                     HW_ERROR_INPUT);
    ASSERT_HAS(fault.message, refusals[_i].message);
    ck_assert(first_rate(model) == -2 && model->points.at[0] == 1);
    hw_model_free(model);
}
END_TEST

START_TEST(a_projection_may_name_any_quantity)
{
    hw_model *model = model_of(network);
    double registers[64], y[4];
    hw_error fault;
    ck_assert_uint_eq(model->shown.count, 4);
    ck_assert_str_eq(model->shown.names[3], "total");
    ASSERT_OK(hw_model_set_projection(model, 4, NAMES("total", "B", "k2", "J"), &error));
    ck_assert(model->projected && model->kept[0] == SIZE_MAX && model->kept[1] == 1);
    tape_run(&model->coordinates, (struct moment){.state = (const double[]){3, 5}}, registers, y);
    ck_assert_double_eq(distance(y, (const double[]){8, 5, 2, 6}, 4), 0);
    ck_assert_int_eq(hw_model_set_projection(model, 1, NAMES("totl"), &fault), HW_ERROR_INPUT);
    ASSERT_HAS(fault.message, "did you mean 'total'?");
    ck_assert_int_eq(hw_model_set_projection(model, 2, NAMES("A", "A"), &fault), HW_ERROR_INPUT);
    ck_assert_uint_eq(model->kept_count, 4);
    hw_model_free(model);
}
END_TEST

START_TEST(the_span_sets_the_time_of_the_start)
{
    hw_model *model = model_of("x' = 1|x(0) = 2*t|time 1 .. T|T = 4");
    hw_error fault;
    ASSERT_OK(hw_model_set_values(model, 1, NAMES("T"), (const double[]){6}, &error));
    ck_assert(model->end == 6 && model->points.at[0] == 2);
    ASSERT_OK(hw_model_set_time(model, 3, 5, &error));
    ck_assert_int_eq(hw_model_set_time(model, 3, 3, &fault), HW_ERROR_INPUT);
    ASSERT_OK(hw_model_set_values(model, 1, NAMES("T"), (const double[]){7}, &error));
    ck_assert(model->begin == 3 && model->end == 5 && model->points.at[0] == 6);
    hw_model_free(model);
}
END_TEST

START_TEST(a_span_completes_a_parametrised_curve)
{
    hw_model *model = model_of("x(t) = cos(t)|y(t) = sin(t)");
    hw_convex_trajectory *result;
    ck_assert(!model->timed);
    ASSERT_OK(hw_model_set_time(model, 0, M_PI, &error));
    ASSERT_OK(hw_trajectory(model, NULL, &result, &error));
    ASSERT_CLOSE(hw_polyhedron_volume(hw_convex_trajectory_body(result)), M_PI / 2, 1e-3);
    hw_convex_trajectory_free(result);
    hw_model_free(model);
}
END_TEST

START_TEST(a_copy_has_the_settings_and_a_life_of_its_own)
{
    hw_model *model = model_of(network), *copy;
    ASSERT_OK(hw_model_set_values(model, 1, NAMES("k1"), (const double[]){5}, &error));
    ASSERT_OK(hw_model_set_time(model, 0, 2, &error));
    ASSERT_OK(hw_model_copy(model, &copy, &error));
    ASSERT_OK(hw_model_set_values(model, 1, NAMES("k1"), (const double[]){7}, &error));
    hw_model_free(model);
    ASSERT_OK(hw_model_set_projection(copy, 1, NAMES("B"), &error));
    ck_assert(first_rate(copy) == -10 && copy->end == 2);
    hw_model_free(copy);
}
END_TEST

static const struct {
    const char *header, *columns;
    bool timed;
} headers[] = {{"time", NULL, true},    {"T", NULL, true},          {"Time (s)", NULL, true},
               {"t [min]", NULL, true}, {"time_h", NULL, true},     {"T (K)", NULL, false},
               {"timer", NULL, false},  {"time", "time,A,B", false}};

static hw_status read_course(const char *header, const char *columns, int last, hw_model **model,
                             hw_error *error)
{
    hw_options options = hw_default_options();
    char text[128];
    options.columns = columns;
    snprintf(text, sizeof text, "%s,A,B\n0,1,2\n1,3,4\n%d,5,7\n", header, last);
    return hw_curve_read(temporary_text(text), false, &options, model, error);
}

START_TEST(a_leading_time_column_is_the_parameter)
{
    hw_model *model;
    ASSERT_OK(read_course(headers[_i].header, headers[_i].columns, 4, &model, &error));
    ck_assert_pstr_eq(model->parameter, headers[_i].timed ? headers[_i].header : NULL);
    ck_assert_uint_eq(model->n, headers[_i].timed ? 2 : 3);
    ck_assert_double_eq(model->points.at[0], headers[_i].timed ? 1 : 0);
    ck_assert(!headers[_i].timed || model->times.at[2] == 4);
    hw_model_free(model);
}
END_TEST

START_TEST(times_that_fall_are_refused)
{
    hw_model *model;
    hw_error fault;
    ck_assert_int_eq(read_course("t", NULL, -1, &model, &fault), HW_ERROR_INPUT);
    ASSERT_HAS(fault.message, "falls from 1 to -1 in row 3");
}
END_TEST

START_TEST(a_table_takes_a_projection_and_nothing_else)
{
    hw_model *model, *copy;
    hw_error fault;
    ASSERT_OK(read_course("t", NULL, 4, &model, &error));
    ASSERT_OK(hw_model_set_projection(model, 1, NAMES("A"), &error));
    ASSERT_OK(hw_model_copy(model, &copy, &error));
    hw_model_free(model);
    ASSERT_OK(hw_model_set_projection(copy, 2, NAMES("B", "t"), &error));
    ck_assert_double_eq(distance(copy->points.at, (const double[]){2, 0, 4, 1, 7, 4}, 6), 0);
    ck_assert_int_eq(hw_model_set_projection(copy, 1, NAMES("b"), &fault), HW_ERROR_INPUT);
    ASSERT_HAS(fault.message, "'b' is not a column of the table: did you mean 'B'?");
    ck_assert_int_eq(hw_model_set_time(copy, 0, 1, &fault), HW_ERROR_INPUT);
    ck_assert_int_eq(hw_model_set_values(copy, 1, NAMES("B"), (const double[]){1}, &fault),
                     HW_ERROR_INPUT);
    hw_model_free(copy);
}
END_TEST

START_TEST(the_contents_of_a_model_follow_its_settings)
{
    hw_model *model = model_of("k = 2|total := A + B|control T in 1 .. 3|A -> B, k*T|"
                               "start A = 1|start A = 3|project total B|time 1 .. 4");
    hw_model_contents *contents;
    ASSERT_OK(hw_model_set_values(model, 2, (const char *[]){"k", "B"}, (double[]){5, 7}, &error));
    ASSERT_OK(hw_model_list_contents(model, &contents, &error));
    hw_model_free(model);
    ck_assert(contents->variable_count == 2 && contents->start_count == 2);
    ck_assert(contents->constant_count == 1 && contents->defined_count == 1);
    ck_assert(contents->coordinate_count == 2 && contents->control_count == 1);
    ck_assert_str_eq(contents->variables[1], "B");
    ck_assert_str_eq(contents->coordinates[0], "total");
    ck_assert_str_eq(contents->constants[0], "k");
    ck_assert_str_eq(contents->defined[0], "total");
    ck_assert_str_eq(contents->controls[0], "T");
    ck_assert(contents->starts[2] == 3 && contents->starts[3] == 7 && contents->values[0] == 5);
    ck_assert(contents->control_bounds[1] == 3 && contents->begin == 1 && contents->end == 4);
    ck_assert_ptr_null(contents->flattened_sbml);
    hw_model_contents_free(contents);
}
END_TEST

void settings_tests(TCase *tests)
{
    tcase_add_test(tests, the_contents_of_a_model_follow_its_settings);
    tcase_add_test(tests, what_is_computed_from_a_value_follows_it);
    tcase_add_test(tests, a_value_gives_a_model_its_start);
    ADD_TABLE(tests, a_refused_value_leaves_the_model_as_it_was, refusals);
    tcase_add_test(tests, a_projection_may_name_any_quantity);
    tcase_add_test(tests, the_span_sets_the_time_of_the_start);
    tcase_add_test(tests, a_span_completes_a_parametrised_curve);
    tcase_add_test(tests, a_copy_has_the_settings_and_a_life_of_its_own);
    ADD_TABLE(tests, a_leading_time_column_is_the_parameter, headers);
    tcase_add_test(tests, times_that_fall_are_refused);
    tcase_add_test(tests, a_table_takes_a_projection_and_nothing_else);
}
