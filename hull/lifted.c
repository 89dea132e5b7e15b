/* The hull of points through a multiple objective linear program (MOLP): Proposition 4.2 and
 * Corollary 4.3 of the paper.
 *
 * The program minimises (z, -sum z) over all convex combinations z of the points. These
 * objectives sum to zero, so no combination dominates another. The vertices of the upper image
 * are therefore those of the hull, with one more coordinate. The upper image has more facets
 * than the hull, so they are not used; point_oracle.c finds the hull's facets from the vertices. */
#include "hull/hull.h"

#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "solver/molp/image.h"

#include <stdlib.h>

static hw_status fill_program(const double *points, size_t count, size_t dimension, double *row,
                              hw_program *program, hw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        row[i] = 1;
        TRY(monitor_check_pass(i));
        TRY(hw_program_set_bounds(program, i, 0, INFINITY, error));
    }
    TRY(hw_program_add_row(program, count, NULL, row, 1, 1, error));
    for (size_t k = 0; k < dimension; k++) {
        TRY(monitor_check());
        for (size_t i = 0; i < count; i++)
            row[i] = points[i * dimension + k];
        TRY(hw_program_add_objective(program, count, NULL, row, error));
    }
    return HW_OK;
}

hw_status mixture_program(const double *points, size_t count, size_t dimension,
                          hw_program **program, hw_error *error)
{
    TRY(hw_program_create(count, HW_MINIMIZE, program, error));
    double *row = allocate(count, sizeof *row);
    const hw_status status =
        row ? fill_program(points, count, dimension, row, *program, error) : HW_ERROR_MEMORY;
    free(row);
    return status;
}

struct lifting {
    const struct point_set *set;
    double *lifted; /* the points in working coordinates, with their last one */
    hw_program *program;
    hw_polyhedron *image;
    uint32_t *chosen; /* the points that are vertices of the image, ascending */
    double *points;   /* those, in the user's units */
    struct arena arena;
};

/* If each point p has a q in the inner approximation with q <= p + e (1, ..., 1), then also
 * sum q >= sum p - e, so no coordinate of q - p is beyond d e. Returns the distance for e = 1. */
static double distance_of_unit_shift(const struct frame *frame)
{
    double length = 0;
    for (size_t j = 0; j < frame->ambient; j++) {
        const double reach = norm_one(frame->embed + j * frame->dimension, frame->dimension);
        length = hypot(length, reach);
    }
    return (double)frame->dimension * length;
}

static hw_status choose_points(struct lifting *lifting)
{
    const size_t size = lifting->image->ambient, count = lifting->image->vertex_count;
    for (size_t v = 0; v < count; v++) {
        TRY(monitor_check());
        double least = INFINITY;
        for (uint32_t i = 0; i < lifting->set->count; i++) {
            const double gap =
                distance(lifting->lifted + i * size, polyhedron_generator(lifting->image, v), size);
            if (gap < least) {
                least = gap;
                lifting->chosen[v] = i;
            }
        }
        if (lifting->set->taken)
            lifting->set->taken[lifting->chosen[v]] = true;
    }
    return HW_OK;
}

static hw_status solve_lifted(struct lifting *lifting, hw_algorithm algorithm, hw_error *error)
{
    const struct point_set *set = lifting->set;
    const size_t n = set->frame->ambient, d = set->frame->dimension;
    if (!ARENA_NEW(&lifting->arena, lifting->lifted, set->count * (d + 1)))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < set->count; i++) {
        double *z = lifting->lifted + i * (d + 1);
        frame_point_to_work(set->frame, set->points + i * n, z);
        for (size_t k = 0; k < d; k++)
            z[d] -= z[k];
    }
    hw_options options = hw_default_options();
    options.algorithm = algorithm;
    options.threads = set->threads;
    options.eps = set->eps / distance_of_unit_shift(set->frame);
    TRY(mixture_program(lifting->lifted, set->count, d + 1, &lifting->program, error));
    TRY(image_compute(lifting->program, UPPER_IMAGE, &options, set->regime, &lifting->image,
                      error));
    return lifting->image->outcome == HW_STOPPED ? STOPPED : HW_OK;
}

/* The corners of the frame's simplex join the vertices. They are vertices themselves, and they keep
 * a coarse approximation from being flat. */
static hw_status hull_of_vertices(struct lifting *lifting, hw_polyhedron **hull, hw_error *error)
{
    const struct point_set *set = lifting->set;
    const size_t n = set->frame->ambient, size = set->frame->dimension + 1;
    const size_t count = lifting->image->vertex_count + size;
    struct frame frame = *set->frame;
    ARENA_NEW(&lifting->arena, lifting->chosen, count);
    ARENA_NEW(&lifting->arena, lifting->points, count * n);
    ARENA_NEW(&lifting->arena, frame.simplex, size);
    if (lifting->arena.failed)
        return HW_ERROR_MEMORY;
    TRY(choose_points(lifting));
    for (size_t i = 0; i < size; i++)
        lifting->chosen[count - size + i] = (uint32_t)set->frame->simplex[i];
    sort_indices(lifting->chosen, count);
    for (size_t i = count; i-- > 0;) {
        copy_vector(lifting->points + i * n, set->points + lifting->chosen[i] * n, n);
        for (size_t corner = 0; corner < size; corner++)
            if (set->frame->simplex[corner] == lifting->chosen[i])
                frame.simplex[corner] = i;
    }
    TRY(point_oracle_hull(&(struct point_set){.points = lifting->points,
                                              .count = count,
                                              .frame = &frame,
                                              .regime = set->regime,
                                              .unmeasured = set->unmeasured},
                          hull, error));
    for (size_t v = 0; v < (*hull)->vertex_count; v++)
        (*hull)->indices[v] = lifting->chosen[(*hull)->indices[v]];
    polyhedron_set_error_bound(*hull,
                               lifting->image->error_bound * distance_of_unit_shift(set->frame));
    return HW_OK;
}

hw_status hull_via_molp(const struct point_set *set, hw_algorithm algorithm, hw_polyhedron **hull,
                        hw_error *error)
{
    struct lifting lifting = {.set = set};
    statistics_phase("lifted program");
    hw_status status = solve_lifted(&lifting, algorithm, error);
    if (status == HW_OK)
        status = hull_of_vertices(&lifting, hull, error);
    hw_program_free(lifting.program);
    hw_polyhedron_free(lifting.image);
    arena_free(&lifting.arena);
    return status;
}
