/* A vector linear program, as the user gave it. */
#ifndef SOLVER_LP_PROGRAM_H
#define SOLVER_LP_PROGRAM_H

#include "lib/base/sparse.h"
#include "lib/base/status.h"

struct bounds {
    double lower, upper;
};

struct hw_program {
    hw_sense sense;
    size_t columns;
    struct sparse rows, objectives;
    struct bounds *column_bounds, *row_bounds;
    size_t row_capacity;
    char *file; /* that it came from, or NULL */
    /* Where the file asks for an ordering cone and for a duality parameter, or 0. */
    size_t cone_line, duality_line;
};

/* An entry of a matrix, with the place that gave it. */
struct entry {
    uint32_t row, column;
    double value;
    size_t line;
};

/* Sorts by row, column and line. Returns the first entry that repeats the one before, or NULL. */
const struct entry *sort_entries(struct entry *entries, size_t count);

/* Appends `rows` rows, from sorted entries whose row indices start at 0. */
hw_status append_entries(struct sparse *matrix, size_t rows, const struct entry *entries,
                         size_t count);

#endif
