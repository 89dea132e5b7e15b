/* A scaled program as the equations (I | -A) x = 0 with bounds on x. Its variables are the rows of
 * A, followed by the columns. Nothing changes it, so threads may share it. */
#ifndef SOLVER_LP_EQUATIONS_H
#define SOLVER_LP_EQUATIONS_H

#include "solver/kernels/kernels.h"
#include "solver/lp/factor.h"
#include "solver/program/program.h"

/* A row with many entries is also held with its zeros, from the first column on. */
struct equation_row {
    struct span entries;
    const double *dense;
    uint32_t work; /* of adding it to a vector, in entries of a sparse row */
};

struct equations {
    size_t m, q, variables;
    size_t padded; /* the length of an array for all variables, which the kernels may overrun */
    const struct kernels *kernels;
    struct packed entries;
    struct span *columns;      /* for each variable */
    struct equation_row *rows; /* of -A, and then of the objectives without their fixed columns */
    /* The columns of A, the shortest first. In that order the processor foresees where each ends.
     */
    uint32_t *by_length;
    size_t column_work; /* of going through them all, as in struct equation_row */
    double *sizes;      /* for each objective, its largest entry, or 1 if it has none */
    double *lower, *upper;
    struct indices offset; /* the variables that are not zero at some bound */
    struct indices free;
    struct arena arena;
};

/* `units` are those of program_units(). Call equations_free() whether or not this succeeds. */
hw_status equations_create(const hw_program *program, const double *units,
                           struct equations *system);
void equations_free(struct equations *system);

/* Scratch memory for the next two functions, with an entry for each row of the system. */
struct row_list {
    const double **rows;
    double *multiples;
    pair *pairs; /* zero between calls */
};

/* Adds multiples of `count` objectives from `first` on to a vector for all variables. */
void equations_add_objectives(const struct equations *system, size_t first, size_t count,
                              const double *multiples, const struct row_list *list, double *sum);

/* Multiplies two vectors from the left by (I | -A), and adds the products to two others. */
void equations_multiply(const struct equations *system, const struct packed_pairs *vectors,
                        const struct row_list *list, double *first, double *second);

#endif
