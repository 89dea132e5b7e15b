/* Writes the answers of locate and of reduce. docs/poly.md describes them. */
#include "hull/query/reduction.h"

#include "lib/base/status.h"
#include "lib/io/write.h"

#include <math.h>
#include <string.h>

static void open_answer(struct json *json, bool empty, size_t n, const char *const *variables,
                        bool proved)
{
    emit_open(json, NULL, '{', false);
    write_json_head(json, "poly", outcome_names[empty ? HW_INFEASIBLE : HW_SOLVED]);
    emit_count(json, "ambient_dimension", n);
    if (variables)
        emit_strings(json, "variables", variables, n, true);
    if (proved)
        emit_bool(json, "proved", true);
}

/* ---- Locations ---- */

static void write_location_json(const hw_location *location, bool brief, FILE *stream)
{
    struct json json = {.stream = stream};
    const size_t n = location->ambient_dimension;
    open_answer(&json, location->empty, n, location->variables, location->proved);
    emit_open(&json, "counts", '{', true);
    emit_count(&json, "points", location->count);
    emit_count(&json, "inside", location->inside_count);
    emit_close(&json, '}');
    if (!brief) {
        emit_open(&json, "inside", '[', true);
        for (size_t i = 0; i < location->count; i++)
            emit_bool(&json, NULL, location->inside[i]);
        emit_close(&json, ']');
        emit_vector(&json, "distances", location->distances, location->count);
        emit_matrix(&json, "nearest", location->nearest, location->count, n);
    }
    emit_close(&json, '}');
}

static void write_location_csv(const hw_location *location, FILE *stream)
{
    const size_t n = location->ambient_dimension;
    fputs("inside,distance,", stream);
    write_csv_header(stream, location->variables, n);
    for (size_t i = 0; i < location->count; i++) {
        fputs(location->inside[i] ? "1," : "0,", stream);
        if (location->empty) {
            fputs("inf", stream);
            for (size_t k = 0; k < n; k++)
                putc(',', stream);
        } else {
            write_numbers(stream, location->distances + i, 1, ',');
            putc(',', stream);
            write_numbers(stream, location->nearest + i * n, n, ',');
        }
        putc('\n', stream);
    }
}

hw_status hw_location_write(const hw_location *location, hw_format format, FILE *stream,
                            hw_error *error)
{
    hw_status status = HW_OK;
    if (format == HW_FORMAT_JSON || format == HW_FORMAT_JSON_BRIEF)
        write_location_json(location, format == HW_FORMAT_JSON_BRIEF, stream);
    else if (format == HW_FORMAT_CSV)
        write_location_csv(location, stream);
    else
        status = BAD_INPUT(error, NOWHERE, "the answer of locate is written as JSON or as CSV");
    return write_finish(stream, status, error);
}

/* ---- Reductions ---- */

static size_t linear_count(const hw_reduction *reduction)
{
    size_t count = 0;
    for (size_t i = 0; i < reduction->count; i++)
        count += reduction->linear[i];
    return count;
}

static void write_reduction_json(const hw_reduction *reduction, bool brief, FILE *stream)
{
    struct json json = {.stream = stream};
    const size_t n = reduction->ambient_dimension;
    open_answer(&json, reduction->empty, n, reduction->variables, reduction->proved);
    emit_string(&json, "representation", reduction->generators ? "V" : "H");
    emit_open(&json, "counts", '{', true);
    emit_count(&json, "given", reduction->given_count);
    emit_count(&json, "kept", reduction->count);
    emit_count(&json, "linearity", linear_count(reduction));
    emit_close(&json, '}');
    if (!brief) {
        emit_counts(&json, "kept", reduction->kept, reduction->count);
        emit_open(&json, "linearity", '[', true);
        for (size_t i = 0; i < reduction->count; i++)
            if (reduction->linear[i])
                emit_count(&json, NULL, reduction->kept[i]);
        emit_close(&json, ']');
        emit_matrix(&json, "rows", reduction->rows, reduction->count, n + 1);
    }
    emit_close(&json, '}');
}

static const char *number_type(const struct texts *words)
{
    bool fractions = false;
    for (size_t i = 0; i < words->count; i++) {
        const char *word = texts_at(words, i);
        if (word[strspn(word, "+-/0123456789")])
            return "real";
        fractions |= strchr(word, '/') != NULL;
    }
    return fractions ? "rational" : "integer";
}

/* The whole space has no row left, and is written as 1 >= 0. */
static void write_rows(const struct reduction *whole, FILE *stream)
{
    const hw_reduction *reduction = &whole->public;
    const size_t width = reduction->ambient_dimension + 1, linear = linear_count(reduction);
    const bool is_space = reduction->count == 0 && !reduction->generators;
    fprintf(stream, "%c-representation\n", reduction->generators ? 'V' : 'H');
    if (linear) {
        fprintf(stream, "linearity %zu", linear);
        for (size_t i = 0; i < reduction->count; i++)
            if (reduction->linear[i])
                fprintf(stream, " %zu", i + 1);
        putc('\n', stream);
    }
    const size_t count = reduction->count + is_space;
    fprintf(stream, "begin\n%zu %zu %s\n", count, width, number_type(&whole->words));
    for (size_t i = 0; i < count * width; i++) {
        fputs(!is_space ? texts_at(&whole->words, i) : i ? "0" : "1", stream);
        putc((i + 1) % width ? ' ' : '\n', stream);
    }
    fputs("end\n", stream);
}

static hw_status write_points(const hw_reduction *reduction, FILE *stream, hw_error *error)
{
    const size_t n = reduction->ambient_dimension;
    for (size_t i = 0; i < reduction->count; i++)
        if (reduction->rows[i * (n + 1)] == 0 || reduction->linear[i])
            return BAD_INPUT(error, NOWHERE, "CSV has no rays or lines: write .ext or .json");
    write_csv_header(stream, reduction->variables, n);
    for (const double *row = reduction->rows; row < reduction->rows + reduction->count * (n + 1);
         row += n + 1)
        for (size_t k = 1; k <= n; k++) {
            write_numbers(stream, &(double){row[k] / row[0]}, 1, ',');
            putc(k < n ? ',' : '\n', stream);
        }
    return HW_OK;
}

hw_status hw_reduction_write(const hw_reduction *reduction, hw_format format, FILE *stream,
                             hw_error *error)
{
    hw_status status = HW_OK;
    if (format == HW_FORMAT_JSON || format == HW_FORMAT_JSON_BRIEF)
        write_reduction_json(reduction, format == HW_FORMAT_JSON_BRIEF, stream);
    else if (format == (reduction->generators ? HW_FORMAT_EXT : HW_FORMAT_INE))
        write_rows((const struct reduction *)reduction, stream);
    else if (format == HW_FORMAT_CSV && reduction->generators)
        status = write_points(reduction, stream, error);
    else
        status = BAD_INPUT(error, NOWHERE, "reduce converts nothing, so these %s",
                           reduction->generators ? "generators are written as .ext, .csv or .json"
                                                 : "inequalities are written as .ine or .json");
    return write_finish(stream, status, error);
}
