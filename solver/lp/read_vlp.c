/* The .vlp format of Bensolve. docs/formats.md describes it. */
#include "solver/lp/program.h"

#include "lib/base/limits.h"
#include "lib/io/number.h"
#include "lib/io/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 11 };

/* The rows, the columns or the objectives. */
struct axis {
    const char *noun;
    size_t count;
    size_t *bound_lines; /* where each got its bounds */
};

struct matrix {
    char letter;
    struct entry *entries;
    size_t count, capacity, declared;
};

struct reader {
    struct text text;
    const hw_options *options;
    hw_error *error;
    hw_program *program;
    char *words[MOST_WORDS];
    size_t word_count, header_line;
    struct axis rows, columns, objectives;
    struct matrix constraints, costs;
    bool ended;
};

static bool word_is(const struct reader *reader, size_t word, const char *keyword)
{
    return is_keyword(reader->words[word], strlen(reader->words[word]), keyword);
}

static hw_status expect_form(const struct reader *reader, size_t words, const char *form)
{
    if (reader->word_count == words)
        return HW_OK;
    return BAD_INPUT(reader->error, reader->text.place,
                     "the line has %zu fields, but should read '%s'", reader->word_count, form);
}

static hw_status read_size(const struct reader *reader, size_t word, const char *noun, size_t limit,
                           size_t *size)
{
    if (!count_parse(reader->words[word], size))
        return BAD_INPUT(reader->error, reader->text.place,
                         "the number of %s must be a whole number, not '%.40s'", noun,
                         reader->words[word]);
    if (*size > limit)
        return BAD_INPUT(reader->error, reader->text.place, "%.40s %s exceed the size limit of %zu",
                         reader->words[word], noun, limit);
    return HW_OK;
}

static hw_status read_sizes(struct reader *reader)
{
    TRY(read_size(reader, 3, "rows", LIMIT_PROGRAM_SIZE, &reader->rows.count));
    TRY(read_size(reader, 4, "columns", LIMIT_PROGRAM_SIZE, &reader->columns.count));
    TRY(read_size(reader, 5, "entries", SIZE_MAX, &reader->constraints.declared));
    TRY(read_size(reader, 6, "objectives", LIMIT_OBJECTIVES, &reader->objectives.count));
    TRY(read_size(reader, 7, "objective entries", SIZE_MAX, &reader->costs.declared));
    if (reader->objectives.count == 0)
        return BAD_INPUT(reader->error, reader->text.place, "a program needs an objective");
    return HW_OK;
}

static hw_status read_header(struct reader *reader)
{
    if (!word_is(reader, 0, "p") || (reader->word_count != 8 && reader->word_count != 11) ||
        !word_is(reader, 1, "vlp") || !(word_is(reader, 2, "min") || word_is(reader, 2, "max")))
        return BAD_INPUT(reader->error, reader->text.place,
                         "a .vlp file starts with 'p vlp min|max ROWS COLUMNS ENTRIES OBJECTIVES "
                         "OBJECTIVE_ENTRIES'");
    const bool cone = reader->word_count == 11;
    if (cone && !word_is(reader, 8, "cone") && !word_is(reader, 8, "dualcone"))
        return BAD_INPUT(reader->error, reader->text.place,
                         "'%.40s' should be 'cone' or 'dualcone'", reader->words[8]);
    TRY(read_sizes(reader));
    TRY(hw_program_create(reader->columns.count,
                          word_is(reader, 2, "min") ? HW_MINIMIZE : HW_MAXIMIZE, &reader->program,
                          reader->error));
    hw_program *program = reader->program;
    reader->header_line = reader->text.place.line;
    program->cone_line = cone ? reader->header_line : 0;
    program->file = strdup(reader->text.place.file);
    reader->rows.bound_lines = allocate(reader->rows.count, sizeof(size_t));
    reader->columns.bound_lines = allocate(reader->columns.count, sizeof(size_t));
    if (!program->file || !reader->rows.bound_lines || !reader->columns.bound_lines)
        return HW_ERROR_MEMORY;
    TRY(RESERVE(program->row_bounds, program->row_capacity, reader->rows.count));
    for (size_t i = 0; i < reader->rows.count; i++)
        program->row_bounds[i] = (struct bounds){-INFINITY, INFINITY};
    for (size_t j = 0; j < reader->columns.count; j++)
        program->column_bounds[j] = (struct bounds){0, 0};
    return HW_OK;
}

static hw_status read_index(const struct reader *reader, size_t word, const struct axis *axis,
                            uint32_t *index)
{
    size_t number;
    if (!count_parse(reader->words[word], &number) || number == 0)
        return BAD_INPUT(reader->error, reader->text.place,
                         "'%.40s' is no %s: they are numbered from 1", reader->words[word],
                         axis->noun);
    if (number > axis->count)
        return BAD_INPUT(reader->error, reader->text.place,
                         "%s %.40s does not exist: the p line declares %zu %s%s", axis->noun,
                         reader->words[word], axis->count, axis->noun, axis->count == 1 ? "" : "s");
    *index = (uint32_t)number - 1;
    return HW_OK;
}

static hw_status read_value(const struct reader *reader, size_t word, double *value)
{
    if (number_parse(reader->words[word], value))
        return HW_OK;
    return BAD_INPUT(reader->error, reader->text.place, "'%.40s' is not a finite number",
                     reader->words[word]);
}

static hw_status read_entry(struct reader *reader, const struct axis *rows, const char *form,
                            struct matrix *matrix)
{
    struct entry entry = {.line = reader->text.place.line};
    TRY(expect_form(reader, 4, form));
    TRY(read_index(reader, 1, rows, &entry.row));
    TRY(read_index(reader, 2, &reader->columns, &entry.column));
    TRY(read_value(reader, 3, &entry.value));
    TRY(RESERVE(matrix->entries, matrix->capacity, matrix->count + 1));
    matrix->entries[matrix->count++] = entry;
    return HW_OK;
}

static hw_status read_interval(const struct reader *reader, struct bounds *bounds)
{
    *bounds = (struct bounds){-INFINITY, INFINITY};
    const bool typed = reader->word_count >= 3, one = reader->word_count == 4;
    if (typed && word_is(reader, 2, "f") && reader->word_count == 3)
        return HW_OK;
    if (one && word_is(reader, 2, "l"))
        return read_value(reader, 3, &bounds->lower);
    if (one && word_is(reader, 2, "u"))
        return read_value(reader, 3, &bounds->upper);
    if ((one && word_is(reader, 2, "s")) || (reader->word_count == 5 && word_is(reader, 2, "d"))) {
        TRY(read_value(reader, 3, &bounds->lower));
        return read_value(reader, reader->word_count - 1, &bounds->upper);
    }
    return BAD_INPUT(reader->error, reader->text.place,
                     "after the index, bounds read 'f', 'l LOWER', 'u UPPER', 'd LOWER UPPER' or "
                     "'s VALUE'");
}

static hw_status read_bounds(const struct reader *reader, const struct axis *axis,
                             struct bounds *all)
{
    struct bounds bounds;
    uint32_t index;
    TRY(read_interval(reader, &bounds));
    TRY(read_index(reader, 1, axis, &index));
    if (axis->bound_lines[index])
        return BAD_INPUT(reader->error, reader->text.place,
                         "%s %zu already has bounds, from line %zu: give both at once, with 'd'",
                         axis->noun, (size_t)index + 1, axis->bound_lines[index]);
    if (bounds.lower > bounds.upper)
        warn_at(reader->options, reader->text.place, "the lower bound exceeds the upper one");
    axis->bound_lines[index] = reader->text.place.line;
    all[index] = bounds;
    return HW_OK;
}

static hw_status read_cone_entry(const struct reader *reader)
{
    uint32_t row;
    size_t column;
    double value;
    TRY(expect_form(reader, 4, "k OBJECTIVE GENERATOR VALUE"));
    TRY(read_index(reader, 1, &reader->objectives, &row));
    TRY(read_size(reader, 2, "generators", LIMIT_PROGRAM_SIZE, &column));
    TRY(read_value(reader, 3, &value));
    if (column > 0 && !reader->program->cone_line)
        return BAD_INPUT(reader->error, reader->text.place,
                         "this is an entry of a cone, but the p line declares none");
    if (column == 0 && value != 1)
        reader->program->duality_line = reader->text.place.line;
    return HW_OK;
}

static hw_status read_line(struct reader *reader)
{
    if (reader->ended)
        return BAD_INPUT(reader->error, reader->text.place, "the file goes on after its e line");
    if (!reader->program)
        return read_header(reader);
    if (word_is(reader, 0, "a"))
        return read_entry(reader, &reader->rows, "a ROW COLUMN VALUE", &reader->constraints);
    if (word_is(reader, 0, "o"))
        return read_entry(reader, &reader->objectives, "o OBJECTIVE COLUMN VALUE", &reader->costs);
    if (word_is(reader, 0, "i"))
        return read_bounds(reader, &reader->rows, reader->program->row_bounds);
    if (word_is(reader, 0, "j"))
        return read_bounds(reader, &reader->columns, reader->program->column_bounds);
    if (word_is(reader, 0, "k"))
        return read_cone_entry(reader);
    reader->ended = word_is(reader, 0, "e");
    if (reader->ended)
        return HW_OK;
    return BAD_INPUT(reader->error, reader->text.place,
                     "after the p line, a line starts with c, a, o, i, j, k or e, not with '%.40s'",
                     reader->words[0]);
}

static hw_status finish_matrix(const struct reader *reader, const struct matrix *matrix,
                               size_t rows, struct sparse *result)
{
    const char *file = reader->text.place.file;
    const struct entry *twice = sort_entries(matrix->entries, matrix->count);
    if (twice)
        return BAD_INPUT(reader->error, ((struct place){file, twice->line}),
                         "the entry '%c %zu %zu' is given twice: it first stood on line %zu",
                         matrix->letter, (size_t)twice->row + 1, (size_t)twice->column + 1,
                         twice[-1].line);
    if (matrix->count < matrix->declared && !reader->ended)
        return BAD_INPUT(reader->error, reader->text.place,
                         "the file ends early: it has %zu of the %zu '%c' entries that it "
                         "declares, and no e line",
                         matrix->count, matrix->declared, matrix->letter);
    if (matrix->count != matrix->declared)
        warn_at(reader->options, (struct place){file, reader->header_line},
                "the p line declares %zu '%c' entries, but the file has %zu; using those",
                matrix->declared, matrix->letter, matrix->count);
    return append_entries(result, rows, matrix->entries, matrix->count);
}

static hw_status read_all(struct reader *reader)
{
    for (char *line;;) {
        TRY(text_next(&reader->text, &line, reader->error));
        if (!line)
            break;
        reader->word_count = split_words(line, reader->words, MOST_WORDS);
        if (reader->word_count && !strchr("cC#", reader->words[0][0]))
            TRY(read_line(reader));
    }
    if (!reader->program)
        return BAD_INPUT(reader->error, reader->text.place,
                         "the file has no line 'p vlp ...', so it holds no program");
    TRY(finish_matrix(reader, &reader->constraints, reader->rows.count, &reader->program->rows));
    TRY(finish_matrix(reader, &reader->costs, reader->objectives.count,
                      &reader->program->objectives));
    if (!reader->ended)
        warn_at(reader->options, reader->text.place,
                "there is no e line: check that the file was not cut short");
    return HW_OK;
}

hw_status hw_program_read(const char *path, const hw_options *options, hw_program **program,
                          hw_error *error)
{
    struct reader reader = {.options = options,
                            .error = error,
                            .rows.noun = "row",
                            .columns.noun = "column",
                            .objectives.noun = "objective",
                            .constraints.letter = 'a',
                            .costs.letter = 'o'};
    hw_status status = text_open(path, &reader.text, error);
    if (status == HW_OK)
        status = read_all(&reader);
    text_close(&reader.text);
    free(reader.rows.bound_lines);
    free(reader.columns.bound_lines);
    free(reader.constraints.entries);
    free(reader.costs.entries);
    if (status != HW_OK)
        hw_program_free(reader.program);
    *program = status == HW_OK ? reader.program : NULL;
    return error_finish(error, status);
}
