/* Reads Qhull's input, as rbox writes it: the dimension and the number of points, in either order,
 * and then the coordinates. Line breaks mean nothing. A word that does not start like a number
 * begins a comment, which runs to the end of its line. */
#include "lib/io/point_formats.h"

#include "lib/base/limits.h"
#include "lib/base/number.h"
#include "lib/io/plain_rows.h"
#include "lib/io/words.h"

static bool is_comment(const char *word)
{
    return !is_digit(*word) && *word != '-' && *word != '+' && *word != '.';
}

/* What tells such a file from a table. */
struct shape {
    size_t header[2], total;
    size_t lines, widths[2], widest; /* of the lines with numbers, and of the first two of them */
    bool uneven;                     /* they differ in width, or only the first has a comment */
    bool by_rbox;
};

/* Returns whether the lines could be Qhull's. */
static bool measure(const struct opening *lines, struct shape *shape)
{
    size_t comments = 0;
    bool first_has_comment = false;
    for (size_t i = 0; i < lines->count; i++) {
        const char *rest, *at = lines->lines[i];
        const size_t width = words_numbers(at, &rest);
        const bool commented = *rest && *rest != '#';
        if (!is_comment(rest))
            return shape->by_rbox;
        if (width == 0)
            continue;
        for (size_t k = shape->total; k < 2 && k < shape->total + width; k++)
            if (!(at = words_scan_count(at, &shape->header[k])))
                return shape->by_rbox;
        if (shape->lines == 0) {
            const char *rbox = strstr(rest, "rbox");
            shape->by_rbox = width <= 2 && rbox && rbox < rest + strcspn(rest, " \t");
            first_has_comment = commented;
        }
        if (shape->lines < 2)
            shape->widths[shape->lines] = width;
        shape->uneven |= width != shape->widths[0];
        shape->widest = width > shape->widest ? width : shape->widest;
        shape->total += width;
        shape->lines++;
        comments += commented;
    }
    shape->uneven |= first_has_comment && comments == 1 && shape->lines > 1;
    return true;
}

/* Lines that are all alike are a table, even if they could be Qhull's too. */
bool opens_qhull(const struct opening *lines, bool whole)
{
    struct shape shape = {0};
    if (!measure(lines, &shape))
        return false;
    const size_t a = shape.header[0], b = shape.header[1], second = shape.widths[1];
    if (shape.by_rbox || (shape.widths[0] == 1 && second == 1))
        return shape.by_rbox || (shape.widest > 1 && a > 1);
    if (!shape.uneven || a < 2 || b < 2)
        return false;
    const size_t coordinates = shape.total - 2;
    if (coordinates / a == b && coordinates % a == 0)
        return true;
    if (shape.widths[0] != 2)
        return false;
    return second == 2 ? !whole && (a == 2 || b == 2) && coordinates / a < b && shape.widest == 2
                       : second == a || second == b || (!whole && coordinates / a < b);
}

/* The next word that is no comment, or NULL. */
static hw_status next_number(struct table_reader *reader, char **rest, char **word)
{
    for (;; *rest = NULL) {
        TRY(word_next(reader, rest, word));
        if (!*word || !is_comment(*word))
            return HW_OK;
    }
}

/* Qhull takes the smaller number as the dimension. But rbox writes the dimension first even if
 * there are fewer points than that, and then a line has that many numbers. */
static hw_status read_coordinates(struct table_reader *reader, const size_t *header, bool by_rbox,
                                  char **rest)
{
    char *word;
    const char *unused;
    TRY(next_number(reader, rest, &word));
    const size_t width = word ? 1 + words_numbers(*rest, &unused) : 0;
    const bool reversed = header[0] > header[1] && width != header[0] && !by_rbox;
    const size_t dimension = header[reversed], count = header[!reversed];
    TRY(table_set_columns(reader, dimension));
    if (dimension > count && count > 1 && !by_rbox)
        warn_at(reader->options, reader->text.place,
                "these are taken as %zu points in %zu dimensions, as the lines suggest: Qhull "
                "would take %zu points in %zu",
                count, dimension, dimension, count);
    while (word && reader->table->rows < count) {
        struct typed number;
        TRY(word_number(reader, word, &number));
        TRY(table_add_entry(reader, number));
        if (!*skip_blanks(*rest)) {
            *rest = NULL;
            TRY(plain_rows_add(reader, count < LIMIT_POINTS ? count : LIMIT_POINTS));
        }
        TRY(next_number(reader, rest, &word));
    }
    if (reader->table->rows < count)
        return refuse_short_file(reader, reader->table->rows, count, "points");
    if (word)
        return BAD_INPUT(reader->error, reader->text.place,
                         "the file goes on after the %zu points that it "
                         "declares",
                         count);
    return HW_OK;
}

hw_status read_qhull(struct table_reader *reader)
{
    size_t header[2];
    char *rest = NULL, *word;
    bool by_rbox = false;
    for (size_t k = 0; k < 2; k++) {
        TRY(next_number(reader, &rest, &word));
        if (!word || !count_parse(word, &header[k]))
            return BAD_INPUT(reader->error, reader->text.place,
                             "Qhull's format starts with the dimension and the number of points");
        by_rbox |= k == 0 && !is_digit(*skip_blanks(rest)) && strstr(rest, "rbox");
    }
    return read_coordinates(reader, header, by_rbox, &rest);
}
