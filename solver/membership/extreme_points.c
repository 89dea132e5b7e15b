/* Finds the vertices among points as the extreme rays of the cone of the rows (1, z). A point is a
 * vertex if it stands out by the slack at which a hull tells two facets apart.
 *
 * In a thin body that slack is a share of the thickness, and may be far below the round-off of z.
 * Such a body is first stretched to a round one, in twice the precision. */
#include "solver/membership/extreme.h"

#include "lib/base/dense.h"
#include "lib/base/double_double.h"
#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

struct lifting {
    const hw_table *table;
    const struct frame *frame; /* or NULL */
    double *base;              /* a corner of its simplex */
    double *stretch;           /* a matrix, or NULL */
    double *z;
};

static void load_point(const struct lifting *lifting, size_t point, double *z)
{
    frame_point_to_work(lifting->frame, lifting->table->values.at + point * lifting->table->columns,
                        z);
}

/* Row k of the stretch is the direction in which edge k of the simplex leaves the earlier ones,
 * divided by how far it does. */
static hw_status choose_stretch(struct lifting *lifting, double *noise, struct arena *arena)
{
    const struct frame *frame = lifting->frame;
    const size_t d = frame->dimension;
    const double share = larger(THIN_BODY_SHARE, THIN_BODY_ASPECT * norm_max(frame->noise, d));
    double *rows, *heights, thinnest = 1;
    ARENA_NEW(arena, heights, d);
    if (!ARENA_NEW(arena, rows, d * d) || !heights)
        return HW_ERROR_MEMORY;
    load_point(lifting, frame->simplex[0], lifting->base);
    for (size_t k = 0; k < d; k++) {
        load_point(lifting, frame->simplex[k + 1], rows + k * d);
        subtract(rows + k * d, rows + k * d, lifting->base, d);
        reject(rows + k * d, rows, k, d);
        heights[k] = normalize(rows + k * d, d);
        thinnest = smaller(thinnest, heights[k]);
        noise[k] = COPLANAR_SLACK * frame->noise[k];
    }
    if (!(thinnest > 0) || share * thinnest >= norm_one(frame->noise, d))
        return HW_OK;
    lifting->stretch = rows;
    for (size_t k = 0; k < d; k++) {
        double sum = 0;
        scale_vector(rows + k * d, 1 / heights[k], d);
        for (size_t j = 0; j < d; j++)
            sum += fabs(rows[k * d + j]) * frame->noise[j];
        noise[k] = COPLANAR_SLACK * smaller(sum, share / (double)(d + 1));
    }
    return HW_OK;
}

static double coordinate_of(const struct lifting *lifting, size_t k)
{
    const size_t d = lifting->frame->dimension;
    struct compensated_sum sum = {0};
    for (size_t j = 0; lifting->stretch && j < d; j++)
        compensated_add_product(&sum, dd_sum(lifting->z[j], -lifting->base[j]),
                                lifting->stretch[k * d + j]);
    return lifting->stretch ? compensated_value(sum) : lifting->z[k];
}

static hw_status add_points(struct lifting *lifting, struct conic_hull *hull)
{
    const size_t n = hull->width - 1;
    struct typed *row;
    double *noise;
    ARENA_NEW(&hull->arena, row, n + 1);
    ARENA_NEW(&hull->arena, lifting->z, n);
    ARENA_NEW(&hull->arena, lifting->base, n);
    hull->noise = ARENA_NEW(&hull->arena, noise, n + 1);
    if (hull->arena.failed)
        return HW_ERROR_MEMORY;
    if (lifting->frame)
        TRY(choose_stretch(lifting, noise + 1, &hull->arena));
    row[0] = typed_of(1);
    for (size_t i = 0; i < lifting->table->rows; i++) {
        TRY(monitor_check_pass(i));
        if (lifting->frame)
            load_point(lifting, i, lifting->z);
        for (size_t k = 0; k < n; k++)
            row[k + 1] = lifting->frame ? typed_of(coordinate_of(lifting, k))
                                        : table_entry(lifting->table, i * n + k);
        TRY(conic_hull_add(hull, row, 1));
    }
    return conic_hull_prepare(hull);
}

hw_status extreme_points(const hw_table *table, const struct frame *frame, unsigned threads,
                         bool *kept)
{
    struct conic_hull hull = {.width = (frame ? frame->dimension : table->columns) + 1,
                              .accuracy = frame ? TO_AXIS_NOISE : IN_RATIONALS};
    hw_status status = add_points(&(struct lifting){.table = table, .frame = frame}, &hull);
    if (status == HW_OK)
        status = extreme_rows(&hull, 0, threads, kept);
    conic_hull_free(&hull);
    return status;
}
