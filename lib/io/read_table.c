/* Telling the format of a file of points from its first lines. */
#include "lib/io/table.h"

#include "lib/io/number.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_HEADING_LINES = 100 };

/* The lines above the first row of numbers. The last may name the columns. */
struct heading {
    struct arena arena;
    const char *lines[MOST_HEADING_LINES];
    struct place places[MOST_HEADING_LINES];
    size_t count;
};

static bool starts_with(char *line, const char *keyword)
{
    line = skip_blanks(line);
    return is_keyword(line, strcspn(line, " \t"), keyword);
}

static bool is_alone(char *line, const char *keyword)
{
    return starts_with(line, keyword) && !*skip_blanks(skip_blanks(line) + strlen(keyword));
}

/* Missing values count too, so that a row of them is refused and not taken for a title. */
static bool looks_numeric(const char *field)
{
    static const char *const missing[] = {"nan", "na", "n/a", "inf", "infinity", "null"};
    field += *field == '-' || *field == '+';
    for (size_t i = 0; i < COUNT_OF(missing); i++)
        if (is_keyword(field, strlen(field), missing[i]) && strcmp(field, "Na") != 0)
            return true;
    return strpbrk(field, "0123456789") && !strchr("eE", *field) &&
           field[strspn(field, "0123456789.,eE+-/")] == '\0';
}

static size_t numeric_fields(const struct fields *fields)
{
    size_t count = 0;
    for (size_t i = 0; i < fields->count; i++)
        count += looks_numeric(fields->at[i]);
    return count;
}

/* A tab may just be wide space between numbers. */
static hw_status split_any(struct table_reader *reader, const char *line)
{
    reader->separator = fields_separator(line);
    if (reader->separator == '\t') {
        TRY(fields_split(&reader->fields, line, ' '));
        if (numeric_fields(&reader->fields) == reader->fields.count) {
            reader->separator = ' ';
            return HW_OK;
        }
    }
    return fields_split(&reader->fields, line, reader->separator);
}

static hw_status take_names(struct table_reader *reader, size_t first)
{
    hw_table *table = reader->table;
    ARENA_NEW(&table->arena, table->names, table->columns);
    for (size_t j = 0; table->names && j < table->columns; j++) {
        const char *name = reader->fields.at[first + j];
        table->names[j] = arena_string(&table->arena, name, strlen(name));
    }
    return table->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

/* A line of the heading that could be a damaged row is an error. */
static hw_status refuse_row(struct table_reader *reader, const struct heading *heading, size_t i)
{
    size_t column = 0;
    while (column + 1 < reader->fields.count && looks_numeric(reader->fields.at[column]))
        column++;
    return BAD_INPUT(reader->error, heading->places[i],
                     "'%.40s' in column %zu is not a number: a row holds coordinates alone, and a "
                     "comment starts with #",
                     reader->fields.at[column], column + 1);
}

/* The fields hold the first row. R and pandas put row numbers into a column that has no name. */
static hw_status apply_heading(struct table_reader *reader, const struct heading *heading)
{
    const struct fields *fields = &reader->fields;
    const size_t width = fields->count;
    const bool quoted = fields->first_quoted;
    const char separator = reader->separator;
    TRY(table_set_columns(reader, width));
    for (size_t i = 0; i < heading->count; i++) {
        TRY(split_any(reader, heading->lines[i]));
        const bool last = i + 1 == heading->count, numeric = numeric_fields(fields) > 0;
        /* Below a header, a row of numbers that starts empty has lost a value. */
        const bool unnamed = fields->count == width && !fields->at[0][0] && !(numeric && i > 0);
        if (last && (unnamed || (quoted && !numeric && fields->count + 1 == width))) {
            reader->labels = 1;
            TRY(table_set_columns(reader, width - 1));
            TRY(take_names(reader, unnamed));
        } else if (numeric && (fields->count == width || looks_numeric(fields->at[0]))) {
            return refuse_row(reader, heading, i);
        } else if (last && fields->count == width) {
            TRY(take_names(reader, 0));
        } else {
            warn_at(reader->options, heading->places[i],
                    "this line is taken as a title: it does not name the %zu columns", width);
        }
    }
    reader->separator = separator;
    return HW_OK;
}

static hw_status read_remaining_rows(struct table_reader *reader, char *line)
{
    while (line) {
        TRY(table_add_row(reader, line));
        TRY(table_next_line(reader, &line));
    }
    return HW_OK;
}

/* The first line is one count. With a second count, and then rows of that many numbers, it is an
 * rbox header. Otherwise these are points on a line. */
static hw_status read_after_count(struct table_reader *reader, size_t dimension)
{
    size_t count;
    char *line;
    const double first = (double)dimension;
    TRY(table_set_columns(reader, 1));
    TRY(numbers_append(&reader->table->values, &first, 1));
    reader->table->rows = 1;
    TRY(table_next_line(reader, &line));
    if (!line)
        return HW_OK;
    TRY(split_any(reader, line));
    if (reader->fields.count != 1 || !count_parse(reader->fields.at[0], &count))
        return read_remaining_rows(reader, line);
    TRY(table_add_row(reader, line));
    TRY(table_next_line(reader, &line));
    if (!line)
        return HW_OK;
    TRY(split_any(reader, line));
    if (reader->fields.count != dimension || dimension == 1)
        return read_remaining_rows(reader, line);
    reader->table->rows = reader->table->values.count = 0;
    TRY(table_set_columns(reader, dimension));
    TRY(table_add_row(reader, line));
    return table_read_rbox(reader, dimension, count);
}

/* rbox writes its command after the dimension, and the number of points below. */
static hw_status read_after_rbox_line(struct table_reader *reader, size_t dimension)
{
    size_t count;
    char *line, *word;
    TRY(table_next_line(reader, &line));
    if (!line || split_words(line, &word, 1) != 1 || !count_parse(word, &count))
        return BAD_INPUT(reader->error, reader->text.place,
                         "the number of points is expected after an rbox header");
    return table_read_rbox(reader, dimension, count);
}

static hw_status read_cdd(struct table_reader *reader, char *line)
{
    for (bool points = false; line;) {
        points |= starts_with(line, "v-representation");
        if (starts_with(line, "begin") && points)
            return table_read_ext(reader);
        if (starts_with(line, "begin") || starts_with(line, "h-representation"))
            return BAD_INPUT(reader->error, reader->text.place,
                             "this is an H-representation: points need the line V-representation");
        if (starts_with(line, "linearity"))
            return BAD_INPUT(reader->error, reader->text.place, "a hull takes points, not lines");
        TRY(table_next_line(reader, &line));
    }
    return BAD_INPUT(reader->error, reader->text.place, "the file ends before the line 'begin'");
}

static hw_status refuse_heading(struct table_reader *reader, const struct heading *heading)
{
    for (size_t i = 0; i < heading->count; i++) {
        TRY(split_any(reader, heading->lines[i]));
        if (numeric_fields(&reader->fields) > 0)
            return refuse_row(reader, heading, i);
    }
    return HW_OK;
}

static hw_status read_any(struct table_reader *reader, struct heading *heading)
{
    const struct fields *fields = &reader->fields;
    while (heading->count < MOST_HEADING_LINES) {
        char *line;
        size_t count;
        TRY(table_next_line(reader, &line));
        if (!line)
            break;
        if (is_alone(line, "off"))
            return table_read_off(reader);
        if (is_alone(line, "v-representation") || is_alone(line, "h-representation") ||
            is_alone(line, "begin"))
            return read_cdd(reader, line);
        TRY(fields_split(&reader->fields, line, ' '));
        if (heading->count == 0 && fields->count && count_parse(fields->at[0], &count)) {
            if (fields->count > 1 && strstr(fields->at[1], "rbox"))
                return read_after_rbox_line(reader, count);
            if (fields->count == 1 && count < (size_t)1 << 53)
                return read_after_count(reader, count);
        }
        TRY(split_any(reader, line));
        if (fields->count == 0)
            continue;
        if (numeric_fields(fields) == fields->count) {
            TRY(apply_heading(reader, heading));
            return read_remaining_rows(reader, line);
        }
        heading->places[heading->count] = reader->text.place;
        heading->lines[heading->count++] = arena_string(&heading->arena, line, strlen(line));
        if (heading->arena.failed)
            return HW_ERROR_MEMORY;
    }
    return refuse_heading(reader, heading);
}

hw_status table_read_text(const struct text *text, hw_status status, const hw_options *options,
                          hw_table **table, hw_error *error)
{
    struct table_reader reader = {
        .text = *text, .options = options, .error = error, .separator = ' '};
    struct heading heading = {0};
    reader.table = allocate(1, sizeof *reader.table);
    if (!reader.table)
        status = HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = read_any(&reader, &heading);
    if (status == HW_OK && reader.table->rows == 0)
        status = BAD_INPUT(error, ((struct place){reader.text.place.file, 0}),
                           "holds no points: each line should have the coordinates of one");
    text_close(&reader.text);
    fields_free(&reader.fields);
    arena_free(&heading.arena);
    if (status != HW_OK)
        hw_table_free(reader.table);
    *table = status == HW_OK ? reader.table : NULL;
    return error_finish(error, status);
}

hw_status hw_table_read(const char *path, const hw_options *options, hw_table **table,
                        hw_error *error)
{
    struct text text;
    return table_read_text(&text, text_open(path, &text, error), options, table, error);
}
