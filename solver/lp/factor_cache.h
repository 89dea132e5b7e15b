/* The factors of small bases that were loaded lately. With many objectives, hundreds of facets are
 * tested from the basis of one vertex, and most need no pivot. */
#ifndef SOLVER_LP_FACTOR_CACHE_H
#define SOLVER_LP_FACTOR_CACHE_H

#include "solver/lp/factor.h"

enum { CACHED_FACTORS = 128 };

/* It starts as {0}. */
struct factor_cache {
    struct cached_factor {
        unsigned char *bytes; /* or NULL */
        size_t capacity, fresh_size;
    } at[CACHED_FACTORS];
};

void factor_cache_free(struct factor_cache *cache);

/* Gives just what factor_build() does. */
hw_status factor_build_cached(struct factor_cache *cache, struct factor *factor,
                              const struct packed *matrix, const struct span *columns,
                              const uint32_t *basic, bool *singular);

#endif
