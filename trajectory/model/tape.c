#include "trajectory/model/tape.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

hw_status tape_compile(const struct expressions *graph, const uint32_t *roots, size_t count,
                       struct arena *arena, struct tape *tape)
{
    bool *needed = expressions_needed(graph, roots, count);
    uint32_t *step_of = allocate(graph->count, sizeof *step_of);
    *tape = (struct tape){.output_count = count};
    for (size_t i = 0; needed && step_of && i < graph->count; i++) {
        step_of[i] = (uint32_t)tape->length;
        tape->length += needed[i];
    }
    ARENA_NEW(arena, tape->steps, tape->length);
    ARENA_NEW(arena, tape->outputs, count);
    const bool ready = needed && step_of && !arena->failed;
    for (size_t i = 0; ready && i < graph->count; i++) {
        struct node node = graph->nodes[i];
        if (node.operation > OP_VARIABLE) {
            node.left = step_of[node.left];
            node.right = step_of[node.right];
        }
        if (needed[i])
            tape->steps[step_of[i]] = node;
    }
    for (size_t i = 0; ready && i < count; i++)
        tape->outputs[i] = step_of[roots[i]];
    free(needed);
    free(step_of);
    return ready ? HW_OK : HW_ERROR_MEMORY;
}

void tape_run(const struct tape *tape, const double *variables, double *registers, double *outputs)
{
    for (size_t i = 0; i < tape->length; i++) {
        const struct node *step = &tape->steps[i];
        switch (step->operation) {
        case OP_CONSTANT:
            registers[i] = step->value;
            break;
        case OP_VARIABLE:
            registers[i] = variables[step->left];
            break;
        case OP_ADD:
            registers[i] = registers[step->left] + registers[step->right];
            break;
        case OP_MULTIPLY:
            registers[i] = registers[step->left] * registers[step->right];
            break;
        default:
            registers[i] =
                operation_apply(step->operation, registers[step->left], registers[step->right]);
        }
    }
    for (size_t i = 0; i < tape->output_count; i++)
        outputs[i] = registers[tape->outputs[i]];
}

/* How much an error of the left operand changes the result. */
static double left_slope(enum operation operation, double left, double right, double result)
{
    switch (operation) {
    case OP_MULTIPLY:
        return right;
    case OP_DIVIDE:
        return 1 / right;
    case OP_POWER:
        return right * result / left;
    case OP_SIN:
    case OP_COS:
        return sqrt(1 - result * result);
    case OP_TAN:
        return 1 + result * result;
    case OP_EXP:
        return result;
    case OP_LOG:
        return 1 / left;
    case OP_SQRT:
        return 0.5 / result;
    default:
        return 1;
    }
}

static double right_slope(enum operation operation, double left, double right, double result)
{
    if (operation == OP_MULTIPLY)
        return left;
    if (operation == OP_DIVIDE)
        return result / right;
    return operation == OP_POWER ? result * log(left) : operation <= OP_SUBTRACT;
}

static double finite_or_zero(double value)
{
    return isfinite(value) ? value : 0;
}

void tape_round_off(const struct tape *tape, const double *registers, double *errors,
                    double *outputs)
{
    for (size_t i = 0; i < tape->length; i++) {
        const struct node *step = &tape->steps[i];
        errors[i] = step->operation == OP_CONSTANT ? 0 : fabs(registers[i]) * DBL_EPSILON / 4;
        if (step->operation <= OP_VARIABLE)
            continue;
        const double left = registers[step->left], right = registers[step->right];
        const double by_left =
            errors[step->left] * left_slope(step->operation, left, right, registers[i]);
        const double by_right =
            errors[step->right] * right_slope(step->operation, left, right, registers[i]);
        errors[i] = hypot(errors[i], hypot(finite_or_zero(by_left), finite_or_zero(by_right)));
    }
    for (size_t i = 0; i < tape->output_count; i++)
        outputs[i] = errors[tape->outputs[i]];
}
