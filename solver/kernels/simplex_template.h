/* The vector loops of the simplex method: sums of rows, and pricing.
 * kernels.h says what each computes, and template.h includes this file. */

KERNEL_TARGET static void KERNEL(fill)(double *values, double value, size_t count)
{
    for (size_t j = 0; j < count; j += KERNEL_WIDTH)
        KERNEL(store)(values + j, (KERNEL(reals)){0} + value);
}

KERNEL_TARGET static inline KERNEL(reals) KERNEL(greater)(KERNEL(reals) a, KERNEL(reals) b)
{
    return KERNEL(pick)((KERNEL(words))(a > b), a, b);
}

/* Four sums at a time keep the additions from waiting for each other. */
KERNEL_TARGET ALWAYS_INLINE void KERNEL(sum_rows)(const double *const *rows,
                                                  const double *multiples, size_t row_count,
                                                  size_t count, bool from_zero, double *sum)
{
    const KERNEL(reals) zero = {0};
    size_t j = 0;
    for (; j + 4 * KERNEL_WIDTH <= count; j += 4 * KERNEL_WIDTH) {
        KERNEL(reals) parts[4];
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++)
            parts[k] = from_zero ? zero : KERNEL(load)(sum + j + k * KERNEL_WIDTH);
        for (size_t i = 0; i < row_count; i++) {
#pragma GCC unroll 4
            for (size_t k = 0; k < 4; k++)
                parts[k] += multiples[i] * KERNEL(load)(rows[i] + j + k * KERNEL_WIDTH);
        }
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++)
            KERNEL(store)(sum + j + k * KERNEL_WIDTH, parts[k]);
    }
    for (; j < count; j += KERNEL_WIDTH) {
        KERNEL(reals) part = from_zero ? zero : KERNEL(load)(sum + j);
        for (size_t i = 0; i < row_count; i++)
            part += multiples[i] * KERNEL(load)(rows[i] + j);
        KERNEL(store)(sum + j, part);
    }
}

KERNEL_TARGET static void KERNEL(add_rows)(const double *const *rows, const double *multiples,
                                           size_t row_count, size_t count, double *sum)
{
    KERNEL(sum_rows)(rows, multiples, row_count, count, false, sum);
}

KERNEL_TARGET static void KERNEL(combine)(const double *const *rows, const double *multiples,
                                          size_t row_count, size_t count, double *sum)
{
    KERNEL(sum_rows)(rows, multiples, row_count, count, true, sum);
}

KERNEL_TARGET static bool KERNEL(descends)(const double *reduced, const double *moves,
                                           double tolerance, size_t count)
{
    KERNEL(words) found = {0};
    uint64_t any = 0;
    for (size_t j = 0; j < count; j += KERNEL_WIDTH)
        found |= (KERNEL(words))(KERNEL(load)(reduced + j) * KERNEL(load)(moves + j) < -tolerance);
    for (size_t lane = 0; lane < KERNEL_WIDTH; lane++)
        any |= found[lane];
    return any != 0;
}

KERNEL_TARGET static void KERNEL(hold)(const double *reduced, double tolerance, size_t count,
                                       double *moves, double *held)
{
    for (size_t j = 0; j < count; j += KERNEL_WIDTH) {
        const KERNEL(reals) move = KERNEL(load)(moves + j);
        const KERNEL(words) stays = (KERNEL(words))(KERNEL(load)(reduced + j) * move > tolerance);
        KERNEL(store)(held + j, (KERNEL(reals))((KERNEL(words))move & stays));
        KERNEL(store)(moves + j, (KERNEL(reals))((KERNEL(words))move & ~stays));
    }
}

KERNEL_TARGET static double KERNEL(least_ratio)(const double *reduced, const double *slopes,
                                                const double *moves, double tolerance, size_t count)
{
    KERNEL(reals) least = (KERNEL(reals)){0} + (double)INFINITY;
    double result = INFINITY;
    for (size_t j = 0; j < count; j += KERNEL_WIDTH) {
        const KERNEL(reals) slope = KERNEL(load)(slopes + j),
                            ratio = -KERNEL(load)(reduced + j) / slope;
        least = KERNEL(pick)(
            (KERNEL(words))((slope * KERNEL(load)(moves + j) < -tolerance) & (ratio < least)),
            ratio, least);
    }
    for (size_t lane = 0; lane < KERNEL_WIDTH; lane++)
        result = least[lane] < result ? least[lane] : result;
    return result > 0 ? result : 0;
}

KERNEL_TARGET static uint32_t KERNEL(steepest)(const double *reduced, const double *moves,
                                               const double *weights, double tolerance,
                                               size_t count)
{
    KERNEL(reals) most = {0}, where = {0};
    for (size_t j = 0; j < count; j += KERNEL_WIDTH) {
        const KERNEL(reals) slope = KERNEL(load)(reduced + j) * KERNEL(load)(moves + j);
        const KERNEL(reals) square = slope * slope, weight = KERNEL(load)(weights + j);
        /* Few come near the best so far, and only those are worth a division. */
        if (!KERNEL(any)((KERNEL(words))((slope < -tolerance) & (square >= most * weight))))
            continue;
        const KERNEL(reals) merit = square / weight;
        const KERNEL(words) better = (KERNEL(words))((slope < -tolerance) & (merit > most));
        most = KERNEL(pick)(better, merit, most);
        where = KERNEL(pick)(better, (KERNEL(reals)){0} + (double)(uint32_t)j, where);
    }
    uint32_t best = UINT32_MAX;
    double greatest = 0;
    for (uint32_t lane = 0; lane < KERNEL_WIDTH; lane++) {
        const uint32_t own = (uint32_t)where[lane] + lane;
        if (most[lane] > greatest || (most[lane] == greatest && greatest > 0 && own < best)) {
            greatest = most[lane];
            best = own;
        }
    }
    return best;
}

KERNEL_TARGET static void KERNEL(reprice)(const struct price_change *change, double *row,
                                          double *products, const double *reference,
                                          double *reduced, double *weights, size_t count)
{
    const struct price_change own = *change;
    for (size_t j = 0; !products && j < count; j += KERNEL_WIDTH) {
        const KERNEL(reals) ratio = KERNEL(load)(row + j) * own.inverse;
        KERNEL(store)(reduced + j, KERNEL(load)(reduced + j) - own.reduced * ratio);
        KERNEL(store)
        (weights + j, KERNEL(greater)(ratio * ratio * own.weight, KERNEL(load)(weights + j)));
        KERNEL(store)(row + j, (KERNEL(reals)){0});
    }
    for (size_t j = 0; products && j < count; j += KERNEL_WIDTH) {
        const KERNEL(reals) ratio = KERNEL(load)(row + j) * own.inverse;
        const KERNEL(reals) weight = KERNEL(load)(weights + j) +
                                     ratio * (ratio * own.weight - 2 * KERNEL(load)(products + j));
        const KERNEL(reals) least =
            KERNEL(load)(reference + j) + own.reference * ratio * ratio + LEAST_EDGE_WEIGHT;
        KERNEL(store)(reduced + j, KERNEL(load)(reduced + j) - own.reduced * ratio);
        KERNEL(store)(weights + j, KERNEL(greater)(weight, least));
        KERNEL(store)(row + j, (KERNEL(reals)){0});
        KERNEL(store)(products + j, (KERNEL(reals)){0});
    }
}
