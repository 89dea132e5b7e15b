/* The table type, and reading its rows. */
#include "lib/io/table.h"

#include "lib/base/dense.h"
#include "lib/base/limits.h"
#include "lib/base/number.h"
#include "lib/io/plain_rows.h"

#include <stdlib.h>
#include <string.h>

hw_status hw_table_create(const double *values, size_t rows, size_t columns, hw_table **table,
                          hw_error *error)
{
    *table = NULL;
    if (!values)
        return error_finish(error, BAD_INPUT(error, NOWHERE, "the values are NULL"));
    if (rows == 0 || rows > LIMIT_POINTS || columns == 0 || columns > LIMIT_COORDINATES ||
        !all_finite(values, rows * columns))
        return error_finish(error,
                            BAD_INPUT(error, NOWHERE,
                                      "a table has finite values, in up to %d rows and %d columns",
                                      LIMIT_POINTS, LIMIT_COORDINATES));
    hw_table *copy = allocate(1, sizeof *copy);
    if (!copy || numbers_append(&copy->values, values, rows * columns) != HW_OK) {
        free(copy);
        return error_finish(error, HW_ERROR_MEMORY);
    }
    copy->rows = rows;
    copy->columns = columns;
    *table = copy;
    return error_finish(error, HW_OK);
}

void hw_table_free(hw_table *table)
{
    if (!table)
        return;
    free(table->values.at);
    free((void *)table->texts);
    arena_free(&table->arena);
    free(table);
}

size_t hw_table_row_count(const hw_table *table)
{
    return table->rows;
}

size_t hw_table_column_count(const hw_table *table)
{
    return table->columns;
}

const double *hw_table_values(const hw_table *table)
{
    return table->values.at;
}

const char *const *hw_table_names(const hw_table *table)
{
    return table->names;
}

bool opening_is_full(const struct opening *opening)
{
    return opening->count == MOST_OPENING_LINES || opening->bytes > LIMIT_LINE_BYTES;
}

hw_status opening_add(struct opening *opening, const char *line, struct place place)
{
    char *copy = arena_string(&opening->arena, line, strlen(line));
    if (!copy)
        return HW_ERROR_MEMORY;
    opening->bytes += strlen(line);
    opening->places[opening->count] = place;
    opening->lines[opening->count++] = copy;
    return HW_OK;
}

hw_status table_next_line(struct table_reader *reader, char **line)
{
    if (reader->replayed < reader->ahead.count) {
        reader->text.place = reader->ahead.places[reader->replayed];
        *line = reader->ahead.lines[reader->replayed++];
        return HW_OK;
    }
    do
        TRY(text_next(&reader->text, line, reader->error));
    while (*line && (*skip_blanks(*line) == '\0' || starts_remark(skip_blanks(*line))));
    return HW_OK;
}

hw_status table_set_columns(struct table_reader *reader, size_t columns)
{
    if (columns == 0 || columns > LIMIT_COORDINATES)
        return BAD_INPUT(reader->error, reader->text.place,
                         "a point has %zu coordinates here, but needs from 1 to the limit of %d",
                         columns, LIMIT_COORDINATES);
    reader->table->columns = columns;
    return HW_OK;
}

static hw_status set_text(hw_table *table, size_t index, const char *text)
{
    TRY(RESERVE(table->texts, table->text_capacity, index + 1));
    while (table->text_count <= index)
        table->texts[table->text_count++] = NULL;
    table->texts[index] = text;
    return HW_OK;
}

/* `value` points into the table. */
static hw_status keep_text(hw_table *table, const char *word, const double *value)
{
    TRY(set_text(table, (size_t)(value - table->values.at),
                 typed_keep(word, *value, &table->arena).text));
    return table->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

static hw_status check_room(const struct table_reader *reader)
{
    if (reader->table->rows == LIMIT_POINTS)
        return BAD_INPUT(reader->error, reader->text.place,
                         "there are more points than the limit of %d", LIMIT_POINTS);
    return HW_OK;
}

hw_status table_add_entry(struct table_reader *reader, struct typed entry)
{
    hw_table *table = reader->table;
    TRY(check_room(reader));
    TRY(RESERVE(table->values.at, table->values.capacity, table->values.count + 1));
    if (entry.text)
        TRY(set_text(table, table->values.count, entry.text));
    table->values.at[table->values.count++] = entry.value;
    table->rows += table->values.count == (table->rows + 1) * table->columns;
    return HW_OK;
}

static bool may_group_thousands(const char *field, const char *comma)
{
    field += *field == '-' || *field == '+';
    return *field != '0' && comma > field && comma - field <= 3 &&
           strspn(comma + 1, "0123456789") == 3 && !comma[4];
}

/* Where the comma does not separate, it may be the decimal mark. A table with both marks might
 * have one of them between thousands, so it is refused. */
static hw_status parse_field(struct table_reader *reader, size_t column, double *value)
{
    char *field = reader->fields.at[column];
    char *mark = strpbrk(field, ".,");
    const char written = (char)(mark ? *mark : '\0');
    if (mark)
        *mark = '.';
    const bool valid = number_parse(field, value);
    if (valid && table_is_exact(reader))
        TRY(keep_text(reader->table, field, value));
    if (mark)
        *mark = written;
    if (!*field)
        return BAD_INPUT(reader->error, reader->text.place,
                         "column %zu is empty, where a number is expected", column + 1);
    if (!valid)
        return BAD_INPUT(reader->error, reader->text.place,
                         "'%.40s' in column %zu is not a finite number%s", field, column + 1,
                         reader->table->rows
                             ? ""
                             : ": if the column is no coordinate, name the others with --columns");
    if (written && reader->decimal_mark && written != reader->decimal_mark)
        return BAD_INPUT(reader->error, reader->text.place,
                         "'%.40s' has the decimal mark '%c', but earlier numbers have '%c'", field,
                         written, reader->decimal_mark);
    if (written == ',' && !reader->decimal_mark)
        reader->first_comma = reader->text.place;
    reader->comma_is_decimal |=
        written == ',' && (reader->separator == ';' || !may_group_thousands(field, mark));
    if (written)
        reader->decimal_mark = written;
    return HW_OK;
}

/* A row may end before its last labels. */
static hw_status parse_row(struct table_reader *reader, double *row)
{
    const size_t found = reader->fields.count, columns = reader->table->columns;
    const size_t width = reader->picks ? reader->width : columns;
    bool whole = found <= width;
    double number;
    for (size_t j = 0; j < columns; j++) {
        const size_t field = reader->picks ? reader->picks[j] : j;
        whole &= field < found;
        if (field < found)
            TRY(parse_field(reader, field, &row[j]));
    }
    if (!whole)
        return BAD_INPUT(reader->error, reader->text.place,
                         "the line has %zu %s%s, where %zu %s expected", found,
                         reader->picks ? "field" : "number", found == 1 ? "" : "s", width,
                         width == 1 ? "is" : "are");
    for (size_t field = 0; reader->labels && field < found; field++)
        if (reader->labels[field] && number_parse(reader->fields.at[field], &number))
            return BAD_INPUT(reader->error, reader->text.place,
                             "column %zu has a number here, but none in the first rows: name the "
                             "coordinates with --columns",
                             field + 1);
    return HW_OK;
}

hw_status table_add_row(struct table_reader *reader, const char *line)
{
    hw_table *table = reader->table;
    TRY(check_room(reader));
    TRY(RESERVE(table->values.at, table->values.capacity, table->values.count + table->columns));
    double *row = table->values.at + table->values.count;
    if (!plain_row_read(reader, line, row)) {
        TRY(fields_split(&reader->fields, line, reader->separator));
        if (reader->fields.count == 0)
            return HW_OK;
        TRY(parse_row(reader, row));
    }
    table->values.count += table->columns;
    table->rows++;
    return HW_OK;
}
