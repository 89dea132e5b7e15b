/* The boundary of a polygon as a cycle of its vertices. It follows the edges, and so is right
 * however close two vertices are. The sign of the enclosed area gives its direction. */
#include "lib/geometry/boundary.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/geometry/polygon.h"

/* Follows the edges from vertex 0. Returns false unless they are one cycle through all vertices. */
static bool follow_edges(const hw_polyhedron *polygon, const struct lists *edges_at,
                         uint32_t *vertices)
{
    const struct lists *edges = &polygon->incidence;
    uint32_t vertex = 0, edge = NO_INDEX;
    for (size_t i = 0; i < polygon->vertex_count; i++) {
        if ((i > 0 && vertex == 0) || lists_size(edges_at, vertex) != 2)
            return false;
        vertices[i] = vertex;
        edge = lists_at(edges_at, vertex)[lists_at(edges_at, vertex)[0] == edge];
        if (lists_size(edges, edge) != 2)
            return false;
        vertex = lists_at(edges, edge)[lists_at(edges, edge)[0] == vertex];
    }
    return vertex == 0;
}

/* Twice the signed area of the shadow on two axes, each scaled to the span 1. */
static double shadow(const hw_polyhedron *polygon, const uint32_t *vertices, size_t x, size_t y,
                     const double *spans)
{
    const double *first = polyhedron_generator(polygon, vertices[0]);
    double area = 0, last[2] = {0};
    for (size_t i = 1; spans[x] > 0 && spans[y] > 0 && i < polygon->vertex_count; i++) {
        const double *point = polyhedron_generator(polygon, vertices[i]);
        const double next[2] = {(point[x] - first[x]) / spans[x], (point[y] - first[y]) / spans[y]};
        area += last[0] * next[1] - last[1] * next[0];
        copy_vector(last, next, 2);
    }
    return area;
}

static bool runs_clockwise(const hw_polyhedron *polygon, const uint32_t *vertices)
{
    const size_t n = polygon->ambient;
    double spans[3] = {0}, turn = 0;
    if (n > 3)
        return false;
    for (size_t v = 0; v < polygon->vertex_count; v++)
        for (size_t j = 0; j < n; j++)
            spans[j] = larger(spans[j],
                              fabs(polyhedron_generator(polygon, v)[j] - polygon->generators[j]));
    if (n == 2)
        return shadow(polygon, vertices, 0, 1, spans) < 0;
    for (size_t z = 0; z < 3; z++)
        turn += polygon->equations[z] * shadow(polygon, vertices, (z + 1) % 3, (z + 2) % 3, spans);
    return turn < 0;
}

static void reverse(uint32_t *items, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const uint32_t held = items[i];
        items[i] = items[count - 1 - i];
        items[count - 1 - i] = held;
    }
}

hw_status polygon_boundary(const hw_polyhedron *polygon, uint32_t *vertices)
{
    const size_t count = polygon->vertex_count;
    struct lists edges_at;
    TRY(lists_transpose(&polygon->incidence, count, &edges_at));
    const bool is_cycle = follow_edges(polygon, &edges_at, vertices);
    lists_free(&edges_at);
    if (!is_cycle) {
        size_t first = 0;
        for (uint32_t v = 0; v < count; v++)
            vertices[v] = v;
        TRY(polygon_order(polygon->generators, polygon->ambient, NULL, vertices, count));
        while (vertices[first] != 0)
            first++;
        reverse(vertices, first + 1);
        reverse(vertices + first + 1, count - first - 1);
    }
    if (runs_clockwise(polygon, vertices))
        reverse(vertices + 1, count - 1);
    return HW_OK;
}

hw_status hw_polyhedron_boundary(const hw_polyhedron *polygon, uint32_t *vertices, hw_error *error)
{
    hw_status status = polyhedron_require_facets(polygon, error);
    if (status == HW_OK && !(polyhedron_is_polytope(polygon) && polygon->dimension == 2))
        status = BAD_INPUT(error, NOWHERE,
                           "only a polygon, which is bounded and has two dimensions, has a cycle "
                           "of vertices as its boundary");
    return error_finish(error, status == HW_OK ? polygon_boundary(polygon, vertices) : status);
}
