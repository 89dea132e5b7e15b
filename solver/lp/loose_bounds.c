/* Leaves out the bounds that probably stand for "none".
 *
 * Such a bound does harm even if no optimum depends on it. It would set the scale of the program,
 * and a variable that happened to rest on it would swamp the others in round-off. The image of the
 * relaxed program contains the true one, and equals it if each of its points and rays comes from an
 * x within the bounds that were left out. So a wrong guess costs only time: the caller checks each
 * x (feasibility.c), restores the bounds that it passes, and starts again. */
#include "solver/lp/loose_bounds.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

#include <float.h>
#include <stdlib.h>

enum { EXPONENTS = DBL_MAX_EXP - DBL_MIN_EXP + DBL_MANT_DIG };

static size_t variable_count(const hw_program *program)
{
    return sparse_rows(&program->rows) + program->columns;
}

/* Goes up through the binary exponents that the bounds have, to the first wide gap that ends at a
 * large one. The column of constants has no bound of the user's. */
double loose_bound_size(const hw_program *program)
{
    const int least = DBL_MIN_EXP - DBL_MANT_DIG;
    bool occurs[EXPONENTS] = {false};
    for (size_t v = 0; v < variable_count(program) - program->has_unit; v++) {
        const struct interval *bounds = variable_bounds(program, v);
        const double sides[] = {bounds->lower.value, bounds->upper.value};
        for (size_t side = 0; side < 2; side++)
            if (isfinite(sides[side]) && sides[side] != 0)
                occurs[ilogb(sides[side]) - least] = true;
    }
    double below = INFINITY;
    for (int i = 0; i < EXPONENTS; i++)
        if (occurs[i]) {
            const double size = ldexp(1, i + least);
            if (size >= LEAST_LOOSE_BOUND && size >= LOOSE_BOUND_GAP * below)
                return size;
            below = size;
        }
    return INFINITY;
}

/* A bound that keeps its variable away from zero is meant, however large. */
struct interval without_loose_bounds(struct interval bounds, double size)
{
    if (bounds.lower.value <= -size && bounds.upper.value > -size)
        bounds.lower = typed_of(-INFINITY);
    if (bounds.upper.value >= size && bounds.lower.value < size)
        bounds.upper = typed_of(INFINITY);
    return bounds;
}

static bool is_relaxed(const struct relaxation *relaxation, size_t variable)
{
    const struct interval *given = variable_bounds(relaxation->given, variable),
                          *own = variable_bounds(&relaxation->program, variable);
    return own->lower.value != given->lower.value || own->upper.value != given->upper.value;
}

hw_status relaxation_create(const hw_program *given, struct relaxation *relaxation)
{
    hw_program *program = &relaxation->program;
    *relaxation = (struct relaxation){.given = given, .program = *given};
    program->row_bounds = allocate(sparse_rows(&given->rows), sizeof *program->row_bounds);
    program->column_bounds = allocate(given->columns, sizeof *program->column_bounds);
    if (!program->row_bounds || !program->column_bounds)
        return HW_ERROR_MEMORY;
    const double size = loose_bound_size(given);
    for (size_t v = 0; v < variable_count(given); v++) {
        *variable_bounds(program, v) = without_loose_bounds(*variable_bounds(given, v), size);
        relaxation->dropped += is_relaxed(relaxation, v);
    }
    return HW_OK;
}

void relaxation_free(struct relaxation *relaxation)
{
    free(relaxation->program.row_bounds);
    free(relaxation->program.column_bounds);
}

void relaxation_restore(struct relaxation *relaxation, size_t variable)
{
    relaxation->dropped -= is_relaxed(relaxation, variable);
    *variable_bounds(&relaxation->program, variable) =
        *variable_bounds(relaxation->given, variable);
}

void relaxation_restore_all(struct relaxation *relaxation)
{
    for (size_t v = 0; v < variable_count(relaxation->given); v++)
        relaxation_restore(relaxation, v);
}
