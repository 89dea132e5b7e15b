/* Independent jobs on several threads. */
#ifndef LIB_BASE_WORKER_POOL_H
#define LIB_BASE_WORKER_POOL_H

#include "lib/base/monitor.h"

/* Threads that wait for work. They start when they are first needed. */
struct worker_pool;

/* No two jobs run at once with the same `worker`, which is below worker_pool_size(), and is 0 on
 * the calling thread. So it can index scratch memory. */
typedef hw_status worker_pool_job(void *context, size_t index, size_t worker);

/* The pool has up to `threads` workers, the calling thread among them; 0 allows one for each core.
 * It has fewer if memory is short. Returns NULL if memory runs out. */
struct worker_pool *worker_pool_create(unsigned threads);
void worker_pool_free(struct worker_pool *pool);
/* A NULL pool stands for the calling thread alone. */
size_t worker_pool_size(const struct worker_pool *pool);

/* Calls `job` for each index below `count`. After a failure no more jobs start, and its status is
 * returned. The calling thread polls the monitor, which may be NULL, between jobs and while it
 * waits.
 */
hw_status worker_pool_run(struct worker_pool *pool, size_t count, worker_pool_job *job,
                          void *context, struct monitor *monitor);
/* The same for a long loop of short passes, with the monitor of the thread. Each job gets the
 * passes from `first`, a multiple of STRETCH_LENGTH, up to but not including `end`. */
enum { STRETCH_LENGTH = 1 << 13 };
typedef void stretch_job(const void *context, size_t first, size_t end);
hw_status worker_pool_run_stretches(struct worker_pool *pool, size_t count, stretch_job *job,
                                    const void *context);

/* Lets a long job see whether another has failed. Returns that failure, or HW_OK. */
hw_status worker_pool_status(const struct worker_pool *pool);

/* worker_pool_run() on a pool that lasts for this call, with the monitor of the thread. */
hw_status parallel_for(size_t count, unsigned threads, worker_pool_job *job, void *context);

#endif
