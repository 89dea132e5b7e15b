/* The caller's field gives only values, so its derivatives are central differences. They steer
 * Newton's method and estimate errors, and never enter a result. */
#include "trajectory/model/callback.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

struct call {
    const struct callback *callback;
    double *result, *arguments, *above, *below;
};

/* Lays the vectors of step i out in the room before it, and gathers its arguments. */
static struct call prepare(const struct tape *tape, size_t i, const double *registers, double *room)
{
    const size_t n = tape->callback->n;
    room += i - callback_room(tape->callback);
    const struct call call = {tape->callback, room, room + n, room + 2 * n + 1, room + 3 * n + 1};
    zero_vector(room, 2 * n + 1);
    const struct node *list = &tape->steps[tape->steps[i].left];
    for (size_t j = n + 1; list->operation == OP_LIST; list = &tape->steps[list->left])
        call.arguments[--j] = registers[list->right];
    return call;
}

static void evaluate(const struct call *call, double *f)
{
    call->callback->function(call->callback->context, call->arguments[0], call->arguments + 1, f);
}

/* Leaves the derivative by argument j in `above`. The difference does not pass zero, where a root
 * or a logarithm ends. */
static void differentiate(const struct call *call, size_t j)
{
    const double x = call->arguments[j],
                 step = DIFFERENCE_STEP * cbrt(call->callback->coarseness) *
                        larger(fabs(x), LEAST_DIFFERENCED * call->callback->sizes[j]),
                 middle = fabs(x) > step ? x : x + (x < 0 ? -step : step), high = middle + step,
                 low = middle - step;
    call->arguments[j] = high;
    evaluate(call, call->above);
    call->arguments[j] = low;
    evaluate(call, call->below);
    call->arguments[j] = x;
    subtract(call->above, call->above, call->below, call->callback->n);
    scale_vector(call->above, 1 / (high - low), call->callback->n);
}

static size_t place_of_entry(const struct tape *tape, size_t i)
{
    const struct node *step = &tape->steps[i];
    return step->left - callback_room(tape->callback) + (size_t)tape->steps[step->right].value;
}

double callback_step(const struct tape *tape, size_t i, double *registers)
{
    if (tape->steps[i].operation != OP_CALL)
        return tape->steps[i].operation == OP_ENTRY ? registers[place_of_entry(tape, i)] : 0;
    const struct call call = prepare(tape, i, registers, registers);
    const struct node *list = &tape->steps[tape->steps[i].right];
    if (list->operation != OP_LIST)
        evaluate(&call, call.result);
    for (size_t j = call.callback->n; list->operation == OP_LIST;
         list = &tape->steps[list->left], j--)
        if (registers[list->right] != 0) {
            differentiate(&call, j);
            add_multiple(call.result, registers[list->right], call.above, call.callback->n);
        }
    return 0;
}

/* The errors of the arguments count twice, for the roundings within the function. */
double callback_round_off(const struct tape *tape, size_t i, const double *registers,
                          double *errors)
{
    if (tape->steps[i].operation != OP_CALL)
        return tape->steps[i].operation == OP_ENTRY
                   ? hypot(errors[place_of_entry(tape, i)],
                           registers[i] * tape->callback->coarseness * DBL_EPSILON / 2)
                   : 0;
    const struct call call = prepare(tape, i, registers, errors);
    const struct node *list = &tape->steps[tape->steps[i].left];
    for (size_t j = call.callback->n; list->operation == OP_LIST;
         list = &tape->steps[list->left], j--) {
        if (errors[list->right] == 0)
            continue;
        differentiate(&call, j);
        for (size_t k = 0; k < call.callback->n; k++)
            if (isfinite(call.above[k]))
                call.result[k] = hypot(call.result[k], 2 * errors[list->right] * call.above[k]);
    }
    return 0;
}
