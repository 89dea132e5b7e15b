/* Evaluates the support function of a polyhedron by linear programs, each of which starts from the
 * basis of the one before. The simplex method in rationals goes on from there if it is asked to. */
#include "hull/query/support.h"

#include "lib/base/dense.h"
#include "solver/exact/simplex.h"

struct session {
    const hw_program *program;
    bool with_all_rows;
    struct monitor *monitor;
    hw_status (*work)(struct scalar *scalar, void *context);
    void *context;
};

static hw_status run_session(struct simplex *simplex, void *context)
{
    const struct session *session = context;
    struct scalar scalar;
    hw_status status =
        scalar_create(session->program, session->with_all_rows, simplex, session->monitor, &scalar);
    if (status == HW_OK)
        status = session->work(&scalar, session->context);
    scalar_free(&scalar);
    return status;
}

hw_status support_session(const hw_representation *set, bool with_all_rows,
                          hw_status (*work)(struct scalar *scalar, void *context), void *context,
                          hw_error *error)
{
    struct session session = {NULL, with_all_rows, monitor_current(), work, context};
    hw_program *made;
    hw_status status = representation_program(set, &session.program, &made, error);
    if (status == HW_OK)
        status = simplex_session(run_session, &session, error);
    hw_program_free(made);
    return status;
}

hw_status support_point(struct scalar *scalar, const double *weights, enum lp_outcome *outcome,
                        double *y)
{
    TRY(monitor_poll(scalar->monitor));
    TRY(scalar_minimize(scalar, weights, outcome, NULL));
    if (*outcome != LP_INFEASIBLE)
        TRY(scalar_image(scalar, *outcome == LP_UNBOUNDED, y));
    if (*outcome == LP_UNBOUNDED)
        normalize(y, scalar->objectives);
    return HW_OK;
}

struct gathering {
    const struct typed_rows *forms;
    struct typed_rows *generators;
    bool exact;
    struct exact_simplex simplex;
    struct rationals rationals; /* a form, and a generator */
    double *weights, *y;
    uint8_t *basis;
};

/* A NULL form is zero. */
static hw_status gather_one(struct scalar *scalar, struct gathering *gathering,
                            const struct typed *form, bool *empty)
{
    const size_t n = scalar->objectives;
    mpq_t *exact = gathering->rationals.at;
    enum lp_outcome outcome = LP_INFEASIBLE;
    enum finding finding = FINDING_EMPTY;
    for (size_t k = 0; k < n; k++)
        gathering->weights[k] = form ? form[k + 1].value : 0;
    normalize(gathering->weights, n);
    const hw_status status = support_point(scalar, gathering->weights, &outcome, gathering->y);
    if (!gathering->exact || status != HW_ERROR_NUMERICAL)
        TRY(status);
    if (gathering->exact) {
        if (status == HW_OK && outcome != LP_INFEASIBLE)
            scalar_save_basis(scalar, gathering->basis);
        for (size_t k = 0; k <= n; k++)
            typed_to_rational(exact[k], form ? form[k] : typed_of(0));
        TRY(exact_simplex_search(&gathering->simplex, gathering->basis, exact, &finding,
                                 exact + n + 1));
    }
    if ((*empty = gathering->exact ? finding == FINDING_EMPTY : outcome == LP_INFEASIBLE))
        return form ? scalar_failure(scalar, "a feasible program became infeasible") : HW_OK;
    struct typed_rows *list = gathering->generators;
    struct typed *generator = typed_rows_add(list, false);
    for (size_t k = 0; generator && k <= n; k++)
        generator[k] = gathering->exact ? typed_of_rational(exact[n + 1 + k], &list->arena)
                       : k == 0         ? typed_of(outcome == LP_OPTIMAL)
                                        : typed_of(gathering->y[k - 1]);
    return generator && !list->arena.failed ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status gather(struct scalar *scalar, void *context)
{
    struct gathering *gathering = context;
    const size_t n = scalar->objectives;
    ARENA_NEW(&scalar->arena, gathering->weights, n);
    ARENA_NEW(&scalar->arena, gathering->y, n);
    ARENA_NEW(&scalar->arena, gathering->basis, scalar->basis_bytes);
    if (scalar->arena.failed)
        return HW_ERROR_MEMORY;
    if (gathering->exact) {
        TRY(rationals_extend(&gathering->rationals, 2 * (n + 1)));
        TRY(exact_simplex_create(scalar->program, scalar->monitor, &gathering->simplex,
                                 simplex_error(scalar->simplex)));
    }
    bool empty;
    TRY(gather_one(scalar, gathering, NULL, &empty));
    for (size_t i = 0; i < gathering->forms->count && !empty; i++)
        TRY(gather_one(scalar, gathering, typed_rows_at(gathering->forms, i), &empty));
    return HW_OK;
}

hw_status support_generators(const hw_representation *set, const struct typed_rows *forms,
                             bool exact, struct typed_rows *generators, hw_error *error)
{
    struct gathering gathering = {.forms = forms, .generators = generators, .exact = exact};
    const hw_status status = support_session(set, exact, gather, &gathering, error);
    exact_simplex_free(&gathering.simplex);
    rationals_free(&gathering.rationals);
    return status;
}
