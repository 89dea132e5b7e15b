/* The body of the kernels. kernels.c includes it once for each instruction set, with KERNEL() to
 * name things, KERNEL_TARGET to pick the instructions, and KERNEL_BYTES as their width. */

typedef double KERNEL(reals) __attribute__((vector_size(KERNEL_BYTES)));
typedef uint64_t KERNEL(words) __attribute__((vector_size(KERNEL_BYTES)));

KERNEL_TARGET static inline KERNEL(reals) KERNEL(load)(const double *values)
{
    KERNEL(reals) vector;
    memcpy(&vector, values, sizeof vector);
    return vector;
}

KERNEL_TARGET static inline void KERNEL(store)(double *values, KERNEL(reals) vector)
{
    memcpy(values, &vector, sizeof vector);
}

KERNEL_TARGET static inline KERNEL(reals)
    KERNEL(pick)(KERNEL(words) mask, KERNEL(reals) a, KERNEL(reals) b)
{
    return (KERNEL(reals))((mask & (KERNEL(words))a) | (~mask & (KERNEL(words))b));
}

#include "solver/kernels/cone_template.h"
#include "solver/kernels/point_template.h"
#include "solver/kernels/simplex_template.h"

static const struct kernels KERNEL(kernels) = {
    KERNEL(lay_out_facets), KERNEL(find_owners), KERNEL(outside_core), KERNEL(outside_planes),
    KERNEL(slacks),         KERNEL(first_below), KERNEL(at_least),     KERNEL(list),
    KERNEL(maximal),        KERNEL(signs),       KERNEL(fill),         KERNEL(add_rows),
    KERNEL(combine),        KERNEL(descends),    KERNEL(hold),         KERNEL(least_ratio),
    KERNEL(steepest),       KERNEL(reprice)};

#undef KERNEL
#undef KERNEL_TARGET
#undef KERNEL_BYTES
