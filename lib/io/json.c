#include "lib/io/json.h"

#include "lib/io/number.h"

#include <math.h>

static void new_line(const struct json *json)
{
    putc('\n', json->stream);
    for (unsigned i = 0; i < json->depth; i++)
        fputs("  ", json->stream);
}

static void quote(FILE *stream, const char *text)
{
    putc('"', stream);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at == '"' || *at == '\\')
            putc('\\', stream);
        if (*at < 0x20)
            fprintf(stream, "\\u%04x", *at);
        else
            putc(*at, stream);
    }
    putc('"', stream);
}

static void begin_value(struct json *json, const char *key)
{
    if (json->started)
        fputs(json->inline_depth ? ", " : ",", json->stream);
    if (json->depth && !json->inline_depth)
        new_line(json);
    json->started = true;
    if (key) {
        quote(json->stream, key);
        fputs(": ", json->stream);
    }
}

void json_open(struct json *json, const char *key, char bracket, bool one_line)
{
    begin_value(json, key);
    putc(bracket, json->stream);
    json->depth++;
    json->started = false;
    if (one_line && !json->inline_depth)
        json->inline_depth = json->depth;
}

void json_close(struct json *json, char bracket)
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

void json_null(struct json *json, const char *key)
{
    begin_value(json, key);
    fputs("null", json->stream);
}

void json_string(struct json *json, const char *key, const char *value)
{
    if (!value) {
        json_null(json, key);
        return;
    }
    begin_value(json, key);
    quote(json->stream, value);
}

void json_number(struct json *json, const char *key, double value)
{
    char text[NUMBER_TEXT_SIZE];
    begin_value(json, key);
    fputs(isfinite(value) ? number_format(value, text) : "null", json->stream);
}

void json_count(struct json *json, const char *key, size_t value)
{
    begin_value(json, key);
    fprintf(json->stream, "%zu", value);
}

void json_bool(struct json *json, const char *key, bool value)
{
    begin_value(json, key);
    fputs(value ? "true" : "false", json->stream);
}

void json_vector(struct json *json, const char *key, const double *values, size_t count)
{
    json_open(json, key, '[', true);
    for (size_t i = 0; i < count; i++)
        json_number(json, NULL, values[i]);
    json_close(json, ']');
}

void json_matrix(struct json *json, const char *key, const double *values, size_t rows,
                 size_t columns)
{
    json_open(json, key, '[', false);
    for (size_t i = 0; i < rows; i++)
        json_vector(json, NULL, values + i * columns, columns);
    json_close(json, ']');
}

void json_lists(struct json *json, const char *key, const struct lists *lists)
{
    json_open(json, key, '[', false);
    for (size_t list = 0; list < lists->count; list++) {
        json_open(json, NULL, '[', true);
        for (size_t i = 0; i < lists_size(lists, list); i++)
            json_count(json, NULL, lists_at(lists, list)[i]);
        json_close(json, ']');
    }
    json_close(json, ']');
}
