/* Reads a table: takes its opening, has its layout worked out, and reads the rows. */
#include "lib/io/point_formats.h"

#include "lib/base/limits.h"
#include "lib/io/format.h"
#include "lib/io/layout.h"
#include "lib/io/plain_rows.h"
#include "lib/io/totals.h"

#include <string.h>

enum kind { TABLE, MATRIX, CLOUD };

/* Excel's first line names the separator. */
static bool declares_separator(const char *line, char *separator)
{
    line += *line == '"';
    const bool found =
        strlen(line) > 4 && is_keyword(line, 4, "sep=") && !line[5 + strspn(line + 5, "\" \t,;")];
    if (found)
        *separator = line[4];
    return found;
}

static hw_status read_opening(struct table_reader *reader, struct opening *opening)
{
    const struct fields *fields = &reader->fields;
    while (!opening_is_full(opening)) {
        char *line;
        TRY(table_next_line(reader, &line));
        if (!line)
            break;
        if (opening->count == 0 && declares_separator(line, &reader->declared))
            continue;
        TRY(fields_split(&reader->fields, line, ' '));
        size_t separators = 0;
        for (const char *at = line; *at; at++)
            separators += *at == ',' || *at == ';';
        if (fields->count > LIMIT_FIELDS || separators > LIMIT_FIELDS)
            return BAD_INPUT(reader->error, reader->text.place,
                             "the line has more fields than the limit of %d", LIMIT_FIELDS);
        TRY(layout_split(reader, line));
        if (fields->count == 0)
            continue;
        TRY(opening_add(opening, line, reader->text.place));
        if (!table_has_selection(reader) && fields_numeric(fields) == fields->count)
            break;
    }
    return HW_OK;
}

/* The layout goes by the last line of the opening, so summaries, which may have gaps, are kept from
 * it. `count` is how many lines are left. */
static hw_status count_above_summaries(struct table_reader *reader, const struct opening *opening,
                                       size_t *count)
{
    *count = opening->count;
    for (size_t line = opening->count; line-- > 0;) {
        TRY(layout_split(reader, opening->lines[line]));
        if (summary_of(&reader->fields) != SUMMARY_NONE)
            continue;
        if (fields_numeric(&reader->fields) > 0)
            *count = line + 1;
        break;
    }
    return HW_OK;
}

/* Many formats start each line with a keyword, which says what its numbers mean. So a first word is
 * only left out as a label where something shows that the file is a table. */
static hw_status refuse_keywords(struct table_reader *reader, const struct opening *opening,
                                 size_t first)
{
    const struct text *text = &reader->text;
    if (!reader->labels || reader->picks[0] == 0 || format_named(reader->options) ||
        format_is(text, NULL, "csv tsv"))
        return HW_OK;
    TRY(fields_split(&reader->fields, opening->lines[first], reader->separator));
    if (!*reader->fields.at[0] || looks_numeric(reader->fields.at[0]))
        return HW_OK;
    const bool known = !*text_extension(text) || format_is(text, NULL, "txt text dat data tab asc");
    const bool headed = reader->table->names != NULL;
    bool repeats = false;
    for (size_t i = first; reader->separator == ' ' && i < opening->count; i++) {
        const char *word = opening->lines[i] + strspn(opening->lines[i], " \t");
        const size_t length = strcspn(word, " \t");
        for (size_t k = first; *word != '"' && k < i; k++)
            repeats |= strncmp(word, opening->lines[k] + strspn(opening->lines[k], " \t"),
                               length + 1) == 0;
    }
    if (headed ? known || !repeats : known && !repeats)
        return HW_OK;
    return BAD_INPUT(
        reader->error, opening->places[first],
        "the format is not known, and '%.40s' may be one of its keywords: if the first "
        "column only holds labels, give --format table",
        reader->fields.at[0]);
}

/* The coordinates of a cloud are the columns called x, y and z, or else the first three. */
static hw_status pick_position(struct table_reader *reader)
{
    static const char *const axes[] = {"x //x", "y", "z"};
    hw_table *table = reader->table;
    size_t columns[3] = {0, 1, 2}, named[3], found = 0, *picks;
    const char **names;
    if (table->columns <= 3 || table_has_selection(reader))
        return HW_OK;
    for (size_t j = 0; table->names && found < 3 && j < table->columns; j++)
        if (word_is(table->names[j], axes[found]))
            named[found++] = j;
    if (!ARENA_NEW(&table->arena, picks, 3) || !ARENA_NEW(&table->arena, names, 3))
        return HW_ERROR_MEMORY;
    for (size_t j = 0; j < 3; j++) {
        columns[j] = found == 3 ? named[j] : j;
        picks[j] = reader->picks ? reader->picks[columns[j]] : columns[j];
        names[j] = table->names ? table->names[columns[j]] : NULL;
    }
    reader->picks = picks;
    table->names = table->names && (found == 3 || !reader->may_be_numbered) ? names : NULL;
    reader->may_be_numbered = false;
    return table_set_columns(reader, 3);
}

static hw_status read_from_opening(struct table_reader *reader, struct opening *opening,
                                   enum kind kind)
{
    struct totals totals = {0};
    const size_t count = opening->count;
    size_t first;
    if (kind == TABLE)
        TRY(count_above_summaries(reader, opening, &opening->count));
    TRY(layout_find(reader, opening, &first));
    opening->count = count;
    TRY(kind == CLOUD ? pick_position(reader) : refuse_keywords(reader, opening, first));
    const struct place last = reader->text.place;
    for (size_t i = first;; i++) {
        char *line = i < count ? opening->lines[i] : NULL;
        if (i <= count)
            reader->text.place = line ? opening->places[i] : last;
        if (!line)
            TRY(table_next_line(reader, &line));
        if (!line)
            break;
        TRY(kind == TABLE ? totals_add_row(reader, &totals, line) : table_add_row(reader, line));
        TRY(kind == TABLE ? totals_add_plain_rows(reader, &totals)
                          : plain_rows_add(reader, LIMIT_POINTS));
    }
    if (kind == TABLE)
        totals_leave_out(reader, &totals);
    return layout_review(reader, opening->places[first]);
}

static hw_status read_rows(struct table_reader *reader, enum kind kind)
{
    struct opening opening = {0};
    hw_status status = read_opening(reader, &opening);
    if (status == HW_OK && opening.count)
        status = read_from_opening(reader, &opening, kind);
    arena_free(&opening.arena);
    return status;
}

hw_status read_table(struct table_reader *reader)
{
    return read_rows(reader, TABLE);
}

hw_status read_matrix(struct table_reader *reader)
{
    return read_rows(reader, MATRIX);
}

hw_status read_cloud(struct table_reader *reader)
{
    return read_rows(reader, CLOUD);
}
