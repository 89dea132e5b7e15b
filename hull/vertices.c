/* The vertices of a hull without its facets. A point is a vertex if the others do not span it,
 * which solver/membership/extreme.c tests. This file adds the affine hull, and makes the result. */
#include "hull/hull.h"

#include "lib/base/bareiss.h"
#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "solver/exact/exact.h"
#include "solver/membership/extreme.h"

#include <stdlib.h>

hw_status check_vertices_only(const hw_options *options, hw_error *error)
{
    if (options->vertices_only && (options->eps > 0 || options->max_vertices))
        return BAD_INPUT(error, NOWHERE,
                         "the vertices alone are not approximated: they take no eps and no limit "
                         "on their number");
    if (options->vertices_only &&
        (options->via_molp || options->with_cddlib || options->algorithm == HW_ALGORITHM_PRIMAL))
        return BAD_INPUT(error, NOWHERE,
                         "the vertices alone are found by a method of their own: not by the primal "
                         "algorithm, a MOLP or cddlib");
    return HW_OK;
}

void forget_facets(hw_polyhedron *hull)
{
    free(hull->facets);
    free(hull->areas);
    hull->facets = hull->areas = NULL;
    hull->facet_count = 0;
    lists_free(&hull->incidence);
    texts_free(&hull->exact[HW_PART_FACETS]);
    hull->exact[HW_PART_FACETS] = (struct texts){0};
    hull->vertices_only = true;
}

static hw_status copy_vertices(const hw_table *table, const bool *kept, hw_polyhedron *hull)
{
    const size_t n = table->columns;
    size_t count = 0;
    for (size_t i = 0; i < table->rows; i++)
        count += kept[i];
    hull->generators = allocate(count, n * sizeof(double));
    hull->indices = allocate(count, sizeof *hull->indices);
    if (!hull->generators || !hull->indices)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < table->rows; i++)
        if (kept[i]) {
            copy_vector(polyhedron_generator(hull, hull->vertex_count), table->values.at + i * n,
                        n);
            hull->indices[hull->vertex_count++] = i;
        }
    hull->command = "hull";
    hull->outcome = HW_SOLVED;
    return HW_OK;
}

static hw_status make_room_for_equations(hw_polyhedron *hull, size_t dimension)
{
    hull->dimension = dimension;
    hull->equation_count = hull->ambient - dimension;
    hull->equations = allocate(hull->equation_count, (hull->ambient + 1) * sizeof(double));
    return hull->equations ? HW_OK : HW_ERROR_MEMORY;
}

/* ---- In rationals ---- */

struct affine_proof {
    struct rationals point; /* (1, y) */
    struct echelon span, equations;
};

static void load_point(const hw_table *table, size_t row, mpq_t *point)
{
    mpq_set_ui(point[0], 1, 1);
    for (size_t k = 0; k < table->columns; k++)
        typed_to_rational(point[k + 1], table_entry(table, row * table->columns + k));
}

/* Whether the frame's simplex is one of full dimension, which a determinant tells far sooner than
 * an echelon form does. */
static hw_status is_solid(const hw_table *table, const struct frame *frame, mpq_t *point,
                          bool *solid)
{
    const size_t size = table->columns + 1;
    *solid = false;
    if (frame->dimension < table->columns)
        return HW_OK;
    mpz_t *matrix = allocate(size * size, sizeof *matrix);
    size_t *order = allocate(size, sizeof *order);
    const bool allocated = matrix && order;
    for (size_t i = 0; allocated && i < size; i++) {
        load_point(table, frame->simplex[i], point);
        rational_clear_denominators(point, size);
        for (size_t k = 0; k < size; k++)
            mpz_init_set(matrix[i * size + k], mpq_numref(point[k]));
    }
    *solid = allocated && bareiss_triangulate(matrix, size, size, order) != 0;
    for (size_t i = 0; allocated && i < size * size; i++)
        mpz_clear(matrix[i]);
    free(matrix);
    free(order);
    return allocated ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status write_rationals(const hw_table *table, const struct frame *frame,
                                 struct affine_proof *proof, hw_polyhedron *hull)
{
    const size_t n = table->columns;
    bool solid;
    TRY(rationals_extend(&proof->point, n + 1));
    mpq_t *point = proof->point.at;
    TRY(is_solid(table, frame, point, &solid));
    TRY(echelon_start(&proof->span));
    TRY(echelon_start(&proof->equations));
    for (size_t v = 0; v < hull->vertex_count; v++) {
        TRY(monitor_check());
        load_point(table, hull->indices[v], point);
        for (size_t k = 1; k <= n; k++)
            TRY(texts_push_rational(&hull->exact[HW_PART_VERTICES], point[k]));
        if (!solid && proof->span.rank <= n)
            echelon_add(&proof->span, point);
    }
    if (!solid)
        echelon_kernel(&proof->span, &proof->equations);
    TRY(make_room_for_equations(hull, n - proof->equations.rank));
    for (size_t e = 0; e < hull->equation_count; e++) {
        rationals_copy(point, echelon_row(&proof->equations, e), n + 1);
        rational_clear_denominators(point, n + 1);
        TRY(exact_write_form(point, n, &hull->exact[HW_PART_EQUATIONS],
                             hull->equations + e * (n + 1)));
    }
    hull->is_exact = true;
    return HW_OK;
}

static hw_status find_vertices(const hw_table *table, const hw_options *options,
                               const struct frame *frame, bool *kept, hw_polyhedron *hull)
{
    statistics_phase("vertices");
    TRY(extreme_points(table, options->exact ? NULL : frame, options->threads, kept));
    TRY(copy_vertices(table, kept, hull));
    if (!options->exact) {
        TRY(make_room_for_equations(hull, frame->dimension));
        frame_equations(frame, hull->equations);
        return HW_OK;
    }
    statistics_phase("affine hull");
    struct affine_proof proof = {.span.columns = table->columns + 1,
                                 .equations.columns = table->columns + 1};
    const hw_status status = write_rationals(table, frame, &proof, hull);
    rationals_free(&proof.point);
    echelon_free(&proof.span);
    echelon_free(&proof.equations);
    return status;
}

hw_status hull_vertices(const hw_table *table, const hw_options *options, bool *taken,
                        hw_polyhedron **hull)
{
    const size_t n = table->columns;
    struct arena arena = {0};
    struct extent extent;
    struct frame frame = {0};
    bool *kept = taken ? taken : arena_allocate(&arena, table->rows, sizeof *kept);
    *hull = polyhedron_create(n);
    hw_status status = *hull && kept
                           ? extent_measure(table->values.at, table->rows, n, &arena, &extent)
                           : HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = frame_fit(table->values.at, table->rows, n, &extent, &frame);
    if (status == HW_OK)
        status = find_vertices(table, options, &frame, kept, *hull);
    if (status != HW_OK) {
        hw_polyhedron_free(*hull);
        *hull = NULL;
    }
    frame_free(&frame);
    arena_free(&arena);
    return status;
}
