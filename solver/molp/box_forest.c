/* Static k-d trees, made dynamic by the logarithmic method of Bentley and Saxe (1980). There is a
 * tree for each binary digit of the number of leaves, and trees of one size are built anew as one.
 * A search skips each node on whose box the form cannot beat the best value so far.
 *
 * The node over the leaves from a up to b has the number a + b - 1. */
#include "solver/molp/box_forest.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"

#include <stdlib.h>

enum { LEAF_SIZE = 16 };

void box_forest_free(struct box_forest *forest)
{
    free(forest->order.at);
    free(forest->boxes.at);
}

static double *box_of(const struct box_forest *forest, size_t size, size_t first, size_t leaves)
{
    return forest->boxes.at + (2 * first + leaves - 1) * 2 * size;
}

/* Hoare's selection: moves the lower half by the keys, which lie `stride` apart, to the front. */
static void split_in_half(uint32_t *order, ptrdiff_t count, const double *keys, size_t stride)
{
    const ptrdiff_t half = count / 2;
    for (ptrdiff_t low = 0, high = count - 1; low < high;) {
        const double pivot = keys[order[half] * stride];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (keys[order[i] * stride] < pivot)
                i++;
            while (keys[order[j] * stride] > pivot)
                j--;
            if (i <= j) {
                const uint32_t kept = order[i];
                order[i++] = order[j];
                order[j--] = kept;
            }
        }
        low = j < half ? i : low;
        high = half < i ? j : high;
    }
}

static void build(const struct box_forest *forest, const double *vectors, size_t size, size_t first,
                  size_t leaves)
{
    uint32_t *order = forest->order.at + first * LEAF_SIZE;
    double *low = box_of(forest, size, first, leaves), *high = low + size;
    size_t widest = 0;
    for (size_t k = 0; k < size; k++) {
        low[k] = INFINITY;
        high[k] = -INFINITY;
        for (size_t i = 0; i < leaves * LEAF_SIZE; i++) {
            low[k] = smaller(low[k], vectors[order[i] * size + k]);
            high[k] = larger(high[k], vectors[order[i] * size + k]);
        }
        widest = high[k] - low[k] > high[widest] - low[widest] ? k : widest;
    }
    if (leaves == 1)
        return;
    split_in_half(order, (ptrdiff_t)(leaves * LEAF_SIZE), vectors + widest, size);
    build(forest, vectors, size, first, leaves / 2);
    build(forest, vectors, size, first + leaves / 2, leaves / 2);
}

/* The number of leaves of the last tree. */
static size_t lowest_digit(size_t leaves)
{
    return leaves & (~leaves + 1);
}

hw_status box_forest_grow(struct box_forest *forest, const double *vectors, size_t count,
                          size_t size)
{
    while (forest->order.count + LEAF_SIZE <= count) {
        const size_t leaves = forest->order.count / LEAF_SIZE + 1;
        TRY(RESERVE(forest->boxes.at, forest->boxes.capacity, 2 * leaves * 2 * size));
        TRY(RESERVE(forest->order.at, forest->order.capacity, leaves * LEAF_SIZE));
        for (; forest->order.count < leaves * LEAF_SIZE; forest->order.count++)
            forest->order.at[forest->order.count] = (uint32_t)forest->order.count;
        build(forest, vectors, size, leaves - lowest_digit(leaves), lowest_digit(leaves));
    }
    return HW_OK;
}

struct search {
    const struct box_forest *forest;
    const double *vectors, *form;
    size_t size, index;
    double least, enough;
};

/* Rounding is monotone, so this is no more than the computed product with any vector in the box. */
static double least_on_box(const struct search *search, size_t first, size_t leaves)
{
    const double *low = box_of(search->forest, search->size, first, leaves),
                 *high = low + search->size;
    double sum = 0;
    for (size_t k = 0; k < search->size; k++)
        sum += smaller(search->form[k] * low[k], search->form[k] * high[k]);
    return sum;
}

static void visit(struct search *search, size_t first, size_t leaves)
{
    if (leaves > 1) {
        const size_t half = leaves / 2;
        const double bounds[] = {least_on_box(search, first, half),
                                 least_on_box(search, first + half, half)};
        const size_t better = bounds[1] < bounds[0];
        for (size_t turn = 0; turn < 2; turn++)
            if (bounds[better ^ turn] < search->least && search->least >= search->enough)
                visit(search, first + (better ^ turn) * half, half);
        return;
    }
    for (size_t i = 0; i < LEAF_SIZE; i++) {
        const size_t index = search->forest->order.at[first * LEAF_SIZE + i];
        const double product =
            dot(search->form, search->vectors + index * search->size, search->size);
        search->index = product < search->least ? index : search->index;
        search->least = smaller(product, search->least);
    }
}

/* The largest tree goes first, since it gives the best bound. */
double box_forest_least(const struct box_forest *forest, const double *vectors, size_t size,
                        const double *form, double enough, size_t *index)
{
    struct search search = {forest, vectors, form, size, *index, 0, enough};
    const size_t all = forest->order.count / LEAF_SIZE;
    size_t leaves = 1;
    while (2 * leaves <= all)
        leaves *= 2;
    for (size_t first = 0; first < all; first += all & leaves, leaves /= 2)
        if ((all & leaves) && search.least >= enough &&
            least_on_box(&search, first, leaves) < search.least)
            visit(&search, first, leaves);
    *index = search.index;
    return search.least;
}
