/* The elements of an SBML document that make up a flux balance model. They refer to each other by
 * id, in any order. */
#ifndef SOLVER_PROGRAM_SBML_ELEMENTS_H
#define SOLVER_PROGRAM_SBML_ELEMENTS_H

#include "lib/io/text.h"

/* What each kind has as its `subject`, its `value` and its `detail`: */
enum sbml_kind {
    SBML_SPECIES,        /* -, boundaryCondition, - */
    SBML_PARAMETER,      /* -, value, - */
    SBML_ASSIGNMENT,     /* what an assignment rule or an initial assignment sets, -, - */
    SBML_CHANGE,         /* what a rate rule or an event sets, -, - */
    SBML_TOKEN,          /* base, text, type; its id is the name of a tag of MathML, or one below */
    SBML_REACTION,       /* lowerFluxBound, upperFluxBound, reversible */
    SBML_REACTANT,       /* species, stoichiometry, denominator */
    SBML_PRODUCT,        /* likewise */
    SBML_LAW_PARAMETER,  /* -, value, - */
    SBML_FLUX_BOUND,     /* reaction, value, operation */
    SBML_OBJECTIVES,     /* activeObjective, -, - */
    SBML_OBJECTIVE,      /* -, -, type */
    SBML_FLUX_OBJECTIVE, /* reaction, coefficient, variableType */
};

#define SBML_TEXT ""
#define SBML_END "/"

/* An attribute that is missing is an empty text. */
struct sbml_element {
    enum sbml_kind kind;
    size_t line;
    const char *id, *subject, *value, *detail;
};

/* Starts as {0}. The elements are in the order of the file, so the parts of a reaction or of an
 * objective follow it, and the tokens of a formula follow the assignment or the stoichiometry. */
struct sbml_elements {
    struct sbml_element *at;
    size_t count, capacity;
    bool is_level_3;
    struct arena arena;
};

/* Call sbml_elements_free() whether or not this succeeds. */
hw_status sbml_elements_read(struct text *text, struct sbml_elements *elements, hw_error *error);
void sbml_elements_free(struct sbml_elements *elements);

static inline bool sbml_is_term(const struct sbml_element *element)
{
    return element->kind == SBML_REACTANT || element->kind == SBML_PRODUCT;
}

static inline bool sbml_has_formula(const struct sbml_elements *elements, size_t index)
{
    return index + 1 < elements->count && elements->at[index + 1].kind == SBML_TOKEN;
}

/* The three texts as one, which lasts as long as the elements; or NULL. */
const char *sbml_join(struct sbml_elements *elements, const char *a, const char *b, const char *c);

#endif
