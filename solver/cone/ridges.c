/* Links the generators that a cut of a simplicial cone has created, across the ridges that they
 * share. */
#include "solver/cone/simplicial.h"

#include "lib/base/random.h"
#include "lib/base/status.h"

enum { HASH_ATTEMPTS = 8, MOST_IN_RING = 24 /* a longer one is linked faster by hashing */ };

/* Makes neighbours of the new generators that share a ridge, which is all their constraints but
 * one. The key of a ridge is a sum of hash values of its constraints. Only keys are compared, yet
 * no collision goes unseen: each ridge belongs to exactly two new generators, so two ridges with
 * one key bring that key up a third time. The function then returns false. */
ALWAYS_INLINE bool pair_ridges(const struct simplicial *cone, size_t slots, size_t size)
{
    const size_t count = size - 1;
    const uint64_t seed = cone->base.hash_seed;
    memset(cone->ridges, 0xff, slots * sizeof *cone->ridges);
    for (size_t c = 0; c < cone->created.count; c++) {
        const uint32_t generator = cone->created.at[c];
        const uint32_t *constraints = record_constraints(cone, generator, size);
        uint32_t *neighbours = record_neighbours(cone, generator, size);
        uint64_t sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += scramble(seed * constraints[i]);
        for (uint32_t i = 0; i < count; i++) {
            if (neighbours[i] != NO_INDEX)
                continue;
            const uint64_t key = sum - scramble(seed * constraints[i]);
            size_t slot = (size_t)key & (slots - 1);
            while (cone->ridges[slot].generator != NO_INDEX && cone->ridges[slot].key != key)
                slot = (slot + 1) & (slots - 1);
            struct ridge *ridge = &cone->ridges[slot];
            if (ridge->generator == NO_INDEX) {
                *ridge = (struct ridge){key, generator, i};
                continue;
            }
            uint32_t *back = record_neighbours(cone, ridge->generator, size) + ridge->position;
            if (*back != NO_INDEX)
                return false;
            neighbours[i] = ridge->generator;
            *back = generator;
        }
    }
    return true;
}

/* A new generator keeps only the neighbour across the new constraint, which is an old generator. */
static void unlink_created(const struct simplicial *cone)
{
    for (size_t c = 0; c < cone->created.count; c++)
        for (size_t i = 0; i + 1 < cone->base.size; i++)
            if (simplicial_constraints(cone, cone->created.at[c])[i] + 1 != cone->base.labels.count)
                simplicial_neighbours(cone, cone->created.at[c])[i] = NO_INDEX;
}

/* In space the new facets form a ring around the new point. Each has an edge of the horizon, which
 * its orientation directs, and the next one's edge starts where that ends. */
static void link_ring(const struct simplicial *cone)
{
    uint32_t starts[MOST_IN_RING], ends[MOST_IN_RING];
    uint32_t *to_next[MOST_IN_RING], *to_previous[MOST_IN_RING];
    const uint32_t *created = cone->created.at;
    const size_t count = cone->created.count;
    for (size_t c = 0; c < count; c++) {
        static const uint8_t after[] = {1, 2, 0, 1};
        const size_t apex = cone->horizon.at[2 * c + 1];
        const bool negated = cone->flags[created[c]] & GENERATOR_NEGATED;
        const size_t start = after[apex + negated], end = after[apex + !negated];
        starts[c] = record_constraints(cone, created[c], 4)[start];
        ends[c] = record_constraints(cone, created[c], 4)[end];
        to_next[c] = record_neighbours(cone, created[c], 4) + start;
        to_previous[c] = record_neighbours(cone, created[c], 4) + end;
    }
    for (size_t c = 0; c < count; c++) {
        size_t next = 0;
        for (size_t other = 1; other < count; other++)
            next |= other & -(size_t)(starts[other] == ends[c]);
        *to_next[c] = created[next];
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): just one edge starts there */
        *to_previous[next] = created[c];
    }
}

/* After a collision, the ridges are paired again with another hash function. */
hw_status simplicial_link_created(struct simplicial *cone)
{
    if (cone->base.size == 4 && cone->created.count <= MOST_IN_RING) {
        link_ring(cone);
        return HW_OK;
    }
    size_t slots = 16;
    while (slots < 2 * cone->created.count * (cone->base.size - 2))
        slots *= 2;
    TRY(RESERVE(cone->ridges, cone->ridge_capacity, slots));
    for (int attempt = 0; attempt < HASH_ATTEMPTS; attempt++) {
        if (FOR_SIZE(cone->base.size, pair_ridges, cone, slots))
            return HW_OK;
        unlink_created(cone);
        cone->base.hash_seed = scramble(cone->base.hash_seed) | 1;
    }
    return FAIL(cone->base.error, HW_ERROR_NUMERICAL,
                "round-off has left a ridge of the polyhedron on more than two facets");
}
