/* The structure that the package comp gives a document: its models, their submodels, and the
 * references into those. */
#ifndef TRAJECTORY_SBML_OUTLINE_H
#define TRAJECTORY_SBML_OUTLINE_H

#include "lib/io/xml.h"

/* In these structs, an attribute that is missing is an empty text. */

/* The main model, a model definition, or an external one. */
struct outlined_model {
    const char *id;
    size_t line;
    bool is_main;
    size_t element_count;
    size_t first_submodel, submodel_count, first_reference, reference_count;
    const char *source, *model_ref; /* of an external model; else NULL */
    size_t line_without_formula;    /* of an element that lacks its <math>, or 0 */
};

struct outlined_submodel {
    const char *id, *metaid, *model_ref;
    size_t line;
    bool is_rescaled; /* in time or in extent */
};

/* A port, a deletion, a replacement, or a further step of one of those. */
struct outlined_reference {
    size_t line;
    bool is_port;
    const char *submodel; /* in which it looks; NULL for a port and a step */
    const char *id_ref, *metaid_ref;
    bool has_step; /* then that is the next reference */
};

/* Starts as {0}. */
struct outline {
    bool is_composed; /* whether the document has elements of comp */
    struct outlined_model *models;
    size_t model_count, model_capacity;
    struct outlined_submodel *submodels;
    size_t submodel_count, submodel_capacity;
    struct outlined_reference *references;
    size_t reference_count, reference_capacity;
    size_t model_depth, reference_depth; /* of those that are open, or 0 */
    struct arena arena;
};

/* Call these at the tags of each element. `is_comp` says whether it belongs to that package, and
 * `has_formula` whether it has a child <math> with content. */
hw_status outline_start(struct outline *outline, const struct xml *xml, bool is_comp,
                        hw_error *error);
void outline_end(struct outline *outline, const struct xml *xml, bool has_formula);
void outline_free(struct outline *outline);

#endif
