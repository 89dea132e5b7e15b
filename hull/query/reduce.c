/* Removes the redundant rows of a representation. Inequalities and generators are the same problem:
 * both span a cone, in which a row is redundant if the others span it. The lines of that cone are
 * split off first, since only modulo those are the remaining rows unique. */
#include "hull/query/reduction.h"

#include "hull/query/lineality.h"
#include "lib/base/limits.h"
#include "lib/base/number.h"
#include "solver/membership/extreme.h"

#include <stdlib.h>
#include <string.h>

struct reducer {
    const hw_representation *set;
    struct typed_rows list; /* borrowed */
    bool generators, exact, empty;
    unsigned threads;
    bool *kept, *linear; /* for each row */
    struct conic_hull whole, pointed;
    struct membership test;
    struct indices basis;
    struct echelon lines; /* the basis in rationals */
    struct rationals row;
    struct typed *quotient;
    struct frame frame;
    struct arena arena;
};

/* Integers and fractions have no round-off. */
static bool is_rational(const struct typed_rows *list)
{
    for (size_t i = 0; i < list->count * list->width; i++) {
        const struct typed entry = list->entries[i];
        if (entry.text ? strpbrk(entry.text, ".eEdD") != NULL
                       : entry.value != floor(entry.value) || fabs(entry.value) > 0x1p53)
            return false;
    }
    return true;
}

/* Whether all rows are points, of a size that a hull takes. */
static bool is_polytope(const struct reducer *reducer)
{
    const struct typed_rows *list = &reducer->list;
    bool points = reducer->generators && list->count > 0;
    for (size_t i = 0; points && i < list->count; i++) {
        const struct typed *row = typed_rows_at(list, i);
        points = !list->rows[i].linear;
        for (size_t k = 0; k < list->width; k++)
            points &= fabs(row[k].value / row[0].value) <= LIMIT_MAGNITUDE;
    }
    return points;
}

/* Rounded points are judged as a hull judges them. */
static hw_status keep_vertices(struct reducer *reducer)
{
    const size_t n = reducer->set->n, count = reducer->list.count;
    hw_table table = {.rows = count, .columns = n};
    struct extent extent;
    if (!ARENA_NEW(&reducer->arena, table.values.at, count * n))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        generator_value(typed_rows_at(&reducer->list, i), n, table.values.at + i * n);
    TRY(extent_measure(table.values.at, count, n, &reducer->arena, &extent));
    TRY(frame_fit(table.values.at, count, n, &extent, &reducer->frame));
    return extreme_points(&table, &reducer->frame, reducer->threads, reducer->kept);
}

/* The rows that give -1 >= 0 are independent, so none of them can be spared. The negatives of the
 * equations follow the list's own rows in the cone. */
static void keep_contradiction(struct reducer *reducer)
{
    const struct typed_rows *list = &reducer->list;
    const struct nnls *nnls = &reducer->test.nnls;
    for (size_t row = 0, negative = list->count; row < list->count; row++) {
        reducer->linear[row] = list->rows[row].linear;
        negative += reducer->linear[row];
        for (size_t j = 0; j < nnls->count; j++)
            reducer->kept[row] |=
                nnls->labels[j] == row + 1 || (reducer->linear[row] && nnls->labels[j] == negative);
    }
}

/* Adds a row modulo the lines, in rationals, without the coordinates that they eliminate. The cone
 * is then pointed, which lets floating point prove most answers. */
static hw_status add_quotient(struct reducer *reducer, const struct typed *row)
{
    const struct echelon *lines = &reducer->lines;
    mpq_t *exact = reducer->row.at;
    for (size_t k = 0; k < lines->columns; k++)
        typed_to_rational(exact[k], row ? row[k] : typed_of(k == 0));
    echelon_reduce(lines, exact);
    for (size_t k = 0, kept = 0; k < lines->columns; k++) {
        bool is_pivot = false;
        for (size_t i = 0; i < lines->rank; i++)
            is_pivot |= lines->pivots[i] == k;
        if (!is_pivot)
            reducer->quotient[kept++] = typed_of_rational(exact[k], &reducer->arena);
    }
    TRY(reducer->arena.failed ? HW_ERROR_MEMORY : monitor_check());
    return conic_hull_add(&reducer->pointed, reducer->quotient, 1);
}

static hw_status eliminate_lines(struct reducer *reducer)
{
    const size_t width = reducer->lines.columns = reducer->list.width;
    TRY(echelon_start(&reducer->lines));
    TRY(rationals_extend(&reducer->row, width));
    for (size_t i = 0; i < reducer->basis.count; i++) {
        TRY(monitor_check());
        for (size_t k = 0; k < width; k++)
            typed_to_rational(reducer->row.at[k],
                              typed_rows_at(&reducer->list, reducer->basis.at[i])[k]);
        echelon_add(&reducer->lines, reducer->row.at);
    }
    reducer->pointed =
        (struct conic_hull){.width = width - reducer->lines.rank, .accuracy = IN_RATIONALS};
    return ARENA_NEW(&reducer->arena, reducer->quotient, width) ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status keep_extreme_rows(struct reducer *reducer, size_t first)
{
    const struct typed_rows *list = &reducer->list;
    struct conic_hull *cone = &reducer->pointed;
    bool *kept;
    *cone = (struct conic_hull){.width = list->width,
                                .accuracy = reducer->whole.accuracy,
                                .exponents = reducer->whole.exponents};
    const bool modulo =
        reducer->exact && reducer->basis.count && reducer->basis.count < list->width;
    if (modulo)
        TRY(eliminate_lines(reducer));
    if (first)
        TRY(modulo ? add_quotient(reducer, NULL) : conic_hull_add_unit(cone));
    for (size_t i = 0; i < 2 * reducer->basis.count; i++) {
        reducer->kept[reducer->basis.at[i / 2]] = true;
        if (!modulo)
            TRY(conic_hull_add(cone, typed_rows_at(list, reducer->basis.at[i / 2]),
                               i % 2 ? -1 : 1));
    }
    size_t next = cone->count;
    for (size_t row = 0; row < list->count; row++)
        if (!reducer->linear[row])
            TRY(modulo ? add_quotient(reducer, typed_rows_at(list, row))
                       : conic_hull_add(cone, typed_rows_at(list, row), 1));
    if (!ARENA_NEW(&reducer->arena, kept, cone->count))
        return HW_ERROR_MEMORY;
    TRY(conic_hull_prepare(cone));
    TRY(extreme_rows(cone, next, reducer->threads, kept));
    for (size_t row = 0; row < list->count; row++)
        if (!reducer->linear[row])
            reducer->kept[row] = kept[next++];
    return HW_OK;
}

static hw_status choose_rows(struct reducer *reducer)
{
    const struct typed_rows *list = &reducer->list;
    struct conic_hull *whole = &reducer->whole;
    ARENA_NEW(&reducer->arena, reducer->kept, list->count);
    ARENA_NEW(&reducer->arena, reducer->linear, list->count);
    if (reducer->arena.failed)
        return HW_ERROR_MEMORY;
    if (!reducer->exact && is_polytope(reducer))
        return keep_vertices(reducer);
    statistics_phase("linearity");
    if (reducer->generators) {
        *whole = (struct conic_hull){.width = list->width,
                                     .accuracy = reducer->exact ? IN_RATIONALS : TO_ENTRY_NOISE};
        reducer->empty = list->count == 0;
        TRY(add_typed_rows(whole, list));
        TRY(conic_hull_prepare(whole));
    } else {
        TRY(valid_inequalities(list, reducer->exact, whole, &reducer->test, &reducer->empty));
    }
    if (reducer->empty) {
        keep_contradiction(reducer);
        return HW_OK;
    }
    const size_t first = !reducer->generators;
    TRY(find_lineality(whole, first, list, reducer->linear, &reducer->basis));
    statistics_phase("redundancy");
    TRY(keep_extreme_rows(reducer, first));
    /* If the rows of a cone are all zero, one must stay to say that it has its apex. */
    if (reducer->generators && !memchr(reducer->kept, true, list->count)) {
        reducer->kept[0] = true;
        reducer->linear[0] = false;
    }
    return HW_OK;
}

static hw_status keep_words(const struct reducer *reducer, size_t row, struct texts *words)
{
    const struct texts *typed = &reducer->set->words;
    const size_t width = reducer->list.width;
    for (size_t i = row * width; i < (row + 1) * width; i++) {
        const struct typed entry = reducer->list.entries[i];
        char text[NUMBER_TEXT_SIZE];
        TRY(texts_push(words, i < typed->count ? texts_at(typed, i)
                              : entry.text     ? entry.text
                                               : number_format(entry.value + 0.0, text)));
    }
    return HW_OK;
}

static hw_status describe(const struct reducer *reducer, struct reduction *result)
{
    const struct typed_rows *list = &reducer->list;
    const hw_representation *set = reducer->set;
    size_t count = 0, *kept;
    bool *linear;
    double *rows;
    for (size_t row = 0; row < list->count; row++)
        count += reducer->kept[row];
    result->public = (hw_reduction){
        .ambient_dimension = set->n,
        .variables = set->variables ? arena_strings(&result->arena, set->variables, set->n) : NULL,
        .generators = reducer->generators,
        .empty = reducer->empty,
        .proved = reducer->exact,
        .given_count = list->count,
        .count = count,
        .kept = ARENA_NEW(&result->arena, kept, count),
        .linear = ARENA_NEW(&result->arena, linear, count),
        .rows = ARENA_NEW(&result->arena, rows, count * list->width)};
    if (result->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t row = 0; row < list->count; row++) {
        if (!reducer->kept[row])
            continue;
        *kept++ = row;
        *linear++ = reducer->linear[row];
        for (size_t k = 0; k < list->width; k++)
            *rows++ = typed_rows_at(list, row)[k].value + 0.0;
        TRY(keep_words(reducer, row, &result->words));
    }
    return HW_OK;
}

static hw_status reduce(const hw_representation *set, const hw_options *options,
                        struct reduction *result, hw_error *error)
{
    if (!set->own)
        return FAIL_AT(error, HW_ERROR_UNSUPPORTED, representation_place(set),
                       "this polyhedron is a projection, and has no rows of its own to reduce: "
                       "convert it instead");
    struct reducer reducer = {.set = set,
                              .list = *set->own,
                              .generators = set->own == &set->generators,
                              .threads = options->threads};
    reducer.list.count = set->own_count;
    reducer.exact = options->exact || set->is_exact || is_rational(&reducer.list);
    hw_status status = choose_rows(&reducer);
    if (status == HW_OK)
        status = describe(&reducer, result);
    conic_hull_free(&reducer.whole);
    conic_hull_free(&reducer.pointed);
    membership_free(&reducer.test);
    frame_free(&reducer.frame);
    free(reducer.basis.at);
    echelon_free(&reducer.lines);
    rationals_free(&reducer.row);
    arena_free(&reducer.arena);
    return status;
}

hw_status hw_reduce(const hw_representation *set, const hw_options *options,
                    hw_reduction **reduction, hw_error *error)
{
    struct query query;
    struct reduction *result = allocate(1, sizeof *result);
    hw_status status = query_begin(&query, options, "redundancy", error);
    if (status == HW_OK)
        status = result ? reduce(set, &query.options, result, error) : HW_ERROR_MEMORY;
    if (status != HW_OK)
        hw_reduction_free((hw_reduction *)result);
    *reduction = status == HW_OK ? &result->public : NULL;
    return query_end(&query, status, error);
}

void hw_reduction_free(hw_reduction *reduction)
{
    struct reduction *whole = (struct reduction *)reduction;
    if (!whole)
        return;
    texts_free(&whole->words);
    arena_free(&whole->arena);
    free(whole);
}
