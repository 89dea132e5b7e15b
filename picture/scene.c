/* The pieces of a scene, and the geometry of one piece. */
#include "picture/scene.h"

#include "lib/geometry/polyhedron.h"

#include <stdlib.h>
#include <string.h>

enum { BODY_RGB = 0x8fc3e6, FLAT_RGB = 0xdce9f2, EDGE_RGB = 0x0072b2 };

void scene_free(struct scene *scene)
{
    free(scene->points);
    free(scene->pieces);
}

/* Returns the array with room for one more item. */
static void *grown(struct scene *scene, void *items, size_t count, size_t *capacity, size_t size)
{
    if (scene->failed || count < *capacity)
        return items;
    void *moved = realloc(items, 2 * (count + 8) * size);
    *capacity = moved ? 2 * (count + 8) : *capacity;
    scene->failed = !moved;
    return moved ? moved : items;
}

void scene_begin(struct scene *scene, hw_layer layer, size_t facet, size_t patch)
{
    scene->pieces = grown(scene, scene->pieces, scene->piece_count, &scene->piece_capacity,
                          sizeof *scene->pieces);
    if (!scene->failed)
        scene->pieces[scene->piece_count++] =
            (struct piece){layer, scene->point_count, 0, facet, patch};
}

void scene_add(struct scene *scene, point3 point)
{
    scene->points = grown(scene, scene->points, scene->point_count, &scene->point_capacity,
                          sizeof *scene->points);
    if (scene->failed)
        return;
    scene->points[scene->point_count++] = point;
    scene->pieces[scene->piece_count - 1].count++;
}

/* The last piece forgets its first `count` points. */
static bool drop_points(struct scene *scene, size_t count)
{
    if (scene->failed)
        return false;
    struct piece *piece = &scene->pieces[scene->piece_count - 1];
    piece->count -= count;
    scene->point_count -= count;
    memmove(scene->points + piece->first, scene->points + piece->first + count,
            piece->count * sizeof *scene->points);
    scene->piece_count -= piece->count == 0;
    return piece->count > 0;
}

bool scene_clip(struct scene *scene, point3 normal, double level)
{
    if (scene->failed)
        return false;
    const struct piece piece = scene->pieces[scene->piece_count - 1];
    for (size_t i = 0; i < piece.count; i++) {
        const point3 a = scene->points[piece.first + i],
                     b = scene->points[piece.first + (i + 1) % piece.count];
        const double here = dot3(normal, a) - level, there = dot3(normal, b) - level;
        if (here <= 0)
            scene_add(scene, a);
        if ((here <= 0) != (there <= 0) && (piece.count > 2 || i == 0))
            scene_add(scene, add3(a, here / (here - there), add3(b, -1, a)));
    }
    return drop_points(scene, piece.count);
}

struct planar {
    double x, y;
    point3 point;
};

static int compare_planar(const void *left, const void *right)
{
    const struct planar *a = left, *b = right;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

static bool turns_left(const struct planar *a, const struct planar *b, const struct planar *c)
{
    return (b->x - a->x) * (c->y - a->y) > (b->y - a->y) * (c->x - a->x);
}

/* Andrew's monotone chain, seen along the axis that the normal is nearest to in the cube. */
void scene_wrap(struct scene *scene, point3 normal)
{
    const size_t count = scene->failed ? 0 : scene->pieces[scene->piece_count - 1].count;
    if (count < 3)
        return;
    struct planar *sorted = calloc(3 * count, sizeof *sorted),
                  *chain = sorted ? sorted + count : NULL;
    scene->failed = !sorted;
    size_t axis = 0, size = 0;
    for (size_t j = 0; j < 3; j++)
        normal.at[j] *= scene->high.at[j] - scene->low.at[j];
    for (size_t j = 1; j < 3; j++)
        axis = fabs(normal.at[j]) > fabs(normal.at[axis]) ? j : axis;
    for (size_t i = 0; sorted && i < count; i++) {
        const point3 point = scene->points[scene->point_count - count + i];
        sorted[i] = (struct planar){point.at[(axis + 1) % 3],
                                    copysign(1, normal.at[axis]) * point.at[(axis + 2) % 3], point};
    }
    if (sorted)
        qsort(sorted, count, sizeof *sorted, compare_planar);
    for (size_t i = 0, fixed = 0; sorted && i < 2 * count - 1; i++) {
        const struct planar *next = &sorted[i < count ? i : 2 * count - 2 - i];
        while (size >= fixed + 2 && !turns_left(&chain[size - 2], &chain[size - 1], next))
            size--;
        chain[size++] = *next;
        fixed = i + 1 == count ? size - 1 : fixed;
    }
    for (size_t i = 0; i + 1 < size; i++)
        scene_add(scene, chain[i].point);
    drop_points(scene, count);
    free(sorted);
}

int compare_points(const void *left, const void *right)
{
    const point3 *a = left, *b = right;
    for (size_t j = 0; j < 3; j++)
        if (a->at[j] != b->at[j])
            return a->at[j] < b->at[j] ? -1 : 1;
    return 0;
}

point3 scene_point(const struct scene *scene, const double *coordinates)
{
    point3 point = {{0}};
    for (size_t j = 0; j < scene->axis_count; j++)
        point.at[j] = coordinates[scene->axes[j]];
    return point;
}

point3 scene_scaled(const struct scene *scene, point3 point)
{
    for (size_t j = 0; j < 3; j++)
        point.at[j] =
            2 * (point.at[j] - scene->low.at[j]) / (scene->high.at[j] - scene->low.at[j]) - 1;
    return point;
}

point3 scene_normal(const struct scene *scene, const struct piece *piece)
{
    const point3 *points = scene->points + piece->first, apex = scene_scaled(scene, points[0]);
    point3 sum = {{0}};
    for (size_t i = 2; i < piece->count; i++)
        sum = add3(sum, 1,
                   cross3(add3(scene_scaled(scene, points[i - 1]), -1, apex),
                          add3(scene_scaled(scene, points[i]), -1, apex)));
    return sum;
}

bool scene_has(const struct scene *scene, hw_layer layer, size_t patch)
{
    for (size_t p = 0; p < scene->piece_count; p++)
        if (scene->pieces[p].layer == layer &&
            (patch == SIZE_MAX || scene->pieces[p].patch == patch))
            return true;
    return false;
}

const hw_patch *scene_patch(const struct scene *scene, size_t patch)
{
    return scene->subject->trajectory
               ? hw_convex_trajectory_patch(scene->subject->trajectory, patch)
               : NULL;
}

/* The colours are Okabe and Ito's. */
uint32_t origin_rgb(hw_unit_kind kind)
{
    static const uint32_t colours[] = {0x1a1a1a, 0x6fb7e6, 0x009e73, 0xe69f00, 0xcc5fa0};
    return colours[kind];
}

uint32_t scene_colour(const struct scene *scene, const struct piece *piece)
{
    const hw_patch *patch = scene_patch(scene, piece->patch);
    if (patch)
        return patch->rgb;
    if (piece->patch != SIZE_MAX && scene->subject->region)
        return origin_rgb((hw_unit_kind)piece->patch);
    return piece->layer == HW_LAYER_EDGE ? EDGE_RGB : is_solid(scene) ? BODY_RGB : FLAT_RGB;
}

/* The axes of a region, of a front, and of a projection onto named rows or columns are different
 * quantities, which have no proportions. */
static bool has_proportions(const hw_picture *subject)
{
    const hw_polyhedron *body = subject->body;
    return !subject->region && strcmp(body->command, "solve") != 0 &&
           !(strcmp(body->command, "project") == 0 && body->variables);
}

/* Proportions are given up if the sides are too different. */
bool scene_keeps_proportions(const struct scene *scene)
{
    const point3 sides = add3(scene->high, -1, scene->low);
    const double ratio = sides.at[1] / sides.at[0];
    return scene->axis_count == 2 && ratio > 0.3 && ratio < 1.5 && has_proportions(scene->subject);
}

const char *scene_axis_name(const struct scene *scene, size_t axis, char buffer[32])
{
    const char *const *names = hw_polyhedron_variables(scene->subject->body);
    axis = axis < 3 ? scene->axes[axis] : axis;
    const bool is_plane_front =
        scene->n == 2 && strcmp(scene->subject->body->command, "solve") == 0;
    snprintf(buffer, 32, "%s%zu", is_plane_front ? "objective " : "y", axis + 1);
    return axis >= scene->n ? "" : names ? names[axis] : buffer;
}
