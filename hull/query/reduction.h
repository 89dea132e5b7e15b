/* What lies behind the public hw_reduction. */
#ifndef HULL_QUERY_REDUCTION_H
#define HULL_QUERY_REDUCTION_H

#include "lib/base/texts.h"

struct reduction {
    hw_reduction public; /* first, so that a pointer to it is one to the whole */
    struct texts words;  /* the numbers of its rows, as they were typed */
    struct arena arena;
};

#endif
