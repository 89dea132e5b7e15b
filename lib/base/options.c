/* The default options, and the checks on those that a caller gives. */
#include "lib/base/options.h"

#include "lib/base/limits.h"
#include "lib/base/status.h"

#include <math.h>

hw_options hw_default_options(void)
{
    return (hw_options){.algorithm = HW_ALGORITHM_AUTO};
}

hw_status options_resolve(const hw_options *given, hw_options *options, hw_error *error)
{
    *options = given ? *given : hw_default_options();
    TRY(require_rounding_to_nearest(error));
    if (!isfinite(options->eps) || options->eps < 0)
        return BAD_INPUT(error, NOWHERE, "eps must be a finite number that is not negative");
    if (!isfinite(options->delta) || options->delta < 0)
        return BAD_INPUT(error, NOWHERE, "delta must be a finite number that is not negative");
    if (!(options->time_limit >= 0))
        return BAD_INPUT(error, NOWHERE, "the time limit must not be negative");
    if (options->samples == 1 || options->samples > LIMIT_SAMPLES)
        return BAD_INPUT(error, NOWHERE, "samples must be from 2 to the limit of %d",
                         LIMIT_SAMPLES);
    if (options->integer && options->relax)
        return BAD_INPUT(error, NOWHERE,
                         "integer variables are kept or relaxed: give one of the two");
    if ((unsigned)options->algorithm > HW_ALGORITHM_DUAL)
        return BAD_INPUT(error, NOWHERE, "algorithm must be auto, primal or dual");
    return HW_OK;
}

hw_status options_allow_proof(const hw_options *options, size_t coordinates, hw_error *error)
{
    if (options->exact && options->eps > 0)
        return BAD_INPUT(error, NOWHERE, "an exact result has no eps: give one of the two");
    if (options->exact && coordinates > LIMIT_OBJECTIVES)
        return BAD_INPUT(error, NOWHERE, "an exact result has at most %d coordinates",
                         LIMIT_OBJECTIVES);
    return HW_OK;
}
