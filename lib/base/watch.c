#include "lib/base/watch.h"

#include <math.h>
#include <time.h>

static const double REPORT_SECONDS = 0.05;

double clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

struct watch watch_start(const hw_options *options)
{
    return (struct watch){
        .options = options, .progress.error_bound = INFINITY, .start = clock_now()};
}

bool watch_is_kept(const struct watch *watch)
{
    return watch->options->time_limit > 0 || watch->options->progress || watch->options->checkpoint;
}

static bool report(struct watch *watch)
{
    const hw_options *options = watch->options;
    watch->next_report = watch->progress.seconds + REPORT_SECONDS;
    return !options->progress || options->progress(options->context, &watch->progress);
}

hw_status watch_poll(struct watch *watch)
{
    if (!watch || !watch_is_kept(watch))
        return HW_OK;
    const double limit = watch->options->time_limit;
    watch->progress.seconds = clock_now() - watch->start;
    watch->stopped |= limit > 0 && watch->progress.seconds >= limit;
    if (!watch->stopped && watch->progress.seconds >= watch->next_report)
        watch->stopped = !report(watch);
    return watch->stopped ? STOPPED : HW_OK;
}

void watch_finish(struct watch *watch)
{
    watch->progress.seconds = clock_now() - watch->start;
    report(watch);
}
