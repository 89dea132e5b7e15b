/* The highest of many points along a direction. */
#ifndef LIB_GEOMETRY_BOX_TREE_H
#define LIB_GEOMETRY_BOX_TREE_H

#include "lib/base/memory.h"

/* Starts as {0}. */
struct box_tree {
    size_t count, n;
    uint32_t *labels; /* of the points, in the order of the leaves */
    double *leaves;   /* each has its points' first coordinates, then their second ones, ... */
    double *boxes;    /* the low and the high corner of each node; NULL in many dimensions */
    struct arena arena;
};

/* Copies the rows `labels` of `points`, or the first `count` if that is NULL. It replaces what the
 * tree held. */
hw_status box_tree_build(struct box_tree *tree, const double *points, size_t n,
                         const uint32_t *labels, size_t count);
void box_tree_free(struct box_tree *tree);

/* The points that a search passes over, by their labels. */
struct omitted {
    uint32_t one;       /* or NO_INDEX */
    const bool *others; /* or NULL */
};

#define NONE_OMITTED ((struct omitted){NO_INDEX, NULL})

static inline bool is_omitted(struct omitted omitted, uint32_t label)
{
    return label == omitted.one || (omitted.others && omitted.others[label]);
}

/* The label of the highest point above *height, which it raises to that point's; or NO_INDEX. A
 * `hasty` search settles for the best of the first few hundred points, if one of them is above. */
uint32_t box_tree_highest(const struct box_tree *tree, const double *direction,
                          struct omitted omitted, bool hasty, double *height);

#endif
