/* The names of a model. */
#include "trajectory/model/parser.h"

#include "lib/base/limits.h"
#include "lib/base/random.h"

#include <string.h>

enum { LONGEST_COMPARED = 64 };

static uint64_t hash_name(struct name name)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < name.length; i++)
        hash = scramble(hash ^ (unsigned char)name.text[i]);
    return hash;
}

struct symbol *find_symbol(const struct parser *parser, struct name name)
{
    const uint32_t index = hash_map_find(&parser->symbol_index, hash_name(name));
    return index == NO_INDEX ? NULL : &parser->symbols[index];
}

static hw_status add_symbol(struct parser *parser, struct name name, uint32_t variable)
{
    uint32_t index;
    TRY(RESERVE(parser->symbols, parser->symbol_capacity, parser->symbol_count + 1));
    TRY(hash_map_intern(&parser->symbol_index, hash_name(name), &index));
    parser->symbols[parser->symbol_count++] =
        (struct symbol){.name = name,
                        .variable = variable,
                        .value = NO_INDEX,
                        .statement = (size_t)(parser->statement - parser->statements)};
    return HW_OK;
}

hw_status declare_constant(struct parser *parser, struct name name)
{
    const struct symbol *known = find_symbol(parser, name);
    if (known && known->variable != NO_INDEX)
        return PARSE_ERROR(parser,
                           "'%.*s' is a variable, so it cannot be a constant: its first value goes "
                           "on a start line",
                           NAME_FORMAT(name));
    if (known)
        return PARSE_ERROR(parser, "'%.*s' is defined twice: it first stood on line %zu",
                           NAME_FORMAT(name), parser->statements[known->statement].line);
    return add_symbol(parser, name, NO_INDEX);
}

hw_status declare_variable(struct parser *parser, struct name name)
{
    const bool listing = parser->statement->kind == STATEMENT_VARIABLES;
    if (find_symbol(parser, name))
        return listing ? PARSE_ERROR(parser, "'%.*s' is listed twice", NAME_FORMAT(name)) : HW_OK;
    if (!listing && parser->first_of[STATEMENT_VARIABLES])
        return fail_unknown(parser, name, "is not among the listed variables");
    if (parser->model->n == LIMIT_MODEL_VARIABLES)
        return PARSE_ERROR(parser, "there are more variables than the limit of %d",
                           LIMIT_MODEL_VARIABLES);
    return add_symbol(parser, name, (uint32_t)parser->model->n++);
}

hw_status scan_variable(struct parser *parser, struct symbol **symbol)
{
    struct name name;
    if (!scan_name(parser, &name))
        return scan_fail(parser, "the name of a variable");
    *symbol = find_symbol(parser, name);
    if (!*symbol || (*symbol)->variable == NO_INDEX)
        return fail_unknown(parser, name, "is not a variable");
    return HW_OK;
}

/* Levenshtein's distance in half steps, where a change of case costs one. */
static size_t edit_distance(struct name a, struct name b)
{
    size_t row[LONGEST_COMPARED + 1];
    if (a.length > LONGEST_COMPARED || b.length > LONGEST_COMPARED)
        return SIZE_MAX;
    for (size_t j = 0; j <= b.length; j++)
        row[j] = 2 * j;
    for (size_t i = 1; i <= a.length; i++) {
        size_t diagonal = row[0];
        row[0] = 2 * i;
        for (size_t j = 1; j <= b.length; j++) {
            const int difference = a.text[i - 1] ^ b.text[j - 1];
            const size_t changed = diagonal + (difference == 0           ? 0
                                               : difference == 'a' - 'A' ? 1
                                                                         : 2);
            const size_t moved = 2 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = changed < moved ? changed : moved;
        }
    }
    return row[b.length];
}

void describe_unknown(struct parser *parser, struct name name, const char *what)
{
    struct name best = {0};
    size_t least = 2 + name.length / 2 + (name.length > 1);
    for (size_t i = 0; i <= parser->symbol_count; i++) {
        const struct name known = parser->symbols && i < parser->symbol_count
                                      ? parser->symbols[i].name
                                      : (struct name){"pi", 2};
        const size_t gap = edit_distance(name, known);
        if (gap > 0 && gap < least) {
            least = gap;
            best = known;
        }
    }
    if (!best.text)
        error_describe(parser->error, parser_place(parser), "'%.*s' %s", NAME_FORMAT(name), what);
    else
        error_describe(parser->error, parser_place(parser), "'%.*s' %s: did you mean '%.*s'?",
                       NAME_FORMAT(name), what, NAME_FORMAT(best));
}
