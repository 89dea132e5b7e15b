#include "lib/io/write.h"

#include "lib/base/status.h"
#include "lib/geometry/adjacency.h"

#include <math.h>

enum { FORMAT_VERSION = 1 };

void write_json_summary(struct json *json, const hw_polyhedron *polyhedron)
{
    static const char *const outcomes[] = {"solved", "approximate", "infeasible"};
    json_count(json, "format", FORMAT_VERSION);
    json_string(json, "command", polyhedron->command);
    json_string(json, "status", outcomes[polyhedron->outcome]);
    json_count(json, "ambient_dimension", polyhedron->ambient);
    json_number(json, "dimension", hw_polyhedron_dimension(polyhedron));
    if (polyhedron->variables) {
        json_open(json, "variables", '[', true);
        for (size_t j = 0; j < polyhedron->ambient; j++)
            json_string(json, NULL, polyhedron->variables[j]);
        json_close(json, ']');
    }
    json_open(json, "counts", '{', true);
    json_count(json, "vertices", polyhedron->vertex_count);
    json_count(json, "rays", polyhedron->ray_count);
    json_count(json, "lines", polyhedron->line_count);
    json_count(json, "facets", polyhedron->facet_count);
    json_close(json, '}');
    json_number(json, "error_bound", polyhedron->error_bound);
    if (!isnan(polyhedron->volume))
        json_number(json, "volume", polyhedron->volume);
}

hw_status write_json_arrays(struct json *json, const hw_polyhedron *polyhedron)
{
    const size_t n = polyhedron->ambient;
    struct lists edges;
    TRY(polyhedron_edges(polyhedron, &edges));
    json_matrix(json, "vertices", polyhedron->generators, polyhedron->vertex_count, n);
    json_matrix(json, "rays", hw_polyhedron_rays(polyhedron), polyhedron->ray_count, n);
    json_matrix(json, "lines", hw_polyhedron_lines(polyhedron), polyhedron->line_count, n);
    json_matrix(json, "facets", polyhedron->facets, polyhedron->facet_count, n + 1);
    json_matrix(json, "equations", polyhedron->equations, polyhedron->equation_count, n + 1);
    json_lists(json, "incidence", &polyhedron->incidence);
    json_lists(json, "adjacency", &edges);
    lists_free(&edges);
    if (polyhedron->indices) {
        json_open(json, "indices", '[', true);
        for (size_t i = 0; i < polyhedron->vertex_count; i++)
            json_count(json, NULL, polyhedron->indices[i]);
        json_close(json, ']');
    }
    return HW_OK;
}
