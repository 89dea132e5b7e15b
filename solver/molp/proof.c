/* Proves the image of a program, by the dual algorithm in rational arithmetic (solver/exact).
 *
 * This file is that loop's oracle. For each facet it minimises the weighted sum in floating
 * point. If the program is integral, the dual values often round to a certificate that the facet
 * is valid. Otherwise the rational simplex method starts from the floating-point basis, and
 * either proves the facet or finds a point or a ray beyond it. */
#include "solver/molp/proof.h"

#include "solver/exact/certificate.h"
#include "solver/exact/exact.h"
#include "solver/exact/loop.h"
#include "solver/exact/simplex.h"
#include "solver/lp/loose_bounds.h"
#include "solver/lp/precise_sums.h"

#include <stdlib.h>

struct prover {
    const hw_program *program, *relaxed;
    enum image_kind kind;
    const hw_polyhedron *hint;
    struct monitor *monitor;
    struct scalar scalar;
    struct exact_simplex simplex;
    struct exact_loop loop;
    bool precise, integral, empty;
    uint8_t *bases; /* for each label */
    size_t basis_capacity;
    uint8_t *start;           /* for the simplex method in rationals */
    struct numbers preimages; /* likewise, if they are wanted */
    struct rationals form, generator;
    double *doubles, *duals, *costs;
    struct arena arena;
    hw_polyhedron *result;
};

static size_t preimage_size(const struct prover *prover)
{
    return prover->monitor->options->preimages ? hw_program_column_count(prover->program) : 0;
}

/* Saves the current basis where the next label will have it. */
static hw_status save_basis(struct prover *prover, uint8_t **basis)
{
    const size_t bytes = prover->scalar.basis_bytes, label = prover->loop.labels.count;
    TRY(RESERVE(prover->bases, prover->basis_capacity, (label + 1) * bytes));
    *basis = prover->bases + label * bytes;
    scalar_save_basis(&prover->scalar, *basis);
    return HW_OK;
}

/* `x` is NULL for a ray of the ordering cone. A ray's is scaled for a ray of unit length. */
static hw_status add_generator(struct prover *prover, mpq_t *x)
{
    const size_t q = prover->loop.size - 1;
    mpq_t *generator = prover->generator.at;
    for (size_t k = 0; k < q; k++)
        prover->doubles[k] = rational_value(generator[k + 1]);
    const double length = mpq_sgn(generator[0]) ? 1 : norm_two(prover->doubles, q);
    for (size_t j = 0; j < preimage_size(prover); j++)
        TRY(numbers_append(&prover->preimages,
                           &(double){x ? rational_value(x[prover->simplex.rows + j]) / length : 0},
                           1));
    return exact_loop_add(&prover->loop, generator, (uint32_t)prover->loop.labels.count);
}

static hw_status search(struct prover *prover, mpq_t *form)
{
    struct exact_simplex *simplex = &prover->simplex;
    enum finding finding;
    uint8_t *basis;
    TRY(save_basis(prover, &basis));
    memcpy(prover->start, basis, prover->scalar.basis_bytes);
    for (size_t v = 0; v < simplex->variables; v++) {
        const struct interval *bounds = variable_bounds(prover->relaxed, v);
        if (basis_status(basis, v) != BASIC && isinf(bounds->lower.value) &&
            isinf(bounds->upper.value))
            basis_set_status(prover->start, v, AT_ZERO);
    }
    TRY(exact_simplex_search(simplex, prover->start, form, &finding, prover->generator.at));
    prover->empty = finding == FINDING_EMPTY;
    return finding < FINDING_POINT
               ? HW_OK
               : add_generator(prover, finding == FINDING_RAY ? simplex->step.at : simplex->x.at);
}

/* Minimises in floating point. Where that fails, the rationals start from wherever it has ended. */
static hw_status suggest_basis(struct scalar *scalar, const double *weights, bool *optimal)
{
    enum lp_outcome outcome;
    const hw_status status = scalar_minimize(scalar, weights, &outcome, NULL);
    *optimal = status == HW_OK && outcome == LP_OPTIMAL;
    return status == HW_ERROR_NUMERICAL && simplex_is_usable(scalar->simplex) ? HW_OK : status;
}

static hw_status separate(struct exact_loop *loop, mpq_t *form, uint32_t near)
{
    struct prover *prover = loop->context;
    struct scalar *scalar = &prover->scalar;
    bool optimal;
    const bool is_short = integers_to_doubles(form, loop->size, prover->doubles) == 0;
    if (near != NO_INDEX)
        TRY(scalar_load_basis(scalar, prover->bases + near * scalar->basis_bytes));
    TRY(suggest_basis(scalar, prover->doubles + 1, &optimal));
    if (optimal && is_short && prover->integral) {
        for (size_t i = 0; i < scalar->rows; i++)
            prover->duals[i] = scalar_row_dual(scalar, i);
        if (duals_prove(prover->program, prover->doubles, prover->duals, prover->costs))
            return HW_OK;
    }
    return search(prover, form);
}

static hw_status add_ordering_cone(struct prover *prover)
{
    const hw_program *program = prover->program;
    mpq_t *ray = prover->generator.at;
    for (size_t r = 0; prover->kind == UPPER_IMAGE && r < program_ray_count(program); r++) {
        for (size_t k = 0; k < prover->loop.size; k++)
            mpq_set_ui(ray[k], !program->has_cone && k == r + 1, 1);
        for (size_t e = 0; program->has_cone && e < lists_size(&program->cone.pattern, r); e++)
            typed_to_rational(ray[1 + lists_at(&program->cone.pattern, r)[e]],
                              sparse_entry(&program->cone, program->cone.pattern.start[r] + e));
        for (size_t k = 0; program->sense == HW_MAXIMIZE && k < prover->loop.size; k++)
            mpq_neg(ray[k], ray[k]);
        TRY(add_generator(prover, NULL));
    }
    return HW_OK;
}

/* The sum of the normals at a vertex leads the simplex method to it. The form -1 is negative at any
 * feasible point. */
static hw_status add_vertex(struct prover *prover, const struct lists *facets_of, size_t vertex)
{
    const size_t q = prover->loop.size - 1;
    bool optimal;
    zero_vector(prover->doubles, q);
    for (size_t i = 0; vertex < facets_of->count && i < lists_size(facets_of, vertex); i++)
        add_multiple(prover->doubles, -1,
                     polyhedron_facet(prover->hint, lists_at(facets_of, vertex)[i]), q);
    TRY(suggest_basis(&prover->scalar, prover->doubles, &optimal));
    mpq_set_si(prover->form.at[0], -1, 1);
    return search(prover, prover->form.at);
}

static hw_status add_vertices(struct prover *prover)
{
    const hw_polyhedron *hint = prover->hint;
    const size_t count = hint && hint->vertex_count ? hint->vertex_count : 1;
    struct lists facets_of = {0};
    hw_status status =
        hint ? lists_transpose(&hint->incidence, polyhedron_generator_count(hint), &facets_of)
             : HW_OK;
    for (size_t v = 0; v < count && status == HW_OK && !prover->empty; v++)
        status = add_vertex(prover, &facets_of, v);
    lists_free(&facets_of);
    return status;
}

static hw_status take_preimages(const struct prover *prover)
{
    hw_polyhedron *result = prover->result;
    const size_t size = result->preimage_size = preimage_size(prover),
                 count = polyhedron_generator_count(result);
    if (prover->monitor->options->preimages &&
        !(result->preimages = allocate(count, size * sizeof(double))))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; size && i < count; i++)
        copy_vector(result->preimages + i * size, prover->preimages.at + result->indices[i] * size,
                    size);
    free(result->indices);
    result->indices = NULL;
    return HW_OK;
}

static hw_status prove(struct prover *prover)
{
    const size_t size = prover->loop.size;
    ARENA_NEW(&prover->arena, prover->doubles, size);
    ARENA_NEW(&prover->arena, prover->start, prover->scalar.basis_bytes);
    ARENA_NEW(&prover->arena, prover->duals, prover->scalar.rows);
    ARENA_NEW(&prover->arena, prover->costs, prover->program->columns);
    TRY(prover->arena.failed ? HW_ERROR_MEMORY : rationals_extend(&prover->form, size));
    TRY(rationals_extend(&prover->generator, size));
    TRY(exact_simplex_create(prover->program, prover->monitor, &prover->simplex,
                             simplex_error(prover->scalar.simplex)));
    TRY(add_ordering_cone(prover));
    TRY(add_vertices(prover));
    if (prover->empty)
        prover->loop.labels.count = 0;
    TRY(exact_loop_run(&prover->loop, &prover->result));
    adopt_volume(prover->hint, prover->result);
    return take_preimages(prover);
}

static hw_status run_session(struct simplex *simplex, void *context)
{
    struct prover *prover = context;
    TRY(scalar_create_scaled(prover->relaxed, true, SCALE_BY_MEDIAN_BOUND, simplex, prover->monitor,
                             &prover->scalar));
    if (prover->precise)
        TRY(precise_sums_attach(&prover->scalar));
    return prove(prover);
}

hw_status prove_image(const hw_program *program, const hw_program *relaxed, bool precise,
                      enum image_kind kind, const hw_polyhedron *hint, bool measured,
                      struct monitor *monitor, hw_polyhedron **image, hw_error *error)
{
    struct prover prover = {.program = program,
                            .relaxed = relaxed,
                            .precise = precise,
                            .kind = kind,
                            .hint = hint,
                            .monitor = monitor,
                            .integral = program_is_integral(program)};
    prover.loop = (struct exact_loop){.size = hw_program_objective_count(program) + 1,
                                      .separate = separate,
                                      .context = &prover,
                                      .monitor = monitor,
                                      .measured = measured && kind == PROJECTION};
    const hw_status status = simplex_session(run_session, &prover, error);
    scalar_free(&prover.scalar);
    exact_simplex_free(&prover.simplex);
    exact_loop_free(&prover.loop);
    rationals_free(&prover.form);
    rationals_free(&prover.generator);
    free(prover.bases);
    free(prover.preimages.at);
    arena_free(&prover.arena);
    if (status != HW_OK)
        hw_polyhedron_free(prover.result);
    *image = status == HW_OK ? prover.result : NULL;
    return status;
}
