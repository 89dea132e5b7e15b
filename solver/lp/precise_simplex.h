/* The simplex method in pairs of doubles, for programs whose numbers are too far apart for absolute
 * tolerances. It is slow, and best started from a basis that is nearly optimal. */
#ifndef SOLVER_LP_PRECISE_SIMPLEX_H
#define SOLVER_LP_PRECISE_SIMPLEX_H

#include "solver/lp/precise_system.h"
#include "solver/lp/simplex.h"

/* What keeps a variable from entering the basis. */
enum entry_bar {
    NOT_BARRED,
    SMALL_PIVOT,     /* until no other can enter */
    LEVEL,           /* until the next pivot */
    LEVEL_BY_UNITS,  /* likewise; it is a ray, and falls too slowly to be told from a level one */
    OFF_OPTIMAL_FACE /* while a tie is broken */
};

struct precise_simplex {
    struct precise_system system;
    const double *sizes; /* the units of the objectives, in which rays are judged */
    double tolerance;    /* by which a variable may pass a bound */

    /* The results. */
    bool failed; /* a basis was singular, or the method did not end */
    enum lp_outcome outcome;
    uint8_t *basis;
    double_double *x, *edge; /* for each variable; the second is the ray of an unbounded sum */
    double_double *duals;    /* for each row */
    double value;            /* without the fixed columns */
    bool missed_ray;         /* some sum so far was taken as bounded only because of the units */

    const double *weights;
    double_double *costs;
    double *reduced; /* 0 where it is round-off */
    double *shifts;  /* of an infinitely small perturbation, inward from the bound */
    uint8_t *bars;
    double noise; /* of x */
    uint64_t random;
    struct arena arena;
};

/* `units` are those of program_units(), and `least_bound` is in them. Call precise_simplex_free()
 * whether or not this succeeds. */
hw_status precise_simplex_create(const hw_program *program, const double *units,
                                 const double *sizes, double least_bound,
                                 struct precise_simplex **solver);
void precise_simplex_free(struct precise_simplex *solver);

/* Minimises a weighted sum of the objectives, from any basis. These fail only for want of memory,
 * or return STOPPED. The monitor may be NULL. */
hw_status precise_simplex_minimize(struct precise_simplex *solver, const uint8_t *basis,
                                   const double *weights, struct monitor *monitor);
/* The same, among the solutions that are optimal now. */
hw_status precise_simplex_break_tie(struct precise_simplex *solver, const double *weights,
                                    struct monitor *monitor);

#endif
