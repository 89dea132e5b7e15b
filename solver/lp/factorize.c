/* Computes the LU factors of a sparse basis.
 *
 * Most of a basis is triangular but for its order. A column with one entry in the rows that are
 * left gives a pivot without any arithmetic, and then so does a row with one entry. Only the rest,
 * the nucleus, goes to Gaussian elimination (markowitz.c). */
#include "solver/lp/factor.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "solver/lp/markowitz.h"

#include <stdlib.h>

/* An entry that comes of elimination has taken as long as so many others. */
enum { ELIMINATION_WORK = 4 };

/* What is left of a row or of a column: its number of entries, and the exclusive or of their places
 * in `entries`, which is the place of the last one. */
struct remainder {
    uint32_t count, places;
};

struct factorization {
    size_t rank; /* the pivots so far */
    /* By columns. In the end, the entries of both factors, with those of L not yet divided. */
    struct triplets entries;
    uint32_t *column_starts, *row_starts;
    struct indices by_rows; /* the places of the entries */
    struct remainder *rows, *columns;
    uint32_t *queue;
    /* The nucleus has its own numbers for its rows and columns. */
    struct triplets nucleus;
    uint32_t *own_row, *own_column, *nucleus_rows, *nucleus_columns;
    struct triplet *pivots;
    struct elimination *elimination;
    struct arena arena;
};

void factorization_free(struct factorization *work)
{
    if (!work)
        return;
    free(work->entries.at);
    free(work->by_rows.at);
    free(work->nucleus.at);
    elimination_free(work->elimination);
    arena_free(&work->arena);
    free(work);
}

static hw_status create(struct factor *factor)
{
    struct factorization *work = allocate(1, sizeof *work);
    if (!work)
        return HW_ERROR_MEMORY;
    uint32_t **lists[] = {&work->column_starts,  &work->row_starts, &work->queue,
                          &work->own_row,        &work->own_column, &work->nucleus_rows,
                          &work->nucleus_columns};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        ARENA_NEW(&work->arena, *lists[i], factor->m + 1);
    ARENA_NEW(&work->arena, work->rows, factor->m);
    ARENA_NEW(&work->arena, work->columns, factor->m);
    ARENA_NEW(&work->arena, work->pivots, factor->m);
    work->elimination = elimination_create(factor->m);
    if (!work->elimination || work->arena.failed) {
        factorization_free(work);
        return HW_ERROR_MEMORY;
    }
    factor->factorization = work;
    return HW_OK;
}

static inline void add_pivot(const struct factor *factor, struct triplet pivot)
{
    const uint32_t slot = (uint32_t)factor->factorization->rank++;
    factor->slot_of_row[pivot.row] = factor->slot_at[pivot.column] = slot;
    factor->row_of[slot] = pivot.row;
    factor->position_of[slot] = pivot.column;
    factor->inverse[slot] = 1 / pivot.value;
}

static inline bool may_be_pivot(const struct factor *factor, struct triplet entry)
{
    return factor->slot_of_row[entry.row] == NO_INDEX &&
           factor->slot_at[entry.column] == NO_INDEX && fabs(entry.value) > FACTOR_SINGULAR;
}

/* The columns that have one entry from the start are pivots at once, and are not loaded. */
static hw_status load_columns(const struct factor *factor, const struct packed *matrix,
                              const struct span *columns, const uint32_t *basic)
{
    struct factorization *work = factor->factorization;
    size_t total = 0;
    work->rank = 0;
    memset(factor->slot_of_row, 0xff, factor->m * sizeof *factor->slot_of_row);
    memset(factor->slot_at, 0xff, factor->m * sizeof *factor->slot_at);
    memset(work->rows, 0, factor->m * sizeof *work->rows);
    for (uint32_t p = 0; p < factor->m; p++) {
        const struct span column = columns[basic[p]];
        total += column.end - column.first;
        if (column.end != column.first + 1)
            continue;
        const struct triplet only = {matrix->index[column.first], p, matrix->value[column.first]};
        if (may_be_pivot(factor, only))
            add_pivot(factor, only);
    }
    TRY(RESERVE(work->entries.at, work->entries.capacity, total + 1));
    uint32_t place = 0;
    for (uint32_t p = 0; p < factor->m; p++) {
        struct remainder left = {0};
        work->column_starts[p] = place;
        for (uint32_t e = columns[basic[p]].first;
             factor->slot_at[p] == NO_INDEX && e < columns[basic[p]].end; e++, place++) {
            const uint32_t row = matrix->index[e], open = factor->slot_of_row[row] == NO_INDEX;
            work->entries.at[place] = (struct triplet){row, p, matrix->value[e]};
            left = (struct remainder){left.count + open, left.places ^ (place * open)};
            work->rows[row].count++;
            work->rows[row].places ^= place;
        }
        work->columns[p] = left;
    }
    work->entries.count = work->column_starts[factor->m] = place;
    return HW_OK;
}

static hw_status list_by_rows(const struct factor *factor)
{
    struct factorization *work = factor->factorization;
    uint32_t end = 0;
    TRY(RESERVE(work->by_rows.at, work->by_rows.capacity, work->entries.count + 1));
    for (size_t i = 0; i < factor->m; i++)
        work->row_starts[i] = end += work->rows[i].count;
    work->row_starts[factor->m] = end;
    for (uint32_t place = 0; place < work->entries.count; place++)
        work->by_rows.at[--work->row_starts[work->entries.at[place].row]] = place;
    return HW_OK;
}

/* Takes the columns with one entry left, or else the rows. Each pivot shortens the lines of that
 * kind which cross it. It never shortens one of the other kind that is left. */
ALWAYS_INLINE void take_singletons(const struct factor *factor, bool of_columns)
{
    const struct factorization *work = factor->factorization;
    struct remainder *lines = of_columns ? work->columns : work->rows;
    const uint32_t *starts = of_columns ? work->row_starts : work->column_starts;
    size_t count = 0;
    for (uint32_t line = 0; line < factor->m; line++) {
        work->queue[count] = line;
        count += lines[line].count == 1;
    }
    for (size_t next = 0; next < count; next++) {
        const struct remainder own = lines[work->queue[next]];
        if (own.count != 1 || !may_be_pivot(factor, work->entries.at[own.places]))
            continue;
        const struct triplet pivot = work->entries.at[own.places];
        const uint32_t across = of_columns ? pivot.row : pivot.column;
        add_pivot(factor, pivot);
        for (uint32_t e = starts[across]; e < starts[across + 1]; e++) {
            const uint32_t place = of_columns ? work->by_rows.at[e] : e;
            const struct triplet *entry = &work->entries.at[place];
            const uint32_t line = of_columns ? entry->column : entry->row;
            lines[line].places ^= place;
            work->queue[count] = line;
            count += --lines[line].count == 1;
        }
    }
}

/* Numbers the lines that have no slot yet. */
static void number_open_lines(const uint32_t *slots, size_t m, uint32_t *own, uint32_t *lines)
{
    for (uint32_t line = 0, count = 0; line < m; line++) {
        own[line] = count;
        lines[count] = line;
        count += slots[line] == NO_INDEX;
    }
}

/* Replaces the entries of the nucleus by those of its factors. */
static hw_status factor_nucleus(struct factor *factor, bool *singular)
{
    struct factorization *work = factor->factorization;
    struct triplets *entries = &work->entries, *nucleus = &work->nucleus;
    const size_t size = factor->m - work->rank;
    size_t outside = 0;
    number_open_lines(factor->slot_of_row, factor->m, work->own_row, work->nucleus_rows);
    number_open_lines(factor->slot_at, factor->m, work->own_column, work->nucleus_columns);
    TRY(RESERVE(nucleus->at, nucleus->capacity, entries->count + 1));
    nucleus->count = 0;
    for (size_t e = 0; e < entries->count; e++) {
        const struct triplet entry = entries->at[e];
        const bool inside =
            (factor->slot_of_row[entry.row] & factor->slot_at[entry.column]) == NO_INDEX;
        nucleus->at[e - outside] =
            (struct triplet){work->own_row[entry.row], work->own_column[entry.column], entry.value};
        entries->at[outside] = entry;
        outside += !inside;
    }
    nucleus->count = entries->count - outside;
    entries->count = outside;
    TRY(eliminate(work->elimination, size, nucleus, work->pivots, entries, singular));
    factor->usage.build_work = ELIMINATION_WORK * (entries->count - outside);
    for (size_t i = 0; !*singular && i < size; i++)
        add_pivot(factor, (struct triplet){work->nucleus_rows[work->pivots[i].row],
                                           work->nucleus_columns[work->pivots[i].column],
                                           work->pivots[i].value});
    for (size_t e = outside; e < entries->count; e++) {
        entries->at[e].row = work->nucleus_rows[entries->at[e].row];
        entries->at[e].column = work->nucleus_columns[entries->at[e].column];
    }
    return HW_OK;
}

/* Goes over to slots, drops the diagonal, and counts the entries of each line. */
static void count_lines(const struct factor *factor)
{
    struct triplets *entries = &factor->factorization->entries;
    size_t count = 0;
    for (size_t way = 0; way < ORIENTATIONS; way++)
        memset(factor->lines[way], 0, factor->m * sizeof *factor->lines[way]);
    for (size_t e = 0; e < entries->count; e++) {
        const uint32_t row = factor->slot_of_row[entries->at[e].row],
                       column = factor->slot_at[entries->at[e].column];
        entries->at[count] = (struct triplet){row, column, entries->at[e].value};
        count += row != column;
        factor->lines[row > column ? LOWER_COLUMNS : UPPER_COLUMNS][column].room += row != column;
        factor->lines[row > column ? LOWER_ROWS : UPPER_ROWS][row].room += row != column;
    }
    entries->count = count;
}

static hw_status store_lines(struct factor *factor)
{
    const struct triplets *entries = &factor->factorization->entries;
    uint32_t end = 0;
    count_lines(factor);
    factor->entries.count = 0;
    TRY(packed_reserve(&factor->entries, 2 * entries->count + 1));
    for (size_t way = 0; way < ORIENTATIONS; way++) {
        struct line *lines = factor->lines[way];
        memset(factor->filled[way], 0, bits_words(factor->m + MOST_UPDATES) * sizeof(uint64_t));
        uint64_t word = 0;
        for (size_t slot = 0; slot < factor->m; slot++) {
            lines[slot].first = end;
            end += lines[slot].room;
            word = (slot % 64 ? word : 0) | (uint64_t)(lines[slot].room > 0) << (slot % 64);
            factor->filled[way][slot / 64] = word;
        }
    }
    for (size_t e = 0; e < entries->count; e++) {
        const struct triplet entry = entries->at[e];
        const bool lower = entry.row > entry.column;
        const double factors[] = {1, factor->inverse[entry.column]},
                     value = entry.value * factors[lower];
        line_push(&factor->entries,
                  &factor->lines[lower ? LOWER_COLUMNS : UPPER_COLUMNS][entry.column], entry.row,
                  value);
        line_push(&factor->entries, &factor->lines[lower ? LOWER_ROWS : UPPER_ROWS][entry.row],
                  entry.column, value);
    }
    factor->entries.count = end;
    factor->updates = 0;
    factor->usage.build_work += factor->m + entries->count;

    return HW_OK;
}

hw_status factor_build(struct factor *factor, const struct packed *matrix,
                       const struct span *columns, const uint32_t *basic, bool *singular)
{
    *singular = false;
    if (!factor->factorization)
        TRY(create(factor));
    TRY(load_columns(factor, matrix, columns, basic));
    TRY(list_by_rows(factor));
    take_singletons(factor, true);
    take_singletons(factor, false);
    const size_t size = factor->m - factor->factorization->rank;
    factor->usage = (struct factor_usage){.sizes = {{size, factor->m}, {size, factor->m}}};
    if (size)

        TRY(factor_nucleus(factor, singular));
    return *singular ? HW_OK : store_lines(factor);
}
