/* Reading a model, or a table that stands for one. */
#include "lib/io/xml.h"
#include "trajectory/model/parser.h"

#include "lib/io/format.h"
#include "lib/io/table.h"
#include "trajectory/sbml/sbml.h"

#include <stdlib.h>
#include <string.h>

#define MODEL_FORMATS "model ant antimony sbml xml"

static bool holds_sbml(const struct text *text, const hw_options *options)
{
    if (format_named(options))
        return format_is(text, options, "sbml xml");
    return word_is(text_extension(text), ".xml .sbml") || xml_is_shown_by(text);
}

/* Closes the text. `status` is that of opening it. */
static hw_status read_model(struct text *text, hw_status status, const hw_options *options,
                            hw_model **model, hw_error *error)
{
    *model = NULL;
    if (status == HW_OK)
        status = format_check(text, options, "models", MODEL_FORMATS, error);
    if (status == HW_OK)
        status =
            (holds_sbml(text, options) ? sbml_read : model_read_text)(text, options, model, error);
    text_close(text);
    return error_finish(error, status);
}

hw_status hw_model_parse(const char *source, const hw_options *options, hw_model **model,
                         hw_error *error)
{
    struct text text;
    if (!source) {
        *model = NULL;
        return error_finish(error, BAD_INPUT(error, NOWHERE, "the text of the model is NULL"));
    }
    return read_model(&text, text_of_string(source, &text), options, model, error);
}

hw_status hw_model_read(const char *path, const hw_options *options, hw_model **model,
                        hw_error *error)
{
    struct text text;
    return read_model(&text, text_open(path, &text, error), options, model, error);
}

hw_status hw_model_read_memory(const void *bytes, size_t size, const char *name,
                               const hw_options *options, hw_model **model, hw_error *error)
{
    struct text text;
    return read_model(&text, text_of_memory(bytes, size, name, &text, error), options, model,
                      error);
}

/* `model name(` or `model *name` */
static bool is_antimony_header(const char *line)
{
    if (strncmp(line, "model ", 6) != 0)
        return false;
    line += 6 + strspn(line + 6, " ");
    return *line == '*' || (is_letter(*line) && line[strcspn(line, "( \t,;\r\n")] == '(');
}

/* A row of a table has numbers, and no sign of an equation or a reaction, nor a bracket. Comments
 * and annotations can outnumber the statements of a model, but no table has
 * Antimony's header. */
static bool holds_table(const struct text *text)
{
    if (word_is(text_extension(text), ".model .ant"))
        return false;
    if (word_is(text_extension(text), ".csv .tsv .off .obj .stl .ply .xyz"))
        return true;
    size_t rows = 0, statements = 0;
    for (const char *line = text_preview(text); *line; line += strspn(line, "\r\n")) {
        line += strspn(line, " \t");
        const size_t content = strncmp(line, "//", 2) == 0 ? 0 : strcspn(line, "#\r\n");
        const char *arrow = memchr(line, '\xe2', content);
        const bool stated = strcspn(line, "=>(*\r\n") < content ||
                            (arrow && (arrow[1] == '\x86' || arrow[1] == '\x87'));
        if (is_antimony_header(line))
            return false;
        statements += stated;
        rows += !stated && strcspn(line, "0123456789\r\n") < content;
        line += strcspn(line, "\r\n");
    }
    return rows > statements;
}

static bool holds_points(const struct text *text, const hw_options *options)
{
    if (format_named(options))
        return format_is(text, options, POINT_FORMATS);
    return !holds_sbml(text, options) && ((options && options->columns) || holds_table(text));
}

/* Such as t, "Time (s)", "time [min]" and time_h. A capital T with a unit that is no time, such as
 * "T (K)", is a temperature. */
static bool names_time(const char *name)
{
    const size_t length = strcspn(name, " ([/_");
    const char *rest = name + length + strspn(name + length, " ");
    const char *unit = rest + strspn(rest, "([/_ ");
    const size_t unit_length = strcspn(unit, ")] ");
    if (!is_among(name, length, "t time"))
        return false;
    if (!*rest || (strchr("([/", *rest) && !(length == 1 && name[0] == 'T')))
        return true;
    return !unit[unit_length + strspn(unit + unit_length, ")] ")] &&
           is_among(unit, unit_length, "ms s sec seconds min minutes h hr hours d day days");
}

/* Makes the first column of a table its parameter. */
static hw_status take_parameter(const char *file, hw_model **model, hw_error *error)
{
    hw_model *table = *model;
    const size_t n = table->n;
    size_t *columns = allocate(n, sizeof *columns);
    hw_status status = columns ? HW_OK : HW_ERROR_MEMORY;
    for (size_t j = 0; columns && j + 1 < n; j++)
        columns[j] = j + 1;
    for (size_t i = 1; i < model_point_count(table) && status == HW_OK; i++) {
        const double before = table->points.at[(i - 1) * n], now = table->points.at[i * n];
        if (now < before)
            status = BAD_INPUT(error, ((struct place){file, 0}),
                               "the column '%.60s' is taken as the time, but falls from %.10g to "
                               "%.10g in row %zu: sort the rows by it, or name the columns that "
                               "are coordinates",
                               table->names[0], before, now, i + 1);
    }
    *model = NULL;
    if (status == HW_OK)
        status = model_of_columns(table, columns, n - 1, true, model);
    if (status == HW_OK)
        (*model)->source = table;
    else
        hw_model_free(table);
    free(columns);
    return error_finish(error, status);
}

/* Closes the text. `status` is that of opening it. */
static hw_status read_curve(struct text *text, hw_status status, bool closed,
                            const hw_options *options, hw_model **model, hw_error *error)
{
    hw_table *table;
    if (status == HW_OK)
        status =
            format_check(text, options, "models or points", MODEL_FORMATS " " POINT_FORMATS, error);
    if (status != HW_OK || !holds_points(text, options)) {
        if (status == HW_OK && closed)
            status = BAD_INPUT(
                error, text->place,
                "only a table can be declared closed: a model's curve is checked for that");
        return read_model(text, status, options, model, error);
    }
    *model = NULL;
    TRY(table_read_text(text, status, options, &table, error));
    status = hw_model_of_points(table->values.at, table->rows, table->columns, closed, table->names,
                                model, error);
    if (status == HW_OK && !(options && options->columns) && table->names && table->columns > 1 &&
        names_time(table->names[0]))
        status = take_parameter(text->place.file, model, error);
    hw_table_free(table);
    return status;
}

hw_status hw_curve_read(const char *path, bool closed, const hw_options *options, hw_model **model,
                        hw_error *error)
{
    struct text text;
    return read_curve(&text, text_open(path, &text, error), closed, options, model, error);
}

hw_status hw_curve_read_memory(const void *bytes, size_t size, const char *name, bool closed,
                               const hw_options *options, hw_model **model, hw_error *error)
{
    struct text text;
    return read_curve(&text, text_of_memory(bytes, size, name, &text, error), closed, options,
                      model, error);
}
