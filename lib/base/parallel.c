/* Rounds of jobs may follow each other within microseconds, so a member spins a little before it
 * sleeps. A round waits only for the members that have joined it. */
#include "lib/base/parallel.h"

#include "lib/base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { MOST_THREADS = 1024, STACK_BYTES = 8 << 20, NAP_NANOSECONDS = 100000 };

static const double SPIN_SECONDS = 1e-3;

struct member {
    struct crew *crew;
    pthread_t thread;
};

struct crew {
    size_t size, started;
    struct member *members;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    atomic_size_t round; /* odd while one is open */
    atomic_size_t joined, sleeping, next;
    atomic_bool dismissed;
    atomic_int status;
    size_t count;
    crew_job *job;
    void *context;
};

static void fail(struct crew *crew, hw_status status)
{
    int expected = HW_OK;
    if (status != HW_OK)
        atomic_compare_exchange_strong(&crew->status, &expected, (int)status);
}

hw_status crew_status(const struct crew *crew)
{
    return (hw_status)atomic_load(&crew->status);
}

static void work(struct crew *crew, size_t member, struct watch *watch)
{
    for (size_t index;
         crew_status(crew) == HW_OK && (index = atomic_fetch_add(&crew->next, 1)) < crew->count;) {
        fail(crew, crew->job(crew->context, index, member));
        fail(crew, watch_poll(watch));
    }
}

static bool has_news(const struct crew *crew, size_t last)
{
    const size_t round = atomic_load(&crew->round);
    return (round % 2 && round != last) || atomic_load(&crew->dismissed);
}

static void await_news(struct crew *crew, size_t last)
{
    for (const double start = clock_now(); clock_now() - start < SPIN_SECONDS; sched_yield())
        if (has_news(crew, last))
            return;
    pthread_mutex_lock(&crew->lock);
    atomic_fetch_add(&crew->sleeping, 1);
    while (!has_news(crew, last))
        pthread_cond_wait(&crew->wake, &crew->lock);
    atomic_fetch_sub(&crew->sleeping, 1);
    pthread_mutex_unlock(&crew->lock);
}

static void *serve(void *argument)
{
    const struct member *member = argument;
    struct crew *crew = member->crew;
    for (size_t last = 0; await_news(crew, last), !atomic_load(&crew->dismissed);) {
        atomic_fetch_add(&crew->joined, 1);
        last = atomic_load(&crew->round);
        if (last % 2)
            work(crew, (size_t)(member - crew->members), NULL);
        atomic_fetch_sub(&crew->joined, 1);
    }
    return NULL;
}

static void wake_members(struct crew *crew)
{
    if (atomic_load(&crew->sleeping) == 0)
        return;
    pthread_mutex_lock(&crew->lock);
    pthread_cond_broadcast(&crew->wake);
    pthread_mutex_unlock(&crew->lock);
}

/* A thread that cannot be started leaves its share to the others. */
static void start_members(struct crew *crew, size_t wanted)
{
    pthread_attr_t attributes;
    if (crew->started + 1 >= wanted || pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    for (; crew->started + 1 < wanted; crew->started++) {
        struct member *member = &crew->members[crew->started + 1];
        member->crew = crew;
        if (pthread_create(&member->thread, &attributes, serve, member) != 0)
            break;
    }
    pthread_attr_destroy(&attributes);
}

struct crew *crew_create(unsigned threads)
{
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    const size_t size = threads ? threads : cores > 0 ? (size_t)cores : 1;
    struct crew *crew = allocate(1, sizeof *crew);
    if (!crew)
        return NULL;
    crew->size = size < MOST_THREADS ? size : MOST_THREADS;
    crew->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    crew->wake = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    if ((crew->members = allocate(crew->size, sizeof *crew->members)))
        return crew;
    free(crew);
    return NULL;
}

void crew_free(struct crew *crew)
{
    if (!crew)
        return;
    atomic_store(&crew->dismissed, true);
    wake_members(crew);
    for (; crew->started; crew->started--)
        pthread_join(crew->members[crew->started].thread, NULL);
    pthread_cond_destroy(&crew->wake);
    pthread_mutex_destroy(&crew->lock);
    free(crew->members);
    free(crew);
}

size_t crew_size(const struct crew *crew)
{
    return crew ? crew->size : 1;
}

hw_status crew_run(struct crew *crew, size_t count, crew_job *job, void *context,
                   struct watch *watch)
{
    struct crew alone = {.size = 1};
    crew = crew ? crew : &alone;
    crew->count = count;
    crew->job = job;
    crew->context = context;
    atomic_store(&crew->next, 0);
    atomic_store(&crew->status, HW_OK);
    if (count < 2 || crew->size < 2) {
        work(crew, 0, watch);
        return crew_status(crew);
    }
    start_members(crew, count < crew->size ? count : crew->size);
    atomic_fetch_add(&crew->round, 1);
    wake_members(crew);
    work(crew, 0, watch);
    atomic_fetch_add(&crew->round, 1);
    for (const double start = clock_now(); atomic_load(&crew->joined);)
        if (clock_now() - start > SPIN_SECONDS) {
            nanosleep(&(struct timespec){0, NAP_NANOSECONDS}, NULL);
            fail(crew, watch_poll(watch));
        }
    return crew_status(crew);
}

hw_status parallel_for(size_t count, unsigned threads, crew_job *job, void *context)
{
    struct crew *crew = crew_create(threads);
    const hw_status status = crew ? crew_run(crew, count, job, context, NULL) : HW_ERROR_MEMORY;
    crew_free(crew);
    return status;
}
