/* Reads a metabolic model in SBML. The bounds of a flux may stand in three places:
 *
 *   fbc version 2 and 3   the reaction names two parameters;
 *   fbc version 1         a list of inequalities names the reaction;
 *   the older COBRA way   its kinetic law has the parameters LOWER_BOUND and UPPER_BOUND.
 *
 * The last counts only where the package gives nothing, and so does OBJECTIVE_COEFFICIENT. A
 * species at the boundary is not balanced. Each objective of the package is a free row, and the
 * active one is the program's. */
#include "solver/program/metabolic.h"

#include "solver/program/sbml_constants.h"

#include <stdlib.h>
#include <string.h>

enum side { LOWER, UPPER };

/* What the file says about the bounds of one reaction. */
struct flux {
    const struct sbml_element *reaction;
    struct typed bounds[2];
    bool is_given[2];
};

/* The elements of one kind, by their ids. */
struct directory {
    struct names ids;
    struct indices elements;
};

struct network {
    struct reading *in;
    struct sbml_elements elements;
    struct directory species, parameters, reactions;
    struct sbml_constants constants;
    struct flux *fluxes; /* in the order of `reactions` */
    bool has_fbc_bounds, has_law_bounds, has_objectives, warned_of_stoichiometry;
};

#define REFUSE(network, ...)                                                                       \
    BAD_INPUT((network)->in->error, (network)->in->draft.place, __VA_ARGS__)

/* Also makes it the place of what follows. */
static const struct sbml_element *visit(struct network *network, size_t index)
{
    network->in->draft.place.line = network->elements.at[index].line;
    return &network->elements.at[index];
}

static hw_status read_truth(struct network *network, const char *word, bool fallback, bool *truth)
{
    *truth = *word ? word_is(word, "true 1") : fallback;
    return !*word || word_is(word, "true 1 false 0")
               ? HW_OK
               : REFUSE(network, "'%.40s' is neither true nor false", word);
}

/* ---- Ids ---- */

static hw_status enter(struct network *network, struct directory *directory, const char *noun,
                       size_t index)
{
    const char *id = network->elements.at[index].id;
    uint32_t number;
    if (!*id)
        return REFUSE(network, "this %s has no id", noun);
    TRY(names_intern(&directory->ids, id, &network->elements.arena, &number));
    if (number < directory->elements.count)
        return REFUSE(network, "the %s of line %zu has the id '%.80s' already", noun,
                      network->elements.at[directory->elements.at[number]].line, id);
    return indices_push(&directory->elements, (uint32_t)index);
}

static hw_status find(struct network *network, const struct directory *directory, const char *noun,
                      const char *id, uint32_t *number)
{
    *number = names_find(&directory->ids, id);
    return *number != NO_INDEX ? HW_OK
           : *id               ? REFUSE(network, "the model has no %s '%.80s'", noun, id)
                               : REFUSE(network, "this element names no %s", noun);
}

static hw_status enter_all(struct network *network)
{
    for (size_t i = 0; i < network->elements.count; i++) {
        const struct sbml_element *element = visit(network, i);
        if (element->kind == SBML_SPECIES)
            TRY(enter(network, &network->species, "species", i));
        else if (element->kind == SBML_PARAMETER)
            TRY(enter(network, &network->parameters, "parameter", i));
        else if (element->kind == SBML_REACTION)
            TRY(enter(network, &network->reactions, "reaction", i));
        network->has_objectives |= element->kind == SBML_OBJECTIVE;
    }
    return ARENA_NEW(&network->elements.arena, network->fluxes, network->reactions.elements.count)
               ? HW_OK
               : HW_ERROR_MEMORY;
}

/* ---- Bounds ---- */

/* Of several bounds on one side, the tightest holds. */
static hw_status tighten(struct network *network, struct flux *flux, enum side side,
                         const char *word)
{
    struct typed bound;
    if (!reading_bound(network->in, word, &bound))
        return REFUSE(network, "the %s bound of the reaction '%.80s' must be a number, not '%.40s'",
                      side == LOWER ? "lower" : "upper", flux->reaction->id, word);
    if (!flux->is_given[side] || (side == LOWER ? bound.value > flux->bounds[side].value
                                                : bound.value < flux->bounds[side].value))
        flux->bounds[side] = bound;
    flux->is_given[side] = true;
    return HW_OK;
}

static hw_status read_named_bounds(struct network *network, size_t reaction)
{
    struct flux *flux = &network->fluxes[reaction];
    const size_t index = network->reactions.elements.at[reaction];
    flux->reaction = &network->elements.at[index];
    for (enum side side = LOWER; side <= UPPER; side++) {
        const char *id = side == LOWER ? flux->reaction->subject : flux->reaction->value;
        uint32_t parameter;
        if (!*id)
            continue;
        visit(network, index);
        TRY(find(network, &network->parameters, "parameter", id, &parameter));
        const char *value = visit(network, network->parameters.elements.at[parameter])->value;
        TRY(sbml_constant_value(&network->constants, id, &value));
        TRY(tighten(network, flux, side, value));
        network->has_fbc_bounds = true;
    }
    return HW_OK;
}

/* A strict inequality stands for its closure. */
static hw_status read_listed_bound(struct network *network, const struct sbml_element *bound)
{
    const bool is_lower = word_is(bound->detail, "greaterequal greater equal"),
               is_upper = word_is(bound->detail, "lessequal less equal");
    uint32_t reaction;
    TRY(find(network, &network->reactions, "reaction", bound->subject, &reaction));
    if (!is_lower && !is_upper)
        return REFUSE(network,
                      "the operation must be lessEqual, greaterEqual or equal, not '%.40s'",
                      bound->detail);
    if (is_lower)
        TRY(tighten(network, &network->fluxes[reaction], LOWER, bound->value));
    if (is_upper)
        TRY(tighten(network, &network->fluxes[reaction], UPPER, bound->value));
    network->has_fbc_bounds = true;
    return HW_OK;
}

static hw_status read_law_bounds(struct network *network)
{
    for (size_t i = 0, reactions = 0; i < network->elements.count; i++) {
        const struct sbml_element *element = visit(network, i);
        reactions += element->kind == SBML_REACTION;
        if (element->kind != SBML_LAW_PARAMETER || !word_is(element->id, "lower_bound upper_bound"))
            continue;
        const enum side side = word_is(element->id, "lower_bound") ? LOWER : UPPER;
        if (!network->fluxes[reactions - 1].is_given[side])
            TRY(tighten(network, &network->fluxes[reactions - 1], side, element->value));
        network->has_law_bounds = true;
    }
    return HW_OK;
}

static hw_status read_bounds(struct network *network)
{
    for (size_t j = 0; j < network->reactions.elements.count; j++)
        TRY(read_named_bounds(network, j));
    for (size_t i = 0; i < network->elements.count; i++)
        if (network->elements.at[i].kind == SBML_FLUX_BOUND)
            TRY(read_listed_bound(network, visit(network, i)));
    TRY(read_law_bounds(network));
    if (network->has_fbc_bounds || network->has_law_bounds || network->has_objectives ||
        network->reactions.elements.count == 0)
        return HW_OK;
    return BAD_INPUT(network->in->error, program_place(network->in->draft.program),
                     "this SBML model has no flux bounds, so it is no linear program: a kinetic "
                     "model is read by trajectory, simulate and attain");
}

static hw_status add_reactions(struct network *network)
{
    const struct sbml_element *first_open = NULL;
    size_t open_count = 0;
    for (size_t j = 0; j < network->reactions.elements.count; j++) {
        const struct sbml_element *reaction = visit(network, network->reactions.elements.at[j]);
        const struct flux *flux = &network->fluxes[j];
        bool is_reversible;
        uint32_t column;
        TRY(read_truth(network, reaction->detail, true, &is_reversible));
        const struct interval bounds = {
            flux->is_given[LOWER] ? flux->bounds[LOWER] : typed_of(is_reversible ? -INFINITY : 0),
            flux->is_given[UPPER] ? flux->bounds[UPPER] : typed_of(INFINITY)};
        TRY(metabolic_add_reaction(network->in, reaction->id, bounds, &column));
        if ((!flux->is_given[LOWER] || !flux->is_given[UPPER]) && open_count++ == 0)
            first_open = reaction;
    }
    if (first_open)
        warn_at(network->in->options,
                ((struct place){network->in->draft.place.file, first_open->line}),
                "the reaction '%.80s' lacks a bound (%zu in all): such a flux has no limit on that "
                "side, but is not negative unless the reaction is reversible",
                first_open->id, open_count);
    return HW_OK;
}

/* ---- Balances ---- */

static bool has_boundary_suffix(const char *id)
{
    const size_t length = strlen(id);
    return length > 2 && strcmp(id + length - 2, "_b") == 0;
}

/* Old files may mark the boundary only by ids that end in _b. That is believed if no species is
 * marked in SBML's way, and none of those is in two reactions, so that to balance them could only
 * block their exchanges. */
static hw_status suffix_marks_boundary(struct network *network, bool *marks)
{
    bool *is_used;
    *marks = false;
    if (network->has_fbc_bounds)
        return HW_OK;
    if (!ARENA_NEW(&network->elements.arena, is_used, network->species.elements.count))
        return HW_ERROR_MEMORY;
    const struct sbml_element *first = NULL;
    for (size_t i = 0; i < network->elements.count; i++) {
        const struct sbml_element *element = &network->elements.at[i];
        if (element->kind == SBML_SPECIES && word_is(element->value, "true 1"))
            return HW_OK;
        const uint32_t species = sbml_is_term(element) && has_boundary_suffix(element->subject)
                                     ? names_find(&network->species.ids, element->subject)
                                     : NO_INDEX;
        if (species == NO_INDEX)
            continue;
        if (is_used[species])
            return HW_OK;
        is_used[species] = true;
        first = first ? first : element;
    }
    *marks = first != NULL;
    if (first)
        warn_at(network->in->options, ((struct place){network->in->draft.place.file, first->line}),
                "species that end in _b, such as '%.80s', are taken to lie at the boundary, and "
                "are not balanced",
                first->subject);
    return HW_OK;
}

static hw_status add_metabolites(struct network *network)
{
    bool by_suffix;
    TRY(suffix_marks_boundary(network, &by_suffix));
    for (size_t i = 0; i < network->species.elements.count; i++) {
        const struct sbml_element *species = visit(network, network->species.elements.at[i]);
        bool is_boundary;
        uint32_t row;
        TRY(read_truth(network, species->value, false, &is_boundary));
        if (!is_boundary && !(by_suffix && has_boundary_suffix(species->id)))
            TRY(metabolic_add_metabolite(network->in, species->id, &row));
    }
    return HW_OK;
}

/* Level 1 writes a fraction in two attributes. */
static hw_status read_stoichiometry(struct network *network, const struct sbml_element *term,
                                    struct typed *number)
{
    const size_t index = (size_t)(term - network->elements.at);
    const char *value = term->value;
    TRY(sbml_has_formula(&network->elements, index)
            ? sbml_formula_value(&network->constants, index + 1, &value)
            : sbml_constant_value(&network->constants, term->id, &value));
    if (!*value && network->elements.is_level_3 && !network->warned_of_stoichiometry) {
        network->warned_of_stoichiometry = true;
        warn_at(network->in->options, network->in->draft.place,
                "a stoichiometry that is missing is taken as 1");
    }
    value = *value ? value : "1";
    if (*term->detail)
        value = sbml_join(&network->elements, value, "/", term->detail);
    return value ? reading_number(network->in, value, number) : HW_ERROR_MEMORY;
}

static hw_status add_term(struct network *network, const struct sbml_element *term, uint32_t column)
{
    struct draft *draft = &network->in->draft;
    struct typed coefficient;
    uint32_t species;
    TRY(find(network, &network->species, "species", term->subject, &species));
    TRY(read_stoichiometry(network, term, &coefficient));
    const uint32_t row = names_find(&draft->program->row_names, term->subject);
    if (row != NO_INDEX)
        draft_entry(draft, &draft->constraints, row, column, coefficient,
                    term->kind == SBML_REACTANT ? -1 : 1);
    return draft->status;
}

static hw_status add_terms(struct network *network)
{
    struct draft *draft = &network->in->draft;
    uint32_t reactions = 0;
    for (size_t i = 0; i < network->elements.count; i++) {
        const struct sbml_element *element = visit(network, i);
        reactions += element->kind == SBML_REACTION;
        if (sbml_is_term(element))
            TRY(add_term(network, element, reactions - 1));
        if (element->kind == SBML_LAW_PARAMETER && !network->has_objectives &&
            word_is(element->id, "objective_coefficient")) {
            struct typed cost;
            TRY(reading_number(network->in, element->value, &cost));
            draft_entry(draft, &draft->costs, 0, reactions - 1, cost, 1);
        }
    }
    return draft->status;
}

/* ---- Objectives ---- */

/* The one that the list calls active, or else the first. */
static hw_status find_active_objective(struct network *network, const struct sbml_element **active)
{
    const struct sbml_element *list = NULL;
    for (size_t i = 0; i < network->elements.count; i++) {
        *active = &network->elements.at[i];
        if ((*active)->kind == SBML_OBJECTIVES)
            list = visit(network, i);
        else if (list && (*active)->kind == SBML_OBJECTIVE &&
                 (!*list->subject || strcmp(list->subject, (*active)->id) == 0))
            return HW_OK;
    }
    return REFUSE(network, "the model has no objective '%.80s'", list ? list->subject : "");
}

static hw_status add_objective_row(struct network *network, const struct sbml_element *objective,
                                   uint32_t *row)
{
    const char *id = *objective->id ? objective->id : "objective";
    if (!word_is(objective->detail, "maximize minimize maximise minimise"))
        return REFUSE(network, "the type of an objective must be maximize or minimize, not '%.40s'",
                      objective->detail);
    if (names_find(&network->in->draft.program->row_names, id) != NO_INDEX)
        return REFUSE(network, "a species or another objective has the id '%.80s' already", id);
    return reading_row(network->in, id, row);
}

static hw_status add_objective_term(struct network *network, const struct sbml_element *term,
                                    uint32_t row, bool is_active)
{
    struct draft *draft = &network->in->draft;
    struct typed coefficient;
    uint32_t column;
    if (*term->detail && !word_is(term->detail, "linear"))
        return FAIL_AT(network->in->error, HW_ERROR_UNSUPPORTED, draft->place,
                       "an objective must be linear, and this term is %.40s", term->detail);
    TRY(find(network, &network->reactions, "reaction", term->subject, &column));
    TRY(reading_number(network->in, term->value, &coefficient));
    draft_entry(draft, &draft->constraints, row, column, coefficient, 1);
    if (is_active)
        draft_entry(draft, &draft->costs, 0, column, coefficient, 1);
    return draft->status;
}

static hw_status add_objectives(struct network *network)
{
    const struct sbml_element *active, *objective = NULL;
    uint32_t row = NO_INDEX;
    if (!network->has_objectives)
        return metabolic_finish(network->in, HW_MAXIMIZE, "objective");
    TRY(find_active_objective(network, &active));
    for (size_t i = 0; i < network->elements.count; i++) {
        const struct sbml_element *element = visit(network, i);
        if (element->kind == SBML_OBJECTIVE)
            TRY(add_objective_row(network, objective = element, &row));
        else if (element->kind == SBML_FLUX_OBJECTIVE)
            TRY(add_objective_term(network, element, row, objective == active));
    }
    return metabolic_finish(
        network->in, word_is(active->detail, "maximize maximise") ? HW_MAXIMIZE : HW_MINIMIZE,
        *active->id ? active->id : "objective");
}

static hw_status read_network(struct network *network)
{
    TRY(sbml_elements_read(&network->in->text, &network->elements, network->in->error));
    TRY(enter_all(network));
    TRY(sbml_constants_collect(&network->constants));
    TRY(read_bounds(network));
    TRY(add_reactions(network));
    TRY(add_metabolites(network));
    TRY(add_terms(network));
    return add_objectives(network);
}

static void directory_free(struct directory *directory)
{
    names_free(&directory->ids);
    free(directory->elements.at);
}

hw_status read_sbml(struct reading *reading)
{
    struct network network = {.in = reading};
    network.constants = (struct sbml_constants){
        .elements = &network.elements, .file = reading->text.place.file, .error = reading->error};
    const hw_status status = read_network(&network);
    directory_free(&network.species);
    directory_free(&network.parameters);
    directory_free(&network.reactions);
    sbml_constants_free(&network.constants);
    sbml_elements_free(&network.elements);
    return status;
}
