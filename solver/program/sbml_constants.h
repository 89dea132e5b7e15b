/* The values of the constants that a flux balance model uses as bounds and stoichiometries. */
#ifndef SOLVER_PROGRAM_SBML_CONSTANTS_H
#define SOLVER_PROGRAM_SBML_CONSTANTS_H

#include "lib/base/names.h"
#include "solver/program/sbml_elements.h"

/* Starts with its first three fields, and zeros. */
struct sbml_constants {
    struct sbml_elements *elements;
    const char *file;
    hw_error *error;
    struct names ids;
    struct sbml_constant *at; /* one for each id */
    size_t capacity;
};

hw_status sbml_constants_collect(struct sbml_constants *constants);
void sbml_constants_free(struct sbml_constants *constants);

/* A value is a text, as an attribute would have it: a decimal, a fraction, INF or -INF. */

/* Replaces `value` if a formula sets this id. */
hw_status sbml_constant_value(struct sbml_constants *constants, const char *id, const char **value);
/* That of the formula whose first token is the element `first`. */
hw_status sbml_formula_value(struct sbml_constants *constants, size_t first, const char **value);

#endif
