/* A scene as the arrays of a hw_drawing. It is built with its axes in ascending order, which keeps
 * a body's own cells where all its coordinates are drawn, and is then put in the caller's order. */
#include "picture/scene.h"

#include "lib/base/memory.h"
#include "lib/base/status.h"

#include <stdlib.h>
#include <string.h>

/* Of a polyhedron with more, a drawing has an epsilon-hull. Its faces are smaller than a pixel or
 * two by then, and a plotting library takes about a second for them. */
enum { MOST_DRAWN_VERTICES = 10000 };

struct drawing {
    hw_drawing public;
    struct arena arena;
};

/* Axis j of the caller is axis from[j] of the scene. An odd permutation is a mirror. */
struct order {
    size_t from[3];
    bool mirrors;
};

void hw_drawing_free(hw_drawing *drawing)
{
    if (drawing)
        arena_free(&((struct drawing *)drawing)->arena);
    free(drawing);
}

static hw_status sort_axes(size_t n, size_t count, const size_t *axes, size_t sorted[3],
                           struct order *order, hw_error *error)
{
    if (count == 0 || count > 3)
        return BAD_INPUT(error, NOWHERE, "a drawing has from 1 to 3 axes, not %zu", count);
    for (size_t j = 0; j < count; j++) {
        if (axes[j] >= n)
            return BAD_INPUT(error, NOWHERE, "there is no coordinate %zu among %zu", axes[j], n);
        order->from[j] = 0;
        for (size_t k = 0; k < count; k++) {
            if (k != j && axes[k] == axes[j])
                return BAD_INPUT(error, NOWHERE, "coordinate %zu is on two axes", axes[j]);
            order->from[j] += axes[k] < axes[j];
            order->mirrors ^= k > j && axes[k] < axes[j];
        }
        sorted[order->from[j]] = axes[j];
    }
    return HW_OK;
}

static void copy_point(double *copy, point3 point, const struct order *order)
{
    for (size_t j = 0; j < 3; j++)
        copy[j] = point.at[order->from[j]];
}

static hw_status copy_pieces(const struct scene *scene, const struct order *order,
                             hw_drawing *drawing, struct arena *arena)
{
    const size_t count = drawing->piece_count = scene->piece_count;
    hw_layer *layers;
    size_t *starts, *groups;
    uint32_t *colours;
    double *points;
    drawing->layers = ARENA_NEW(arena, layers, count);
    drawing->starts = ARENA_NEW(arena, starts, count + 1);
    drawing->groups = ARENA_NEW(arena, groups, count);
    drawing->colours = ARENA_NEW(arena, colours, count);
    drawing->points = ARENA_NEW(arena, points, 3 * scene->point_count);
    for (size_t p = 0; !arena->failed && p < count; p++) {
        const struct piece *piece = &scene->pieces[p];
        const bool is_numbered = piece->layer == HW_LAYER_FEED || piece->layer == HW_LAYER_OUTLET;
        const bool is_reversed =
            order->mirrors && (piece->layer == HW_LAYER_FACE || piece->layer == HW_LAYER_OUTWARD ||
                               piece->layer == HW_LAYER_BOUND);
        layers[p] = piece->layer;
        groups[p] = is_numbered ? piece->facet : piece->patch;
        colours[p] = scene_colour(scene, piece);
        starts[p + 1] = starts[p] + piece->count;
        for (size_t i = 0; i < piece->count; i++)
            copy_point(points + 3 * (starts[p] + i),
                       scene->points[piece->first + (is_reversed ? piece->count - 1 - i : i)],
                       order);
    }
    return arena->failed ? HW_ERROR_MEMORY : HW_OK;
}

static hw_status copy_scene(const struct scene *scene, const struct order *order,
                            hw_drawing *drawing, struct arena *arena)
{
    drawing->axis_count = scene->axis_count;
    drawing->is_solid = is_solid(scene);
    drawing->keeps_proportions = scene_keeps_proportions(scene);
    drawing->thinning = scene->thinning;
    copy_point(drawing->low, scene->low, order);
    copy_point(drawing->high, scene->high, order);
    copy_point(drawing->eye, choose_view(scene).toward, order);
    for (size_t j = 0; j < scene->axis_count; j++) {
        char buffer[32];
        const char *name = scene_axis_name(scene, order->from[j], buffer);
        drawing->names[j] = arena_string(arena, name, strlen(name));
    }
    return copy_pieces(scene, order, drawing, arena);
}

static hw_status draw(const hw_picture *picture, size_t axis_count, const size_t *axes,
                      struct drawing *drawing, hw_error *error)
{
    hw_picture whole = *picture;
    size_t sorted[3];
    struct order order = {.from = {0, 1, 2}};
    struct projection projection = {.count = 1, .most_vertices = MOST_DRAWN_VERTICES};
    TRY(complete_picture(&whole, error));
    if (whole.course)
        return BAD_INPUT(error, NOWHERE, "a time course is its own drawing");
    if (axes) {
        TRY(sort_axes(hw_polyhedron_ambient_dimension(whole.body), axis_count, axes, sorted, &order,
                      error));
        projection.axes = sorted;
        projection.axis_count = axis_count;
    }
    struct scene scene;
    hw_status status = scene_build(&whole, projection, &scene, error);
    if (status == HW_OK)
        status = copy_scene(&scene, &order, &drawing->public, &drawing->arena);
    scene_free(&scene);
    return status;
}

hw_status hw_picture_draw(const hw_picture *picture, size_t axis_count, const size_t *axes,
                          hw_drawing **drawing, hw_error *error)
{
    struct drawing *drawn = allocate(1, sizeof *drawn);
    const hw_status status =
        drawn ? draw(picture, axis_count, axes, drawn, error) : HW_ERROR_MEMORY;
    if (status != HW_OK)
        hw_drawing_free((hw_drawing *)drawn);
    *drawing = status == HW_OK ? (hw_drawing *)drawn : NULL;
    return error_finish(error, status);
}
