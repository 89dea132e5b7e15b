/* Stores the scaled matrix for the re-optimiser, both by rows and by columns, and multiplies
 * vectors by it. Rows with many entries are also stored densely, for the vector kernels. */
#include "solver/lp/equations.h"

#include "lib/base/dense.h"

#include <stdlib.h>

/* A row counts as dense if more than one in DENSE_ROW of its entries is not zero. A kernel adds
 * DENSE_SPEED of its entries in the time of one sparse entry, since few dense rows fit the cache.
 */
enum { DENSE_ROW = 4, DENSE_SPEED = 3 };

/* Beginning a row takes as long as so many entries. */
enum { ROW_OVERHEAD = 8 };

static hw_status load_row(struct equations *system, const hw_program *program, const double *units,
                          size_t row)
{
    const bool objective = row >= system->m;
    const struct sparse *matrix = objective ? &program->objectives : &program->rows;
    const size_t own = objective ? row - system->m : row, n = program->columns;
    struct packed *entries = &system->entries;
    TRY(packed_reserve(entries, lists_size(&matrix->pattern, own)));
    const uint32_t first = (uint32_t)entries->count;
    for (size_t e = matrix->pattern.start[own]; e < matrix->pattern.start[own + 1]; e++) {
        const uint32_t j = matrix->pattern.items.at[e];
        if (!objective || !program_fixes(program, j))
            packed_push(entries, (uint32_t)system->m + j,
                        matrix->values.at[e] * (objective ? units[system->m + j]
                                                          : -units[system->m + j] / units[row]));
    }
    double *dense = DENSE_ROW * (entries->count - first) > n
                        ? arena_allocate(&system->arena, n + LANES, sizeof *dense)
                        : NULL;
    for (size_t e = first; dense && e < entries->count; e++)
        dense[entries->index[e] - system->m] = entries->value[e];
    const size_t size = entries->count - first;
    system->rows[row] = (struct equation_row){
        {first, (uint32_t)entries->count}, dense, (uint32_t)(dense ? n / DENSE_SPEED : size)};
    if (objective) {
        const double largest = norm_max(entries->value + first, size);
        system->sizes[own] = largest > 0 ? largest : 1;
    }
    return system->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

/* A counting sort, while the spans of the columns hold their lengths. */
static hw_status order_by_length(struct equations *system)
{
    uint32_t *starts = allocate(system->m + 2, sizeof *starts);
    if (!starts)
        return HW_ERROR_MEMORY;
    for (size_t v = system->m; v < system->variables; v++)
        starts[system->columns[v].end + 1]++;
    for (size_t length = 0; length <= system->m; length++)
        starts[length + 1] += starts[length];
    for (size_t v = system->m; v < system->variables; v++)
        system->by_length[starts[system->columns[v].end]++] = (uint32_t)v;
    free(starts);
    return HW_OK;
}

static hw_status load_columns(struct equations *system)
{
    struct packed *entries = &system->entries;
    const size_t count = system->m ? system->rows[system->m - 1].entries.end : 0;
    TRY(packed_reserve(entries, count + system->m));
    for (size_t e = 0; e < count; e++)
        system->columns[entries->index[e]].end++;
    TRY(order_by_length(system));
    for (size_t i = 0; i < system->variables; i++) {
        const size_t v = i < system->m ? i : system->by_length[i - system->m];
        const uint32_t size = v < system->m ? 1 : system->columns[v].end;
        system->columns[v] = (struct span){(uint32_t)entries->count, (uint32_t)entries->count};
        entries->count += size;
    }
    system->column_work = count + system->variables;
    for (uint32_t i = 0; i < system->m; i++)
        for (uint32_t e = system->rows[i].entries.first; e <= system->rows[i].entries.end; e++) {
            const bool unit = e == system->rows[i].entries.end;
            const uint32_t place = system->columns[unit ? i : entries->index[e]].end++;
            entries->index[place] = i;
            entries->value[place] = unit ? 1 : entries->value[e];
        }
    return HW_OK;
}

hw_status equations_create(const hw_program *program, const double *units, struct equations *system)
{
    const size_t m = sparse_rows(&program->rows), q = sparse_rows(&program->objectives),
                 variables = m + program->columns;
    *system = (struct equations){.m = m,
                                 .q = q,
                                 .variables = variables,
                                 .padded = (variables / LANES + 2) * LANES,
                                 .kernels = kernels_best()};
    ARENA_NEW(&system->arena, system->columns, variables);
    ARENA_NEW(&system->arena, system->by_length, program->columns);
    ARENA_NEW(&system->arena, system->rows, m + q);
    ARENA_NEW(&system->arena, system->sizes, q);
    ARENA_NEW(&system->arena, system->lower, variables);
    ARENA_NEW(&system->arena, system->upper, variables);
    if (system->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t row = 0; row < m + q; row++)
        TRY(load_row(system, program, units, row));
    for (uint32_t v = 0; v < variables; v++) {
        const struct interval *bounds =
            v < m ? &program->row_bounds[v] : &program->column_bounds[v - m];
        const double lower = system->lower[v] = bounds->lower.value / units[v],
                     upper = system->upper[v] = bounds->upper.value / units[v];
        if (isinf(lower) && isinf(upper))
            TRY(indices_push(&system->free, v));
        if ((isfinite(lower) && lower != 0) || (isfinite(upper) && upper != 0))
            TRY(indices_push(&system->offset, v));
    }
    return load_columns(system);
}

void equations_free(struct equations *system)
{
    packed_free(&system->entries);
    free(system->offset.at);
    free(system->free.at);
    arena_free(&system->arena);
}

/* Adds a multiple of a sparse row at once, and puts a dense one on the list. Returns the length of
 * the list. */
static inline size_t add_row(const struct equations *system, size_t row, double multiple,
                             const struct row_list *list, size_t listed, double *restrict sum)
{
    const struct equation_row *own = &system->rows[row];
    const uint32_t *index = system->entries.index;
    const double *value = system->entries.value;
    if (own->dense) {
        list->rows[listed] = own->dense;
        list->multiples[listed] = multiple;
        return listed + 1;
    }
    for (uint32_t e = own->entries.first; e < own->entries.end; e++)
        sum[index[e]] += multiple * value[e];
    return listed;
}

static void add_listed(const struct equations *system, const struct row_list *list, size_t listed,
                       double *sum)
{
    if (listed)
        system->kernels->add_rows(list->rows, list->multiples, listed,
                                  system->variables - system->m, sum + system->m);
}

void equations_add_objectives(const struct equations *system, size_t first, size_t count,
                              const double *multiples, const struct row_list *list, double *sum)
{
    size_t listed = 0;
    for (size_t k = 0; k < count; k++)
        if (multiples[k] != 0)
            listed = add_row(system, system->m + first + k, multiples[k], list, listed, sum);
    add_listed(system, list, listed, sum);
}

static void multiply_by_rows(const struct equations *system, const struct packed_pairs *vectors,
                             size_t which, const struct row_list *list, double *sum)
{
    size_t listed = 0;
    for (size_t e = 0; e < vectors->count; e++) {
        const double multiple = vectors->value[e][which];
        if (multiple != 0) {
            sum[vectors->index[e]] += multiple;
            listed = add_row(system, vectors->index[e], multiple, list, listed, sum);
        }
    }
    add_listed(system, list, listed, sum);
}

static void multiply_by_columns(const struct equations *system, const struct packed_pairs *vectors,
                                pair *restrict spread, double *restrict first,
                                double *restrict second)
{
    const uint32_t *index = system->entries.index;
    const double *value = system->entries.value;
    for (size_t e = 0; e < vectors->count; e++) {
        spread[vectors->index[e]] = vectors->value[e];
        first[vectors->index[e]] += vectors->value[e][0];
        second[vectors->index[e]] += vectors->value[e][1];
    }
    const uint32_t *order = system->by_length;
    const struct span *columns = system->columns;
    const size_t n = system->variables - system->m;
    for (size_t i = 0; i < n; i++) {
        const uint32_t v = order[i];
        size_t e = columns[v].first;
        const size_t end = columns[v].end;
        pair even = {first[v], second[v]}, odd = {0};
        for (; e + 1 < end; e += 2) {
            even += value[e] * spread[index[e]];
            odd += value[e + 1] * spread[index[e + 1]];
        }
        if (e < end)
            even += value[e] * spread[index[e]];
        even += odd;
        first[v] = even[0];
        second[v] = even[1];
    }
    memset(spread, 0, system->m * sizeof *spread);
}

/* Going by rows skips the zeros of the two vectors. Going by columns makes both products in one
 * pass, which writes far less to memory. */
void equations_multiply(const struct equations *system, const struct packed_pairs *vectors,
                        const struct row_list *list, double *first, double *second)
{
    size_t work[2] = {0};
    for (size_t e = 0; e < vectors->count; e++)
        for (size_t which = 0; which < 2; which++)
            work[which] += (size_t)(vectors->value[e][which] != 0) *
                           (ROW_OVERHEAD + system->rows[vectors->index[e]].work);
    if (work[0] + work[1] > system->column_work) {
        multiply_by_columns(system, vectors, list->pairs, first, second);
        return;
    }
    multiply_by_rows(system, vectors, 0, list, first);
    if (work[1])
        multiply_by_rows(system, vectors, 1, list, second);
}
