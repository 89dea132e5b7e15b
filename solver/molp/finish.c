/* Turns the polyhedron that the loop leaves into the user's result. It goes back to the user's
 * units and gets its lines. Its generators are replaced by the archive's, which come straight
 * from the scalar problems. The volume, the preimages and the multipliers are added. */
#include "solver/molp/finish.h"

#include "lib/base/statistics.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/order.h"
#include "lib/geometry/volume.h"

#include <stdlib.h>

struct finish {
    const struct image_request *request;
    const struct geometry *geometry;
    hw_polyhedron *result;
    double error;
    double *weights, *y, *z; /* scratch */
};

/* Facets that meet at a shallow angle fix their vertex poorly. The sum of their normals has that
 * vertex as its only optimum, which the scalar problem gives to full accuracy. */
static hw_status polish_vertex(const struct finish *finish, const struct lists *facets_of,
                               size_t vertex)
{
    const struct image_request *request = finish->request;
    const struct geometry *geometry = finish->geometry;
    const hw_polyhedron *result = finish->result;
    const double *computed = polyhedron_generator(result, vertex);
    const size_t d = geometry->d;
    uint32_t label;
    zero_vector(finish->z, d);
    for (size_t i = 0; i < lists_size(facets_of, vertex); i++)
        add_multiple(finish->z, -1, polyhedron_facet(result, lists_at(facets_of, vertex)[i]), d);
    geometry_clip_weights(geometry, finish->z);
    frame_form_to_user(geometry->frame, finish->z, finish->weights);
    TRY(weighted_sum_solve(geometry->archive, finish->weights, NULL, &label));
    geometry_generator(geometry, label, finish->z);
    result->indices[vertex] = label;
    if (finish->z[0] == 1 &&
        distance(finish->z + 1, computed, d) <= LP_VERTEX_SHIFT * constraint_size(computed, d))
        return HW_OK;
    result->indices[vertex] = geometry->archive->kinds.count;
    frame_point_to_user(geometry->frame, computed, finish->y);
    return request->options.preimages
               ? scalar_failure(
                     geometry->archive->scalar,
                     "no feasible point attains a vertex, which therefore has no preimage")
               : archive_add_given(geometry->archive, GIVEN_POINT, finish->y);
}

static size_t nearest_ray(const struct finish *finish, const double *ray)
{
    const struct geometry *geometry = finish->geometry;
    size_t best = 0;
    double least = INFINITY;
    copy_vector(finish->z, ray, geometry->d);
    scale_vector(finish->z, 1 / norm_max(ray, geometry->d), geometry->d);
    for (size_t r = 0; r < geometry->recession->rays.count; r++) {
        const double gap = distance(finish->z, geometry->rays.at + r * geometry->d, geometry->d);
        if (gap < least) {
            least = gap;
            best = r;
        }
    }
    return geometry->recession->rays.at[best];
}

/* Gives the generators of the primal algorithm their labels. The vertices of an outer approximation
 * get none. */
static hw_status label_generators(const struct finish *finish)
{
    hw_polyhedron *result = finish->result;
    const size_t count = polyhedron_generator_count(result);
    struct lists facets_of;
    if (!(result->indices = allocate(count, sizeof *result->indices)))
        return HW_ERROR_MEMORY;
    for (size_t i = result->vertex_count; i < count; i++)
        result->indices[i] = nearest_ray(finish, polyhedron_generator(result, i));
    TRY(lists_transpose(&result->incidence, count, &facets_of));
    hw_status status = HW_OK;
    for (size_t v = 0; finish->error == 0 && v < result->vertex_count && status == HW_OK; v++)
        status = polish_vertex(finish, &facets_of, v);
    lists_free(&facets_of);
    return status;
}

static hw_status take_preimages(const struct finish *finish)
{
    const struct geometry *geometry = finish->geometry;
    hw_polyhedron *result = finish->result;
    const struct archive *archive = geometry->archive;
    const size_t size = result->preimage_size = archive->preimage_size;
    if (!(result->preimages = allocate(polyhedron_generator_count(result), size * sizeof(double))))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < polyhedron_generator_count(result); i++) {
        const double length =
            i < result->vertex_count
                ? 1
                : norm_two(archive_vector(archive, result->indices[i]), archive->n);
        for (size_t j = 0; j < size; j++)
            result->preimages[i * size + j] =
                archive->preimages.at[result->indices[i] * size + j] / length;
    }
    return HW_OK;
}

/* The multipliers of a facet are the dual solution of its weighted sum. */
static hw_status find_multipliers(const struct finish *finish)
{
    const struct image_request *request = finish->request;
    const struct geometry *geometry = finish->geometry;
    hw_polyhedron *result = finish->result;
    const size_t n = result->ambient,
                 size = geometry->archive->scalar->rows + hw_program_column_count(request->program);
    double *weights = finish->weights;
    result->multiplier_size = size;
    if (!(result->multipliers = allocate(result->facet_count, size * sizeof(double))))
        return HW_ERROR_MEMORY;
    for (size_t f = 0; f < result->facet_count; f++) {
        enum lp_outcome outcome;
        copy_vector(weights, polyhedron_facet(result, f), n);
        scale_vector(weights, -1, n);
        const uint8_t *basis = archive_basis(
            geometry->archive, (uint32_t)result->indices[lists_at(&result->incidence, f)[0]]);
        if (basis)
            TRY(scalar_load_basis(geometry->archive->scalar, basis));
        TRY(scalar_minimize(geometry->archive->scalar, weights, &outcome, NULL));
        if (outcome != LP_OPTIMAL)
            return scalar_failure(
                geometry->archive->scalar,
                "the weighted sum of a facet has no optimum, and so no multipliers");
        scalar_multipliers(geometry->archive->scalar, weights, result->multipliers + f * size);
        scale_vector(result->multipliers + f * size, -1, size);
    }
    return HW_OK;
}

static hw_status convert(const struct finish *finish)
{
    const struct image_request *request = finish->request;
    const struct geometry *geometry = finish->geometry;
    hw_polyhedron *result = finish->result;
    const struct archive *archive = geometry->archive;
    const bool outer = request->primal && finish->error > 0;
    const bool measured = request->kind == PROJECTION && !geometry->recession->rays.count &&
                          !geometry->frame->dropped && !request->options.no_volume;
    if (result->ray_count != geometry->recession->rays.count)
        return scalar_failure(geometry->archive->scalar,
                              "the result has another number of rays than the recession cone");
    if (!result->indices)
        TRY(label_generators(finish));
    /* A proof measures a polytope of full dimension itself. */
    const bool is_proved = request->options.exact && result->dimension == archive->n;
    if (measured && isnan(result->volume) && !is_proved) {
        statistics_phase("volume");
        TRY(polytope_measure(result));
    }
    result->volume = measured ? result->volume : NAN;
    if (geometry->frame->dropped)
        TRY(polyhedron_add_lines(result, geometry->frame->dropped));
    TRY(frame_polyhedron_to_user(geometry->whole, outer ? NULL : archive->vectors.at, result));
    for (size_t i = result->vertex_count; i < polyhedron_generator_count(result); i++) {
        copy_vector(polyhedron_generator(result, i), archive_vector(archive, result->indices[i]),
                    archive->n);
        normalize(polyhedron_generator(result, i), archive->n);
    }
    polyhedron_set_error_bound(result, finish->error);
    TRY(polyhedron_sort(result));
    if (request->options.preimages && outer)
        warn_at(&request->options, NOWHERE,
                "the vertices of an outer approximation have no preimages");
    if (request->options.preimages && !outer)
        TRY(take_preimages(finish));
    if (request->options.multipliers)
        TRY(find_multipliers(finish));
    free(result->indices);
    result->indices = NULL;
    return request_label(request, result);
}

hw_status finish_image(const struct image_request *request, const struct geometry *geometry,
                       double error, hw_polyhedron *result)
{
    const size_t size = geometry->archive->n + 1;
    double *scratch = allocate(3 * size, sizeof *scratch);
    if (!scratch)
        return HW_ERROR_MEMORY;
    const hw_status status = convert(&(struct finish){request, geometry, result, error, scratch,
                                                      scratch + size, scratch + 2 * size});
    free(scratch);
    return status;
}
