/* Solves with a basis by iterative refinement (Wilkinson, 1963). The factors are in doubles, and
 * each residual is computed in pairs of doubles. So a round gains as many digits as the factors
 * have, until the pairs have no more. */
#include "solver/lp/precise_system.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"
#include "solver/lp/loose_bounds.h"

/* The error is taken to be this many times the last correction. */
enum { MOST_ROUNDS = 8, ERROR_PER_CORRECTION = 16 };

/* The factor is a power of two. */
static double_double scaled_pair(struct typed number, double factor)
{
    return (double_double){number.value * factor, typed_remainder(number) * factor};
}

static void push_entry(struct precise_system *system, size_t variable, size_t row,
                       double_double entry)
{
    const uint32_t place = system->columns[variable].end++;
    system->entries.index[place] = (uint32_t)row;
    system->entries.value[place] = entry.high;
    system->remainders[place] = entry.low;
    system->column_sizes[variable] += fabs(entry.high);
}

static void load_columns(struct precise_system *system, const double *units)
{
    const struct sparse *rows = &system->program->rows;
    for (size_t e = 0; e < rows->values.count; e++)
        system->columns[system->m + rows->pattern.items.at[e]].end++;
    for (size_t v = 0; v < system->variables; v++) {
        const uint32_t first = (uint32_t)system->entries.count;
        system->entries.count += v < system->m ? 1 : system->columns[v].end;
        system->columns[v] = (struct span){first, first};
    }
    for (size_t i = 0; i < system->m; i++) {
        push_entry(system, i, i, dd_of(1));
        for (size_t e = rows->pattern.start[i]; e < rows->pattern.start[i + 1]; e++) {
            const size_t v = system->m + rows->pattern.items.at[e];
            push_entry(system, v, i, scaled_pair(sparse_entry(rows, e), -units[v] / units[i]));
        }
    }
}

hw_status precise_system_create(const hw_program *program, const double *units,
                                struct precise_system *system)
{
    const struct sparse *objectives = &program->objectives;
    const size_t m = sparse_rows(&program->rows), variables = m + program->columns,
                 entries = m + program->rows.values.count;
    *system = (struct precise_system){.program = program, .m = m, .variables = variables};
    ARENA_NEW(&system->arena, system->remainders, entries);
    ARENA_NEW(&system->arena, system->columns, variables);
    ARENA_NEW(&system->arena, system->column_sizes, variables);
    ARENA_NEW(&system->arena, system->objectives, objectives->values.count);
    ARENA_NEW(&system->arena, system->lower, variables);
    ARENA_NEW(&system->arena, system->upper, variables);
    ARENA_NEW(&system->arena, system->basic, m);
    ARENA_NEW(&system->arena, system->sums, m);
    ARENA_NEW(&system->arena, system->residual, m);
    ARENA_NEW(&system->arena, system->correction, m);
    ARENA_NEW(&system->arena, system->factor, 1);
    ARENA_NEW(&system->arena, system->column.index, m + 1);
    ARENA_NEW(&system->arena, system->column.value, m + 1);
    ARENA_NEW(&system->arena, system->duals.index, m + 1);
    ARENA_NEW(&system->arena, system->duals.value, m + 1);
    TRY(system->arena.failed ? HW_ERROR_MEMORY : packed_reserve(&system->entries, entries));
    load_columns(system, units);
    for (size_t e = 0; e < objectives->values.count; e++) {
        const uint32_t j = objectives->pattern.items.at[e];
        if (!program_fixes(program, j))
            system->objectives[e] = scaled_pair(sparse_entry(objectives, e), units[m + j]);
    }
    for (size_t v = 0; v < variables; v++) {
        system->lower[v] = scaled_pair(variable_bounds(program, v)->lower, 1 / units[v]);
        system->upper[v] = scaled_pair(variable_bounds(program, v)->upper, 1 / units[v]);
    }
    return factor_create(m, system->factor);
}

void precise_system_free(struct precise_system *system)
{
    if (system->factor)
        factor_free(system->factor);
    packed_free(&system->entries);
    arena_free(&system->arena);
}

hw_status precise_system_factor(struct precise_system *system, bool *singular)
{
    return factor_build(system->factor, &system->entries, system->columns, system->basic, singular);
}

static inline void subtract_term(const struct precise_system *system, uint32_t entry,
                                 double_double multiple, struct compensated_sum *sum)
{
    compensated_add_product(sum, multiple, -system->entries.value[entry]);
    sum->errors -= multiple.high * system->remainders[entry];
}

double precise_system_reduce(const struct precise_system *system, size_t variable,
                             double_double cost, const double_double *y)
{
    struct compensated_sum sum = {cost.high, cost.low};
    for (uint32_t e = system->columns[variable].first; e < system->columns[variable].end; e++)
        if (y[system->entries.index[e]].high != 0)
            subtract_term(system, e, y[system->entries.index[e]], &sum);
    return compensated_value(sum);
}

static void find_residual(const struct precise_system *system, const double_double *x)
{
    memset(system->sums, 0, system->m * sizeof *system->sums);
    for (size_t v = 0; v < system->variables; v++)
        for (uint32_t e = system->columns[v].first; x[v].high != 0 && e < system->columns[v].end;
             e++)
            subtract_term(system, e, x[v], &system->sums[system->entries.index[e]]);
    for (size_t i = 0; i < system->m; i++)
        system->residual[i] = compensated_value(system->sums[i]);
}

static void solve_from_right(const struct precise_system *system)
{
    struct packed x = system->column;
    for (uint32_t i = 0; i < system->m; i++)
        factor_add(system->factor, i, system->residual[i]);
    factor_solve(system->factor, &x);
    for (size_t e = 0; e < x.count; e++)
        system->correction[x.index[e]] = x.value[e];
}

static void solve_from_left(const struct precise_system *system)
{
    struct packed_pairs y = system->duals;
    for (uint32_t p = 0; p < system->m; p++)
        factor_add_left(system->factor, p, (pair){system->residual[p], 0});
    factor_solve_left(system->factor, &y);
    for (size_t e = 0; e < y.count; e++)
        system->correction[y.index[e]] = y.value[e][0];
}

/* The residual is lifted above the entries that the factors drop. */
static void find_correction(const struct precise_system *system, bool from_left)
{
    const double size = norm_max(system->residual, system->m);
    zero_vector(system->correction, system->m);
    if (size < DBL_MIN * REFINEMENT_SCALE)
        return;
    scale_vector(system->residual, REFINEMENT_SCALE / size, system->m);
    (from_left ? solve_from_left : solve_from_right)(system);
    scale_vector(system->correction, size / REFINEMENT_SCALE, system->m);
}

/* Solves for the duals if there are costs, and else for the basic variables. */
static double refine(const struct precise_system *system, const double_double *costs,
                     double_double *unknowns)
{
    const size_t m = system->m, count = costs ? m : system->variables;
    double size = 0, change = INFINITY, previous = INFINITY;
    for (size_t p = 0; p < m; p++)
        unknowns[costs ? p : system->basic[p]] = dd_of(0);
    for (int round = 0; round < MOST_ROUNDS && change > PRECISE_NOISE * size && change <= previous;
         round++) {
        for (size_t p = 0; costs && p < m; p++)
            system->residual[p] =
                precise_system_reduce(system, system->basic[p], costs[system->basic[p]], unknowns);
        if (!costs)
            find_residual(system, unknowns);
        find_correction(system, costs != NULL);
        for (size_t p = 0; p < m; p++) {
            double_double *unknown = &unknowns[costs ? p : system->basic[p]];
            *unknown = dd_add(*unknown, dd_of(system->correction[p]));
        }
        size = 0;
        for (size_t i = 0; i < count; i++)
            size = larger(size, fabs(unknowns[i].high));
        previous = change / 2;
        change = norm_max(system->correction, m);
    }
    if (!all_finite(system->correction, m) || change > PRECISE_STALL * size)
        return INFINITY;
    const double error = larger(PRECISE_NOISE * size, ERROR_PER_CORRECTION * change);
    for (size_t p = 0; p < m; p++) {
        double_double *unknown = &unknowns[costs ? p : system->basic[p]];
        *unknown = fabs(unknown->high) <= error ? dd_of(0) : *unknown;
    }
    return error;
}

double precise_system_complete(const struct precise_system *system, double_double *x)
{
    return refine(system, NULL, x);
}

double precise_system_duals(const struct precise_system *system, const double_double *costs,
                            double_double *y)
{
    return refine(system, costs, y);
}
