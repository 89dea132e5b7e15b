/* The dual variant of Benson's algorithm (Algorithm 4.4 of the paper) in rational arithmetic.
 *
 * The cone must be pointed and of full dimension, but the lines and the affine hull of the set
 * are not known at first. So the loop runs in passes. A pass takes the affine hull of the known
 * generators, checks its equations with the oracle, cuts by all known generators, and then asks
 * the oracle about each facet. It starts again if it finds a line, or a generator off that
 * affine hull.
 *
 * A list of many rows is first tried in floating point, and if confirm.c accepts that cone, the
 * pass needs no cuts. */
#include "solver/exact/loop.h"

#include "lib/base/random.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "solver/cone/forecast.h"
#include "solver/exact/confirm.h"

#include <stdlib.h>

enum { CUTS_COMPARED = 48 };
/* With fewer rows than this for each coordinate, the cuts cost less than confirming a cone. */
enum { SUGGESTED_ROWS = 8 };
/* Small entries make ties, which are slow in floating point, and cuts that need no long integers.
 * So such rows are tried there only if they are very many. */
enum { SMALL_ENTRY_BITS = 8, MANY_ROWS = 4096 };
/* The most slacks that are computed after a stop. */
enum { MOST_SLACKS_AFTER_STOP = 1 << 18 };

/* What one pass needs. A pass ends early when it finds a line, or a generator off the affine hull.
 */
struct pass {
    struct exact_loop *loop;
    struct echelon span;
    struct indices chosen, pending; /* places in `known` */
    struct indices deferred;        /* those that floating point found redundant */
    struct rationals constraints;   /* of all generators, on the axes, unless that is `known` */
    struct rationals first;         /* the constraints of the first cone */
    struct numbers doubles;         /* of all generators, on the axes */
    struct indices incident;
    struct forecast forecast;
    mpq_t *form, *reduced, *constraint;
    bool outdated;
};

hw_status exact_loop_add(struct exact_loop *loop, mpq_t *generator, uint32_t label)
{
    TRY(monitor_check_pass(loop->labels.count + 1));
    TRY(rationals_append(&loop->known, generator, loop->size));
    rational_clear_denominators(loop->known.at + loop->known.count - loop->size, loop->size);
    return indices_push(&loop->labels, label);
}

void exact_loop_free(struct exact_loop *loop)
{
    rationals_free(&loop->known);
    rationals_free(&loop->scratch);
    rationals_free(&loop->listed);
    double_description_free(&loop->description);
    echelon_free(&loop->lines);
    echelon_free(&loop->equations);
    integer_cone_free(loop->cone);
    free(loop->labels.at);
    free(loop->axes.at);
}

static mpq_t *known_at(const struct exact_loop *loop, size_t place)
{
    return loop->known.at + place * loop->size;
}

static void reduce(const struct pass *pass, size_t place)
{
    rationals_copy(pass->reduced, known_at(pass->loop, place), pass->loop->size);
    echelon_reduce(&pass->loop->lines, pass->reduced);
}

static void make_constraint(const struct pass *pass, size_t place)
{
    const struct indices *axes = &pass->loop->axes;
    reduce(pass, place);
    for (size_t k = 0; k < axes->count; k++)
        mpq_swap(pass->constraint[k], pass->reduced[axes->at[k]]);
    if (pass->loop->lines.rank)
        rational_clear_denominators(pass->constraint, axes->count);
}

bool exact_loop_visit(const struct exact_loop *loop, uint32_t *slot, double *scratch)
{
    return loop->cone ? cone_visit(loop->cone, slot, scratch)
                      : *slot * loop->axes.count < loop->listed.count;
}

/* The cone works modulo the lines. The form's entries at their pivots are set so that it is zero
 * along each line. */
bool exact_loop_form(const struct exact_loop *loop, uint32_t slot, mpq_t *form)
{
    mpq_t *generator = loop->scratch.at, *sum = generator + loop->size;
    bool finite = false;
    if (loop->cone)
        integer_cone_generator(loop->cone, slot, generator);
    else
        generator = loop->listed.at + slot * loop->axes.count;
    for (size_t k = 0; loop->axes.count < loop->size && k < loop->size; k++)
        mpq_set_ui(form[k], 0, 1);
    for (size_t k = 0; k < loop->axes.count; k++) {
        mpq_set(form[loop->axes.at[k]], generator[k]);
        finite |= k > 0 && mpq_sgn(generator[k]) != 0;
    }
    for (size_t l = 0; l < loop->lines.rank; l++) {
        rationals_dot(*sum, form, echelon_row(&loop->lines, l), loop->size);
        mpq_neg(form[loop->lines.pivots[l]], *sum);
    }
    if (loop->lines.rank || (!loop->cone && !loop->rounded))
        rational_clear_denominators(form, loop->size);
    return finite;
}

static bool satisfies_all(const struct exact_loop *loop, mpq_t *point, mpq_t slack)
{
    for (size_t place = 0; place < loop->labels.count; place++) {
        rationals_dot(slack, point, known_at(loop, place), loop->size);
        if (mpq_sgn(slack) < 0)
            return false;
    }
    return true;
}

/* A generator of the outer approximation that satisfies all inequalities is one of the set. */
hw_status exact_loop_found(const struct exact_loop *loop, struct numbers *points)
{
    const size_t size = loop->size;
    size_t slacks = 0;
    for (uint32_t slot = 0; loop->cone && !loop->cone->is_spent && slacks < MOST_SLACKS_AFTER_STOP;
         slot++, slacks += loop->labels.count) {
        mpq_t *slack = loop->scratch.at + size, *point = slack + 1;
        TRY(RESERVE(points->at, points->capacity, points->count + size));
        double *row = points->at + points->count;
        if (!exact_loop_visit(loop, &slot, row))
            break;
        exact_loop_form(loop, slot, point);
        if (!satisfies_all(loop, point, *slack))
            continue;
        integers_to_doubles(point, size, row);
        for (size_t k = 0; mpq_sgn(point[0]) && k < size; k++) {
            mpq_div(*slack, point[k], point[0]);
            row[k] = rational_value(*slack);
        }
        points->count += all_finite(row, size) ? size : 0;
    }
    return HW_OK;
}

static hw_status find_span(struct pass *pass)
{
    struct exact_loop *loop = pass->loop;
    TRY(echelon_start(&pass->span));
    for (uint32_t place = 0; place < loop->labels.count; place++) {
        TRY(monitor_check_pass(place));
        const bool is_full = pass->span.rank + loop->lines.rank == loop->size;
        if (!is_full)
            reduce(pass, place);
        const bool independent = !is_full && echelon_add(&pass->span, pass->reduced);
        TRY(indices_push(independent ? &pass->chosen : &pass->pending, place));
        if (independent && mpq_sgn(pass->reduced[0]) != 0)
            loop->first_point = place;
    }
    loop->axes.count = 0;
    for (size_t i = 0; i < pass->span.rank; i++)
        TRY(indices_push(&loop->axes, (uint32_t)pass->span.pivots[i]));
    sort_indices(loop->axes.at, loop->axes.count);
    for (size_t l = 0; l < loop->lines.rank; l++)
        echelon_add(&pass->span, echelon_row(&loop->lines, l));
    echelon_free(&loop->equations);
    loop->equations.columns = loop->size;
    TRY(echelon_start(&loop->equations));
    echelon_kernel(&pass->span, &loop->equations);
    return HW_OK;
}

static hw_status test_equations(struct pass *pass)
{
    struct exact_loop *loop = pass->loop;
    const size_t before = loop->labels.count;
    for (size_t i = 0; loop->separate && i < 2 * loop->equations.rank; i++) {
        for (size_t k = 0; k < loop->size; k++)
            (i % 2 ? mpq_neg : mpq_set)(pass->form[k], echelon_row(&loop->equations, i / 2)[k]);
        rational_clear_denominators(pass->form, loop->size);
        TRY(loop->separate(loop, pass->form, NO_INDEX));
    }
    pass->outdated = loop->labels.count > before;
    return HW_OK;
}

/* If a new ray has a positive slack on no facet, then its opposite lies in the set already. The two
 * make a line, and the pass ends. */
static hw_status cut(struct pass *pass, uint32_t place)
{
    TRY(monitor_poll(pass->loop->monitor));
    make_constraint(pass, place);
    TRY(integer_cone_cut(pass->loop->cone, pass->constraint, place, &pass->outdated));
    pass->loop->cuts++;
    const size_t made = pass->loop->cone->generator_count, kept = pass->loop->cone->labels.count;
    if (!pass->loop->separate && pass->loop->suggest)
        monitor_set_counts(pass->loop->primal ? made : kept, pass->loop->primal ? kept : made,
                           INFINITY);
    if (pass->outdated)
        echelon_add(&pass->loop->lines, known_at(pass->loop, place));
    return HW_OK;
}

static hw_status list_constraints(struct pass *pass, struct integer_rows *rows)
{
    const struct exact_loop *loop = pass->loop;
    const size_t width = loop->axes.count, count = loop->labels.count;
    TRY(RESERVE(pass->doubles.at, pass->doubles.capacity, count * width));
    for (size_t place = 0; width < loop->size && place < count; place++) {
        TRY(monitor_check_pass(place));
        make_constraint(pass, place);
        TRY(rationals_append(&pass->constraints, pass->constraint, width));
    }
    *rows = (struct integer_rows){width < loop->size ? pass->constraints.at : loop->known.at,
                                  pass->doubles.at, count, width};
    for (size_t i = 0; i < count * width; i += width)
        integers_to_doubles(rows->integers + i, width, pass->doubles.at + i);
    return HW_OK;
}

static hw_status defer_redundant(struct pass *pass, const struct indices *needed)
{
    struct indices *pending = &pass->pending;
    size_t kept = 0;
    sort_indices(needed->at, needed->count);
    for (size_t i = 0; i < pending->count; i++)
        if (bsearch(&pending->at[i], needed->at, needed->count, sizeof *needed->at,
                    compare_indices))
            pending->at[kept++] = pending->at[i];
        else
            TRY(indices_push(&pass->deferred, pending->at[i]));
    pending->count = kept;
    return HW_OK;
}

static bool is_worth_suggesting(const struct integer_rows *rows)
{
    bool small = rows->count < MANY_ROWS;
    for (size_t i = 0; small && i < rows->count * rows->size; i++)
        small = mpz_sizeinbase(mpq_numref(rows->integers[i]), 2) <= SMALL_ENTRY_BITS;
    return !small && rows->count >= SUGGESTED_ROWS * rows->size;
}

/* A proof does not rest on the merging of generators, so it takes only a simple cone. */
static hw_status try_suggestion(struct pass *pass, const struct integer_rows *rows, bool *confirmed)
{
    struct exact_loop *loop = pass->loop;
    struct double_description *description = &loop->description;
    *confirmed = false;
    if (!loop->suggest || !is_worth_suggesting(rows))
        return HW_OK;
    TRY(loop->suggest(loop->context, rows->doubles, rows->count, rows->size, description));
    if (description->labels.count) {
        TRY(confirm_cone(rows, description, !loop->rounded, &loop->listed, confirmed));
        if (*confirmed)
            return HW_OK;
        TRY(defer_redundant(pass, &description->labels));
    }
    rationals_free(&loop->listed);
    double_description_free(description);
    return HW_OK;
}

/* On one axis the cone is a half line, unless two inequalities make an equation. */
static hw_status take_half_line(struct pass *pass)
{
    struct exact_loop *loop = pass->loop;
    make_constraint(pass, pass->chosen.at[0]);
    const int side = mpq_sgn(pass->constraint[0]);
    for (size_t i = 0; i < pass->pending.count && !pass->outdated; i++) {
        make_constraint(pass, pass->pending.at[i]);
        pass->outdated = mpq_sgn(pass->constraint[0]) == -side;
    }
    if (pass->outdated) {
        echelon_add(&loop->lines, known_at(loop, pass->chosen.at[0]));
        return HW_OK;
    }
    TRY(rationals_extend(&loop->listed, 1));
    mpq_set_si(loop->listed.at[0], side, 1);
    return HW_OK;
}

/* The order decides how large the cone grows on the way. Of a few cuts, the one with the best
 * forecast goes first. */
static hw_status cut_by_pending(struct pass *pass)
{
    struct indices *pending = &pass->pending;
    const size_t width = pass->loop->axes.count;
    for (uint64_t random = 0; pending->count && !pass->outdated;) {
        const double *constraints[CUTS_COMPARED];
        size_t drawn[CUTS_COMPARED], count = 0, best;
        for (; count < CUTS_COMPARED && count < pending->count; count++) {
            drawn[count] = pending->count <= CUTS_COMPARED
                               ? count
                               : (size_t)(random_next(&random) % pending->count);
            constraints[count] = pass->doubles.at + pending->at[drawn[count]] * width;
        }
        TRY(forecast_choose(&pass->forecast, pass->loop->cone, constraints, count, &best));
        TRY(cut(pass, pending->at[drawn[best]]));
        pending->at[drawn[best]] = pending->at[--pending->count];
    }
    for (size_t i = 0; i < pass->deferred.count && !pass->outdated; i++)
        TRY(cut(pass, pass->deferred.at[i]));
    return HW_OK;
}

static hw_status find_point_on(struct pass *pass, uint32_t slot, uint32_t *label)
{
    const struct exact_loop *loop = pass->loop;
    const struct cone *cone = loop->cone;
    TRY(RESERVE(pass->incident.at, pass->incident.capacity, cone->labels.count));
    *label = NO_INDEX;
    for (size_t i = cone_incident(cone, slot, pass->incident.at); i-- > 0 && *label == NO_INDEX;)
        if (mpq_sgn(known_at(loop, cone->labels.at[pass->incident.at[i]])[0]) != 0)
            *label = loop->labels.at[cone->labels.at[pass->incident.at[i]]];
    return HW_OK;
}

static hw_status confirm_facets(struct pass *pass)
{
    struct exact_loop *loop = pass->loop;
    while (loop->separate && !pass->outdated) {
        const uint32_t place = (uint32_t)loop->labels.count;
        uint32_t slot, near;
        TRY(cone_next_unconfirmed(loop->cone, &slot));
        if (slot == NO_INDEX)
            break;
        if (!exact_loop_form(loop, slot, pass->form))
            continue;
        TRY(find_point_on(pass, slot, &near));
        TRY(loop->separate(loop, pass->form, near));
        if (loop->labels.count > place)
            TRY(cut(pass, place));
    }
    return HW_OK;
}

static hw_status run_pass(struct pass *pass)
{
    struct exact_loop *loop = pass->loop;
    integer_cone_free(loop->cone);
    loop->cone = NULL;
    TRY(find_span(pass));
    TRY(test_equations(pass));
    if (pass->outdated || loop->axes.count <= 1)
        return loop->primal && loop->axes.count ? take_half_line(pass) : HW_OK;
    struct integer_rows rows;
    bool confirmed;
    TRY(list_constraints(pass, &rows));
    TRY(try_suggestion(pass, &rows, &confirmed));
    if (confirmed)
        return HW_OK;
    for (size_t i = 0; i < pass->chosen.count; i++) {
        make_constraint(pass, pass->chosen.at[i]);
        TRY(rationals_append(&pass->first, pass->constraint, loop->axes.count));
    }
    TRY(integer_cone_create(pass->first.at, pass->chosen.at, loop->axes.count, loop->monitor,
                            &loop->cone));
    TRY(cut_by_pending(pass));
    return confirm_facets(pass);
}

static hw_status run_passes(struct exact_loop *loop)
{
    const size_t size = loop->size;
    loop->lines.columns = size;
    TRY(echelon_start(&loop->lines));
    for (size_t i = 0; loop->given_lines && i < loop->given_lines->count; i += size)
        echelon_add(&loop->lines, loop->given_lines->at + i);
    TRY(rationals_extend(&loop->scratch, 4 * size + 1));
    hw_status status = HW_OK;
    for (bool again = true; again && status == HW_OK;) {
        mpq_t *room = loop->scratch.at + size + 1;
        struct pass pass = {.loop = loop,
                            .span.columns = size,
                            .form = room,
                            .reduced = room + size,
                            .constraint = room + 2 * size};
        status = run_pass(&pass);
        again = pass.outdated;
        echelon_free(&pass.span);
        rationals_free(&pass.first);
        rationals_free(&pass.constraints);
        free(pass.deferred.at);
        free(pass.chosen.at);
        free(pass.pending.at);
        free(pass.doubles.at);
        free(pass.incident.at);
        forecast_free(&pass.forecast);
    }
    return status;
}

hw_status exact_loop_run(struct exact_loop *loop, hw_polyhedron **result)
{
    hw_polyhedron *polyhedron = polyhedron_create(loop->size - 1);
    hw_status status = !polyhedron          ? HW_ERROR_MEMORY
                       : loop->labels.count ? run_passes(loop)
                                            : HW_OK;
    statistics_count(COUNT_CUTS, loop->cuts);
    if (status == HW_OK && loop->labels.count)
        status = exact_result(loop, polyhedron);
    if (status == HW_OK)
        polyhedron->is_exact = !loop->rounded;
    else
        hw_polyhedron_free(polyhedron);
    *result = status == HW_OK ? polyhedron : NULL;
    return status;
}
