/* The state of the re-optimiser, a revised primal simplex method with bounded variables:
 *
 *     minimise c.x  subject to  (I | -A) x = 0,  lower <= x <= upper.
 *
 * This file loads bases and finds their solutions. pricing.c has the outer loop, and pivot.c its
 * steps. */
#include "solver/lp/reoptimizer.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

/* More exchanges than these take longer than factoring afresh. */
enum { MOST_EXCHANGES = 10 };

hw_status reoptimizer_create(const struct equations *system, struct reoptimizer *solver)
{
    const size_t m = system->m, lines = m + system->q + 1;
    struct arena *arena = &solver->arena;
    *solver = (struct reoptimizer){.system = system};
    double **short_ones[] = {
        &solver->x,     &solver->lower,        &solver->upper,         &solver->shifts,
        &solver->rooms, &solver->column.value, &solver->list.multiples};
    double **long_ones[] = {&solver->resting,   &solver->costs,        &solver->reduced,
                            &solver->moves,     &solver->edge_weights, &solver->reference,
                            &solver->pivot_row, &solver->products,     &solver->held};
    uint32_t **lists[] = {&solver->basic, &solver->tied, &solver->column.index,
                          &solver->duals.index};
    for (size_t i = 0; i < COUNT_OF(short_ones); i++)
        ARENA_NEW(arena, *short_ones[i], lines);
    for (size_t i = 0; i < COUNT_OF(long_ones); i++)
        *long_ones[i] = arena_aligned(arena, system->padded, sizeof(double));
    for (size_t k = 0; reoptimizer_prices_objectives(system) && k < system->q; k++)
        solver->prices.reduced[k] = arena_aligned(arena, system->padded, sizeof(double));
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        ARENA_NEW(arena, *lists[i], lines);
    ARENA_NEW(arena, solver->list.rows, lines);
    ARENA_NEW(arena, solver->list.pairs, m);
    ARENA_NEW(arena, solver->duals.value, lines);
    ARENA_NEW(arena, solver->residuals, m);
    ARENA_NEW(arena, solver->basis, basis_bytes(system->variables));
    TRY(factor_create(m, &solver->factor));
    return arena->failed ? HW_ERROR_MEMORY : HW_OK;
}

void reoptimizer_free(struct reoptimizer *solver)
{
    factor_free(&solver->factor);
    factor_cache_free(&solver->cache);
    arena_free(&solver->arena);
}

/* A free variable that is not basic stands at zero. */
void reoptimizer_place(struct reoptimizer *solver, size_t variable, enum basis_status status)
{
    const double lower = solver->system->lower[variable], upper = solver->system->upper[variable];
    const double bound = status == AT_UPPER ? upper : lower;
    if (isinf(lower) && isinf(upper)) {
        solver->loose_count -= basis_status(solver->basis, variable) > BASIC;
        solver->loose_count += status > BASIC;
    }
    basis_set_status(solver->basis, variable,
                     lower == upper && status != BASIC ? AT_LOWER : status);
    solver->moves[variable] = status == BASIC || lower == upper ? 0 : status == AT_LOWER ? 1 : -1;
    solver->resting[variable] = status == BASIC || isinf(bound) ? 0 : bound;
}

static void add_column(struct reoptimizer *solver, size_t variable, double multiple)
{
    const struct equations *system = solver->system;
    for (uint32_t e = system->columns[variable].first; e < system->columns[variable].end; e++)
        factor_add(&solver->factor, system->entries.index[e], multiple * system->entries.value[e]);
}

void reoptimizer_find_column(struct reoptimizer *solver, uint32_t variable)
{
    add_column(solver, variable, 1);
    factor_solve(&solver->factor, &solver->column);
}

static void find_values(struct reoptimizer *solver)
{
    const struct indices *offset = &solver->system->offset;
    for (size_t i = 0; i < offset->count; i++)
        if (solver->resting[offset->at[i]] != 0)
            add_column(solver, offset->at[i], -solver->resting[offset->at[i]]);
    factor_solve(&solver->factor, &solver->column);
    zero_vector(solver->x, solver->system->m);
    for (size_t e = 0; e < solver->column.count; e++)
        solver->x[solver->column.index[e]] = solver->column.value[e];
}

/* Puts each value that is within round-off of a bound on it, and gives up if one is well beyond. */
static void settle_values(struct reoptimizer *solver)
{
    const size_t m = solver->system->m;
    const double margin = LP_DRIFT * LP_FEASIBILITY * larger(1, norm_max(solver->x, m));
    bool within = true;
    for (size_t p = 0; p < m; p++) {
        const double x = solver->x[p], lower = solver->lower[p], upper = solver->upper[p];
        within &= (x >= lower - margin) & (x <= upper + margin);
        solver->x[p] = settled(x, lower, upper);
    }
    if (!within)
        reoptimizer_give_up(solver);
}

static hw_status factor_afresh(struct reoptimizer *solver)
{
    bool singular;
    solver->prices.are_current = false;
    reoptimizer_give_up(solver);
    TRY(factor_build_cached(&solver->cache, &solver->factor, &solver->system->entries,
                            solver->system->columns, solver->basic, &singular));
    if (!singular) {
        solver->state = REOPTIMIZER_READY;
        find_values(solver);
    }
    return HW_OK;
}

hw_status reoptimizer_refresh(struct reoptimizer *solver)
{
    TRY(factor_afresh(solver));
    settle_values(solver);
    return HW_OK;
}

/* Bases of one problem agree in most variables, so they are compared a word at a time. Returns
 * whether any differed. */
static bool take_statuses(struct reoptimizer *solver, const uint8_t *basis)
{
    const size_t variables = solver->system->variables;
    bool differed = false;
    for (size_t first = 0; first < variables; first += BASIS_WORD)
        for (uint64_t rest = basis_differences(solver->basis, basis, first); rest;
             rest &= rest - 1) {
            const size_t v = first + bits_lowest(rest) / 2;
            if (v < variables)
                reoptimizer_place(solver, v, basis_status(basis, v));
            differed = true;
        }
    return differed;
}

static void set_basic(struct reoptimizer *solver, size_t p, uint32_t variable)
{
    solver->basic[p] = variable;
    solver->lower[p] = solver->system->lower[variable];
    solver->upper[p] = solver->system->upper[variable];
}

/* A basis with the wrong number of basic variables is refused. */
hw_status reoptimizer_factor(struct reoptimizer *solver, const uint8_t *basis)
{
    const struct equations *system = solver->system;
    size_t count = 0;
    take_statuses(solver, basis);
    for (size_t first = 0; first < system->variables; first += BASIS_WORD)
        for (uint64_t rest = basis_basic_bits(basis, first); rest; rest &= rest - 1) {
            if (count == system->m)
                return reoptimizer_give_up(solver);
            set_basic(solver, count++, (uint32_t)(first + bits_lowest(rest) / 2));
        }
    solver->random = 0;
    return count == system->m ? factor_afresh(solver) : reoptimizer_give_up(solver);
}

hw_status reoptimizer_load(struct reoptimizer *solver, const uint8_t *basis)
{
    TRY(reoptimizer_factor(solver, basis));
    settle_values(solver);
    return HW_OK;
}

hw_status reoptimizer_exchange(struct reoptimizer *solver, uint32_t entering, uint32_t p,
                               double pivot, bool *stale)
{
    set_basic(solver, p, entering);
    solver->prices.are_current = false;
    return factor_replace(&solver->factor, p, pivot, stale);
}

/* Exchanges a variable for the one with the largest pivot among those that `basis` lacks. */
static hw_status exchange_towards(struct reoptimizer *solver, const uint8_t *basis,
                                  uint32_t entering, bool *stale)
{
    const struct packed *column = &solver->column;
    double pivot = 0;
    uint32_t p = NO_INDEX;
    reoptimizer_find_column(solver, entering);
    for (size_t e = 0; e < column->count; e++)
        if (basis_status(basis, solver->basic[column->index[e]]) != BASIC &&
            fabs(column->value[e]) > fabs(pivot)) {
            pivot = column->value[e];
            p = column->index[e];
        }
    *stale = !(fabs(pivot) > LP_TIED_PIVOT * norm_max(column->value, column->count));
    if (*stale)
        return HW_OK;
    factor_add_left(&solver->factor, p, (pair){1, 0});
    factor_solve_left(&solver->factor, NULL);
    return reoptimizer_exchange(solver, entering, p, pivot, stale);
}

hw_status reoptimizer_move(struct reoptimizer *solver, const uint8_t *basis)
{
    uint32_t entering[MOST_EXCHANGES];
    size_t count = 0, leaving = 0;
    bool stale = reoptimizer_gave_up(solver);
    for (size_t first = 0; !stale && first < solver->system->variables; first += BASIS_WORD) {
        const uint64_t own = basis_basic_bits(solver->basis, first),
                       other = basis_basic_bits(basis, first);
        for (uint64_t rest = own & ~other; rest; rest &= rest - 1)
            leaving++;
        for (uint64_t rest = other & ~own; rest && !(stale = count == MOST_EXCHANGES);
             rest &= rest - 1)
            entering[count++] = (uint32_t)(first + bits_lowest(rest) / 2);
    }
    stale |= count != leaving || solver->factor.updates + count >= MOST_UPDATES;
    for (size_t i = 0; !stale && i < count; i++)
        TRY(exchange_towards(solver, basis, entering[i], &stale));
    if (!stale && take_statuses(solver, basis)) {
        find_values(solver);
        settle_values(solver);
    }
    return stale || reoptimizer_gave_up(solver) ? reoptimizer_load(solver, basis) : HW_OK;
}

void reoptimizer_objectives(const struct reoptimizer *solver, double *y)
{
    const struct equations *system = solver->system;
    double *x = solver->products;
    for (size_t i = 0; i < system->offset.count; i++)
        x[system->offset.at[i]] = solver->resting[system->offset.at[i]];
    for (size_t p = 0; p < system->m; p++)
        x[solver->basic[p]] = solver->x[p];
    for (size_t k = 0; k < system->q; k++) {
        const struct span row = system->rows[system->m + k].entries;
        y[k] = 0;
        for (uint32_t e = row.first; e < row.end; e++)
            y[k] += system->entries.value[e] * x[system->entries.index[e]];
    }
    zero_vector(x, system->variables);
}

static inline void add_to_residuals(const struct reoptimizer *solver, uint32_t variable,
                                    double value)
{
    const struct equations *system = solver->system;
    const struct span column = system->columns[variable];
    for (uint32_t e = column.first; value != 0 && e < column.end; e++)
        compensated_add_product(&solver->residuals[system->entries.index[e]], dd_of(value),
                                system->entries.value[e]);
}

/* One step of iterative refinement, with the residual in double-double arithmetic. */
bool reoptimizer_solution(struct reoptimizer *solver, double_double *x)
{
    const struct equations *system = solver->system;
    const struct packed *changes = &solver->column;
    memset(solver->residuals, 0, system->m * sizeof *solver->residuals);
    memset(x, 0, system->variables * sizeof *x);
    for (size_t i = 0; i < system->offset.count; i++) {
        const uint32_t v = system->offset.at[i];
        add_to_residuals(solver, v, x[v].high = solver->resting[v]);
    }
    for (size_t p = 0; p < system->m; p++)
        add_to_residuals(solver, solver->basic[p], x[solver->basic[p]].high = solver->x[p]);
    for (uint32_t i = 0; i < system->m; i++)
        factor_add(&solver->factor, i, -compensated_value(solver->residuals[i]) * REFINEMENT_SCALE);
    factor_solve(&solver->factor, &solver->column);
    const double noise = LP_FEASIBILITY * larger(1, norm_max(solver->x, system->m));
    bool feasible = true;
    for (size_t e = 0; e < changes->count; e++) {
        const uint32_t p = changes->index[e];
        const double_double own = dd_sum(solver->x[p], changes->value[e] / REFINEMENT_SCALE);
        x[solver->basic[p]] = fabs(own.high) < LP_REFINED_ZERO ? dd_of(0) : own;
        feasible &= (own.high >= solver->lower[p] - noise) & (own.high <= solver->upper[p] + noise);
        solver->x[p] = settled(own.high, solver->lower[p], solver->upper[p]);
    }
    return feasible;
}
