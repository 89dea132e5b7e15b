/* An attainable region from its JSON. Only its form is checked. What an earlier release did not
 * write stays empty: the curves, the network, and the origins, which are then all mixing. */
#include "trajectory/attain/region.h"

#include "lib/io/json_fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Which of the names is a key of the object. */
static size_t find_kind(struct fields *fields, const json_t *object, const char *key,
                        const char *const *names, size_t count)
{
    size_t kind = 0;
    while (kind < count && !json_object_get(object, names[kind]))
        kind++;
    return fields_require(fields, kind < count, key) ? kind : 0;
}

/* The first reactor that is read tells the names of the controls. */
static void name_controls(struct fields *fields, const json_t *reactor, hw_region *region)
{
    json_t *controls = json_object_get(reactor, "controls");
    if (region->controls || json_object_size(controls) == 0)
        return;
    const char **names =
        (const char **)fields_allocate(fields, json_object_size(controls), sizeof *names);
    for (void *entry = json_object_iter(controls); names && entry;
         entry = json_object_iter_next(controls, entry)) {
        const char *name = json_object_iter_key(entry);
        if (!(names[region->control_count++] = arena_string(fields->arena, name, strlen(name))))
            fields->status = HW_ERROR_MEMORY;
    }
    region->controls = names;
}

/* A row for each section. A tank, and a step of the recipe, are their own section. */
static const double *read_controls(struct fields *fields, const json_t *sections, size_t count,
                                   hw_region *region)
{
    const bool is_list = json_is_array(sections);
    name_controls(fields, is_list ? json_array_get(sections, 0) : sections, region);
    const size_t width = region->control_count;
    double *rows = width ? fields_allocate(fields, count * width, sizeof *rows) : NULL;
    for (size_t i = 0; rows && i < count * width; i++) {
        const json_t *section = is_list ? json_array_get(sections, i / width) : sections;
        rows[i] = field_number(
            fields, FIELD(json_object_get(section, "controls"), region->controls[i % width]));
    }
    return rows;
}

static const double *read_column(struct fields *fields, const json_t *sections, const char *key,
                                 size_t count)
{
    double *column = fields_allocate(fields, count, sizeof *column);
    for (size_t s = 0; column && s < count; s++) {
        const json_t *section = json_is_array(sections) ? json_array_get(sections, s) : sections;
        column[s] = field_number(fields, FIELD(section, key));
    }
    return column;
}

/* The inputs of step or unit number `index`, which are earlier ones unless it is a start. */
struct inputs {
    size_t count;
    const size_t *places;
    const double *weights;
};

static struct inputs read_inputs(struct fields *fields, const json_t *object, const char *kind,
                                 size_t index)
{
    if (strcmp(kind, "mix") == 0) {
        const size_t count = json_array_size(json_object_get(object, kind));
        fields_require(fields, count > 0, kind);
        return (struct inputs){count, field_indices(fields, FIELD(object, kind), count, index),
                               field_vector(fields, FIELD(object, "weights"), count)};
    }
    const bool has_side = strcmp(kind, "dsr") == 0;
    size_t *places = fields_allocate(fields, 2, sizeof *places);
    if (places)
        places[0] =
            field_index(fields, FIELD(object, kind), strcmp(kind, "start") == 0 ? NO_INDEX : index);
    if (places && has_side)
        places[1] = field_index(fields, FIELD(object, "side"), index);
    return (struct inputs){has_side ? 2 : 1, places, NULL};
}

static hw_step read_step(struct fields *fields, const json_t *object, size_t index,
                         hw_region *region)
{
    const size_t action = find_kind(fields, object, "recipe", action_names, ACTION_COUNT);
    const struct inputs inputs = read_inputs(fields, object, action_names[action], index);
    hw_step step = {.action = (hw_action)action,
                    .input_count = inputs.count,
                    .inputs = inputs.places,
                    .weights = inputs.weights,
                    .point = field_vector(fields, FIELD(object, "point"), region->body->ambient)};
    if (action == HW_ACTION_REACT || action == HW_ACTION_TANK) {
        const char *key = action == HW_ACTION_REACT ? "time" : "residence_time";
        step.time = field_number(fields, FIELD(object, key));
        step.controls = read_controls(fields, object, 1, region);
    }
    return step;
}

static hw_unit read_unit(struct fields *fields, const json_t *object, size_t index,
                         hw_region *region)
{
    const size_t kind = find_kind(fields, object, "network", unit_names, UNIT_KIND_COUNT);
    const struct inputs inputs = read_inputs(fields, object, unit_names[kind], index);
    hw_unit unit = {.kind = (hw_unit_kind)kind,
                    .input_count = inputs.count,
                    .inputs = inputs.places,
                    .weights = inputs.weights,
                    .residence_time = NAN};
    unit.point = field_vector(fields, FIELD(object, "point"), region->body->ambient);
    unit.state = field_vector(fields, FIELD(object, "state"), region->state_variable_count);
    if (kind < HW_UNIT_CSTR)
        return unit;
    const bool is_tank = kind == HW_UNIT_CSTR;
    const json_t *sections = is_tank ? object : json_object_get(object, "sections");
    const size_t count = unit.section_count = is_tank ? 1 : json_array_size(sections);
    fields_require(fields, count > 0, "sections");
    unit.times = read_column(fields, sections, is_tank ? "residence_time" : "time", count);
    unit.rates = kind == HW_UNIT_DSR ? read_column(fields, sections, "rate", count) : NULL;
    unit.controls = read_controls(fields, sections, count, region);
    return unit;
}

static void read_optimum(struct fields *fields, const json_t *object, struct region *whole)
{
    hw_region *region = &whole->public;
    const json_t *network = json_object_get(object, "network"),
                 *recipe = json_object_get(object, "recipe");
    region->value = field_number(fields, FIELD(object, "value"));
    region->unit_count = json_array_size(network);
    region->step_count = json_array_size(recipe);
    size_t path_count;
    const hw_path *paths =
        field_paths(fields, FIELD(object, "curves"), region->body->ambient, &path_count);
    hw_unit *units = whole->optimum.units =
        fields_allocate(fields, region->unit_count, sizeof *units);
    hw_step *steps = whole->optimum.steps =
        fields_allocate(fields, region->step_count, sizeof *steps);
    for (size_t u = 0; units && u < region->unit_count; u++) {
        units[u] = read_unit(fields, json_array_get(network, u), u, region);
        units[u].path = paths && u < path_count ? paths[u] : (hw_path){0};
        if (u + 1 == region->unit_count)
            units[u].residence_time = field_number(fields, FIELD(object, "residence_time"));
    }
    for (size_t s = 0; steps && s < region->step_count; s++)
        steps[s] = read_step(fields, json_array_get(recipe, s), s, region);
    for (size_t u = 0; units && region->control_count && u < region->unit_count; u++)
        fields_require(fields, units[u].kind < HW_UNIT_CSTR || units[u].controls, "controls");
}

/* The rows of a certificate are strings, `width` to a row. */
static const char **read_integer_rows(struct fields *fields, const json_t *rows, const char *key,
                                      size_t width, size_t *count)
{
    *count = json_array_size(rows);
    for (size_t i = 0; i < *count; i++)
        fields_require(fields, json_array_size(json_array_get(rows, i)) == width, key);
    const char **texts = (const char **)fields_allocate(fields, *count * width, sizeof *texts);
    for (size_t i = 0; texts && i < *count * width; i++)
        texts[i] =
            field_text(fields, json_array_get(json_array_get(rows, i / width), i % width), key);
    return texts;
}

static void read_certificate(struct fields *fields, const json_t *object, struct outer_bound *bound)
{
    static const char *const arithmetics[] = {"interval", "rational"};
    bound->is_rational =
        field_word(fields, FIELD(object, "arithmetic"), arithmetics, COUNT_OF(arithmetics));
    bound->has_all_tanks = json_is_true(json_object_get(object, "all_tanks"));
    bound->variables = field_texts(fields, FIELD(object, "variables"), &bound->variable_count);
    const size_t width = bound->variable_count + 1;
    bound->equations =
        read_integer_rows(fields, FIELD(object, "equations"), width, &bound->equation_count);
    bound->rows = read_integer_rows(fields, FIELD(object, "facets"), width, &bound->row_count);
}

static hw_status read_bound(struct fields *fields, const json_t *object, const json_t *optimum,
                            struct region *region)
{
    struct outer_bound *bound = &region->bound;
    region->public.bound = &bound->public;
    bound->public.proved = json_is_true(json_object_get(object, "proved"));
    bound->public.value = optimum ? field_number(fields, FIELD(optimum, "bound")) : (double)NAN;
    if (!bound->public.proved) {
        bound->public.reason = field_text(fields, FIELD(object, "reason"));
        return fields->status;
    }
    read_certificate(fields, json_object_get(object, "certificate"), bound);
    TRY(fields->status);
    TRY(companion_of_json(object, region->body, fields->place, &bound->body, fields->error));
    bound->public.body = bound->body;
    return HW_OK;
}

static hw_unit_kind *read_origins(struct fields *fields, const json_t *list, const char *key,
                                  size_t count)
{
    hw_unit_kind *origins = fields_allocate(fields, count, sizeof *origins);
    for (size_t i = 0; origins && i < count; i++)
        origins[i] = list ? (hw_unit_kind)field_word(fields, json_array_get(list, i), key,
                                                     unit_names, UNIT_KIND_COUNT)
                          : HW_UNIT_MIX;
    return origins;
}

static hw_status read_all(const json_t *root, struct place place, struct region *whole,
                          hw_error *error)
{
    hw_region *region = &whole->public;
    struct fields fields = {&whole->arena, place, error, HW_OK};
    const json_t *optimum = json_object_get(root, "optimum"),
                 *bound = json_object_get(root, "bound");
    bool stopped;
    TRY(body_of_json(root, "attain", place, &whole->body, &stopped, error));
    const hw_polyhedron *body = region->body = whole->body;
    region->converged = !stopped;
    region->infeasible = json_is_false(json_object_get(root, "feasible"));
    region->value = NAN;
    region->rounds = field_index(&fields, FIELD(root, "rounds"), SIZE_MAX);
    region->reason = stopped ? field_text(&fields, FIELD(root, "reason")) : NULL;
    region->state_variables =
        field_texts(&fields, FIELD(root, "state_variables"), &region->state_variable_count);
    whole->vertex_origins =
        read_origins(&fields, FIELD(root, "vertex_origins"), body->vertex_count);
    whole->facet_origins = read_origins(&fields, FIELD(root, "facet_origins"), body->facet_count);
    whole->paths = field_paths(&fields, FIELD(root, "curves"), body->ambient, &whole->path_count);
    if (optimum)
        read_optimum(&fields, optimum, whole);
    return bound ? read_bound(&fields, bound, optimum, whole) : fields.status;
}

/* Closes the text. `status` is that of opening it. */
static hw_status read_region(struct text *text, hw_status status, hw_region **region,
                             hw_error *error)
{
    json_t *root = NULL;
    struct region *read = NULL;
    if (status == HW_OK)
        status = json_of_text(text, "a JSON result", &root, error);
    if (status == HW_OK)
        status = (read = allocate(1, sizeof *read))
                     ? read_all(root, (struct place){text->place.file, 0}, read, error)
                     : HW_ERROR_MEMORY;
    json_decref(root);
    text_close(text);
    if (status != HW_OK)
        hw_region_free((hw_region *)read);
    *region = status == HW_OK ? (hw_region *)read : NULL;
    return error_finish(error, status);
}

hw_status hw_region_read(const char *path, hw_region **region, hw_error *error)
{
    struct text text;
    return read_region(&text, text_open(path, &text, error), region, error);
}

hw_status hw_region_read_memory(const void *bytes, size_t size, const char *name,
                                hw_region **region, hw_error *error)
{
    struct text text;
    return read_region(&text, text_of_memory(bytes, size, name, &text, error), region, error);
}
