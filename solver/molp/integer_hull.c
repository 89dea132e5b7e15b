/* Makes branch and cut the oracle of the dual algorithm, which asks for nothing but weighted sums.
 *
 * The integer points of a rational polyhedron, if there are any, have a convex hull with the same
 * recession cone (Meyer, 1974). So the relaxation still decides whether a sum is bounded, and gives
 * the rays. Only a bounded sum goes on to solver/lp/integer_sums.c. Its optimum has no basis, so
 * the re-optimiser has nothing to start from, and every facet is tested through the scalar problem.
 */
#include "solver/molp/integer_hull.h"

#include "lib/base/dense.h"
#include "solver/lp/integer_sums.h"

/* A stop within a long search still adds to both bounds of the checkpoint. */
static hw_status keep(void *context, const double *y, const double *weights, double value)
{
    struct archive *archive = context;
    if (y)
        TRY(archive_add_given(archive, GIVEN_POINT, y));
    return isfinite(value) && norm_max(weights, archive->n) > 0
               ? archive_add_plane(archive, weights, value)
               : HW_OK;
}

hw_status integer_hull_attach(const hw_program *program, struct archive *archive)
{
    struct scalar *scalar = archive->scalar;
    archive->basis_bytes = 0;
    return integer_sums_create(program, scalar->simplex, scalar->monitor,
                               (struct stop_listener){keep, archive}, &scalar->integer);
}
