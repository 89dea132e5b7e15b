/* The two sets that a program describes: the upper image of a multiple objective linear program
 * (MOLP), and the projection of its feasible set. Section 4 of the paper shows how each problem
 * reduces to the other. */
#ifndef SOLVER_MOLP_IMAGE_H
#define SOLVER_MOLP_IMAGE_H

#include "solver/benson/benson.h"
#include "solver/program/program.h"

enum image_kind { UPPER_IMAGE, PROJECTION };

/* hw_solve(), and hw_project() by linear programs. Tests can fix the regime; NULL lets the run
 * choose. */
hw_status image_compute(const hw_program *program, enum image_kind kind, const hw_options *options,
                        const enum regime *regime, hw_polyhedron **result, hw_error *error);

/* The most constraints and generators that a cone may have. */
struct image_budget {
    size_t constraints, generators;
};

/* The same, for the primal algorithm. The result is NULL if it would overrun the budget. */
hw_status image_within_budget(const hw_program *program, enum image_kind kind,
                              const hw_options *options, const struct image_budget *budget,
                              hw_polyhedron **result);

#endif
