/* Solves one weighted sum, or a batch of them in parallel. Each sum of a batch starts from the
 * same basis, and the solutions are added in the order of the batch, so the archive does not
 * depend on the number of threads. */
#include "solver/molp/weighted_sums.h"

#include "lib/base/dense.h"

#include <stdlib.h>

hw_status weighted_sum_solve(struct archive *archive, const double *weights, const double *ties,
                             uint32_t *label)
{
    enum lp_outcome outcome;
    TRY(scalar_minimize(archive->scalar, weights, &outcome, NULL));
    if (outcome == LP_INFEASIBLE)
        return scalar_failure(archive->scalar, "a feasible program later came out infeasible");
    if (outcome == LP_OPTIMAL && ties)
        TRY(scalar_break_tie(archive->scalar, ties));
    TRY(archive_add_solution(archive, outcome == LP_UNBOUNDED, label));
    if (outcome == LP_UNBOUNDED)
        return HW_OK;
    return archive_add_plane(archive, weights,
                             dot(weights, archive_vector(archive, *label), archive->n));
}

struct batch {
    const struct thread_solvers *solvers;
    const double *weights, *ties;
    const uint8_t *start;
    /* For each sum, where and how the re-optimiser ended. */
    uint8_t *bases;
    enum reoptimizer_state *states;
};

static hw_status solve_one(void *context, size_t index, size_t member)
{
    const struct batch *batch = context;
    const struct scalar *scalar = batch->solvers->scalar;
    struct thread_solver *own;
    double value;
    TRY(thread_solvers_get(batch->solvers, member, &own));
    TRY(reoptimizer_load(&own->solver, batch->start));
    TRY(scalar_reoptimize(scalar, &own->solver, batch->weights + index * scalar->objectives,
                          own->scratch, &value));
    TRY(scalar_reoptimize(scalar, &own->solver, batch->ties, own->scratch, NULL));
    memcpy(batch->bases + index * scalar->basis_bytes, own->solver.basis, scalar->basis_bytes);
    batch->states[index] = own->solver.state;
    return HW_OK;
}

/* An unbounded sum is solved again from where it ended, since only GLPK gives rays. */
static hw_status add_solution(struct archive *archive, const struct batch *batch, size_t index,
                              uint32_t *label)
{
    struct scalar *scalar = archive->scalar;
    const double *weights = batch->weights + index * archive->n;
    const uint8_t *basis = batch->bases + index * scalar->basis_bytes;
    *label = NO_INDEX;
    if (batch->states[index] == REOPTIMIZER_UNRELIABLE)
        return HW_OK;
    if (batch->states[index] == REOPTIMIZER_UNBOUNDED) {
        TRY(scalar_load_basis(scalar, basis));
        return weighted_sum_solve(archive, weights, batch->ties, label);
    }
    scalar_count_program(scalar);
    TRY(scalar_adopt_optimum(scalar, weights, basis));
    TRY(archive_add_solution(archive, false, label));
    return archive_add_plane(archive, weights,
                             dot(weights, archive_vector(archive, *label), archive->n));
}

/* The optimum for the weights that break ties lies between those of the batch, and is far nearer to
 * each than a basis that is merely feasible. */
static hw_status find_start(const struct batch *batch, uint8_t *start)
{
    const struct scalar *scalar = batch->solvers->scalar;
    struct thread_solver *own;
    double value;
    scalar_save_basis(scalar, start);
    TRY(thread_solvers_get(batch->solvers, 0, &own));
    TRY(reoptimizer_load(&own->solver, start));
    TRY(scalar_reoptimize(scalar, &own->solver, batch->ties, own->scratch, &value));
    if (!reoptimizer_gave_up(&own->solver))
        memcpy(start, own->solver.basis, scalar->basis_bytes);
    return HW_OK;
}

hw_status weighted_sums_solve(struct archive *archive, const struct thread_solvers *solvers,
                              const double *weights, size_t count, const double *ties,
                              uint32_t *labels)
{
    const size_t bytes = archive->scalar->basis_bytes;
    if (archive->scalar->integer) {
        for (size_t i = 0; i < count; i++)
            labels[i] = NO_INDEX;
        return HW_OK;
    }
    uint8_t *bases = allocate(count + 1, bytes);
    enum reoptimizer_state *states = allocate(count, sizeof *states);
    hw_status status = HW_ERROR_MEMORY;
    if (bases && states) {
        struct batch batch = {solvers, weights, ties, bases, bases + bytes, states};
        status = count ? find_start(&batch, bases) : HW_OK;
        if (status == HW_OK)
            status = worker_pool_run(solvers->workers, count, solve_one, &batch,
                                     archive->scalar->monitor);
        for (size_t i = 0; i < count && status == HW_OK; i++)
            status = add_solution(archive, &batch, i, &labels[i]);
    }
    free(bases);
    free(states);
    return status;
}
