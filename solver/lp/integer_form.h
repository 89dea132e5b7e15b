/* A program with integer columns, in the form that branch and cut is given. */
#ifndef SOLVER_LP_INTEGER_FORM_H
#define SOLVER_LP_INTEGER_FORM_H

#include "solver/lp/simplex.h"

struct integer_form {
    const hw_program *program;
    double *units;   /* of the columns; 1 for an integer one */
    double *entries; /* of the rows, in the program's pattern and in those units */
    struct bounds *row_bounds, *column_bounds;
    bool crossed;    /* some lower bound exceeds its upper one */
    bool bears_cuts; /* no row spans so many digits that cuts from it would be round-off */
    /* If a weighted sum has an optimum, it has one within this distance of each optimum of the
     * relaxation, in every integer column. INFINITY where no useful bound is known. */
    double proximity;
    struct arena arena;
};

/* Call integer_form_free() whether or not this succeeds. */
hw_status integer_form_create(const hw_program *program, struct integer_form *form);
void integer_form_free(struct integer_form *form);

#endif
