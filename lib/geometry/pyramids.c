/* A face is the union of the pyramids from one of its vertices over those of its facets that miss
 * that vertex. The apex is always the first vertex in one fixed order, so faces that meet are
 * divided alike where they meet: this is the pulling triangulation, with each face stored once.
 *
 * Only the incidence is used. The facets of a face are its maximal proper intersections with the
 * other facets of a face above it. A large face keeps its facets as lists. From 64 vertices down, a
 * set of vertices is one word. */
#include "lib/geometry/pyramids.h"

#include "lib/base/bits.h"
#include "lib/base/dense.h"
#include "lib/base/hash_map.h"
#include "lib/base/monitor.h"
#include "lib/base/random.h"
#include "lib/base/status.h"

#include <float.h>
#include <stdlib.h>

enum { WORD_BITS = 64, TIP_DOMINANCE = 4 /* times the facets of the other vertices together */ };

/* The facets of a large face. Its vertices are numbered from 0, and `names` has the polytope's
 * numbers, or is NULL for the polytope itself. */
struct family {
    struct lists facets, facets_of;
    uint32_t *names;
};

/* What the face in hand of one dimension needs while its bases are visited. */
struct level {
    uint64_t *facets;
    size_t capacity;
    struct indices bases;
};

struct face_search {
    struct family whole;
    double *rank;         /* for each vertex; the least of a face makes its apex */
    uint32_t *of_vertex;  /* for each vertex, 1 + its face, or 0 */
    struct hash_map seen; /* the other faces, by their vertices */
    struct indices found; /* the number of each of those */
    struct level *levels;
    uint64_t *marks;   /* for each facet of a family; zero between uses */
    uint32_t *touched; /* the facets with marks */
    uint64_t *cuts;    /* their intersections with a small face */
    uint64_t *words;   /* the facets of a polytope that is small itself, or NULL */
    size_t visits;
    struct arena arena;
};

static hw_status add_face(struct pyramids *pyramids, uint32_t apex, size_t k, uint32_t *face)
{
    struct indices *own = &pyramids->search->levels[k].bases, *bases = &pyramids->bases;
    *face = NO_INDEX;
    if (k > 0 && own->count == 0)
        return HW_OK;
    if (bases->count + own->count >= NO_INDEX)
        return HW_ERROR_MEMORY;
    TRY(RESERVE(pyramids->faces, pyramids->capacity, pyramids->count + 1));
    *face = (uint32_t)pyramids->count++;
    pyramids->faces[*face] =
        (struct face){apex, (uint32_t)k, (uint32_t)bases->count, (uint32_t)own->count};
    for (size_t i = 0; i < own->count; i++)
        TRY(indices_push(bases, own->at[i]));
    own->count = 0;
    return HW_OK;
}

static hw_status add_base(struct face_search *search, size_t k, uint32_t base)
{
    return base == NO_INDEX ? HW_OK : indices_push(&search->levels[k].bases, base);
}

/* Finds the face with these vertices, which have room for one more entry. If it is new, `entry` is
 * the place for its number, and otherwise NO_INDEX. Incidence that was decided to round-off could
 * give one set of vertices two dimensions, so the dimension is part of the key. */
static hw_status look_up(struct pyramids *pyramids, uint32_t *vertices, size_t count, size_t k,
                         uint32_t *face, uint32_t *entry)
{
    struct face_search *search = pyramids->search;
    *face = *entry = NO_INDEX;
    if (count <= k)
        return HW_OK;
    if (k == 0) {
        if (!search->of_vertex[vertices[0]]) {
            TRY(add_face(pyramids, vertices[0], 0, face));
            search->of_vertex[vertices[0]] = *face + 1;
        }
        *face = search->of_vertex[vertices[0]] - 1;
        return HW_OK;
    }
    uint32_t number;
    vertices[count] = (uint32_t)k;
    TRY(hash_map_intern(&search->seen, vertices, (count + 1) * sizeof *vertices, &number));
    if (number < search->found.count) {
        *face = search->found.at[number];
        return HW_OK;
    }
    *entry = number;
    TRY(monitor_check_pass(count > WORD_BITS ? 0 : search->visits++));
    return indices_push(&search->found, NO_INDEX);
}

/* The place of the apex among some vertices. */
static uint32_t first_of(const struct face_search *search, const uint32_t *vertices, size_t count)
{
    uint32_t first = 0;
    for (uint32_t i = 1; i < count; i++)
        first = search->rank[vertices[i]] < search->rank[vertices[first]] ? i : first;
    return first;
}

/* Keeps the maximal ones of the proper intersections of a set with others. A facet of the set
 * misses at most `spare` of its vertices. Where those are few, that rules out most intersections at
 * once. */
static size_t maximal_cuts(uint64_t set, size_t spare, const uint64_t *others, size_t count,
                           uint64_t *cuts)
{
    enum { FEW_SPARE = 8 };
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t missed = spare <= FEW_SPARE ? set & ~others[i] : 0;
        for (size_t j = 0; j < spare && spare <= FEW_SPARE; j++)
            missed &= missed - 1;
        if (missed)
            continue;
        const uint64_t cut = set & others[i];
        bool is_within = cut == set || cut == 0;
        for (size_t j = 0; j < kept && !is_within; j++)
            is_within = (cut & ~cuts[j]) == 0;
        if (is_within)
            continue;
        const size_t before = kept;
        kept = 0;
        for (size_t j = 0; j < before; j++) {
            cuts[kept] = cuts[j];
            kept += (cuts[j] & ~cut) != 0;
        }
        cuts[kept++] = cut;
    }
    return kept;
}

/* Divides a new face of dimension k, whose vertices are those `names` that `set` has. `others` are
 * the facets of a face above it. */
static hw_status divide_small(struct pyramids *pyramids, const uint32_t *names, uint64_t set,
                              size_t k, const uint64_t *others, size_t other_count, uint32_t *face)
{
    struct face_search *search = pyramids->search;
    struct level *level = &search->levels[k];
    size_t apex = bits_lowest(set), size = 0, count = 1;
    for (uint64_t rest = set; rest; rest &= rest - 1, size++)
        if (search->rank[names[bits_lowest(rest)]] < search->rank[names[apex]])
            apex = bits_lowest(rest);
    TRY(RESERVE(level->facets, level->capacity, other_count + 1));
    if (size == k + 1)
        level->facets[0] = set & ~((uint64_t)1 << apex);
    else
        count = maximal_cuts(set, size - k, others, other_count, level->facets);
    for (size_t i = 0; i < count; i++) {
        uint32_t vertices[WORD_BITS + 1], base, entry;
        if (level->facets[i] >> apex & 1)
            continue;
        size = 0;
        for (uint64_t rest = level->facets[i]; rest; rest &= rest - 1)
            vertices[size++] = names[bits_lowest(rest)];
        TRY(look_up(pyramids, vertices, size, k - 1, &base, &entry));
        if (entry != NO_INDEX) {
            TRY(divide_small(pyramids, names, level->facets[i], k - 1, level->facets, count,
                             &base));
            search->found.at[entry] = base;
        }
        TRY(add_base(search, k, base));
    }
    return add_face(pyramids, names[apex], k, face);
}

/* Writes the intersections of a small facet with the others of its family to search->cuts. Unless
 * the facet is an edge, each that matters has two vertices. So the vertex on most facets need not
 * be searched, which at the tip of a cone would take long. */
static size_t cut_small(struct face_search *search, const struct family *family, size_t facet,
                        size_t k)
{
    const struct lists *facets_of = &family->facets_of;
    const uint32_t *members = lists_at(&family->facets, facet);
    const size_t size = lists_size(&family->facets, facet);
    size_t count = 0, tip = 0, total = 0;
    for (size_t i = 0; i < size; i++) {
        total += lists_size(facets_of, members[i]);
        tip = lists_size(facets_of, members[i]) > lists_size(facets_of, members[tip]) ? i : tip;
    }
    const size_t at_most = lists_size(facets_of, members[tip]);
    const bool skips = k > 1 && at_most > TIP_DOMINANCE * (total - at_most);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; !(skips && i == tip) && j < lists_size(facets_of, members[i]); j++) {
            const uint32_t other = lists_at(facets_of, members[i])[j];
            if (!search->marks[other])
                search->touched[count++] = other;
            search->marks[other] |= (uint64_t)1 << i;
        }
    for (size_t i = 0; i < count; i++) {
        const uint32_t other = search->touched[i];
        const bool at_tip = skips && lists_holds(&family->facets, other, members[tip]);
        search->cuts[i] = search->marks[other] | (uint64_t)at_tip << tip;
        search->marks[other] = 0;
    }
    return count;
}

/* For each vertex of a large facet of dimension k, the intersections that hold it. These are those
 * with other facets of its family that are proper and have k vertices, and `count` is their number.
 */
static hw_status cut_large(struct face_search *search, const struct family *family, size_t facet,
                           size_t k, struct lists *cuts_of, size_t *count)
{
    const struct lists *facets_of = &family->facets_of;
    const uint32_t *members = lists_at(&family->facets, facet);
    const size_t size = lists_size(&family->facets, facet);
    uint64_t *marks = search->marks;
    size_t touched = 0;
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < lists_size(facets_of, members[i]); j++)
            if (marks[lists_at(facets_of, members[i])[j]]++ == 0)
                search->touched[touched++] = lists_at(facets_of, members[i])[j];
    *count = 0;
    for (size_t i = 0; i < touched; i++) {
        uint64_t *mark = &marks[search->touched[i]];
        *mark = *mark >= k && *mark < size ? ++*count : 0;
    }
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < lists_size(facets_of, members[i]); j++)
            if (marks[lists_at(facets_of, members[i])[j]])
                TRY(indices_push(&cuts_of->items,
                                 (uint32_t)marks[lists_at(facets_of, members[i])[j]] - 1));
        TRY(lists_close(cuts_of));
    }
    for (size_t i = 0; i < touched; i++)
        marks[search->touched[i]] = 0;
    return HW_OK;
}

/* Of equal cuts, the first counts. Neighbouring cuts often begin alike, so the end is tried first.
 */
static bool is_within_another(const struct family *cuts, size_t cut)
{
    const uint32_t *members = lists_at(&cuts->facets, cut);
    const size_t size = lists_size(&cuts->facets, cut);
    const uint32_t vertex = lists_shortest(&cuts->facets_of, members, size);
    for (size_t i = 0; i < lists_size(&cuts->facets_of, vertex); i++) {
        const uint32_t other = lists_at(&cuts->facets_of, vertex)[i];
        if (lists_size(&cuts->facets, other) >= size + (other >= cut) &&
            lists_holds(&cuts->facets, other, members[size - 1]) &&
            lists_holds_all(&cuts->facets, other, members, size))
            return true;
    }
    return false;
}

static hw_status find_family(struct face_search *search, const struct family *above, size_t facet,
                             size_t k, struct family *family)
{
    size_t count;
    TRY(cut_large(search, above, facet, k, &family->facets_of, &count));
    TRY(lists_transpose(&family->facets_of, count, &family->facets));
    bool *dropped = allocate(count, sizeof *dropped), any = false;
    if (!dropped)
        return HW_ERROR_MEMORY;
    for (size_t cut = 0; cut < count; cut++)
        any |= dropped[cut] = is_within_another(family, cut);
    if (any)
        lists_filter(&family->facets, dropped, NULL);
    free(dropped);
    if (!any)
        return HW_OK;
    lists_free(&family->facets_of);
    return lists_transpose(&family->facets, lists_size(&above->facets, facet), &family->facets_of);
}

static hw_status visit(struct pyramids *pyramids, const struct family *above, size_t facet,
                       size_t k, uint32_t *face);

static hw_status divide_large(struct pyramids *pyramids, const struct family *above, size_t facet,
                              size_t k, struct family *family, uint32_t *face)
{
    struct face_search *search = pyramids->search;
    const uint32_t apex = first_of(search, family->names, lists_size(&above->facets, facet));
    TRY(find_family(search, above, facet, k, family));
    for (size_t i = 0; i < family->facets.count; i++) {
        uint32_t base;
        if (lists_holds(&family->facets, i, apex))
            continue;
        TRY(visit(pyramids, family, i, k - 1, &base));
        TRY(add_base(search, k, base));
    }
    return add_face(pyramids, family->names[apex], k, face);
}

static hw_status visit(struct pyramids *pyramids, const struct family *above, size_t facet,
                       size_t k, uint32_t *face)
{
    struct face_search *search = pyramids->search;
    const uint32_t *members = lists_at(&above->facets, facet);
    const size_t size = lists_size(&above->facets, facet);
    uint32_t few[WORD_BITS + 1], entry;
    struct family family = {.names = size <= WORD_BITS ? few : allocate(size + 1, sizeof *few)};
    if (!family.names)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < size; i++)
        family.names[i] = above->names ? above->names[members[i]] : members[i];
    hw_status status = look_up(pyramids, family.names, size, k, face, &entry);
    if (status == HW_OK && entry != NO_INDEX) {
        if (size > WORD_BITS) {
            status = divide_large(pyramids, above, facet, k, &family, face);
        } else if (search->words) {
            for (uint32_t v = 0; v < WORD_BITS; v++)
                few[v] = v;
            status = divide_small(pyramids, few, search->words[facet], k, search->words,
                                  above->facets.count, face);
        } else {
            status = divide_small(pyramids, few, UINT64_MAX >> (WORD_BITS - size), k, search->cuts,
                                  size > k + 1 ? cut_small(search, above, facet, k) : 0, face);
        }
        search->found.at[entry] = *face;
    }
    if (size > WORD_BITS) {
        lists_free(&family.facets);
        lists_free(&family.facets_of);
        free(family.names);
    }
    return status;
}

/* A vertex on many facets leaves few to be bases, so it comes early. Among equals a generic linear
 * function decides, since apexes that are chosen so lead to few different faces. Each face lists
 * its vertices in ascending order, so a tie goes to the same vertex in all. */
static void rank_vertices(const hw_polyhedron *polytope, struct face_search *search)
{
    const size_t count = polytope->vertex_count, n = polytope->ambient;
    for (size_t j = 0; j < n; j++) {
        const double *x = polytope->generators + j;
        double span = DBL_MIN;
        for (size_t v = 0; v < count; v++)
            span = larger(span, fabs(x[v * n] - x[0]));
        const double weight = (1 + (double)(scramble(j) >> 11) * 0x1p-53) / (double)(4 * n);
        for (size_t v = 0; isfinite(span) && v < count; v++)
            search->rank[v] += weight * ((x[v * n] - x[0]) / span);
    }
    for (size_t v = 0; v < count; v++)
        search->rank[v] -= (double)lists_size(&search->whole.facets_of, v);
}

static hw_status begin_search(struct pyramids *pyramids)
{
    const hw_polyhedron *polytope = pyramids->polytope;
    struct face_search *search = pyramids->search = allocate(1, sizeof *search);
    if (!search)
        return HW_ERROR_MEMORY;
    ARENA_NEW(&search->arena, search->levels, polytope->dimension + 1);
    ARENA_NEW(&search->arena, search->rank, polytope->vertex_count);
    ARENA_NEW(&search->arena, search->of_vertex, polytope->vertex_count);
    ARENA_NEW(&search->arena, search->marks, polytope->facet_count);
    ARENA_NEW(&search->arena, search->touched, polytope->facet_count);
    ARENA_NEW(&search->arena, search->cuts, polytope->facet_count);
    if (search->arena.failed)
        return HW_ERROR_MEMORY;
    if (polytope->vertex_count <= WORD_BITS &&
        !ARENA_NEW(&search->arena, search->words, polytope->facet_count))
        return HW_ERROR_MEMORY;
    for (size_t f = 0; search->words && f < polytope->facet_count; f++)
        for (size_t i = 0; i < lists_size(&polytope->incidence, f); i++)
            bits_set(&search->words[f], lists_at(&polytope->incidence, f)[i]);
    search->whole.facets = polytope->incidence;
    TRY(lists_transpose(&polytope->incidence, polytope->vertex_count, &search->whole.facets_of));
    rank_vertices(polytope, search);
    return HW_OK;
}

hw_status pyramids_add_facet(struct pyramids *pyramids, size_t facet, uint32_t *face)
{
    if (!pyramids->search)
        TRY(begin_search(pyramids));
    return visit(pyramids, &pyramids->search->whole, facet, pyramids->polytope->dimension - 1,
                 face);
}

hw_status pyramids_apex(struct pyramids *pyramids, uint32_t *apex)
{
    if (!pyramids->search)
        TRY(begin_search(pyramids));
    const double *rank = pyramids->search->rank;
    *apex = 0;
    for (uint32_t v = 1; v < pyramids->polytope->vertex_count; v++)
        *apex = rank[v] < rank[*apex] ? v : *apex;
    return HW_OK;
}

void pyramids_close(struct pyramids *pyramids)
{
    struct face_search *search = pyramids->search;
    if (!search)
        return;
    for (size_t k = 0; search->levels && k <= pyramids->polytope->dimension; k++) {
        free(search->levels[k].facets);
        free(search->levels[k].bases.at);
    }
    lists_free(&search->whole.facets_of);
    hash_map_free(&search->seen);
    free(search->found.at);
    arena_free(&search->arena);
    free(search);
    pyramids->search = NULL;
}

void pyramids_free(struct pyramids *pyramids)
{
    pyramids_close(pyramids);
    free(pyramids->faces);
    free(pyramids->bases.at);
}
