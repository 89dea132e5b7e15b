/* The axes of a figure. In three dimensions they run along edges on the outline of the box. */
#include "picture/figure.h"

#include <string.h>

static const double TICK_LENGTH = 5;
/* Beyond this place, a label of the first axis could meet one of the second. */
static const double CORNER = 0.97;

struct ticks choose_ticks(double low, double high)
{
    const double power = pow(10, floor(log10((high - low) / 7))), rough = (high - low) / 7 / power;
    const double size = fmax(fabs(low), fabs(high));
    const int digits = (int)fmin(17, floor(log10(size)) - log10(power) + 1.5);
    const double step = power *
                        (rough <= 1   ? 1
                         : rough <= 2 ? 2
                         : rough <= 5 ? 5
                                      : 10) *
                        (digits > 7 ? 2 : 1);
    struct ticks ticks = {0};
    for (; ticks.count < MOST_TICKS; ticks.count++) {
        const double value = (ceil(low / step) + (double)ticks.count) * step;
        char *label = ticks.labels[ticks.count];
        if (!(value <= high))
            break;
        ticks.places[ticks.count] = 2 * (value - low) / (high - low) - 1;
        snprintf(label, sizeof *ticks.labels, "%.*g", digits > 6 ? digits : 6, value + 0.0);
        ticks.longest = strlen(label) > ticks.longest ? strlen(label) : ticks.longest;
    }
    return ticks;
}

static void draw_line(const struct figure *figure, struct spot a, struct spot b, const char *colour)
{
    fprintf(figure->stream,
            "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"0.8\"/>\n", a.x, a.y,
            b.x, b.y, colour);
}

static point3 with_axis(point3 point, size_t axis, double value)
{
    point.at[axis] = value;
    return point;
}

/* Lines on the far walls, at each tick and at the ends. */
static void draw_grid(const struct figure *figure, size_t axis, const struct ticks *ticks)
{
    point3 far = {{0}};
    for (size_t j = 0; j < 3; j++)
        far.at[j] = figure->view.toward.at[j] > 0 ? -1 : 1;
    for (size_t t = figure->scene->shown < 3 ? ticks->count : 0; t < ticks->count + 2; t++) {
        const point3 from = with_axis(far, axis,
                                      t < ticks->count    ? ticks->places[t]
                                      : t == ticks->count ? -1
                                                          : 1);
        for (size_t other = 0; other < figure->scene->shown; other++)
            if (other != axis)
                draw_line(figure, figure_spot(figure, from),
                          figure_spot(figure, with_axis(from, other, -far.at[other])),
                          t < ticks->count ? "#e2e2e2" : "#aaa");
    }
}

/* The upright axis has its labels on the left, and the others below. */
static void draw_axis(const struct figure *figure, size_t axis, const struct ticks *ticks)
{
    const bool upright = axis + 1 == figure->scene->shown;
    const struct spot along = figure_spot(figure, with_axis((point3){{0}}, axis, 1));
    const double dx = along.x - figure->centre[0], dy = along.y - figure->centre[1];
    const double length = copysign(hypot(dx, dy), upright ? dy : dx);
    const struct spot out = {-dy / length, dx / length};
    point3 edge = {{0}};
    for (size_t j = 0; j < 3; j++)
        edge.at[j] = j == axis                                                          ? 0
                     : figure->view.right.at[j] * out.x > figure->view.up.at[j] * out.y ? 1
                                                                                        : -1;
    draw_line(figure, figure_spot(figure, with_axis(edge, axis, -1)),
              figure_spot(figure, with_axis(edge, axis, 1)), INK);
    const double half_width = LETTER_WIDTH * (double)ticks->longest / 2;
    for (size_t t = 0; t < ticks->count; t++) {
        const struct spot at = figure_spot(figure, with_axis(edge, axis, ticks->places[t]));
        const double reach = TICK_LENGTH + 3,
                     half = LETTER_WIDTH * (double)strlen(ticks->labels[t]) / 2;
        const bool negative = ticks->labels[t][0] == '-';
        draw_line(figure, at, (struct spot){at.x + TICK_LENGTH * out.x, at.y + TICK_LENGTH * out.y},
                  INK);
        if (figure->scene->shown < 3 || axis > 0 ||
            ticks->places[t] * figure->view.toward.at[0] < CORNER * fabs(figure->view.toward.at[0]))
            fprintf(figure->stream, "<text x=\"%.1f\" y=\"%.1f\">%s%s</text>\n",
                    at.x + (reach + half) * out.x, at.y + (reach + 7) * out.y + 4,
                    negative ? "&#8722;" : "", ticks->labels[t] + negative);
    }
    const struct spot middle = figure_spot(figure, edge);
    const double reach = 22 + 2 * (half_width * fabs(out.x) + 7 * fabs(out.y));
    char buffer[32];
    const char *name = scene_axis_name(figure->scene, axis, buffer);
    const double turn = strlen(name) <= 2 ? 0 : upright ? -90 : atan(dy / dx) * 180 / M_PI;
    fprintf(figure->stream,
            "<text transform=\"translate(%.1f %.1f) rotate(%.1f)\" y=\"5\" font-size=\"15\" "
            "font-style=\"italic\">",
            fmax(10, middle.x + reach * out.x), middle.y + reach * out.y, turn);
    fputs(name[0] == '-' ? "&#8722;" : "", figure->stream);
    write_escaped(figure->stream, name + (name[0] == '-'));
    fputs("</text>\n", figure->stream);
}

void draw_axes(const struct figure *figure)
{
    const struct scene *scene = figure->scene;
    fputs("<g text-anchor=\"middle\">\n", figure->stream);
    for (size_t i = 0; i < 2 * scene->shown; i++) {
        const size_t axis = i % scene->shown;
        struct ticks ticks = choose_ticks(scene->low.at[axis], scene->high.at[axis]);
        ticks.count = axis < scene->n ? ticks.count : 0;
        (i < scene->shown ? draw_grid : draw_axis)(figure, axis, &ticks);
    }
    fputs("</g>\n", figure->stream);
}
