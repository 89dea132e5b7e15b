/* The re-optimiser against GLPK and against proofs, on threads, and the choice of algorithm. */
#include "solver/lp/scalar.h"
#include "tests/solver/programs.h"

/* Sparse, with small entries and many zeros on the right, so that it is degenerate. It holds x = 0.
 */
static hw_program *sparse_program(int seed, size_t rows, size_t columns, size_t objectives)
{
    uint64_t random = seeded(seed);
    hw_program *program;
    double values[400];
    ASSERT_OK(hw_program_create(columns, HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < columns; j++)
        ASSERT_OK(hw_program_set_bounds(program, j, j % 7 ? 0 : -2,
                                        j % 11 ? 1 + (double)(j % 3) : 0, &error));
    for (size_t i = 0; i < rows + objectives; i++) {
        for (size_t j = 0; j < columns; j++)
            values[j] = random_next(&random) % columns < (i < rows ? 8 : 5)
                            ? random_between(&random, -2, 2)
                            : 0;
        ASSERT_OK(i < rows ? hw_program_add_row(program, columns, NULL, values,
                                                i % 3 ? -INFINITY : 0, i % 5 == 0, &error)
                           : hw_program_add_objective(program, columns, NULL, values, &error));
    }
    return program;
}

/* One scalar problem keeps its basis, and the other starts each time with GLPK. */
static hw_status compare_with_glpk(struct simplex *simplex, void *program)
{
    struct scalar scalar;
    uint64_t random = 0;
    enum lp_outcome outcome;
    double weights[3], y[3], own, other;
    TRY(scalar_create(program, true, simplex, NULL, &scalar));
    for (size_t round = 0; round < 12; round++) {
        for (size_t k = 0; k < 3; k++)
            weights[k] = random_between(&random, -3, 3);
        TRY(scalar_minimize(&scalar, weights, &outcome, &own));
        TRY(scalar_break_tie(&scalar, (const double[]){1, 0.37, 0.61}));
        TRY(scalar_image(&scalar, false, y));
        ck_assert_int_eq(scalar.holder, HELD_BY_OWN);
        scalar_leave_to_glpk(&scalar);
        TRY(simplex_crash(simplex));
        TRY(scalar_minimize(&scalar, weights, &outcome, &other));
        scalar.extended = false;
        ck_assert_double_eq_tol(own, other, 1e-9);
        ck_assert_double_eq_tol(dot(weights, y, 3), other, 1e-9);
    }
    scalar_free(&scalar);
    return HW_OK;
}

START_TEST(the_reoptimizer_finds_the_optimum_of_glpk_without_its_help)
{
    hw_program *program = sparse_program(_i, 4 + 5 * (size_t)_i, 10 + 9 * (size_t)_i, 3);
    ASSERT_OK(simplex_session(compare_with_glpk, program, &error));
    hw_program_free(program);
}
END_TEST

/* The variables are the row x + y >= 1, and then x, y and z, all at least 0. The row lacks z. */
static hw_status give_up_in_each_way(struct simplex *simplex, void *program)
{
    static const struct {
        size_t basic;
        double weight;
        enum reoptimizer_state state;
    } cases[] = {{3, 1, REOPTIMIZER_UNRELIABLE}, /* singular */
                 {0, 1, REOPTIMIZER_UNRELIABLE}, /* infeasible */
                 {1, -1, REOPTIMIZER_UNBOUNDED},
                 {1, 1, REOPTIMIZER_READY}};
    struct scalar scalar;
    double value = 0;
    TRY(scalar_create(program, true, simplex, NULL, &scalar));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t basis[8] = {0};
        for (size_t v = 0; v < 4; v++)
            basis_set_status(basis, v, v == cases[i].basic ? BASIC : AT_LOWER);
        TRY(reoptimizer_load(&scalar.own, basis));
        TRY(scalar_reoptimize(&scalar, &scalar.own, &cases[i].weight, scalar.scaled, &value));
        ck_assert_int_eq(scalar.own.state, cases[i].state);
    }
    ck_assert_double_eq_tol(value, 1, 1e-12);
    scalar_free(&scalar);
    return HW_OK;
}

START_TEST(giving_up_is_a_result_of_the_reoptimizer_and_no_error)
{
    hw_program *program;
    ASSERT_OK(hw_program_create(3, HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < 3; j++)
        ASSERT_OK(hw_program_set_bounds(program, j, 0, INFINITY, &error));
    ASSERT_OK(hw_program_add_row(program, 3, NULL, (const double[]){1, 1, 0}, 1, INFINITY, &error));
    ASSERT_OK(hw_program_add_objective(program, 3, NULL, (const double[]){2, 1, 1}, &error));
    ASSERT_OK(simplex_session(give_up_in_each_way, program, &error));
    hw_program_free(program);
}
END_TEST

static hw_status find_feasible_alone(struct simplex *simplex, void *program)
{
    struct scalar scalar;
    enum lp_outcome outcome;
    TRY(scalar_create(program, true, simplex, NULL, &scalar));
    TRY(scalar_minimize(&scalar, &(double){0}, &outcome, NULL));
    const bool found = scalar.holder == HELD_BY_OWN;
    ck_assert(!found || reoptimizer_solution(&scalar.own, scalar.solution));
    scalar_leave_to_glpk(&scalar);
    TRY(simplex_crash(simplex));
    TRY(scalar_minimize(&scalar, &(double){0}, &outcome, NULL));
    ck_assert_int_eq(outcome, found ? LP_OPTIMAL : LP_INFEASIBLE);
    scalar_free(&scalar);
    return HW_OK;
}

/* Rows that x = 0 violates from either side make some of these infeasible. */
START_TEST(phase_one_finds_a_feasible_basis_whenever_glpk_does)
{
    enum { COLUMNS = 60 };
    hw_program *program = sparse_program(_i, 20, COLUMNS, 1);
    uint64_t random = seeded(_i);
    double row[COLUMNS];
    for (int i = 0; i <= _i % 8; i++) {
        for (size_t j = 0; j < COLUMNS; j++)
            row[j] = random_between(&random, -2, 2);
        const double side = i % 2 ? 9 : -9;
        ASSERT_OK(hw_program_add_row(program, COLUMNS, NULL, row, side, side + i % 3, &error));
    }
    ASSERT_OK(simplex_session(find_feasible_alone, program, &error));
    hw_program_free(program);
}
END_TEST

static void keep_statistics(void *context, const hw_statistics *statistics)
{
    *(hw_statistics *)context = *statistics;
}

START_TEST(degenerate_fronts_of_few_objectives_are_the_proved_ones)
{
    const size_t objectives = 2 + (size_t)_i % 2, size = objectives == 2 ? 3 : 1;
    const enum image_kind kind = _i / 2 % 2 ? PROJECTION : UPPER_IMAGE;
    hw_program *program = sparse_program(_i, 8 * size, 30 * size, objectives);
    hw_options options = hw_default_options();
    hw_polyhedron *image = image_of(program, kind, false, 0, NULL), *proved;
    options.exact = true;
    ASSERT_OK(image_compute(program, kind, &options, NULL, &proved, &error));
    ck_assert_uint_eq(image->vertex_count, proved->vertex_count);
    ck_assert_uint_eq(image->facet_count, proved->facet_count);
    for (size_t i = 0; i < image->vertex_count * objectives; i++)
        ck_assert_double_eq_tol(image->generators[i], proved->generators[i], 1e-10);
    hw_polyhedron_free(image);
    hw_polyhedron_free(proved);
    hw_program_free(program);
}
END_TEST

/* The image of a cube under generic forms is a zonotope. It has 2 n vertices in the plane, more
 * than one walk takes here, and n (n - 1) + 2 in space. Weighted sums alone would take one for each
 * facet too. */
START_TEST(a_zonotope_takes_about_one_weighted_sum_for_each_vertex)
{
    const size_t objectives = 2 + (size_t)_i, n = objectives == 2 ? 1500 : 24;
    uint64_t random = seeded(_i);
    hw_program *program;
    hw_statistics work;
    double row[1500];
    ASSERT_OK(hw_program_create(n, HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < n; j++)
        ASSERT_OK(hw_program_set_bounds(program, j, -1, 1, &error));
    for (size_t k = 0; k < objectives; k++) {
        for (size_t j = 0; j < n; j++)
            row[j] = objectives == 2 ? cos((double)j / 500 + (double)k) : random_normal(&random);
        ASSERT_OK(hw_program_add_objective(program, n, NULL, row, &error));
    }
    static const enum regime simplicial = REGIME_SIMPLICIAL;
    hw_options options = hw_default_options();
    hw_polyhedron *image;
    options.statistics = keep_statistics;
    options.context = &work;
    ASSERT_OK(image_compute(program, PROJECTION, &options, &simplicial, &image, &error));
    ck_assert_uint_eq(image->vertex_count, objectives == 2 ? 2 * n : n * (n - 1) + 2);
    ck_assert_uint_gt(work.linear_programs, image->vertex_count - 1);
    ck_assert_uint_lt(work.linear_programs, image->vertex_count * 11 / 10);
    if (objectives == 2)
        ck_assert_uint_lt(work.pivots, 5 * image->vertex_count);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

static hw_status repeat_an_index(struct simplex *simplex, void *unused)
{
    (void)unused;
    TRY(simplex_extend(simplex, 1, 2));
    return simplex_set_row(simplex, 0, 2, (const uint32_t[]){1, 1}, (const double[]){1, 2});
}

START_TEST(an_error_in_glpk_is_returned)
{
    hw_error error;
    ck_assert_int_eq(simplex_session(repeat_an_index, NULL, &error), HW_ERROR_NUMERICAL);
    ASSERT_HAS(error.message, "GLPK");
}
END_TEST

static char *json_of(const hw_program *program, enum regime regime, double eps, unsigned threads)
{
    hw_options options = hw_default_options();
    hw_polyhedron *image;
    char *text;
    size_t length;
    options.threads = threads;
    options.eps = eps;
    options.preimages = true;
    ASSERT_OK(image_compute(program, UPPER_IMAGE, &options, &regime, &image, &error));
    ck_assert_uint_gt(image->facet_count, MOST_BATCHED);
    ck_assert_double_le(image->error_bound, eps);
    FILE *stream = open_memstream(&text, &length);
    ASSERT_OK(hw_polyhedron_write(image, HW_FORMAT_JSON, stream, &error));
    fclose(stream);
    hw_polyhedron_free(image);
    return text;
}

START_TEST(any_number_of_threads_gives_the_same_bytes)
{
    const enum regime regime = _i % 4 < 2 ? REGIME_DENSE : REGIME_SIMPLICIAL;
    const double eps = _i % 2 ? 0.02 : 0;
    hw_program *program = sparse_program(_i % 4, 8, 30, regime == REGIME_DENSE ? 7 : 5);
    char *alone = json_of(program, regime, eps, 1),
         *shared = json_of(program, regime, eps, 2 + (unsigned)_i % 3);
    ck_assert(strcmp(alone, shared) == 0);
    free(alone);
    free(shared);
    hw_program_free(program);
}
END_TEST

static bool count_programs(void *context, const hw_progress *progress)
{
    *(size_t *)context = progress->linear_programs;
    return true;
}

/* The dual algorithm needs a scalar problem for each vertex. */
START_TEST(a_cube_is_left_to_the_primal_algorithm)
{
    enum { SIDES = 11 };
    hw_options options = hw_default_options();
    hw_program *program;
    hw_polyhedron *image;
    size_t by_the_dual = 0;
    options.progress = count_programs;
    options.context = &by_the_dual;
    ASSERT_OK(hw_program_create(SIDES, HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < SIDES; j++) {
        ASSERT_OK(hw_program_set_bounds(program, j, 0, 2, &error));
        ASSERT_OK(hw_program_add_objective(program, 1, &j, &(double){1}, &error));
    }
    ASSERT_OK(hw_project(program, &options, &image, &error));
    ck_assert_uint_eq(image->vertex_count, 1 << SIDES);
    ASSERT_CLOSE(image->volume, 1 << SIDES, 1e-12);
    ck_assert_uint_lt(by_the_dual, image->vertex_count / 4);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

void reoptimizer_tests(TCase *tests)
{
    ADD_SEEDS(tests, the_reoptimizer_finds_the_optimum_of_glpk_without_its_help, 40);
    tcase_add_test(tests, a_cube_is_left_to_the_primal_algorithm);
    tcase_add_test(tests, giving_up_is_a_result_of_the_reoptimizer_and_no_error);
    tcase_add_test(tests, an_error_in_glpk_is_returned);
    ADD_SEEDS(tests, any_number_of_threads_gives_the_same_bytes, 8);
    ADD_SEEDS(tests, phase_one_finds_a_feasible_basis_whenever_glpk_does, 40);
    ADD_SEEDS(tests, degenerate_fronts_of_few_objectives_are_the_proved_ones, 24);
    tcase_add_loop_test(tests, a_zonotope_takes_about_one_weighted_sum_for_each_vertex, 0, 2);
}
