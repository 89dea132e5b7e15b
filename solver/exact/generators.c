/* Exact hulls of explicit lists. For a table of points, the oracle of the exact loop scans the
 * rows for one that violates a facet, with a floating-point filter in front of the rationals.
 * The generators of a result are all given to the loop at the start, so they need no oracle. */
#include "solver/exact/exact.h"

#include "lib/base/status.h"
#include "solver/exact/loop.h"

#include <float.h>
#include <stdlib.h>

struct scan {
    const hw_table *table;
    struct rationals point; /* and then a slack */
    double *form;
    bool *added; /* for each row */
};

static void load_point(const struct scan *scan, size_t row)
{
    const size_t n = scan->table->columns;
    mpq_set_ui(scan->point.at[0], 1, 1);
    for (size_t k = 0; k < n; k++)
        typed_to_rational(scan->point.at[k + 1], table_entry(scan->table, row * n + k));
}

static hw_status add_row(struct exact_loop *loop, size_t row)
{
    const struct scan *scan = loop->context;
    load_point(scan, row);
    scan->added[row] = true;
    return exact_loop_add(loop, scan->point.at, (uint32_t)row);
}

/* Adds the row that violates the form most, if any does. Doubles decide a sign when the slack
 * exceeds their error: a few roundings in each typed number and in the form, one for each sum, and
 * underflow. */
static hw_status separate(struct exact_loop *loop, mpq_t *form, uint32_t near)
{
    const struct scan *scan = loop->context;
    const size_t n = scan->table->columns;
    const double *w = scan->form + 1;
    size_t best = SIZE_MAX, doubtful = 0;
    double least = INFINITY;
    (void)near;
    TRY(monitor_check());
    integers_to_doubles(form, n + 1, scan->form);
    const double underflow = DBL_MIN * (1 + norm_one(w, n));
    for (size_t row = 0; row < scan->table->rows; row++) {
        if (scan->added[row])
            continue;
        const double *y = scan->table->values.at + row * n;
        double slack = scan->form[0], terms = fabs(slack);
        for (size_t k = 0; k < n; k++) {
            slack += w[k] * y[k];
            terms += (fabs(w[k]) + DBL_MIN) * fabs(y[k]);
        }
        const double error = (double)(n + 8) * DBL_EPSILON * terms + underflow;
        if (slack > error || (best != SIZE_MAX && !(slack < least)))
            continue;
        if (!(slack < -error)) {
            TRY(monitor_check_pass(++doubtful));
            load_point(scan, row);
            rationals_dot(scan->point.at[n + 1], form, scan->point.at, n + 1);
            if (mpq_sgn(scan->point.at[n + 1]) >= 0)
                continue;
        }
        best = row;
        least = slack;
    }
    return best == SIZE_MAX ? HW_OK : add_row(loop, best);
}

void adopt_volume(const hw_polyhedron *hint, hw_polyhedron *result)
{
    if (hint && isnan(result->volume) && hint->dimension == result->dimension &&
        result->vertex_count && !result->ray_count && !result->line_count)
        result->volume = hint->volume;
}

hw_status exact_hull(const hw_table *table, const hw_polyhedron *hint, bool measured,
                     hw_polyhedron **hull)
{
    const size_t size = table->columns + 1;
    struct scan scan = {.table = table,
                        .form = allocate(size, sizeof(double)),
                        .added = allocate(table->rows, sizeof(bool))};
    struct exact_loop loop = {.size = size,
                              .separate = separate,
                              .context = &scan,
                              .monitor = monitor_current(),
                              .by_label = true,
                              .measured = measured};
    hw_status status =
        scan.form && scan.added ? rationals_extend(&scan.point, size + 1) : HW_ERROR_MEMORY;
    *hull = NULL;
    for (size_t v = 0; v < (hint ? hint->vertex_count : 1) && status == HW_OK; v++)
        status = add_row(&loop, hint ? hint->indices[v] : 0);
    if (status == HW_OK)
        status = exact_loop_run(&loop, hull);
    if (status == HW_OK)
        adopt_volume(hint, *hull);
    exact_loop_free(&loop);
    rationals_free(&scan.point);
    free(scan.form);
    free(scan.added);
    return status;
}

hw_status exact_span(const hw_polyhedron *result, const size_t *axes, size_t count,
                     hw_polyhedron **span)
{
    const size_t generators = polyhedron_generator_count(result);
    struct exact_loop loop = {.size = count + 1, .monitor = monitor_current(), .by_label = true};
    struct rationals row = {0};
    hw_status status = rationals_extend(&row, count + 1);
    *span = NULL;
    for (size_t i = 0; i < generators + 2 * result->line_count && status == HW_OK; i++) {
        const double *y =
            polyhedron_generator(result, i < generators ? i : generators + (i - generators) / 2);
        const double scale = i < result->vertex_count ? 1
                             : i < generators || (i - generators) % 2
                                 ? norm_max(y, result->ambient)
                                 : -norm_max(y, result->ambient);
        mpq_set_ui(row.at[0], i < result->vertex_count, 1);
        for (size_t k = 0; k < count; k++)
            rational_guess(row.at[k + 1], scale == 0 ? 0 : y[axes[k]] / scale);
        status = exact_loop_add(&loop, row.at, (uint32_t)i);
    }
    if (status == HW_OK)
        status = exact_loop_run(&loop, span);
    exact_loop_free(&loop);
    rationals_free(&row);
    return status;
}
