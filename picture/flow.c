/* Where the flow leaves, as pieces of a scene. The signs are those on the refined faces. A thin
 * facet of a 1-patch takes them from the nearest of those segments. */
#include "picture/scene.h"

#include <stdlib.h>

/* Along a segment, cells that end this near to each other are one. */
static const double JOINED = 1e-9;

static void add_cells(struct scene *scene, hw_layer layer, const double *points, size_t count,
                      size_t size, const hw_face *face, size_t patch)
{
    for (size_t c = 0; c < count; c++) {
        scene_begin(scene, layer, face->facet, patch);
        for (size_t i = 0; i < size; i++)
            scene_add(scene, scene_point(scene, points + (c * size + i) * scene->n));
        if (size > 2)
            scene_wrap(scene, scene_point(scene, face->normal));
    }
}

static void copy_piece(struct scene *scene, hw_layer layer, struct piece piece)
{
    scene_begin(scene, layer, piece.facet, piece.patch);
    for (size_t i = 0; i < piece.count; i++)
        scene_add(scene, scene->points[piece.first + i]);
}

/* Where form.x = level crosses a polygon. */
static void add_crossing(struct scene *scene, struct piece piece, point3 form, double level)
{
    for (size_t i = 0, found = 0; i < piece.count && found < 2; i++) {
        const point3 a = scene->points[piece.first + i],
                     b = scene->points[piece.first + (i + 1) % piece.count];
        const double here = dot3(form, a) - level, there = dot3(form, b) - level;
        if ((here <= 0) == (there <= 0))
            continue;
        if (found++ == 0)
            scene_begin(scene, HW_LAYER_BORDER, piece.facet, piece.patch);
        scene_add(scene, add3(a, here / (here - there), add3(b, -1, a)));
    }
}

/* Cuts a facet across the segment that it stands for, at the ends of each outward stretch. */
static void add_stretches(struct scene *scene, struct piece piece, const hw_face *face)
{
    const point3 from = scene_point(scene, face->points),
                 to = scene_point(scene, face->points + (face->corner_count - 1) * scene->n);
    point3 form = add3(scene_scaled(scene, to), -1, scene_scaled(scene, from));
    for (size_t j = 0; j < 3; j++)
        form.at[j] /= scene->high.at[j] - scene->low.at[j];
    const double gap = JOINED * dot3(form, add3(to, -1, from));
    double low = INFINITY, high = -INFINITY;
    for (size_t c = 0; c <= face->outward_count; c++) {
        const bool more = c < face->outward_count;
        const double a =
            more ? dot3(form, scene_point(scene, face->outward + 2 * c * scene->n)) : INFINITY;
        const double b =
            more ? dot3(form, scene_point(scene, face->outward + (2 * c + 1) * scene->n))
                 : INFINITY;
        if (c > 0 && (fmin(a, b) > high + gap || fmax(a, b) < low - gap)) {
            copy_piece(scene, HW_LAYER_OUTWARD, piece);
            if (scene_clip(scene, form, high))
                scene_clip(scene, add3((point3){{0}}, -1, form), -low);
            low = INFINITY;
            high = -INFINITY;
        }
        low = fmin(low, fmin(a, b));
        high = fmax(high, fmax(a, b));
    }
    for (size_t z = 0; z < face->zero_count; z++)
        add_crossing(scene, piece, form,
                     dot3(form, scene_point(scene, face->zeros + z * scene->n)));
}

/* Gives each facet without a face that of the nearest facet in its patch. */
static hw_status spread_faces(const hw_convex_trajectory *trajectory, const hw_face **faces,
                              size_t *queue, hw_error *error)
{
    const hw_polyhedron *body = hw_convex_trajectory_body(trajectory);
    size_t *starts, count = 0;
    uint32_t *neighbours;
    const hw_status status = hw_polyhedron_facet_adjacency(body, &starts, &neighbours, error);
    if (status != HW_OK)
        return status;
    for (size_t f = 0; f < hw_polyhedron_facet_count(body); f++)
        if (faces[f])
            queue[count++] = f;
    for (size_t head = 0; head < count; head++)
        for (size_t from = queue[head], i = starts[from]; i < starts[from + 1]; i++)
            if (!faces[neighbours[i]] &&
                hw_convex_trajectory_facet_patch(trajectory, neighbours[i]) ==
                    hw_convex_trajectory_facet_patch(trajectory, from))
                faces[queue[count++] = neighbours[i]] = faces[from];
    free(starts);
    free(neighbours);
    return HW_OK;
}

/* A patch that is one face is drawn from that face's own cells. */
static void list_faces(struct scene *scene, const hw_face **faces)
{
    const hw_convex_trajectory *trajectory = scene->subject->trajectory;
    const size_t dimension = (size_t)hw_polyhedron_dimension(scene->subject->body);
    const hw_patch *patch;
    for (size_t p = 0; (patch = scene_patch(scene, p)); p++)
        for (size_t i = 0; i < patch->face_count; i++) {
            const hw_face *face = hw_convex_trajectory_face(trajectory, p, i);
            if (patch->k + 1 == dimension && face->flow == HW_FLOW_MIXED) {
                add_cells(scene, HW_LAYER_OUTWARD, face->outward, face->outward_count, dimension,
                          face, p);
                add_cells(scene, HW_LAYER_BORDER, face->zeros, face->zero_count, patch->k, face, p);
            } else if (hw_convex_trajectory_facet_patch(trajectory, face->facet) == p) {
                faces[face->facet] = face;
            }
        }
}

hw_status scene_add_flow(struct scene *scene, hw_error *error)
{
    const size_t count = hw_polyhedron_facet_count(scene->subject->body),
                 cells = scene->piece_count;
    const hw_face **faces = calloc(count + 1, sizeof *faces);
    size_t *queue = calloc(count + 1, sizeof *queue);
    hw_status status = faces && queue ? HW_OK : HW_ERROR_MEMORY;
    if (status == HW_OK) {
        list_faces(scene, faces);
        status = spread_faces(scene->subject->trajectory, faces, queue, error);
    }
    for (size_t c = 0; status == HW_OK && c < cells; c++) {
        const struct piece piece = scene->pieces[c];
        const hw_face *face = piece.facet < count ? faces[piece.facet] : NULL;
        if (face && face->flow == HW_FLOW_OUTWARD)
            copy_piece(scene, HW_LAYER_OUTWARD, piece);
        else if (face && face->flow == HW_FLOW_MIXED)
            add_stretches(scene, piece, face);
    }
    free((void *)faces);
    free(queue);
    return status;
}
