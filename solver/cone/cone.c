/* What the two regimes share. */
#include "solver/cone/cone.h"

#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "solver/cone/dense_cone.h"
#include "solver/cone/prune.h"
#include "solver/cone/simplicial.h"

#include <stdlib.h>

hw_status cone_create(enum regime regime, const struct first_cone *first, struct cone **result)
{
    const bool dense = regime == REGIME_DENSE;
    const size_t size = first->size;
    struct cone *cone = allocate(1, dense ? sizeof(struct dense_cone) : sizeof(struct simplicial));
    *result = cone;
    if (!cone)
        return HW_ERROR_MEMORY;
    cone->methods = dense ? &dense_methods : &simplicial_methods;
    cone->regime = regime;
    cone->size = size;
    cone->noise = arena_numbers(&cone->arena, first->noise, size);
    ARENA_NEW(&cone->arena, cone->centre, size);
    if (cone->arena.failed)
        return HW_ERROR_MEMORY;
    scale_vector(cone->noise, dense ? DENSE_SLACK : 1, size);
    cone->thin_share = larger(THIN_BODY_SHARE, THIN_BODY_ASPECT * norm_max(cone->noise, size));
    TRY(numbers_append(&cone->constraints, first->constraints, size * size));
    for (uint32_t i = 0; i < size; i++) {
        add_multiple(cone->centre, 1 / (double)size, cone_constraint(cone, i), size);
        TRY(indices_push(&cone->labels, first->labels ? first->labels[i] : NO_INDEX));
    }
    return dense ? dense_start((struct dense_cone *)cone)
                 : simplicial_start((struct simplicial *)cone);
}

void cone_free(struct cone *cone)
{
    if (!cone)
        return;
    cone->methods->free(cone);
    free(cone->constraints.at);
    free(cone->labels.at);
    arena_free(&cone->arena);
    free(cone);
}

hw_status cone_cut(struct cone *cone, uint32_t generator, const double *constraint, uint32_t label,
                   bool *removed)
{
    TRY(numbers_append(&cone->constraints, constraint, cone->size));
    TRY(indices_push(&cone->labels, label));
    TRY(cone->methods->cut(cone, generator, removed));
    if (!*removed) {
        cone->constraints.count -= cone->size;
        cone->labels.count--;
    }
    return HW_OK;
}

hw_status cone_describe(struct cone *cone, struct double_description *result)
{
    bool *suspects = NULL;
    *result = (struct double_description){.size = cone->size, .volume = NAN};
    hw_status status = cone->methods->describe(cone, result, &suspects);
    result->constraints = cone->constraints;
    result->labels = cone->labels;
    cone->constraints = (struct numbers){0};
    cone->labels = (struct indices){0};
    if (status == HW_OK)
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
