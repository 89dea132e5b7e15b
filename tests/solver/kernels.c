#include "solver/kernels/kernels.h"
#include "lib/base/bits.h"
#include "lib/base/tolerance.h"
#include "tests/support/support.h"

/* The index of a looped test is its set of instructions. */
static const struct kernels *kernels_to_test(int instructions)
{
    return kernels_for((enum instruction_set)instructions);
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

START_TEST(each_kernel_finds_the_first_slack_below_its_bound)
{
    enum { SIZE = 5, BLOCKS = 3, COUNT = BLOCKS * LANES };
    uint64_t random = 0;
    double blocks[COUNT * (SIZE + 1)], constraint[SIZE], generator[SIZE];
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        blocks[i] = constraint[i % SIZE] = random_normal(&random);
    for (size_t first = 0; first <= COUNT; first++) {
        for (size_t slot = 0; slot < COUNT; slot++) {
            double *column = blocks + slot / LANES * LANES * (SIZE + 1) + slot % LANES;
            for (size_t k = 0; k < SIZE; k++)
                generator[k] = column[k * LANES];
            const double slack = dot(generator, constraint, SIZE);
            column[(size_t)SIZE * LANES] = slot < first ? slack : nextafter(slack, INFINITY);
        }
        ck_assert_uint_eq(kernels_to_test(_i)->first_below(blocks, BLOCKS, constraint, SIZE),
                          first);
    }
}
END_TEST

static uint32_t plain_owner(const struct new_facets *facets, const double *point)
{
    const size_t size = facets->size;
    bool undecided = false;
    for (size_t c = 0; c < facets->count && !(undecided && c % LANES == 0); c++) {
        const double *g = facets->records + 2 * size * facets->slots[c];
        const double slack = dot(g, point, size) + fabs(g[1]) * facets->noise[1];
        if (slack < -g[size] * (double)size)
            return (uint32_t)c;
        undecided |= slack < g[size] * (double)size;
    }
    return (uint32_t)facets->count + (undecided ? OWNER_UNDECIDED : OWNER_NONE);
}

START_TEST(each_owner_kernel_agrees_with_plain_slacks)
{
    enum { MOST = 8, FACETS = 19, POINTS = 200 };
    static const size_t axis[MOST] = {1, 2, 3, 4, 5, 6, 7};
    static const double zeros[MOST] = {0}, noise[MOST] = {0, 0.1}, centre[MOST] = {1};
    static const double halves[MOST] = {0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
    uint64_t random = 0;
    double records[2 * MOST * FACETS], points[MOST * POINTS], blocks[3 * LANES * (MOST + 2)],
        point[MOST];
    uint32_t slots[FACETS], places[POINTS], owners[POINTS];
    size_t seen[SPECIAL_OWNERS] = {0};
    for (size_t i = 0; i < COUNT_OF(points); i++)
        points[i] = random_normal(&random);
    for (uint32_t i = 0; i < POINTS; i++)
        places[i] = i;
    for (size_t count = 1; count <= FACETS; count++) {
        const size_t size = 3 + count % 6;
        for (size_t i = 0; i < 2 * size * count; i++)
            records[i] = i % size ? random_normal(&random) : i % (2 * size) ? 0.01 : 1;
        for (size_t c = 0; c < count; c++)
            slots[c] = (uint32_t)(count - 1 - c);
        const struct new_facets facets = {records, slots, count, size, noise, centre, 1};
        const struct point_source source = {points, MOST,  size,  count % 5 == 0,
                                            axis,   zeros, halves};
        kernels_to_test(_i)->lay_out_facets(&facets, blocks);
        kernels_to_test(_i)->find_owners(&source, blocks, count, places, POINTS, owners, point);
        for (uint32_t i = 0; i < POINTS; i++) {
            source_load(&source, i, size, point);
            ck_assert_uint_eq(owners[i], plain_owner(&facets, point));
            if (owners[i] >= count)
                seen[owners[i] - count]++;
        }
    }
    ck_assert(seen[OWNER_NONE] && seen[OWNER_UNDECIDED]);
}
END_TEST

/* The core is the unit ball, or the unit cube, and the planes are those of the cube twice as large.
 */
START_TEST(each_screening_kernel_keeps_what_is_outside)
{
    enum { COUNT = 25 * LANES };
    uint64_t random = 0;
    for (size_t trial = 4; trial < 12; trial++) {
        const size_t n = trial / 2;
        double points[COUNT * MOST_SCREENED_AXES], planes[2 * 25] = {0};
        struct core core = {.n = n, .plane_count = 2 * n, .is_box = trial % 2, .planes = planes};
        uint32_t found[COUNT], expected[2][COUNT];
        size_t counts[2] = {0};
        for (size_t k = 0; k < n; k++) {
            core.shape[k][k] = 1;
            planes[2 * k * n + k] = -(planes[(2 * k + 1) * n + k] = 0.5);
        }
        for (size_t i = 0; i < COUNT * n; i++)
            points[i] = random_normal(&random);
        for (uint32_t i = 0; i < COUNT; i++) {
            if ((core.is_box ? norm_max(points + i * n, n) : norm_two(points + i * n, n)) >= 1)
                expected[0][counts[0]++] = i;
            if (norm_max(points + i * n, n) >= 2)
                expected[1][counts[1]++] = i;
        }
        ck_assert_uint_eq(kernels_to_test(_i)->outside_core(&core, points, COUNT, found),
                          counts[0]);
        ck_assert_mem_eq(found, expected[0], counts[0] * sizeof *found);
        ck_assert_uint_eq(kernels_to_test(_i)->outside_planes(&core, points, found, counts[0]),
                          counts[1]);
        ck_assert_mem_eq(found, expected[1], counts[1] * sizeof *found);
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

START_TEST(each_listing_kernel_lists_sparse_and_dense_sets)
{
    enum { WORDS = 25 * LANES };
    static uint32_t listed[64 * WORDS + LANES], expected[64 * WORDS];
    uint64_t random = 0, set[WORDS];
    memset(set, 0xff, sizeof set);
    for (int round = 0; round < 14; round++) {
        const size_t count = bits_list(set, WORDS, expected);
        ck_assert_uint_eq(kernels_to_test(_i)->list(set, WORDS, listed), count);
        ck_assert(memcmp(listed, expected, count * sizeof *listed) == 0);
        for (size_t w = 0; w < WORDS; w++)
            set[w] &= random_next(&random);
    }
}
END_TEST

START_TEST(each_kernel_finds_the_maximal_shared_sets)
{
    enum { COUNT = 150, WORDS = 3 };
    uint64_t random = 0, rows[COUNT][WORDS], wanted[WORDS], keys[2 * (COUNT + LANES)];
    uint32_t candidates[COUNT], found[COUNT];
    size_t total = 0;
    for (int bits = 1; bits < 28; bits++) {
        const uint64_t own[WORDS] = {(((uint64_t)1 << bits) - 1) << 30, 0,
                                     (((uint64_t)1 << bits) - 1) << 5};
        for (uint32_t i = 0; i < COUNT * WORDS; i++) {
            rows[i / WORDS][i % WORDS] =
                random_next(&random) & own[i % WORDS] &
                (i / WORDS % 3 ? random_next(&random) & rows[i / WORDS / 3 * 3][i % WORDS]
                               : UINT64_MAX);
            wanted[i % WORDS] = random_next(&random);
            candidates[i / WORDS] = i / WORDS;
        }
        const struct sharing sharing = {
            *rows, own, wanted, WORDS, 2, COUNT, (const uint32_t[]){0, 2}, candidates};
        size_t count = kernels_to_test(_i)->maximal(&sharing, keys, found), expected = 0;
        sort_indices(found, count);
        for (uint32_t c = 0; c < COUNT; c++) {
            bool maximal = bits_has(wanted, c);
            for (size_t other = 0; other < COUNT; other++)
                maximal &= !bits_within(rows[c], rows[other], WORDS) ||
                           bits_within(rows[other], rows[c], WORDS);
            if (maximal)
                ck_assert(expected < count && found[expected++] == c);
        }
        ck_assert_uint_eq(count, expected);
        total += count;
    }
    ck_assert_uint_gt(total, COUNT);
}
END_TEST

START_TEST(each_sign_kernel_agrees_with_comparing)
{
    uint64_t random = 0;
    double slacks[64], round_off[64];
    for (size_t i = 0; i < 64; i++) {
        round_off[i] = 1 + random_unit(&random);
        slacks[i] = random_normal(&random) * pow(10, random_between(&random, -4, 4));
    }
    const struct signs signs = kernels_to_test(_i)->signs(slacks, round_off, 2);
    for (size_t i = 0; i < 64; i++) {
        const double share = fabs(slacks[i]) / (2 * round_off[i]);
        ck_assert(bits_has(&signs.negative, i) == (slacks[i] < 0 && share > 1));
        ck_assert(bits_has(&signs.positive, i) == (slacks[i] > 0 && share > 1));
        ck_assert(bits_has(&signs.borderline, i) ==
                  (share < DENSE_NEAR_THRESHOLD && share * DENSE_NEAR_THRESHOLD > 1));
    }
}
END_TEST

enum { LENGTH = 75, ROOM = 80, ARRAYS = 8 };

/* Each works on what the one before it left. The values are few, so that there are ties. */
static void run_simplex_kernels(const struct kernels *kernels, double a[ARRAYS][ROOM],
                                double *results)
{
    uint64_t random = 0;
    for (size_t i = 0; i < (size_t)ARRAYS * ROOM; i++)
        a[i / ROOM][i % ROOM] = i % ROOM < LENGTH ? random_between(&random, -3, 3) / 3.0 : 0;
    kernels->fill(a[0], 1, LENGTH);
    results[0] = kernels->steepest(a[1], a[2], a[0], 1e-9, LENGTH);
    kernels->add_rows((const double *const[]){a[1], a[2], a[3]}, (const double[]){0.1, -0.7, 0.3},
                      3, LENGTH, a[4]);
    kernels->reprice(&(struct price_change){0.3, -2, 5, 1}, a[4], a[5], a[6], a[1], a[0], LENGTH);
    results[1] = kernels->steepest(a[1], a[2], a[0], 1e-9, LENGTH);
    kernels->combine((const double *const[]){a[1], a[3]}, (const double[]){0.3, -0.9}, 2, LENGTH,
                     a[4]);
    results[2] = kernels->least_ratio(a[0], a[4], a[2], 1e-9, LENGTH);
    results[3] = kernels->descends(a[4], a[2], 1e-9, LENGTH);
    results[4] = kernels->descends(a[4], a[2], 1e9, LENGTH);
    kernels->hold(a[4], 1e-9, LENGTH, a[2], a[7]);
    kernels->reprice(&(struct price_change){0.7, 3, 2, 0}, a[4], NULL, NULL, a[1], a[0], LENGTH);
}

START_TEST(the_simplex_kernels_give_the_bits_of_their_portable_twins)
{
    double arrays[2][ARRAYS][ROOM], results[2][5];
    run_simplex_kernels(kernels_for(INSTRUCTIONS_PORTABLE), arrays[0], results[0]);
    run_simplex_kernels(kernels_to_test(_i), arrays[1], results[1]);
    ck_assert_double_lt(results[0][0], LENGTH);
    ck_assert_double_lt(results[0][1], LENGTH);
    ck_assert(isfinite(results[0][2]) && results[0][3] == 1 && results[0][4] == 0);
    for (size_t i = 0; i < 5; i++)
        ck_assert(results[0][i] == results[1][i]);
    for (size_t i = 0; i < (size_t)ARRAYS * LENGTH; i++)
        ck_assert(arrays[0][i / LENGTH][i % LENGTH] == arrays[1][i / LENGTH][i % LENGTH]);
}
END_TEST

static void add_tests_of(TCase *tests, int set)
{
    tcase_add_loop_test(tests, each_slack_kernel_gives_the_bits_of_a_plain_sum, set, set + 1);
    tcase_add_loop_test(tests, each_kernel_finds_the_first_slack_below_its_bound, set, set + 1);
    tcase_add_loop_test(tests, each_owner_kernel_agrees_with_plain_slacks, set, set + 1);
    tcase_add_loop_test(tests, each_screening_kernel_keeps_what_is_outside, set, set + 1);
    tcase_add_loop_test(tests, each_counting_kernel_agrees_with_counting, set, set + 1);
    tcase_add_loop_test(tests, each_listing_kernel_lists_sparse_and_dense_sets, set, set + 1);
    tcase_add_loop_test(tests, each_kernel_finds_the_maximal_shared_sets, set, set + 1);
    tcase_add_loop_test(tests, each_sign_kernel_agrees_with_comparing, set, set + 1);
    if (set != INSTRUCTIONS_PORTABLE)
        tcase_add_loop_test(tests, the_simplex_kernels_give_the_bits_of_their_portable_twins, set,
                            set + 1);
}

void kernel_tests(TCase *tests)
{
    add_tests_of(tests, INSTRUCTIONS_PORTABLE);
    if (kernels_for(INSTRUCTIONS_AVX2))
        add_tests_of(tests, INSTRUCTIONS_AVX2);
    else
        skip_tests("the kernels for AVX2, which this processor lacks");
    if (kernels_for(INSTRUCTIONS_AVX512))
        add_tests_of(tests, INSTRUCTIONS_AVX512);
    else
        skip_tests("the kernels for AVX-512, which this processor lacks");
}
