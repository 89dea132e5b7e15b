#include "tests/support/support.h"

#include "hull/hull.h"
#include "lib/geometry/nearest.h"

enum { COUNT = 600, SHAPES = 6, WAYS = 4, FEW = 150, MOST_AXES = 6 };

/* A ball, a needle and a lens, in two and in three dimensions. At the tip of the needle, distance
 * to the facets' planes is far less than distance to the hull. */
static size_t make_points(int shape, double *points)
{
    const size_t n = 2 + (size_t)shape % 2;
    uint64_t random = seeded(shape);
    double rotation[9], point[3];
    random_rotation(&random, n, rotation);
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t j = 0; j < n; j++)
            point[j] = random_normal(&random);
        normalize(point, n);
        point[0] *= shape / 2 == 1 ? 30 : shape / 2 == 2 ? 0.01 : 1;
        for (size_t j = 0; j < n; j++)
            points[i * n + j] = 100 + dot(rotation + j * n, point, n);
    }
    return n;
}

START_TEST(an_approximate_hull_is_within_its_bound)
{
    static const enum regime dense = REGIME_DENSE;
    const int way = _i / SHAPES;
    const bool outer = way == 3;
    double points[3 * COUNT], there = 0, back = 0;
    const size_t n = make_points(_i % SHAPES, points);
    hw_polyhedron *exact, *near;
    hw_options options = hw_default_options();
    options.eps = 0.2;
    options.via_molp = way == 2;
    options.algorithm = outer ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_AUTO;
    ASSERT_OK(hw_hull(points, COUNT, n, NULL, &exact, &error));
    ASSERT_OK(hull_compute(points, COUNT, n, &options, way == 1 ? &dense : NULL, &near, &error));
    for (size_t i = 0; i < COUNT; i++)
        there = larger(there, distance_to_polytope(near, points + i * n));
    for (size_t v = 0; v < near->vertex_count; v++)
        back = larger(back, distance_to_polytope(exact, polyhedron_generator(near, v)));
    ck_assert(near->outcome == HW_APPROXIMATE && near->error_bound <= options.eps);
    ck_assert_double_le(outer ? back : there, near->error_bound + 1e-11);
    ck_assert_double_le(outer ? there : back, 1e-11);
    ck_assert(options.via_molp || fabs((outer ? back : there) - near->error_bound) < 1e-9);
    ck_assert(outer ? near->indices == NULL : near->vertex_count < exact->vertex_count);
    hw_polyhedron_free(exact);
    hw_polyhedron_free(near);
}
END_TEST

/* Points on an ellipsoid, in a turned and shifted space of one more dimension if `flat`. */
static size_t make_ellipsoid(int seed, size_t d, bool flat, size_t count, double *points)
{
    const size_t n = d + flat;
    uint64_t random = seeded(seed);
    double rotation[MOST_AXES * MOST_AXES], axes[MOST_AXES], point[MOST_AXES] = {0};
    random_rotation(&random, n, rotation);
    for (size_t j = 0; j < d; j++)
        axes[j] = j ? pow(10, -1.5 * random_unit(&random)) : 1;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < d; j++)
            point[j] = random_normal(&random);
        normalize(point, d);
        for (size_t j = 0; j < d; j++)
            point[j] *= axes[j];
        for (size_t j = 0; j < n; j++)
            points[i * n + j] = 1 + dot(rotation + j * n, point, n);
    }
    return n;
}

/* The distance of the farthest of some points from the hull of others. */
static double excess(const double *points, size_t count, const double *others, size_t other_count,
                     size_t n)
{
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        struct bracket gap;
        ck_assert(hull_distance(others, other_count, n, points + i * n, &gap) == HW_OK);
        most = larger(most, gap.high);
    }
    return most;
}

static void assert_inner(const double *points, size_t count, size_t n, const hw_polyhedron *near)
{
    for (size_t v = 0; v < near->vertex_count; v++)
        ck_assert_mem_eq(polyhedron_generator(near, v), points + near->indices[v] * n,
                         n * sizeof *points);
    ck_assert_double_eq_tol(excess(points, count, near->generators, near->vertex_count, n),
                            near->error_bound, 1e-10);
    hw_polyhedron *again;
    ASSERT_OK(hw_hull(near->generators, near->vertex_count, n, NULL, &again, &error));
    ck_assert(again->vertex_count == near->vertex_count && again->facet_count == near->facet_count);
    ck_assert_double_eq_tol(near->volume / again->volume, 1, 1e-9);
    hw_polyhedron_free(again);
}

START_TEST(the_bound_is_the_distance_in_any_dimension)
{
    const size_t d = 2 + (size_t)_i % 4;
    double points[MOST_AXES * FEW];
    const size_t n = make_ellipsoid(_i, d, _i / 4 % 2, FEW, points);
    hw_polyhedron *inner, *outer;
    hw_options options = hw_default_options();
    options.eps = _i / 8 % 2 ? 0.1 : 0.01 * (double)(d - 1);
    ASSERT_OK(hw_hull(points, FEW, n, &options, &inner, &error));
    assert_inner(points, FEW, n, inner);
    options.algorithm = HW_ALGORITHM_PRIMAL;
    ASSERT_OK(hw_hull(points, FEW, n, &options, &outer, &error));
    ck_assert(inner->dimension == d && outer->dimension == d);
    ck_assert(inner->error_bound <= options.eps && outer->error_bound <= options.eps);
    ck_assert_double_le(excess(points, FEW, outer->generators, outer->vertex_count, n), 1e-10);
    ck_assert_double_eq_tol(excess(outer->generators, outer->vertex_count, points, FEW, n),
                            outer->error_bound, 1e-10);
    hw_polyhedron_free(inner);
    hw_polyhedron_free(outer);
}
END_TEST

START_TEST(a_limit_on_the_vertices_is_kept_with_its_true_error)
{
    static const size_t limits[] = {1, 2, 3, 4, 9, 40, FEW};
    double points[MOST_AXES * FEW], before = INFINITY;
    const size_t n = make_ellipsoid(_i, 2 + (size_t)_i % 3, _i / 3 % 2, FEW, points);
    hw_options options = hw_default_options();
    for (size_t k = 0; k < COUNT_OF(limits); k++) {
        hw_polyhedron *near;
        options.max_vertices = limits[k];
        options.eps = _i % 2 ? 1e-9 : 0;
        ASSERT_OK(hw_hull(points, FEW, n, &options, &near, &error));
        ck_assert_uint_le(near->vertex_count, limits[k]);
        assert_inner(points, FEW, n, near);
        ck_assert(limits[k] < 9 || near->error_bound < before);
        before = near->error_bound;
        hw_polyhedron_free(near);
    }
    ck_assert_double_le(before, 1e-9);
}
END_TEST

/* The corners of a rectangle, and two points inside. */
START_TEST(the_best_single_point_lies_in_the_middle)
{
    const double points[] = {-3, -4, 3, -4, 3, 4, -3, 4, 1, 1, 0, 0};
    hw_polyhedron *near;
    hw_options options = hw_default_options();
    options.max_vertices = 1;
    ASSERT_OK(hw_hull(points, 6, 2, &options, &near, &error));
    ck_assert(near->vertex_count == 1 && near->indices[0] == 5 && near->dimension == 0);
    ck_assert_double_eq_tol(near->error_bound, 5, 1e-14);
    hw_polyhedron_free(near);
    options.algorithm = HW_ALGORITHM_PRIMAL;
    ck_assert(hw_hull(points, 6, 2, &options, &near, NULL) == HW_ERROR_INPUT);
}
END_TEST

/* So many points are screened for interior ones as a rule. The corners are sqrt(2) from the middle.
 */
START_TEST(the_middle_of_a_large_cloud_is_found)
{
    enum { MANY = 60000 };
    static double points[2 * MANY];
    uint64_t random = seeded(0);
    for (size_t e = 0; e < COUNT_OF(points); e++)
        points[e] = 2 * random_unit(&random) - 1;
    hw_polyhedron *near;
    hw_options options = hw_default_options();
    options.max_vertices = 1;
    ASSERT_OK(hw_hull(points, MANY, 2, &options, &near, &error));
    ck_assert_double_eq_tol(near->error_bound, sqrt(2), 0.03);
    hw_polyhedron_free(near);
}
END_TEST

/* A chord over k sides of a regular polygon misses by 1 - cos(pi k / n), for even k. */
START_TEST(a_regular_polygon_keeps_the_fewest_vertices)
{
    const double pi = acos(-1);
    double points[2 * 360];
    for (size_t i = 0; i < 360; i++) {
        points[2 * i] = cos(pi * (double)i / 180);
        points[2 * i + 1] = sin(pi * (double)i / 180);
    }
    hw_polyhedron *near;
    hw_options options = hw_default_options();
    options.eps = 1.001 * (1 - cos(pi / 18));
    options.max_vertices = _i ? 100 : 0;
    ASSERT_OK(hw_hull(points, 360, 2, &options, &near, &error));
    ck_assert_uint_eq(near->vertex_count, 18);
    ck_assert_double_eq_tol(near->error_bound, 1 - cos(pi / 18), 1e-14);
    hw_polyhedron_free(near);
}
END_TEST

/* All of a needle is within 0.1 of its axis, at any scale. */
START_TEST(a_needle_needs_only_a_simplex)
{
    const double scale = _i == 0 ? 1 : _i == 1 ? 1e-200 : 1e200;
    uint64_t random = seeded(_i);
    double points[3 * COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t j = 0; j < 3; j++)
            points[3 * i + j] = random_normal(&random);
        normalize(points + 3 * i, 3);
        for (size_t j = 0; j < 3; j++)
            points[3 * i + j] *= (j ? 0.1 : 10) * scale;
    }
    hw_polyhedron *near;
    hw_options options = hw_default_options();
    options.eps = 0.15 * scale;
    ASSERT_OK(hw_hull(points, COUNT, 3, &options, &near, &error));
    ck_assert(near->vertex_count == 4 && near->error_bound > 0.05 * scale);
    hw_polyhedron_free(near);
}
END_TEST

/* A corner of the cube is 1 / sqrt(n) from the hull of the others. */
START_TEST(a_cube_keeps_all_its_corners)
{
    enum { N = 7, CORNERS = 1 << N };
    double points[N * CORNERS];
    for (size_t e = 0; e < COUNT_OF(points); e++)
        points[e] = (double)(e / N >> e % N & 1);
    hw_polyhedron *near;
    hw_options options = hw_default_options();
    options.eps = 0.99 / sqrt(N);
    ASSERT_OK(hw_hull(points, CORNERS, N, &options, &near, &error));
    ck_assert(near->vertex_count == CORNERS && near->facet_count == 2 * N);
    ck_assert(near->outcome == HW_SOLVED);
    hw_polyhedron_free(near);
}
END_TEST

/* The stretch alone would keep hundreds of vertices or facets. */
START_TEST(a_projection_of_a_needle_keeps_few)
{
    double points[3 * COUNT];
    const size_t n = make_points(3, points);
    hw_program *program;
    hw_polyhedron *near;
    hw_options options = hw_default_options();
    options.eps = 0.2;
    options.algorithm = _i ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_DUAL;
    ASSERT_OK(mixture_program(points, COUNT, n, &program, &error));
    ASSERT_OK(hw_project(program, &options, &near, &error));
    const double there = excess(points, COUNT, near->generators, near->vertex_count, n);
    const double back = excess(near->generators, near->vertex_count, points, COUNT, n);
    ck_assert_double_le(_i ? back : there, near->error_bound + 1e-9);
    ck_assert_double_le(_i ? there : back, 1e-7);
    ck_assert_double_le(near->error_bound, options.eps);
    ck_assert_uint_lt(_i ? near->facet_count : near->vertex_count, 100);
    hw_polyhedron_free(near);
    hw_program_free(program);
}
END_TEST

void hull_eps_tests(TCase *tests)
{
    ADD_SEEDS(tests, an_approximate_hull_is_within_its_bound, SHAPES * WAYS);
    ADD_SEEDS(tests, the_bound_is_the_distance_in_any_dimension, 16);
    ADD_SEEDS(tests, a_limit_on_the_vertices_is_kept_with_its_true_error, 6);
    tcase_add_test(tests, the_best_single_point_lies_in_the_middle);
    tcase_add_test(tests, the_middle_of_a_large_cloud_is_found);
    ADD_SEEDS(tests, a_regular_polygon_keeps_the_fewest_vertices, 2);
    ADD_SEEDS(tests, a_needle_needs_only_a_simplex, 3);
    ADD_SEEDS(tests, a_projection_of_a_needle_keeps_few, 2);
    tcase_add_test(tests, a_cube_keeps_all_its_corners);
}
