/* The model of a vector field that is the caller's function. Its definition has a rate for each
 * variable, which is a component of one call, and so it is compiled and set like any other. */
#include "trajectory/model/callback.h"
#include "trajectory/model/definition.h"

#include "lib/base/dense.h"
#include "lib/base/limits.h"
#include "lib/base/tolerance.h"

static hw_status check_field(const hw_field *field, hw_error *error)
{
    if (!field || !field->function)
        return BAD_INPUT(error, NOWHERE, "the field has no function");
    if (field->dimension == 0 || field->dimension > LIMIT_CALLBACK_VARIABLES)
        return BAD_INPUT(error, NOWHERE, "the field must have from 1 to the limit of %d variables",
                         LIMIT_CALLBACK_VARIABLES);
    if (!(field->precision >= 0 && field->precision <= COARSEST_FIELD))
        return BAD_INPUT(error, NOWHERE, "the precision of the field must be from 0 to %g",
                         COARSEST_FIELD);
    if (field->start_count == 0 || !field->starts)
        return BAD_INPUT(error, NOWHERE, "the field needs a start");
    for (size_t i = 0; i < field->start_count; i++)
        if (!all_finite(field->starts + i * field->dimension, field->dimension))
            return BAD_INPUT(error, NOWHERE, "start %zu is not finite", i);
    return HW_OK;
}

static hw_status add_variables(const hw_field *field, struct definition *definition,
                               hw_error *error)
{
    for (size_t j = 0; j < field->dimension; j++) {
        char numbered[32];
        uint32_t quantity;
        snprintf(numbered, sizeof numbered, "x%zu", j + 1);
        const char *name = field->names ? field->names[j] : numbered;
        if (!name || !*name)
            return BAD_INPUT(error, NOWHERE, "variable %zu has no name", j);
        if (names_find(&definition->names, name) != NO_INDEX)
            return BAD_INPUT(error, NOWHERE, "two variables have the name '%.60s'", name);
        TRY(definition_add_quantity(definition, name, 0, &quantity));
        definition->quantities[quantity].is_variable = true;
        definition->quantities[quantity].initial = (struct stated){ZERO, 0};
    }
    return HW_OK;
}

/* A variable that starts at zero is taken to be as large as the others. */
static hw_status add_callback(const hw_field *field, struct definition *definition)
{
    const size_t n = field->dimension;
    struct callback *callback = arena_allocate(&definition->arena, 1, sizeof *callback);
    double *sizes = arena_allocate(&definition->arena, n + 1, sizeof *sizes);
    if (!callback || !sizes)
        return HW_ERROR_MEMORY;
    const double largest = norm_max(field->starts, field->start_count * n);
    for (size_t e = 0; e < field->start_count * n; e++)
        sizes[1 + e % n] = larger(sizes[1 + e % n], fabs(field->starts[e]));
    for (size_t j = 0; j <= n; j++)
        sizes[j] = sizes[j] > 0 ? sizes[j] : j > 0 && largest > 0 ? largest : 1;
    *callback = (struct callback){field->function, field->context, n, sizes,
                                  larger(1, field->precision / DBL_EPSILON)};
    definition->graph.callback = callback;
    return HW_OK;
}

static hw_status define(const hw_field *field, struct definition *definition, hw_error *error)
{
    struct expressions *graph = &definition->graph;
    const uint32_t n = (uint32_t)field->dimension;
    definition->kind = MODEL_EQUATIONS;
    TRY(add_variables(field, definition, error));
    TRY(add_callback(field, definition));
    uint32_t list =
        field->uses_time ? expression_binary(graph, OP_LIST, ZERO, expression_time(graph)) : ZERO;
    for (uint32_t j = 0; j < n; j++)
        list = expression_binary(graph, OP_LIST, list, expression_variable(graph, j));
    const uint32_t call = expression_binary(graph, OP_CALL, list, ZERO);
    for (uint32_t j = 0; j < n; j++)
        definition->quantities[j].rate = (struct stated){
            expression_binary(graph, OP_ENTRY, call, expression_constant(graph, j)), 0};
    for (size_t e = 0; e < field->start_count * n; e++) {
        const struct stated value = {expression_constant(graph, field->starts[e]), 0};
        if (e % n == 0)
            TRY(definition_add_start(definition, 0));
        TRY(definition_add_start_value(definition,
                                       (struct stated_assignment){(uint32_t)(e % n), value}));
    }
    return graph->failed ? HW_ERROR_MEMORY : HW_OK;
}

hw_status hw_model_of_field(const hw_field *field, hw_model **model, hw_error *error)
{
    struct definition *definition = NULL;
    *model = NULL;
    hw_status status = check_field(field, error);
    if (status == HW_OK)
        status = definition_create(NULL, &definition);
    if (status == HW_OK)
        status = define(field, definition, error);
    if (status == HW_OK)
        return error_finish(error, definition_compile(definition, NULL, model, error));
    definition_free(definition);
    return error_finish(error, status);
}
