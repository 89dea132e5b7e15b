/* What follows an attempt in floating point: its result is taken, or another attempt is made, or
 * the program is solved in rationals. */
#ifndef SOLVER_MOLP_RECOVERY_H
#define SOLVER_MOLP_RECOVERY_H

#include "solver/lp/feasibility.h"
#include "solver/molp/request.h"

/* What the checks of one attempt have found. */
struct attempt_report {
    struct violation worst;
    bool unproved_infeasibility;
    enum spread spread;
    /* The share of an objective's range that a reduced cost within the tolerance can hide. */
    double exposure;
    bool all_checked;     /* every facet has been */
    bool unproved_facets; /* vertices may be missing */
    bool unresolved_rays; /* the objectives' entries are too far apart to tell the rays apart */
    double tolerance;     /* that all its scalar problems have met */
};

/* How an attempt solves its scalar problems, in the order in which these are tried. */
enum remedy {
    NO_REMEDY,
    FINER_SCALE,
    HIGHER_PRECISION,
    LAST_RESORT, /* as the first attempt that had a result, now that nothing else has helped */
};

struct recovery {
    const struct image_request *request;
    /* The next attempt solves this program, in this way and at this scale. */
    struct relaxation relaxation;
    enum remedy remedy;
    enum scale_rule scale;
    /* It fills these in. */
    struct attempt_report report;
    struct indices overshot; /* as in struct feasibility_check */
    int restorations;
    enum scale_rule last_scale; /* for the last resort */
    bool had_result;
    bool resumed_in_doubt; /* the planes of the checkpoint may be what failed a check */
};

enum recovery_step { ACCEPT_ATTEMPT, ATTEMPT_AGAIN, SOLVE_IN_RATIONALS };

/* Call recovery_free() whether or not this succeeds. */
hw_status recovery_create(const struct image_request *request, struct recovery *recovery);
void recovery_free(struct recovery *recovery);

/* Whether an attempt should end once it knows its spread, and leave the program to the next. */
bool recovery_skips_attempt(const struct recovery *recovery);

/* How many of the facets of an attempt's result are to be checked (optimality.h). */
size_t recovery_facets_to_check(const struct recovery *recovery, size_t facets);

/* Judges an attempt by its status, its result and its report, and prepares the next one if there
 * is to be one. It warns of whatever doubt remains about a result that it accepts. */
enum recovery_step recovery_next_step(struct recovery *recovery, hw_status status,
                                      const hw_polyhedron *result);

/* Warns of what the last report leaves in doubt. */
void recovery_warn(const struct recovery *recovery);

/* Whether a result should stay in place of the proved one: no proof was asked for, and the two
 * agree to round-off. Data that were rounded give the proved one slivers that nobody means. */
bool recovery_keeps_result(const struct recovery *recovery, const hw_polyhedron *result,
                           const hw_polyhedron *proved);

#endif
