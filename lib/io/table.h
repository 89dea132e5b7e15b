/* Tables of points, and the state that the readers of their formats share. */
#ifndef LIB_IO_TABLE_H
#define LIB_IO_TABLE_H

#include "lib/base/typed.h"
#include "lib/io/fields.h"

struct hw_table {
    size_t rows, columns;
    struct numbers values;
    const char **texts; /* of the first values, where they were kept */
    size_t text_count, text_capacity;
    const char **names; /* or NULL */
    struct arena arena;
};

static inline struct typed table_entry(const hw_table *table, size_t index)
{
    return (struct typed){table->values.at[index],
                          index < table->text_count ? table->texts[index] : NULL};
}

enum { MOST_OPENING_LINES = 100 };

/* Copies of the first lines of a file. Starts as {0}. */
struct opening {
    struct arena arena;
    char *lines[MOST_OPENING_LINES];
    struct place places[MOST_OPENING_LINES];
    size_t count, bytes;
};

bool opening_is_full(const struct opening *opening);
hw_status opening_add(struct opening *opening, const char *line, struct place place);

struct table_reader {
    struct text text;
    struct opening ahead; /* lines that were read to tell the format */
    size_t replayed;      /* how many of them have been handed out again */
    struct fields fields;
    hw_table *table;
    const hw_options *options;
    hw_error *error;
    char separator;
    char declared; /* the separator that the file names, or 0 */
    /* Unless each field is a coordinate: how many a row has, and which is each coordinate. */
    size_t width, *picks;
    bool *labels; /* for each field, whether it was left out for holding no numbers; or NULL */
    bool may_be_numbered;  /* the header lacks a name, which R leaves out above row numbers */
    char decimal_mark;     /* once one was seen */
    bool comma_is_decimal; /* some comma cannot have stood between thousands */
    struct place first_comma;
    bool is_spatial; /* the option `columns` may call the first three x, y and z */
    size_t next_run; /* of plain rows: none starts before the table has this many */
};

static inline bool table_is_exact(const struct table_reader *reader)
{
    return reader->options && reader->options->exact;
}

static inline bool table_has_selection(const struct table_reader *reader)
{
    return reader->options && reader->options->columns;
}

/* Reads a table from a text, and closes that. `status` is that of opening it. */
hw_status table_read_text(const struct text *text, hw_status status, const hw_options *options,
                          hw_table **table, hw_error *error);

/* The next line that is neither blank nor a # comment, or NULL. */
hw_status table_next_line(struct table_reader *reader, char **line);

/* Appends a line as a row. A line of empty fields is skipped. */
hw_status table_add_row(struct table_reader *reader, const char *line);

/* Appends one coordinate. The last of a point completes its row. */
hw_status table_add_entry(struct table_reader *reader, struct typed entry);

hw_status table_set_columns(struct table_reader *reader, size_t columns);

/* Reads a file of cddlib or lrs, of which no line has been read. cdd_file_is_shown_by() tells one.
 */
hw_status table_read_ext(struct table_reader *reader);

#endif
