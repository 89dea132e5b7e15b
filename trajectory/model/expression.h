/* Expressions, as nodes of one graph in which equal subexpressions are shared. A node comes after
 * its operands, so every pass over an expression is a loop. */
#ifndef TRAJECTORY_MODEL_EXPRESSION_H
#define TRAJECTORY_MODEL_EXPRESSION_H

#include "lib/base/hash_map.h"

enum operation {
    OP_CONSTANT,
    OP_VARIABLE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_NEGATE, /* from here on, one operand */
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_EXP,
    OP_LOG,
    OP_SQRT,
    OP_COUNT
};

struct node {
    enum operation operation;
    uint32_t left, right; /* a variable has its index in `left`; one operand stands in both */
    double value;         /* of a constant */
};

/* Once memory has run out, `failed` is set and every new expression is ZERO. */
struct expressions {
    struct node *nodes;
    size_t count, capacity;
    struct hash_map index;
    bool failed;
};

enum { ZERO, ONE };

hw_status expressions_start(struct expressions *graph);
void expressions_free(struct expressions *graph);

uint32_t expression_constant(struct expressions *graph, double value);
uint32_t expression_variable(struct expressions *graph, uint32_t variable);
/* These fold constants, and drop what adds zero or multiplies by one. */
uint32_t expression_binary(struct expressions *graph, enum operation operation, uint32_t left,
                           uint32_t right);
uint32_t expression_unary(struct expressions *graph, enum operation operation, uint32_t operand);
/* sum + factor term */
uint32_t expression_add_multiple(struct expressions *graph, uint32_t sum, double factor,
                                 uint32_t term);

static inline bool expression_is_constant(const struct expressions *graph, uint32_t node)
{
    return graph->nodes[node].operation == OP_CONSTANT;
}

/* Flags the nodes that `count` expressions need. The caller frees the flags; NULL is a failure. */
bool *expressions_needed(const struct expressions *graph, const uint32_t *roots, size_t count);

/* Writes the derivative of expression i by variable j to jacobian[i * variables + j]. */
hw_status expressions_differentiate(struct expressions *graph, const uint32_t *roots, size_t count,
                                    size_t variables, uint32_t *jacobian);

double operation_apply(enum operation operation, double left, double right);

/* The name of a function, or NULL for another operation. */
const char *operation_name(enum operation operation);

#endif
