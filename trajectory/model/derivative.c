/* Symbolic derivatives. */
#include "trajectory/model/expression.h"

#include <stdlib.h>

static uint32_t times(struct expressions *graph, uint32_t a, uint32_t b)
{
    return expression_binary(graph, OP_MULTIPLY, a, b);
}

static uint32_t over(struct expressions *graph, uint32_t a, uint32_t b)
{
    return expression_binary(graph, OP_DIVIDE, a, b);
}

/* (u^v)' = v u^(v - 1) u' + u^v log(u) v' */
static uint32_t of_power(struct expressions *graph, uint32_t self, uint32_t du, uint32_t dv)
{
    const uint32_t u = graph->nodes[self].left, v = graph->nodes[self].right;
    const uint32_t lower = expression_binary(graph, OP_SUBTRACT, v, ONE);
    const uint32_t by_base = times(graph, v, expression_binary(graph, OP_POWER, u, lower));
    const uint32_t first = du == ZERO ? ZERO : times(graph, by_base, du);
    if (dv == ZERO)
        return first;
    const uint32_t by_exponent = times(graph, self, expression_unary(graph, OP_LOG, u));
    return expression_binary(graph, OP_ADD, first, times(graph, by_exponent, dv));
}

/* The node is made of u and v, whose derivatives du and dv are not both zero. */
static uint32_t chain_rule(struct expressions *graph, uint32_t self, uint32_t du, uint32_t dv)
{
    const struct node node = graph->nodes[self];
    const uint32_t u = node.left, v = node.right;
    switch (node.operation) {
    case OP_ADD:
    case OP_SUBTRACT:
        return expression_binary(graph, node.operation, du, dv);
    case OP_MULTIPLY: {
        const uint32_t first = times(graph, du, v);
        return expression_binary(graph, OP_ADD, first, times(graph, u, dv));
    }
    case OP_DIVIDE:
        return over(graph, expression_binary(graph, OP_SUBTRACT, du, times(graph, self, dv)), v);
    case OP_POWER:
        return of_power(graph, self, du, dv);
    case OP_NEGATE:
        return expression_unary(graph, OP_NEGATE, du);
    case OP_SIN:
        return times(graph, expression_unary(graph, OP_COS, u), du);
    case OP_COS:
        return expression_unary(graph, OP_NEGATE,
                                times(graph, expression_unary(graph, OP_SIN, u), du));
    case OP_TAN:
        return times(graph, expression_binary(graph, OP_ADD, ONE, times(graph, self, self)), du);
    case OP_EXP:
        return times(graph, self, du);
    case OP_LOG:
        return over(graph, du, u);
    default:
        return over(graph, du, expression_binary(graph, OP_ADD, self, self));
    }
}

hw_status expressions_differentiate(struct expressions *graph, const uint32_t *roots, size_t count,
                                    size_t variables, uint32_t *jacobian)
{
    const uint32_t nodes = (uint32_t)graph->count;
    bool *needed = expressions_needed(graph, roots, count);
    uint32_t *derivatives = allocate(nodes, sizeof *derivatives);
    graph->failed |= !needed || !derivatives;
    for (size_t j = 0; needed && derivatives && j < variables; j++) {
        for (uint32_t i = 0; i < nodes; i++) {
            const struct node node = graph->nodes[i];
            derivatives[i] = node.operation == OP_VARIABLE && node.left == j ? ONE : ZERO;
            if (needed[i] && node.operation > OP_VARIABLE &&
                (derivatives[node.left] != ZERO || derivatives[node.right] != ZERO))
                derivatives[i] =
                    chain_rule(graph, i, derivatives[node.left], derivatives[node.right]);
        }
        for (size_t i = 0; i < count; i++)
            jacobian[i * variables + j] = derivatives[roots[i]];
    }
    free(needed);
    free(derivatives);
    return graph->failed ? HW_ERROR_MEMORY : HW_OK;
}
