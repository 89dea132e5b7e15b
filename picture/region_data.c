/* What the page of an attainable region holds: facts in words, the units of the network, and a
 * drawing for each triple of coordinates that can be chosen. */
#include "picture/page_data.h"

#include "lib/base/status.h"
#include "picture/figure.h"
#include "picture/flowsheet.h"

#include <stdarg.h>

enum { LISTED_UNITS = 40 };

__attribute__((format(printf, 3, 4))) static void emit_text(struct json *json, const char *key,
                                                            const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    emit_string(json, key, text);
}

/* Two, or as many as keep a percentage from an exponent. */
static int digits_of(double share)
{
    return share < 0.99 ? 2 : 3 + (int)log10(share + 0.01);
}

static void emit_bound(struct json *json, const hw_region *region)
{
    const hw_outer_bound *bound = region->bound;
    if (!bound->proved) {
        emit_text(json, "outer bound", "not proved: %s", bound->reason);
        return;
    }
    const double excess =
        hw_polyhedron_volume(bound->body) / hw_polyhedron_volume(region->body) - 1;
    const double gap = fabs(bound->value / region->value - 1);
    if (isfinite(excess) &&
        hw_polyhedron_dimension(bound->body) == hw_polyhedron_dimension(region->body))
        emit_text(json, "outer bound", "proved, and %.*g\u00a0%% larger", digits_of(excess),
                  100 * excess);
    else
        emit_string(json, "outer bound", "proved");
    if (region->unit_count && isfinite(gap))
        emit_text(json, "best possible", "%.7g, a gap of %.*g\u00a0%%", bound->value,
                  digits_of(gap), 100 * gap);
}

static void emit_facts(struct json *json, const hw_region *region)
{
    emit_open(json, "facts", '{', true);
    emit_text(json, "rounds", "%zu, %s%s", region->rounds,
              region->converged ? "converged" : "not converged: ",
              region->converged ? "" : region->reason);
    if (region->infeasible)
        emit_string(json, "optimum", "none: no stream of this region meets the constraints");
    else if (region->unit_count && !isnan(region->value))
        emit_text(json, "optimum", "%.7g", region->value);
    if (region->bound)
        emit_bound(json, region);
    emit_close(json, '}');
}

static void emit_units(struct json *json, const hw_region *region)
{
    emit_count(json, "unitCount", region->unit_count);
    emit_open(json, "units", '[', true);
    for (size_t u = 0; region->unit_count <= LISTED_UNITS && u < region->unit_count; u++) {
        const hw_unit *unit = hw_region_unit(region, u);
        emit_open(json, NULL, '{', true);
        emit_count(json, "kind", unit->kind);
        emit_rounded(json, "time", unit_time(unit), 4);
        emit_counts(json, "inputs", unit->inputs, unit->input_count);
        emit_all_rounded(json, "weights", unit->weights,
                         unit->kind == HW_UNIT_MIX ? unit->input_count : 0, 5);
        emit_close(json, '}');
    }
    emit_close(json, ']');
}

static void emit_keys(struct json *json, const struct scene *scene)
{
    struct key keys[MOST_KEYS];
    emit_open(json, "keys", '[', true);
    for (size_t i = 0, count = list_region_keys(scene, keys); i < count; i++) {
        emit_open(json, NULL, '{', true);
        emit_string(json, "text", keys[i].text);
        emit_text(json, "colour", "#%06x", (unsigned)keys[i].rgb);
        emit_rounded(json, "width", keys[i].width, 2);
        emit_string(json, "dashes", keys[i].dashes);
        emit_close(json, '}');
    }
    emit_close(json, ']');
}

static hw_status emit_projection(struct json *json, const struct scene *scene)
{
    char buffer[32];
    emit_open(json, NULL, '{', true);
    emit_open(json, "names", '[', true);
    for (size_t j = 0; j < scene->axis_count; j++)
        emit_string(json, NULL, scene_axis_name(scene, j, buffer));
    emit_close(json, ']');
    emit_rounded(json, "dimension", scene->dimension, 2);
    emit_rounded(json, "thinning", scene->thinning, 2);
    emit_keys(json, scene);
    const hw_status status = emit_drawing(json, scene);
    emit_close(json, '}');
    return status;
}

hw_status emit_region(struct json *json, const struct scene *first, hw_error *error)
{
    const hw_picture *subject = first->subject;
    const size_t count = projection_count(subject);
    emit_open(json, "region", '{', true);
    emit_facts(json, subject->region);
    emit_units(json, subject->region);
    emit_open(json, "colours", '[', true);
    for (hw_unit_kind kind = HW_UNIT_START; kind <= HW_UNIT_DSR; kind++)
        emit_text(json, NULL, "#%06x", (unsigned)origin_rgb(kind));
    emit_close(json, ']');
    emit_open(json, "projections", '[', true);
    hw_status status = emit_projection(json, first);
    for (size_t i = 1; status == HW_OK && i < count; i++) {
        struct scene scene;
        status =
            scene_build(subject, (struct projection){.index = i, .count = count}, &scene, error);
        if (status == HW_OK)
            status = emit_projection(json, &scene);
        scene_free(&scene);
    }
    emit_close(json, ']');
    emit_close(json, '}');
    return status;
}
