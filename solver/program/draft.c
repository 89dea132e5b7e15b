/* Builds a program for the readers and the calculus. The entries of its matrices are collected
 * as triples of row, column and value. At the end they are sorted into sparse rows, and entries
 * at the same place are added up. */
#include "solver/program/draft.h"

#include "lib/base/limits.h"

#include "lib/base/radix_sort.h"

#include <stdlib.h>
#include <string.h>

/* From so many on, a radix sort is faster than comparing. */
enum { MANY_ENTRIES = 256 };

hw_status entries_push(struct entries *entries, struct entry entry)
{
    TRY(RESERVE(entries->at, entries->capacity, entries->count + 1));
    entries->at[entries->count++] = entry;
    return HW_OK;
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->row != b->row)
        return compare_indices(&a->row, &b->row);
    if (a->column != b->column)
        return compare_indices(&a->column, &b->column);
    return (a->line > b->line) - (a->line < b->line);
}

static bool repeats(const struct entry *entry)
{
    return entry->row == entry[-1].row && entry->column == entry[-1].column;
}

static bool is_sorted(const struct entries *entries)
{
    for (size_t i = 1; i < entries->count; i++)
        if (compare_entries(&entries->at[i - 1], &entries->at[i]) > 0)
            return false;
    return true;
}

/* Sorts by row and column, and keeps the order of repeats. Without the memory, it does nothing. */
static void sort_by_digits(struct entries *entries)
{
    const size_t count = entries->count;
    struct keyed *order = count < NO_INDEX ? allocate_unset(2 * count, sizeof *order) : NULL;
    struct entry *sorted = allocate_unset(count, sizeof *sorted);
    if (order && sorted) {
        for (uint32_t i = 0; i < count; i++)
            order[i] = (struct keyed){entries->at[i].column, i};
        radix_sort(order, count, order + count);
        for (size_t i = 0; i < count; i++)
            order[i].key = entries->at[order[i].item].row;
        radix_sort(order, count, order + count);
        for (size_t i = 0; i < count; i++)
            sorted[i] = entries->at[order[i].item];
        memcpy(entries->at, sorted, count * sizeof *sorted);
    }
    free(order);
    free(sorted);
}

const struct entry *entries_sort(struct entries *entries)
{
    if (entries->count >= MANY_ENTRIES && !is_sorted(entries))
        sort_by_digits(entries);
    if (!is_sorted(entries))
        qsort(entries->at, entries->count, sizeof *entries->at, compare_entries);
    for (size_t i = 1; i < entries->count; i++)
        if (repeats(&entries->at[i]))
            return &entries->at[i];
    return NULL;
}

hw_status entries_append_to(const struct entries *entries, size_t rows, struct arena *arena,
                            struct sparse *matrix)
{
    size_t next = 0;
    for (size_t row = 0; row < rows; row++) {
        while (next < entries->count && entries->at[next].row == row) {
            struct entry sum = entries->at[next++];
            for (; next < entries->count && repeats(&entries->at[next]); next++)
                sum.number = typed_add(sum.number, entries->at[next].number, arena);
            TRY(sparse_push(matrix, sum.column, sum.number));
        }
        TRY(sparse_close_row(matrix));
    }
    return HW_OK;
}

struct draft draft_start(const char *file, hw_error *error)
{
    struct draft draft = {.place.file = file, .error = error};
    draft.status = hw_program_create(0, HW_MINIMIZE, &draft.program, NULL);
    if (draft.program && file)
        draft.program->file = arena_string(&draft.program->arena, file, strlen(file));
    return draft;
}

static bool has_room(struct draft *draft, size_t count, size_t limit, const char *noun)
{
    if (draft->status == HW_OK && count == limit)
        draft->status = BAD_INPUT(draft->error, draft->place, "the %s exceed the size limit of %zu",
                                  noun, limit);
    return draft->status == HW_OK;
}

static uint32_t add_bounds(struct draft *draft, struct interval **all, size_t *count,
                           size_t *capacity, struct interval bounds)
{
    struct arena *arena = &draft->program->arena;
    draft->status =
        *count < *capacity ? HW_OK : array_grow(all, capacity, *count + 1, sizeof **all);
    if (draft->status != HW_OK)
        return 0;
    (*all)[*count] =
        (struct interval){typed_copy(bounds.lower, 1, arena), typed_copy(bounds.upper, 1, arena)};
    return (uint32_t)(*count)++;
}

uint32_t draft_column(struct draft *draft, struct interval bounds)
{
    hw_program *program = draft->program;
    return program && has_room(draft, program->columns, LIMIT_PROGRAM_SIZE, "columns")
               ? add_bounds(draft, &program->column_bounds, &program->columns,
                            &program->column_capacity, bounds)
               : 0;
}

uint32_t draft_row(struct draft *draft, struct interval bounds)
{
    hw_program *program = draft->program;
    return has_room(draft, draft->rows, LIMIT_PROGRAM_SIZE, "rows")
               ? add_bounds(draft, &program->row_bounds, &draft->rows, &program->row_capacity,
                            bounds)
               : 0;
}

uint32_t draft_objective(struct draft *draft)
{
    return has_room(draft, draft->objectives, LIMIT_OBJECTIVES, "objectives")
               ? (uint32_t)draft->objectives++
               : 0;
}

hw_status draft_check_bounds(const struct draft *draft, struct interval bounds)
{
    if (bounds.lower.value == INFINITY || bounds.upper.value == -INFINITY)
        return BAD_INPUT(
            draft->error, draft->place,
            "a bound can be infinite only on its own side, and from 1e20 on it is infinite");
    return HW_OK;
}

void draft_entry(struct draft *draft, struct entries *entries, uint32_t row, uint32_t column,
                 struct typed number, int sign)
{
    if (draft->status != HW_OK || typed_is_zero(number))
        return;
    draft->program->has_unit |= column == UNIT_COLUMN;
    draft->status = entries_push(
        entries, (struct entry){row, column, typed_copy(number, sign, &draft->program->arena),
                                draft->place.line});
}

void draft_copy_row(struct draft *draft, struct entries *entries, uint32_t row,
                    const struct sparse *from, size_t index, uint32_t first_column, int sign)
{
    for (size_t e = from->pattern.start[index]; e < from->pattern.start[index + 1]; e++)
        draft_entry(draft, entries, row, first_column + from->pattern.items.at[e],
                    sparse_entry(from, e), sign);
}

void draft_name_objectives(struct draft *draft, const char *const *names)
{
    if (draft->status == HW_OK && names)
        draft->program->variables = arena_strings(&draft->program->arena, names, draft->objectives);
}

static hw_status finish_matrix(hw_program *program, struct entries *entries, size_t rows,
                               struct sparse *matrix)
{
    for (size_t i = 0; i < entries->count; i++)
        if (entries->at[i].column == UNIT_COLUMN)
            entries->at[i].column = (uint32_t)program->columns - 1;
    entries_sort(entries);
    return entries_append_to(entries, rows, &program->arena, matrix);
}

static hw_status complete(struct draft *draft)
{
    hw_program *program = draft->program;
    if (draft->status == HW_OK && program->has_unit)
        draft_column(draft, interval_of(1, 1));
    TRY(draft->status);
    TRY(finish_matrix(program, &draft->constraints, draft->rows, &program->rows));
    TRY(finish_matrix(program, &draft->costs, draft->objectives, &program->objectives));
    return program->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

hw_status draft_finish(struct draft *draft, hw_status status, hw_program **program)
{
    if (status == HW_OK)
        status = complete(draft);
    free(draft->constraints.at);
    free(draft->costs.at);
    if (status != HW_OK)
        hw_program_free(draft->program);
    *program = status == HW_OK ? draft->program : NULL;
    return status;
}
