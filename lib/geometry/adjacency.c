/* Finds the edges of a polyhedron from its incidence, by the combinatorial test: two vertices
 * span an edge exactly when no third lies on all the facets that they share. */
#include "lib/geometry/adjacency.h"

#include "lib/base/bits.h"
#include "lib/base/monitor.h"
#include "lib/base/options.h"
#include "lib/base/status.h"

#include <stdlib.h>

struct search {
    const struct lists *members, *facets;
    size_t dimension;
    uint32_t *shared;     /* for each vertex, how many of the searched facets hold it */
    bool *certain;        /* for each vertex, whether it is known to be a neighbour */
    uint32_t *candidates; /* the vertices with shared > 0 */
    uint32_t *common;     /* the facets of a pair */
    /* Where incidence is dense: the facets of each vertex as bits, and then those of a pair. */
    uint64_t *bits;
    size_t words;
};

static size_t common_facets(const struct search *search, uint32_t u, uint32_t v)
{
    const struct lists *facets = search->facets;
    const uint32_t few = lists_size(facets, u) < lists_size(facets, v) ? u : v, many = u + v - few;
    size_t count = 0;
    for (size_t i = 0; i < lists_size(facets, few); i++)
        if (lists_holds(facets, many, lists_at(facets, few)[i]))
            search->common[count++] = lists_at(facets, few)[i];
    return count;
}

/* The candidates for a third vertex are the members of any common facet, best of a small one. */
static bool spans_edge_by_bits(const struct search *search, uint32_t u, uint32_t v)
{
    const size_t words = search->words;
    uint64_t *common = search->bits + search->facets->count * words;
    size_t count = 0, tried = 0;
    for (size_t w = 0; w < words; w++) {
        common[w] = search->bits[u * words + w] & search->bits[v * words + w];
        count += (size_t)__builtin_popcountll(common[w]);
        if (common[w])
            search->common[tried++] = (uint32_t)(64 * w + bits_lowest(common[w]));
    }
    if (count + 1 < search->dimension)
        return false;
    const uint32_t smallest = lists_shortest(search->members, search->common, tried);
    for (size_t i = 0; i < lists_size(search->members, smallest); i++) {
        const uint32_t w = lists_at(search->members, smallest)[i];
        if (w != u && w != v && search->shared[w] >= search->shared[v] &&
            bits_within(common, search->bits + w * words, words))
            return false;
    }
    return true;
}

static bool spans_edge(const struct search *search, uint32_t u, uint32_t v)
{
    if (search->bits)
        return spans_edge_by_bits(search, u, v);
    const size_t count = common_facets(search, u, v);
    if (count + 1 < search->dimension)
        return false;
    if (search->dimension <= 3)
        return true;
    const uint32_t smallest = lists_shortest(search->members, search->common, count);
    for (size_t i = 0; i < lists_size(search->members, smallest); i++) {
        const uint32_t w = lists_at(search->members, smallest)[i];
        if (w != u && w != v && search->shared[w] >= search->shared[v] &&
            lists_holds_all(search->facets, w, search->common, count))
            return false;
    }
    return true;
}

/* An edge lies on at least d - 1 facets, so d - 2 of them can be left out of the search for its
 * other end. Leaving out the large ones keeps the cap of a cylinder from costing its size for each
 * of its vertices. Returns the size above which facets are left out. */
static size_t large_facet_size(const struct search *search, uint32_t u)
{
    for (size_t size = 8 * search->dimension;; size *= 2) {
        size_t large = 0;
        for (size_t i = 0; i < lists_size(search->facets, u); i++)
            large += lists_size(search->members, lists_at(search->facets, u)[i]) > size;
        if (large + 2 <= search->dimension)
            return size;
    }
}

static hw_status push_neighbours(const struct search *search, uint32_t u, struct indices *out)
{
    const size_t large = large_facet_size(search, u);
    size_t count = 0, skipped = 0;
    for (size_t i = 0; i < lists_size(search->facets, u); i++) {
        const uint32_t facet = lists_at(search->facets, u)[i];
        const size_t size = lists_size(search->members, facet);
        skipped += size > large;
        for (size_t j = 0; size <= large && j < size; j++) {
            const uint32_t v = lists_at(search->members, facet)[j];
            if (search->shared[v]++ == 0)
                search->candidates[count++] = v;
            search->certain[v] |= size == search->dimension; /* a simplex has all its edges */
        }
    }
    hw_status status = HW_OK;
    for (size_t i = 0; i < count && status == HW_OK; i++) {
        const uint32_t v = search->candidates[i];
        if (v != u &&
            (search->certain[v] ||
             (search->shared[v] + skipped + 1 >= search->dimension && spans_edge(search, u, v))))
            status = indices_push(out, v);
    }
    for (size_t i = 0; i < count; i++) {
        search->shared[search->candidates[i]] = 0;
        search->certain[search->candidates[i]] = false;
    }
    return status;
}

hw_status find_edges(const struct lists *members, const struct lists *facets, size_t dimension,
                     struct lists *neighbours)
{
    struct arena arena = {0};
    struct search search = {.members = members, .facets = facets, .dimension = dimension};
    ARENA_NEW(&arena, search.shared, facets->count);
    ARENA_NEW(&arena, search.certain, facets->count);
    ARENA_NEW(&arena, search.candidates, facets->count);
    ARENA_NEW(&arena, search.common, members->count);
    search.words = bits_words(members->count);
    if (search.words * facets->count <= facets->items.count)
        ARENA_NEW(&arena, search.bits, (facets->count + 1) * search.words);
    for (size_t u = 0; search.bits && u < facets->count; u++)
        for (size_t i = 0; i < lists_size(facets, u); i++)
            bits_set(search.bits + u * search.words, lists_at(facets, u)[i]);
    *neighbours = (struct lists){0};
    hw_status status = arena.failed ? HW_ERROR_MEMORY : HW_OK;
    for (uint32_t u = 0; u < facets->count && status == HW_OK; u++) {
        if (dimension >= 2)
            status = push_neighbours(&search, u, &neighbours->items);
        else if (facets->count == 2)
            status = indices_push(&neighbours->items, 1 - u);
        if (status == HW_OK)
            status = lists_close(neighbours);
        if (status == HW_OK)
            status = monitor_check();
    }
    arena_free(&arena);
    if (status != HW_OK)
        lists_free(neighbours);
    return status;
}

/* The incidence with the facet at infinity, which holds all rays. */
static hw_status closed_incidence(const hw_polyhedron *polyhedron, struct lists *closed)
{
    const struct lists *incidence = &polyhedron->incidence;
    for (size_t facet = 0; facet < incidence->count; facet++) {
        for (size_t i = 0; i < lists_size(incidence, facet); i++)
            TRY(indices_push(&closed->items, lists_at(incidence, facet)[i]));
        TRY(lists_close(closed));
    }
    for (size_t ray = 0; ray < polyhedron->ray_count; ray++)
        TRY(indices_push(&closed->items, (uint32_t)(polyhedron->vertex_count + ray)));
    return lists_close(closed);
}

static bool rays_share_a_facet(const hw_polyhedron *polyhedron)
{
    for (size_t f = 0; f < polyhedron->facet_count; f++) {
        const size_t size = lists_size(&polyhedron->incidence, f);
        if (size > polyhedron->ray_count &&
            lists_at(&polyhedron->incidence, f)[size - polyhedron->ray_count] ==
                polyhedron->vertex_count)
            return true;
    }
    return false;
}

static hw_status find_neighbours(const hw_polyhedron *polyhedron, bool of_facets,
                                 struct lists *neighbours)
{
    struct lists closed = {0}, facets = {0};
    const bool closes = polyhedron->ray_count && !(of_facets && rays_share_a_facet(polyhedron));
    const struct lists *members = closes ? &closed : &polyhedron->incidence;
    const size_t dimension = polyhedron->dimension - polyhedron->line_count;
    hw_status status = closes ? closed_incidence(polyhedron, &closed) : HW_OK;
    if (status == HW_OK)
        status = lists_transpose(members, polyhedron_generator_count(polyhedron), &facets);
    if (status == HW_OK)
        status = of_facets ? find_edges(&facets, members, dimension, neighbours)
                           : find_edges(members, &facets, dimension, neighbours);
    lists_free(&closed);
    lists_free(&facets);
    return status;
}

hw_status polyhedron_edges(const hw_polyhedron *polyhedron, struct lists *neighbours)
{
    return find_neighbours(polyhedron, false, neighbours);
}

hw_status polytope_ridges(const hw_polyhedron *polytope, struct lists *neighbours)
{
    return find_neighbours(polytope, true, neighbours);
}

static hw_status hand_out(const hw_polyhedron *polyhedron, bool of_facets, const hw_options *given,
                          size_t **starts, uint32_t **neighbours, hw_error *error)
{
    struct lists edges = {0};
    struct monitor monitor;
    hw_options options;
    monitor_begin(&monitor, given, "adjacency");
    hw_status status = polyhedron->outcome == HW_STOPPED
                           ? BAD_INPUT(error, NOWHERE, "a stopped result has no adjacency")
                           : polyhedron_require_facets(polyhedron, error);
    if (status == HW_OK)
        status = options_resolve(given, &options, error);
    if (status == HW_OK)
        status = find_neighbours(polyhedron, of_facets, &edges);
    if (status == HW_OK && !edges.start)
        status = lists_close(&edges);
    if (status != HW_OK)
        lists_free(&edges);
    *starts = edges.start;
    *neighbours = edges.items.at;
    monitor_end(&monitor);
    return error_finish(error, status);
}

hw_status hw_polyhedron_adjacency(const hw_polyhedron *polyhedron, size_t **starts,
                                  uint32_t **neighbours, hw_error *error)
{
    return hand_out(polyhedron, false, NULL, starts, neighbours, error);
}

hw_status hw_polyhedron_facet_adjacency(const hw_polyhedron *polyhedron, size_t **starts,
                                        uint32_t **neighbours, hw_error *error)
{
    return hand_out(polyhedron, true, NULL, starts, neighbours, error);
}

hw_status hw_polyhedron_adjacency_with_options(const hw_polyhedron *polyhedron,
                                               const hw_options *options, size_t **starts,
                                               uint32_t **neighbours, hw_error *error)
{
    return hand_out(polyhedron, false, options, starts, neighbours, error);
}

hw_status hw_polyhedron_facet_adjacency_with_options(const hw_polyhedron *polyhedron,
                                                     const hw_options *options, size_t **starts,
                                                     uint32_t **neighbours, hw_error *error)
{
    return hand_out(polyhedron, true, options, starts, neighbours, error);
}
