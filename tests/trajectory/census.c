#include "tests/trajectory/models.h"

#include <unistd.h>

static char *written(const hw_census *census, hw_format format)
{
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    ASSERT_OK(hw_census_write(census, format, stream, &error));
    fclose(stream);
    return text;
}

static hw_census *run(const hw_census_plan *plan, unsigned threads)
{
    hw_census *census;
    hw_options options = hw_default_options();
    options.threads = threads;
    ASSERT_OK(hw_census_run(plan, &options, &census, &error));
    return census;
}

static const hw_census_plan plans[] = {
    {.degree = 8, .dimension = 3, .count = 50, .seed = 7, .shard_count = 1},
    {.degree = 6, .dimension = 3, .count = 120, .seed = 1, .search_steps = 60, .shard_count = 1},
    {.degree = 8, .dimension = 4, .count = 2, .seed = 1, .shard_count = 1},
};

START_TEST(merged_shards_equal_one_run_on_any_number_of_threads)
{
    enum { SHARDS = 3 };
    char names[SHARDS][4096];
    const char *paths[SHARDS];
    hw_census_plan plan = plans[_i];
    hw_census *whole = run(&plan, 1), *merged;
    plan.shard_count = SHARDS;
    for (plan.shard = 0; plan.shard < SHARDS; plan.shard++) {
        hw_census *shard = run(&plan, 3);
        char *text = written(shard, HW_FORMAT_JSON);
        const char *path = temporary_text(text);
        snprintf(names[plan.shard], sizeof *names, "%s.json", path);
        ck_assert(rename(path, paths[SHARDS - 1 - plan.shard] = names[plan.shard]) == 0);
        free(text);
        hw_census_free(shard);
    }
    hw_error missing, twice;
    hw_census_merge(paths, 2, &merged, &missing);
    hw_census_merge((const char *const[]){paths[0], paths[1], paths[0]}, 3, &merged, &twice);
    ASSERT_OK(hw_census_merge(paths, SHARDS, &merged, &error));
    for (size_t i = 0; i < SHARDS; i++)
        unlink(paths[i]);
    ASSERT_HAS(missing.message, "shard 3/3 is missing");
    ASSERT_HAS(twice.message, "the same shard");
    char *expected = written(whole, HW_FORMAT_JSON), *text = written(merged, HW_FORMAT_JSON);
    ck_assert(strcmp(text, expected) == 0 && whole->curve_count == plan.count);
    free(expected);
    free(text);
    hw_census_free(whole);
    hw_census_free(merged);
}
END_TEST

START_TEST(the_best_curve_has_its_counts_as_a_model)
{
    hw_census *census = run(&plans[_i], 0);
    char *text = written(census, HW_FORMAT_MODEL), counts[64] = "0";
    hw_convex_trajectory *result = analysis_of(text, NULL);
    for (size_t k = 1; k < plans[_i].dimension; k++)
        snprintf(counts + strlen(counts), sizeof counts - strlen(counts), " %zu",
                 census->best_patch_counts[k]);
    ck_assert_str_eq(counts_of(result), counts);
    hw_convex_trajectory_free(result);
    hw_census_free(census);
    free(text);
}
END_TEST

START_TEST(a_search_beats_the_curves_that_it_starts_from)
{
    hw_census *census = run(&(hw_census_plan){.degree = 14,
                                              .dimension = 3,
                                              .count = 20,
                                              .seed = 1,
                                              .search_steps = 150,
                                              .shard_count = 1},
                            1);
    ck_assert_uint_gt(census->best_patch_counts[2],
                      census->bin_patch_counts[3 * census->bin_count - 1]);
    hw_census_free(census);
}
END_TEST

/* Three contacts make a tritangent plane that supports the curve if the curve has a local maximum
 * at each, all as high, and is lower at 20,000 other places. */
static bool is_tritangent(const hw_model *model, const hw_face *face, const double *points,
                          size_t count)
{
    const double offset = dot(face->normal, face->points, 3);
    bool right = face->corner_count == 3;
    for (size_t c = 0; right && c < 3; c++) {
        double heights[3], x[3];
        for (size_t i = 0; i < 3; i++) {
            field_of(model, &(double){face->times[c] + 1e-6 * ((double)i - 1)}, x);
            heights[i] = dot(face->normal, x, 3) - offset;
        }
        right = fabs(heights[1]) < 1e-11 && heights[0] < heights[1] && heights[2] < heights[1] &&
                fabs(remainder(face->times[c] - face->times[(c + 1) % 3], 1)) > 1e-4;
    }
    for (size_t i = 0; right && i < count; i++)
        right = dot(face->normal, points + 3 * i, 3) < offset + 1e-11;
    return right;
}

/* The second row of the paper's Table 1. */
static const size_t published[] = {6, 10, 16, 17, 20, 21, 24, 26, 28, 30, 34, 34};

START_TEST(each_record_has_more_triangles_than_the_paper)
{
    enum { COUNT = 20000 };
    char path[4096];
    snprintf(path, sizeof path, "%s/degree-%02d.model", EXAMPLE("records"), 6 + 2 * _i);
    hw_model *model = model_of(path);
    hw_convex_trajectory *result = analysis_of(path, NULL);
    double *points = sample_evenly(model, COUNT);
    const struct reported_patch *end = result->patches + result->patch_count;
    size_t triangles = 0;
    for (const struct reported_patch *patch = result->patches; patch < end; patch++) {
        triangles += patch->patch.k == 2;
        ck_assert(patch->patch.k < 2 || is_tritangent(model, patch->faces, points, COUNT));
        for (const struct reported_patch *other = patch + 1; patch->patch.k == 2 && other < end;
             other++)
            if (distance(patch->faces->times, other->faces->times, 3) < 1e-4)
                ck_abort_msg("two triangles are the same");
    }
    ck_assert(result->counts_settled);
    ck_assert_uint_gt(triangles, published[_i]);
    hw_convex_trajectory_free(result);
    hw_model_free(model);
    free(points);
}
END_TEST

void census_tests(TCase *tests)
{
    ADD_TABLE(tests, merged_shards_equal_one_run_on_any_number_of_threads, plans);
    ADD_TABLE(tests, the_best_curve_has_its_counts_as_a_model, plans);
    tcase_add_test(tests, a_search_beats_the_curves_that_it_starts_from);
    ADD_TABLE(tests, each_record_has_more_triangles_than_the_paper, published);
}
