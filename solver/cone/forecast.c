#include "solver/cone/forecast.h"

#include "lib/base/bits.h"
#include "lib/base/random.h"
#include "lib/base/status.h"

#include <stdlib.h>

enum { SMALL_SAMPLE = 256, LARGE_SAMPLE = 1024, MOST_NEIGHBOURS = 256, REMOVALS_PER_MEMBER = 6 };

/* This share of the sample is added to the count of new generators, so that a cut that meets little
 * of it does not win by luck. */
static const double CAUTION = 1.0 / 128;

void forecast_free(struct forecast *forecast)
{
    free(forecast->blocks.at);
    free(forecast->firsts.at);
    free(forecast->slacks.at);
}

static hw_status add_blocks(struct forecast *forecast, const struct dense_cone *cone,
                            const uint32_t *generators, size_t count)
{
    struct numbers *blocks = &forecast->blocks;
    const size_t size = cone->base.size, added = (count + LANES - 1) / LANES * LANES * size;
    TRY(RESERVE(blocks->at, blocks->capacity, blocks->count + added));
    double *first = blocks->at + blocks->count;
    zero_vector(first, added);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < size; k++)
            first[(i / LANES * size + k) * LANES + i % LANES] =
                dense_coordinates(cone, generators[i])[k * LANES];
    blocks->count += added;
    return indices_push(&forecast->firsts, (uint32_t)(blocks->count / LANES / size));
}

hw_status forecast_update(struct forecast *forecast, struct dense_cone *cone)
{
    if (cone->removals < forecast->next_sample)
        return HW_OK;
    const size_t alive = cone->slot_count - cone->vacant.count;
    const double wanted =
        larger(smaller((double)alive / 8, SMALL_SAMPLE), smaller((double)alive / 48, LARGE_SAMPLE));
    forecast->count = LANES + (size_t)wanted;
    forecast->next_sample = cone->removals + REMOVALS_PER_MEMBER * forecast->count;
    for (cone->sought.count = 0; cone->sought.count < forecast->count;) {
        const uint32_t slot = (uint32_t)(random_next(&forecast->random) % cone->slot_count);
        if (bits_has(cone->alive, slot))
            TRY(indices_push(&cone->sought, slot));
    }
    TRY(dense_find_neighbours(cone, cone->alive));
    forecast->blocks.count = forecast->firsts.count = 0;
    TRY(add_blocks(forecast, cone, cone->sought.at, forecast->count));
    for (size_t i = 0; i < forecast->count; i++) {
        const uint32_t *neighbours;
        const size_t count = dense_neighbours(cone, i, &neighbours);
        TRY(add_blocks(forecast, cone, neighbours,
                       count < MOST_NEIGHBOURS ? count : MOST_NEIGHBOURS));
    }
    return RESERVE(forecast->slacks.at, forecast->slacks.capacity,
                   forecast->count + MOST_NEIGHBOURS + LANES);
}

static void find_slacks(const struct forecast *forecast, const struct dense_cone *cone,
                        size_t first, size_t end, const double *constraint, double *slacks)
{
    const size_t stride = LANES * cone->base.size;
    cone->kernels->slacks(forecast->blocks.at + first * stride, end - first, stride, constraint,
                          cone->base.size, slacks);
}

static double noise_of(const struct dense_cone *cone, const double *constraint)
{
    return norm_one(cone->base.noise, cone->base.size) *
           constraint_size(constraint, cone->base.size);
}

double forecast_merit(const struct forecast *forecast, const struct dense_cone *cone,
                      const double *constraint)
{
    const uint32_t *firsts = forecast->firsts.at;
    const double noise = noise_of(cone, constraint);
    double *slacks = forecast->slacks.at, *others = slacks + firsts[0] * LANES;
    size_t removed = 0, made = 0;
    find_slacks(forecast, cone, 0, firsts[0], constraint, slacks);
    for (size_t i = 0; i < forecast->count; i++) {
        if (slacks[i] >= -noise)
            continue;
        removed++;
        find_slacks(forecast, cone, firsts[i], firsts[i + 1], constraint, others);
        for (size_t k = 0; k < (firsts[i + 1] - firsts[i]) * LANES; k++)
            made += others[k] > noise;
    }
    return (double)removed / ((double)made + CAUTION * (double)forecast->count);
}

void forecast_cut(const struct forecast *forecast, const struct dense_cone *cone,
                  const double *constraint)
{
    const size_t size = cone->base.size;
    const double noise = noise_of(cone, constraint);
    find_slacks(forecast, cone, 0, forecast->firsts.at[0], constraint, forecast->slacks.at);
    for (size_t i = 0; i < forecast->count; i++)
        for (size_t k = 0; forecast->slacks.at[i] < -noise && k < size; k++)
            forecast->blocks.at[(i / LANES * size + k) * LANES + i % LANES] = 0;
}
