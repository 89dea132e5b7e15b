/* A reduced cost within the tolerance of the simplex method can hide a vertex, as it does when a
 * penalty of 1e7 sets the scale of the costs. Every point that was found is then still feasible.
 *
 * So the weighted sum of a facet is solved again, in pairs of doubles, from a vertex on it. As a
 * rule that takes no pivot, and only computes the multipliers that prove the facet. */
#include "solver/molp/optimality.h"

#include "lib/base/tolerance.h"
#include "solver/lp/precise_sums.h"

struct optimality_check {
    const struct image_run *run;
    struct thread_solver *guide;
    struct precise_simplex *solver;
    uint8_t *basis; /* the last optimal one */
    double *facet;  /* as (b, w) with b + w.z >= 0 */
    double *weights;
};

static const uint8_t *basis_near(const struct optimality_check *check, size_t facet)
{
    const hw_polyhedron *result = check->run->result;
    const uint8_t *basis = NULL;
    for (size_t i = 0; result->indices && !basis && i < lists_size(&result->incidence, facet); i++)
        basis = archive_basis(check->run->geometry->archive,
                              (uint32_t)result->indices[lists_at(&result->incidence, facet)[i]]);
    return basis ? basis : check->basis;
}

/* The slack that the noise of the axes explains, as in a verification. */
static double round_off(const struct optimality_check *check)
{
    const struct geometry *geometry = check->run->geometry;
    double noise = 0;
    for (size_t k = 0; k < geometry->d; k++)
        noise += fabs(check->facet[k + 1]) * geometry->frame->noise[k];
    return DENSE_SLACK * COPLANAR_SLACK * (noise + POINT_NOISE * fabs(check->facet[0]));
}

static hw_status check_facet(const struct optimality_check *check, size_t index, bool *holds)
{
    const struct image_run *run = check->run;
    const struct geometry *geometry = run->geometry;
    const struct scalar *scalar = geometry->archive->scalar;
    const double *facet = polyhedron_facet(run->result, index);
    check->facet[0] = facet[geometry->d];
    for (size_t k = 0; k < geometry->d; k++)
        check->facet[k + 1] = -facet[k];
    geometry_clip_weights(geometry, check->facet + 1);
    frame_form_to_user(geometry->frame, check->facet + 1, check->weights);
    TRY(precise_sums_solve(scalar, check->solver, &check->guide->solver, basis_near(check, index),
                           check->weights, check->guide->scratch));
    *holds = !check->solver->failed && check->solver->outcome == LP_OPTIMAL;
    if (!*holds)
        return HW_OK;
    memcpy(check->basis, check->solver->basis, scalar->basis_bytes);
    const double least = check->solver->value +
                         dot(check->weights, scalar->constant_parts, scalar->objectives),
                 depth = dot(check->weights, geometry->frame->origin, scalar->objectives) - least -
                         check->facet[0] - round_off(check);
    *holds = depth <= 0 || (!run->request->primal &&
                            geometry_facet_error(geometry, check->facet, depth) <= run->error);
    return HW_OK;
}

hw_status check_optimality(const struct image_run *run, const struct thread_solvers *solvers,
                           size_t most, bool *holds)
{
    const struct scalar *scalar = solvers->scalar;
    const size_t count = run->result->facet_count, checked = count < most ? count : most;
    struct optimality_check check = {.run = run};
    struct arena arena = {0};
    ARENA_NEW(&arena, check.basis, scalar->basis_bytes);
    ARENA_NEW(&arena, check.facet, scalar->objectives + 1);
    ARENA_NEW(&arena, check.weights, scalar->objectives);
    hw_status status =
        arena.failed ? HW_ERROR_MEMORY : thread_solvers_get(solvers, 0, &check.guide);
    if (status == HW_OK) {
        memcpy(check.basis, scalar->basis, scalar->basis_bytes);
        status = precise_sums_create(scalar, &check.solver);
    }
    *holds = true;
    for (size_t i = 0; i < checked && status == HW_OK && *holds; i++)
        status = check_facet(&check, (size_t)((uint64_t)i * count / checked), holds);
    precise_simplex_free(check.solver);
    arena_free(&arena);
    return status;
}
