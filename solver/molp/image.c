/* Computes the upper image of a MOLP, or the projection of a polyhedron, in stages.
 *
 *     feasibility       One linear program tells whether the image is empty.
 *     recession cone    Its extreme rays and lines (recession_cone.c).
 *     scaling           Working coordinates, in which every scalar problem of the loop is bounded
 *                       (coordinates.c, geometry.c).
 *     the loop          Benson's algorithm (primal_oracle.c) or its dual variant (dual_oracle.c).
 *                       If the result shows that the scale was wrong, both stages are repeated.
 *     check             Where the numbers are far apart, the facets again (optimality.c).
 *     thinning          Under a Euclidean eps, fewer vertices (thin.c).
 *     assembly          The result in the user's units (finish.c).
 *     proof             With the option `exact`, the same in rationals (proof.c).
 *
 * The stages before the proof are an attempt, whose solutions are checked against the user's rows
 * and bounds. recovery.c decides whether another attempt follows, or a proof that was not asked
 * for.
 *
 * This file alone holds the state of all the stages, and hands each what it needs. */
#include "solver/molp/image.h"

#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"
#include "solver/benson/assemble.h"
#include "solver/lp/integer_sums.h"
#include "solver/lp/precise_sums.h"
#include "solver/molp/checkpoint.h"
#include "solver/molp/dual_oracle.h"
#include "solver/molp/finish.h"
#include "solver/molp/integer_hull.h"
#include "solver/molp/optimality.h"
#include "solver/molp/primal_oracle.h"
#include "solver/molp/proof.h"
#include "solver/molp/recovery.h"
#include "solver/molp/thin.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 4 };

/* The stages in floating point, which share one session of GLPK. */
struct stages {
    struct image_request *request;
    struct recovery *recovery;
    struct scalar scalar;
    struct feasibility_check check;
    struct thread_solvers solvers;
    struct archive archive;
    struct recession_cone recession;
    struct coordinates coordinates;
    struct geometry geometry;
    struct algorithm_choice choice;
    struct image_run run;
    hw_polyhedron *result; /* NULL after a failure, over the budget, or if the attempt is skipped */
};

static hw_status add_ordering_cone(struct image_request *request, struct archive *archive)
{
    double *ray = arena_allocate(&request->arena, archive->n, sizeof *ray);
    if (!ray)
        return HW_ERROR_MEMORY;
    for (size_t r = 0; request->kind == UPPER_IMAGE && r < program_ray_count(request->program);
         r++) {
        program_ray(request->program, r, ray);
        if (norm_max(ray, archive->n) > 0)
            TRY(archive_add_given(archive, GIVEN_RAY, ray));
    }
    return HW_OK;
}

static hw_status test_feasibility(struct scalar *scalar, bool *feasible)
{
    enum lp_outcome outcome = LP_INFEASIBLE;
    double *zero = allocate(scalar->objectives, sizeof *zero);
    const hw_status status = zero ? scalar_minimize(scalar, zero, &outcome, NULL) : HW_ERROR_MEMORY;
    free(zero);
    *feasible = outcome != LP_INFEASIBLE;
    return status;
}

/* An image without working coordinates is a point, apart from its lines. */
static hw_status take_only_point(const struct archive *archive, hw_polyhedron **result)
{
    uint32_t label = 0;
    while (archive->kinds.at[label] != FOUND_POINT)
        label++;
    return assemble_point(label, result);
}

/* In many dimensions, the hulls of some of the vertices can have far more facets than the image,
 * unless that has about as many facets as vertices. */
static bool hull_of_vertices_is_cheap(const struct image_run *run)
{
    return run->geometry->d <= FEW_OBJECTIVES ||
           run->result->vertex_count <= 2 * run->result->facet_count;
}

/* Facets that meet at shallow angles fix their vertices poorly, and split one into several. A
 * decomposition has found the vertices themselves, so the faces are taken from their hull. The dual
 * loop builds that from the archive's points and planes, with few scalar problems or none. */
static hw_status take_faces_from_vertices(struct stages *stages)
{
    struct image_request *request = stages->request;
    run_free(&stages->run);
    TRY(run_create(request, &stages->geometry, &stages->run));
    request->primal = false;
    const hw_status status = dual_run(&stages->run, &stages->solvers, &stages->choice);
    request->primal = true;
    return status;
}

static hw_status scale_and_run(struct stages *stages, double least_radius)
{
    struct image_request *request = stages->request;
    struct image_run *run = &stages->run;
    run_free(run);
    geometry_free(&stages->geometry);
    statistics_phase("scaling");
    TRY(coordinates_fit(&stages->coordinates, &stages->archive, &stages->recession));
    TRY(geometry_create(&stages->archive, &stages->recession, &stages->coordinates,
                        request->direction, least_radius, &stages->geometry));
    if (!stages->geometry.shift)
        request->direction = NULL;
    TRY(run_create(request, &stages->geometry, run));
    if (stages->geometry.d == 0)
        return take_only_point(&stages->archive, &run->result);
    statistics_phase(request->primal ? "primal algorithm" : "dual algorithm");
    if (!request->primal)
        return dual_run(run, &stages->solvers, &stages->choice);
    TRY(primal_run(run));
    return request->decomposed && request->options.eps == 0 && run->ending == RUN_FINISHED &&
                   hull_of_vertices_is_cheap(run)
               ? take_faces_from_vertices(stages)
               : HW_OK;
}

/* Beside a huge penalty, an objective may only seem to be constant, and an image to be flat. The
 * check of the facets would show neither. */
static hw_status check_result(struct stages *stages)
{
    struct attempt_report *report = &stages->recovery->report;
    const struct coordinates *coordinates = &stages->coordinates;
    const struct scalar *scalar = &stages->scalar;
    report->tolerance = scalar->precise ? 0 : simplex_tolerance(scalar->simplex);
    report->exposure = LP_OPTIMALITY / LP_COST_SIZE * coordinates->size_per_range *
                       larger(1, stages->check.largest);
    report->unresolved_rays =
        (scalar->precise && scalar->precise->missed_ray) ||
        (report->spread >= SPREAD_WIDE && coordinates->unit_per_range > LP_RANGE_MISJUDGED);
    report->unproved_facets = scalar->integer && integer_sums_are_in_doubt(scalar->integer);
    const size_t most = recovery_facets_to_check(stages->recovery, stages->run.result->facet_count);
    if (most == 0 || stages->check.worst.excess > 0)
        return HW_OK;
    bool holds = spread_of_objectives(scalar) <= WIDE_SPREAD ||
                 (isfinite(coordinates->size_per_range) &&
                  coordinates->whole.dimension == scalar->objectives);
    statistics_phase("check");
    if (holds)
        TRY(check_optimality(&stages->run, &stages->solvers, most, &holds));
    report->all_checked = most >= stages->run.result->facet_count;
    report->unproved_facets = !holds;
    return HW_OK;
}

static hw_status find_image(struct stages *stages)
{
    struct image_request *request = stages->request;
    struct archive *archive = &stages->archive;
    struct image_run *run = &stages->run;
    bool feasible;
    TRY(add_ordering_cone(request, archive));
    TRY(checkpoint_load(request, archive));
    if (stages->recovery->remedy == HIGHER_PRECISION)
        TRY(precise_sums_attach(&stages->scalar));
    TRY(test_feasibility(&stages->scalar, &feasible));
    if (!feasible) {
        bool proved;
        TRY(check_infeasibility(&stages->check, &proved));
        stages->recovery->report.unproved_infeasibility = !proved;
        stages->result = polyhedron_create(archive->n);
        return stages->result ? request_label(request, stages->result) : HW_ERROR_MEMORY;
    }
    statistics_phase("recession cone");
    TRY(recession_cone_find(archive, &stages->solvers, request->regime, &stages->recession));
    TRY(coordinates_take_sample(&stages->coordinates, archive, &stages->recession));
    double radius = 0;
    for (int round = 0; round < MOST_ROUNDS && (round == 0 || radius > 0); round++) {
        TRY(scale_and_run(stages, radius));
        if (run->ending != RUN_FINISHED)
            break;
        TRY(run_check_scale(run, &stages->coordinates.sample, &radius));
    }
    if (run->ending == RUN_FINISHED) {
        TRY(check_result(stages));
        TRY(run_thin(run));
    }
    stages->result = run->result;
    run->result = NULL;
    if (run->ending != RUN_FINISHED)
        return run->ending == RUN_STOPPED && !stages->result ? STOPPED : HW_OK;
    statistics_phase("assembly");
    return finish_image(request, &stages->geometry, run->error, stages->result);
}

static hw_status run_session(struct simplex *simplex, void *context)
{
    struct stages *stages = context;
    struct image_request *request = stages->request;
    struct scalar *scalar = &stages->scalar;
    struct recovery *recovery = stages->recovery;
    const bool precise = recovery->remedy == HIGHER_PRECISION;
    /* Presolving would round the numbers as they were typed. */
    hw_status status =
        scalar_create_scaled(&recovery->relaxation.program, request->options.multipliers || precise,
                             recovery->scale, simplex, &request->monitor, scalar);
    request->decomposed |= precise;
    stages->archive = (struct archive){
        .scalar = scalar,
        .check = &stages->check,
        .n = scalar->objectives,
        .basis_bytes = request->primal && !request->decomposed ? 0 : scalar->basis_bytes,
        .preimage_size =
            request->options.preimages ? hw_program_column_count(request->program) : 0};
    if (status == HW_OK && request->program->integer_count)
        status = integer_hull_attach(request->program, &stages->archive);
    else if (status == HW_OK)
        recovery->report.spread = spread_after_scaling(scalar);
    if (status == HW_OK)
        status = feasibility_check_create(&recovery->relaxation, scalar, &recovery->overshot,
                                          &stages->check);
    if (status == HW_OK)
        status = thread_solvers_create(scalar, request->workers, &stages->solvers);
    if (status == HW_OK && !recovery_skips_attempt(recovery))
        status = find_image(stages);
    if (status == STOPPED) {
        hw_polyhedron_free(stages->result); /* which was not yet assembled */
        status = checkpoint_make(request, &stages->archive, NULL, &stages->result);
    }
    recovery->report.worst = stages->check.worst;
    recovery->report.tolerance = precise ? 0 : simplex_tolerance(simplex);

    run_free(&stages->run);
    geometry_free(&stages->geometry);
    coordinates_free(&stages->coordinates);
    recession_cone_free(&stages->recession);
    archive_free(&stages->archive);
    thread_solvers_free(&stages->solvers);
    feasibility_check_free(&stages->check);
    scalar_free(scalar);
    return status;
}

/* Replaces the floating-point result, which may be NULL, by the proved one. A stop during the proof
 * leaves the former, as a partial result. */
static hw_status prove(struct image_request *request, const struct recovery *recovery,
                       hw_polyhedron **result)
{
    hw_polyhedron *proved;
    statistics_phase("proof");
    const hw_status status =
        prove_image(request->program, &recovery->relaxation.program,
                    recovery->remedy == HIGHER_PRECISION, request->kind, *result,
                    !request->options.no_volume, &request->monitor, &proved, request->error);
    if (status == STOPPED) {
        recovery_warn(recovery);
        if (!*result &&
            !(*result = polyhedron_create(hw_program_objective_count(request->program))))
            return HW_ERROR_MEMORY;
        polyhedron_set_stopped(*result);
        return request_label(request, *result);
    }
    TRY(status);
    if (!request->options.exact &&
        !all_finite(proved->generators, polyhedron_generator_count(proved) * proved->ambient)) {
        hw_polyhedron_free(proved);
        return FAIL_AT(request->error, HW_ERROR_NUMERICAL, program_place(request->program),
                       "a vertex overflows: scale the program down");
    }
    if (*result && recovery_keeps_result(recovery, *result, proved)) {
        hw_polyhedron_free(proved);
        return HW_OK;
    }
    hw_polyhedron_free(*result);
    *result = proved;
    return request_label(request, proved);
}

/* One attempt in floating point. Its result replaces that of the one before. */
static hw_status attempt(struct image_request *request, struct recovery *recovery,
                         hw_polyhedron **result)
{
    struct stages stages = {.request = request, .recovery = recovery};
    recovery->report = (struct attempt_report){0};
    hw_polyhedron_free(*result);
    const hw_status status = simplex_session(run_session, &stages, request->error);
    *result = status == HW_OK ? stages.result : NULL;
    if (status != HW_OK)
        hw_polyhedron_free(stages.result);
    return status;
}

/* The proof needs no floating-point result, so it also runs where round-off has defeated that. */
static hw_status find_and_prove(struct image_request *request, hw_polyhedron **result)
{
    struct recovery recovery;
    double *const direction = request->direction;
    hw_status status = recovery_create(request, &recovery);
    enum recovery_step step = status == HW_OK ? ATTEMPT_AGAIN : ACCEPT_ATTEMPT;
    while (step == ATTEMPT_AGAIN) {
        request->direction = direction;
        status = attempt(request, &recovery, result);
        step = recovery_next_step(&recovery, status, *result);
    }
    if (step == SOLVE_IN_RATIONALS)
        status = prove(request, &recovery, result);
    recovery_free(&recovery);
    return status;
}

static hw_status compute(struct image_request request, const hw_options *options,
                         hw_polyhedron **result)
{
    struct statistics statistics;
    hw_polyhedron *image = NULL;
    statistics_begin(&statistics, options, "feasibility");
    hw_status status = request_prepare(&request, options);
    monitor_begin(&request.monitor, status == HW_OK ? &request.options : NULL, "feasibility");
    if (status == HW_OK)
        status = find_and_prove(&request, &image);
    if (status != HW_OK) {
        hw_polyhedron_free(image);
        image = NULL;
    }
    if (image)
        monitor_set_counts(image->vertex_count, image->facet_count, image->error_bound);
    monitor_end(&request.monitor);
    request_free(&request);
    statistics_end(&statistics);
    *result = image;
    return status;
}

hw_status image_compute(const hw_program *program, enum image_kind kind, const hw_options *options,
                        const enum regime *regime, hw_polyhedron **result, hw_error *error)
{
    return compute(
        (struct image_request){.program = program, .kind = kind, .regime = regime, .error = error},
        options, result);
}

hw_status image_within_budget(const hw_program *program, enum image_kind kind,
                              const hw_options *options, const struct image_budget *budget,
                              hw_polyhedron **result)
{
    return compute((struct image_request){.program = program, .kind = kind, .budget = budget},
                   options, result);
}

hw_status hw_solve(const hw_program *program, const hw_options *options, hw_polyhedron **image,
                   hw_error *error)
{
    return error_finish(error, image_compute(program, UPPER_IMAGE, options, NULL, image, error));
}
