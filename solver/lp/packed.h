/* Sparse vectors for the simplex method, as lists of indices and values. */
#ifndef SOLVER_LP_PACKED_H
#define SOLVER_LP_PACKED_H

#include "lib/base/memory.h"

/* One vector, or several, one after another. */
struct packed {
    uint32_t *index;
    double *value;
    size_t count, index_capacity, value_capacity;
};

/* The entries of one of them. */
struct span {
    uint32_t first, end;
};

/* The same, for one that may grow. */
struct line {
    uint32_t first, count, room;
};

/* Two vectors that are worked on together, in the time of one. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

struct packed_pairs {
    uint32_t *index;
    pair *value;
    size_t count;
};

hw_status packed_reserve(struct packed *packed, size_t more);
void packed_free(struct packed *packed);

static inline void packed_push(struct packed *packed, uint32_t index, double value)
{
    packed->index[packed->count] = index;
    packed->value[packed->count++] = value;
}

/* Moves a line to the end of the store, with room for `more` entries and some to spare. */
hw_status line_move(struct packed *store, struct line *line, uint32_t more);

static inline hw_status line_reserve(struct packed *store, struct line *line, uint32_t more)
{
    return line->count + more <= line->room ? HW_OK : line_move(store, line, more);
}

static inline void line_push(const struct packed *store, struct line *line, uint32_t index,
                             double value)
{
    const uint32_t place = line->first + line->count++;
    store->index[place] = index;
    store->value[place] = value;
}

#endif
