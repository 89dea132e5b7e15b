/* The affine hull and the first cones of a bounded projection. */
#include "solver/image.h"

#include "lib/base/tolerance.h"
#include "lib/geometry/volume.h"
#include "solver/assemble.h"

#include <stdlib.h>

struct probe {
    struct numbers points; /* of the image */
    struct extent extent;
    double *y, *weights, *equations;
    double *centre, *constraints; /* in working coordinates */
    uint32_t *labels;
};

static hw_status find_box(struct image_task *task, struct probe *probe)
{
    const struct scalar *scalar = &task->scalar;
    const size_t q = scalar->objectives;
    for (size_t i = 0; i < 2 * q; i++) {
        const double sign = i % 2 ? -1 : 1;
        TRY(image_extreme(task, i / 2, sign, sign, probe->y));
        TRY(numbers_append(&probe->points, probe->y, q));
    }
    struct extent *extent = &probe->extent;
    TRY(extent_measure(probe->points.at, 2 * q, q, &task->arena, extent));
    for (size_t k = 0; k < q; k++) {
        const double range = extent->high[k] - extent->low[k];
        const bool constant =
            range <= LP_CONSTANT_RANGE * larger(scalar->terms[k], scalar->sizes[k]);
        extent->noise[k] =
            constant ? range : LP_NOISE * range / 2 + LP_TERM_NOISE * scalar->terms[k];
    }
    return HW_OK;
}

/* Finds the point where probe->weights is least, in probe->y. */
static hw_status find_support(struct image_task *task, const struct probe *probe)
{
    enum lp_outcome outcome;
    TRY(scalar_minimize(&task->scalar, probe->weights, &outcome, NULL));
    return outcome == LP_OPTIMAL ? scalar_image(&task->scalar, probe->y) : HW_ERROR_NUMERICAL;
}

/* Adds the points where the image leaves the frame's equations, on either side. */
static hw_status test_equations(struct image_task *task, struct probe *probe)
{
    const size_t q = task->frame.ambient;
    frame_equations(&task->frame, probe->equations);
    for (size_t i = 0; i < 2 * (q - task->frame.dimension); i++) {
        const double *equation = probe->equations + i / 2 * (q + 1);
        copy_vector(probe->weights, equation, q);
        scale_vector(probe->weights, i % 2 ? -1 : 1, q);
        TRY(find_support(task, probe));
        TRY(numbers_append(&probe->points, probe->y, q));
    }
    return HW_OK;
}

static hw_status find_affine_hull(struct image_task *task, struct probe *probe)
{
    const size_t q = task->scalar.objectives;
    for (size_t tested = SIZE_MAX;;) {
        frame_free(&task->frame);
        TRY(frame_fit(probe->points.at, probe->points.count / q, q, &probe->extent, &task->frame));
        if (task->frame.dimension == q || (tested != SIZE_MAX && task->frame.dimension <= tested))
            return HW_OK;
        tested = task->frame.dimension;
        TRY(test_equations(task, probe));
    }
}

/* The mean of the points is interior, and the box bounds the radius about it. */
static void find_centre(struct image_task *task, const struct probe *probe)
{
    const size_t q = task->frame.ambient, count = probe->points.count / q;
    zero_vector(probe->y, q);
    for (size_t i = 0; i < count; i++)
        add_multiple(probe->y, 1 / (double)count, probe->points.at + i * q, q);
    frame_point_to_work(&task->frame, probe->y, probe->centre);
    for (size_t k = 0; k < q; k++)
        probe->y[k] =
            larger(probe->y[k] - probe->extent.low[k], probe->extent.high[k] - probe->y[k]);
    task->oracle.centre = probe->centre;
    task->oracle.radius = norm_two(probe->y, q);
}

/* The supporting half-spaces with the normals e_1, ..., e_d and -(e_1 + ... + e_d). */
static hw_status outer_simplex(struct image_task *task, const struct probe *probe)
{
    const size_t d = task->frame.dimension;
    for (size_t i = 0; i <= d; i++) {
        double *constraint = probe->constraints + i * (d + 1);
        for (size_t k = 0; k < d; k++)
            constraint[k + 1] = i == d ? -1 : i == k;
        frame_form_to_user(&task->frame, constraint + 1, probe->weights);
        TRY(find_support(task, probe));
        frame_point_to_work(&task->frame, probe->y, probe->weights);
        constraint[0] = -dot(constraint + 1, probe->weights, d);
        probe->labels[i] = NO_INDEX;
    }
    return HW_OK;
}

static hw_status inner_simplex(struct image_task *task, const struct probe *probe)
{
    const struct frame *frame = &task->frame;
    for (size_t i = 0; i <= frame->dimension; i++)
        TRY(lp_oracle_add_point(
            &task->oracle, probe->points.at + frame->simplex[i] * frame->ambient,
            probe->constraints + i * (frame->dimension + 1), &probe->labels[i]));
    return HW_OK;
}

static hw_status project(struct image_task *task, struct probe *probe)
{
    TRY(find_box(task, probe));
    TRY(find_affine_hull(task, probe));
    TRY(lp_oracle_create(&task->scalar, &task->frame, task->eps, &task->oracle));
    find_centre(task, probe);
    if (task->frame.dimension == 0) {
        TRY(inner_simplex(task, probe));
        return assemble_point(0, &task->result);
    }
    TRY(task->primal ? outer_simplex(task, probe) : inner_simplex(task, probe));
    TRY(lp_oracle_run(&task->oracle, probe->constraints, probe->labels, task->primal, task->regime,
                      &task->result));
    return isnan(task->result->volume) ? polytope_measure(task->result) : HW_OK;
}

hw_status find_projection(struct image_task *task)
{
    const size_t q = task->scalar.objectives;
    struct probe probe = {0};
    ARENA_NEW(&task->arena, probe.y, q);
    ARENA_NEW(&task->arena, probe.weights, q);
    ARENA_NEW(&task->arena, probe.centre, q);
    ARENA_NEW(&task->arena, probe.equations, q * (q + 1));
    ARENA_NEW(&task->arena, probe.constraints, (q + 1) * (q + 1));
    ARENA_NEW(&task->arena, probe.labels, q + 1);
    const hw_status status = task->arena.failed ? HW_ERROR_MEMORY : project(task, &probe);
    free(probe.points.at);
    return status;
}
