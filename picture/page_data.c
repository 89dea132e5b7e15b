/* The data that a page hands to its script, as JSON. picture/viewer/scene.d.ts describes it. */
#include "picture/page_data.h"

#include <stdlib.h>

/* Of a coordinate, which may be far from zero; and of a normal. */
enum { DIGITS = 15, NORMAL_DIGITS = 10 };
/* The steps along a side of the box. A body that is 1e-3 as thick as that still has a thousand. */
enum { GRID = 999999 };

void emit_rounded(struct json *json, const char *key, double value, int digits)
{
    json->digits = digits;
    emit_number(json, key, isfinite(value) ? value : 0);
}

void emit_all_rounded(struct json *json, const char *key, const double *values, size_t count,
                      int digits)
{
    emit_open(json, key, '[', true);
    for (size_t i = 0; i < count; i++)
        emit_rounded(json, NULL, values[i], digits);
    emit_close(json, ']');
}

static void emit_index(struct json *json, size_t index)
{
    if (index == SIZE_MAX)
        emit_rounded(json, NULL, -1, 1);
    else
        emit_count(json, NULL, index);
}

static void emit_body(struct json *json, const struct scene *scene)
{
    const hw_polyhedron *body = scene->subject->body;
    const size_t n = scene->n, vertices = hw_polyhedron_vertex_count(body),
                 facets = hw_polyhedron_facet_count(body);
    const size_t *indices = scene->subject->region ? NULL : hw_polyhedron_indices(body);
    const double volume = hw_polyhedron_volume(body), bound = hw_polyhedron_error_bound(body);
    const bool has_facets = n <= 3 ? !scene->has_shadow : scene->subject->trajectory != NULL;
    char buffer[32];
    emit_rounded(json, "dimension", hw_polyhedron_dimension(body), DIGITS);
    emit_count(json, "vertexCount", vertices);
    emit_count(json, "rayCount", hw_polyhedron_ray_count(body));
    emit_count(json, "lineCount", hw_polyhedron_line_count(body));
    emit_count(json, "facetCount", facets);
    emit_rounded(json, "volume", isfinite(volume) ? volume : -1, NORMAL_DIGITS);
    emit_rounded(json, "errorBound", isfinite(bound) ? bound : -1, 3);
    emit_bool(json, "integer", hw_polyhedron_is_integer_hull(body));
    emit_bool(json, "smooth", scene->subject->trajectory || scene->subject->region);
    emit_open(json, "names", '[', true);
    for (size_t j = 0; j < n; j++)
        emit_string(json, NULL, scene_axis_name(scene, j, buffer));
    emit_close(json, ']');
    emit_all_rounded(json, "vertices", hw_polyhedron_vertices(body),
                     scene->subject->region ? 0 : vertices * n, DIGITS);
    emit_all_rounded(json, "rays", hw_polyhedron_rays(body), hw_polyhedron_ray_count(body) * n,
                     DIGITS);
    emit_all_rounded(json, "lines", hw_polyhedron_lines(body), hw_polyhedron_line_count(body) * n,
                     DIGITS);
    emit_all_rounded(json, "facets", hw_polyhedron_facets(body), has_facets ? facets * (n + 1) : 0,
                     NORMAL_DIGITS);
    emit_counts(json, "indices", indices, indices ? vertices : 0);
}

static bool is_cell(const struct scene *scene, const struct piece *piece)
{
    return scene->subject->region ? piece->layer != HW_LAYER_ARROW
                                  : scene->n <= 3 && piece->layer <= HW_LAYER_BORDER;
}

/* Those of a region are whole numbers, from 0 to GRID along each side of the box. */
static void emit_points(struct json *json, const struct scene *scene, const point3 *points,
                        size_t count)
{
    if (!scene->subject->region) {
        emit_all_rounded(json, "points", (const double *)points, 3 * count, DIGITS);
        return;
    }
    emit_count(json, "grid", GRID);
    emit_open(json, "points", '[', true);
    for (size_t i = 0; i < count; i++) {
        const point3 scaled = scene_scaled(scene, points[i]);
        for (size_t j = 0; j < 3; j++)
            emit_count(json, NULL, (size_t)lround(fmax(0, scaled.at[j] + 1) * GRID / 2));
    }
    emit_close(json, ']');
}

/* Each point is written once, however many pieces share it. */
static hw_status emit_cells(struct json *json, const struct scene *scene)
{
    point3 *points = calloc(scene->point_count + 1, sizeof *points);
    size_t count = 0, distinct = 0;
    if (!points)
        return HW_ERROR_MEMORY;
    for (size_t p = 0; p < scene->piece_count; p++)
        for (size_t i = 0; is_cell(scene, &scene->pieces[p]) && i < scene->pieces[p].count; i++)
            points[count++] = scene->points[scene->pieces[p].first + i];
    qsort(points, count, sizeof *points, compare_points);
    for (size_t i = 0; i < count; i++)
        if (distinct == 0 || compare_points(&points[distinct - 1], &points[i]) != 0)
            points[distinct++] = points[i];
    emit_points(json, scene, points, distinct);
    emit_open(json, "cells", '[', true);
    for (size_t p = 0; p < scene->piece_count && is_cell(scene, &scene->pieces[p]); p++) {
        const struct piece *piece = &scene->pieces[p];
        emit_open(json, NULL, '[', true);
        emit_index(json, piece->layer);
        emit_index(json, piece->facet);
        emit_index(json, piece->patch);
        for (size_t i = 0; i < piece->count; i++)
            emit_index(json, (size_t)((point3 *)bsearch(&scene->points[piece->first + i], points,
                                                        distinct, sizeof *points, compare_points) -
                                      points));
        emit_close(json, ']');
    }
    emit_close(json, ']');
    free(points);
    return HW_OK;
}

hw_status emit_drawing(struct json *json, const struct scene *scene)
{
    const struct view view = choose_view(scene);
    emit_all_rounded(json, "low", scene->low.at, 3, DIGITS + 2);
    emit_all_rounded(json, "high", scene->high.at, 3, DIGITS + 2);
    emit_all_rounded(json, "eye", view.toward.at, 3, 4);
    return emit_cells(json, scene);
}

static void emit_path(struct json *json, const char *key, const hw_path *path, size_t n)
{
    emit_all_rounded(json, key, path->points, path->count * n, DIGITS);
}

/* For each facet: its patch, its vertices; and the pairs of patches whose facets meet. */
static hw_status emit_graph(struct json *json, const hw_convex_trajectory *trajectory,
                            hw_error *error)
{
    const hw_polyhedron *body = hw_convex_trajectory_body(trajectory);
    size_t *starts;
    uint32_t *neighbours;
    const hw_status status = hw_polyhedron_facet_adjacency(body, &starts, &neighbours, error);
    if (status != HW_OK)
        return status;
    emit_open(json, "incidence", '[', true);
    for (size_t f = 0; f < hw_polyhedron_facet_count(body); f++) {
        const uint32_t *members;
        emit_open(json, NULL, '[', true);
        emit_index(json, hw_convex_trajectory_facet_patch(trajectory, f));
        for (size_t i = hw_polyhedron_incidence(body, f, &members); i-- > 0;)
            emit_index(json, members[i]);
        emit_close(json, ']');
    }
    emit_close(json, ']');
    emit_open(json, "meetings", '[', true);
    for (size_t f = 0; f < hw_polyhedron_facet_count(body); f++)
        for (size_t i = starts[f]; i < starts[f + 1]; i++) {
            const size_t pair[] = {hw_convex_trajectory_facet_patch(trajectory, f),
                                   hw_convex_trajectory_facet_patch(trajectory, neighbours[i])};
            if (pair[0] < pair[1] && pair[1] != SIZE_MAX)
                emit_counts(json, NULL, pair, 2);
        }
    emit_close(json, ']');
    free(starts);
    free(neighbours);
    return HW_OK;
}

static void emit_patch(struct json *json, const hw_patch *patch)
{
    static const char *const flows[] = {"", "inward", "outward", "mixed", "tangent"};
    char colour[16];
    snprintf(colour, sizeof colour, "#%06x", (unsigned)patch->rgb);
    emit_open(json, NULL, '{', true);
    emit_count(json, "k", patch->k);
    emit_rounded(json, "measure", patch->measure, 5);
    emit_string(json, "flow", flows[patch->flow]);
    emit_rounded(json, "outward", patch->outward_fraction, 3);
    emit_string(json, "colour", colour);
    emit_close(json, '}');
}

static void emit_trajectory(struct json *json, const struct scene *scene)
{
    static const char *const verdicts[] = {"none: ", "forward closed", "not forward closed"};
    const hw_convex_trajectory *trajectory = scene->subject->trajectory;
    const hw_witness *witness = hw_convex_trajectory_witness(trajectory);
    const char *reason = hw_convex_trajectory_reason(trajectory);
    char verdict[512];
    snprintf(verdict, sizeof verdict, "%s%s", verdicts[hw_convex_trajectory_verdict(trajectory)],
             reason ? reason : "");
    emit_string(json, "verdict", verdict);
    emit_open(json, "patches", '[', true);
    for (size_t p = 0; scene_patch(scene, p); p++)
        emit_patch(json, scene_patch(scene, p));
    emit_close(json, ']');
    emit_open(json, "curves", '[', true);
    for (size_t i = 0; hw_convex_trajectory_path(trajectory, i); i++)
        emit_path(json, NULL, hw_convex_trajectory_path(trajectory, i), scene->n);
    emit_close(json, ']');
    emit_open(json, "starts", '[', true);
    for (size_t i = 0; hw_convex_trajectory_orbit(trajectory, i); i++)
        emit_all_rounded(json, NULL, hw_convex_trajectory_orbit(trajectory, i)->start, scene->n,
                         DIGITS);
    emit_close(json, ']');
    if (!witness)
        return;
    emit_open(json, "witness", '{', true);
    emit_all_rounded(json, "point", witness->point, scene->n, DIGITS);
    emit_path(json, "path", &witness->path, scene->n);
    emit_rounded(json, "escape", witness->escape, 3);
    emit_close(json, '}');
}

hw_status write_page_data(const struct scene *scene, FILE *stream, hw_error *error)
{
    const hw_picture *subject = scene->subject;
    struct json json = {.stream = stream, .in_page = true};
    emit_open(&json, NULL, '{', true);
    emit_body(&json, scene);
    hw_status status =
        subject->region ? emit_region(&json, scene, error) : emit_drawing(&json, scene);
    if (subject->trajectory)
        emit_trajectory(&json, scene);
    if (status == HW_OK && subject->trajectory && scene->n > 3)
        status = emit_graph(&json, subject->trajectory, error);
    emit_close(&json, '}');
    return status;
}
