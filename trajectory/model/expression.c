#include "trajectory/model/expression.h"

#include "lib/base/random.h"
#include "lib/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *operation_name(enum operation operation)
{
    static const char *const names[OP_COUNT] = {
        [OP_SIN] = "sin", [OP_COS] = "cos", [OP_TAN] = "tan",
        [OP_EXP] = "exp", [OP_LOG] = "log", [OP_SQRT] = "sqrt"};
    return names[operation];
}

static double power(double base, double exponent)
{
    if (exponent == 2)
        return base * base;
    return exponent == 3 ? base * base * base : pow(base, exponent);
}

double operation_apply(enum operation operation, double left, double right)
{
    switch (operation) {
    case OP_ADD:
        return left + right;
    case OP_SUBTRACT:
        return left - right;
    case OP_MULTIPLY:
        return left * right;
    case OP_DIVIDE:
        return left / right;
    case OP_POWER:
        return power(left, right);
    case OP_NEGATE:
        return -left;
    case OP_SIN:
        return sin(left);
    case OP_COS:
        return cos(left);
    case OP_TAN:
        return tan(left);
    case OP_EXP:
        return exp(left);
    case OP_LOG:
        return log(left);
    case OP_SQRT:
        return sqrt(left);
    default:
        return NAN;
    }
}

static uint32_t intern(struct expressions *graph, struct node node)
{
    uint64_t bits;
    uint32_t index;
    memcpy(&bits, &node.value, sizeof bits);
    const uint64_t operands = (uint64_t)node.left << 32 | node.right;
    const uint64_t key = scramble(scramble(scramble(node.operation) ^ operands) ^ bits);
    if (graph->failed || RESERVE(graph->nodes, graph->capacity, graph->count + 1) != HW_OK ||
        hash_map_intern(&graph->index, key, &index) != HW_OK) {
        graph->failed = true;
        return ZERO;
    }
    if (index == graph->count)
        graph->nodes[graph->count++] = node;
    return index;
}

uint32_t expression_constant(struct expressions *graph, double value)
{
    return intern(graph, (struct node){.operation = OP_CONSTANT, .value = value + 0.0});
}

uint32_t expression_variable(struct expressions *graph, uint32_t variable)
{
    return intern(graph, (struct node){.operation = OP_VARIABLE, .left = variable});
}

hw_status expressions_start(struct expressions *graph)
{
    *graph = (struct expressions){0};
    expression_constant(graph, 0);
    expression_constant(graph, 1);
    return graph->failed ? HW_ERROR_MEMORY : HW_OK;
}

void expressions_free(struct expressions *graph)
{
    free(graph->nodes);
    hash_map_free(&graph->index);
}

uint32_t expression_unary(struct expressions *graph, enum operation operation, uint32_t operand)
{
    const struct node node = graph->nodes[operand];
    if (node.operation == OP_CONSTANT)
        return expression_constant(graph, operation_apply(operation, node.value, 0));
    if (operation == OP_NEGATE && node.operation == OP_NEGATE)
        return node.left;
    return intern(graph, (struct node){operation, operand, operand, 0});
}

uint32_t expression_binary(struct expressions *graph, enum operation operation, uint32_t left,
                           uint32_t right)
{
    const bool additive = operation == OP_ADD || operation == OP_SUBTRACT;
    if (expression_is_constant(graph, left) && expression_is_constant(graph, right))
        return expression_constant(
            graph, operation_apply(operation, graph->nodes[left].value, graph->nodes[right].value));
    if (right == (additive ? ZERO : ONE))
        return left;
    if (additive && left == ZERO)
        return operation == OP_ADD ? right : expression_unary(graph, OP_NEGATE, right);
    if (operation == OP_MULTIPLY && left == ONE)
        return right;
    if ((operation == OP_MULTIPLY && right == ZERO) ||
        ((operation == OP_MULTIPLY || operation == OP_DIVIDE) && left == ZERO))
        return ZERO;
    if (operation == OP_POWER && right == ZERO)
        return ONE;
    return intern(graph, (struct node){operation, left, right, 0});
}

uint32_t expression_add_multiple(struct expressions *graph, uint32_t sum, double factor,
                                 uint32_t term)
{
    const uint32_t size = expression_constant(graph, fabs(factor));
    return expression_binary(graph, factor < 0 ? OP_SUBTRACT : OP_ADD, sum,
                             expression_binary(graph, OP_MULTIPLY, size, term));
}

bool *expressions_needed(const struct expressions *graph, const uint32_t *roots, size_t count)
{
    bool *needed = allocate(graph->count, sizeof *needed);
    for (size_t i = 0; needed && i < count; i++)
        needed[roots[i]] = true;
    for (size_t i = graph->count; needed && i-- > 0;)
        if (needed[i] && graph->nodes[i].operation > OP_VARIABLE)
            needed[graph->nodes[i].left] = needed[graph->nodes[i].right] = true;
    return needed;
}
