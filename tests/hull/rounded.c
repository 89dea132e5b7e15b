/* Degenerate shapes that are turned and typed with each number of digits, so that their noise
 * passes through the threshold of merging. */
#include "solver/cone/lattice.h"
#include "tests/support/stopper.h"

enum { FEWEST_DIGITS = 6, DIGIT_COUNTS = 12, MOST = 6 };
enum shape { CUBE, LATTICE, PRISM, PYRAMID, SHAPES };

struct typing {
    uint64_t random;
    int digits;
    size_t n;
    double turn[MOST * MOST], shift[MOST];
    struct written text;
};

/* Consecutive seeds take each number of digits in turn. */
static void start_typing(struct typing *typing, int seed, size_t n)
{
    *typing = (struct typing){
        .random = seeded(seed), .digits = FEWEST_DIGITS + seed % DIGIT_COUNTS, .n = n};
    random_rotation(&typing->random, n, typing->turn);
    for (size_t k = 0; k < n; k++)
        typing->shift[k] = random_normal(&typing->random);
    written_open(&typing->text);
}

/* A point, or the inequality offset + x.(y - shift) >= 0. */
static void type_row(const struct typing *typing, const double *x, const double *offset)
{
    double y[MOST] = {0};
    for (size_t k = 0; k < typing->n; k++)
        add_multiple(y, x[k], typing->turn + k * typing->n, typing->n);
    if (offset)
        fprintf(typing->text.stream, "%.*g ", typing->digits,
                *offset - dot(y, typing->shift, typing->n));
    for (size_t k = 0; k < typing->n; k++)
        fprintf(typing->text.stream, "%.*g%c", typing->digits,
                y[k] + (offset ? 0 : typing->shift[k]), k + 1 < typing->n ? ' ' : '\n');
}

static size_t point_count(enum shape shape, size_t n)
{
    return shape == CUBE      ? (size_t)1 << n
           : shape == LATTICE ? (size_t)9 << (n - 2)
           : shape == PRISM   ? (size_t)5 << (n - 2)
                              : 3 * n;
}

/* Each shape has the origin within it. */
static void shape_point(struct typing *typing, enum shape shape, size_t i, double *x)
{
    const size_t n = typing->n, base = n > 2 ? i >> (n - 2) : i;
    for (size_t k = 0; k < n; k++)
        x[k] = shape == PYRAMID ? (i ? random_normal(&typing->random) : 0) : i >> k & 1 ? 1 : -1;
    if (shape == LATTICE || shape == PRISM) {
        const size_t row = base / 3;
        x[n - 2] = shape == PRISM ? cos(1.2 * (double)base) : (double)(base % 3) - 1;
        x[n - 1] = shape == PRISM ? sin(1.2 * (double)base) : (double)row - 1;
    }
    if (shape == PYRAMID) {
        normalize(x, n - 1);
        x[n - 1] = i ? -1 : 1;
    }
}

static void fail_on_fault(void *context, const char *fault)
{
    (void)context;
    ck_abort_msg("%s", fault);
}

static void assert_sound(hw_polyhedron *result, hw_polyhedron *truth)
{
    const size_t n = result->dimension;
    struct lists facets_of;
    size_t faults;
    ck_assert_uint_eq(n, result->ambient);
    ASSERT_OK(lists_transpose(&result->incidence, polyhedron_generator_count(result), &facets_of));
    for (size_t f = 0; f < result->facet_count; f++)
        ck_assert_uint_ge(lists_size(&result->incidence, f), n);
    for (size_t v = 0; v < result->vertex_count; v++)
        ck_assert_uint_ge(lists_size(&facets_of, v), n);
    if (n == 3 && !result->ray_count)
        ck_assert_uint_eq(result->vertex_count + result->facet_count, edge_count(result) + 2);
    ASSERT_OK(hw_verify(truth, result, fail_on_fault, NULL, &faults, &error));
    lists_free(&facets_of);
    hw_polyhedron_free(result);
    hw_polyhedron_free(truth);
}

static void check_hull(int seed, enum shape shape, size_t n)
{
    struct typing typing;
    double x[MOST];
    start_typing(&typing, seed, n);
    for (size_t i = 0; i < point_count(shape, n); i++) {
        shape_point(&typing, shape, i, x);
        type_row(&typing, x, NULL);
    }
    char *text = written_close(&typing.text);
    hw_options options = hw_default_options();
    hw_polyhedron *result, *truth;
    hw_table *table;
    options.exact = options.no_volume = true;
    ASSERT_OK(hw_table_read_memory(text, strlen(text), "points.txt", &options, &table, &error));
    ASSERT_OK(hw_hull_of_table(table, NULL, &result, &error));
    ASSERT_OK(hw_hull_of_table(table, &options, &truth, &error));
    assert_sound(result, truth);
    hw_table_free(table);
    free(text);
}

START_TEST(a_rounded_hull_is_a_polytope)
{
    check_hull(_i, (enum shape)(_i / DIGIT_COUNTS % SHAPES),
               3 + (size_t)_i / (DIGIT_COUNTS * SHAPES) % 2);
}
END_TEST

START_TEST(a_rounded_hull_is_a_polytope_in_five_and_six_dimensions)
{
    const int kind = _i / DIGIT_COUNTS % 3;
    check_hull(_i, kind ? PYRAMID : CUBE, kind == 2 ? 6 : 5);
}
END_TEST

/* With a NULL shape, a cone of random rows. */
static void check_conversion(int seed, const enum shape *shape, size_t n)
{
    struct typing typing;
    double x[MOST] = {0};
    start_typing(&typing, seed, n);
    const size_t count = shape ? point_count(*shape, n) : n + 2 + (size_t)seed % 5;
    fprintf(typing.text.stream, "H-representation\nbegin\n%zu %zu real\n", count, n + 1);
    for (size_t i = 0; i < count; i++) {
        shape_point(&typing, shape ? *shape : PYRAMID, i + !shape, x);
        x[n - 1] += shape ? 0 : random_normal(&typing.random) / 8;
        type_row(&typing, x, &(double){shape != NULL});
    }
    fputs("end\n", typing.text.stream);
    char *text = written_close(&typing.text);
    hw_options options = hw_default_options();
    hw_polyhedron *result, *truth;
    hw_program *program;
    options.exact = options.no_volume = true;
    ASSERT_OK(hw_program_read_memory(text, strlen(text), "rows.ine", NULL, &program, &error));
    ASSERT_OK(hw_project(program, NULL, &result, &error));
    ASSERT_OK(hw_project(program, &options, &truth, &error));
    ck_assert_uint_le(result->facet_count, count);
    assert_sound(result, truth);
    hw_program_free(program);
    free(text);
}

START_TEST(a_rounded_cone_has_no_more_facets_than_rows)
{
    check_conversion(_i, NULL, 3 + (size_t)_i / DIGIT_COUNTS % 4);
}
END_TEST

START_TEST(the_rounded_polar_of_a_shape_is_a_polytope)
{
    check_conversion(_i, &(enum shape){(enum shape)(_i / DIGIT_COUNTS % PYRAMID)},
                     3 + (size_t)_i / (DIGIT_COUNTS * PYRAMID) % 2);
}
END_TEST

/* Each digit is a vertex, and each word a facet. */
static const struct {
    const char *facets;
    size_t vertices;
    bool sound;
} surfaces[] = {
    {"0123 4567 0145 2367 0246 1357", 8, true},       {"012 123 4567 0145 2367 0246 1357", 8, true},
    {"012 4567 0145 2367 0246 1357", 8, false},       /* a hole */
    {"012 013 4567 0145 2367 0246 1357", 8, false},   /* a fold */
    {"012 013 023 123 456 457 467 567", 8, false},    /* two parts */
    {"0123 4567 0145 2367 0246 1357 0123", 8, false}, /* a facet twice */
};

START_TEST(the_lattice_check_tells_a_polytope_from_other_surfaces)
{
    struct double_description faces = {.size = 4, .labels.count = surfaces[_i].vertices};
    size_t faults;
    for (const char *c = surfaces[_i].facets; *c; c++) {
        if (*c != ' ')
            ASSERT_OK(indices_push(&faces.incidence.items, (uint32_t)(*c - '0')));
        if (c[1] == ' ' || !c[1])
            ASSERT_OK(lists_close(&faces.incidence));
    }
    ASSERT_OK(lattice_check(&faces, NULL, &faults));
    ck_assert((faults == 0) == surfaces[_i].sound);
    lists_free(&faces.incidence);
}
END_TEST

void rounded_tests(TCase *tests)
{
    ADD_SEEDS(tests, a_rounded_hull_is_a_polytope, 4 * SHAPES * DIGIT_COUNTS);
    ADD_SEEDS(tests, a_rounded_hull_is_a_polytope_in_five_and_six_dimensions, 3 * DIGIT_COUNTS);
    ADD_SEEDS(tests, a_rounded_cone_has_no_more_facets_than_rows, 8 * DIGIT_COUNTS);
    ADD_SEEDS(tests, the_rounded_polar_of_a_shape_is_a_polytope, 2 * PYRAMID * DIGIT_COUNTS);
    ADD_TABLE(tests, the_lattice_check_tells_a_polytope_from_other_surfaces, surfaces);
}
