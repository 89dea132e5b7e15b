/* The faces and edges of a polyhedron, as pieces of a scene. One with more than three coordinates
 * is shown by its shadow, the convex hull of the three that are drawn. A shadow may also leave out
 * vertices, as an epsilon-hull in the box's own units. */
#include "picture/cells.h"

#include "lib/base/status.h"
#include "lib/geometry/polyhedron.h"

#include <stdlib.h>

/* In sides of the box: how far rays are followed. */
static const double FAR = 1e4;
/* Likewise: what a shadow may always leave out, which absorbs the noise of its vertices; the least
 * that it leaves out if it has too many, a tenth of a pixel; and what a first trial leaves out. */
static const double SHADOW_NOISE = 1e-7, LEAST_THINNING = 1e-4, TRIAL_THINNING = 1e-2;
/* The share of the allowed vertices that a thinning aims at. */
static const double AIM = 0.8;
/* So many hulls may be thrown away for having too few. */
enum { TRIALS = 2 };

/* Adds some generators, or all, with each vertex also moved far along each ray and line among them.
 */
static void add_generators(struct scene *scene, const hw_polyhedron *body, const uint32_t *members,
                           size_t count)
{
    const size_t vertices = hw_polyhedron_vertex_count(body), rays = hw_polyhedron_ray_count(body);
    size_t own = 0;
    while (own < count && (members ? members[own] : own) < vertices)
        own++;
    for (size_t i = 0; i < own; i++) {
        const point3 vertex = scene_point(scene, hw_polyhedron_vertices(body) +
                                                     (members ? members[i] : i) * scene->n);
        scene_add(scene, vertex);
        for (size_t k = own; k < count + direction_count(body) - rays; k++) {
            const point3 direction = scene_direction(
                scene, body, k < count ? (members ? members[k] : k) - vertices : rays + k - count);
            if (dot3(direction, direction) > 0)
                scene_add(scene, add3(vertex, FAR, direction));
        }
    }
}

/* Of collinear points, the last piece keeps the two ends. */
static void keep_ends(struct scene *scene)
{
    struct piece *piece = scene->failed ? NULL : &scene->pieces[scene->piece_count - 1];
    for (size_t end = 0; piece && piece->count > 2 && end < 2; end++) {
        point3 *points = scene->points + piece->first;
        const point3 from = points[0];
        for (size_t i = 1; i < piece->count; i++) {
            const point3 best = add3(points[end], -1, from), other = add3(points[i], -1, from),
                         swapped = points[end];
            if (dot3(other, other) > dot3(best, best)) {
                points[end] = points[i];
                points[i] = swapped;
            }
        }
    }
    if (piece && piece->count > 2)
        scene->point_count = piece->first + (piece->count = 2);
}

/* A shadow has only the coordinates that are drawn. */
static point3 leading(const double *coordinates, size_t n)
{
    return (point3){{coordinates[0], n > 1 ? coordinates[1] : 0, n > 2 ? coordinates[2] : 0}};
}

static void add_cell(struct scene *scene, const hw_polyhedron *body, const hw_polyhedron *drawn,
                     size_t facet)
{
    const bool own = drawn == body, whole = facet == SIZE_MAX;
    const size_t n = hw_polyhedron_ambient_dimension(drawn);
    const int dimension = hw_polyhedron_dimension(drawn) - !whole;
    const uint32_t *members = NULL;
    const size_t count = whole ? hw_polyhedron_vertex_count(drawn) + hw_polyhedron_ray_count(drawn)
                               : hw_polyhedron_incidence(drawn, facet, &members);
    scene_begin(scene, dimension == 2 ? HW_LAYER_FACE : HW_LAYER_EDGE, facet, SIZE_MAX);
    if (own)
        add_generators(scene, body, members, count);
    for (size_t i = 0; !own && i < count; i++)
        scene_add(scene, leading(polyhedron_generator(drawn, members ? members[i] : i), n));
    if (dimension < 2)
        keep_ends(scene);
    else
        scene_wrap(scene,
                   n < 3 ? (point3){{0, 0, 1}}
                         : leading(whole ? drawn->equations : polyhedron_facet(drawn, facet), n));
    if (direction_count(body) || body != scene->subject->body)
        scene_clip_to_box(scene);
}

void scene_add_cells(struct scene *scene, const hw_polyhedron *body, const hw_polyhedron *drawn)
{
    const int dimension = hw_polyhedron_dimension(drawn);
    if (dimension >= 0 && dimension < 3)
        add_cell(scene, body, drawn, SIZE_MAX);
    for (size_t f = 0; dimension >= 2 && f < hw_polyhedron_facet_count(drawn); f++)
        add_cell(scene, body, drawn, f);
}

/* The vertices of a surface's epsilon-hull are at most inversely proportional to epsilon, so a
 * coarse trial, which is cheap, tells the epsilon that will do. */
static hw_status thin_hull(const double *rows, size_t count, size_t n, size_t most,
                           struct shadow *shadow, hw_error *error)
{
    hw_options options = hw_default_options();
    options.eps = count > most ? TRIAL_THINNING : SHADOW_NOISE;
    options.algorithm = HW_ALGORITHM_DUAL;
    options.threads = 1;
    for (size_t trials = count > most ? TRIALS : 0;; trials -= trials > 0) {
        TRY(hw_hull(rows, count, n, &options, &shadow->hull, error));
        const double load = (double)shadow->hull->vertex_count / (double)most;
        if (load <= 1 && (!trials || load > AIM / 2 || options.eps <= LEAST_THINNING))
            break;
        hw_polyhedron_free(shadow->hull);
        shadow->hull = NULL;
        options.eps = fmax(LEAST_THINNING, options.eps * load / AIM);
    }
    shadow->thinning = count > most && shadow->hull->error_bound > 0 ? options.eps : 0;
    return HW_OK;
}

/* From sides of the box back to the user's units. Of a plane, only the normal is needed. */
static void unscale(hw_polyhedron *hull, const point3 *points, point3 sides)
{
    const size_t n = hull->ambient;
    for (size_t j = 0; j < n; j++) {
        for (size_t v = 0; v < hull->vertex_count; v++)
            polyhedron_generator(hull, v)[j] = points[hull->indices[v]].at[j];
        for (size_t f = 0; f < hull->facet_count; f++)
            polyhedron_facet(hull, f)[j] /= sides.at[j];
        for (size_t e = 0; e < hull->equation_count; e++)
            hull->equations[e * (n + 1) + j] /= sides.at[j];
    }
}

static hw_status thin_shadow(const struct scene *scene, const point3 *points, size_t count,
                             size_t most, struct shadow *shadow, hw_error *error)
{
    const point3 sides = add3(scene->high, -1, scene->low);
    const size_t n = scene->axis_count;
    double *rows = calloc(count * n, sizeof *rows);
    if (!rows)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < n; j++)
            rows[i * n + j] = (points[i].at[j] - scene->low.at[j]) / sides.at[j];
    const hw_status status = thin_hull(rows, count, n, most, shadow, error);
    if (status == HW_OK)
        unscale(shadow->hull, points, sides);
    free(rows);
    return status;
}

hw_status cast_shadow(struct scene *scene, const hw_polyhedron *body, size_t most,
                      struct shadow *shadow, hw_error *error)
{
    const size_t first = scene->point_count;
    *shadow = (struct shadow){0};
    scene_begin(scene, HW_LAYER_FACE, SIZE_MAX, SIZE_MAX);
    add_generators(scene, body, NULL, polyhedron_generator_count(body));
    if (scene->failed)
        return HW_ERROR_MEMORY;
    const point3 *points = scene->points + first;
    const size_t count = scene->point_count - first;
    shadow->copies = count / body->vertex_count;
    scene->point_count = first;
    scene->piece_count--;
    return most == SIZE_MAX ? hw_hull((const double *)points, count, 3, &(hw_options){.threads = 1},
                                      &shadow->hull, error)
                            : thin_shadow(scene, points, count, most, shadow, error);
}

hw_status list_facets_at_vertices(const hw_polyhedron *body, struct lists *facets)
{
    return lists_transpose(&body->incidence, polyhedron_generator_count(body), facets);
}
