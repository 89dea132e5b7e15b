/* The box in which a scene is drawn. It has a margin round the vertices, and room where rays lead
 * out of it. What reaches further is cut off. */
#include "picture/scene.h"

/* In sides of the box: the margin round the body, and the room for rays. */
static const double MARGIN = 0.04, RAY_ROOM = 0.3;
/* A side of the box that is this share of its distance from zero is round-off. */
static const double FLAT_SIDE = 1e-13;

size_t direction_count(const hw_polyhedron *body)
{
    return hw_polyhedron_ray_count(body) + 2 * hw_polyhedron_line_count(body);
}

point3 scene_direction(const struct scene *scene, const hw_polyhedron *body, size_t index)
{
    const size_t rays = hw_polyhedron_ray_count(body);
    const point3 direction = scene_point(
        scene, index < rays ? hw_polyhedron_rays(body) + index * scene->n
                            : hw_polyhedron_lines(body) + (index - rays) / 2 * scene->n);
    double most = 0;
    for (size_t j = 0; j < 3; j++)
        most = fmax(most, fabs(direction.at[j]) / (scene->high.at[j] - scene->low.at[j]));
    return add3((point3){{0}},
                most == 0                             ? 0
                : index >= rays && (index - rays) % 2 ? -1 / most
                                                      : 1 / most,
                direction);
}

static void include(point3 *low, point3 *high, point3 point)
{
    for (size_t j = 0; j < 3; j++) {
        low->at[j] = fmin(low->at[j], point.at[j]);
        high->at[j] = fmax(high->at[j], point.at[j]);
    }
}

void scene_span_vertices(struct scene *scene)
{
    const hw_polyhedron *body = scene->subject->body;
    for (size_t v = 0; v < hw_polyhedron_vertex_count(body); v++) {
        const point3 vertex = scene_point(scene, hw_polyhedron_vertices(body) + v * scene->n);
        if (v == 0)
            scene->low = scene->high = vertex;
        include(&scene->low, &scene->high, vertex);
    }
}

void scene_add_margins(struct scene *scene)
{
    const hw_polyhedron *body = scene->subject->body;
    point3 *low = &scene->low, *high = &scene->high;
    for (size_t j = 0; j < 3; j++)
        if (!(high->at[j] - low->at[j] > FLAT_SIDE * fabs(high->at[j]))) {
            const double room = fmax(1, fabs(high->at[j]) / 8);
            low->at[j] -= room;
            high->at[j] += room;
        }
    const point3 sides = add3(*high, -1, *low);
    point3 below = add3((point3){{0}}, -MARGIN, sides), above = add3((point3){{0}}, MARGIN, sides);
    for (size_t d = 0; d < direction_count(body); d++)
        include(&below, &above, add3((point3){{0}}, RAY_ROOM, scene_direction(scene, body, d)));
    *low = add3(*low, 1, below);
    *high = add3(*high, 1, above);
}

void scene_make_room(struct scene *scene, const double *points, size_t count)
{
    const point3 sides = add3(scene->high, -1, scene->low);
    const point3 least = add3(scene->low, -RAY_ROOM, sides),
                 most = add3(scene->high, RAY_ROOM, sides);
    for (size_t i = 0; i < count; i++) {
        point3 point = scene_point(scene, points + i * scene->n);
        for (size_t j = 0; j < 3; j++)
            point.at[j] = fmax(least.at[j], fmin(most.at[j], point.at[j]));
        include(&scene->low, &scene->high, point);
    }
}

void scene_clip_to_box(struct scene *scene)
{
    for (size_t side = 0; side < 6; side++) {
        point3 normal = {{0}};
        normal.at[side / 2] = side % 2 ? 1 : -1;
        if (!scene_clip(scene, normal,
                        side % 2 ? scene->high.at[side / 2] : -scene->low.at[side / 2]))
            return;
    }
}

bool scene_holds(const struct scene *scene, point3 point)
{
    const point3 scaled = scene_scaled(scene, point);
    return fmax(fabs(scaled.at[0]), fmax(fabs(scaled.at[1]), fabs(scaled.at[2]))) <= 1 + MARGIN;
}

void scene_add_path(struct scene *scene, hw_layer layer, const hw_path *path, size_t most)
{
    const size_t stride = 1 + path->count / most;
    for (size_t i = 0; i < path->count; i++) {
        const point3 point = scene_point(scene, path->points + i * scene->n);
        if (!scene_holds(scene, point))
            return;
        if (i == 0)
            scene_begin(scene, layer, SIZE_MAX, SIZE_MAX);
        if (i % stride == 0 || i + 1 == path->count)
            scene_add(scene, point);
    }
}
