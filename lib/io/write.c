/* Choosing a writer, and the formats that are plain rows: CSV, .ext and .ine. */
#include "lib/io/write.h"

#include "lib/base/status.h"
#include "lib/io/number.h"

#include <errno.h>
#include <string.h>

void write_numbers(FILE *stream, const double *values, size_t count, char separator)
{
    char text[NUMBER_TEXT_SIZE];
    for (size_t i = 0; i < count; i++) {
        if (i)
            putc(separator, stream);
        fputs(number_format(values[i], text), stream);
    }
}

/* A leading apostrophe keeps a spreadsheet from running a name as a formula. */
static void write_csv_name(FILE *stream, const char *name)
{
    const bool formula = *name && strchr("=+-@\t\r", *name);
    const bool quoted = formula || strpbrk(name, "\",;#\t\r\n ");
    fputs(formula ? "\"'" : quoted ? "\"" : "", stream);
    for (; *name; name++) {
        if (*name == '"')
            putc('"', stream);
        putc(*name, stream);
    }
    fputs(quoted ? "\"" : "", stream);
}

static void write_csv(const hw_polyhedron *polyhedron, FILE *stream)
{
    for (size_t j = 0; j < polyhedron->ambient; j++) {
        if (polyhedron->variables)
            write_csv_name(stream, polyhedron->variables[j]);
        else
            fprintf(stream, "y%zu", j + 1);
        putc(j + 1 < polyhedron->ambient ? ',' : '\n', stream);
    }
    for (size_t i = 0; i < polyhedron->vertex_count; i++) {
        write_numbers(stream, polyhedron_generator(polyhedron, i), polyhedron->ambient, ',');
        putc('\n', stream);
    }
}

/* The last `linear` rows are lines or equations. */
static void begin_cdd(FILE *stream, char kind, size_t rows, size_t linear, size_t ambient)
{
    fprintf(stream, "%c-representation\n", kind);
    if (linear) {
        fprintf(stream, "linearity %zu", linear);
        for (size_t row = rows - linear; row < rows; row++)
            fprintf(stream, " %zu", row + 1);
        putc('\n', stream);
    }
    fprintf(stream, "begin\n%zu %zu real\n", rows, ambient + 1);
}

static void write_ext(const hw_polyhedron *polyhedron, FILE *stream)
{
    const size_t rows = polyhedron_generator_count(polyhedron) + polyhedron->line_count;
    begin_cdd(stream, 'V', rows, polyhedron->line_count, polyhedron->ambient);
    for (size_t i = 0; i < rows; i++) {
        fputs(i < polyhedron->vertex_count ? "1 " : "0 ", stream);
        write_numbers(stream, polyhedron_generator(polyhedron, i), polyhedron->ambient, ' ');
        putc('\n', stream);
    }
    fputs("end\n", stream);
}

/* cddlib has a.y <= b as the row (b, -a). */
static void write_ine_rows(FILE *stream, const double *rows, size_t count, size_t n)
{
    char text[NUMBER_TEXT_SIZE];
    for (size_t i = 0; i < count; i++) {
        fputs(number_format(rows[i * (n + 1) + n], text), stream);
        for (size_t j = 0; j < n; j++)
            fprintf(stream, " %s", number_format(-rows[i * (n + 1) + j], text));
        putc('\n', stream);
    }
}

static void write_ine(const hw_polyhedron *polyhedron, FILE *stream)
{
    const size_t n = polyhedron->ambient, equations = polyhedron->equation_count;
    const bool empty = polyhedron->outcome == HW_INFEASIBLE;
    begin_cdd(stream, 'H', empty ? 1 : polyhedron->facet_count + equations, equations, n);
    write_ine_rows(stream, polyhedron->facets, polyhedron->facet_count, n);
    write_ine_rows(stream, polyhedron->equations, equations, n);
    for (size_t j = 0; empty && j <= n; j++)
        fputs(j == 0 ? "-1" : j < n ? " 0" : " 0\n", stream);
    fputs("end\n", stream);
}

static hw_status write_as(const hw_polyhedron *polyhedron, hw_format format, FILE *stream,
                          hw_error *error)
{
    struct json json = {.stream = stream};
    switch (format) {
    case HW_FORMAT_JSON:
    case HW_FORMAT_JSON_BRIEF:
        emit_open(&json, NULL, '{', false);
        write_json_summary(&json, polyhedron);
        if (format == HW_FORMAT_JSON)
            TRY(write_json_arrays(&json, polyhedron));
        emit_close(&json, '}');
        return HW_OK;
    case HW_FORMAT_CSV:
        write_csv(polyhedron, stream);
        return HW_OK;
    case HW_FORMAT_EXT:
        write_ext(polyhedron, stream);
        return HW_OK;
    case HW_FORMAT_INE:
        write_ine(polyhedron, stream);
        return HW_OK;
    case HW_FORMAT_OFF:
        return write_off(polyhedron, stream, error);
    default:
        return BAD_INPUT(error, NOWHERE, "a polyhedron cannot be written in this format");
    }
}

hw_status write_finish(FILE *stream, hw_status status, hw_error *error)
{
    if (status == HW_OK && (fflush(stream) != 0 || ferror(stream)))
        status = FAIL(error, HW_ERROR_OUTPUT, "cannot be written: %s", strerror(errno));
    return error_finish(error, status);
}

hw_status hw_polyhedron_write(const hw_polyhedron *polyhedron, hw_format format, FILE *stream,
                              hw_error *error)
{
    return write_finish(stream, write_as(polyhedron, format, stream, error), error);
}
