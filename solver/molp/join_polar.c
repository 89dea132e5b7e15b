/* The two operations of the polyhedral calculus that have to solve a linear program. The
 * formulas for the convex hull of a union and for the polar fail for the empty set, so each
 * operand is first tested for feasibility. The formulas themselves are in
 * solver/program/calculus.c. */
#include "solver/molp/image.h"
#include "solver/program/calculus.h"

/* Projects the feasible set by one objective that is zero, which gives a point or nothing. */
static hw_status is_empty(const hw_program *program, bool *empty, hw_error *error)
{
    hw_program constraints = *program;
    hw_polyhedron *point;
    size_t starts[2] = {0};
    constraints.objectives = (struct sparse){.pattern = {.count = 1, .start = starts}};
    constraints.variables = NULL;
    TRY(error_finish(error, image_compute(&constraints, PROJECTION, NULL, NULL, &point, error)));
    *empty = hw_polyhedron_outcome(point) == HW_INFEASIBLE;
    hw_polyhedron_free(point);
    return HW_OK;
}

hw_status hw_poly_join(const hw_program *a, const hw_program *b, hw_program **result,
                       hw_error *error)
{
    bool empty[2];
    *result = NULL;
    TRY(is_empty(a, &empty[0], error));
    TRY(is_empty(b, &empty[1], error));
    return calculus_join(a, b, empty, result, error);
}

hw_status hw_poly_polar(const hw_program *a, hw_program **result, hw_error *error)
{
    bool empty;
    *result = NULL;
    TRY(is_empty(a, &empty, error));
    return calculus_polar(a, empty, result, error);
}
