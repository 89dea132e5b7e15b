/* The kept variables have dynamics of their own when their field is the same at all states that
 * look the same. Such states differ by a vector that is zero on the kept variables and obeys the
 * laws whose totals all starts share. So the Jacobian's kept rows must vanish on those vectors. */
#include "trajectory/flow/flow.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

enum { PROBES = 24 };

/* Row reduction leaves first the laws whose totals differ between starts. Returns how many. */
static size_t separate_laws(const hw_model *model, double *rows, size_t width, size_t *pivots)
{
    const size_t n = model->n, others = width - n;
    for (size_t i = 0; i < model->law_count; i++) {
        const double *law = model->laws + i * n;
        copy_vector(rows + i * width + others, law, n);
        for (size_t s = 0; s < others; s++) {
            const double *start = model->points.at + (s + 1) * n;
            double gap = 0, size = 0;
            for (size_t j = 0; j < n; j++) {
                gap += law[j] * (start[j] - model->points.at[j]);
                size += fabs(law[j]) * (fabs(start[j]) + fabs(model->points.at[j]));
            }
            rows[i * width + s] = fabs(gap) > POINT_NOISE * size ? gap : 0;
        }
    }
    double largest = 0;
    for (size_t i = 0; i < model->law_count; i++)
        largest = larger(largest, norm_max(rows + i * width, others));
    return row_reduce(rows, model->law_count, width, others, NULL, DEPENDENT_ROW * largest, pivots);
}

/* `laws` are reduced on the dropped variables. Each dropped one that is no pivot spans a vector. */
static bool jacobian_vanishes(const hw_model *model, const double *jacobian, const double *laws,
                              size_t rank, const size_t *pivots, const double *dropped)
{
    const size_t n = model->n;
    for (size_t j = 0; j < n; j++)
        for (size_t k = 0; dropped[j] != 0 && k < model->kept_count; k++) {
            const double *row = jacobian + model->kept[k] * n;
            double sum = row[j], size = fabs(row[j]);
            for (size_t i = 0; i < rank; i++) {
                const double entry = fabs(laws[i * n + j]) > DEPENDENT_ROW ? laws[i * n + j] : 0;
                sum -= row[pivots[i]] * entry;
                size += fabs(row[pivots[i]] * entry);
            }
            if (fabs(sum) > FLOW_NOISE * size)
                return false;
        }
    return true;
}

hw_status has_own_dynamics(const struct flow *flow, bool *own)
{
    const hw_model *model = flow->orbits->model;
    const size_t n = model->n, others = model_point_count(model) - 1, width = others + n;
    *own = true;
    if (model->kept_count == n)
        return HW_OK;
    struct arena arena = {0};
    double *rows, *laws, *jacobian, *dropped;
    size_t *pivots;
    ARENA_NEW(&arena, rows, model->law_count * width);
    ARENA_NEW(&arena, laws, model->law_count * n);
    ARENA_NEW(&arena, jacobian, n * n);
    ARENA_NEW(&arena, dropped, n);
    ARENA_NEW(&arena, pivots, n);
    const hw_status status = arena.failed ? HW_ERROR_MEMORY : HW_OK;
    if (status == HW_OK) {
        const size_t varying = separate_laws(model, rows, width, pivots),
                     shared = model->law_count - varying;
        for (size_t i = 0; i < shared; i++)
            copy_vector(laws + i * n, rows + (varying + i) * width + others, n);
        for (size_t j = 0; j < n; j++)
            dropped[j] = 1;
        for (size_t k = 0; k < model->kept_count; k++)
            dropped[model->kept[k]] = 0;
        const size_t rank = row_reduce(laws, shared, n, n, dropped, DEPENDENT_ROW, pivots);
        uint64_t random = 0;
        for (int probe = 0; probe < PROBES && *own; probe++) {
            flow_random_state(flow, &random, 3);
            field_jacobian(&flow->field, flow->x, jacobian);
            *own = jacobian_vanishes(model, jacobian, laws, rank, pivots, dropped);
        }
    }
    arena_free(&arena);
    return status;
}
