/* The vertices of a hull without its facets. */
#include "tests/support/support.h"

#include "tests/support/stopper.h"

enum { MOST_AXES = 6, MOST_POINTS = 90 };
enum cloud { GAUSSIAN, LATTICE, TURNED_LATTICE, FLAT, SCALED, FAR, THIN, CLOUDS };

static void draw_cloud(uint64_t *random, enum cloud cloud, size_t count, size_t n, double *points)
{
    double rotation[MOST_AXES * MOST_AXES], y[MOST_AXES];
    random_rotation(random, n, rotation);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < n; k++)
            y[k] = cloud == GAUSSIAN || cloud == THIN ? random_normal(random)
                                                      : random_between(random, -1, 1);
        y[0] *= cloud == FLAT ? 0 : cloud == THIN ? 1e-12 : 1;
        for (size_t k = 0; k < n; k++) {
            const double turned = cloud == LATTICE ? y[k] : dot(rotation + k * n, y, n);
            points[i * n + k] = cloud == SCALED ? turned * pow(1e10, (double)k - 2)
                                : cloud == FAR  ? turned + pow(30, (double)k)
                                                : turned;
        }
    }
}

static hw_polyhedron *vertices_of(const double *points, size_t count, size_t n, hw_options options)
{
    hw_polyhedron *hull;
    options.vertices_only = true;
    ASSERT_OK(hw_hull(points, count, n, &options, &hull, &error));
    return hull;
}

START_TEST(the_vertices_are_those_of_the_whole_hull)
{
    uint64_t random = seeded(_i);
    const size_t n = (size_t)random_between(&random, 3, 5),
                 count = (size_t)random_between(&random, 2, MOST_POINTS);
    double points[MOST_POINTS * MOST_AXES];
    hw_options options = hw_default_options();
    hw_polyhedron *whole;
    options.exact = _i % 3 == 0 && n < 5;
    options.no_volume = true;
    draw_cloud(&random, (enum cloud)(_i % CLOUDS), count, n, points);
    ASSERT_OK(hw_hull(points, count, n, &options, &whole, &error));
    hw_polyhedron *alone = vertices_of(points, count, n, options);
    ck_assert(hw_polyhedron_is_vertices_only(alone) && alone->facet_count == 0);
    ck_assert(alone->is_exact == options.exact && isnan(alone->volume));
    ck_assert_uint_eq(alone->dimension, whole->dimension);
    ck_assert_uint_eq(alone->vertex_count, whole->vertex_count);
    ck_assert_mem_eq(alone->indices, whole->indices, whole->vertex_count * sizeof(size_t));
    ck_assert_uint_eq(alone->equation_count, whole->equation_count);
    for (size_t i = 0; i < whole->equation_count * (n + 1); i++)
        ck_assert_double_eq(alone->equations[i], whole->equations[i]);
    hw_polyhedron_free(whole);
    hw_polyhedron_free(alone);
}
END_TEST

/* Points on a sphere are vertices, and their mixtures are not, even on an edge. */
START_TEST(mixtures_in_sixty_dimensions_are_no_vertices)
{
    enum { N = 60, COUNT = 160 };
    uint64_t random = seeded(_i);
    double *points = calloc(COUNT, N * sizeof(double));
    for (size_t i = 0; i < COUNT; i += 2) {
        for (size_t k = 0; k < N; k++)
            points[i * N + k] = random_normal(&random);
        normalize(points + i * N, N);
    }
    for (size_t i = 1; i < COUNT; i += 2) {
        const size_t terms = i / 2 + 1;
        for (size_t term = 0; term < terms; term++)
            add_multiple(points + i * N, 1 / (double)terms, points + 2 * term * N, N);
    }
    hw_options options = hw_default_options();
    options.threads = 1 + 2 * (unsigned)_i;
    hw_polyhedron *hull = vertices_of(points, COUNT, N, options);
    ck_assert_uint_eq(hull->vertex_count, COUNT / 2);
    for (size_t v = 0; v < COUNT / 2; v++)
        ck_assert_uint_eq(hull->indices[v], 2 * v);
    hw_polyhedron_free(hull);
    free(points);
}
END_TEST

static bool find_vertices(hw_options options, void *points)
{
    hw_polyhedron *hull = vertices_of(points, 20, 4, options);
    const bool stopped = hull->outcome == HW_STOPPED;
    ck_assert(hull->vertex_count > 0 && hull->vertices_only != stopped);
    for (size_t v = 0; v < hull->vertex_count; v++)
        ck_assert_double_eq(*polyhedron_generator(hull, v),
                            ((double *)points)[4 * hull->indices[v]]);
    hw_polyhedron_free(hull);
    return stopped;
}

START_TEST(a_stop_gives_some_of_the_points)
{
    uint64_t random = seeded(1);
    double points[20 * 4];
    draw_cloud(&random, GAUSSIAN, 20, 4, points);
    stop_everywhere(find_vertices, points);
}
END_TEST

START_TEST(what_needs_the_facets_is_refused)
{
    const double points[] = {0, 0, 1, 0, 0, 1};
    hw_polyhedron *hull = vertices_of(points, 3, 2, hw_default_options());
    FILE *stream = tmpfile();
    size_t *starts;
    uint32_t *neighbours, boundary[3];
    double volume;
    ck_assert(hw_polyhedron_write(hull, HW_FORMAT_INE, stream, NULL) == HW_ERROR_INPUT);
    ck_assert(hw_polyhedron_write(hull, HW_FORMAT_OFF, stream, NULL) == HW_ERROR_INPUT);
    ck_assert(hw_picture_write(&(hw_picture){.body = hull}, HW_FORMAT_SVG, stream, NULL) ==
              HW_ERROR_INPUT);
    ck_assert(hw_polyhedron_adjacency(hull, &starts, &neighbours, NULL) == HW_ERROR_INPUT);
    ck_assert(hw_polyhedron_measure(hull, NULL, &volume, NULL, NULL, NULL) == HW_ERROR_INPUT);
    ck_assert(hw_polyhedron_boundary(hull, boundary, NULL) == HW_ERROR_INPUT);
    ck_assert_int_eq(ftell(stream), 0);
    fclose(stream);
    hw_polyhedron_free(hull);
}
END_TEST

void hull_vertices_tests(TCase *tests)
{
    ADD_SEEDS(tests, the_vertices_are_those_of_the_whole_hull, 42);
    tcase_add_loop_test(tests, mixtures_in_sixty_dimensions_are_no_vertices, 0, 2);
    tcase_add_test(tests, a_stop_gives_some_of_the_points);
    tcase_add_test(tests, what_needs_the_facets_is_refused);
}
