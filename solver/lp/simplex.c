/* The wrapper of GLPK's simplex method.
 *
 * GLPK aborts on an error unless its error hook jumps away, so each call that can fail is
 * guarded by setjmp(). Its tolerances are first set much tighter than its defaults, and are
 * loosened only if a solve fails. Solutions get one step of iterative refinement. */
#include "solver/lp/simplex.h"

#include "lib/base/dense.h"
#include "lib/base/own_thread.h"
#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"

#include <glpk.h>
#include <limits.h>
#include <setjmp.h>
#include <stdlib.h>

enum { ATTEMPTS = 3, PIVOTS_PER_VARIABLE = 20, LEAST_PIVOT_LIMIT = 10000, POLL_MILLISECONDS = 100 };

/* What glp_init_env() returns on a thread that has an environment already. */
enum { ENVIRONMENT_IN_USE = 1 };

struct held {
    int variable, status;
    struct bounds bounds;
};

struct simplex {
    glp_prob *problem;
    int rows, columns;
    bool warm; /* whether it has been solved before, or given a basis */
    double tolerance;
    /* Each of these has room for all variables, from index 1 on. */
    int *indices;
    double *values, *residual;
    double_double *x;
    struct held *held;
    size_t held_count;
    struct arena arena;
    jmp_buf escape;
    bool out_of_memory, escaped;
    struct monitor *monitor;
    hw_error *error;
    hw_status (*work)(struct simplex *simplex, void *context);
    void *context;
};

/* ---- Trapping GLPK's errors ---- */

static int on_output(void *context, const char *text)
{
    struct simplex *simplex = context;
    simplex->out_of_memory |= strstr(text, "no memory") != NULL;
    if (monitor_poll(simplex->monitor) == STOPPED)
        longjmp(simplex->escape, 1);
    return 1;
}

static void on_error(void *context)
{
    longjmp(((struct simplex *)context)->escape, 1);
}

/* After a failure, the problem must not be touched again. */
static hw_status guarded(struct simplex *simplex, void (*call)(struct simplex *, void *),
                         void *argument)
{
    if (setjmp(simplex->escape)) {
        simplex->escaped = true;
        return simplex->out_of_memory ? HW_ERROR_MEMORY
               : simplex->monitor && simplex->monitor->stopped
                   ? STOPPED
                   : FAIL(simplex->error, HW_ERROR_NUMERICAL, "GLPK met an internal error");
    }
    call(simplex, argument);
    return HW_OK;
}

hw_status simplex_guard(struct simplex *simplex, void (*call)(struct simplex *, void *),
                        void *argument)
{
    return guarded(simplex, call, argument);
}

static void create_problem(struct simplex *simplex, void *unused)
{
    (void)unused;
    simplex->problem = glp_create_prob();
}

static hw_status run_session(void *argument)
{
    struct simplex *simplex = argument;
    /* configure has checked this, but a shared library may have been exchanged since. */
    if (!glp_config("TLS"))
        return FAIL(simplex->error, HW_ERROR_UNSUPPORTED,
                    "this GLPK is not thread-safe: build it without --disable-reentrant");
    const int started = glp_init_env();
    if (started == ENVIRONMENT_IN_USE)
        return FAIL(simplex->error, HW_ERROR_UNSUPPORTED,
                    "no thread can be started, and this one already uses GLPK");
    if (started != 0)
        return HW_ERROR_MEMORY;
    glp_term_hook(on_output, simplex);
    glp_error_hook(on_error, simplex);
    hw_status status = guarded(simplex, create_problem, NULL);
    if (status == HW_OK)
        status = simplex->work(simplex, simplex->context);
    glp_free_env();
    return status;
}

hw_status simplex_session(hw_status (*work)(struct simplex *simplex, void *context), void *context,
                          hw_error *error)
{
    struct simplex simplex = {.work = work, .context = context, .error = error};
    const hw_status status = run_on_own_thread(run_session, &simplex);
    arena_free(&simplex.arena);
    return status;
}

bool simplex_is_usable(const struct simplex *simplex)
{
    return !simplex->escaped;
}

hw_error *simplex_error(const struct simplex *simplex)
{
    return simplex->error;
}

void simplex_set_monitor(struct simplex *simplex, struct monitor *monitor)
{
    simplex->monitor = monitor;
}

/* ---- Building ---- */

static void add_variables(struct simplex *simplex, void *unused)
{
    (void)unused;
    const int rows = glp_get_num_rows(simplex->problem);
    const int columns = glp_get_num_cols(simplex->problem);
    if (simplex->rows > rows)
        glp_add_rows(simplex->problem, simplex->rows - rows);
    if (simplex->columns > columns)
        glp_add_cols(simplex->problem, simplex->columns - columns);
    for (int j = columns + 1; j <= simplex->columns; j++)
        glp_set_col_bnds(simplex->problem, j, GLP_FR, 0, 0);
}

hw_status simplex_extend(struct simplex *simplex, size_t rows, size_t columns)
{
    simplex->rows += (int)rows;
    simplex->columns += (int)columns;
    const size_t room = (size_t)simplex->rows + (size_t)simplex->columns + 1;
    arena_free(&simplex->arena);
    ARENA_NEW(&simplex->arena, simplex->indices, room);
    ARENA_NEW(&simplex->arena, simplex->values, room);
    ARENA_NEW(&simplex->arena, simplex->residual, room);
    ARENA_NEW(&simplex->arena, simplex->x, room);
    ARENA_NEW(&simplex->arena, simplex->held, room);
    return simplex->arena.failed ? HW_ERROR_MEMORY : guarded(simplex, add_variables, NULL);
}

struct line {
    void (*set)(glp_prob *, int, int, const int *, const double *);
    size_t index, count;
    const uint32_t *indices;
    const double *values;
};

static void set_line(struct simplex *simplex, void *argument)
{
    const struct line *line = argument;
    for (size_t i = 0; i < line->count; i++) {
        simplex->indices[i + 1] = (int)line->indices[i] + 1;
        simplex->values[i + 1] = line->values[i];
    }
    line->set(simplex->problem, (int)line->index + 1, (int)line->count, simplex->indices,
              simplex->values);
}

hw_status simplex_set_row(struct simplex *simplex, size_t row, size_t count,
                          const uint32_t *columns, const double *values)
{
    return guarded(simplex, set_line, &(struct line){glp_set_mat_row, row, count, columns, values});
}

hw_status simplex_set_column(struct simplex *simplex, size_t column, size_t count,
                             const uint32_t *rows, const double *values)
{
    return guarded(simplex, set_line, &(struct line){glp_set_mat_col, column, count, rows, values});
}

/* Variables count from 1 here, as in GLPK. */
static void set_bounds(struct simplex *simplex, int variable, struct bounds bounds)
{
    const bool lower = isfinite(bounds.lower), upper = isfinite(bounds.upper);
    const int both = bounds.lower == bounds.upper ? GLP_FX : GLP_DB;
    const int type = lower ? (upper ? both : GLP_LO) : (upper ? GLP_UP : GLP_FR);
    if (variable <= simplex->rows)
        glp_set_row_bnds(simplex->problem, variable, type, bounds.lower, bounds.upper);
    else
        glp_set_col_bnds(simplex->problem, variable - simplex->rows, type, bounds.lower,
                         bounds.upper);
}

void simplex_set_row_bounds(struct simplex *simplex, size_t row, struct bounds bounds)
{
    set_bounds(simplex, (int)row + 1, bounds);
}

void simplex_set_column_bounds(struct simplex *simplex, size_t column, struct bounds bounds)
{
    set_bounds(simplex, simplex->rows + (int)column + 1, bounds);
}

void simplex_set_cost(struct simplex *simplex, size_t column, double cost)
{
    glp_set_obj_coef(simplex->problem, (int)column + 1, cost);
}

/* ---- Solving ---- */

struct request {
    bool dual;
    int status; /* GLPK's, or 0 after a failure */
};

/* GLPK may report an optimum from a basis that is singular but for round-off, so the residual of
 * the equations is checked. */
static bool solves_its_equations(const struct simplex *simplex)
{
    double absolute, relative;
    int worst;
    glp_check_kkt(simplex->problem, GLP_SOL, GLP_KKT_PE, &absolute, &worst, &relative, &worst);
    return relative <= LP_RESIDUAL;
}

/* Returns GLPK's status, or 0 after a failure. */
static int try_solving(const struct simplex *simplex, const glp_smcp *parameters)
{
    glp_set_it_cnt(simplex->problem, 0);
    const int failure = glp_simplex(simplex->problem, parameters);
    statistics_count(COUNT_PIVOTS, (size_t)glp_get_it_cnt(simplex->problem));
    if (failure)
        return 0;
    const int status = glp_get_status(simplex->problem);
    if (status == GLP_OPT)
        return solves_its_equations(simplex) ? status : 0;
    return status == GLP_NOFEAS || status == GLP_UNBND ? status : 0;
}

/* An optimum is accepted at once. Any other outcome may be due to the tight tolerances or to the
 * old basis, and is accepted only when a fresh start with GLPK's own tolerances repeats it. */
static void solve(struct simplex *simplex, void *argument)
{
    struct request *request = argument;
    const double limit = PIVOTS_PER_VARIABLE * ((double)simplex->rows + simplex->columns);
    glp_smcp parameters;
    glp_init_smcp(&parameters);
    /* GLPK has no callback, but its lines of progress serve as one. */
    parameters.msg_lev = GLP_MSG_ON;
    parameters.out_frq = parameters.out_dly = POLL_MILLISECONDS;
    parameters.meth = request->dual ? GLP_DUALP : GLP_PRIMAL;
    parameters.tol_bnd = LP_FEASIBILITY;
    parameters.tol_dj = LP_OPTIMALITY;
    parameters.it_lim = (int)smaller(limit + LEAST_PIVOT_LIMIT, INT_MAX);
    request->status = simplex->warm ? try_solving(simplex, &parameters) : 0;
    parameters.meth = GLP_PRIMAL;
    for (int attempt = 0; attempt < ATTEMPTS && request->status != GLP_OPT; attempt++) {
        if (attempt > 0) {
            parameters.tol_bnd *= LP_RETRY_FACTOR;
            parameters.tol_dj *= LP_RETRY_FACTOR;
        }
        if (request->status == 0)
            glp_adv_basis(simplex->problem, 0);
        request->status = try_solving(simplex, &parameters);
    }
    simplex->warm = true;
    if (request->status == GLP_OPT)
        simplex->tolerance = larger(simplex->tolerance, parameters.tol_bnd);
}

hw_status simplex_solve(struct simplex *simplex, bool dual, enum lp_outcome *outcome)
{
    struct request request = {.dual = dual};
    TRY(monitor_poll(simplex->monitor));

    TRY(guarded(simplex, solve, &request));
    if (request.status == 0)
        return FAIL(simplex->error, HW_ERROR_NUMERICAL,
                    "the simplex method failed on a scalar problem, even from a fresh start");
    *outcome = request.status == GLP_OPT      ? LP_OPTIMAL
               : request.status == GLP_NOFEAS ? LP_INFEASIBLE
                                              : LP_UNBOUNDED;
    return HW_OK;
}

double simplex_tolerance(const struct simplex *simplex)
{
    return simplex->tolerance;
}

double simplex_value(const struct simplex *simplex)
{
    return glp_get_obj_val(simplex->problem);
}

double simplex_row_dual(const struct simplex *simplex, size_t row)
{
    return glp_get_row_dual(simplex->problem, (int)row + 1);
}

/* One step of iterative refinement on (I | -A) x = 0, with the residual in double-double
 * arithmetic. */
static void refine(struct simplex *simplex)
{
    glp_prob *problem = simplex->problem;
    if (simplex->rows == 0 || !(glp_bf_exists(problem) || glp_factorize(problem) == 0))
        return;
    for (int i = 1; i <= simplex->rows; i++) {
        struct compensated_sum sum = {-simplex->x[i].high, -simplex->x[i].low};
        for (int e = glp_get_mat_row(problem, i, simplex->indices, simplex->values); e > 0; e--)
            compensated_add_product(&sum, simplex->x[simplex->rows + simplex->indices[e]],
                                    simplex->values[e]);
        simplex->residual[i] = compensated_value(sum);
    }
    glp_ftran(problem, simplex->residual);
    for (int i = 1; i <= simplex->rows; i++) {
        double_double *x = &simplex->x[glp_get_bhead(problem, i)];
        *x = dd_add(*x, dd_of(simplex->residual[i]));
        *x = fabs(x->high) < LP_REFINED_ZERO ? dd_of(0) : *x;
    }
}

static void find_point(struct simplex *simplex, void *unused)
{
    (void)unused;
    for (int v = 1; v <= simplex->rows + simplex->columns; v++)
        simplex->x[v] =
            dd_of(v <= simplex->rows ? glp_get_row_prim(simplex->problem, v)
                                     : glp_get_col_prim(simplex->problem, v - simplex->rows));
    refine(simplex);
}

static double reduced_cost(const struct simplex *simplex, int variable)
{
    return variable <= simplex->rows ? glp_get_row_dual(simplex->problem, variable)
                                     : glp_get_col_dual(simplex->problem, variable - simplex->rows);
}

/* The variable that nothing blocks moves by one, and refinement makes the basic ones follow. */
static void find_ray(struct simplex *simplex, void *unused)
{
    (void)unused;
    const int moving = glp_get_unbnd_ray(simplex->problem);
    for (int v = 1; v <= simplex->rows + simplex->columns; v++)
        simplex->x[v] = dd_of(v != moving ? 0 : reduced_cost(simplex, v) < 0 ? 1 : -1);
    refine(simplex);
    refine(simplex);
}

hw_status simplex_solution(struct simplex *simplex, bool ray, const double_double **x)
{
    *x = simplex->x + 1 + simplex->rows;
    return guarded(simplex, ray ? find_ray : find_point, NULL);
}

/* The side on which a variable is beyond its bounds: -1, 1, or else 0. */
static int violated_side(glp_prob *problem, int row, int column)
{
    const double x = column > 0 ? glp_get_col_prim(problem, column)
                                : glp_get_row_prim(problem, row),
                 lower =
                     column > 0 ? glp_get_col_lb(problem, column) : glp_get_row_lb(problem, row),
                 upper =
                     column > 0 ? glp_get_col_ub(problem, column) : glp_get_row_ub(problem, row),
                 margin = LP_DRIFT * LP_FEASIBILITY * larger(1, fabs(x));
    return (x > upper + margin) - (x < lower - margin);
}

/* The dual solution of phase 1, which minimises the sum of the violations. */
static void find_farkas_multipliers(struct simplex *simplex, void *unused)
{
    (void)unused;
    glp_prob *problem = simplex->problem;
    zero_vector(simplex->residual + 1, (size_t)simplex->rows);
    if (simplex->rows == 0 || !(glp_bf_exists(problem) || glp_factorize(problem) == 0))
        return;
    for (int i = 1; i <= simplex->rows; i++) {
        const int variable = glp_get_bhead(problem, i);
        simplex->residual[i] = violated_side(problem, variable, variable - simplex->rows);
    }
    glp_btran(problem, simplex->residual);
}

hw_status simplex_farkas_multipliers(struct simplex *simplex, const double **multipliers)
{
    *multipliers = simplex->residual + 1;
    return guarded(simplex, find_farkas_multipliers, NULL);
}

/* ---- Bases ---- */

static int get_status(const struct simplex *simplex, int variable)
{
    return variable <= simplex->rows ? glp_get_row_stat(simplex->problem, variable)
                                     : glp_get_col_stat(simplex->problem, variable - simplex->rows);
}

static void set_status(struct simplex *simplex, int variable, int status)
{
    if (variable <= simplex->rows)
        glp_set_row_stat(simplex->problem, variable, status);
    else
        glp_set_col_stat(simplex->problem, variable - simplex->rows, status);
}

void simplex_hold_face(struct simplex *simplex)
{
    glp_prob *problem = simplex->problem;
    for (int variable = 1; variable <= simplex->rows + simplex->columns; variable++) {
        const int status = get_status(simplex, variable), j = variable - simplex->rows;
        if ((status != GLP_NL && status != GLP_NU) ||
            fabs(reduced_cost(simplex, variable)) <= LP_TIE)
            continue;
        const double lower = j > 0 ? glp_get_col_lb(problem, j) : glp_get_row_lb(problem, variable);
        const double upper = j > 0 ? glp_get_col_ub(problem, j) : glp_get_row_ub(problem, variable);
        const struct bounds bounds = {lower == -DBL_MAX ? -INFINITY : lower,
                                      upper == DBL_MAX ? INFINITY : upper};
        const double value = status == GLP_NL ? lower : upper;
        simplex->held[simplex->held_count++] = (struct held){variable, status, bounds};
        set_bounds(simplex, variable, (struct bounds){value, value});
    }
}

void simplex_release_face(struct simplex *simplex)
{
    while (simplex->held_count) {
        const struct held *held = &simplex->held[--simplex->held_count];
        set_bounds(simplex, held->variable, held->bounds);
        if (get_status(simplex, held->variable) != GLP_BS)
            set_status(simplex, held->variable, held->status);
    }
}

static void crash(struct simplex *simplex, void *unused)
{
    (void)unused;
    glp_adv_basis(simplex->problem, 0);
}

hw_status simplex_crash(struct simplex *simplex)
{
    return guarded(simplex, crash, NULL);
}

_Static_assert(BASIC == GLP_BS && AT_LOWER == GLP_NL && AT_UPPER == GLP_NU, "GLPK's statuses");

/* GLPK tells the statuses "fixed" and "free" from the bounds. */
void simplex_save_basis(const struct simplex *simplex, uint8_t *basis)
{
    memset(basis, 0, basis_bytes((size_t)simplex->rows + (size_t)simplex->columns));
    for (int v = 0; v < simplex->rows + simplex->columns; v++) {
        const int status = get_status(simplex, v + 1);
        basis_set_status(basis, (size_t)v, status <= GLP_NU ? (enum basis_status)status : AT_LOWER);
    }
}

void simplex_load_basis(struct simplex *simplex, const uint8_t *basis)
{
    for (int v = 0; v < simplex->rows + simplex->columns; v++)
        set_status(simplex, v + 1, (int)basis_status(basis, (size_t)v));
    simplex->warm = true;
}
