/* Loose bounds: the huge numbers that modellers write for "none". */
#ifndef SOLVER_LP_LOOSE_BOUNDS_H
#define SOLVER_LP_LOOSE_BOUNDS_H

#include "solver/program/program.h"

/* The size from which the bounds of a program count as loose, or infinity. */
double loose_bound_size(const hw_program *program);

/* An interval without those of its sides that are loose. */
struct interval without_loose_bounds(struct interval bounds, double size);

/* A program without its loose bounds. It shares all else with the given one. */
struct relaxation {
    const hw_program *given;
    hw_program program;
    size_t dropped; /* how many rows and columns lack a bound */
};

/* Call relaxation_free() whether or not this succeeds. */
hw_status relaxation_create(const hw_program *given, struct relaxation *relaxation);
void relaxation_free(struct relaxation *relaxation);

/* Gives a variable its bounds back. The variables are the rows, followed by the columns. */
void relaxation_restore(struct relaxation *relaxation, size_t variable);
void relaxation_restore_all(struct relaxation *relaxation);

static inline struct interval *variable_bounds(const hw_program *program, size_t variable)
{
    const size_t rows = sparse_rows(&program->rows);
    return variable < rows ? &program->row_bounds[variable]
                           : &program->column_bounds[variable - rows];
}

#endif
