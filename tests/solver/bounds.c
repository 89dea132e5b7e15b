/* Huge bounds and coefficients: a result is right, or it says that it may not be. */
#include "solver/lp/loose_bounds.h"
#include "tests/solver/programs.h"

/* With so many more rows, a program is too large to be solved in rationals unasked. */
enum { PADDING = 401 };

static hw_polyhedron *solve_with(const hw_program *program, enum image_kind kind,
                                 hw_options options, bool primal)
{
    hw_polyhedron *image;
    options.algorithm = primal ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_DUAL;
    ASSERT_OK(image_compute(program, kind, &options, NULL, &image, &error));
    return image;
}

static void pad(hw_program *program)
{
    for (int i = 0; i < PADDING; i++)
        ASSERT_OK(hw_program_add_row(program, 1, &(size_t){0}, &(double){1}, -INFINITY, INFINITY,
                                     &error));
}

static const struct {
    const char *path, *onto[2];
    size_t count;
    double vertices[4][2];
} CASES[] = {
    {DATA("programs/big-bounds-negative.lp"),
     {"p", "q"},
     4,
     {{0, 0}, {0, 21.019}, {0.0401, 0}, {1.02, 9.799}}},
    {DATA("programs/big-bounds-trace.lp"),
     {"growth", "product"},
     4,
     {{0, 0}, {0, 10}, {0.5, 0}, {0.5, 5}}},
    {DATA("programs/big-bounds-collapse.lp"), {"growth", "product"}, 3, {{0, 0}, {0, 9}, {0.9, 0}}},
};

/* In units of 1e-12, the bounds for "none" look ordinary. Only the checks can then find the fault,
 * and only a finer scale can mend it. */
START_TEST(bounds_that_stand_for_none_leave_the_corners_right)
{
    for (int way = 0; way < 4; way++) {
        const double unit = way / 2 ? 1e-12 : 1;
        hw_program *program;
        ASSERT_OK(hw_program_read(CASES[_i].path, NULL, &program, &error));
        ASSERT_OK(hw_program_select(program, 2, CASES[_i].onto, &error));
        for (size_t j = 0; j < hw_program_column_count(program); j++)
            ASSERT_OK(hw_program_set_bounds(program, j,
                                            unit * program->column_bounds[j].lower.value,
                                            unit * program->column_bounds[j].upper.value, &error));
        pad(program);
        hw_polyhedron *image = solve_with(program, PROJECTION, listening_options(), way % 2);
        ck_assert(!hw_polyhedron_is_exact(image));
        ck_assert_uint_eq(image->vertex_count, CASES[_i].count);
        for (size_t v = 0; v < CASES[_i].count; v++) {
            const double *vertex = CASES[_i].vertices[v];
            ck_assert_int_ge(
                find_vertex(image, (double[]){unit * vertex[0], unit * vertex[1]}, 1e-12 * unit),
                0);
        }
        if (unit == 1)
            ck_assert_str_eq(last_warnings(), "");
        hw_polyhedron_free(image);
        hw_program_free(program);
    }
}
END_TEST

enum change { NO_CHANGE, LOOSE_BOUNDS, LOOSE_ROWS, REACHED_BOUNDS, BIG_M, PENALTY };
enum { FLUXES = 7, SWITCHES = 2, COLUMNS = FLUXES + SWITCHES };

static void draw_row(uint64_t *random, size_t columns, double *row)
{
    static const double sizes[] = {1, 1, 2, 3, 10, 0.125, 1.0 / 64};
    zero_vector(row, COLUMNS);
    for (int e = random_between(random, 2, 4); e > 0; e--)
        row[random_next(random) % columns] =
            sizes[random_next(random) % COUNT_OF(sizes)] * (random_between(random, 0, 1) ? 1 : -1);
}

static void add_row(hw_program *program, const double *row, double lower, double upper)
{
    ASSERT_OK(hw_program_add_row(program, COLUMNS, NULL, row, lower, upper, &error));
}

/* Balances of fluxes whose sum is at most 50, unless the huge bounds are to be reached. */
static hw_program *flux_program(int seed, enum change change)
{
    uint64_t random = seeded(seed);
    const double huge = pow(10, random_between(&random, 6, 15)),
                 none = change == LOOSE_BOUNDS || change == REACHED_BOUNDS ? huge : INFINITY;
    double row[COLUMNS];
    hw_program *program;
    ASSERT_OK(hw_program_create(COLUMNS, seed % 2 ? HW_MAXIMIZE : HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < COLUMNS; j++) {
        const int type = random_between(&random, 0, 7);
        ASSERT_OK(hw_program_set_bounds(program, j, j == 1 && type < 2,
                                        j >= FLUXES           ? 1
                                        : j == 0 || type == 2 ? 10
                                                              : none,
                                        &error));
        row[j] = j < FLUXES;
    }
    add_row(program, row, -none, change == REACHED_BOUNDS ? INFINITY : 50);
    for (int i = random_between(&random, 2, 4); i > 0; i--) {
        draw_row(&random, FLUXES, row);
        row[FLUXES + i % SWITCHES] = change == PENALTY ? -1 : 0;
        add_row(program, row, i % 2 ? 0 : -none, i % 2 ? 0 : random_between(&random, 0, 9));
    }
    for (int k = 0; k < 2 + seed / 2 % 2; k++) {
        draw_row(&random, COLUMNS, row);
        for (size_t j = FLUXES; change == PENALTY && j < COLUMNS; j++)
            row[j] = seed % 2 ? -huge : huge;
        ASSERT_OK(hw_program_add_objective(program, COLUMNS, NULL, row, &error));
    }
    for (int i = 0; change == LOOSE_ROWS && i < 9; i++) {
        draw_row(&random, FLUXES, row);
        row[i % FLUXES] = huge / 1000;
        add_row(program, row, i % 2 ? -huge : -INFINITY, huge);
    }
    for (size_t j = FLUXES; change == BIG_M && j < COLUMNS; j++) {
        zero_vector(row, COLUMNS);
        row[random_next(&random) % FLUXES] = 1;
        row[j] = j % 2 ? huge : -huge;
        add_row(program, row, -INFINITY, j % 2 ? huge + 2 : 0);
    }
    return program;
}

static void fail_at_fault(void *context, const char *fault)
{
    (void)context;
    ck_abort_msg("%s", fault);
}

static void assert_as_proved(const hw_polyhedron *image, const hw_program *program,
                             enum image_kind kind)
{
    hw_options options = hw_default_options();
    size_t faults;
    options.exact = true;
    hw_polyhedron *proved = solve_with(program, kind, options, false);
    ASSERT_OK(hw_verify(proved, image, fail_at_fault, NULL, &faults, &error));
    ck_assert_uint_eq(faults, 0);
    hw_polyhedron_free(proved);
}

/* The padding keeps the rationals from helping. */
START_TEST(loose_bounds_and_loose_rows_change_nothing)
{
    const enum image_kind kind = _i % 3 ? PROJECTION : UPPER_IMAGE;
    hw_program *plain = flux_program(_i, NO_CHANGE);
    for (enum change change = LOOSE_BOUNDS; change <= LOOSE_ROWS; change++) {
        hw_program *program = flux_program(_i, change);
        pad(program);
        hw_polyhedron *image = solve_with(program, kind, listening_options(), _i % 5 == 0);
        ck_assert_str_eq(last_warnings(), "");
        assert_as_proved(image, plain, kind);
        hw_polyhedron_free(image);
        hw_program_free(program);
    }
    hw_program_free(plain);
}
END_TEST

/* Each is solved with the help of the rationals, and then without. */
START_TEST(reached_bounds_big_m_and_penalties_give_the_proved_image)
{
    for (enum change change = REACHED_BOUNDS; change <= PENALTY; change++) {
        const enum image_kind kind = _i % 3 && change != PENALTY ? PROJECTION : UPPER_IMAGE;
        hw_program *program = flux_program(_i, change);
        for (int padded = 0; padded < 2; padded++) {
            if (padded)
                pad(program);
            hw_polyhedron *image = solve_with(program, kind, listening_options(), _i % 5 == 0);
            ck_assert_str_eq(last_warnings(), "");
            assert_as_proved(image, program, kind);
            hw_polyhedron_free(image);
        }
        hw_program_free(program);
    }
}
END_TEST

/* x <= 1e15 y, with the objectives x and x - y. */
START_TEST(a_big_m_hides_no_vertex)
{
    hw_program *program;
    ASSERT_OK(hw_program_create(2, HW_MINIMIZE, &program, &error));
    ASSERT_OK(hw_program_set_bounds(program, 0, 0, 10, &error));
    ASSERT_OK(hw_program_set_bounds(program, 1, 0, 1, &error));
    ASSERT_OK(hw_program_add_row(program, 2, NULL, (double[]){1, -1e15}, -INFINITY, 0, &error));
    ASSERT_OK(hw_program_add_objective(program, 2, NULL, (double[]){1, 0}, &error));
    ASSERT_OK(hw_program_add_objective(program, 2, NULL, (double[]){1, -1}, &error));
    for (int padded = 0; padded < 2; padded++, pad(program)) {
        hw_polyhedron *image = solve_with(program, PROJECTION, listening_options(), false);
        ck_assert_str_eq(last_warnings(), "");
        ck_assert_int_ge(find_vertex(image, (double[]){0, -1}, 1e-12), 0);
        ck_assert_int_ge(find_vertex(image, (double[]){10, 9}, 1e-12), 0);
        hw_polyhedron_free(image);
    }
    hw_program_free(program);
}
END_TEST

/* The columns x and y lie above the chords of y = (1 - x / 32)^2 between the whole x, unless they
 * pay for a slack. The front then has a vertex at each of those x, whatever the penalty. */
START_TEST(a_penalty_that_is_never_paid_changes_nothing)
{
    enum { CHORDS = 32 };
    const double penalty = pow(10, 3 + _i);
    hw_program *program;
    hw_options options = listening_options();
    ASSERT_OK(hw_program_create(3, HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < 3; j++)
        ASSERT_OK(hw_program_set_bounds(program, j, 0, INFINITY, &error));
    for (int x = 0; x < CHORDS; x++) {
        const double rest = CHORDS - x, slope = 2 * rest - 1;
        ASSERT_OK(hw_program_add_row(program, 3, NULL, (double[]){slope, CHORDS * CHORDS, 1},
                                     rest * rest + slope * x, INFINITY, &error));
    }
    ASSERT_OK(hw_program_add_objective(program, 3, NULL, (double[]){1, 0, penalty}, &error));
    ASSERT_OK(hw_program_add_objective(program, 3, NULL, (double[]){0, 1, penalty}, &error));
    pad(program);
    options.multipliers = _i % 3 == 0;
    hw_polyhedron *image = solve_with(program, UPPER_IMAGE, options, _i % 2);
    ck_assert_str_eq(last_warnings(), "");
    ck_assert_uint_eq(image->vertex_count, CHORDS + 1);
    for (int x = 0; x <= CHORDS; x++)
        ck_assert_int_ge(find_vertex(image, (double[]){x, pow(1 - (double)x / CHORDS, 2)}, 1e-12),
                         0);
    /* The first column costs the first weight, which is the sum of its multiplied entries. */
    for (size_t f = 0; options.multipliers && f < image->facet_count; f++) {
        const double *multipliers = image->multipliers + f * image->multiplier_size;
        double sum = 0;
        for (int x = 0; x < CHORDS; x++)
            sum += multipliers[x] * (2 * (CHORDS - x) - 1);
        if (polyhedron_facet(image, f)[1] != 0)
            ck_assert_double_eq_tol(sum, polyhedron_facet(image, f)[0], 1e-12);
    }
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

/* The rays (1e24, -1) and (1, 0) cannot be told apart in any units that suit x. */
START_TEST(a_ray_that_is_too_shallow_gets_a_warning)
{
    hw_program *program;
    ASSERT_OK(hw_program_create(2, HW_MINIMIZE, &program, &error));
    ASSERT_OK(hw_program_set_bounds(program, 0, 0, 1, &error));
    ASSERT_OK(hw_program_set_bounds(program, 1, 0, INFINITY, &error));
    ASSERT_OK(hw_program_add_row(program, 2, NULL, (double[]){1, 1}, 1, INFINITY, &error));
    ASSERT_OK(hw_program_add_objective(program, 2, NULL, (double[]){1, 1e24}, &error));
    ASSERT_OK(hw_program_add_objective(program, 2, NULL, (double[]){1, -1}, &error));
    hw_polyhedron *image = solve_with(program, UPPER_IMAGE, listening_options(), false);
    ck_assert(hw_polyhedron_is_exact(image));
    hw_polyhedron_free(image);
    pad(program);
    hw_polyhedron_free(solve_with(program, UPPER_IMAGE, listening_options(), false));
    ASSERT_HAS(last_warnings(), "may lack rays");
    hw_program_free(program);
}
END_TEST

START_TEST(only_a_large_bound_beyond_a_gap_is_loose)
{
    hw_program *program;
    ASSERT_OK(hw_program_create(2, HW_MINIMIZE, &program, &error));
    ASSERT_OK(hw_program_set_bounds(program, 0, 1e-6, 1000, &error));
    ck_assert(isinf(loose_bound_size(program)));
    ASSERT_OK(hw_program_set_bounds(program, 1, 0, 1e5, &error));
    ck_assert(isinf(loose_bound_size(program)));
    ASSERT_OK(hw_program_set_bounds(program, 1, 0, 999999, &error));
    const double size = loose_bound_size(program);
    ck_assert(size > 1000 && size <= 999999);
    ck_assert(isinf(without_loose_bounds(interval_of(-1e9, 5), size).lower.value));
    ck_assert(without_loose_bounds(interval_of(1e9, 2e9), size).upper.value == 2e9);
    hw_program_free(program);
}
END_TEST

void loose_bound_tests(TCase *tests)
{
    ADD_TABLE(tests, bounds_that_stand_for_none_leave_the_corners_right, CASES);
    ADD_SEEDS(tests, loose_bounds_and_loose_rows_change_nothing, 60);
    ADD_SEEDS(tests, reached_bounds_big_m_and_penalties_give_the_proved_image, 60);
    tcase_add_test(tests, a_big_m_hides_no_vertex);
    tcase_add_loop_test(tests, a_penalty_that_is_never_paid_changes_nothing, 0, 13);
    tcase_add_test(tests, a_ray_that_is_too_shallow_gets_a_warning);
    tcase_add_test(tests, only_a_large_bound_beyond_a_gap_is_loose);
}
