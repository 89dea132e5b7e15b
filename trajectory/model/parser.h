/* Reading the model language, which docs/models.md describes, into a definition.
 *
 * The text is cut into statements, and those are sorted by kind. Since a name may be defined
 * anywhere, one pass over them declares the names and a second parses the expressions.
 *
 * Antimony has the same grammar here, and differs in meaning: `=` always gives a first value, a
 * later one replaces it, a list of species need not be complete, and constants may be infinite. */
#ifndef TRAJECTORY_MODEL_PARSER_H
#define TRAJECTORY_MODEL_PARSER_H

#include "lib/base/spelling.h"
#include "lib/io/text.h"
#include "trajectory/model/definition.h"

enum statement_kind {
    STATEMENT_LIST,        /* of declarations, until it is split into them */
    STATEMENT_DECLARATION, /* of one name */
    STATEMENT_VALUE,       /* x = ... */
    STATEMENT_INITIAL,     /* x(0) = ... */
    STATEMENT_RULE,        /* x := ... */
    STATEMENT_FUNCTION,
    STATEMENT_REACTION,
    STATEMENT_EVENT,
    STATEMENT_DERIVATIVE,
    STATEMENT_HAMILTONIAN,
    STATEMENT_ZERO,
    STATEMENT_COORDINATE,
    STATEMENT_START,
    STATEMENT_TIME,
    STATEMENT_PROJECT,
    STATEMENT_CONTROL,
    STATEMENT_KINDS
};

/* What a declaration says of a name. */
enum trait {
    TRAIT_VARIABLE = 1, /* listed under `species` or `variables` */
    TRAIT_SPECIES = 2,
    TRAIT_HELD = 4,   /* `$` or `const` */
    TRAIT_AMOUNT = 8, /* `substanceOnly` */
    TRAIT_COMPARTMENT = 16,
};

struct statement {
    enum statement_kind kind;
    const char *text; /* with a line feed wherever it goes on below */
    size_t line;
    struct name subject;     /* what stands left of the =, or a label; it may be empty */
    struct name compartment; /* that the subject is in; it may be empty */
    unsigned traits;
    const char *parameters; /* of a function: what follows its opening bracket */
    const char *body;       /* what follows the keyword, the label or the = */
};

struct statements {
    struct statement *at;
    size_t count, capacity;
};

/* What the parser knows of a quantity, beyond its entry in the definition. */
struct symbol {
    unsigned traits;
    bool is_label, is_target;         /* of a reaction, and of an event */
    uint32_t compartment;             /* NO_INDEX if it has none */
    uint32_t reaction_compartment;    /* of the last reaction that has it, which counts otherwise */
    uint32_t side_line;               /* where it got its right side, or 0 */
    const struct statement *given;    /* the statement with its value or rule, or NULL */
    struct stated value;              /* from that */
    const struct statement *named_by; /* the last start line that names it */
};

/* A function is parsed when it is first needed. */
struct function_text {
    const struct statement *statement;
    bool being_parsed;
};

/* Where an expression goes, and which names are parameters in it. */
struct scope {
    struct expressions *graph;
    const struct names *parameters; /* NULL outside a function */
    unsigned guards; /* the conditions around the cursor, under which it may never be evaluated */
};

enum block { BLOCK_NONE, BLOCK_MODEL, BLOCK_FUNCTION_BODY, BLOCK_FUNCTION_END };

struct parser {
    struct definition *definition;
    const char *file; /* for errors, or NULL */
    hw_error *error;

    bool named_model, named_antimony; /* by the extension of the file */
    bool has_antimony;                /* whether a statement is one that only Antimony needs */
    bool is_antimony;                 /* whether the text has Antimony's meaning */
    bool is_old_antimony; /* whether its first line says that Antimony 2.14 or earlier wrote it */
    enum block block, outer_block;
    size_t model_line, function_line; /* where those blocks began */

    struct statements statements;
    const struct statement *first_of[STATEMENT_KINDS];
    const struct statement *first_list; /* of variables */
    struct symbol *symbols;             /* for each quantity; NULL while parsing an objective */
    size_t symbol_capacity, variable_count;
    struct function_text *functions;
    size_t function_capacity;
    size_t inlined; /* the operations that calls of functions have copied */

    const struct statement *statement; /* that is being read */
    const char *at;
    const char *counted; /* the line of the cursor is known up to here */
    size_t counted_line;
    struct scope scope;
    unsigned depth;
    struct indices arguments; /* of the calls around the cursor */
    struct arena arena;
};

/* Reads a model from a text, and leaves that open. */
hw_status model_read_text(struct text *text, const hw_options *options, hw_model **model,
                          hw_error *error);

/* ---- cut.c ---- */

/* Calls read_statement() for each. */
hw_status cut_statements(struct parser *parser, struct text *text);
/* A copy of a text with the symbols of print in ASCII, or NULL. */
const char *respell(const char *text, struct arena *arena);

/* ---- statements.c ---- */

hw_status read_statement(struct parser *parser, const char *text, size_t line);
hw_status push_statement(struct statements *statements, struct statement statement);

/* ---- antimony.c: the statements that only Antimony needs ---- */

/* Each reads the statement at the cursor if it is of its kind, and says so in `taken`. */
hw_status take_remark(struct parser *parser, bool *taken);
/* Leaves the cursor after a model's header, since a statement may follow on its line. */
hw_status take_block(struct parser *parser, struct statement *statement, bool *taken);
/* Whether a list of declarations starts at the cursor, which then moves past its keywords. */
bool scan_list(struct parser *parser, unsigned *traits);
hw_status check_blocks_closed(const struct parser *parser);
bool is_by_old_antimony(const char *text);
/* Corrects the initial value of a species that stands for its amount. */
hw_status settle_amount(struct parser *parser, uint32_t quantity, uint32_t compartment);

/* ---- split_lists.c ---- */

/* Replaces each list by its declarations, and by the values that those give. */
hw_status split_lists(struct parser *parser);

/* ---- scan.c ---- */

void scan_enter(struct parser *parser, const struct statement *statement, const char *at);
/* The line of the cursor. */
uint32_t scan_line(struct parser *parser);

static inline struct place parser_place(struct parser *parser)
{
    return (struct place){parser->file, scan_line(parser)};
}

#define PARSE_ERROR(parser, ...) BAD_INPUT((parser)->error, parser_place(parser), __VA_ARGS__)
#define LINE_ERROR(parser, line, ...)                                                              \
    BAD_INPUT((parser)->error, ((struct place){(parser)->file, line}), __VA_ARGS__)
#define REFUSE(parser, ...)                                                                        \
    FAIL_AT((parser)->error, HW_ERROR_UNSUPPORTED, parser_place(parser), __VA_ARGS__)

/* These skip blanks first. All but the first move on only if they find what they look for. */
char scan_peek(struct parser *parser);
bool scan_accept(struct parser *parser, const char *token);
bool scan_name(struct parser *parser, struct name *name);
bool scan_word(struct parser *parser, const char *word);
/* A word that a name follows, such as `in c`. */
bool scan_word_and_name(struct parser *parser, const char *word, struct name *name);

/* The error that `expected` should stand at the cursor. */
void describe_expected(struct parser *parser, const char *expected);

static inline hw_status scan_fail(struct parser *parser, const char *expected)
{
    describe_expected(parser, expected);
    return HW_ERROR_INPUT;
}

static inline hw_status scan_end(struct parser *parser)
{
    return scan_peek(parser) ? scan_fail(parser, "an operator or the end of the line") : HW_OK;
}

bool name_is(struct name name, const char *text);
bool is_letter(char c);
/* The first of some characters that is in no brackets, or else the end. */
const char *find_outside_brackets(const char *text, const char *characters);
/* The head of a reaction's arrow, or NULL. */
const char *find_arrow(const char *text);

/* ---- symbols.c ---- */

/* NO_INDEX if the name is not declared. */
uint32_t find_symbol(const struct parser *parser, struct name name);
/* Declares the name if it is new. */
hw_status declare_symbol(struct parser *parser, struct name name, uint32_t *quantity);
/* The same, but a variable that is new is an error if a list should have them all. */
hw_status declare_variable(struct parser *parser, struct name name, unsigned traits,
                           uint32_t *quantity);
/* Whether a quantity is part of the state even if no event changes it. */
bool symbol_is_variable(const struct parser *parser, uint32_t quantity);
/* The error for an unknown name, with the most similar known one. */
void describe_unknown(struct parser *parser, struct name name, const char *what);

static inline hw_status fail_unknown(struct parser *parser, struct name name, const char *what)
{
    describe_unknown(parser, name, what);
    return HW_ERROR_INPUT;
}

/* ---- declare.c ---- */

/* The first pass. */
hw_status declare_all(struct parser *parser);
/* After the second: puts what the symbols say into the quantities of the definition. */
hw_status settle_quantities(struct parser *parser);

typedef hw_status statement_reader(struct parser *parser);

/* Reads each statement for whose kind there is a reader. With `whole`, it must read to the end. */
hw_status read_each(struct parser *parser, statement_reader *const readers[STATEMENT_KINDS],
                    bool whole);

#define READ_EACH(parser, whole, ...)                                                              \
    read_each(parser, (statement_reader *const[STATEMENT_KINDS]){__VA_ARGS__}, whole)

/* ---- parse_expression.c ---- */

hw_status parse_expression(struct parser *parser, uint32_t *result);
/* The same with the line where it begins. */
hw_status parse_stated(struct parser *parser, struct stated *result);
/* Checks a constant at once, and anything else when the model is compiled. */
hw_status require(struct parser *parser, enum demand demand, uint32_t node);
uint32_t quantity_in_scope(const struct parser *parser, uint32_t quantity);

/* ---- parse_function.c ---- */

hw_status declare_function(struct parser *parser);
hw_status parse_function(struct parser *parser);
/* After the opening bracket. */
hw_status parse_call(struct parser *parser, struct name name, uint32_t *result);

/* ---- parse_control.c ---- */

hw_status declare_control(struct parser *parser);
hw_status parse_control(struct parser *parser);
/* An error if the quantity is a control. */
hw_status refuse_control(struct parser *parser, uint32_t quantity, const char *consequence);

/* ---- parse_reaction.c, parse_event.c and parse_setting.c ---- */

hw_status declare_species(struct parser *parser);
hw_status parse_reaction(struct parser *parser);
hw_status parse_event(struct parser *parser);
hw_status parse_start(struct parser *parser);
hw_status parse_time(struct parser *parser);
hw_status parse_project(struct parser *parser);

#endif
