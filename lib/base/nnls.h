/* Nonnegative least squares: the point of a cone that is nearest to a target. The caller has the
 * cone's generators, the columns, and offers one after another that leans towards the residual. */
#ifndef LIB_BASE_NNLS_H
#define LIB_BASE_NNLS_H

#include "lib/base/memory.h"

/* The target is the residual plus `count` independent columns with positive weights. The residual
 * is orthogonal to those. */
struct nnls {
    size_t n, count, capacity;
    uint32_t *labels; /* of the columns */
    double *weights, *residual;
    double *basis, *triangle; /* their QR factors */
    double *parts, *step;
};

/* For up to `columns` columns of n entries. It takes its memory from the arena. */
hw_status nnls_create(size_t n, size_t columns, struct arena *arena, struct nnls *nnls);

void nnls_start(struct nnls *nnls, const double *target);

/* Takes a column in, and drops those that are then not needed. Returns false, and changes nothing,
 * if the column cannot shorten the residual. */
bool nnls_add(struct nnls *nnls, const double *column, uint32_t label);

/* More columns than a search takes in, unless round-off makes it cycle. */
static inline size_t nnls_step_limit(const struct nnls *nnls)
{
    return 1000 + 100 * nnls->capacity;
}

#endif
