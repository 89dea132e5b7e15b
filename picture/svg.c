/* A scene as an SVG figure. The body is convex, so its faces that turn to the eye hide no others,
 * and need no sorting. Faces of one shade make one path, which leaves no seams between them. */
#include "picture/figure.h"
#include "picture/flowsheet.h"

#include "lib/geometry/polyhedron.h"

#include <stdlib.h>

enum { SHADES = 48, MOST_OUTLINED = 1500, MOST_DOTS = 300, ROOM_FOR_NAME = 34 };

static const double HATCH_SPACING = 4.2;

void write_escaped(FILE *stream, const char *text)
{
    for (; *text; text++) {
        const unsigned char c = (unsigned char)*text;
        if (c == '<' || c == '>' || c == '&' || c == '"' || c == '\'')
            fprintf(stream, "&#%d;", c);
        else
            putc(c < ' ' ? ' ' : c, stream);
    }
}

static void trace_piece(const struct figure *figure, const struct piece *piece)
{
    for (size_t i = 0; i < piece->count; i++) {
        const struct spot at = spot_of(figure, figure->scene->points[piece->first + i]);
        fprintf(figure->stream, "%c%.1f %.1f", i ? ' ' : 'M', at.x, at.y);
    }
    fputs(piece->count == 2 ? "" : "Z", figure->stream);
}

static bool faces_eye(const struct figure *figure, const struct piece *piece)
{
    return !is_solid(figure->scene) || piece->count < 3 ||
           dot3(scene_normal(figure->scene, piece), figure->view.toward) > 0;
}

static uint32_t colour_of(const struct figure *figure, const struct piece *piece, bool behind)
{
    const uint32_t rgb = scene_colour(figure->scene, piece);
    if (piece->layer == HW_LAYER_EDGE || !is_solid(figure->scene))
        return rgb;
    const struct view *view = &figure->view;
    const point3 light = unit3(add3(add3(view->toward, -0.5, view->right), 0.7, view->up));
    const double lit =
        round(SHADES * dot3(unit3(scene_normal(figure->scene, piece)), light)) / SHADES;
    const double brightness = behind ? 0.6 - 0.2 * lit : 0.68 + 0.4 * lit;
    uint32_t shaded = 0;
    for (int bit = 0; bit < 24; bit += 8)
        shaded |= (uint32_t)fmin(0xff, (rgb >> bit & 0xff) * brightness) << bit;
    return shaded;
}

static int compare_keys(const void *left, const void *right)
{
    const uint64_t *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

/* `keys` has room for each piece. */
static void draw_cells(const struct figure *figure, hw_layer layer, bool behind, uint64_t *keys)
{
    const struct scene *scene = figure->scene;
    const bool outlined = layer == HW_LAYER_FACE && is_solid(scene) &&
                          !scene->subject->trajectory && !scene->subject->region &&
                          scene->piece_count <= MOST_OUTLINED;
    size_t count = 0;
    for (size_t p = 0; p < scene->piece_count; p++)
        if (scene->pieces[p].layer == layer && faces_eye(figure, &scene->pieces[p]) != behind)
            keys[count++] = (uint64_t)colour_of(figure, &scene->pieces[p], behind) << 32 | p;
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++) {
        const unsigned colour = (unsigned)(keys[i] >> 32);
        if (i == 0 || keys[i - 1] >> 32 != colour)
            fprintf(figure->stream,
                    "<path fill=\"#%06x\" stroke=\"#%06x\" stroke-width=\"%g\" "
                    "stroke-linecap=\"round\" d=\"",
                    colour, outlined ? 0x23455c : colour,
                    layer == HW_LAYER_FACE                                 ? 0.6
                    : scene->subject->trajectory || scene->subject->region ? 5
                                                                           : 2);
        trace_piece(figure, &scene->pieces[(uint32_t)keys[i]]);
        fputs(i + 1 == count || keys[i + 1] >> 32 != colour ? "\"/>\n" : "", figure->stream);
    }
}

static void draw_flow(const struct figure *figure)
{
    const struct scene *scene = figure->scene;
    const bool solid = is_solid(scene);
    fputs(solid ? "<path fill=\"url(#hatch)\" d=\""
                : "<path fill=\"none\" stroke=\"" OUTWARD_INK "\" stroke-width=\"1.2\" d=\"",
          figure->stream);

    for (size_t p = 0; p < scene->piece_count; p++) {
        const struct piece *piece = &scene->pieces[p];
        if (piece->layer == HW_LAYER_OUTWARD && solid && faces_eye(figure, piece))
            trace_piece(figure, piece);
        if (piece->layer != HW_LAYER_OUTWARD || solid || piece->count != 2)
            continue;
        const struct spot a = spot_of(figure, scene->points[piece->first]),
                          b = spot_of(figure, scene->points[piece->first + 1]);
        const double length = copysign(hypot(b.x - a.x, b.y - a.y), b.x - a.x + (b.y - a.y) / 64),
                     dx = (b.x - a.x) / length, dy = (b.y - a.y) / length;
        const double from = (a.x * dx + a.y * dy) / HATCH_SPACING,
                     to = from + length / HATCH_SPACING;
        for (long i = lround(ceil(fmin(from, to))); length != 0 && (double)i < fmax(from, to);
             i++) {
            const double along = ((double)i - from) * HATCH_SPACING;
            fprintf(figure->stream, "M%.1f %.1fl%.1f %.1f", a.x + along * dx - 6 * dy,
                    a.y + along * dy + 6 * dx, 12 * dy, -12 * dx);
        }
    }
    fprintf(figure->stream,
            "\"/>\n<path fill=\"none\" stroke=\"" OUTWARD_INK
            "\" stroke-linecap=\"round\" stroke-width=\"%g\" d=\"",
            solid ? 1.4 : 8);
    for (size_t p = 0; p < scene->piece_count; p++)
        if (scene->pieces[p].layer == HW_LAYER_BORDER &&
            !is_hidden(figure, scene->points[scene->pieces[p].first]))
            trace_piece(figure, &scene->pieces[p]);
    fputs("\"/>\n", figure->stream);
}

/* All have one length, since speeds differ by orders of magnitude. */
static void draw_arrows(const struct figure *figure)
{
    const struct scene *scene = figure->scene;
    fputs("<path class=\"field\" fill=\"none\" stroke=\"#8a949c\" stroke-width=\"0.8\" d=\"",
          figure->stream);
    for (size_t p = 0; p < scene->piece_count; p++) {
        if (scene->pieces[p].layer != HW_LAYER_ARROW)
            continue;
        const point3 *points = scene->points + scene->pieces[p].first,
                     sides = add3(scene->high, -1, scene->low);
        const struct spot at = spot_of(figure, points[0]);
        const point3 d = unit3((point3){{points[1].at[0] / sides.at[0] * figure->size[0],
                                         -points[1].at[1] / sides.at[1] * figure->size[1], 0}});
        const double x = d.at[0], y = d.at[1];
        fprintf(figure->stream, "M%.1f %.1fl%.1f %.1fm%.1f %.1fl%.1f %.1f %.1f %.1f", at.x - 7 * x,
                at.y - 7 * y, 14 * x, 14 * y, -4 * x - 2 * y, -4 * y + 2 * x, 4 * x + 2 * y,
                4 * y - 2 * x, -4 * x + 2 * y, -4 * y - 2 * x);
    }
    fputs("\"/>\n", figure->stream);
}

static void draw_marks(const struct figure *figure)
{
    const hw_picture *subject = figure->scene->subject;
    const size_t vertices = hw_polyhedron_vertex_count(subject->body);
    for (size_t v = 0;
         (!subject->trajectory || vertices == 1) && vertices <= MOST_DOTS &&
         figure->scene->n <= 3 && !hw_polyhedron_line_count(subject->body) && v < vertices;
         v++) {
        const double *vertex = hw_polyhedron_vertices(subject->body) + v * figure->scene->n;
        if (!is_hidden(figure, scene_point(figure->scene, vertex)))
            draw_mark(figure, scene_point(figure->scene, vertex), INK, NULL);
    }
    for (size_t i = 0;
         subject->trajectory && i < hw_convex_trajectory_orbit_count(subject->trajectory); i++)
        draw_mark(
            figure,
            scene_point(figure->scene, hw_convex_trajectory_orbit(subject->trajectory, i)->start),
            INK, i ? "" : "start");
}

/* Returns false for want of memory. */
static bool draw_scene(const struct figure *figure, uint64_t *keys)
{
    const hw_picture *subject = figure->scene->subject;
    const hw_witness *witness =
        subject->trajectory ? hw_convex_trajectory_witness(subject->trajectory) : NULL;
    build_screen(figure);
    draw_axes(figure);
    if (subject->region && !draw_outer_bound(figure, false))
        return false;
    if (hw_polyhedron_ray_count(subject->body) || hw_polyhedron_line_count(subject->body))
        draw_cells(figure, HW_LAYER_FACE, true, keys);
    draw_cells(figure, HW_LAYER_FACE, false, keys);
    draw_arrows(figure);
    if (subject->region)
        draw_feed_paths(figure);
    draw_cells(figure, HW_LAYER_EDGE, false, keys);
    if (subject->region)
        return draw_on_region(figure);
    draw_paths(figure, HW_LAYER_CURVE, "stroke=\"" INK "\" stroke-width=\"1.6\"");
    fputs("<g class=\"flow\">\n", figure->stream);
    draw_flow(figure);
    draw_paths(figure, HW_LAYER_ESCAPE, "stroke=\"" OUTWARD_INK "\" stroke-width=\"2.4\"");
    if (witness)
        draw_mark(figure, scene_point(figure->scene, witness->point), OUTWARD_INK, "witness");
    fputs("</g>\n", figure->stream);
    draw_marks(figure);
    return true;
}

/* The box gives way on the left to long labels of the upright axis, and to its name. */
static void make_room_for_labels(struct figure *figure)
{
    const struct ticks ticks = choose_ticks(figure->scene->low.at[1], figure->scene->high.at[1]);
    const double lack = fmax(0, ROOM_FOR_NAME + LETTER_WIDTH * (double)ticks.longest -
                                    (figure->centre[0] - figure->size[0]));
    figure->centre[0] += lack / 2;
    figure->size[0] -= lack / 2;
}

static struct figure lay_out(const struct scene *scene)
{
    struct figure figure = {
        .scene = scene, .view = choose_view(scene), .centre = {350, 0}, .size = {262, 190}};
    const point3 sides = add3(scene->high, -1, scene->low);
    const double ratio = sides.at[1] / sides.at[0];
    double reach[2] = {0};
    for (size_t j = 0; j < 3; j++) {
        reach[0] += fabs(figure.view.right.at[j]);
        reach[1] += fabs(figure.view.up.at[j]);
    }
    if (scene->n == 2)
        make_room_for_labels(&figure);
    if (scene->shown == 3)
        figure.size[0] = figure.size[1] = 232 / reach[0];
    else if (scene->n == 1)
        figure.size[1] = 30;
    else if (scene_keeps_proportions(scene))
        figure.size[1] = ratio * (figure.size[0] /= fmax(1, ratio));
    figure.centre[0] -= scene->shown == 3 ? 15 : 0;
    figure.centre[1] = 20 + figure.size[1] * reach[1];
    figure.height = 2 * figure.centre[1] + 36;
    return figure;
}

bool write_svg(const struct scene *scene, bool for_page, FILE *stream)
{
    struct figure figure = lay_out(scene);
    uint64_t *keys = calloc(scene->piece_count + 1, sizeof *keys);
    struct flowsheet *sheet = NULL;
    figure.screen = calloc(1, sizeof *figure.screen);
    bool drawn =
        keys && figure.screen && (for_page || flowsheet_create(scene->subject->region, &sheet));
    const double top = figure.height + (for_page ? 0 : draw_legend(&figure, NULL));
    const double height = top + (sheet ? flowsheet_height_in_figure(sheet) : 0);
    figure.stream = stream;
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%.0f\" viewBox=\"0 0 "
            "%d %.0f\" "
            "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" fill=\"" INK
            "\" stroke-linejoin=\"round\"",
            FIGURE_WIDTH, height, FIGURE_WIDTH, height);
    if (for_page)
        fprintf(stream, " id=\"figure\" data-frame=\"%g %g %g %g\">", figure.centre[0],
                figure.centre[1], figure.size[0], figure.size[1]);
    else {
        fputs(">\n<title>", stream);
        write_escaped(stream, scene->subject->title);
        fputs("</title>", stream);
    }
    fputs("\n<defs><pattern id=\"hatch\" width=\"5\" height=\"5\" patternUnits=\"userSpaceOnUse\" "
          "patternTransform=\"rotate(40)\">"
          "<rect width=\"1.1\" height=\"5\" fill=\"" OUTWARD_INK
          "\"/></pattern></defs>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
          stream);
    drawn = drawn && draw_scene(&figure, keys);
    if (!for_page)
        draw_legend(&figure, stream);
    if (sheet)
        draw_flowsheet_in_figure(sheet, top, stream);
    fputs("</svg>\n", stream);
    flowsheet_free(sheet);
    free(keys);
    free(figure.screen);
    return drawn;
}
