/* The re-optimiser: a primal simplex method for a change of costs, from a basis that is
 * feasible. It has none of GLPK's set-up for each call, and each thread may run its own.
 *
 * It handles the plain case alone. When it meets an unbounded edge or numerical trouble, it
 * gives up and says so in `state`, and the caller turns to GLPK. That is no error: the functions
 * here fail only for want of memory, or return STOPPED. */
#ifndef SOLVER_LP_REOPTIMIZER_H
#define SOLVER_LP_REOPTIMIZER_H

#include "lib/base/tolerance.h"
#include "solver/lp/equations.h"
#include "solver/lp/factor_cache.h"
#include "solver/lp/simplex.h"

/* With up to so many objectives, each has its own reduced costs. Those of any weighted sum then
 * follow without a solve, for as long as the basis stays. */
enum { MOST_PRICED_OBJECTIVES = 4 };

enum reoptimizer_state {
    REOPTIMIZER_UNRELIABLE, /* the basis is singular or infeasible, or the method has stalled */
    REOPTIMIZER_READY,      /* the basis is feasible, and optimal if a solve has just ended */
    REOPTIMIZER_UNBOUNDED,  /* the cost falls without end along an edge from this feasible basis */
};

struct objective_prices {
    double *reduced[MOST_PRICED_OBJECTIVES];
    double errors[MOST_PRICED_OBJECTIVES];
    bool are_current;
};

struct reoptimizer {
    const struct equations *system;
    struct factor factor;
    struct factor_cache cache;
    uint8_t *basis;  /* as simplex_save_basis() writes it */
    uint32_t *basic; /* for each position */
    /* For each position: the value, its bounds, and its part of an infinitely small perturbation.
     */
    double *x, *lower, *upper, *shifts;
    /* For each variable. `moves` has the direction in which it can leave its bound: 1, -1, or 0. */
    double *resting; /* the value of one that is not basic, and else 0 */
    double *costs, *reduced, *moves;
    double *held; /* the moves that are taken away while a tie is broken */
    double *edge_weights, *reference;
    double *pivot_row, *products; /* zero between pivots */
    const double *weights;        /* of the objectives in the costs, or NULL in phase one */
    struct objective_prices prices;
    bool by_steepest_edge;     /* or else by Devex */
    size_t long_steps;         /* the pivots that have moved the point */
    size_t loose_count;        /* of the free variables that are not basic */
    struct packed column;      /* scratch: of the tableau */
    struct packed_pairs duals; /* scratch: for the rows */
    uint32_t *tied;
    double *rooms;
    struct compensated_sum *residuals;
    struct row_list list;
    uint64_t random;
    enum reoptimizer_state state;

    /* Called now and then in a long solve, which ends if it returns STOPPED. It may be NULL. */
    hw_status (*poll)(void *context);
    void *context;
    struct arena arena;
};

/* ---- Bases and their solutions, in reoptimizer.c ---- */

/* Call reoptimizer_free() whether or not this succeeds. */
hw_status reoptimizer_create(const struct equations *system, struct reoptimizer *solver);
void reoptimizer_free(struct reoptimizer *solver);

/* Once it has given up, solves do nothing until another basis is loaded. */
static inline bool reoptimizer_gave_up(const struct reoptimizer *solver)
{
    return solver->state != REOPTIMIZER_READY;
}

static inline hw_status reoptimizer_give_up(struct reoptimizer *solver)
{
    solver->state = REOPTIMIZER_UNRELIABLE;
    return HW_OK;
}

/* What follows depends on this basis alone, and not on earlier solves. */
hw_status reoptimizer_load(struct reoptimizer *solver, const uint8_t *basis);
/* Faster for a basis near the current one, but the round-off depends on the way there. */
hw_status reoptimizer_move(struct reoptimizer *solver, const uint8_t *basis);

/* The values of the objectives, without their fixed columns. */
void reoptimizer_objectives(const struct reoptimizer *solver, double *y);
/* The values of all variables, refined beyond double precision. Returns whether they are feasible.
 */
bool reoptimizer_solution(struct reoptimizer *solver, double_double *x);

/* ---- Weighted sums, in pricing.c ---- */

/* Minimises a weighted sum of the objectives. The value is that of the dual solution, which has
 * been checked against the matrix itself. */
hw_status reoptimizer_minimize(struct reoptimizer *solver, const double *weights, double *value);
/* The same, among the solutions that are optimal now. */
hw_status reoptimizer_break_tie(struct reoptimizer *solver, const double *weights);

static inline bool reoptimizer_prices_objectives(const struct equations *system)
{
    return system->q <= MOST_PRICED_OBJECTIVES;
}

/* These two need reoptimizer_prices_objectives(), and make no pivot. The first tells whether the
 * basis is optimal, and then writes the value. The second gives the greatest t up to which an
 * optimal basis stays so for weights + t direction, which may be infinite. */
bool reoptimizer_is_optimal(struct reoptimizer *solver, const double *weights, double *value);
double reoptimizer_breakpoint(struct reoptimizer *solver, const double *weights,
                              const double *direction);

/* ---- In phase_one.c ---- */

/* Goes from any regular basis to a feasible one. It gives up if there is none. */
hw_status reoptimizer_find_feasible(struct reoptimizer *solver, const uint8_t *basis);

/* ---- What those files and pivot.c share ---- */

/* A basic variable is never beyond a bound, nor within round-off of one without being on it. */
static inline double settled(double x, double lower, double upper)
{
    return x < lower + LP_FEASIBILITY ? lower : x > upper - LP_FEASIBILITY ? upper : x;
}

/* Takes a basis and finds its values, which may be infeasible. Gives up if it is singular. */
hw_status reoptimizer_factor(struct reoptimizer *solver, const uint8_t *basis);
/* Factors the current basis afresh, and finds its values. */
hw_status reoptimizer_refresh(struct reoptimizer *solver);
void reoptimizer_place(struct reoptimizer *solver, size_t variable, enum basis_status status);
/* Writes a variable's column of the tableau to `column`. */
void reoptimizer_find_column(struct reoptimizer *solver, uint32_t variable);
/* Puts the variable of that column into a position, once factor_solve_left() has had its row. */
hw_status reoptimizer_exchange(struct reoptimizer *solver, uint32_t entering, uint32_t p,
                               double pivot, bool *stale);

/* Writes the costs of the weighted sum, or copies those of phase one. */
void reoptimizer_costs(const struct reoptimizer *solver, double *costs);
/* Takes away the costs of phase one, once no violation is left. */
void reoptimizer_end_phase_one_if_feasible(struct reoptimizer *solver);
/* Minimises the weighted sum, or in phase one the costs. */
hw_status reoptimizer_run(struct reoptimizer *solver, const double *weights);

/* One step, in which a variable with a wrong reduced cost enters. Sets `stale` if the factors
 * should be built afresh.
 */
hw_status reoptimizer_pivot(struct reoptimizer *solver, uint32_t entering, bool *stale);

#endif
