/* The paths and the marked points of a figure, and whether the body hides them. */
#include "picture/figure.h"

#include <string.h>

/* In the cube: a point this deep behind the surface is hidden. */
static const double HIDDEN_DEPTH = 0.004;
/* On the page: a path leaves out moves that are shorter. */
static const double SHORTEST_MOVE = 0.7;

void build_screen(const struct figure *figure)
{
    struct screen *screen = figure->screen;
    const struct scene *scene = figure->scene;
    for (size_t p = 0; is_solid(scene) && p < scene->piece_count;
         p += 1 + scene->piece_count / MOST_SCREENS) {
        const struct piece *piece = &scene->pieces[p];
        const point3 normal = unit3(scene_normal(scene, piece));
        if (piece->layer == HW_LAYER_FACE && dot3(normal, figure->view.toward) > 0)
            screen->planes[screen->count++] = (struct plane){
                normal, dot3(normal, scene_scaled(scene, scene->points[piece->first]))};
    }
}

/* Whether a step towards the eye ends behind all of those planes. */
bool is_hidden(const struct figure *figure, point3 point)
{
    const struct screen *screen = figure->screen;
    const point3 nearer =
        add3(scene_scaled(figure->scene, point), HIDDEN_DEPTH, figure->view.toward);
    for (size_t i = 0; i < screen->count; i++)
        if (dot3(screen->planes[i].normal, nearer) > screen->planes[i].level - HIDDEN_DEPTH / 4)
            return false;
    return screen->count > 0;
}

/* The hidden parts of a path are faint. */
void draw_paths(const struct figure *figure, hw_layer layer, const char *style)
{
    const struct scene *scene = figure->scene;
    for (size_t p = 0; p < scene->piece_count; p++) {
        const struct piece *piece = &scene->pieces[p];
        struct spot last = {0};
        bool was_hidden = false;
        for (size_t i = 0; piece->layer == layer && i < piece->count; i++) {
            const point3 point = scene->points[piece->first + i];
            const struct spot at = spot_of(figure, point);
            if (i > 0 && i + 1 < piece->count &&
                hypot(at.x - last.x, at.y - last.y) < SHORTEST_MOVE)
                continue;
            const bool hidden = layer == HW_LAYER_CURVE && is_hidden(figure, point);
            if (i > 0)
                fprintf(figure->stream, " %.1f %.1f%s", at.x, at.y,
                        hidden != was_hidden ? "\"/>\n" : "");
            if (i == 0 || hidden != was_hidden)
                fprintf(figure->stream, "<path fill=\"none\" %s%s d=\"M%.1f %.1f", style,
                        !hidden                  ? ""
                        : scene->subject->region ? " opacity=\"0.3\""
                                                 : " opacity=\"0.3\" stroke-dasharray=\"3 3\"",
                        at.x, at.y);
            fputs(i + 1 == piece->count ? "\"/>\n" : "", figure->stream);
            was_hidden = hidden;
            last = at;
        }
    }
}

/* The label stands on a white outline of itself, on the right if there is room. */
void draw_label(const struct figure *figure, struct spot at, double distance, const char *label)
{
    const bool leftward = at.x + distance + LETTER_WIDTH * (double)strlen(label) > FIGURE_WIDTH;
    for (int pass = 0; pass < 2; pass++)
        fprintf(figure->stream, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"%s>%s</text>\n",
                at.x + (leftward ? -distance : distance), at.y - distance,
                leftward ? "end" : "start", pass ? "" : " stroke=\"#fff\" stroke-width=\"3\"",
                label);
}

void draw_mark(const struct figure *figure, point3 point, const char *colour, const char *label)
{
    const struct spot at = spot_of(figure, point);
    fprintf(figure->stream,
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" fill=\"%s\" stroke=\"#fff\" "
            "stroke-width=\"0.8\"/>\n",
            at.x, at.y, label ? 4 : 2.8, colour);
    if (label && *label)
        draw_label(figure, at, 7, label);
}
