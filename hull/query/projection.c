/* Euclidean projection onto a polyhedron, in whichever form it has. A polytope of points goes to
 * Wolfe's method. The other forms are problems of nonnegative least squares with the target e_0
 * (Lawson and Hanson), whose columns depend on the point q and on a length s near its distance:
 *
 *     a point v, a ray r          (1, (v - q) / s), (0, r)    the weights give the nearest point
 *     a row with slack c at q     (-c / s, a)                 the residual gives the step to it
 *
 * The next column comes from a tree of boxes, or from a linear program. */
#include "hull/query/projection.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

/* A far point, or a sharp wedge, leaves an error that another projection removes. */
enum { MOST_ROUNDS = 4 };

hw_status projector_create(size_t n, size_t count, struct arena *arena, struct projector *projector)
{
    projector->n = n;
    TRY(nnls_create(n + 1, count, arena, &projector->nnls));
    ARENA_NEW(arena, projector->column, n + 1);
    ARENA_NEW(arena, projector->direction, n + 1);
    ARENA_NEW(arena, projector->offset, n);
    ARENA_NEW(arena, projector->slots, (projector->nnls.capacity + 1) * (n + 1));
    ARENA_NEW(arena, projector->used, projector->nnls.capacity + 1);
    return corral_create(n, arena, &projector->corral);
}

static void start_search(struct projector *projector)
{
    zero_vector(projector->column, projector->n + 1);
    projector->column[0] = 1;
    nnls_start(&projector->nnls, projector->column);
}

/* ---- Inequalities ---- */

hw_status half_spaces_create(const struct typed_rows *list, struct half_spaces *set)
{
    const size_t width = list->width;
    struct numbers *rows = &set->rows;
    for (size_t i = 0; i < list->count; i++)
        for (int sign = 1; sign >= (list->rows[i].linear ? -1 : 1); sign -= 2) {
            TRY(RESERVE(rows->at, rows->capacity, rows->count + width));
            double *row = rows->at + rows->count;
            for (size_t k = 0; k < width; k++)
                row[k] = sign * typed_rows_at(list, i)[k].value;
            const double length = normalize(row + 1, width - 1);
            row[0] /= length;
            rows->count += length > 0 && isfinite(row[0]) ? width : 0;
        }
    return box_tree_build(&set->tree, rows->at, width, NULL, rows->count / width);
}

void half_spaces_free(struct half_spaces *set)
{
    free(set->rows.at);
    box_tree_free(&set->tree);
}

static uint32_t most_violated(const struct half_spaces *set, const double *point,
                              const struct projector *projector, double *excess)
{
    projector->direction[0] = -1;
    for (size_t k = 0; k < projector->n; k++)
        projector->direction[k + 1] = -point[k];
    return box_tree_highest(&set->tree, projector->direction, NONE_OMITTED, false, excess);
}

double half_spaces_excess(const struct half_spaces *set, const double *point, double least,
                          const struct projector *projector)
{
    most_violated(set, point, projector, &least);
    return least;
}

static double slack_at(const double *row, const double *point, size_t n)
{
    return row[0] + dot(row + 1, point, n);
}

/* One step of iterative refinement puts the point on the rows that are active. */
static void refine(const struct half_spaces *set, struct projector *projector, double *point)
{
    const size_t n = projector->n, count = projector->nnls.count;
    for (size_t j = 0; j < count; j++) {
        const double *row = set->rows.at + projector->nnls.labels[j] * (n + 1);
        copy_vector(projector->slots + j * (n + 1), row + 1, n);
        projector->slots[j * (n + 1) + n] = -slack_at(row, point, n);
    }
    solve_shortest(projector->slots, count, n, projector->column);
    add_multiple(point, 1, projector->column, n);
}

/* Moves the point, from the row that it violates most, by `scale`. The step is in `offset`. */
static void move_inside(const struct half_spaces *set, uint32_t row, double scale,
                        struct projector *projector, double *point)
{
    const size_t n = projector->n;
    struct nnls *nnls = &projector->nnls;
    double *column = projector->column, *step = projector->offset, *moved = projector->slots;
    start_search(projector);
    zero_vector(step, n);
    for (size_t steps = 0; row != NO_INDEX && steps < nnls_step_limit(nnls); steps++) {
        copy_vector(column, set->rows.at + row * (n + 1), n + 1);
        column[0] = -slack_at(column, point, n) / scale;
        if (!nnls_add(nnls, column, row) || !(nnls->residual[0] > 0))
            break;
        for (size_t k = 0; k < n; k++) {
            step[k] = -scale * nnls->residual[k + 1] / nnls->residual[0];
            moved[k] = point[k] + step[k];
        }
        double excess = 2 * ENTRY_NOISE * (norm_two(moved, n) + norm_two(step, n));
        row = most_violated(set, moved, projector, &excess);
    }
    add_multiple(point, 1, step, n);
    refine(set, projector, point);
    for (size_t k = 0; k < n; k++)
        point[k] = fabs(point[k]) <= DBL_EPSILON * fabs(step[k]) ? 0 : point[k];
}

double half_spaces_project(const struct half_spaces *set, const double *point,
                           struct projector *projector, double *nearest)
{
    const size_t n = projector->n;
    double length = 0;
    copy_vector(nearest, point, n);
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        double excess = round ? 2 * ENTRY_NOISE * norm_two(nearest, n) : 0;
        const uint32_t row = most_violated(set, nearest, projector, &excess);
        if (row == NO_INDEX)
            break;
        move_inside(set, row, excess, projector, nearest);
        length = round ? length : excess;
    }
    const double noise = CONTAINMENT * (norm_two(point, n) + norm_two(nearest, n));
    return all_finite(nearest, n) && half_spaces_excess(set, nearest, noise, projector) <= noise
               ? larger(length, distance(point, nearest, n))
               : NAN;
}

/* ---- Generators ---- */

hw_status points_and_rays_create(const struct typed_rows *list, struct points_and_rays *set)
{
    const size_t n = list->width - 1;
    for (size_t i = 0; i < list->count; i++) {
        struct numbers *part = typed_rows_at(list, i)->value != 0 ? &set->points : &set->rays;
        TRY(RESERVE(part->at, part->capacity, part->count + 2 * n));
        double *y = part->at + part->count;
        generator_value(typed_rows_at(list, i), n, y);
        for (size_t k = 0; list->rows[i].linear && k < n; k++)
            y[n + k] = -y[k];
        part->count += list->rows[i].linear ? 2 * n : n;
    }
    TRY(box_tree_build(&set->point_tree, set->points.at, n, NULL, set->points.count / n));
    return box_tree_build(&set->ray_tree, set->rays.at, n, NULL, set->rays.count / n);
}

void points_and_rays_free(struct points_and_rays *set)
{
    free(set->points.at);
    free(set->rays.at);
    box_tree_free(&set->point_tree);
    box_tree_free(&set->ray_tree);
}

/* Writes a ray (0, r) that rises along a unit direction, or else the highest point (1, v). */
typedef hw_status highest_generator(void *context, const double *direction, double *generator);

/* A slot that no column of the search has. */
static uint32_t free_slot(const struct projector *projector)
{
    const struct nnls *nnls = &projector->nnls;
    memset(projector->used, 0, nnls->capacity + 1);
    for (size_t j = 0; j < nnls->count; j++)
        projector->used[nnls->labels[j]] = true;
    uint32_t slot = 0;
    while (projector->used[slot])
        slot++;
    return slot;
}

/* The sum is taken from its first point on, so that what all its points share stays exact. */
static void combine(const struct projector *projector, double scale, double *nearest)
{
    const struct nnls *nnls = &projector->nnls;
    const size_t n = projector->n;
    size_t first = SIZE_MAX;
    double total = 0;
    for (size_t j = 0; j < nnls->count; j++) {
        const double *generator = projector->slots + nnls->labels[j] * (n + 1);
        total += nnls->weights[j] * generator[0];
        first = first == SIZE_MAX && generator[0] != 0 ? j : first;
    }
    if (first == SIZE_MAX)
        return;
    const double *base = projector->slots + nnls->labels[first] * (n + 1) + 1;
    copy_vector(nearest, base, n);
    for (size_t j = 0; j < nnls->count; j++) {
        const double *generator = projector->slots + nnls->labels[j] * (n + 1);
        for (size_t k = 0; k < n; k++)
            nearest[k] +=
                nnls->weights[j] / total *
                (generator[0] != 0 ? generator[k + 1] - base[k] : scale * generator[k + 1]);
    }
}

/* `nearest` starts as a point of the set. A column must lean towards the residual by `noise`. */
static hw_status project_by_oracle(highest_generator *highest, void *context, const double *point,
                                   double noise, struct projector *projector, double *nearest)
{
    const size_t n = projector->n;
    const double scale = distance(point, nearest, n);
    struct nnls *nnls = &projector->nnls;
    double *column = projector->column, *direction = projector->direction;
    uint32_t slot = 0;
    start_search(projector);
    projector->slots[0] = 1;
    copy_vector(projector->slots + 1, nearest, n);
    for (size_t step = 0; scale > 0 && step < nnls_step_limit(nnls); step++) {
        const double *generator = projector->slots + slot * (n + 1);
        column[0] = generator[0];
        for (size_t k = 1; k <= n; k++)
            column[k] = generator[0] != 0 ? (generator[k] - point[k - 1]) / scale : generator[k];
        if (dot(column, nnls->residual, n + 1) <=
                noise * norm_max(column, n + 1) * norm_two(nnls->residual, n + 1) ||
            !nnls_add(nnls, column, slot))
            break;
        copy_vector(direction, nnls->residual + 1, n);
        if (normalize(direction, n) <= LEAST_LEAN)
            break;
        slot = free_slot(projector);
        TRY(highest(context, direction, projector->slots + slot * (n + 1)));
    }
    combine(projector, scale, nearest);
    return HW_OK;
}

static hw_status highest_in_list(void *context, const double *direction, double *generator)
{
    const struct points_and_rays *set = context;
    const size_t n = set->point_tree.n;
    double height = ENTRY_NOISE, level = -INFINITY;
    const uint32_t ray = box_tree_highest(&set->ray_tree, direction, NONE_OMITTED, false, &height);
    const uint32_t point =
        ray == NO_INDEX ? box_tree_highest(&set->point_tree, direction, NONE_OMITTED, false, &level)
                        : 0;
    generator[0] = ray == NO_INDEX;
    copy_vector(generator + 1,
                ray != NO_INDEX ? set->rays.at + ray * n
                                : set->points.at + (point == NO_INDEX ? 0 : point) * n,
                n);
    return HW_OK;
}

static void project_on_polytope(const struct points_and_rays *set, const double *point,
                                struct projector *projector, double *nearest)
{
    const size_t n = projector->n;
    const double *points = set->points.at;
    struct corral *corral = &projector->corral;
    corral_clear(corral);
    corral_add(corral, points, point, 0);
    for (size_t step = 0; step < nnls_step_limit(&projector->nnls) && corral_settle(corral);
         step++) {
        double height = -INFINITY;
        for (size_t k = 0; k < n; k++)
            projector->direction[k] = -corral->direction[k];
        const uint32_t lowest =
            box_tree_highest(&set->point_tree, projector->direction, NONE_OMITTED, false, &height);
        if (lowest == NO_INDEX)
            break;
        subtract(projector->offset, points + lowest * n, point, n);
        if (corral_confirm(corral, dot(projector->offset, corral->direction, n)))
            break;
        corral_add(corral, points + lowest * n, point, lowest);
    }
    const double *base = points + corral->labels[0] * n;
    copy_vector(nearest, base, n);
    for (size_t j = 1; j < corral->count; j++) {
        subtract(projector->offset, points + corral->labels[j] * n, base, n);
        add_multiple(nearest, corral->weights[j], projector->offset, n);
    }
}

hw_status points_and_rays_project(const struct points_and_rays *set, const double *point,
                                  struct projector *projector, double *nearest)
{
    if (set->rays.count == 0) {
        project_on_polytope(set, point, projector, nearest);
        return HW_OK;
    }
    copy_vector(nearest, set->points.at, projector->n);
    return project_by_oracle(highest_in_list, (void *)set, point, LEAST_LEAN, projector, nearest);
}

/* ---- The image of a program ---- */

struct image {
    struct scalar *scalar;
    double *weights;
};

static hw_status highest_in_image(void *context, const double *direction, double *generator)
{
    const struct image *image = context;
    enum lp_outcome outcome;
    for (size_t k = 0; k < image->scalar->objectives; k++)
        image->weights[k] = -direction[k];
    TRY(support_point(image->scalar, image->weights, &outcome, generator + 1));
    generator[0] = outcome == LP_OPTIMAL;
    return outcome == LP_INFEASIBLE
               ? scalar_failure(image->scalar, "a feasible program became infeasible")
               : HW_OK;
}

hw_status image_project(struct scalar *scalar, const double *start, const double *point,
                        double share, struct projector *projector, double *nearest, bool *inside)
{
    const size_t n = projector->n;
    const struct nnls *nnls = &projector->nnls;
    copy_vector(nearest, start, n);
    TRY(project_by_oracle(highest_in_image, &(struct image){scalar, projector->offset}, point,
                          DEPENDENT_ROW, projector, nearest));
    const double noise = ENTRY_NOISE * distance(start, point, n);
    *inside = true;
    for (size_t k = 0; k < n; k++) {
        double range = fabs(nearest[k] - start[k]);
        for (size_t j = 0; j < nnls->count; j++) {
            const double *generator = projector->slots + nnls->labels[j] * (n + 1);
            range = larger(range, generator[0] * fabs(generator[k + 1] - start[k]));
        }
        *inside &=
            fabs(nearest[k] - point[k]) <=
            share * range + LP_CONSTANT_RANGE * larger(scalar->terms[k], fabs(point[k])) + noise;
    }
    return HW_OK;
}

/* A direction in which the image is bounded separates the ray from the recession cone. */
hw_status image_has_ray(struct scalar *scalar, const double *ray, double share,
                        struct projector *projector, bool *holds)
{
    const size_t n = projector->n;
    struct nnls *nnls = &projector->nnls;
    struct image image = {scalar, projector->offset};
    double *column = projector->column;
    column[0] = 0;
    copy_vector(column + 1, ray, n);
    nnls_start(nnls, column);
    for (size_t step = 0; step < nnls_step_limit(nnls); step++) {
        copy_vector(projector->direction, nnls->residual + 1, n);
        if ((*holds = normalize(projector->direction, n) <= share))
            break;
        TRY(highest_in_image(&image, projector->direction, column));
        if (column[0] != 0 || !nnls_add(nnls, column, 0))
            break;
    }
    return HW_OK;
}
