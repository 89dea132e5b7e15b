/* A convex trajectory as JSON. */
#include "trajectory/result.h"

#include "lib/base/status.h"
#include "lib/io/write.h"
#include "trajectory/palette.h"

#include <stdlib.h>

const char *const ending_names[ENDING_COUNT] = {"time", "steady state", "periodic", "limit cycle"};
const char *const flow_names[FLOW_COUNT] = {NULL, "inward", "outward", "mixed", "tangent"};

static void write_orbits(struct json *json, const hw_convex_trajectory *result)
{
    emit_open(json, "trajectories", '[', false);
    for (size_t i = 0; i < result->orbit_count; i++) {
        const hw_orbit *orbit = &result->orbits[i];
        emit_open(json, NULL, '{', false);
        emit_vector(json, "start", orbit->start, result->body->ambient);
        emit_vector(json, "end", orbit->end, result->body->ambient);
        emit_string(json, "ending", ending_names[orbit->ending]);
        if (orbit->period > 0)
            emit_number(json, "period", orbit->period);
        emit_close(json, '}');
    }
    emit_close(json, ']');
}

static void write_counts(struct json *json, const hw_convex_trajectory *result)
{
    emit_open(json, "patch_counts", '[', true);
    for (size_t k = 0; k < result->body->dimension; k++) {
        size_t count = 0;
        for (size_t p = 0; p < result->patch_count; p++)
            count += result->patches[p].patch.k == k;
        emit_count(json, NULL, count);
    }
    emit_close(json, ']');
    emit_bool(json, "counts_settled", result->counts_settled);
}

static void write_verdict(struct json *json, const hw_convex_trajectory *result, bool brief)
{
    emit_bool_or_null(json, "forward_closed", result->verdict != HW_UNDECIDED,
                      result->verdict == HW_FORWARD_CLOSED);
    if (result->verdict == HW_UNDECIDED)
        emit_string(json, "reason", result->reason);
    if (result->verdict != HW_NOT_FORWARD_CLOSED)
        return;
    emit_open(json, "witness", '{', false);
    emit_vector(json, "point", result->witness.point, result->body->ambient);
    emit_vector(json, "normal", result->witness.normal, result->body->ambient);
    emit_number(json, "escape", result->witness.escape);
    emit_number(json, "time", result->witness.time);
    emit_counts(json, "starts", result->witness.starts, result->witness.part_count);
    emit_vector(json, "times", result->witness.times, result->witness.part_count);
    emit_vector(json, "weights", result->witness.weights, result->witness.part_count);
    if (result->witness.state)
        emit_vector(json, "state", result->witness.state, result->state_count);
    if (!brief)
        emit_matrix(json, "curve", result->witness.path.points, result->witness.path.count,
                    result->body->ambient);
    emit_close(json, '}');
}

/* A cell of the zero set is a point on an edge, and otherwise a list of k points. */
static void write_face(struct json *json, const hw_face *face, size_t k, size_t n)
{
    emit_open(json, NULL, '{', true);
    emit_count(json, "facet", face->facet);
    emit_matrix(json, "points", face->points, face->corner_count, n);
    emit_vector(json, "times", face->times, face->corner_count);
    emit_vector(json, "normal", face->normal, n);
    emit_open(json, "zero_set", '[', true);
    for (size_t i = 0; i < face->zero_count; i++) {
        if (k == 1)
            emit_vector(json, NULL, face->zeros + i * n, n);
        else
            emit_matrix(json, NULL, face->zeros + i * k * n, k, n);
    }
    emit_close(json, ']');
    emit_string(json, "flow", flow_names[face->flow]);
    emit_open(json, "outward_set", '[', true);
    for (size_t i = 0; i < face->outward_count; i++)
        emit_matrix(json, NULL, face->outward + i * (k + 1) * n, k + 1, n);
    emit_close(json, ']');
    emit_close(json, '}');
}

static void write_facet_patches(struct json *json, const hw_convex_trajectory *result)
{
    emit_open(json, "facet_patches", '[', true);
    for (size_t f = 0; f < result->body->facet_count; f++) {
        const size_t patch = hw_convex_trajectory_facet_patch(result, f);
        if (patch == SIZE_MAX)
            emit_null(json, NULL);
        else
            emit_count(json, NULL, patch);
    }
    emit_close(json, ']');
}

static void write_patches(struct json *json, const hw_convex_trajectory *result, bool brief)
{
    emit_open(json, "patches", '[', false);
    for (size_t p = 0; p < result->patch_count; p++) {
        const hw_patch *patch = &result->patches[p].patch;
        emit_open(json, NULL, '{', brief);
        emit_count(json, "k", patch->k);
        emit_number(json, "measure", patch->measure);
        emit_string(json, "flow", flow_names[patch->flow]);
        emit_number(json, "outward_fraction", patch->outward_fraction);
        if (!brief) {
            emit_open(json, "faces", '[', false);
            for (size_t f = 0; f < patch->face_count; f++)
                write_face(json, &result->patches[p].faces[f], patch->k, result->body->ambient);
            emit_close(json, ']');
        }
        emit_close(json, '}');
    }
    emit_close(json, ']');
}

static void write_graph(struct json *json, const hw_convex_trajectory *result)
{
    emit_open(json, "graph", '[', false);
    for (size_t i = 0; i < result->graph.count; i += 2) {
        emit_open(json, NULL, '[', true);
        emit_count(json, NULL, result->graph.at[i]);
        emit_count(json, NULL, result->graph.at[i + 1]);
        emit_close(json, ']');
    }
    emit_close(json, ']');
}

static hw_status write_coloured(const hw_convex_trajectory *result, hw_format format, FILE *stream,
                                hw_error *error)
{
    uint32_t *colours = allocate(result->body->facet_count, sizeof *colours);
    for (size_t f = 0; colours && f < result->body->facet_count; f++) {
        const hw_patch *patch =
            hw_convex_trajectory_patch(result, hw_convex_trajectory_facet_patch(result, f));
        colours[f] = patch ? patch->rgb : NO_PATCH_COLOUR;
    }
    const hw_status status =
        colours ? write_mesh(result->body, colours, format, stream, error) : HW_ERROR_MEMORY;
    free(colours);
    return status;
}

hw_status hw_convex_trajectory_write(const hw_convex_trajectory *result, hw_format format,
                                     FILE *stream, hw_error *error)
{
    const bool brief = format == HW_FORMAT_JSON_BRIEF;
    if (is_mesh_format(format))
        return write_finish(stream, write_coloured(result, format, stream, error), error);
    if (format != HW_FORMAT_JSON && !brief)
        return hw_polyhedron_write(result->body, format, stream, error);
    struct json json = {.stream = stream};
    /* The body of a stopped run is a whole polytope, and also the inner part of a stopped result.
     */
    hw_polyhedron partial = *result->body;
    partial.outcome = result->stopped ? HW_STOPPED : partial.outcome;
    emit_open(&json, NULL, '{', false);
    const hw_status summed_up = write_json_summary(&json, &partial);
    if (summed_up != HW_OK)
        return write_finish(stream, summed_up, error);
    if (result->incidence_proved)
        emit_bool(&json, "incidence_proved", true);
    if (result->state_variables)
        emit_strings(&json, "state_variables", result->state_variables, result->state_count, true);
    if (result->parameter)
        emit_string(&json, "parameter", result->parameter);
    write_orbits(&json, result);
    write_counts(&json, result);
    write_verdict(&json, result, brief);
    write_patches(&json, result, brief);
    if (!brief) {
        write_facet_patches(&json, result);
        emit_paths(&json, "curves", result->paths, result->path_count, result->body->ambient);
    }
    if (!brief && result->has_graph)
        write_graph(&json, result);
    hw_status status = brief ? HW_OK : write_json_arrays(&json, result->body);
    partial.facet_count = 0;
    if (status == HW_OK && !brief && result->stopped)
        status = write_json_arrays(&json, &partial);
    emit_close(&json, '}');
    return write_finish(stream, status, error);
}
