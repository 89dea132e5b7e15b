#include "tests/solver/programs.h"

#include <jansson.h>

struct trial {
    hw_polyhedron *proved;
    json_t *result;
    uint64_t random;
};

static char faults[4096];

static void note_fault(void *context, const char *fault)
{
    (void)context;
    snprintf(faults + strlen(faults), sizeof faults - strlen(faults), "%s\n", fault);
}

static const char *faults_of_text(const hw_polyhedron *proved, const char *text)
{
    hw_polyhedron *claim;
    size_t count;
    faults[0] = '\0';
    ASSERT_OK(hw_claim_read(temporary_text(text), &claim, &error));
    ASSERT_OK(hw_verify(proved, claim, note_fault, NULL, &count, &error));
    ck_assert((count > 0) == (faults[0] != '\0'));
    hw_polyhedron_free(claim);
    return faults;
}

static const char *faults_of(const hw_polyhedron *proved, const json_t *result)
{
    char *text = json_dumps(result, JSON_INDENT(1));
    faults_of_text(proved, text);
    free(text);
    return faults;
}

static json_t *as_json(hw_polyhedron *result)
{
    FILE *stream = tmpfile();
    ASSERT_OK(hw_polyhedron_write(result, HW_FORMAT_JSON, stream, &error));
    rewind(stream);
    json_t *json = json_loadf(stream, 0, NULL);
    fclose(stream);
    hw_polyhedron_free(result);
    return json;
}

/* A hull, an upper image or a projection. Some hulls are flat only to round-off. */
static hw_polyhedron *compute(int seed, bool exact, double eps)
{
    hw_options options = hw_default_options();
    hw_polyhedron *result;
    options.exact = exact;
    options.eps = eps;
    options.algorithm = !exact && seed / 3 % 2 ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_AUTO;
    if (seed % 3) {
        hw_program *program = eps > 0 || seed < 0 ? round_program(abs(seed), 80, abs(seed) % 4 == 0)
                                                  : random_program(seed, seed % 2, 0, NULL);
        ASSERT_OK((abs(seed) % 3 == 1 ? hw_solve : hw_project)(program, &options, &result, &error));
        hw_program_free(program);
        return result;
    }
    uint64_t random = seeded(seed);
    double points[3 * 40], rotation[9];
    random_rotation(&random, 3, rotation);
    for (size_t i = 0; i < COUNT_OF(points); i += 3) {
        double point[3];
        for (size_t k = 0; k < 3; k++)
            point[k] = seed < 0                  ? random_normal(&random)
                       : k == 2 && seed % 4 == 0 ? 0
                                                 : random_between(&random, 0, 4);
        for (size_t k = 0; k < 3; k++)
            points[i + k] = dot(rotation + 3 * k, point, 3);
    }
    ASSERT_OK(hw_hull(points, 40, 3, &options, &result, &error));
    return result;
}

static size_t pick(struct trial *trial, const char *key)
{
    return random_next(&trial->random) % json_array_size(json_object_get(trial->result, key));
}

static json_t *row_of(const struct trial *trial, const char *key, size_t index)
{
    return json_array_get(json_object_get(trial->result, key), index);
}

static void nudge(json_t *row, size_t k, double by)
{
    json_array_set_new(row, k, json_real(json_number_value(json_array_get(row, k)) + by));
}

/* Each of these spoils a result, and writes how the culprit should be named. */

static void drop_vertex(struct trial *trial, char *culprit)
{
    json_array_remove(json_object_get(trial->result, "vertices"), pick(trial, "vertices"));
    snprintf(culprit, 64, "%s", trial->proved->vertex_count > 1 ? "is missing" : "the vertex");
}

static void move_vertex(struct trial *trial, char *culprit)
{
    const size_t v = pick(trial, "vertices");
    nudge(row_of(trial, "vertices", v), v % trial->proved->ambient, v % 2 ? 1e-6 : -1e-6);
    snprintf(culprit, 64, "vertex %zu ", v);
}

static void add_vertex(struct trial *trial, char *culprit)
{
    json_t *vertices = json_object_get(trial->result, "vertices"),
           *middle = json_deep_copy(json_array_get(vertices, 0));
    const json_t *other = row_of(trial, "vertices", pick(trial, "vertices"));
    for (size_t k = 0; k < trial->proved->ambient; k++)
        nudge(middle, k,
              (json_number_value(json_array_get(other, k)) -
               json_number_value(json_array_get(middle, k))) *
                  0.37);
    snprintf(culprit, 64, "vertex %zu ", json_array_size(vertices));
    json_array_append_new(vertices, middle);
}

static void drop_facet(struct trial *trial, char *culprit)
{
    const size_t f = pick(trial, "facets");
    json_array_remove(json_object_get(trial->result, "facets"), f);
    json_array_remove(json_object_get(trial->result, "incidence"), f);
    snprintf(culprit, 64, "] is missing");
}

static void tilt_facet(struct trial *trial, char *culprit)
{
    const size_t f = pick(trial, "facets"), n = trial->proved->ambient;
    json_t *row = row_of(trial, "facets", f);
    double normal[8];
    for (size_t k = 0; k < n; k++)
        normal[k] =
            json_number_value(json_array_get(row, k)) + 1e-5 * random_normal(&trial->random);
    normalize(normal, n);
    for (size_t k = 0; k < n; k++)
        json_array_set_new(row, k, json_real(normal[k]));
    snprintf(culprit, 64, "facet %zu ", f);
}

static void flip_incidence(struct trial *trial, char *culprit)
{
    const size_t f = pick(trial, "facets"), v = pick(trial, "vertices");
    json_t *members = row_of(trial, "incidence", f);
    size_t i = 0;
    while (i < json_array_size(members) &&
           json_integer_value(json_array_get(members, i)) != (json_int_t)v)
        i++;
    if (json_array_remove(members, i) != 0)
        json_array_append_new(members, json_integer((json_int_t)v));
    snprintf(culprit, 64, json_array_size(members) ? "facet %zu " : "incidence", f);
}

static void drop_edge(struct trial *trial, char *culprit)
{
    const size_t v = pick(trial, "vertices");
    json_array_remove(row_of(trial, "adjacency", v), 0);
    snprintf(culprit, 64, "adjacency of vertex %zu ", v);
}

START_TEST(a_true_result_passes_and_each_change_to_it_is_named)
{
    static void (*const changes[])(struct trial *, char *) = {
        drop_vertex, move_vertex, add_vertex, drop_facet, tilt_facet, flip_incidence, drop_edge};
    json_t *result = as_json(compute(_i, false, 0)), *exact = as_json(compute(_i, true, 0));
    struct trial trial = {compute(_i, true, 0), NULL, seeded(_i)};
    ck_assert_str_eq(faults_of(trial.proved, result), "");
    ck_assert_str_eq(faults_of(trial.proved, exact), "");
    for (size_t c = 0;
         trial.proved->facet_count > 1 && !trial.proved->line_count && c < COUNT_OF(changes); c++) {
        char culprit[64];
        trial.result = json_deep_copy(result);
        changes[c](&trial, culprit);
        ASSERT_HAS(faults_of(trial.proved, trial.result), culprit);
        json_decref(trial.result);
    }
    hw_polyhedron *other = compute(_i + 15, true, 0);
    ck_assert(*faults_of(other, result) || (!other->facet_count && !trial.proved->facet_count));
    hw_polyhedron_free(other);
    hw_polyhedron_free(trial.proved);
    json_decref(result);
    json_decref(exact);
}
END_TEST

START_TEST(an_approximation_passes_unless_its_bound_is_understated)
{
    hw_polyhedron *proved = compute(-1 - _i, true, 0);
    json_t *result = as_json(compute(-1 - _i, false, _i % 3 == 2 ? 1.5 : _i % 3 ? 0.5 : 0.05));
    const double bound = json_number_value(json_object_get(result, "error_bound"));
    ck_assert_str_eq(faults_of(proved, result), "");
    const bool differs =
        json_array_size(json_object_get(result, "vertices")) != proved->vertex_count;
    json_object_set_new(result, "error_bound", json_real(bound * 1e-4));
    if (differs)
        ASSERT_HAS(faults_of(proved, result), "understated");
    hw_polyhedron_free(proved);
    json_decref(result);
}
END_TEST

static const char *const lists[][2] = {
    {"0 1 0\n1 8 17\n1 11.75 11.375\n0 0 1\n1 31.000000001 10\n", ""},
    {"V-representation\nbegin\n5 3 rational\n1 8 17\n8 94 91\n1 31 10\n0 2 0\n0 0 1\nend\n", ""},
    {"1 8 17\n1 9 15.5\n1 11 11\n1 31 10\n0 1 0\n0 0 1\n",
     "vertex 1 (9, 15.5) is redundant: it lies in the set, but is not extreme\n"
     "vertex 2 (11, 11) is wrong: it lies outside the set\nthe vertex (11.75, 11.375) is "
     "missing\n"},
};

START_TEST(another_programs_list_is_judged_vertex_by_vertex)
{
    hw_options options = hw_default_options();
    hw_program *program;
    hw_polyhedron *proved;
    options.exact = true;
    ASSERT_OK(hw_program_read(EXAMPLE("diet.vlp"), NULL, &program, &error));
    ASSERT_OK(hw_solve(program, &options, &proved, &error));
    ck_assert_str_eq(faults_of_text(proved, lists[_i][0]), lists[_i][1]);
    hw_polyhedron_free(proved);
    hw_program_free(program);
}
END_TEST

START_TEST(a_claim_whose_arrays_do_not_fit_can_only_be_verified)
{
    hw_options options = hw_default_options();
    hw_polyhedron *hull, *claim;
    hw_program *program;
    size_t *starts;
    uint32_t *neighbours;
    bool contains;
    options.exact = true;
    ASSERT_OK(hw_hull((const double[]){0, 0, 1, 0, 0, 1}, 3, 2, &options, &hull, &error));
    json_t *result = as_json(hull);
    json_array_clear(json_object_get(json_object_get(result, "exact"), "vertices"));
    char *text = json_dumps(result, 0);
    ASSERT_OK(hw_claim_read(temporary_text(text), &claim, &error));
    ck_assert(hw_polyhedron_write(claim, HW_FORMAT_EXT, stdout, NULL) == HW_ERROR_INPUT);
    ck_assert(hw_polyhedron_adjacency(claim, &starts, &neighbours, NULL) == HW_ERROR_INPUT);
    ck_assert(hw_polyhedron_contains(claim, claim, &contains, NULL) == HW_ERROR_INPUT);
    ck_assert(hw_poly_of_polyhedron(claim, &program, NULL) == HW_ERROR_INPUT);
    hw_polyhedron_free(claim);
    json_decref(result);
    free(text);
}
END_TEST

void verify_tests(TCase *tests)
{
    ADD_SEEDS(tests, a_true_result_passes_and_each_change_to_it_is_named, 150);
    ADD_SEEDS(tests, an_approximation_passes_unless_its_bound_is_understated, 24);
    ADD_TABLE(tests, another_programs_list_is_judged_vertex_by_vertex, lists);
    tcase_add_test(tests, a_claim_whose_arrays_do_not_fit_can_only_be_verified);
}
