/* From an inner region to its outer bound: the field is split into terms, a polytope is found and
 * proved in the space that they span, and then it is projected, and the objective is bounded on it.
 * docs/bound.md describes the method. */
#include "trajectory/bound/bound.h"

#include "lib/base/dense.h"
#include "trajectory/bound/outer_body.h"
#include "trajectory/bound/search.h"
#include "trajectory/bound/value.h"

/* A facet of a box in more dimensions has too many simplices. */
enum { MOST_DIMENSIONS = 7 };

struct bounder {
    const struct inner_region *region;
    const struct attain_run *run;
    struct target target;
    struct outer_bound *bound;
    struct terms terms;
    struct chart chart;
    struct certificate certificate;
    struct rationals row;
};

/* A tank can keep a species that it was never fed, so with all tanks none counts as absent. */
static hw_status make_chart(struct bounder *bounder)
{
    const struct inner_region *region = bounder->region;
    const struct kinetics *kinetics = region->streams.kinetics;
    bool *is_absent = arena_allocate(&bounder->bound->arena, kinetics->n, sizeof *is_absent);
    if (!is_absent)
        return HW_ERROR_MEMORY;
    for (size_t j = 0; j < kinetics->n && !bounder->run->options->stirred_tanks; j++) {
        is_absent[j] = true;
        for (size_t i = 0; i < kinetics->feed_count; i++)
            is_absent[j] &= kinetics->feeds[i * kinetics->n + j] == 0;
        for (size_t v = 0; v < region->vertices.count; v++)
            is_absent[j] &= stream_state(&region->streams, region->vertices.at[v])[j] == 0;
    }
    TRY(terms_create(kinetics, is_absent, &bounder->terms));
    return chart_create(&bounder->terms, region->ranges, &bounder->chart);
}

static void list_row(struct outer_bound *bound, mpq_t *row, const char **texts, size_t *count)
{
    const size_t width = bound->variable_count + 1;
    for (size_t j = 0; j < width; j++)
        texts[*count * width + j] = rational_text(row[j], &bound->arena);
    ++*count;
}

static hw_status describe_certificate(struct bounder *bounder)
{
    const struct certificate *certificate = &bounder->certificate;
    const struct kinetics *kinetics = bounder->terms.kinetics;
    struct outer_bound *bound = bounder->bound;
    const size_t n = bound->variable_count = kinetics->n;
    ARENA_NEW(&bound->arena, bound->variables, n);
    ARENA_NEW(&bound->arena, bound->equations, n * (n + 1));
    ARENA_NEW(&bound->arena, bound->rows, certificate->count * (n + 1));
    TRY(bound->arena.failed ? HW_ERROR_MEMORY : rationals_extend(&bounder->row, n + 1));
    for (size_t j = 0; j < n; j++) {
        const char *name = j == bounder->chart.time
                               ? "residence_time"
                               : kinetics->model->names[kinetics->variables[j]];
        bound->variables[j] = arena_string(&bound->arena, name, strlen(name));
        chart_equation(&bounder->chart, j, bounder->row.at);
        if (!chart_is_axis(&bounder->chart, j))
            list_row(bound, bounder->row.at, bound->equations, &bound->equation_count);
    }
    for (size_t i = 0; i < certificate->count; i++)
        if (i != certificate->lid && certificate->facets[i].count)
            list_row(bound, certificate_halfspace(certificate, i).exact, bound->rows,
                     &bound->row_count);
    bound->is_rational = bernstein_suits(&bounder->terms, bounder->chart.dimension + 1);
    bound->has_all_tanks = bounder->run->options->stirred_tanks;
    return bound->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

static hw_status note_stop(struct outer_bound *bound, hw_status status)
{
    bound->stopped |= status == STOPPED;
    return status == STOPPED ? HW_OK : status;
}

static hw_status find_polytope(struct bounder *bounder)
{
    struct outer_bound *bound = bounder->bound;
    bool has_tanks = false;
    TRY(make_chart(bounder));
    bounder->certificate.chart = &bounder->chart;
    bounder->certificate.lid = NO_INDEX;
    bounder->certificate.is_proved = bounder->chart.dimension == 0;
    if (bounder->chart.dimension > MOST_DIMENSIONS) {
        bound->public.reason = "the states have more than 7 dimensions";
        return HW_OK;
    }
    if (bounder->chart.dimension > 0)
        TRY(note_stop(bound, search_polytope(&bounder->chart, bounder->region, bounder->target,
                                             bounder->run, &bounder->certificate, &has_tanks)));
    bound->public.reason =
        bounder->certificate.is_proved ? NULL
        : bound->stopped               ? "it was stopped before a polytope was proved"
        : has_tanks ? "steady states of stirred tanks could not be ruled out beyond the polytope"
                    : "no polytope was found on which the flow provably points inward; the region "
                      "may be unbounded";
    return HW_OK;
}

static hw_status find(struct bounder *bounder)
{
    const struct question *question = bounder->target.question;
    struct outer_bound *bound = bounder->bound;
    TRY(find_polytope(bounder));
    if (!bounder->certificate.is_proved)
        return HW_OK;
    TRY(make_outer_body(&bounder->certificate, &bound->body, bounder->run->error));
    TRY(describe_certificate(bounder));
    struct objective_bound most = {NAN, NO_INDEX};
    if (question->objective != NO_INDEX)
        TRY(note_stop(bound, bound_objective(&bounder->certificate, bounder->target,
                                             bounder->run->monitor, &most)));
    bound->public = (hw_outer_bound){
        .body = bound->body,
        .proved = true,
        .value = isfinite(most.value) ? question->sign * most.value + 0.0 : (double)NAN};
    return HW_OK;
}

hw_status find_outer_bound(const struct inner_region *region, const struct question *question,
                           double attained, const struct attain_run *run, struct outer_bound *bound)
{
    struct bounder bounder = {.region = region,
                              .run = run,
                              .target = {question, question->sign * attained},
                              .bound = bound};
    *bound = (struct outer_bound){.public.value = NAN};
    const hw_status status = find(&bounder);
    rationals_free(&bounder.row);
    certificate_free(&bounder.certificate);
    chart_free(&bounder.chart);
    terms_free(&bounder.terms);
    return status;
}

void outer_bound_free(struct outer_bound *bound)
{
    hw_polyhedron_free(bound->body);
    arena_free(&bound->arena);
}

static void write_rows(struct json *json, const char *key, const char *const *texts, size_t count,
                       size_t width)
{
    emit_open(json, key, '[', false);
    for (size_t i = 0; i < count; i++)
        emit_strings(json, NULL, texts + i * width, width, true);
    emit_close(json, ']');
}

static void write_certificate(struct json *json, const struct outer_bound *bound)
{
    emit_open(json, "certificate", '{', false);
    emit_string(json, "arithmetic", bound->is_rational ? "rational" : "interval");
    emit_bool(json, "all_tanks", bound->has_all_tanks);
    emit_strings(json, "variables", bound->variables, bound->variable_count, true);
    write_rows(json, "equations", bound->equations, bound->equation_count,
               bound->variable_count + 1);
    write_rows(json, "facets", bound->rows, bound->row_count, bound->variable_count + 1);
    emit_close(json, '}');
}

/* Without a proof the bound is the whole space, which has no facets. */
void outer_bound_write(struct json *json, const struct outer_bound *bound, bool brief)
{
    const hw_polyhedron *body = bound->public.body;
    emit_open(json, "bound", '{', false);
    emit_bool(json, "proved", bound->public.proved);
    if (bound->public.reason)
        emit_string(json, "reason", bound->public.reason);
    emit_number(json, "volume", body ? body->volume : (double)NAN);
    if (!brief && !body)
        emit_matrix(json, "facets", NULL, 0, 0);
    if (!brief && body) {
        const size_t m = body->ambient;
        emit_matrix(json, "vertices", body->generators, body->vertex_count, m);
        emit_matrix(json, "rays", hw_polyhedron_rays(body), body->ray_count, m);
        emit_matrix(json, "facets", body->facets, body->facet_count, m + 1);
        emit_matrix(json, "equations", body->equations, body->equation_count, m + 1);
        emit_lists(json, "incidence", &body->incidence);
        write_certificate(json, bound);
    }
    emit_close(json, '}');
}
