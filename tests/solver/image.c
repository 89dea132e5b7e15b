/* Upper images and projections, against cddlib in rationals, and their statistics. */
#include "solver/molp/known_cuts.h"
#include "tests/solver/programs.h"
#include "tests/support/referee.h"

#include <pthread.h>

static void check_against_cddlib(int seed, bool wild, enum image_kind kind)
{
    static const enum regime regimes[] = {REGIME_SIMPLICIAL, REGIME_DENSE};
    hw_program *program = random_program(seed, wild, 0, NULL);
    hw_polyhedron *images[4];
    for (size_t way = 0; way < 4; way++)
        images[way] = image_of(program, kind, way % 2, 0, &regimes[way / 2]);
    referee_image(program, kind, (const hw_polyhedron *const *)images, 4);
    for (size_t way = 4; way-- > 0;) {
        if (!isnan(images[0]->volume))
            ASSERT_CLOSE(images[way]->volume, images[0]->volume, 1e-9);
        hw_polyhedron_free(images[way]);
    }
    hw_program_free(program);
}

START_TEST(upper_images_agree_with_cddlib_by_both_algorithms_in_both_regimes)
{
    check_against_cddlib(_i, false, UPPER_IMAGE);
}
END_TEST

START_TEST(projections_agree_with_cddlib_by_both_algorithms_in_both_regimes)
{
    check_against_cddlib(_i, false, PROJECTION);
}
END_TEST

START_TEST(cones_rays_and_lines_agree_with_cddlib)
{
    check_against_cddlib(_i, true, _i % 3 ? UPPER_IMAGE : PROJECTION);
}
END_TEST

/* The referee sees the program as it was before it was scaled. */
START_TEST(scaling_rows_and_columns_by_a_million_changes_nothing)
{
    const enum image_kind kind = _i % 3 ? UPPER_IMAGE : PROJECTION;
    hw_program *plain = random_program(_i, true, 0, NULL),
               *scaled = random_program(_i, true, 6, NULL);
    hw_polyhedron *images[] = {image_of(scaled, kind, false, 0, NULL),
                               image_of(scaled, kind, true, 0, NULL)};
    referee_image(plain, kind, (const hw_polyhedron *const *)images, 2);
    hw_polyhedron_free(images[0]);
    hw_polyhedron_free(images[1]);
    hw_program_free(plain);
    hw_program_free(scaled);
}
END_TEST

START_TEST(cddlib_as_the_enumerator_gives_the_same_image)
{
    static const enum regime cddlib = REGIME_CDDLIB;
    const enum image_kind kind = _i % 3 ? UPPER_IMAGE : PROJECTION;
    hw_program *program = random_program(_i / 3 * 5 + _i % 3, _i % 4, 0, NULL);
    hw_polyhedron *image = image_of(program, kind, _i % 2, 0, &cddlib);
    referee_image(program, kind, (const hw_polyhedron *const *)&image, 1);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

static double row_times(const struct sparse *matrix, size_t row, const double *x, size_t n)
{
    double dense[MOST_COLUMNS];
    sparse_expand(matrix, row, n, dense);
    return dot(dense, x, n);
}

static bool is_within(double value, struct interval bounds, bool ray)
{
    return (isinf(bounds.lower.value) || value >= (ray ? 0 : bounds.lower.value) - 1e-9) &&
           (isinf(bounds.upper.value) || value <= (ray ? 0 : bounds.upper.value) + 1e-9);
}

/* The greatest value of a multiplier times something within the bounds. */
static double support(double multiplier, struct interval bounds)
{
    return fabs(multiplier) < 1e-11
               ? 0
               : multiplier * (multiplier > 0 ? bounds.upper : bounds.lower).value;
}

START_TEST(preimages_attain_the_generators_and_multipliers_prove_the_facets)
{
    hw_program *program = random_program(_i, true, 0, NULL);
    hw_options options = hw_default_options();
    hw_polyhedron *image;
    const size_t n = program->columns, m = hw_program_row_count(program);
    options.preimages = options.multipliers = true;
    options.algorithm = _i % 2 ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_DUAL;
    ASSERT_OK((_i % 3 ? hw_solve : hw_project)(program, &options, &image, &error));
    bool right = true;
    for (size_t g = 0; g < polyhedron_generator_count(image); g++) {
        const double *x = hw_polyhedron_preimages(image) + g * n;
        const bool ray = g >= image->vertex_count, ordering = ray && _i % 3 && norm_max(x, n) == 0;
        for (size_t j = 0; j < n; j++)
            right &= is_within(x[j], program->column_bounds[j], ray);
        for (size_t i = 0; i < m; i++)
            right &= is_within(row_times(&program->rows, i, x, n), program->row_bounds[i], ray);
        for (size_t k = 0; !ordering && k < image->ambient; k++)
            right &= fabs(row_times(&program->objectives, k, x, n) -
                          polyhedron_generator(image, g)[k]) < 1e-9;
    }
    for (size_t f = 0; f < image->facet_count; f++) {
        const double *u = hw_polyhedron_multipliers(image) + f * (m + n);
        double value = 0;
        for (size_t i = 0; i < m + n; i++)
            value += support(u[i], i < m ? program->row_bounds[i] : program->column_bounds[i - m]);
        right &= fabs(value - polyhedron_facet(image, f)[image->ambient]) < 1e-8;
    }
    ck_assert(right);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

START_TEST(units_change_nothing)
{
    double units[MOST_COLUMNS] = {0}, point[MOST_COLUMNS];
    const enum image_kind kind = _i / 2 % 2 ? PROJECTION : UPPER_IMAGE;
    hw_program *plain = random_program(_i, false, 0, NULL),
               *scaled = random_program(_i, false, 6, units);
    hw_polyhedron *expected = image_of(plain, kind, false, 0, NULL),
                  *image = image_of(scaled, kind, _i / 4 % 2, 0, NULL);
    ck_assert_uint_eq(image->vertex_count, expected->vertex_count);
    ck_assert_uint_eq(image->facet_count, expected->facet_count);
    for (size_t v = 0; v < image->vertex_count; v++) {
        for (size_t k = 0; k < image->ambient; k++)
            point[k] = polyhedron_generator(image, v)[k] / units[k];
        ck_assert_int_ge(find_vertex(expected, point, 1e-8), 0);
    }
    hw_polyhedron_free(expected);
    hw_polyhedron_free(image);
    hw_program_free(plain);
    hw_program_free(scaled);
}
END_TEST

/* The least shift along (1, 1, 1), towards the rays, that takes the vertices of a into b. */
static double shift_into(const hw_polyhedron *a, const hw_polyhedron *b)
{
    double most = 0;
    for (size_t i = 0; i < a->vertex_count * b->facet_count; i++) {
        const double *facet = polyhedron_facet(b, i % b->facet_count);
        most =
            larger(most, (dot(facet, polyhedron_generator(a, i / b->facet_count), 3) - facet[3]) /
                             norm_one(facet, 3));
    }
    return most;
}

static double distance_into(const hw_polyhedron *a, const hw_polyhedron *b)
{
    double most = 0;
    for (size_t v = 0; v < a->vertex_count; v++)
        most = larger(most, distance_to_polytope(b, polyhedron_generator(a, v)));
    return most;
}

START_TEST(an_approximation_is_on_its_side_and_within_its_bound)
{
    const bool primal = _i % 2, project = _i >= 8;
    const double eps = project ? 0.1 : 0.02;
    double (*gap)(const hw_polyhedron *, const hw_polyhedron *) =
        project ? distance_into : shift_into;
    hw_program *program = round_program(_i % 8, 300, false);
    hw_polyhedron *exact = image_of(program, project ? PROJECTION : UPPER_IMAGE, false, 0, NULL);
    hw_polyhedron *near = image_of(program, project ? PROJECTION : UPPER_IMAGE, primal, eps, NULL);
    ck_assert(near->outcome == HW_APPROXIMATE && near->error_bound <= eps);
    ck_assert_double_le(primal ? gap(exact, near) : gap(near, exact), 1e-12);
    ck_assert_double_le(primal ? gap(near, exact) : gap(exact, near), near->error_bound + 1e-12);
    ck_assert(primal ? near->facet_count < exact->facet_count
                     : near->vertex_count < exact->vertex_count);
    hw_polyhedron_free(exact);
    hw_polyhedron_free(near);
    hw_program_free(program);
}
END_TEST

struct reports {
    size_t calls, programs_in_progress;
    pthread_t thread;
    hw_statistics statistics;
    char phases[200];
};

static bool note_progress(void *context, const hw_progress *progress)
{
    ((struct reports *)context)->programs_in_progress = progress->linear_programs;
    return true;
}

static void note_statistics(void *context, const hw_statistics *statistics)
{
    struct reports *reports = context;
    reports->calls++;
    reports->thread = pthread_self();
    reports->statistics = *statistics;
    for (size_t i = 0; i < statistics->phase_count; i++) {
        const size_t used = strlen(reports->phases);
        snprintf(reports->phases + used, sizeof reports->phases - used, "%s;",
                 statistics->phases[i].name);
    }
}

START_TEST(statistics_come_once_to_the_caller_and_agree_with_the_progress)
{
    const bool primal = _i % 2;
    struct reports reports = {0};
    hw_program *program = round_program(_i, 30, false);
    hw_polyhedron *image;
    hw_options options = hw_default_options();
    options.algorithm = primal ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_DUAL;
    options.exact = _i / 2 % 2;
    options.progress = note_progress;
    options.statistics = note_statistics;
    options.context = &reports;
    ASSERT_OK((_i < 4 ? hw_solve : hw_project)(program, &options, &image, &error));
    ck_assert_uint_eq(reports.calls, 1);
    ck_assert(pthread_equal(reports.thread, pthread_self()));
    ck_assert_uint_ge(reports.statistics.linear_programs, image->vertex_count);
    ck_assert_uint_eq(reports.statistics.linear_programs, reports.programs_in_progress);
    /* Each vertex has a basis of its own. */
    ck_assert_uint_ge(reports.statistics.pivots, image->vertex_count);
    char expected[sizeof reports.phases];
    snprintf(expected, sizeof expected,
             "feasibility;recession cone;scaling;%s algorithm;assembly;%s%s",
             primal ? "primal" : "dual", options.exact ? "proof;" : "",
             _i >= 4 && options.exact ? "volume;" : "");
    ck_assert_str_eq(reports.phases, expected);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

START_TEST(an_objective_that_overflows_is_named_as_the_cause)
{
    hw_program *program;
    hw_polyhedron *image;
    hw_error failure;
    ASSERT_OK(hw_program_create(1, HW_MINIMIZE, &program, &error));
    ASSERT_OK(hw_program_set_bounds(program, 0, 1e200, 1e200, &error));
    ASSERT_OK(hw_program_add_objective(program, 1, NULL, &(double){1e200}, &error));
    ck_assert_int_eq(hw_solve(program, NULL, &image, &failure), HW_ERROR_NUMERICAL);
    ASSERT_HAS(failure.message, "overflows");
    hw_program_free(program);
}
END_TEST

START_TEST(the_trees_find_the_least_slack_of_a_growing_list)
{
    uint64_t random = seeded(_i);
    struct known_cuts known = {.size = 2 + (size_t)_i, .kernels = kernels_best()};
    for (uint32_t count = 1; count <= 700; count++) {
        double vector[5] = {0}, form[5] = {0}, least = 0;
        size_t index = 0;
        for (size_t k = 0; k < known.size; k++) {
            vector[k] = random_between(&random, -20, 20);
            form[k] = random_between(&random, -9, 9);
        }
        ck_assert_int_eq(known_cuts_add(&known, vector, count), HW_OK);
        for (size_t i = 0; i < count; i++)
            least = smaller(least, dot(form, known.constraints.at + i * known.size, known.size));
        ck_assert(known_cuts_least_slack(&known, form, count, -INFINITY, &index) == least);
        ck_assert(least == 0 ||
                  dot(form, known.constraints.at + index * known.size, known.size) == least);
    }
    ck_assert_uint_gt(known.forest.order.count, 0);
    known_cuts_free(&known);
}
END_TEST

void image_tests(TCase *tests)
{
    ADD_SEEDS(tests, the_trees_find_the_least_slack_of_a_growing_list, 4);
    ADD_SEEDS(tests, upper_images_agree_with_cddlib_by_both_algorithms_in_both_regimes, 150);
    ADD_SEEDS(tests, projections_agree_with_cddlib_by_both_algorithms_in_both_regimes, 60);
    ADD_SEEDS(tests, cones_rays_and_lines_agree_with_cddlib, 200);
    ADD_SEEDS(tests, scaling_rows_and_columns_by_a_million_changes_nothing, 200);
    ADD_SEEDS(tests, cddlib_as_the_enumerator_gives_the_same_image, 60);
    ADD_SEEDS(tests, preimages_attain_the_generators_and_multipliers_prove_the_facets, 120);
    ADD_SEEDS(tests, statistics_come_once_to_the_caller_and_agree_with_the_progress, 8);
    tcase_add_test(tests, an_objective_that_overflows_is_named_as_the_cause);
    ADD_SEEDS(tests, units_change_nothing, 120);
    ADD_SEEDS(tests, an_approximation_is_on_its_side_and_within_its_bound, 16);
}
