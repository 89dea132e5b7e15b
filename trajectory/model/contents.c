/* hw_model_list_contents(): the names of a model by their roles, with their values. */
#include "trajectory/model/definition.h"

#include "lib/base/dense.h"

#include <stdlib.h>
#include <string.h>

struct contents {
    hw_model_contents public;
    struct arena arena;
};

void hw_model_contents_free(hw_model_contents *contents)
{
    if (contents)
        arena_free(&((struct contents *)contents)->arena);
    free(contents);
}

static const char *copy_of(struct arena *arena, const char *text)
{
    return arena_string(arena, text, strlen(text));
}

static hw_status list_state(const hw_model *model, hw_model_contents *contents, struct arena *arena)
{
    const size_t n = contents->variable_count = model->n - model->control_count;
    contents->coordinate_count = model->kept_count;
    contents->start_count = model_has_dynamics(model) ? model_point_count(model) : 0;
    contents->control_count = model->control_count;
    if (model->names) {
        contents->variables = arena_strings(arena, model->names, n);
        contents->coordinates = arena_strings(arena, model->kept_names, model->kept_count);
        contents->controls = arena_strings(arena, model->names + n, model->control_count);
    }
    double *starts, *bounds;
    contents->starts = ARENA_NEW(arena, starts, contents->start_count * n);
    contents->control_bounds = ARENA_NEW(arena, bounds, 2 * model->control_count);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; n > 0 && i < contents->start_count; i++)
        copy_vector(starts + i * n, model->points.at + i * model->n, n);
    for (size_t i = 0; i < model->control_count; i++) {
        bounds[2 * i] = model->controls[i].low;
        bounds[2 * i + 1] = model->controls[i].high;
    }
    return HW_OK;
}

static bool is_in_state(const hw_model *model, size_t q)
{
    const struct quantity *quantity = &model->definition->quantities[q];
    const struct node *node = &model->graph.nodes[model->quantity_nodes[q]];
    if (model->kind == MODEL_PARAMETRISED)
        return quantity->is_variable;
    return node->operation == OP_VARIABLE &&
           strcmp(model->names[node->left], model->definition->names.at[q]) == 0;
}

static hw_status list_quantities(const hw_model *model, hw_model_contents *contents,
                                 struct arena *arena)
{
    const struct definition *definition = model->definition;
    const size_t count = names_count(&definition->names);
    const char **constants, **defined;
    double *values;
    contents->constants = ARENA_NEW(arena, constants, count);
    contents->values = ARENA_NEW(arena, values, count);
    contents->defined = ARENA_NEW(arena, defined, count);
    for (size_t q = 0; !arena->failed && q < count; q++) {
        const struct quantity *quantity = &definition->quantities[q];
        const uint32_t node = model->quantity_nodes[q];
        if (node == NO_INDEX || is_in_state(model, q))
            continue;
        const char *name = copy_of(arena, definition->names.at[q]);
        if (expression_is_constant(&model->graph, node) &&
            (quantity->rule.node == NO_INDEX || quantity->is_settable)) {
            values[contents->constant_count] = model->graph.nodes[node].value;
            constants[contents->constant_count++] = name;
        } else {
            defined[contents->defined_count++] = name;
        }
    }
    if (definition->flattened_sbml)
        contents->flattened_sbml = copy_of(arena, definition->flattened_sbml);
    return arena->failed ? HW_ERROR_MEMORY : HW_OK;
}

hw_status hw_model_list_contents(const hw_model *model, hw_model_contents **contents,
                                 hw_error *error)
{
    struct contents *listed = allocate(1, sizeof *listed);
    *contents = NULL;
    if (!listed)
        return error_finish(error, HW_ERROR_MEMORY);
    listed->public.begin = model->timed ? model->begin : (double)NAN;
    listed->public.end = model->timed ? model->end : (double)NAN;
    hw_status status = list_state(model, &listed->public, &listed->arena);
    if (status == HW_OK && model->definition)
        status = list_quantities(model, &listed->public, &listed->arena);
    if (status == HW_OK)
        *contents = &listed->public;
    else
        hw_model_contents_free(&listed->public);
    return error_finish(error, status);
}
