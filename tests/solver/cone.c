#include "tests/support/support.h"

#include "lib/base/bits.h"
#include "solver/cone/cofactor.h"
#include "solver/kernels/kernels.h"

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

/* A processor without some instructions gets the portable kernels, and tests those again. */
static const struct kernels *kernels_to_test(int instructions)
{
    const struct kernels *kernels = kernels_for((enum instruction_set)instructions);
    return kernels ? kernels : kernels_for(INSTRUCTIONS_PORTABLE);
}

START_TEST(each_slack_kernel_gives_the_bits_of_a_plain_sum)
{
    enum { SIZE = 23, BLOCKS = 5 };
    uint64_t random = 0;
    double blocks[BLOCKS * SIZE * LANES], constraint[SIZE], generator[SIZE], slacks[BLOCKS * LANES];
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        blocks[i] = constraint[i % SIZE] = random_normal(&random);
    kernels_to_test(_i)->slacks(blocks, BLOCKS, (size_t)SIZE * LANES, constraint, SIZE, slacks);
    for (size_t slot = 0; slot < COUNT_OF(slacks); slot++) {
        for (size_t k = 0; k < SIZE; k++)
            generator[k] = blocks[(slot / LANES * SIZE + k) * LANES + slot % LANES];
        ck_assert(slacks[slot] == dot(generator, constraint, SIZE));
    }
}
END_TEST

START_TEST(each_counting_kernel_agrees_with_counting)
{
    enum { SETS = 75, WORDS = 2 * LANES };
    uint64_t random = 0, bits[SETS + 1][WORDS], result[WORDS];
    const uint64_t *sets[SETS];
    for (size_t i = 0; i < (size_t)(SETS + 1) * WORDS; i++)
        bits[i / WORDS][i % WORDS] = random_next(&random);
    for (size_t count = 1; count <= SETS; count++) {
        const size_t need = count / 2 + 1;
        bool right = true;
        sets[count - 1] = bits[count - 1];
        kernels_to_test(_i)->at_least(sets, count, need, bits[SETS], WORDS, result);
        for (size_t bit = 0; bit < (size_t)64 * WORDS; bit++) {
            size_t holders = 0;
            for (size_t i = 0; i < count; i++)
                holders += bits_has(sets[i], bit);
            right &= bits_has(result, bit) == (holders >= need && bits_has(bits[SETS], bit));
        }
        ck_assert_msg(right, "with %zu sets", count);
    }
}
END_TEST

void cone_tests(TCase *tests)
{
    ADD_SEEDS(tests, the_error_bound_of_a_generator_holds, 2 * (MOST_SIZE - 1));
    ADD_SEEDS(tests, each_slack_kernel_gives_the_bits_of_a_plain_sum, INSTRUCTIONS_AVX512 + 1);
    ADD_SEEDS(tests, each_counting_kernel_agrees_with_counting, INSTRUCTIONS_AVX512 + 1);
}
