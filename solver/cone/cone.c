/* The part of a cone that all regimes share: its list of constraints, the error bounds that new
 * generators inherit, and the dispatch to the regime's own methods. */
#include "solver/cone/cone.h"

#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "solver/cone/cddlib_cone.h"
#include "solver/cone/dense_cone.h"
#include "solver/cone/planar.h"
#include "solver/cone/prune.h"
#include "solver/cone/simplicial.h"

#include <stdlib.h>

hw_status cone_create(enum regime regime, const struct first_cone *first, struct cone **result)
{
    static const struct cone_methods *const methods[] = {&simplicial_methods, &dense_methods,
                                                         &cddlib_methods, &planar_methods};
    const size_t size = first->size;
    struct cone *cone = allocate(1, methods[regime]->bytes);
    *result = cone;
    if (!cone)
        return HW_ERROR_MEMORY;
    cone->methods = methods[regime];
    cone->keeps_error_bounds = first->keeps_error_bounds;
    cone->monitor = first->monitor;
    cone->workers = first->workers;
    cone->error = first->error;
    cone->hash_seed = 1;
    cone->regime = regime;
    cone->size = size;
    cone->noise = arena_numbers(&cone->arena, first->noise, size);
    ARENA_NEW(&cone->arena, cone->centre, size);
    if (cone->arena.failed)
        return HW_ERROR_MEMORY;
    if (regime != REGIME_SIMPLICIAL && regime != REGIME_PLANAR)
        scale_vector(cone->noise, DENSE_SLACK, size);
    cone->thin_share = larger(THIN_BODY_SHARE, THIN_BODY_ASPECT * norm_max(cone->noise, size));
    TRY(RESERVE(cone->constraints.at, cone->constraints.capacity, (size + first->expected) * size));
    TRY(RESERVE(cone->labels.at, cone->labels.capacity, size + first->expected));
    TRY(numbers_append(&cone->constraints, first->constraints, size * size));
    for (uint32_t i = 0; i < size; i++) {
        add_multiple(cone->centre, 1 / (double)size, cone_constraint(cone, i), size);
        TRY(indices_push(&cone->labels, first->labels ? first->labels[i] : NO_INDEX));
    }
    return cone->methods->start(cone);
}

void cone_free(struct cone *cone)
{
    if (!cone)
        return;
    cone->methods->free(cone);
    free(cone->constraints.at);
    free(cone->labels.at);
    free(cone->error_bounds.at);
    arena_free(&cone->arena);
    free(cone);
}

hw_status cone_append(struct cone *cone, const double *constraint, uint32_t label)
{
    struct numbers *all = &cone->constraints;
    TRY(RESERVE(all->at, all->capacity, all->count + cone->size));
    copy_vector(all->at + all->count, constraint, cone->size);
    all->count += cone->size;
    return indices_push(&cone->labels, label);
}

hw_status cone_cut(struct cone *cone, uint32_t generator, const double *constraint, uint32_t label,
                   bool *removed)
{
    TRY(cone_append(cone, constraint, label));
    TRY(cone->methods->cut(cone, generator, removed));
    if (!*removed) {
        cone->constraints.count -= cone->size;
        cone->labels.count--;
    }
    return HW_OK;
}

static double stored_error_bound(const struct cone *cone, uint32_t generator)
{
    return generator < cone->error_bounds.count ? cone->error_bounds.at[generator] : INFINITY;
}

static hw_status store_error_bound(struct cone *cone, uint32_t generator, double error_bound)
{
    while (cone->error_bounds.count <= generator)
        TRY(numbers_append(&cone->error_bounds, &(double){INFINITY}, 1));
    cone->error_bounds.at[generator] = error_bound;
    return HW_OK;
}

double cone_error_bound(const struct cone *cone, uint32_t generator, const double *coordinates)
{
    const double error_bound = stored_error_bound(cone, generator);
    return error_bound == 0 || isinf(error_bound)
               ? error_bound
               : error_bound * fabs(dot(coordinates, cone->centre, cone->size));
}

hw_status cone_set_error_bound(struct cone *cone, uint32_t generator, const double *coordinates,
                               double error_bound)
{
    return store_error_bound(
        cone, generator,
        error_bound == 0 ? 0 : error_bound / fabs(dot(coordinates, cone->centre, cone->size)));
}

hw_status cone_inherit(struct cone *cone, uint32_t child, const uint32_t parents[2],
                       const double weights[2])
{
    const double a = stored_error_bound(cone, parents[0]), b = stored_error_bound(cone, parents[1]);
    const double mean = (weights[0] * a + weights[1] * b) / (weights[0] + weights[1]);
    return store_error_bound(cone, child,
                             weights[0] > 0 && weights[1] > 0
                                 ? smaller(mean * (1 + ERROR_BOUND_MARGIN), larger(a, b))
                                 : larger(a, b));
}

hw_status cone_describe(struct cone *cone, struct double_description *result)
{
    bool *suspects = NULL;
    *result = (struct double_description){.size = cone->size, .volume = NAN};
    hw_status status = cone->methods->describe(cone, result, &suspects);
    if (status == STOPPED)
        return status;
    cone->is_spent = true;
    result->constraints = cone->constraints;
    result->labels = cone->labels;
    cone->constraints = (struct numbers){0};
    cone->labels = (struct indices){0};
    if (status == HW_OK && !result->is_irredundant)
        status = prune(result, suspects);
    free(suspects);
    return status;
}

void double_description_free(struct double_description *description)
{
    free(description->generators.at);
    free(description->constraints.at);
    free(description->labels.at);
    lists_free(&description->incidence);
    *description = (struct double_description){0};
}
