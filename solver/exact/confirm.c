/* Confirms the incidence of a cone that was found in floating point, at a cost that grows with the
 * result alone and not with the cones on the way to it.
 *
 * Each generator is computed anew, as the cofactors of its rows. It must lie on all of those, and
 * strictly within the rows of its neighbours. A closed surface that is convex at each ridge bounds
 * a convex set, so the generators are then those of the rows that were kept. The other rows are
 * tested against every generator. Doubles decide each sign that their error bound allows. */
#include "solver/exact/confirm.h"

#include "lib/base/bareiss.h"
#include "lib/base/hash_map.h"
#include "lib/base/status.h"
#include "lib/geometry/adjacency.h"
#include "solver/kernels/kernels.h"

#include <float.h>
#include <stdlib.h>

struct confirmation {
    const struct integer_rows *rows;
    const struct double_description *description;
    mpq_t *generators;
    double *doubles; /* of the generators */
    mpz_t *matrix;   /* size - 1 rows, and then a sum */
    size_t *order;
    uint32_t *independent;
    bool holds;
    struct arena arena;
};

/* The error of a slack comes from rounding its two factors, and from a rounding for each term. */
static double slack_error(size_t size)
{
    return (double)(size + 4) * DBL_EPSILON;
}

static int sign_of_slack(const struct confirmation *check, size_t generator, size_t row)
{
    const size_t size = check->rows->size;
    const double *g = check->doubles + generator * size, *h = check->rows->doubles + row * size;
    double slack = 0, terms = 0;
    for (size_t k = 0; k < size; k++) {
        slack += g[k] * h[k];
        terms += (fabs(g[k]) + DBL_MIN) * (fabs(h[k]) + DBL_MIN);
    }
    if (fabs(slack) > slack_error(size) * terms + DBL_MIN / DBL_EPSILON / DBL_EPSILON)
        return slack > 0 ? 1 : -1;
    mpz_ptr sum = check->matrix[(size - 1) * size];
    mpz_set_ui(sum, 0);
    for (size_t k = 0; k < size; k++)
        mpz_addmul(sum, mpq_numref(check->generators[generator * size + k]),
                   mpq_numref(check->rows->integers[row * size + k]));
    return mpz_sgn(sum);
}

/* Whether the first `count` rows that were picked are independent. */
static bool triangulate(const struct confirmation *check, size_t count)
{
    const size_t size = check->rows->size;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < size; k++)
            mpz_set(check->matrix[i * size + k],
                    mpq_numref(check->rows->integers[check->independent[i] * size + k]));
    return bareiss_triangulate(check->matrix, count, size, check->order) != 0;
}

/* Computes a generator up to its sign. Returns false unless its rows fix one. */
static bool compute_generator(const struct confirmation *check, size_t generator)
{
    const struct lists *incidence = &check->description->incidence;
    const uint32_t *members = lists_at(incidence, generator),
                   *labels = check->description->labels.at;
    const size_t size = check->rows->size, count = lists_size(incidence, generator),
                 *order = check->order;
    size_t rank = 0;
    for (size_t i = 0; i < count && rank + 1 < size; i++) {
        check->independent[rank] = labels[members[i]];
        rank += (count + 1 == size && rank + 2 < size) || triangulate(check, rank + 1);
    }
    if (rank + 1 < size)
        return false;
    mpq_t *g = check->generators + generator * size;
    mpz_set(mpq_numref(g[order[rank]]), check->matrix[(rank - 1) * size + order[rank - 1]]);
    for (size_t i = rank; i-- > 0;) {
        mpz_ptr entry = mpq_numref(g[order[i]]);
        for (size_t j = i + 1; j < size; j++)
            mpz_submul(entry, check->matrix[i * size + order[j]], mpq_numref(g[order[j]]));
        mpz_divexact(entry, entry, check->matrix[i * size + order[i]]);
    }
    integers_to_doubles(g, size, check->doubles + generator * size);
    for (size_t i = 0; count > rank && i < count; i++)
        if (sign_of_slack(check, generator, labels[members[i]]) != 0)
            return false;
    return true;
}

/* Whether the rows of all neighbours lie strictly on one side, which then becomes the inner one. */
static bool orient(const struct confirmation *check, size_t generator, const struct lists *edges)
{
    const struct lists *incidence = &check->description->incidence;
    const size_t size = check->rows->size;
    int side = 0;
    for (size_t e = 0; e < lists_size(edges, generator); e++) {
        const uint32_t *member = lists_at(incidence, lists_at(edges, generator)[e]),
                       *end = member + lists_size(incidence, lists_at(edges, generator)[e]);
        while (member + 1 < end && lists_holds(incidence, generator, *member))
            member++;
        const int sign = sign_of_slack(check, generator, check->description->labels.at[*member]);
        if (sign == 0 || sign == -side)
            return false;
        side = sign;
    }
    for (size_t k = generator * size; side < 0 && k < (generator + 1) * size; k++) {
        mpq_neg(check->generators[k], check->generators[k]);
        check->doubles[k] = -check->doubles[k];
    }
    return true;
}

static hw_status check_ridges(struct confirmation *check, const struct lists *edges)
{
    const struct lists *incidence = &check->description->incidence;
    const size_t least = check->rows->size - 1;
    check->holds &= edges->count == incidence->count;
    for (size_t g = 0; g < edges->count && check->holds; g++) {
        TRY(monitor_check_pass(g));
        check->holds = lists_size(edges, g) >= least &&
                       (lists_size(edges, g) == least || lists_size(incidence, g) > least) &&
                       compute_generator(check, g) && orient(check, g, edges);
    }
    return HW_OK;
}

static hw_status check_dropped_rows(struct confirmation *check)
{
    const struct double_description *description = check->description;
    const size_t size = check->rows->size, count = description->incidence.count,
                 block_count = (count + LANES - 1) / LANES, stride = LANES * (size + 1);
    const struct kernels *kernels = kernels_best();
    double *blocks, *row;
    bool *kept;
    ARENA_NEW(&check->arena, blocks, block_count * stride);
    ARENA_NEW(&check->arena, row, size);
    ARENA_NEW(&check->arena, kept, check->rows->count);
    if (check->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t c = 0; c < description->labels.count; c++)
        kept[description->labels.at[c]] = true;
    for (size_t g = 0; g < count; g++) {
        double *column = blocks + g / LANES * stride + g % LANES;
        for (size_t k = 0; k < size; k++)
            column[k * LANES] = check->doubles[g * size + k];
        column[size * LANES] = 2 * slack_error(size) * norm_max(check->doubles + g * size, size);
    }
    for (size_t i = 0; i < check->rows->count && check->holds; i++) {
        const double length = norm_one(check->rows->doubles + i * size, size);
        if (kept[i] || length == 0)
            continue;
        TRY(monitor_check_pass(i));
        copy_vector(row, check->rows->doubles + i * size, size);
        scale_vector(row, 1 / length, size);
        for (size_t block = 0; block < block_count && check->holds; block++) {
            const size_t first =
                block * LANES +
                kernels->first_below(blocks + block * stride, block_count - block, row, size);
            block = first / LANES;
            for (size_t g = first; g < count && g / LANES == block; g++)
                check->holds &= sign_of_slack(check, g, i) >= 0;
        }
    }
    return HW_OK;
}

/* The neighbours of simple generators, which differ in one row. Unlike find_edges(), this does not
 * pay for the many generators on each row. A ridge that is not on two generators is a fault. */
static hw_status pair_ridges(struct confirmation *check, struct hash_map *ridges,
                             struct lists *edges)
{
    const struct lists *incidence = &check->description->incidence;
    const size_t own = check->rows->size - 1, count = incidence->items.count;
    uint32_t *first, *other, *ridge = check->independent;
    ARENA_NEW(&check->arena, first, count);
    ARENA_NEW(&check->arena, other, count);
    if (check->arena.failed)
        return HW_ERROR_MEMORY;
    for (uint32_t i = 0, number; i < count; i++) {
        const size_t known = ridges->count;
        TRY(monitor_check_pass(i / own));
        for (size_t k = 0; k + 1 < own; k++)
            ridge[k] = lists_at(incidence, i / own)[k + (k >= i % own)];
        TRY(hash_map_intern(ridges, ridge, (own - 1) * sizeof *ridge, &number));
        first[number] = number == known ? i : first[number];
        check->holds &= number == known || other[first[number]] == first[number];
        other[i] = first[number];
        other[first[number]] = i;
    }
    check->holds &= 2 * ridges->count == count;
    for (size_t i = 0; i < count; i++) {
        TRY(indices_push(&edges->items, (uint32_t)(other[i] / own)));
        if (i % own + 1 == own)
            TRY(lists_close(edges));
    }
    return HW_OK;
}

static bool is_simple(const struct double_description *description)
{
    const struct lists *incidence = &description->incidence;
    size_t g = 0;
    while (g < incidence->count && lists_size(incidence, g) + 1 == description->size)
        g++;
    return g == incidence->count;
}

static hw_status list_edges(struct confirmation *check, struct lists *edges)
{
    const struct double_description *description = check->description;
    struct lists generators_of = {0};
    struct hash_map ridges = {0};
    const bool simple = is_simple(description) && description->incidence.items.count < NO_INDEX;
    hw_status status = simple ? pair_ridges(check, &ridges, edges)
                              : lists_transpose(&description->incidence, description->labels.count,
                                                &generators_of);
    if (status == HW_OK && !simple)
        status = find_edges(&generators_of, &description->incidence, description->size - 1, edges);
    lists_free(&generators_of);
    hash_map_free(&ridges);
    return status;
}

static hw_status check_cone(struct confirmation *check)
{
    const struct double_description *description = check->description;
    struct lists edges = {0};
    hw_status status = list_edges(check, &edges);
    if (status == HW_OK)
        status = check_ridges(check, &edges);
    lists_free(&edges);
    TRY(status);
    return check->holds && description->labels.count < check->rows->count
               ? check_dropped_rows(check)
               : HW_OK;
}

hw_status confirm_cone(const struct integer_rows *rows,
                       const struct double_description *description, bool simple,
                       struct rationals *generators, bool *confirmed)
{
    const size_t size = rows->size, count = description->incidence.count,
                 entries = (size - 1) * size + 1;
    *confirmed = false;
    if (count < size || (simple && !is_simple(description)))
        return HW_OK;
    TRY(rationals_extend(generators, count * size));
    struct confirmation check = {
        .rows = rows, .description = description, .generators = generators->at, .holds = true};
    ARENA_NEW(&check.arena, check.doubles, count * size);
    ARENA_NEW(&check.arena, check.matrix, entries);
    ARENA_NEW(&check.arena, check.order, size);
    ARENA_NEW(&check.arena, check.independent, size);
    hw_status status = HW_ERROR_MEMORY;
    if (!check.arena.failed) {
        for (size_t i = 0; i < entries; i++)
            mpz_init(check.matrix[i]);
        status = check_cone(&check);
        for (size_t i = 0; i < entries; i++)
            mpz_clear(check.matrix[i]);
    }
    arena_free(&check.arena);
    *confirmed = check.holds;
    return status;
}
