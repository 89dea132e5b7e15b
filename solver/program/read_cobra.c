/* Reads a metabolic model in the JSON of COBRApy, which BiGG and the COBRA Toolbox write too. Of
 * its keys, these make the program:
 *
 *   {"metabolites": [{"id": ...}, ...],
 *    "reactions": [{"id": ..., "metabolites": {ID: COEFFICIENT, ...}, "lower_bound": ...,
 *                   "upper_bound": ..., "objective_coefficient": ...}, ...]}
 *
 * The objective is maximised. Jansson keeps no lines, so an error names its reaction instead. */
#include "solver/program/metabolic.h"

#include "lib/io/read_json.h"

#include <string.h>

static bool has_key(const char *text, const char *quoted)
{
    for (const char *at = text; (at = strstr(at, quoted));) {
        at += strlen(quoted);
        if (at[strspn(at, " \t\r\n")] == ':')
            return true;
    }
    return false;
}

bool cobra_is_shown_by(const char *preview)
{
    return !has_key(preview, "\"command\"") &&
           (has_key(preview, "\"reactions\"") || has_key(preview, "\"metabolites\"") ||
            has_key(preview, "\"genes\""));
}

/* A number may stand in quotes, which is how infinity is written. */
static bool read_bound(struct reading *reading, const json_t *value, struct typed *bound)
{
    if (json_is_string(value))
        return reading_bound(reading, json_string_value(value), bound);
    const double number = json_number_value(value);
    *bound = typed_of(fabs(number) < INFINITE_BOUND ? number : copysign(INFINITY, number));
    return json_is_number(value);
}

static bool read_coefficient(struct reading *reading, const json_t *value, struct typed *number)
{
    if (json_is_string(value))
        return typed_parse(json_string_value(value), &reading->draft.program->arena, number);
    *number = typed_of(json_number_value(value));
    return json_is_number(value);
}

/* The file has no other sign of a reaction's direction, so both bounds must be there. */
static hw_status read_bound_of(struct reading *reading, const json_t *reaction, const char *id,
                               const char *key, struct typed *bound)
{
    const json_t *value = json_object_get(reaction, key);
    if (read_bound(reading, value, bound))
        return HW_OK;
    return BAD_INPUT(reading->error, reading->draft.place,
                     "the reaction '%.80s' needs a number, \"inf\" or \"-inf\" as its \"%s\"", id,
                     key);
}

static hw_status read_stoichiometry(struct reading *reading, json_t *terms, const char *id,
                                    uint32_t column)
{
    struct draft *draft = &reading->draft;
    if (!json_is_object(terms))
        return BAD_INPUT(reading->error, draft->place,
                         "the reaction '%.80s' needs \"metabolites\": {ID: COEFFICIENT, ...}", id);
    for (void *at = json_object_iter(terms); at; at = json_object_iter_next(terms, at)) {
        const char *metabolite = json_object_iter_key(at);
        const uint32_t row = names_find(&draft->program->row_names, metabolite);
        struct typed coefficient;
        if (row == NO_INDEX)
            return BAD_INPUT(reading->error, draft->place,
                             "the reaction '%.80s' has the metabolite '%.80s', which the model "
                             "does not list",
                             id, metabolite);
        if (!read_coefficient(reading, json_object_iter_value(at), &coefficient))
            return BAD_INPUT(reading->error, draft->place,
                             "the coefficient of '%.80s' in the reaction '%.80s' is not a finite "
                             "number",
                             metabolite, id);
        draft_entry(draft, &draft->constraints, row, column, coefficient, 1);
    }
    return draft->status;
}

static hw_status read_reaction(struct reading *reading, const json_t *reaction, const char *id)
{
    struct draft *draft = &reading->draft;
    struct interval bounds;
    uint32_t column;
    TRY(read_bound_of(reading, reaction, id, "lower_bound", &bounds.lower));
    TRY(read_bound_of(reading, reaction, id, "upper_bound", &bounds.upper));
    TRY(metabolic_add_reaction(reading, id, bounds, &column));
    TRY(read_stoichiometry(reading, json_object_get(reaction, "metabolites"), id, column));
    const json_t *cost = json_object_get(reaction, "objective_coefficient");
    struct typed coefficient = typed_of(0);
    if (cost && !json_is_null(cost) && !read_coefficient(reading, cost, &coefficient))
        return BAD_INPUT(reading->error, draft->place,
                         "the \"objective_coefficient\" of the reaction '%.80s' is not a finite "
                         "number",
                         id);
    draft_entry(draft, &draft->costs, 0, column, coefficient, 1);
    return draft->status;
}

static hw_status read_metabolite(struct reading *reading, const json_t *metabolite, const char *id)
{
    uint32_t row;
    (void)metabolite;
    return metabolic_add_metabolite(reading, id, &row);
}

static hw_status read_list(struct reading *reading, const json_t *root, const char *key,
                           hw_status (*read)(struct reading *, const json_t *, const char *))
{
    const json_t *list = json_object_get(root, key);
    if (!json_is_array(list))
        return BAD_INPUT(reading->error, reading->draft.place,
                         "a COBRA model needs a list \"%s\": [...]", key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        const char *id = json_string_value(json_object_get(item, "id"));
        if (!id)
            return BAD_INPUT(reading->error, reading->draft.place,
                             "entry %zu of \"%s\" has no \"id\" that is a string", i + 1, key);
        TRY(read(reading, item, id));
    }
    return HW_OK;
}

hw_status read_cobra(struct reading *reading)
{
    json_t *root;
    TRY(json_of_text(&reading->text, "a COBRA model in JSON", &root, reading->error));
    hw_status status = read_list(reading, root, "metabolites", read_metabolite);
    if (status == HW_OK)
        status = read_list(reading, root, "reactions", read_reaction);
    json_decref(root);
    return status == HW_OK ? metabolic_finish(reading, HW_MAXIMIZE, "objective") : status;
}
