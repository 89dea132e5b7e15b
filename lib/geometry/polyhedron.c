/* The polyhedron type: its creation, copying and release, and the public accessors. */
#include "lib/geometry/polyhedron.h"

#include "lib/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

hw_polyhedron *polyhedron_create(size_t ambient)
{
    hw_polyhedron *polyhedron = allocate(1, sizeof *polyhedron);
    if (polyhedron)
        *polyhedron = (hw_polyhedron){.outcome = HW_INFEASIBLE, .ambient = ambient, .volume = NAN};
    return polyhedron;
}

void hw_polyhedron_free(hw_polyhedron *polyhedron)
{
    if (!polyhedron)
        return;
    free(polyhedron->generators);
    free(polyhedron->facets);
    free(polyhedron->equations);
    lists_free(&polyhedron->incidence);
    free(polyhedron->areas);
    free(polyhedron->centroid_offset);
    free(polyhedron->stated_measures);
    free(polyhedron->stated_boundary.at);
    free(polyhedron->indices);
    free(polyhedron->direction);
    free(polyhedron->preimages);
    free(polyhedron->multipliers);
    free(polyhedron->open.at);
    for (size_t part = 0; part < PART_COUNT; part++)
        texts_free(&polyhedron->exact[part]);
    lists_free(&polyhedron->stated_edges);
    arena_free(&polyhedron->names);
    arena_free(&polyhedron->preimage_names);
    free(polyhedron);
}

hw_status polytope_copy(const hw_polyhedron *polytope, hw_polyhedron **result)
{
    hw_polyhedron *copy = *result = duplicate(polytope, 1, sizeof *polytope);
    if (!copy)
        return HW_ERROR_MEMORY;
    const size_t n = polytope->ambient, facets = polytope->facet_count;
    struct lists *incidence = &copy->incidence;
    copy->equations = copy->centroid_offset = NULL;
    copy->areas = polytope->areas ? duplicate(polytope->areas, facets, sizeof(double)) : NULL;

    copy->generators = duplicate(polytope->generators, polytope->vertex_count * n, sizeof(double));
    copy->facets = duplicate(polytope->facets, facets * (n + 1), sizeof(double));
    copy->indices = duplicate(polytope->indices, polytope->vertex_count, sizeof(size_t));
    incidence->capacity = facets + 1;
    incidence->items.capacity = incidence->items.count;
    incidence->start = duplicate(incidence->start, facets + 1, sizeof(size_t));
    incidence->items.at = duplicate(incidence->items.at, incidence->items.count, sizeof(uint32_t));
    return (copy->areas || !polytope->areas) && copy->generators && copy->facets && copy->indices &&
                   incidence->start && incidence->items.at
               ? HW_OK
               : HW_ERROR_MEMORY;
}

hw_status polyhedron_add_lines(hw_polyhedron *polyhedron, size_t count)
{
    const size_t d = polyhedron->ambient, n = d + count,
                 old = polyhedron_generator_count(polyhedron);
    double *generators = allocate(old + count, n * sizeof *generators);
    double *facets = allocate(polyhedron->facet_count, (n + 1) * sizeof *facets);
    if (!generators || !facets) {
        free(generators);
        free(facets);
        return HW_ERROR_MEMORY;
    }
    for (size_t i = 0; i < old; i++)
        memcpy(generators + i * n, polyhedron_generator(polyhedron, i), d * sizeof *generators);
    for (size_t i = 0; i < count; i++)
        generators[(old + i) * n + d + i] = 1;
    for (size_t f = 0; f < polyhedron->facet_count; f++) {
        memcpy(facets + f * (n + 1), polyhedron_facet(polyhedron, f), d * sizeof *facets);
        facets[f * (n + 1) + n] = polyhedron_facet(polyhedron, f)[d];
    }
    free(polyhedron->generators);
    free(polyhedron->facets);
    polyhedron->generators = generators;
    polyhedron->facets = facets;
    polyhedron->ambient = polyhedron->dimension = n;
    polyhedron->line_count = count;
    return HW_OK;
}

const char *polyhedron_inconsistent_key(const hw_polyhedron *polyhedron)
{
    const size_t counts[] = {polyhedron->vertex_count, polyhedron->ray_count,
                             polyhedron->line_count, polyhedron->facet_count,
                             polyhedron->equation_count};
    if (polyhedron->outcome == HW_STOPPED)
        return NULL;
    for (size_t part = 0; polyhedron->is_exact && part < COUNT_OF(counts); part++)
        if (polyhedron->exact[part].count !=
            counts[part] * (polyhedron->ambient + (part >= HW_PART_FACETS)))
            return "exact";
    if (polyhedron->outcome != HW_INFEASIBLE &&
        (polyhedron->vertex_count == 0 ||
         polyhedron->dimension + polyhedron->equation_count != polyhedron->ambient ||
         polyhedron->line_count > polyhedron->dimension))
        return "dimension";
    bool fits = polyhedron->incidence.count == polyhedron->facet_count;
    for (size_t i = 0; i < polyhedron->incidence.items.count; i++)
        fits &= polyhedron->incidence.items.at[i] < polyhedron_generator_count(polyhedron);
    for (size_t f = 0; f < polyhedron->incidence.count; f++)
        fits &= lists_size(&polyhedron->incidence, f) > 0;
    return fits ? NULL : "incidence";
}

hw_status polyhedron_require_whole(const hw_polyhedron *polyhedron, hw_error *error)
{
    return polyhedron->is_mere_claim
               ? BAD_INPUT(error, NOWHERE, "this claim is no whole result: it can only be verified")
               : HW_OK;
}

hw_status polyhedron_require_solid(const hw_polyhedron *polyhedron, const char *what,
                                   hw_error *error)
{
    TRY(polyhedron_require_whole(polyhedron, error));
    if (polyhedron_is_solid(polyhedron))
        return HW_OK;
    return BAD_INPUT(
        error, NOWHERE, "only a polytope of full dimension has %s, and this set %s", what,
        polyhedron->outcome == HW_INFEASIBLE              ? "is empty"
        : polyhedron->outcome == HW_STOPPED               ? "is the partial result of a stopped run"
        : polyhedron->ray_count || polyhedron->line_count ? "is unbounded"
        : polyhedron->dimension < polyhedron->ambient     ? "is flat"
                                                          : "was computed without its facets");
}

hw_status polyhedron_require_facets(const hw_polyhedron *polyhedron, hw_error *error)
{
    return polyhedron->vertices_only
               ? BAD_INPUT(error, NOWHERE,
                           "this needs the facets, and the hull has only its vertices")
               : polyhedron_require_whole(polyhedron, error);
}

void polyhedron_set_error_bound(hw_polyhedron *polyhedron, double bound)
{
    polyhedron->error_bound = bound;
    polyhedron->outcome = bound > 0 ? HW_APPROXIMATE : HW_SOLVED;
}

/* A partial result has neither lines nor equations, and without them its two parts lie apart. */
void polyhedron_set_stopped(hw_polyhedron *polyhedron)
{
    const bool is_whole =
        polyhedron->vertex_count && !polyhedron->line_count && !polyhedron->equation_count;
    polyhedron->error_bound = is_whole ? 0 : INFINITY;
    polyhedron->line_count = polyhedron->equation_count = 0;
    polyhedron->outcome = HW_STOPPED;
    polyhedron->volume = NAN;
    lists_free(&polyhedron->incidence);
}

hw_outcome hw_polyhedron_outcome(const hw_polyhedron *polyhedron)
{
    return polyhedron->outcome;
}

double hw_polyhedron_error_bound(const hw_polyhedron *polyhedron)
{
    return polyhedron->error_bound;
}

size_t hw_polyhedron_ambient_dimension(const hw_polyhedron *polyhedron)
{
    return polyhedron->ambient;
}

int hw_polyhedron_dimension(const hw_polyhedron *polyhedron)
{
    return polyhedron->outcome == HW_INFEASIBLE || polyhedron->dimension == SIZE_MAX
               ? -1
               : (int)polyhedron->dimension;
}

double hw_polyhedron_volume(const hw_polyhedron *polyhedron)
{
    return polyhedron->volume;
}

size_t hw_polyhedron_vertex_count(const hw_polyhedron *polyhedron)
{
    return polyhedron->vertex_count;
}

size_t hw_polyhedron_ray_count(const hw_polyhedron *polyhedron)
{
    return polyhedron->ray_count;
}

size_t hw_polyhedron_line_count(const hw_polyhedron *polyhedron)
{
    return polyhedron->line_count;
}

size_t hw_polyhedron_facet_count(const hw_polyhedron *polyhedron)
{
    return polyhedron->facet_count;
}

size_t hw_polyhedron_equation_count(const hw_polyhedron *polyhedron)
{
    return polyhedron->equation_count;
}

const double *hw_polyhedron_vertices(const hw_polyhedron *polyhedron)
{
    return polyhedron->generators;
}

const double *hw_polyhedron_rays(const hw_polyhedron *polyhedron)
{
    return polyhedron->ray_count ? polyhedron_generator(polyhedron, polyhedron->vertex_count)
                                 : NULL;
}

const double *hw_polyhedron_lines(const hw_polyhedron *polyhedron)
{
    return polyhedron->line_count
               ? polyhedron_generator(polyhedron, polyhedron_generator_count(polyhedron))
               : NULL;
}

const double *hw_polyhedron_facets(const hw_polyhedron *polyhedron)
{
    return polyhedron->facets;
}

const double *hw_polyhedron_equations(const hw_polyhedron *polyhedron)
{
    return polyhedron->equations;
}

const size_t *hw_polyhedron_indices(const hw_polyhedron *polyhedron)
{
    return polyhedron->indices;
}

const char *hw_polyhedron_command(const hw_polyhedron *polyhedron)
{
    return polyhedron->command;
}

bool hw_polyhedron_is_vertices_only(const hw_polyhedron *polyhedron)
{
    return polyhedron->vertices_only;
}

bool hw_polyhedron_is_exact(const hw_polyhedron *polyhedron)
{
    return polyhedron->is_exact;
}

const char *hw_polyhedron_exact(const hw_polyhedron *polyhedron, hw_part part, size_t index)
{
    return (size_t)part < PART_COUNT && index < polyhedron->exact[part].count
               ? texts_at(&polyhedron->exact[part], index)
               : NULL;
}

const double *hw_polyhedron_preimages(const hw_polyhedron *polyhedron)
{
    return polyhedron->preimages;
}

bool hw_polyhedron_is_integer_hull(const hw_polyhedron *polyhedron)
{
    return polyhedron->is_integer_hull;
}

size_t hw_polyhedron_preimage_variables(const hw_polyhedron *polyhedron, const char *const **names)
{
    *names = polyhedron->preimages ? polyhedron->preimage_variables : NULL;
    return polyhedron->preimages ? polyhedron->preimage_size : 0;
}

const double *hw_polyhedron_multipliers(const hw_polyhedron *polyhedron)
{
    return polyhedron->multipliers;
}

size_t hw_polyhedron_multiplier_count(const hw_polyhedron *polyhedron)
{
    return polyhedron->multipliers ? polyhedron->multiplier_size : 0;
}

const char *const *hw_polyhedron_variables(const hw_polyhedron *polyhedron)
{
    return polyhedron->variables;
}

size_t hw_polyhedron_incidence(const hw_polyhedron *polyhedron, size_t facet,
                               const uint32_t **generators)
{
    const bool exists = facet < polyhedron->incidence.count;
    *generators = exists ? lists_at(&polyhedron->incidence, facet) : NULL;
    return exists ? lists_size(&polyhedron->incidence, facet) : 0;
}

hw_status hw_polyhedron_set_variables(hw_polyhedron *polyhedron, const char *const *names,
                                      hw_error *error)
{
    struct arena arena = {0};
    const char **copies = names ? arena_strings(&arena, names, polyhedron->ambient) : NULL;
    if (arena.failed) {
        arena_free(&arena);
        return error_finish(error, HW_ERROR_MEMORY);
    }
    arena_free(&polyhedron->names);
    polyhedron->names = arena;
    polyhedron->variables = copies;
    return error_finish(error, HW_OK);
}
