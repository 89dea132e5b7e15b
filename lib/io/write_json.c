/* Writes the keys and arrays of a polyhedron as JSON. docs/formats.md describes them. */
#include "lib/io/write.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/geometry/adjacency.h"
#include "lib/geometry/boundary.h"
#include "lib/geometry/volume.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

const char *const outcome_names[OUTCOME_COUNT] = {"solved", "approximate", "infeasible", "stopped"};
const char *const part_names[PART_COUNT] = {"vertices", "rays",      "lines",
                                            "facets",   "equations", "volume"};

void write_json_head(struct json *json, const char *command, const char *status)
{
    emit_count(json, "format", JSON_FORMAT_VERSION);
    emit_string(json, "command", command);
    emit_string(json, "status", status);
}

/* What floating point cannot measure is null. */
static hw_status write_measures(struct json *json, const hw_polyhedron *polytope)
{
    const size_t n = polytope->ambient;
    double *measures = allocate(n + 2, sizeof *measures);
    const hw_status status = measures ? polytope_measures(polytope, measures) : HW_ERROR_MEMORY;
    if (status == HW_OK) {
        emit_number(json, "surface_area", measures[n]);
        if (all_finite(measures, n))
            emit_vector(json, "centroid", measures, n);
        else
            emit_null(json, "centroid");
    }
    free(measures);
    return status;
}

static hw_status write_boundary(struct json *json, const hw_polyhedron *polygon)
{
    uint32_t *vertices = allocate(polygon->vertex_count, sizeof *vertices);
    const hw_status status = vertices ? polygon_boundary(polygon, vertices) : HW_ERROR_MEMORY;
    if (status == HW_OK) {
        emit_open(json, "boundary", '[', true);
        for (size_t i = 0; i < polygon->vertex_count; i++)
            emit_count(json, NULL, vertices[i]);
        emit_close(json, ']');
    }
    free(vertices);
    return status;
}

hw_status write_json_summary(struct json *json, const hw_polyhedron *polyhedron)
{
    const bool unknown = polyhedron->dimension == SIZE_MAX;
    write_json_head(json, polyhedron->command, outcome_names[polyhedron->outcome]);
    if (polyhedron->problem) {
        char problem[sizeof "0123456789abcdef"];
        snprintf(problem, sizeof problem, "%016" PRIx64, polyhedron->problem);
        emit_string(json, "problem", problem);
    }
    emit_count(json, "ambient_dimension", polyhedron->ambient);
    emit_number(json, "dimension", unknown ? (double)NAN : hw_polyhedron_dimension(polyhedron));
    if (polyhedron->variables)
        emit_strings(json, "variables", polyhedron->variables, polyhedron->ambient, true);
    emit_open(json, "counts", '{', true);
    emit_count(json, "vertices", polyhedron->vertex_count);
    emit_count(json, "rays", polyhedron->ray_count);
    emit_count(json, "lines", polyhedron->line_count);
    if (!polyhedron->vertices_only)
        emit_count(json, "facets", polyhedron->facet_count);
    emit_close(json, '}');
    if (polyhedron->vertices_only)
        emit_bool(json, "vertices_only", true);
    if (polyhedron->is_integer_hull)
        emit_bool(json, "integer", true);
    emit_number(json, "error_bound", polyhedron->error_bound);
    if (polyhedron->is_exact)
        emit_bool(json, "proved", true);
    if (polyhedron->direction)
        emit_vector(json, "direction", polyhedron->direction, polyhedron->ambient);
    if (isnan(polyhedron->volume))
        return HW_OK;
    emit_number(json, "volume", polyhedron->volume);
    return polyhedron_is_solid(polyhedron) ? write_measures(json, polyhedron) : HW_OK;
}

static void write_partial(struct json *json, const hw_polyhedron *partial)
{
    const size_t n = partial->ambient;
    emit_open(json, "inner", '{', false);
    emit_matrix(json, "vertices", partial->generators, partial->vertex_count, n);
    emit_matrix(json, "rays", hw_polyhedron_rays(partial), partial->ray_count, n);
    if (partial->indices)
        emit_counts(json, "indices", partial->indices, partial->vertex_count);
    emit_close(json, '}');
    emit_open(json, "outer", '{', false);
    emit_matrix(json, "facets", partial->facets, partial->facet_count, n + 1);
    emit_close(json, '}');
    if (partial->open.count == 0)
        return;
    emit_open(json, "state", '{', false);
    emit_count(json, "confirmed", partial->confirmed);
    emit_matrix(json, "open", partial->open.at, partial->open.count / (n + 2), n + 2);
    emit_close(json, '}');
}

static void write_exact(struct json *json, const hw_polyhedron *polyhedron)
{
    emit_open(json, "exact", '{', false);
    for (hw_part part = HW_PART_VERTICES; part < HW_PART_VOLUME; part++) {
        const size_t width = polyhedron->ambient + (part >= HW_PART_FACETS);
        if (part == HW_PART_FACETS && polyhedron->vertices_only)
            continue;
        emit_open(json, part_names[part], '[', false);
        for (size_t i = 0; i < polyhedron->exact[part].count; i += width) {
            emit_open(json, NULL, '[', true);
            for (size_t k = 0; k < width; k++)
                emit_string(json, NULL, texts_at(&polyhedron->exact[part], i + k));
            emit_close(json, ']');
        }
        emit_close(json, ']');
    }
    if (polyhedron->exact[HW_PART_VOLUME].count)
        emit_string(json, "volume", texts_at(&polyhedron->exact[HW_PART_VOLUME], 0));
    emit_close(json, '}');
}

hw_status write_json_arrays(struct json *json, const hw_polyhedron *polyhedron)
{
    const size_t n = polyhedron->ambient;
    if (polyhedron->outcome == HW_STOPPED) {
        write_partial(json, polyhedron);
        return HW_OK;
    }
    const bool has_facets = !polyhedron->vertices_only;
    struct lists edges = {0};
    if (has_facets)
        TRY(polyhedron_edges(polyhedron, &edges));
    emit_matrix(json, "vertices", polyhedron->generators, polyhedron->vertex_count, n);
    emit_matrix(json, "rays", hw_polyhedron_rays(polyhedron), polyhedron->ray_count, n);
    emit_matrix(json, "lines", hw_polyhedron_lines(polyhedron), polyhedron->line_count, n);
    if (has_facets)
        emit_matrix(json, "facets", polyhedron->facets, polyhedron->facet_count, n + 1);
    emit_matrix(json, "equations", polyhedron->equations, polyhedron->equation_count, n + 1);
    if (has_facets) {
        emit_lists(json, "incidence", &polyhedron->incidence);
        emit_lists(json, "adjacency", &edges);
    }
    lists_free(&edges);
    if (polyhedron_is_polytope(polyhedron) && polyhedron->dimension == 2)
        TRY(write_boundary(json, polyhedron));
    if (polyhedron->indices)
        emit_counts(json, "indices", polyhedron->indices, polyhedron->vertex_count);
    if (polyhedron->preimages && polyhedron->preimage_variables)
        emit_strings(json, "preimage_variables", polyhedron->preimage_variables,
                     polyhedron->preimage_size, true);
    if (polyhedron->preimages && polyhedron->has_fluxes)
        emit_bool(json, "metabolic", true);
    if (polyhedron->preimages)
        emit_matrix(json, "preimages", polyhedron->preimages,
                    polyhedron_generator_count(polyhedron), polyhedron->preimage_size);
    if (polyhedron->is_exact)
        write_exact(json, polyhedron);
    if (polyhedron->multipliers)
        emit_matrix(json, "multipliers", polyhedron->multipliers, polyhedron->facet_count,
                    polyhedron->multiplier_size);
    return HW_OK;
}
