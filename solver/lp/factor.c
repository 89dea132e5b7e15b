/* Solves linear systems with the LU factors of a basis, and updates the factors by the method of
 * Forrest and Tomlin.
 *
 * Each of the four triangular solves takes the slots in their order. For a sparse solution, it
 * subtracts a multiple of a slot's line from the vector. A bit set marks the slots that may not be
 * zero, so the time is that of the lines which are used. For a dense solution it takes products
 * with the lines of the other orientation, which needs no marks.
 *
 * The lines of U that cross a retired slot keep their entries there, but the zero in `inverse`
 * makes those count for nothing. */
#include "solver/lp/factor.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

/* One in so many entries makes a right side count as having many, and a solution as dense. */
enum { MANY_ADDITIONS = 10, DENSE_SOLUTION = 2 };

/* An entry of an update slows each later pivot, by this share of what it would add to a build. */
static const double UPDATE_COST = 0.06;

hw_status factor_create(size_t m, struct factor *factor)
{
    const size_t slots = m + MOST_UPDATES;
    *factor = (struct factor){.m = m};
    ARENA_NEW(&factor->arena, factor->slot_of_row, m);
    ARENA_NEW(&factor->arena, factor->slot_at, m);
    ARENA_NEW(&factor->arena, factor->row_of, m);
    ARENA_NEW(&factor->arena, factor->position_of, slots);
    ARENA_NEW(&factor->arena, factor->inverse, slots);
    for (size_t way = 0; way < ORIENTATIONS; way++) {
        ARENA_NEW(&factor->arena, factor->lines[way], slots);
        ARENA_NEW(&factor->arena, factor->filled[way], bits_words(slots));
    }
    ARENA_NEW(&factor->arena, factor->right, slots);
    ARENA_NEW(&factor->arena, factor->left, slots);
    ARENA_NEW(&factor->arena, factor->marks, bits_words(slots));
    TRY(packed_reserve(&factor->spike, slots));
    TRY(packed_reserve(&factor->partial, slots));
    return factor->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

void factor_free(struct factor *factor)
{
    factorization_free(factor->factorization);
    packed_free(&factor->entries);
    packed_free(&factor->spike);
    packed_free(&factor->partial);
    arena_free(&factor->arena);
}

static size_t word_count(const struct factor *factor)
{
    return bits_words(factor->m + factor->updates);
}

static inline void subtract_line(const struct factor *factor, struct line line, double multiple)
{
    const uint32_t *index = factor->entries.index + line.first;
    const double *value = factor->entries.value + line.first;
    double *x = factor->right;
    uint64_t *marks = factor->marks;
    for (uint32_t e = 0; e < line.count; e++) {
        x[index[e]] -= multiple * value[e];
        bits_set(marks, index[e]);
    }
}

static inline void subtract_line_twice(const struct factor *factor, struct line line,
                                       pair multiples)
{
    const uint32_t *index = factor->entries.index + line.first;
    const double *value = factor->entries.value + line.first;
    pair *z = factor->left;
    uint64_t *marks = factor->marks;
    for (uint32_t e = 0; e < line.count; e++) {
        z[index[e]] -= multiples * value[e];
        bits_set(marks, index[e]);
    }
}

/* Two sums keep the additions from waiting for each other. */
static inline double product_with_line(const struct factor *factor, struct line line)
{
    const uint32_t *index = factor->entries.index + line.first;
    const double *value = factor->entries.value + line.first, *x = factor->right;
    double even = 0, odd = 0;
    size_t e = 0;
    for (; e + 1 < line.count; e += 2) {
        even += value[e] * x[index[e]];
        odd += value[e + 1] * x[index[e + 1]];
    }
    return e < line.count ? even + odd + value[e] * x[index[e]] : even + odd;
}

static inline pair products_with_line(const struct factor *factor, struct line line)
{
    const uint32_t *index = factor->entries.index + line.first;
    const double *value = factor->entries.value + line.first;
    const pair *z = factor->left;
    pair even = {0}, odd = {0};
    size_t e = 0;
    for (; e + 1 < line.count; e += 2) {
        even += value[e] * z[index[e]];
        odd += value[e + 1] * z[index[e + 1]];
    }
    return e < line.count ? even + odd + value[e] * z[index[e]] : even + odd;
}

static inline bool is_significant(pair values)
{
    return fabs(values[0]) + fabs(values[1]) > FACTOR_ZERO;
}

/* The entry of `sizes` for the solve that begins. */
static size_t *usual_size(struct factor *factor, bool from_left)
{
    const bool many = factor->additions > 1 + factor->m / MANY_ADDITIONS;
    factor->additions = 0;
    return &factor->usage.sizes[from_left][many];
}

static bool is_dense(const struct factor *factor, size_t size)
{
    return DENSE_SOLUTION * size > factor->m;
}

/* ---- B x = a ---- */

/* After an overflow the caller is to see NaN, but not in the retired slots. */
static inline bool is_listed(const struct factor *factor, size_t slot, double value)
{
    return !(fabs(value) <= FACTOR_ZERO) && factor->inverse[slot] != 0;
}

static void solve_lower(const struct factor *factor)
{
    for (size_t w = 0, words = word_count(factor); w < words; w++)
        for (uint64_t ahead = factor->filled[LOWER_COLUMNS][w], rest;
             (rest = factor->marks[w] & ahead); ahead &= rest ^ -rest) {
            const size_t slot = 64 * w + bits_lowest(rest);
            if (fabs(factor->right[slot]) > FACTOR_ZERO)
                subtract_line(factor, factor->lines[LOWER_COLUMNS][slot], factor->right[slot]);
        }
}

static void keep_spike(struct factor *factor)
{
    size_t count = 0;
    for (size_t w = 0, words = word_count(factor); w < words; w++)
        for (uint64_t rest = factor->marks[w]; rest; rest &= rest - 1) {
            const size_t slot = 64 * w + bits_lowest(rest);
            factor->spike.index[count] = (uint32_t)slot;
            factor->spike.value[count] = factor->right[slot];
            count += fabs(factor->right[slot] * factor->inverse[slot]) > FACTOR_ZERO;
        }
    factor->spike.count = count;
}

static void solve_densely(struct factor *factor, struct packed *x)
{
    const size_t slots = factor->m + factor->updates;
    double *right = factor->right;
    size_t count = 0;
    for (size_t w = 0, words = word_count(factor); w < words; factor->marks[w++] = 0)
        for (uint64_t rest = factor->filled[LOWER_ROWS][w]; rest; rest &= rest - 1) {
            const size_t slot = 64 * w + bits_lowest(rest);
            right[slot] -= product_with_line(factor, factor->lines[LOWER_ROWS][slot]);
        }
    for (uint32_t slot = 0; slot < slots; slot++) {
        factor->spike.index[count] = slot;
        factor->spike.value[count] = right[slot];
        count += fabs(right[slot] * factor->inverse[slot]) > FACTOR_ZERO;
    }
    factor->spike.count = count;
    count = 0;
    for (size_t slot = slots; slot-- > 0;) {
        const double value = right[slot] =
            (right[slot] - product_with_line(factor, factor->lines[UPPER_ROWS][slot])) *
            factor->inverse[slot];
        x->index[count] = factor->position_of[slot];
        x->value[count] = value;
        count += is_listed(factor, slot, value);
    }
    x->count = count;
    zero_vector(right, slots);
}

static void solve_sparsely(struct factor *factor, struct packed *x)
{
    size_t count = 0;
    solve_lower(factor);
    keep_spike(factor);
    for (size_t w = word_count(factor); w-- > 0;)
        while (factor->marks[w]) {
            const size_t slot = 64 * w + bits_highest(factor->marks[w]);
            const double value = factor->right[slot] * factor->inverse[slot];
            bits_clear(factor->marks, slot);
            factor->right[slot] = 0;
            if (is_listed(factor, slot, value)) {
                x->index[count] = factor->position_of[slot];
                x->value[count++] = value;
                subtract_line(factor, factor->lines[UPPER_COLUMNS][slot], value);
            }
        }
    x->count = count;
}

void factor_solve(struct factor *factor, struct packed *x)
{
    size_t *usual = usual_size(factor, false);
    (is_dense(factor, *usual) ? solve_densely : solve_sparsely)(factor, x);
    *usual = (3 * *usual + x->count) / 4;
}

/* ---- y B = c ---- */

static void solve_upper_left(struct factor *factor)
{
    size_t count = 0;
    for (size_t w = 0, words = word_count(factor); w < words; w++)
        for (uint64_t ahead = UINT64_MAX, rest; (rest = factor->marks[w] & ahead);
             ahead = rest ^ -rest) {
            const size_t slot = 64 * w + bits_lowest(rest);
            const pair values = factor->left[slot] *= factor->inverse[slot];
            factor->partial.index[count] = (uint32_t)slot;
            factor->partial.value[count] = values[0];
            count += fabs(values[0]) > FACTOR_ZERO;
            if (is_significant(values))
                subtract_line_twice(factor, factor->lines[UPPER_ROWS][slot], values);
        }
    factor->partial.count = count;
}

static void solve_lower_left(const struct factor *factor)
{
    for (size_t w = word_count(factor); w-- > 0;)
        for (uint64_t ahead = factor->filled[LOWER_ROWS][w], rest;
             (rest = factor->marks[w] & ahead);) {
            const size_t bit = bits_highest(rest), slot = 64 * w + bit;
            ahead &= ((uint64_t)1 << bit) - 1;
            if (is_significant(factor->left[slot]))
                subtract_line_twice(factor, factor->lines[LOWER_ROWS][slot], factor->left[slot]);
        }
}

static void solve_left_densely(struct factor *factor, struct packed_pairs *y)
{
    const size_t slots = factor->m + factor->updates;
    pair *left = factor->left;
    size_t count = 0;
    for (uint32_t slot = 0; slot < slots; slot++) {
        const pair values = left[slot] =
            (left[slot] - products_with_line(factor, factor->lines[UPPER_COLUMNS][slot])) *
            factor->inverse[slot];
        factor->partial.index[count] = slot;
        factor->partial.value[count] = values[0];
        count += fabs(values[0]) > FACTOR_ZERO;
    }
    factor->partial.count = count;
    for (size_t w = word_count(factor); w-- > 0; factor->marks[w] = 0)
        for (uint64_t rest = factor->filled[LOWER_COLUMNS][w]; rest;) {
            const size_t bit = bits_highest(rest), slot = 64 * w + bit;
            rest ^= (uint64_t)1 << bit;
            left[slot] -= products_with_line(factor, factor->lines[LOWER_COLUMNS][slot]);
        }
    count = 0;
    for (size_t slot = 0; slot < factor->m; slot++) {
        y->index[count] = factor->row_of[slot];
        y->value[count] = left[slot];
        count += is_significant(left[slot]);
    }
    y->count = count;
    memset(left, 0, slots * sizeof *left);
}

static void solve_left_sparsely(struct factor *factor, struct packed_pairs *y)
{
    size_t count = 0;
    solve_upper_left(factor);
    if (y)
        solve_lower_left(factor);
    for (size_t w = 0, words = word_count(factor); w < words; factor->marks[w++] = 0)
        for (uint64_t rest = factor->marks[w]; rest; rest &= rest - 1) {
            const size_t slot = 64 * w + bits_lowest(rest);
            if (y && slot < factor->m) {
                y->index[count] = factor->row_of[slot];
                y->value[count] = factor->left[slot];
                count += is_significant(factor->left[slot]);
            }
            factor->left[slot] = (pair){0};
        }
    if (y)
        y->count = count;
}

void factor_solve_left(struct factor *factor, struct packed_pairs *y)
{
    size_t *usual = usual_size(factor, true);
    (y && is_dense(factor, *usual) ? solve_left_densely : solve_left_sparsely)(factor, y);
    if (y)
        *usual = (3 * *usual + y->count) / 4;
}

/* ---- Updates ---- */

/* Gives a new slot its line of one orientation, and so lengthens the lines that cross it. */
static hw_status append_line(struct factor *factor, uint32_t slot, enum orientation own,
                             enum orientation across, const struct packed *vector)
{
    struct line *line = &factor->lines[own][slot];
    TRY(packed_reserve(&factor->entries, vector->count));
    *line = (struct line){(uint32_t)factor->entries.count, 0, (uint32_t)vector->count};
    factor->lines[across][slot] = (struct line){0};
    factor->entries.count += vector->count;
    factor->usage.added += vector->count;
    bits_set(factor->filled[own], slot);
    for (size_t e = 0; e < vector->count; e++) {
        struct line *crossing = &factor->lines[across][vector->index[e]];
        line_push(&factor->entries, line, vector->index[e], vector->value[e]);
        TRY(line_reserve(&factor->entries, crossing, 1));
        line_push(&factor->entries, crossing, slot, vector->value[e]);
        bits_set(factor->filled[across], vector->index[e]);
    }
    return HW_OK;
}

static double product_of_ascending(const struct packed *a, const struct packed *b)
{
    double sum = 0;
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        const uint32_t first = a->index[i], second = b->index[j];
        sum += first == second ? a->value[i] * b->value[j] : 0;
        i += first <= second;
        j += second <= first;
    }
    return sum;
}

/* Row p of the inverse of U combines the rows of U into one that is zero but in column p. That
 * becomes the last row. Its new diagonal entry is known in two ways, which must agree. */
hw_status factor_replace(struct factor *factor, size_t p, double pivot, bool *stale)
{
    const uint32_t old = factor->slot_at[p], slot = (uint32_t)(factor->m + factor->updates++);
    const double inverse = factor->inverse[old];
    scale_vector(factor->partial.value, -1 / inverse, factor->partial.count);
    const double diagonal = -product_of_ascending(&factor->partial, &factor->spike);
    TRY(append_line(factor, slot, LOWER_ROWS, LOWER_COLUMNS, &factor->partial));
    TRY(append_line(factor, slot, UPPER_COLUMNS, UPPER_ROWS, &factor->spike));
    factor->inverse[old] = 0;
    factor->lines[UPPER_COLUMNS][old].count = factor->lines[UPPER_ROWS][old].count = 0;
    factor->inverse[slot] = 1 / diagonal;
    factor->position_of[slot] = (uint32_t)p;
    factor->slot_at[p] = slot;
    factor->usage.waste += factor->usage.added;
    *stale = factor->updates == MOST_UPDATES ||
             !(fabs(diagonal * inverse - pivot) <= FACTOR_DRIFT * fabs(pivot)) ||
             UPDATE_COST * (double)factor->usage.waste > (double)factor->usage.build_work;
    return HW_OK;
}
