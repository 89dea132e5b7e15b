#include "tests/support/referee.h"
#include "tests/support/support.h"

#include "hull/hull.h"

static hw_polyhedron *hull_of(const double *points, size_t count, size_t n)
{
    hw_polyhedron *hull;
    ASSERT_OK(hw_hull(points, count, n, NULL, &hull, &error));
    return hull;
}

/* The most by which a point lies beyond a facet. */
static double excess(const hw_polyhedron *hull, const double *points, size_t count, size_t stride)
{
    const size_t n = hull->ambient;
    double most = 0;
    for (size_t f = 0; f < hull->facet_count; f++)
        for (size_t i = f % stride; i < count; i += stride)
            most = larger(most, dot(polyhedron_facet(hull, f), points + i * n, n) -
                                    polyhedron_facet(hull, f)[n]);
    return most;
}

static const struct {
    const char *path;
    size_t dimension, vertices, facets, edges;
    double volume;
} cases[] = {
    {DATA("points/one-point.txt"), 0, 1, 0, 0, 1},
    {DATA("points/segment.txt"), 1, 2, 2, 1, 9},
    {DATA("points/tilted-square.txt"), 2, 4, 4, 4, 1.7320508},
    {DATA("points/lattice-box.txt"), 3, 8, 6, 12, 48},
    {DATA("points/decimal-pyramid.txt"), 3, 5, 5, 8, 0.26},
    {DATA("points/unequal-axes.txt"), 2, 5, 5, 5, 1.4e7},
    {DATA("points/far-from-origin.txt"), 2, 5, 5, 5, 2500},
    {DATA("points/cube-7d.txt"), 7, 128, 14, 448, 128},
    {EXAMPLE("two-triangles-100.txt"), 3, 70, 102, 170, 5.6801514},
};

START_TEST(the_awkward_cases_are_right_by_each_route)
{
    const int route = _i % 3, index = _i / 3;
    hw_table *table;
    hw_polyhedron *hull;
    hw_options options = hw_default_options();
    options.via_molp = route > 0;
    options.algorithm = route == 2 ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_AUTO;
    ASSERT_OK(hw_table_read(cases[index].path, NULL, &table, &error));
    const size_t n = hw_table_column_count(table);
    ASSERT_OK(
        hw_hull(hw_table_values(table), hw_table_row_count(table), n, &options, &hull, &error));
    ck_assert_uint_eq(hull->dimension, cases[index].dimension);
    ck_assert_uint_eq(hull->equation_count, n - hull->dimension);
    ck_assert_uint_eq(hull->vertex_count, cases[index].vertices);
    ck_assert_uint_eq(hull->facet_count, cases[index].facets);
    ck_assert_uint_eq(edge_count(hull), cases[index].edges);
    ck_assert(hull->dimension != 3 || hull->incidence.items.count == 2 * cases[index].edges);
    ASSERT_CLOSE(hull->volume, cases[index].volume, 1e-8);
    for (size_t v = 0; v < hull->vertex_count; v++)
        ck_assert_mem_eq(polyhedron_generator(hull, v),
                         hw_table_values(table) + hull->indices[v] * n, n * sizeof(double));
    hw_polyhedron_free(hull);
    hw_table_free(table);
}
END_TEST

/* Lattice points in a small box, which are degenerate, or in a large one; some sets are flat. */
static size_t random_points(int seed, size_t n, double *points)
{
    uint64_t random = seeded(seed);
    const int size = seed / 5 % 3 == 0 ? 1000 : seed / 5 % 3;
    const size_t count = (size_t)random_between(&random, 1, n < 5 ? 40 : 22);
    for (size_t i = 0; i < count; i++) {
        double *point = points + i * n;
        for (size_t j = 0; j < n; j++)
            point[j] = random_between(&random, size > 1 ? -size : 0, size);
        if (seed % 7 == 0)
            point[0] = 3 * point[1] - point[n - 1] + 1;
    }
    return count;
}

START_TEST(random_hulls_agree_with_cddlib_by_both_routes_in_both_regimes)
{
    static const enum regime regimes[] = {REGIME_SIMPLICIAL, REGIME_DENSE};
    double points[40 * 6] = {0};
    const size_t n = 2 + (size_t)_i % 5, count = random_points(_i, n, points);
    hw_polyhedron *hulls[4];
    hw_options options = hw_default_options();
    for (size_t way = 0; way < 4; way++) {
        options.via_molp = way % 2;
        ASSERT_OK(hull_compute(points, count, n, &options, &regimes[way / 2], &hulls[way], &error));
        ASSERT_CLOSE(hulls[way]->volume, hulls[0]->volume, 1e-11);
        ck_assert_uint_eq(hulls[way]->vertex_count, hulls[0]->vertex_count);
        ck_assert_mem_eq(hulls[way]->indices, hulls[0]->indices,
                         hulls[0]->vertex_count * sizeof(size_t));
    }
    referee_hull(points, count, n, (const hw_polyhedron *const *)hulls, 4);
    for (size_t way = 0; way < 4; way++)
        hw_polyhedron_free(hulls[way]);
}
END_TEST

/* After a rotation the points are coplanar only to round-off, and come twice, a rounding apart. */
START_TEST(turning_scaling_and_repeating_change_no_count)
{
    double points[40 * 6] = {0}, moved[2 * 40 * 6], rotation[36];
    const size_t n = 2 + (size_t)_i % 5, count = random_points(_i, n, points);
    uint64_t random = seeded(-_i);
    random_rotation(&random, n, rotation);
    double scale = 1;
    for (size_t j = 0; j < n; j++) {
        const double unit = pow(10, random_between(&random, -9, 9)), shift = _i % 2 ? 1000 : 0;
        scale *= unit;
        for (size_t i = 0; i < count; i++) {
            moved[i * n + j] = (dot(rotation + j * n, points + i * n, n) + shift) * unit;
            moved[(count + i) * n + j] =
                nextafter(moved[i * n + j], random_normal(&random) * INFINITY);
        }
    }
    hw_polyhedron *plain = hull_of(points, count, n), *hull = hull_of(moved, 2 * count, n);
    ck_assert_uint_eq(hull->dimension, plain->dimension);
    ck_assert_uint_eq(hull->vertex_count, plain->vertex_count);
    ck_assert_uint_eq(hull->facet_count, plain->facet_count);
    ck_assert_uint_eq(hull->incidence.items.count, plain->incidence.items.count);
    if (hull->dimension == n)
        ASSERT_CLOSE(hull->volume, plain->volume * scale, 1e-9);
    hw_polyhedron_free(plain);
    hw_polyhedron_free(hull);
}
END_TEST

START_TEST(a_ten_dimensional_cube_needs_no_triangulation)
{
    enum { N = 10, COUNT = 1 << N };
    double *points = allocate(COUNT, N * sizeof *points), rotation[N * N], corner[N];
    uint64_t random = 0;
    random_rotation(&random, N, rotation);
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t j = 0; j < N; j++)
            corner[j] = (double)((i >> j) & 1);
        for (size_t j = 0; j < N; j++)
            points[i * N + j] = _i ? dot(rotation + j * N, corner, N) : corner[j];
    }
    hw_polyhedron *hull = hull_of(points, COUNT, N);
    ck_assert(hull->vertex_count == COUNT && hull->facet_count == (size_t)2 * N);
    ASSERT_CLOSE(hull->volume, 1, 1e-12);
    hw_polyhedron_free(hull);
    free(points);
}
END_TEST

START_TEST(a_tilted_cylinder_has_two_caps)
{
    enum { SIDES = 3000 };
    double *points = allocate(SIDES, 6 * sizeof *points), rotation[9];
    uint64_t random = seeded(_i);
    random_rotation(&random, 3, rotation);
    for (size_t i = 0; i < (size_t)2 * SIDES; i++) {
        const double angle = 2 * M_PI * (double)(i % SIDES) / SIDES;
        const double point[] = {cos(angle), sin(angle), i < SIDES ? 0 : pow(100, -_i)};
        for (size_t j = 0; j < 3; j++)
            points[3 * i + j] = dot(rotation + 3 * j, point, 3);
    }
    hw_polyhedron *hull = hull_of(points, (size_t)2 * SIDES, 3);
    ck_assert_uint_eq(hull->facet_count, SIDES + 2);
    ck_assert_uint_eq(edge_count(hull), (size_t)3 * SIDES);
    hw_polyhedron_free(hull);
    free(points);
}
END_TEST

START_TEST(a_vertex_just_above_round_off_is_found)
{
    hw_polyhedron *hull = hull_of((const double[]){0, 0, 1, 0, 0.5, -1e-13, 0.5, 1}, 4, 2);
    ck_assert_uint_eq(hull->vertex_count, 4);
    hw_polyhedron_free(hull);
}
END_TEST

/* Trajectories crowd into their steady states, until they differ by round-off alone. */
START_TEST(points_that_crowd_into_round_off_are_all_inside)
{
    enum { STARTS = 20, STEPS = 1500 };
    double *points = allocate((size_t)STARTS * STEPS, 3 * sizeof *points);
    for (size_t s = 0; s < STARTS; s++) {
        double a = 1 - (double)s / STARTS, b = 0.07 * sqrt(1 - a), c = 0.1 * (1 - a);
        for (size_t i = 0; i < STEPS; i++) {
            copy_vector(points + 3 * (s * STEPS + i), (const double[]){a, b, c}, 3);
            c += 0.03 * b;
            b += 0.03 * (a - b);
            a /= 1 + 0.03 * (1 + 20 * a);
        }
    }
    hw_polyhedron *hull = hull_of(points, (size_t)STARTS * STEPS, 3);
    ck_assert_double_le(excess(hull, points, (size_t)STARTS * STEPS, 1), 1e-13);
    for (size_t i = 0; i < (size_t)STARTS * STEPS; i += 101)
        ck_assert_double_le(distance_to_polytope(hull, points + 3 * i), 1e-9);
    hw_polyhedron_free(hull);
    free(points);
}
END_TEST

/* Rounding to a dozen digits leaves a disc thicker than round-off, with a very sharp rim. */
START_TEST(a_nearly_flat_disc_keeps_its_rim)
{
    enum { COUNT = 500 };
    double points[3 * COUNT];
    const double unit = pow(10, -9 - _i);
    for (size_t i = 0; i < COUNT; i++) {
        const double x = cos(2 * M_PI * (double)i / COUNT), y = sin(2 * M_PI * (double)i / COUNT);
        copy_vector(points + 3 * i,
                    (const double[]){x, y, round((0.3 * x - 0.6 * y) / unit) * unit}, 3);
    }
    hw_polyhedron *hull = hull_of(points, COUNT, 3);
    ck_assert_uint_eq(hull->vertex_count, COUNT);
    hw_polyhedron_free(hull);
}
END_TEST

START_TEST(a_large_hull_obeys_eulers_relation)
{
    enum { COUNT = 30000 };
    double *points = allocate(COUNT, 3 * sizeof *points);
    uint64_t random = 0;
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t j = 0; j < 3; j++)
            points[3 * i + j] = random_normal(&random);
        normalize(points + 3 * i, 3);
    }
    hw_polyhedron *hull = hull_of(points, COUNT, 3);
    ck_assert_uint_eq(hull->vertex_count, COUNT);
    ck_assert_uint_eq(COUNT + hull->facet_count, edge_count(hull) + 2);
    ck_assert_double_le(excess(hull, points, COUNT, 37), 1e-14);
    hw_polyhedron_free(hull);
    free(points);
}
END_TEST

START_TEST(bad_arguments_are_errors)
{
    hw_polyhedron *hull;
    hw_options options = hw_default_options();
    options.eps = -1;
    ck_assert_int_eq(hw_hull((const double[]){0, NAN}, 1, 2, NULL, &hull, NULL), HW_ERROR_INPUT);
    ck_assert_int_eq(hw_hull(NULL, 0, 2, NULL, &hull, NULL), HW_ERROR_INPUT);
    ck_assert_int_eq(hw_hull((const double[]){0, 1}, 1, 2, &options, &hull, NULL), HW_ERROR_INPUT);
    ck_assert_ptr_null(hull);
}
END_TEST

void hull_tests(TCase *tests)
{
    ADD_SEEDS(tests, the_awkward_cases_are_right_by_each_route, 3 * (int)COUNT_OF(cases));
    ADD_SEEDS(tests, random_hulls_agree_with_cddlib_by_both_routes_in_both_regimes, 120);
    ADD_SEEDS(tests, turning_scaling_and_repeating_change_no_count, 200);
    ADD_SEEDS(tests, a_ten_dimensional_cube_needs_no_triangulation, 2);
    ADD_SEEDS(tests, a_tilted_cylinder_has_two_caps, 3);
    tcase_add_test(tests, a_vertex_just_above_round_off_is_found);
    tcase_add_test(tests, points_that_crowd_into_round_off_are_all_inside);
    ADD_SEEDS(tests, a_nearly_flat_disc_keeps_its_rim, 7);
    tcase_add_test(tests, a_large_hull_obeys_eulers_relation);
    tcase_add_test(tests, bad_arguments_are_errors);
}
