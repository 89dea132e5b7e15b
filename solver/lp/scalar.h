/* The weighted sums of a vector linear program: minimise w.y over y = P x with x feasible.
 * Arguments and results are in the user's units. */
#ifndef SOLVER_LP_SCALAR_H
#define SOLVER_LP_SCALAR_H

#include "solver/lp/reoptimizer.h"
#include "solver/lp/scaling.h"

struct scalar {
    const hw_program *program; /* the user's, or else the presolved one */
    hw_program presolved;
    struct simplex *simplex;
    /* The re-optimiser goes first. The current basis is with one of the two solvers, or with none,
     * or it is in `basis` with its `solution`. */
    struct equations system;
    struct reoptimizer own;
    enum { HELD_BY_NONE, HELD_BY_GLPK, HELD_BY_OWN, HELD_SOLVED } holder;
    size_t basis_bytes;
    uint8_t *basis; /* the last one that was handed over */
    double *scaled, *last_weights;
    double_double *solution;

    struct integer_sums *integer;    /* takes over the sums that are bounded, if it is not NULL */
    struct precise_simplex *precise; /* takes over all sums, if it is not NULL */
    struct monitor *monitor;
    hw_progress *progress; /* that counts the linear programs, or NULL */
    size_t rows, objectives;
    double *units;          /* of the rows, then of the columns */
    double *sizes;          /* for each objective, its largest scaled coefficient */
    double *constant_parts; /* for each objective, that of the fixed columns */
    double *terms;          /* for each objective, the largest sum of |P_kj x_j| seen so far */
    double *costs;          /* scratch, for each column */
    double cost_unit;       /* of the last weighted sum */
    const double_double *x; /* of the last image, scaled */
    uint32_t *used;         /* the columns that some objective has */
    size_t used_count;
    bool crossed;  /* some lower bound exceeds its upper one */
    bool extended; /* GLPK's problem has more rows and columns than the re-optimiser's */
    struct arena arena;
};

/* `with_duals` keeps all rows, for scalar_row_dual() and scalar_multipliers(). Call scalar_free()
 * whether or not this succeeds. */
hw_status scalar_create(const hw_program *program, bool with_duals, struct simplex *simplex,
                        struct monitor *monitor, struct scalar *scalar);
/* The same, with another rule than SCALE_BY_TIGHT_BOUNDS. */
hw_status scalar_create_scaled(const hw_program *program, bool with_duals, enum scale_rule rule,
                               struct simplex *simplex, struct monitor *monitor,
                               struct scalar *scalar);
void scalar_free(struct scalar *scalar);

/* A long solve polls the monitor, which may be NULL. */
void scalar_set_monitor(struct scalar *scalar, struct monitor *monitor);

/* Counts one linear program, for the progress and the statistics. The functions here do so
 * themselves, except scalar_reoptimize(), whose result may go unused. */
void scalar_count_program(const struct scalar *scalar);

/* Describes a contradiction between scalar problems, which only round-off can cause. */
static inline hw_status scalar_failure(const struct scalar *scalar, const char *cause)
{
    return FAIL_AT(simplex_error(scalar->simplex), HW_ERROR_NUMERICAL,
                   program_place(scalar->program),
                   "because of round-off, %s: try the other algorithm, or a tolerance eps", cause);
}

/* These take scalar->basis_bytes, and are not for a problem that has been extended. */
void scalar_save_basis(const struct scalar *scalar, uint8_t *basis);
hw_status scalar_load_basis(struct scalar *scalar, const uint8_t *basis);
/* The same, for a basis that another re-optimiser has found optimal for these weights. */
hw_status scalar_adopt_optimum(struct scalar *scalar, const double *weights, const uint8_t *basis);

/* The same with what reoptimizer_solution() gave, for scalar_image() and scalar_preimage() only. */
void scalar_adopt_solution(struct scalar *scalar, const uint8_t *basis, const double_double *x);

/* Writes the weights on the scale of the re-optimiser's tolerances, and returns their unit. */
double scalar_scale_weights(const struct scalar *scalar, const double *weights, double *scaled);
/* A value on that scale, in the user's units. */
double scalar_value(const struct scalar *scalar, const double *weights, double scaled_value);

/* What scalar_minimize() and scalar_break_tie() do, on another re-optimiser and so on any thread.
 * `scaled` is room for the weights, and a NULL `value` breaks a tie. The caller asks
 * reoptimizer_gave_up() afterwards. */
hw_status scalar_reoptimize(const struct scalar *scalar, struct reoptimizer *solver,
                            const double *weights, double *scaled, double *value);

/* Minimises weights.y. `value` may be NULL. */
hw_status scalar_minimize(struct scalar *scalar, const double *weights, enum lp_outcome *outcome,
                          double *value);

/* Among the optimal solutions, moves to one that minimises weights.y. */
hw_status scalar_break_tie(struct scalar *scalar, const double *weights);

/* The image of the current solution, or with `ray` of the direction in which it is unbounded. */
hw_status scalar_image(struct scalar *scalar, bool ray, double *y);
/* The x of the last image, without the column of constants. */
void scalar_preimage(const struct scalar *scalar, bool ray, double *x);
/* The dual value of a row at the last minimum. */
double scalar_row_dual(const struct scalar *scalar, size_t row);
/* The (u, v) with weights.P = u.B + v that prove the last minimum. */
void scalar_multipliers(const struct scalar *scalar, const double *weights, double *multipliers);

/* ---- For boundary_lp.c, which extends GLPK's problem ---- */

/* Writes weights.P on the used columns, scaled, to `costs`. Returns the constant of the others. */
double scalar_combine(const struct scalar *scalar, const double *weights);
/* Gives GLPK the current basis, and all solves from now on. */
void scalar_leave_to_glpk(struct scalar *scalar);

#endif
