/* Chooses the writer of a format, and writes CSV. */
#include "lib/io/write.h"

#include "lib/base/number.h"
#include "lib/base/status.h"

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

/* Where there are no names, the letter is numbered from 1. */
static void write_csv_names(FILE *stream, const char *const *names, size_t count, char letter)
{
    for (size_t j = 0; j < count; j++) {
        fputs(j ? "," : "", stream);
        if (names)
            write_csv_name(stream, names[j]);
        else
            fprintf(stream, "%c%zu", letter, j + 1);
    }
}

void write_csv_header(FILE *stream, const char *const *variables, size_t n)
{
    write_csv_names(stream, variables, n, 'y');
    putc('\n', stream);
}

/* A line has a vertex. Its preimage follows only if that is a distribution of fluxes, since scripts
 * rely on the columns of other programs. */
static void write_csv(const hw_polyhedron *polyhedron, FILE *stream)
{
    const char *const *columns;
    const size_t entries = hw_polyhedron_preimage_variables(polyhedron, &columns);
    const size_t size = polyhedron->has_fluxes ? entries : 0;
    write_csv_names(stream, polyhedron->variables, polyhedron->ambient, 'y');
    fputs(size ? "," : "", stream);
    write_csv_names(stream, columns, size, 'x');
    putc('\n', stream);
    for (size_t i = 0; i < polyhedron->vertex_count; i++) {
        write_numbers(stream, polyhedron_generator(polyhedron, i), polyhedron->ambient, ',');
        if (size) {
            putc(',', stream);
            write_numbers(stream, polyhedron->preimages + i * size, size, ',');
        }
        putc('\n', stream);
    }
}

static hw_status write_as(const hw_polyhedron *polyhedron, hw_format format, FILE *stream,
                          hw_error *error)
{
    struct json json = {.stream = stream};
    TRY(polyhedron_require_whole(polyhedron, error));
    if (format == HW_FORMAT_INE || is_mesh_format(format))
        TRY(polyhedron_require_facets(polyhedron, error));
    switch (format) {
    case HW_FORMAT_JSON:
    case HW_FORMAT_JSON_BRIEF:
        emit_open(&json, NULL, '{', false);
        TRY(write_json_summary(&json, polyhedron));
        if (format == HW_FORMAT_JSON)
            TRY(write_json_arrays(&json, polyhedron));
        emit_close(&json, '}');
        return HW_OK;
    case HW_FORMAT_CSV:
        write_csv(polyhedron, stream);
        return HW_OK;
    case HW_FORMAT_EXT:
        return write_ext(polyhedron, stream);
    case HW_FORMAT_INE:
        return write_ine(polyhedron, stream);
    case HW_FORMAT_OFF:
    case HW_FORMAT_PLY:
    case HW_FORMAT_OBJ:
    case HW_FORMAT_STL:
        return write_mesh(polyhedron, NULL, format, stream, error);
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
