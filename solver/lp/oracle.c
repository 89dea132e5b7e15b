#include "solver/lp/oracle.h"

#include "lib/base/random.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

/* How much the entries of a generic direction vary: enough that it meets facets and not their
 * boundaries, and too little to weaken what it proves about the shift along (1, ..., 1). */
static const double DIRECTION_SPREAD = 1.0 / 64;

/* Under eps, the direction is (1, ..., 1) in the user's units as far as it can be. */
static void choose_directions(struct lp_oracle *oracle)
{
    const struct frame *frame = oracle->frame;
    const double steepest = norm_max(frame->chart, frame->dimension * frame->ambient);
    uint64_t random = 0;
    for (size_t k = 0; k < frame->dimension; k++) {
        const double share = norm_max(frame->chart + k * frame->ambient, frame->ambient) / steepest;
        oracle->direction[k] = (oracle->eps > 0 ? larger(share, LP_DIRECTION_SHARE) : 1) *
                               (1 + DIRECTION_SPREAD * random_unit(&random));
        oracle->z[k] = 1 + random_unit(&random);
    }
    frame_form_to_user(frame, oracle->z, oracle->tie_break);
}

hw_status lp_oracle_create(struct scalar *scalar, const struct frame *frame, double eps,
                           struct lp_oracle *oracle)
{
    *oracle = (struct lp_oracle){.scalar = scalar, .frame = frame, .eps = eps};
    double **vectors[] = {&oracle->direction, &oracle->tie_break, &oracle->generator,
                          &oracle->weights,   &oracle->y,         &oracle->z};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(&oracle->arena, *vectors[i], frame->ambient + 1);
    if (oracle->arena.failed)
        return HW_ERROR_MEMORY;
    choose_directions(oracle);
    return HW_OK;
}

void lp_oracle_free(struct lp_oracle *oracle)
{
    free(oracle->points.at);
    free(oracle->work.at);
    free(oracle->bases);
    arena_free(&oracle->arena);
    *oracle = (struct lp_oracle){0};
}

hw_status lp_oracle_add_point(struct lp_oracle *oracle, const double *y, double *constraint,
                              uint32_t *label)
{
    const size_t bytes = simplex_basis_bytes(oracle->scalar->simplex);
    const size_t count = oracle->points.count / oracle->frame->ambient;
    constraint[0] = 1;
    frame_point_to_work(oracle->frame, y, constraint + 1);
    TRY(RESERVE(oracle->bases, oracle->basis_capacity, (count + 1) * bytes));
    simplex_save_basis(oracle->scalar->simplex, oracle->bases + count * bytes);
    *label = (uint32_t)count;
    TRY(numbers_append(&oracle->work, constraint + 1, oracle->frame->dimension));
    return numbers_append(&oracle->points, y, oracle->frame->ambient);
}

/* Lets an error pass if eps allows it. */
static bool tolerates(struct lp_oracle *oracle, double error)
{
    if (!(error <= oracle->eps) || oracle->eps == 0)
        return false;
    oracle->error = larger(oracle->error, error);
    return true;
}

/* ---- The dual algorithm: is the facet b + w.z >= 0 valid? Minimise w.z. ---- */

/* The best known vertex lies on the facet, so its basis is optimal or nearly so. */
static void start_from_best_vertex(const struct lp_oracle *oracle, const double *w)
{
    const size_t d = oracle->frame->dimension;
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 0; i * d < oracle->work.count; i++) {
        const double value = dot(w, oracle->work.at + i * d, d);
        if (value <= least) {
            least = value;
            best = i;
        }
    }
    struct simplex *simplex = oracle->scalar->simplex;
    simplex_load_basis(simplex, oracle->bases + best * simplex_basis_bytes(simplex));
}

/* If the image reaches `depth` beyond each facet, a shift along (1, ..., 1) takes the inner upper
 * image over it. An inner projection is stretched about the centre instead. */
static double error_of_depth(const struct lp_oracle *oracle, const double *facet, double depth)
{
    if (!oracle->centre)
        return depth / norm_one(oracle->weights, oracle->frame->ambient);
    const double height = facet[0] + dot(facet + 1, oracle->centre, oracle->frame->dimension);
    return height > 0 ? depth / height * oracle->radius : INFINITY;
}

static hw_status separate_facet(void *context, struct cone *cone, uint32_t generator,
                                struct cut *cut)
{
    struct lp_oracle *oracle = context;
    const struct frame *frame = oracle->frame;
    double *facet = oracle->generator, value;
    enum lp_outcome outcome;
    cut->found = false;
    cone_generator(cone, generator, facet);
    for (size_t k = 1; !oracle->centre && k < cone->size; k++)
        facet[k] = larger(facet[k], 0);
    if (norm_max(facet + 1, frame->dimension) == 0)
        return HW_OK;
    frame_form_to_user(frame, facet + 1, oracle->weights);
    start_from_best_vertex(oracle, facet + 1);
    TRY(scalar_minimize(oracle->scalar, oracle->weights, &outcome, &value));
    if (outcome != LP_OPTIMAL)
        return HW_ERROR_NUMERICAL;

    const double depth = dot(oracle->weights, frame->origin, frame->ambient) - value - facet[0];
    if (depth <= cone_round_off(cone, facet) / 2 ||
        (depth > cone_round_off(cone, facet) &&
         tolerates(oracle, error_of_depth(oracle, facet, depth))))
        return HW_OK;
    TRY(scalar_break_tie(oracle->scalar, oracle->tie_break));
    TRY(scalar_image(oracle->scalar, oracle->y));
    TRY(lp_oracle_add_point(oracle, oracle->y, cut->constraint, &cut->label));
    cut->found = cone_violates(cone, facet, cut->constraint);
    return HW_OK;
}

/* ---- The primal algorithm: is the vertex v in the set? Shoot from it towards the set. ---- */

/* The point v + t c lies in the set. */
static double error_of_shot(const struct lp_oracle *oracle, double t)
{
    frame_vector_to_user(oracle->frame, oracle->direction, oracle->y);
    return t * (oracle->centre ? norm_two : norm_max)(oracle->y, oracle->frame->ambient);
}

static hw_status separate_vertex(void *context, struct cone *cone, uint32_t generator,
                                 struct cut *cut)
{
    struct lp_oracle *oracle = context;
    const size_t d = oracle->frame->dimension;
    double *vertex = oracle->generator, *v = oracle->z, *w = cut->constraint + 1, t;
    enum lp_outcome outcome;
    cut->found = false;
    cut->label = NO_INDEX;
    cone_generator(cone, generator, vertex);
    if (vertex[0] <= POINT_NOISE)
        return HW_OK;
    for (size_t k = 0; k < d; k++)
        v[k] = vertex[k + 1] / vertex[0];
    if (oracle->centre)
        subtract(oracle->direction, oracle->centre, v, d);
    TRY(scalar_shoot(oracle->scalar, oracle->frame, v, oracle->aimed ? NULL : oracle->direction,
                     oracle->centre != NULL, &outcome, &t, w));
    oracle->aimed = !oracle->centre;
    if (outcome != LP_OPTIMAL)
        return HW_ERROR_NUMERICAL;
    /* Duality gives w.c = 1 unless t rests on its bound, and then w may be mere round-off. */
    if (t <= 0 || dot(w, oracle->direction, d) < 0.5)
        return HW_OK;
    const double largest = norm_max(w, d);

    for (size_t k = 0; k < d; k++)
        w[k] = (oracle->centre ? fabs(w[k]) : w[k]) <= LP_DUAL_ZERO * largest ? 0 : w[k] / largest;
    const double error = error_of_shot(oracle, t);
    TRY(scalar_image(oracle->scalar, oracle->y));
    frame_point_to_work(oracle->frame, oracle->y, oracle->z);
    cut->constraint[0] = -dot(w, oracle->z, d);
    cut->found = cone_violates(cone, vertex, cut->constraint) && !tolerates(oracle, error);
    return HW_OK;
}

/* Facets that meet at a shallow angle fix their vertex poorly. The sum of their normals has that
 * vertex as its only optimum, which the scalar problem gives to full accuracy. */
static hw_status attain_vertex(struct lp_oracle *oracle, const hw_polyhedron *result,
                               const struct lists *facets_of, size_t vertex)
{
    const struct frame *frame = oracle->frame;
    const size_t d = frame->dimension;
    const double *computed = polyhedron_generator(result, vertex);
    enum lp_outcome outcome;
    zero_vector(oracle->z, d);
    for (size_t i = 0; i < lists_size(facets_of, vertex); i++)
        add_multiple(oracle->z, -1, polyhedron_facet(result, lists_at(facets_of, vertex)[i]), d);
    frame_form_to_user(frame, oracle->z, oracle->weights);
    TRY(scalar_minimize(oracle->scalar, oracle->weights, &outcome, NULL));
    TRY(scalar_image(oracle->scalar, oracle->y));
    frame_point_to_work(frame, oracle->y, oracle->z);
    if (outcome != LP_OPTIMAL || distance(oracle->z, computed, d) > LP_VERTEX_SHIFT)
        frame_point_to_user(frame, computed, oracle->y);
    result->indices[vertex] = vertex;
    return numbers_append(&oracle->points, oracle->y, frame->ambient);
}

static hw_status attain_vertices(struct lp_oracle *oracle, hw_polyhedron *result)
{
    struct lists facets_of;
    result->indices = allocate(result->vertex_count, sizeof *result->indices);
    if (!result->indices)
        return HW_ERROR_MEMORY;
    TRY(lists_transpose(&result->incidence, polyhedron_generator_count(result), &facets_of));
    hw_status status = HW_OK;
    for (size_t vertex = 0; vertex < result->vertex_count && status == HW_OK; vertex++)
        status = attain_vertex(oracle, result, &facets_of, vertex);
    lists_free(&facets_of);
    return status;
}

hw_status lp_oracle_run(struct lp_oracle *oracle, const double *constraints, const uint32_t *labels,
                        bool primal, const enum regime *regime, hw_polyhedron **result)
{
    const struct frame *frame = oracle->frame;
    double *noise = arena_allocate(&oracle->arena, frame->dimension + 1, sizeof *noise);
    if (!noise)
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k <= frame->dimension; k++)
        noise[k] = primal ? norm_max(frame->noise, frame->dimension) : k ? frame->noise[k - 1] : 0;
    if (primal)
        TRY(scalar_prepare_shooting(oracle->scalar, frame));
    const struct benson benson = {.first = {frame->dimension + 1, constraints, labels, noise},
                                  .primal = primal,
                                  .approximate = oracle->eps > 0,
                                  .regime = regime};
    const struct oracle methods = {.context = oracle,
                                   .separate = primal ? separate_vertex : separate_facet};
    TRY(benson_run(&benson, &methods, result));
    if (!primal)
        return HW_OK;
    scalar_end_shooting(oracle->scalar, frame);
    return oracle->error == 0 ? attain_vertices(oracle, *result) : HW_OK;
}
