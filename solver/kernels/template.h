/* The body of the kernels. kernels.c includes it once for each instruction set, with KERNEL() to
 * name things, KERNEL_TARGET to pick the instructions, and KERNEL_BYTES as their width. */

typedef double KERNEL(reals) __attribute__((vector_size(KERNEL_BYTES)));
typedef uint64_t KERNEL(words) __attribute__((vector_size(KERNEL_BYTES)));

/* Each lane adds its terms in the order of dot(), so the width changes no result. */
KERNEL_TARGET static void KERNEL(slacks)(const double *blocks, size_t count, size_t stride,
                                         const double *constraint, size_t size, double *slacks)
{
    for (size_t block = 0; block < count; block++)
        for (size_t lane = 0; lane < LANES; lane += KERNEL_BYTES / sizeof(double)) {
            KERNEL(reals) sum = {0}, term;
            for (size_t k = 0; k < size; k++) {
                memcpy(&term, blocks + block * stride + k * LANES + lane, sizeof term);
                sum += term * constraint[k];
            }
            memcpy(slacks + block * LANES + lane, &sum, sizeof sum);
        }
}

/* Each bit position has a counter of `bits` bits, held as one vector for each of them. It starts at
 * 2^bits - need, so that it overflows on reaching `need`. Sets are added in pairs. */
KERNEL_TARGET __attribute__((always_inline)) static inline void
KERNEL(count_to)(const uint64_t *const *sets, size_t count, size_t need, const uint64_t *among,
                 size_t words, uint64_t *result, size_t bits)
{
    const KERNEL(words) zero = {0};
    const size_t start = ((size_t)1 << bits) - need;
    for (size_t w = 0; w < words; w += KERNEL_BYTES / sizeof(uint64_t)) {
        KERNEL(words) counter[MOST_COUNTER_BITS] = {{0}}, overflow = zero, a, b;
#pragma GCC unroll 16
        for (size_t bit = 0; bit < bits; bit++)
            counter[bit] = (start >> bit) & 1 ? ~zero : zero;
        for (size_t i = 0; i < count; i += 2) {
            memcpy(&a, sets[i] + w, sizeof a);
            b = zero;
            if (i + 1 < count)
                memcpy(&b, sets[i + 1] + w, sizeof b);
            KERNEL(words) carry = (a & b) | (counter[0] & (a ^ b));
            counter[0] ^= a ^ b;
#pragma GCC unroll 16
            for (size_t bit = 1; bit < bits; bit++) {
                counter[bit] ^= carry;
                carry &= ~counter[bit];
            }
            overflow |= carry;
        }
        memcpy(&a, among + w, sizeof a);
        overflow &= a;
        memcpy(result + w, &overflow, sizeof overflow);
    }
}

/* With a constant number of bits, the counters stay in registers. */
KERNEL_TARGET static void KERNEL(at_least)(const uint64_t *const *sets, size_t count, size_t need,
                                           const uint64_t *among, size_t words, uint64_t *result)
{
    if (need <= 8)
        KERNEL(count_to)(sets, count, need, among, words, result, 3);
    else if (need <= 32)
        KERNEL(count_to)(sets, count, need, among, words, result, 5);
    else
        KERNEL(count_to)(sets, count, need, among, words, result, MOST_COUNTER_BITS);
}

KERNEL_TARGET static inline KERNEL(reals) KERNEL(load)(const double *values)
{
    KERNEL(reals) vector;
    memcpy(&vector, values, sizeof vector);
    return vector;
}

KERNEL_TARGET static inline void KERNEL(store)(double *values, KERNEL(reals) vector)
{
    memcpy(values, &vector, sizeof vector);
}

KERNEL_TARGET static inline KERNEL(reals)
    KERNEL(pick)(KERNEL(words) mask, KERNEL(reals) a, KERNEL(reals) b)
{
    return (KERNEL(reals))((mask & (KERNEL(words))a) | (~mask & (KERNEL(words))b));
}

KERNEL_TARGET static void KERNEL(fill)(double *values, double value, size_t count)
{
    for (size_t j = 0; j < count; j += KERNEL_WIDTH)
        KERNEL(store)(values + j, (KERNEL(reals)){0} + value);
}

/* Four sums at a time keep the additions from waiting for each other. */
KERNEL_TARGET static void KERNEL(add_rows)(const double *const *rows, const double *multiples,
                                           size_t row_count, size_t count, double *sum)
{
    size_t j = 0;
    for (; j + 4 * KERNEL_WIDTH <= count; j += 4 * KERNEL_WIDTH) {
        KERNEL(reals) parts[4];
        memcpy(parts, sum + j, sizeof parts);
        for (size_t i = 0; i < row_count; i++)
#pragma GCC unroll 4
            for (size_t k = 0; k < 4; k++)
                parts[k] += multiples[i] * KERNEL(load)(rows[i] + j + k * KERNEL_WIDTH);
        memcpy(sum + j, parts, sizeof parts);
    }
    for (; j < count; j += KERNEL_WIDTH) {
        KERNEL(reals) part = KERNEL(load)(sum + j);
        for (size_t i = 0; i < row_count; i++)
            part += multiples[i] * KERNEL(load)(rows[i] + j);
        KERNEL(store)(sum + j, part);
    }
}

KERNEL_TARGET static uint32_t KERNEL(steepest)(const double *reduced, const double *moves,
                                               const double *weights, double tolerance,
                                               size_t count)
{
    KERNEL(reals) most = {0}, where = {0};
    for (size_t j = 0; j < count; j += KERNEL_WIDTH) {
        const KERNEL(reals) slope = KERNEL(load)(reduced + j) * KERNEL(load)(moves + j);
        const KERNEL(reals) merit = slope * slope / KERNEL(load)(weights + j);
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
    for (size_t j = 0; j < count; j += KERNEL_WIDTH) {
        const KERNEL(reals) ratio = KERNEL(load)(row + j) * own.inverse;
        const KERNEL(reals) weight = KERNEL(load)(weights + j) +
                                     ratio * (ratio * own.weight - 2 * KERNEL(load)(products + j));
        const KERNEL(reals) least =
            KERNEL(load)(reference + j) + own.reference * ratio * ratio + LEAST_EDGE_WEIGHT;
        KERNEL(store)(reduced + j, KERNEL(load)(reduced + j) - own.reduced * ratio);
        KERNEL(store)(weights + j, KERNEL(pick)((KERNEL(words))(weight > least), weight, least));
        KERNEL(store)(row + j, (KERNEL(reals)){0});
        KERNEL(store)(products + j, (KERNEL(reals)){0});
    }
}

static const struct kernels KERNEL(kernels) = {KERNEL(slacks),   KERNEL(at_least), KERNEL(fill),
                                               KERNEL(add_rows), KERNEL(steepest), KERNEL(reprice)};

#undef KERNEL
#undef KERNEL_TARGET
#undef KERNEL_BYTES
