/* Convex trajectories and regions that are read back from their JSON. */
#include "tests/picture/drawn.h"

#include <jansson.h>

static const struct question {
    const char *model, *maximize, *constraint;
    double eps, delta;
    bool is_region, bound;
} questions[] = {
    {EXAMPLE("van-de-vusse.model"), .eps = 1e-3},
    {EXAMPLE("trott.model"), .eps = 1e-2},
    {EXAMPLE("two-triangles.model"), .eps = 1e-2, .delta = 0.2},
    {"x' = -x|y' = 0|start x = 0, y = 1"},
    {"A -> B, 1|B -> 0, 1|2 A -> 0, 10|start A = 1", "B", "A >= 0.6", 1e-2, 0, true, true},
    {"A -> B, 1|start A = 1", "B", "A >= 2", 1e-2, 0, true},
    {EXAMPLE("temperature.model"), "B", "residence_time <= 1", 1e-1, 0, true},
};

struct result {
    hw_convex_trajectory *trajectory;
    hw_region *region;
};

static void result_free(struct result result)
{
    hw_convex_trajectory_free(result.trajectory);
    hw_region_free(result.region);
}

static struct result answer(const struct question *question)
{
    hw_model *model = model_of(question->model);
    hw_options options = hw_default_options();
    struct result result = {0};
    options.eps = question->eps;
    options.delta = question->delta;
    options.maximize = question->maximize;
    options.subject_to = (const char *const[]){question->constraint, NULL};
    options.bound = question->bound;
    ASSERT_OK(question->is_region ? hw_attain(model, &options, &result.region, &error)
                                  : hw_trajectory(model, &options, &result.trajectory, &error));
    hw_model_free(model);
    return result;
}

static char *json_of(struct result result)
{
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    ASSERT_OK(result.region
                  ? hw_region_write(result.region, HW_FORMAT_JSON, stream, &error)
                  : hw_convex_trajectory_write(result.trajectory, HW_FORMAT_JSON, stream, &error));
    fclose(stream);
    return text;
}

static char *figure_of(struct result result)
{
    return drawn((hw_picture){.trajectory = result.trajectory, .region = result.region},
                 HW_FORMAT_SVG);
}

static hw_status read_back(const char *text, bool is_region, struct result *result, hw_error *error)
{
    *result = (struct result){0};
    return is_region ? hw_region_read_memory(text, strlen(text), "saved", &result->region, error)
                     : hw_convex_trajectory_read_memory(text, strlen(text), "saved",
                                                        &result->trajectory, error);
}

START_TEST(what_is_read_has_the_same_json_and_the_same_figure)
{
    const struct result first = answer(&questions[_i]);
    struct result second;
    char *texts[] = {json_of(first), figure_of(first), NULL, NULL};
    ASSERT_OK(read_back(texts[0], questions[_i].is_region, &second, &error));
    texts[2] = json_of(second);
    texts[3] = figure_of(second);
    ck_assert(strcmp(texts[0], texts[2]) == 0);
    ck_assert(strcmp(texts[1], texts[3]) == 0);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        free(texts[i]);
    result_free(first);
    result_free(second);
}
END_TEST

/* Replaces a value on a random way down, or takes it away. */
static void damage(json_t *value, uint64_t *random)
{
    static const char *const replacements[] = {"null", "-1", "0", "1000000", "[]", "\"pfr\""};
    const int count = (int)(json_array_size(value) + json_object_size(value));
    const size_t place = (size_t)random_between(random, 0, count - 1);
    void *entry = json_object_iter(value);
    for (size_t i = 0; entry && i < place; i++)
        entry = json_object_iter_next(value, entry);
    json_t *part = entry ? json_object_iter_value(entry) : json_array_get(value, place);
    const size_t choice = (size_t)random_between(random, 0, COUNT_OF(replacements));
    if (json_array_size(part) + json_object_size(part) > 0 && random_between(random, 0, 5) > 0) {
        damage(part, random);
    } else if (choice == COUNT_OF(replacements)) {
        if (entry)
            json_object_del(value, json_object_iter_key(entry));
        else
            json_array_remove(value, place);
    } else {
        json_t *replacement = json_loads(replacements[choice], JSON_DECODE_ANY, NULL);
        if (entry)
            json_object_iter_set_new(value, entry, replacement);
        else
            json_array_set_new(value, place, replacement);
    }
}

/* The JSON is damaged in the part that the seed chooses. */
START_TEST(a_damaged_result_is_refused_or_can_be_drawn)
{
    const struct question *question = &questions[_i % 2 ? 4 : 1];
    const struct result sound = answer(question);
    char *text = json_of(sound);
    json_t *root = json_loads(text, 0, NULL);
    uint64_t random = seeded(_i);
    size_t refusals = 0;
    for (int trial = 0; trial < 20; trial++) {
        json_t *copy = json_deep_copy(root);
        json_t *part = json_object_get(copy, question->is_region ? "optimum" : "patches");
        damage(trial % 2 ? part : copy, &random);
        char *damaged = json_dumps(copy, 0);
        struct result result;
        hw_error error;
        const hw_status status = read_back(damaged, question->is_region, &result, &error);
        refusals += status == HW_ERROR_INPUT;
        if (status == HW_OK)
            free(figure_of(result));
        else
            ASSERT_HAS(error.message, "saved: ");
        result_free(result);
        free(damaged);
        json_decref(copy);
    }
    ck_assert_uint_gt(refusals, 0);
    json_decref(root);
    free(text);
    result_free(sound);
}
END_TEST

START_TEST(the_results_of_the_first_release_are_read)
{
    struct result result;
    hw_region *other;
    hw_error refusal;
    ASSERT_OK(
        hw_convex_trajectory_read(DATA("saved/trajectory-1.json"), &result.trajectory, &error));
    ASSERT_OK(hw_region_read(DATA("saved/attain-1.json"), &result.region, &error));
    ck_assert_uint_gt(hw_convex_trajectory_patch_count(result.trajectory), 0);
    ck_assert_ptr_null(hw_convex_trajectory_path(result.trajectory, 0));
    ck_assert(result.region->converged && result.region->unit_count == 0);
    free(figure_of((struct result){result.trajectory, NULL}));
    free(figure_of((struct result){NULL, result.region}));
    ck_assert_int_eq(hw_region_read(DATA("saved/trajectory-1.json"), &other, &refusal),
                     HW_ERROR_INPUT);
    ASSERT_HAS(refusal.message, "a result of trajectory, not of attain");
    result_free(result);
}
END_TEST

void saved_tests(TCase *tests)
{
    ADD_TABLE(tests, what_is_read_has_the_same_json_and_the_same_figure, questions);
    ADD_SEEDS(tests, a_damaged_result_is_refused_or_can_be_drawn, 4);
    tcase_add_test(tests, the_results_of_the_first_release_are_read);
}
