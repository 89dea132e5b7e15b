#include "lib/base/sparse.h"

#include "lib/base/status.h"

#include <stdlib.h>

hw_status sparse_push(struct sparse *matrix, uint32_t column, double value)
{
    if (value == 0)
        return HW_OK;
    TRY(numbers_append(&matrix->values, &value, 1));
    return indices_push(&matrix->pattern.items, column);
}

void sparse_free(struct sparse *matrix)
{
    lists_free(&matrix->pattern);
    free(matrix->values.at);
    *matrix = (struct sparse){0};
}
