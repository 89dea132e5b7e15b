/* Checks that an incidence is the face lattice of a polytope, in the words of a hull: generators
 * are facets, and constraints are vertices.
 *
 * The facets of a face F are its maximal intersections with the other facets of a face that holds
 * it. Each of those ridges must come from just one other facet, a simplex must have all its ridges,
 * and the facets of a face must hang together. The same is then asked of each facet that is no
 * simplex. In space this says that each facet is one cycle of edges, and each edge on two facets.
 */
#include "solver/cone/lattice.h"

#include "lib/base/hash_map.h"
#include "lib/base/status.h"
#include "lib/base/union_find.h"

#include <stdlib.h>

/* The check visits at most so many incidences, and so many more for each that the cone has. */
enum { LEAST_VISITS = 1 << 24, VISITS_PER_INCIDENCE = 128 };

struct lattice {
    struct hash_map sound; /* the faces that have passed, by their vertices and their dimension */
    size_t visits, most_visits;
};

/* A face, with its own numbers for its vertices. */
struct face {
    size_t dimension, vertex_count;
    const uint32_t *names; /* of its vertices in the whole polytope */
    const struct lists *facets;
    struct lists facets_of;
    uint32_t *shared;    /* for each facet, how many vertices it shares with the one at hand */
    uint32_t *component; /* for each facet */
    struct indices met, key;
    struct lists meetings, ridges; /* of the facet at hand, in its own numbers */
    struct arena arena;
};

static hw_status check_face(struct lattice *lattice, struct face *face, bool *faulty,
                            size_t *faults);

/* Lists the intersections with other facets that are large enough for ridges, and those facets. */
static hw_status intersect(struct lattice *lattice, struct face *face, uint32_t facet)
{
    const uint32_t *vertices = lists_at(face->facets, facet);
    const size_t count = lists_size(face->facets, facet);
    face->met.count = face->meetings.count = face->meetings.items.count = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *others = lists_at(&face->facets_of, vertices[i]);
        lattice->visits += lists_size(&face->facets_of, vertices[i]);
        for (size_t j = 0; j < lists_size(&face->facets_of, vertices[i]); j++)
            if (++face->shared[others[j]] + 1 == face->dimension && others[j] != facet)
                TRY(indices_push(&face->met, others[j]));
    }
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < lists_size(&face->facets_of, vertices[i]); j++)
            face->shared[lists_at(&face->facets_of, vertices[i])[j]] = 0;
    for (size_t m = 0; m < face->met.count; m++) {
        const size_t other_count = lists_size(face->facets, face->met.at[m]);
        const uint32_t *others = lists_at(face->facets, face->met.at[m]);
        for (uint32_t i = 0; count <= other_count && i < count; i++)
            if (lists_holds(face->facets, face->met.at[m], vertices[i]))
                TRY(indices_push(&face->meetings.items, i));
        for (size_t j = 0; count > other_count && j < other_count; j++) {
            const uint32_t *found =
                bsearch(&others[j], vertices, count, sizeof *vertices, compare_indices);
            if (found)
                TRY(indices_push(&face->meetings.items, (uint32_t)(found - vertices)));
        }
        TRY(lists_close(&face->meetings));
    }
    return HW_OK;
}

/* Keeps the maximal intersections. It is a fault if two are the same, or if one is the whole. */
static hw_status find_ridges(struct lattice *lattice, struct face *face, uint32_t facet, bool *fits)
{
    const struct lists *meetings = &face->meetings;
    const size_t count = lists_size(face->facets, facet);
    struct lists meetings_of = {0};
    face->ridges.count = face->ridges.items.count = 0;
    hw_status status = lists_transpose(meetings, count, &meetings_of);
    for (size_t m = 0; m < meetings->count && status == HW_OK && *fits; m++) {
        const size_t size = lists_size(meetings, m);
        const uint32_t rarest = lists_shortest(&meetings_of, lists_at(meetings, m), size);
        bool maximal = true, repeated = false;
        for (size_t i = 0; maximal && i < lists_size(&meetings_of, rarest);
             i++, lattice->visits++) {
            const uint32_t other = lists_at(&meetings_of, rarest)[i];
            if (other != m && lists_size(meetings, other) >= size &&
                lists_holds_all(meetings, other, lists_at(meetings, m), size)) {
                maximal = lists_size(meetings, other) == size;
                repeated = true;
            }
        }
        if (!maximal)
            continue;
        *fits = !repeated && size < count;
        unite(face->component, facet, face->met.at[m]);
        for (size_t i = 0; i < size && status == HW_OK; i++)
            status = indices_push(&face->ridges.items, lists_at(meetings, m)[i]);
        status = status == HW_OK ? lists_close(&face->ridges) : status;
    }
    lists_free(&meetings_of);
    return status;
}

static hw_status check_facet(struct lattice *lattice, struct face *face, uint32_t facet, bool *fits)
{
    const size_t count = lists_size(face->facets, facet), k = face->dimension;
    *fits = count == k || (count > k && k > 2);
    if (!*fits)
        return HW_OK;
    TRY(intersect(lattice, face, facet));
    TRY(find_ridges(lattice, face, facet, fits));
    *fits = *fits && face->ridges.count >= k;
    if (!*fits || count == k)
        return HW_OK;
    face->key.count = 0;
    for (size_t i = 0; i < count; i++)
        TRY(indices_push(&face->key, face->names[lists_at(face->facets, facet)[i]]));
    TRY(indices_push(&face->key, (uint32_t)k));
    const size_t bytes = face->key.count * sizeof *face->key.at;
    if (hash_map_find(&lattice->sound, face->key.at, bytes) != NO_INDEX)
        return HW_OK;
    struct face part = {
        .dimension = k - 1, .vertex_count = count, .names = face->key.at, .facets = &face->ridges};
    size_t faults = 0;
    uint32_t number;
    TRY(check_face(lattice, &part, NULL, &faults));
    *fits = faults == 0;
    return *fits ? hash_map_intern(&lattice->sound, face->key.at, bytes, &number) : HW_OK;
}

static hw_status check_facets(struct lattice *lattice, struct face *face, bool *faulty,
                              size_t *faults)
{
    const size_t count = face->facets->count;
    ARENA_NEW(&face->arena, face->shared, count);
    ARENA_NEW(&face->arena, face->component, count);
    TRY(face->arena.failed ? HW_ERROR_MEMORY
                           : lists_transpose(face->facets, face->vertex_count, &face->facets_of));
    for (uint32_t f = 0; f < count; f++)
        face->component[f] = f;
    for (uint32_t f = 0; f < count && (faulty || !*faults); f++) {
        bool fits;
        if (lattice->visits > lattice->most_visits)
            return HW_OK;
        TRY(monitor_check_pass(f));
        TRY(check_facet(lattice, face, f, &fits));
        *faults += !fits;
        if (faulty)
            faulty[f] = !fits;
    }
    bool whole = count > face->dimension;
    for (uint32_t f = 0; f < count; f++)
        whole &= set_of(face->component, f) == 0;
    for (size_t v = 0; v < face->vertex_count; v++)
        whole &= lists_size(&face->facets_of, v) >= face->dimension;
    if (*faults || whole)
        return HW_OK;
    *faults = count + (count == 0);
    for (size_t f = 0; faulty && f < count; f++)
        faulty[f] = true;
    return HW_OK;
}

static hw_status check_face(struct lattice *lattice, struct face *face, bool *faulty,
                            size_t *faults)
{
    const hw_status status = check_facets(lattice, face, faulty, faults);
    lists_free(&face->facets_of);
    lists_free(&face->meetings);
    lists_free(&face->ridges);
    free(face->met.at);
    free(face->key.at);
    arena_free(&face->arena);
    return status;
}

hw_status lattice_check(const struct double_description *description, bool *faulty, size_t *faults)
{
    struct lattice lattice = {.most_visits = LEAST_VISITS + VISITS_PER_INCIDENCE *
                                                                description->incidence.items.count};
    struct face whole = {.dimension = description->size - 1,
                         .vertex_count = description->labels.count,
                         .facets = &description->incidence};
    uint32_t *names;
    *faults = 0;
    if (whole.dimension < 2) {
        *faults = description->incidence.count != description->size;
        return HW_OK;
    }
    if (!ARENA_NEW(&whole.arena, names, whole.vertex_count))
        return HW_ERROR_MEMORY;
    for (uint32_t v = 0; v < whole.vertex_count; v++)
        names[v] = v;
    whole.names = names;
    const hw_status status = check_face(&lattice, &whole, faulty, faults);
    hash_map_free(&lattice.sound);
    return status;
}
