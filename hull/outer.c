/* An outer approximation of a hull, by Benson's primal algorithm (Algorithm 4.4 of the paper).
 * That needs a linear program, which would be slow with a column for each point. So it runs on
 * the few vertices of a finer inner approximation, which is first stretched about its centre
 * until it holds all the points. */
#include "hull/hull.h"

#include "lib/base/statistics.h"
#include "lib/base/status.h"
#include "solver/molp/image.h"

#include <stdlib.h>

/* The share of eps that the stretching may use up. */
static const double STRETCH_SHARE = 0.25;

/* Stretches the vertices, and returns how far that moves one at most. */
static double stretch(const struct point_set *set, hw_polyhedron *inner, double factor,
                      double *scratch)
{
    const struct frame *frame = set->frame;
    const size_t d = frame->dimension;
    double *centre = scratch, *offset = scratch + d, *user = scratch + 2 * d, moved = 0;
    zero_vector(centre, d);
    for (size_t i = 0; i <= d; i++) {
        frame_point_to_work(frame, set->points + frame->simplex[i] * frame->ambient, offset);
        add_multiple(centre, 1 / (double)(d + 1), offset, d);
    }
    for (size_t v = 0; v < inner->vertex_count; v++) {
        subtract(offset, polyhedron_generator(inner, v), centre, d);
        add_multiple(polyhedron_generator(inner, v), factor, offset, d);
        frame_vector_to_user(frame, offset, user);
        moved = larger(moved, factor * norm_two(user, frame->ambient));
    }
    return moved;
}

static hw_status find_cover(const struct point_set *set, double *scratch, hw_polyhedron **cover,
                            double *moved, hw_error *error)
{
    struct point_set finer = *set;
    do {
        struct shortfall shortfall;
        finer.eps *= STRETCH_SHARE * STRETCH_SHARE;
        hw_polyhedron_free(*cover);
        TRY(point_oracle_hull(&finer, cover, &shortfall, error));
        *moved = stretch(set, *cover, shortfall.stretch, scratch);
    } while (*moved > STRETCH_SHARE * set->eps);
    return HW_OK;
}

/* The projection measures its error in the user's units, so it gets the vertices in those, less the
 * frame's origin. */
static hw_status project_cover(const struct point_set *set, const hw_polyhedron *cover,
                               double moved, hw_polyhedron **hull, hw_error *error)
{
    const size_t n = set->frame->ambient;
    hw_program *program = NULL;
    hw_options options = hw_default_options();
    options.algorithm = HW_ALGORITHM_PRIMAL;
    options.eps = set->eps - moved;
    options.threads = set->threads;
    options.no_volume = set->unmeasured;
    double *vertices = allocate(cover->vertex_count, n * sizeof *vertices);
    if (!vertices)
        return HW_ERROR_MEMORY;
    for (size_t v = 0; v < cover->vertex_count; v++)
        frame_vector_to_user(set->frame, polyhedron_generator(cover, v), vertices + v * n);
    statistics_phase("outer approximation");
    hw_status status = mixture_program(vertices, cover->vertex_count, n, &program, error);
    if (status == HW_OK)
        status = image_compute(program, PROJECTION, &options, set->regime, hull, error);
    hw_program_free(program);
    free(vertices);
    return status == HW_OK && (*hull)->outcome == HW_STOPPED ? STOPPED : status;
}

static void translate(hw_polyhedron *polytope, const double *shift)
{
    const size_t n = polytope->ambient;
    for (size_t v = 0; v < polytope->vertex_count; v++)
        add_multiple(polyhedron_generator(polytope, v), 1, shift, n);
    for (size_t f = 0; f < polytope->facet_count; f++)
        polyhedron_facet(polytope, f)[n] += dot(polyhedron_facet(polytope, f), shift, n);
    for (size_t e = 0; e < polytope->equation_count; e++)
        polytope->equations[e * (n + 1) + n] += dot(polytope->equations + e * (n + 1), shift, n);
}

hw_status hull_from_outside(const struct point_set *set, hw_polyhedron **hull, hw_error *error)
{
    hw_polyhedron *cover = NULL;
    double moved = 0, *scratch = allocate(3 * set->frame->ambient, sizeof *scratch);
    hw_status status = scratch ? find_cover(set, scratch, &cover, &moved, error) : HW_ERROR_MEMORY;
    if (status == HW_OK)
        status = project_cover(set, cover, moved, hull, error);
    if (status == HW_OK) {
        translate(*hull, set->frame->origin);
        polyhedron_set_error_bound(*hull, (*hull)->error_bound + moved);
    }
    hw_polyhedron_free(cover);
    free(scratch);
    return status;
}
