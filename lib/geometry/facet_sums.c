/* Measures a polytope as the union of the pyramids from its first vertex over its facets. A facet
 * that is a simplex is measured by its cofactors. Any other is divided as in pyramids.h, where for
 * a face F of dimension k with the apex v and the bases G,
 *
 *     k! vol F = sum over G of dist(v, aff G) (k - 1)! vol G,                                (1)
 *
 * and the centroid of a pyramid is (v + k centroid G) / (k + 1). No term is negative, so nothing
 * cancels.
 *
 * The distances need an orthonormal basis of each face. That of F is the basis of the base of its
 * largest pyramid and one more vector, so a face stores only that vector. The centroid needs no
 * vector for each face either: the masses of the facets are handed down to the vertices. */
#include "lib/geometry/moments.h"

#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/geometry/pyramids.h"

#include <stdlib.h>

enum { AHEAD = 16 /* facets, whose vertices are fetched */ };

struct measured_face {
    double volume; /* times k! */
    double mass;   /* that the faces above hand down */
    uint32_t base; /* of its largest pyramid, or NO_INDEX for a vertex */
    uint32_t apex;
};

struct sums {
    struct moments *moments;
    struct compensated_sum *moment;  /* of the pyramids, times (n + 1)! */
    double *matrix, *normal, *point; /* scratch, like the next */
    size_t *columns;
    /* For the facets that are no simplex: */
    struct pyramids pyramids;
    struct indices pending; /* pairs of such a facet and its face */
    struct measured_face *faces;
    double *vertices, *directions, *shares; /* for each vertex, each face and each pyramid */
    struct arena arena;
};

/* A vector that is normal to n - 1 rows, and as long as the volume that they span. Gaussian
 * elimination, which overwrites the rows, leaves one column without a pivot. The product of the
 * pivots is the cofactor of that column, and the others follow by substitution. */
static void cofactors(double *rows, size_t n, size_t *columns, double *normal)
{
    double product = 1;
    for (size_t j = 0; j < n; j++)
        columns[j] = j;
    zero_vector(normal, n);
    for (size_t i = 0; i + 1 < n; i++) {
        const double *row = rows + i * n;
        size_t best = i;
        for (size_t j = i + 1; j < n; j++)
            best = fabs(row[columns[j]]) > fabs(row[columns[best]]) ? j : best;
        const size_t pivot = columns[best];
        columns[best] = columns[i];
        columns[i] = pivot;
        if (row[pivot] == 0)
            return;
        product *= row[pivot];
        for (double *below = rows + (i + 1) * n; below < rows + (n - 1) * n; below += n) {
            add_multiple(below, -below[pivot] / row[pivot], row, n);
            below[pivot] = 0;
        }
    }
    normal[columns[n - 1]] = product;
    for (size_t i = n - 1; i-- > 0;)
        normal[columns[i]] = -dot(rows + i * n, normal, n) / rows[i * n + columns[i]];
}

ALWAYS_INLINE void add_simplex(struct sums *sums, size_t facet, size_t n)
{
    struct moments *moments = sums->moments;
    const uint32_t *members = lists_at(&moments->polytope->incidence, facet);
    double *corner = sums->point, *edges = sums->matrix, *normal = sums->normal;
    double *total = sums->point + n;
    const double *first = polyhedron_generator(moments->polytope, members[0]);
    for (size_t j = 0; j < n; j++) {
        corner[j] = (first[j] - moments->origin[j]) * moments->shrink[j];
        total[j] = (double)n * corner[j];
    }
    for (size_t i = 0; i + 1 < n; i++) {
        const double *next = polyhedron_generator(moments->polytope, members[i + 1]);
        for (size_t j = 0; j < n; j++)
            total[j] += edges[i * n + j] = (next[j] - first[j]) * moments->shrink[j];
    }
    if (n == 2) {
        normal[0] = edges[1];
        normal[1] = -edges[0];
    } else if (n == 3) {
        normal[0] = edges[1] * edges[5] - edges[2] * edges[4];
        normal[1] = edges[2] * edges[3] - edges[0] * edges[5];
        normal[2] = edges[0] * edges[4] - edges[1] * edges[3];
    } else {
        cofactors(edges, n, sums->columns, normal);
    }
    const double volume = fabs(dot(normal, corner, n));
    compensated_add(&moments->volume, volume);
    for (size_t j = 0; j < n; j++)
        compensated_add(&sums->moment[j], volume * total[j]);
    moments_add_area(moments, facet, moments_user_area(moments, normal));
}

/* Removes from a vector its part along a face, and returns the length of the rest. */
static double reject_face(const struct sums *sums, uint32_t face, double *vector)
{
    const size_t n = sums->moments->n;
    size_t k = 0;
    /* All parts are found before any is removed, so that none has to wait for another. */
    for (; sums->faces[face].base != NO_INDEX; face = sums->faces[face].base, k++) {
        sums->columns[k] = face;
        sums->matrix[k] = dot(vector, sums->directions + face * n, n);
    }
    while (k-- > 0)
        add_multiple(vector, -sums->matrix[k], sums->directions + sums->columns[k] * n, n);
    return norm_two(vector, n);
}

static void measure_face(struct sums *sums, size_t index)
{
    const size_t n = sums->moments->n;
    const struct face face = sums->pyramids.faces[index];
    struct measured_face *own = &sums->faces[index];
    double *direction = sums->directions + index * n, largest = -1;
    *own = (struct measured_face){.volume = face.count == 0, .base = NO_INDEX, .apex = face.apex};
    for (size_t i = face.first; i < face.first + face.count; i++) {
        const uint32_t base = sums->pyramids.bases.at[i];
        subtract(sums->point, sums->vertices + face.apex * n,
                 sums->vertices + sums->faces[base].apex * n, n);
        sums->shares[i] = reject_face(sums, base, sums->point) * sums->faces[base].volume;
        own->volume += sums->shares[i];
        if (sums->shares[i] > largest) {
            largest = sums->shares[i];
            own->base = base;
            copy_vector(direction, sums->point, n);
        }
    }
    if (own->base != NO_INDEX) {
        reject_face(sums, own->base, direction);
        normalize(direction, n);
    }
}

/* A mass at the centroid of a face is one part at its apex, and k parts at those of its bases. */
static void hand_down(struct sums *sums, size_t index)
{
    const size_t n = sums->moments->n;
    const struct face face = sums->pyramids.faces[index];
    const struct measured_face own = sums->faces[index];
    if (own.mass == 0)
        return;
    const double part = own.mass / (face.dimension + 1);
    for (size_t j = 0; j < n; j++)
        compensated_add(&sums->moment[j], part * sums->vertices[face.apex * n + j]);
    for (size_t i = face.first; i < face.first + face.count; i++)
        sums->faces[sums->pyramids.bases.at[i]].mass +=
            part * face.dimension * (sums->shares[i] / own.volume);
}

static void add_divided_facet(struct sums *sums, size_t facet, uint32_t face)
{
    struct moments *moments = sums->moments;
    const size_t n = moments->n;
    struct measured_face *own = &sums->faces[face];
    if (moments->polytope->dimension < n) {
        moments_add_area(moments, facet, own->volume * moments->side[0]);
        return;
    }
    if (lists_at(&moments->polytope->incidence, facet)[0] != 0) {
        copy_vector(sums->point, sums->vertices + own->apex * n, n);
        const double volume = reject_face(sums, face, sums->point) * own->volume;
        compensated_add(&moments->volume, volume);
        own->mass += (double)n * volume;
    }
    moments_normal(moments, facet, sums->normal);
    normalize(sums->normal, n);
    scale_vector(sums->normal, own->volume, n);
    moments_add_area(moments, facet, moments_user_area(moments, sums->normal));
}

static hw_status add_divided_facets(struct sums *sums)
{
    const size_t n = sums->moments->n, count = sums->pyramids.count;
    const size_t vertex_count = sums->moments->polytope->vertex_count;
    pyramids_close(&sums->pyramids);
    ARENA_NEW(&sums->arena, sums->faces, count);
    ARENA_NEW(&sums->arena, sums->shares, sums->pyramids.bases.count);
    sums->directions = arena_allocate(&sums->arena, count, n * sizeof(double));
    ARENA_NEW(&sums->arena, sums->vertices, vertex_count * n);
    if (sums->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t v = 0; v < vertex_count; v++)
        moments_vertex(sums->moments, v, sums->vertices + v * n);
    for (size_t face = 0; face < count; face++) {
        TRY(monitor_check_pass(face));
        measure_face(sums, face);
    }
    for (size_t i = 0; i < sums->pending.count; i += 2)
        add_divided_facet(sums, sums->pending.at[i], sums->pending.at[i + 1]);
    for (size_t face = count; face-- > 0;)
        hand_down(sums, face);
    return HW_OK;
}

static hw_status add_facets(struct sums *sums)
{
    struct moments *moments = sums->moments;
    const hw_polyhedron *polytope = moments->polytope;
    const size_t n = moments->n;
    for (size_t f = 0; f < polytope->facet_count; f++) {
        uint32_t face;
        TRY(monitor_check_pass(f));
        for (size_t i = 0; f + AHEAD < polytope->facet_count && i < n &&
                           i < lists_size(&polytope->incidence, f + AHEAD);
             i++)
            __builtin_prefetch(
                polyhedron_generator(polytope, lists_at(&polytope->incidence, f + AHEAD)[i]));
        if (polytope->dimension < n || lists_size(&polytope->incidence, f) != n) {
            TRY(pyramids_add_facet(&sums->pyramids, f, &face));
            if (face == NO_INDEX) {
                moments_add_area(moments, f, 0);
                continue;
            }
            TRY(indices_push(&sums->pending, (uint32_t)f));
            TRY(indices_push(&sums->pending, face));
        } else if (n == 3) {
            add_simplex(sums, f, 3);
        } else {
            add_simplex(sums, f, n);
        }
    }
    if (sums->pending.count)
        TRY(add_divided_facets(sums));
    for (size_t j = 0; j < n; j++)
        moments->centroid[j] = compensated_value(sums->moment[j]) /
                               ((double)(n + 1) * compensated_value(moments->volume));
    return HW_OK;
}

hw_status moments_by_facets(struct moments *moments)
{
    const size_t n = moments->n;
    struct sums sums = {.moments = moments, .pyramids.polytope = moments->polytope};
    ARENA_NEW(&sums.arena, sums.moment, n);
    ARENA_NEW(&sums.arena, sums.matrix, n * moments->polytope->dimension);
    ARENA_NEW(&sums.arena, sums.normal, n);
    ARENA_NEW(&sums.arena, sums.point, 2 * n);
    ARENA_NEW(&sums.arena, sums.columns, n);
    const hw_status status = sums.arena.failed ? HW_ERROR_MEMORY : add_facets(&sums);
    pyramids_free(&sums.pyramids);
    free(sums.pending.at);
    arena_free(&sums.arena);
    return status;
}
