/* Mixed-integer linear programs with one objective, by GLPK's branch and cut. Everything is in the
 * units of the form. The answers hold to GLPK's tolerances only, so the caller checks them. */
#ifndef SOLVER_LP_BRANCH_AND_CUT_H
#define SOLVER_LP_BRANCH_AND_CUT_H

#include "solver/lp/integer_form.h"

struct mip {
    const double *costs;
    const struct bounds *bounds; /* of the columns */
    const double *start;         /* a point to beat, which need not lie within them; or NULL */
    bool brief;                  /* give up after a few nodes */

    /* The results. All but the last are kept up to date, and so hold after a stop too. */
    bool found; /* a point, which is `x`, with its integers not yet rounded */
    double *x;
    double value;      /* of that point */
    double dual_bound; /* no point has a lower value; may be -INFINITY */
    enum { MIP_OPTIMAL, MIP_INFEASIBLE, MIP_UNDECIDED } outcome; /* the last only if brief */
};

struct branch_and_cut;

/* It belongs to the session of `simplex`, and polls the monitor, which may be NULL. Call
 * branch_and_cut_free() whether or not this succeeds. */
hw_status branch_and_cut_create(const struct integer_form *form, struct simplex *simplex,
                                struct monitor *monitor, struct branch_and_cut **solver);
void branch_and_cut_free(struct branch_and_cut *solver);

/* Goes over to another form of the same program. */
hw_status branch_and_cut_set_form(struct branch_and_cut *solver, const struct integer_form *form);

/* The relaxation must be bounded, unless the search is brief. After a failure or a stop, the solver
 * cannot be used again. */
hw_status branch_and_cut_minimize(struct branch_and_cut *solver, struct mip *mip);

#endif
