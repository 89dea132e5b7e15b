/* Writes the polyhedron of a finished exact loop, both in rationals and in doubles. Facets
 * become coprime integers with their normals within the affine hull, and vertices are sorted, so
 * that the result does not depend on the order of the cuts. */
#include "solver/exact/loop.h"

#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/geometry/volume.h"

#include <stdlib.h>

struct writer {
    struct exact_loop *loop;
    hw_polyhedron *result;
    size_t size;
    struct rationals orthogonal; /* the equations, with normals that are orthogonal to each other */
    struct rationals scratch;
    struct numbers rows;
    double *doubles;
    bool *at_infinity; /* for each generator of the cone */
    struct double_description description;
    struct arena arena;
};

static double *take_rows(struct writer *writer)
{
    double *rows = writer->rows.at;
    writer->rows = (struct numbers){0};
    return rows;
}

/* A form is the same on the affine hull when equations are added to it. Of all those forms, this
 * gives the one whose normal lies within the hull. */
static void project_normal(const struct writer *writer, mpq_t *form)
{
    mpq_t *factor = writer->scratch.at + writer->size, *square = factor + 1;
    for (size_t i = 0; i < writer->orthogonal.count; i += writer->size) {
        mpq_t *equation = writer->orthogonal.at + i;
        rationals_dot(*factor, form + 1, equation + 1, writer->size - 1);
        rationals_dot(*square, equation + 1, equation + 1, writer->size - 1);
        mpq_div(*factor, *factor, *square);
        mpq_neg(*factor, *factor);
        for (size_t k = 0; k < writer->size; k++)
            rational_add_product(form[k], *factor, equation[k], *square);
    }
    if (writer->orthogonal.count)
        rational_clear_denominators(form, writer->size);
}

/* The integers (b, w) become the row (-w, b). */
static hw_status write_form(struct writer *writer, hw_part part, mpq_t *form)
{
    const size_t n = writer->size - 1;
    mpq_t *offset = writer->scratch.at + writer->size;
    for (size_t k = 1; k <= n; k++) {
        mpq_neg(form[k], form[k]);
        TRY(texts_push_rational(&writer->result->exact[part], form[k]));
    }
    TRY(texts_push_rational(&writer->result->exact[part], form[0]));
    mpq_div_2exp(*offset, form[0], (mp_bitcnt_t)-integers_to_doubles(form + 1, n, writer->doubles));
    const double length = normalize(writer->doubles, n);
    writer->doubles[n] = rational_value(*offset) / length;
    return numbers_append(&writer->rows, writer->doubles, n + 1);
}

static hw_status write_equations(struct writer *writer)
{
    const struct echelon *equations = &writer->loop->equations;
    mpq_t *form = writer->scratch.at;
    for (size_t e = 0; e < equations->rank; e++) {
        rationals_copy(form, echelon_row(equations, e), writer->size);
        project_normal(writer, form);
        TRY(rationals_append(&writer->orthogonal, form, writer->size));
        rationals_copy(form, echelon_row(equations, e), writer->size);
        rational_clear_denominators(form, writer->size);
        TRY(write_form(writer, HW_PART_EQUATIONS, form));
    }
    writer->result->equations = take_rows(writer);
    writer->result->equation_count = equations->rank;
    writer->result->dimension = writer->result->ambient - equations->rank;
    return HW_OK;
}

static hw_status write_facets(struct writer *writer)
{
    struct cone *cone = writer->loop->cone;
    size_t count = 0, generators = 0;
    for (uint32_t slot = 0; cone_visit(cone, &slot, writer->doubles); slot++)
        generators++;
    if (!ARENA_NEW(&writer->arena, writer->at_infinity, generators))
        return HW_ERROR_MEMORY;
    for (uint32_t slot = 0; cone_visit(cone, &slot, writer->doubles); slot++) {
        TRY(monitor_check_pass(count));
        writer->at_infinity[count] = !exact_loop_form(writer->loop, slot, writer->scratch.at);
        if (writer->at_infinity[count++])
            continue;
        project_normal(writer, writer->scratch.at);
        TRY(write_form(writer, HW_PART_FACETS, writer->scratch.at));
        writer->result->facet_count++;
    }
    writer->result->facets = take_rows(writer);
    return cone_describe(cone, &writer->description);
}

struct ranked {
    mpq_t *generator;
    size_t size; /* 0 to go by the labels */
    uint32_t label, index;
};

static int compare_generators(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    int order = mpq_sgn(b->generator[0]) - mpq_sgn(a->generator[0]);
    mpz_t difference;
    mpz_init(difference);
    for (size_t k = 1; order == 0 && k < a->size; k++) {
        mpz_mul(difference, mpq_numref(a->generator[k]), mpq_numref(b->generator[0]));
        mpz_submul(difference, mpq_numref(b->generator[k]), mpq_numref(a->generator[0]));
        order = mpz_sgn(difference);
    }
    mpz_clear(difference);
    return order ? order : compare_indices(&a->label, &b->label);
}

static hw_status write_generator(struct writer *writer, hw_part part, mpq_t *generator)
{
    const size_t n = writer->size - 1;
    mpq_t *y = writer->scratch.at;
    rationals_copy(y, generator + 1, n);
    for (size_t k = 0; part == HW_PART_VERTICES && k < n; k++) {
        mpq_div(y[k], y[k], generator[0]);
        writer->doubles[k] = rational_value(y[k]);
    }
    if (part != HW_PART_VERTICES) {
        rational_clear_denominators(y, n);
        integers_to_doubles(y, n, writer->doubles);
        normalize(writer->doubles, n);
    }
    for (size_t k = 0; k < n; k++)
        TRY(texts_push_rational(&writer->result->exact[part], y[k]));
    return numbers_append(&writer->rows, writer->doubles, n);
}

/* The areas and the centroid are found in floating point. The vertices are first moved to the
 * origin in rationals, so that their rounding does not grow with their distance from it. */
static hw_status write_measures(struct writer *writer, mpq_t *const *vertices)
{
    hw_polyhedron *result = writer->result;
    const size_t n = result->ambient;
    double *generators = result->generators, *moved;
    mpq_t *own = writer->scratch.at, *first = own + 1;
    if (!ARENA_NEW(&writer->arena, moved, result->vertex_count * n))
        return HW_ERROR_MEMORY;
    for (size_t k = 0; k < n; k++) {
        mpq_div(*first, vertices[0][k + 1], vertices[0][0]);
        for (size_t v = 0; v < result->vertex_count; v++) {
            TRY(monitor_check_pass(v));
            mpq_div(*own, vertices[v][k + 1], vertices[v][0]);
            mpq_sub(*own, *own, *first);
            moved[v * n + k] = rational_value(*own);
        }
    }
    result->generators = moved;
    const hw_status status = polytope_measure(result);
    result->generators = generators;
    return status;
}

static hw_status write_volume(struct writer *writer, const struct ranked *order)
{
    hw_polyhedron *result = writer->result;
    mpq_t **vertices, *volume = writer->scratch.at;
    if (!writer->loop->measured || result->ray_count || result->line_count ||
        result->equation_count)
        return HW_OK;
    if (!ARENA_NEW(&writer->arena, vertices, result->vertex_count))
        return HW_ERROR_MEMORY;
    for (size_t v = 0; v < result->vertex_count; v++)
        vertices[v] = order[v].generator;
    statistics_phase("volume");
    TRY(write_measures(writer, vertices));
    TRY(exact_volume(result, vertices, writer->loop->monitor, *volume));
    result->volume = rational_value(*volume);
    return texts_push_rational(&result->exact[HW_PART_VOLUME], *volume);
}

static hw_status write_generators(struct writer *writer)
{
    const struct exact_loop *loop = writer->loop;
    hw_polyhedron *result = writer->result;
    const size_t count = loop->cone ? writer->description.labels.count : 1;
    struct ranked *order;
    uint32_t *renamed;
    ARENA_NEW(&writer->arena, order, count);
    ARENA_NEW(&writer->arena, renamed, count);
    if (writer->arena.failed || !(result->indices = allocate(count, sizeof *result->indices)))
        return HW_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        const size_t place = loop->cone ? writer->description.labels.at[i] : loop->first_point;
        order[i] = (struct ranked){loop->known.at + place * loop->size,
                                   loop->by_label ? 0 : loop->size, loop->labels.at[place], i};
    }
    qsort(order, count, sizeof *order, compare_generators);
    for (uint32_t i = 0; i < count; i++) {
        TRY(monitor_check_pass(i));
        const bool ray = mpq_sgn(order[i].generator[0]) == 0;
        ++*(ray ? &result->ray_count : &result->vertex_count);
        renamed[order[i].index] = i;
        result->indices[i] = order[i].label;
        TRY(write_generator(writer, ray ? HW_PART_RAYS : HW_PART_VERTICES, order[i].generator));
    }
    for (; result->line_count < loop->lines.rank; result->line_count++)
        TRY(write_generator(writer, HW_PART_LINES, echelon_row(&loop->lines, result->line_count)));
    result->generators = take_rows(writer);
    result->incidence = writer->description.incidence;
    writer->description.incidence = (struct lists){0};
    if (loop->cone)
        lists_filter(&result->incidence, writer->at_infinity, renamed);
    return write_volume(writer, order);
}

hw_status exact_result(struct exact_loop *loop, hw_polyhedron *result)
{
    struct writer writer = {.loop = loop, .result = result, .size = loop->size};
    hw_status status = ARENA_NEW(&writer.arena, writer.doubles, loop->size)
                           ? rationals_extend(&writer.scratch, loop->size + 2)
                           : HW_ERROR_MEMORY;
    result->outcome = HW_SOLVED;
    if (status == HW_OK)
        status = write_equations(&writer);
    if (status == HW_OK && loop->cone)
        status = write_facets(&writer);
    if (status == HW_OK)
        status = write_generators(&writer);
    double_description_free(&writer.description);
    rationals_free(&writer.orthogonal);
    rationals_free(&writer.scratch);
    free(writer.rows.at);
    arena_free(&writer.arena);
    return status;
}
