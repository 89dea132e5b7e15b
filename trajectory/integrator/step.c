/* Newton's method starts from zero rises, with the Jacobian at a guess of the middle of the step.
 * It is given up early if it converges too slowly, or if the iterate is already too rough. */
#include "trajectory/integrator/step.h"

#include "lib/base/tolerance.h"
#include "trajectory/integrator/step_size.h"

enum {
    MOST_ITERATIONS = 32,
    EASY_ITERATIONS = 14,  /* a step that takes more does not grow */
    JUDGED_ITERATIONS = 3, /* over which the rate of convergence is measured */
    LAST_NOISE_SAMPLE = 8,
};

/* Newton's method may leave these shares of the tolerances. Its error stays at the end of the step,
 * whereas that of the polynomial nearly vanishes there. */
static const double SETTLED_RANGE = 0.1, SETTLED_SIZE = 0.01, END_ERROR = 1e-3;
/* If it converges more slowly than this, the Jacobian is taken again, on the iterate. */
static const double SLOW_CONVERGENCE = 0.25;

/* It diverges if the state has grown this many times since its second iterate. The round-off of
 * such an iterate could pass for convergence. */
static const double DIVERGENCE = 16;
/* The next correction is not trusted to be less than this share of the last. */
static const double LEAST_SHARE = 0.02;
/* A smooth step may have a defect of this many times its allowed error. */
static const double DEFECT_SLACK = 16;

hw_status step_create(const struct ode *ode, struct tolerances tolerances, struct arena *arena,
                      struct step *step)
{
    const size_t count = ode->n + ode->m;
    *step = (struct step){.n = ode->n, .m = ode->m, .tolerances = tolerances};
    double **vectors[] = {&step->origin, &step->floors, &step->ranges, &step->sizes,
                          &step->noise,  &step->errors, &step->middle};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(arena, *vectors[i], count);
    STAGES_NEW(arena, step->rises, count);
    STAGES_NEW(arena, step->series, count);
    STAGES_NEW(arena, step->noise_sample, count);
    STAGES_NEW(arena, step->moved, count);
    if (ode->has_formulas)
        TRY(stage_tape_create(&ode->model->coordinates, arena, &step->coordinates));
    return collocation_create(ode, arena, &step->collocation);
}

/* No switch marks where a field that is a function sets a variable in motion, and one that has been
 * at rest has no size to measure an error by. So it may err by its motion within an instant. */
static double onset_error(const struct step *step, size_t j, double motion)
{
    const struct collocation *collocation = &step->collocation;
    return collocation->ode->model->values.callback && step->ranges[j] == 0
               ? motion * ONSET_RESOLUTION * fabs(collocation->time / collocation->step)
               : 0;
}

/* What entry j may err by, with the given shares of the two tolerances. `least` is a size that is
 * nothing beside the state. */
static double allowed_error(const struct step *step, size_t j, double least, double range_share,
                            double size_share)
{
    const double size = step->sizes[j], motion = size - fabs(step->origin[j]);
    double allowed = INFINITY;
    if (j < step->n)
        allowed = size_share * step->tolerances.of_size *
                  (size + (step->floors[j] > 0 ? step->floors[j] : least));
    if (j >= step->n || step->collocation.ode->roles[j].observed)
        allowed = smaller(
            allowed, range_share * (step->tolerances.of_range * (step->ranges[j] + motion + least) +
                                    STEP_TOLERANCE * size));
    return allowed + onset_error(step, j, motion) + step->noise[j] + DBL_EPSILON * size + DBL_MIN;
}

/* Returns the size that is nothing beside the state. */
static double measure_sizes(const struct step *step, size_t first, size_t end)
{
    double largest = 0;
    for (size_t j = first; j < end; j++) {
        step->sizes[j] = fabs(step->origin[j]) + stages_size(&step->rises[j]);
        largest = larger(largest, step->sizes[j]);
    }
    return step->least > 0 ? step->least : NEGLIGIBLE_SIZE * largest;
}

struct progress {
    double excess;    /* of the last correction over what Newton's method may leave */
    bool is_far;      /* whether the correction was as large as some variable */
    bool is_hopeless; /* whether it is clear already that the polynomial is too rough */
    double roughness;
};

static struct progress judge_iterate(struct step *step, bool with_tails)
{
    const struct radau *radau = step->collocation.radau;
    const double least = measure_sizes(step, 0, step->n);
    struct progress progress = {0};
    for (size_t j = 0; j < step->n; j++) {
        const double change = stages_size(&step->collocation.correction[j]);
        const double excess = change / allowed_error(step, j, least, SETTLED_RANGE, SETTLED_SIZE);
        step->culprit = excess > progress.excess ? j : step->culprit;
        progress.excess = larger(progress.excess, excess);
        progress.is_far |= change > (step->sizes[j] + step->floors[j] + least) / 4 + step->noise[j];
        if (!with_tails)
            continue;
        const double tail = fabs(stages_dot(&radau->series_rows[STAGES - 2], &step->rises[j]));
        progress.roughness =
            larger(progress.roughness, (tail - change) / allowed_error(step, j, least, 1, 1));
    }
    progress.is_hopeless = progress.roughness > 4 && !progress.is_far;
    return progress;
}

/* A variable that falls is taken to slow down, so that the guess keeps its sign. */
static void linearize_ahead(struct step *step, const double *slopes)
{
    for (size_t j = 0; j < step->n; j++) {
        const double x = step->origin[j], move = slopes[j] * step->collocation.step / 2;
        step->middle[j] = move * x < 0 ? x / (1 - move / x) : x + move;
    }
    collocation_linearize(&step->collocation, step->middle);
    collocation_prepare(&step->collocation);
}

static void linearize_on_iterate(struct step *step)
{
    stages weights;
    radau_weights(step->collocation.radau, 0.5, &weights);
    for (size_t j = 0; j < step->n; j++)
        step->middle[j] = step_value(step, j, &weights);
    collocation_linearize(&step->collocation, step->middle);
    collocation_prepare(&step->collocation);
}

/* The error falls with about the 15th power of the length, once it is small. */
static double factor_for(double roughness)
{
    const double order = roughness > 1e3 ? 9 : STAGES - 1;
    return step_size_factor((struct step_control){order, 0.85, 0.125, 2}, roughness);
}

/* Returns the number of iterations, or 0 and a factor if the step fails. */
static int solve(struct step *step, double *rate, double *factor)
{
    double excesses[MOST_ITERATIONS], first_size = 0;
    bool needs_noise = false, renewed = false;
    memset(step->rises, 0, step->n * sizeof *step->rises);
    zero_vector(step->noise, step->n);
    *factor = 0.25;
    for (int k = 0, fresh = 0; k < MOST_ITERATIONS; k++) {
        needs_noise |= k == 1;
        if (!collocation_iterate(&step->collocation, step->origin, step->rises,
                                 needs_noise ? step->noise_sample : NULL)) {
            step->culprit = step->collocation.undefined;
            return 0;
        }
        for (size_t j = 0; needs_noise && j < step->n; j++)
            step->noise[j] = stages_size(&step->noise_sample[j]);
        const struct progress progress = judge_iterate(step, k % 2 == 0 && k > 0);
        const int span = k - fresh < JUDGED_ITERATIONS ? k - fresh : JUDGED_ITERATIONS;
        excesses[k] = progress.excess + DBL_MIN;
        *rate = span ? pow(excesses[k] / excesses[k - span], 1.0 / span) : 1;
        needs_noise &= progress.is_far;
        first_size = k <= 1 ? norm_max(step->sizes, step->n) : first_size;
        if (norm_max(step->sizes, step->n) > DIVERGENCE * first_size)
            return 0;
        const double next_share = k > 0 ? 4 * larger(*rate, excesses[k] / excesses[k - 1]) : 1;
        if (k > 0 && !progress.is_far &&
            excesses[k] * smaller(1, larger(next_share, LEAST_SHARE)) <= 1)
            return step->collocation.overshot ? 0 : k + 1;
        *factor = progress.is_hopeless ? factor_for(progress.roughness)
                  : progress.is_far    ? 0.25
                                       : 0.5;
        if (progress.is_hopeless || (needs_noise && k >= LAST_NOISE_SAMPLE))
            return 0;
        if (!renewed && span >= 2 && *rate > SLOW_CONVERGENCE) {
            linearize_on_iterate(step);
            renewed = needs_noise = true;
            fresh = k + 1;
        } else if (span == JUDGED_ITERATIONS && !needs_noise &&
                   excesses[k] * pow(*rate, MOST_ITERATIONS - k) > 1) {
            return 0;
        }
    }
    return 0;
}

/* A formula is evaluated at the stages, and once more with their round-off added. */
static bool find_coordinates(struct step *step)
{
    struct collocation *collocation = &step->collocation;
    const size_t n = step->n, *kept = collocation->ode->model->kept;
    stages *values = step->rises + n, *noisy = step->noise_sample + n;
    struct stage_moment moment = {collocation->states, &collocation->times, collocation->modes,
                                  false};
    bool finite = !collocation->ode->has_formulas;
    for (int clamped = 0; clamped < 2 && !finite; clamped++) {
        for (size_t j = 0; j < n; j++)
            EACH_QUAD(q)
                step->moved[j].quads[q] = step->rises[j].quads[q] + step->noise_sample[j].quads[q];
        moment.dithered = true;
        collocation_place(collocation, step->origin, step->moved, clamped);
        finite = stage_tape_run(&step->coordinates, &moment, noisy);
        moment.dithered = false;
        collocation_place(collocation, step->origin, step->rises, clamped);
        finite &= stage_tape_run(&step->coordinates, &moment, values);
    }
    for (size_t k = 0; k < step->m; k++) {
        EACH_QUAD(q) {
            noisy[k].quads[q] -= values[k].quads[q];
            values[k].quads[q] -= step->origin[n + k];
        }
        step->noise[n + k] = kept[k] == SIZE_MAX ? stages_size(&noisy[k]) : step->noise[kept[k]];
        if (kept[k] != SIZE_MAX)
            values[k] = step->rises[kept[k]];
        else if (!stages_are_finite(&noisy[k], 1))
            step->culprit = n + k;
    }
    return finite && !collocation->overshot;
}

/* Where lower coefficients are within the tolerance already, the step can grow by much. */
static bool judge_series(struct step *step, double *factor)
{
    static const struct {
        int degree;
        double factor;
    } spare[] = {{STAGES, 1}, {12, 1.6}, {8, 3}, {4, 8}};
    const size_t count = step->n + step->m;
    const double least = measure_sizes(step, 0, count);
    double roughness[COUNT_OF(spare)] = {0};
    stages_transform(step->collocation.radau->to_series, step->rises, step->series, count);
    for (size_t j = 0; j < count; j++) {
        const double allowed = allowed_error(step, j, least, 1, 1);
        step->culprit = step_tail(step, j, STAGES) > roughness[0] * allowed ? j : step->culprit;
        for (size_t i = 0; i < COUNT_OF(spare); i++)
            roughness[i] = larger(roughness[i], step_tail(step, j, spare[i].degree) / allowed);
    }
    *factor = factor_for(roughness[0]);
    for (size_t i = 1; i < COUNT_OF(spare) && roughness[i - 1] <= 1; i++)
        *factor = roughness[i] <= 1 ? larger(*factor, spare[i].factor) : *factor;
    return roughness[0] <= 1;
}

/* No switch marks the jumps of a field that is a function, and one before the first node leaves the
 * polynomial smooth. It shows as a defect at the start, where T_k has the slope -(-1)^k k^2. */
static bool starts_smoothly(struct step *step)
{
    const struct collocation *collocation = &step->collocation;
    const struct tape *field = &collocation->ode->model->values;
    if (!field->callback)
        return true;
    const double h = collocation->step, unseen = fabs(h) * collocation->radau->nodes.at[0],
                 least = measure_sizes(step, 0, step->n);
    tape_run(field, (struct moment){step->origin, collocation->time, collocation->modes},
             collocation->registers, collocation->rate);
    for (size_t j = 0; j < step->n; j++) {
        double slope = 0;
        for (int k = 1; k <= STAGES; k++)
            slope += (k % 2 ? 2 : -2) * k * k * step->series[j].at[k - 1] / h;
        if (fabs(collocation->rate[j] - slope) * unseen / (1 + unseen * collocation->fastest) >
            DEFECT_SLACK * allowed_error(step, j, least, 1, 1)) {
            step->culprit = j;
            return false;
        }
    }
    return true;
}

bool step_attempt(struct step *step, const double *slopes, double *factor)
{
    double rate = 1;
    linearize_ahead(step, slopes);
    const int iterations = solve(step, &rate, factor);
    if (!iterations)
        return false;
    *factor = 0.25;
    if (!find_coordinates(step) || !judge_series(step, factor))
        return false;
    if (!starts_smoothly(step)) {
        *factor = 2 * step->collocation.radau->nodes.at[0];
        return false;
    }
    if (iterations > EASY_ITERATIONS)
        *factor = smaller(*factor, 2 * iterations > 3 * EASY_ITERATIONS ? 0.8 : 1);
    for (size_t j = 0; j < step->n; j++)
        step->errors[j] = smaller(1, rate) * step->collocation.correction[j].at[STAGES - 1] +
                          step->noise_sample[j].at[STAGES - 1] +
                          END_ERROR * step->series[j].at[STAGES - 1];
    return true;
}

void step_shorten(struct step *step, double u)
{
    const struct radau *radau = step->collocation.radau;
    const size_t count = step->n + step->m;
    stages matrix[STAGES], weights;
    for (int i = 0; i < STAGES; i++) {
        radau_weights(radau, u * radau->nodes.at[i], &weights);
        for (int l = 0; l < STAGES; l++)
            matrix[l].at[i] = weights.at[l];
    }
    for (size_t j = 0; j < step->n; j++)
        step->errors[j] += u < 1 ? step->series[j].at[STAGES - 1] / 8 : 0;
    stages_transform(matrix, step->rises, step->rises, count);
    stages_transform(radau->to_series, step->rises, step->series, count);
    step->collocation.step *= u;
}
