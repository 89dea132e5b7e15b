/* Simulated annealing on the number of facets.
 *
 * A curve has many facets when much of it lies on its hull and winds about there. So some of the
 * steps push the curve towards a sphere, and the others are random. An affine map changes no
 * count, so the curve is kept round, which makes a random step mean the same in every direction. */
#include "trajectory/census/census.h"

#include "lib/base/dense.h"
#include "lib/base/random.h"

/* A step that loses this many facets is taken one time in e: at first, and at the end. */
static const double FIRST_TEMPERATURE = 0.5, LAST_TEMPERATURE = 0.1;
/* The length of a step, as a share of the curve's size, is spread evenly on a log scale. */
static const double SHORTEST_STEP = 0.02, LONGEST_STEP = 0.25;
/* How often a step is a push, and how many points of the curve it moves for each frequency. */
static const double PUSH_SHARE = 0.2;
enum { PUSH_POINTS = 8 };

static void make_round(struct trigonometric *curve)
{
    const size_t count = curve->frequencies;
    double rows[2 * MOST_COEFFICIENTS];
    for (size_t j = 0; j < curve->dimension; j++) {
        copy_vector(rows + 2 * j * count, curve->a + j * count, count);
        copy_vector(rows + (2 * j + 1) * count, curve->b + j * count, count);
    }
    orthonormalize(rows, curve->dimension, 2 * count);
    for (size_t i = 0; i < curve->dimension * count; i++) {
        curve->a[i] = round_coefficient(rows[i + i / count * count]);
        curve->b[i] = round_coefficient(rows[i + (i / count + 1) * count]);
    }
    zero_vector(curve->c, curve->dimension);
}

/* Moves points of a round curve towards the sphere of its mean square radius, and keeps the part of
 * that move which has the curve's frequencies. */
static void push(const struct trigonometric *curve, double share, struct trigonometric *pushed)
{
    const size_t d = curve->dimension, count = curve->frequencies, points = PUSH_POINTS * count;
    for (size_t p = 0; p < points; p++) {
        double x[MOST_DIMENSIONS] = {0}, cosines[MOST_FREQUENCIES], sines[MOST_FREQUENCIES];
        for (size_t k = 0; k < count; k++) {
            cosines[k] = cos(2 * M_PI * (double)((k + 1) * p) / (double)points);
            sines[k] = sin(2 * M_PI * (double)((k + 1) * p) / (double)points);
        }
        for (size_t j = 0; j < d; j++)
            x[j] =
                dot(curve->a + j * count, cosines, count) + dot(curve->b + j * count, sines, count);
        const double gap = sqrt((double)d / 2) - normalize(x, d);
        for (size_t j = 0; j < d; j++) {
            add_multiple(pushed->a + j * count, 2 * share * gap * x[j] / (double)points, cosines,
                         count);
            add_multiple(pushed->b + j * count, 2 * share * gap * x[j] / (double)points, sines,
                         count);
        }
    }
}

static void propose(const struct trigonometric *curve, uint64_t *random, struct trigonometric *next)
{
    const double length = SHORTEST_STEP * pow(LONGEST_STEP / SHORTEST_STEP, random_unit(random));
    const double spread = length * sqrt(6 / (double)curve->frequencies);
    *next = *curve;
    if (random_unit(random) < PUSH_SHARE)
        push(curve, random_unit(random), next);
    else
        for (size_t i = 0; i < curve->dimension * curve->frequencies; i++) {
            next->a[i] += spread * (random_unit(random) - 0.5);
            next->b[i] += spread * (random_unit(random) - 0.5);
        }
    make_round(next);
}

/* A search seeks out faces that barely exist, so a record is counted again, thoroughly. */
static hw_status confirm_record(struct counted_curve *candidate, struct counted_curve *best)
{
    bool settled = false;
    if (is_better(candidate, best))
        TRY(trigonometric_count(&candidate->curve, true, &candidate->counts, &settled));
    if (settled && is_better(candidate, best))
        *best = *candidate;
    return HW_OK;
}

hw_status climb(const hw_census_plan *plan, struct counted_curve *best)
{
    const size_t top = plan->dimension - 1;
    uint64_t random = scramble(scramble(~plan->seed) ^ best->index);
    struct counted_curve current = *best, next = *best;
    make_round(&current.curve);
    for (size_t step = 0; step < plan->search_steps; step++) {
        const double progress = (double)step / (double)plan->search_steps;
        const double temperature =
            FIRST_TEMPERATURE + progress * (LAST_TEMPERATURE - FIRST_TEMPERATURE);
        bool settled;
        propose(&current.curve, &random, &next.curve);
        TRY(trigonometric_count(&next.curve, false, &next.counts, &settled));
        const double gain = (double)next.counts.of[top] - (double)current.counts.of[top];
        if (!settled || random_unit(&random) >= exp(gain / temperature))
            continue;
        TRY(confirm_record(&next, best));
        current = next;
    }
    return HW_OK;
}
