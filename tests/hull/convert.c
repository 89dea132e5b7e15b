/* Conversions of a polyhedron's own rows, against the linear programs and known counts. */
#include "solver/molp/image.h"
#include "tests/support/stopper.h"

static hw_program *program_of(char *text, const char *name)
{
    hw_program *program;
    ASSERT_OK(hw_program_read_memory(text, strlen(text), name, NULL, &program, &error));
    free(text);
    return program;
}

static void count_programs(void *count, const hw_statistics *statistics)
{
    *(size_t *)count = statistics->linear_programs;
}

static hw_polyhedron *converted(const hw_program *program, bool exact)
{
    hw_options options = hw_default_options();
    hw_polyhedron *result;
    size_t programs = SIZE_MAX;
    options.exact = exact;
    options.context = &programs;
    options.statistics = count_programs;
    ASSERT_OK(hw_project(program, &options, &result, &error));
    ck_assert_uint_eq(programs, 0);
    return result;
}

static void fail_on_fault(void *context, const char *fault)
{
    (void)context;
    ck_abort_msg("%s", fault);
}

static void assert_verified(const hw_polyhedron *truth, const hw_polyhedron *claim)
{
    size_t faults;
    ASSERT_OK(hw_verify(truth, claim, fail_on_fault, NULL, &faults, &error));
    ck_assert_uint_eq(faults, 0);
}

/* Both conversions must have the counts of the linear programs' proof, and pass against it. */
static void assert_as_by_programs(hw_program *program)
{
    hw_options options = hw_default_options();
    hw_polyhedron *truth;
    options.exact = true;
    ASSERT_OK(image_compute(program, PROJECTION, &options, NULL, &truth, &error));
    for (int exact = 0; exact < 2; exact++) {
        hw_polyhedron *result = converted(program, exact);
        ck_assert_int_eq(result->outcome, truth->outcome);
        ck_assert_uint_eq(result->vertex_count, truth->vertex_count);
        ck_assert_uint_eq(result->ray_count, truth->ray_count);
        ck_assert_uint_eq(result->facet_count, truth->facet_count);
        ck_assert_uint_eq(result->equation_count, truth->equation_count);
        assert_verified(truth, result);
        if (!isnan(truth->volume))
            ASSERT_CLOSE(result->volume, truth->volume, 1e-9);
        hw_polyhedron_free(result);
    }
    hw_polyhedron_free(truth);
    hw_program_free(program);
}

/* Small entries make many ties, equations, lines, rays and empty sets. Some lists are long enough
 * to be tried in floating point first. Rows are repeated, some with the opposite sign. */
static hw_program *random_rows(int seed, bool generators, int n)
{
    uint64_t random = seeded(seed);
    const bool many = seed % 4 == 0;
    const int count = many ? 9 * (n + 1) : random_between(&random, 1, 2 * n + 3),
              range = seed % 8 == 0 ? 1000 : random_between(&random, 1, 3),
              linear = random_between(&random, 0, 3) == 0 && count > 1;
    int row[8] = {0};
    struct written text;
    FILE *stream = written_open(&text);
    fprintf(stream, "%s-representation\n%sbegin\n%d %d integer\n", generators ? "V" : "H",
            linear ? "linearity 1 1\n" : "", count, n + 1);
    for (int i = 0; i < count; i++) {
        const bool opposite = !many && i > 0 && random_between(&random, 0, 7) == 0;
        for (int k = 0; k <= n; k++)
            row[k] = opposite ? -row[k] : random_between(&random, -range, range);
        if (generators)
            row[0] = !(linear && i == 0) && random_between(&random, 0, many ? 40 : 3);
        else if (!opposite)
            row[0] =
                linear && i == 0 ? row[0] / 2 : random_between(&random, many ? 1 : -1, range + 1);
        for (int k = 0; k <= n; k++)
            fprintf(stream, "%d%c", row[k], k < n ? ' ' : '\n');
    }
    fputs("end\n", stream);
    return program_of(written_close(&text), generators ? "rows.ext" : "rows.ine");
}

START_TEST(inequalities_give_what_linear_programs_prove)
{
    assert_as_by_programs(random_rows(_i, false, 1 + _i / 8 % 4));
}
END_TEST

START_TEST(generators_give_what_linear_programs_prove)
{
    assert_as_by_programs(random_rows(_i, true, 1 + _i / 8 % 4));
}
END_TEST

START_TEST(intersections_and_products_of_inequalities_need_no_linear_program)
{
    hw_program *a = random_rows(_i, false, 2), *b = random_rows(_i + 1001, false, 2), *both;
    ASSERT_OK((_i % 3 ? hw_poly_intersect : hw_poly_product)(a, b, &both, &error));
    assert_as_by_programs(both);
    hw_program_free(a);
    hw_program_free(b);
}
END_TEST

/* The polar of the cyclic polytope of the points 2^i on the moment curve in four dimensions. Its
 * vertices differ in size by more than the digits of a double. */
static hw_program *cyclic_polar(int count)
{
    struct written text;
    FILE *stream = written_open(&text);
    mpz_t sum, power;
    mpz_inits(sum, power, NULL);
    fprintf(stream, "H-representation\nbegin\n%d 5 integer\n", count);
    for (int i = 0; i < count; i++) {
        fprintf(stream, "\n%d", count);
        for (int k = 1; k <= 4; k++) {
            mpz_set_ui(sum, 0);
            for (int j = 0; j < count; j++)
                mpz_setbit(sum, (mp_bitcnt_t)j * (mp_bitcnt_t)k);
            mpz_ui_pow_ui(power, 2, (unsigned long)i * (unsigned long)k);
            mpz_submul_ui(sum, power, (unsigned long)count);
            fputc(' ', stream);
            mpz_out_str(stream, 10, sum);
        }
    }
    fputs("\nend\n", stream);
    mpz_clears(sum, power, NULL);
    return program_of(written_close(&text), "cyclic.ine");
}

static const int cyclic_counts[] = {6, 18, 28};

START_TEST(an_ill_conditioned_polytope_has_the_vertices_of_the_upper_bound_theorem)
{
    const size_t count = (size_t)cyclic_counts[_i];
    hw_program *program = cyclic_polar(cyclic_counts[_i]);
    hw_polyhedron *result = converted(program, false);
    ck_assert_uint_eq(result->dimension, 4);
    ck_assert_uint_eq(result->facet_count, count);
    ck_assert_uint_eq(result->vertex_count, count * (count - 3) / 2);
    hw_polyhedron *truth = converted(program, true);
    ASSERT_CLOSE(result->volume, truth->volume, 1e-6);
    hw_polyhedron_free(truth);
    hw_polyhedron_free(result);
    hw_program_free(program);
}
END_TEST

/* An octahedron times a ray and a line, within a hyperplane: 6 vertices and 9 facets in six
 * dimensions. It is turned, shifted and stretched, and written with all digits. */
START_TEST(rounded_rows_keep_their_ties_equations_rays_and_lines)
{
    enum { N = 6 };
    uint64_t random = seeded(_i);
    double turn[N * N], shift[N], unit[N];
    random_rotation(&random, N, turn);
    for (size_t k = 0; k < N; k++) {
        shift[k] = random_normal(&random) * (_i % 2 ? 1000 : 1);
        unit[k] = pow(10, _i % 3 ? 0 : random_between(&random, -3, 3));
    }
    struct written text;
    FILE *stream = written_open(&text);
    fputs("H-representation\nlinearity 1 10\nbegin\n10 7 real\n", stream);
    for (size_t i = 0; i < 10; i++) {
        double normal[N] = {0};
        for (size_t k = 0; k < 3 && i < 8; k++)
            add_multiple(normal, i >> k & 1 ? 1 : -1, turn + k * N, N);
        if (i >= 8)
            copy_vector(normal, turn + (i - 5) * N, N);
        fprintf(stream, "%.17g", (i < 8) - dot(normal, shift, N));
        for (size_t k = 0; k < N; k++)
            fprintf(stream, " %.17g%s", normal[k] / unit[k], k + 1 < N ? "" : "\n");
    }
    fputs("end\n", stream);
    hw_program *program = program_of(written_close(&text), "turned.ine"), *again;
    hw_polyhedron *results[2] = {converted(program, false)};
    ASSERT_OK(hw_poly_of_polyhedron(results[0], &again, &error));
    ASSERT_OK(hw_project(again, NULL, &results[1], &error));
    for (size_t r = 0; r < (_i % 2 ? 1 : 2); r++) {
        ck_assert_uint_eq(results[r]->vertex_count, 6);
        ck_assert_uint_eq(results[r]->facet_count, 9);
        ck_assert(results[r]->ray_count == 1 && results[r]->line_count == 1);
        ck_assert_uint_eq(results[r]->equation_count, 1);
    }
    hw_polyhedron_free(results[0]);
    hw_polyhedron_free(results[1]);
    hw_program_free(program);
    hw_program_free(again);
}
END_TEST

struct interrupted {
    hw_program *program;
    hw_polyhedron *truth;
};

static bool convert_until_stopped(hw_options options, void *context)
{
    const struct interrupted *job = context;
    hw_polyhedron *partial, *resumed;
    ASSERT_OK(hw_project(job->program, &options, &partial, &error));
    const bool stopped = partial->outcome == HW_STOPPED;
    assert_verified(job->truth, partial);
    options = hw_default_options();
    options.resume = partial;
    ASSERT_OK(hw_project(job->program, &options, &resumed, &error));
    assert_verified(job->truth, resumed);
    hw_polyhedron_free(partial);
    hw_polyhedron_free(resumed);
    return stopped;
}

START_TEST(a_stopped_conversion_is_valid_and_can_be_resumed)
{
    struct interrupted job = {random_rows(4 + 4 * (_i / 2), _i % 2, 3), NULL};
    job.truth = converted(job.program, true);
    stop_everywhere(convert_until_stopped, &job);
    hw_polyhedron_free(job.truth);
    hw_program_free(job.program);
}
END_TEST

void convert_tests(TCase *tests)
{
    ADD_SEEDS(tests, inequalities_give_what_linear_programs_prove, 128);
    ADD_SEEDS(tests, generators_give_what_linear_programs_prove, 128);
    ADD_SEEDS(tests, intersections_and_products_of_inequalities_need_no_linear_program, 24);
    ADD_TABLE(tests, an_ill_conditioned_polytope_has_the_vertices_of_the_upper_bound_theorem,
              cyclic_counts);
    ADD_SEEDS(tests, rounded_rows_keep_their_ties_equations_rays_and_lines, 24);
    ADD_SEEDS(tests, a_stopped_conversion_is_valid_and_can_be_resumed, 4);
}
