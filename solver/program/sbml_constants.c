/* Evaluates the formulas that set bounds and stoichiometries. They may hold numbers, parameters and
 * the four operations of arithmetic, which are done in rationals, so the program stays exact. A
 * formula is evaluated only when it is needed, and only once. */
#include "solver/program/sbml_constants.h"

#include "lib/base/limits.h"
#include "lib/base/typed.h"

#include <stdlib.h>
#include <string.h>

/* Each product could double the length of a number. */
enum { MOST_BITS = 4096 };

struct sbml_constant {
    const char *value;  /* or NULL */
    size_t formula;     /* the first token of one that is yet to be evaluated, or 0 */
    size_t change_line; /* of a rate rule or an event that changes it, or 0 */
};

/* Where an evaluation stands. The depth counts through the formulas of parameters too. */
struct cursor {
    struct sbml_constants *constants;
    size_t next, depth;
};

hw_status sbml_constants_collect(struct sbml_constants *constants)
{
    const struct sbml_elements *elements = constants->elements;
    for (size_t i = 0; i < elements->count; i++) {
        const struct sbml_element *element = &elements->at[i];
        const bool sets = element->kind == SBML_ASSIGNMENT && sbml_has_formula(elements, i);
        const char *id = element->kind == SBML_PARAMETER        ? element->id
                         : sets || element->kind == SBML_CHANGE ? element->subject
                                                                : "";
        const size_t count = names_count(&constants->ids);
        uint32_t number;
        if (!*id)
            continue;
        TRY(RESERVE(constants->at, constants->capacity, count + 1));
        constants->at[count] = (struct sbml_constant){0};
        TRY(names_intern(&constants->ids, id, &constants->elements->arena, &number));
        struct sbml_constant *constant = &constants->at[number];
        if (sets && constant->formula)
            return BAD_INPUT(constants->error, ((struct place){constants->file, element->line}),
                             "another formula sets '%.80s' already", id);
        if (sets)
            constant->formula = i + 1;
        else if (element->kind == SBML_CHANGE)
            constant->change_line = element->line;
        else if (*element->value)
            constant->value = element->value;
    }
    return HW_OK;
}

void sbml_constants_free(struct sbml_constants *constants)
{
    names_free(&constants->ids);
    free(constants->at);
}

/* The tags of a formula nest, so one that was opened is followed at least by its end. */
static const struct sbml_element *peek(const struct cursor *cursor)
{
    return &cursor->constants->elements->at[cursor->next];
}

/* Takes the next token if it has this name. */
static bool take(struct cursor *cursor, const char *name)
{
    const bool found = strcmp(peek(cursor)->id, name) == 0;
    cursor->next += found;
    return found;
}

static const char *take_text(struct cursor *cursor)
{
    const char *text = peek(cursor)->value;
    return take(cursor, SBML_TEXT) ? text : "";
}

static hw_status refuse(const struct cursor *cursor, const char *cause)
{
    return FAIL_AT(cursor->constants->error, HW_ERROR_UNSUPPORTED,
                   ((struct place){cursor->constants->file, peek(cursor)->line}),
                   "the formula of a bound or a stoichiometry %s", cause);
}

static hw_status refuse_form(const struct cursor *cursor)
{
    return refuse(cursor, "may hold only numbers, parameters with values, and + - * /");
}

static hw_status evaluate(struct cursor *cursor, const char **value);

static hw_status look_up(struct sbml_constants *constants, const char *id, size_t depth,
                         const char **value)
{
    const uint32_t number = names_find(&constants->ids, id);
    if (number == NO_INDEX)
        return HW_OK;
    struct sbml_constant *constant = &constants->at[number];
    if (constant->change_line)
        return FAIL_AT(constants->error, HW_ERROR_UNSUPPORTED,
                       ((struct place){constants->file, constant->change_line}),
                       "'%.80s' changes with time, but bounds and stoichiometries must be constant",
                       id);
    if (constant->formula)
        TRY(evaluate(&(struct cursor){constants, constant->formula, depth}, &constant->value));
    constant->formula = 0;
    *value = constant->value ? constant->value : *value;
    return HW_OK;
}

/* A fraction and e-notation have two parts. */
static hw_status evaluate_number(struct cursor *cursor, const struct sbml_element *tag,
                                 const char **value)
{
    if (*tag->subject && strcmp(tag->subject, "10") != 0)
        return refuse(cursor, "must have its numbers in base 10");
    *value = take_text(cursor);
    if (!**value)
        return refuse_form(cursor);
    if (!take(cursor, "sep"))
        return HW_OK;
    if (!take(cursor, SBML_END) || !word_is(tag->detail, "rational e-notation"))
        return refuse_form(cursor);
    *value = sbml_join(cursor->constants->elements, *value,
                       word_is(tag->detail, "rational") ? "/" : "e", take_text(cursor));
    return *value ? HW_OK : HW_ERROR_MEMORY;
}

/* `operation` is NULL for the first operand. */
static hw_status combine(const struct cursor *cursor, const char *operation, mpq_t result,
                         const char *operand)
{
    struct arena *arena = &cursor->constants->elements->arena;
    struct typed number;
    if (!typed_parse(operand, arena, &number))
        return refuse(cursor, "computes with what is not a finite number");
    if (arena->failed)
        return HW_ERROR_MEMORY;
    if (operation && word_is(operation, "divide") && typed_is_zero(number))
        return refuse(cursor, "divides by zero");
    mpq_t term;
    mpq_init(term);
    typed_to_rational(operation ? term : result, number);
    if (operation)
        (word_is(operation, "plus")    ? mpq_add
         : word_is(operation, "minus") ? mpq_sub
         : word_is(operation, "times") ? mpq_mul
                                       : mpq_div)(result, result, term);
    mpq_clear(term);
    return mpz_sizeinbase(mpq_numref(result), 2) + mpz_sizeinbase(mpq_denref(result), 2) > MOST_BITS
               ? refuse(cursor, "gives a number with too many digits")
               : HW_OK;
}

/* A sum or a product has any number of operands. Only a negation may have an infinite one. */
static hw_status evaluate_operation(struct cursor *cursor, mpq_t result, const char **value)
{
    const char *operation = peek(cursor)->id, *operand;
    if (!word_is(operation, "plus minus times divide") || !take(cursor, operation) ||
        !take(cursor, SBML_END))
        return refuse_form(cursor);
    TRY(evaluate(cursor, &operand));
    if (word_is(operation, "minus") && strcmp(peek(cursor)->id, SBML_END) == 0) {
        *value = sbml_join(cursor->constants->elements, *operand == '-' ? "" : "-", "",
                           operand + (*operand == '-' || *operand == '+'));
        return *value ? HW_OK : HW_ERROR_MEMORY;
    }
    TRY(combine(cursor, NULL, result, operand));
    size_t count = 1;
    for (; strcmp(peek(cursor)->id, SBML_END) != 0; count++) {
        TRY(evaluate(cursor, &operand));
        TRY(combine(cursor, operation, result, operand));
    }
    if (count != 2 && word_is(operation, "minus divide"))
        return refuse(cursor, "has a difference or a quotient without two operands");
    *value = rational_text(result, &cursor->constants->elements->arena);
    return *value ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status evaluate(struct cursor *cursor, const char **value)
{
    const struct sbml_element *tag = peek(cursor);
    const char *found = NULL;
    if (++cursor->depth > LIMIT_NESTING)
        return refuse(cursor, "depends on itself, or is nested too deeply");
    if (take(cursor, "cn")) {
        TRY(evaluate_number(cursor, tag, &found));
    } else if (take(cursor, "ci")) {
        TRY(look_up(cursor->constants, take_text(cursor), cursor->depth, &found));
    } else if (take(cursor, "infinity")) {
        found = "INF";
    } else if (take(cursor, "apply")) {
        mpq_t result;
        mpq_init(result);
        const hw_status status = evaluate_operation(cursor, result, &found);
        mpq_clear(result);
        TRY(status);
    }
    if (!found || !take(cursor, SBML_END))
        return refuse_form(cursor);
    cursor->depth--;
    *value = found;
    return HW_OK;
}

hw_status sbml_constant_value(struct sbml_constants *constants, const char *id, const char **value)
{
    return look_up(constants, id, 0, value);
}

hw_status sbml_formula_value(struct sbml_constants *constants, size_t first, const char **value)
{
    return evaluate(&(struct cursor){constants, first, 0}, value);
}
