/* A convex trajectory as JSON. */
#include "trajectory/result.h"

#include "lib/base/status.h"
#include "lib/io/write.h"

static void write_orbits(struct json *json, const hw_convex_trajectory *result)
{
    static const char *const endings[] = {"time", "steady state", "periodic", "limit cycle"};
    json_open(json, "trajectories", '[', false);
    for (size_t i = 0; i < result->orbit_count; i++) {
        const hw_orbit *orbit = &result->orbits[i];
        json_open(json, NULL, '{', false);
        json_vector(json, "start", orbit->start, result->body->ambient);
        json_vector(json, "end", orbit->end, result->body->ambient);
        json_string(json, "ending", endings[orbit->ending]);
        if (orbit->period > 0)
            json_number(json, "period", orbit->period);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void write_counts(struct json *json, const hw_convex_trajectory *result)
{
    json_open(json, "patch_counts", '[', true);
    for (size_t k = 0; k < result->body->dimension; k++) {
        size_t count = 0;
        for (size_t p = 0; p < result->patch_count; p++)
            count += result->patches[p].patch.k == k;
        json_count(json, NULL, count);
    }
    json_close(json, ']');
    json_bool(json, "counts_settled", result->counts_settled);
}

static void write_verdict(struct json *json, const hw_convex_trajectory *result)
{
    if (result->verdict == HW_UNDECIDED) {
        json_null(json, "forward_closed");
        json_string(json, "reason", result->reason);
        return;
    }
    json_bool(json, "forward_closed", result->verdict == HW_FORWARD_CLOSED);
    if (result->verdict == HW_FORWARD_CLOSED)
        return;
    json_open(json, "witness", '{', false);
    json_vector(json, "point", result->witness.point, result->body->ambient);
    json_vector(json, "normal", result->witness.normal, result->body->ambient);
    json_number(json, "escape", result->witness.escape);
    json_number(json, "time", result->witness.time);
    json_close(json, '}');
}

/* A cell of the zero set is a point on an edge, and otherwise a list of k points. */
static void write_face(struct json *json, const hw_face *face, size_t k, size_t n)
{
    json_open(json, NULL, '{', true);
    json_count(json, "facet", face->facet);
    json_matrix(json, "points", face->points, face->corner_count, n);
    json_vector(json, "times", face->times, face->corner_count);
    json_vector(json, "normal", face->normal, n);
    json_open(json, "zero_set", '[', true);
    for (size_t i = 0; i < face->zero_count; i++) {
        if (k == 1)
            json_vector(json, NULL, face->zeros + i * n, n);
        else
            json_matrix(json, NULL, face->zeros + i * k * n, k, n);
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void write_patches(struct json *json, const hw_convex_trajectory *result, bool brief)
{
    static const char *const flows[] = {NULL, "inward", "outward", "mixed", "tangent"};
    json_open(json, "patches", '[', false);
    for (size_t p = 0; p < result->patch_count; p++) {
        const hw_patch *patch = &result->patches[p].patch;
        json_open(json, NULL, '{', brief);
        json_count(json, "k", patch->k);
        json_number(json, "measure", patch->measure);
        json_string(json, "flow", flows[patch->flow]);
        json_number(json, "outward_fraction", patch->outward_fraction);
        if (!brief) {
            json_open(json, "faces", '[', false);
            for (size_t f = 0; f < patch->face_count; f++)
                write_face(json, &result->patches[p].faces[f], patch->k, result->body->ambient);
            json_close(json, ']');
        }
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void write_graph(struct json *json, const hw_convex_trajectory *result)
{
    json_open(json, "graph", '[', false);
    for (size_t i = 0; i < result->graph.count; i += 2) {
        json_open(json, NULL, '[', true);
        json_count(json, NULL, result->graph.at[i]);
        json_count(json, NULL, result->graph.at[i + 1]);
        json_close(json, ']');
    }
    json_close(json, ']');
}

hw_status hw_convex_trajectory_write(const hw_convex_trajectory *result, hw_format format,
                                     FILE *stream, hw_error *error)
{
    const bool brief = format == HW_FORMAT_JSON_BRIEF;
    if (format != HW_FORMAT_JSON && !brief)
        return hw_polyhedron_write(result->body, format, stream, error);
    struct json json = {.stream = stream};
    json_open(&json, NULL, '{', false);
    write_json_summary(&json, result->body);
    write_orbits(&json, result);
    write_counts(&json, result);
    write_verdict(&json, result);
    write_patches(&json, result, brief);
    if (!brief && result->has_graph)
        write_graph(&json, result);
    const hw_status status = brief ? HW_OK : write_json_arrays(&json, result->body);
    json_close(&json, '}');
    return write_finish(stream, status, error);
}
