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

/* The error for a key that is missing or has the wrong form. */
hw_status result_is_damaged(struct place place, const char *key, hw_error *error);

/* The body in a result of `command`, which is a whole polyhedron even if that was `stopped`. The
 * caller frees it in any case, as with the next. */
hw_status body_of_json(const json_t *root, const char *command, struct place place,
                       hw_polyhedron **body, bool *stopped, hw_error *error);
/* A polyhedron beside that, in the same coordinates, with no lines and no measure but its volume.
 */
hw_status companion_of_json(const json_t *object, const hw_polyhedron *body, struct place place,
                            hw_polyhedron **companion, hw_error *error);

#endif
