/* What a binding to another language needs: memory in place of files, a program in one call, and
 * errors in parts. */
#include "tests/support/support.h"

#define BYTES(text) text, sizeof(text) - 1

START_TEST(the_header_has_the_version_of_the_library)
{
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", HW_VERSION_NUMBER / 1000000,
             HW_VERSION_NUMBER / 1000 % 1000, HW_VERSION_NUMBER % 1000);
    ck_assert_str_eq(hw_version(), version);
}
END_TEST

START_TEST(a_result_goes_through_memory_and_comes_back)
{
    hw_table *table;
    hw_polyhedron *hull, *back;
    hw_buffer *buffer;
    size_t size, *starts;
    uint32_t *neighbours;
    /* The last row is beyond the size, and the one before has no end. */
    ASSERT_OK(hw_table_read_memory("x,y\n0,0\n4,0\n0,39\n9,9", 15, NULL, NULL, &table, &error));
    ASSERT_OK(hw_hull_of_table(table, NULL, &hull, &error));
    ASSERT_OK(hw_buffer_create(&buffer, &error));
    ck_assert_str_eq(hw_buffer_bytes(buffer, NULL), "");
    ASSERT_OK(hw_polyhedron_write(hull, HW_FORMAT_JSON, hw_buffer_stream(buffer), &error));
    const char *json = hw_buffer_bytes(buffer, &size);
    ck_assert_uint_eq(size, strlen(json));
    ASSERT_OK(hw_polyhedron_read_memory(json, size, NULL, &back, &error));
    ck_assert_double_eq(hw_polyhedron_volume(back), 6);
    ck_assert_str_eq(hw_polyhedron_variables(back)[1], "y");
    ASSERT_OK(hw_polyhedron_adjacency(back, &starts, &neighbours, &error));
    hw_free(starts);
    hw_free(neighbours);
    hw_buffer_free(buffer);
    hw_polyhedron_free(back);
    hw_polyhedron_free(hull);
    hw_table_free(table);
}
END_TEST

START_TEST(programs_models_and_curves_are_read_from_memory)
{
    hw_program *program;
    hw_model *model, *curve;
    double velocity;
    ASSERT_OK(hw_program_read_memory(BYTES("min\n cost: x + y\nst\n need: x + 2 y >= 2\nend"), NULL,
                                     NULL, &program, &error));
    ck_assert_str_eq(hw_program_column_names(program)[1], "y");
    ASSERT_OK(
        hw_model_read_memory(BYTES("x' = -3*x; start x = 1"), "a.model", NULL, &model, &error));
    ASSERT_OK(hw_model_velocity(model, &(double){2}, &velocity, &error));
    ck_assert_double_eq(velocity, -6);
    ASSERT_OK(hw_curve_read_memory(BYTES("0 0\n1 0\n0 1\n"), NULL, true, NULL, &curve, &error));
    hw_model_free(curve);
    hw_model_free(model);
    hw_program_free(program);
}
END_TEST

START_TEST(an_error_gives_its_line_and_its_cause)
{
    hw_model *model;
    hw_error error;
    ck_assert_int_eq(
        hw_model_read_memory(BYTES("x' = 1\n\ny' = (\n"), "c:7: a.model", NULL, &model, &error),
        HW_ERROR_INPUT);
    ck_assert_uint_eq(hw_error_line(&error), 3);
    ck_assert_ptr_eq(hw_error_cause(&error), error.message + strlen("c:7: a.model:3: "));
    ck_assert_int_eq(hw_model_read("/no/such.model", NULL, &model, &error), HW_ERROR_INPUT);
    ck_assert_uint_eq(hw_error_line(&error), 0);
    ck_assert_ptr_eq(hw_error_cause(&error), strstr(error.message, "cannot be opened"));
}
END_TEST

#define ASSERT_REFUSES_NULL(call, result)                                                          \
    do {                                                                                           \
        hw_error error;                                                                            \
        ck_assert_int_eq(call, HW_ERROR_INPUT);                                                    \
        ck_assert_ptr_null(result);                                                                \
        ASSERT_HAS(error.message, "NULL");                                                         \
    } while (0)

START_TEST(a_null_path_or_text_is_an_error)
{
    hw_table *table;
    hw_program *program;
    hw_polyhedron *polyhedron;
    hw_model *model;
    hw_census *census;
    ASSERT_REFUSES_NULL(hw_table_read(NULL, NULL, &table, &error), table);
    ASSERT_REFUSES_NULL(hw_table_read_memory(NULL, 1, NULL, NULL, &table, &error), table);
    ASSERT_REFUSES_NULL(hw_program_read(NULL, NULL, &program, &error), program);
    ASSERT_REFUSES_NULL(hw_program_of_arrays(NULL, &program, &error), program);
    ASSERT_REFUSES_NULL(hw_polyhedron_read(NULL, &polyhedron, &error), polyhedron);
    ASSERT_REFUSES_NULL(hw_claim_read(NULL, &polyhedron, &error), polyhedron);
    ASSERT_REFUSES_NULL(hw_model_read(NULL, NULL, &model, &error), model);
    ASSERT_REFUSES_NULL(hw_model_parse(NULL, NULL, &model, &error), model);
    ASSERT_REFUSES_NULL(hw_curve_read(NULL, false, NULL, &model, &error), model);
    ASSERT_REFUSES_NULL(hw_census_merge(NULL, 1, &census, &error), census);
    ASSERT_REFUSES_NULL(hw_census_merge((const char *const[]){NULL}, 1, &census, &error), census);
    ck_assert_int_eq(hw_hull(NULL, 3, 2, NULL, &polyhedron, NULL), HW_ERROR_INPUT);
    ASSERT_REFUSES_NULL(hw_table_create(NULL, 3, 2, &table, &error), table);
    ck_assert_int_eq(hw_model_of_points(NULL, 3, 2, false, NULL, &model, NULL), HW_ERROR_INPUT);
}
END_TEST

/* Minimise x and y with x + 2 y >= 2, where z is idle. The entries of the row are out of order. */
static hw_program_arrays small_program(void)
{
    static const size_t starts[] = {0, 2, 2}, columns[] = {1, 0};
    static const double values[] = {2, 1}, costs[] = {1, 0, 0, 0, 1, 0}, lower[] = {0, 0, 0},
                        needs[] = {2, -1};
    static const char *const names[] = {"x", "y", "z"}, *const rows[] = {"need", "empty"},
                             *const goals[] = {"cost", "waste"};
    return (hw_program_arrays){.column_count = 3,
                               .rows = {2, starts, columns, values},
                               .objectives = {.row_count = 2, .values = costs},
                               .lower = lower,
                               .row_lower = needs,
                               .column_names = names,
                               .row_names = rows,
                               .objective_names = goals};
}

START_TEST(a_program_is_made_of_arrays_and_keeps_their_names)
{
    const hw_program_arrays arrays = small_program();
    hw_program *program;
    hw_polyhedron *image;
    ASSERT_OK(hw_program_of_arrays(&arrays, &program, &error));
    ck_assert_str_eq(hw_program_row_names(program)[1], "empty");
    ASSERT_OK(hw_solve(program, NULL, &image, &error));
    ck_assert_uint_eq(image->vertex_count, 2);
    ck_assert_int_ge(find_vertex(image, (const double[]){2, 0}, 1e-12), 0);
    ck_assert_int_ge(find_vertex(image, (const double[]){0, 1}, 1e-12), 0);
    ck_assert_str_eq(hw_polyhedron_variables(image)[1], "waste");
    hw_polyhedron_free(image);
    ASSERT_OK(hw_program_select(program, 2, (const char *const[]){"need", "z"}, &error));
    ASSERT_OK(hw_solve(program, NULL, &image, &error));
    ck_assert_int_eq(find_vertex(image, (const double[]){2, 0}, 1e-12), 0);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

/* Of the two rows and three columns, each has a multiplier. */
START_TEST(fluxes_and_multipliers_come_back_from_json)
{
    hw_program_arrays arrays = small_program();
    hw_options options = hw_default_options();
    hw_program *program;
    hw_polyhedron *image, *back;
    hw_buffer *buffer;
    hw_error refusal;
    size_t size;
    arrays.metabolic = options.preimages = options.multipliers = true;
    ASSERT_OK(hw_program_of_arrays(&arrays, &program, &error));
    ck_assert_int_eq(hw_program_select(program, 1, (const char *const[]){"growth"}, &refusal),
                     HW_ERROR_INPUT);
    ASSERT_HAS(refusal.message, "no reaction is named 'growth'");
    ASSERT_OK(hw_solve(program, &options, &image, &error));
    ASSERT_OK(hw_buffer_create(&buffer, &error));
    ASSERT_OK(hw_polyhedron_write(image, HW_FORMAT_JSON, hw_buffer_stream(buffer), &error));
    const char *json = hw_buffer_bytes(buffer, &size);
    ASSERT_OK(hw_polyhedron_read_memory(json, size, NULL, &back, &error));
    ck_assert_uint_eq(hw_polyhedron_multiplier_count(back), 5);
    for (size_t i = 0; i < 5 * image->facet_count; i++)
        ck_assert_double_eq(hw_polyhedron_multipliers(back)[i], image->multipliers[i]);
    ASSERT_OK(hw_polyhedron_write(back, HW_FORMAT_CSV, hw_buffer_stream(buffer), &error));
    ASSERT_HAS(hw_buffer_bytes(buffer, NULL), "cost,waste,x,y,z\n");
    hw_buffer_free(buffer);
    hw_polyhedron_free(back);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

static void assert_refused(hw_program_arrays arrays, const char *message)
{
    hw_program *program;
    hw_error error;
    ck_assert_int_eq(hw_program_of_arrays(&arrays, &program, &error), HW_ERROR_INPUT);
    ck_assert_ptr_null(program);
    ASSERT_HAS(error.message, message);
}

#define ASSERT_REFUSED_WITH(field, value, message)                                                 \
    do {                                                                                           \
        hw_program_arrays arrays = small_program();                                                \
        arrays.field = value;                                                                      \
        assert_refused(arrays, message);                                                           \
    } while (0)

START_TEST(a_fault_in_the_arrays_is_named_with_its_place)
{
    ASSERT_REFUSED_WITH(rows.columns, ((const size_t[]){0, 3}), "row 0: column 3 does not exist");
    ASSERT_REFUSED_WITH(rows.columns, ((const size_t[]){1, 1}), "row 0: column 1 is given twice");
    ASSERT_REFUSED_WITH(rows.columns, NULL, "both their starts and their columns");
    ASSERT_REFUSED_WITH(rows.starts, ((const size_t[]){0, 2, 1}), "fall after row 1");
    ASSERT_REFUSED_WITH(objectives.values, NULL, "no values");
    ASSERT_REFUSED_WITH(upper, ((const double[]){1, 1, NAN}), "column 2: a bound");
    ASSERT_REFUSED_WITH(column_names, ((const char *const[]){"x", "y", "x"}), "columns 0 and 2");
    ASSERT_REFUSED_WITH(row_names, ((const char *const[]){"a", NULL}), "row 1 has no name");
}
END_TEST

void binding_tests(TCase *tests)
{
    tcase_add_test(tests, the_header_has_the_version_of_the_library);
    tcase_add_test(tests, a_result_goes_through_memory_and_comes_back);
    tcase_add_test(tests, programs_models_and_curves_are_read_from_memory);
    tcase_add_test(tests, an_error_gives_its_line_and_its_cause);
    tcase_add_test(tests, a_null_path_or_text_is_an_error);
    tcase_add_test(tests, a_program_is_made_of_arrays_and_keeps_their_names);
    tcase_add_test(tests, fluxes_and_multipliers_come_back_from_json);
    tcase_add_test(tests, a_fault_in_the_arrays_is_named_with_its_place);
}
