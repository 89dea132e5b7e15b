/* The first cones of a multi-objective linear program. The working coordinates start at the ideal
 * point and grow in the direction that is worse, so maximising is no case of its own. */
#include "solver/image.h"

#include "lib/base/tolerance.h"

struct payoff {
    double sign;
    double *ideal, *range; /* for each objective: its best value, and how much worse it gets */
    double *unit, *noise;
    double *vertex; /* that of the current basis */
    double *constraints;
    uint32_t *labels;
};

/* The vertices where one objective is best give an estimate of the ranges of the others. */
static hw_status survey(struct image_task *task, const struct payoff *payoff)
{
    const size_t q = task->scalar.objectives;
    double *table = payoff->constraints;
    for (size_t k = 0; k < q; k++) {
        TRY(image_extreme(task, k, payoff->sign, payoff->sign, table + k * q));
        payoff->ideal[k] = table[k * q + k];
    }
    for (size_t k = 0; k < q; k++)
        for (size_t i = 0; i < q; i++)
            payoff->range[k] = larger(payoff->range[k], fabs(table[i * q + k] - payoff->ideal[k]));
    copy_vector(payoff->vertex, table + (q - 1) * q, q);
    return HW_OK;
}

static hw_status make_frame(struct image_task *task, const struct payoff *payoff)
{
    const struct scalar *scalar = &task->scalar;
    for (size_t k = 0; k < scalar->objectives; k++) {
        const bool constant =
            payoff->range[k] <= LP_CONSTANT_RANGE * larger(scalar->terms[k], scalar->sizes[k]);
        const double range =
            constant ? larger(scalar->sizes[k], LP_NOISE * scalar->terms[k]) : payoff->range[k];
        payoff->unit[k] = payoff->sign * exp2(ceil(log2(range)));
        payoff->noise[k] = LP_NOISE * range + LP_TERM_NOISE * scalar->terms[k];
    }
    return frame_of_axes(scalar->objectives, payoff->ideal, payoff->unit, payoff->noise,
                         &task->frame);
}

/* Both first cones are an orthant: the primal one at the ideal point, the dual one at a vertex. */
static hw_status run(struct image_task *task, const struct payoff *payoff)
{
    const size_t size = task->scalar.objectives + 1;
    TRY(make_frame(task, payoff));
    TRY(lp_oracle_create(&task->scalar, &task->frame, task->eps, &task->oracle));
    zero_vector(payoff->constraints, size * size);
    for (size_t i = 0; i < size; i++) {
        payoff->constraints[i * size + i] = 1;
        payoff->labels[i] = NO_INDEX;
    }
    if (!task->primal)
        TRY(lp_oracle_add_point(&task->oracle, payoff->vertex, payoff->constraints,
                                payoff->labels));
    return lp_oracle_run(&task->oracle, payoff->constraints, payoff->labels, task->primal,
                         task->regime, &task->result);
}

/* Takes the ranges from the result, and returns whether the estimate was far too small. */
static bool ranges_were_misjudged(const struct image_task *task, const struct payoff *payoff)
{
    const hw_polyhedron *result = task->result;
    bool misjudged = false;
    for (size_t k = 0; k < result->ambient; k++) {
        double reach = 0;
        for (size_t i = 0; i < result->vertex_count; i++)
            reach = larger(reach, polyhedron_generator(result, i)[k]);
        payoff->range[k] = larger(payoff->range[k], reach * fabs(payoff->unit[k]));
        misjudged |= reach > LP_RANGE_MISJUDGED;
    }
    return misjudged;
}

hw_status find_upper_image(struct image_task *task)
{
    const size_t q = task->scalar.objectives;
    struct payoff payoff = {.sign = task->scalar.program->sense == HW_MAXIMIZE ? -1 : 1};
    ARENA_NEW(&task->arena, payoff.ideal, q);
    ARENA_NEW(&task->arena, payoff.range, q);
    ARENA_NEW(&task->arena, payoff.unit, q);
    ARENA_NEW(&task->arena, payoff.noise, q);
    ARENA_NEW(&task->arena, payoff.vertex, q);
    ARENA_NEW(&task->arena, payoff.constraints, (q + 1) * (q + 1));
    ARENA_NEW(&task->arena, payoff.labels, q + 1);
    if (task->arena.failed)
        return HW_ERROR_MEMORY;
    TRY(survey(task, &payoff));
    TRY(run(task, &payoff));
    if (task->eps > 0 || !ranges_were_misjudged(task, &payoff))
        return HW_OK;
    hw_polyhedron_free(task->result);
    task->result = NULL;
    lp_oracle_free(&task->oracle);
    frame_free(&task->frame);
    return run(task, &payoff);
}
