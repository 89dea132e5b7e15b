/* Reads the .lp format of CPLEX, as Gurobi, GLPK and the modelling tools write it. GLPK's own
 * reader takes neither constants nor ranges nor several objectives, and rounds what was typed. */
#include "solver/program/lp_sections.h"
#include "solver/program/objective_rows.h"

#include "lib/base/number.h"

#include <stdlib.h>
#include <string.h>

struct parser {
    struct tokens tokens;
    struct lp_layout layout;
    struct draft *draft;
    struct objective_rows objectives;
    struct indices binaries;
    bool warned_of_labels;
};

#define REFUSE(parser, ...) BAD_INPUT((parser)->draft->error, (parser)->draft->place, __VA_ARGS__)

static hw_status advance(struct parser *parser)
{
    return tokens_advance(&parser->tokens);
}

static bool at_kind(const struct parser *parser, enum token_kind kind)
{
    return parser->tokens.now.kind == kind;
}

static bool at_word(const struct parser *parser, const char *words)
{
    return token_is(&parser->tokens.now, words);
}

static bool at_label(const struct parser *parser)
{
    return (at_kind(parser, TOKEN_NAME) || at_kind(parser, TOKEN_NUMBER)) &&
           parser->tokens.next.kind == TOKEN_COLON;
}

static bool at_heading(const struct parser *parser)
{
    return lp_heading_at(&parser->tokens, &parser->layout) != NULL;
}

static hw_status refuse_dialect(const struct parser *parser)
{
    return REFUSE(parser,
                  "this looks like the .lp format of lp_solve, and only that of CPLEX is read: "
                  "convert it with 'lp_solve FILE -wfmps FILE.mps'");
}

static hw_status refuse_token(const struct parser *parser, const char *expected)
{
    const char *text = parser->tokens.now.text;
    if (parser->tokens.has_semicolons && (parser->layout.section == LP_OBJECTIVES || *text == ';'))
        return refuse_dialect(parser);
    if (at_kind(parser, TOKEN_END))
        return REFUSE(parser, "the file ends early: %s is expected", expected);
    if (at_kind(parser, TOKEN_OTHER))
        return FAIL_AT(parser->draft->error, HW_ERROR_UNSUPPORTED, parser->draft->place,
                       "'%s' is not linear: it belongs to %s, and only linear programs are solved",
                       text,
                       strchr(text, '>') ? "an indicator constraint"
                       : *text == ':'    ? "a special ordered set"
                                         : "a quadratic term");
    return REFUSE(parser, "%s is expected, not '%.40s'", expected, text);
}

static hw_status parse_signs(struct parser *parser, int *sign)
{
    for (*sign = 1; at_kind(parser, TOKEN_SIGN);) {
        *sign *= parser->tokens.now.sign;
        TRY(advance(parser));
    }
    return HW_OK;
}

static bool at_bound(const struct parser *parser)
{
    return at_kind(parser, TOKEN_NUMBER) || at_word(parser, "inf infinity");
}

/* The signs before it have been read. */
static hw_status parse_bound(struct parser *parser, int sign, struct typed *bound)
{
    if (!at_bound(parser) || !reading_bound(parser->tokens.in, parser->tokens.now.text, bound))
        return refuse_token(parser, "a number");
    *bound = typed_copy(*bound, sign, &parser->draft->program->arena);
    return advance(parser);
}

static hw_status apply_bound(const struct parser *parser, int relation, struct typed bound,
                             struct interval *bounds)
{
    if (relation >= 0)
        bounds->lower = bound;
    if (relation <= 0)
        bounds->upper = bound;
    return draft_check_bounds(parser->draft, *bounds);
}

/* What stands before the sum of a constraint, or before the variable of a bound. */
struct left_side {
    bool bounded; /* by something like "2 <=" */
    int relation;
    int sign; /* of what follows */
};

/* Before a relation, "inf" is a variable if there is one of that name, except in "-inf <= x". */
static bool at_variable_named_inf(const struct parser *parser, bool has_sign)
{
    if (!token_is_column(&parser->tokens, &parser->tokens.now))
        return false;
    const char *rest = tokens_past_number(&parser->tokens);
    return !has_sign || (rest && !*rest);
}

static hw_status parse_left_side(struct parser *parser, struct interval *bounds,
                                 struct left_side *left)
{
    struct typed bound = {0};
    const bool has_sign = at_kind(parser, TOKEN_SIGN);
    TRY(parse_signs(parser, &left->sign));
    left->bounded = at_bound(parser) && parser->tokens.next.kind == TOKEN_RELATION &&
                    !at_variable_named_inf(parser, has_sign);
    if (!left->bounded)
        return HW_OK;
    TRY(parse_bound(parser, left->sign, &bound));
    left->relation = parser->tokens.now.sign;
    TRY(apply_bound(parser, -left->relation, bound, bounds));
    TRY(advance(parser));
    return parse_signs(parser, &left->sign);
}

/* Whether what follows a right-hand side on its line is the start of the next item. */
static bool at_next_item(const struct parser *parser)
{
    const struct token *next = &parser->tokens.next;
    if (at_label(parser) || (at_kind(parser, TOKEN_NUMBER) && !next->starts_line))
        return true;
    return parser->layout.section == LP_BOUNDS && at_kind(parser, TOKEN_NAME) &&
           !next->starts_line && token_is_column(&parser->tokens, &parser->tokens.now) &&
           (next->kind == TOKEN_RELATION || token_is(next, "free"));
}

static hw_status parse_right_side(struct parser *parser, const struct left_side *left,
                                  struct interval *bounds)
{
    const int relation = parser->tokens.now.sign;
    struct typed bound = {0};
    int sign;
    if (!at_kind(parser, TOKEN_RELATION))
        return left->bounded ? HW_OK : refuse_token(parser, "a sign, <=, >= or =");
    if (left->bounded && (relation == 0 || relation != left->relation))
        return REFUSE(parser, "the two relations of a range are both <= or both >=");
    TRY(advance(parser));
    TRY(parse_signs(parser, &sign));
    if (at_word(parser, "s1 s2"))
        return FAIL_AT(parser->draft->error, HW_ERROR_UNSUPPORTED, parser->draft->place,
                       "'%s' makes a special ordered set, and only linear programs are solved",
                       parser->tokens.now.text);
    TRY(parse_bound(parser, sign, &bound));
    if (parser->tokens.now.starts_line || at_next_item(parser))
        return apply_bound(parser, relation, bound, bounds);
    if (at_kind(parser, TOKEN_OTHER) || *parser->tokens.now.text == ';')
        return refuse_token(parser, "a new line");
    return REFUSE(parser, "the right-hand side is one number, and the variables stand on the left");
}

/* Where a sum cannot end, a keyword is the name of a variable. */
static bool at_variable(const struct parser *parser, bool may_end)
{
    return at_kind(parser, TOKEN_NAME) && !at_label(parser) && !(may_end && at_heading(parser));
}

/* A sum `may_end` in a constant unless a relation has to follow. */
static hw_status parse_term(struct parser *parser, uint32_t row, int sign, bool may_end)
{
    struct typed factor = typed_of(1);
    uint32_t column = UNIT_COLUMN;
    const bool numbered = at_kind(parser, TOKEN_NUMBER);
    if (numbered) {
        TRY(reading_number(parser->tokens.in, parser->tokens.now.text, &factor));
        TRY(advance(parser));
        const char *text = parser->tokens.now.text;
        if ((*text == ',' || *text == '/') && is_digit(text[1]))
            return REFUSE(parser, "'%.40s' follows a number, which is written with a decimal point",
                          text);
    }
    const bool times = numbered && strcmp(parser->tokens.now.text, "*") == 0;
    if (times)
        TRY(advance(parser));
    if (at_variable(parser, may_end && numbered && !times)) {
        TRY(reading_column(parser->tokens.in, parser->tokens.now.text, &column));
        TRY(advance(parser));
    } else if (!numbered || times) {
        return refuse_token(parser, times ? "a variable" : "a number or a variable");
    }
    draft_entry(parser->draft, &parser->draft->constraints, row, column, factor, sign);
    return parser->draft->status;
}

/* The signs of the first term have been read. */
static hw_status parse_sum(struct parser *parser, uint32_t row, int sign, bool may_end)
{
    TRY(parse_term(parser, row, sign, may_end));
    while (at_kind(parser, TOKEN_SIGN)) {
        TRY(parse_signs(parser, &sign));
        TRY(parse_term(parser, row, sign, may_end));
    }
    return HW_OK;
}

/* Gurobi and CPLEX let constraints share a label. Only the first of them is named by it. */
static hw_status check_repeated_label(struct parser *parser)
{
    const char *label = parser->tokens.now.text;
    if (parser->layout.section == LP_OBJECTIVES)
        return REFUSE(parser, "there are two rows named '%.80s'", label);
    if (!parser->warned_of_labels)
        warn_at(parser->tokens.in->options, parser->draft->place,
                "there are two rows named '%.80s': both hold, and the name means the first", label);
    parser->warned_of_labels = true;
    return HW_OK;
}

/* A row without a label of its own gets a name that cannot clash with any label. */
static hw_status parse_label(struct parser *parser, const char *stem, uint32_t *row)
{
    char name[48];
    const char *label = parser->tokens.now.text;
    const bool labelled = at_label(parser),
               repeated =
                   labelled && names_find(&parser->draft->program->row_names, label) != NO_INDEX;
    if (repeated)
        TRY(check_repeated_label(parser));
    snprintf(name, sizeof name, "%s %zu", stem, parser->draft->rows + 1);
    TRY(reading_row(parser->tokens.in, labelled && !repeated ? label : name, row));
    for (int i = 0; labelled && i < 2; i++)
        TRY(advance(parser));
    return HW_OK;
}

/* The tolerances only loosen the priorities, so they are not kept. */
static hw_status parse_attributes(struct parser *parser, struct objective_row *objective)
{
    while (at_word(parser, "priority weight abstol reltol") &&
           parser->tokens.next.kind == TOKEN_RELATION && parser->tokens.next.sign == 0) {
        double *attribute = at_word(parser, "priority") ? &objective->priority
                            : at_word(parser, "weight") ? &objective->weight
                                                        : NULL;
        struct typed number = {0};
        int sign;
        TRY(advance(parser));
        TRY(advance(parser));
        TRY(parse_signs(parser, &sign));
        TRY(parse_bound(parser, sign, &number));
        if (attribute)
            *attribute = number.value;
    }
    return HW_OK;
}

/* Sets the heading that follows, or NULL before a further objective. */
static hw_status parse_objective(struct parser *parser, const struct lp_heading **heading)
{
    uint32_t row;
    int sign;
    TRY(objective_rows_push(&parser->objectives, parser->tokens.in, (uint32_t)parser->draft->rows));
    TRY(parse_label(parser, "objective", &row));
    TRY(parse_attributes(parser, &parser->objectives.at[parser->objectives.count - 1]));
    if (!at_label(parser) && !at_heading(parser)) {
        TRY(parse_signs(parser, &sign));
        TRY(parse_sum(parser, row, sign, true));
    }
    *heading = lp_heading_spelled(&parser->tokens);
    if (*heading && !(*heading)->second && (*heading)->section != LP_CONSTRAINTS &&
        !parser->tokens.now.starts_line)
        *heading = NULL;
    return *heading || at_label(parser) ? HW_OK : refuse_token(parser, "a sign or 'subject to'");
}

static hw_status parse_objectives(struct parser *parser, const struct lp_heading **heading)
{
    const bool has_sense =
        at_word(parser, "min max minimize maximize minimise maximise minimum maximum");
    if (has_sense ? parser->tokens.next.kind == TOKEN_COLON : *parser->tokens.now.text == '/')
        return refuse_dialect(parser);
    if (!has_sense)
        return refuse_token(parser, "'minimize' or 'maximize'");
    parser->layout = lp_layout_start(&parser->tokens);
    parser->draft->program->sense =
        is_among(parser->tokens.now.text, 3, "max") ? HW_MAXIMIZE : HW_MINIMIZE;
    TRY(advance(parser));
    if (at_word(parser, "multi-objectives multi-objective"))
        TRY(advance(parser));
    for (*heading = lp_heading_at(&parser->tokens, &parser->layout); !*heading;)
        TRY(parse_objective(parser, heading));
    return HW_OK;
}

static hw_status parse_constraint(struct parser *parser)
{
    struct interval bounds = interval_of(-INFINITY, INFINITY);
    struct left_side left = {0};
    uint32_t row;
    TRY(parse_label(parser, "row", &row));
    TRY(parse_left_side(parser, &bounds, &left));
    /* A row without variables, such as 0 <= 5, does not go on with the next line. */
    if (left.bounded && at_kind(parser, TOKEN_NUMBER) && parser->tokens.next.starts_line) {
        struct typed constant;
        TRY(reading_number(parser->tokens.in, parser->tokens.now.text, &constant));
        draft_entry(parser->draft, &parser->draft->constraints, row, UNIT_COLUMN, constant,
                    left.sign);
        TRY(advance(parser));
    } else if (!at_kind(parser, TOKEN_RELATION)) {
        TRY(parse_sum(parser, row, left.sign, left.bounded));
    }
    TRY(parse_right_side(parser, &left, &bounds));
    parser->draft->program->row_bounds[row] = bounds;
    return HW_OK;
}

static hw_status parse_variable(struct parser *parser, uint32_t *column)
{
    *column = 0;
    if (!at_kind(parser, TOKEN_NAME))
        return refuse_token(parser, "a variable");
    TRY(reading_column(parser->tokens.in, parser->tokens.now.text, column));
    if (parser->layout.section != LP_BOUNDS)
        TRY(reading_integer(parser->tokens.in, *column));
    return advance(parser);
}

static hw_status parse_bounds(struct parser *parser)
{
    struct interval given = interval_of(NAN, NAN);
    struct left_side left = {0};
    uint32_t column;
    TRY(parse_left_side(parser, &given, &left));
    if (left.sign < 0)
        return REFUSE(parser, "a bound is on a variable, not on its negative");
    TRY(parse_variable(parser, &column));
    struct interval *bounds = &parser->draft->program->column_bounds[column];
    bounds->lower = isnan(given.lower.value) ? bounds->lower : given.lower;
    bounds->upper = isnan(given.upper.value) ? bounds->upper : given.upper;
    if (left.bounded || !at_word(parser, "free"))
        return parse_right_side(parser, &left, bounds);
    *bounds = interval_of(-INFINITY, INFINITY);
    return advance(parser);
}

static hw_status parse_item(struct parser *parser)
{
    uint32_t column;
    lp_layout_note_item(&parser->layout, &parser->tokens);
    if (parser->layout.section == LP_CONSTRAINTS)
        return parse_constraint(parser);
    if (parser->layout.section == LP_BOUNDS)
        return parse_bounds(parser);
    TRY(parse_variable(parser, &column));
    return parser->layout.section == LP_BINARIES ? indices_push(&parser->binaries, column) : HW_OK;
}

/* Xpress allows a colon after the heading, and Gurobi a level after that of lazy constraints. */
static hw_status skip_heading(struct parser *parser, const struct lp_heading *heading)
{
    const bool lazy = at_word(parser, "lazy");
    for (int words = heading->second ? 2 : 1; words > 0; words--)
        TRY(advance(parser));
    if (at_kind(parser, TOKEN_COLON) ||
        (lazy && at_kind(parser, TOKEN_NUMBER) && !parser->tokens.now.starts_line &&
         parser->tokens.next.starts_line))
        TRY(advance(parser));
    return HW_OK;
}

/* Some writers list every section, so one that is unsupported may stand there while it is empty. */
static hw_status parse_section(struct parser *parser, const struct lp_heading *heading)
{
    const struct place place = parser->draft->place;
    if (lp_heading_is_ambiguous(&parser->tokens, &parser->layout))
        return REFUSE(parser,
                      "'%s' can be a section or a variable here: indent the "
                      "variables, or rename it",
                      parser->tokens.now.text);
    parser->layout.section = heading->section;
    TRY(skip_heading(parser, heading));
    if (heading->section == LP_UNSUPPORTED && !at_heading(parser))
        return FAIL_AT(parser->draft->error, HW_ERROR_UNSUPPORTED, place,
                       "this section holds %s, and only plain linear programs are solved",
                       heading->content);
    while (!at_heading(parser))
        TRY(parse_item(parser));
    return HW_OK;
}

/* A binary variable keeps those of its bounds that are tighter than 0 and 1. */
static void finish_columns(const struct parser *parser)
{
    const hw_program *program = parser->draft->program;
    for (size_t i = 0; i < parser->binaries.count; i++) {
        struct interval *bounds = &program->column_bounds[parser->binaries.at[i]];
        if (!(bounds->lower.value > 0))
            bounds->lower = typed_of(0);
        if (!(bounds->upper.value < 1))
            bounds->upper = typed_of(1);
    }
    for (size_t j = 0; j < program->columns; j++)
        if (program->column_bounds[j].lower.value == 0 &&
            program->column_bounds[j].upper.value < 0) {
            warn_at(parser->tokens.in->options, program_place(program),
                    "'%.80s' has a negative upper bound, but its lower bound stays 0 unless "
                    "another is given",
                    program->column_names.at[j]);
            return;
        }
}

static hw_status parse_file(struct parser *parser)
{
    const struct lp_heading *heading = NULL;
    TRY(advance(parser));
    TRY(advance(parser));
    TRY(parse_objectives(parser, &heading));
    for (; heading->section != LP_END; heading = lp_heading_spelled(&parser->tokens))
        TRY(parse_section(parser, heading));
    if (at_kind(parser, TOKEN_END))
        return refuse_token(parser, "'end'");
    TRY(advance(parser));
    if (!at_kind(parser, TOKEN_END))
        return REFUSE(parser, "the file goes on after 'end'");
    finish_columns(parser);
    return objective_rows_promote(&parser->objectives, parser->tokens.in);
}

hw_status read_lp(struct reading *reading)
{
    struct parser parser = {.tokens.in = reading, .draft = &reading->draft};
    const hw_status status = parse_file(&parser);
    tokens_free(&parser.tokens);
    free(parser.objectives.at);
    free(parser.binaries.at);
    return status;
}
