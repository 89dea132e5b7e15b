/* The best attainable state. The best routes of several lengths are refined on the model itself,
 * and the shortest that is as good as any wins. */
#include "trajectory/attain/grow.h"

#include "lib/base/dense.h"
#include "lib/base/lists.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

enum { LONGEST_REFINED = 12, MOST_TRIALS = 4000, MIXING_ROUNDS = 12, SHARES = 16 };

/* Steps of the search, in the logarithms of times and weights. */
static const double FIRST_STEP = 0.125, LAST_STEP = 1e-7;

struct search {
    struct growth *growth;
    struct routes *routes;
    struct field objective;
    double *values, *x;
    struct indices recipe;
    struct numbers parameters,
        kept; /* of the recipe: its times and its weights; and its best states */
    struct arena arena;
};

hw_status list_recipe(const struct routes *routes, uint32_t last, struct indices *recipe)
{
    bool *needed = allocate(last + 1, sizeof *needed);
    hw_status status = needed ? HW_OK : HW_ERROR_MEMORY;
    recipe->count = 0;
    for (uint32_t r = last + 1; r-- > 0 && status == HW_OK;) {
        if (r < last && !needed[r])
            continue;
        for (size_t i = 0; routes->at[r].action != HW_ACTION_START && i < routes->at[r].count; i++)
            needed[routes->inputs.at[routes->at[r].first + i]] = true;
        status = indices_push(recipe, r);
    }
    free(needed);
    sort_indices(recipe->at, recipe->count);
    return status;
}

static double value_at(const struct search *search, const double *state)
{
    return field_at(&search->objective, state, NULL, search->values) ? search->values[0]
                                                                     : -INFINITY;
}

/* Copies a recipe to the end of the routes, where it can be changed. Returns its first route there.
 */
static hw_status copy_recipe(struct search *search, uint32_t last, size_t *first)
{
    struct routes *routes = search->routes;
    const struct indices *recipe = &search->recipe;
    TRY(list_recipe(routes, last, &search->recipe));
    *first = routes->count;
    for (size_t s = 0; s < recipe->count; s++) {
        const struct route route = routes->at[recipe->at[s]];
        uint32_t inputs[LONGEST_REFINED];
        double weights[LONGEST_REFINED];
        for (size_t i = 0; i < route.count; i++) {
            const uint32_t input = routes->inputs.at[route.first + i];
            const uint32_t *place =
                route.action == HW_ACTION_START
                    ? NULL
                    : bsearch(&input, recipe->at, recipe->count, sizeof input, compare_indices);
            inputs[i] = place ? (uint32_t)(*first + (size_t)(place - recipe->at)) : input;
            weights[i] = routes->weights.at[route.first + i];
        }
        copy_vector(search->x, route_state(routes, recipe->at[s]), routes->n);
        TRY(route.action == HW_ACTION_MIX
                ? routes_mix(routes, route.count, inputs, weights)
                : routes_add(routes, route.action, route.count ? inputs[0] : 0, route.time,
                             search->x));
    }
    return HW_OK;
}

/* Runs the routes from `first` on with the given logarithms of their parameters. A tank starts from
 * its best state so far. */
static double replay(const struct search *search, size_t first, const double *parameters)
{
    const struct routes *routes = search->routes;
    const size_t n = routes->n;
    copy_vector(route_state(routes, first), search->kept.at, search->kept.count);
    for (size_t r = first; r < routes->count; r++) {
        struct route *route = &routes->at[r];
        const uint32_t *inputs = routes->inputs.at + route->first;
        double *weights = routes->weights.at + route->first, *state = route_state(routes, r);
        if (route->action == HW_ACTION_START)
            continue;
        for (size_t i = 0; i < route->count; i++)
            *(route->action == HW_ACTION_MIX ? &weights[i] : &route->time) = exp(*parameters++);
        scale_vector(weights, 1 / norm_one(weights, route->count), route->count);
        if (route->action == HW_ACTION_TANK) {
            if (!tank_settle(routes, route_state(routes, *inputs), route->time, state) ||
                !(search->growth->options.stirred_tanks ||
                  tank_is_stable(routes, route->time, state)))
                return -INFINITY;
            continue;
        }
        zero_vector(state, n);
        for (size_t i = 0; i < route->count; i++)
            add_multiple(state, weights[i], route_state(routes, inputs[i]), n);
        if (route->action == HW_ACTION_REACT &&
            !routes_react(routes, state, route->time, RECIPE_STEP))
            return -INFINITY;
    }
    return value_at(search, route_state(routes, routes->count - 1));
}

/* Moves to the trial if it is better by more than round-off. */
static bool improves(const struct search *search, size_t first, const double *trial, double *value)
{
    const double found = replay(search, first, trial);
    if (!(found > *value + RECIPE_STEP * fabs(*value)))
        return false;
    *value = found;
    copy_vector(search->parameters.at, trial, search->parameters.count);
    copy_vector(search->kept.at, route_state(search->routes, first), search->kept.count);
    return true;
}

/* The pattern search of Hooke and Jeeves. */
static void climb(const struct search *search, size_t first, double *trial, double *value)
{
    const size_t count = search->parameters.count;
    double *best = search->parameters.at, *base = trial + count, step = FIRST_STEP;
    for (size_t trials = 0; step >= LAST_STEP && trials < MOST_TRIALS; trials += 2 * count + 1) {
        bool moved = false;
        copy_vector(base, best, count);
        for (size_t i = 0; i < 2 * count; i++) {
            copy_vector(trial, best, count);
            trial[i / 2] += i % 2 ? -step : step;
            moved |= improves(search, first, trial, value);
        }
        for (bool going = moved; going; going = improves(search, first, trial, value))
            for (size_t i = 0; i < count; i++)
                trial[i] = 2 * best[i] - base[i];
        step /= moved ? 1 : 4;
    }
}

static hw_status refine(struct search *search, uint32_t *route, double *value)
{
    struct routes *routes = search->routes;
    size_t first;
    TRY(copy_recipe(search, *route, &first));
    search->parameters.count = search->kept.count = 0;
    for (size_t r = first; r < routes->count; r++)
        for (size_t i = 0; routes->at[r].action != HW_ACTION_START && i < routes->at[r].count;
             i++) {
            const double size = routes->at[r].action == HW_ACTION_MIX
                                    ? routes->weights.at[routes->at[r].first + i]
                                    : routes->at[r].time;
            TRY(numbers_append(&search->parameters, &(double){log(size)}, 1));
        }
    TRY(numbers_append(&search->kept, route_state(routes, first),
                       (routes->count - first) * routes->n));
    double *trial = arena_allocate(&search->arena, 2 * search->parameters.count + 1, sizeof *trial);
    if (!trial)
        return HW_ERROR_MEMORY;
    double found = replay(search, first, search->parameters.at);
    if (isinf(found))
        return HW_OK;
    climb(search, first, trial, &found);
    if (!isinf(replay(search, first, search->parameters.at))) {
        *route = (uint32_t)routes->count - 1;
        *value = value_at(search, route_state(routes, *route));
    }
    return HW_OK;
}

static uint32_t best_route(const struct search *search, size_t count, uint32_t longest,
                           double *value)
{
    uint32_t best = 0;
    *value = -INFINITY;
    for (uint32_t r = 0; r < count; r++) {
        const double found = search->routes->at[r].length <= longest
                                 ? value_at(search, route_state(search->routes, r))
                                 : -INFINITY;
        best = found > *value ? r : best;
        *value = larger(*value, found);
    }
    return best;
}

/* An objective that is not convex may be greatest at a mixture. This mixes in the best partner. */
static hw_status try_mixing(const struct search *search, size_t count, uint32_t longest,
                            uint32_t *route, double *value)
{
    struct routes *routes = search->routes;
    const double before = *value;
    uint32_t inputs[] = {*route, NO_INDEX};
    double weights[2] = {0};
    for (uint32_t r = 0; r < count; r += 1 + (uint32_t)(count / 20000))
        for (size_t s = 1; routes->at[r].length + routes->at[*route].length < longest && s < SHARES;
             s++) {
            const double share = s < SHARES / 2 ? exp2((double)s - 0.5 * SHARES - 2)
                                                : 2 * (double)s / SHARES - 0.875;
            for (size_t j = 0; j < routes->n; j++)
                search->x[j] = (1 - share) * route_state(routes, *route)[j] +
                               share * route_state(routes, r)[j];
            if (share < 1 && value_at(search, search->x) > *value) {
                *value = search->values[0];
                inputs[1] = r;
                weights[0] = 1 - (weights[1] = share);
            }
        }
    if (inputs[1] == NO_INDEX || *value <= before + RECIPE_STEP * fabs(before)) {
        *value = before;
        return HW_OK;
    }
    *route = (uint32_t)routes->count;
    return routes_mix(routes, 2, inputs, weights);
}

static hw_status find_best(struct search *search, uint32_t *best, double *value)
{
    static const uint32_t lengths[] = {1, 2, 3, 4, 5, 6, 8, LONGEST_REFINED, UINT32_MAX};
    const size_t count = search->routes->count;
    uint32_t routes[COUNT_OF(lengths)];
    double values[COUNT_OF(lengths)], most = -INFINITY, least = INFINITY;
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        routes[i] = best_route(search, count, lengths[i], &values[i]);
        for (size_t round = 0, before = SIZE_MAX; round < MIXING_ROUNDS && before != routes[i];
             round++) {
            before = routes[i];
            TRY(try_mixing(search, count, lengths[i], &routes[i], &values[i]));
        }
        if (search->routes->at[routes[i]].length <= LONGEST_REFINED && isfinite(values[i]))
            TRY(refine(search, &routes[i], &values[i]));
        most = larger(most, values[i]);
    }
    const struct indices *corners = &search->growth->envelope.corners;
    for (size_t v = 0; v < corners->count; v++)
        if (isfinite(value_at(search, route_state(search->routes, corners->at[v]))))
            least = smaller(least, search->values[0]);
    const double slack =
        isfinite(least) ? search->growth->threshold * smaller(most - least, fabs(most)) : 0;
    size_t i = 0;
    while (i + 1 < COUNT_OF(lengths) && values[i] < most - slack)
        i++;
    *best = routes[i];
    *value = values[i];
    return HW_OK;
}

hw_status find_optimum(struct growth *growth, const hw_model *objective, uint32_t *best,
                       double *value)
{
    struct search search = {.growth = growth, .routes = &growth->routes};
    ARENA_NEW(&search.arena, search.values, objective->n);
    ARENA_NEW(&search.arena, search.x, objective->n);
    hw_status status = field_create(objective, &search.arena, &search.objective);
    if (status == HW_OK)
        status = find_best(&search, best, value);
    free(search.recipe.at);
    free(search.parameters.at);
    free(search.kept.at);
    arena_free(&search.arena);
    return status;
}
