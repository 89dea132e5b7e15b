/* Writing JSON as a stream, without building a tree. */
#ifndef LIB_IO_JSON_H
#define LIB_IO_JSON_H

#include "lib/geometry/polyhedron.h"

/* Starts as {.stream = ...}. In every function, `key` is NULL within an array. */
struct json {
    FILE *stream;
    unsigned depth;
    unsigned inline_depth; /* from this depth on, values share a line; 0 for nowhere */
    bool started;          /* whether the innermost container has a value */
};

/* `bracket` is '{' or '['. With `one_line`, the container is not spread over lines. */
void json_open(struct json *json, const char *key, char bracket, bool one_line);
void json_close(struct json *json, char bracket);

/* A NULL string and a number that is not finite are written as null. */
void json_string(struct json *json, const char *key, const char *value);
void json_number(struct json *json, const char *key, double value);
void json_count(struct json *json, const char *key, size_t value);
void json_bool(struct json *json, const char *key, bool value);
void json_null(struct json *json, const char *key);
void json_vector(struct json *json, const char *key, const double *values, size_t count);
void json_matrix(struct json *json, const char *key, const double *values, size_t rows,
                 size_t columns);
void json_lists(struct json *json, const char *key, const struct lists *lists);

#endif
