/* Gaussian elimination with threshold pivoting. Unless it is alone in its column, a pivot is at
 * least FACTOR_THRESHOLD of the largest entry of its row. Among such entries it has a small
 * Markowitz count (r - 1) (c - 1), for r entries in its row and c in its column, which bounds the
 * fill-in. */
#include "solver/lp/markowitz.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

enum { CANDIDATES = 4, ELBOW_ROOM = 4 };

/* Links a line into the list of those that have as many entries. */
struct link {
    uint32_t previous, next;
};

/* What is not yet eliminated. Lines 0 to m - 1 are the rows, which have values. The columns follow.
 */
struct elimination {
    size_t m;
    struct line *lines;
    struct link *links;
    uint32_t *heads; /* for each count: the first row, and then the first column */
    struct packed store;
    double *pivot_row; /* spread out by columns */
    uint32_t *marks, stamp;
    struct arena arena;
};

void elimination_free(struct elimination *left)
{
    if (!left)
        return;
    packed_free(&left->store);
    arena_free(&left->arena);
    free(left);
}

struct elimination *elimination_create(size_t size)
{
    struct elimination *left = allocate(1, sizeof *left);
    if (!left)
        return NULL;
    ARENA_NEW(&left->arena, left->lines, 2 * size);
    ARENA_NEW(&left->arena, left->links, 2 * size);
    ARENA_NEW(&left->arena, left->heads, 2 * size + 2);
    ARENA_NEW(&left->arena, left->pivot_row, size);
    ARENA_NEW(&left->arena, left->marks, size);
    if (!left->arena.failed)
        return left;
    elimination_free(left);
    return NULL;
}

static inline uint32_t *head_of(const struct elimination *left, uint32_t line)
{
    return &left->heads[2 * left->lines[line].count + (line >= left->m)];
}

static inline void enlist(const struct elimination *left, uint32_t line)
{
    uint32_t *head = head_of(left, line);
    left->links[line] = (struct link){NO_INDEX, *head};
    if (*head != NO_INDEX)
        left->links[*head].previous = line;
    *head = line;
}

static inline void delist(const struct elimination *left, uint32_t line)
{
    const struct link own = left->links[line];
    *(own.previous == NO_INDEX ? head_of(left, line) : &left->links[own.previous].next) = own.next;
    if (own.next != NO_INDEX)
        left->links[own.next].previous = own.previous;
}

static inline uint32_t find(const struct elimination *left, const struct line *line, uint32_t index)
{
    uint32_t e = line->first;
    while (left->store.index[e] != index)
        e++;
    return e;
}

static inline double take(const struct elimination *left, struct line *line, uint32_t index)
{
    const uint32_t e = find(left, line, index), last = line->first + --line->count;
    const double value = left->store.value[e];
    left->store.index[e] = left->store.index[last];
    left->store.value[e] = left->store.value[last];
    return value;
}

static hw_status load(struct elimination *left, const struct triplets *matrix)
{
    const uint32_t m = (uint32_t)left->m;
    size_t total = 0;
    memset(left->lines, 0, 2 * left->m * sizeof *left->lines);
    memset(left->heads, 0xff, (2 * left->m + 2) * sizeof *left->heads);
    memset(left->marks, 0, left->m * sizeof *left->marks);
    left->stamp = 0;
    for (size_t e = 0; e < matrix->count; e++) {
        left->lines[matrix->at[e].row].room++;
        left->lines[m + matrix->at[e].column].room++;
    }
    for (uint32_t line = 0; line < 2 * m; line++) {
        left->lines[line].first = (uint32_t)total;
        total += left->lines[line].room += ELBOW_ROOM;
    }
    left->store.count = 0;
    TRY(packed_reserve(&left->store, total));
    left->store.count = total;
    for (size_t e = 0; e < matrix->count; e++) {
        const struct triplet entry = matrix->at[e];
        line_push(&left->store, &left->lines[entry.row], entry.column, entry.value);
        line_push(&left->store, &left->lines[m + entry.column], entry.row, 0);
    }
    for (uint32_t line = 0; line < 2 * m; line++)
        enlist(left, line);
    return HW_OK;
}

struct choice {
    uint32_t row, column;
    uint64_t cost;
};

/* A column's only entry needs no elimination, and so any size will do. */
static void consider(const struct elimination *left, uint32_t row, uint32_t column,
                     struct choice *best)
{
    const struct line *line = &left->lines[row];
    const uint32_t height = left->lines[left->m + column].count;
    const uint64_t cost = (uint64_t)(line->count - 1) * (height - 1);
    if (cost >= best->cost)
        return;
    const double size = fabs(left->store.value[find(left, line, column)]);
    if (size > FACTOR_SINGULAR &&
        (height == 1 ||
         size >= FACTOR_THRESHOLD * norm_max(left->store.value + line->first, line->count)))
        *best = (struct choice){row, column, cost};
}

static struct choice choose(const struct elimination *left)
{
    const uint32_t m = (uint32_t)left->m;
    struct choice best = {NO_INDEX, NO_INDEX, UINT64_MAX};
    size_t seen = 0;
    for (uint64_t list = 2; list < 2 * left->m + 2; list++)
        for (uint32_t line = left->heads[list ^ 1]; line != NO_INDEX;
             line = left->links[line].next) {
            const uint32_t *others = left->store.index + left->lines[line].first;
            for (size_t i = 0; i < list / 2; i++)
                consider(left, line < m ? line : others[i], line < m ? others[i] : line - m, &best);
            if (best.row != NO_INDEX &&
                (++seen >= CANDIDATES || best.cost <= (list / 2 - 1) * (list / 2 - 1)))
                return best;
        }
    return best;
}

/* Subtracts a multiple of the pivot row, which has been scattered into a dense vector. What cancels
 * is dropped. */
static hw_status subtract_row(struct elimination *left, uint32_t row, const struct line *pivot,
                              double multiple)
{
    struct line *line = &left->lines[row];
    const struct packed *store = &left->store;
    uint32_t fill = pivot->count;
    left->stamp++;
    for (uint32_t e = line->first; e < line->first + line->count;) {
        const uint32_t column = store->index[e];
        const double term = multiple * left->pivot_row[column];
        fill -= left->pivot_row[column] != 0;
        left->marks[column] = left->stamp;
        store->value[e] -= term;
        if (fabs(store->value[e]) > FACTOR_CANCELLED * fabs(term)) {
            e++;
            continue;
        }
        take(left, line, column);
        take(left, &left->lines[left->m + column], row);
    }
    TRY(line_reserve(&left->store, line, fill));
    for (uint32_t e = pivot->first; fill && e < pivot->first + pivot->count; e++) {
        const uint32_t column = store->index[e];
        if (left->marks[column] == left->stamp)
            continue;
        TRY(line_reserve(&left->store, &left->lines[left->m + column], 1));
        line_push(store, line, column, -multiple * left->pivot_row[column]);
        line_push(store, &left->lines[left->m + column], row, 0);
        fill--;
    }
    return HW_OK;
}

static hw_status take_pivot(struct elimination *left, struct triplet *pivot,
                            struct triplets *entries)
{
    const uint32_t m = (uint32_t)left->m;
    struct line *row = &left->lines[pivot->row], *column = &left->lines[m + pivot->column];
    TRY(RESERVE(entries->at, entries->capacity, entries->count + row->count + column->count));
    delist(left, pivot->row);
    delist(left, m + pivot->column);
    pivot->value = take(left, row, pivot->column);
    take(left, column, pivot->row);
    for (uint32_t e = row->first; e < row->first + row->count; e++) {
        const uint32_t other = left->store.index[e];
        delist(left, m + other);
        take(left, &left->lines[m + other], pivot->row);
        left->pivot_row[other] = left->store.value[e];
        entries->at[entries->count++] = (struct triplet){pivot->row, other, left->store.value[e]};
    }
    const double inverse = 1 / pivot->value;
    hw_status status = HW_OK;
    for (uint32_t i = 0; i < column->count && status == HW_OK; i++) {
        const uint32_t other = left->store.index[column->first + i];
        delist(left, other);
        const double value = take(left, &left->lines[other], pivot->column);
        entries->at[entries->count++] = (struct triplet){other, pivot->column, value};
        status = row->count ? subtract_row(left, other, row, value * inverse) : HW_OK;
        enlist(left, other);
    }
    for (uint32_t e = row->first; e < row->first + row->count; e++) {
        enlist(left, m + left->store.index[e]);
        left->pivot_row[left->store.index[e]] = 0;
    }
    return status;
}

hw_status eliminate(struct elimination *left, size_t size, const struct triplets *matrix,
                    struct triplet *pivots, struct triplets *entries, bool *singular)
{
    left->m = size;
    TRY(load(left, matrix));
    *singular = false;
    for (size_t step = 0; step < size; step++) {
        const struct choice choice = choose(left);
        *singular = choice.row == NO_INDEX;
        if (*singular)
            break;
        pivots[step] = (struct triplet){choice.row, choice.column, 0};
        TRY(take_pivot(left, &pivots[step], entries));
    }
    return HW_OK;
}
