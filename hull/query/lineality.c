/* A row lies in the lineality space of a cone exactly if it has a positive weight in a combination
 * that is zero. There is such a combination, modulo the lines so far, if (0, 1) lies in the cone of
 * the other rows with a positive last entry added. Each one that is found adds a line, so there are
 * no more rounds than dimensions. */
#include "hull/query/lineality.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

struct lineality {
    const struct conic_hull *cone;
    size_t first;
    const struct typed_rows *list;
    bool *linear;
    struct indices *basis;
    struct conic_hull span; /* of the basis */
    struct membership test;
    double *axes, *rest; /* the first are orthonormal, and span the basis */
    struct typed *lifted;
    int *exponents;
    struct arena arena;
};

static const double *scaled_row(const struct lineality *lines, size_t row)
{
    return lines->cone->rows + (lines->first + row) * lines->cone->width;
}

static struct conic_hull similar_cone(const struct lineality *lines, size_t width)
{
    return (struct conic_hull){
        .width = width, .accuracy = lines->cone->accuracy, .exponents = lines->exponents};
}

static hw_status span_basis(struct lineality *lines)
{
    conic_hull_free(&lines->span);
    membership_free(&lines->test);
    lines->test = (struct membership){0};
    lines->span = similar_cone(lines, lines->cone->width);
    for (size_t i = 0; i < 2 * lines->basis->count; i++)
        TRY(conic_hull_add(&lines->span, typed_rows_at(lines->list, lines->basis->at[i / 2]),
                           i % 2 ? -1 : 1));
    return conic_hull_prepare(&lines->span);
}

/* A row that is clearly apart from the span in floating point needs no further test. If that errs,
 * the basis has a row too many, or a later round finds the row. */
static hw_status is_in_span(struct lineality *lines, size_t row, bool *holds)
{
    const size_t width = lines->cone->width;
    copy_vector(lines->rest, scaled_row(lines, row), width);
    reject(lines->rest, lines->axes, lines->basis->count, width);
    *holds = lines->basis->count == width;
    if (*holds || normalize(lines->rest, width) > CLEAR_RESIDUAL)
        return monitor_check_pass(row);
    if (!lines->span.rows || lines->span.count != 2 * lines->basis->count)
        TRY(span_basis(lines));
    TRY(monitor_check());
    return conic_hull_holds(&lines->span, typed_rows_at(lines->list, row), NONE_OMITTED,
                            &lines->test, holds);
}

static hw_status add_line(struct lineality *lines, size_t row)
{
    const size_t width = lines->cone->width;
    bool dependent;
    lines->linear[row] = true;
    TRY(is_in_span(lines, row, &dependent));
    if (dependent)
        return HW_OK;
    copy_vector(lines->axes + lines->basis->count * width, lines->rest, width);
    return indices_push(lines->basis, (uint32_t)row);
}

/* The last entry of a row is about its scaled length, and that of a line is zero. */
static hw_status add_lifted(struct lineality *lines, size_t row, int sign, struct conic_hull *cone)
{
    const size_t width = lines->cone->width;
    double size = DBL_MIN;
    for (size_t k = 0; k < width; k++) {
        lines->lifted[k] = typed_rows_at(lines->list, row)[k];
        size = larger(size, ldexp(fabs(lines->lifted[k].value), lines->exponents[k]));
    }
    lines->lifted[width] =
        typed_of(lines->linear[row] ? 0 : ldexp(1, ilogb(smaller(size, DBL_MAX))));
    return conic_hull_add(cone, lines->lifted, sign);
}

/* Takes the rows of one combination as lines. In floating point, a light row might owe its place to
 * round-off, and is left to a later round. `rows` has room for the whole list. */
static hw_status find_combination(struct lineality *lines, struct conic_hull *cone,
                                  struct membership *test, uint32_t *rows, bool *found)
{
    const size_t width = lines->cone->width;
    size_t count = 0;
    for (uint32_t row = 0; row < lines->list->count; row++)
        if (!lines->linear[row]) {
            rows[count++] = row;
            TRY(add_lifted(lines, row, 1, cone));
        }
    for (size_t i = 0; i < 2 * lines->basis->count; i++)
        TRY(add_lifted(lines, lines->basis->at[i / 2], i % 2 ? -1 : 1, cone));
    TRY(conic_hull_prepare(cone));
    for (size_t k = 0; k <= width; k++)
        lines->lifted[k] = typed_of(k == width);
    TRY(conic_hull_holds(cone, lines->lifted, NONE_OMITTED, test, found));
    const struct nnls *nnls = &test->nnls;
    double most = 0;
    for (size_t j = 0; j < nnls->count; j++)
        most = larger(most, nnls->labels[j] < count ? nnls->weights[j] : 0);
    *found &= most > 0;
    for (size_t j = 0; *found && j < nnls->count; j++)
        if (nnls->labels[j] < count && nnls->weights[j] >= HEAVY_WEIGHT * most)
            TRY(add_line(lines, rows[nnls->labels[j]]));
    return HW_OK;
}

static hw_status find_all(struct lineality *lines, uint32_t *rows)
{
    const struct typed_rows *list = lines->list;
    for (size_t row = 0; row < list->count; row++)
        if (list->rows[row].linear)
            TRY(add_line(lines, row));
    const size_t declared = lines->basis->count;
    for (bool found = lines->cone->lean == 0; found;) {
        struct conic_hull cone = similar_cone(lines, lines->cone->width + 1);
        struct membership test = {0};
        for (size_t row = 0; row < list->count; row++)
            if (!lines->linear[row])
                TRY(is_in_span(lines, row, &lines->linear[row]));
        const hw_status status = find_combination(lines, &cone, &test, rows, &found);
        conic_hull_free(&cone);
        membership_free(&test);
        TRY(status);
    }
    lines->basis->count = declared;
    TRY(span_basis(lines));
    for (size_t row = 0; row < list->count; row++)
        if (lines->linear[row] && !list->rows[row].linear)
            TRY(add_line(lines, row));
    return HW_OK;
}

hw_status find_lineality(const struct conic_hull *cone, size_t first, const struct typed_rows *list,
                         bool *linear, struct indices *basis)
{
    const size_t width = cone->width;
    struct lineality lines = {.cone = cone, .first = first, .list = list, .basis = basis};
    uint32_t *rows;
    lines.linear = linear;
    ARENA_NEW(&lines.arena, rows, list->count);
    ARENA_NEW(&lines.arena, lines.axes, (width < list->count ? width : list->count) * width);
    ARENA_NEW(&lines.arena, lines.rest, width);
    ARENA_NEW(&lines.arena, lines.lifted, width + 1);
    ARENA_NEW(&lines.arena, lines.exponents, width + 1);
    hw_status status = HW_ERROR_MEMORY;
    if (!lines.arena.failed) {
        memcpy(lines.exponents, cone->exponents, width * sizeof *lines.exponents);
        status = find_all(&lines, rows);
    }
    conic_hull_free(&lines.span);
    membership_free(&lines.test);
    arena_free(&lines.arena);
    return status;
}
