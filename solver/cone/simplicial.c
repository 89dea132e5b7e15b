/* Cuts in the simplicial regime. For a hull of points, a cut is one step of the beneath-beyond
 * method: the removed generators are the facets that the new point sees.
 *
 * A cut searches the graph of neighbours from the generator that the oracle cut off, makes a new
 * generator on each edge that leaves the removed region, and links the new ones to each other
 * (ridges.c). A generator is computed from its constraints, as their
 * cofactors, so errors do not build up from cut to cut. Every sign is exact: see cofactor.h. */
#include "solver/cone/simplicial.h"

#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include <stdlib.h>

enum {
    EVEN_GROWTH = 48, /* times size^2 constraints */
    NEAR_GROWTH = 2,  /* the same, if the cone keeps near; one in NEAR_PERIOD is then the oldest */
    NEAR_PERIOD = 12,
    /* Breaking ties multiplies the generators of a degenerate cone by up to (size - 2)!, and a tie
     * costs about size^3 operations on long integers. The dense regime takes over when ... */
    DEGENERATE_SIZE = 6,         /* the cone has this many coordinates, */
    DEGENERATE_TIE_SHARE = 16,   /* there is a tie for every so many removals, */
    DEGENERATE_TIE_COST = 50000, /* the ties have cost this much, */
    DEGENERATE_GENERATORS = 16,  /* and there are this many generators for each constraint, */
    DEGENERATE_SURE_SIZE = 9,    /* or there soon would be. */
};

static void name_rows(const struct simplicial *cone, uint32_t generator)
{
    const uint32_t *constraints = simplicial_constraints(cone, generator);
    for (size_t i = 0; i + 1 < cone->base.size; i++)
        cone->cofactors.rows[i] = cone_constraint(&cone->base, constraints[i]);
}

static double orientation(const struct simplicial *cone, uint32_t generator)
{
    static const double signs[] = {1, -1};
    return signs[(cone->flags[generator] & GENERATOR_NEGATED) != 0];
}

static void compute_exactly(struct simplicial *cone, uint32_t generator)
{
    double *g = simplicial_coordinates(cone, generator);
    name_rows(cone, generator);
    g[cone->base.size] = cofactors_exact(&cone->cofactors, g);
    scale_vector(g, orientation(cone, generator), cone->base.size);
    cone->flags[generator] |= GENERATOR_POLISHED;
}

void simplicial_polish(struct simplicial *cone, uint32_t generator)
{
    if (!(cone->flags[generator] & GENERATOR_POLISHED))
        compute_exactly(cone, generator);
}

static double exact_slack(struct simplicial *cone, uint32_t generator, const double *x)
{
    compute_exactly(cone, generator);
    return orientation(cone, generator) * cofactors_exact_slack(&cone->cofactors, x);
}

ALWAYS_INLINE void compute_coordinates(struct simplicial *cone, uint32_t generator, size_t size)
{
    const uint32_t *constraints = record_constraints(cone, generator, size);
    const double *all = cone->base.constraints.at;
    double *g = record_of(cone, generator, size), sign = orientation(cone, generator);
    if (size == 4 && all[4 * (size_t)constraints[0]] == 1 && all[4 * (size_t)constraints[1]] == 1 &&
        all[4 * (size_t)constraints[2]] == 1) {
        double plane[4];
        g[4] = cofactors_of_triangle(all + 4 * (size_t)constraints[0],
                                     all + 4 * (size_t)constraints[1],
                                     all + 4 * (size_t)constraints[2], plane);
        for (size_t k = 0; k < 4; k++)
            g[k] = sign * plane[k];
    } else {
        name_rows(cone, generator);
        g[size] = cofactors_estimate(&cone->cofactors, g);
        scale_vector(g, sign, size);
    }
    if (!(g[size] < TRUSTED_GENERATOR_ERROR * norm_max(g, size)))
        compute_exactly(cone, generator);
}

hw_status simplicial_reserve(struct simplicial *cone, size_t slots)
{
    if (slots <= cone->slot_capacity)
        return HW_OK;
    const size_t bytes = 2 * cone->base.size * sizeof(double);
    size_t capacity = cone->slot_capacity;
    if (slots >= NO_INDEX || slots > SIZE_MAX / 4 / bytes)
        return HW_ERROR_MEMORY;
    TRY(array_grow(&cone->flags, &capacity, slots, sizeof *cone->flags));
    memset(cone->flags + cone->slot_capacity, 0, capacity - cone->slot_capacity);
    TRY(aligned_grow(&cone->records, cone->slot_count * bytes, capacity * bytes));
    cone->slot_capacity = capacity < NO_INDEX ? capacity : NO_INDEX - 1;
    return HW_OK;
}

/* The slots that so many new generators need beyond the vacant ones. */
static size_t slots_needed(const struct simplicial *cone, size_t count)
{
    return cone->slot_count + (count > cone->vacant.count ? count - cone->vacant.count : 0);
}

static inline hw_status make_room(struct simplicial *cone, size_t count)
{
    TRY(simplicial_reserve(cone, slots_needed(cone, count)));
    return RESERVE(cone->created.at, cone->created.capacity, cone->created.count + count);
}

static inline uint32_t add_generator(struct simplicial *cone)
{
    const uint32_t generator =
        cone->vacant.count ? cone->vacant.at[--cone->vacant.count] : (uint32_t)cone->slot_count++;
    cone->flags[generator] |= GENERATOR_ALIVE | GENERATOR_UNCONFIRMED;
    return cone->created.at[cone->created.count++] = generator;
}

static hw_status start(struct cone *base)
{
    struct simplicial *cone = (struct simplicial *)base;
    const size_t size = cone->base.size;
    TRY(cofactors_create(size, &cone->base.arena, &cone->cofactors));
    TRY(make_room(cone, size));
    base->generator_count = size;
    for (uint32_t missing = 0; missing < size; missing++) {
        const uint32_t generator = add_generator(cone);
        for (uint32_t i = 0; i + 1 < size; i++)
            simplicial_constraints(cone, generator)[i] = simplicial_neighbours(cone, generator)[i] =
                i + (i >= missing);
        const double *constraint = cone_constraint(&cone->base, missing);
        compute_coordinates(cone, generator, size);
        double *g = simplicial_coordinates(cone, generator), slack = dot(g, constraint, size);
        if (fabs(slack) <= g[size] * norm_one(constraint, size))
            slack = exact_slack(cone, generator, constraint);
        if (slack == 0)
            return FAIL(
                base->error, HW_ERROR_NUMERICAL,
                "the first simplex has no volume: the set is too nearly flat for floating point");
        if (slack < 0) {
            cone->flags[generator] |= GENERATOR_NEGATED;
            scale_vector(g, -1, size);
        }
    }
    return HW_OK;
}

/* At first the oldest generator comes first. The cone then grows evenly, and few of its constraints
 * turn out redundant. Later the newest does, whose neighbourhood is still in the cache. */
static inline hw_status queue_created(struct simplicial *cone)
{
    struct indices *queue = &cone->queue;
    TRY(RESERVE(queue->at, queue->capacity, queue->count + cone->created.count));
    for (size_t i = 0; i < cone->created.count; i++) {
        uint8_t *flags = &cone->flags[cone->created.at[i]];
        const bool waits =
            (*flags & (GENERATOR_UNCONFIRMED | GENERATOR_QUEUED)) == GENERATOR_UNCONFIRMED;
        *flags |= (uint8_t)(waits * GENERATOR_QUEUED);
        queue->at[queue->count] = cone->created.at[i];
        queue->count += waits;
    }
    cone->created.count = 0;
    return HW_OK;
}

static hw_status next_unconfirmed(struct cone *base, uint32_t *generator)
{
    struct simplicial *cone = (struct simplicial *)base;
    TRY(queue_created(cone));
    const size_t even = (base->keeps_near ? NEAR_GROWTH : EVEN_GROWTH) * base->size * base->size;
    const bool oldest = base->labels.count < even || base->grows_evenly ||
                        (base->keeps_near && ++cone->handed_out % NEAR_PERIOD == 0);
    while (cone->queue_start < cone->queue.count) {
        *generator = cone->queue.at[oldest ? cone->queue_start++ : --cone->queue.count];
        const bool unconfirmed = cone->flags[*generator] & GENERATOR_UNCONFIRMED;
        cone->flags[*generator] &= (uint8_t) ~(GENERATOR_UNCONFIRMED | GENERATOR_QUEUED);
        if (unconfirmed)
            return HW_OK;
    }
    *generator = NO_INDEX;
    return HW_OK;
}

/* A new generator in the same slot is unconfirmed. */
static hw_status return_to(struct cone *base, uint32_t generator, bool *alive)
{
    struct simplicial *cone = (struct simplicial *)base;
    *alive =
        (cone->flags[generator] & (GENERATOR_ALIVE | GENERATOR_UNCONFIRMED)) == GENERATOR_ALIVE;
    return queue_created(cone);
}

static void get_generator(struct cone *base, uint32_t generator, double *coordinates)
{
    struct simplicial *cone = (struct simplicial *)base;
    const double *g = simplicial_coordinates(cone, generator);
    if (simplicial_error(cone, generator) > cone_round_off(base, g))
        simplicial_polish(cone, generator);
    copy_vector(coordinates, g, base->size);
    scale_vector(coordinates, 1 / norm_max(g, base->size), base->size);
}

static bool visit(const struct cone *base, uint32_t *generator, double *coordinates)
{
    const struct simplicial *cone = (const struct simplicial *)base;
    while (*generator < cone->slot_count && !(cone->flags[*generator] & GENERATOR_ALIVE))
        ++*generator;
    if (*generator >= cone->slot_count)
        return false;
    copy_vector(coordinates, simplicial_coordinates(cone, *generator), base->size);
    scale_vector(coordinates, 1 / norm_max(coordinates, base->size), base->size);
    return true;
}

static size_t incident(const struct cone *base, uint32_t generator, uint32_t *constraints)
{
    memcpy(constraints, simplicial_constraints((const struct simplicial *)base, generator),
           (base->size - 1) * sizeof *constraints);
    return base->size - 1;
}

/* The constraint of a cut, with the sizes that its slacks are judged by. */
struct plane {
    const double *constraint;
    double length, noise;
};

/* Whether the exact slack is negative. A slack within the noise is also counted as a tie. */
ALWAYS_INLINE bool is_removed(struct simplicial *cone, uint32_t generator,
                              const struct plane *plane, size_t size)
{
    const double *g = record_of(cone, generator, size);
    const double slack = dot(g, plane->constraint, size), error_bound = g[size] * plane->length;
    if (fabs(slack) > error_bound) {
        cone->ties += size >= DEGENERATE_SIZE && fabs(slack) < plane->noise * norm_max(g, size);
        return slack < 0;
    }
    const double exact = exact_slack(cone, generator, plane->constraint);
    cone->ties += fabs(exact) < plane->noise * norm_max(g, size);
    return exact < 0;
}

/* Passes the error bounds of the two ends of an edge to the generator on it. The weight of each end
 * is the slack of the other. A slack with a large relative error counts as zero, and the child then
 * gets the larger of the two bounds. */
static hw_status inherit(struct simplicial *cone, uint32_t child, const uint32_t parents[2])
{
    const size_t size = cone->base.size;
    const double *constraint = cone_constraint(&cone->base, (uint32_t)cone->base.labels.count - 1);
    double weights[2];
    for (size_t i = 0; i < 2; i++) {
        const double *other = simplicial_coordinates(cone, parents[1 - i]);
        const double slack = fabs(dot(other, constraint, size));
        const bool known =
            slack * ERROR_BOUND_MARGIN > 4 * other[size] * norm_one(constraint, size);
        weights[i] =
            known ? slack * dot(simplicial_coordinates(cone, parents[i]), cone->base.centre, size)
                  : 0;
    }
    return cone_inherit(&cone->base, child, parents, weights);
}

/* The new generator takes the new constraint in place of constraint i of the removed one. That
 * keeps the orientation: the old slack on the new constraint was negative, and exchanging two rows
 * of the determinant makes the new slack on the old constraint positive. */
ALWAYS_INLINE hw_status cross_edge(struct simplicial *cone, uint32_t removed, size_t i, size_t size)
{
    const uint32_t generator = add_generator(cone);
    const uint32_t kept = record_neighbours(cone, removed, size)[i];
    uint32_t *constraints = record_constraints(cone, generator, size);
    uint32_t *neighbours = record_neighbours(cone, generator, size);
    uint32_t *back = record_neighbours(cone, kept, size);
    size_t side = 0;
    for (size_t j = 0; j + 1 < size; j++) {
        constraints[j] = record_constraints(cone, removed, size)[j];
        neighbours[j] = NO_INDEX;
        side |= j & -(size_t)(back[j] == removed);
    }
    back[side] = generator;
    constraints[i] = (uint32_t)cone->base.labels.count - 1;
    neighbours[i] = kept;
    cone->flags[generator] |= cone->flags[removed] & GENERATOR_NEGATED;
    compute_coordinates(cone, generator, size);
    return cone->base.keeps_error_bounds ? inherit(cone, generator, (uint32_t[]){removed, kept})
                                         : HW_OK;
}

ALWAYS_INLINE bool is_in_zone(const struct simplicial *cone, uint32_t generator, size_t size)
{
    const struct zone_limits *zone = &cone->zone;
    for (size_t i = 0; zone->holds && i + 1 < size; i++) {
        const uint32_t c = record_constraints(cone, generator, size)[i];
        if (c < zone->first_constraint &&
            !zone->holds(zone->context, cone_constraint(&cone->base, c)))
            return false;
    }
    return true;
}

/* Lists the generators that are removed, their neighbours that are kept, and the horizon between
 * them. Which of the two a neighbour is cannot be foretold, so it is written to each list, and
 * counted in one. Stops at a removed generator that is not the zone's own. */
ALWAYS_INLINE hw_status walk_removed_region(struct simplicial *cone, const struct plane *plane,
                                            bool *within, size_t size)
{
    struct indices *removed = &cone->removed, *kept = &cone->kept, *horizon = &cone->horizon;
    for (size_t next = 0; next < removed->count; next++) {
        const uint32_t generator = removed->at[next];
        const uint32_t *neighbours = record_neighbours(cone, generator, size);
        if (!(*within = is_in_zone(cone, generator, size)))
            break;
        TRY(RESERVE(removed->at, removed->capacity, removed->count + size));
        TRY(RESERVE(kept->at, kept->capacity, kept->count + size));
        TRY(RESERVE(horizon->at, horizon->capacity, horizon->count + 2 * size));
        for (size_t i = 0; size > 4 && i + 1 < size; i++)
            __builtin_prefetch(record_of(cone, neighbours[i], size));
        for (uint32_t i = 0; i + 1 < size; i++) {
            const uint32_t neighbour = neighbours[i];
            const uint8_t marks = cone->flags[neighbour] & (GENERATOR_REMOVED | GENERATOR_KEPT);
            const bool goes = size > 4 && marks ? marks == GENERATOR_REMOVED
                                                : is_removed(cone, neighbour, plane, size);
            cone->flags[neighbour] |= goes ? GENERATOR_REMOVED : GENERATOR_KEPT;
            removed->at[removed->count] = kept->at[kept->count] = neighbour;
            removed->count += !marks & goes;
            kept->count += !marks & !goes;
            horizon->at[horizon->count] = generator;
            horizon->at[horizon->count + 1] = i;
            horizon->count += 2 * (size_t)!goes;
        }
    }
    for (size_t i = 0; i < kept->count; i++)
        cone->flags[kept->at[i]] &= (uint8_t)~GENERATOR_KEPT;
    return HW_OK;
}

static bool is_unsuited(const struct simplicial *cone)
{
    const size_t size = cone->base.size;
    return size >= DEGENERATE_SIZE && cone->ties * DEGENERATE_TIE_SHARE > cone->removals &&
           cone->ties * size * size * size > DEGENERATE_TIE_COST &&
           (size >= DEGENERATE_SURE_SIZE ||
            cone->base.generator_count > DEGENERATE_GENERATORS * cone->base.labels.count);
}

/* Leaves a cut that a zone cannot make to the whole cone. */
static hw_status defer(struct simplicial *cone, uint32_t generator)
{
    for (size_t i = 0; i < cone->removed.count; i++)
        cone->flags[cone->removed.at[i]] &= (uint8_t)~GENERATOR_REMOVED;
    cone->flags[generator] |= GENERATOR_UNCONFIRMED;
    return indices_push(&cone->zone.deferred, generator);
}

ALWAYS_INLINE hw_status replace_removed(struct simplicial *cone, size_t size)
{
    const size_t count = cone->horizon.count / 2;
    if (count == 0)
        return FAIL(cone->base.error, HW_ERROR_NUMERICAL,
                    "a cut has removed the whole polyhedron: the set is too nearly flat or empty "
                    "for floating point");
    TRY(make_room(cone, count));
    for (size_t h = 0; h < count; h++)
        TRY(cross_edge(cone, cone->horizon.at[2 * h], cone->horizon.at[2 * h + 1], size));
    TRY(simplicial_link_created(cone));
    struct indices *vacant = &cone->vacant;
    TRY(RESERVE(vacant->at, vacant->capacity, vacant->count + cone->removed.count));
    for (size_t i = 0; i < cone->removed.count; i++) {
        cone->flags[cone->removed.at[i]] &= GENERATOR_QUEUED;
        vacant->at[vacant->count++] = cone->removed.at[i];
    }
    cone->cuts++;
    cone->removals += cone->removed.count;
    cone->base.generator_count += count - cone->removed.count;
    cone->base.unsuited = is_unsuited(cone);
    return HW_OK;
}

ALWAYS_INLINE hw_status cut_of_size(struct simplicial *cone, uint32_t generator, bool *removed,
                                    size_t size)
{
    const double *constraint = cone->base.constraints.at + (cone->base.labels.count - 1) * size;
    const double length = norm_one(constraint, size);
    const struct plane plane = {constraint, length, length * norm_max(cone->base.noise, size)};
    cone->removed.count = cone->kept.count = cone->horizon.count = 0;
    *removed = is_removed(cone, generator, &plane, size);
    if (!*removed)
        return HW_OK;
    cone->flags[generator] |= GENERATOR_REMOVED;
    TRY(indices_push(&cone->removed, generator));
    TRY(walk_removed_region(cone, &plane, removed, size));
    *removed &=
        !cone->zone.holds || slots_needed(cone, cone->horizon.count / 2) <= cone->slot_capacity;
    return *removed ? replace_removed(cone, size) : defer(cone, generator);
}

static hw_status cut(struct cone *base, uint32_t generator, bool *removed)
{
    return FOR_SIZE(base->size, cut_of_size, (struct simplicial *)base, generator, removed);
}

struct last_cut cone_last_cut(const struct cone *base)
{
    const struct simplicial *cone = (const struct simplicial *)base;
    return (struct last_cut){.removed = cone->removed.at,
                             .removed_count = cone->removed.count,
                             .created = cone->created.at,
                             .created_count = cone->created.count,
                             .records = cone->records,
                             .flags = cone->flags,
                             .slot_count = cone->slot_count,
                             .stride = 2 * base->size,
                             .size = base->size};
}

size_t cone_cut_count(const struct cone *cone)
{
    return ((const struct simplicial *)cone)->cuts;
}

const double *cone_coordinates_of(const struct cone *cone, uint32_t generator)
{
    return simplicial_coordinates((const struct simplicial *)cone, generator);
}

const uint32_t *cone_constraints_of(const struct cone *cone, uint32_t generator)
{
    return simplicial_constraints((const struct simplicial *)cone, generator);
}

const uint32_t *cone_neighbours_of(const struct cone *cone, uint32_t generator)
{
    return simplicial_neighbours((const struct simplicial *)cone, generator);
}

void cone_forget_created(struct cone *cone)
{
    ((struct simplicial *)cone)->created.count = 0;
}

/* Where the error bound leaves it open, the generator is recomputed exactly and rounded, which is
 * enough unless the body is thin. Then the slack itself is computed exactly. */
bool cone_is_beyond(struct cone *base, uint32_t generator, const double *x)
{
    struct simplicial *cone = (struct simplicial *)base;
    const double *g = simplicial_coordinates(cone, generator);
    double slack = 0, error_bound = 0, round_off = 0;
    for (int attempt = 0; attempt < 2; attempt++) {
        if (attempt)
            simplicial_polish(cone, generator);
        slack = dot(g, x, base->size);
        error_bound = simplicial_error(cone, generator) * (double)base->size;
        if (slack >= error_bound)
            return false;
        round_off = cone_round_off(base, g);
        if (slack < -error_bound - round_off || slack >= error_bound - round_off)
            return slack < -round_off;
    }
    if (slack > -round_off / 2 && error_bound < 3 * round_off)
        return false;
    return exact_slack(cone, generator, x) < -round_off;
}

void cone_polish(struct cone *cone, uint32_t generator)
{
    simplicial_polish((struct simplicial *)cone, generator);
}

double cone_exact_slack(struct cone *cone, uint32_t generator, const double *x)
{
    return exact_slack((struct simplicial *)cone, generator, x);
}

void simplicial_free_scratch(struct simplicial *cone)
{
    cofactors_free(&cone->cofactors);
    free(cone->vacant.at);
    free(cone->queue.at);
    free(cone->kept.at);
    free(cone->removed.at);
    free(cone->created.at);
    free(cone->horizon.at);
    free(cone->ridges);
    free(cone->zone.deferred.at);
}

static void release(struct cone *base)
{
    struct simplicial *cone = (struct simplicial *)base;
    simplicial_free_scratch(cone);
    aligned_free(cone->records);
    free(cone->flags);
}

const struct cone_methods simplicial_methods = {
    .bytes = sizeof(struct simplicial),
    .start = start,
    .next_unconfirmed = next_unconfirmed,
    .return_to = return_to,
    .generator = get_generator,
    .visit = visit,
    .incident = incident,
    .cut = cut,
    .describe = simplicial_describe,
    .free = release,
};
