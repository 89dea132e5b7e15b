/* The vector loops of the cone: slacks and their signs, and the operations on bit sets that find
 * edges. kernels.h says what each computes, and template.h includes this file. */

/* Each lane adds its terms in the order of dot(), so the width changes no result. Several sums at a
 * time keep the additions from waiting for each other. */
KERNEL_TARGET ALWAYS_INLINE void KERNEL(some_slacks)(const double *blocks, size_t count,
                                                     size_t stride, const double *constraint,
                                                     size_t size, double *slacks)
{
    const size_t vectors = count * LANES / KERNEL_WIDTH;
    KERNEL(reals) sums[BLOCKS_AT_ONCE * LANES / KERNEL_WIDTH] = {0};
    for (size_t k = 0; k < size; k++) {
#pragma GCC unroll 16
        for (size_t i = 0; i < vectors; i++)
            sums[i] += KERNEL(load)(blocks + i * KERNEL_WIDTH / LANES * stride + k * LANES +
                                    i * KERNEL_WIDTH % LANES) *
                       constraint[k];
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < vectors; i++)
        KERNEL(store)(slacks + i * KERNEL_WIDTH, sums[i]);
}

KERNEL_TARGET static void KERNEL(slacks)(const double *blocks, size_t count, size_t stride,
                                         const double *constraint, size_t size, double *slacks)
{
    size_t block = 0;
    for (; block + BLOCKS_AT_ONCE <= count; block += BLOCKS_AT_ONCE)
        KERNEL(some_slacks)
    (blocks + block * stride, BLOCKS_AT_ONCE, stride, constraint, size, slacks + block * LANES);
    for (; block < count; block++)
        KERNEL(some_slacks)
    (blocks + block * stride, 1, stride, constraint, size, slacks + block * LANES);
}

KERNEL_TARGET static struct signs KERNEL(signs)(const double *slacks, const double *round_off,
                                                double scale)
{
    KERNEL(words) bit, negative = {0}, positive = {0}, borderline = {0};
    for (size_t lane = 0; lane < KERNEL_WIDTH; lane++)
        bit[lane] = (uint64_t)1 << lane;
    for (size_t i = 0; i < 64; i += KERNEL_WIDTH, bit <<= KERNEL_WIDTH) {
        const KERNEL(reals) slack = KERNEL(load)(slacks + i),
                            threshold = KERNEL(load)(round_off + i) * scale;
        const KERNEL(reals) size = (KERNEL(reals))((KERNEL(words))slack & INT64_MAX);
        negative |= bit & (KERNEL(words))(slack < -threshold);
        positive |= bit & (KERNEL(words))(slack > threshold);
        borderline |= bit & (KERNEL(words))((size < threshold * DENSE_NEAR_THRESHOLD) &
                                            (size * DENSE_NEAR_THRESHOLD > threshold));
    }
    struct signs signs = {0};
    for (size_t lane = 0; lane < KERNEL_WIDTH; lane++)
        signs = (struct signs){signs.negative | negative[lane], signs.positive | positive[lane],
                               signs.borderline | borderline[lane]};
    return signs;
}

KERNEL_TARGET static inline KERNEL(words) KERNEL(load_words)(const uint64_t *words)
{
    KERNEL(words) vector;
    memcpy(&vector, words, sizeof vector);
    return vector;
}

KERNEL_TARGET static inline bool KERNEL(any)(KERNEL(words) words)
{
#if KERNEL_BYTES == 64
    return _mm512_test_epi64_mask((__m512i)words, (__m512i)words) != 0;
#elif KERNEL_BYTES == 32
    return !_mm256_testz_si256((__m256i)words, (__m256i)words);
#else
    return (words[0] | words[1]) != 0;
#endif
}

/* A bit for each lane of a comparison. */
KERNEL_TARGET static inline unsigned KERNEL(true_lanes)(KERNEL(words) truths)
{
#if KERNEL_BYTES == 64
    return _mm512_test_epi64_mask((__m512i)truths, (__m512i)truths);
#elif KERNEL_BYTES == 32
    return (unsigned)_mm256_movemask_pd((__m256d)truths);
#else
    return (unsigned)((truths[0] & 1) | (truths[1] & 2));
#endif
}

KERNEL_TARGET static size_t KERNEL(first_below)(const double *blocks, size_t count,
                                                const double *constraint, size_t size)
{
    for (size_t block = 0; block < count; block++, blocks += (size + 1) * LANES) {
        unsigned below = 0;
        for (size_t lane = 0; lane < LANES; lane += KERNEL_WIDTH) {
            KERNEL(reals) sum = {0};
            for (size_t k = 0; k < size; k++)
                sum += KERNEL(load)(blocks + k * LANES + lane) * constraint[k];
            below |= KERNEL(true_lanes)(
                         (KERNEL(words))(sum < KERNEL(load)(blocks + size * LANES + lane)))
                     << lane;
        }
        if (below)
            return block * LANES + (size_t)__builtin_ctz(below);
    }
    return count * LANES;
}

/* Each bit position counts the sets that miss it, in `bits` bits that are held as one vector each.
 * The count starts so high that it overflows on one miss too many. Sets are added in pairs, and
 * once enough have been, a block in which all have overflowed is left. */
KERNEL_TARGET __attribute__((always_inline)) static inline void
KERNEL(count_misses)(const uint64_t *const *sets, size_t count, size_t spare, const uint64_t *among,
                     size_t words, uint64_t *result, size_t bits)
{
    const KERNEL(words) zero = {0};
    const size_t start = ((size_t)1 << bits) - 1 - spare, look = (spare + FIRST_LOOK) / 2 * 2;
    for (size_t w = 0; w < words; w += KERNEL_WIDTH) {
        KERNEL(words) counter[MOST_COUNTER_BITS], alive = KERNEL(load_words)(among + w);
#pragma GCC unroll 16
        for (size_t bit = 0; bit < bits; bit++)
            counter[bit] = (start >> bit) & 1 ? ~zero : zero;
        for (size_t i = 0; i < count && (i != look || KERNEL(any)(alive)); i += 2) {
            const KERNEL(words) a = ~KERNEL(load_words)(sets[i] + w),
                                b = i + 1 < count ? ~KERNEL(load_words)(sets[i + 1] + w) : zero;
            KERNEL(words) carry = (a & b) | (counter[0] & (a ^ b));
            counter[0] ^= a ^ b;
#pragma GCC unroll 16
            for (size_t bit = 1; bit < bits; bit++) {
                counter[bit] ^= carry;
                carry &= ~counter[bit];
            }
            alive &= ~carry;
        }
        memcpy(result + w, &alive, sizeof alive);
    }
}

/* With a constant number of bits, the counters stay in registers. */
KERNEL_TARGET static void KERNEL(at_least)(const uint64_t *const *sets, size_t count, size_t need,
                                           const uint64_t *among, size_t words, uint64_t *result)
{
    const size_t spare = count - need;
    if (spare < 2)
        KERNEL(count_misses)(sets, count, spare, among, words, result, 1);
    else if (spare < 4)
        KERNEL(count_misses)(sets, count, spare, among, words, result, 2);
    else if (spare < 16)
        KERNEL(count_misses)(sets, count, spare, among, words, result, 4);
    else if (spare < 256)
        KERNEL(count_misses)(sets, count, spare, among, words, result, 8);
    else
        KERNEL(count_misses)(sets, count, spare, among, words, result, MOST_COUNTER_BITS);
}

/* The words that are not zero are found first, and most of those have few members. So the branches
 * are few and easy to foresee. */
KERNEL_TARGET static size_t KERNEL(list)(const uint64_t *set, size_t words, uint32_t *members)
{
    size_t count = 0;
    for (size_t first = 0; first < words; first += 64) {
        uint64_t occupied = 0;
        for (size_t w = 0; w < 64 && first + w < words; w += KERNEL_WIDTH) {
            const KERNEL(words) some = KERNEL(load_words)(set + first + w);
#if KERNEL_BYTES == 64
            occupied |= (uint64_t)_mm512_test_epi64_mask((__m512i)some, (__m512i)some) << w;
#else
            for (size_t lane = 0; lane < KERNEL_WIDTH; lane++)
                occupied |= (uint64_t)(some[lane] != 0) << (w + lane);
#endif
        }
        for (; occupied; occupied &= occupied - 1) {
            const size_t w = first + bits_lowest(occupied);
            uint64_t rest = set[w];
            uint32_t *next = members + count;
            count += (size_t)__builtin_popcountll(rest);
            do {
#pragma GCC unroll 4
                for (size_t i = 0; i < 4; i++, rest &= rest - 1)
                    *next++ = (uint32_t)(64 * w + bits_lowest(rest | (uint64_t)1 << 63));
            } while (rest);
        }
    }
    return count;
}

/* The bits of a word that a mask selects, packed together. */
KERNEL_TARGET static inline uint64_t KERNEL(extract)(uint64_t word, uint64_t mask)
{
#if KERNEL_BYTES > 16
    return _pext_u64(word, mask);
#else
    uint64_t packed = 0;
    for (unsigned bit = 0; mask; mask &= mask - 1, bit++)
        packed |= (uint64_t)((word & mask & -mask) != 0) << bit;
    return packed;
#endif
}

/* Keeps the keys that have a bit of the mask, and returns their number. Sets `greatest`, and `any`
 * to the union of them. */
KERNEL_TARGET static inline size_t KERNEL(sift)(const uint64_t *keys, size_t count, uint64_t mask,
                                                uint64_t *kept, uint64_t *greatest, uint64_t *any)
{
    size_t left = 0;
#if KERNEL_BYTES == 64
    __m512i most = _mm512_setzero_si512(), all = most;
    for (size_t i = 0; i < count; i += LANES) {
        const __m512i some = _mm512_maskz_loadu_epi64(
            (__mmask8)_bzhi_u32(0xff, (unsigned)(count - i < LANES ? count - i : LANES)), keys + i);
        const __mmask8 stay = _mm512_test_epi64_mask(some, _mm512_set1_epi64((long long)mask));
        const __m512i packed = _mm512_maskz_compress_epi64(stay, some);
        _mm512_storeu_si512(kept + left, packed);
        left += (size_t)__builtin_popcount(stay);
        most = _mm512_max_epu64(most, packed);
        all |= packed;
    }
    *greatest = _mm512_reduce_max_epu64(most);
    *any = (uint64_t)_mm512_reduce_or_epi64(all);
#elif KERNEL_BYTES == 32
    /* For each set of lanes, the halves of those lanes, as bytes. The comparison is signed, so
     * `most` has its highest bit flipped. */
    static const uint64_t PACKINGS[16] = {
        0x0,       0x100,         0x302,         0x3020100,        0x504,     0x5040100,
        0x5040302, 0x50403020100, 0x706,         0x7060100,        0x7060302, 0x70603020100,
        0x7060504, 0x70605040100, 0x70605040302, 0x706050403020100};
    const __m256i zero = _mm256_setzero_si256(), flip = _mm256_set1_epi64x(INT64_MIN);
    __m256i most = flip, all = zero, places = _mm256_setr_epi64x(0, 1, 2, 3);
    for (size_t i = 0; i < count; i += KERNEL_WIDTH, places += KERNEL_WIDTH) {
        __m256i some = (__m256i)KERNEL(load_words)(keys + i);
        const __m256i stay = ~_mm256_cmpeq_epi64(some & (long long)mask, zero) &
                             _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)count), places);
        const unsigned lanes = KERNEL(true_lanes)((KERNEL(words))stay);
        const __m256i packing = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)PACKINGS[lanes]));
        some &= stay;
        _mm256_storeu_si256((__m256i *)(kept + left), _mm256_permutevar8x32_epi32(some, packing));
        left += (size_t)__builtin_popcount(lanes);
        most = _mm256_blendv_epi8(most, some ^ flip, _mm256_cmpgt_epi64(some ^ flip, most));
        all |= some;
    }
    *greatest = *any = 0;
    for (size_t lane = 0; lane < KERNEL_WIDTH; lane++) {
        const uint64_t own = (uint64_t)(most ^ flip)[lane];
        *greatest = own > *greatest ? own : *greatest;
        *any |= (uint64_t)all[lane];
    }
#else
    uint64_t most = 0, all = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t key = keys[i] & mask ? keys[i] : 0;
        kept[left] = key;
        left += key != 0;
        most = key > most ? key : most;
        all |= key;
    }
    *greatest = most;
    *any = all;
#endif
    return left;
}

/* Lists the candidates that have a key, and returns their number. It reads up to 2 LANES more keys.
 */
KERNEL_TARGET static inline size_t KERNEL(find_key)(const uint64_t *keys, size_t count,
                                                    uint64_t key, const uint32_t *candidates,
                                                    uint32_t *found)
{
    const size_t stride = 2 * (size_t)LANES;
    size_t total = 0;
    for (size_t first = 0; first < count; first += stride) {
        KERNEL(words) equal = {0};
#pragma GCC unroll 8
        for (size_t i = 0; i < stride; i += KERNEL_WIDTH)
            equal |= (KERNEL(words))(KERNEL(load_words)(keys + first + i) == key);
        if (!KERNEL(any)(equal))
            continue;
        uint64_t places = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < stride; i += KERNEL_WIDTH)
            places |= (uint64_t)KERNEL(true_lanes)(
                          (KERNEL(words))(KERNEL(load_words)(keys + first + i) == key))
                      << i;
        for (; places && first + bits_lowest(places) < count; places &= places - 1)
            found[total++] = candidates[first + bits_lowest(places)];
    }
    return total;
}

/* A key is the size of a shared set, then the set, and last whether it is wanted. The greatest key
 * that is left is maximal, and sifts out its subsets. */
KERNEL_TARGET static size_t KERNEL(maximal)(const struct sharing *sharing, uint64_t *keys,
                                            uint32_t *found)
{
    const uint64_t set_bits = (((uint64_t)1 << MOST_KEY_BITS) - 1) << 1;
    const struct sharing own = *sharing;
    uint64_t masks[MOST_KEY_BITS], greatest, any, *left = keys + own.count;
    unsigned sizes[MOST_KEY_BITS];
    for (size_t i = 0; i < own.width; i++)
        sizes[i] = (unsigned)__builtin_popcountll(masks[i] = own.own[own.words[i]]);
    for (size_t c = 0; c < own.count; c++) {
        const uint64_t *row = own.rows + own.candidates[c] * own.row_words;
        uint64_t shared = 0;
        if (c + ROWS_AHEAD < own.count) {
            const uint64_t *ahead = own.rows + own.candidates[c + ROWS_AHEAD] * own.row_words;
            __builtin_prefetch(ahead + own.words[0]);
            __builtin_prefetch(ahead + own.words[own.width - 1]);
        }
        for (size_t i = 0; i < own.width; i++)
            shared = shared << sizes[i] | KERNEL(extract)(row[own.words[i]], masks[i]);
        keys[c] = (uint64_t)(__builtin_popcountll(shared) + 1) << (MOST_KEY_BITS + 1) |
                  shared << 1 | bits_has(own.wanted, own.candidates[c]);
    }
    memset(left, 0, 2 * (size_t)LANES * sizeof *left);
    size_t count = KERNEL(sift)(keys, own.count, ~(uint64_t)0, left, &greatest, &any), total = 0;
    while (any & 1) {
        if (greatest & 1)
            total += KERNEL(find_key)(keys, own.count, greatest, own.candidates, found + total);
        count = KERNEL(sift)(left, count, ~greatest & set_bits, left, &greatest, &any);
    }
    return total;
}
