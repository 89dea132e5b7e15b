/* Scalar linear programs from any start. This wraps GLPK, which only branch_and_cut.c calls too.
 *
 * The variables of a problem are its rows, followed by its columns. */
#ifndef SOLVER_LP_SIMPLEX_H
#define SOLVER_LP_SIMPLEX_H

#include "lib/base/double_double.h"
#include "lib/base/monitor.h"
#include "solver/lp/basis.h"
#include "solver/program/program.h"

struct bounds {
    double lower, upper;
};

enum lp_outcome { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED };

struct simplex;

/* GLPK keeps its state for each thread, and after an error can only discard all of it. So `work`
 * runs on a thread of its own, where the caller's GLPK problems are out of reach. It gets a problem
 * without rows or columns, which lasts until it returns. */
hw_status simplex_session(hw_status (*work)(struct simplex *simplex, void *context), void *context,
                          hw_error *error);

/* Whether the problem may still be used after a failure. */
bool simplex_is_usable(const struct simplex *simplex);

/* Where failures of this session are described. It may be NULL. */
hw_error *simplex_error(const struct simplex *simplex);

/* A long solve polls the monitor, and may then return STOPPED. The problem cannot be used after
 * that. */
void simplex_set_monitor(struct simplex *simplex, struct monitor *monitor);

/* Makes other calls of GLPK in this session, and traps their errors and stops. */
hw_status simplex_guard(struct simplex *simplex, void (*call)(struct simplex *, void *),
                        void *argument);

/* Appends free variables. */
hw_status simplex_extend(struct simplex *simplex, size_t rows, size_t columns);
/* Replaces the entries of a row or of a column. The indices are distinct. */
hw_status simplex_set_row(struct simplex *simplex, size_t row, size_t count,
                          const uint32_t *columns, const double *values);
hw_status simplex_set_column(struct simplex *simplex, size_t column, size_t count,
                             const uint32_t *rows, const double *values);
void simplex_set_row_bounds(struct simplex *simplex, size_t row, struct bounds bounds);
void simplex_set_column_bounds(struct simplex *simplex, size_t column, struct bounds bounds);
void simplex_set_cost(struct simplex *simplex, size_t column, double cost);

/* Minimises, from the current basis. The dual simplex method suits a change of bounds, and the
 * primal one a change of costs. */
hw_status simplex_solve(struct simplex *simplex, bool dual, enum lp_outcome *outcome);

/* The least feasibility tolerance that every solve so far has met. */
double simplex_tolerance(const struct simplex *simplex);

double simplex_value(const struct simplex *simplex);
double simplex_row_dual(const struct simplex *simplex, size_t row);

/* The values of the columns, refined beyond double precision, or with `ray` the direction in which
 * the problem is unbounded. They last until the next call. */
hw_status simplex_solution(struct simplex *simplex, bool ray, const double_double **x);

/* After an infeasible outcome: for each row, a multiplier that should prove it. They last until the
 * next call, and are all zero if the basis is singular. */
hw_status simplex_farkas_multipliers(struct simplex *simplex, const double **multipliers);

/* Fixes each variable whose reduced cost keeps it at a bound, so that only optimal solutions stay
 * feasible. simplex_release_face() undoes that. */
void simplex_hold_face(struct simplex *simplex);
void simplex_release_face(struct simplex *simplex);

/* Replaces the basis by a triangular one that has few fixed variables. */
hw_status simplex_crash(struct simplex *simplex);
void simplex_save_basis(const struct simplex *simplex, uint8_t *basis);
void simplex_load_basis(struct simplex *simplex, const uint8_t *basis);

#endif
