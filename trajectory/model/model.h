/* A model: a vector field with its starts, a parametrised curve, or a table of points on a curve.
 */
#ifndef TRAJECTORY_MODEL_MODEL_H
#define TRAJECTORY_MODEL_MODEL_H

#include "lib/base/status.h"
#include "trajectory/model/polynomial.h"
#include "trajectory/model/tape.h"

enum model_kind {
    MODEL_NETWORK,     /* reactions alone */
    MODEL_EQUATIONS,   /* differential equations, perhaps with reactions beside them */
    MODEL_HAMILTONIAN, /* its one invariant keeps its value at the start */
    MODEL_ALGEBRAIC,   /* its n - 1 invariants are zero */
    MODEL_PARAMETRISED,
    MODEL_TABLE,
};

struct reaction {
    uint32_t *reactants, *products; /* a coefficient for each species */
    bool runs;                      /* false if its rate is zero */
};

struct hw_model {
    enum model_kind kind;
    const char *file; /* or NULL */
    size_t n;
    const char **names; /* NULL for a table without them */
    size_t *kept;       /* the variables that are the coordinates of the result */
    size_t kept_count;

    struct expressions graph;
    uint32_t *right_sides; /* x' in terms of x, or x in terms of the variable 0, which is t */
    uint32_t *invariants;
    size_t invariant_count;
    struct reaction *reactions;
    size_t reaction_count, reaction_capacity;

    struct numbers points;      /* the starts, or the rows of a table */
    struct indices start_lines; /* for each start */
    bool closed;                /* whether a table is a loop */
    bool timed;
    double begin, end; /* of the time, if it is given */
    size_t time_line;
    const char **constants; /* as statements, such as "k = 10" */
    size_t constant_count;

    /* What model_prepare() derives. */
    struct tape values, jacobian;
    struct tape constraints;     /* the invariants, and then their gradients */
    size_t registers;            /* that the longest tape needs */
    struct polynomial *expanded; /* the right sides of a vector field */
    struct echelon exact_laws;   /* the rows c with c.x constant, as coprime integers */
    double *laws;
    size_t law_count;

    struct arena arena;
};

static inline bool model_has_dynamics(const hw_model *model)
{
    return model->kind < MODEL_PARAMETRISED;
}

static inline size_t model_point_count(const hw_model *model)
{
    return model->points.count / model->n;
}

static inline struct place model_place(const hw_model *model, size_t line)
{
    return (struct place){model->file, line};
}

/* Copies the kept coordinates of a state. */
static inline void model_project(const hw_model *model, const double *x, double *y)
{
    for (size_t k = 0; k < model->kept_count; k++)
        y[k] = x[model->kept[k]];
}

/* Derives the field of a model with invariants, compiles the tapes and finds the laws. */
hw_status model_prepare(hw_model *model);

/* False for a table, and for a parametrised curve with a root, which may join different curves. */
bool model_is_analytic(const hw_model *model);

/* The linear conservation laws. In conservation.c. */
hw_status find_conservation_laws(hw_model *model);

#endif
