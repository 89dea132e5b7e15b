/* The sums from which a polytope's volume, centroid and surface area come, and the two routes that
 * fill them. They are taken in scaled coordinates: the origin is a vertex, and each axis is scaled
 * by a power of two to a span near 1. So neither the place of the polytope nor the units of its
 * axes cost any digits. */
#ifndef LIB_GEOMETRY_MOMENTS_H
#define LIB_GEOMETRY_MOMENTS_H

#include "lib/base/dense.h"
#include "lib/base/double_double.h"
#include "lib/geometry/polyhedron.h"

struct moments {
    const hw_polyhedron *polytope;
    size_t n;             /* its ambient dimension, and for all but `areas` its dimension too */
    const double *origin; /* the first vertex */
    double *shrink;       /* from the user's coordinates to the scaled ones */
    double *side;         /* for each axis, the user's area of a unit simplex across it */
    double *mean;         /* of the vertices, in scaled coordinates */
    /* What a route finds: */
    struct compensated_sum volume; /* in scaled coordinates, times n! */
    double *centroid;              /* in scaled coordinates */
    struct compensated_sum area;   /* in the user's units, like the next */
    double *areas;                 /* for each facet; or NULL */
};

static inline void moments_vertex(const struct moments *moments, size_t vertex, double *z)
{
    const double *y = polyhedron_generator(moments->polytope, vertex);
    for (size_t j = 0; j < moments->n; j++)
        z[j] = (y[j] - moments->origin[j]) * moments->shrink[j];
}

/* A facet's normal in scaled coordinates, with its largest entry from 1 to 2. */
static inline void moments_normal(const struct moments *moments, size_t facet, double *normal)
{
    for (size_t j = 0; j < moments->n; j++)
        normal[j] = polyhedron_facet(moments->polytope, facet)[j] / moments->shrink[j];
    const double largest = norm_max(normal, moments->n);
    if (isnormal(largest))
        scale_vector(normal, ldexp(1, -ilogb(largest)), moments->n);
}

static inline void moments_add_area(struct moments *moments, size_t facet, double area)
{
    compensated_add(&moments->area, area);
    if (moments->areas)
        moments->areas[facet] = area;
}

/* The user's area of a facet, from a normal in scaled coordinates whose length is (n - 1)! times
 * the area there. Overwrites the normal. */
static inline double moments_user_area(const struct moments *moments, double *normal)
{
    for (size_t j = 0; j < moments->n; j++)
        normal[j] = normal[j] == 0 ? 0 : normal[j] * moments->side[j];
    return norm_two(normal, moments->n);
}

/* The route for simple polytopes. It leaves `done` false, and the sums as they were, if the
 * polytope is not simple or the result would not be right to round-off. In lawrence.c. */
hw_status moments_by_vertices(struct moments *moments, bool *done);

/* The route for all polytopes. In facet_sums.c. */
hw_status moments_by_facets(struct moments *moments);

#endif
