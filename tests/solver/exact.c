#include "solver/exact/exact.h"
#include "solver/molp/proof.h"
#include "tests/solver/programs.h"
#include "tests/support/referee.h"

static hw_options exactly(void)
{
    hw_options options = hw_default_options();
    options.exact = true;
    return options;
}

/* Without a hint, the exact loop finds everything itself. */
START_TEST(proved_images_agree_with_cddlib_with_a_hint_and_without)
{
    const enum image_kind kind = _i % 3 ? UPPER_IMAGE : PROJECTION;
    const hw_options options = exactly();
    struct monitor monitor = monitor_start(&options);
    hw_program *program = random_program(_i, _i % 4, 0, NULL);
    hw_polyhedron *images[2], *rounded = image_of(program, kind, false, 0, NULL);
    ASSERT_OK(image_compute(program, kind, &options, NULL, &images[0], &error));
    ASSERT_OK(prove_image(program, program, false, kind, NULL, true, &monitor, &images[1], &error));
    referee_image(program, kind, (const hw_polyhedron *const *)images, 2);
    ck_assert(hw_polyhedron_is_exact(images[0]));
    if (!isnan(rounded->volume))
        ASSERT_CLOSE(images[0]->volume, rounded->volume, 1e-10);
    hw_polyhedron_free(images[0]);
    hw_polyhedron_free(images[1]);
    hw_polyhedron_free(rounded);
    hw_program_free(program);
}
END_TEST

/* Rounding the scaled numbers breaks every tie by less than GLPK can see, so its bases need pivots.
 * Both results are exact, so they are the same whatever the hint. */
START_TEST(the_proof_mends_bases_that_are_right_only_to_round_off)
{
    const hw_options options = exactly();
    struct monitor monitor = monitor_start(&options);
    hw_program *program = random_program(_i / 2 * 5 + _i % 2, false, 6, NULL);
    hw_polyhedron *hinted, *alone;
    size_t faults;
    ASSERT_OK(hw_project(program, &options, &hinted, &error));
    ASSERT_OK(
        prove_image(program, program, false, PROJECTION, NULL, true, &monitor, &alone, &error));
    ASSERT_OK(hw_verify(alone, hinted, NULL, NULL, &faults, &error));
    ck_assert_uint_eq(faults, 0);
    ck_assert_uint_eq(hinted->facet_count, alone->facet_count);
    hw_polyhedron_free(hinted);
    hw_polyhedron_free(alone);
    hw_program_free(program);
}
END_TEST

START_TEST(proved_hulls_agree_with_cddlib)
{
    uint64_t random = seeded(_i);
    const size_t n = 2 + (size_t)_i % 4, count = (size_t)random_between(&random, 1, 18);
    const int size = _i % 3 ? 1 + _i % 2 : 100000;
    const hw_options options = exactly();
    double points[18 * 5] = {0};
    hw_polyhedron *hull, *rounded;
    for (size_t i = 0; i < count * n; i++)
        points[i] = _i % 7 == 0 && i % n == n - 1 ? 2 * points[i - 1] + 1
                                                  : random_between(&random, 0, size);
    ASSERT_OK(hw_hull(points, count, n, &options, &hull, &error));
    ASSERT_OK(hw_hull(points, count, n, NULL, &rounded, &error));
    referee_hull(points, count, n, (const hw_polyhedron *const *)&hull, 1);
    ASSERT_CLOSE(hull->volume, rounded->volume, 1e-11);
    ck_assert_mem_eq(hull->indices, rounded->indices, hull->vertex_count * sizeof(size_t));
    hw_polyhedron_free(hull);
    hw_polyhedron_free(rounded);
}
END_TEST

static const struct {
    const char *path, *text;
    size_t vertices, facets;
    const char *volume;
} hulls[] = {
    {DATA("points/decimal-pyramid.txt"), NULL, 5, 5, "13/50"},
    {DATA("points/cube-7d.txt"), NULL, 128, 14, "128"},
    {EXAMPLE("two-triangles-100.txt"), NULL, 0, 135, NULL},
    {NULL, "0 1\n1 0\n1 1\n0.5 0.499999999999999999999999999999\n", 4, 4,
     "1000000000000000000000000000001/2000000000000000000000000000000"},
    {NULL, "0 1\n1 0\n1 1\n1/3 2/3\n0.1 0.9\n", 3, 3, "1/2"},
    {NULL, "0 0\n1 0\n0 1e-400\n", 3, 3, NULL},
};

START_TEST(points_are_read_as_they_were_typed)
{
    const hw_options options = exactly();
    hw_table *table;
    hw_polyhedron *hull;
    ASSERT_OK(hw_table_read(hulls[_i].path ? hulls[_i].path : temporary_text(hulls[_i].text),
                            &options, &table, &error));
    ASSERT_OK(hw_hull_of_table(table, &options, &hull, &error));
    ck_assert(hulls[_i].vertices == 0 || hull->vertex_count == hulls[_i].vertices);
    ck_assert_uint_eq(hull->facet_count, hulls[_i].facets);
    if (hulls[_i].volume)
        ck_assert_str_eq(hw_polyhedron_exact(hull, HW_PART_VOLUME, 0), hulls[_i].volume);
    hw_polyhedron_free(hull);
    hw_table_free(table);
}
END_TEST

static const struct {
    const char *text;
    size_t vertices;
    const char *entry; /* the fourth of the vertices */
} programs[] = {
    {"p vlp min 1 3 3 2 4\na 1 1 1\na 1 2 1\na 1 3 1\no 1 1 1\no 2 2 1\no 1 3 0.5\n"
     "o 2 3 0.499999999999999999999999999999\ni 1 s 1\nj 1 l 0\nj 2 l 0\nj 3 l 0\ne\n",
     3, "499999999999999999999999999999/1000000000000000000000000000000"},
    {"min a: x b: y\nst\n 3 x + 3 y >= 1\n x + 0.999999999999999999999999 y <= "
     "0.3333333333333333333333\nend\n",
     0, NULL},
    {"min a: x b: y\nst\n 3 x + 7 y >= 1\nend\n", 2, "0"},
};

START_TEST(programs_are_read_as_they_were_typed)
{
    const hw_options options = exactly();
    hw_program *program;
    hw_polyhedron *image;
    ASSERT_OK(hw_program_read(temporary_text(programs[_i].text), NULL, &program, &error));
    ASSERT_OK(hw_solve(program, &options, &image, &error));
    ck_assert_uint_eq(image->vertex_count, programs[_i].vertices);
    ck_assert_pstr_eq(hw_polyhedron_exact(image, HW_PART_VERTICES, 3), programs[_i].entry);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

void exact_tests(TCase *tests)
{
    ADD_SEEDS(tests, proved_images_agree_with_cddlib_with_a_hint_and_without, 200);
    ADD_SEEDS(tests, the_proof_mends_bases_that_are_right_only_to_round_off, 60);
    ADD_SEEDS(tests, proved_hulls_agree_with_cddlib, 100);
    ADD_TABLE(tests, points_are_read_as_they_were_typed, hulls);
    ADD_TABLE(tests, programs_are_read_as_they_were_typed, programs);
}
