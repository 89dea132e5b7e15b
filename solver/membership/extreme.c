/* Removes the redundant generators of a cone, with one test of membership for each.
 *
 * A first pass takes the rows from the outermost inwards, in batches that double. It tests each
 * against the survivors of the earlier batches alone, so that, as in Clarkson's method, the cost of
 * an inner row depends on the size of the result. A second pass tests each survivor against all
 * others. Those that fail may be copies of each other, so they are removed one at a time.
 *
 * The tests of a batch do not depend on each other, so threads do not change the result. */
#include "solver/membership/extreme.h"

#include "lib/base/dense.h"
#include "lib/base/status.h"
#include "lib/base/worker_pool.h"

#include <stdlib.h>

enum { FIRST_BATCH = 64, ROWS_PER_JOB = 8 };

struct ranked {
    double height;
    uint32_t row;
};

struct sieve {
    struct conic_hull *hull;
    size_t fixed;
    struct worker_pool *pool;
    struct membership *tests; /* one for each worker */
    uint32_t *rows;           /* the fixed ones, the survivors, and then the batch */
    size_t first, end;        /* of the batch */
    bool is_last_pass;
    bool *dropped, *kept;
};

static int by_height(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    return a->height != b->height ? (a->height > b->height) - (a->height < b->height)
                                  : compare_indices(&a->row, &b->row);
}

/* The outermost rows are the lowest along the sum of all. */
static hw_status order_rows(const struct sieve *sieve, struct arena *arena)
{
    const struct conic_hull *hull = sieve->hull;
    struct ranked *ranks;
    double *sum;
    ARENA_NEW(arena, sum, hull->width);
    if (!ARENA_NEW(arena, ranks, hull->count) || !sum)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < hull->count; i++)
        add_multiple(sum, 1, hull->rows + i * hull->width, hull->width);
    for (uint32_t i = 0; i < hull->count; i++)
        ranks[i] = (struct ranked){dot(sum, hull->rows + i * hull->width, hull->width), i};
    qsort(ranks + sieve->fixed, hull->count - sieve->fixed, sizeof *ranks, by_height);
    for (size_t i = 0; i < hull->count; i++)
        sieve->rows[i] = ranks[i].row;
    return HW_OK;
}

/* Whether the weights may show no more than that a later row is a copy of this one. */
static bool may_be_first_copy(const struct sieve *sieve, const struct nnls *nnls, uint32_t row)
{
    size_t used = 0, later = 0;
    for (size_t j = 0; j < nnls->count; j++) {
        used += nnls->labels[j] >= sieve->fixed;
        later += nnls->labels[j] > row;
    }
    return used == 1 && later == 1;
}

static hw_status test_rows(void *context, size_t job, size_t worker)
{
    const struct sieve *sieve = context;
    struct membership *test = &sieve->tests[worker];
    const size_t first = sieve->first + job * ROWS_PER_JOB;
    for (size_t i = first; i < first + ROWS_PER_JOB && i < sieve->end; i++) {
        const uint32_t row = sieve->rows[i];
        bool holds;
        TRY(conic_hull_holds(sieve->hull, conic_hull_row(sieve->hull, row),
                             (struct omitted){row, NULL}, test, &holds));
        if (sieve->is_last_pass)
            sieve->kept[row] = !holds;
        else
            sieve->dropped[row] = holds && !may_be_first_copy(sieve, &test->nnls, row);
    }
    return HW_OK;
}

/* Tests the rows from `first` up to `end` against the first `spanning`. */
static hw_status test_batch(struct sieve *sieve, size_t spanning, size_t first, size_t end)
{
    sieve->first = first;
    sieve->end = end;
    TRY(conic_hull_select(sieve->hull, sieve->rows, spanning));
    return worker_pool_run(sieve->pool, (end - first + ROWS_PER_JOB - 1) / ROWS_PER_JOB, test_rows,
                           sieve, monitor_current());
}

static hw_status sift(struct sieve *sieve)
{
    const struct conic_hull *hull = sieve->hull;
    const size_t count = hull->count, fixed = sieve->fixed;
    size_t survivors = fixed + FIRST_BATCH < count ? fixed + FIRST_BATCH : count;
    for (size_t first = survivors; first < count; first = sieve->end) {
        monitor_set_fraction((double)first / (double)(2 * count));
        TRY(test_batch(sieve, survivors, first, first < count - first ? 2 * first : count));
        for (size_t i = first; i < sieve->end; i++)
            if (!sieve->dropped[sieve->rows[i]])
                sieve->rows[survivors++] = sieve->rows[i];
    }
    sieve->is_last_pass = true;
    monitor_set_fraction(0.5);
    TRY(test_batch(sieve, survivors, fixed, survivors));
    for (size_t row = count; row-- > fixed;) {
        if (sieve->kept[row] || sieve->dropped[row])
            continue;
        bool holds;
        TRY(monitor_check());
        TRY(conic_hull_holds(hull, conic_hull_row(hull, row),
                             (struct omitted){(uint32_t)row, sieve->dropped}, sieve->tests,
                             &holds));
        (holds ? sieve->dropped : sieve->kept)[row] = true;
    }
    return HW_OK;
}

hw_status extreme_rows(struct conic_hull *hull, size_t fixed, unsigned threads, bool *kept)
{
    struct arena arena = {0};
    struct sieve sieve = {.hull = hull, .fixed = fixed, .pool = worker_pool_create(threads)};
    const size_t workers = worker_pool_size(sieve.pool);
    sieve.kept = kept;
    ARENA_NEW(&arena, sieve.tests, workers);
    ARENA_NEW(&arena, sieve.rows, hull->count);
    ARENA_NEW(&arena, sieve.dropped, hull->count);
    hw_status status = sieve.pool && !arena.failed ? order_rows(&sieve, &arena) : HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = sift(&sieve);
    worker_pool_free(sieve.pool);
    for (size_t worker = 0; sieve.tests && worker < workers; worker++)
        membership_free(&sieve.tests[worker]);
    arena_free(&arena);
    return status;
}
