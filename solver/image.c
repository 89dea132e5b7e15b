#include "solver/image.h"

#include "lib/base/options.h"
#include "lib/base/random.h"
#include "lib/base/tolerance.h"
#include "solver/assemble.h"

#include <stdlib.h>

struct session {
    const hw_program *program;
    enum image_kind kind;
    struct image_task task;
    double tolerance;
};

hw_status image_extreme(struct image_task *task, size_t k, double sign, double tie_sign, double *y)
{
    struct scalar *scalar = &task->scalar;
    enum lp_outcome outcome;
    zero_vector(y, scalar->objectives);
    y[k] = sign;
    TRY(scalar_minimize(scalar, y, &outcome, NULL));
    if (outcome == LP_INFEASIBLE)
        return HW_ERROR_NUMERICAL;
    if (outcome == LP_UNBOUNDED)
        return FAIL_AT(task->error, HW_ERROR_UNSUPPORTED,
                       ((struct place){scalar->program->file, 0}),
                       "objective %zu is unbounded %s, and unbounded problems are not supported: "
                       "bound the variables",
                       k + 1, sign > 0 ? "below" : "above");
    uint64_t random = 0;
    for (size_t i = 0; i < scalar->objectives; i++)
        y[i] = tie_sign * (1 + random_unit(&random)) / scalar->sizes[i];
    TRY(scalar_break_tie(scalar, y));
    return scalar_image(scalar, y);
}

static hw_status find_image(struct session *session)
{
    struct image_task *task = &session->task;
    const size_t q = task->scalar.objectives;
    const double *no_weights = arena_allocate(&task->arena, q, sizeof *no_weights);
    if (!no_weights)
        return HW_ERROR_MEMORY;
    enum lp_outcome outcome;
    TRY(scalar_minimize(&task->scalar, no_weights, &outcome, NULL));
    if (outcome == LP_INFEASIBLE) {
        task->result = polyhedron_create(q);
        return task->result ? HW_OK : HW_ERROR_MEMORY;
    }
    TRY(session->kind == UPPER_IMAGE ? find_upper_image(task) : find_projection(task));
    TRY(frame_polyhedron_to_user(
        &task->frame, task->result->indices ? task->oracle.points.at : NULL, task->result));
    polyhedron_set_error_bound(task->result, task->oracle.error);
    return sort_generators(task->result);
}

static hw_status run_session(struct simplex *simplex, void *context)
{
    struct session *session = context;
    struct image_task *task = &session->task;
    hw_status status = scalar_create(session->program, simplex, &task->scalar);
    if (status == HW_OK)
        status = find_image(session);
    session->tolerance = simplex_tolerance(simplex);
    lp_oracle_free(&task->oracle);
    frame_free(&task->frame);
    arena_free(&task->arena);
    scalar_free(&task->scalar);
    return status;
}

static hw_status check_supported(const hw_program *program, enum image_kind kind, double eps,
                                 hw_error *error)
{
    if (sparse_rows(&program->objectives) == 0)
        return BAD_INPUT(error, NOWHERE, "the program has no objective");
    if (kind == UPPER_IMAGE && program->cone_line)
        return FAIL_AT(error, HW_ERROR_UNSUPPORTED,
                       ((struct place){program->file, program->cone_line}),
                       "ordering cones other than the usual one are not supported");
    if (kind == UPPER_IMAGE && program->duality_line && eps > 0)
        return FAIL_AT(error, HW_ERROR_UNSUPPORTED,
                       ((struct place){program->file, program->duality_line}),
                       "a duality parameter other than (1, ..., 1) is not supported with eps");
    return HW_OK;
}

hw_status image_compute(const hw_program *program, enum image_kind kind, const hw_options *given,
                        const enum regime *regime, hw_polyhedron **result, hw_error *error)
{
    hw_options options;
    *result = NULL;
    TRY(options_resolve(given, &options, error));
    TRY(check_supported(program, kind, options.eps, error));
    struct session session = {.program = program,
                              .kind = kind,
                              .task = {.eps = options.eps,
                                       .primal = options.algorithm == HW_ALGORITHM_PRIMAL,
                                       .regime = regime,
                                       .error = error}};
    const struct place place = {program->file, 0};
    error_describe(error, place,
                   "round-off made the scalar problems contradict each other: try the other "
                   "algorithm, or a tolerance eps");
    const hw_status status = simplex_session(run_session, &session, error);
    if (status != HW_OK) {
        hw_polyhedron_free(session.task.result);
        return status;
    }
    if (session.tolerance > LP_FEASIBILITY)
        warn_at(&options, place,
                "the program is ill-conditioned: some scalar problems were solved only to a "
                "relative tolerance of %.0e",
                session.tolerance);
    *result = session.task.result;
    (*result)->command = kind == UPPER_IMAGE ? "solve" : "project";
    return HW_OK;
}

hw_status hw_solve(const hw_program *program, const hw_options *options, hw_polyhedron **image,
                   hw_error *error)
{
    return error_finish(error, image_compute(program, UPPER_IMAGE, options, NULL, image, error));
}

hw_status hw_project(const hw_program *program, const hw_options *options, hw_polyhedron **image,
                     hw_error *error)
{
    return error_finish(error, image_compute(program, PROJECTION, options, NULL, image, error));
}
