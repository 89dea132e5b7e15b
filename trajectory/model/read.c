/* Reading a model, or a table that stands for one. */
#include "trajectory/model/parser.h"

#include "lib/io/table.h"

#include <string.h>

hw_status hw_model_parse(const char *source, const hw_options *options, hw_model **model,
                         hw_error *error)
{
    struct text text;
    return model_read_text(&text, text_of_string(source, &text), options, model, error);
}

hw_status hw_model_read(const char *path, const hw_options *options, hw_model **model,
                        hw_error *error)
{
    struct text text;
    return model_read_text(&text, text_open(path, &text, error), options, model, error);
}

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && is_keyword(dot, strlen(dot), extension);
}

/* A row of a table has numbers, and no sign of an equation or a reaction, nor a bracket. */
static bool holds_table(const char *path, const char *preview)
{
    if (has_extension(path, ".model"))
        return false;
    if (has_extension(path, ".csv") || has_extension(path, ".tsv"))
        return true;
    size_t rows = 0, statements = 0;
    for (const char *line = preview; *line; line += strspn(line, "\r\n")) {
        const size_t content = strcspn(line, "#\r\n");
        const char *arrow = memchr(line, '\xe2', content);
        const bool stated = strcspn(line, "=>(*") < content ||
                            (arrow && (arrow[1] == '\x86' || arrow[1] == '\x87'));
        statements += stated;
        rows += !stated && strcspn(line, "0123456789") < content;
        line += strcspn(line, "\r\n");
    }
    return rows > statements;
}

hw_status hw_curve_read(const char *path, bool closed, const hw_options *options, hw_model **model,
                        hw_error *error)
{
    struct text text;
    hw_table *table;
    hw_status status = text_open(path, &text, error);
    if (status != HW_OK ||
        !((options && options->columns) || holds_table(path, text_preview(&text)))) {
        if (status == HW_OK && closed)
            status = BAD_INPUT(
                error, text.place,
                "only a table can be declared closed: a model's curve is checked for that");
        return model_read_text(&text, status, options, model, error);
    }
    *model = NULL;
    TRY(table_read_text(&text, status, options, &table, error));
    status = hw_model_of_points(table->values.at, table->rows, table->columns, closed, table->names,
                                model, error);
    hw_table_free(table);
    return status;
}
