#include "lib/base/parallel.h"

#include "lib/base/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_THREADS = 1024 };

struct crew {
    size_t count;
    hw_status (*job)(void *context, size_t index);
    void *context;
    atomic_size_t next;
    atomic_int status;
};

static void *work(void *argument)
{
    struct crew *crew = argument;
    for (size_t index; atomic_load(&crew->status) == HW_OK &&
                       (index = atomic_fetch_add(&crew->next, 1)) < crew->count;) {
        const hw_status status = crew->job(crew->context, index);
        if (status != HW_OK)
            atomic_store(&crew->status, (int)status);
    }
    return NULL;
}

/* A thread that cannot be started leaves its share to the others. */
hw_status parallel_for(size_t count, unsigned threads,
                       hw_status (*job)(void *context, size_t index), void *context)
{
    struct crew crew = {.count = count, .job = job, .context = context};
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    size_t wanted = threads ? threads : cores > 0 ? (size_t)cores : 1, started = 0;
    wanted = wanted < count ? wanted : count;
    wanted = wanted < MOST_THREADS ? wanted : MOST_THREADS;
    pthread_t *helpers = allocate(wanted, sizeof *helpers);
    while (helpers && started + 1 < wanted &&
           pthread_create(&helpers[started], NULL, work, &crew) == 0)
        started++;
    work(&crew);
    while (started)
        pthread_join(helpers[--started], NULL);
    free(helpers);
    return (hw_status)atomic_load(&crew.status);
}
