/* Confirming in integers a cone that floating point has found. */
#ifndef SOLVER_EXACT_CONFIRM_H
#define SOLVER_EXACT_CONFIRM_H

#include "lib/base/rational.h"
#include "solver/cone/cone.h"

/* Rows of integers, and their doubles from integers_to_doubles(). */
struct integer_rows {
    mpq_t *integers;
    const double *doubles;
    size_t count, size;
};

/* Tells whether the rows have the incidence of the description, whose labels are their places. If
 * so, `generators` gets those of their cone, in integers. With `simple`, each generator must lie on
 * just size - 1 rows. */
hw_status confirm_cone(const struct integer_rows *rows,
                       const struct double_description *description, bool simple,
                       struct rationals *generators, bool *confirmed);

#endif
