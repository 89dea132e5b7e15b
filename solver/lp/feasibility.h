/* Checks what the scalar problems find against the user's own rows and bounds, unscaled.
 * A point of branch and cut comes here once its integers are fixed (fixed_integers.c). */
#ifndef SOLVER_LP_FEASIBILITY_H
#define SOLVER_LP_FEASIBILITY_H

#include "solver/lp/loose_bounds.h"
#include "solver/lp/scalar.h"

struct violation {
    size_t variable; /* a row, or the number of rows plus a column */
    double amount;   /* in the user's units */
    double excess;   /* the amount as a multiple of what round-off explains; 0 if there is none */
};

struct feasibility_check {
    const struct relaxation *relaxation;
    const struct scalar *scalar;
    double resolution;        /* the violation that a scaled variable may have */
    double *values, *sizes;   /* scratch, for each column */
    double *row_sizes;        /* the sum of a row's absolute terms if each scaled variable is 1 */
    double largest;           /* of the scaled columns in any point so far */
    struct violation worst;   /* of the bounds that the scalar problem has */
    struct indices *overshot; /* gets the variables that pass a bound which it lacks */
    struct arena arena;
};

/* The scalar problem is that of the relaxation. Call feasibility_check_free() whether or not this
 * succeeds. */
hw_status feasibility_check_create(const struct relaxation *relaxation, const struct scalar *scalar,
                                   struct indices *overshot, struct feasibility_check *check);
void feasibility_check_free(struct feasibility_check *check);

/* Checks the x of the last scalar_image(). It fails if that passes a bound which was left out,
 * since the relaxation is then of no more use. */
hw_status check_solution(struct feasibility_check *check, bool ray);

/* After a scalar problem came out infeasible: whether its multipliers prove that. */
hw_status check_infeasibility(const struct feasibility_check *check, bool *proved);

/* How far apart the numbers of a program still are when it is scaled, as under a big-M coefficient
 * or a huge bound that is reached. A reduced cost within the tolerance may then act over a distance
 * that makes it count. The solutions are feasible all the same, so no check above sees it. */
enum spread {
    SPREAD_NARROW,
    SPREAD_NOTABLE, /* within an objective */
    SPREAD_WIDE,
    SPREAD_BEYOND_TOLERANCES,
};

enum spread spread_after_scaling(const struct scalar *scalar);

/* The greatest ratio of two scaled entries of one objective. */
double spread_of_objectives(const struct scalar *scalar);
/* The least magnitude of a scaled bound that is not zero, or infinity. */
double least_scaled_bound(const struct scalar *scalar);

#endif
