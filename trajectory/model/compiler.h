/* Compiling a definition into a model.
 *
 * First the state is chosen, and each variable gets its derivative in terms of the quantities. Then
 * substitution turns expressions in the quantities into expressions in the state and the time, or
 * into the numbers that they are at a start. The other stages only collect what it gives. */
#ifndef TRAJECTORY_MODEL_COMPILER_H
#define TRAJECTORY_MODEL_COMPILER_H

#include "lib/base/spelling.h"
#include "trajectory/model/definition.h"

/* What a quantity is in the model. */
struct role {
    uint32_t variable;        /* of the state, or NO_INDEX */
    bool as_amount;           /* it is an amount, variable or constant, over a changing volume */
    bool is_changed;          /* by a rate, a reaction or an event */
    bool varies;              /* it is changed, or depends on the time or on what is changed */
    struct stated rule;       /* the definition's, unless the caller has set the quantity */
    struct stated derivative; /* of its variable */
    uint32_t set;             /* the constant that the caller gave it, or NO_INDEX */
    struct stated started;    /* what the start at hand gives it */
};

enum tense { ALONG_FLOW, AT_START, TENSES };

/* An expression of `work` in one tense, on its way through substitution. */
struct goal {
    uint32_t node, line;
    enum tense tense;
};

struct compiler {
    const struct definition *definition;
    const hw_options *options;
    hw_error *error;
    hw_model *model;
    size_t quantity_count;

    /* A copy of the definition's graph that can grow. In it, variable quantity_count + q is the
     * amount of quantity q. */
    struct expressions work;
    struct role *roles;        /* for each quantity */
    struct indices quantities; /* for each variable */
    struct stated begin, end;
    struct indices rates; /* for each rateOf node, what it equals; NO_INDEX for one of a rate */

    struct indices results[TENSES]; /* for each node of `work` */
    struct indices known_at_start;  /* the nodes that have a result in that tense */
    struct goal *goals;
    size_t goal_count, goal_capacity;
    struct arena arena;
};

#define COMPILE_ERROR(compiler, line, ...)                                                         \
    BAD_INPUT((compiler)->error, model_place((compiler)->model, line), __VA_ARGS__)

/* For printf()'s "%.*s". */
#define QUANTITY_FORMAT(compiler, quantity)                                                        \
    NAME_FORMAT(name_of((compiler)->definition->names.at[quantity]))

/* A quantity as an expression of `work`, with the line that declares it. */
static inline struct stated stated_quantity(struct compiler *compiler, uint32_t quantity)
{
    return (struct stated){expression_variable(&compiler->work, quantity),
                           compiler->definition->quantities[quantity].line};
}

static inline uint32_t amount_of(struct compiler *compiler, uint32_t quantity)
{
    return expression_variable(&compiler->work, (uint32_t)compiler->quantity_count + quantity);
}

/* ---- state.c ---- */

/* Gives each quantity its role, and the model its variables. */
hw_status choose_state(struct compiler *compiler);

/* ---- balance.c ---- */

/* Gives each variable its derivative, and each rateOf its meaning. */
hw_status balance_state(struct compiler *compiler);

/* ---- substitute.c ---- */

/* Gives a node of the model's graph, which at a start is a constant. It is an error if a quantity
 * that the expression needs has no value. What is not stated gives NO_INDEX. */
hw_status substitute(struct compiler *compiler, enum tense tense, struct stated expression,
                     uint32_t *result);
/* The same, but a quantity without a value gives NO_INDEX. */
hw_status substitute_if_valued(struct compiler *compiler, enum tense tense,
                               struct stated expression, uint32_t *result);
/* Call this when the start at hand changes. */
void forget_start(struct compiler *compiler);
/* Gives the nodes of the model's graph that have no line yet this one. */
hw_status note_lines(struct compiler *compiler, uint32_t line);

/* ---- The parts of the model, each in the file of its name ---- */

hw_status compile_checks(struct compiler *compiler);
hw_status compile_controls(struct compiler *compiler);
/* Makes a start of the definition the one at hand. */
void enter_start(struct compiler *compiler, size_t start);
hw_status compile_starts(struct compiler *compiler);
hw_status compile_events(struct compiler *compiler);
/* Chooses between MODEL_NETWORK and MODEL_EQUATIONS. */
hw_status compile_network(struct compiler *compiler);
hw_status compile_columns(struct compiler *compiler);
hw_status compile_fluxes(struct compiler *compiler);

#endif
