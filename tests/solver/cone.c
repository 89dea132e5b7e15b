#include "tests/support/support.h"

#include "lib/base/bits.h"
#include "solver/cone/cofactor.h"

enum { MOST_SIZE = 10 };

/* The rows are points or general constraints, and are clustered or nearly dependent on purpose. */
static void random_rows(uint64_t *random, size_t n, bool points, double *rows)
{
    const double spread = pow(10, -random_between(random, 0, 8)),
                 flatness = pow(10, -random_between(random, 0, 8));
    for (size_t j = 0; j < n; j++)
        rows[j] = random_normal(random);
    for (size_t i = 1; i < n; i++)
        for (size_t j = 0; j < n; j++)
            rows[i * n + j] = rows[j] + spread * random_normal(random);
    for (size_t j = 0; n > 3 && j < n; j++)
        rows[2 * n + j] = (rows[j] + rows[n + j]) / 2 + spread * flatness * random_normal(random);
    for (size_t i = 0; points && i < n; i++)
        rows[i * n] = 1;
}

START_TEST(the_error_bound_of_a_generator_holds)
{
    const size_t n = 2 + (size_t)_i / 2;
    uint64_t random = seeded(_i);
    struct arena arena = {0};
    struct cofactors cofactors;
    double rows[MOST_SIZE * MOST_SIZE], estimate[MOST_SIZE], exact[MOST_SIZE];
    int trusted = 0;
    ck_assert(cofactors_create(n, &arena, &cofactors) == HW_OK);
    for (int trial = 0; trial < 500; trial++) {
        random_rows(&random, n, _i % 2, rows);
        for (size_t i = 0; i + 1 < n; i++)
            cofactors.rows[i] = rows + i * n;
        const double *x = rows + (n - 1) * n, bound = cofactors_estimate(&cofactors, estimate);
        cofactors_exact(&cofactors, exact);
        ck_assert(cofactors_exact_slack(&cofactors, rows) == 0);
        if (bound > 1e-5 * norm_max(estimate, n))
            continue;
        trusted++;
        ck_assert(fabs(dot(estimate, x, n) - cofactors_exact_slack(&cofactors, x)) <=
                  bound * norm_one(x, n));
        for (size_t j = 0; j < n; j++)
            ck_assert(fabs(estimate[j] - exact[j]) <= bound);
    }
    ck_assert_int_gt(trusted, 50);
    cofactors_free(&cofactors);
    arena_free(&arena);
}
END_TEST

void cone_tests(TCase *tests)
{
    ADD_SEEDS(tests, the_error_bound_of_a_generator_holds, 2 * (MOST_SIZE - 1));
}
