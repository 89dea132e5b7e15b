/* The best hull of very few points, by local search. The greedy choice is poor here: the best
 * single point lies in the middle of a cloud, and not at its rim.
 *
 * One chosen point at a time is exchanged for the point that lowers the error most. Candidates are
 * judged on a short list of critical points. The winner is then judged on all, and if another point
 * proves worse, that joins the list. Where there are few subsets, all are tried. */
#include "hull/selection.h"

#include "lib/base/monitor.h"
#include "lib/base/status.h"

#include <stdlib.h>

/* Limits on the work, in distances that are measured, and on the candidates for one exchange. */
static const double MOST_DISTANCES = 4e6, MOST_SUBSETS = 2e4;
enum { MOST_CANDIDATES = 1 << 14, LEAST_PASSES = 8 };

struct exchange {
    struct selection *selection;
    struct indices critical;
    double distances; /* that may still be measured */
};

static void put(const struct selection *selection, size_t place, size_t point)
{
    copy_vector(selection->corners.at + place * selection->d, selection_point(selection, point),
                selection->d);
}

/* A point's distance from the hull of the corners, or a bound on it that is at most `enough`. */
static double gap_of(struct exchange *exchange, size_t point, double enough)
{
    struct selection *selection = exchange->selection;
    exchange->distances--;
    corral_search(&selection->corral, selection->corners.at, selection->chosen.count,
                  selection_point(selection, point), enough);
    return selection->corral.distance.high;
}

/* The error on the critical points, or a value of at least `limit`. The point that shows this moves
 * to the front, since it is likely to refute the next candidate too. */
static double critical_error(struct exchange *exchange, double limit)
{
    uint32_t *critical = exchange->critical.at;
    double error = 0;
    for (size_t i = 0; i < exchange->critical.count; i++) {
        const uint32_t point = critical[i];
        error = larger(error, gap_of(exchange, point, error));
        if (error >= limit) {
            critical[i] = critical[0];
            critical[0] = point;
            break;
        }
    }
    return error;
}

static hw_status full_error(struct exchange *exchange, double *error)
{
    uint32_t worst = NO_INDEX;
    *error = critical_error(exchange, INFINITY);
    for (uint32_t i = 0; i < exchange->selection->count; i++) {
        TRY(monitor_check_pass(i));
        const double gap = gap_of(exchange, i, *error);
        if (gap > *error) {
            *error = gap;
            worst = i;
        }
    }
    return worst == NO_INDEX ? HW_OK : indices_push(&exchange->critical, worst);
}

/* The candidates are the critical points, and an even sample of all. */
static hw_status best_candidate(struct exchange *exchange, size_t place, uint32_t *best)
{
    const struct selection *selection = exchange->selection;
    const size_t stride = selection->count / MOST_CANDIDATES + 1, listed = exchange->critical.count;
    double least = selection->error;
    *best = NO_INDEX;
    for (size_t c = 0; c < listed + (selection->count + stride - 1) / stride; c++) {
        TRY(monitor_check_pass(c));
        const size_t point = c < listed ? exchange->critical.at[c] : (c - listed) * stride;
        put(selection, place, point);
        const double error = critical_error(exchange, least);
        if (error < least && point != selection->chosen.at[place]) {
            least = error;
            *best = (uint32_t)point;
        }
    }
    return HW_OK;
}

static hw_status exchange_points(struct exchange *exchange)
{
    struct selection *selection = exchange->selection;
    const size_t count = selection->chosen.count;
    for (size_t place = 0, settled = 0; settled < count && exchange->distances > 0;) {
        const size_t known = exchange->critical.count;
        uint32_t best;
        double error = INFINITY;
        TRY(best_candidate(exchange, place, &best));
        if (best != NO_INDEX) {
            put(selection, place, best);
            TRY(full_error(exchange, &error));
        }
        if (error < selection->error) {
            selection->error = error;
            selection->chosen.at[place] = best;
            settled = 0;
        }
        put(selection, place, selection->chosen.at[place]);
        if (exchange->critical.count == known) {
            settled++;
            place = (place + 1) % count;
        }
    }
    return HW_OK;
}

/* Tries each way to fill the places from `place` on with points from `first` on. */
static hw_status try_subsets(struct exchange *exchange, uint32_t *subset, size_t place,
                             uint32_t first)
{
    struct selection *selection = exchange->selection;
    const size_t left = selection->chosen.count - place;
    for (uint32_t point = first; left && point + left <= selection->count; point++) {
        put(selection, place, subset[place] = point);
        TRY(try_subsets(exchange, subset, place + 1, point + 1));
    }
    double error;
    if (left || critical_error(exchange, selection->error) >= selection->error)
        return HW_OK;
    TRY(full_error(exchange, &error));
    if (error < selection->error) {
        selection->error = error;
        memcpy(selection->chosen.at, subset, place * sizeof *subset);
    }
    return HW_OK;
}

hw_status selection_exchange(struct selection *selection)
{
    struct exchange exchange = {
        .selection = selection,
        .distances = larger(MOST_DISTANCES / (double)(selection->most * selection->d),
                            LEAST_PASSES * (double)selection->count)};
    if (selection->chosen.count > selection->most)
        selection->chosen.count = selection->most;
    double subsets = 1;
    for (size_t k = 0; k < selection->chosen.count; k++)
        subsets *= (double)(selection->count - k) / (double)(k + 1);
    uint32_t *subset = allocate(selection->chosen.count, sizeof *subset);
    hw_status status = subset ? full_error(&exchange, &selection->error) : HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = subsets <= MOST_SUBSETS ? try_subsets(&exchange, subset, 0, 0)
                                         : exchange_points(&exchange);
    free(subset);
    free(exchange.critical.at);
    return status;
}
