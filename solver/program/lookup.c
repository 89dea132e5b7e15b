/* Finds what a name stands for, and suggests names where it stands for nothing. A name that the
 * program has is taken as it is. Otherwise "row:" or "column:" may stand before it, a number counts
 * what has no names, and the ids of a metabolic model are compared without what SBML adds to them.
 */
#include "solver/program/lookup.h"

#include "lib/base/number.h"
#include "lib/base/spelling.h"

#include <stdlib.h>
#include <strings.h>

enum { ID_SIZE = 1024, MOST_SUGGESTED = 3, LEAST_PART = 3 };

static const struct named NOTHING = {NO_INDEX, NO_INDEX, NO_INDEX};

static const char *after(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : name;
}

/* SBML allows only letters, digits and _ in an id. COBRApy writes any other character as its code,
 * such as __40__, and older tools wrote a word. Returns the end of the first character. */
static const char *unescape(const char *at, char *character)
{
    static const char *const words[][2] = {{"_LPAREN_", "("},
                                           {"_RPAREN_", ")"},
                                           {"_LSQBKT_", "["},
                                           {"_RSQBKT_", "]"},
                                           {"_DASH_", "-"}};
    *character = *at;
    for (size_t i = 0; *at == '_' && i < COUNT_OF(words); i++)
        if (after(at, words[i][0]) != at) {
            *character = *words[i][1];
            return after(at, words[i][0]);
        }
    if (after(at, "__") == at || !is_digit(at[2]))
        return at + 1;
    char *end;
    const long code = strtol(at + 2, &end, 10);
    if (after(end, "__") == end || code < ' ' || code > '~')
        return at + 1;
    *character = (char)code;
    return end + 2;
}

/* The name as a modeller writes it. `prefix` is the one that SBML gives to such ids. */
static const char *plain_name(const hw_program *program, const char *name, const char *prefix,
                              char plain[ID_SIZE])
{
    if (!program->is_metabolic || strlen(name) >= ID_SIZE)
        return name;
    size_t length = 0;
    for (name = after(name, prefix); *name;)
        name = unescape(name, &plain[length++]);
    plain[length] = '\0';
    return plain;
}

/* A plain name that two ids share stands for neither. */
static uint32_t find_plain(const hw_program *program, const struct names *names, const char *prefix,
                           const char *name)
{
    char wanted[ID_SIZE], other[ID_SIZE];
    uint32_t found = NO_INDEX;
    name = plain_name(program, name, prefix, wanted);
    for (uint32_t i = 0; program->is_metabolic && i < names_count(names); i++) {
        if (strcmp(name, plain_name(program, names->at[i], prefix, other)) != 0)
            continue;
        if (found != NO_INDEX)
            return NO_INDEX;
        found = i;
    }
    return found;
}

static uint32_t find_number(const char *name, size_t count)
{
    size_t number;
    return count_parse(name, &number) && number > 0 && number <= count ? (uint32_t)number - 1
                                                                       : NO_INDEX;
}

static uint32_t find_column(const hw_program *program, const char *name)
{
    if (!names_count(&program->column_names))
        return program->auxiliary ? NO_INDEX : find_number(name, hw_program_column_count(program));
    const uint32_t column = names_find(&program->column_names, name);
    return column != NO_INDEX ? column : find_plain(program, &program->column_names, "R_", name);
}

static uint32_t find_row(const hw_program *program, const char *name)
{
    if (!names_count(&program->row_names))
        return program->auxiliary ? NO_INDEX : find_number(name, hw_program_row_count(program));
    const uint32_t row = names_find(&program->row_names, name);
    return row != NO_INDEX ? row : find_plain(program, &program->row_names, "M_", name);
}

struct named lookup_name(const hw_program *program, const char *name)
{
    struct named named = NOTHING;
    if (program->is_metabolic) {
        named.column = find_column(program, name);
        named.row = named.column == NO_INDEX ? find_row(program, name) : NO_INDEX;
    } else {
        named.column = names_find(&program->column_names, name);
        named.row = names_find(&program->row_names, name);
    }
    const size_t objectives = hw_program_objective_count(program);
    for (uint32_t k = 0; !is_found(named) && program->variables && k < objectives; k++)
        if (strcmp(name, program->variables[k]) == 0)
            named.objective = k;
    if (is_found(named))
        return named;
    if (after(name, "row:") != name)
        named.row = find_row(program, after(name, "row:"));
    else if (program->auxiliary)
        named.objective = find_number(name, objectives);
    else
        named.column = find_column(program, after(name, "column:"));
    return named;
}

/* ---- Suggestions ---- */

/* The nearest names so far, of which the nearest is first. */
struct suggestions {
    size_t count;
    struct suggestion {
        const char *name;
        size_t rank, distance;
    } at[MOST_SUGGESTED + 1];
};

static bool contains(const char *text, const char *part)
{
    const size_t length = strlen(part);
    for (size_t rest = strlen(text); length >= LEAST_PART && rest >= length; rest--, text++)
        if (strncasecmp(text, part, length) == 0)
            return true;
    return false;
}

/* Whether the words of `part` are among those of `text`, in the same order. */
static bool has_words(const char *text, const char *part)
{
    static const char gaps[] = "_()[],.-";
    bool has_any = false;
    while (*(part += strspn(part, gaps)) && *(text += strspn(text, gaps))) {
        const size_t length = strcspn(text, gaps);
        if (length == strcspn(part, gaps) && strncasecmp(text, part, length) == 0) {
            part += length;
            has_any = true;
        }
        text += length;
    }
    return has_any && !*part;
}

static void insert(struct suggestions *list, struct suggestion new)
{
    size_t i = list->count;
    for (; i > 0 && (new.rank != list->at[i - 1].rank ? new.rank < list->at[i - 1].rank
                                                      : new.distance < list->at[i - 1].distance);
         i--)
        list->at[i] = list->at[i - 1];
    list->at[i] = new;
    list->count += list->count < MOST_SUGGESTED;
}

/* The rank is the edit distance, in which a letter counts 2. But a name with all the given words
 * is likelier than one that is a letter away: EX_glc_e means EX_glc__D_e, and not EX_glcn_e. A name
 * that merely holds the given text comes next. */
static void suggest_among(const hw_program *program, const struct names *names, const char *name,
                          struct suggestions *list)
{
    enum { RANK_OF_WORDS = 1, RANK_OF_PART = 3 };
    char wanted[ID_SIZE], buffer[ID_SIZE];
    const char *plain = plain_name(program, name, "R_", wanted);
    for (size_t i = 0; i < names_count(names); i++) {
        const char *other = plain_name(program, names->at[i], "R_", buffer);
        const size_t distance = edit_distance(name_of(plain), name_of(other));
        const size_t rank = has_words(other, plain)                             ? RANK_OF_WORDS
                            : distance > RANK_OF_PART && contains(other, plain) ? RANK_OF_PART
                                                                                : distance;
        const bool keeps_prefix = !program->is_metabolic || after(name, "R_") != name;
        if (rank < distance || distance < misspelling_limit(name_of(plain)))
            insert(list,
                   (struct suggestion){keeps_prefix ? names->at[i] : after(names->at[i], "R_"),
                                       rank, distance});
    }
}

static hw_status refuse_number(const hw_program *program, const char *name, hw_error *error)
{
    if (after(name, "row:") != name && !program->auxiliary)
        return BAD_INPUT(error, program_place(program), "'%.80s' is none of the program's %zu rows",
                         name, hw_program_row_count(program));
    return BAD_INPUT(
        error, program_place(program),
        "'%.80s' is not a number from 1 to %zu, which is how the coordinates are named", name,
        program->auxiliary ? hw_program_objective_count(program)
                           : hw_program_column_count(program));
}

hw_status lookup_refuse(const hw_program *program, const char *name, const char *what,
                        hw_error *error)
{
    if (!names_count(&program->column_names))
        return refuse_number(program, name, error);
    const bool is_row = after(name, "row:") != name, is_column = after(name, "column:") != name;
    const char *bare = after(after(name, "row:"), "column:");
    struct suggestions list = {0};
    if (!is_row)
        suggest_among(program, &program->column_names, bare, &list);
    if (is_row || (!is_column && !program->is_metabolic))
        suggest_among(program, &program->row_names, bare, &list);
    char advice[sizeof error->message / 2];
    size_t used = 0;
    for (size_t i = 0; i < list.count; i++)
        used += (size_t)snprintf(advice + used, sizeof advice - used, "%s'%.80s'%s",
                                 i == 0               ? ": did you mean "
                                 : i + 1 < list.count ? ", "
                                                      : " or ",
                                 list.at[i].name, i + 1 < list.count ? "" : "?");
    if (list.count == 0)
        snprintf(advice, sizeof advice, "; the first %s is '%.80s'",
                 program->is_metabolic ? "reaction" : "column", program->column_names.at[0]);
    if (what)
        return BAD_INPUT(error, program_place(program), "'%.80s' %s%s", name, what, advice);
    return BAD_INPUT(error, program_place(program), "no %s is named '%.80s'%s",
                     is_row                  ? "row"
                     : program->is_metabolic ? "reaction"
                     : is_column             ? "column"
                                             : "row or column",
                     bare, advice);
}

/* ---- Columns that COBRApy has split ---- */

/* The length of NAME in NAME_reverse_HASH, or 0 for any other name. The hash may be missing. */
static size_t forward_length(const char *name)
{
    const char *mark = NULL;
    for (const char *at = name; (at = strstr(at, "_reverse")); at++)
        mark = at;
    const char *hash = mark ? after(mark, "_reverse") : NULL;
    return hash && (!*hash || *hash == '_') ? (size_t)(mark - name) : 0;
}

const char *hw_program_reverse_twin(const hw_program *program, const char *name)
{
    const struct names *columns = &program->column_names;
    struct named named = lookup_name(program, name);
    if (!is_found(named) && *name == '-')
        named = lookup_name(program, name + 1);
    if (program->is_metabolic || named.row != NO_INDEX || named.column >= names_count(columns))
        return NULL;
    name = columns->at[named.column];
    const size_t length = strlen(name);
    for (size_t j = 0; j < names_count(columns); j++)
        if (forward_length(columns->at[j]) == length && strncmp(columns->at[j], name, length) == 0)
            return columns->at[j];
    const uint32_t forward = names_find_part(columns, name, forward_length(name));
    return forward == NO_INDEX ? NULL : columns->at[forward];
}
