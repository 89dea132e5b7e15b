/* From a model to its attainable region: the checks of the model, and then in turn the growth of
 * the region, the best network in it, and its outer bound. */
#include "lib/base/dense.h"
#include "lib/base/options.h"
#include "lib/base/statistics.h"
#include "trajectory/attain/region.h"
#include "trajectory/model/definition.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char FIRST_PHASE[] = "trajectories of the feeds";

struct attainment {
    const hw_model *model;
    hw_options options;
    struct monitor monitor;
    struct attain_run run;
    struct question question;
    /* In the variables of the coordinates and of the question. If the question adds any, this
     * region is coarse, and the body is that of a second one in the coordinates' variables alone.
     */
    struct kinetics kinetics, shown_kinetics;
    struct inner_region inner, shown;
    const char *reason; /* why the run has not converged, or NULL */
    struct region *region;
};

/* The first line where the time enters the field; or SIZE_MAX if it does not. */
static hw_status find_time(const hw_model *model, size_t *line)
{
    const struct node *nodes = model->graph.nodes;
    bool *needed = expressions_needed(&model->graph, model->right_sides, model->n);
    if (!needed)
        return HW_ERROR_MEMORY;
    *line = SIZE_MAX;
    for (size_t i = 0; i < model->node_lines.count && *line == SIZE_MAX; i++)
        if (needed[i] && nodes[i].operation == OP_TIME)
            *line = model->node_lines.at[i];
    free(needed);
    return HW_OK;
}

static bool is_residence_time(const hw_model *model, size_t k)
{
    return strcmp(model->kept_names[k], RESIDENCE_TIME_NAME) == 0 &&
           model->graph.nodes[model->kept_nodes[k]].operation == OP_TIME;
}

/* Mixing needs states that mean the same at any time, and coordinates that mix as they do. */
static hw_status check_supported(const hw_model *model, hw_error *error)
{
    size_t line;
    if (!model_has_dynamics(model))
        return BAD_INPUT(error, model_place(model, 0),
                         "a curve without dynamics has no attainable region: give reactions or "
                         "differential equations");
    if (model->event_count) {
        const char *name = model->events[0].name;
        return FAIL_AT(error, HW_ERROR_UNSUPPORTED, model_place(model, model->events[0].line),
                       "a model with events has no attainable region, and this is one%s%.60s",
                       name ? ": " : "", name ? name : "");
    }
    TRY(find_time(model, &line));
    if (line != SIZE_MAX)
        return FAIL_AT(error, HW_ERROR_UNSUPPORTED, model_place(model, line),
                       "a model that depends on the time has no attainable region");
    if (model->n == model->control_count)
        return BAD_INPUT(error, model_place(model, 0), "the model has no variables");
    for (size_t k = 0; k < model->kept_count; k++)
        if (model->kept[k] == SIZE_MAX && !is_residence_time(model, k))
            return FAIL_AT(error, HW_ERROR_UNSUPPORTED,
                           model_place(model, model_line_of(model, model->kept_names[k])),
                           "'%.60s' is not a variable of the state, so it cannot be a coordinate "
                           "of an attainable region",
                           model->kept_names[k]);
    if (model_point_count(model) == 0)
        return BAD_INPUT(error, model_place(model, 0),
                         "the model needs a start line, such as 'start %s = 1'", model->names[0]);
    return HW_OK;
}

/* Each region has all the variables that its own depend on. */
static hw_status make_kinetics(struct attainment *attainment)
{
    const hw_model *model = attainment->model;
    bool *variables = arena_allocate(&attainment->region->arena, model->n, sizeof *variables);
    struct wanted wanted = {variables, false};
    if (!variables)
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k < model->kept_count; k++)
        *(model->kept[k] == SIZE_MAX ? &wanted.residence_time : &variables[model->kept[k]]) = true;
    TRY(kinetics_create(model, wanted, &attainment->shown_kinetics));
    TRY(question_needs(&attainment->question, variables, &wanted.residence_time));
    TRY(kinetics_create(model, wanted, &attainment->kinetics));
    return question_bind(&attainment->question, &attainment->kinetics);
}

static hw_status check_feeds(struct attainment *attainment)
{
    const hw_model *model = attainment->model;
    const struct kinetics *kinetics = &attainment->kinetics;
    struct arena *arena = &attainment->region->arena;
    struct reactor reactor;
    double *f = arena_allocate(arena, kinetics->n, sizeof *f);
    TRY(reactor_create(kinetics, kinetics->sizes, arena, &reactor));
    const double *controls = model->points.at + model->n - model->control_count;
    for (size_t i = 0; i < kinetics->feed_count; i++)
        if (!reactor_field(&reactor, kinetics->feeds + i * kinetics->n, controls, f))
            return BAD_INPUT(attainment->run.error, model_place(model, model->start_lines.at[i]),
                             "the vector field is not defined, or not finite, at the start");
    return HW_OK;
}

static hw_status prepare(struct attainment *attainment, const hw_options *options)
{
    const hw_model *model = attainment->model;
    hw_error *error = attainment->run.error;
    TRY(options_resolve(options, &attainment->options, error));
    attainment->monitor = monitor_start(&attainment->options);
    attainment->monitor.progress.phase = FIRST_PHASE;
    TRY(check_supported(model, error));
    if (attainment->options.exact)
        return FAIL(error, HW_ERROR_UNSUPPORTED,
                    "an attainable region cannot be exact, but a bound on it can be proved");
    if (attainment->options.bound && model->graph.callback)
        return FAIL(error, HW_ERROR_UNSUPPORTED,
                    "a bound is proved from formulas, and this field is a function");
    TRY(question_parse(model, &attainment->options, &attainment->question, error));
    TRY(make_kinetics(attainment));
    TRY(check_feeds(attainment));
    if (model->timed)
        warn_at(&attainment->options, model_place(model, model->time_line),
                "the span of time is not used, since reactors of any size count: to limit them, "
                "put a constraint on residence_time");
    attainment->run.workers =
        worker_pool_create(model->graph.callback ? 1 : attainment->options.threads);
    return attainment->run.workers ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status describe(struct attainment *attainment, size_t rounds)
{
    const hw_model *model = attainment->model;
    struct region *region = attainment->region;
    const size_t variables = model->n - model->control_count;
    const char **names = arena_strings(&region->arena, model->names, model->n);
    if (!names)
        return HW_ERROR_MEMORY;
    region->public = (hw_region){.body = region->body,
                                 .rounds = rounds,
                                 .converged = !attainment->reason,
                                 .reason = attainment->reason,
                                 .value = region->optimum.value,
                                 .step_count = region->optimum.step_count,
                                 .unit_count = region->optimum.unit_count,
                                 .infeasible = region->optimum.infeasible,
                                 .state_variable_count = variables,
                                 .control_count = model->control_count,
                                 .state_variables = names,
                                 .controls = names + variables,
                                 .bound = attainment->options.bound ? &region->bound.public : NULL};
    return HW_OK;
}

/* Adds the vertices of the coarse region to the shown one, from the given stream on. They keep only
 * their states and the kinds of their reactors. */
static hw_status share_vertices(struct attainment *attainment, size_t first)
{
    const struct kinetics *from = &attainment->kinetics, *to = &attainment->shown_kinetics;
    const struct inner_region *inner = &attainment->inner;
    struct inner_region *shown = &attainment->shown;
    double *row = arena_allocate(&attainment->region->arena, shown->streams.width, sizeof *row);
    for (size_t v = 0; row && v < inner->vertices.count; v++) {
        const uint32_t stream = inner->vertices.at[v];
        if (stream < first || stream < from->feed_count)
            continue;
        for (size_t j = 0; j < to->n; j++)
            row[j] =
                stream_state(&inner->streams, stream)[kinetics_variable(from, to->variables[j])];
        copy_vector(row + to->n, stream_controls(&inner->streams, stream), to->control_count);
        TRY(indices_push(&shown->vertices, (uint32_t)shown->streams.count));
        TRY(streams_add(&shown->streams, (struct treatment){.kind = inner->streams.at[stream].kind},
                        row));
    }
    return row ? HW_OK : HW_ERROR_MEMORY;
}

/* Points `shown` to the region whose projection is the body. */
static hw_status grow_and_design(struct attainment *attainment, struct inner_region **shown)
{
    struct region *region = attainment->region;
    struct inner_region *inner = *shown = &attainment->inner;
    const bool is_wider = attainment->kinetics.n > attainment->shown_kinetics.n;
    TRY(grow_region(&attainment->kinetics, is_wider ? GROW_TOWARDS_OPTIMUM : GROW_BODY,
                    &attainment->run, inner));
    const size_t grown = inner->streams.count;
    region->optimum.value = NAN;
    if (question_is_asked(&attainment->question)) {
        attain_begin_phase(&attainment->run, "optimum");
        TRY(find_optimum(&attainment->question, &attainment->run, inner, &region->arena,
                         &region->optimum));
    }
    attainment->reason = inner->reason || !region->optimum.stopped
                             ? inner->reason
                             : "it was stopped before its optimum was refined";
    if (!is_wider || attainment->monitor.stopped)
        return HW_OK;
    *shown = &attainment->shown;
    TRY(grow_region(&attainment->shown_kinetics, GROW_BODY, &attainment->run, *shown));
    attainment->reason = attainment->reason ? attainment->reason : (*shown)->reason;
    return share_vertices(attainment, (*shown)->reason ? 0 : grown);
}

static hw_status attain(struct attainment *attainment, const hw_options *options)
{
    struct region *region = attainment->region;
    struct inner_region *shown;
    TRY(prepare(attainment, options));
    TRY(grow_and_design(attainment, &shown));
    attain_begin_phase(&attainment->run, "body");
    TRY(region_make_body(region, shown, &attainment->run));
    TRY(region_find_origins(region, shown));
    TRY(region_follow_feeds(region, shown));
    free(region->body->indices);
    region->body->indices = NULL;
    if (attainment->options.bound) {
        attain_begin_phase(&attainment->run, "outer bound");
        TRY(find_outer_bound(&attainment->inner, &attainment->question, region->optimum.value,
                             &attainment->run, &region->bound));
    }
    if (attainment->options.no_volume)
        region->body->volume = NAN;
    if (attainment->options.no_volume && region->bound.body)
        region->bound.body->volume = NAN;
    if (region->bound.stopped && !attainment->reason)
        attainment->reason = "it was stopped before its outer bound was finished";
    if (attainment->reason)
        polyhedron_set_error_bound(region->body, INFINITY);
    return describe(attainment, shown->rounds);
}

hw_status hw_attain(const hw_model *model, const hw_options *options, hw_region **region,
                    hw_error *error)
{
    struct attainment attainment = {.model = model,
                                    .region = allocate(1, sizeof *attainment.region)};
    struct statistics statistics;
    attainment.run = (struct attain_run){&attainment.options, &attainment.monitor, NULL, error};
    statistics_begin(&statistics, options, FIRST_PHASE);
    const hw_status status = attainment.region ? attain(&attainment, options) : HW_ERROR_MEMORY;
    worker_pool_free(attainment.run.workers);
    inner_region_free(&attainment.inner);
    inner_region_free(&attainment.shown);
    kinetics_free(&attainment.kinetics);
    kinetics_free(&attainment.shown_kinetics);
    question_free(&attainment.question);
    if (status != HW_OK)
        hw_region_free((hw_region *)attainment.region);
    *region = status == HW_OK ? &attainment.region->public : NULL;
    statistics_end(&statistics);
    return error_finish(error, status);
}
