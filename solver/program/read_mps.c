/* Reads the MPS format section by section, with the extensions of CPLEX, Gurobi and Xpress that
 * leave a program linear. Each N row becomes an objective unless OBJNAME picks one, so this is also
 * the reader of the .mop format for several objectives. mps_cards.c finds the fields of a line,
 * and mps_finish.c makes the program of what was read. docs/formats.md says what is done where the
 * tools disagree. */
#include "solver/program/mps_cards.h"
#include "solver/program/mps_finish.h"

#include <stdlib.h>
#include <string.h>

enum section { NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS, UNSUPPORTED, ENDATA };

#define NOT_LINEAR "is not linear: it holds "

/* Lazy constraints and user cuts are rows like any other. */
static const struct heading {
    const char *words;
    enum section section;
    size_t most_words; /* that may follow on its line */
    const char *obstacle;
} headings[] = {
    {"name", NAME, SIZE_MAX, NULL},
    {"objsense objsen", OBJSENSE, 1, NULL},
    {"objname", OBJNAME, 1, NULL},
    {"rows", ROWS, 0, NULL},
    {"lazycons usercuts delayedrows modelcuts", ROWS, 1, NULL},
    {"columns", COLUMNS, 0, NULL},
    {"rhs", RHS, 0, NULL},
    {"ranges", RANGES, 0, NULL},
    {"bounds", BOUNDS, 0, NULL},
    {"quadobj qmatrix qsection qcmatrix", UNSUPPORTED, 1, NOT_LINEAR "quadratic terms"},
    {"csection", UNSUPPORTED, 3, NOT_LINEAR "a cone"},
    {"sos sets refrow", UNSUPPORTED, 1, NOT_LINEAR "special ordered sets"},
    {"indicators", UNSUPPORTED, 0, NOT_LINEAR "indicator constraints"},
    {"gencons", UNSUPPORTED, 0, NOT_LINEAR "general constraints"},
    {"pwl pwlobj pwlnam pwlcon", UNSUPPORTED, 1, NOT_LINEAR "piecewise linear functions"},
    {"scenarios", UNSUPPORTED, 1, "holds further programs"},
    {"endata", ENDATA, 0, NULL},
};

struct reader {
    struct reading *in;
    hw_program *program;
    struct card card;
    const struct heading *heading;
    char heading_word[16];
    size_t heading_line;
    enum section latest; /* the furthest section so far */

    struct mps_records records;

    uint32_t column;    /* of the last card, or NO_INDEX */
    const char *vector; /* the section's first, which is the one that counts */
    bool in_other_vector, warned_of_vectors;
    bool integer, warned_of_rest;
};

#define REFUSE(reader, ...) BAD_INPUT((reader)->in->error, (reader)->in->text.place, __VA_ARGS__)
#define UNSUPPORTED_AT(reader, place, format, ...)                                                 \
    FAIL_AT((reader)->in->error, HW_ERROR_UNSUPPORTED, place,                                      \
            format ", and only linear programs are solved", __VA_ARGS__)

static hw_status declare_objective(struct reader *reader, uint32_t row)
{
    const char *const *fields = reader->card.fields;
    struct typed priority, weight;
    TRY(objective_rows_push(&reader->records.objectives, reader->in, row));
    if (!*fields[CARD_SECOND_VALUE])
        return HW_OK;
    TRY(reading_number(reader->in, fields[CARD_PRIORITY], &priority));
    TRY(reading_number(reader->in, fields[CARD_WEIGHT], &weight));
    reader->records.objectives.at[reader->records.objectives.count - 1].priority = priority.value;
    reader->records.objectives.at[reader->records.objectives.count - 1].weight = weight.value;
    return HW_OK;
}

static hw_status declare_row(struct reader *reader)
{
    const char *const *fields = reader->card.fields;
    const size_t count = reader->in->draft.rows;
    uint32_t row;
    if (!word_is(fields[CARD_TYPE], "n l g e"))
        return REFUSE(reader, "'%.40s' is no type of row: that is N, L, G or E", fields[CARD_TYPE]);
    TRY(reading_row(reader->in, fields[CARD_OWNER], &row));
    if (row < count)
        return REFUSE(reader, "the row '%.80s' is declared twice", fields[CARD_OWNER]);
    TRY(RESERVE(reader->records.rows, reader->records.row_capacity, count + 1));
    reader->records.rows[row] = (struct mps_row){.type = (char)(fields[CARD_TYPE][0] | ' ')};
    if (reader->records.rows[row].type == 'n')
        return declare_objective(reader, row);
    return *fields[CARD_SECOND_VALUE] ? REFUSE(reader, "only an N row has a priority and a weight")
                                      : HW_OK;
}

/* A blank name repeats the last. */
static hw_status declare_column(struct reader *reader)
{
    const char *name = reader->card.fields[CARD_OWNER];
    const size_t count = reader->program->columns;
    if (!*name)
        return reader->column != NO_INDEX
                   ? HW_OK
                   : REFUSE(reader, "the name of the column is blank, and there is none to repeat");
    TRY(reading_column(reader->in, name, &reader->column));
    if (reader->column == count) {
        TRY(RESERVE(reader->records.columns, reader->records.column_capacity, count + 1));
        reader->records.columns[count] = (struct mps_column){0};
    }
    if (!reader->integer)
        return HW_OK;
    if (!reader->records.columns[reader->column].marked_line)
        reader->records.columns[reader->column].marked_line = reader->in->text.place.line;
    return reading_integer(reader->in, reader->column);
}

static hw_status read_bound(const struct reader *reader, enum card_field field,
                            struct typed *number)
{
    if (reading_bound(reader->in, reader->card.fields[field], number))
        return HW_OK;
    return REFUSE(reader, "'%.40s' is not a number", reader->card.fields[field]);
}

static hw_status read_pair(struct reader *reader, enum card_field field)
{
    const char *name = reader->card.fields[field], *value = reader->card.fields[field + 1];
    const uint32_t index = names_find(&reader->program->row_names, name);
    const size_t line = reader->in->text.place.line;
    if (index == NO_INDEX)
        return REFUSE(reader, "the row '%.80s' is not declared under ROWS", name);
    if (reader->heading->section == COLUMNS) {
        struct entry entry = {.row = index, .column = reader->column, .line = line};
        TRY(reading_number(reader->in, value, &entry.number));
        return entries_push(&reader->in->draft.constraints, entry);
    }
    struct mps_row *row = &reader->records.rows[index];
    size_t *first = reader->heading->section == RHS ? &row->side_line : &row->range_line;
    struct typed *number = reader->heading->section == RHS ? &row->side : &row->range;
    if (*first)
        return REFUSE(reader, "the row '%.80s' already has this value, from line %zu", name,
                      *first);
    *first = line;
    return row->type == 'n' ? reading_number(reader->in, value, number)
                            : read_bound(reader, field + 1, number);
}

static hw_status set_bound(struct reader *reader)
{
    const char *type = reader->card.fields[CARD_TYPE], *name = reader->card.fields[CARD_NAME];
    const uint32_t column = names_find(&reader->program->column_names, name);
    struct typed value = {0};
    if (word_is(type, "sc si"))
        return UNSUPPORTED_AT(reader, reader->in->text.place,
                              "the bound %s makes '%.80s' semi-continuous", type, name);
    if (!word_is(type, "up lo fx fr mi pl bv li ui"))
        return REFUSE(reader,
                      "'%.40s' is no type of bound: that is UP, LO, FX, FR, MI, PL, BV, LI or UI",
                      type);
    if (column == NO_INDEX)
        return REFUSE(reader, "the column '%.80s' does not appear under COLUMNS", name);
    if (word_is(type, VALUED_BOUNDS))
        TRY(read_bound(reader, CARD_VALUE, &value));
    if (word_is(type, "bv li ui"))
        TRY(reading_integer(reader->in, column));
    struct interval *bounds = &reader->program->column_bounds[column];
    if (word_is(type, "lo li fx bv fr mi")) {
        bounds->lower = word_is(type, "fr mi") ? typed_of(-INFINITY) : value;
        reader->records.columns[column].lower_line = reader->in->text.place.line;
    }
    if (word_is(type, "up ui fx bv fr pl")) {
        bounds->upper = word_is(type, "fr pl") ? typed_of(INFINITY)
                        : word_is(type, "bv")  ? typed_of(1)
                                               : value;
        reader->records.columns[column].upper_line = reader->in->text.place.line;
    }
    return draft_check_bounds(&reader->in->draft, *bounds);
}

/* Notes whether the card belongs to the section's first vector. A blank name repeats the last. */
static hw_status follow_vector(struct reader *reader)
{
    const char *name = reader->card.fields[CARD_OWNER];
    if (!reader->vector)
        reader->vector = arena_string(&reader->program->arena, name, strlen(name));
    if (!reader->vector)
        return HW_ERROR_MEMORY;
    if (*name)
        reader->in_other_vector = strcmp(name, reader->vector) != 0;
    if (reader->in_other_vector && !reader->warned_of_vectors)
        warn_at(reader->in->options, reader->in->text.place,
                "'%.80s' is left out: only the first vector of %s, '%.80s', is used", name,
                reader->heading_word, reader->vector);
    reader->warned_of_vectors |= reader->in_other_vector;
    return HW_OK;
}

static hw_status read_card(struct reader *reader, enum card_kind kind, const char *line)
{
    TRY(card_split(&reader->card, kind, line));
    if (kind == ROW_CARD)
        return declare_row(reader);
    TRY(kind == COLUMN_CARD ? declare_column(reader) : follow_vector(reader));
    if (reader->in_other_vector)
        return HW_OK;
    if (kind == BOUND_CARD)
        return set_bound(reader);
    TRY(read_pair(reader, CARD_NAME));
    return *reader->card.fields[CARD_SECOND_NAME] ? read_pair(reader, CARD_SECOND_NAME) : HW_OK;
}

static size_t word_length(const char *word)
{
    return strcspn(word, " \t");
}

/* The word that follows 'MARKER' on a line, or NULL. */
static const char *find_marker(char *line)
{
    for (char *word = skip_blanks(line), *next; *word && !is_keyword(word, word_length(word), "$");
         word = next) {
        next = skip_blanks(word + word_length(word));
        if (is_among(word, word_length(word), "'marker' \"marker\"") &&
            !is_among(next, word_length(next), "'marker'"))
            return next;
    }
    return NULL;
}

static hw_status read_marker(struct reader *reader, const char *word)
{
    const size_t length = word_length(word);
    if (is_among(word, length, "'sosorg' 'sosend'"))
        return UNSUPPORTED_AT(reader, reader->in->text.place,
                              "the marker %.8s is that of a special ordered set", word);
    reader->integer = is_among(word, length, "'intorg' \"intorg\" intorg");
    if (!reader->integer && !is_among(word, length, "'intend' \"intend\" intend"))
        return REFUSE(reader, "a marker is 'INTORG' or 'INTEND'");
    reader->column = NO_INDEX;
    return HW_OK;
}

static bool is_sense(const char *word)
{
    return is_among(word, word_length(word), "min minimize minimise max maximize maximise");
}

static hw_status set_sense(struct reader *reader, const char *word)
{
    if (!is_sense(word))
        return REFUSE(reader, "the sense is MIN or MAX, not '%.40s'", word);
    reader->program->sense = is_among(word, 3, "max") ? HW_MAXIMIZE : HW_MINIMIZE;
    return HW_OK;
}

static hw_status name_objective(struct reader *reader, const char *name)
{
    if (reader->records.objective_name)
        return REFUSE(reader, "OBJNAME names one row, and line %zu has done so",
                      reader->records.objective_line);
    reader->records.objective_name = arena_string(&reader->program->arena, name, strlen(name));
    reader->records.objective_line = reader->in->text.place.line;
    return reader->records.objective_name ? HW_OK : HW_ERROR_MEMORY;
}

/* Cuts the card number and the remark from a line that has no fields, and returns its text. */
static char *plain_text(char *line)
{
    line[card_length(line)] = '\0';
    char *text = skip_blanks(line), *remark = strstr(text, " $ ");
    if (remark) {
        *remark = '\0';
        text[card_length(text)] = '\0';
    }
    return text;
}

static hw_status read_data(struct reader *reader, char *line)
{
    const char *marker;
    switch (reader->heading->section) {
    case NAME:
        if (!is_sense(skip_blanks(line)))
            return REFUSE(reader, "a section such as ROWS is expected here");
        return set_sense(reader, skip_blanks(line));
    case OBJSENSE:
        return set_sense(reader, plain_text(line));
    case OBJNAME:
        return name_objective(reader, plain_text(line));
    case ROWS:
        return read_card(reader, ROW_CARD, line);
    case COLUMNS:
        marker = strpbrk(line, "'\"") ? find_marker(line) : NULL;
        return marker ? read_marker(reader, marker) : read_card(reader, COLUMN_CARD, line);
    case RHS:
    case RANGES:
        return read_card(reader, VECTOR_CARD, line);
    case BOUNDS:
        return read_card(reader, BOUND_CARD, line);
    case UNSUPPORTED:
        return FAIL_AT(reader->in->error, HW_ERROR_UNSUPPORTED,
                       ((struct place){reader->program->file, reader->heading_line}),
                       "the section %s %s, which cannot be solved", reader->heading_word,
                       reader->heading->obstacle);
    case ENDATA:
        break;
    }
    if (!reader->warned_of_rest)
        warn_at(reader->in->options, reader->in->text.place, "what follows ENDATA is left out");
    reader->warned_of_rest = true;
    return HW_OK;
}

/* The number of words from `at` on, before a remark or a card number. */
static size_t count_words(const char *line, char *at)
{
    size_t count = 0;
    for (const char *end = line + card_length(line); at < end && *at != '$'; count++)
        at = skip_blanks(at + word_length(at));
    return count;
}

/* A heading starts in the first column, and a card does not. Files that were typed break both
 * rules, and rows and columns may be named like sections, so the rest of the line counts too. */
static const struct heading *find_heading(const struct reader *reader, char *line)
{
    char *word = skip_blanks(line);
    const size_t length = word_length(word);
    const bool in_preamble = reader->latest < ROWS;
    if (word > line && reader->heading->section == OBJNAME && !reader->records.objective_name)
        return NULL;
    for (const struct heading *heading = headings; heading < headings + COUNT_OF(headings);
         heading++) {
        if (!is_among(word, length, heading->words))
            continue;
        const size_t following = count_words(line, skip_blanks(word + length));
        if (following == 0 || (heading->section < ROWS && in_preamble))
            return heading;
        if (heading->section == NAME)
            return word == line && reader->latest == ENDATA ? heading : NULL;
        return word == line && following <= heading->most_words ? heading : NULL;
    }
    return NULL;
}

static hw_status begin_section(struct reader *reader, const struct heading *heading, char *line)
{
    const enum section section = heading->section;
    char *word = skip_blanks(line);
    const size_t length = word_length(word);
    if (reader->latest == ENDATA && section != ENDATA)
        return REFUSE(reader, "the file goes on after ENDATA, with the section %.*s", (int)length,
                      word);
    if ((section == ROWS || section == COLUMNS) && reader->latest > section)
        return REFUSE(reader, "ROWS and COLUMNS come first, in that order");
    reader->heading = heading;
    reader->heading_line = reader->in->text.place.line;
    snprintf(reader->heading_word, sizeof reader->heading_word, "%.*s", (int)length, word);
    if (section > reader->latest && section != UNSUPPORTED)
        reader->latest = section;
    reader->vector = NULL;
    reader->in_other_vector = reader->warned_of_vectors = false;
    if (section != OBJSENSE && section != OBJNAME)
        return HW_OK;
    char *rest = skip_blanks(plain_text(line) + length);
    return *rest ? read_data(reader, rest) : HW_OK;
}

/* PuLP gives the sense in a remark, and GLPK can be told by the remarks that it writes. */
static void read_remark(struct reader *reader, char *line)
{
    char *word = skip_blanks(line);
    if (is_keyword(word, word_length(word), "*sense:maximize"))
        reader->program->sense = HW_MAXIMIZE;
    reader->records.written_by_glpk |=
        strcmp(line, "* Format:     Fixed MPS") == 0 || strcmp(line, "* Format:     Free MPS") == 0;
}

static hw_status read_line(struct reader *reader, char *line)
{
    const enum section section = reader->heading->section;
    const bool names_objective = section == OBJNAME && !reader->records.objective_name &&
                                 is_blank(*line) && card_length(line) &&
                                 !is_blank(line[strspn(line, " \t") + 1]);
    if (!names_objective && card_is_remark(line)) {
        read_remark(reader, line);
        return HW_OK;
    }
    const struct heading *heading = find_heading(reader, line);
    if (heading)
        return begin_section(reader, heading, line);
    if (section >= ROWS && section <= BOUNDS && card_length(line) == word_length(line))
        return REFUSE(reader, "'%.40s' is no section of an MPS file", line);
    return read_data(reader, line);
}

hw_status read_mps(struct reading *reading)
{
    struct reader reader = {.in = reading,
                            .program = reading->draft.program,
                            .card.in = reading,
                            .heading = headings,
                            .column = NO_INDEX};
    char *line;
    hw_status status;
    while ((status = reading_next(reading, &line)) == HW_OK && line &&
           (status = read_line(&reader, line)) == HW_OK)
        continue;
    if (status == HW_OK)
        status = mps_finish(reading, &reader.records, reader.latest == ENDATA);
    card_free(&reader.card);
    free(reader.records.rows);
    free(reader.records.columns);
    free(reader.records.objectives.at);
    return status;
}
