/* The factors of a basis, against products with its columns. */
#include "solver/lp/factor_cache.h"
#include "tests/support/support.h"

enum { MOST_ROWS = 150, COLUMNS_PER_ROW = 4 };

/* The first m columns are those of the unit matrix. */
struct fixture {
    size_t m;
    struct packed matrix;
    struct span columns[COLUMNS_PER_ROW * MOST_ROWS];
    uint32_t basic[MOST_ROWS];
    struct factor factor;
    uint64_t random;
    uint32_t index[MOST_ROWS + 1];
    double value[MOST_ROWS + 1];
    pair pairs[MOST_ROWS + 1];
};

static struct fixture *create(int seed)
{
    struct fixture *made = calloc(1, sizeof *made);
    const size_t m = made->m = 3 + (size_t)seed * 13 % (MOST_ROWS - 3), length = 2 + seed % 5;
    made->random = seeded(seed);
    ASSERT_OK(packed_reserve(&made->matrix, COLUMNS_PER_ROW * m * m));
    for (uint32_t j = 0; j < COLUMNS_PER_ROW * m; j++) {
        made->columns[j].first = (uint32_t)made->matrix.count;
        for (uint32_t i = 0; i < m; i++)
            if (i == j % m || (j >= m && random_next(&made->random) % m < length - 1))
                packed_push(&made->matrix, i, j < m ? 1 : 0.5 + random_unit(&made->random));
        made->columns[j].end = (uint32_t)made->matrix.count;
    }
    for (uint32_t p = 0; p < m; p++)
        made->basic[p] = p;
    ASSERT_OK(factor_create(m, &made->factor));
    return made;
}

static void release(struct fixture *fixture)
{
    factor_free(&fixture->factor);
    packed_free(&fixture->matrix);
    free(fixture);
}

static bool build(struct fixture *fixture, struct factor_cache *cache)
{
    bool singular;
    ASSERT_OK(factor_build_cached(cache, &fixture->factor, &fixture->matrix, fixture->columns,
                                  fixture->basic, &singular));
    return !singular;
}

static void add_column(const struct fixture *fixture, uint32_t j, double multiple, double *sum)
{
    for (uint32_t e = fixture->columns[j].first; e < fixture->columns[j].end; e++)
        sum[fixture->matrix.index[e]] += multiple * fixture->matrix.value[e];
}

/* Solves for a column, and returns the entry of the largest value. */
static size_t check_column(struct fixture *fixture, uint32_t j)
{
    struct packed x = {.index = fixture->index, .value = fixture->value};
    double residual[MOST_ROWS] = {0};
    size_t best = 0;
    for (uint32_t e = fixture->columns[j].first; e < fixture->columns[j].end; e++)
        factor_add(&fixture->factor, fixture->matrix.index[e], fixture->matrix.value[e]);
    factor_solve(&fixture->factor, &x);
    add_column(fixture, j, -1, residual);
    for (size_t e = 0; e < x.count; e++) {
        add_column(fixture, fixture->basic[x.index[e]], x.value[e], residual);
        best = fabs(x.value[e]) > fabs(x.value[best]) ? e : best;
    }
    ck_assert_double_lt(norm_one(residual, fixture->m), 1e-8);
    return best;
}

/* Solves for unit vector p, and for a vector of ones or of zeros. */
static void check_row(struct fixture *fixture, uint32_t p, double all)
{
    struct packed_pairs y = {.index = fixture->index, .value = fixture->pairs};
    pair spread[MOST_ROWS] = {0};
    double error = 0;
    factor_add_left(&fixture->factor, p, (pair){1, 0});
    for (uint32_t i = 0; all != 0 && i < fixture->m; i++)
        factor_add_left(&fixture->factor, i, (pair){0, all});
    factor_solve_left(&fixture->factor, &y);
    for (size_t e = 0; e < y.count; e++)
        spread[y.index[e]] = y.value[e];
    for (uint32_t i = 0; i < fixture->m; i++) {
        const struct span column = fixture->columns[fixture->basic[i]];
        pair sum = {i == p, all};
        for (uint32_t e = column.first; e < column.end; e++)
            sum -= fixture->matrix.value[e] * spread[fixture->matrix.index[e]];
        error += fabs(sum[0]) + fabs(sum[1]);
    }
    ck_assert_double_lt(error, 1e-7);
}

/* Returns whether the factors are stale. */
static bool exchange(struct fixture *fixture)
{
    const uint32_t j = (uint32_t)(random_next(&fixture->random) % (COLUMNS_PER_ROW * fixture->m));
    const size_t best = check_column(fixture, j);
    const uint32_t p = fixture->index[best];
    const double pivot = fixture->value[best];
    bool stale;
    check_row(fixture, p, j % 2);
    fixture->basic[p] = j;
    ASSERT_OK(factor_replace(&fixture->factor, p, pivot, &stale));
    return stale;
}

/* The basis starts as the unit matrix and fills up, so that the solves go from sparse to dense. */
START_TEST(fresh_and_updated_factors_solve_from_both_sides)
{
    struct fixture *fixture = create(_i);
    struct factor_cache cache = {0};
    size_t builds = 0;
    for (size_t step = 0, stale = true; step <= MOST_UPDATES; step++, stale = exchange(fixture)) {
        ck_assert(!stale || build(fixture, &cache));
        builds += stale;
    }
    ck_assert_uint_gt(builds, 1);
    ck_assert_uint_lt(builds, MOST_UPDATES / 4);
    factor_cache_free(&cache);
    release(fixture);
}
END_TEST

START_TEST(cached_factors_give_the_bits_of_fresh_ones)
{
    struct fixture *fixture = create(_i % 5);
    struct factor_cache cache = {0};
    uint32_t basic[MOST_ROWS];
    double values[2][MOST_ROWS + 1] = {0};
    fixture->random = seeded(_i);
    for (size_t step = 0; step < 3 * fixture->m; step++) {
        ck_assert(build(fixture, &cache));
        exchange(fixture);
    }
    factor_cache_free(&cache);
    cache = (struct factor_cache){0};
    memcpy(basic, fixture->basic, sizeof basic);
    for (size_t round = 0; round < 2; round++) {
        memcpy(fixture->basic, basic, sizeof basic);
        zero_vector(fixture->value, MOST_ROWS + 1);
        ck_assert(build(fixture, &cache));
        check_column(fixture, (uint32_t)fixture->m);
        copy_vector(values[round], fixture->value, MOST_ROWS + 1);
        exchange(fixture);
    }
    for (size_t e = 0; e <= MOST_ROWS; e++)
        ck_assert(values[0][e] == values[1][e]);
    factor_cache_free(&cache);
    release(fixture);
}
END_TEST

START_TEST(a_basis_with_a_column_twice_is_singular)
{
    struct fixture *fixture = create(_i);
    struct factor_cache cache = {0};
    fixture->basic[0] = fixture->basic[1] = _i % 2 ? 0 : (uint32_t)fixture->m;
    ck_assert(!build(fixture, &cache));
    ck_assert(!build(fixture, &cache));
    factor_cache_free(&cache);
    release(fixture);
}
END_TEST

void factor_tests(TCase *tests)
{
    ADD_SEEDS(tests, fresh_and_updated_factors_solve_from_both_sides, 20);
    ADD_SEEDS(tests, cached_factors_give_the_bits_of_fresh_ones, 10);
    ADD_SEEDS(tests, a_basis_with_a_column_twice_is_singular, 6);
}
