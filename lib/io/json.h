/* Writing JSON as a stream, without building a tree. */
#ifndef LIB_IO_JSON_H
#define LIB_IO_JSON_H

#include "lib/geometry/polyhedron.h"

/* Starts as {.stream = ...}. In every function, `key` is NULL within an array. */
struct json {
    FILE *stream;
    bool in_page; /* then there are no blanks, and no string can start or end a tag */
    int digits;   /* to which numbers are rounded; 0 for as many as they need to be read back */
    unsigned depth;
    unsigned inline_depth; /* from this depth on, values share a line; 0 for nowhere */
    bool started;          /* whether the innermost container has a value */
};

/* `bracket` is '{' or '['. With `one_line`, the container is not spread over lines. */
void emit_open(struct json *json, const char *key, char bracket, bool one_line);
void emit_close(struct json *json, char bracket);

/* A NULL string and a number that is not finite are written as null. */
void emit_string(struct json *json, const char *key, const char *value);
void emit_number(struct json *json, const char *key, double value);
void emit_count(struct json *json, const char *key, size_t value);
void emit_bool(struct json *json, const char *key, bool value);
/* null unless it is `known`. */
void emit_bool_or_null(struct json *json, const char *key, bool known, bool value);
void emit_null(struct json *json, const char *key);
void emit_vector(struct json *json, const char *key, const double *values, size_t count);
void emit_counts(struct json *json, const char *key, const size_t *values, size_t count);
void emit_strings(struct json *json, const char *key, const char *const *values, size_t count,
                  bool one_line);
void emit_matrix(struct json *json, const char *key, const double *values, size_t rows,
                 size_t columns);
void emit_paths(struct json *json, const char *key, const hw_path *paths, size_t count,
                size_t dimension);
void emit_lists(struct json *json, const char *key, const struct lists *lists);

#endif
