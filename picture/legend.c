/* The legend below a figure. */
#include "picture/figure.h"

#include <string.h>

enum { LISTED_PATCHES = 8, MARGIN = 24, LINE_HEIGHT = 20, SYMBOL_WIDTH = 30 };

struct cursor {
    FILE *stream;
    double x, y;
};

/* `style` is that of a short line. */
static void add_entry(struct cursor *cursor, const char *style, const char *text)
{
    const double width = (style ? SYMBOL_WIDTH : 0) + 6.6 * (double)strlen(text) + 16;
    if (cursor->x + width > FIGURE_WIDTH) {
        cursor->x = MARGIN;
        cursor->y += LINE_HEIGHT;
    }
    if (cursor->stream && style)
        fprintf(cursor->stream, "<path d=\"M%.0f %.0fh23\" %s/>\n", cursor->x, cursor->y - 4,
                style);
    if (cursor->stream)
        fprintf(cursor->stream, "<text x=\"%.0f\" y=\"%.0f\">%s</text>\n",
                cursor->x + (style ? SYMBOL_WIDTH : 0), cursor->y, text);
    cursor->x += width;
}

static void add_region(struct cursor *cursor, const struct scene *scene)
{
    struct key keys[MOST_KEYS];
    char text[160];
    for (size_t i = 0, count = list_region_keys(scene, keys); i < count; i++) {
        format_key(&keys[i], text, sizeof text);
        add_entry(cursor, text, keys[i].text);
    }
    snprintf(text, sizeof text, "simplified for drawing, by at most %.2g %% of an axis",
             100 * scene->thinning);
    if (scene->thinning > 0)
        add_entry(cursor, NULL, text);
    if (!scene->subject->region->converged)
        add_entry(cursor, NULL, "the region has not converged");
}

static void add_patches(struct cursor *cursor, const struct scene *scene)
{
    static const char *const flows[] = {"", ", inward", ", outward", ", mixed", ", tangent"};
    const size_t total = hw_convex_trajectory_patch_count(scene->subject->trajectory);
    char style[64], text[96];
    for (size_t p = 0, first = 0; p < total; p++) {
        const hw_patch *patch = scene_patch(scene, p);
        snprintf(style, sizeof style, "stroke=\"#%06x\" stroke-width=\"11\"", (unsigned)patch->rgb);
        snprintf(text, sizeof text, "%zu-patch%s", patch->k, flows[patch->flow]);
        if (total <= LISTED_PATCHES) {
            add_entry(cursor, style, text);
        } else if (p + 1 == total || scene_patch(scene, p + 1)->k != patch->k) {
            snprintf(text, sizeof text, "%zu %zu-patch%s%s", p + 1 - first, patch->k,
                     p > first ? "es" : "", p + 1 == total ? "; a colour for each" : "");
            add_entry(cursor, NULL, text);
            first = p + 1;
        }
    }
}

double draw_legend(const struct figure *figure, FILE *stream)
{
    const struct scene *scene = figure->scene;
    struct cursor cursor = {stream, FIGURE_WIDTH, figure->height - LINE_HEIGHT / 2.0};
    const bool solid = hw_polyhedron_dimension(scene->subject->body) > 2;
    if (scene->subject->trajectory)
        add_patches(&cursor, scene);
    if (scene->subject->region)
        add_region(&cursor, scene);
    else if (scene_has(scene, HW_LAYER_CURVE, SIZE_MAX))
        add_entry(&cursor, "stroke=\"" INK "\" stroke-width=\"1.6\"", "curve");
    if (scene_has(scene, HW_LAYER_OUTWARD, SIZE_MAX))
        add_entry(&cursor,
                  solid ? "stroke=\"url(#hatch)\" stroke-width=\"11\""
                        : "stroke=\"" OUTWARD_INK
                          "\" stroke-width=\"9\" stroke-dasharray=\"1.2 3\"",
                  "the flow leaves");
    if (scene_has(scene, HW_LAYER_ESCAPE, SIZE_MAX))
        add_entry(&cursor, "stroke=\"" OUTWARD_INK "\" stroke-width=\"2.4\"",
                  "trajectory of the witness");
    if (scene->n > 3 && hw_polyhedron_dimension(scene->subject->body) >= 0)
        add_entry(&cursor, NULL,
                  scene->piece_count
                      ? "projected onto the first three coordinates"
                      : "its projection onto the first three coordinates is all of space");
    if (hw_polyhedron_dimension(scene->subject->body) < 0)
        add_entry(&cursor, NULL, "the set is empty");
    else if (scene->n == 3 && !scene->piece_count)
        add_entry(&cursor, NULL, "the set is all of space");
    return cursor.y + LINE_HEIGHT / 2.0 - figure->height;
}
