/* The cursor within a statement. */
#include "trajectory/model/parser.h"

#include "lib/io/number.h"

#include <string.h>

struct place parser_place(const struct parser *parser)
{
    size_t line = parser->statement->line;
    for (const char *at = parser->statement->text; at < parser->at; at++)
        line += *at == '\n';
    return model_place(parser->model, line);
}

char scan_peek(struct parser *parser)
{
    parser->at += strspn(parser->at, " \t\n");
    return *parser->at;
}

bool scan_accept(struct parser *parser, const char *token)
{
    scan_peek(parser);
    const bool found = strncmp(parser->at, token, strlen(token)) == 0;
    parser->at += found ? strlen(token) : 0;
    return found;
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (unsigned char)c >= 0x80;
}

bool scan_name(struct parser *parser, struct name *name)
{
    const bool found = is_letter(scan_peek(parser));
    name->text = parser->at;
    while (found && (is_letter(*parser->at) || is_digit(*parser->at)))
        parser->at++;
    name->length = (size_t)(parser->at - name->text);
    return found;
}

bool name_is(struct name name, const char *text)
{
    return strlen(text) == name.length && memcmp(name.text, text, name.length) == 0;
}

void describe_expected(struct parser *parser, const char *expected)
{
    const bool ended = !scan_peek(parser);
    const struct name found = {parser->at, strcspn(parser->at, " \t\n")};
    if (ended)
        error_describe(parser->error, parser_place(parser), "%s is expected at the end of the line",
                       expected);
    else
        error_describe(parser->error, parser_place(parser), "%s is expected before '%.*s'",
                       expected, NAME_FORMAT(found));
}
