/* Independent jobs on several threads. */
#ifndef LIB_BASE_PARALLEL_H
#define LIB_BASE_PARALLEL_H

#include "lib/base/watch.h"

/* Threads that wait for work. They start when they are first needed. */
struct crew;

/* No two jobs run at once with the same `member`, which is 0 on the calling thread. */
typedef hw_status crew_job(void *context, size_t index, size_t member);

/* Of up to `threads` members; 0 allows one for each core. Returns NULL for want of memory. */
struct crew *crew_create(unsigned threads);
void crew_free(struct crew *crew);
/* A NULL crew is the calling thread alone. */
size_t crew_size(const struct crew *crew);

/* Calls `job` for each index below `count`. After a failure no more jobs start, and its status is
 * returned. The calling thread polls the watch, which may be NULL, between jobs and while it waits.
 */
hw_status crew_run(struct crew *crew, size_t count, crew_job *job, void *context,
                   struct watch *watch);
/* For a long job: HW_OK, or the failure of another. */
hw_status crew_status(const struct crew *crew);

/* The same, with a crew of its own. */
hw_status parallel_for(size_t count, unsigned threads, crew_job *job, void *context);

#endif
