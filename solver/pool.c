#include "solver/pool.h"

#include "solver/cone/dense_cone.h"

enum { POOL_SIZE = 48 };

hw_status pool_create(struct cone *cone, bool many, struct pool *pool)
{
    *pool = (struct pool){.cone = cone};
    pool->capacity = many && cone->regime == REGIME_DENSE ? POOL_SIZE : 1;
    ARENA_NEW(&pool->arena, pool->cuts, pool->capacity);
    ARENA_NEW(&pool->arena, pool->coordinates, cone->size);
    for (size_t i = 0; pool->cuts && i < pool->capacity; i++)
        ARENA_NEW(&pool->arena, pool->cuts[i].cut.constraint, cone->size);
    return pool->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

void pool_free(struct pool *pool)
{
    arena_free(&pool->arena);
}

bool pool_cuts_off(const struct pool *pool, uint32_t generator)
{
    if (pool->count)
        cone_generator(pool->cone, generator, pool->coordinates);
    for (size_t i = 0; i < pool->count; i++) {
        const double *constraint = pool->cuts[i].cut.constraint;
        if (dot(pool->coordinates, constraint, pool->cone->size) < 0 &&
            cone_violates(pool->cone, pool->coordinates, constraint))
            return true;
    }
    return false;
}

const struct cut *pool_take(struct pool *pool, uint32_t *generator)
{
    size_t best = 0, most = 0;
    for (size_t i = 0; pool->count > 1 && i < pool->count; i++) {
        const size_t removals =
            dense_sample_removals((struct dense_cone *)pool->cone, pool->cuts[i].cut.constraint);
        if (removals > most) {
            most = removals;
            best = i;
        }
    }
    const struct pooled_cut taken = pool->cuts[best];
    pool->cuts[best] = pool->cuts[--pool->count];
    pool->cuts[pool->count] = taken;
    *generator = taken.generator;
    return &pool->cuts[pool->count].cut;
}
