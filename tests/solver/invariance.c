/* Shuffling, repeating, scaling and shifting the input change a result only as they should. */
#include "tests/support/support.h"

enum { MOST_POINTS = 40, MOST_DIMENSION = 5 };

struct cloud {
    size_t count, n;
    double points[2 * MOST_POINTS * MOST_DIMENSION];
};

/* The hull, or the upper image of the mixtures of the points. */
static hw_polyhedron *result_of(const struct cloud *cloud, bool ordered)
{
    hw_polyhedron *result;
    hw_program *program;
    double row[2 * MOST_POINTS];
    if (!ordered) {
        ASSERT_OK(hw_hull(cloud->points, cloud->count, cloud->n, NULL, &result, &error));
        return result;
    }
    ASSERT_OK(hw_program_create(cloud->count, HW_MINIMIZE, &program, &error));
    for (size_t k = 0; k <= cloud->n; k++) {
        for (size_t i = 0; i < cloud->count; i++) {
            row[i] = k < cloud->n ? cloud->points[i * cloud->n + k] : 1;
            ASSERT_OK(hw_program_set_bounds(program, i, 0, INFINITY, &error));
        }
        ASSERT_OK(k < cloud->n
                      ? hw_program_add_objective(program, cloud->count, NULL, row, &error)
                      : hw_program_add_row(program, cloud->count, NULL, row, 1, 1, &error));
    }
    ASSERT_OK(hw_solve(program, NULL, &result, &error));
    hw_program_free(program);
    return result;
}

START_TEST(a_result_follows_its_input)
{
    uint64_t random = seeded(_i);
    struct cloud plain = {(size_t)random_between(&random, 1, MOST_POINTS),
                          (size_t)random_between(&random, 2, MOST_DIMENSION)};
    struct cloud changed = {2 * plain.count, plain.n};
    double scales[MOST_DIMENSION], shifts[MOST_DIMENSION], back[MOST_DIMENSION], stretch = 1;
    size_t order[2 * MOST_POINTS] = {0};
    const size_t n = plain.n;
    for (size_t k = 0; k < n; k++) {
        stretch *= scales[k] = pow(10, random_between(&random, -6, 6));
        shifts[k] = 100 * scales[k] * random_normal(&random);
    }
    for (size_t i = 0; i < plain.count * n; i++)
        plain.points[i] = random_between(&random, 0, 4);
    for (size_t i = 0; i < changed.count; i++) {
        const size_t other = random_next(&random) % (i + 1);
        order[i] = order[other];
        order[other] = i < plain.count ? i : random_next(&random) % plain.count;
    }
    for (size_t i = 0; i < changed.count * n; i++)
        changed.points[i] = scales[i % n] * plain.points[order[i / n] * n + i % n] + shifts[i % n];

    hw_polyhedron *before = result_of(&plain, _i % 2), *after = result_of(&changed, _i % 2);
    ck_assert_uint_eq(after->dimension, before->dimension);
    ck_assert_uint_eq(after->vertex_count, before->vertex_count);
    ck_assert_uint_eq(after->facet_count, before->facet_count);
    ck_assert_uint_eq(after->incidence.items.count, before->incidence.items.count);
    for (size_t v = 0; v < after->vertex_count; v++) {
        for (size_t k = 0; k < n; k++)
            back[k] = (polyhedron_generator(after, v)[k] - shifts[k]) / scales[k];
        ck_assert_int_ge(find_vertex(before, back, 1e-9), 0);
    }
    if (_i % 2 == 0 && before->dimension == n)
        ASSERT_CLOSE(after->volume, stretch * before->volume, 1e-9);
    hw_polyhedron_free(before);
    hw_polyhedron_free(after);
}
END_TEST

void invariance_tests(TCase *tests)
{
    ADD_SEEDS(tests, a_result_follows_its_input, 200);
}
