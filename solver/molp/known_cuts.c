/* Searches the known constraints for the most violated one. They are stored in blocks of LANES,
 * coordinate by coordinate, so that a vector kernel gives the slacks of a whole block. Many
 * constraints in few dimensions are searched through k-d trees instead. */
#include "solver/molp/known_cuts.h"

#include "lib/base/status.h"

#include <stdlib.h>

enum { MANY_CONSTRAINTS = 256, LARGEST_SIZE_FOR_TREES = 5 };

void known_cuts_clear(struct known_cuts *known)
{
    known->constraints.count = known->labels.count = known->forest.order.count = 0;
}

void known_cuts_free(struct known_cuts *known)
{
    free(known->constraints.at);
    free(known->labels.at);
    free(known->blocks.at);
    box_forest_free(&known->forest);
}

hw_status known_cuts_add(struct known_cuts *known, const double *constraint, uint32_t label)
{
    const size_t size = known->size, index = known->labels.count,
                 first = index / LANES * LANES * size;
    TRY(RESERVE(known->blocks.at, known->blocks.capacity, first + LANES * size));
    if (index % LANES == 0)
        zero_vector(known->blocks.at + first, LANES * size);
    for (size_t k = 0; k < size; k++)
        known->blocks.at[first + k * LANES + index % LANES] = constraint[k];
    TRY(numbers_append(&known->constraints, constraint, size));
    if (size <= LARGEST_SIZE_FOR_TREES && index >= MANY_CONSTRAINTS)
        TRY(box_forest_grow(&known->forest, known->constraints.at, index + 1, size));
    return indices_push(&known->labels, label);
}

double known_cuts_least_slack(const struct known_cuts *known, const double *generator, size_t count,
                              double enough, size_t *index)
{
    const size_t covered = known->forest.order.count <= count ? known->forest.order.count : 0;
    double least = covered ? box_forest_least(&known->forest, known->constraints.at, known->size,
                                              generator, enough, index)
                           : 0,
           slacks[LANES];
    for (size_t first = covered / LANES * LANES; first < count; first += LANES) {
        known->kernels->slacks(known->blocks.at + first * known->size, 1, 0, generator, known->size,
                               slacks);
        for (size_t i = 0; i < LANES && first + i < count; i++) {
            *index = slacks[i] < least ? first + i : *index;
            least = smaller(slacks[i], least);
        }
    }
    return least;
}

bool known_cuts_find(const struct known_cuts *known, const struct cone *cone,
                     const double *generator, size_t count, size_t *index)
{
    return known_cuts_least_slack(known, generator, count, -INFINITY, index) < 0 &&
           cone_violates(cone, generator, known->constraints.at + *index * cone->size);
}

void known_cuts_take(const struct known_cuts *known, size_t index, struct cut *cut)
{
    const size_t size = known->size;
    copy_vector(cut->constraint, known->constraints.at + index * size, size);
    cut->label = known->labels.at[index];
    cut->found = true;
}
