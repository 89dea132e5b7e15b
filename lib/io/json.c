#include "lib/io/json.h"

#include "lib/base/number.h"

#include <math.h>
#include <string.h>

static void new_line(const struct json *json)
{
    putc('\n', json->stream);
    for (unsigned i = 0; i < json->depth; i++)
        fputs("  ", json->stream);
}

static void quote(const struct json *json, const char *text)
{
    FILE *stream = json->stream;
    putc('"', stream);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at == '"' || *at == '\\')
            putc('\\', stream);
        if (*at < 0x20 || (json->in_page && strchr("<>&", *at)))
            fprintf(stream, "\\u%04x", *at);
        else
            putc(*at, stream);
    }
    putc('"', stream);
}

static void begin_value(struct json *json, const char *key)
{
    if (json->started)
        fputs(json->inline_depth && !json->in_page ? ", " : ",", json->stream);
    if (json->depth && !json->inline_depth)
        new_line(json);
    json->started = true;
    if (key) {
        quote(json, key);
        fputs(json->in_page ? ":" : ": ", json->stream);
    }
}

void emit_open(struct json *json, const char *key, char bracket, bool one_line)
{
    begin_value(json, key);
    putc(bracket, json->stream);
    json->depth++;
    json->started = false;
    if (one_line && !json->inline_depth)
        json->inline_depth = json->depth;
}

void emit_close(struct json *json, char bracket)
{
    json->depth--;
    if (json->started && !json->inline_depth)
        new_line(json);
    if (json->inline_depth > json->depth)
        json->inline_depth = 0;
    putc(bracket, json->stream);
    json->started = true;
    if (json->depth == 0)
        putc('\n', json->stream);
}

void emit_null(struct json *json, const char *key)
{
    begin_value(json, key);
    fputs("null", json->stream);
}

void emit_string(struct json *json, const char *key, const char *value)
{
    if (!value) {
        emit_null(json, key);
        return;
    }
    begin_value(json, key);
    quote(json, value);
}

void emit_number(struct json *json, const char *key, double value)
{
    char text[NUMBER_TEXT_SIZE];
    begin_value(json, key);
    if (!isfinite(value))
        fputs("null", json->stream);
    else
        fputs(json->digits ? number_round(value, json->digits, text) : number_format(value, text),
              json->stream);
}

void emit_count(struct json *json, const char *key, size_t value)
{
    begin_value(json, key);
    fprintf(json->stream, "%zu", value);
}

void emit_bool(struct json *json, const char *key, bool value)
{
    begin_value(json, key);
    fputs(value ? "true" : "false", json->stream);
}

void emit_bool_or_null(struct json *json, const char *key, bool known, bool value)
{
    if (known)
        emit_bool(json, key, value);
    else
        emit_null(json, key);
}

void emit_vector(struct json *json, const char *key, const double *values, size_t count)
{
    emit_open(json, key, '[', true);
    for (size_t i = 0; i < count; i++)
        emit_number(json, NULL, values[i]);
    emit_close(json, ']');
}

void emit_counts(struct json *json, const char *key, const size_t *values, size_t count)
{
    emit_open(json, key, '[', true);
    for (size_t i = 0; i < count; i++)
        emit_count(json, NULL, values[i]);
    emit_close(json, ']');
}

void emit_strings(struct json *json, const char *key, const char *const *values, size_t count,
                  bool one_line)
{
    emit_open(json, key, '[', one_line);
    for (size_t i = 0; i < count; i++)
        emit_string(json, NULL, values[i]);
    emit_close(json, ']');
}

void emit_matrix(struct json *json, const char *key, const double *values, size_t rows,
                 size_t columns)
{
    emit_open(json, key, '[', false);
    for (size_t i = 0; i < rows; i++)
        emit_vector(json, NULL, values + i * columns, columns);
    emit_close(json, ']');
}

void emit_paths(struct json *json, const char *key, const hw_path *paths, size_t count,
                size_t dimension)
{
    emit_open(json, key, '[', false);
    for (size_t i = 0; i < count; i++)
        emit_matrix(json, NULL, paths[i].points, paths[i].count, dimension);
    emit_close(json, ']');
}

void emit_lists(struct json *json, const char *key, const struct lists *lists)
{
    emit_open(json, key, '[', false);
    for (size_t list = 0; list < lists->count; list++) {
        emit_open(json, NULL, '[', true);
        for (size_t i = 0; i < lists_size(lists, list); i++)
            emit_count(json, NULL, lists_at(lists, list)[i]);
        emit_close(json, ']');
    }
    emit_close(json, ']');
}
