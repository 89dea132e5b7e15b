/* A map from 64-bit hash values to indices. */
#ifndef LIB_BASE_HASH_MAP_H
#define LIB_BASE_HASH_MAP_H

#include "lib/base/memory.h"

/* Starts as {0}. Keys must be well mixed, and are trusted not to collide: among ten million, two do
 * so with a chance of 3 in a million. */
struct hash_map {
    uint64_t *keys;
    uint32_t *values;
    size_t count, capacity;
};

/* Sets `value` to that of the key. A key that is new gets map->count, which then grows by one. */
hw_status hash_map_intern(struct hash_map *map, uint64_t key, uint32_t *value);

/* NO_INDEX if the key is not there. */
uint32_t hash_map_find(const struct hash_map *map, uint64_t key);

void hash_map_free(struct hash_map *map);

#endif
