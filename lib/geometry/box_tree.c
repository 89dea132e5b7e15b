/* Maximises a linear form over a set of points, by branch and bound on a k-d tree. Each node halves
 * its points across their widest axis. The form is at most its value at one corner of the node's
 * bounding box, in floating point too, since both are summed in the same order. In many dimensions
 * that bound excludes nothing, so the leaves are simply scanned. */
#include "lib/geometry/box_tree.h"

#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/random.h"
#include "lib/base/status.h"

enum { LEAF = 16, MOST_BOXED_AXES = 12, HASTY_LEAVES = 16 };

/* Moves the `rank` lowest points along an axis to the front, by Hoare's selection. */
static void select_lowest(uint32_t *labels, size_t count, size_t rank, const double *axis, size_t n)
{
    uint64_t random = count;
    for (size_t low = 0, high = count; high - low > 1;) {
        const double pivot = axis[labels[low + (size_t)(random_next(&random) % (high - low))] * n];
        size_t below = low, above = high;
        for (size_t i = low; i < above;) {
            const uint32_t label = labels[i];
            if (axis[label * n] < pivot) {
                labels[i++] = labels[below];
                labels[below++] = label;
            } else if (axis[label * n] > pivot) {
                labels[i] = labels[--above];
                labels[above] = label;
            } else {
                i++;
            }
        }
        if (rank >= below && rank <= above)
            return;
        low = rank > above ? above : low;
        high = rank < below ? below : high;
    }
}

/* A node has the leaves from `first` up to `end`, and the children 2 node and 2 node + 1. */
static hw_status split(struct box_tree *tree, const double *points, size_t node, size_t first,
                       size_t end)
{
    const size_t n = tree->n, middle = (first + end) / 2;
    const size_t count = (end * LEAF < tree->count ? end * LEAF : tree->count) - first * LEAF;
    uint32_t *labels = tree->labels + first * LEAF;
    double *low = tree->boxes + 2 * node * n, *high = low + n;
    copy_vector(low, points + labels[0] * n, n);
    copy_vector(high, low, n);
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < n; k++) {
            low[k] = smaller(low[k], points[labels[i] * n + k]);
            high[k] = larger(high[k], points[labels[i] * n + k]);
        }
    if (end - first == 1)
        return monitor_check_pass(end);
    size_t widest = 0;
    for (size_t k = 1; k < n; k++)
        widest = high[k] - low[k] > high[widest] - low[widest] ? k : widest;
    select_lowest(labels, count, (middle - first) * LEAF, points + widest, n);
    TRY(split(tree, points, 2 * node, first, middle));
    return split(tree, points, 2 * node + 1, middle, end);
}

static size_t leaf_count(const struct box_tree *tree)
{
    return (tree->count + LEAF - 1) / LEAF;
}

hw_status box_tree_build(struct box_tree *tree, const double *points, size_t n,
                         const uint32_t *labels, size_t count)
{
    box_tree_free(tree);
    *tree = (struct box_tree){.count = count, .n = n};
    const size_t leaves = leaf_count(tree);
    ARENA_NEW(&tree->arena, tree->labels, count);
    tree->leaves = arena_allocate(&tree->arena, leaves, LEAF * n * sizeof(double));
    if (n <= MOST_BOXED_AXES && leaves > 2)
        tree->boxes = arena_allocate(&tree->arena, leaves, 8 * n * sizeof(double));
    if (tree->arena.failed)
        return HW_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        tree->labels[i] = labels ? labels[i] : i;
    if (tree->boxes)
        TRY(split(tree, points, 1, 0, leaves));
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < n; k++)
            tree->leaves[(i / LEAF * n + k) * LEAF + i % LEAF] = points[tree->labels[i] * n + k];
    return HW_OK;
}

void box_tree_free(struct box_tree *tree)
{
    arena_free(&tree->arena);
}

struct search {
    const struct box_tree *tree;
    const double *direction;
    struct omitted omitted;
    size_t leaves_left; /* before any point that was found will do */
    uint32_t best;
    double height;
};

static bool is_over(const struct search *search)
{
    return search->leaves_left == 0 && search->best != NO_INDEX;
}

static void scan_leaf(struct search *search, size_t leaf)
{
    const struct box_tree *tree = search->tree;
    const double *block = tree->leaves + leaf * LEAF * tree->n;
    double heights[LEAF] = {0};
    for (size_t k = 0; k < tree->n; k++)
#pragma GCC unroll 16
        for (size_t i = 0; i < LEAF; i++)
            heights[i] += block[k * LEAF + i] * search->direction[k];
    for (size_t i = 0, at = leaf * LEAF; i < LEAF; i++, at++)
        if (heights[i] > search->height && at < tree->count &&
            !is_omitted(search->omitted, tree->labels[at])) {
            search->height = heights[i];
            search->best = tree->labels[at];
        }
    search->leaves_left -= search->leaves_left > 0;
}

static double bound_of(const struct search *search, size_t node)
{
    const size_t n = search->tree->n;
    const double *low = search->tree->boxes + 2 * node * n, *direction = search->direction;
    double bound = 0;
    for (size_t k = 0; k < n; k++)
        bound += larger(low[k] * direction[k], low[n + k] * direction[k]);
    return bound;
}

static void descend(struct search *search, size_t node, size_t first, size_t end)
{
    if (end - first == 1) {
        scan_leaf(search, first);
        return;
    }
    const size_t ends[] = {first, (first + end) / 2, end};
    const double bounds[] = {bound_of(search, 2 * node), bound_of(search, 2 * node + 1)};
    for (size_t turn = 0, side = bounds[1] > bounds[0]; turn < 2; turn++, side = 1 - side)
        if (bounds[side] > search->height && !is_over(search))
            descend(search, 2 * node + side, ends[side], ends[side + 1]);
}

uint32_t box_tree_highest(const struct box_tree *tree, const double *direction,
                          struct omitted omitted, bool hasty, double *height)
{
    struct search search = {tree,     direction, omitted, hasty ? HASTY_LEAVES : SIZE_MAX,
                            NO_INDEX, *height};
    if (tree->boxes)
        descend(&search, 1, 0, leaf_count(tree));
    else
        for (size_t leaf = 0; leaf < leaf_count(tree) && !is_over(&search); leaf++)
            scan_leaf(&search, leaf);
    *height = search.height;
    return search.best;
}
