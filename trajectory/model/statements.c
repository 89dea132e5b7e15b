/* Cutting a model's text into statements, and telling their kinds. */
#include "trajectory/model/parser.h"

#include <stdlib.h>
#include <string.h>

struct buffer {
    char *at;
    size_t length, capacity;
};

/* The symbols of print, and what they mean. None is longer in ASCII than in UTF-8. */
static const char *const spellings[][2] = {
    {"\u2192", "->"},  {"\u27f6", "->"}, {"\u21cc", "<->"}, {"\u21c4", "<->"}, {"\u21c6", "<->"},
    {"\u2194", "<->"}, {"<=>", "<->"},   {"**", "^"},       {"\u00d7", "*"},   {"\u00b7", "*"},
    {"\u22c5", "*"},   {"\u2032", "'"},  {"\u2019", "'"},   {"\u2205", "0"},   {"\u2026", ".."}};

static const char *const superscripts[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3",
                                           "\u2074", "\u2075", "\u2076", "\u2077",
                                           "\u2078", "\u2079", "\u207b"};

static bool skip(const char **text, const char *prefix)
{
    const bool found = **text == *prefix && strncmp(*text, prefix, strlen(prefix)) == 0;
    *text += found ? strlen(prefix) : 0;
    return found;
}

static size_t skip_superscript(const char **text)
{
    size_t digit = 0;
    while (digit < COUNT_OF(superscripts) && !skip(text, superscripts[digit]))
        digit++;
    return digit;
}

/* Appends a line without its comment and its last blanks, in the spelling of the language. */
static hw_status append_line(struct buffer *buffer, const char *line)
{
    TRY(RESERVE(buffer->at, buffer->capacity, buffer->length + strlen(line) + 2));
    char *to = buffer->at + buffer->length;
    for (bool raised = false; *line && *line != '#';) {
        const size_t digit = skip_superscript(&line);
        if (digit < COUNT_OF(superscripts) && !raised)
            *to++ = '^';
        raised = digit < COUNT_OF(superscripts);
        size_t i = 0;
        while (!raised && i < COUNT_OF(spellings) && !skip(&line, spellings[i][0]))
            i++;
        if (raised)
            *to++ = "0123456789-"[digit];
        else if (i < COUNT_OF(spellings))
            to = stpcpy(to, spellings[i][1]);
        else
            *to++ = *line++;
    }
    while (to > buffer->at + buffer->length && is_blank(to[-1]))
        to--;
    *to = '\0';
    buffer->length = (size_t)(to - buffer->at);
    return HW_OK;
}

static bool keyword_kind(struct name word, enum statement_kind *kind)
{
    static const struct {
        const char *word;
        enum statement_kind kind;
    } keywords[] = {{"species", STATEMENT_VARIABLES},
                    {"variables", STATEMENT_VARIABLES},
                    {"start", STATEMENT_START},
                    {"time", STATEMENT_TIME},
                    {"project", STATEMENT_PROJECT}};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (is_keyword(word.text, word.length, keywords[i].word)) {
            *kind = keywords[i].kind;
            return true;
        }
    return false;
}

/* Moves the cursor to the body. */
static hw_status classify(struct parser *parser, struct statement *statement)
{
    if (strstr(statement->text, "->")) {
        statement->kind = STATEMENT_REACTION;
        return HW_OK;
    }
    const bool named = scan_name(parser, &statement->subject);
    const struct name subject = statement->subject;
    if (named && scan_accept(parser, "'")) {
        statement->kind = STATEMENT_DERIVATIVE;
    } else if (named && keyword_kind(subject, &statement->kind)) {
        return HW_OK;
    } else if (named && scan_accept(parser, "(")) {
        statement->kind = STATEMENT_COORDINATE;
        if (!scan_accept(parser, "t") || !scan_accept(parser, ")"))
            return PARSE_ERROR(parser,
                               "a curve reads '%.*s(t) = ...', and a first value 'start "
                               "%.*s = ...'",
                               NAME_FORMAT(subject), NAME_FORMAT(subject));
    } else if (named) {
        const bool energy = is_keyword(subject.text, subject.length, "hamiltonian");
        statement->kind = energy ? STATEMENT_HAMILTONIAN : STATEMENT_CONSTANT;
    } else if (scan_accept(parser, "0")) {
        statement->kind = STATEMENT_ZERO;
    }
    if (parser->at > subject.text && scan_accept(parser, "="))
        return HW_OK;
    if (statement->kind == STATEMENT_DERIVATIVE)
        return scan_fail(parser, "'='");
    return PARSE_ERROR(parser,
                       "this line is not understood: it should be a reaction 'A -> B, k', an "
                       "equation \"x' = ...\", a constant 'k = ...', or start with species, "
                       "variables, start, time or project");
}

static hw_status add_statement(struct parser *parser, const struct buffer *buffer, size_t line)
{
    TRY(RESERVE(parser->statements, parser->statement_capacity, parser->statement_count + 1));
    struct statement *statement = &parser->statements[parser->statement_count++];
    *statement = (struct statement){.line = line};
    parser->at = statement->text = arena_string(&parser->arena, buffer->at, buffer->length);
    parser->statement = statement;
    if (!statement->text)
        return HW_ERROR_MEMORY;
    TRY(classify(parser, statement));
    statement->body = parser->at;
    return HW_OK;
}

/* A line that ends in an operator goes on below, past any blank lines. */
static hw_status read_into(struct parser *parser, struct text *text, struct buffer *buffer)
{
    size_t first = 0;
    for (char *line;;) {
        TRY(text_next(text, &line, parser->error));
        if (!line)
            return buffer->length ? add_statement(parser, buffer, first) : HW_OK;
        if (buffer->length)
            buffer->at[buffer->length++] = '\n';
        else
            first = text->place.line;
        TRY(append_line(buffer, line));
        if (buffer->length && !strchr("+-*/^(=,;\n", buffer->at[buffer->length - 1])) {
            TRY(add_statement(parser, buffer, first));
            buffer->length = 0;
        }
    }
}

hw_status read_statements(struct parser *parser, struct text *text)
{
    struct buffer buffer = {0};
    const hw_status status = read_into(parser, text, &buffer);
    free(buffer.at);
    for (size_t i = parser->statement_count; i-- > 0;)
        parser->first_of[parser->statements[i].kind] = &parser->statements[i];
    return status;
}
