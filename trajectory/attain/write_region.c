/* An attainable region as JSON, with its optimum and its outer bound. docs/formats.md describes the
 * keys. */
#include "trajectory/attain/region.h"

#include "lib/io/write.h"

const char *const unit_names[UNIT_KIND_COUNT] = {"start", "mix", "cstr", "pfr", "dsr"};
const char *const action_names[ACTION_COUNT] = {"start", "react", "mix", "cstr"};

static void write_controls(struct json *json, const hw_region *region, const double *controls,
                           size_t row)
{
    if (!controls)
        return;
    emit_open(json, "controls", '{', true);
    for (size_t i = 0; i < region->control_count; i++)
        emit_number(json, region->controls[i], controls[row * region->control_count + i]);
    emit_close(json, '}');
}

static void write_step(struct json *json, const hw_region *region, const hw_step *step)
{
    emit_open(json, NULL, '{', true);
    if (step->action == HW_ACTION_MIX) {
        emit_counts(json, "mix", step->inputs, step->input_count);
        emit_vector(json, "weights", step->weights, step->input_count);
    } else {
        emit_count(json, action_names[step->action], step->inputs[0]);
    }
    if (step->action == HW_ACTION_REACT || step->action == HW_ACTION_TANK) {
        emit_number(json, step->action == HW_ACTION_REACT ? "time" : "residence_time", step->time);
        write_controls(json, region, step->controls, 0);
    }
    emit_vector(json, "point", step->point, region->body->ambient);
    emit_close(json, '}');
}

static void write_sections(struct json *json, const hw_region *region, const hw_unit *unit)
{
    emit_open(json, "sections", '[', true);
    for (size_t s = 0; s < unit->section_count; s++) {
        emit_open(json, NULL, '{', true);
        emit_number(json, "time", unit->times[s]);
        if (unit->kind == HW_UNIT_DSR)
            emit_number(json, "rate", unit->rates[s]);
        write_controls(json, region, unit->controls, s);
        emit_close(json, '}');
    }
    emit_close(json, ']');
}

static void write_unit(struct json *json, const hw_region *region, const hw_unit *unit)
{
    emit_open(json, NULL, '{', true);
    if (unit->kind == HW_UNIT_MIX) {
        emit_counts(json, "mix", unit->inputs, unit->input_count);
        emit_vector(json, "weights", unit->weights, unit->input_count);
    } else {
        emit_count(json, unit_names[unit->kind], unit->inputs[0]);
    }
    if (unit->kind == HW_UNIT_CSTR) {
        emit_number(json, "residence_time", unit->times[0]);
        write_controls(json, region, unit->controls, 0);
    }
    if (unit->kind == HW_UNIT_DSR)
        emit_count(json, "side", unit->inputs[1]);
    if (unit->kind == HW_UNIT_PFR || unit->kind == HW_UNIT_DSR)
        write_sections(json, region, unit);
    emit_vector(json, "point", unit->point, region->body->ambient);
    emit_vector(json, "state", unit->state, region->state_variable_count);
    emit_close(json, '}');
}

static void write_unit_curves(struct json *json, const hw_region *region)
{
    emit_open(json, "curves", '[', false);
    for (size_t u = 0; u < region->unit_count; u++) {
        const hw_path *path = &hw_region_unit(region, u)->path;
        emit_matrix(json, NULL, path->points, path->count, region->body->ambient);
    }
    emit_close(json, ']');
}

static void write_optimum(struct json *json, const hw_region *region, bool brief)
{
    const hw_unit *product = hw_region_unit(region, region->unit_count - 1);
    emit_open(json, "optimum", '{', false);
    emit_number(json, "value", region->value);
    if (region->bound)
        emit_number(json, "bound", region->bound->value);
    emit_vector(json, "point", product->point, region->body->ambient);
    emit_number(json, "residence_time", product->residence_time);
    emit_open(json, "network", '[', false);
    for (size_t u = 0; u < region->unit_count; u++)
        write_unit(json, region, hw_region_unit(region, u));
    emit_close(json, ']');
    emit_open(json, "recipe", '[', false);
    for (size_t s = 0; s < region->step_count; s++)
        write_step(json, region, hw_region_step(region, s));
    emit_close(json, ']');
    if (!brief)
        write_unit_curves(json, region);
    emit_close(json, '}');
}

static void write_origins(struct json *json, const hw_region *region)
{
    emit_open(json, "vertex_origins", '[', true);
    for (size_t v = 0; v < region->body->vertex_count; v++)
        emit_string(json, NULL, unit_names[hw_region_vertex_origin(region, v)]);
    emit_close(json, ']');
    emit_open(json, "facet_origins", '[', true);
    for (size_t f = 0; f < region->body->facet_count; f++)
        emit_string(json, NULL, unit_names[hw_region_facet_origin(region, f)]);
    emit_close(json, ']');
}

static void write_answers(struct json *json, const hw_region *region, bool brief)
{
    emit_count(json, "rounds", region->rounds);
    emit_bool(json, "converged", region->converged);
    if (!region->converged)
        emit_string(json, "reason", region->reason);
    emit_strings(json, "state_variables", region->state_variables, region->state_variable_count,
                 true);
    if (region->infeasible)
        emit_bool(json, "feasible", false);
    else if (region->unit_count)
        write_optimum(json, region, brief);
    if (region->bound)
        outer_bound_write(json, &((const struct region *)region)->bound, brief);
}

/* A region that has not converged is a whole polytope, and also the inner part of a stopped result.
 */
hw_status hw_region_write(const hw_region *region, hw_format format, FILE *stream, hw_error *error)
{
    const bool brief = format == HW_FORMAT_JSON_BRIEF;
    if (format != HW_FORMAT_JSON && !brief)
        return hw_polyhedron_write(region->body, format, stream, error);
    struct json json = {.stream = stream};
    hw_polyhedron partial = *region->body;
    partial.outcome = region->converged ? partial.outcome : HW_STOPPED;
    emit_open(&json, NULL, '{', false);
    const hw_status summed_up = write_json_summary(&json, &partial);
    if (summed_up != HW_OK)
        return write_finish(stream, summed_up, error);
    write_answers(&json, region, brief);
    hw_status status = brief ? HW_OK : write_json_arrays(&json, region->body);
    if (!brief) {
        const struct region *whole = (const struct region *)region;
        write_origins(&json, region);
        emit_paths(&json, "curves", whole->paths, whole->path_count, region->body->ambient);
    }
    partial.facet_count = 0;
    if (status == HW_OK && !brief && !region->converged)
        status = write_json_arrays(&json, &partial);
    emit_close(&json, '}');
    return write_finish(stream, status, error);
}
