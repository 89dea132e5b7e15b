/* What the readers of metabolic models share. Each function names the draft's place in its errors.
 */
#ifndef SOLVER_PROGRAM_METABOLIC_H
#define SOLVER_PROGRAM_METABOLIC_H

#include "solver/program/read.h"

/* Adds a row that is held at 0. */
hw_status metabolic_add_metabolite(struct reading *reading, const char *id, uint32_t *row);

/* Adds a column. */
hw_status metabolic_add_reaction(struct reading *reading, const char *id, struct interval bounds,
                                 uint32_t *column);

/* Makes the draft's costs, if it has any, its objective. That is called `name`, unless it is the
 * flux of one reaction. */
hw_status metabolic_finish(struct reading *reading, hw_sense sense, const char *name);

#endif
