/* The sharp edges of a solid, which show its shape where shading does not: between faces of one
 * colour, and behind it. Sorting the sides of all faces brings the two copies of each together. */
#include "picture/scene.h"

#include <stdlib.h>

/* An edge is sharp if its faces' normals differ by more than 35 degrees in the cube. */
static const double SHARP_COSINE = 0.82;

struct side {
    point3 ends[2]; /* in ascending order */
    point3 normal;  /* of its face */
};

static int compare_sides(const void *left, const void *right)
{
    const struct side *a = left, *b = right;
    const int order = compare_points(&a->ends[0], &b->ends[0]);
    return order ? order : compare_points(&a->ends[1], &b->ends[1]);
}

static size_t list_sides(const struct scene *scene, struct side *sides)
{
    size_t count = 0;
    for (size_t p = 0; p < scene->piece_count; p++) {
        const struct piece *piece = &scene->pieces[p];
        const point3 *points = scene->points + piece->first;
        if (piece->layer != HW_LAYER_FACE || piece->count < 3)
            continue;
        const point3 normal = unit3(scene_normal(scene, piece));
        for (size_t i = 0; dot3(normal, normal) > 0 && i < piece->count; i++) {
            const point3 a = points[i], b = points[(i + 1) % piece->count];
            const bool ascends = compare_points(&a, &b) < 0;
            sides[count++] = (struct side){{ascends ? a : b, ascends ? b : a}, normal};
        }
    }
    return count;
}

void scene_add_creases(struct scene *scene, size_t most)
{
    struct side *sides = scene->failed ? NULL : calloc(scene->point_count + 1, sizeof *sides);
    scene->failed = !sides;
    if (!sides)
        return;
    const size_t count = list_sides(scene, sides), first = scene->piece_count;
    qsort(sides, count, sizeof *sides, compare_sides);
    for (size_t i = 1; i < count && scene->piece_count - first < most; i++) {
        if (compare_sides(&sides[i - 1], &sides[i]) != 0 ||
            dot3(sides[i - 1].normal, sides[i].normal) > SHARP_COSINE)
            continue;
        scene_begin(scene, HW_LAYER_CREASE, SIZE_MAX, SIZE_MAX);
        scene_add(scene, sides[i].ends[0]);
        scene_add(scene, sides[i].ends[1]);
    }
    free(sides);
}
