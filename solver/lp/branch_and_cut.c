/* The wrapper of GLPK's branch and cut.
 *
 * Cuts make a lot-sizing problem a hundred times faster, and a knapsack several times slower. So
 * plain branch and bound takes turns with a search that has cuts and branches by pseudocosts. Each
 * has a budget of nodes and starts from the best point so far, and the budgets grow until one of
 * them finishes. They carry over to the next sum, where the plain search goes first again, but with
 * less if it has lost.
 *
 * Huge bounds often stand for none, and the simplex method would start from them. They are left out
 * until a search shows that one is needed.
 *
 * GLPK's callback polls the monitor, hands over the starting point, and notes each better point
 * and the dual bound. The problem is released with the session of simplex.c, which also traps
 * GLPK's errors. */
#include "solver/lp/branch_and_cut.h"

#include "lib/base/dense.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"
#include "solver/lp/loose_bounds.h"

#include <glpk.h>
#include <stdlib.h>

enum {
    BRIEF_NODES = 200, /* also the least budget */
    FIRST_PLAIN_NODES = 2000,
    BUDGET_GROWTH = 4,
    NODES_PER_BOUND = 64, /* finding the dual bound walks through all open nodes */
    /* A search that is this much deeper than there are columns is following a ray. */
    MOST_LEVELS = 1000,
    PIVOTS_PER_VARIABLE = 20,
    LEAST_PIVOT_LIMIT = 10000,
    POLL_MILLISECONDS = 100
};

enum interruption { NOT_INTERRUPTED, BY_MONITOR, BY_NODES, BY_DEPTH, BY_LOOSE_BOUND };

struct branch_and_cut {
    const struct integer_form *form;
    struct simplex *simplex;
    struct monitor *monitor;
    glp_prob *problem;
    int rows, columns;
    bool with_cuts, with_loose_bounds;
    double plain_budget, cut_budget;
    int *indices; /* these two count from 1, as in GLPK */
    double *values;

    /* Of the current search. */
    struct mip *mip;
    int status; /* GLPK's, or 0 after a failure */
    enum interruption interruption;
    size_t nodes;
    int steps; /* branchings of this node: where one side is hopeless, GLPK stays in it */
    bool start_is_offered;
    double shift;       /* of GLPK's objective */
    double known;       /* the value of the best point */
    uint32_t unbounded; /* an integer column that lacks a bound, or NO_INDEX */
};

static int bound_type(struct bounds bounds)
{
    const int both = bounds.lower == bounds.upper ? GLP_FX : GLP_DB;
    return isfinite(bounds.lower) ? (isfinite(bounds.upper) ? both : GLP_LO)
                                  : (isfinite(bounds.upper) ? GLP_UP : GLP_FR);
}

static void load_row(const struct branch_and_cut *solver, int row)
{
    const struct lists *pattern = &solver->form->program->rows.pattern;
    const struct bounds bounds = solver->form->row_bounds[row];
    int count = 0;
    for (size_t e = pattern->start[row]; e < pattern->start[row + 1]; e++) {
        if (solver->form->entries[e] == 0)
            continue;
        solver->indices[++count] = (int)pattern->items.at[e] + 1;
        solver->values[count] = solver->form->entries[e];
    }
    glp_set_mat_row(solver->problem, row + 1, count, solver->indices, solver->values);
    glp_set_row_bnds(solver->problem, row + 1, bound_type(bounds), bounds.lower, bounds.upper);
}

static void load_rows(struct simplex *simplex, void *argument)
{
    const struct branch_and_cut *solver = argument;
    (void)simplex;
    for (int i = 0; i < solver->rows; i++)
        load_row(solver, i);
}

/* GLPK's search wants a row, so a program without any gets a free one. */
static void load(struct simplex *simplex, void *argument)
{
    struct branch_and_cut *solver = argument;
    solver->problem = glp_create_prob();
    glp_add_rows(solver->problem, solver->rows ? solver->rows : 1);
    glp_add_cols(solver->problem, solver->columns);
    for (int j = 0; j < solver->columns; j++)
        if (hw_program_is_integer(solver->form->program, (size_t)j))
            glp_set_col_kind(solver->problem, j + 1, GLP_IV);
    load_rows(simplex, solver);
}

hw_status branch_and_cut_create(const struct integer_form *form, struct simplex *simplex,
                                struct monitor *monitor, struct branch_and_cut **solver)
{
    const size_t n = form->program->columns;
    struct branch_and_cut *made = *solver = allocate(1, sizeof *made);
    if (!made)
        return HW_ERROR_MEMORY;
    *made = (struct branch_and_cut){.form = form,
                                    .simplex = simplex,
                                    .monitor = monitor,
                                    .rows = (int)sparse_rows(&form->program->rows),
                                    .columns = (int)n,
                                    .plain_budget = FIRST_PLAIN_NODES,
                                    .cut_budget = BRIEF_NODES,
                                    .indices = allocate(n + 1, sizeof *made->indices),
                                    .values = allocate(n + 1, sizeof *made->values)};
    return made->indices && made->values ? simplex_guard(simplex, load, made) : HW_ERROR_MEMORY;
}

void branch_and_cut_free(struct branch_and_cut *solver)
{
    if (!solver)
        return;
    free(solver->indices);
    free(solver->values);
    free(solver);
}

hw_status branch_and_cut_set_form(struct branch_and_cut *solver, const struct integer_form *form)
{
    solver->form = form;
    return simplex_guard(solver->simplex, load_rows, solver);
}

static struct bounds bounds_in_use(const struct branch_and_cut *solver, int column)
{
    const struct bounds given = solver->mip->bounds[column];
    if (solver->with_loose_bounds || given.lower == given.upper)
        return given;
    const struct interval tight =
        without_loose_bounds(interval_of(given.lower, given.upper), LEAST_LOOSE_BOUND);
    return (struct bounds){tight.lower.value, tight.upper.value};
}

/* ---- The callback ---- */

static double incumbent_value(const struct branch_and_cut *solver)
{
    return glp_mip_obj_val(solver->problem) - solver->shift;
}

static bool passes_loose_bound(const struct branch_and_cut *solver)
{
    for (int j = 0; j < solver->columns; j++) {
        const struct bounds given = solver->mip->bounds[j], used = bounds_in_use(solver, j);
        const double x = glp_mip_col_val(solver->problem, j + 1);
        if ((isinf(used.lower) && x < given.lower) || (isinf(used.upper) && x > given.upper))
            return true;
    }
    return false;
}

/* Only the relaxation of the node that gave a point has it before its integers were rounded. */
static void note_better_point(struct branch_and_cut *solver, bool of_this_node)
{
    struct mip *mip = solver->mip;
    const int status = glp_mip_status(solver->problem);
    if ((status != GLP_FEAS && status != GLP_OPT) || incumbent_value(solver) >= solver->known)
        return;
    if (passes_loose_bound(solver)) {
        solver->interruption = BY_LOOSE_BOUND;
        return;
    }
    for (int j = 0; j < solver->columns; j++)
        mip->x[j] = (of_this_node ? glp_get_col_prim : glp_mip_col_val)(solver->problem, j + 1);
    mip->value = solver->known = incumbent_value(solver);
    mip->found = true;
}

static void offer_start(struct branch_and_cut *solver, glp_tree *tree)
{
    const struct mip *mip = solver->mip;
    const double *start = mip->found ? mip->x : mip->start;
    solver->start_is_offered = true;
    if (!start)
        return;
    for (int j = 0; j < solver->columns; j++)
        solver->values[j + 1] =
            glp_get_col_kind(solver->problem, j + 1) == GLP_CV ? start[j] : round(start[j]);
    if (glp_ios_heur_sol(tree, solver->values) == 0)
        solver->known = smaller(solver->known, incumbent_value(solver));
}

static void count_node(struct branch_and_cut *solver, glp_tree *tree)
{
    solver->steps = 0;
    if (++solver->nodes % NODES_PER_BOUND == 0) {
        const double open = glp_ios_node_bound(tree, glp_ios_best_node(tree)) - solver->shift;
        solver->mip->dual_bound = larger(solver->mip->dual_bound, smaller(open, solver->known));
    }
    const double budget = solver->with_cuts ? solver->cut_budget : solver->plain_budget;
    if (solver->mip->brief ? solver->nodes > BRIEF_NODES
                           : solver->form->bears_cuts && (double)solver->nodes > budget)
        solver->interruption = BY_NODES;
}

static void on_event(glp_tree *tree, void *context)
{
    struct branch_and_cut *solver = context;
    const int reason = glp_ios_reason(tree);
    note_better_point(solver, reason == GLP_IBINGO);
    if (reason == GLP_IHEUR && !solver->start_is_offered)
        offer_start(solver, tree);
    if (reason == GLP_ISELECT)
        count_node(solver, tree);
    if (reason == GLP_IBRANCH && solver->unbounded != NO_INDEX &&
        glp_ios_node_level(tree, glp_ios_curr_node(tree)) + ++solver->steps >
            MOST_LEVELS + solver->columns)
        solver->interruption = BY_DEPTH;
    if (monitor_poll(solver->monitor) == STOPPED)
        solver->interruption = BY_MONITOR;
    if (solver->interruption != NOT_INTERRUPTED)
        glp_ios_terminate(tree);
}

/* ---- Solving ---- */

/* Returns GLPK's status, or 0 after a failure. Its lines of progress poll the monitor. */
static int solve_relaxation(const struct branch_and_cut *solver, bool afresh)
{
    glp_smcp parameters;
    glp_init_smcp(&parameters);
    parameters.msg_lev = GLP_MSG_ON;
    parameters.out_frq = parameters.out_dly = POLL_MILLISECONDS;
    parameters.it_lim = PIVOTS_PER_VARIABLE * (solver->rows + solver->columns) + LEAST_PIVOT_LIMIT;
    if (afresh)
        glp_adv_basis(solver->problem, 0);
    return glp_simplex(solver->problem, &parameters) ? 0 : glp_get_status(solver->problem);
}

static void set_column_bounds(const struct branch_and_cut *solver, int column, struct bounds bounds)
{
    glp_set_col_bnds(solver->problem, column + 1, bound_type(bounds), bounds.lower, bounds.upper);
}

/* Confines the integer columns to the box about the relaxation's optimum that holds an integer
 * one. */
static void confine(struct branch_and_cut *solver)
{
    solver->unbounded = NO_INDEX;
    for (int j = 0; j < solver->columns; j++) {
        if (!hw_program_is_integer(solver->form->program, (size_t)j))
            continue;
        const double x = glp_get_col_prim(solver->problem, j + 1);
        const struct bounds given = bounds_in_use(solver, j);
        const struct bounds box = {larger(given.lower, floor(x - solver->form->proximity)),
                                   smaller(given.upper, ceil(x + solver->form->proximity))};
        if (isinf(box.upper - box.lower))
            solver->unbounded = (uint32_t)j;
        set_column_bounds(solver, j, box);
    }
}

/* GLPK's gap is a share of the objective's value, but its round-off is one of the terms. A constant
 * lifts the first to the second, or else ties with a value near 0 would never be pruned. */
static void shift_objective(struct branch_and_cut *solver)
{
    double terms = LP_COST_SIZE;
    for (int j = 0; j < solver->columns; j++)
        terms += fabs(solver->mip->costs[j] * glp_get_col_prim(solver->problem, j + 1));
    solver->shift = ceil(terms - glp_get_obj_val(solver->problem));
    glp_set_obj_coef(solver->problem, 0, solver->shift);
}

static int branch(struct branch_and_cut *solver)
{
    glp_iocp parameters;
    glp_init_iocp(&parameters);
    parameters.msg_lev = GLP_MSG_ON;
    parameters.out_dly = POLL_MILLISECONDS;
    parameters.tol_int = INTEGRALITY;
    parameters.tol_obj = INTEGER_GAP;
    parameters.cb_func = on_event;
    parameters.cb_info = solver;
    if (solver->with_cuts) {
        parameters.br_tech = GLP_BR_PCH;
        parameters.gmi_cuts = parameters.mir_cuts = parameters.cov_cuts = GLP_ON;
    }
    const int failure = glp_intopt(solver->problem, &parameters);
    note_better_point(solver, false);
    return failure || solver->interruption != NOT_INTERRUPTED ? 0 : glp_mip_status(solver->problem);
}

static int search(struct branch_and_cut *solver, bool afresh)
{
    struct mip *mip = solver->mip;
    solver->interruption = NOT_INTERRUPTED;
    solver->nodes = 0;
    solver->steps = 0;
    solver->start_is_offered = false;
    for (int j = 0; j < solver->columns; j++) {
        set_column_bounds(solver, j, bounds_in_use(solver, j));
        glp_set_obj_coef(solver->problem, j + 1, mip->costs[j]);
    }
    glp_set_obj_coef(solver->problem, 0, 0);
    int status = solve_relaxation(solver, afresh);
    if (status == GLP_OPT) {
        mip->dual_bound = larger(mip->dual_bound, glp_get_obj_val(solver->problem));
        shift_objective(solver);
        confine(solver);
        status = solve_relaxation(solver, false);
    }
    return status == GLP_OPT ? branch(solver) : status == GLP_NOFEAS ? status : 0;
}

/* Changes the settings after a search that gave no optimum, and returns whether another is due. Any
 * other outcome may come from the old basis, and is tried again from a fresh one. */
static bool adapt(struct branch_and_cut *solver, bool *afresh)
{
    if (solver->interruption == BY_MONITOR || solver->mip->brief)
        return false;
    if (solver->interruption == BY_NODES) {
        solver->plain_budget *= solver->with_cuts ? BUDGET_GROWTH : 1;
        solver->cut_budget *= solver->with_cuts ? BUDGET_GROWTH : 1;
        solver->with_cuts = !solver->with_cuts;
    } else if (solver->interruption == NOT_INTERRUPTED && solver->with_cuts &&
               solver->status != GLP_NOFEAS) {
        solver->with_cuts = false; /* the cuts may have made it fail */
        solver->plain_budget *= BUDGET_GROWTH;
    } else if (solver->interruption == NOT_INTERRUPTED && !*afresh) {
        *afresh = true;
    } else if (solver->status != GLP_NOFEAS && !solver->with_loose_bounds) {
        solver->with_loose_bounds = true;
    } else {
        return false;
    }
    return true;
}

static void solve(struct simplex *simplex, void *argument)
{
    struct branch_and_cut *solver = argument;
    bool afresh = false;
    (void)simplex;
    glp_set_it_cnt(solver->problem, 0);
    solver->with_cuts = false;
    do
        solver->status = search(solver, afresh);
    while (solver->status != GLP_OPT && adapt(solver, &afresh));
    if (solver->with_cuts)
        solver->plain_budget = larger(solver->plain_budget / BUDGET_GROWTH, BRIEF_NODES);
    statistics_count(COUNT_PIVOTS, (size_t)glp_get_it_cnt(solver->problem));
}

static hw_status refuse_unbounded(const struct branch_and_cut *solver)
{
    const hw_program *program = solver->form->program;
    const char *const *names = hw_program_column_names(program);
    char column[96];
    if (names)
        snprintf(column, sizeof column, "'%.80s'", names[solver->unbounded]);
    else
        snprintf(column, sizeof column, "column %zu", (size_t)solver->unbounded);
    return FAIL_AT(simplex_error(solver->simplex), HW_ERROR_UNSUPPORTED, program_place(program),
                   "branch and cut does not come to an end: give bounds to the integer variables, "
                   "such as %s",
                   column);
}

hw_status branch_and_cut_minimize(struct branch_and_cut *solver, struct mip *mip)
{
    solver->mip = mip;
    solver->known = INFINITY;
    mip->found = false;
    mip->dual_bound = -INFINITY;
    TRY(simplex_guard(solver->simplex, solve, solver));
    mip->outcome = solver->status == GLP_OPT      ? MIP_OPTIMAL
                   : solver->status == GLP_NOFEAS ? MIP_INFEASIBLE
                                                  : MIP_UNDECIDED;
    if (solver->interruption == BY_MONITOR)
        return STOPPED;
    if (mip->outcome != MIP_UNDECIDED || mip->brief)
        return HW_OK;
    if (solver->interruption == BY_DEPTH)
        return refuse_unbounded(solver);
    return FAIL_AT(simplex_error(solver->simplex), HW_ERROR_NUMERICAL,
                   program_place(solver->form->program),
                   "branch and cut failed on a weighted sum, even from a fresh start");
}
