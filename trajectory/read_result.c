/* A convex trajectory from its JSON. Only its form is checked. What an earlier release did not
 * write stays empty: the curves, the patches of the facets, and the mixture of the witness. */
#include "trajectory/result.h"

#include "lib/io/json_fields.h"
#include "trajectory/palette.h"

#include <stdlib.h>

static void read_orbits(struct fields *fields, const json_t *root, hw_convex_trajectory *result)
{
    const json_t *list = json_object_get(root, "trajectories");
    const size_t n = result->body->ambient;
    fields_require(fields, json_is_array(list), "trajectories");
    result->orbit_count = json_array_size(list);
    result->orbits = fields_allocate(fields, result->orbit_count, sizeof *result->orbits);
    for (size_t i = 0; result->orbits && i < result->orbit_count; i++) {
        const json_t *object = json_array_get(list, i);
        hw_orbit *orbit = &result->orbits[i];
        orbit->start = field_vector(fields, FIELD(object, "start"), n);
        orbit->end = field_vector(fields, FIELD(object, "end"), n);
        orbit->ending =
            (hw_ending)field_word(fields, FIELD(object, "ending"), ending_names, ENDING_COUNT);
        orbit->period = json_number_value(json_object_get(object, "period"));
    }
    result->paths = field_paths(fields, FIELD(root, "curves"), n, &result->path_count);
}

static void read_witness(struct fields *fields, const json_t *object, hw_convex_trajectory *result)
{
    const size_t n = result->body->ambient;
    hw_witness *witness = &result->witness;
    witness->point = field_vector(fields, FIELD(object, "point"), n);
    witness->normal = field_vector(fields, FIELD(object, "normal"), n);
    witness->escape = field_number(fields, FIELD(object, "escape"));
    witness->time = field_number(fields, FIELD(object, "time"));
    witness->path.points = field_matrix(fields, FIELD(object, "curve"), n, &witness->path.count);
    if (!json_object_get(object, "state"))
        return;
    const size_t parts = witness->part_count = json_array_size(json_object_get(object, "starts"));
    witness->starts = field_indices(fields, FIELD(object, "starts"), parts, result->orbit_count);
    witness->times = field_vector(fields, FIELD(object, "times"), parts);
    witness->weights = field_vector(fields, FIELD(object, "weights"), parts);
    witness->state = field_vector(fields, FIELD(object, "state"), result->state_count);
}

static void read_verdict(struct fields *fields, const json_t *root, hw_convex_trajectory *result)
{
    const json_t *closed = json_object_get(root, "forward_closed");
    fields_require(fields, json_is_boolean(closed) || json_is_null(closed), "forward_closed");
    result->verdict = json_is_true(closed)    ? HW_FORWARD_CLOSED
                      : json_is_false(closed) ? HW_NOT_FORWARD_CLOSED
                                              : HW_UNDECIDED;
    if (result->verdict == HW_UNDECIDED)
        result->reason = field_text(fields, FIELD(root, "reason"));
    if (result->verdict == HW_NOT_FORWARD_CLOSED)
        read_witness(fields, json_object_get(root, "witness"), result);
}

static void read_face(struct fields *fields, const json_t *object, const hw_polyhedron *body,
                      size_t k, hw_face *face)
{
    const size_t n = body->ambient;
    face->facet = field_index(fields, FIELD(object, "facet"), body->facet_count);
    face->points = field_matrix(fields, FIELD(object, "points"), n, &face->corner_count);
    fields_require(fields, face->corner_count > 0, "points");
    face->times = field_vector(fields, FIELD(object, "times"), face->corner_count);
    face->normal = field_vector(fields, FIELD(object, "normal"), n);
    face->zeros = k == 1
                      ? field_matrix(fields, FIELD(object, "zero_set"), n, &face->zero_count)
                      : field_matrices(fields, FIELD(object, "zero_set"), k, n, &face->zero_count);
    if (json_object_get(object, "flow"))
        face->flow = (hw_flow)field_word(fields, FIELD(object, "flow"), flow_names, FLOW_COUNT);
    face->outward =
        field_matrices(fields, FIELD(object, "outward_set"), k + 1, n, &face->outward_count);
    fields_require(fields, k > 0 || face->zero_count + face->outward_count == 0, "zero_set");
}

static void read_patch(struct fields *fields, const json_t *object, const hw_polyhedron *body,
                       struct reported_patch *reported)
{
    const json_t *faces = json_object_get(object, "faces");
    hw_patch *patch = &reported->patch;
    patch->k = field_index(fields, FIELD(object, "k"), body->dimension);
    patch->measure = field_number(fields, FIELD(object, "measure"));
    patch->flow = (hw_flow)field_word(fields, FIELD(object, "flow"), flow_names, FLOW_COUNT);
    patch->outward_fraction = field_number(fields, FIELD(object, "outward_fraction"));
    fields_require(fields, json_is_array(faces), "faces");
    patch->face_count = json_array_size(faces);
    reported->faces = fields_allocate(fields, patch->face_count, sizeof *reported->faces);
    for (size_t f = 0; reported->faces && f < patch->face_count; f++)
        read_face(fields, json_array_get(faces, f), body, patch->k, &reported->faces[f]);
}

static void read_patches(struct fields *fields, const json_t *root, hw_convex_trajectory *result)
{
    const json_t *list = json_object_get(root, "patches"),
                 *of_facets = json_object_get(root, "facet_patches");
    const size_t facets = result->body->facet_count;
    fields_require(fields, json_is_array(list), "patches");
    result->patch_count = json_array_size(list);
    result->patches = fields_allocate(fields, result->patch_count, sizeof *result->patches);
    for (size_t p = 0; result->patches && p < result->patch_count; p++) {
        read_patch(fields, json_array_get(list, p), result->body, &result->patches[p]);
        result->patches[p].patch.rgb = palette_colour(p);
    }
    if (of_facets)
        result->facet_patches = fields_allocate(fields, facets, sizeof *result->facet_patches);
    for (size_t f = 0; result->facet_patches && f < facets; f++) {
        const json_t *patch = json_array_get(of_facets, f);
        result->facet_patches[f] =
            json_is_null(patch)
                ? NO_INDEX
                : (uint32_t)field_index(fields, patch, "facet_patches", result->patch_count);
    }
}

static hw_status read_graph(struct fields *fields, const json_t *pairs,
                            hw_convex_trajectory *result)
{
    result->has_graph = pairs != NULL;
    for (size_t i = 0; i < 2 * json_array_size(pairs); i++) {
        const json_t *end = json_array_get(json_array_get(pairs, i / 2), i % 2);
        TRY(indices_push(&result->graph,
                         (uint32_t)field_index(fields, end, "graph", result->body->facet_count)));
    }
    return fields->status;
}

static hw_status read_all(const json_t *root, struct place place, hw_convex_trajectory *result,
                          hw_error *error)
{
    struct fields fields = {&result->arena, place, error, HW_OK};
    TRY(body_of_json(root, "trajectory", place, &result->body, &result->stopped, error));
    result->incidence_proved = json_is_true(json_object_get(root, "incidence_proved"));
    result->counts_settled = json_is_true(json_object_get(root, "counts_settled"));
    result->state_count = result->body->ambient;
    if (json_object_get(root, "state_variables"))
        result->state_variables =
            field_texts(&fields, FIELD(root, "state_variables"), &result->state_count);
    if (json_object_get(root, "parameter"))
        result->parameter = field_text(&fields, FIELD(root, "parameter"));
    read_orbits(&fields, root, result);
    read_verdict(&fields, root, result);
    read_patches(&fields, root, result);
    return read_graph(&fields, json_object_get(root, "graph"), result);
}

/* Closes the text. `status` is that of opening it. */
static hw_status read_result(struct text *text, hw_status status, hw_convex_trajectory **result,
                             hw_error *error)
{
    json_t *root = NULL;
    hw_convex_trajectory *read = NULL;
    if (status == HW_OK)
        status = json_of_text(text, "a JSON result", &root, error);
    if (status == HW_OK)
        status = (read = allocate(1, sizeof *read))
                     ? read_all(root, (struct place){text->place.file, 0}, read, error)
                     : HW_ERROR_MEMORY;
    json_decref(root);
    text_close(text);
    if (status != HW_OK)
        hw_convex_trajectory_free(read);
    *result = status == HW_OK ? read : NULL;
    return error_finish(error, status);
}

hw_status hw_convex_trajectory_read(const char *path, hw_convex_trajectory **result,
                                    hw_error *error)
{
    struct text text;
    return read_result(&text, text_open(path, &text, error), result, error);
}

hw_status hw_convex_trajectory_read_memory(const void *bytes, size_t size, const char *name,
                                           hw_convex_trajectory **result, hw_error *error)
{
    struct text text;
    return read_result(&text, text_of_memory(bytes, size, name, &text, error), result, error);
}
