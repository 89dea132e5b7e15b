/* What only large clouds reach: screening and zones; and the planar regime. */
#include "tests/support/referee.h"
#include "tests/support/support.h"

#include "hull/hull.h"
#include "hull/screen.h"

enum shape { GAUSSIAN, CUBE, BALL, SIMPLEX, LATTICE, NEEDLE, FAR_AWAY, SPHERE };

static double *cloud(enum shape shape, size_t count, size_t n, int seed)
{
    uint64_t random = seeded(seed);
    double *points = allocate(count, n * sizeof *points);
    for (double *point = points; point < points + count * n; point += n) {
        for (size_t j = 0; j < n; j++)
            point[j] = shape == CUBE      ? random_unit(&random)
                       : shape == LATTICE ? random_between(&random, 0, 60) / 10.0
                       : shape == SIMPLEX ? -log1p(-random_unit(&random))
                                          : random_normal(&random);
        if (shape == BALL || shape == SPHERE)
            normalize(point, n);
        if (shape == BALL)
            scale_vector(point, pow(random_unit(&random), 1 / (double)n), n);
        if (shape == SIMPLEX)
            scale_vector(point, 1 / (norm_one(point, n) - log1p(-random_unit(&random))), n);
        if (shape == NEEDLE)
            point[1] = 1e200 * (point[0] + 1e-5 * point[1]);
        if (shape == FAR_AWAY)
            point[0] += 1e6;
    }
    return points;
}

static hw_polyhedron *hull_on(unsigned threads, const double *points, size_t count, size_t n)
{
    hw_polyhedron *hull;
    hw_options options = hw_default_options();
    options.threads = threads;
    ASSERT_OK(hw_hull(points, count, n, &options, &hull, &error));
    return hull;
}

static void assert_same_vertices(const hw_polyhedron *a, const hw_polyhedron *b)
{
    ck_assert_uint_eq(a->vertex_count, b->vertex_count);
    ck_assert_uint_eq(a->facet_count, b->facet_count);
    ck_assert_mem_eq(a->indices, b->indices, a->vertex_count * sizeof *a->indices);
    ASSERT_CLOSE(a->volume, b->volume, 1e-10);
}

START_TEST(screening_discards_most_points_and_no_vertex)
{
    const size_t n = 2 + (size_t)_i / SPHERE, count = 20003;
    double *points = cloud((enum shape)(_i % SPHERE), count, n, _i);
    struct survivors left;
    hw_polyhedron *unscreened, *hull = hull_on(2, points, count, n);
    ck_assert_int_eq(screen_points(points, count, n, NULL, &left), HW_OK);
    ck_assert_uint_lt(left.count, count / 2);
    ASSERT_OK(hull_of_noisy_points(points, count, n, NULL, &unscreened, &error));
    assert_same_vertices(hull, unscreened);
    survivors_free(&left);
    hw_polyhedron_free(hull);
    hw_polyhedron_free(unscreened);
    free(points);
}
END_TEST

START_TEST(screening_hides_no_bad_coordinate)
{
    static const double bad[] = {NAN, INFINITY, -1e305};
    double *points = cloud(_i % 2 ? CUBE : GAUSSIAN, 5000, 2, _i);
    for (size_t place = 4000; place < 4030; place++) {
        const double kept = points[2 * place + 1];
        char expected[40];
        hw_polyhedron *hull;
        hw_error error;
        points[2 * place + 1] = bad[_i % 3];
        ck_assert_int_eq(hw_hull(points, 5000, 2, NULL, &hull, &error), HW_ERROR_INPUT);
        snprintf(expected, sizeof expected, "coordinate 1 of point %zu ", place);
        ASSERT_HAS(error.message, expected);
        points[2 * place + 1] = kept;
    }
    free(points);
}
END_TEST

START_TEST(polygons_of_lattice_points_agree_with_cddlib)
{
    uint64_t random = seeded(_i);
    double points[2 * 60];
    const size_t count = (size_t)random_between(&random, 3, 60);
    const int size = 1 + _i % 9, slope = _i % 4;
    for (size_t i = 0; i < count; i++) {
        points[2 * i] = random_between(&random, -size, size);
        points[2 * i + 1] = random_between(&random, -size, size) + slope * points[2 * i];
    }
    hw_polyhedron *hull = hull_on(1, points, count, 2);
    referee_hull(points, count, 2, (const hw_polyhedron *const *)&hull, 1);
    for (size_t v = 0; v < hull->vertex_count; v++)
        for (size_t i = 0; i < hull->indices[v]; i++)
            ck_assert(distance(points + 2 * i, polyhedron_generator(hull, v), 2) > 0);
    hw_polyhedron_free(hull);
}
END_TEST

/* The points on each side are collinear only to round-off, and one side may be nearly upright. */
START_TEST(a_polygon_with_crowded_sides_keeps_its_corners)
{
    enum { COUNT = 3000 };
    uint64_t random = seeded(_i);
    const size_t sides = 3 + (size_t)_i % 10;
    const double step = 2 * M_PI / (double)sides;
    const double turn = _i % 3 ? random_unit(&random) : M_PI + step / 2;
    double points[2 * COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const double angle = turn + (double)(i % sides) * step;
        const double share = i < 2 * sides ? (double)(i >= sides) : random_unit(&random);
        points[2 * i] = (1 - share) * cos(angle) + share * cos(angle + step);
        points[2 * i + 1] = (1 - share) * sin(angle) + share * sin(angle + step);
    }
    hw_polyhedron *hull = hull_on(1, points, COUNT, 2);
    ck_assert_uint_eq(hull->vertex_count, sides);
    ASSERT_CLOSE(hull->volume, (double)sides * sin(step) / 2, 1e-13);
    hw_polyhedron_free(hull);
}
END_TEST

static double *rings(size_t around, size_t layers)
{
    double *points = allocate(around * layers, 3 * sizeof *points);
    for (size_t i = 0; i < around * layers; i++) {
        const size_t layer = i / around;
        const double angle = 2 * M_PI * (double)(i % around) / (double)around;
        const double height = 1.8 * (double)layer / (double)(layers - 1) - 0.9;
        const double radius = sqrt(1 - height * height);
        copy_vector(points + 3 * i,
                    (const double[]){radius * cos(angle), radius * sin(angle), height}, 3);
    }
    return points;
}

/* All points are vertices. The rings of a globe make flat quadrilaterals, and so many ties. */
START_TEST(zones_give_the_same_whole_hull_on_any_threads)
{
    enum { AROUND = 150, LAYERS = 100 };
    const size_t n = _i == 2 ? 4 : 3, count = _i == 2 ? 45000 : _i ? AROUND * LAYERS : 40000;
    double *points = _i == 1 ? rings(AROUND, LAYERS) : cloud(SPHERE, count, n, _i);
    hw_polyhedron *hull = hull_on(1, points, count, n), *other = hull_on(3, points, count, n);
    ck_assert_uint_eq(hull->vertex_count, count);
    if (n == 3)
        ck_assert_uint_eq(hull->facet_count, _i ? AROUND * (LAYERS - 1) + 2 : 2 * count - 4);
    assert_same_vertices(hull, other);
    ck_assert(memcmp(hull->facets, other->facets, hull->facet_count * (n + 1) * sizeof(double)) ==
              0);
    /* A closed surface has areas times normals that sum to zero. If it is convex too, a point that
     * is inside its neighbours' facets is inside all. */
    double sum[4] = {0}, excess = 0;
    struct lists facets_of;
    ck_assert_int_eq(lists_transpose(&hull->incidence, count, &facets_of), HW_OK);
    for (size_t f = 0; f < hull->facet_count; f++) {
        const double *facet = polyhedron_facet(hull, f);
        add_multiple(sum, hull->areas[f], facet, n);
        const uint32_t vertex = lists_at(&hull->incidence, f)[f % n];
        for (size_t i = 0; i < lists_size(&facets_of, vertex); i++) {
            const uint32_t near = lists_at(&facets_of, vertex)[i];
            const double *y = polyhedron_generator(hull, lists_at(&hull->incidence, near)[i % n]);
            excess = larger(excess, dot(facet, y, n) - facet[n]);
        }
    }
    ck_assert_double_lt(norm_max(sum, n), 1e-11);
    ck_assert_double_lt(excess, 1e-13);
    lists_free(&facets_of);
    hw_polyhedron_free(hull);
    hw_polyhedron_free(other);
    free(points);
}
END_TEST

void large_hull_tests(TCase *tests)
{
    ADD_SEEDS(tests, screening_discards_most_points_and_no_vertex, 2 * SPHERE + 1);
    ADD_SEEDS(tests, screening_hides_no_bad_coordinate, 6);
    ADD_SEEDS(tests, polygons_of_lattice_points_agree_with_cddlib, 72);
    ADD_SEEDS(tests, a_polygon_with_crowded_sides_keeps_its_corners, 150);
    ADD_SEEDS(tests, zones_give_the_same_whole_hull_on_any_threads, 3);
}
