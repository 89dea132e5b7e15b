#include "lib/io/write.h"

#include "lib/base/status.h"
#include "lib/geometry/adjacency.h"

#include <math.h>

void write_json_head(struct json *json, const char *command, const char *status)
{
    emit_count(json, "format", JSON_FORMAT_VERSION);
    emit_string(json, "command", command);
    emit_string(json, "status", status);
}

void write_json_summary(struct json *json, const hw_polyhedron *polyhedron)
{
    static const char *const outcomes[] = {"solved", "approximate", "infeasible"};
    write_json_head(json, polyhedron->command, outcomes[polyhedron->outcome]);
    emit_count(json, "ambient_dimension", polyhedron->ambient);
    emit_number(json, "dimension", hw_polyhedron_dimension(polyhedron));
    if (polyhedron->variables)
        emit_strings(json, "variables", polyhedron->variables, polyhedron->ambient, true);
    emit_open(json, "counts", '{', true);
    emit_count(json, "vertices", polyhedron->vertex_count);
    emit_count(json, "rays", polyhedron->ray_count);
    emit_count(json, "lines", polyhedron->line_count);
    emit_count(json, "facets", polyhedron->facet_count);
    emit_close(json, '}');
    emit_number(json, "error_bound", polyhedron->error_bound);
    if (!isnan(polyhedron->volume))
        emit_number(json, "volume", polyhedron->volume);
}

hw_status write_json_arrays(struct json *json, const hw_polyhedron *polyhedron)
{
    const size_t n = polyhedron->ambient;
    struct lists edges;
    TRY(polyhedron_edges(polyhedron, &edges));
    emit_matrix(json, "vertices", polyhedron->generators, polyhedron->vertex_count, n);
    emit_matrix(json, "rays", hw_polyhedron_rays(polyhedron), polyhedron->ray_count, n);
    emit_matrix(json, "lines", hw_polyhedron_lines(polyhedron), polyhedron->line_count, n);
    emit_matrix(json, "facets", polyhedron->facets, polyhedron->facet_count, n + 1);
    emit_matrix(json, "equations", polyhedron->equations, polyhedron->equation_count, n + 1);
    emit_lists(json, "incidence", &polyhedron->incidence);
    emit_lists(json, "adjacency", &edges);
    lists_free(&edges);
    if (polyhedron->indices)
        emit_counts(json, "indices", polyhedron->indices, polyhedron->vertex_count);
    return HW_OK;
}
