/* The fields of a JSON result, checked and copied into an arena. */
#ifndef LIB_IO_JSON_FIELDS_H
#define LIB_IO_JSON_FIELDS_H

#include "lib/io/read_json.h"

/* The first fault stays in `status`, and after it every function returns 0 or NULL. So a reader
 * needs to look at that only before it uses what it has read. */
struct fields {
    struct arena *arena;
    struct place place;
    hw_error *error;
    hw_status status;
};

/* Blames the key unless `holds`. Returns whether there has been no fault. */
bool fields_require(struct fields *fields, bool holds, const char *key);
void *fields_allocate(struct fields *fields, size_t count, size_t size);

/* Each function reads `value`, and names `key` if that has the wrong form. This gives both. */
#define FIELD(object, key) json_object_get(object, key), key

/* null is NaN. */
double field_number(struct fields *fields, const json_t *value, const char *key);
size_t field_index(struct fields *fields, const json_t *value, const char *key, size_t end);
/* The place of a string among `words`. null is the word that is NULL. */
size_t field_word(struct fields *fields, const json_t *value, const char *key,
                  const char *const *words, size_t count);
const char *field_text(struct fields *fields, const json_t *value, const char *key);

/* Arrays of a known length. */
double *field_vector(struct fields *fields, const json_t *value, const char *key, size_t count);
size_t *field_indices(struct fields *fields, const json_t *value, const char *key, size_t count,
                      size_t end);

/* Arrays of any length, which `count` receives. One that is absent is empty. */
const char **field_texts(struct fields *fields, const json_t *value, const char *key,
                         size_t *count);
double *field_matrix(struct fields *fields, const json_t *value, const char *key, size_t columns,
                     size_t *count);
/* Matrices of one shape, one after the other. */
double *field_matrices(struct fields *fields, const json_t *value, const char *key, size_t rows,
                       size_t columns, size_t *count);
hw_path *field_paths(struct fields *fields, const json_t *value, const char *key, size_t dimension,
                     size_t *count);

#endif
