/* What the figure of an attainable region has besides its faces, and the key to it. */
#include "picture/figure.h"

#include "lib/base/memory.h"

enum { BOUND_RGB = 0x6a3d9a, FEED_PATH_RGB = 0x6b757d, NETWORK_RGB = 0x1a1a1a };

static const double NUMBER_RADIUS = 7.5;
/* In the cube: a point this near to a side of the box was cut off there. */
static const double AT_SIDE = 1e-9;

/* The lines, in the order in which they are drawn. */
static const struct line {
    hw_layer layer;
    struct key key;
} lines[] = {
    {HW_LAYER_CURVE, {"plug flow from a feed", FEED_PATH_RGB, 1.3, "none"}},
    {HW_LAYER_MIXING, {"network: mixing", NETWORK_RGB, 1.8, "1.5 3"}},
    {HW_LAYER_TANK, {"network: stirred tank", NETWORK_RGB, 1.6, "7 4"}},
    {HW_LAYER_TUBE, {"network: tube", NETWORK_RGB, 1.8, "none"}},
};

void format_key(const struct key *key, char *style, size_t size)
{
    snprintf(style, size,
             "stroke=\"#%06x\" stroke-width=\"%g\" stroke-dasharray=\"%s\" stroke-linecap=\"%s\"",
             (unsigned)key->rgb, key->width, key->dashes, *key->dashes == '0' ? "round" : "butt");
}

size_t list_region_keys(const struct scene *scene, struct key keys[MOST_KEYS])
{
    static const char *const origins[] = {"", "mixing", "stirred tank (CSTR)", "plug flow (PFR)",
                                          "side stream (DSR)"};
    size_t count = 0;
    for (hw_unit_kind kind = HW_UNIT_MIX; kind <= HW_UNIT_DSR; kind++) {
        const bool is_cell =
            scene_has(scene, HW_LAYER_FACE, kind) || scene_has(scene, HW_LAYER_EDGE, kind);
        if (is_cell || scene_has(scene, HW_LAYER_LOCUS, kind))
            keys[count++] = (struct key){origins[kind], origin_rgb(kind), is_cell ? 9 : 6,
                                         is_cell ? "none" : "0 8"};
    }
    if (scene_has(scene, HW_LAYER_BOUND, SIZE_MAX))
        keys[count++] =
            (struct key){scene->subject->region->bound->proved ? "outer bound, proved"
                                                               : "outer bound, not proved",
                         BOUND_RGB, 1.2, "none"};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        if (scene_has(scene, lines[i].layer, SIZE_MAX))
            keys[count++] = lines[i].key;
    return count;
}

/* Whether a segment of a plane figure only closes what the box has cut off. */
static bool is_cut(point3 a, point3 b)
{
    for (size_t j = 0; j < 2; j++)
        if (fabs(a.at[j] + b.at[j]) > 2 - AT_SIDE)
            return true;
    return false;
}

/* The outline of a convex body is the convex hull of its points as the eye sees them. */
bool draw_outer_bound(const struct figure *figure, bool outline)
{
    const struct scene *scene = figure->scene;
    struct scene seen = {.high = {{1, 1, 1}}};
    if (!scene_has(scene, HW_LAYER_BOUND, SIZE_MAX))
        return true;
    scene_begin(&seen, HW_LAYER_BOUND, SIZE_MAX, SIZE_MAX);
    for (const struct piece *piece = scene->pieces; piece < scene->pieces + scene->piece_count;
         piece++)
        for (size_t i = 0; piece->layer == HW_LAYER_BOUND && i < piece->count; i++) {
            const point3 point = scene_scaled(scene, scene->points[piece->first + i]);
            scene_add(&seen,
                      (point3){{dot3(point, figure->view.right), dot3(point, figure->view.up)}});
        }
    scene_wrap(&seen, (point3){{0, 0, 1}});
    fprintf(figure->stream,
            outline
                ? "<path class=\"bound\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"1.2\" d=\""
                : "<path class=\"bound\" fill=\"#%06x\" fill-opacity=\"0.14\" d=\"",
            (unsigned)BOUND_RGB);
    for (size_t i = 0, count = seen.failed ? 0 : seen.point_count; count && i <= count; i++) {
        const point3 point = seen.points[i % count];
        const bool jumps =
            i == 0 || (outline && scene->shown < 3 && is_cut(seen.points[i - 1], point));
        fprintf(figure->stream, "%c%.1f %.1f", jumps ? 'M' : 'L',
                figure->centre[0] + figure->size[0] * point.at[0],
                figure->centre[1] - figure->size[1] * point.at[1]);
    }
    fputs("\"/>\n", figure->stream);
    scene_free(&seen);
    return !seen.failed;
}

static void draw_creases(const struct figure *figure, bool hidden)
{
    const struct scene *scene = figure->scene;
    fprintf(figure->stream,
            "<path fill=\"none\" stroke=\"#23455c\" stroke-width=\"0.8\" opacity=\"%g\" d=\"",
            hidden ? 0.2 : 0.8);
    for (size_t p = 0; p < scene->piece_count; p++) {
        const point3 *ends = scene->points + scene->pieces[p].first;
        if (scene->pieces[p].layer != HW_LAYER_CREASE ||
            is_hidden(figure, add3(ends[0], 0.5, add3(ends[1], -1, ends[0]))) != hidden)
            continue;
        const struct spot a = spot_of(figure, ends[0]), b = spot_of(figure, ends[1]);
        fprintf(figure->stream, "M%.1f %.1f %.1f %.1f", a.x, a.y, b.x, b.y);
    }
    fputs("\"/>\n", figure->stream);
}

/* Each vertex is a dot, so that many of them make a curve. */
static void draw_locus(const struct figure *figure, hw_unit_kind kind)
{
    const struct scene *scene = figure->scene;
    if (!scene_has(scene, HW_LAYER_LOCUS, kind))
        return;
    fprintf(figure->stream,
            "<path stroke=\"#%06x\" stroke-width=\"%d\" stroke-linecap=\"round\" d=\"",
            (unsigned)origin_rgb(kind), is_solid(scene) ? 4 : 7);
    for (size_t p = 0; p < scene->piece_count; p++) {
        const struct piece *piece = &scene->pieces[p];
        if (piece->layer != HW_LAYER_LOCUS || piece->patch != kind ||
            is_hidden(figure, scene->points[piece->first]))
            continue;
        const struct spot at = spot_of(figure, scene->points[piece->first]);
        fprintf(figure->stream, "M%.1f %.1fh0", at.x, at.y);
    }
    fputs("\"/>\n", figure->stream);
}

void draw_stream_number(FILE *stream, struct spot at, const hw_region *region, size_t unit)
{
    const bool is_last = unit + 1 == region->unit_count;
    fprintf(stream,
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" fill=\"%s\" stroke=\"#%06x\" "
            "stroke-width=\"1.8\"/><text x=\"%.1f\" y=\"%.1f\" text-anchor=\"middle\" "
            "font-size=\"%d\" fill=\"%s\">%zu</text>\n",
            at.x, at.y, NUMBER_RADIUS, is_last ? OPTIMUM_INK : "#fff",
            (unsigned)origin_rgb(hw_region_unit(region, unit)->kind), at.x, at.y + 3.5,
            unit < 99 ? 10 : 7, is_last ? "#fff" : INK, unit + 1);
}

static void draw_points(const struct figure *figure)
{
    const struct scene *scene = figure->scene;
    const hw_region *region = scene->subject->region;
    for (size_t p = 0; p < scene->piece_count; p++) {
        const struct piece *piece = &scene->pieces[p];
        char label[32] = "feed";
        if (piece->layer != HW_LAYER_FEED && piece->layer != HW_LAYER_OUTLET)
            continue;
        const point3 point = scene->points[piece->first];
        const bool is_optimum = piece->facet + 1 == region->unit_count;
        if (piece->layer == HW_LAYER_OUTLET) {
            draw_stream_number(figure->stream, spot_of(figure, point), region, piece->facet);
            if (is_optimum && piece->patch != HW_UNIT_START)
                draw_label(figure, spot_of(figure, point), 9,
                           isnan(region->value) ? "product" : "optimum");
            continue;
        }
        if (hw_region_path(region, 1))
            snprintf(label, sizeof label, "feed %zu", piece->facet + 1);
        draw_mark(figure, point, INK, "");
        if (piece->facet < MOST_NUMBERED_UNITS)
            draw_label(figure, spot_of(figure, point), 9, label);
    }
}

static void draw_lines(const struct figure *figure, const struct line *line)
{
    char style[160];
    format_key(&line->key, style, sizeof style);
    draw_paths(figure, line->layer, style);
}

void draw_feed_paths(const struct figure *figure)
{
    draw_lines(figure, &lines[0]);
}

bool draw_on_region(const struct figure *figure)
{
    const bool drawn = draw_outer_bound(figure, true);
    for (int hidden = 0; is_solid(figure->scene) && hidden < 2; hidden++)
        draw_creases(figure, hidden);
    draw_locus(figure, HW_UNIT_DSR);
    draw_locus(figure, HW_UNIT_CSTR);
    for (size_t i = 1; i < COUNT_OF(lines); i++)
        draw_lines(figure, &lines[i]);
    draw_points(figure);
    return drawn;
}
