/* A row of stages is large, so registers are used again once their value is no longer needed, and
 * mostly stay in the nearest cache. */
#include "trajectory/integrator/stage_tape.h"

#include "lib/base/random.h"
#include "lib/base/tolerance.h"
#include "trajectory/model/callback.h"

#include <float.h>

enum { NOISE_ROWS = 61, HIGHEST_MULTIPLIED_POWER = 16 };
/* Register 0 stays zero, and register 1 takes rounding errors that nothing needs. */
enum { NO_ERROR, UNUSED_ERROR, FIRST_REGISTER };

struct stage_step {
    enum operation operation;
    uint32_t to, left, right, condition;
    uint32_t error_to, left_error, right_error; /* of a sum */
    double value; /* as in a node; for a power, its exponent if multiplying will do, and else 0 */
};

struct allocator {
    uint32_t *last_use, *register_of, *error_of; /* for each step of the tape */
    bool *feeds_sum, *feeds_other;
    uint32_t *spare, spare_count, count;
};

static bool is_sum(enum operation operation)
{
    return operation == OP_ADD || operation == OP_SUBTRACT;
}

static uint32_t take_register(struct allocator *allocator)
{
    return allocator->spare_count ? allocator->spare[--allocator->spare_count] : allocator->count++;
}

static void release(struct allocator *allocator, uint32_t operand, uint32_t user)
{
    if (allocator->last_use[operand] != user)
        return;
    allocator->last_use[operand] = NO_INDEX;
    allocator->spare[allocator->spare_count++] = allocator->register_of[operand];
    if (allocator->error_of[operand] != NO_ERROR)
        allocator->spare[allocator->spare_count++] = allocator->error_of[operand];
}

static void find_last_uses(const struct tape *tape, const struct allocator *allocator)
{
    for (uint32_t i = 0; i < tape->length; i++) {
        const struct node *node = &tape->steps[i];
        if (has_operands(node->operation))
            allocator->last_use[node->left] = allocator->last_use[node->right] =
                allocator->last_use[node->condition] = i;
        if (is_sum(node->operation))
            allocator->feeds_sum[node->left] = allocator->feeds_sum[node->right] = true;
        else if (has_operands(node->operation))
            allocator->feeds_other[node->left] = allocator->feeds_other[node->right] = true;
    }
    for (size_t i = 0; i < tape->length; i++)
        if (tape->steps[i].operation == OP_CONSTANT)
            allocator->last_use[i] = NO_INDEX;
    for (size_t i = 0; i < tape->output_count; i++)
        allocator->last_use[tape->outputs[i]] = NO_INDEX;
}

static double whole_exponent(const struct node *exponent)
{
    return exponent->operation == OP_CONSTANT && exponent->value == floor(exponent->value) &&
                   exponent->value > 0 && exponent->value <= HIGHEST_MULTIPLIED_POWER
               ? exponent->value
               : 0;
}

static struct stage_step translate(const struct tape *tape, uint32_t i, struct allocator *allocator)
{
    const struct node *node = &tape->steps[i];
    struct stage_step step = {.operation = node->operation,
                              .left = node->left,
                              .error_to = UNUSED_ERROR,
                              .value = node->value};
    step.to = allocator->register_of[i] = take_register(allocator);
    /* All users of a sum must see the same value, and only sums can take its error. */
    if (is_sum(node->operation) && allocator->feeds_sum[i] && !allocator->feeds_other[i])
        step.error_to = allocator->error_of[i] = take_register(allocator);
    if (!has_operands(node->operation))
        return step;
    step.left = allocator->register_of[node->left];
    step.right = allocator->register_of[node->right];
    step.condition = allocator->register_of[node->condition];
    step.left_error = allocator->error_of[node->left];
    step.right_error = allocator->error_of[node->right];
    if (node->operation == OP_POWER)
        step.value = whole_exponent(&tape->steps[node->right]);
    release(allocator, node->left, i);
    release(allocator, node->right, i);
    release(allocator, node->condition, i);
    return step;
}

static hw_status assemble(const struct tape *tape, struct allocator *allocator, struct arena *arena,
                          struct stage_tape *staged)
{
    find_last_uses(tape, allocator);
    for (uint32_t i = 0; i < tape->length; i++)
        if (tape->steps[i].operation == OP_CONSTANT)
            allocator->register_of[i] = allocator->count++;
    for (uint32_t i = 0; i < tape->length; i++)
        if (tape->steps[i].operation != OP_CONSTANT)
            staged->steps[staged->step_count++] = translate(tape, i, allocator);
    for (size_t i = 0; i < tape->output_count; i++)
        staged->outputs[i] = allocator->register_of[tape->outputs[i]];
    if (!STAGES_NEW(arena, staged->registers, allocator->count))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < tape->length; i++)
        if (tape->steps[i].operation == OP_CONSTANT)
            stages_fill(&staged->registers[allocator->register_of[i]], tape->steps[i].value);
    return HW_OK;
}

static hw_status prepare_calls(const struct tape *tape, struct arena *arena,
                               struct stage_tape *staged)
{
    staged->called = tape;
    for (size_t i = 0; i < tape->length; i++)
        if (tape->steps[i].operation == OP_VARIABLE &&
            tape->steps[i].left >= staged->variable_count)
            staged->variable_count = tape->steps[i].left + 1;
    return ARENA_NEW(arena, staged->room,
                     staged->variable_count + tape->output_count + tape->length)
               ? HW_OK
               : HW_ERROR_MEMORY;
}

hw_status stage_tape_create(const struct tape *tape, struct arena *arena, struct stage_tape *staged)
{
    struct arena scratch = {0};
    struct allocator allocator = {.count = FIRST_REGISTER};
    *staged = (struct stage_tape){.output_count = tape->output_count};
    if (!STAGES_NEW(arena, staged->noise, NOISE_ROWS))
        return HW_ERROR_MEMORY;
    uint64_t random = 0;
    for (size_t i = 0; i < NOISE_ROWS * STAGES; i++)
        staged->noise[i / STAGES].at[i % STAGES] = (2 * random_unit(&random) - 1) * DBL_EPSILON;
    if (tape->callback)
        return prepare_calls(tape, arena, staged);
    ARENA_NEW(&scratch, allocator.last_use, tape->length);
    ARENA_NEW(&scratch, allocator.register_of, tape->length);
    ARENA_NEW(&scratch, allocator.error_of, tape->length);
    ARENA_NEW(&scratch, allocator.feeds_sum, tape->length);
    ARENA_NEW(&scratch, allocator.feeds_other, tape->length);
    ARENA_NEW(&scratch, allocator.spare, 2 * tape->length);
    ARENA_NEW(arena, staged->steps, tape->length);
    ARENA_NEW(arena, staged->outputs, tape->output_count);

    const hw_status status = scratch.failed || arena->failed
                                 ? HW_ERROR_MEMORY
                                 : assemble(tape, &allocator, arena, staged);
    arena_free(&scratch);
    return status;
}

/* Knuth's two-sum gives the rounding error of a + b exactly. */
ALWAYS_INLINE void add(const struct stage_step *step, stages *registers, double sign)
{
    EACH_QUAD(q) {
        const quad a = registers[step->left].quads[q], b = sign * registers[step->right].quads[q];
        const quad sum = a + b, part = sum - a;
        const quad error =
            ((a - (sum - part)) + (b - part)) +
            (registers[step->left_error].quads[q] + sign * registers[step->right_error].quads[q]);
        const quad rounded = sum + error;
        registers[step->to].quads[q] = rounded;
        registers[step->error_to].quads[q] = error - (rounded - sum);
    }
}

/* An infinite term, as in 1 / (1 + exp(1000)), has no rounding error, and two-sum makes it NaN. */
static void add_plainly(const struct stage_step *step, stages *registers)
{
    for (int i = 0; i < STAGES; i++)
        if (isnan(registers[step->to].at[i])) {
            registers[step->to].at[i] = operation_apply(
                step->operation, registers[step->left].at[i], registers[step->right].at[i]);
            registers[step->error_to].at[i] = 0;
        }
}

/* A factor of zero switches a term off, even where that has a pole. */
static void multiply_plainly(const struct stage_step *step, stages *registers)
{
    for (int i = 0; i < STAGES; i++)
        if (isnan(registers[step->to].at[i]) && !isnan(registers[step->left].at[i]) &&
            !isnan(registers[step->right].at[i]))
            registers[step->to].at[i] = 0;
}

ALWAYS_INLINE void multiply_out(const stages *base, int exponent, stages *power)
{
    EACH_QUAD(q)
        power->quads[q] = base->quads[q];
    for (int bit = 31 - __builtin_clz((unsigned)exponent); bit-- > 0;) {
        EACH_QUAD(q)
            power->quads[q] *= power->quads[q];
        if ((exponent >> bit) & 1)
            EACH_QUAD(q)
                power->quads[q] *= base->quads[q];
    }
}

static void apply_by_stage(const struct stage_step *step, stages *registers, const double *modes)
{
    const double *left = registers[step->left].at, *right = registers[step->right].at;
    double *to = registers[step->to].at;
    for (int i = 0; i < STAGES; i++)
        if (is_selection(step->operation))
            to[i] = registers[step->condition].at[i] != 0 ? left[i] : right[i];
        else if (is_switch(step->operation))
            to[i] = modes[(size_t)step->value];
        else if (i > 0 && left[i] == left[i - 1] && right[i] == right[i - 1])
            to[i] = to[i - 1];
        else
            to[i] = operation_apply(step->operation, left[i], right[i]);
}

ALWAYS_INLINE void apply(const struct stage_step *step, const struct stage_moment *moment,
                         stages *registers, bool guarded)
{
    quad *to = registers[step->to].quads;
    switch (step->operation) {
    case OP_VARIABLE:
        EACH_QUAD(q)
            to[q] = moment->state[step->left].quads[q];
        break;
    case OP_TIME:
        EACH_QUAD(q)
            to[q] = moment->time->quads[q];
        break;
    case OP_ADD:
    case OP_SUBTRACT:
        if (step->operation == OP_ADD)
            add(step, registers, 1);
        else
            add(step, registers, -1);
        if (guarded)
            add_plainly(step, registers);
        break;
    case OP_MULTIPLY:
        EACH_QUAD(q)
            to[q] = registers[step->left].quads[q] * registers[step->right].quads[q];
        if (guarded)
            multiply_plainly(step, registers);
        break;
    case OP_DIVIDE:
        EACH_QUAD(q)
            to[q] = registers[step->left].quads[q] / registers[step->right].quads[q];
        break;
    case OP_NEGATE:
        EACH_QUAD(q)
            to[q] = -registers[step->left].quads[q];
        break;
    default:
        if (step->operation == OP_POWER && step->value > 0)
            multiply_out(&registers[step->left], (int)step->value, &registers[step->to]);
        else
            apply_by_stage(step, registers, moment->modes);
    }
}

/* What a sum is changed by goes into its rounding error, so that further sums do not see it. */
ALWAYS_INLINE void dither(const struct stage_step *step, const stages *noise, stages *registers)
{
    if (is_switch(step->operation) || is_selection(step->operation) || step->operation == OP_NEGATE)
        return;
    EACH_QUAD(q) {
        const quad exact = registers[step->to].quads[q], changed = exact + exact * noise->quads[q];
        registers[step->to].quads[q] = changed;
        registers[step->error_to].quads[q] += exact - changed;
    }
}

ALWAYS_INLINE void run_body(const struct stage_tape *staged, const struct stage_moment *moment,
                            stages *outputs, bool *finite)
{
    stages *registers = staged->registers;
    for (int pass = 0; pass < 2 && !*finite; pass++) {
        for (size_t i = 0; i < staged->step_count; i++) {
            apply(&staged->steps[i], moment, registers, pass == 1);
            if (moment->dithered && pass == 0)
                dither(&staged->steps[i], &staged->noise[i % NOISE_ROWS], registers);
        }
        quad zero = {0};
        for (size_t j = 0; j < staged->output_count; j++) {
            const quad *output = registers[staged->outputs[j]].quads;
            EACH_QUAD(q)
                outputs[j].quads[q] = output[q];
            zero += 0.0 * ((output[0] + output[1]) + (output[2] + output[3]));
        }
        *finite = !isnan(zero[0] + zero[1] + zero[2] + zero[3]);
    }
}

static void run(const struct stage_tape *staged, const struct stage_moment *moment, stages *outputs,
                bool *finite);
VECTORIZED(run,
           (const struct stage_tape *staged, const struct stage_moment *moment, stages *outputs,
            bool *finite),
           (staged, moment, outputs, finite))

/* The roundings within the function are out of reach, so its arguments and results are dithered. */
static bool run_calls(const struct stage_tape *staged, const struct stage_moment *moment,
                      stages *outputs)
{
    const size_t n = staged->variable_count, m = staged->output_count;
    const double roundings = moment->dithered ? CALLBACK_ROUNDINGS : 0,
                 dither = roundings * staged->called->callback->coarseness;
    double *x = staged->room, *f = x + n;
    bool finite = true;
    for (int i = 0; i < STAGES; i++) {
        for (size_t j = 0; j < n; j++)
            x[j] = moment->state[j].at[i] +
                   moment->state[j].at[i] * dither * staged->noise[j % NOISE_ROWS].at[i];
        const double time =
            moment->time->at[i] * (1 + roundings * staged->noise[(n + m) % NOISE_ROWS].at[i]);
        tape_run(staged->called, (struct moment){x, time, moment->modes}, f + m, f);
        for (size_t k = 0; k < m; k++) {
            outputs[k].at[i] = f[k] + f[k] * dither * staged->noise[(n + k) % NOISE_ROWS].at[i];
            finite &= isfinite(f[k]) != 0;
        }
    }
    return finite;
}

bool stage_tape_run(const struct stage_tape *staged, const struct stage_moment *moment,
                    stages *outputs)
{
    bool finite = false;
    if (staged->called)
        return run_calls(staged, moment, outputs);
    run(staged, moment, outputs, &finite);
    return finite;
}
