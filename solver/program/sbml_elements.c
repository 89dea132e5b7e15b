/* Collects the elements of a flux balance model from the tags of an SBML document, of any level and
 * with any version of the package fbc. Nearly all that counts stands in attributes, so the scanner
 * of XML is enough, and numbers stay as they were typed, which libSBML would round. What would
 * change the program and is not collected is refused. */
#include "solver/program/sbml_elements.h"

#include "lib/io/xml.h"

#include <stdlib.h>

/* Lists of names have blanks between them. Level 1 writes "specie", and "name" for "id". */
static const struct shape {
    const char *names, *parents;
    enum sbml_kind kind;
    const char *subject, *value, *detail;
} shapes[] = {
    {"speciesReference specieReference", "listOfReactants", SBML_REACTANT, "species",
     "stoichiometry", "denominator"},
    {"speciesReference specieReference", "listOfProducts", SBML_PRODUCT, "species", "stoichiometry",
     "denominator"},
    {"species specie", "listOfSpecies", SBML_SPECIES, "", "boundaryCondition", ""},
    {"reaction", "listOfReactions", SBML_REACTION, "lowerFluxBound", "upperFluxBound",
     "reversible"},
    {"parameter localParameter", "listOfParameters listOfLocalParameters", SBML_PARAMETER, "",
     "value", ""},
    {"initialAssignment", "listOfInitialAssignments", SBML_ASSIGNMENT, "symbol", "", ""},
    {"assignmentRule", "listOfRules", SBML_ASSIGNMENT, "variable", "", ""},
    {"rateRule eventAssignment", "listOfRules listOfEventAssignments", SBML_CHANGE, "variable", "",
     ""},
    {"fluxBound", "listOfFluxBounds", SBML_FLUX_BOUND, "reaction", "value", "operation"},
    {"listOfObjectives", "model", SBML_OBJECTIVES, "activeObjective", "", ""},
    {"objective", "listOfObjectives", SBML_OBJECTIVE, "", "", "type"},
    {"fluxObjective", "listOfFluxObjectives listOfFluxes", SBML_FLUX_OBJECTIVE, "reaction",
     "coefficient", "variableType"},
};

static const struct {
    const char *names, *message;
} unsupported[] = {
    {"submodel", "a flux balance model with submodels (the package comp) must be flattened first"},
    {"algebraicRule", "a flux balance model cannot have an algebraic rule"},
    {"userDefinedConstraint", "the user-defined constraints of fbc version 3 are not supported"},
    {"qualitativeSpecies", "this is a logical model (the package qual), which has no fluxes"},
    {"listOfDimensions", "the package arrays is not supported"},
};

/* Whether the element `steps` levels above the open one has one of these names. */
static bool lies_in(const struct xml *xml, size_t steps, const char *names)
{
    return xml->depth > steps &&
           slice_is_among(xml->open[xml->depth - 1 - steps].name.local, names);
}

static const char *keep(struct sbml_elements *elements, const struct xml *xml, const char *name,
                        const char *name_in_level_1)
{
    struct slice value = xml_value(xml, name);
    value = value.length ? value : xml_value(xml, name_in_level_1);
    return value.length ? arena_string(&elements->arena, value.at, value.length) : "";
}

static hw_status add_element(struct sbml_elements *elements, const struct xml *xml,
                             const struct shape *shape)
{
    const bool is_term = shape->kind == SBML_REACTANT || shape->kind == SBML_PRODUCT;
    const bool is_local = shape->kind == SBML_PARAMETER && lies_in(xml, 2, "kineticLaw");
    TRY(RESERVE(elements->at, elements->capacity, elements->count + 1));
    elements->at[elements->count++] = (struct sbml_element){
        .kind = is_local ? SBML_LAW_PARAMETER : shape->kind,
        .line = xml->place.line,
        .id = keep(elements, xml, "id", is_term || elements->is_level_3 ? "" : "name"),
        .subject = keep(elements, xml, shape->subject, is_term ? "specie" : ""),
        .value = keep(elements, xml, shape->value, ""),
        .detail = keep(elements, xml, shape->detail, "")};
    return elements->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

/* Whether this <math> belongs to the element that was added last, as its only formula. */
static bool is_formula_of_last(const struct sbml_elements *elements, const struct xml *xml)
{
    const struct sbml_element *last = elements->count ? &elements->at[elements->count - 1] : NULL;
    return last && (lies_in(xml, 1, "stoichiometryMath")
                        ? lies_in(xml, 2, "speciesReference") && sbml_is_term(last)
                        : last->kind == SBML_ASSIGNMENT);
}

static hw_status add_formula(struct sbml_elements *elements, struct xml *xml, hw_error *error)
{
    if (!is_formula_of_last(elements, xml))
        return BAD_INPUT(error, xml->place, "<math> cannot stand here");
    for (size_t depth = xml->depth, expressions = 0;;) {
        TRY(xml_next(xml, error));
        if (xml->depth < depth)
            return HW_OK;
        const bool is_tag = xml->kind == XML_START;
        const struct slice name = is_tag ? xml->name.local
                                         : slice_of(xml->kind == XML_END ? SBML_END : SBML_TEXT),
                           text = xml->kind == XML_TEXT ? slice_trimmed(xml->text) : slice_of("");
        if (xml->kind == XML_TEXT && !text.length)
            continue;
        if (is_tag && xml->depth == depth + 1 && expressions++)
            return BAD_INPUT(error, xml->place, "<math> holds more than one expression");
        TRY(RESERVE(elements->at, elements->capacity, elements->count + 1));
        elements->at[elements->count++] =
            (struct sbml_element){.kind = SBML_TOKEN,
                                  .line = xml->place.line,
                                  .id = arena_string(&elements->arena, name.at, name.length),
                                  .subject = is_tag ? keep(elements, xml, "base", "") : "",
                                  .value = arena_string(&elements->arena, text.at, text.length),
                                  .detail = is_tag ? keep(elements, xml, "type", "") : ""};
        if (elements->arena.failed)
            return HW_ERROR_MEMORY;
    }
}

/* Whether the element lies within the reaction or the objective that it is a part of. */
static bool has_its_owner(const struct xml *xml, enum sbml_kind kind)
{
    if (kind == SBML_REACTANT || kind == SBML_PRODUCT)
        return lies_in(xml, 2, "reaction");
    if (kind == SBML_PARAMETER)
        return lies_in(xml, 2, "model") ||
               (lies_in(xml, 2, "kineticLaw") && lies_in(xml, 3, "reaction"));
    if (kind == SBML_REACTION || kind == SBML_OBJECTIVE)
        return xml->depth == 4 && lies_in(xml, 2, "model");
    return kind != SBML_FLUX_OBJECTIVE || lies_in(xml, 2, "objective");
}

static hw_status read_root(struct sbml_elements *elements, const struct xml *xml, hw_error *error)
{
    if (!xml_is(xml, "sbml"))
        return BAD_INPUT(error, xml->place, "this is XML but not SBML: it starts with <%.*s>",
                         QUOTED(xml->name.whole));
    elements->is_level_3 = slice_is(xml_value(xml, "level"), "3");
    return HW_OK;
}

static hw_status read_tag(struct sbml_elements *elements, struct xml *xml, hw_error *error)
{
    if (xml->depth == 1)
        return read_root(elements, xml, error);
    if (xml_is(xml, "math") &&
        lies_in(xml, 1, "initialAssignment assignmentRule stoichiometryMath"))
        return add_formula(elements, xml, error);
    if (xml_is(xml, "notes annotation math message listOfModelDefinitions listOfLayouts "
                    "geneProductAssociation listOfGeneProducts listOfGroups")) {
        for (const size_t depth = xml->depth; xml->depth >= depth;)
            TRY(xml_next(xml, error));
        return HW_OK;
    }
    bool is_misplaced = false;
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (!xml_is(xml, shapes[i].names))
            continue;
        if (lies_in(xml, 1, shapes[i].parents) && has_its_owner(xml, shapes[i].kind))
            return add_element(elements, xml, &shapes[i]);
        is_misplaced = true;
    }
    if (is_misplaced)
        return BAD_INPUT(error, xml->place, "<%.*s> cannot stand here", QUOTED(xml->name.whole));
    for (size_t i = 0; i < COUNT_OF(unsupported); i++)
        if (xml_is(xml, unsupported[i].names))
            return FAIL_AT(error, HW_ERROR_UNSUPPORTED, xml->place, "%s", unsupported[i].message);
    if (lies_in(xml, 1,
                "listOfReactions listOfReactants listOfProducts listOfFluxBounds listOfObjectives "
                "listOfFluxObjectives"))
        return BAD_INPUT(error, xml->place, "<%.*s> cannot stand here", QUOTED(xml->name.whole));
    return HW_OK;
}

static hw_status read_tags(struct sbml_elements *elements, struct xml *xml, hw_error *error)
{
    do {
        TRY(xml_next(xml, error));
        if (xml->kind == XML_START)
            TRY(read_tag(elements, xml, error));
    } while (xml->kind != XML_FINISHED);
    return HW_OK;
}

hw_status sbml_elements_read(struct text *text, struct sbml_elements *elements, hw_error *error)
{
    struct xml *xml;
    hw_status status = xml_create(text, &xml, error);
    if (status == HW_OK)
        status = read_tags(elements, xml, error);
    xml_free(xml);
    return status;
}

void sbml_elements_free(struct sbml_elements *elements)
{
    free(elements->at);
    arena_free(&elements->arena);
}

const char *sbml_join(struct sbml_elements *elements, const char *a, const char *b, const char *c)
{
    char *text = arena_allocate(&elements->arena, strlen(a) + strlen(b) + strlen(c) + 1, 1);
    if (text)
        stpcpy(stpcpy(stpcpy(text, a), b), c);
    return text;
}
