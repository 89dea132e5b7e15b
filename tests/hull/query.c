/* Containment, location and reduction, against conversions that were proved in rationals. */
#include "tests/support/support.h"

#include "tests/support/stopper.h"

#include <stdio.h>

enum { MOST_AXES = 5, MOST_ROWS = 10, QUERIES = 12, HIGH = 60 };

static hw_options options_with(bool exact)
{
    hw_options options = hw_default_options();
    options.exact = exact;
    return options;
}

static hw_representation *parse(const char *text)
{
    hw_representation *set;
    ASSERT_OK(hw_representation_read_memory(text, strlen(text), NULL, NULL, &set, &error));
    return set;
}

static hw_polyhedron *convert(const char *text, bool exact)
{
    const hw_options options = options_with(exact);
    hw_program *program;
    hw_polyhedron *result;
    ASSERT_OK(hw_program_read_memory(text, strlen(text), NULL, NULL, &program, &error));
    ASSERT_OK(hw_project(program, &options, &result, &error));
    hw_program_free(program);
    return result;
}

static bool text_contains(const char *outer, const char *inner, bool exact)
{
    const hw_options options = options_with(exact);
    hw_representation *a = parse(outer), *b = parse(inner);
    bool answer;
    ASSERT_OK(hw_contains(a, b, &options, &answer, &error));
    hw_representation_free(a);
    hw_representation_free(b);
    return answer;
}

static hw_reduction *reduce(const char *text, bool exact)
{
    const hw_options options = options_with(exact);
    hw_representation *set = parse(text);
    hw_reduction *reduction;
    ASSERT_OK(hw_reduce(set, &options, &reduction, &error));
    hw_representation_free(set);
    return reduction;
}

static char *reduced_text(const hw_reduction *reduction)
{
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    ASSERT_OK(hw_reduction_write(reduction, reduction->generators ? HW_FORMAT_EXT : HW_FORMAT_INE,
                                 stream, &error));
    fclose(stream);
    return text;
}

static hw_location *locate(const hw_representation *set, const double *points, size_t count,
                           hw_options options)
{
    hw_table *table;
    hw_location *location;
    ASSERT_OK(
        hw_table_create(points, count, hw_representation_ambient_dimension(set), &table, &error));
    ASSERT_OK(hw_locate(set, table, &options, &location, &error));
    hw_table_free(table);
    return location;
}

/* ---- Small random polyhedra, which are often flat, unbounded or empty ---- */

struct rows {
    bool generators, linear[MOST_ROWS];
    size_t count, n;
    double at[MOST_ROWS][MOST_AXES + 1];
};

static struct rows random_rows(uint64_t *random, size_t n, bool generators)
{
    struct rows rows = {.generators = generators, .n = n};
    rows.count = (size_t)random_between(random, 2, MOST_ROWS);
    for (size_t i = 0; i < rows.count; i++) {
        rows.at[i][0] =
            generators ? i == 0 || random_unit(random) < 0.7 : random_between(random, -1, 5);
        rows.linear[i] = random_unit(random) < (!generators ? 0.05 : rows.at[i][0] ? 0 : 0.2);
        for (size_t k = 1; k <= n; k++)
            rows.at[i][k] = random_between(random, -2, 2);
    }
    const size_t last = rows.count - 1;
    if (random_unit(random) < 0.4) {
        rows.linear[last] = rows.linear[last - 1];
        for (size_t k = 0; k <= n; k++)
            rows.at[last][k] = (generators && rows.at[last - 1][0] ? 1 : -2) * rows.at[last - 1][k];
    }
    return rows;
}

/* `lifted` inequalities have one more column, which is projected away. */
static char *text_of(const struct rows *rows, bool lifted)
{
    char *text;
    size_t length, linear = 0;
    FILE *stream = open_memstream(&text, &length);
    for (size_t i = 0; i < rows->count; i++)
        linear += rows->linear[i];
    fprintf(stream, "%c-representation\nlinearity %zu", rows->generators ? 'V' : 'H', linear);
    for (size_t i = 0; i < rows->count; i++)
        if (rows->linear[i])
            fprintf(stream, " %zu", i + 1);
    fprintf(stream, "\nbegin\n%zu %zu real\n", rows->count, rows->n + 1 + lifted);
    for (size_t i = 0; i < rows->count; i++) {
        for (size_t k = 0; k <= rows->n; k++)
            fprintf(stream, "%.17g ", rows->at[i][k]);
        fputs(lifted ? "0\n" : "\n", stream);
    }
    fputs("end\n", stream);
    for (size_t k = 0; lifted && k <= rows->n; k++)
        fprintf(stream, k ? " %zu" : "project %zu", k ? k : rows->n);
    fclose(stream);
    return text;
}

/* With such small integers, an excess is either round-off or far above this. */
static bool holds(const hw_polyhedron *outer, const double *y, bool point)
{
    const size_t n = outer->ambient;
    bool inside = outer->outcome != HW_INFEASIBLE;
    for (size_t f = 0; f < outer->facet_count; f++)
        inside &=
            dot(polyhedron_facet(outer, f), y, n) - point * polyhedron_facet(outer, f)[n] < 1e-9;
    for (size_t e = 0; e < outer->equation_count; e++) {
        const double *row = outer->equations + e * (n + 1);
        inside &= fabs(dot(row, y, n) - point * row[n]) < 1e-9;
    }
    return inside;
}

static bool holds_all(const hw_polyhedron *outer, const hw_polyhedron *inner)
{
    bool inside = true;
    for (size_t i = 0; i < polyhedron_generator_count(inner) + inner->line_count; i++) {
        double y[MOST_AXES] = {0};
        copy_vector(y, polyhedron_generator(inner, i), inner->ambient);
        inside &= holds(outer, y, i < inner->vertex_count);
        scale_vector(y, -1, inner->ambient);
        inside &= i < polyhedron_generator_count(inner) || holds(outer, y, false);
    }
    return inside;
}

START_TEST(containment_agrees_with_the_conversions_in_every_pairing)
{
    uint64_t random = seeded(_i);
    const size_t n = (size_t)random_between(&random, 1, MOST_AXES);
    const struct rows a = random_rows(&random, n, _i % 2);
    struct rows b = random_rows(&random, n, _i / 2 % 2);
    if (a.generators == b.generators && _i % 3) {
        b = a;
        b.count--;
    }
    char *texts[2][3] = {{text_of(&a, false)}, {text_of(&b, false)}};
    hw_polyhedron *sets[2];
    for (size_t side = 0; side < 2; side++) {
        const struct rows *rows = side ? &b : &a;
        sets[side] = convert(texts[side][0], true);
        texts[side][1] =
            polyhedron_text(sets[side], rows->generators ? HW_FORMAT_INE : HW_FORMAT_EXT);
        texts[side][2] =
            rows->generators ? polyhedron_text(sets[side], HW_FORMAT_JSON) : text_of(rows, true);
    }
    for (size_t outer = 0; outer < 2; outer++)
        for (size_t pair = 0; pair < 9; pair++)
            ck_assert_msg(text_contains(texts[outer][pair % 3], texts[1 - outer][pair / 3],
                                        (pair + (size_t)_i / 4) % 2) ==
                              holds_all(sets[outer], sets[1 - outer]),
                          "pair %zu, with %zu outside", pair, outer);
    for (size_t side = 0; side < 2; side++) {
        hw_polyhedron_free(sets[side]);
        for (size_t form = 0; form < 3; form++)
            free(texts[side][form]);
    }
}
END_TEST

/* A point x of the set is the nearest to q exactly if no generator lies beyond x towards q. */
static void assert_nearest(const hw_polyhedron *set, const double *q, const double *x,
                           double length)
{
    const size_t n = set->ambient;
    double normal[MOST_AXES] = {0};
    subtract(normal, q, x, n);
    ck_assert(holds(set, x, true));
    ck_assert_double_eq_tol(norm_two(normal, n), length, 1e-12);
    for (size_t i = 0; i < polyhedron_generator_count(set) + set->line_count; i++) {
        const double height = dot(normal, polyhedron_generator(set, i), n) -
                              (i < set->vertex_count ? dot(normal, x, n) : 0);
        ck_assert_double_le(i < polyhedron_generator_count(set) ? height : fabs(height), 1e-9);
    }
}

START_TEST(the_nearest_point_meets_the_conditions_of_optimality)
{
    uint64_t random = seeded(_i);
    const size_t n = (size_t)random_between(&random, 1, MOST_AXES);
    const struct rows rows = random_rows(&random, n, _i % 2);
    double points[QUERIES * MOST_AXES] = {0};
    for (size_t i = 0; i < QUERIES * n; i++)
        points[i] = i < n ? 30 * random_normal(&random) : random_between(&random, -4, 4) / 2.0;
    char *text = text_of(&rows, false), *lifted = text_of(&rows, !rows.generators);
    hw_polyhedron *truth = convert(text, true), *rounded = convert(text, false);
    hw_representation *sets[4] = {parse(text), parse(lifted)};
    ASSERT_OK(hw_representation_of_polyhedron(truth, &sets[2], &error));
    ASSERT_OK(hw_representation_of_polyhedron(rounded, &sets[3], &error));
    for (size_t run = 0; run < 7; run++) {
        hw_location *location = locate(sets[run % 4], points, QUERIES, options_with(run >= 4));
        ck_assert(location->empty == (truth->outcome == HW_INFEASIBLE));
        for (size_t i = 0; i < QUERIES; i++) {
            ck_assert(location->inside[i] == holds(truth, points + i * n, true));
            ck_assert(location->inside[i] == (location->distances[i] == 0));
            if (location->empty)
                ck_assert(isinf(location->distances[i]));
            else
                assert_nearest(truth, points + i * n, location->nearest + i * n,
                               location->distances[i]);
        }
        hw_location_free(location);
    }
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        hw_representation_free(sets[i]);
    hw_polyhedron_free(truth);
    hw_polyhedron_free(rounded);
    free(text);
    free(lifted);
}
END_TEST

static void turn_and_scale(uint64_t *random, struct rows *rows)
{
    double rotation[MOST_AXES * MOST_AXES], old[MOST_AXES];
    random_rotation(random, rows->n, rotation);
    for (size_t i = 0; i < rows->count; i++) {
        copy_vector(old, rows->at[i] + 1, rows->n);
        for (size_t k = 0; k < rows->n; k++)
            rows->at[i][k + 1] = dot(rotation + k * rows->n, old, rows->n) * pow(1e4, (double)k);
        scale_vector(rows->at[i], 0.5 + random_unit(random), rows->n + 1);
    }
}

START_TEST(a_reduction_is_the_same_set_in_as_few_rows_as_its_conversion)
{
    uint64_t random = seeded(_i);
    struct rows rows = random_rows(&random, (size_t)random_between(&random, 1, MOST_AXES), _i % 2);
    char *text = text_of(&rows, false);
    hw_reduction *reduction = reduce(text, false);
    char *written = reduced_text(reduction);
    hw_polyhedron *before = convert(text, true), *after = convert(written, true);
    ck_assert(reduction->proved && holds_all(before, after) && holds_all(after, before));
    ck_assert(reduction->empty == (before->outcome == HW_INFEASIBLE));
    size_t linear = 0;
    for (size_t i = 0; i < reduction->count; i++)
        linear += reduction->linear[i];
    if (!reduction->empty) {
        ck_assert_uint_eq(linear, rows.generators ? before->line_count : before->equation_count);
        ck_assert_uint_eq(reduction->count - linear, rows.generators
                                                         ? polyhedron_generator_count(before)
                                                         : before->facet_count);
        turn_and_scale(&random, &rows);
        char *turned = text_of(&rows, false);
        hw_reduction *rounded = reduce(turned, false);
        ck_assert_uint_eq(rounded->count, reduction->count);
        ck_assert_mem_eq(rounded->kept, reduction->kept, reduction->count * sizeof(size_t));
        hw_reduction_free(rounded);
        free(turned);
    }
    hw_reduction_free(reduction);
    hw_polyhedron_free(before);
    hw_polyhedron_free(after);
    free(text);
    free(written);
}
END_TEST

/* ---- Single cases ---- */

#define INE(size, rows) "H-representation\nbegin\n" size "\n" rows "end\n"
#define EXT(size, rows) "V-representation\nbegin\n" size "\n" rows "end\n"

static const struct {
    const char *given, *reduced;
    bool exact;
} reductions[] = {
    {INE("4 2 rational", "2/4 -1\n1 -2\n0 1\n5 1\n"), INE("2 2 rational", "2/4 -1\n0 1\n"), false},
    {INE("3 2 real", "1.50 -1.0\n2 -1\n0.0 1e0\n"), INE("2 2 real", "1.50 -1.0\n0.0 1e0\n"), false},
    /* A huge bound is a bound. */
    {INE("3 2 real", "1e30 -1\n0.5 1\n2e30 -1\n"), INE("2 2 real", "1e30 -1\n0.5 1\n"), false},
    {INE("2 2 integer", "1 0\n0 0\n"), INE("1 2 integer", "1 0\n"), false},
    {INE("3 2 integer", "9 1\n-2 1\n1 -1\n"), INE("2 2 integer", "-2 1\n1 -1\n"), false},
    {INE("3 2 integer", "7 -1\n-1 1\n2 -2\n"),
     "H-representation\nlinearity 1 1\nbegin\n1 2 integer\n-1 1\nend\n", false},
    {EXT("3 2 real", "1 0\n1 1\n1 1.00000000000000000001\n"), EXT("2 2 integer", "1 0\n1 1\n"),
     false},
    {EXT("3 2 real", "1 0\n1 1\n1 1.00000000000000000001\n"),
     EXT("2 2 real", "1 0\n1 1.00000000000000000001\n"), true},
    {EXT("3 2 real", "1 0\n1 1e-400\n1 2e-400\n"), EXT("2 2 real", "1 0\n1 2e-400\n"), true},
    {EXT("3 3 integer", "0 1 1\n0 1 0\n0 0 1\n"), EXT("2 3 integer", "0 1 0\n0 0 1\n"), false},
    {EXT("2 2 integer", "0 0\n0 0\n"), EXT("1 2 integer", "0 0\n"), false},
    {"0 0\n1 1\n2 2\n", EXT("2 3 integer", "1 0 0\n1 2 2\n"), false},
};

START_TEST(a_reduction_keeps_its_numbers_as_they_were_typed)
{
    hw_reduction *reduction = reduce(reductions[_i].given, reductions[_i].exact);
    char *written = reduced_text(reduction);
    ck_assert_str_eq(written, reductions[_i].reduced);
    hw_reduction_free(reduction);
    free(written);
}
END_TEST

START_TEST(exact_containment_sees_what_doubles_cannot)
{
    const char *const shorter[] = {EXT("2 2 real", "1 0\n1 1\n"), INE("2 2 real", "0 1\n1 -1\n")};
    const char *const longer[] = {EXT("2 2 real", "1 0\n1 1.00000000000000000001\n"),
                                  INE("2 2 real", "0 1\n1.00000000000000000001 -1\n")};
    const char *a = shorter[_i % 2], *b = longer[_i / 2];
    ck_assert(text_contains(a, b, false) && !text_contains(a, b, true) &&
              text_contains(b, a, true));
    hw_polyhedron *first = convert(a, true), *second = convert(b, true),
                  *rounded = convert(a, false);
    const hw_options exact = options_with(true);
    bool answer;
    ASSERT_OK(hw_polyhedron_contains(first, second, &answer, &error));
    ck_assert(!answer);
    ASSERT_OK(hw_polyhedron_contains(rounded, second, &answer, &error));
    ck_assert(answer);
    ASSERT_OK(hw_polyhedron_contains_with_options(rounded, second, &exact, &answer, &error));
    ck_assert(!answer);
    hw_polyhedron_free(first);
    hw_polyhedron_free(second);
    hw_polyhedron_free(rounded);
}
END_TEST

/* A cube with 2^60 vertices, or a cross-polytope with as many facets. */
static char *high_text(bool cube, const char *radius)
{
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    fprintf(stream, "%c-representation\nbegin\n%d %d rational\n", cube ? 'H' : 'V', 2 * HIGH,
            HIGH + 1);
    for (int i = 0; i < 2 * HIGH; i++) {
        fputs(cube ? radius : "1", stream);
        for (int k = 0; k < HIGH; k++)
            fprintf(stream, " %s%s", k == i / 2 && i % 2 ? "-" : "",
                    k != i / 2 ? "0"
                    : cube     ? "1"
                               : radius);
        putc('\n', stream);
    }
    fputs("end\n", stream);
    fclose(stream);
    return text;
}

static const struct {
    const char *outer, *inner;
    bool outer_is_cube, inner_is_cube, answer;
} high_pairs[] = {
    {"1", "1", true, false, true},    {"1", "2", true, false, false},
    {"1", "1", true, true, true},     {"1", "2", true, true, false},
    {"1", "1", false, false, true},   {"1", "2", false, false, false},
    {"1", "1/60", false, true, true}, {"1", "1/59", false, true, false},
};

START_TEST(no_pairing_of_a_cube_and_a_cross_polytope_enumerates)
{
    char *outer = high_text(high_pairs[_i].outer_is_cube, high_pairs[_i].outer),
         *inner = high_text(high_pairs[_i].inner_is_cube, high_pairs[_i].inner);
    ck_assert(text_contains(outer, inner, false) == high_pairs[_i].answer);
    ck_assert(text_contains(outer, inner, true) == high_pairs[_i].answer);
    free(outer);
    free(inner);
}
END_TEST

START_TEST(distances_in_sixty_dimensions_are_those_of_the_formulas)
{
    const bool cube = _i;
    char *text = high_text(cube, "1");
    hw_representation *set = parse(text);
    hw_reduction *reduction = reduce(text, false);
    double points[2 * HIGH] = {0};
    for (size_t k = 0; k < HIGH; k++) {
        points[k] = 3;
        points[HIGH + k] = cube ? 1 : 1.0 / HIGH;
    }
    hw_location *location = locate(set, points, 2, options_with(false));
    ck_assert(!location->inside[0] && location->inside[1]);
    ASSERT_CLOSE(location->distances[0], (3 - points[HIGH]) * sqrt(HIGH), 1e-14);
    ck_assert_uint_eq(reduction->count, 2 * HIGH);
    hw_location_free(location);
    hw_reduction_free(reduction);
    hw_representation_free(set);
    free(text);
}
END_TEST

/* The hull has enough vertices and facets for their trees to have some depth. */
START_TEST(a_hull_holds_its_own_points_on_any_scale_and_with_any_threads)
{
    enum { COUNT = 1500, OWN = 500 };
    uint64_t random = seeded(_i);
    double *points = calloc(COUNT, 3 * sizeof(double));
    for (size_t i = 0; i < COUNT; i++) {
        double *y = points + 3 * i;
        for (size_t k = 0; k < 3; k++)
            y[k] = random_normal(&random);
        scale_vector(y, (i < OWN ? 1 : 1.001 + random_unit(&random)) / norm_two(y, 3), 3);
        y[0] = _i ? 1e8 * y[0] : y[0];
        y[1] = _i ? 1e-8 * y[1] + 1e-5 : y[1];
    }
    hw_polyhedron *hull;
    hw_representation *set;
    hw_options options = hw_default_options();
    ASSERT_OK(hw_hull(points, OWN, 3, NULL, &hull, &error));
    ASSERT_OK(hw_representation_of_polyhedron(hull, &set, &error));
    options.threads = 1;
    hw_location *alone = locate(set, points, COUNT, options);
    options.threads = 3;
    hw_location *shared = locate(set, points, COUNT, options);
    ck_assert(memcmp((const void *)alone->nearest, (const void *)shared->nearest,
                     sizeof(double[COUNT][3])) == 0);
    for (size_t i = 0; i < COUNT; i++)
        ck_assert(alone->inside[i] == (i < OWN));
    for (size_t i = OWN; _i == 0 && i < COUNT; i += 25)
        ASSERT_CLOSE(alone->distances[i], distance_to_polytope(hull, points + 3 * i), 1e-11);
    hw_location_free(alone);
    hw_location_free(shared);
    hw_representation_free(set);
    hw_polyhedron_free(hull);
    free(points);
}
END_TEST

START_TEST(a_program_on_its_own_columns_gives_its_bounds_as_rows)
{
    const hw_program_arrays arrays = {
        .column_count = 2,
        .rows = {.row_count = 1, .values = (double[]){1, 1}},
        .objectives = {.row_count = 2, .values = (double[]){1, 0, 0, 1}},
        .lower = (double[]){0, 0},
        .row_lower = (double[]){-1},
        .row_upper = (double[]){2}};
    hw_program *program;
    hw_representation *set;
    hw_reduction *reduction;
    ASSERT_OK(hw_program_of_arrays(&arrays, &program, &error));
    ASSERT_OK(hw_representation_of_program(program, &set, &error));
    ASSERT_OK(hw_reduce(set, NULL, &reduction, &error));
    char *written = reduced_text(reduction);
    ck_assert_str_eq(written, INE("3 3 integer", "2 -1 -1\n0 1 0\n0 0 1\n"));
    ck_assert_uint_eq(reduction->kept[0], 1);
    free(written);
    hw_reduction_free(reduction);
    hw_representation_free(set);
    hw_program_free(program);
}
END_TEST

static bool ask_all(hw_options options, void *context)
{
    hw_representation *const *sets = context;
    hw_table *table;
    hw_location *location = NULL;
    hw_reduction *reduction = NULL;
    bool answer = false;
    ASSERT_OK(hw_table_create((double[]){2, 2}, 1, 2, &table, &error));
    hw_status status = hw_locate(sets[1], table, &options, &location, NULL);
    if (status == HW_OK)
        status = hw_reduce(sets[0], &options, &reduction, NULL);
    if (status == HW_OK)
        status = hw_contains(sets[0], sets[1], &options, &answer, NULL);
    ck_assert(status == HW_ERROR_STOPPED ? !answer : status == HW_OK && answer);
    ck_assert(!location || fabs(location->distances[0] - sqrt(4.5)) < 1e-12);
    ck_assert(!reduction || reduction->count == 3);
    hw_location_free(location);
    hw_reduction_free(reduction);
    hw_table_free(table);
    return status == HW_ERROR_STOPPED;
}

START_TEST(a_stopped_question_gives_no_wrong_answer)
{
    hw_representation *sets[] = {
        parse(INE("4 3 integer", "0 1 0\n0 0 1\n1 -1 -1\n5 -1 0\n")),
        parse(INE("4 4 integer", "0 1 0 0\n0 0 1 0\n0 0 0 1\n1 -1 -1 -1\n") "project 2 1 2\n")};
    stop_everywhere(ask_all, sets);
    hw_representation_free(sets[0]);
    hw_representation_free(sets[1]);
}
END_TEST

void query_tests(TCase *tests)
{
    ADD_SEEDS(tests, containment_agrees_with_the_conversions_in_every_pairing, 36);
    ADD_SEEDS(tests, the_nearest_point_meets_the_conditions_of_optimality, 40);
    ADD_SEEDS(tests, a_reduction_is_the_same_set_in_as_few_rows_as_its_conversion, 60);
    ADD_TABLE(tests, a_reduction_keeps_its_numbers_as_they_were_typed, reductions);
    tcase_add_loop_test(tests, exact_containment_sees_what_doubles_cannot, 0, 4);
    ADD_TABLE(tests, no_pairing_of_a_cube_and_a_cross_polytope_enumerates, high_pairs);
    tcase_add_loop_test(tests, distances_in_sixty_dimensions_are_those_of_the_formulas, 0, 2);
    tcase_add_loop_test(tests, a_hull_holds_its_own_points_on_any_scale_and_with_any_threads, 0, 2);
    tcase_add_test(tests, a_program_on_its_own_columns_gives_its_bounds_as_rows);
    tcase_add_test(tests, a_stopped_question_gives_no_wrong_answer);
}
