/* A quick proof that an inequality holds, for programs in small integers. */
#ifndef SOLVER_EXACT_CERTIFICATE_H
#define SOLVER_EXACT_CERTIFICATE_H

#include "solver/program/program.h"

bool program_is_integral(const hw_program *program);

/* Whether multipliers of the rows near `duals` prove b + w.P x >= 0 on the feasible set of an
 * integral program. The form (b, w) is integers. `scratch` has room for a number for each column.
 */
bool duals_prove(const hw_program *program, const double *form, const double *duals,
                 double *scratch);

#endif
