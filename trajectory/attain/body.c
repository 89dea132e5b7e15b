/* The body of a region: the hull of its vertices, with its error bound and its names.
 *
 * A region is grown to the same share of each range, since a variable of small range can drive the
 * others. On unequal axes that is far finer than a Euclidean eps asks, so the body is then thinned
 * by what is left of eps. */
#include "trajectory/attain/region.h"

#include "hull/hull.h"
#include "lib/base/dense.h"
#include "trajectory/growth/states_body.h"

#include <stdlib.h>

/* Lists the vertices of the body that an approximation takes, and the ends of each coordinate's
 * range. */
static hw_status choose_vertices(const hw_polyhedron *body, const hw_polyhedron *coarse,
                                 struct indices *chosen)
{
    const size_t m = body->ambient;
    for (size_t v = 0; v < coarse->vertex_count; v++)
        TRY(indices_push(chosen, (uint32_t)body->indices[coarse->indices[v]]));
    for (size_t end = 0; end < 2 * m; end++) {
        const double *values = body->generators + end / 2, sign = end % 2 ? 1 : -1;
        size_t best = 0;
        for (size_t v = 1; v < body->vertex_count; v++)
            best = sign * values[v * m] > sign * values[best * m] ? v : best;
        TRY(indices_push(chosen, (uint32_t)body->indices[best]));
    }
    sort_indices(chosen->at, chosen->count);
    return HW_OK;
}

/* The body of some of the region's vertices, or with NULL of all. */
static hw_status body_of(const struct inner_region *inner, const struct indices *chosen,
                         hw_polyhedron **body, hw_error *error)
{
    const struct kinetics *kinetics = inner->streams.kinetics;
    const size_t n = kinetics->n, count = chosen ? chosen->count : inner->vertices.count;
    double *states = allocate(count * n, sizeof *states);
    for (size_t v = 0; states && v < count; v++)
        copy_vector(states + v * n,
                    stream_state(&inner->streams, inner->vertices.at[chosen ? chosen->at[v] : v]),
                    n);
    const hw_status status =
        states ? body_of_states(kinetics, states, count, inner->ranges, body, error)
               : HW_ERROR_MEMORY;
    for (size_t v = 0; status == HW_OK && chosen && chosen->at && v < (*body)->vertex_count; v++)
        (*body)->indices[v] = chosen->at[(*body)->indices[v]];
    free(states);
    return status;
}

/* Sets `moved` to the distance of the new body from the old. */
static hw_status thin(struct region *region, const struct inner_region *inner, double eps,
                      double *moved, hw_error *error)
{
    const hw_polyhedron *body = region->body;
    hw_polyhedron *coarse, *thinned = NULL;
    struct indices chosen = {0};
    const hw_options options = {.eps = eps, .threads = 1, .no_volume = true};
    TRY(hull_compute(body->generators, body->vertex_count, body->ambient, &options, NULL, &coarse,
                     error));
    hw_status status = HW_OK;
    if (coarse->outcome == HW_APPROXIMATE &&
        (status = choose_vertices(body, coarse, &chosen)) == HW_OK)
        status = body_of(inner, &chosen, &thinned, error);
    const bool taken = status == HW_OK && thinned && thinned->dimension == body->dimension;
    *moved = taken ? coarse->error_bound : 0;
    hw_polyhedron_free(taken ? region->body : thinned);
    region->body = taken ? thinned : region->body;
    hw_polyhedron_free(coarse);
    free(chosen.at);
    return status;
}

hw_status region_make_body(struct region *region, const struct inner_region *inner,
                           const struct attain_run *run)
{
    const struct kinetics *kinetics = inner->streams.kinetics;
    const struct range_span span = range_span_of(kinetics, inner->ranges);
    const double bound = inner->dimension ? inner->tolerance * span.widest : 0;
    double moved = 0;
    TRY(body_of(inner, NULL, &region->body, run->error));
    if (body_is_thinned(kinetics, span, run->options) && !inner->reason &&
        bound < run->options->eps && region->body->dimension == region->body->ambient)
        TRY(thin(region, inner, run->options->eps - bound, &moved, run->error));
    region->coarseness = inner->tolerance + moved / span.narrowest;
    region->body->command = "attain";
    polyhedron_set_error_bound(region->body, bound + moved);
    return hw_polyhedron_set_variables(region->body, kinetics->model->kept_names, NULL);
}
