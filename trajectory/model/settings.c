/* Copying a model, and changing what its file says. Each change compiles the definition anew, and
 * only then replaces the model, so a failure leaves it as it was. */
#include "trajectory/model/definition.h"

#include "lib/base/limits.h"
#include "lib/base/spelling.h"

#include <math.h>
#include <stdlib.h>

/* Frees `other`, with what `model` held. */
static void replace(hw_model *model, hw_model *other)
{
    const hw_model old = *model;
    *model = *other;
    *other = old;
    hw_model_free(other);
}

static hw_status recompile(hw_model *model, const struct settings *settings, hw_error *error)
{
    hw_model *changed;
    TRY(definition_instantiate(model->definition, settings, NULL, &changed, error));
    replace(model, changed);
    return HW_OK;
}

static hw_status copy_table(const hw_model *table, hw_model **copy)
{
    hw_model *model = *copy = allocate(1, sizeof *model);
    if (!model)
        return HW_ERROR_MEMORY;
    *model = (hw_model){.kind = MODEL_TABLE,
                        .n = table->n,
                        .kept_count = table->n,
                        .closed = table->closed,
                        .projected = table->projected};
    if (table->names)
        model->kept_names = model->names = arena_strings(&model->arena, table->names, table->n);
    if (table->parameter)
        model->parameter = arena_string(&model->arena, table->parameter, strlen(table->parameter));
    ARENA_NEW(&model->arena, model->kept, table->n);
    if (model->arena.failed)
        return HW_ERROR_MEMORY;
    memcpy(model->kept, table->kept, table->n * sizeof *model->kept);
    if (table->parameter)
        TRY(numbers_append(&model->times, table->times.at, table->times.count));
    TRY(numbers_append(&model->points, table->points.at, table->points.count));
    return table->source ? copy_table(table->source, &model->source) : HW_OK;
}

hw_status hw_model_copy(const hw_model *model, hw_model **copy, hw_error *error)
{
    const hw_status status =
        model->kind == MODEL_TABLE
            ? copy_table(model, copy)
            : definition_instantiate(model->definition, &model->settings, NULL, copy, error);
    if (status != HW_OK) {
        hw_model_free(*copy);
        *copy = NULL;
    }
    return error_finish(error, status);
}

static hw_status find_quantity(const hw_model *model, const char *name, uint32_t *quantity,
                               hw_error *error)
{
    const struct names *names = &model->definition->names;
    *quantity = names_find(names, name);
    if (*quantity != NO_INDEX)
        return HW_OK;
    describe_unknown_name(error, model_place(model, 0), name_of(name), "is not in the model",
                          names->at, names_count(names), NULL);
    return HW_ERROR_INPUT;
}

static hw_status find_column(const hw_model *table, const char *name, size_t *column,
                             hw_error *error)
{
    *column = SIZE_MAX;
    if (!table->names)
        return BAD_INPUT(error, NOWHERE, "the table has no header, so its columns have no names");
    for (size_t j = 0; j < table->n; j++) {
        if (strcmp(table->names[j], name) != 0)
            continue;
        if (*column != SIZE_MAX)
            return BAD_INPUT(error, NOWHERE, "two columns are called '%.60s'", name);
        *column = j;
    }
    if (*column != SIZE_MAX)
        return HW_OK;
    describe_unknown_name(error, NOWHERE, name_of(name), "is not a column of the table",
                          table->names, table->n, NULL);
    return HW_ERROR_INPUT;
}

static hw_status project_table(hw_model *model, size_t count, const char *const *names,
                               struct arena *arena, hw_error *error)
{
    const hw_model *table = model->source ? model->source : model;
    size_t *columns = arena_allocate(arena, count, sizeof *columns);
    hw_model *changed;
    if (!columns)
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k < count; k++)
        TRY(find_column(table, names[k], &columns[k], error));
    TRY(model_of_columns(table, columns, count, model->parameter != NULL, &changed));
    changed->projected = true;
    const hw_status status = copy_table(table, &changed->source);
    if (status == HW_OK)
        replace(model, changed);
    else
        hw_model_free(changed);
    return status;
}

static hw_status project(hw_model *model, size_t count, const char *const *names,
                         struct arena *arena, hw_error *error)
{
    if (count == 0 || count > LIMIT_COORDINATES)
        return BAD_INPUT(error, NOWHERE, "a projection takes from 1 to %d names",
                         LIMIT_COORDINATES);
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < k; i++)
            if (strcmp(names[i], names[k]) == 0)
                return BAD_INPUT(error, NOWHERE, "'%.60s' is listed twice", names[k]);
    if (model->kind == MODEL_TABLE)
        return project_table(model, count, names, arena, error);
    struct settings settings = model->settings;
    uint32_t *kept = arena_allocate(arena, count, sizeof *kept);
    if (!kept)
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k < count; k++) {
        kept[k] = RESIDENCE_TIME_COORDINATE;
        if (strcmp(names[k], RESIDENCE_TIME_NAME) != 0 ||
            names_find(&model->definition->names, names[k]) != NO_INDEX)
            TRY(find_quantity(model, names[k], &kept[k], error));
    }
    settings.kept = kept;
    settings.kept_count = count;
    return recompile(model, &settings, error);
}

hw_status hw_model_set_projection(hw_model *model, size_t count, const char *const *names,
                                  hw_error *error)
{
    struct arena arena = {0};
    const hw_status status = project(model, count, names, &arena, error);
    arena_free(&arena);
    return error_finish(error, status);
}

hw_status check_span(double begin, double end, struct place place, hw_error *error)
{
    if (begin < end && end - begin <= LIMIT_MAGNITUDE)
        return HW_OK;
    return BAD_INPUT(error, place, "the time must end after it begins, and within %g",
                     LIMIT_MAGNITUDE);
}

static hw_status set_time(hw_model *model, double begin, double end, hw_error *error)
{
    if (model->kind == MODEL_TABLE)
        return BAD_INPUT(error, NOWHERE,
                         "a table has no span of time to set: its rows are the whole curve");
    TRY(check_span(begin, end, NOWHERE, error));
    struct settings settings = model->settings;
    settings.timed = true;
    settings.begin = begin;
    settings.end = end;
    if (model->starts_use_time && begin != model->begin)
        return recompile(model, &settings, error);
    model->settings = settings;
    model->timed = true;
    model->begin = begin;
    model->end = end;
    model->time_line = 0;
    return HW_OK;
}

hw_status hw_model_set_time(hw_model *model, double begin, double end, hw_error *error)
{
    return error_finish(error, set_time(model, begin, end, error));
}

static hw_status check_settable(const hw_model *model, uint32_t q, double value, hw_error *error)
{
    const struct quantity *quantity = &model->definition->quantities[q];
    const char *name = model->definition->names.at[q];
    const uint32_t node = model->quantity_nodes[q];
    const bool constant = node == NO_INDEX || expression_is_constant(&model->graph, node);
    if (!isfinite(value))
        return BAD_INPUT(error, NOWHERE, "the value for '%.60s' is not a finite number", name);
    if (quantity->rule.node != NO_INDEX && !(quantity->is_settable && constant))
        return BAD_INPUT(error, model_place(model, quantity->rule.line),
                         "'%.60s' cannot be set, since a rule gives its value at all times: set "
                         "what the rule depends on",
                         name);
    if (model->kind == MODEL_PARAMETRISED && quantity->is_variable)
        return BAD_INPUT(error, model_place(model, quantity->rate.line),
                         "'%.60s' cannot be set, since a parametrised curve has no start", name);
    return HW_OK;
}

static hw_status set_values(hw_model *model, size_t count, const char *const *names,
                            const double *values, struct arena *arena, hw_error *error)
{
    if (count == 0)
        return HW_OK;
    if (model->kind == MODEL_TABLE)
        return BAD_INPUT(error, NOWHERE, "a table has no constants or starts to set");
    struct settings settings = model->settings;
    const size_t total = names_count(&model->definition->names);
    uint32_t *quantities = arena_allocate(arena, total, sizeof *quantities);
    double *numbers = arena_allocate(arena, total, sizeof *numbers);
    bool *is_set = arena_allocate(arena, total, sizeof *is_set);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < settings.value_count; i++) {
        is_set[settings.quantities[i]] = true;
        numbers[settings.quantities[i]] = settings.values[i];
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t q;
        TRY(find_quantity(model, names[i], &q, error));
        TRY(check_settable(model, q, values[i], error));
        is_set[q] = true;
        numbers[q] = values[i];
    }
    settings.value_count = 0;
    for (uint32_t q = 0; q < total; q++)
        if (is_set[q]) {
            quantities[settings.value_count] = q;
            numbers[settings.value_count++] = numbers[q];
        }
    settings.quantities = quantities;
    settings.values = numbers;
    return recompile(model, &settings, error);
}

hw_status hw_model_set_values(hw_model *model, size_t count, const char *const *names,
                              const double *values, hw_error *error)
{
    struct arena arena = {0};
    const hw_status status = set_values(model, count, names, values, &arena, error);
    arena_free(&arena);
    return error_finish(error, status);
}
