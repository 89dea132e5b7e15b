/* A program with integer columns, in the form that branch and cut is given. */
#ifndef SOLVER_LP_INTEGER_FORM_H
#define SOLVER_LP_INTEGER_FORM_H

#include "solver/lp/implied_bounds.h"

struct integer_form {
    const hw_program *program;
    double *units;   /* of the columns; 1 for an integer one */
    double *entries; /* of the rows, in the program's pattern and in those units */
    struct bounds *row_bounds, *column_bounds;
    bool crossed;     /* some lower bound exceeds its upper one */
    bool bears_cuts;  /* no row spans so many digits that cuts from it would be round-off */
    bool has_big_m;   /* a cutoff might shrink some large entry further */
    bool has_penalty; /* the entries of an objective are far apart */
    /* If a weighted sum has an optimum, it has one within this distance of each optimum of the
     * relaxation, in every integer column. INFINITY where no useful bound is known. */
    double proximity;
    struct arena arena;
};

/* With a cutoff, the form keeps only the solutions that meet it. Call integer_form_free() whether
 * or not this succeeds. */
hw_status integer_form_create(const hw_program *program, const struct cutoff *cutoff,
                              struct integer_form *form);
void integer_form_free(struct integer_form *form);

#endif
