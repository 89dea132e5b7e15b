#include "tests/support/support.h"

#include "hull/hull.h"

enum { COUNT = 600, SHAPES = 6, WAYS = 4 };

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
    ck_assert(outer ? near->indices == NULL : near->vertex_count < exact->vertex_count);
    hw_polyhedron_free(exact);
    hw_polyhedron_free(near);
}
END_TEST

void hull_eps_tests(TCase *tests)
{
    ADD_SEEDS(tests, an_approximate_hull_is_within_its_bound, SHAPES * WAYS);
}
