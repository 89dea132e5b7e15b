/* Geometric duality (Heyde and Löhne, 2008). The facet w.y >= b of the upper image, with c.w = 1,
 * is the vertex (s w_1, ..., s w_(q-1), b) of the dual image, where s is the sign of c_q. The facet
 * at infinity is its one direction, and comes last. */
#include "cli/bensolve/bensolve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A coordinate this much smaller than its terms is round-off, and would print as such. */
static const double CANCELLED = 1e-14;

static hw_status out_of_memory(hw_error *error)
{
    *error = (hw_error){HW_ERROR_MEMORY, "out of memory"};
    return error->status;
}

static void free_side(struct side *side)
{
    free(side->rows);
    free(side->preimages);
    free(side->adjacency.starts);
    free(side->adjacency.items);
    free(side->incidence.starts);
    free(side->incidence.items);
}

void pair_free(struct pair *pair)
{
    free_side(&pair->primal);
    free_side(&pair->dual);
}

static bool make_side(struct side *side, size_t count, size_t points, size_t q, bool has_preimages,
                      size_t size)
{
    side->count = side->adjacency.count = count;
    side->point_count = points;
    side->preimage_size = size;
    side->rows = calloc(count + 1, (q + 1) * sizeof *side->rows);
    side->preimages =
        has_preimages ? calloc(count + 1, (size + 1) * sizeof *side->preimages) : NULL;
    return side->rows && (side->preimages || !has_preimages);
}

static double largest_of(const double *vector, size_t n)
{
    double largest = 0;
    for (size_t k = 0; k < n; k++)
        largest = fmax(largest, fabs(vector[k]));
    return largest;
}

static void divide(double *to, const double *from, double divisor, size_t n)
{
    for (size_t k = 0; k < n; k++)
        to[k] = from[k] / divisor;
}

/* A direction has 1 as its largest entry. */
static void fill_primal(const hw_polyhedron *polyhedron, size_t q, struct side *side)
{
    for (size_t i = 0; i < side->count; i++) {
        const bool point = i < side->point_count;
        const double *y = point ? hw_polyhedron_vertices(polyhedron) + i * q
                                : hw_polyhedron_rays(polyhedron) + (i - side->point_count) * q;
        const double scale = point ? 1 : largest_of(y, q);
        side->rows[i * (q + 1)] = point;
        divide(side->rows + i * (q + 1) + 1, y, scale, q);
        if (side->preimages)
            divide(side->preimages + i * side->preimage_size,
                   hw_polyhedron_preimages(polyhedron) + i * side->preimage_size, scale,
                   side->preimage_size);
    }
}

/* A dual pre-image is (u, v, w). */
static void fill_dual_image(const hw_polyhedron *image, const double *c, bool maximize, size_t q,
                            struct side *side)
{
    const size_t multipliers = side->preimage_size - q;
    for (size_t f = 0; f < side->point_count; f++) {
        const double *facet = hw_polyhedron_facets(image) + f * (q + 1);
        const uint32_t *members;
        double *row = side->rows + f * (q + 1), scale = 0, terms = 0;
        hw_polyhedron_incidence(image, f, &members);
        for (size_t k = 0; k < q; k++) {
            scale += facet[k] * c[k];
            terms += fabs(facet[k] * hw_polyhedron_vertices(image)[members[0] * q + k]);
        }
        row[0] = 1;
        divide(row + 1, facet, scale * c[q - 1], q - 1);
        row[q] = fabs(facet[q]) <= CANCELLED * terms ? 0 : facet[q] / scale;
        if (!side->preimages)
            continue;
        divide(side->preimages + f * side->preimage_size,
               hw_polyhedron_multipliers(image) + f * multipliers, scale, multipliers);
        divide(side->preimages + f * side->preimage_size + multipliers, facet, scale, q);
    }
    side->rows[side->count * (q + 1) - 1] = maximize ? 1 : -1;
}

/* The facet at infinity is the apex of the dual cone. */
static void fill_dual_cone(const hw_polyhedron *cone, size_t q, struct side *side)
{
    for (size_t f = 0; f + 1 < side->count; f++) {
        const double *facet = hw_polyhedron_facets(cone) + f * (q + 1);
        divide(side->rows + f * (q + 1) + 1, facet, -largest_of(facet, q), q);
    }
    side->rows[(side->count - 1) * (q + 1)] = 1;
}

static bool list_incidence(const hw_polyhedron *polyhedron, const struct pair *pair,
                           struct index_lists *lists)
{
    const uint32_t *members;
    size_t total = pair->primal.count;
    for (size_t f = 0; f < pair->dual.count; f++)
        total += hw_polyhedron_incidence(polyhedron, f, &members);
    *lists = (struct index_lists){pair->dual.count, calloc(pair->dual.count + 1, sizeof(size_t)),
                                  calloc(total + 1, sizeof(uint32_t))};
    if (!lists->starts || !lists->items)
        return false;
    total = 0;
    for (size_t f = 0; f + 1 < lists->count; f++) {
        const size_t size = hw_polyhedron_incidence(polyhedron, f, &members);
        memcpy(lists->items + total, members, size * sizeof *members);
        lists->starts[f + 1] = total += size;
    }
    for (size_t i = pair->primal.point_count; i < pair->primal.count; i++)
        lists->items[total++] = (uint32_t)i;
    lists->starts[lists->count] = total;
    return true;
}

static bool transpose(const struct index_lists *lists, size_t count, struct index_lists *result)
{
    const size_t total = lists->starts[lists->count];
    *result = (struct index_lists){count, calloc(count + 2, sizeof(size_t)),
                                   calloc(total + 1, sizeof(uint32_t))};
    if (!result->starts || !result->items)
        return false;
    for (size_t i = 0; i < total; i++)
        result->starts[lists->items[i] + 2]++;
    for (size_t i = 0; i < count; i++)
        result->starts[i + 2] += result->starts[i + 1];
    for (size_t list = 0; list < lists->count; list++)
        for (size_t i = lists->starts[list]; i < lists->starts[list + 1]; i++)
            result->items[result->starts[lists->items[i] + 1]++] = (uint32_t)list;
    return true;
}

hw_status pair_create(const hw_program *program, const hw_polyhedron *polyhedron, const double *c,
                      struct pair *pair, hw_error *error)
{
    const size_t q = hw_polyhedron_ambient_dimension(polyhedron),
                 n = hw_program_column_count(program);
    const size_t vertices = hw_polyhedron_vertex_count(polyhedron),
                 facets = hw_polyhedron_facet_count(polyhedron);
    const bool solved = hw_polyhedron_preimages(polyhedron) != NULL;
    *pair = (struct pair){.q = q};
    if (!make_side(&pair->primal, vertices + hw_polyhedron_ray_count(polyhedron), vertices, q,
                   solved, n) ||
        !make_side(&pair->dual, facets + 1, c ? facets : 1, q, solved,
                   hw_program_row_count(program) + n + q) ||
        !list_incidence(polyhedron, pair, &pair->primal.incidence) ||
        !transpose(&pair->primal.incidence, pair->primal.count, &pair->dual.incidence))
        return out_of_memory(error);
    fill_primal(polyhedron, q, &pair->primal);
    if (c)
        fill_dual_image(polyhedron, c, hw_program_sense(program) == HW_MAXIMIZE, q, &pair->dual);
    else
        fill_dual_cone(polyhedron, q, &pair->dual);
    if (hw_polyhedron_adjacency(polyhedron, &pair->primal.adjacency.starts,
                                &pair->primal.adjacency.items, error) != HW_OK)
        return error->status;
    return hw_polyhedron_facet_adjacency(polyhedron, &pair->dual.adjacency.starts,
                                         &pair->dual.adjacency.items, error);
}
