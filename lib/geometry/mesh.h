/* A polyhedron in up to three dimensions as a mesh, whose faces run anticlockwise when seen from
 * outside. An unbounded polyhedron has each of its unbounded edges cut short. */
#ifndef LIB_GEOMETRY_MESH_H
#define LIB_GEOMETRY_MESH_H

#include "lib/geometry/polyhedron.h"

/* Starts as {0}. */
struct mesh {
    struct numbers corners; /* three coordinates each */
    struct lists faces;     /* the corners of each, in their order */
    struct indices facets;  /* for each face of a solid's polygons, the facet that it shows */
};

/* The corners, and for each facet of a solid the unordered list of those on it. A polyhedron of a
 * lower dimension gets its one face, in order. It must have no lines. */
hw_status mesh_outline(const hw_polyhedron *polyhedron, struct mesh *outline);

/* These close the outline of a solid, and leave out corners that no face has. The mesh is empty if
 * the corners are coplanar. mesh_triangles() also takes a polygon, and gives both of its sides. */
hw_status mesh_polygons(const hw_polyhedron *solid, const struct mesh *outline, struct mesh *mesh);
hw_status mesh_triangles(const struct mesh *outline, size_t dimension, struct mesh *mesh);

/* Appends the triangles of a bounded solid, by the numbers of its vertices, and the facet that each
 * shows. */
hw_status mesh_facet_triangles(const hw_polyhedron *solid, struct indices *triangles,
                               struct indices *facets);

/* The range of the corners on each axis. */
void mesh_spans(const struct mesh *mesh, double *spans);

void mesh_free(struct mesh *mesh);

static inline size_t mesh_corner_count(const struct mesh *mesh)
{
    return mesh->corners.count / 3;
}

static inline const double *mesh_corner(const struct mesh *mesh, uint32_t corner)
{
    return mesh->corners.at + 3 * (size_t)corner;
}

#endif
