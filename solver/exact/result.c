/* Writes the polyhedron of a finished exact loop, both in rationals and in doubles. Facets
 * become coprime integers with their normals within the affine hull, and vertices are sorted, so
 * that the result does not depend on the order of the cuts. In the primal algorithm the cone's
 * generators are the points and its constraints the facets; in the dual one it is the reverse. */
#include "solver/exact/loop.h"

#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/volume.h"
#include "solver/exact/exact.h"

#include <stdlib.h>

struct writer {
    struct exact_loop *loop;
    hw_polyhedron *result;
    size_t size;
    struct rationals orthogonal; /* the equations, with normals that are orthogonal to each other */
    struct rationals scratch;
    struct numbers rows, rays; /* the second waits for the last vertex */
    struct rationals points;   /* the cone's generators in the primal algorithm, unless rounded */
    double *doubles;
    bool *at_infinity; /* for each plane */
    uint32_t *renamed; /* for each point, its place in the result */
    struct arena arena;
};

static double *take_rows(struct writer *writer)
{
    double *rows = writer->rows.at;
    writer->rows = (struct numbers){0};
    return rows;
}

static hw_status write_text(const struct writer *writer, hw_part part, const mpq_t number)
{
    return writer->loop->rounded ? HW_OK
                                 : texts_push_rational(&writer->result->exact[part], number);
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

hw_status exact_write_form(mpq_t *form, size_t n, struct texts *texts, double *row)
{
    for (size_t k = 1; k <= n; k++)
        mpq_neg(form[k], form[k]);
    for (size_t k = 1; texts && k <= n + 1; k++)
        TRY(texts_push_rational(texts, form[k % (n + 1)]));
    mpq_t offset;
    mpq_init(offset);
    mpq_div_2exp(offset, form[0], (mp_bitcnt_t)-integers_to_doubles(form + 1, n, row));
    const double length = normalize(row, n);
    row[n] = rational_value(offset) / length;
    mpq_clear(offset);
    return HW_OK;
}

static hw_status write_form(struct writer *writer, hw_part part, mpq_t *form)
{
    struct texts *texts = writer->loop->rounded ? NULL : &writer->result->exact[part];
    TRY(exact_write_form(form, writer->size - 1, texts, writer->doubles));
    return numbers_append(&writer->rows, writer->doubles, writer->size);
}

static hw_status write_equations(struct writer *writer)
{
    const struct exact_loop *loop = writer->loop;
    const struct echelon *equations = loop->primal ? &loop->lines : &loop->equations;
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

static hw_status write_facet(struct writer *writer, mpq_t *form)
{
    project_normal(writer, form);
    writer->result->facet_count++;
    return write_form(writer, HW_PART_FACETS, form);
}

static size_t count_slots(const struct writer *writer)
{
    size_t count = 0;
    for (uint32_t slot = 0; exact_loop_visit(writer->loop, &slot, writer->doubles); slot++)
        count++;
    return count;
}

static hw_status describe(struct exact_loop *loop)
{
    return loop->cone ? cone_describe(loop->cone, &loop->description) : HW_OK;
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

/* A point is integers. A double needs no fraction in lowest terms. */
static hw_status write_generator(struct writer *writer, hw_part part, mpq_t *generator)
{
    const size_t n = writer->size - 1;
    mpq_t *y = writer->scratch.at;
    for (size_t k = 0; part == HW_PART_VERTICES && k < n; k++) {
        mpz_set(mpq_numref(y[k]), mpq_numref(generator[k + 1]));
        mpz_set(mpq_denref(y[k]), mpq_numref(generator[0]));
        if (!writer->loop->rounded)
            mpq_canonicalize(y[k]);
        writer->doubles[k] = rational_value(y[k]);
    }
    if (part != HW_PART_VERTICES) {
        rationals_copy(y, generator + 1, n);
        rational_clear_denominators(y, n);
        integers_to_doubles(y, n, writer->doubles);
        normalize(writer->doubles, n);
    }
    for (size_t k = 0; k < n; k++)
        TRY(write_text(writer, part, y[k]));
    writer->result->vertex_count += part == HW_PART_VERTICES;
    writer->result->ray_count += part == HW_PART_RAYS;
    writer->result->line_count += part == HW_PART_LINES;
    return numbers_append(part == HW_PART_VERTICES ? &writer->rows : &writer->rays, writer->doubles,
                          n);
}

static hw_status write_point(struct writer *writer, mpq_t *point)
{
    return write_generator(writer, mpq_sgn(point[0]) ? HW_PART_VERTICES : HW_PART_RAYS, point);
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

/* A volume in floating point that misses the exact one puts the areas and the centroid in doubt. */
static void set_volume(hw_polyhedron *result, double volume)
{
    if (isnormal(volume) && !(fabs(result->volume - volume) <= MOST_MEASURE_MISFIT * volume)) {
        free(result->areas);
        free(result->centroid_offset);
        result->areas = result->centroid_offset = NULL;
    }
    result->volume = volume;
}

static hw_status write_volume(struct writer *writer, const struct ranked *order)
{
    hw_polyhedron *result = writer->result;
    mpq_t **vertices, *volume = writer->scratch.at;
    if (!writer->loop->measured || writer->loop->rounded || result->ray_count ||
        result->line_count || result->equation_count)
        return HW_OK;
    if (!ARENA_NEW(&writer->arena, vertices, result->vertex_count))
        return HW_ERROR_MEMORY;
    for (size_t v = 0; v < result->vertex_count; v++)
        vertices[v] = order[v].generator;
    statistics_phase("volume");
    TRY(write_measures(writer, vertices));
    TRY(exact_volume(result, vertices, writer->loop->monitor, *volume));
    set_volume(result, rational_value(*volume));
    return texts_push_rational(&result->exact[HW_PART_VOLUME], *volume);
}

static hw_status write_in_order(struct writer *writer, struct ranked *order, size_t count)
{
    if (!ARENA_NEW(&writer->arena, writer->renamed, count))
        return HW_ERROR_MEMORY;
    qsort(order, count, sizeof *order, compare_generators);
    for (uint32_t i = 0; i < count; i++) {
        TRY(monitor_check_pass(i));
        writer->renamed[order[i].index] = i;
        TRY(write_point(writer, order[i].generator));
    }
    return HW_OK;
}

static hw_status write_lines(struct writer *writer, const struct echelon *lines)
{
    for (size_t l = 0; l < lines->rank; l++)
        TRY(write_generator(writer, HW_PART_LINES, echelon_row(lines, l)));
    if (writer->rays.count)
        TRY(numbers_append(&writer->rows, writer->rays.at, writer->rays.count));
    writer->result->generators = take_rows(writer);
    return HW_OK;
}

static hw_status write_dual(struct writer *writer)
{
    struct exact_loop *loop = writer->loop;
    hw_polyhedron *result = writer->result;
    const size_t planes = count_slots(writer);
    TRY(write_equations(writer));
    if (!ARENA_NEW(&writer->arena, writer->at_infinity, planes))
        return HW_ERROR_MEMORY;
    for (uint32_t slot = 0, i = 0; exact_loop_visit(loop, &slot, writer->doubles); slot++, i++) {
        TRY(monitor_check_pass(i));
        writer->at_infinity[i] = !exact_loop_form(loop, slot, writer->scratch.at);
        if (!writer->at_infinity[i])
            TRY(write_facet(writer, writer->scratch.at));
    }
    result->facets = take_rows(writer);
    TRY(describe(loop));
    const size_t count = planes ? loop->description.labels.count : 1;
    struct ranked *order;
    if (!ARENA_NEW(&writer->arena, order, count) ||
        !(result->indices = allocate(count, sizeof *result->indices)))
        return HW_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        const size_t place = planes ? loop->description.labels.at[i] : loop->first_point;
        order[i] = (struct ranked){loop->known.at + place * loop->size,
                                   loop->by_label ? 0 : loop->size, loop->labels.at[place], i};
    }
    TRY(write_in_order(writer, order, count));
    for (size_t i = 0; i < count; i++)
        result->indices[i] = order[i].label;
    TRY(write_lines(writer, &loop->lines));
    result->incidence = loop->description.incidence;
    loop->description.incidence = (struct lists){0};
    if (planes)
        lists_filter(&result->incidence, writer->at_infinity, writer->renamed);
    return write_volume(writer, order);
}

/* Doubles alone are written as they come, with the rays counted from the end. */
static hw_status write_rounded_points(struct writer *writer, size_t count)
{
    const hw_polyhedron *result = writer->result;
    mpq_t *point = writer->scratch.at + writer->size + 2;
    if (!ARENA_NEW(&writer->arena, writer->renamed, count))
        return HW_ERROR_MEMORY;
    for (uint32_t slot = 0, i = 0; exact_loop_visit(writer->loop, &slot, writer->doubles);
         slot++, i++) {
        TRY(monitor_check_pass(i));
        exact_loop_form(writer->loop, slot, point);
        writer->renamed[i] =
            (uint32_t)(mpq_sgn(point[0]) ? result->vertex_count : count - 1 - result->ray_count);
        TRY(write_point(writer, point));
    }
    for (size_t i = 0; i < count; i++)
        if (writer->renamed[i] >= result->vertex_count)
            writer->renamed[i] = (uint32_t)(result->vertex_count + count - 1 - writer->renamed[i]);
    return HW_OK;
}

static hw_status write_exact_points(struct writer *writer, size_t count, struct ranked **order)
{
    TRY(rationals_extend(&writer->points, count * writer->size));
    if (!ARENA_NEW(&writer->arena, *order, count))
        return HW_ERROR_MEMORY;
    for (uint32_t slot = 0, i = 0; exact_loop_visit(writer->loop, &slot, writer->doubles);
         slot++, i++) {
        (*order)[i] = (struct ranked){writer->points.at + i * writer->size, writer->size, i, i};
        exact_loop_form(writer->loop, slot, (*order)[i].generator);
    }
    return write_in_order(writer, *order, count);
}

static bool has_vertex(const struct writer *writer)
{
    for (uint32_t slot = 0; exact_loop_visit(writer->loop, &slot, writer->doubles); slot++) {
        exact_loop_form(writer->loop, slot, writer->scratch.at);
        if (mpq_sgn(writer->scratch.at[0]))
            return true;
    }
    return false;
}

/* The set is empty if its cone has only rays. A plane without a vertex is the one at infinity. */
static hw_status write_primal(struct writer *writer)
{
    struct exact_loop *loop = writer->loop;
    hw_polyhedron *result = writer->result;
    const struct indices *planes = &loop->description.labels;
    const size_t count = count_slots(writer);
    struct ranked *order = NULL;
    if (!has_vertex(writer))
        return HW_OK;
    TRY(write_equations(writer));
    TRY(loop->rounded ? write_rounded_points(writer, count)
                      : write_exact_points(writer, count, &order));
    TRY(write_lines(writer, &loop->equations));
    TRY(describe(loop));
    if (!ARENA_NEW(&writer->arena, writer->at_infinity, planes->count))
        return HW_ERROR_MEMORY;
    if (planes->count) {
        TRY(lists_transpose(&loop->description.incidence, planes->count, &result->incidence));
        lists_filter(&result->incidence, NULL, writer->renamed);
    }
    for (size_t c = 0; c < planes->count; c++) {
        writer->at_infinity[c] = lists_at(&result->incidence, c)[0] >= result->vertex_count;
        rationals_copy(writer->scratch.at, loop->known.at + planes->at[c] * loop->size, loop->size);
        if (!writer->at_infinity[c])
            TRY(write_facet(writer, writer->scratch.at));
    }
    result->facets = take_rows(writer);
    if (result->facet_count < planes->count)
        lists_filter(&result->incidence, writer->at_infinity, NULL);
    return order ? write_volume(writer, order) : HW_OK;
}

hw_status exact_result(struct exact_loop *loop, hw_polyhedron *result)
{
    struct writer writer = {.loop = loop, .result = result, .size = loop->size};
    hw_status status = ARENA_NEW(&writer.arena, writer.doubles, loop->size)
                           ? rationals_extend(&writer.scratch, 2 * loop->size + 2)
                           : HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = loop->primal ? write_primal(&writer) : write_dual(&writer);
    result->outcome = result->vertex_count ? HW_SOLVED : HW_INFEASIBLE;
    rationals_free(&writer.orthogonal);
    rationals_free(&writer.points);
    rationals_free(&writer.scratch);
    free(writer.rows.at);
    free(writer.rays.at);
    arena_free(&writer.arena);
    return status;
}
