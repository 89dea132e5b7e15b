#include "tests/support/referee.h"
#include "tests/support/support.h"

enum { MOST_COLUMNS = 8 };

/* Small coefficients make it degenerate; some are flat, and some are empty. With a `spread`, rows,
 * columns and objectives are scaled by up to that power of ten, the last by `units`. */
static hw_program *random_program(int seed, int spread, double *units)
{
    uint64_t random = seeded(seed), scaling = seeded(-seed);
    const int q = 2 + seed % 5, size = seed % 3 ? 2 : 9;
    const size_t n = (size_t)random_between(&random, q > 3 ? q - 1 : 2, q > 4 ? 6 : 7);
    double column_units[MOST_COLUMNS], row[MOST_COLUMNS];
    hw_program *program;
    ASSERT_OK(hw_program_create(n, seed % 2 ? HW_MAXIMIZE : HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < n; j++) {
        const double lower = random_between(&random, -1, 0),
                     upper = lower + random_between(&random, j > 0, 3);
        column_units[j] = pow(10, random_between(&scaling, -spread, spread));
        ASSERT_OK(hw_program_set_bounds(program, j, lower * column_units[j],
                                        upper * column_units[j], &error));
    }
    for (int i = -random_between(&random, 0, 4); i < q; i++) {
        const double unit = pow(10, random_between(&scaling, -spread, spread));
        for (size_t j = 0; j < n; j++)
            row[j] = random_between(&random, -size, size) * unit / column_units[j];
        const double side = random_between(&random, -1, 2) * unit;
        const int type = random_between(&random, 0, 5);
        if (i < 0)
            ASSERT_OK(hw_program_add_row(program, n, NULL, row,
                                         type > 1 ? -INFINITY : side - 2 * type * unit, side,
                                         &error));
        else
            ASSERT_OK(hw_program_add_objective(program, n, NULL, row, &error));
        if (i >= 0 && units)
            units[i] = unit;
    }
    return program;
}

static hw_polyhedron *image_of(const hw_program *program, enum image_kind kind, bool primal,
                               double eps, const enum regime *regime)
{
    hw_polyhedron *image;
    hw_options options = hw_default_options();
    options.algorithm = primal ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_DUAL;
    options.eps = eps;
    ASSERT_OK(image_compute(program, kind, &options, regime, &image, &error));
    return image;
}

static void check_against_cddlib(int seed, enum image_kind kind)
{
    static const enum regime regimes[] = {REGIME_SIMPLICIAL, REGIME_DENSE};
    hw_program *program = random_program(seed, 0, NULL);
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
    check_against_cddlib(_i, UPPER_IMAGE);
}
END_TEST

START_TEST(projections_agree_with_cddlib_by_both_algorithms_in_both_regimes)
{
    check_against_cddlib(_i, PROJECTION);
}
END_TEST

START_TEST(units_change_nothing)
{
    double units[MOST_COLUMNS] = {0}, point[MOST_COLUMNS];
    const enum image_kind kind = _i / 2 % 2 ? PROJECTION : UPPER_IMAGE;
    hw_program *plain = random_program(_i, 0, NULL), *scaled = random_program(_i, 6, units);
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

/* An ellipsoid of 300 half-spaces, whose axes are its objectives. */
static hw_program *round_program(int seed)
{
    uint64_t random = seeded(seed);
    hw_program *program;
    ASSERT_OK(hw_program_create(3, seed / 2 % 2 ? HW_MAXIMIZE : HW_MINIMIZE, &program, &error));
    for (int i = 0; i < 300; i++) {
        double row[] = {random_normal(&random), random_normal(&random), random_normal(&random)};
        normalize(row, 3);
        ASSERT_OK(hw_program_add_row(program, 3, NULL, row, -INFINITY, 1, &error));
    }
    for (size_t k = 0; k < 3; k++)
        ASSERT_OK(hw_program_add_objective(
            program, 1, &k, &(double){seed < 4 ? 1 : pow(5, (double)k - 1)}, &error));
    return program;
}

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
    hw_program *program = round_program(_i % 8);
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

void image_tests(TCase *tests)
{
    ADD_SEEDS(tests, upper_images_agree_with_cddlib_by_both_algorithms_in_both_regimes, 150);
    ADD_SEEDS(tests, projections_agree_with_cddlib_by_both_algorithms_in_both_regimes, 60);
    ADD_SEEDS(tests, units_change_nothing, 120);
    ADD_SEEDS(tests, an_approximation_is_on_its_side_and_within_its_bound, 16);
}
