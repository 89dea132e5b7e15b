/* What the sections of an MPS file have said, and the step from that to the program. */
#ifndef SOLVER_PROGRAM_MPS_FINISH_H
#define SOLVER_PROGRAM_MPS_FINISH_H

#include "solver/program/objective_rows.h"

struct mps_row {
    char type;
    struct typed side, range;
    size_t side_line, range_line;
};

/* The lines that marked a column as an integer and that gave its bounds, or 0. */
struct mps_column {
    size_t marked_line, lower_line, upper_line;
};

struct mps_records {
    struct mps_row *rows;
    struct mps_column *columns;
    size_t row_capacity, column_capacity;
    struct objective_rows objectives;
    const char *objective_name; /* from OBJNAME, or NULL */
    size_t objective_line;
    bool written_by_glpk;
};

/* Completes the draft. `ended` tells whether the file had its ENDATA. */
hw_status mps_finish(struct reading *in, const struct mps_records *records, bool ended);

#endif
