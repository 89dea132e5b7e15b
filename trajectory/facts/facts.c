#include "trajectory/facts/facts.h"

#include "lib/io/write.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct owned_facts {
    hw_model_facts facts;
    struct arena arena;
};

enum subject { EQUATION, LAW, NETWORK, OBSTRUCTION };

/* Returns NULL, and marks the arena, if memory runs out. */
static const char *text_of(const hw_model *model, enum subject subject, size_t index,
                           struct arena *arena)
{
    char *buffer = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&buffer, &length);
    bool written = stream != NULL;
    if (stream && subject == EQUATION)
        print_equation(stream, model, index);
    if (stream && subject == LAW)
        print_law(stream, model, index);
    if (stream && subject == NETWORK)
        written = print_realization(stream, model) == HW_OK;
    if (stream && subject == OBSTRUCTION) {
        print_term(stream, model, find_obstruction(model, &index), true);
        fprintf(stream, " in %s'", model->names[index]);
    }
    written = written && !ferror(stream);
    written &= stream && fclose(stream) == 0 && buffer;
    const char *text = written ? arena_string(arena, buffer, length) : NULL;
    arena->failed |= !text;
    free(buffer);
    return text;
}

static hw_status describe(const hw_model *model, hw_model_facts *facts, struct arena *arena)
{
    const size_t n = facts->variable_count = model->n;
    const char **variables, **equations, **laws;
    facts->variables = ARENA_NEW(arena, variables, n);
    facts->equations = ARENA_NEW(arena, equations, n);
    facts->laws = ARENA_NEW(arena, laws, model->law_count);
    facts->law_count = model->law_count;
    facts->law_coefficients = arena_numbers(arena, model->laws, model->law_count * n);
    facts->is_polynomial = model_has_dynamics(model);
    for (size_t j = 0; j < n && !arena->failed; j++) {
        variables[j] = arena_string(arena, model->names[j], strlen(model->names[j]));
        equations[j] = text_of(model, EQUATION, j, arena);
        facts->is_polynomial = facts->is_polynomial && polynomial_is_plain(&model->expanded[j]);
    }
    for (size_t i = 0; i < model->law_count && !arena->failed; i++)
        laws[i] = text_of(model, LAW, i, arena);
    size_t variable;
    if (facts->is_polynomial && find_obstruction(model, &variable))
        facts->obstruction = text_of(model, OBSTRUCTION, 0, arena);
    else if (facts->is_polynomial)
        facts->network = text_of(model, NETWORK, 0, arena);
    facts->is_network = model->kind == MODEL_NETWORK;
    if (arena->failed)
        return HW_ERROR_MEMORY;
    return facts->is_network ? measure_network(model, facts) : HW_OK;
}

hw_status hw_model_describe(const hw_model *model, hw_model_facts **facts, hw_error *error)
{
    *facts = NULL;
    if (model->kind == MODEL_TABLE)
        return error_finish(error, BAD_INPUT(error, NOWHERE, "a table of points has no equations"));
    struct owned_facts *owned = allocate(1, sizeof *owned);
    const hw_status status =
        owned ? describe(model, &owned->facts, &owned->arena) : HW_ERROR_MEMORY;
    if (status == HW_OK)
        *facts = &owned->facts;
    else
        hw_model_facts_free((hw_model_facts *)owned);
    return error_finish(error, status);
}

void hw_model_facts_free(hw_model_facts *facts)
{
    if (facts)
        arena_free(&((struct owned_facts *)facts)->arena);
    free(facts);
}

static void write_facts(struct json *json, const hw_model_facts *facts)
{
    static const char *const keys[] = {"complexes", "linkage_classes", "rank", "deficiency"};
    const size_t counts[] = {facts->complex_count, facts->linkage_class_count, facts->rank,
                             facts->deficiency};
    emit_open(json, NULL, '{', false);
    write_json_head(json, "model", "solved");
    emit_strings(json, "variables", facts->variables, facts->variable_count, true);
    emit_strings(json, "equations", facts->equations, facts->variable_count, false);
    emit_matrix(json, "conservation_laws", facts->law_coefficients, facts->law_count,
                facts->variable_count);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        emit_number(json, keys[i], facts->is_network ? (double)counts[i] : NAN);
    emit_bool_or_null(json, "weakly_reversible", facts->is_network, facts->weakly_reversible);
    emit_bool(json, "polynomial", facts->is_polynomial);
    emit_bool_or_null(json, "mass_action", facts->is_polynomial, facts->network != NULL);
    emit_string(json, "network", facts->network);
    emit_string(json, "obstruction", facts->obstruction);
    emit_close(json, '}');
}

hw_status hw_model_facts_write(const hw_model_facts *facts, hw_format format, FILE *stream,
                               hw_error *error)
{
    hw_status status = HW_OK;
    if (format == HW_FORMAT_JSON || format == HW_FORMAT_JSON_BRIEF)
        write_facts(&(struct json){.stream = stream}, facts);
    else if (format != HW_FORMAT_MODEL)
        status = BAD_INPUT(error, NOWHERE, "the facts of a model cannot be written in this format");
    else if (!facts->network)
        status = FAIL(error, HW_ERROR_UNSUPPORTED, "no mass-action network realises the model");
    else
        fputs(facts->network, stream);
    return write_finish(stream, status, error);
}
