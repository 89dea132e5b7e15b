/* The scene of an attainable region: its boundary, with what makes each part; its outer bound; and
 * the trajectories of the feeds and the network of the optimum.
 *
 * Each of these has a fixed number of points, which the projections of a page share. A vertex of
 * the body costs a page up to 250 bytes with its two facets, and any other point up to 90, so with
 * three.js a page stays well under 3 MB. */
#include "picture/cells.h"

#include "lib/base/status.h"
#include "lib/geometry/polyhedron.h"

enum {
    MOST_PROJECTIONS = 20, /* all those of six coordinates */
    OWN_VERTICES = 4000,
    SHADOW_VERTICES = 8000, /* they cost less, since their facets have no inequalities */
    BOUND_VERTICES = 3000,
    PATH_POINTS = 5000,    /* of the feeds' trajectories, and as many of the network */
    POINTS_OF_A_PATH = 10, /* at least; paths that would get fewer are left out */
};

/* The residence time is drawn until the other coordinates are this near to their extremes. */
static const double NEARLY_REACHED = 0.05;

size_t projection_count(const hw_picture *subject)
{
    const size_t n = subject->body->ambient, triples = n * (n - 1) * (n - 2) / 6;
    return !subject->region || n <= 3 ? 1 : triples < MOST_PROJECTIONS ? triples : MOST_PROJECTIONS;
}

/* The least value on an axis at which a vertex is near one side of the box. */
static double first_near(const struct scene *scene, size_t axis, size_t other, double side)
{
    const hw_polyhedron *body = scene->subject->body;
    const double reach = NEARLY_REACHED * (scene->high.at[other] - scene->low.at[other]);
    double least = INFINITY;
    for (size_t v = 0; v < body->vertex_count; v++) {
        const point3 vertex = scene_point(scene, polyhedron_generator(body, v));
        if (fabs(vertex.at[other] - side) <= reach)
            least = fmin(least, vertex.at[axis]);
    }
    return least;
}

/* A region comes to rest only as the residence time grows without end, so its last vertices are
 * far out along the ray. With them in the box, all that matters would be a sliver. */
static void shorten_ray(struct scene *scene, size_t axis)
{
    const hw_region *region = scene->subject->region;
    double end = scene->low.at[axis];
    for (size_t j = 0; j < 3; j++)
        if (j != axis)
            end = fmax(end, fmax(first_near(scene, axis, j, scene->low.at[j]),
                                 first_near(scene, axis, j, scene->high.at[j])));
    if (region->unit_count) {
        const double *optimum = hw_region_unit(region, region->unit_count - 1)->point;
        end = fmax(end, scene_point(scene, optimum).at[axis]);
    }
    if (end > scene->low.at[axis])
        scene->high.at[axis] = end;
}

static const hw_polyhedron *bound_of(const hw_region *region)
{
    const hw_polyhedron *body = region->bound ? region->bound->body : NULL;
    return body && body->vertex_count ? body : NULL;
}

static void fit_box(struct scene *scene)
{
    const hw_polyhedron *body = scene->subject->body, *bound = bound_of(scene->subject->region);
    scene_span_vertices(scene);
    for (size_t j = 0; body->ray_count && j < 3; j++)
        if (scene_point(scene, hw_polyhedron_rays(body)).at[j] > 0)
            shorten_ray(scene, j);
    scene_add_margins(scene);
    if (bound)
        scene_make_room(scene, bound->generators, bound->vertex_count);
}

static void add_point(struct scene *scene, hw_layer layer, size_t number, size_t kind,
                      const double *coordinates)
{
    const point3 point = scene_point(scene, coordinates);
    if (!scene_holds(scene, point))
        return;
    scene_begin(scene, layer, number, kind);
    scene_add(scene, point);
}

static void add_locus(struct scene *scene, size_t vertex)
{
    const hw_unit_kind origin = hw_region_vertex_origin(scene->subject->region, vertex);
    if (origin == HW_UNIT_CSTR || origin == HW_UNIT_DSR)
        add_point(scene, HW_LAYER_LOCUS, SIZE_MAX, origin,
                  polyhedron_generator(scene->subject->body, vertex));
}

/* A region that is a segment has no boundary to colour, so it takes the colour of its ends. */
static void colour_segment(struct scene *scene)
{
    const hw_region *region = scene->subject->region;
    hw_unit_kind origin = HW_UNIT_START;
    if (region->body->dimension != 1 || !scene->piece_count)
        return;
    for (size_t v = 0; v < region->body->vertex_count; v++)
        if (hw_region_vertex_origin(region, v) > origin)
            origin = hw_region_vertex_origin(region, v);
    scene->pieces[0].patch = boundary_origin(origin);
}

static void add_own_boundary(struct scene *scene)
{
    const hw_region *region = scene->subject->region;
    scene_add_cells(scene, region->body, region->body);
    for (size_t p = 0; p < scene->piece_count; p++)
        if (scene->pieces[p].facet != SIZE_MAX)
            scene->pieces[p].patch =
                boundary_origin(hw_region_facet_origin(region, scene->pieces[p].facet));
    for (size_t v = 0; v < region->body->vertex_count; v++)
        add_locus(scene, v);
}

static hw_status add_shadow_cells(struct scene *scene, const struct shadow *shadow)
{
    scene->has_shadow = true;
    scene->dimension = hw_polyhedron_dimension(shadow->hull);
    scene->thinning = shadow->thinning;
    scene_add_cells(scene, scene->subject->body, shadow->hull);
    TRY(find_shadow_origins(scene, shadow));
    for (size_t v = 0; v < shadow->hull->vertex_count; v++)
        if (shadow->hull->indices[v] % shadow->copies == 0)
            add_locus(scene, shadow->hull->indices[v] / shadow->copies);
    return HW_OK;
}

static hw_status add_shadow_boundary(struct scene *scene, size_t most, hw_error *error)
{
    struct shadow shadow;
    hw_status status = cast_shadow(scene, scene->subject->body, most, &shadow, error);
    if (status == HW_OK)
        status = add_shadow_cells(scene, &shadow);
    hw_polyhedron_free(shadow.hull);
    return status;
}

static hw_status add_bound(struct scene *scene, const hw_polyhedron *bound, size_t most,
                           hw_error *error)
{
    const size_t first = scene->piece_count;
    const bool own = !is_projected(scene) && bound->vertex_count <= most;
    struct shadow shadow = {0};
    const hw_status status = own ? HW_OK : cast_shadow(scene, bound, most, &shadow, error);
    if (status == HW_OK)
        scene_add_cells(scene, bound, own ? bound : shadow.hull);
    for (size_t p = first; p < scene->piece_count; p++) {
        scene->pieces[p].layer = HW_LAYER_BOUND;
        scene->pieces[p].facet = SIZE_MAX;
    }
    scene->thinning = fmax(scene->thinning, shadow.thinning);
    hw_polyhedron_free(shadow.hull);
    return status;
}

static void add_feeds(struct scene *scene, size_t points)
{
    const hw_region *region = scene->subject->region;
    size_t count = 0;
    while (count < points / POINTS_OF_A_PATH && hw_region_path(region, count))
        count++;
    for (size_t i = 0; i < count; i++) {
        const hw_path *path = hw_region_path(region, i);
        scene_add_path(scene, HW_LAYER_CURVE, path, points / count);
        if (path->count)
            add_point(scene, HW_LAYER_FEED, i, SIZE_MAX, path->points);
    }
}

static void add_link(struct scene *scene, hw_layer layer, const hw_unit *unit, size_t input)
{
    scene_begin(scene, layer, SIZE_MAX, SIZE_MAX);
    scene_add(scene, scene_point(scene, hw_region_unit(scene->subject->region, input)->point));
    scene_add(scene, scene_point(scene, unit->point));
    scene_clip_to_box(scene);
}

static void add_network(struct scene *scene, size_t points)
{
    const hw_region *region = scene->subject->region;
    const size_t most = points / POINTS_OF_A_PATH,
                 count = region->unit_count < most ? region->unit_count : most;
    for (size_t u = region->unit_count - count; u < region->unit_count; u++) {
        const hw_unit *unit = hw_region_unit(region, u);
        for (size_t i = 0; unit->kind == HW_UNIT_MIX && i < unit->input_count; i++)
            add_link(scene, HW_LAYER_MIXING, unit, unit->inputs[i]);
        if (unit->kind >= HW_UNIT_PFR && unit->path.count)
            scene_add_path(scene, HW_LAYER_TUBE, &unit->path, points / count);
        else if (unit->kind >= HW_UNIT_CSTR)
            add_link(scene, unit->kind == HW_UNIT_CSTR ? HW_LAYER_TANK : HW_LAYER_TUBE, unit,
                     unit->inputs[0]);
        if (u + MOST_NUMBERED_UNITS >= region->unit_count)
            add_point(scene, HW_LAYER_OUTLET, u, unit->kind, unit->point);
    }
}

hw_status scene_add_region(struct scene *scene, size_t projections, hw_error *error)
{
    const hw_region *region = scene->subject->region;
    fit_box(scene);
    if (!is_projected(scene) && region->body->vertex_count <= OWN_VERTICES)
        add_own_boundary(scene);
    else
        TRY(add_shadow_boundary(
            scene, projections > 1 ? SHADOW_VERTICES / projections : OWN_VERTICES, error));
    colour_segment(scene);
    if (scene->dimension > 2)
        scene_add_creases(scene, SHADOW_VERTICES / projections);
    if (bound_of(region))
        TRY(add_bound(scene, bound_of(region), BOUND_VERTICES / projections, error));
    add_feeds(scene, PATH_POINTS / projections);
    add_network(scene, PATH_POINTS / projections);
    return HW_OK;
}
