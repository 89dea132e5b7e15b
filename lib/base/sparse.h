/* Sparse matrices, stored by rows. */
#ifndef LIB_BASE_SPARSE_H
#define LIB_BASE_SPARSE_H

#include "lib/base/lists.h"

/* Starts as {0}. values.at[i] stands in the column pattern.items.at[i]. */
struct sparse {
    struct lists pattern;
    struct numbers values;
};

static inline size_t sparse_rows(const struct sparse *matrix)
{
    return matrix->pattern.count;
}

/* Adds an entry to the open row, unless it is zero. Columns must come in ascending order. */
hw_status sparse_push(struct sparse *matrix, uint32_t column, double value);

static inline hw_status sparse_close_row(struct sparse *matrix)
{
    return lists_close(&matrix->pattern);
}

void sparse_free(struct sparse *matrix);

#endif
