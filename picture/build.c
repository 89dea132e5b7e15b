/* From a result to its scene. That of an attainable region has its parts in region.c. */
#include "picture/cells.h"

#include "lib/base/status.h"

/* Each arrow solves a dense system in the whole state, and two coordinates of a larger one hardly
 * ever have dynamics of their own. */
enum { ARROWS_PER_AXIS = 19, MOST_VARIABLES_FOR_ARROWS = 40 };

/* Where normals of a shadow differ by less, the patch with the larger faces gives the colour. */
static const double FAVOUR = 1e-3;

/* A facet of the shadow is that of a face of the body, and gets the patch of the facet round that
 * face whose normal is nearest to its own. `at_vertices` lists the facets at each vertex. */
static size_t patch_in_shadow(const struct scene *scene, const hw_polyhedron *shadow, size_t facet,
                              const struct lists *at_vertices)
{
    const uint32_t *members;
    const size_t count = hw_polyhedron_incidence(shadow, facet, &members);
    const double *row = hw_polyhedron_facets(shadow) + facet * 4;
    const point3 normal = {{row[0], row[1], row[2]}};
    size_t best = SIZE_MAX;
    double nearest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const size_t vertex = hw_polyhedron_indices(shadow)[members[i]];
        const uint32_t *facets = lists_at(at_vertices, vertex);
        for (size_t k = 0; k < lists_size(at_vertices, vertex); k++) {
            const hw_patch *patch = scene_patch(
                scene, hw_convex_trajectory_facet_patch(scene->subject->trajectory, facets[k]));
            const double cosine =
                (patch ? FAVOUR * (double)patch->k : 0) +
                dot3(normal, scene_point(scene, hw_polyhedron_facets(scene->subject->body) +
                                                    facets[k] * (scene->n + 1)));
            best = cosine > nearest ? facets[k] : best;
            nearest = fmax(nearest, cosine);
        }
    }
    return hw_convex_trajectory_facet_patch(scene->subject->trajectory, best);
}

static hw_status add_shadow(struct scene *scene, size_t most, hw_error *error)
{
    const hw_picture *subject = scene->subject;
    struct lists at_vertices = {0};
    struct shadow shadow;
    hw_status status = cast_shadow(scene, subject->body, most, &shadow, error);
    if (status == HW_OK && subject->trajectory)
        status = list_facets_at_vertices(subject->body, &at_vertices);
    if (status == HW_OK) {
        scene->dimension = hw_polyhedron_dimension(shadow.hull);
        scene->thinning = shadow.thinning;
        scene_add_cells(scene, subject->body, shadow.hull);
    }
    for (size_t p = 0; status == HW_OK && p < scene->piece_count; p++) {
        struct piece *piece = &scene->pieces[p];
        if (subject->trajectory && piece->facet != SIZE_MAX)
            piece->patch = patch_in_shadow(scene, shadow.hull, piece->facet, &at_vertices);
        piece->facet = SIZE_MAX;
    }
    lists_free(&at_vertices);
    hw_polyhedron_free(shadow.hull);
    return status;
}

static void add_own_cells(struct scene *scene)
{
    const hw_picture *subject = scene->subject;
    scene_add_cells(scene, subject->body, subject->body);
    for (size_t p = 0; subject->trajectory && p < scene->piece_count; p++)
        if (scene->pieces[p].facet != SIZE_MAX)
            scene->pieces[p].patch =
                hw_convex_trajectory_facet_patch(subject->trajectory, scene->pieces[p].facet);
}

static hw_status add_body(struct scene *scene, size_t most_vertices, hw_error *error)
{
    const size_t vertices = hw_polyhedron_vertex_count(scene->subject->body);
    const hw_convex_trajectory *trajectory = scene->subject->trajectory;
    const hw_witness *witness = trajectory ? hw_convex_trajectory_witness(trajectory) : NULL;
    scene_span_vertices(scene);
    scene_add_margins(scene);
    if (witness)
        scene_make_room(scene, witness->path.points, witness->path.count);
    if (!trajectory && most_vertices && vertices > most_vertices)
        TRY(add_shadow(scene, most_vertices, error));
    else if (is_projected(scene) && vertices)
        TRY(add_shadow(scene, SIZE_MAX, error));
    else
        add_own_cells(scene);
    scene->judged = scene_patch(scene, 0) && scene_patch(scene, 0)->flow != HW_FLOW_NONE;
    if (scene->judged && !is_projected(scene))
        TRY(scene_add_flow(scene, error));
    for (size_t i = 0; trajectory && hw_convex_trajectory_path(trajectory, i); i++)
        scene_add_path(scene, HW_LAYER_CURVE, hw_convex_trajectory_path(trajectory, i), SIZE_MAX);
    if (witness)
        scene_add_path(scene, HW_LAYER_ESCAPE, &witness->path, SIZE_MAX);
    return HW_OK;
}

static void add_arrows(struct scene *scene)
{
    for (size_t i = 0; i < (size_t)ARROWS_PER_AXIS * ARROWS_PER_AXIS; i++) {
        const size_t cell[] = {i % ARROWS_PER_AXIS, i / ARROWS_PER_AXIS};
        point3 point = {{0}}, velocity = {{0}};
        for (size_t j = 0; j < 2; j++)
            point.at[j] = scene->low.at[j] + ((double)cell[j] + 0.5) / ARROWS_PER_AXIS *
                                                 (scene->high.at[j] - scene->low.at[j]);
        if (hw_model_velocity(scene->subject->model, point.at, velocity.at, NULL) != HW_OK)
            continue;
        scene_begin(scene, HW_LAYER_ARROW, SIZE_MAX, SIZE_MAX);
        scene_add(scene, point);
        scene_add(scene, velocity);
    }
}

static size_t state_size(const hw_picture *subject)
{
    const char *const *names;
    return subject->trajectory ? hw_convex_trajectory_state_variables(subject->trajectory, &names)
           : subject->region   ? subject->region->state_variable_count
                               : 0;
}

/* The triples of coordinates come in the order of a dictionary. */
static void choose_axes(struct scene *scene, size_t projection)
{
    size_t *axes = scene->axes;
    for (; projection > 0; projection--) {
        if (++axes[2] < scene->n)
            continue;
        if (++axes[1] + 1 == scene->n)
            axes[1] = ++axes[0] + 1;
        axes[2] = axes[1] + 1;
    }
}

hw_status scene_build(const hw_picture *subject, struct projection projection, struct scene *scene,
                      hw_error *error)
{
    const size_t n = hw_polyhedron_ambient_dimension(subject->body);
    const size_t axis_count = projection.axes ? projection.axis_count : n < 3 ? n : 3;
    *scene = (struct scene){.subject = subject,
                            .n = n,
                            .shown = axis_count < 3 ? 2 : 3,
                            .axes = {0, 1, 2},
                            .axis_count = axis_count,
                            .dimension = hw_polyhedron_dimension(subject->body)};
    choose_axes(scene, projection.index);
    for (size_t j = 0; projection.axes && j < axis_count; j++)
        scene->axes[j] = projection.axes[j];
    const hw_status status = subject->region ? scene_add_region(scene, projection.count, error)
                                             : add_body(scene, projection.most_vertices, error);
    if (status == HW_OK && subject->model && n == 2 && !is_projected(scene) &&
        state_size(subject) <= MOST_VARIABLES_FOR_ARROWS)
        add_arrows(scene);
    return scene->failed ? HW_ERROR_MEMORY : status;
}
