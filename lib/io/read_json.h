/* Reading JSON, with Jansson. */
#ifndef LIB_IO_READ_JSON_H
#define LIB_IO_READ_JSON_H

#include "lib/geometry/polyhedron.h"
#include "lib/io/text.h"

#include <jansson.h>

/* Parses the whole text. Release the root with json_decref(). `content` is what the text should
 * be, such as "a JSON result". */
hw_status json_of_text(struct text *text, const char *content, json_t **root, hw_error *error);

/* These return whether the value has that form. */
bool json_to_count(const json_t *value, size_t *count);
bool json_to_vector(const json_t *array, size_t size, double *values);

/* The arrays of a claim need not fit each other. */
hw_status polyhedron_read_text(struct text *text, bool as_claim, hw_polyhedron **polyhedron,
                               hw_error *error);

#endif
