/* Volumes, centroids, surface areas and oriented boundaries, against closed forms, against
 * rationals, and against each other. */
#include "tests/support/support.h"

#include "lib/geometry/volume.h"

#include <stdio.h>

enum { MOST = 7 };

struct measures {
    double volume, area, centroid[MOST];
};

static struct measures measures_of(const hw_polyhedron *polytope)
{
    struct measures m;
    ASSERT_OK(hw_polyhedron_measure(polytope, NULL, &m.volume, &m.area, m.centroid, &error));
    return m;
}

static hw_polyhedron *hull_of(const double *points, size_t count, size_t n, bool exact, bool bare)
{
    hw_options options = hw_default_options();
    hw_polyhedron *hull;
    options.exact = exact;
    options.no_volume = bare;
    ASSERT_OK(hw_hull(points, count, n, &options, &hull, &error));
    ck_assert(isnan(hw_polyhedron_volume(hull)) == bare);
    return hull;
}

static void assert_same(struct measures a, struct measures b, size_t n, double tolerance)
{
    ASSERT_CLOSE(a.volume, b.volume, tolerance);
    ASSERT_CLOSE(a.area, b.area, tolerance);
    for (size_t j = 0; j < n; j++)
        ck_assert_double_eq_tol(a.centroid[j], b.centroid[j], tolerance);
}

/* The volume that the rows span, with its sign if they are n. Laplace's expansion. */
static double determinant(const double *rows, size_t n, unsigned columns)
{
    double sum = columns == 0, sign = 1;
    for (size_t j = 0; j < n; j++)
        if (columns >> j & 1) {
            if (rows[j] != 0)
                sum += sign * rows[j] * determinant(rows + n, n, columns & ~(1U << j));
            sign = -sign;
        }
    return sum;
}

/* Checks that the simplices close up, and measures the solid that they enclose. With `strictly`,
 * each must also lie in its facet and face outward. */
static struct measures measures_of_simplices(const hw_polyhedron *polytope, bool strictly)
{
    const size_t n = polytope->ambient;
    struct measures m = {0};
    uint32_t *simplices, *facets, *neighbours;
    size_t count, faults = 0;
    double mean[MOST] = {0}, rows[MOST * MOST], factorial = 1;
    ASSERT_OK(hw_polyhedron_triangulate(polytope, NULL, &count, &simplices, &facets, &neighbours,
                                        &error));
    for (size_t v = 0; v < polytope->vertex_count; v++)
        add_multiple(mean, 1 / (double)polytope->vertex_count, polyhedron_generator(polytope, v),
                     n);
    for (size_t k = 2; k <= n; k++)
        factorial *= (double)k;
    for (size_t s = 0; s < count; s++) {
        const uint32_t *own = simplices + s * n;
        for (size_t i = 0; i < n; i++) {
            const uint32_t *other = simplices + neighbours[s * n + i] * n;
            for (size_t k = 0; k < n; k++) {
                bool is_shared = false;
                for (size_t l = 0; l < n; l++)
                    is_shared |= other[l] == own[k];
                faults += is_shared == (k == i);
            }
            subtract(rows + i * n, polyhedron_generator(polytope, own[i]), mean, n);
        }
        const double volume = determinant(rows, n, (1U << n) - 1) / factorial;
        faults +=
            strictly && !(volume > 0 && lists_holds_all(&polytope->incidence, facets[s], own, n));
        m.volume += volume;
        for (size_t i = 0; i < n; i++)
            add_multiple(m.centroid, volume / (double)(n + 1), rows + i * n, n);
        for (size_t i = 1; i < n; i++)
            subtract(rows + i * n, rows + i * n, rows, n);
        m.area += orthonormalize(rows + n, n - 1, n) * (double)n / factorial;
    }
    ck_assert_uint_eq(faults, 0);
    for (size_t j = 0; j < n; j++)
        m.centroid[j] = mean[j] + m.centroid[j] / m.volume;
    hw_free(simplices);
    hw_free(facets);
    hw_free(neighbours);
    return m;
}

/* A box, a corner of it, or a pyramid on its side: simple, simplicial, or neither. The edges are
 * powers of two up to 2^40 apart, and the box lies 2^40 edges from the origin. */
START_TEST(measures_are_right_far_from_the_origin_and_on_unequal_axes)
{
    uint64_t random = seeded(_i);
    const size_t n = 2 + (size_t)_i / 3 % 5, shape = (size_t)_i % 3;
    double points[64 * MOST], edges[MOST], origin[MOST], inverses[MOST], box = 1, factorial = 1;
    size_t count = 0;
    for (size_t j = 0; j < n; j++) {
        box *= edges[j] = ldexp(1, random_between(&random, -20, 20));
        origin[j] = ldexp(edges[j], 40) * random_between(&random, -1, 1);
        inverses[j] = 1 / edges[j];
        factorial *= (double)(j + 1);
    }
    for (unsigned c = 0; c < 1U << n; c++) {
        if ((shape == 1 && (c & (c - 1))) || (shape == 2 && c % 2 && c > 1))
            continue;
        for (size_t j = 0; j < n; j++)
            points[count * n + j] = origin[j] + edges[j] * (c >> j & 1);
        count++;
    }
    double sides = inverses[0];
    for (size_t j = 1; j < n; j++)
        sides += (inverses[j] + hypot(inverses[0], inverses[j])) / (double)(n - 1);
    const double d = (double)n, volumes[] = {box, box / factorial, box / d};
    const double areas[] = {2 * box * norm_one(inverses, n),
                            box * d / factorial * (norm_one(inverses, n) + norm_two(inverses, n)),
                            box * sides};
    for (int route = 0; route < 3; route++) {
        hw_polyhedron *hull = hull_of(points, count, n, false, route == 1);
        if (route == 2)
            ASSERT_OK(polytope_measure(hull));
        const struct measures m = measures_of(hull);
        ASSERT_CLOSE(m.volume, volumes[shape], 1e-14);
        ASSERT_CLOSE(m.area, areas[shape], 1e-14);
        for (size_t j = 0; j < n; j++) {
            const double share[] = {0.5, 1 / (d + 1), (j ? d / 2 : 1) / (d + 1)};
            ck_assert_double_eq_tol(m.centroid[j], origin[j] + share[shape] * edges[j],
                                    1e-14 * edges[j] + 3e-16 * fabs(origin[j]));
        }
        hw_polyhedron_free(hull);
    }
}
END_TEST

/* Points of a small lattice make facets of every kind, and Gaussian ones make simplices. */
START_TEST(every_route_agrees_with_rationals_and_with_the_simplices)
{
    uint64_t random = seeded(_i);
    const size_t n = 2 + (size_t)_i % 4, count = 8 * n;
    double points[40 * MOST];
    for (size_t i = 0; i < count * n; i++)
        points[i] = _i / 4 % 3 ? random_between(&random, 0, 2) : random_normal(&random);
    hw_polyhedron *proved = hull_of(points, count, n, true, false);
    const struct measures truth = measures_of(proved);
    for (int bare = 0; bare < 2; bare++) {
        hw_polyhedron *hull = hull_of(points, count, n, false, bare);
        assert_same(measures_of(hull), truth, n, 1e-13);
        assert_same(measures_of_simplices(hull, true), truth, n, 1e-13);
        hw_polyhedron_free(hull);
    }
    hw_polyhedron_free(proved);
}
END_TEST

/* Tangent planes of the sphere, within a box. The polytope is simple. */
static hw_polyhedron *tangent_polytope(uint64_t *random, size_t n, size_t count, double spread)
{
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    hw_program *program;
    hw_polyhedron *polytope;
    fprintf(stream, "H-representation\nbegin\n%zu %zu real\n", count + 2 * n, n + 1);
    for (size_t f = 0; f < count + 2 * n; f++) {
        double normal[MOST];
        for (size_t j = 0; j < n; j++)
            normal[j] =
                f < 2 * n ? (f == j) - (f == n + j) : (j == 0) + spread * random_normal(random);
        normalize(normal, n);
        fprintf(stream, "%d", f < 2 * n ? 2 : 1);
        for (size_t j = 0; j < n; j++)
            fprintf(stream, " %.17g", normal[j]);
        fputc('\n', stream);
    }
    fputs("end\n", stream);
    fclose(stream);
    ASSERT_OK(hw_program_read(temporary_text(text), NULL, &program, &error));
    ASSERT_OK(hw_project(program, NULL, &polytope, &error));
    hw_program_free(program);
    free(text);
    return polytope;
}

/* Nearly parallel planes make the terms of Lawrence's sum huge. */
START_TEST(a_simple_polytope_agrees_with_its_simplices)
{
    static const double spreads[] = {10, 0.1, 1e-3};
    uint64_t random = seeded(_i);
    const size_t n = 3 + (size_t)_i % 3;
    hw_polyhedron *polytope = tangent_polytope(&random, n, 14, spreads[_i / 3 % 3]);
    assert_same(measures_of(polytope), measures_of_simplices(polytope, false), n, 1e-11);
    hw_polyhedron_free(polytope);
}
END_TEST

/* A prism and a cone over a regular polygon have faces of more vertices than a word has bits. The
 * cone over that cone has two tips. */
START_TEST(large_faces_are_measured)
{
    enum { SIDES = 300 };
    static double points[(2 * SIDES + 1) * 4];
    const size_t n = 3 + (size_t)_i / 2, layers = 1 + (size_t)_i % 2;
    const double step = 2 * acos(-1) / SIDES, base = SIDES * sin(step) / 2;
    size_t count = 0;
    memset(points, 0, sizeof points);
    for (; count < layers * SIDES; count++) {
        points[count * n] = cos(step * (double)(count % SIDES));
        points[count * n + 1] = sin(step * (double)(count % SIDES));
        points[count * n + 2] = count >= SIDES;
    }
    for (size_t j = 1 + layers; j < n; j++)
        points[count++ * n + j] = 1;
    hw_polyhedron *hull = hull_of(points, count, n, false, true);
    const struct measures m = measures_of(hull);
    ASSERT_CLOSE(m.volume, base / (layers == 1 ? 3 : 1) / (n == 4 ? 4 : 1), 1e-13);
    assert_same(measures_of_simplices(hull, true), m, n, 1e-12);
    hw_polyhedron_free(hull);
}
END_TEST

/* The noise is near the threshold of merging. */
START_TEST(simplices_close_up_whatever_the_noise)
{
    enum { COUNT = 150 };
    uint64_t random = seeded(_i);
    const size_t n = _i / 10 % 2 ? 4 : 3;
    double points[4 * COUNT];
    for (size_t i = 0; i < COUNT_OF(points); i++)
        points[i] =
            random_between(&random, 0, 4) + pow(10, -11 - _i % 10 / 2.0) * random_normal(&random);
    hw_polyhedron *hull = hull_of(points, COUNT, n, false, false);
    assert_same(measures_of(hull), measures_of_simplices(hull, false), n, 1e-10);
    hw_polyhedron_free(hull);
}
END_TEST

/* A sliver between y = x / 3 and y = x / 3 + (2 - x) / 10^15, for x from 1/7 to 1. */
START_TEST(a_centroid_that_rounding_has_lost_is_refused)
{
    const char *path =
        temporary_text("H-representation\nbegin\n4 3 rational\n-1/7 1 0\n1 -1 0\n0 -1 3\n"
                       "6 999999999999997 -3000000000000000\nend\n");
    hw_program *program;
    hw_polyhedron *sliver;
    double centroid[2];
    ASSERT_OK(hw_program_read(path, NULL, &program, &error));
    ASSERT_OK(hw_project(program, &(hw_options){.exact = _i}, &sliver, &error));
    ASSERT_CLOSE(sliver->volume, 60e-15 / 49, 1e-12);
    ck_assert_int_eq(hw_polyhedron_measure(sliver, NULL, NULL, NULL, centroid, NULL),
                     HW_ERROR_NUMERICAL);
    hw_polyhedron_free(sliver);
    hw_program_free(program);
}
END_TEST

START_TEST(a_polygon_runs_counter_clockwise)
{
    enum { COUNT = 40 };
    uint64_t random = seeded(_i);
    const size_t n = _i % 2 ? 3 : 2;
    double points[3 * COUNT] = {0};
    uint32_t cycle[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const int x = random_between(&random, -50, 50), y = random_between(&random, -50, 50);
        copy_vector(points + i * n, (const double[]){1e9 + x, ldexp(y, -20), _i % 4 == 1 ? x : -x},
                    n);
    }
    hw_polyhedron *hull = hull_of(points, COUNT, n, false, false);
    const size_t count = hull->vertex_count;
    ASSERT_OK(hw_polyhedron_boundary(hull, cycle, &error));
    ck_assert_uint_eq(cycle[0], 0);
    for (size_t i = 0; i < count; i++) {
        double rows[9] = {[8] = 1};
        for (size_t k = 0; k < 2; k++)
            subtract(rows + 3 * k, polyhedron_generator(hull, cycle[(i + k + 1) % count]),
                     polyhedron_generator(hull, cycle[i]), n);
        if (n == 3)
            copy_vector(rows + 6, hull->equations, 3);
        ck_assert_double_gt(determinant(rows, 3, 7), 0);
    }
    hw_polyhedron_free(hull);
}
END_TEST

START_TEST(a_segment_has_two_ends)
{
    hw_polyhedron *hull = hull_of((const double[]){5, 1, 2}, 3, 1, false, _i);
    uint32_t *neighbours;
    size_t count;
    assert_same(measures_of(hull), (struct measures){4, 2, {3}}, 1, 1e-15);
    ASSERT_OK(hw_polyhedron_triangulate(hull, NULL, &count, NULL, NULL, &neighbours, &error));
    ck_assert(count == 2 && neighbours[0] == 1 && neighbours[1] == 0);
    hw_free(neighbours);
    hw_polyhedron_free(hull);
}
END_TEST

START_TEST(other_sets_are_refused_with_the_reason)
{
    hw_polyhedron *flat = hull_of((const double[]){0, 0, 1, 1}, 2, 2, false, false);
    uint32_t cycle[2], *simplices;
    size_t count;
    double area;
    hw_error error;
    ck_assert_int_eq(hw_polyhedron_measure(flat, NULL, NULL, &area, NULL, &error), HW_ERROR_INPUT);
    ASSERT_HAS(error.message, "is flat");
    ck_assert_int_eq(hw_polyhedron_triangulate(flat, NULL, &count, &simplices, NULL, NULL, &error),
                     HW_ERROR_INPUT);
    ck_assert(count == 0 && !simplices);
    ck_assert_int_eq(hw_polyhedron_boundary(flat, cycle, &error), HW_ERROR_INPUT);
    ASSERT_HAS(error.message, "polygon");
    hw_polyhedron_free(flat);
}
END_TEST

void measure_tests(TCase *tests)
{
    ADD_SEEDS(tests, measures_are_right_far_from_the_origin_and_on_unequal_axes, 45);
    ADD_SEEDS(tests, every_route_agrees_with_rationals_and_with_the_simplices, 36);
    ADD_SEEDS(tests, a_simple_polytope_agrees_with_its_simplices, 18);
    ADD_SEEDS(tests, large_faces_are_measured, 4);
    ADD_SEEDS(tests, simplices_close_up_whatever_the_noise, 40);
    ADD_SEEDS(tests, a_centroid_that_rounding_has_lost_is_refused, 2);
    ADD_SEEDS(tests, a_polygon_runs_counter_clockwise, 12);
    ADD_SEEDS(tests, a_segment_has_two_ends, 2);
    tcase_add_test(tests, other_sets_are_refused_with_the_reason);
}
