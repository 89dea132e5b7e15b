/* Decides whether one polyhedron contains another, by the cheapest test that their forms allow.
 *
 *     outer           inner                 test
 *     inequalities    generators            each row on each generator
 *     generators      generators            each generator in the outer cone
 *     inequalities    inequalities          each row in the cone of the inner rows (Farkas)
 *     inequalities    a program             a linear program for each row
 *     a program       generators            the nearest point to each generator
 *
 * The pairs that remain are coNP-hard (Freund and Orlin, 1985). Some vertices of the inner one may
 * refute them, or a cross-polytope around it may fit. Failing that, one of the two is converted. */
#include "hull/query/query.h"

#include "hull/query/projection.h"
#include "lib/base/dense.h"
#include "lib/base/random.h"
#include "lib/base/tolerance.h"

enum { FIRST_ROWS = 4, ROW_GROWTH = 16, DIAGONALS = 32 };

/* A conversion to at most this many rows is not worth avoiding. */
static const double FEW_ROWS = 1000;

struct question {
    const hw_representation *outer;
    size_t n;
    hw_options options;
    hw_error *error;
};

static hw_status contains(const struct question *question, const hw_representation *inner,
                          bool *answer);

/* ---- Generators in inequalities ---- */

/* A vertex is known to a share of each axis's range, and to round-off of its own size. `first` and
 * `y` are scratch. */
static void measure_noise(const struct typed_rows *generators, double *first, double *y,
                          double *noise)
{
    const size_t n = generators->width - 1;
    for (size_t i = 0, points = 0; i < generators->count; i++) {
        if (!generator_value(typed_rows_at(generators, i), n, y))
            continue;
        if (points++ == 0)
            copy_vector(first, y, n);
        for (size_t k = 0; k < n; k++)
            noise[k] =
                larger(noise[k], CONTAINMENT * fabs(y[k] - first[k]) + DEPENDENT_ROW * fabs(y[k]));
    }
}

static bool holds_to_noise(const struct typed *row, const double *y, bool point, bool both_ways,
                           const double *noise, size_t n)
{
    double slack = point ? row[0].value : 0, tolerance = 0, size = 0;
    for (size_t k = 0; k < n; k++) {
        const double a = row[k + 1].value;
        slack += a * y[k];
        tolerance += fabs(a) * (point ? noise[k] : CONTAINMENT * fabs(y[k]));
        size = larger(size, fabs(a));
    }
    return (both_ways ? fabs(slack) : -slack) <= tolerance + (point ? 0 : DEPENDENT_ROW * size);
}

static hw_status rows_hold(const struct question *question, const struct typed_rows *generators,
                           struct arena *arena, bool *answer)
{
    const struct typed_rows *rows = &question->outer->rows;
    const size_t n = question->n;
    double *y, *first, *noise;
    ARENA_NEW(arena, y, n);
    ARENA_NEW(arena, first, n);
    ARENA_NEW(arena, noise, n);
    if (arena->failed)
        return HW_ERROR_MEMORY;
    measure_noise(&question->outer->generators, first, y, noise);
    measure_noise(generators, first, y, noise);
    for (size_t i = 0; *answer && i < generators->count; i++) {
        const struct typed *generator = typed_rows_at(generators, i);
        const bool point = generator_value(generator, n, y);
        TRY(monitor_check());
        for (size_t f = 0; *answer && f < rows->count; f++) {
            const bool both_ways = rows->rows[f].linear || generators->rows[i].linear;
            *answer = question->options.exact
                          ? holds_exactly(typed_rows_at(rows, f), generator, n + 1, both_ways)
                          : holds_to_noise(typed_rows_at(rows, f), y, point, both_ways, noise, n);
        }
    }
    return HW_OK;
}

/* ---- Generators in generators, and in a program ---- */

static hw_status generators_hold(const struct question *question,
                                 const struct typed_rows *generators, struct arena *arena,
                                 bool *answer)
{
    struct generated set = {0};
    struct membership test = {0};
    struct typed *copy;
    hw_status status =
        ARENA_NEW(arena, copy, generators->width)
            ? generated_create(&question->outer->generators, generators,
                               question->options.exact ? 0 : CONTAINMENT, DEPENDENT_ROW, &set)
            : HW_ERROR_MEMORY;
    for (size_t i = 0; status == HW_OK && *answer && i < 2 * generators->count; i++) {
        if (i % 2 && !generators->rows[i / 2].linear)
            continue;
        for (size_t k = 0; k < generators->width; k++)
            copy[k] = typed_copy(typed_rows_at(generators, i / 2)[k], i % 2 ? -1 : 1, arena);
        status = arena->failed ? HW_ERROR_MEMORY : monitor_check();
        if (status == HW_OK)
            status = generated_holds(&set, copy, &test, answer);
    }
    conic_hull_free(&set.hull);
    membership_free(&test);
    return status;
}

struct trial {
    const struct typed_rows *generators;
    bool *answer;
};

static hw_status image_holds(struct scalar *scalar, void *context)
{
    const struct trial *trial = context;
    const size_t n = scalar->objectives;
    struct projector projector;
    enum lp_outcome outcome;
    double *start, *y, *nearest;
    ARENA_NEW(&scalar->arena, start, n);
    ARENA_NEW(&scalar->arena, y, n);
    ARENA_NEW(&scalar->arena, nearest, n);
    TRY(projector_create(n, n + 1, &scalar->arena, &projector));
    TRY(support_point(scalar, y, &outcome, start));
    *trial->answer = outcome != LP_INFEASIBLE;
    for (size_t i = 0; *trial->answer && i < trial->generators->count; i++) {
        if (generator_value(typed_rows_at(trial->generators, i), n, y))
            TRY(image_project(scalar, start, y, CONTAINMENT, &projector, nearest, trial->answer));
        else
            TRY(image_has_ray(scalar, y, CONTAINMENT, &projector, trial->answer));
        scale_vector(y, -1, n);
        if (*trial->answer && trial->generators->rows[i].linear)
            TRY(image_has_ray(scalar, y, CONTAINMENT, &projector, trial->answer));
    }
    return HW_OK;
}

static hw_status convert_outer(const struct question *question, const hw_representation *inner,
                               bool *answer)
{
    struct question converted = *question;
    hw_representation *outer;
    TRY(representation_convert(question->outer, &question->options, &outer, question->error));
    converted.outer = outer;
    const hw_status status = contains(&converted, inner, answer);
    hw_representation_free(outer);
    return status;
}

static hw_status holds_generators(const struct question *question,
                                  const struct typed_rows *generators, bool *answer)
{
    const hw_representation *outer = question->outer;
    const bool exact = question->options.exact;
    *answer = true;
    if (generators->count == 0)
        return HW_OK;
    if (has_usable_rows(outer, exact) || outer->has_generators) {
        struct arena arena = {0};
        const hw_status status = (has_usable_rows(outer, exact) ? rows_hold : generators_hold)(
            question, generators, &arena, answer);
        arena_free(&arena);
        return status;
    }
    if (exact || (question->n <= CHEAPLY_CONVERTED && generators->count > FEW_QUESTIONS))
        return convert_outer(question,
                             &(hw_representation){.n = question->n,
                                                  .has_generators = true,
                                                  .generators = *generators},
                             answer);
    return support_session(outer, false, image_holds, &(struct trial){generators, answer},
                           question->error);
}

/* ---- Inequalities and programs in inequalities ---- */

/* The forms whose least values bound each axis, from below and then from above. Their constant is
 * so large that no search ends early. */
static hw_status add_axes(struct typed_rows *forms)
{
    for (size_t i = 2; i < 2 * forms->width; i++) {
        struct typed *form = typed_rows_add(forms, false);
        if (!form)
            return HW_ERROR_MEMORY;
        form[0] = typed_of(DBL_MAX);
        form[i / 2] = typed_of(i % 2 ? -1 : 1);
    }
    return HW_OK;
}

/* Tests the generators of the inner one at which the forms are least. In floating point, those of
 * the axes join them, to give the ranges that round-off is measured by. */
static hw_status holds_at_forms(const struct question *question, const hw_representation *inner,
                                struct typed_rows *forms, bool *answer)
{
    struct typed_rows found = {.width = forms->width};
    hw_status status = question->options.exact ? HW_OK : add_axes(forms);
    if (status == HW_OK)
        status = support_generators(inner, forms, question->options.exact, &found, question->error);
    if (status == HW_OK)
        status = holds_generators(question, &found, answer);
    typed_rows_free(&found);
    forms->count = 0;
    return status;
}

struct implication {
    struct conic_hull valid; /* on the inner one, if that has rows */
    struct membership test;
    struct typed_rows open; /* the outer rows that do not follow from it */
};

/* A row that does not follow to its own round-off may still hold to that of the ranges. */
static hw_status rows_follow(const struct question *question, const hw_representation *inner,
                             struct implication *work, bool *answer)
{
    const struct typed_rows *rows = &question->outer->rows;
    const bool exact = question->options.exact;
    bool empty = false;
    *answer = true;
    if (inner->has_rows)
        TRY(valid_inequalities(&inner->rows, exact, &work->valid, &work->test, &empty));
    for (size_t i = 0, batch = FIRST_ROWS; !empty && *answer && i < 2 * rows->count; i++) {
        if (i % 2 && !rows->rows[i / 2].linear)
            continue;
        struct typed *form = typed_rows_add(&work->open, false);
        for (size_t k = 0; form && k < rows->width; k++)
            form[k] = typed_copy(typed_rows_at(rows, i / 2)[k], i % 2 ? -1 : 1, &work->open.arena);
        bool follows = false;
        TRY(form && !work->open.arena.failed ? monitor_check() : HW_ERROR_MEMORY);
        if (inner->has_rows)
            TRY(conic_hull_holds(&work->valid, form, NONE_OMITTED, &work->test, &follows));
        work->open.count -= follows;
        *answer = follows || !exact || !inner->has_rows;
        if (*answer && work->open.count == batch) {
            TRY(holds_at_forms(question, inner, &work->open, answer));
            batch *= ROW_GROWTH;
        }
    }
    return *answer && work->open.count ? holds_at_forms(question, inner, &work->open, answer)
                                       : HW_OK;
}

/* ---- The hard pairs ---- */

/* By the upper bound theorem, the most facets of `count` generators, and vertices of as many rows.
 */
static double most_after_conversion(const hw_representation *set)
{
    if (!set->has_rows && !set->has_generators)
        return INFINITY;
    const size_t count = set->has_rows ? set->rows.count : set->generators.count;
    if (count <= set->n + 1)
        return (double)count;
    double most = 2;
    for (size_t i = 0, half = set->n / 2; i < half; i++)
        most *= (double)(count - (set->n - half) - i) / (double)(i + 1);
    return most;
}

static hw_status add_diagonals(struct typed_rows *forms)
{
    uint64_t random = 0;
    for (size_t i = 0; i < DIAGONALS; i++) {
        struct typed *form = typed_rows_add(forms, false);
        if (!form)
            return HW_ERROR_MEMORY;
        form[0] = typed_of(DBL_MAX);
        for (size_t k = 1; k < forms->width; k++)
            form[k] = typed_of(i < 2 ? (i ? 1 : -1) : random_unit(&random) < 0.5 ? 1 : -1);
    }
    return HW_OK;
}

/* The box with the centre c and the half-widths h lies in the hull of the points c +- m h_k e_k,
 * where m of the h_k are not zero. `ends` has a point, and then those of add_axes(). */
static hw_status enclose_box(const struct typed_rows *ends, struct rationals *box,
                             struct typed_rows *corners)
{
    const size_t n = ends->width - 1;
    size_t varying = 0;
    TRY(rationals_extend(box, 2 * n + 1));
    mpq_t *centre = box->at, *half = centre + n;
    mpq_ptr end = box->at[2 * n];
    for (size_t k = 0; k < n; k++) {
        typed_to_rational(end, typed_rows_at(ends, 2 * k + 1)[k + 1]);
        typed_to_rational(half[k], typed_rows_at(ends, 2 * k + 2)[k + 1]);
        mpq_sub(half[k], half[k], end);
        mpq_div_2exp(half[k], half[k], 1);
        mpq_add(centre[k], end, half[k]);
        varying += mpq_sgn(half[k]) != 0;
    }
    for (size_t i = 0; i < 2 * n; i++) {
        struct typed *corner = typed_rows_add(corners, false);
        if (!corner)
            return HW_ERROR_MEMORY;
        mpq_set_si(end, i % 2 ? (long)varying : -(long)varying, 1);
        mpq_mul(end, end, half[i / 2]);
        mpq_add(end, end, centre[i / 2]);
        corner[0] = typed_of(1);
        for (size_t k = 0; k < n; k++)
            corner[k + 1] = typed_of_rational(k == i / 2 ? end : centre[k], &corners->arena);
    }
    return corners->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

struct bounding {
    struct typed_rows forms, found, corners;
    struct rationals box;
};

static hw_status try_bounds(const struct question *question, const hw_representation *inner,
                            struct bounding *work, bool *answer, bool *decided)
{
    TRY(add_axes(&work->forms));
    TRY(add_diagonals(&work->forms));
    TRY(support_generators(inner, &work->forms, question->options.exact, &work->found,
                           question->error));
    TRY(holds_generators(question, &work->found, answer));
    bool bounded = true;
    for (size_t i = 0; i < work->found.count; i++)
        bounded &= typed_rows_at(&work->found, i)->value != 0;
    *decided = !*answer || work->found.count == 0;
    if (*decided || !bounded)
        return HW_OK;
    TRY(enclose_box(&work->found, &work->box, &work->corners));
    return holds_generators(question, &work->corners, decided);
}

static hw_status decide_hard_pair(const struct question *question, const hw_representation *inner,
                                  bool *answer)
{
    const double of_outer = most_after_conversion(question->outer),
                 of_inner = most_after_conversion(inner);
    /* A program is tested exactly only by converting it. */
    if (question->options.exact && !question->outer->has_generators)
        return convert_outer(question, inner, answer);
    if (question->n > CHEAPLY_CONVERTED && smaller(of_outer, of_inner) > FEW_ROWS) {
        const struct typed_rows none = {.width = question->n + 1};
        struct bounding work = {none, none, none, {0}};
        bool decided = false;
        const hw_status status = try_bounds(question, inner, &work, answer, &decided);
        typed_rows_free(&work.forms);
        typed_rows_free(&work.found);
        typed_rows_free(&work.corners);
        rationals_free(&work.box);
        if (status != HW_OK || decided)
            return status;
    }
    if (of_outer < of_inner && question->outer->generators.count > 0)
        return convert_outer(question, inner, answer);
    hw_representation *converted;
    TRY(representation_convert(inner, &question->options, &converted, question->error));
    const hw_status status = holds_generators(question, &converted->generators, answer);
    hw_representation_free(converted);
    return status;
}

static hw_status contains(const struct question *question, const hw_representation *inner,
                          bool *answer)
{
    if (inner->has_generators)
        return holds_generators(question, &inner->generators, answer);
    if (!has_usable_rows(question->outer, question->options.exact))
        return decide_hard_pair(question, inner, answer);
    struct implication work = {.open.width = question->n + 1};
    const hw_status status = rows_follow(question, inner, &work, answer);
    conic_hull_free(&work.valid);
    membership_free(&work.test);
    typed_rows_free(&work.open);
    return status;
}

static hw_status compare(const hw_representation *outer, const hw_representation *inner,
                         const hw_options *options, bool *answer, hw_error *error)
{
    struct question question = {outer, outer->n, *options, error};
    if (inner->n != outer->n)
        return BAD_INPUT(error, representation_place(inner),
                         "this polyhedron has %zu coordinates, but the first has %zu", inner->n,
                         outer->n);
    question.options.exact |= outer->is_exact && inner->is_exact;
    return contains(&question, inner, answer);
}

hw_status hw_contains(const hw_representation *outer, const hw_representation *inner,
                      const hw_options *options, bool *answer, hw_error *error)
{
    struct query query;
    hw_status status = query_begin(&query, options, "containment", error);
    if (status == HW_OK)
        status = compare(outer, inner, &query.options, answer, error);
    *answer = status == HW_OK && *answer;
    return query_end(&query, status, error);
}

hw_status hw_polyhedron_contains_with_options(const hw_polyhedron *outer,
                                              const hw_polyhedron *inner, const hw_options *options,
                                              bool *answer, hw_error *error)
{
    hw_representation *first = NULL, *second = NULL;
    struct query query;
    hw_status status = query_begin(&query, options, "containment", error);
    if (status == HW_OK)
        status = hw_representation_of_polyhedron(outer, &first, error);
    if (status == HW_OK)
        status = hw_representation_of_polyhedron(inner, &second, error);
    if (status == HW_OK)
        status = compare(first, second, &query.options, answer, error);
    *answer = status == HW_OK && *answer;
    hw_representation_free(first);
    hw_representation_free(second);
    return query_end(&query, status, error);
}

hw_status hw_polyhedron_contains(const hw_polyhedron *outer, const hw_polyhedron *inner,
                                 bool *answer, hw_error *error)
{
    return hw_polyhedron_contains_with_options(outer, inner, NULL, answer, error);
}
