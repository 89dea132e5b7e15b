/* Sparse Gaussian elimination, for the part of a basis that is not triangular: its nucleus. */
#ifndef SOLVER_LP_MARKOWITZ_H
#define SOLVER_LP_MARKOWITZ_H

#include "solver/lp/packed.h"

struct triplet {
    uint32_t row, column;
    double value;
};

struct triplets {
    struct triplet *at;
    size_t count, capacity;
};

struct elimination;

/* For matrices of up to `size` rows. Returns NULL if memory runs out. */
struct elimination *elimination_create(size_t size);
void elimination_free(struct elimination *elimination);

/* Eliminates a square matrix. Writes its `size` pivots in their order, and appends the other
 * entries of their rows and columns, as they were when each pivot was taken. */
hw_status eliminate(struct elimination *elimination, size_t size, const struct triplets *matrix,
                    struct triplet *pivots, struct triplets *entries, bool *singular);

#endif
