/* Programs that stand for a polyhedron, namely the projection {P x : x feasible}. */
#ifndef SOLVER_PROGRAM_CALCULUS_H
#define SOLVER_PROGRAM_CALCULUS_H

#include "lib/io/cdd_file.h"
#include "solver/program/draft.h"

/* Starts an empty draft for the convex combinations of points in n dimensions, plus multiples of
 * rays and lines. Row 0 sums the weights of the points. */
void draft_begin_generators(struct draft *draft, size_t n);
/* A point (1, y), or a ray or line (0, y). */
void draft_generator(struct draft *draft, const struct typed *generator, bool line);

hw_status draft_of_polyhedron(struct draft *draft, const hw_polyhedron *polyhedron);
/* In read_cdd.c. */
hw_status draft_of_cdd_file(struct draft *draft, struct cdd_file *file);

/* One finite bound of a row or of a column. Columns are numbered after the rows. */
struct side {
    size_t index;
    struct typed bound;
    int sign; /* 1 for an upper bound and -1 for a lower one; 0 for an equation */
};

/* `next` starts at 0. Returns false after the last side. */
bool program_next_side(const hw_program *a, size_t *next, struct side *side);

/* hw_poly_join() and hw_poly_polar(), for a caller that has found out which operands are empty. */
hw_status calculus_join(const hw_program *a, const hw_program *b, const bool empty[2],
                        hw_program **result, hw_error *error);
hw_status calculus_polar(const hw_program *a, bool empty, hw_program **result, hw_error *error);

#endif
