/* Drops chosen points that the bound does not need, the oldest first: the greedy choice made those
 * when it knew least.
 *
 * A point can go if it is itself within eps of the hull of the others, and so is each point that
 * has it as a witness. Most fail the first test. */
#include "hull/selection.h"

#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

struct link {
    uint32_t point, next;
};

/* A point as it was before a trial. Its witnesses are in `old_witnesses`. */
struct change {
    double bound;
    uint32_t point;
};

struct pruning {
    struct selection *selection;
    double eps;
    /* For each chosen point, a list that holds those which have it as a witness, and some that once
     * had. It is made when it is first needed. Link 0 ends a list. */
    uint32_t *first;
    struct link *links;
    size_t link_count, link_capacity;
    struct change *changes;
    size_t change_count, change_capacity;
    struct indices old_witnesses;
    size_t *simplex;
};

static hw_status link_to_witnesses(struct pruning *pruning, uint32_t point)
{
    const struct selection *selection = pruning->selection;
    if (selection->bounds[point] == 0)
        return HW_OK;
    if (pruning->link_count + selection->d >= NO_INDEX)
        return HW_ERROR_MEMORY;
    TRY(RESERVE(pruning->links, pruning->link_capacity, pruning->link_count + selection->d + 1));
    for (size_t k = 0; k < selection->d; k++) {
        uint32_t *first = pruning->first + selection->witnesses[point * selection->d + k];
        pruning->links[++pruning->link_count] = (struct link){point, *first};
        *first = (uint32_t)pruning->link_count;
    }
    return HW_OK;
}

static hw_status link_all(struct pruning *pruning)
{
    if (!(pruning->first = allocate(pruning->selection->count, sizeof *pruning->first)))
        return HW_ERROR_MEMORY;
    for (uint32_t i = 0; i < pruning->selection->count; i++)
        TRY(link_to_witnesses(pruning, i));
    return HW_OK;
}

static bool has_witness(const struct selection *selection, uint32_t point, uint32_t witness)
{
    for (size_t k = 0; selection->bounds[point] > 0 && k < selection->d; k++)
        if (selection->witnesses[point * selection->d + k] == witness)
            return true;
    return false;
}

/* Measures a point anew, and says whether it is still within eps. */
static hw_status try_point(struct pruning *pruning, uint32_t point, bool *within)
{
    struct selection *selection = pruning->selection;
    TRY(monitor_check_pass(pruning->change_count + 1));
    TRY(RESERVE(pruning->changes, pruning->change_capacity, pruning->change_count + 1));
    pruning->changes[pruning->change_count++] = (struct change){selection->bounds[point], point};
    for (size_t k = 0; k < selection->d; k++)
        TRY(indices_push(&pruning->old_witnesses, selection->witnesses[point * selection->d + k]));
    selection->bounds[point] = INFINITY;
    TRY(selection_scan(selection, point, pruning->eps));
    *within = selection->bounds[point] <= pruning->eps;
    return HW_OK;
}

static void undo(const struct pruning *pruning)
{
    const struct selection *selection = pruning->selection;
    const size_t d = selection->d;
    for (size_t c = 0; c < pruning->change_count; c++) {
        const uint32_t point = pruning->changes[c].point;
        selection->bounds[point] = pruning->changes[c].bound;
        memcpy(selection->witnesses + point * d, pruning->old_witnesses.at + c * d,
               d * sizeof *selection->witnesses);
    }
}

/* Whether the chosen points span the space, now that one has gone. */
static bool still_spans(const struct pruning *pruning, uint32_t gone)
{
    const struct selection *selection = pruning->selection;
    const size_t d = selection->d;
    bool needed = false;
    for (size_t k = 0; k <= d; k++)
        needed |= selection->simplex[k] == gone;
    if (!needed)
        return true;
    if (affine_dimension(selection->corners.at, selection->chosen.count, d, LEAST_SIMPLEX_HEIGHT,
                         selection->scratch, pruning->simplex) < d)
        return false;
    for (size_t k = 0; k <= d; k++)
        selection->simplex[k] = selection->chosen.at[pruning->simplex[k]];
    return true;
}

/* The point has been taken off the list of chosen ones. */
static hw_status try_without(struct pruning *pruning, uint32_t point, bool *can_go)
{
    const struct selection *selection = pruning->selection;
    pruning->change_count = pruning->old_witnesses.count = 0;
    TRY(try_point(pruning, point, can_go));
    if (*can_go && !pruning->first)
        TRY(link_all(pruning));
    for (uint32_t link = *can_go ? pruning->first[point] : 0; link && *can_go;
         link = pruning->links[link].next)
        if (has_witness(selection, pruning->links[link].point, point))
            TRY(try_point(pruning, pruning->links[link].point, can_go));
    *can_go = *can_go && still_spans(pruning, point);
    if (!*can_go)
        undo(pruning);
    for (size_t c = 0; *can_go && c < pruning->change_count; c++)
        TRY(link_to_witnesses(pruning, pruning->changes[c].point));
    return HW_OK;
}

static void put(const struct selection *selection, size_t place, uint32_t point)
{
    selection->chosen.at[place] = point;
    copy_vector(selection->corners.at + place * selection->d, selection_point(selection, point),
                selection->d);
}

/* The last point fills the gap, so that the others lie together. */
static hw_status prune(struct pruning *pruning)
{
    struct selection *selection = pruning->selection;
    const size_t d = selection->d, before = selection->chosen.count;
    for (size_t place = 0; place < selection->chosen.count && selection->chosen.count > d + 1;) {
        TRY(monitor_check());
        const uint32_t point = selection->chosen.at[place];
        const uint32_t last = selection->chosen.at[--selection->chosen.count];
        bool can_go;
        put(selection, place, last);
        TRY(try_without(pruning, point, &can_go));
        if (!can_go) {
            put(selection, selection->chosen.count++, last);
            put(selection, place++, point);
        }
    }
    selection->corners.count = selection->chosen.count * d;
    return selection->chosen.count < before ? selection_find_error(selection, selection->error)
                                            : HW_OK;
}

hw_status selection_prune(struct selection *selection, double eps)
{
    struct pruning pruning = {.selection = selection, .eps = eps};
    pruning.simplex = allocate(selection->d + 1, sizeof *pruning.simplex);
    const hw_status status = pruning.simplex ? prune(&pruning) : HW_ERROR_MEMORY;
    free(pruning.first);
    free(pruning.links);
    free(pruning.changes);
    free(pruning.old_witnesses.at);
    free(pruning.simplex);
    return status;
}
