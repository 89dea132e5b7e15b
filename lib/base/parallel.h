/* Independent jobs on several threads. */
#ifndef LIB_BASE_PARALLEL_H
#define LIB_BASE_PARALLEL_H

#include "hullwright.h"

/* Calls `job` for each index below `count`, on up to `threads` threads; 0 allows one for each core.
 * After a failure no more jobs start, and its status is returned. */
hw_status parallel_for(size_t count, unsigned threads,
                       hw_status (*job)(void *context, size_t index), void *context);

#endif
