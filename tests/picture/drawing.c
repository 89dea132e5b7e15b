/* Drawings for a plotting library. */
#include "picture/scene.h"
#include "tests/support/support.h"

/* A box with the sides 1, 2, 3 and so on. */
static hw_polyhedron *box_of(size_t n)
{
    double corners[16 * 4];
    hw_polyhedron *box;
    for (size_t i = 0; i < n << n; i++)
        corners[i] = (double)((i / n >> i % n & 1) * (i % n + 1));
    ASSERT_OK(hw_hull(corners, (size_t)1 << n, n, NULL, &box, &error));
    return box;
}

static point3 corner_of(const hw_drawing *drawing, size_t index)
{
    const double *point = drawing->points + 3 * index;
    return (point3){{point[0], point[1], point[2]}};
}

/* The area of a plane drawing, or by the divergence theorem the signed volume of a solid. */
static double measure_of(const hw_drawing *drawing)
{
    double measure = 0;
    for (size_t p = 0; p < drawing->piece_count; p++) {
        const point3 apex = corner_of(drawing, drawing->starts[p]);
        for (size_t i = drawing->starts[p] + 2;
             drawing->layers[p] == HW_LAYER_FACE && i < drawing->starts[p + 1]; i++) {
            const point3 normal = cross3(add3(corner_of(drawing, i - 1), -1, apex),
                                         add3(corner_of(drawing, i), -1, apex));
            measure += drawing->is_solid ? dot3(normal, apex) / 6 : fabs(normal.at[2]) / 2;
        }
    }
    return measure;
}

static const struct {
    size_t n, count, axes[3];
} views[] = {{2, 2, {1, 0}}, {3, 3, {0, 1, 2}}, {3, 3, {1, 0, 2}}, {3, 3, {2, 0, 1}},
             {3, 2, {2, 1}}, {4, 3, {3, 2, 0}}, {4, 2, {1, 3}}};

START_TEST(any_axes_of_a_box_have_their_sides_and_face_outward)
{
    hw_polyhedron *box = box_of(views[_i].n);
    hw_drawing *drawing;
    double measure = 1;
    ASSERT_OK(hw_picture_draw(&(hw_picture){.body = box}, views[_i].count, views[_i].axes, &drawing,
                              &error));
    for (size_t j = 0; j < views[_i].count; j++) {
        const double side = (double)views[_i].axes[j] + 1;
        ck_assert_int_eq(drawing->names[j][1], '1' + (int)views[_i].axes[j]);
        ASSERT_CLOSE(drawing->high[j], side, 0.05);
        measure *= side;
    }
    ASSERT_CLOSE(measure_of(drawing), measure, 1e-12);
    hw_drawing_free(drawing);
    hw_polyhedron_free(box);
}
END_TEST

START_TEST(a_huge_polytope_is_simplified)
{
    enum { COUNT = 12000 };
    uint64_t random = seeded(1);
    double *points = calloc(COUNT, 3 * sizeof *points);
    hw_polyhedron *ball;
    hw_drawing *drawing;
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t j = 0; j < 3; j++)
            points[3 * i + j] = random_normal(&random);
        normalize(points + 3 * i, 3);
    }
    ASSERT_OK(hw_hull(points, COUNT, 3, NULL, &ball, &error));
    ASSERT_OK(hw_picture_draw(&(hw_picture){.body = ball}, 0, NULL, &drawing, &error));
    ck_assert(drawing->thinning > 0 && drawing->piece_count < hw_polyhedron_facet_count(ball));
    ASSERT_CLOSE(measure_of(drawing), 4 * M_PI / 3, 0.01);
    hw_drawing_free(drawing);
    hw_polyhedron_free(ball);
    free(points);
}
END_TEST

START_TEST(senseless_axes_are_refused)
{
    static const struct {
        size_t count, axes[4];
    } refused[] = {{0, {0}}, {4, {0, 1, 2, 3}}, {2, {0, 4}}, {2, {1, 1}}};
    hw_polyhedron *box = box_of(4);
    hw_drawing *drawing;
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        ck_assert_int_eq(hw_picture_draw(&(hw_picture){.body = box}, refused[i].count,
                                         refused[i].axes, &drawing, NULL),
                         HW_ERROR_INPUT);
        ck_assert_ptr_null(drawing);
    }
    hw_polyhedron_free(box);
}
END_TEST

void drawing_tests(TCase *tests)
{
    ADD_TABLE(tests, any_axes_of_a_box_have_their_sides_and_face_outward, views);
    tcase_add_test(tests, a_huge_polytope_is_simplified);
    tcase_add_test(tests, senseless_axes_are_refused);
}
