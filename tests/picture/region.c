/* Pictures of attainable regions. Most are of made-up ones, which can be as large or as tangled as
 * a test likes. */
#include "tests/picture/drawn.h"

#include "lib/base/random.h"
#include "picture/flowsheet_layout.h"
#include "trajectory/attain/region.h"

enum { SECTIONS = 4, MOST_INPUTS = 3 };

/* The hull of random points on an ellipsoid, whose second axis is a millionth of the others. */
static hw_polyhedron *ellipsoid(size_t n, size_t count, double radius)
{
    uint64_t random = 1;
    double *points = calloc(count * n, sizeof *points);
    hw_polyhedron *body;
    for (double *point = points; point < points + count * n; point += n) {
        double length = 0;
        for (size_t j = 0; j < n; j++)
            length = hypot(length, point[j] = random_unit(&random) - 0.5);
        for (size_t j = 0; j < n; j++)
            point[j] *= radius / length * (j == 1 ? 1e-6 : 1);
    }
    ASSERT_OK(hw_hull(points, count, n, NULL, &body, &error));
    free(points);
    return body;
}

/* Plug flow makes the half where the first coordinate is negative, and mixing the other. */
static struct region *round_region(size_t n, size_t vertices)
{
    struct region *region = calloc(1, sizeof *region);
    hw_polyhedron *body = region->body = ellipsoid(n, vertices, 1);
    region->public = (hw_region){.body = body, .converged = true};
    ARENA_NEW(&region->arena, region->vertex_origins, body->vertex_count);
    ARENA_NEW(&region->arena, region->facet_origins, body->facet_count);
    for (size_t f = 0; f < body->facet_count; f++)
        region->facet_origins[f] = polyhedron_facet(body, f)[0] < 0 ? HW_UNIT_PFR : HW_UNIT_MIX;
    return region;
}

static void add_random_network(struct region *region, size_t count, uint64_t random)
{
    static const double numbers[] = {0.5, 0.3, 0.2, 0.7};
    static const char *const controls[] = {"a<b"};
    region->public.unit_count = count;
    region->public.control_count = 1;
    region->public.controls = controls;
    ARENA_NEW(&region->arena, region->optimum.units, count);
    for (size_t u = 0; u < count; u++) {
        const hw_unit_kind kind = u ? (hw_unit_kind)(5 * random_unit(&random)) : HW_UNIT_START;
        const size_t input_counts[] = {1, MOST_INPUTS, 1, 1, 2},
                     section_counts[] = {0, 0, 1, SECTIONS, SECTIONS};
        size_t *inputs;
        ARENA_NEW(&region->arena, inputs, MOST_INPUTS);
        for (size_t i = 0; kind != HW_UNIT_START && i < MOST_INPUTS; i++)
            inputs[i] = (size_t)((double)u * sqrt(random_unit(&random)));
        region->optimum.units[u] = (hw_unit){.kind = kind,
                                             .input_count = input_counts[kind],
                                             .inputs = inputs,
                                             .weights = numbers,
                                             .section_count = section_counts[kind],
                                             .times = numbers,
                                             .rates = kind == HW_UNIT_DSR ? numbers : NULL,
                                             .controls = numbers,
                                             .point = region->body->generators};
    }
}

struct box {
    double left, right, top, bottom;
};

static struct box box_of(const struct station *station)
{
    const struct footprint *size = &station->footprint;
    return (struct box){station->at.x - size->half_width, station->at.x + size->half_width,
                        station->at.y - size->above, station->at.y + size->below};
}

static bool overlap(struct box a, struct box b)
{
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

static void assert_clear_way(const struct flowsheet *sheet, const struct pipe *pipe)
{
    const struct spot from = pipe->from->at, to = pipe->to->at;
    const double fork = pipe->from->fork, level = pipe->level;
    const struct box legs[] = {{from.x, fork, from.y, from.y},
                               {fork, fork, fmin(from.y, level), fmax(from.y, level)},
                               {fork, to.x, level, level},
                               {to.x, to.x, level, to.y}};
    ck_assert(from.x < fork && fork < to.x && 0 < level && level <= to.y);
    for (const struct station *other = sheet->stations;
         other < sheet->stations + sheet->station_count; other++)
        for (size_t i = 0; other != pipe->from && other != pipe->to && i < COUNT_OF(legs); i++)
            ck_assert(!overlap(legs[i], box_of(other)));
    for (const struct pipe *other = sheet->pipes; other < pipe; other++)
        ck_assert(other->level != level || other->to->at.x < fork || to.x < other->from->fork);
}

START_TEST(nothing_in_a_flowsheet_overlaps)
{
    struct region *region = round_region(2, 8);
    struct flowsheet *sheet;
    add_random_network(region, 1 + (size_t)_i % 16, (uint64_t)_i);
    ck_assert(flowsheet_create(&region->public, &sheet));
    for (size_t s = 0; s < sheet->station_count; s++) {
        const struct box box = box_of(&sheet->stations[s]);
        ck_assert(box.left >= 0 && box.right <= sheet->width);
        ck_assert(box.top >= 0 && box.bottom <= sheet->height);
        for (size_t other = 0; other < s; other++)
            ck_assert(!overlap(box, box_of(&sheet->stations[other])));
    }
    for (size_t p = 0; p < sheet->pipe_count; p++)
        assert_clear_way(sheet, &sheet->pipes[p]);
    char *figure = drawn((hw_picture){.region = &region->public}, HW_FORMAT_SVG);
    ck_assert_uint_eq(count_of(figure, "class=\"unit\""), sheet->station_count);
    ck_assert_uint_eq(count_of(figure, "class=\"pipe\""), sheet->pipe_count);
    ck_assert_uint_eq(count_of(figure, "The last 10 of"), region->public.unit_count > 10);
    ck_assert_uint_eq(count_of(figure, "a<b") + count_of(figure, "nan"), 0);
    free(figure);
    flowsheet_free(sheet);
    hw_region_free(&region->public);
}
END_TEST

/* The first is the largest that is drawn in full. */
static const size_t large_regions[][2] = {{3, 4000}, {3, 10002}, {4, 9000}};

START_TEST(no_page_has_3_megabytes)
{
    const size_t n = large_regions[_i][0];
    struct region *region = round_region(n, large_regions[_i][1]);
    region->bound.body = ellipsoid(n, 3000, 1.01);
    region->bound.public = (hw_outer_bound){.body = region->bound.body, .proved = true};
    region->public.bound = &region->bound.public;
    add_random_network(region, 2000, 1);
    char *page = drawn((hw_picture){.region = &region->public}, HW_FORMAT_HTML);
    ck_assert_uint_lt(strlen(page), 3000000);
    ck_assert_uint_eq(count_of(page, "\"thinning\":"), n == 3 ? 1 : 4);
    ck_assert_uint_eq(count_of(page, "\"thinning\":0,"), _i == 0);
    free(page);
    hw_region_free(&region->public);
}
END_TEST

START_TEST(a_simplified_boundary_keeps_its_origins_and_its_shape)
{
    const size_t n = 2 + (size_t)_i;
    struct region *region = round_region(n, 5000);
    const hw_picture picture = {.region = &region->public, .body = region->body};
    struct scene scene;
    size_t checked = 0;
    ASSERT_OK(scene_build(&picture, (struct projection){.count = 1}, &scene, &error));
    ck_assert(scene.has_shadow && scene.thinning > 0 && scene.thinning < 0.01);
    for (size_t p = 0; p < scene.piece_count; p++) {
        const struct piece *piece = &scene.pieces[p];
        point3 middle = {{0}};
        for (size_t i = 0; i < piece->count; i++)
            middle = add3(middle, 1 / (double)piece->count, scene.points[piece->first + i]);
        middle.at[1] *= 1e6;
        if (fabs(middle.at[0]) < 0.4)
            continue;
        ck_assert_uint_eq(piece->patch, middle.at[0] < 0 ? HW_UNIT_PFR : HW_UNIT_MIX);
        ck_assert_double_gt(dot3(middle, middle), 0.9);
        checked++;
    }
    ck_assert_uint_gt(checked, 50);
    scene_free(&scene);
    hw_region_free(&region->public);
}
END_TEST

/* A = 1/(1 + t) is within 5 % of its end from t = 19 on, and has vertices far beyond that. */
START_TEST(the_residence_time_is_drawn_as_far_as_it_matters)
{
    hw_model *model = model_of("A -> 0; A^2|start A = 1|project A residence_time");
    hw_region *region;
    struct scene scene;
    ASSERT_OK(hw_attain(model, NULL, &region, &error));
    const hw_picture picture = {.region = region, .body = region->body};
    ASSERT_OK(scene_build(&picture, (struct projection){.count = 1}, &scene, &error));
    ck_assert(scene.high.at[1] > 19 && scene.high.at[1] < 40);
    for (size_t i = 0; i < scene.point_count; i++)
        ck_assert(scene_holds(&scene, scene.points[i]));
    scene_free(&scene);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

START_TEST(a_figure_names_what_makes_the_region)
{
    hw_model *model = model_of("A -> B, 1|B -> 0, 1|2 A -> 0, 10|start A = 1");
    hw_options options = hw_default_options();
    hw_region *region;
    options.eps = 1e-3;
    options.maximize = "B";
    options.subject_to = (const char *const[]){"A >= 0.6", NULL};
    ASSERT_OK(hw_attain(model, &options, &region, &error));
    char *figure = drawn((hw_picture){.region = region}, HW_FORMAT_SVG);
    ASSERT_HAS(figure, ">mixing<");
    ASSERT_HAS(figure, ">plug flow (PFR)<");
    ASSERT_HAS(figure, ">stirred tank<");
    ASSERT_HAS(figure, ">48.5 %<");
    ck_assert_uint_eq(count_of(figure, "DSR") + count_of(figure, "outer bound"), 0);
    free(figure);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

void region_picture_tests(TCase *tests)
{
    ADD_SEEDS(tests, nothing_in_a_flowsheet_overlaps, 96);
    ADD_TABLE(tests, no_page_has_3_megabytes, large_regions);
    tcase_add_loop_test(tests, a_simplified_boundary_keeps_its_origins_and_its_shape, 0, 2);
    tcase_add_test(tests, the_residence_time_is_drawn_as_far_as_it_matters);
    tcase_add_test(tests, a_figure_names_what_makes_the_region);
}
