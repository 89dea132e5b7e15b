/* A result as things to draw. Their points have three coordinates: three of the result's, and
 * zeros where it has fewer. */
#ifndef PICTURE_SCENE_H
#define PICTURE_SCENE_H

#include "hullwright.h"

#include <math.h>

typedef struct {
    double at[3];
} point3;

struct piece {
    hw_layer layer;
    size_t first, count; /* its points */
    /* Or SIZE_MAX. In a region, the patch is the hw_unit_kind that makes it, and the facet of a
     * feed or an outlet is its number. */
    size_t facet, patch;
};

struct scene {
    const hw_picture *subject;
    size_t n, shown;            /* coordinates of the result, and of the picture: 2 or 3 */
    size_t axes[3], axis_count; /* the coordinates that are drawn, ascending */
    int dimension;              /* of the body as it is drawn */
    double thinning;  /* the most by which that is simplified, in sides of the box; or 0 */
    point3 low, high; /* the box that is drawn */
    point3 *points;
    struct piece *pieces;
    size_t point_count, point_capacity, piece_count, piece_capacity;
    bool has_shadow; /* whether a region is drawn by one, so that its pieces have no facets */
    bool judged;     /* whether the flow is */
    bool failed;     /* for want of memory; then the adding functions do nothing */
};

/* One of the triples of coordinates that a picture holds. They share its room. */
struct projection {
    size_t index, count;
    const size_t *axes; /* ascending, in place of that triple; or NULL */
    size_t axis_count;
    size_t most_vertices; /* of a plain polyhedron that is drawn as it is; 0 for no limit */
};

/* Checks a picture, and fills in the body and the title where its other fields imply them. In
 * picture.c. */
hw_status complete_picture(hw_picture *picture, hw_error *error);

/* Call scene_free() whether or not this succeeds. In build.c. */
hw_status scene_build(const hw_picture *subject, struct projection projection, struct scene *scene,
                      hw_error *error);

/* ---- In box.c ---- */

/* The rays, and then each line both ways. */
size_t direction_count(const hw_polyhedron *body);
/* One of those, with the length of the box. */
point3 scene_direction(const struct scene *scene, const hw_polyhedron *body, size_t index);
/* These make the box, in this order. The last widens it for more points, but only so far. */
void scene_span_vertices(struct scene *scene);
void scene_add_margins(struct scene *scene);
void scene_make_room(struct scene *scene, const double *points, size_t count);
/* Cuts the last piece. */
void scene_clip_to_box(struct scene *scene);
bool scene_holds(const struct scene *scene, point3 point);
/* Adds about `most` of its points, or fewer. It ends where it leaves the box. */
void scene_add_path(struct scene *scene, hw_layer layer, const hw_path *path, size_t most);

/* ---- In region.c ---- */

/* Of a longer network, only so many of the last units have their number and their symbol. */
enum { MOST_NUMBERED_UNITS = 10 };

/* How many projections the page of a result holds. */
size_t projection_count(const hw_picture *subject);
/* Makes the box, and adds all but the arrows. */
hw_status scene_add_region(struct scene *scene, size_t projections, hw_error *error);

/* ---- In scene.c ---- */

void scene_free(struct scene *scene);
/* Starts a piece, to which the points after it belong. */
void scene_begin(struct scene *scene, hw_layer layer, size_t facet, size_t patch);
void scene_add(struct scene *scene, point3 point);
/* Cuts the last piece, a polygon or a segment, to normal.x <= level, and drops it if nothing is
 * left. Returns whether something is. */
bool scene_clip(struct scene *scene, point3 normal, double level);
/* Replaces the points of the last piece by their hull in a plane, anticlockwise about its normal.
 */
void scene_wrap(struct scene *scene, point3 normal);

/* Orders two point3 for qsort(). */
int compare_points(const void *left, const void *right);
point3 scene_point(const struct scene *scene, const double *coordinates);
/* With the box as the cube from -1 to 1. */
point3 scene_scaled(const struct scene *scene, point3 point);
/* The normal of a polygon in that cube, as long as twice its area. */
point3 scene_normal(const struct scene *scene, const struct piece *piece);
/* Whether there is such a piece. SIZE_MAX stands for any patch. */
bool scene_has(const struct scene *scene, hw_layer layer, size_t patch);
const hw_patch *scene_patch(const struct scene *scene, size_t patch);
/* Of a face, an edge, a locus or an outlet, as 0xRRGGBB. */
uint32_t scene_colour(const struct scene *scene, const struct piece *piece);
/* The colour of what a kind of unit makes. */
uint32_t origin_rgb(hw_unit_kind kind);
/* Whether the two axes of a plane figure get one scale. */
bool scene_keeps_proportions(const struct scene *scene);
/* `buffer` may come to hold it. */
const char *scene_axis_name(const struct scene *scene, size_t axis, char buffer[32]);

/* Adds the sharp edges between the faces, up to a number. In creases.c. */
void scene_add_creases(struct scene *scene, size_t most);
/* Adds the outward parts of the faces and edges, and their borders. In flow.c. */
hw_status scene_add_flow(struct scene *scene, hw_error *error);

/* ---- Looking at a scene. In view.c. ---- */

struct view {
    point3 right, up, toward; /* orthonormal, in the cube; the last points to the eye */
};

struct view choose_view(const struct scene *scene);

/* For a page, the figure has groups that the page switches, and no legend. Returns false for want
 * of memory. In svg.c and html.c. */
bool write_svg(const struct scene *scene, bool for_page, FILE *stream);
hw_status write_html(const struct scene *scene, FILE *stream, hw_error *error);
/* In page_data.c. */
hw_status write_page_data(const struct scene *scene, FILE *stream, hw_error *error);
/* A time course needs no scene. Returns false for want of memory. In chart.c. */
bool write_chart(const hw_picture *subject, bool as_page, FILE *stream);
/* As text of HTML or XML. */
void write_escaped(FILE *stream, const char *text);

static inline bool is_solid(const struct scene *scene)
{
    return scene->shown == 3 && scene->dimension > 2;
}

static inline bool is_projected(const struct scene *scene)
{
    return scene->axis_count < scene->n;
}

static inline double dot3(point3 a, point3 b)
{
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

/* a + factor b */
static inline point3 add3(point3 a, double factor, point3 b)
{
    return (point3){
        {a.at[0] + factor * b.at[0], a.at[1] + factor * b.at[1], a.at[2] + factor * b.at[2]}};
}

static inline point3 cross3(point3 a, point3 b)
{
    return (point3){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                     a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

static inline point3 unit3(point3 a)
{
    const double length = hypot(a.at[0], hypot(a.at[1], a.at[2]));
    return length > 0 ? add3((point3){{0}}, 1 / length, a) : a;
}

#endif
