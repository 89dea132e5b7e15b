/* A vector linear program, as the user gave it: minimise or maximise P x with respect to an
 * ordering cone, subject to bounds on x and on the rows B x. With the nonnegative orthant as its
 * cone, it is a multiple objective linear program (MOLP). */
#ifndef SOLVER_PROGRAM_PROGRAM_H
#define SOLVER_PROGRAM_PROGRAM_H

#include "lib/base/names.h"
#include "lib/base/sparse.h"
#include "lib/base/status.h"

#include <math.h>

struct interval {
    struct typed lower, upper;
};

static inline struct interval interval_of(double lower, double upper)
{
    return (struct interval){typed_of(lower), typed_of(upper)};
}

/* A bound of this size or more is infinite, as in CPLEX, Gurobi and HiGHS. */
#define INFINITE_BOUND 1e20

/* Makes such bounds infinite, unless the whole interval is that far out and so must be meant. */
struct interval without_huge_bounds(struct interval bounds);

struct hw_program {
    hw_sense sense;
    size_t columns;
    bool has_unit; /* the last column is fixed at 1 and holds constants; the user does not see it */
    struct sparse rows, objectives;
    struct interval *column_bounds, *row_bounds;
    size_t column_capacity, row_capacity;
    bool *integer; /* whether each of the first `integer_capacity` columns must be whole */
    size_t integer_capacity, integer_count;
    bool has_cone;
    struct sparse cone; /* its generators */
    double *direction;  /* or NULL */
    struct names row_names, column_names;
    const char **variables; /* the names of the objectives, or NULL */
    bool auxiliary;         /* the columns only serve to describe the image */
    bool composed;          /* by the calculus */
    bool is_metabolic;      /* the columns are reactions, and the rows metabolites */
    const char *file;       /* that it came from, or NULL */
    /* The option by which a file of cddlib or lrs states an objective, or NULL. Only its polyhedron
     * was read, so to minimise the coordinates would answer another question. */
    const char *unread_objective;
    size_t unread_objective_line;
    struct arena arena;
};

static inline struct place program_place(const hw_program *program)
{
    return (struct place){program->file, 0};
}

/* Whether a column has just one value. */
bool program_fixes(const hw_program *program, size_t column);

/* hw_program_set_integer(), for a column that exists. In integer_columns.c, like the next. */
hw_status program_mark_integer(hw_program *program, size_t column, bool integer);
/* Fails if the program has integer columns, which `what` cannot be combined with. */
hw_status program_refuse_integers(const hw_program *program, const char *what, hw_error *error);

/* A hash of all that decides the image, with the ordering or without. */
uint64_t program_fingerprint(const hw_program *program, bool ordered);

/* Sets the ordering cone from the rows of `vectors`, which generate it or its `dual`. It takes
 * their memory over. They have an entry for each of the q objectives. In ordering.c. */
hw_status program_take_cone(hw_program *program, struct sparse *vectors, size_t q, bool dual,
                            hw_error *error);

/* The number of generators of the ordering cone, and one of them as a ray of the upper image:
 * negated if the program maximises. */
size_t program_ray_count(const hw_program *program);
void program_ray(const hw_program *program, size_t index, double *ray);

#endif
