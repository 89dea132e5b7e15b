/* Pictures drawn by a caller of the library. tests/browser checks what the pages do. */
#include "tests/picture/drawn.h"

static void assert_refused(hw_picture picture, hw_format format, const char *cause)
{
    char *text;
    size_t length;
    hw_error error;
    FILE *stream = open_memstream(&text, &length);
    ck_assert_int_eq(hw_picture_write(&picture, format, stream, &error), HW_ERROR_INPUT);
    fclose(stream);
    ASSERT_HAS(error.message, cause);
    ck_assert_uint_eq(length, 0);
    free(text);
}

/* The arrows are one path, in which each begins with a move. */
static size_t arrow_count(const char *figure)
{
    size_t count = 0;
    for (const char *at = strstr(figure, "class=\"field\""); at && *at != '>'; at++)
        count += *at == 'M';
    return count;
}

static hw_polyhedron *square(void)
{
    hw_polyhedron *body;
    ASSERT_OK(
        hw_hull((const double[]){0, 0, 1, 0, 1, 1, 0, 1, 0.5, 0.5}, 5, 2, NULL, &body, &error));
    return body;
}

START_TEST(a_figure_marks_each_vertex)
{
    hw_polyhedron *body = square();
    char *figure = drawn((hw_picture){.body = body}, HW_FORMAT_SVG);
    ASSERT_HAS(figure, "<title>Polyhedron</title>");
    ck_assert_uint_eq(count_of(figure, "<circle"), 4);
    free(figure);
    hw_polyhedron_free(body);
}
END_TEST

START_TEST(a_title_is_never_markup)
{
    hw_polyhedron *body = square();
    char *text = drawn((hw_picture){.body = body, .title = "a</script><b>&\"z"},
                       _i ? HW_FORMAT_HTML : HW_FORMAT_SVG);
    ck_assert_uint_gt(count_of(text, "a&#60;/script&#62;&#60;b&#62;&#38;"), 0);
    ck_assert_uint_eq(count_of(text, "a</script>") + count_of(text, "<b>&"), 0);
    free(text);
    hw_polyhedron_free(body);
}
END_TEST

START_TEST(the_model_adds_the_arrows_of_its_field)
{
    const char *source = "x' = -x|y' = x - y|start x = 1";
    hw_model *model = model_of(source);
    hw_convex_trajectory *result = analysis_of(source, NULL);
    char *plain = drawn((hw_picture){.trajectory = result}, HW_FORMAT_SVG);
    char *with_field = drawn((hw_picture){.trajectory = result, .model = model}, HW_FORMAT_SVG);
    ASSERT_HAS(plain, "<title>Convex trajectory</title>");
    ck_assert_uint_eq(arrow_count(plain), 0);
    ck_assert_uint_gt(arrow_count(with_field), 100);
    free(plain);
    free(with_field);
    hw_convex_trajectory_free(result);
    hw_model_free(model);
}
END_TEST

START_TEST(a_chart_names_each_quantity)
{
    hw_model *model = model_of("Feed -> Product, 1|start Feed = 1|time 0 .. 3");
    hw_time_course *course;
    ASSERT_OK(hw_simulate(model, 30, NULL, &course, &error));
    char *chart = drawn((hw_picture){.course = course}, _i ? HW_FORMAT_HTML : HW_FORMAT_SVG);
    ASSERT_HAS(chart, ">Feed<");
    ASSERT_HAS(chart, ">Product<");
    ck_assert_uint_eq(count_of(chart, "<html"), (size_t)_i);
    free(chart);
    hw_time_course_free(course);
    hw_model_free(model);
}
END_TEST

START_TEST(what_cannot_be_drawn_is_refused)
{
    hw_polyhedron *body = square();
    hw_model *in_space = model_of("x' = -x|y' = x - y|z' = y - z|start x = 1");
    const hw_time_course course = {0};
    assert_refused((hw_picture){.body = body}, HW_FORMAT_JSON, "as SVG or as HTML");
    assert_refused((hw_picture){.title = "nothing"}, HW_FORMAT_SVG, "shows one of");
    assert_refused((hw_picture){.body = body, .course = &course}, HW_FORMAT_SVG, "shows one of");
    assert_refused((hw_picture){.body = body, .model = in_space}, HW_FORMAT_HTML, "coordinates");
    hw_model_free(in_space);
    hw_polyhedron_free(body);
}
END_TEST

/* The height of the box over its width, from the frame that a page gives its script. */
static double drawn_ratio(const hw_polyhedron *body)
{
    char *page = drawn((hw_picture){.body = body}, HW_FORMAT_HTML);
    char *at = strstr(page, "data-frame=\"");
    double frame[4];
    ck_assert_ptr_nonnull(at);
    at += strlen("data-frame=\"");
    for (size_t i = 0; i < COUNT_OF(frame); i++)
        frame[i] = strtod(at, &at);
    free(page);
    return frame[3] / frame[2];
}

/* The diet's front is three times as wide as it is high, and so is its hull. */
START_TEST(each_objective_has_its_own_scale_and_name)
{
    hw_program *program;
    hw_polyhedron *front, *hull, *envelope;
    ASSERT_OK(hw_program_read(EXAMPLE("diet.vlp"), NULL, &program, &error));
    ASSERT_OK(hw_solve(program, NULL, &front, &error));
    hw_program_free(program);
    ASSERT_OK(hw_hull(hw_polyhedron_vertices(front), 3, 2, NULL, &hull, &error));
    ASSERT_OK(hw_program_read(EXAMPLE("cell.xml"), NULL, &program, &error));
    ASSERT_OK(
        hw_program_select(program, 2, (const char *const[]){"EX_ac_e", "-BIOMASS_toy"}, &error));
    ASSERT_OK(hw_project(program, NULL, &envelope, &error));
    hw_program_free(program);
    ck_assert_double_eq_tol(drawn_ratio(hull), 7.0 / 23, 1e-3);
    ck_assert_double_gt(drawn_ratio(front), 0.7);
    ck_assert_double_eq(drawn_ratio(envelope), drawn_ratio(front));
    char *first = drawn((hw_picture){.body = front}, HW_FORMAT_SVG),
         *second = drawn((hw_picture){.body = envelope}, HW_FORMAT_SVG);
    ck_assert_uint_eq(count_of(first, ">objective 2</text>"), 1);
    ck_assert_uint_eq(count_of(second, ">&#8722;BIOMASS_toy</text>"), 1);
    free(first);
    free(second);
    hw_polyhedron_free(front);
    hw_polyhedron_free(hull);
    hw_polyhedron_free(envelope);
}
END_TEST

void picture_tests(TCase *tests)
{
    tcase_add_test(tests, each_objective_has_its_own_scale_and_name);
    tcase_add_test(tests, a_figure_marks_each_vertex);
    tcase_add_loop_test(tests, a_title_is_never_markup, 0, 2);
    tcase_add_test(tests, the_model_adds_the_arrows_of_its_field);
    tcase_add_loop_test(tests, a_chart_names_each_quantity, 0, 2);
    tcase_add_test(tests, what_cannot_be_drawn_is_refused);
}
