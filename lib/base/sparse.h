/* Sparse matrices, stored by rows. */
#ifndef LIB_BASE_SPARSE_H
#define LIB_BASE_SPARSE_H

#include "lib/base/lists.h"
#include "lib/base/typed.h"

/* Starts as {0}. values.at[i] stands in the column pattern.items.at[i]. */
struct sparse {
    struct lists pattern;
    struct numbers values;
    const char **texts; /* of the first entries, where they have any */
    size_t text_count, text_capacity;
};

static inline size_t sparse_rows(const struct sparse *matrix)
{
    return matrix->pattern.count;
}

static inline struct typed sparse_entry(const struct sparse *matrix, size_t entry)
{
    return (struct typed){matrix->values.at[entry],
                          entry < matrix->text_count ? matrix->texts[entry] : NULL};
}

/* Adds an entry to the open row, unless it is zero. Columns must come in ascending order. */
hw_status sparse_push(struct sparse *matrix, uint32_t column, struct typed number);

/* Writes a row with its zeros. */
void sparse_expand(const struct sparse *matrix, size_t row, size_t columns, double *values);

static inline hw_status sparse_close_row(struct sparse *matrix)
{
    return lists_close(&matrix->pattern);
}

void sparse_free(struct sparse *matrix);

#endif
