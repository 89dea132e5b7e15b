/* Choosing from where to look at a scene. */
#include "picture/scene.h"

enum {
    AZIMUTHS = 12,
    ELEVATIONS = 3,
    DIRECTIONS = 27,
    GROUPS = 5 * DIRECTIONS,
    MOST_WEIGHED = 20000
};

/* A face is hardly seen if the cosine between its normal and the eye is less. */
static const double GLANCING = 0.15;

static struct view view_from(size_t index)
{
    static const double elevations[ELEVATIONS] = {22, 42, -22}, offsets[] = {25, 38, 62};
    const size_t quadrant = index % AZIMUTHS / 3;
    const double azimuth = (90 * (double)quadrant + offsets[index % 3]) * M_PI / 180,
                 elevation = elevations[index / AZIMUTHS] * M_PI / 180;
    const point3 toward = {
        {cos(elevation) * cos(azimuth), cos(elevation) * sin(azimuth), sin(elevation)}};
    const point3 right = {{-sin(azimuth), cos(azimuth), 0}};
    return (struct view){right, cross3(toward, right), toward};
}

/* That of the face whose plane is nearest to a region's optimum; or zero if there is none. */
static point3 normal_at_optimum(const struct scene *scene)
{
    const hw_region *region = scene->subject->region;
    point3 best = {{0}};
    double least = INFINITY;
    if (!region || !region->unit_count)
        return best;
    const point3 optimum = scene_scaled(
        scene, scene_point(scene, hw_region_unit(region, region->unit_count - 1)->point));
    for (size_t p = 0; p < scene->piece_count; p++) {
        const struct piece *piece = &scene->pieces[p];
        if (piece->layer != HW_LAYER_FACE)
            continue;
        const point3 normal = unit3(scene_normal(scene, piece)),
                     corner = scene_scaled(scene, scene->points[piece->first]);
        const double depth = fabs(dot3(normal, add3(corner, -1, optimum)));
        if (depth < least && dot3(normal, normal) > 0) {
            best = normal;
            least = depth;
        }
    }
    return best;
}

/* A view is good if it shows some of each patch, the outward region, and an optimum. A body without
 * patches has as many groups as its faces have kinds of direction, and a region as many for each
 * origin. */
struct view choose_view(const struct scene *scene)
{
    if (scene->shown < 3)
        return (struct view){{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    const bool flat = scene->dimension < 3;
    const point3 at_optimum = normal_at_optimum(scene);
    size_t best = 0;
    double most = 0;
    for (size_t index = 0; index < (size_t)AZIMUTHS * ELEVATIONS; index++) {
        double areas[GROUPS + 1] = {0}, score = 0;
        const point3 toward = view_from(index).toward;
        for (size_t p = 0; p < scene->piece_count; p += 1 + scene->piece_count / MOST_WEIGHED) {
            const struct piece *piece = &scene->pieces[p];
            if (piece->layer != HW_LAYER_FACE && piece->layer != HW_LAYER_OUTWARD)
                continue;
            const point3 normal = scene_normal(scene, piece), unit = unit3(normal);
            const size_t kind =
                (size_t)(lround(unit.at[0]) + 3 * lround(unit.at[1]) + 9 * lround(unit.at[2]) + 13);
            const double area = flat ? fabs(dot3(normal, toward)) : fmax(0, dot3(normal, toward));
            areas[piece->layer == HW_LAYER_OUTWARD ? GROUPS
                  : piece->patch == SIZE_MAX       ? kind
                  : scene->subject->region         ? piece->patch * DIRECTIONS + kind
                                                   : piece->patch % GROUPS] += area;
        }
        for (size_t group = 0; group <= GROUPS; group++)
            score +=
                pow(areas[group], scene->subject->trajectory || scene->subject->region ? 0.3 : 0.5);
        score *= flat || dot3(at_optimum, toward) > GLANCING ? 1 : 0.7;
        score *= toward.at[2] >= 0 ? 1 : scene->subject->region ? 0.6 : 0.8;
        best = score > 1.02 * most ? index : best;
        most = score > 1.02 * most ? score : most;
    }
    return view_from(best);
}
