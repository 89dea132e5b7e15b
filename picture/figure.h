/* What the parts of an SVG figure share. */
#ifndef PICTURE_FIGURE_H
#define PICTURE_FIGURE_H

#include "picture/scene.h"

#define INK "#1a1a1a"
#define OUTWARD_INK "#b2182b"
#define OPTIMUM_INK "#b2182b"
enum { FIGURE_WIDTH = 640 };

static const double LETTER_WIDTH = 6.8;

enum { MOST_SCREENS = 6000 };

/* The planes of the faces that turn to the eye. */
struct screen {
    size_t count;
    struct plane {
        point3 normal;
        double level;
    } planes[MOST_SCREENS];
};

struct figure {
    const struct scene *scene;
    FILE *stream;
    struct view view;
    struct screen *screen;

    double centre[2], size[2]; /* where the cube's centre is drawn, and the lengths of its units */
    double height;             /* without the legend */
};

struct spot {
    double x, y;
};

/* Of a point in the cube. */
static inline struct spot figure_spot(const struct figure *figure, point3 scaled)
{
    return (struct spot){figure->centre[0] + figure->size[0] * dot3(scaled, figure->view.right),
                         figure->centre[1] - figure->size[1] * dot3(scaled, figure->view.up)};
}

static inline struct spot spot_of(const struct figure *figure, point3 point)
{
    return figure_spot(figure, scene_scaled(figure->scene, point));
}

/* ---- In paths.c ---- */

void build_screen(const struct figure *figure);
bool is_hidden(const struct figure *figure, point3 point);
/* `style` is a list of attributes. */
void draw_paths(const struct figure *figure, hw_layer layer, const char *style);
/* A point with a label, even an empty one, is larger than one with NULL. */
void draw_mark(const struct figure *figure, point3 point, const char *colour, const char *label);
void draw_label(const struct figure *figure, struct spot at, double distance, const char *label);

/* ---- In region_figure.c ---- */

/* Either its inside or its outline. This and the next return false for want of memory. */
bool draw_outer_bound(const struct figure *figure, bool outline);
/* These lie over its faces, and under its edges. */
void draw_feed_paths(const struct figure *figure);
/* All else that lies over the body. */
bool draw_on_region(const struct figure *figure);
/* The number of a stream, in a circle with the colour of what makes it. */
void draw_stream_number(FILE *stream, struct spot at, const hw_region *region, size_t unit);

enum { MOST_KEYS = 12 };

/* What a line or a colour of a region means. */
struct key {
    const char *text;
    uint32_t rgb;
    double width;
    const char *dashes; /* as SVG has them; those of length 0 are dots */
};

/* As the attributes of a line. */
void format_key(const struct key *key, char *style, size_t size);
/* Returns how many there are. */
size_t list_region_keys(const struct scene *scene, struct key keys[MOST_KEYS]);

/* ---- Axes and the legend ---- */

enum { MOST_TICKS = 12 };

struct ticks {
    size_t count, longest;
    double places[MOST_TICKS]; /* from -1 to 1 */
    char labels[MOST_TICKS][32];
};

/* At multiples of 1, 2 or 5 times a power of ten. In axes.c, like the next. */
struct ticks choose_ticks(double low, double high);
/* The box with its ticks and names. */
void draw_axes(const struct figure *figure);
/* Draws it only if `stream` is not NULL, and returns its height. In legend.c. */
double draw_legend(const struct figure *figure, FILE *stream);

#endif
