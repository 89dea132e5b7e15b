/* A JSON result as a polyhedron. It is taken as it stands, and only its form is checked. */
#include "lib/io/read_json.h"

#include "lib/base/limits.h"

#include "lib/io/write.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct reader {
    const json_t *root;
    struct place place;
    hw_error *error;
    hw_polyhedron *result;
    struct numbers rows; /* scratch */
};

hw_status result_is_damaged(struct place place, const char *key, hw_error *error)
{
    return BAD_INPUT(error, place,
                     "'%s' is missing, or is not as in a whole result; one that was written with "
                     "--brief cannot be read",
                     key);
}

static hw_status damaged(const struct reader *reader, const char *key)
{
    return result_is_damaged(reader->place, key, reader->error);
}

/* Appends to reader->rows. */
static hw_status read_rows(struct reader *reader, const json_t *object, const char *key,
                           size_t width, size_t *count)
{
    const json_t *array = json_object_get(object, key);
    struct numbers *rows = &reader->rows;
    *count = json_array_size(array);
    if (!json_is_array(array))
        return damaged(reader, key);
    for (size_t i = 0; i < *count; i++) {
        TRY(RESERVE(rows->at, rows->capacity, rows->count + width));
        if (!json_to_vector(json_array_get(array, i), width, rows->at + rows->count))
            return damaged(reader, key);
        rows->count += width;
    }
    return RESERVE(rows->at, rows->capacity, 1);
}

static double *take_rows(struct reader *reader)
{
    double *rows = reader->rows.at;
    reader->rows = (struct numbers){0};
    return rows;
}

/* Reads lists of generators. How many there should be, and which, is for hw_verify() to say. */
static hw_status read_lists(const struct reader *reader, const char *key, struct lists *lists)
{
    const json_t *array = json_object_get(reader->root, key);
    if (!json_is_array(array))
        return damaged(reader, key);
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *list = json_array_get(array, i);
        for (size_t j = 0, index; j < json_array_size(list); j++) {
            if (!json_to_count(json_array_get(list, j), &index) || index >= NO_INDEX)
                return damaged(reader, key);
            TRY(indices_push(&lists->items, (uint32_t)index));
        }
        TRY(lists_close(lists));
    }
    return HW_OK;
}

static hw_status read_names(const struct reader *reader, const char *key, size_t count,
                            struct arena *arena, const char ***copies)
{
    const json_t *names = json_object_get(reader->root, key);
    if (names && !ARENA_NEW(arena, *copies, count))
        return HW_ERROR_MEMORY;
    for (size_t k = 0; names && k < count; k++) {
        const char *name = json_string_value(json_array_get(names, k));
        if (!name)
            return damaged(reader, key);
        (*copies)[k] = arena_string(arena, name, strlen(name));
    }
    return arena->failed ? HW_ERROR_MEMORY : HW_OK;
}

/* Returns `count` if the key's value is none of the words. */
static size_t find_word(const struct reader *reader, const char *key, const char *const *words,
                        size_t count)
{
    const char *word = json_string_value(json_object_get(reader->root, key));
    size_t i = 0;
    while (i < count && !(word && strcmp(word, words[i]) == 0))
        i++;
    return i;
}

static hw_status read_summary(struct reader *reader)
{
    static const char *const commands[] = {"hull", "solve",      "project",
                                           "poly", "trajectory", "attain"};
    const size_t command = find_word(reader, "command", commands, COUNT_OF(commands));
    const size_t outcome = find_word(reader, "status", outcome_names, OUTCOME_COUNT);
    size_t format, n;
    if (!json_to_count(json_object_get(reader->root, "format"), &format) ||
        command == COUNT_OF(commands))
        return BAD_INPUT(reader->error, reader->place,
                         "this JSON is not the result of a command that gives a polyhedron");
    if (format > JSON_FORMAT_VERSION)
        return FAIL_AT(reader->error, HW_ERROR_UNSUPPORTED, reader->place,
                       "this result has format %zu, which needs a later release", format);
    if (outcome == OUTCOME_COUNT)
        return damaged(reader, "status");
    if (!json_to_count(json_object_get(reader->root, "ambient_dimension"), &n) || n == 0 ||
        n > LIMIT_COORDINATES)
        return damaged(reader, "ambient_dimension");
    hw_polyhedron *result = reader->result = polyhedron_create(n);
    if (!result)
        return HW_ERROR_MEMORY;
    result->command = commands[command];
    result->outcome = (hw_outcome)outcome;
    const json_t *bound = json_object_get(reader->root, "error_bound"),
                 *volume = json_object_get(reader->root, "volume");
    const json_t *direction = json_object_get(reader->root, "direction");
    const char *problem = json_string_value(json_object_get(reader->root, "problem"));
    result->error_bound = json_is_number(bound) ? json_number_value(bound) : INFINITY;
    result->volume = json_is_number(volume) ? json_number_value(volume) : NAN;
    result->problem = problem ? strtoull(problem, NULL, 16) : 0;
    if (!json_to_count(json_object_get(reader->root, "dimension"), &result->dimension) ||
        result->dimension > n) {
        if (result->outcome < HW_INFEASIBLE)
            return damaged(reader, "dimension");
        result->dimension = result->outcome == HW_STOPPED ? SIZE_MAX : 0;
    }
    if (direction && !(result->direction = allocate(n, sizeof *result->direction)))
        return HW_ERROR_MEMORY;
    if (direction && !json_to_vector(direction, n, result->direction))
        return damaged(reader, "direction");
    return read_names(reader, "variables", result->ambient, &result->names, &result->variables);
}

static hw_status read_state(struct reader *reader)
{
    hw_polyhedron *result = reader->result;
    const json_t *state = json_object_get(reader->root, "state");
    size_t count;
    if (!state)
        return HW_OK;
    if (!json_to_count(json_object_get(state, "confirmed"), &result->confirmed) ||
        result->confirmed > result->facet_count)
        return damaged(reader, "confirmed");
    TRY(read_rows(reader, state, "open", result->ambient + 2, &count));
    result->open = reader->rows;
    take_rows(reader);
    return HW_OK;
}

static hw_status read_origins(struct reader *reader, const json_t *object)
{
    hw_polyhedron *result = reader->result;
    const json_t *indices = json_object_get(object, "indices"),
                 *preimages = json_object_get(object, "preimages");
    size_t count;
    if (indices && !(result->indices = allocate(result->vertex_count, sizeof *result->indices)))
        return HW_ERROR_MEMORY;
    for (size_t v = 0; indices && v < result->vertex_count; v++)
        if (!json_to_count(json_array_get(indices, v), &result->indices[v]))
            result->indices[v] = SIZE_MAX;
    if (!preimages)
        return HW_OK;
    result->has_fluxes = json_is_true(json_object_get(object, "metabolic"));
    result->preimage_size = json_array_size(json_array_get(preimages, 0));
    TRY(read_rows(reader, object, "preimages", result->preimage_size, &count));
    result->preimages = take_rows(reader);
    if (count != polyhedron_generator_count(result)) {
        free(result->preimages);
        result->preimages = NULL;
    }
    return read_names(reader, "preimage_variables", result->preimage_size, &result->preimage_names,
                      &result->preimage_variables);
}

static hw_status read_multipliers(struct reader *reader)
{
    hw_polyhedron *result = reader->result;
    const json_t *multipliers = json_object_get(reader->root, "multipliers");
    size_t count;
    if (!multipliers)
        return HW_OK;
    result->multiplier_size = json_array_size(json_array_get(multipliers, 0));
    TRY(read_rows(reader, reader->root, "multipliers", result->multiplier_size, &count));
    result->multipliers = take_rows(reader);
    return count == result->facet_count ? HW_OK : damaged(reader, "multipliers");
}

static bool is_rational(const char *text)
{
    const char *digits = text + (*text == '-'), *end = digits + strspn(digits, "0123456789");
    return end > digits && (!*end || (*end == '/' && end[1] > '0' &&
                                      end[1 + strspn(end + 1, "0123456789")] == '\0'));
}

static hw_status read_exact(const struct reader *reader)
{
    hw_polyhedron *result = reader->result;
    const json_t *exact = json_object_get(reader->root, "exact");

    const char *volume = json_string_value(json_object_get(exact, "volume"));
    result->is_exact = exact != NULL;
    for (size_t part = 0; exact && part < HW_PART_VOLUME; part++) {
        const json_t *rows = json_object_get(exact, part_names[part]);
        const size_t width = result->ambient + (part >= HW_PART_FACETS);
        for (size_t i = 0; i < json_array_size(rows) * width; i++) {
            const char *text =
                json_string_value(json_array_get(json_array_get(rows, i / width), i % width));
            if (!text || !is_rational(text))
                return damaged(reader, "exact");
            TRY(texts_push(&result->exact[part], text));
        }
    }
    return volume ? texts_push(&result->exact[HW_PART_VOLUME], volume) : HW_OK;
}

/* Results of earlier releases have none of these. */
static hw_status read_measures(const struct reader *reader)
{
    hw_polyhedron *result = reader->result;
    const size_t n = result->ambient;
    const json_t *centroid = json_object_get(reader->root, "centroid"),
                 *area = json_object_get(reader->root, "surface_area"),
                 *boundary = json_object_get(reader->root, "boundary");
    if (!(result->stated_measures = allocate(n + 1, sizeof *result->stated_measures)))
        return HW_ERROR_MEMORY;
    for (size_t j = 0; j <= n; j++)
        result->stated_measures[j] = NAN;
    if (centroid && !json_is_null(centroid) &&
        !json_to_vector(centroid, n, result->stated_measures))
        return damaged(reader, "centroid");
    if (json_is_number(area))
        result->stated_measures[n] = json_number_value(area);
    else if (area && !json_is_null(area))
        return damaged(reader, "surface_area");
    if (boundary && json_array_size(boundary) == 0)
        return damaged(reader, "boundary");
    for (size_t i = 0, vertex; i < json_array_size(boundary); i++) {
        if (!json_to_count(json_array_get(boundary, i), &vertex) || vertex >= NO_INDEX)
            return damaged(reader, "boundary");
        TRY(indices_push(&result->stated_boundary, (uint32_t)vertex));
    }
    return HW_OK;
}

static hw_status read_arrays(struct reader *reader)
{
    hw_polyhedron *result = reader->result;
    const size_t n = result->ambient;
    const bool stopped = result->outcome == HW_STOPPED;
    const json_t *inner = stopped ? json_object_get(reader->root, "inner") : reader->root;
    const json_t *outer = stopped ? json_object_get(reader->root, "outer") : reader->root;
    TRY(read_rows(reader, inner, "vertices", n, &result->vertex_count));
    TRY(read_rows(reader, inner, "rays", n, &result->ray_count));
    if (!stopped)
        TRY(read_rows(reader, inner, "lines", n, &result->line_count));
    result->generators = take_rows(reader);
    result->is_integer_hull = json_is_true(json_object_get(outer, "integer"));
    result->vertices_only = !stopped && json_is_true(json_object_get(outer, "vertices_only"));
    if (!result->vertices_only)
        TRY(read_rows(reader, outer, "facets", n + 1, &result->facet_count));
    result->facets = take_rows(reader);
    TRY(read_origins(reader, inner));
    if (stopped)
        return read_state(reader);
    TRY(read_rows(reader, outer, "equations", n + 1, &result->equation_count));
    result->equations = take_rows(reader);
    if (result->vertices_only)
        return read_exact(reader);
    TRY(read_lists(reader, "incidence", &result->incidence));
    TRY(read_lists(reader, "adjacency", &result->stated_edges));
    TRY(read_measures(reader));
    TRY(read_multipliers(reader));
    return read_exact(reader);
}

hw_status polyhedron_read_text(struct text *text, bool as_claim, hw_polyhedron **polyhedron,
                               hw_error *error)
{
    json_t *root;
    *polyhedron = NULL;
    TRY(json_of_text(text, "a JSON result", &root, error));
    struct reader reader = {.root = root, .place.file = text->place.file, .error = error};
    hw_status status = read_summary(&reader);
    if (status == HW_OK)
        status = read_arrays(&reader);
    const char *key = status == HW_OK ? polyhedron_inconsistent_key(reader.result) : NULL;
    if (key && as_claim)
        reader.result->is_mere_claim = true;
    else if (key)
        status = damaged(&reader, key);
    json_decref(root);
    free(reader.rows.at);
    if (status == HW_OK)
        *polyhedron = reader.result;
    else
        hw_polyhedron_free(reader.result);
    return status;
}

static hw_status hand_over(struct reader *reader, hw_status status, hw_polyhedron **polyhedron)
{
    const char *key = status == HW_OK ? polyhedron_inconsistent_key(reader->result) : NULL;
    free(reader->rows.at);
    *polyhedron = reader->result;
    return key ? damaged(reader, key) : status;
}

static hw_status read_body(struct reader *reader, const char *command, bool *stopped)
{
    TRY(read_summary(reader));
    hw_polyhedron *body = reader->result;
    if (strcmp(body->command, command) != 0)
        return BAD_INPUT(reader->error, reader->place, "this is a result of %s, not of %s",
                         body->command, command);
    *stopped = body->outcome == HW_STOPPED;
    if (body->outcome == HW_INFEASIBLE || body->dimension > body->ambient)
        return damaged(reader, "dimension");
    polyhedron_set_error_bound(body, body->error_bound);
    return read_arrays(reader);
}

hw_status body_of_json(const json_t *root, const char *command, struct place place,
                       hw_polyhedron **body, bool *stopped, hw_error *error)
{
    struct reader reader = {.root = root, .place = place, .error = error};
    return hand_over(&reader, read_body(&reader, command, stopped), body);
}

static hw_status read_companion(struct reader *reader, const hw_polyhedron *body)
{
    const size_t n = body->ambient;
    const json_t *root = reader->root, *volume = json_object_get(root, "volume");
    hw_polyhedron *result = reader->result = polyhedron_create(n);
    if (!result)
        return HW_ERROR_MEMORY;
    result->command = body->command;
    polyhedron_set_error_bound(result, 0);
    result->volume = json_is_number(volume) ? json_number_value(volume) : NAN;
    TRY(read_rows(reader, root, "vertices", n, &result->vertex_count));
    TRY(read_rows(reader, root, "rays", n, &result->ray_count));
    result->generators = take_rows(reader);
    TRY(read_rows(reader, root, "facets", n + 1, &result->facet_count));
    result->facets = take_rows(reader);
    TRY(read_rows(reader, root, "equations", n + 1, &result->equation_count));
    result->equations = take_rows(reader);
    if (result->equation_count > n)
        return damaged(reader, "equations");
    result->dimension = n - result->equation_count;
    TRY(read_lists(reader, "incidence", &result->incidence));
    return body->variables ? hw_polyhedron_set_variables(result, body->variables, NULL) : HW_OK;
}

hw_status companion_of_json(const json_t *object, const hw_polyhedron *body, struct place place,
                            hw_polyhedron **companion, hw_error *error)
{
    struct reader reader = {.root = object, .place = place, .error = error};
    return hand_over(&reader, read_companion(&reader, body), companion);
}

/* Closes the text. `status` is that of opening it. */
static hw_status read_polyhedron(struct text *text, hw_status status, hw_polyhedron **polyhedron,
                                 hw_error *error)
{
    *polyhedron = NULL;
    if (status == HW_OK)
        status = polyhedron_read_text(text, false, polyhedron, error);
    text_close(text);
    return error_finish(error, status);
}

hw_status hw_polyhedron_read(const char *path, hw_polyhedron **polyhedron, hw_error *error)
{
    struct text text;
    return read_polyhedron(&text, text_open(path, &text, error), polyhedron, error);
}

hw_status hw_polyhedron_read_memory(const void *bytes, size_t size, const char *name,
                                    hw_polyhedron **polyhedron, hw_error *error)
{
    struct text text;
    return read_polyhedron(&text, text_of_memory(bytes, size, name, &text, error), polyhedron,
                           error);
}
