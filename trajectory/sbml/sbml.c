/* Reads SBML in four stages: the document is screened, libSBML parses it and flattens its
 * submodels, its model is translated into a definition, and that is compiled. */
#include "trajectory/sbml/sbml.h"

#include "trajectory/sbml/document.h"
#include "trajectory/sbml/import.h"

#include <stdlib.h>
#include <string.h>

static hw_status import_model(struct import *import)
{
    if (!import->source)
        return BAD_INPUT(import->error, ((struct place){import->file, 0}),
                         "the document holds no model");
    import->definition->is_imported = true;
    TRY(import_functions(import));
    TRY(import_quantities(import));
    TRY(import_reaction_names(import));
    TRY(import_rules(import));
    TRY(import_reactions(import));
    TRY(import_events(import));
    return import->definition->graph.failed ? HW_ERROR_MEMORY : HW_OK;
}

static hw_status keep_flattened(const SBMLDocument_t *document, struct definition *definition)
{
    char *text = libsbml.writeSBMLToString(document);
    if (text)
        definition->flattened_sbml = arena_string(&definition->arena, text, strlen(text));
    libsbml.util_free(text);
    return definition->flattened_sbml ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status define(const struct screened *screened, const hw_options *options,
                        struct definition *definition, hw_error *error)
{
    locale_t callers_locale;
    SBMLDocument_t *document;
    bool has_other_files = false;
    TRY(libsbml_enter(screened->file, &callers_locale, error));
    hw_status status = document_parse(screened, &document, error);
    if (status == HW_OK && screened->outline.is_composed)
        status = document_flatten(document, screened, options, &has_other_files, error);
    if (status == HW_OK && has_other_files)
        status = keep_flattened(document, definition);
    if (status == HW_OK) {
        struct import import = {.source = libsbml.SBMLDocument_getModel(document),
                                .definition = definition,
                                .file = screened->file,
                                .has_lines = !has_other_files,
                                .has_flux_bounds = screened->has_flux_bounds,
                                .options = options,
                                .error = error};
        status = import_model(&import);
        names_free(&import.functions);
        free(import.stack.at);
        free(import.name);
        arena_free(&import.arena);
    }
    libsbml.SBMLDocument_free(document);
    libsbml_leave(callers_locale);
    return status;
}

hw_status sbml_read(struct text *text, const hw_options *options, hw_model **model, hw_error *error)
{
    struct screened screened = {0};
    struct definition *definition = NULL;
    *model = NULL;
    hw_status status = screen_document(text, options, &screened, error);
    if (status == HW_OK)
        status = definition_create(screened.file, &definition);
    if (status == HW_OK)
        status = define(&screened, options, definition, error);
    screened_free(&screened);
    if (status == HW_OK)
        return definition_compile(definition, options, model, error);
    definition_free(definition);
    return status;
}
