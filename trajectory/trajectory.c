/* From a model to its convex trajectory: the curve, the body, its patches, and the verdict. */
#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/options.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"
#include "solver/benson/assemble.h"
#include "solver/verify/checker.h"
#include "trajectory/curve/path.h"
#include "trajectory/patches/detection_by_threshold.h"
#include "trajectory/projection_advice.h"
#include "trajectory/report.h"
#include "trajectory/verdict.h"

#include <stdlib.h>

/* The most samples that a faint escape is worth. */
static const double FAINT_SAMPLES = 2e5;
/* Without evenly spaced samples, the threshold delta spans this many chords. */
static const double CHORDS_PER_DELTA = 4;

/* A sensitive curve is chaotic if its errors keep growing over this many turns. */
enum { CHAOTIC_TURNS = 8 };

struct analysis {
    const hw_model *model;
    hw_options options;
    hw_error *error;
    struct orbits orbits;
    struct shape shape;
    struct flow flow;
    struct sampling_plan plan;
    struct refinement refinement;
    hw_convex_trajectory *result;
    bool has_patches; /* all of them are in the result */
    struct monitor monitor;
};

static struct place whole_file(const struct analysis *analysis)
{
    return model_place(analysis->model, 0);
}

static hw_status list_orbits(struct analysis *analysis)
{
    const hw_model *model = analysis->model;
    hw_convex_trajectory *result = analysis->result;
    struct arena *arena = &result->arena;
    result->state_count = model->n;
    if (model->names)
        result->state_variables = arena_strings(arena, model->names, model->n);
    if (model->parameter)
        result->parameter = arena_string(arena, model->parameter, strlen(model->parameter));
    result->orbit_count = analysis->orbits.count;
    ARENA_NEW(arena, result->orbits, result->orbit_count);
    for (size_t i = 0; result->orbits && i < result->orbit_count; i++) {
        hw_orbit *orbit = &result->orbits[i];
        *orbit = analysis->orbits.at[i];
        orbit->start = arena_numbers(arena, orbit->start, model->kept_count);
        orbit->end = arena_numbers(arena, orbit->end, model->kept_count);
    }
    return arena->failed ? HW_ERROR_MEMORY : HW_OK;
}

static hw_status list_paths(const struct analysis *analysis)
{
    hw_convex_trajectory *result = analysis->result;
    const struct curve *curve = &analysis->orbits.curve;
    const bool table = analysis->model->kind == MODEL_TABLE;
    result->path_count = table ? 1 : curve->piece_count;
    if (!ARENA_NEW(&result->arena, result->paths, result->path_count))
        return HW_ERROR_MEMORY;
    for (size_t p = 0; !table && p < curve->piece_count; p++)
        TRY(path_of_piece(curve, analysis->model->kept_count, &curve->pieces[p], &result->arena,
                          &result->paths[p]));
    return table ? path_of_table(analysis->model, &result->arena, result->paths) : HW_OK;
}

static void make_plan(struct analysis *analysis)
{
    const hw_options *options = &analysis->options;
    struct sampling_plan *plan = &analysis->plan;
    *plan = default_sampling_plan(analysis->shape.d);
    plan->even_samples = options->samples;
    if (options->delta > 0)
        plan->longest = options->delta / CHORDS_PER_DELTA;
    if (options->eps > 0) {
        const double left = options->eps - analysis->shape.error;
        plan->tolerance =
            (struct deviation){PATCH_TOLERANCE, left > 0 ? left : analysis->shape.error};
        plan->step = 4;
        plan->best_effort = true;
    }
}

/* Takes result->body from working coordinates to the user's, with the states of the curve itself.
 */
static hw_status finish_body(struct analysis *analysis)
{
    const hw_model *model = analysis->model;
    hw_polyhedron *body = analysis->result->body;
    const size_t m = model->kept_count;
    double *points = allocate(body->vertex_count, m * sizeof *points);
    hw_status status = points ? HW_OK : HW_ERROR_MEMORY;
    for (size_t v = 0; status == HW_OK && v < body->vertex_count; v++) {
        const struct curve_point place =
            body->dimension ? analysis->refinement.vertex_places[v] : (struct curve_point){0};
        orbits_point(&analysis->orbits, place.piece, place.s, points + v * m);
        body->indices[v] = v;
    }
    struct monitor *const monitor = monitor_adopt(NULL); /* since a stop needs this body too */
    if (status == HW_OK)
        status = frame_polyhedron_to_user(&analysis->shape.frame, points, body);
    monitor_adopt(monitor);
    if (status == HW_OK && model->kept_names)
        status = hw_polyhedron_set_variables(body, model->kept_names, NULL);
    free(body->indices);
    body->indices = NULL;
    body->command = "trajectory";
    const double deviation = analysis->refinement.deviation;
    polyhedron_set_error_bound(body, body->dimension || analysis->orbits.horizon > 0
                                         ? deviation + analysis->shape.error
                                         : 0);
    free(points);
    return status;
}

/* Starts the result afresh, and fills in all but the verdict. */
static hw_status describe_body(struct analysis *analysis)
{
    hw_convex_trajectory_free(analysis->result);
    hw_convex_trajectory *result = analysis->result = allocate(1, sizeof *result);
    if (!result)
        return HW_ERROR_MEMORY;
    TRY(list_orbits(analysis));
    analysis->has_patches = false;
    analysis->flow.candidate_count = 0;
    result->counts_settled = true;
    if (analysis->shape.d == 0) {
        TRY(assemble_point(0, &result->body));
        return finish_body(analysis);
    }
    statistics_phase("hull and patches");
    refinement_free(&analysis->refinement);
    TRY(refinement_run(&analysis->shape, &analysis->plan, &analysis->refinement));
    TRY(polytope_copy(analysis->refinement.polytope, &result->body));
    TRY(finish_body(analysis));
    result->counts_settled = analysis->refinement.settled;
    statistics_phase("faces and their flow");
    TRY(report_patches(&analysis->refinement, &analysis->refinement.patches, NULL, &analysis->flow,
                       result));
    analysis->has_patches = !analysis->monitor.stopped && analysis->options.delta == 0;
    return HW_OK;
}

/* Returns whether a finer polytope is planned, which could confirm an escape of that distance. */
static bool plan_for_escape(struct analysis *analysis, double distance)
{
    const double deviation = analysis->refinement.samples.deviation.absolute;
    const double wanted = distance / (2 * WITNESS_MARGIN) - analysis->shape.error;
    if (wanted <= 0 || analysis->plan.even_samples || analysis->refinement.too_large ||
        (double)analysis->refinement.samples.count * sqrt(deviation / wanted) > FAINT_SAMPLES)
        return false;
    /* If even the first of its samplings were too large, the result would be a rough hull. */
    const double first_step = deviation / (wanted * analysis->plan.step);
    if (analysis->refinement.polytope &&
        first_step > refinement_affordable_step(&analysis->refinement, &analysis->plan))
        return false;
    analysis->plan.tolerance.absolute = wanted;
    return true;
}

static hw_status describe_and_judge(struct analysis *analysis)
{
    bool again = true;
    for (int attempt = 0; attempt < 2 && again; attempt++) {
        double faint_escape;
        TRY(describe_body(analysis));
        statistics_phase("witness");
        TRY(give_verdict(&analysis->refinement, analysis->plan.even_samples > 0, &analysis->flow,
                         analysis->result, &faint_escape));
        again = plan_for_escape(analysis, faint_escape);
    }
    return HW_OK;
}

static hw_status prove_incidence(const struct analysis *analysis)
{
    const struct shape *shape = &analysis->shape;
    statistics_phase("proof");
    return verify_incidence(analysis->result->body,
                            POINT_ROUND_OFF + DENSE_SLACK * norm_one(shape->curve.noise, shape->d),
                            analysis->error);
}

/* The verdict stays that of the refined faces, whose normals can be trusted. */
static hw_status apply_threshold(struct analysis *analysis)
{
    hw_convex_trajectory *result = analysis->result;
    struct threshold threshold;
    statistics_phase("patches by the threshold");
    hw_status status = threshold_patches(result->body, analysis->options.delta, &threshold);
    for (size_t k = 0; status == HW_OK && k < analysis->shape.d; k++)
        result->counts_settled &= patches_of_dimension(&threshold.patches, k) ==
                                  patches_of_dimension(&analysis->refinement.patches, k);
    if (status == HW_OK)
        status = report_patches(&analysis->refinement, &threshold.patches, &threshold.tuples,
                                &analysis->flow, result);
    result->has_graph = true;
    result->graph = threshold.graph;
    threshold.graph = (struct indices){0};
    threshold_free(&threshold);
    return status;
}

/* Errors that grow over many turns are chaos. Others grow once, where the curve passes a threshold
 * or a saddle, or are large from the start. */
static void warn_of_error(const struct analysis *analysis)
{
    const struct sensitivity sensitivity = analysis->orbits.sensitivity;
    const double error = analysis->shape.error;
    if (sensitivity.magnification < SENSITIVE)
        warn_at(&analysis->options, whole_file(analysis),
                "the curve itself is known only to %.2g: its motion is hardly more than the "
                "round-off in its values or its rates",
                error);
    else if (sensitivity.turns < CHAOTIC_TURNS)
        warn_at(&analysis->options, whole_file(analysis),
                "the curve itself is known only to %.2g: small errors grow %.0e times by t = %.4g",
                error, sensitivity.magnification, sensitivity.time);
    else
        warn_at(
            &analysis->options, whole_file(analysis),
            "the curve itself is known only to %.2g: it is too sensitive to round-off, as chaos "
            "is over a long time",
            error);
}

static void warn_of_limits(const struct analysis *analysis)
{
    const hw_options *options = &analysis->options;
    const struct shape *shape = &analysis->shape;
    const double bound = analysis->result->body->error_bound;
    const double width = norm_two(shape->metric, shape->d * shape->d);
    const struct place place = whole_file(analysis);
    warn_of_motion(analysis->model, analysis->orbits.remarks, options);
    if (shape->d && shape->error > (options->eps > 0 ? options->eps
                                                     : analysis->plan.tolerance.relative * width))
        warn_of_error(analysis);
    if (analysis->refinement.too_large)
        warn_at(options, place, "the tolerance would take too many facets; the error bound is %.2g",
                bound);
    if (analysis->result->counts_settled)
        return;
    if (options->delta > 0 && analysis->refinement.settled)
        warn_at(options, place, "the counts for this delta are not those that refined faces give");
    else if (shape->table || options->samples)
        warn_at(options, place,
                "the patch counts are not settled: the samples are too few to confirm them");
    else
        warn_at(options, place,
                "the patch counts are not settled: finer sampling kept changing them");
}

static hw_status analyse(struct analysis *analysis)
{
    const hw_model *model = analysis->model;
    const bool table = model->kind == MODEL_TABLE;
    if (table && (analysis->options.samples || analysis->options.eps > 0))
        warn_at(&analysis->options, NOWHERE,
                "all points of a table are used, whatever eps and samples say");
    TRY(check_no_controls(model, analysis->error));
    TRY(check_projection(model, &analysis->options, analysis->error));
    TRY(orbits_find(model, &analysis->options, &analysis->orbits, analysis->error));
    statistics_phase("hull and patches");
    TRY(table ? shape_of_table(model->points.at, model_point_count(model), model->n, model->closed,
                               &analysis->shape, analysis->error)
              : shape_of_curve(&analysis->orbits.curve, model->kept_count, &analysis->shape,
                               analysis->error));
    analysis->shape.analytic = model_is_analytic(model) && !analysis->orbits.ode.switch_count &&
                               !analysis->orbits.ode.has_events;
    analysis->shape.place = whole_file(analysis);
    analysis->shape.may_die_out = model_has_dynamics(model);
    TRY(flow_start(&analysis->orbits, &analysis->shape, &analysis->flow));
    make_plan(analysis);
    TRY(describe_and_judge(analysis));
    if (analysis->options.exact && analysis->shape.d > 0)
        TRY(prove_incidence(analysis));
    if (analysis->options.delta > 0 && analysis->shape.d > 0)
        TRY(apply_threshold(analysis));
    TRY(monitor_check());
    analysis->result->incidence_proved = analysis->options.exact;
    warn_of_limits(analysis);
    return list_paths(analysis);
}

/* Makes a result of the last hull that was finished, and returns STOPPED if there is none. */
static hw_status keep_body_so_far(struct analysis *analysis)
{
    hw_convex_trajectory *result = analysis->result;
    const hw_polyhedron *polytope = analysis->refinement.polytope;
    if (!result || (!result->body && (!polytope || polytope->dimension < polytope->ambient)))
        return STOPPED;
    if (!result->body) {
        TRY(polytope_copy(polytope, &result->body));
        TRY(finish_body(analysis));
    }
    if (!analysis->has_patches) {
        result->patch_count = 0;
        result->facet_patches = NULL;
        result->counts_settled = result->has_graph = false;
        result->graph.count = 0;
    }
    result->stopped = true;
    result->verdict = HW_UNDECIDED;
    result->reason = "the computation was stopped";
    return list_paths(analysis);
}

hw_status hw_trajectory(const hw_model *model, const hw_options *options,
                        hw_convex_trajectory **result, hw_error *error)
{
    struct analysis analysis = {.model = model, .error = error};
    struct statistics statistics;
    const char *const phase = model_has_dynamics(model) ? "integration" : "curve";
    statistics_begin(&statistics, options, phase);
    monitor_begin(&analysis.monitor, options, phase);
    hw_status status = options_resolve(options, &analysis.options, error);
    if (status == HW_OK)
        status = analyse(&analysis);
    if (status == STOPPED)
        status = keep_body_so_far(&analysis);
    if (status == HW_OK && analysis.options.no_volume)
        analysis.result->body->volume = NAN;
    refinement_free(&analysis.refinement);
    flow_free(&analysis.flow);
    shape_free(&analysis.shape);
    orbits_free(&analysis.orbits);
    if (status != HW_OK)
        hw_convex_trajectory_free(analysis.result);
    *result = status == HW_OK ? analysis.result : NULL;
    monitor_end(&analysis.monitor);
    statistics_end(&statistics);
    return error_finish(error, status);
}
