#include "lib/base/hash_map.h"

#include "lib/base/status.h"

#include <stdlib.h>

/* The key 0 marks a free slot, and so is stored as 1. */
static size_t slot_of(const struct hash_map *map, uint64_t key)
{
    size_t slot = key & (map->capacity - 1);
    while (map->keys[slot] && map->keys[slot] != key)
        slot = (slot + 1) & (map->capacity - 1);
    return slot;
}

static hw_status enlarge(struct hash_map *map)
{
    struct hash_map wider = {.count = map->count,
                             .capacity = map->capacity ? 4 * map->capacity : 256};
    wider.keys = allocate(wider.capacity, sizeof *wider.keys);
    wider.values = allocate(wider.capacity, sizeof *wider.values);
    if (!wider.keys || !wider.values || map->count >= NO_INDEX / 4) {
        hash_map_free(&wider);
        return HW_ERROR_MEMORY;
    }
    for (size_t i = 0; i < map->capacity; i++)
        if (map->keys[i]) {
            const size_t slot = slot_of(&wider, map->keys[i]);
            wider.keys[slot] = map->keys[i];
            wider.values[slot] = map->values[i];
        }
    struct hash_map narrower = *map;
    *map = wider;
    hash_map_free(&narrower);
    return HW_OK;
}

hw_status hash_map_intern(struct hash_map *map, uint64_t key, uint32_t *value)
{
    if (3 * map->count >= 2 * map->capacity)
        TRY(enlarge(map));
    key += key == 0;
    const size_t slot = slot_of(map, key);
    if (!map->keys[slot]) {
        map->keys[slot] = key;
        map->values[slot] = (uint32_t)map->count++;
    }
    *value = map->values[slot];
    return HW_OK;
}

uint32_t hash_map_find(const struct hash_map *map, uint64_t key)
{
    if (map->count == 0)
        return NO_INDEX;
    const size_t slot = slot_of(map, key + (key == 0));
    return map->keys[slot] ? map->values[slot] : NO_INDEX;
}

void hash_map_free(struct hash_map *map)
{
    free(map->keys);
    free(map->values);
    *map = (struct hash_map){0};
}
