/* Putting the shards of a census together. */
#include "trajectory/census/census.h"

#include "lib/io/read_json.h"
#include "lib/io/write.h"

#include <stdlib.h>
#include <string.h>

struct shard {
    struct place place;
    hw_error *error;
    const json_t *root;
    hw_census_plan plan;
};

static hw_status load(const char *path, struct place *place, json_t **root, hw_error *error)
{
    struct text text;
    *root = NULL;
    hw_status status = text_open(path, &text, error);
    *place = (struct place){text.place.file, 0};
    if (status == HW_OK)
        status = json_of_text(&text, "a JSON result", root, error);
    text_close(&text);
    return status;
}

static hw_status damaged(const struct shard *shard, const char *key)
{
    return BAD_INPUT(shard->error, shard->place, "'%s' is missing, or is not as census writes it",
                     key);
}

static hw_status read_count(const struct shard *shard, const json_t *object, const char *key,
                            size_t *count)
{
    return json_to_count(json_object_get(object, key), count) ? HW_OK : damaged(shard, key);
}

static hw_status read_counts(const struct shard *shard, const json_t *object, const char *key,
                             size_t size, size_t *counts)
{
    const json_t *array = json_object_get(object, key);
    bool valid = json_array_size(array) == size;
    for (size_t i = 0; valid && i < size; i++)
        valid = json_to_count(json_array_get(array, i), &counts[i]);
    return valid ? HW_OK : damaged(shard, key);
}

static hw_status read_plan(struct shard *shard)
{
    hw_census_plan *plan = &shard->plan;
    const char *command = json_string_value(json_object_get(shard->root, "command"));
    size_t format, seed, part[2] = {0};
    if (!command || strcmp(command, "census") != 0)
        return BAD_INPUT(shard->error, shard->place, "this is not the result of a census");
    TRY(read_count(shard, shard->root, "format", &format));
    if (format > JSON_FORMAT_VERSION)
        return BAD_INPUT(shard->error, shard->place,
                         "format %zu needs a later version of Hullwright", format);
    const char *status = json_string_value(json_object_get(shard->root, "status"));
    if (status && strcmp(status, outcome_names[HW_STOPPED]) == 0)
        return BAD_INPUT(shard->error, shard->place,
                         "this census was stopped before its end: run it again");
    TRY(read_count(shard, shard->root, "degree", &plan->degree));
    TRY(read_count(shard, shard->root, "dimension", &plan->dimension));
    TRY(read_count(shard, shard->root, "count", &plan->count));
    TRY(read_count(shard, shard->root, "search_steps", &plan->search_steps));
    TRY(read_count(shard, shard->root, "seed", &seed));
    TRY(read_counts(shard, shard->root, "shard", 2, part));
    plan->seed = seed;
    plan->shard = part[0];
    plan->shard_count = part[1];
    return part[0] < part[1] ? HW_OK : damaged(shard, "shard");
}

static hw_status add_best(const struct shard *shard, const json_t *best, struct tally *tally)
{
    const size_t d = shard->plan.dimension, frequencies = shard->plan.degree / 2;
    struct counted_curve curve = {.curve = {.dimension = d, .frequencies = frequencies}};
    const json_t *a = json_object_get(best, "A"), *b = json_object_get(best, "B");
    bool valid = json_to_vector(json_object_get(best, "C"), d, curve.curve.c);
    for (size_t j = 0; valid && j < d; j++)
        valid =
            json_to_vector(json_array_get(a, j), frequencies, curve.curve.a + j * frequencies) &&
            json_to_vector(json_array_get(b, j), frequencies, curve.curve.b + j * frequencies);
    if (!valid)
        return damaged(shard, "best");
    TRY(read_counts(shard, best, "patch_counts", d, curve.counts.of));
    TRY(read_count(shard, best, "index", &curve.index));
    tally_offer(tally, &curve);
    return HW_OK;
}

static hw_status add_results(const struct shard *shard, struct tally *tally)
{
    const json_t *histogram = json_object_get(shard->root, "histogram"),
                 *best = json_object_get(shard->root, "best");
    struct patch_counts most = {0};
    size_t unsettled;
    TRY(read_count(shard, shard->root, "unsettled", &unsettled));
    TRY(read_counts(shard, shard->root, "max_patch_counts", shard->plan.dimension, most.of));
    tally->census.unsettled_count += unsettled;
    tally_add_maxima(tally, &most);
    if (!json_is_array(histogram))
        return damaged(shard, "histogram");
    for (size_t i = 0; i < json_array_size(histogram); i++) {
        struct bin bin = {0};
        TRY(read_counts(shard, json_array_get(histogram, i), "patch_counts", shard->plan.dimension,
                        bin.counts.of));
        TRY(read_count(shard, json_array_get(histogram, i), "curves", &bin.curves));
        TRY(tally_add_bin(tally, bin));
    }
    return json_is_null(best) ? HW_OK : add_best(shard, best, tally);
}

/* The place of a shard in the list, or `count`. */
static size_t place_of(size_t shard, const size_t *seen, size_t count)
{
    size_t place = 0;
    while (place < count && seen[place] != shard)
        place++;
    return place;
}

/* `seen` has the shards of the `done` files before this one. */
static hw_status add_shard(struct shard *shard, const char *const *paths, size_t done, size_t *seen,
                           struct tally **tally)
{
    TRY(read_plan(shard));
    if (!*tally)
        TRY(tally_create(&shard->plan, shard->place, tally, shard->error));
    const hw_census_plan *a = &shard->plan, *b = &(*tally)->census.plan;
    if (a->degree != b->degree || a->dimension != b->dimension || a->count != b->count ||
        a->seed != b->seed || a->search_steps != b->search_steps ||
        a->shard_count != b->shard_count)
        return BAD_INPUT(shard->error, shard->place,
                         "this is from another census than %.200s: degree, dimension, count, seed, "
                         "search and number of shards must agree",
                         paths[0]);
    const size_t twin = place_of(a->shard, seen, done);
    if (twin < done)
        return BAD_INPUT(shard->error, shard->place, "this is the same shard as %.200s",
                         paths[twin]);
    seen[done] = a->shard;
    return add_results(shard, *tally);
}

static hw_status check_complete(struct tally *tally, const size_t *seen, size_t count,
                                struct place place, hw_error *error)
{
    hw_census_plan *plan = &tally->census.plan;
    size_t missing = 0;
    while (missing < count && place_of(missing, seen, count) < count)
        missing++;
    if (count < plan->shard_count)
        return BAD_INPUT(error, place,
                         "the census has %zu shards, but %zu %s given: shard %zu/%zu is missing",
                         plan->shard_count, count, count == 1 ? "is" : "are",
                         missing ? missing : plan->shard_count, plan->shard_count);
    if (tally->census.curve_count + tally->census.unsettled_count != plan->count)
        return BAD_INPUT(error, place, "the shards do not add up to their %zu curves", plan->count);
    plan->shard = 0;
    plan->shard_count = 1;
    return HW_OK;
}

hw_status hw_census_merge(const char *const *paths, size_t count, hw_census **census,
                          hw_error *error)
{
    struct tally *tally = NULL;
    struct shard shard = {.error = error};
    size_t *seen = allocate(count, sizeof *seen);
    hw_status status = !seen ? HW_ERROR_MEMORY
                       : count && !paths
                           ? BAD_INPUT(error, NOWHERE, "the paths of the shards are NULL")
                       : count ? HW_OK
                               : BAD_INPUT(error, NOWHERE, "there are no shards to merge");
    for (size_t i = 0; i < count && status == HW_OK; i++) {
        json_t *root;
        status = load(paths[i], &shard.place, &root, error);
        shard.root = root;
        if (status == HW_OK)
            status = add_shard(&shard, paths, i, seen, &tally);
        json_decref(root);
    }
    if (status == HW_OK)
        status = check_complete(tally, seen, count, shard.place, error);
    free(seen);
    return tally_finish(tally, status, census, error);
}
