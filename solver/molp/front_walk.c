/* Walks along the boundary of a plane image by turning the weights, w + t u, where u points along
 * the facet (Gass and Saaty, 1955). The reduced costs give the breakpoint t at which the basis
 * stops being optimal. There an edge is optimal, and breaking the tie by u leads to its other end.
 * Halving the front by weighted sums would repeat those pivots at every level.
 *
 * Each breakpoint gives a supporting line, whose multipliers are checked as those of any weighted
 * sum are. A facet is valid if it is a positive combination of two such lines. */
#include "solver/molp/front_walk.h"

#include <stdlib.h>

enum {
    SIZE = 3,
    /* After so many, the rest is halved, so that the next walk starts elsewhere.
     */
    MOST_VERTICES = 256,
    /* Round-off can bring a breakpoint up again and again. */
    MOST_REPEATS = 3
};

struct walker {
    struct front_walk *walk;
    struct reoptimizer *solver;
    double_double *x;
    /* In the user's units. */
    double weights[MOST_PRICED_OBJECTIVES], turn[MOST_PRICED_OBJECTIVES];
    double line[SIZE]; /* of the last breakpoint */
};

void front_walk_free(struct front_walk *walk)
{
    free(walk->corners.at);
}

bool front_walk_applies(const struct geometry *geometry)
{
    return geometry->d + 1 == SIZE &&
           reoptimizer_prices_objectives(&geometry->archive->scalar->system);
}

/* Writes one of the two lines of a point. */
static hw_status set_line(struct front_walk *walk, uint32_t label, size_t side, const double *line)
{
    const size_t needed = ((size_t)label + 1) * 2 * SIZE, count = walk->corners.count;
    TRY(RESERVE(walk->corners.at, walk->corners.capacity, needed));
    if (needed > count) {
        zero_vector(walk->corners.at + count, needed - count);
        walk->corners.count = needed;
    }
    copy_vector(walk->corners.at + (2 * (size_t)label + side) * SIZE, line, SIZE);
    return HW_OK;
}

/* Turns the weights to the next breakpoint, and returns by how much. */
static double turn_weights(struct walker *walker)
{
    const struct scalar *scalar = walker->walk->geometry->archive->scalar;
    double weights[MOST_PRICED_OBJECTIVES], turn[MOST_PRICED_OBJECTIVES];
    const double unit = scalar_scale_weights(scalar, walker->weights, weights) /
                        scalar_scale_weights(scalar, walker->turn, turn);
    const double t = reoptimizer_breakpoint(walker->solver, weights, turn) * unit;
    if (isfinite(t)) {
        add_multiple(walker->weights, t, walker->turn, scalar->objectives);
        scale_vector(walker->weights, 1 / (1 + t), scalar->objectives);
    }
    return t;
}

/* Passes breakpoints until the point moves. In a degenerate program, many only change the basis. */
static hw_status cross_edge(struct walker *walker, bool *crossed)
{
    const struct geometry *geometry = walker->walk->geometry;
    const struct scalar *scalar = geometry->archive->scalar;
    struct reoptimizer *solver = walker->solver;
    const size_t steps = solver->long_steps, n = scalar->objectives;
    double scaled[MOST_PRICED_OBJECTIVES], plane[MOST_PRICED_OBJECTIVES + 1];
    *crossed = false;
    for (size_t repeats = 0; solver->long_steps == steps;) {
        const double t = turn_weights(walker);
        repeats = t > DBL_EPSILON ? 0 : repeats + 1;
        if (!isfinite(t) || repeats > MOST_REPEATS)
            return HW_OK;
        TRY(monitor_poll(scalar->monitor));
        TRY(scalar_reoptimize(scalar, solver, walker->weights, scaled, &plane[n]));
        TRY(scalar_reoptimize(scalar, solver, walker->turn, scaled, NULL));
        if (reoptimizer_gave_up(solver))
            return HW_OK;
    }
    scalar_count_program(scalar);
    copy_vector(plane, walker->weights, n);
    *crossed = geometry_plane(geometry, plane, walker->line);
    return HW_OK;
}

static hw_status walk_one_way(struct walker *walker, const struct cone *cone, const double *facet,
                              uint32_t label, size_t side)
{
    struct front_walk *walk = walker->walk;
    struct archive *archive = walk->geometry->archive;
    for (size_t count = 0; count < MOST_VERTICES; count++) {
        double point[SIZE];
        bool crossed;
        TRY(cross_edge(walker, &crossed));
        if (!crossed)
            break;
        TRY(set_line(walk, label, side, walker->line));
        if (!reoptimizer_solution(walker->solver, walker->x))
            break;
        scalar_adopt_solution(archive->scalar, walker->solver->basis, walker->x);
        TRY(archive_add_solution(archive, false, &label));
        geometry_generator(walk->geometry, label, point);
        if (!cone_violates(cone, facet, point))
            break;
        TRY(set_line(walk, label, !side, walker->line));
        TRY(known_cuts_add(walk->known, point, label));
    }
    return HW_OK;
}

hw_status front_walk_from(struct front_walk *walk, struct reoptimizer *solver,
                          const struct cone *cone, const double *facet, const double *weights,
                          uint32_t label, double_double *x)
{
    const struct geometry *geometry = walk->geometry;
    struct walker walker = {.walk = walk, .solver = solver, .x = x};
    for (size_t side = 0; side < 2; side++) {
        const double sign = side ? -1 : 1;
        copy_vector(walker.weights, weights, geometry->archive->n);
        frame_form_to_user(geometry->frame, (const double[]){sign * facet[2], -sign * facet[1]},
                           walker.turn);
        TRY(reoptimizer_move(solver, archive_basis(geometry->archive, label)));
        if (!reoptimizer_gave_up(solver))
            TRY(walk_one_way(&walker, cone, facet, label, side));
    }
    return HW_OK;
}

/* Whether the facet is the combination of two lines with these multiples. */
static bool is_combination(const double *facet, const double *lines, double first, double second,
                           double tolerance)
{
    double rest[SIZE];
    copy_vector(rest, facet, SIZE);
    add_multiple(rest, -first, lines, SIZE);
    add_multiple(rest, -second, lines + SIZE, SIZE);
    return first >= 0 && second >= 0 && norm_one(rest, SIZE) <= tolerance;
}

bool front_walk_confirms(const struct front_walk *walk, const struct cone *cone,
                         const double *facet, uint32_t label)
{
    if ((size_t)label * 2 * SIZE >= walk->corners.count)
        return false;
    const double *a = walk->corners.at + (size_t)label * 2 * SIZE, *b = a + SIZE;
    const double determinant = a[1] * b[2] - a[2] * b[1], size = norm_max(facet + 1, SIZE - 1),
                 tolerance = cone_round_off(cone, facet) / 2;
    return is_combination(facet, a, size, 0, tolerance) ||
           is_combination(facet, a, 0, size, tolerance) ||
           is_combination(facet, a, (facet[1] * b[2] - facet[2] * b[1]) / determinant,
                          (a[1] * facet[2] - a[2] * facet[1]) / determinant, tolerance);
}
