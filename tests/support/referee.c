#include "tests/support/referee.h"

#include "tests/support/support.h"

#define GMPRATIONAL
#include <cddlib/setoper.h>

#include <cddlib/cdd.h>

static const double AGREEMENT = 1e-9;

static dd_MatrixPtr create_matrix(size_t rows, size_t columns, dd_RepresentationType representation)
{
    static bool started;
    if (!started)
        dd_set_global_constants();
    started = true;
    dd_MatrixPtr matrix = dd_CreateMatrix((dd_rowrange)rows, (dd_colrange)columns);
    matrix->representation = representation;
    matrix->numbtype = dd_Rational;
    return matrix;
}

static dd_PolyhedraPtr convert(dd_MatrixPtr matrix)
{
    dd_ErrorType fault;
    dd_PolyhedraPtr polyhedron = dd_DDMatrix2Poly(matrix, &fault);
    ck_assert(fault == dd_NoError);
    return polyhedron;
}

static uint32_t match_generator(mytype *row, const hw_polyhedron *result)
{
    const size_t n = result->ambient;
    const bool ray = mpq_sgn(row[0]) == 0;
    double point[16];
    for (size_t j = 0; j < n; j++)
        point[j] = mpq_get_d(row[j + 1]) / (ray ? 1 : mpq_get_d(row[0]));
    if (ray)
        normalize(point, n);
    for (size_t i = ray ? result->vertex_count : 0;
         i < (ray ? polyhedron_generator_count(result) : result->vertex_count); i++)
        if (distance(point, polyhedron_generator(result, i), n) <=
            AGREEMENT * (1 + norm_max(point, n)))
            return (uint32_t)i;
    ck_abort_msg("a generator with the first coordinate %g is missing", point[0]);
    return 0;
}

static size_t set_to_indices(set_type set, const uint32_t *ours, size_t count, uint32_t *indices)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        if (set_member((long)i + 1, set))
            indices[size++] = ours[i];
    sort_indices(indices, size);
    return size;
}

/* Our inequality must be tight on just those generators, and strict on the others. */
static void match_facet(const uint32_t *members, size_t size, const hw_polyhedron *result)
{
    const size_t n = result->ambient;
    size_t f = 0;
    while (f < result->facet_count && !(lists_size(&result->incidence, f) == size &&
                                        lists_holds_all(&result->incidence, f, members, size)))
        f++;
    ck_assert_msg(f < result->facet_count, "a facet with %zu generators is missing", size);
    const double *facet = polyhedron_facet(result, f);
    bool right = fabs(norm_two(facet, n) - 1) < AGREEMENT;
    for (uint32_t i = 0; i < polyhedron_generator_count(result); i++) {
        const double slack = (i < result->vertex_count ? facet[n] : 0) -
                             dot(facet, polyhedron_generator(result, i), n);
        right &= lists_holds(&result->incidence, f, i)
                     ? fabs(slack) <= AGREEMENT * (1 + fabs(facet[n]))
                     : slack > 0;
    }
    ck_assert_msg(right, "facet %zu has the wrong inequality", f);
}

static void match_edges(dd_PolyhedraPtr exact, const uint32_t *ours, uint32_t *indices,
                        const hw_polyhedron *result)
{
    const size_t count = polyhedron_generator_count(result);
    size_t *starts;
    uint32_t *neighbours;
    dd_SetFamilyPtr edges = dd_CopyAdjacency(exact);
    ASSERT_OK(hw_polyhedron_adjacency(result, &starts, &neighbours, &error));
    bool same = true;
    for (size_t i = 0; i < count; i++) {
        const size_t size = set_to_indices(edges->set[i], ours, count, indices);
        same &= size == starts[ours[i] + 1] - starts[ours[i]] &&
                memcmp(indices, neighbours + starts[ours[i]], size * sizeof *indices) == 0;
    }
    ck_assert_msg(same, "the adjacency differs");
    free(starts);
    free(neighbours);
    dd_FreeSetFamily(edges);
}

static void match_all(dd_MatrixPtr inequalities, dd_PolyhedraPtr exact, const hw_polyhedron *result)
{
    dd_MatrixPtr generators = dd_CopyGenerators(exact);
    dd_SetFamilyPtr incidence = dd_CopyInputIncidence(exact);
    const size_t count = polyhedron_generator_count(result);
    ck_assert_uint_eq(count, (size_t)generators->rowsize);
    ck_assert_uint_eq(result->equation_count, (size_t)set_card(inequalities->linset));
    uint32_t *ours = allocate(2 * count, sizeof *ours), *indices = ours + count;
    for (size_t i = 0; i < count; i++)
        ours[i] = match_generator(generators->matrix[i], result);
    size_t facets = 0;
    for (long row = 0; row < inequalities->rowsize; row++) {
        const size_t size = set_to_indices(incidence->set[row], ours, count, indices);
        if (set_member(row + 1, inequalities->linset) || size == 0 ||
            indices[0] >= result->vertex_count)
            continue;
        match_facet(indices, size, result);
        facets++;
    }
    ck_assert_uint_eq(result->facet_count, facets);
    if (count > 1)
        match_edges(exact, ours, indices, result);
    free(ours);
    dd_FreeSetFamily(incidence);
    dd_FreeMatrix(generators);
}

/* cddlib leaves out the apex of a cone, unless the row 1 >= 0 makes it inhomogeneous. */
static void judge_generators(dd_MatrixPtr generators, const hw_polyhedron *const *results,
                             size_t ways)
{
    dd_PolyhedraPtr exact = convert(generators);
    dd_MatrixPtr inequalities = dd_CopyInequalities(exact),
                 positive = create_matrix(1, results[0]->ambient + 1, dd_Inequality);
    mpq_set_ui(positive->matrix[0][0], 1, 1);
    dd_MatrixAppendTo(&inequalities, positive);
    dd_PolyhedraPtr again = convert(inequalities);
    for (size_t way = 0; way < ways; way++)
        match_all(inequalities, again, results[way]);
    dd_FreePolyhedra(again);
    dd_FreeMatrix(positive);
    dd_FreeMatrix(inequalities);
    dd_FreePolyhedra(exact);
    dd_FreeMatrix(generators);
}

void referee_hull(const double *points, size_t count, size_t n, const hw_polyhedron *const *results,
                  size_t ways)
{
    dd_MatrixPtr generators = create_matrix(count, n + 1, dd_Generator);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j <= n; j++)
            mpq_set_d(generators->matrix[i][j], j ? points[i * n + j - 1] : 1);
    judge_generators(generators, results, ways);
}

/* A missing bound leaves the row 1 >= 0. */
static void set_inequality(mytype *row, double bound, double sign, const uint32_t *columns,
                           const double *values, size_t count)
{
    mpq_set_d(row[0], isfinite(bound) ? -sign * bound : 1);
    for (size_t e = 0; isfinite(bound) && e < count; e++)
        mpq_set_d(row[columns[e] + 1], sign * values[e]);
}

static dd_MatrixPtr feasible_generators(const hw_program *program)
{
    const size_t rows = sparse_rows(&program->rows);
    const struct lists *pattern = &program->rows.pattern;
    dd_MatrixPtr matrix =
        create_matrix(2 * (rows + program->columns) + 1, program->columns + 1, dd_Inequality);
    mpq_set_ui(matrix->matrix[matrix->rowsize - 1][0], 1, 1);
    for (size_t i = 0; i < 2 * rows; i++)
        set_inequality(matrix->matrix[i],
                       i % 2 ? program->row_bounds[i / 2].upper : program->row_bounds[i / 2].lower,
                       i % 2 ? -1 : 1, lists_at(pattern, i / 2),
                       program->rows.values.at + pattern->start[i / 2], lists_size(pattern, i / 2));
    for (uint32_t i = 0; i < 2 * program->columns; i++)
        set_inequality(matrix->matrix[2 * rows + i],
                       i % 2 ? program->column_bounds[i / 2].upper
                             : program->column_bounds[i / 2].lower,
                       i % 2 ? -1 : 1, &(uint32_t){i / 2}, &(double){1}, 1);
    dd_PolyhedraPtr feasible = convert(matrix);
    dd_MatrixPtr generators = dd_CopyGenerators(feasible);
    dd_FreePolyhedra(feasible);
    dd_FreeMatrix(matrix);
    return generators;
}

void referee_image(const hw_program *program, enum image_kind kind,
                   const hw_polyhedron *const *results, size_t ways)
{
    const struct sparse *objectives = &program->objectives;
    dd_MatrixPtr feasible = feasible_generators(program);
    const size_t q = sparse_rows(objectives), count = (size_t)feasible->rowsize,
                 rays = kind == UPPER_IMAGE ? q : 0;
    for (size_t way = 0; way < ways; way++)
        ck_assert((results[way]->outcome == HW_INFEASIBLE) == (count == 0));
    dd_MatrixPtr image = create_matrix(count + rays, q + 1, dd_Generator);
    mpq_t term;
    mpq_init(term);
    for (size_t i = 0; i < count * q; i++) {
        mytype *x = feasible->matrix[i / q], *y = image->matrix[i / q];
        mpq_set(y[0], x[0]);
        for (size_t e = objectives->pattern.start[i % q]; e < objectives->pattern.start[i % q + 1];
             e++) {
            mpq_set_d(term, objectives->values.at[e]);
            mpq_mul(term, term, x[objectives->pattern.items.at[e] + 1]);
            mpq_add(y[i % q + 1], y[i % q + 1], term);
        }
    }
    for (size_t k = 0; k < rays; k++)
        mpq_set_si(image->matrix[count + k][k + 1], program->sense == HW_MAXIMIZE ? -1 : 1, 1);
    mpq_clear(term);
    dd_FreeMatrix(feasible);
    if (count)
        judge_generators(image, results, ways);
    else
        dd_FreeMatrix(image);
}
