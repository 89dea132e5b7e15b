/* A pool of POSIX threads. Each call of worker_pool_run() is a round, in which the workers take
 * job numbers from one atomic counter. Rounds may follow each other within microseconds, so a
 * worker spins a little before it sleeps. A round waits only for the workers that have joined
 * it. Under a limit on memory, only as many threads start as leave most of it to the result. */
#include "lib/base/worker_pool.h"

#include "lib/base/dense.h"
#include "lib/base/machine.h"
#include "lib/base/statistics.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

enum {
    MOST_THREADS = 1024,
    STACK_BYTES = 1 << 20,  /* no job recurses deeper than its dimension, or has large frames */
    ARENA_BYTES = 64 << 20, /* the addresses that the GNU malloc() sets aside for a thread */
    NAP_NANOSECONDS = 100000
};

/* The further threads together may take this share of the memory that is free. */
static const double MEMORY_SHARE = 1.0 / 8;

static const double SPIN_SECONDS = 1e-3;

struct worker {
    struct worker_pool *pool;
    pthread_t thread;
};

struct worker_pool {
    size_t size, started;
    size_t affordable;  /* of the threads after the first; SIZE_MAX until one is needed */
    double data_before; /* the memory that the process held before the pool */
    struct worker *threads;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    atomic_size_t round; /* odd while one is open */
    atomic_size_t joined, sleeping, next;
    atomic_bool closing;
    atomic_int status;
    size_t count;
    worker_pool_job *job;
    void *context;
    struct statistics_link statistics; /* of the thread that opened the round */
};

static void fail(struct worker_pool *pool, hw_status status)
{
    int expected = HW_OK;
    if (status != HW_OK)
        atomic_compare_exchange_strong(&pool->status, &expected, (int)status);
}

hw_status worker_pool_status(const struct worker_pool *pool)
{
    return (hw_status)atomic_load(&pool->status);
}

/* Takes jobs until none is left. They count into the statistics of the calling thread, but name no
 * phase there, on whichever thread they run. */
static void work(struct worker_pool *pool, size_t worker, struct monitor *monitor)
{
    const struct statistics_link own = statistics_link();
    statistics_adopt(pool->statistics, false);
    for (size_t index; worker_pool_status(pool) == HW_OK &&
                       (index = atomic_fetch_add(&pool->next, 1)) < pool->count;) {
        fail(pool, pool->job(pool->context, index, worker));
        fail(pool, monitor_poll(monitor));
    }
    statistics_adopt(own, true);
}

static bool has_work(const struct worker_pool *pool, size_t last)
{
    const size_t round = atomic_load(&pool->round);
    return (round % 2 && round != last) || atomic_load(&pool->closing);
}

static void await_work(struct worker_pool *pool, size_t last)
{
    for (const double start = clock_now(); clock_now() - start < SPIN_SECONDS; sched_yield())
        if (has_work(pool, last))
            return;
    pthread_mutex_lock(&pool->lock);
    atomic_fetch_add(&pool->sleeping, 1);
    while (!has_work(pool, last))
        pthread_cond_wait(&pool->wake, &pool->lock);
    atomic_fetch_sub(&pool->sleeping, 1);
    pthread_mutex_unlock(&pool->lock);
}

static void *serve(void *argument)
{
    const struct worker *worker = argument;
    struct worker_pool *pool = worker->pool;
    for (size_t last = 0; await_work(pool, last), !atomic_load(&pool->closing);) {
        atomic_fetch_add(&pool->joined, 1);
        last = atomic_load(&pool->round);
        if (last % 2)
            work(pool, (size_t)(worker - pool->threads), NULL);
        atomic_fetch_sub(&pool->joined, 1);
    }
    return NULL;
}

static void wake_workers(struct worker_pool *pool)
{
    if (atomic_load(&pool->sleeping) == 0)
        return;
    pthread_mutex_lock(&pool->lock);
    pthread_cond_broadcast(&pool->wake);
    pthread_mutex_unlock(&pool->lock);
}

/* How many threads may join the calling one. Each has a stack, an arena of malloc(), and scratch
 * memory. That is taken to be no more than the computation has needed so far on one thread. */
static size_t affordable_threads(const struct worker_pool *pool)
{
    const struct memory_use used = machine_memory_use(), limit = machine_memory_limits();
    const double each = STACK_BYTES + larger(STACK_BYTES, used.data - pool->data_before);
    const double fitting =
        smaller(smaller(limit.data - used.data, limit.resident - used.resident) / each,
                (limit.addresses - used.addresses) / (each + ARENA_BYTES));
    return (size_t)larger(0, smaller(MEMORY_SHARE * fitting, (double)(pool->size - 1)));
}

/* A thread that cannot be started leaves its share to the others, and is not tried again. */
static void start_workers(struct worker_pool *pool, size_t wanted)
{
    pthread_attr_t attributes;
    if (pool->affordable == SIZE_MAX)
        pool->affordable = affordable_threads(pool);
    if (pool->started + 1 >= wanted || pool->started == pool->affordable ||
        pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (pool->started + 1 < wanted && pool->started < pool->affordable) {
        struct worker *worker = &pool->threads[pool->started + 1];
        worker->pool = pool;
        if (pthread_create(&worker->thread, &attributes, serve, worker) == 0)
            pool->started++;
        else
            pool->affordable = pool->started;
    }
    pthread_attr_destroy(&attributes);
}

struct worker_pool *worker_pool_create(unsigned threads)
{
    const size_t size = threads ? threads : machine_cores();
    struct worker_pool *pool = allocate(1, sizeof *pool);
    if (!pool)
        return NULL;
    pool->size = size < MOST_THREADS ? size : MOST_THREADS;
    pool->affordable = SIZE_MAX;
    if (pool->size > 1) {
        pool->data_before = machine_memory_use().data;
        pool->size = 1 + affordable_threads(pool);
    }
    pool->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    pool->wake = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    if ((pool->threads = allocate(pool->size, sizeof *pool->threads)))
        return pool;
    free(pool);
    return NULL;
}

void worker_pool_free(struct worker_pool *pool)
{
    if (!pool)
        return;
    atomic_store(&pool->closing, true);
    wake_workers(pool);
    for (; pool->started; pool->started--)
        pthread_join(pool->threads[pool->started].thread, NULL);
    pthread_cond_destroy(&pool->wake);
    pthread_mutex_destroy(&pool->lock);
    free(pool->threads);
    free(pool);
}

size_t worker_pool_size(const struct worker_pool *pool)
{
    return pool ? pool->size : 1;
}

hw_status worker_pool_run(struct worker_pool *pool, size_t count, worker_pool_job *job,
                          void *context, struct monitor *monitor)
{
    struct worker_pool alone = {.size = 1};
    pool = pool ? pool : &alone;
    pool->count = count;
    pool->job = job;
    pool->context = context;
    pool->statistics = statistics_link();
    atomic_store(&pool->next, 0);
    atomic_store(&pool->status, HW_OK);
    if (count < 2 || pool->size < 2) {
        work(pool, 0, monitor);
        return worker_pool_status(pool);
    }
    start_workers(pool, count < pool->size ? count : pool->size);
    atomic_fetch_add(&pool->round, 1);
    wake_workers(pool);
    work(pool, 0, monitor);
    atomic_fetch_add(&pool->round, 1);
    for (const double start = clock_now(); atomic_load(&pool->joined);)
        if (clock_now() - start > SPIN_SECONDS) {
            nanosleep(&(struct timespec){0, NAP_NANOSECONDS}, NULL);
            fail(pool, monitor_poll(monitor));
        }
    return worker_pool_status(pool);
}

struct stretches {
    size_t count;
    stretch_job *job;
    const void *context;
};

static hw_status run_stretch(void *context, size_t index, size_t worker)
{
    const struct stretches *stretches = context;
    const size_t first = index * STRETCH_LENGTH, rest = stretches->count - first;
    (void)worker;
    stretches->job(stretches->context, first,
                   first + (rest < STRETCH_LENGTH ? rest : STRETCH_LENGTH));
    return HW_OK;
}

hw_status worker_pool_run_stretches(struct worker_pool *pool, size_t count, stretch_job *job,
                                    const void *context)
{
    return worker_pool_run(pool, (count + STRETCH_LENGTH - 1) / STRETCH_LENGTH, run_stretch,
                           &(struct stretches){count, job, context}, monitor_current());
}

hw_status parallel_for(size_t count, unsigned threads, worker_pool_job *job, void *context)
{
    struct worker_pool *pool = worker_pool_create(threads);
    const hw_status status =
        pool ? worker_pool_run(pool, count, job, context, monitor_current()) : HW_ERROR_MEMORY;
    worker_pool_free(pool);
    return status;
}
