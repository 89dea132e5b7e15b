/* The boundary of a polytope as oriented simplices, in any dimension.
 *
 * A facet that is no simplex is triangulated as in pyramids.h, which takes no new vertices and
 * makes neighbouring facets agree. Simplices with a common ridge are neighbours. The orientation is
 * passed on from each to the next, so that even the thinnest agrees with the rest. Only the choice
 * between inward and outward takes arithmetic, and it is the sign of a volume.
 *
 * Facets that were merged to round-off need not fit together. A solid in space then gets the
 * triangles of its mesh. */
#include "lib/geometry/simplices.h"

#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/random.h"
#include "lib/base/status.h"
#include "lib/geometry/mesh.h"
#include "lib/geometry/pyramids.h"

#include <stdlib.h>

/* The orientation is read from about this many simplices. */
enum { SIMPLICES_COMPARED = 64 };

struct surface {
    const hw_polyhedron *polytope;
    size_t n;
    struct indices corners, facets; /* n for each simplex, and one */
    uint32_t *across;               /* for each corner, the one beyond the opposite ridge */
    signed char *signs;             /* for each simplex: 1 if it is as the first, -1 if not */
    struct pyramids pyramids;
    uint32_t *chain; /* n corners of scratch */
    struct arena arena;
};

static hw_status add_simplex(struct surface *surface, const uint32_t *corners, size_t facet)
{
    TRY(monitor_check_pass(surface->facets.count));
    for (size_t i = 0; i < surface->n; i++)
        TRY(indices_push(&surface->corners, corners[i]));
    return indices_push(&surface->facets, (uint32_t)facet);
}

/* Each chain of bases, from a facet down to a vertex, makes a simplex of their apexes. */
static hw_status add_chains(struct surface *surface, uint32_t index, size_t facet)
{
    const struct face face = surface->pyramids.faces[index];
    surface->chain[face.dimension] = face.apex;
    for (size_t i = face.first; i < face.first + face.count; i++)
        TRY(add_chains(surface, surface->pyramids.bases.at[i], facet));
    return face.count ? HW_OK : add_simplex(surface, surface->chain, facet);
}

/* Counts the simplices before it makes them, as a few facets can have more than any memory holds.
 */
static hw_status divide_facets(struct surface *surface, hw_error *error)
{
    const struct lists *incidence = &surface->polytope->incidence;
    struct pyramids *pyramids = &surface->pyramids;
    uint32_t *faces;
    double *chains, total = 0;
    if (!ARENA_NEW(&surface->arena, faces, incidence->count))
        return HW_ERROR_MEMORY;
    for (size_t f = 0; f < incidence->count; f++) {
        faces[f] = NO_INDEX;
        if (lists_size(incidence, f) != surface->n)
            TRY(pyramids_add_facet(pyramids, f, &faces[f]));
    }
    pyramids_close(pyramids);
    if (!ARENA_NEW(&surface->arena, chains, pyramids->count))
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k < pyramids->count; k++) {
        const struct face face = pyramids->faces[k];
        chains[k] = face.count == 0;
        for (size_t i = face.first; i < face.first + face.count; i++)
            chains[k] += chains[pyramids->bases.at[i]];
    }
    for (size_t f = 0; f < incidence->count; f++)
        total += faces[f] == NO_INDEX ? 1 : chains[faces[f]];
    if (total * (double)surface->n >= INT32_MAX)
        return FAIL(error, HW_ERROR_UNSUPPORTED,
                    "the boundary has %.3g simplices, which are too many to list", total);
    TRY(RESERVE(surface->corners.at, surface->corners.capacity, (size_t)total * surface->n));
    for (size_t f = 0; f < incidence->count; f++)
        if (faces[f] != NO_INDEX)
            TRY(add_chains(surface, faces[f], f));
        else if (lists_size(incidence, f) == surface->n)
            TRY(add_simplex(surface, lists_at(incidence, f), f));
    return HW_OK;
}

/* Whether two sorted simplices are the same without their corners i and j. */
static bool is_same_ridge(const uint32_t *a, uint32_t i, const uint32_t *b, uint32_t j, uint32_t n)
{
    for (uint32_t k = 0; k + 1 < n; k++)
        if (a[k + (k >= i)] != b[k + (k >= j)])
            return false;
    return true;
}

/* Returns the earlier corner that lies opposite the same ridge as corner i of the simplex at
 * `first`, or else enters this one and returns NO_INDEX. A slot holds a corner plus 1. The corner
 * stands for its ridge, so no key is stored, which makes this twice as fast as hash_map.h. */
static uint32_t meet_ridge(const struct surface *surface, uint32_t *slots, size_t mask,
                           uint64_t hash, uint32_t first, uint32_t i)
{
    const uint32_t n = (uint32_t)surface->n, *corners = surface->corners.at;
    size_t place = (size_t)(hash & mask);
    for (; slots[place]; place = (place + 1) & mask) {
        const uint32_t other = slots[place] - 1, j = other % n;
        if (is_same_ridge(corners + first, i, corners + (other - j), j, n))
            return other;
    }
    slots[place] = first + i + 1;
    return NO_INDEX;
}

/* Sorts each simplex, and pairs the corners that lie opposite one ridge. The boundary is closed if
 * each ridge is in just two simplices. A ridge's hash value is the sum of those of its vertices. */
static hw_status pair_ridges(struct surface *surface, uint32_t *slots, size_t mask, bool *closed)
{
    const uint32_t n = (uint32_t)surface->n;
    uint32_t *across = surface->across;
    size_t pairs = 0;
    *closed = false;
    for (uint32_t s = 0; s < surface->facets.count; s++) {
        const uint32_t first = s * n;
        uint32_t *simplex = surface->corners.at + first;
        uint64_t hash = 0;
        TRY(monitor_check_pass(s));
        sort_indices(simplex, n);
        for (uint32_t i = 0; i < n; i++)
            hash += scramble(simplex[i]);
        for (uint32_t i = 0; i < n; i++) {
            const uint32_t other = across[first + i] =
                meet_ridge(surface, slots, mask, hash - scramble(simplex[i]), first, i);
            if (other == NO_INDEX)
                continue;
            if (across[other] != NO_INDEX)
                return HW_OK;
            across[other] = first + i;
            pairs++;
        }
    }
    *closed = pairs > 0 && 2 * pairs == surface->corners.count;
    return HW_OK;
}

/* Leaving out corner i gives a ridge the sign (-1)^i, and neighbours must give it opposite signs.
 * Returns false if the simplices are not connected, or allow no such signs. */
static bool pass_on_signs(struct surface *surface, uint32_t *queue)
{
    const uint32_t n = (uint32_t)surface->n;
    signed char *signs = surface->signs;
    size_t reached = 1;
    queue[0] = 0;
    signs[0] = 1;
    for (size_t next = 0; next < reached; next++)
        for (uint32_t i = 0; i < n; i++) {
            const uint32_t beyond = surface->across[queue[next] * n + i], neighbour = beyond / n;
            const int sign = signs[queue[next]] * ((i + beyond % n) % 2 ? 1 : -1);
            if (signs[neighbour] == 0) {
                signs[neighbour] = (signed char)sign;
                queue[reached++] = neighbour;
            } else if (signs[neighbour] != sign) {
                return false;
            }
        }
    return reached == surface->facets.count;
}

static hw_status link_simplices(struct surface *surface, bool *closed)
{
    size_t slot_count = 1;
    while (slot_count <= surface->corners.count)
        slot_count *= 2;
    uint32_t *slots = allocate(slot_count, sizeof *slots), *queue;
    ARENA_NEW(&surface->arena, surface->across, surface->corners.count);
    ARENA_NEW(&surface->arena, surface->signs, surface->facets.count);
    ARENA_NEW(&surface->arena, queue, surface->facets.count);
    const hw_status status = !slots || surface->arena.failed
                                 ? HW_ERROR_MEMORY
                                 : pair_ridges(surface, slots, slot_count - 1, closed);
    free(slots);
    *closed = status == HW_OK && *closed && pass_on_signs(surface, queue);
    return status;
}

/* The determinant of n rows, which it overwrites. */
static double determinant(double *rows, size_t n)
{
    double product = 1;
    for (size_t j = 0; j < n && product != 0; j++) {
        double *row = rows + j * n, *best = row;
        for (double *below = row + n; below < rows + n * n; below += n)
            best = fabs(below[j]) > fabs(best[j]) ? below : best;
        /* Adding a row keeps the determinant, and this way the pivot only grows. */
        if (best != row)
            add_multiple(row, (row[j] < 0) == (best[j] < 0) ? 1 : -1, best, n);
        product *= row[j];
        for (double *below = row + n; product != 0 && below < rows + n * n; below += n)
            add_multiple(below, -below[j] / row[j], row, n);
    }
    return product;
}

/* The volume of the pyramids from the mean of the vertices over a sample of the simplices, with
 * their signs, and with each axis scaled to its span. */
static hw_status signed_volume(struct surface *surface, double *volume)
{
    const hw_polyhedron *polytope = surface->polytope;
    const size_t n = surface->n, count = surface->facets.count;
    const double *origin = polytope->generators;
    double *rows, *mean, *spans;
    ARENA_NEW(&surface->arena, rows, n * n);
    ARENA_NEW(&surface->arena, mean, n);
    ARENA_NEW(&surface->arena, spans, n);
    if (surface->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t v = 0; v < polytope->vertex_count; v++) {
        subtract(rows, polyhedron_generator(polytope, v), origin, n);
        add_multiple(mean, 1 / (double)polytope->vertex_count, rows, n);
        for (size_t j = 0; j < n; j++)
            spans[j] = larger(spans[j], fabs(rows[j]));
    }
    *volume = 0;
    for (size_t s = 0; s < count; s += 1 + count / SIMPLICES_COMPARED) {
        TRY(monitor_check());
        for (size_t i = 0; i < n; i++) {
            const double *y = polyhedron_generator(polytope, surface->corners.at[s * n + i]);
            for (size_t j = 0; j < n; j++)
                rows[i * n + j] = ((y[j] - origin[j]) - mean[j]) / spans[j];
        }
        *volume += surface->signs[s] * determinant(rows, n);
    }
    return HW_OK;
}

static void exchange_first_two(uint32_t *items)
{
    const uint32_t held = items[0];
    items[0] = items[1];
    items[1] = held;
}

static hw_status triangulate(struct surface *surface, uint32_t **neighbours, hw_error *error)
{
    const size_t n = surface->n;
    bool closed = false;
    double volume;
    if (!ARENA_NEW(&surface->arena, surface->chain, n))
        return HW_ERROR_MEMORY;
    TRY(divide_facets(surface, error));
    TRY(link_simplices(surface, &closed));
    if (!closed && n == 3) {
        surface->corners.count = surface->facets.count = 0;
        TRY(mesh_facet_triangles(surface->polytope, &surface->corners, &surface->facets));
        TRY(link_simplices(surface, &closed));
    }
    if (!closed)
        return HW_OK;
    TRY(signed_volume(surface, &volume));
    if (!(fabs(volume) > 0))
        return FAIL(error, HW_ERROR_NUMERICAL,
                    "the polytope is too nearly flat for floating point to tell its outside");
    if (!(*neighbours = allocate(surface->corners.count, sizeof **neighbours)))
        return HW_ERROR_MEMORY;
    for (size_t s = 0; s < surface->facets.count; s++) {
        for (size_t c = s * n; c < (s + 1) * n; c++)
            (*neighbours)[c] = surface->across[c] / (uint32_t)n;
        if (n > 1 && surface->signs[s] * volume < 0) {
            exchange_first_two(surface->corners.at + s * n);
            exchange_first_two(*neighbours + s * n);
        }
    }
    return HW_OK;
}

hw_status polytope_triangulate(const hw_polyhedron *polytope, struct triangulation *result,
                               hw_error *error)
{
    struct surface surface = {
        .polytope = polytope, .n = polytope->ambient, .pyramids.polytope = polytope};
    *result = (struct triangulation){0};
    const hw_status status = triangulate(&surface, &result->neighbours, error);
    if (result->neighbours) {
        result->count = surface.facets.count;
        result->simplices = surface.corners.at;
        result->facets = surface.facets.at;
    } else {
        free(surface.corners.at);
        free(surface.facets.at);
    }
    pyramids_free(&surface.pyramids);
    arena_free(&surface.arena);
    return status;
}
