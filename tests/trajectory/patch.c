#include "tests/trajectory/models.h"
#include "trajectory/curve/orbits.h"
#include "trajectory/patches/face.h"
#include "trajectory/patches/refinement.h"

/* The counts and the volumes follow from elementary geometry; a volume of 0 is not checked. The
 * chains of reactions are Chebyshev systems, and so have the faces of the moment curve. */
static const struct {
    const char *text, *counts;
    double volume;
} shapes[] = {
    {"x(t) = cos(t)|y(t) = sin(t)|time 0..10", "1 0", M_PI},
    {"x(t) = t|y(t) = sqrt(1 - t^2)|time -1..1", "1 1", M_PI / 2},
    {"x(t) = cos(t)^3|y(t) = sin(t)^3|time 0.1 .. 0.1 + 2*pi", "0 4", 2},
    {"x(t) = cos(t)|y(t) = cos(2*t)|time 0.3 .. 0.3 + 2*pi", "1 1", 8.0 / 3},
    {"x(t) = t|y(t) = sqrt((t - 0.3)^2)|time -1..1", "0 3", 0.91},
    {"x(t) = t^2|y(t) = t^3 - t|time -1..1", "1 0", 8.0 / 15},
    {"x' = x - y - x*(x^2 + y^2)|y' = x + y - y*(x^2 + y^2)|start x = 0.1", "1 0", M_PI},
    {"A -> B, 2|B -> C, 1|start A = 1|start B = 1|project A B", "0 3", 0.5},
    {"x(t) = t|y(t) = t^2|z(t) = t^3|time 0..1", "0 2 0", 1.0 / 180},
    {"A -> B, 1e6|B -> C, 1e3|C -> D, 1|start A = 1", "0 2 0", 0},
    {"x(t) = cos(t)|y(t) = sin(t)|z(t) = cos(2*t)|time 0.1 .. 0.1 + 2*pi", "0 2 0", M_PI},
    {"x(t) = cos(t)|y(t) = sin(t)|z(t) = cos(4*t)|time 0.1 .. 0.1 + 2*pi", "0 8 2", 0},
    {"x(t) = cos(t)|y(t) = sin(t)|z(t) = cos(7*t)|time 0.1 .. 0.1 + 2*pi", "0 14 2", 0},
    {"x(t) = cos(t)|y(t) = sin(2*t)|z(t) = cos(3*t)|time 0..10", "0 4 2", 5.699637},
    {"x(t) = cos(t)|y(t) = sin(t)|z(t) = (sin(t) + sqrt(sin(t)^2))^3|time 0..2*pi", "0 2 1", 0},
    {"x(t) = 1 + cos(t)|y(t) = sin(t)|z(t) = 2*sin(t/2)|time 0.1 .. 0.1 + 4*pi", "0 3 0",
     128.0 / 15},
    {"x' = -y|y' = x|z' = 0|start x = 1|start x = 1, z = 1", "0 1 2", M_PI},
    {"x' = -y|y' = x|z' = 0|start x = 1|start z = 1", "0 1 1", M_PI / 3},
    {"x(t) = t|y(t) = t^2|z(t) = t^3|u(t) = t^4|time 0..1", "0 1 1 0", 1.0 / 25200},
    {"A -> B, 1|B -> C, 2|C -> D, 3|D -> E, 4|start A = 1", "0 1 1 0", 0},
    {"x(t) = cos(t)|y(t) = sin(t)|z(t) = cos(2*t)|u(t) = sin(2*t)|time 0..2*pi", "0 1 0 0",
     M_PI *M_PI / 3},
    {"a(t) = t|b(t) = t^2|c(t) = t^3|d(t) = t^4|e(t) = t^5|time 0..1", "0 0 2 0 0", 0},
};

START_TEST(known_shapes_have_their_patches)
{
    hw_convex_trajectory *result = analysis_of(shapes[_i].text, NULL);
    ck_assert_str_eq(counts_of(result), shapes[_i].counts);
    ck_assert(result->counts_settled);
    if (shapes[_i].volume > 0)
        ASSERT_CLOSE(result->body->volume, shapes[_i].volume,
                     result->body->dimension < 4 ? 1e-5 : 1e-3);
    hw_convex_trajectory_free(result);
}
END_TEST

static void count_random_curve(int seed, size_t n, const double *map, double shift, char *counts)
{
    char *text = random_curve(seed, n, 2 + (size_t)seed % (n == 3 ? 6 : 3), map, shift);
    hw_convex_trajectory *result = analysis_of(text, NULL);
    ck_assert(result->counts_settled);
    snprintf(counts, 64, "%s", counts_of(result));
    hw_convex_trajectory_free(result);
    free(text);
}

START_TEST(counts_survive_a_shift_and_a_map_of_condition_a_million)
{
    const size_t n = _i % 50 == 49 ? 4 : _i % 4 == 0 ? 2 : 3;
    uint64_t random = seeded(-_i);
    double left[16], right[16], map[16] = {0};
    char plain[64], shifted[64], mapped[64];
    random_rotation(&random, n, left);
    random_rotation(&random, n, right);
    for (size_t i = 0; i < n * n; i++)
        for (size_t k = 0; k < n; k++)
            map[i] +=
                left[i / n * n + k] * pow(1e6, (double)k / (double)(n - 1)) * right[k * n + i % n];
    count_random_curve(_i, n, NULL, 0, plain);
    count_random_curve(_i, n, NULL, 6 * random_unit(&random), shifted);
    count_random_curve(_i, n, map, 0, mapped);
    ck_assert_str_eq(shifted, plain);
    ck_assert_str_eq(mapped, plain);
}
END_TEST

/* In a dense sample, a triangle is a facet with no two neighbouring samples. Each 1-patch runs
 * between two ends, which are sides of triangles or facets of three neighbouring samples. */
START_TEST(counts_agree_with_a_dense_sample)
{
    enum { COUNT = 30000 };
    char *text = random_curve(_i, 3, 3 + (size_t)_i % 6, NULL, 0), expected[64];
    hw_model *model = model_of(text);
    double *points = sample_evenly(model, COUNT);
    hw_polyhedron *hull;
    ASSERT_OK(hw_hull(points, COUNT, 3, NULL, &hull, &error));
    size_t with_gaps[4] = {0};
    for (size_t f = 0; f < hull->facet_count; f++) {
        const uint32_t *corners = lists_at(&hull->incidence, f);
        const size_t size = lists_size(&hull->incidence, f);
        size_t gaps = 0;
        for (size_t c = 0; c < size; c++)
            gaps += (hull->indices[corners[(c + 1) % size]] + COUNT - hull->indices[corners[c]]) %
                        COUNT >
                    1;
        with_gaps[gaps]++;
    }
    snprintf(expected, sizeof expected, "0 %zu %zu", (3 * with_gaps[3] + with_gaps[1]) / 2,
             with_gaps[3]);
    hw_convex_trajectory *result = analysis_of(text, NULL);
    ck_assert_str_eq(counts_of(result), expected);
    ASSERT_CLOSE(result->body->volume, hull->volume, 1e-5);
    hw_convex_trajectory_free(result);
    hw_polyhedron_free(hull);
    hw_model_free(model);
    free(points);
    free(text);
}
END_TEST

static const char *const curves[] = {EXAMPLE("degree-14.model"), EXAMPLE("two-triangles.model"),
                                     EXAMPLE("tetrahedra.model")};

START_TEST(each_face_touches_the_curve_and_supports_it)
{
    enum { COUNT = 5000 };
    hw_model *model = model_of(curves[_i]);
    hw_convex_trajectory *result = analysis_of(curves[_i], NULL);
    const size_t n = model->n;
    double *points = sample_evenly(model, COUNT), x[4], worst = 0;
    for (const struct reported_patch *patch = result->patches;
         patch < result->patches + result->patch_count; patch++)
        for (const hw_face *face = patch->faces; face < patch->faces + patch->patch.face_count;
             face += 7) {
            const double offset = dot(face->normal, face->points, n);
            for (size_t c = 0; c < face->corner_count; c++) {
                field_of(model, &face->times[c], x);
                worst = larger(worst, distance(x, face->points + c * n, n) +
                                          fabs(dot(face->normal, x, n) - offset));
            }
            for (size_t i = 0; i < COUNT; i++)
                worst = larger(worst, dot(face->normal, points + i * n, n) - offset);
        }
    ck_assert_double_le(worst, 1e-10);
    ck_assert(n == 3 || result->patches[result->patch_count - 1].patch.k == 3);
    hw_convex_trajectory_free(result);
    hw_model_free(model);
    free(points);
}
END_TEST

static const struct {
    const char *source, *counts;
    size_t rows;
    double rounding;
    bool closed;
} tables[] = {
    {EXAMPLE("two-triangles.model"), "0 4 2", 100, 0, true},
    {EXAMPLE("two-triangles.model"), "0 4 2", 500, 1e-6, true},
    {EXAMPLE("degree-14.model"), "0 30 20", 4000, 0, true},
    {"x(t) = cos(t)|y(t) = sin(t)|time 0..2*pi", "1 0", 5000, 1e-4, true},
    {"x(t) = cos(t)|y(t) = sin(t)|time 0..4", "1 1", 200, 0, false},
    {"x(t) = t|y(t) = t^2|z(t) = t^3|time 0..1", "0 2 0", 200, 0, false},
    {"x(t) = cos(t)|y(t) = sin(t)|z(t) = (sin(t) + sqrt(sin(t)^2))^3|time 0..2*pi", "0 2 1", 400, 0,
     true},
    {"a(t) = cos(3*t)|b(t) = sin(3*t)|c(t) = cos(4*t)|d(t) = sin(4*t)|time 0..2*pi", "0 1 2 0", 240,
     0, true},
};

START_TEST(a_table_has_the_patches_of_its_curve)
{
    hw_model *model = model_of(tables[_i].source), *table;
    hw_convex_trajectory *result;
    double *points = sample_evenly(model, tables[_i].rows);
    for (size_t i = 0; tables[_i].rounding > 0 && i < tables[_i].rows * model->n; i++)
        points[i] = round(points[i] / tables[_i].rounding) * tables[_i].rounding;
    ASSERT_OK(hw_model_of_points(points, tables[_i].rows, model->n, tables[_i].closed, NULL, &table,
                                 &error));
    ASSERT_OK(hw_trajectory(table, NULL, &result, &error));
    ck_assert_str_eq(counts_of(result), tables[_i].counts);
    ck_assert(result->counts_settled && result->verdict == HW_UNDECIDED &&
              result->body->error_bound == 0);
    hw_convex_trajectory_free(result);
    hw_model_free(table);
    hw_model_free(model);
    free(points);
}
END_TEST

START_TEST(too_few_samples_are_said_not_to_settle)
{
    hw_options options = listening_options();
    options.samples = 60;
    hw_convex_trajectory *result = analysis_of(EXAMPLE("degree-14.model"), &options);
    ck_assert(!hw_convex_trajectory_counts_settled(result));
    ASSERT_HAS(last_warnings(), "not settled");
    hw_convex_trajectory_free(result);
}
END_TEST

/* Finer samples would hide a method that does not converge, so this calls it on coarse ones. The
 * curve is level where cos(t)^2 = 7/12, and two lines touch it there. */
START_TEST(newtons_method_moves_a_coarse_chord_to_its_bitangent)
{
    hw_model *model = model_of("x(t) = cos(t)|y(t) = sin(t) + sin(3*t)/2|time 0.1 .. 0.1 + 2*pi");
    const hw_options options = hw_default_options();
    struct orbits orbits = {0};
    struct shape shape;
    struct samples samples = {0};
    struct face face = {0};
    hw_polyhedron *polytope;
    size_t bitangents = 0;
    ASSERT_OK(orbits_find(model, &options, &orbits, &error));
    ASSERT_OK(shape_of_curve(&orbits.curve, 2, &shape, &error));
    ASSERT_OK(samples_spread(&shape, 101, &samples));
    ASSERT_OK(samples_hull(&samples, &polytope));
    ASSERT_OK(face_start(&samples, polytope, &face));
    for (size_t f = 0; f < polytope->facet_count; f++) {
        bool converged;
        ASSERT_OK(face_load(&face, f));
        if (face.contacts.count != 2)
            continue;
        ASSERT_OK(face_newton(&face, &converged));
        ck_assert(converged);
        for (size_t i = 0; i < 2; i++) {
            double point[2];
            frame_point_to_user(&shape.frame, face.contacts.points.at + 2 * i, point);
            ASSERT_CLOSE(point[0] * point[0], 7.0 / 12, 1e-9);
            ASSERT_CLOSE(fabs(point[1]), 5.0 / 3 * sqrt(5.0 / 12), 1e-12);
        }
        bitangents++;
    }
    ck_assert_uint_eq(bitangents, 2);
    face_free(&face);
    hw_polyhedron_free(polytope);
    samples_free(&samples);
    shape_free(&shape);
    orbits_free(&orbits);
    hw_model_free(model);
}
END_TEST

/* The true limit would take a minute to reach, so this sets a low one. */
START_TEST(a_tolerance_beyond_the_limit_does_as_well_as_any_within_it)
{
    hw_model *model =
        model_of("x(t) = cos(3*t)|y(t) = sin(3*t)|z(t) = cos(4*t)|w(t) = sin(4*t)|time 0 .. 2*pi");
    const hw_options options = hw_default_options();
    struct orbits orbits = {0};
    struct shape shape;
    double finest_met = INFINITY;
    size_t beyond = 0;
    ASSERT_OK(orbits_find(model, &options, &orbits, &error));
    ASSERT_OK(shape_of_curve(&orbits.curve, 4, &shape, &error));
    for (int k = 0; k < 5; k++) {
        const struct sampling_plan plan = {.tolerance = {1e-2, 4e-3 * pow(4, -k)},
                                           .step = 4,
                                           .longest = INFINITY,
                                           .most_facets = 2e4,
                                           .best_effort = true};
        struct refinement refinement;
        ASSERT_OK(refinement_run(&shape, &plan, &refinement));
        ck_assert_double_le(refinement.deviation,
                            refinement.too_large ? finest_met : plan.tolerance.absolute);
        finest_met = refinement.too_large ? finest_met : refinement.deviation;
        beyond += refinement.too_large;
        refinement_free(&refinement);
    }
    ck_assert(isfinite(finest_met) && beyond >= 2);
    shape_free(&shape);
    orbits_free(&orbits);
    hw_model_free(model);
}
END_TEST

void patch_tests(TCase *tests)
{
    ADD_TABLE(tests, known_shapes_have_their_patches, shapes);
    ADD_SEEDS(tests, counts_survive_a_shift_and_a_map_of_condition_a_million, 60);
    ADD_SEEDS(tests, counts_agree_with_a_dense_sample, 40);
    ADD_TABLE(tests, each_face_touches_the_curve_and_supports_it, curves);
    ADD_TABLE(tests, a_table_has_the_patches_of_its_curve, tables);
    tcase_add_test(tests, newtons_method_moves_a_coarse_chord_to_its_bitangent);
    tcase_add_test(tests, a_tolerance_beyond_the_limit_does_as_well_as_any_within_it);
    tcase_add_test(tests, too_few_samples_are_said_not_to_settle);
}
