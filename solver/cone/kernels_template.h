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

static const struct kernels KERNEL(kernels) = {KERNEL(slacks), KERNEL(at_least)};

#undef KERNEL
#undef KERNEL_TARGET
#undef KERNEL_BYTES
