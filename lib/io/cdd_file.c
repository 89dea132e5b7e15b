/* Reads the polyhedra format of cddlib and lrs: options, a matrix between `begin` and `end`, and
 * more options. The matrix is in free format, so a row need not be a line. Its numbers are kept
 * until the file ends, since an option after `end` can change what they mean. */
#include "lib/io/cdd_reader.h"

#include "lib/base/limits.h"
#include "lib/base/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

bool cdd_file_is_shown_by(const char *preview)
{
    static const char BYTE_ORDER_MARK[] = "\ufeff";
    if (strncmp(preview, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        preview += strlen(BYTE_ORDER_MARK);
    for (const char *at = preview; *at; at += strcspn(at, "\r\n")) {
        at += strspn(at, " \t\r\n");
        size_t length = 0;
        while ((unsigned char)at[length] > ' ' && (unsigned char)at[length] < 0x80)
            length++;
        /* A table may have a column of that name, with another name or a number beside it. */
        const char *after = at + length + strspn(at + length, " \t");
        const bool alone = strchr("\r\n*#", *after) || (unsigned char)*after >= 0x80;
        if (alone && is_among(at, length, "begin h-representation v-representation"))
            return true;
    }
    return false;
}

hw_status cdd_next_line(struct cdd_reader *reader)
{
    return text_next(reader->text, &reader->rest, reader->error);
}

char *cdd_word_of_line(struct cdd_reader *reader)
{
    char *word = reader->rest ? skip_blanks(reader->rest) : NULL;
    if (!word || !*word || *word == '*' || *word == '#')
        return NULL;
    reader->rest = word + strcspn(word, " \t");
    if (*reader->rest)
        *reader->rest++ = '\0';
    return word;
}

static hw_status expect_line(struct cdd_reader *reader, const char *expected)
{
    TRY(cdd_next_line(reader));
    return reader->rest ? HW_OK
                        : CDD_REFUSE(reader, "the file ends early: %s is expected", expected);
}

hw_status cdd_next_word(struct cdd_reader *reader, const char *expected, char **word)
{
    while (!(*word = cdd_word_of_line(reader)))
        TRY(expect_line(reader, expected));
    return HW_OK;
}

/* Stars and then a count open the line of sizes. Any other line that starts with one is a comment.
 */
static bool skip_stars(struct cdd_reader *reader)
{
    char *at = skip_blanks(reader->rest);
    const size_t stars = strspn(at, "*");
    if (stars < 2 || !is_digit(*skip_blanks(at + stars)))
        return false;
    reader->rest = at + stars;
    return true;
}

/* `declared` is SIZE_MAX if stars stand for it. */
static hw_status read_sizes(struct cdd_reader *reader, size_t *declared)
{
    struct cdd_file *file = reader->file;
    char *rows = NULL;
    while (!(reader->uncounted = skip_stars(reader)) && !(rows = cdd_word_of_line(reader)))
        TRY(expect_line(reader, "the size"));
    const char *columns = cdd_word_of_line(reader), *type = cdd_word_of_line(reader);
    *declared = SIZE_MAX;
    if (!columns || !count_parse(columns, &file->n) || file->n < 2 ||
        (rows && !count_parse(rows, declared)) || (type && !word_is(type, "integer rational real")))
        return CDD_REFUSE(reader, "'begin' is followed by 'ROWS COLUMNS integer|rational|real', "
                                  "with two columns or more");
    if (--file->n > reader->limits.coordinates || (rows && *declared > reader->limits.rows))
        return CDD_REFUSE(reader, "this exceeds the size limit of %zu rows and %zu coordinates",
                          reader->limits.rows, reader->limits.coordinates);
    file->size_line = reader->text->place.line;
    return HW_OK;
}

/* Exact programs write fractions of ordinary size whose two parts would overflow a double. */
static bool is_long_fraction(const char *word)
{
    word += *word == '-' || *word == '+';
    const size_t above = strspn(word, DIGITS);
    if (above == 0 || above > LIMIT_EXPONENT || word[above] != '/')
        return false;
    const char *denominator = word + above + 1;
    const size_t below = strspn(denominator, DIGITS);
    return !denominator[below] && below <= LIMIT_EXPONENT && strspn(denominator, "0") < below;
}

static hw_status read_number(struct cdd_reader *reader, const char *word, struct typed *number)
{
    struct arena *arena = &reader->file->arena;
    *number = typed_of(0);
    bool valid = reader->limits.rounded ? number_parse(word, &number->value)
                                        : typed_parse(word, arena, number);
    if (!valid && is_long_fraction(word)) {
        *number = typed_of_text(word, arena);
        valid = isfinite(number->value);
    }
    if (arena->failed)
        return HW_ERROR_MEMORY;
    return valid ? HW_OK : CDD_REFUSE(reader, "'%.40s' is not a finite number", word);
}

/* lrs puts these lines among its rows for the options printcobasis, incidence and printslack. */
static bool is_annotation(const char *word)
{
    return ((*word == 'V' || *word == 'F') && word[1] == '#') || word_is(word, "slack");
}

/* The first line that does not hold whole rows is the likely cause if the numbers do not add up. */
struct ragged {
    size_t line, numbers;
};

/* Reads the numbers of a line, or those before `end`. `filled` counts all numbers so far. */
static hw_status read_line(struct cdd_reader *reader, size_t *filled, bool *ended)
{
    struct cdd_file *file = reader->file;
    for (const char *word; (word = cdd_word_of_line(reader)); ++*filled) {
        if (!is_digit(*word) && ((*ended = word_is(word, "end")) || is_annotation(word)))
            break;
        TRY(RESERVE(file->entries, reader->entry_capacity, *filled + 1));
        TRY(read_number(reader, word, &file->entries[*filled]));
        if (reader->limits.keeps_words)
            TRY(texts_push(&file->words, word));
        if (*filled < file->count * (file->n + 1))
            continue;
        if (file->count == reader->limits.rows)
            return CDD_REFUSE(reader, "this exceeds the size limit of %zu rows", file->count);
        TRY(RESERVE(file->rows, reader->row_capacity, file->count + 1));
        file->rows[file->count++] = (struct cdd_row){reader->text->place.line, false};
    }
    return HW_OK;
}

/* When its integers might overflow, lrs breaks off, prints its banner, and writes all again. */
static bool starts_again(const struct cdd_reader *reader)
{
    static const char BANNER[] = "*lrs:lrslib";
    return reader->uncounted && strncmp(reader->rest, BANNER, strlen(BANNER)) == 0;
}

static hw_status read_rows(struct cdd_reader *reader, size_t declared, bool *broken_off)
{
    const struct cdd_file *file = reader->file;
    const size_t width = file->n + 1;
    struct ragged ragged = {0};
    size_t filled = 0;
    for (bool ended = false;;) {
        const size_t before = filled;
        TRY(read_line(reader, &filled, &ended));
        if (!ragged.line && filled % width)
            ragged = (struct ragged){reader->text->place.line, filled - before};
        if (ended || file->count > declared)
            break;
        TRY(expect_line(reader, "'end'"));
        if ((*broken_off = starts_again(reader)))
            return HW_OK;
    }
    if (filled % width == 0 && (reader->uncounted || file->count == declared))
        return HW_OK;
    if (filled % width)
        return BAD_INPUT(reader->error, cdd_file_place(file, ragged.line),
                         "the line has %zu number%s, where a row has %zu, and the matrix does not "
                         "have the size that the file declares",
                         ragged.numbers, ragged.numbers == 1 ? "" : "s", width);
    if (file->count > declared)
        return CDD_REFUSE(reader, "'end' is expected after the %zu rows that the file declares",
                          declared);
    return CDD_REFUSE(reader, "the file has %zu of the %zu rows that it declares", file->count,
                      declared);
}

static hw_status read_all(struct cdd_reader *reader)
{
    struct cdd_file *file = reader->file;
    for (bool broken_off = true; broken_off;) {
        size_t declared;
        broken_off = false;
        file->count = file->words.count = reader->linear.items.count = 0;
        TRY(cdd_read_preamble(reader));
        TRY(read_sizes(reader, &declared));
        TRY(read_rows(reader, declared, &broken_off));
    }
    TRY(cdd_read_closing_options(reader));
    for (size_t i = 0; file->generators && i < file->count; i++)
        if (cdd_file_row(file, i)->value < 0)
            return BAD_INPUT(reader->error, cdd_file_place(file, file->rows[i].line),
                             "a generator starts with 1 for a point, or with 0 for a ray");
    return HW_OK;
}

hw_status cdd_file_read(struct text *text, struct cdd_limits limits, const hw_options *options,
                        struct cdd_file *file, hw_error *error)
{
    *file = (struct cdd_file){.name = text->place.file};
    struct cdd_reader reader = {
        .text = text, .file = file, .limits = limits, .options = options, .error = error};
    const hw_status status = read_all(&reader);
    free(reader.linear.items.at);
    free(reader.projected.items.at);
    return status;
}

void cdd_file_free(struct cdd_file *file)
{
    free(file->rows);
    free(file->entries);
    texts_free(&file->words);
    free(file->kept.at);
    arena_free(&file->arena);
}

bool cdd_file_is_cone(const struct cdd_file *file)
{
    for (size_t i = 0; i < file->count; i++)
        if (!typed_is_zero(*cdd_file_row(file, i)))
            return false;
    return file->generators && file->count > 0;
}
