/* Programs with integer columns, against the enumeration of their integers. */
#include "lib/base/monitor.h"
#include "tests/solver/programs.h"

enum { MOST_VARIABLES = 5, MOST_ROWS = 6, WINDOW = 12, ITEMS = 12 };

enum variant { PLAIN, CONE, SCALED_ROWS, BIG_M, UNBOUNDED, VARIANTS };

/* The integer columns come first. Rows are inequalities, unless `equal` says otherwise. */
struct mixed {
    enum variant variant;
    bool ordered;
    hw_sense sense;
    size_t integers, n, m, q;
    double lower[MOST_VARIABLES], upper[MOST_VARIABLES];
    double rows[MOST_ROWS][MOST_VARIABLES], sides[MOST_ROWS], row_units[MOST_ROWS];
    bool equal[MOST_ROWS];
    double objectives[3][MOST_VARIABLES];
};

static struct mixed random_mixed(int seed)
{
    uint64_t random = seeded(seed);
    struct mixed p = {.variant = (enum variant)(seed % VARIANTS)};
    p.ordered = p.variant == CONE || random_between(&random, 0, 1);
    p.sense = random_between(&random, 0, 1) ? HW_MAXIMIZE : HW_MINIMIZE;
    p.integers = (size_t)random_between(&random, 2, p.variant == UNBOUNDED ? 2 : 3);
    p.n = p.integers + (size_t)random_between(&random, p.variant == BIG_M, 2);
    p.m = (size_t)random_between(&random, 1, 3);
    p.q = (size_t)random_between(&random, 2, 3);
    for (size_t j = 0; j < p.n; j++) {
        p.lower[j] = p.variant == BIG_M ? 0 : random_between(&random, -2, 0) / 2.0;
        p.upper[j] = p.variant == UNBOUNDED && j < 2 ? INFINITY : p.lower[j] + 2.5;
        for (size_t k = 0; k < p.q; k++)
            p.objectives[k][j] = random_between(&random, -9, 9);
    }
    for (size_t i = 0; i < p.m; i++) {
        for (size_t j = 0; j < p.n; j++)
            p.rows[i][j] = random_between(&random, -3, 3);
        p.sides[i] = random_between(&random, -3, 9) / 2.0;
        p.equal[i] = random_between(&random, 0, 6) == 0;
        p.row_units[i] = p.variant == SCALED_ROWS ? pow(10, random_between(&random, -9, 9)) : 1;
    }
    if (p.variant == BIG_M) {
        p.rows[p.m][0] = -pow(10, random_between(&random, 6, 12));
        p.rows[p.m][p.n - 1] = p.row_units[p.m] = 1;
        p.m++;
    }
    return p;
}

static void add_ordering(const struct mixed *p, hw_program *program)
{
    static const double plane[] = {2, -1, -1, 3}, space[] = {1, 0, 1, 0, 1, 1, -1, 0, 2, 0, -1, 2};
    if (p->variant == CONE)
        ASSERT_OK(hw_program_set_cone(program, p->q == 2 ? 2 : 4, p->q == 2 ? plane : space, false,
                                      &error));
}

/* With `marked`, the integer program in its bad units, and else its relaxation in good ones. */
static hw_program *program_of(const struct mixed *p, bool marked)
{
    hw_program *program;
    ASSERT_OK(hw_program_create(p->n, p->sense, &program, &error));
    for (size_t j = 0; j < p->n; j++) {
        ASSERT_OK(hw_program_set_bounds(program, j, p->lower[j], p->upper[j], &error));
        ASSERT_OK(hw_program_set_integer(program, j, marked && j < p->integers, &error));
    }
    for (size_t i = 0; i < p->m; i++) {
        const double unit = marked ? p->row_units[i] : 1, side = p->sides[i] * unit;
        double row[MOST_VARIABLES];
        for (size_t j = 0; j < p->n; j++)
            row[j] = p->rows[i][j] * unit;
        ASSERT_OK(hw_program_add_row(program, p->n, NULL, row, p->equal[i] ? side : -INFINITY, side,
                                     &error));
    }
    for (size_t k = 0; k < p->q; k++)
        ASSERT_OK(hw_program_add_objective(program, p->n, NULL, p->objectives[k], &error));
    add_ordering(p, program);
    return program;
}

static hw_polyhedron *image_with(const hw_program *program, bool ordered, hw_options options)
{
    hw_polyhedron *image;
    options.threads = 1;
    ASSERT_OK((ordered ? hw_solve : hw_project)(program, &options, &image, &error));
    return image;
}

/* Appends the vertices of the outcomes for each choice of the integers, up to WINDOW. */
static void enumerate(const struct mixed *p, hw_program *relaxed, struct numbers *points)
{
    double x[MOST_VARIABLES];
    for (size_t j = 0; j < p->integers; j++)
        x[j] = ceil(p->lower[j]);
    for (size_t carry = 0; carry < p->integers;) {
        for (size_t j = 0; j < p->integers; j++)
            ASSERT_OK(hw_program_set_bounds(relaxed, j, x[j], x[j], &error));
        hw_polyhedron *slice = image_with(relaxed, false, (hw_options){.exact = true});
        ck_assert(numbers_append(points, slice->generators, slice->vertex_count * p->q) == HW_OK);
        hw_polyhedron_free(slice);
        for (carry = 0; carry < p->integers && ++x[carry] > smaller(p->upper[carry], WINDOW);
             carry++)
            x[carry] = ceil(p->lower[carry]);
    }
}

/* The image of the mixtures of the enumerated points, with the rays and lines of the relaxation. */
static hw_polyhedron *image_by_enumeration(const struct mixed *p)
{
    hw_program *relaxed = program_of(p, false), *mixtures;
    hw_polyhedron *outer = image_with(relaxed, false, (hw_options){.exact = true});
    struct numbers columns = {0};
    enumerate(p, relaxed, &columns);
    const size_t points = columns.count / p->q, directions = outer->ray_count + outer->line_count;
    if (directions)
        ck_assert(numbers_append(&columns, hw_polyhedron_rays(outer), directions * p->q) == HW_OK);
    double *row = allocate(points + directions, sizeof *row);
    ASSERT_OK(hw_program_create(points + directions, p->sense, &mixtures, &error));
    for (size_t j = 0; j < points + outer->ray_count; j++) {
        ASSERT_OK(hw_program_set_bounds(mixtures, j, 0, INFINITY, &error));
        row[j] = 1;
    }
    ASSERT_OK(hw_program_add_row(mixtures, points, NULL, row, 1, 1, &error));
    for (size_t k = 0; k < p->q; k++) {
        for (size_t j = 0; j < points + directions; j++)
            row[j] = columns.at[j * p->q + k];
        ASSERT_OK(hw_program_add_objective(mixtures, points + directions, NULL, row, &error));
    }
    add_ordering(p, mixtures);
    hw_polyhedron *image =
        image_with(mixtures, p->ordered, (hw_options){.algorithm = HW_ALGORITHM_DUAL});
    free(row);
    free(columns.at);
    hw_polyhedron_free(outer);
    hw_program_free(mixtures);
    hw_program_free(relaxed);
    return image;
}

/* By how much the vertices of one polyhedron, moved by `shift` in each coordinate, violate the
 * facets of another. */
static double excess(const hw_polyhedron *points, double shift, const hw_polyhedron *planes)
{
    const size_t n = points->ambient;
    double most = 0;
    for (size_t f = 0; f < planes->facet_count; f++)
        for (size_t v = 0; v < points->vertex_count; v++) {
            double height = -polyhedron_facet(planes, f)[n];
            for (size_t k = 0; k < n; k++)
                height +=
                    polyhedron_facet(planes, f)[k] * (polyhedron_generator(points, v)[k] + shift);
            most = larger(most, height);
        }
    return most;
}

static void assert_same(const hw_polyhedron *image, const hw_polyhedron *expected)
{
    ck_assert_int_eq(image->outcome, expected->outcome);
    ck_assert_uint_eq(image->vertex_count, expected->vertex_count);
    ck_assert_uint_eq(image->ray_count, expected->ray_count);
    ck_assert_uint_eq(image->line_count, expected->line_count);
    ck_assert_uint_eq(image->facet_count, expected->facet_count);
    ck_assert_double_le(excess(image, 0, expected), 1e-9);
    ck_assert_double_le(excess(expected, 0, image), 1e-9);
    for (size_t v = 0; !expected->line_count && v < expected->vertex_count; v++)
        ck_assert_int_ge(find_vertex(image, polyhedron_generator(expected, v), 1e-9), 0);
}

static void assert_preimage(const struct mixed *p, const double *x, const double *y)
{
    for (size_t j = 0; j < p->n; j++)
        ck_assert(x[j] >= p->lower[j] && x[j] <= p->upper[j] &&
                  (j >= p->integers || x[j] == round(x[j])));
    for (size_t i = 0; i < p->m; i++) {
        const double over = dot(p->rows[i], x, p->n) - p->sides[i];
        ck_assert_double_le(p->equal[i] ? fabs(over) : over, 1e-9);
    }
    for (size_t k = 0; k < p->q; k++)
        ck_assert_double_eq_tol(dot(p->objectives[k], x, p->n), y[k], 1e-9);
}

START_TEST(mixed_programs_agree_with_enumeration)
{
    const struct mixed p = random_mixed(_i);
    hw_program *program = program_of(&p, true);
    hw_polyhedron *image = image_with(program, p.ordered, (hw_options){.preimages = true}),
                  *expected = image_by_enumeration(&p);
    assert_same(image, expected);
    ck_assert(hw_polyhedron_is_integer_hull(image) && !hw_polyhedron_is_integer_hull(expected));
    for (size_t v = 0; v < image->vertex_count; v++)
        assert_preimage(&p, image->preimages + v * p.n, polyhedron_generator(image, v));
    hw_polyhedron_free(expected);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

/* Each is a projection, whose vertices can be seen by hand. */
static const struct {
    const char *text;
    size_t vertices, rays;
    double vertex[2];
} traps[] = {
    /* Branching alone would follow the ray (1, 1) for ever. */
    {"min\na: x\nb: y\nst\n2 x - 2 y = 1\ngeneral\nx y\nend", 0, 0, {0}},
    {"min\na: x\nb: y\nst\n2 x - 2 y + s >= 1.5\nbounds\ns <= 0.5\ngeneral\nx y\nend",
     1,
     2,
     {1, 0}},
    /* Only a fraction lies within the bounds. */
    {"min\na: x\nb: y\nbounds\n0.2 <= x <= 0.8\ngeneral\nx\nend", 0, 0, {0}},
    /* There is no row, and an objective has a constant. */
    {"min\na: x + 7\nb: y\nbounds\nx <= 2.5\ny <= 0.5\ngeneral\nx\nend", 4, 0, {9, 0.5}},
    /* Both items together are too heavy by one part in 1e11. */
    {"min\na: x\nb: y\nst\n50000000001 x + 50000000002 y + 50000000003 z <= 100000000002\n"
     "binary\nx y z\nend",
     3,
     0,
     {0, 1}},
    /* The tableau has entries near 1e-9, unless the row is scaled. */
    {"min\na: 6 x + 8 y\nb: 5 y - 5 x\nst\n999999997 x + 1999999999 y <= 2000000000\n"
     "binary\nx y\nend",
     3,
     0,
     {6, -5}},
    /* Propagation hardly bounds x, and z = 1e-12 x passes for 0. */
    {"min\na: x\nb: z\nst\nx - 1e12 z <= 0\nx - y <= 0\ny - 0.5 x <= 2\nbinary\nz\nend",
     3,
     0,
     {4, 1}},
    /* Huge bounds that are not reached, and one that is. */
    {"min\na: x\nb: y\nst\n-1.5 <= x + y <= 1.5\n-1.5 <= x - y <= 1.5\nbounds\n"
     "-1e12 <= x <= 1e12\n-1e12 <= y <= 1e12\ngeneral\nx y\nend",
     4,
     0,
     {0, -1}},
    {"min\na: x\nb: y\nst\nx - 3000000 y >= 0\nbounds\nx <= 4000000\ngeneral\nx y\nend",
     4,
     0,
     {4e6, 1}},
    /* 3 * 0.1 is 0.3, though not in doubles. */
    {"min\na: x\nb: y\nst\n0.1 x + 0.7 y <= 0.3\ngeneral\nx\nend", 3, 0, {3, 0}},
    {"ROWS\n N A\n N B\nCOLUMNS\n M 'MARKER' 'INTORG'\n X A 1\n M 'MARKER' 'INTEND'\n Y B 1\n"
     "BOUNDS\n UP S X 2.5\n UI S Y 1.5\nENDATA",
     4,
     0,
     {2, 1}},
};

static hw_program *read_integer_program(const char *text)
{
    hw_program *program;
    ASSERT_OK(hw_program_read_memory(text, strlen(text), NULL, &(hw_options){.integer = true},
                                     &program, &error));
    return program;
}

START_TEST(tolerances_and_rays_do_not_mislead_the_search)
{
    hw_program *program = read_integer_program(traps[_i].text);
    hw_polyhedron *image = image_with(program, false, hw_default_options());
    ck_assert_int_eq(image->outcome, traps[_i].vertices ? HW_SOLVED : HW_INFEASIBLE);
    ck_assert_uint_eq(image->vertex_count, traps[_i].vertices);
    ck_assert_uint_eq(image->ray_count, traps[_i].rays);
    ck_assert(!traps[_i].vertices || find_vertex(image, traps[_i].vertex, 1e-12) >= 0);
    hw_polyhedron_free(image);
    hw_program_free(program);
}
END_TEST

/* Lot sizing, with the costs of setting up and producing against those of stock. A batch is at most
 * `most`, and one unit may be bought in at a `penalty`. Each period has these four columns. */
enum { SETUP, BATCH, STOCK, BOUGHT, PER_PERIOD, PERIODS = 8, PLANNED = PER_PERIOD * PERIODS };

static hw_program *lot_sizing(int seed, double most, double penalty)
{
    uint64_t random = seeded(seed);
    double costs[2][PLANNED] = {{0}};
    hw_program *program;
    ASSERT_OK(hw_program_create(PLANNED, HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < PLANNED; j++) {
        const bool binary = j % PER_PERIOD == SETUP || j % PER_PERIOD == BOUGHT;
        ASSERT_OK(hw_program_set_bounds(program, j, 0, binary ? 1 : INFINITY, &error));
        ASSERT_OK(hw_program_set_integer(program, j, binary, &error));
    }
    for (size_t at = 0; at < PLANNED; at += PER_PERIOD) {
        const double demand = random_between(&random, 20, 120);
        const size_t flows[] = {at + BATCH, at + STOCK, at + BOUGHT, at + STOCK - PER_PERIOD};
        ASSERT_OK(hw_program_add_row(program, at ? 4 : 3, flows, (double[]){1, -1, 1, 1}, demand,
                                     demand, &error));
        ASSERT_OK(hw_program_add_row(program, 2, (size_t[]){at + SETUP, at + BATCH},
                                     (double[]){-most, 1}, -INFINITY, 0, &error));
        costs[0][at + SETUP] = random_between(&random, 200, 600);
        costs[0][at + BATCH] = random_between(&random, 1, 3);
        costs[1][at + STOCK] = random_between(&random, 1, 4);
        costs[0][at + BOUGHT] = costs[1][at + BOUGHT] = penalty;
    }
    for (size_t k = 0; k < 2; k++)
        ASSERT_OK(hw_program_add_objective(program, PLANNED, NULL, costs[k], &error));
    return program;
}

/* The rows imply no bound on a batch, since any stock may be left over. */
START_TEST(a_loose_big_m_and_an_unpaid_penalty_change_nothing)
{
    const double huge = pow(10, 6 + 2 * _i);
    hw_program *programs[] = {lot_sizing(_i, 120 * PERIODS, 1e4), lot_sizing(_i, huge, 1e4),
                              lot_sizing(_i, 120 * PERIODS, huge)};
    hw_polyhedron *expected = image_with(programs[0], true, hw_default_options());
    ck_assert_uint_gt(expected->vertex_count, 3);
    for (size_t i = 1; i < COUNT_OF(programs); i++) {
        hw_polyhedron *image = image_with(programs[i], true, listening_options());
        ck_assert_str_eq(last_warnings(), "");
        assert_same(image, expected);
        hw_polyhedron_free(image);
    }
    hw_polyhedron_free(expected);
    for (size_t i = 0; i < COUNT_OF(programs); i++)
        hw_program_free(programs[i]);
}
END_TEST

START_TEST(a_huge_penalty_that_is_paid_gets_a_warning)
{
    hw_program *program = read_integer_program("min\na: x + 1e13 u\nb: y + 1e13 u\nst\n"
                                               "x + y >= 3\nu + v >= 2\nu - v = 0\n"
                                               "general\nx y\nend");
    hw_polyhedron_free(image_with(program, true, listening_options()));
    ASSERT_HAS(last_warnings(), "make the largest costs smaller");
    hw_program_free(program);
}
END_TEST

static hw_program *knapsack(int seed)
{
    uint64_t random = seeded(seed);
    double values[4 * ITEMS], lower[ITEMS] = {0}, upper[ITEMS];
    bool integer[ITEMS];
    hw_program *program;
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = random_between(&random, 1, 99);
    for (size_t j = 0; j < ITEMS; j++) {
        upper[j] = 1;
        integer[j] = true;
    }
    const hw_program_arrays arrays = {.sense = HW_MAXIMIZE,
                                      .column_count = ITEMS,
                                      .rows = {.row_count = 1, .values = values},
                                      .objectives = {.row_count = 3, .values = values + ITEMS},
                                      .lower = lower,
                                      .upper = upper,
                                      .row_upper = &(double){25 * ITEMS},
                                      .integer = integer};
    ASSERT_OK(hw_program_of_arrays(&arrays, &program, &error));
    ck_assert_uint_eq(hw_program_integer_count(program), ITEMS);
    return program;
}

START_TEST(an_approximation_is_within_its_bound)
{
    hw_program *program = knapsack(_i);
    hw_polyhedron *whole = image_with(program, true, hw_default_options()),
                  *inner = image_with(program, true, (hw_options){.eps = 40});
    ck_assert(inner->vertex_count < whole->vertex_count && inner->error_bound <= 40);
    ck_assert_double_le(excess(inner, 0, whole), 1e-9);
    ck_assert_double_le(excess(whole, -inner->error_bound, inner), 1e-9);
    hw_polyhedron_free(inner);
    hw_polyhedron_free(whole);
    hw_program_free(program);
}
END_TEST

/* Allows so many polls, most of which come from within branch and cut. */
static bool count_down(void *context, const hw_progress *progress)
{
    size_t *left = context;
    (void)progress;
    monitor_report_each_poll(true);
    return *left && --*left;
}

START_TEST(a_stopped_run_has_both_bounds_and_is_resumed)
{
    const bool ordered = _i % 2 == 0;
    hw_program *program = knapsack(_i);
    hw_polyhedron *whole = image_with(program, ordered, hw_default_options()), *result = NULL;
    size_t bounded = 0;
    for (size_t allowed = 1;; allowed += 1 + allowed / 4) {
        hw_polyhedron *before = result;
        result = image_with(
            program, ordered,
            (hw_options){.progress = count_down, .context = &(size_t){allowed}, .resume = before});
        hw_polyhedron_free(before);
        if (result->outcome != HW_STOPPED)
            break;
        ck_assert_double_le(excess(result, 0, whole), 1e-9);
        ck_assert_double_le(excess(whole, 0, result), 1e-9);
        bounded += isfinite(result->error_bound) ? 1 : 0;
    }
    ck_assert_uint_gt(bounded, 0);
    assert_same(result, whole);
    hw_polyhedron_free(result);
    hw_polyhedron_free(whole);
    hw_program_free(program);
}
END_TEST

/* The sum of 40 weights that are all 1 modulo 100 is never 50 modulo 100. The relaxation reaches
 * the capacity, so to see that would take branch and cut far longer than the test allows. */
START_TEST(a_stop_within_the_first_search_gives_a_point_and_a_plane)
{
    enum { COUNT = 40, CAPACITY = 10000050 };
    uint64_t random = seeded(0);
    double weights[COUNT];
    hw_program *program;
    ASSERT_OK(hw_program_create(COUNT, HW_MAXIMIZE, &program, &error));
    for (size_t j = 0; j < COUNT; j++) {
        weights[j] = 100 * random_between(&random, 1000, 9999) + 1;
        ASSERT_OK(hw_program_set_bounds(program, j, 0, 1, &error));
        ASSERT_OK(hw_program_set_integer(program, j, true, &error));
    }
    ASSERT_OK(hw_program_add_row(program, COUNT, NULL, weights, -INFINITY, CAPACITY, &error));
    ASSERT_OK(hw_program_add_objective(program, COUNT, NULL, weights, &error));
    hw_polyhedron *partial =
        image_with(program, true, (hw_options){.progress = count_down, .context = &(size_t){3000}});
    ck_assert(partial->outcome == HW_STOPPED && partial->vertex_count == 1 &&
              partial->facet_count == 1);
    ck_assert(partial->generators[0] > 0.9 * CAPACITY && partial->generators[0] < CAPACITY);
    ASSERT_CLOSE(partial->facets[1], CAPACITY, 1e-9);
    hw_polyhedron_free(partial);
    hw_program_free(program);
}
END_TEST

/* The first row has no whole form, so there is no box, and the second rules out cuts. Every branch
 * then leaves another along (1, 1). */
START_TEST(a_search_that_follows_a_ray_asks_for_bounds)
{
    hw_program *program = read_integer_program(
        "min\nx - y + 0.7071067 s\nst\n3.14159265358979 x - 3.14159265358979 y + s >= 1.5\n"
        "u - 10000000 v = 0\nbounds\ns <= 0.5\ngeneral\nx y u v\nend");
    hw_polyhedron *image;
    hw_error fault;
    ck_assert_int_eq(hw_solve(program, NULL, &image, &fault), HW_ERROR_UNSUPPORTED);
    ASSERT_HAS(fault.message, "give bounds");
    hw_program_free(program);
}
END_TEST

START_TEST(what_needs_a_linear_program_is_refused)
{
    const hw_options refused[] = {{.algorithm = HW_ALGORITHM_PRIMAL},
                                  {.exact = true},
                                  {.multipliers = true},
                                  {.relax = true}};
    hw_program *program = knapsack(0), *other;
    hw_representation *representation;
    hw_polyhedron *image;
    hw_error fault;
    for (size_t i = 0; i < 2 * COUNT_OF(refused); i++) {
        ck_assert_int_eq((i % 2 ? hw_solve : hw_project)(program, &refused[i / 2], &image, &fault),
                         HW_ERROR_UNSUPPORTED);
        ASSERT_HAS(fault.message, "integer variables cannot be combined with");
    }
    ck_assert_int_eq(hw_poly_sum(program, program, &other, NULL), HW_ERROR_UNSUPPORTED);
    ck_assert_int_eq(hw_poly_join(program, program, &other, NULL), HW_ERROR_UNSUPPORTED);
    ck_assert_int_eq(hw_poly_polar(program, &other, NULL), HW_ERROR_UNSUPPORTED);
    ck_assert_int_eq(hw_representation_of_program(program, &representation, NULL),
                     HW_ERROR_UNSUPPORTED);
    ck_assert_int_eq(hw_program_set_integer(program, ITEMS, true, NULL), HW_ERROR_INPUT);
    hw_program_free(program);
}
END_TEST

START_TEST(a_result_with_other_integers_is_not_resumed)
{
    hw_program *program = knapsack(0);
    hw_polyhedron *partial = image_with(program, true, (hw_options){.time_limit = 1e-300}), *image;
    ASSERT_OK(hw_program_set_integer(program, 3, false, &error));
    ck_assert(!hw_program_is_integer(program, 3) && hw_program_is_integer(program, 4));
    ck_assert_int_eq(hw_solve(program, &(hw_options){.resume = partial}, &image, NULL),
                     HW_ERROR_INPUT);
    hw_polyhedron_free(partial);
    hw_program_free(program);
}
END_TEST

void integer_tests(TCase *tests)
{
    ADD_SEEDS(tests, mixed_programs_agree_with_enumeration, 80);
    ADD_TABLE(tests, tolerances_and_rays_do_not_mislead_the_search, traps);
    ADD_SEEDS(tests, a_loose_big_m_and_an_unpaid_penalty_change_nothing, 4);
    tcase_add_test(tests, a_huge_penalty_that_is_paid_gets_a_warning);
    ADD_SEEDS(tests, an_approximation_is_within_its_bound, 3);
    ADD_SEEDS(tests, a_stopped_run_has_both_bounds_and_is_resumed, 2);
    tcase_add_test(tests, a_stop_within_the_first_search_gives_a_point_and_a_plane);
    tcase_add_test(tests, a_search_that_follows_a_ray_asks_for_bounds);
    tcase_add_test(tests, what_needs_a_linear_program_is_refused);
    tcase_add_test(tests, a_result_with_other_integers_is_not_resumed);
}
