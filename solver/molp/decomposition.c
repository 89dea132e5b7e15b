/* Finds min {t : v + t c in the image} by column generation (Dantzig and Wolfe, 1960).
 *
 * The master problem (master_lp.c) gives the facet of the known points' hull that the line from v
 * meets. The weighted sum of that facet either shows it to be a facet of the image, or yields a
 * vertex beyond it, which joins the hull.
 *
 * The program itself thus only ever changes its costs. So it goes to the re-optimiser, from the
 * basis of a vertex nearby, and gets no dense rows that spoil its scaling. Each cut passes through
 * refined vertices, and is as accurate as they are. A cut from the dual values of one large linear
 * program is not, and on a degenerate one it comes again and again with slight changes. */
#include "solver/molp/decomposition.h"

#include "lib/base/tolerance.h"

#include <stdlib.h>

/* Under eps, a half-space serves as the cut once it takes v this share of the way. */
static const double DEEP_ENOUGH = 0.9;

hw_status decomposition_create(const struct geometry *geometry, struct decomposition *method)
{
    const struct archive *archive = geometry->archive;
    struct master_lp *master = &method->master;
    method->geometry = geometry;
    TRY(master_lp_create(geometry->d, geometry->frame->noise, archive->scalar->system.kernels,
                         master));
    ARENA_NEW(&master->arena, method->generator, geometry->d + 1);
    ARENA_NEW(&master->arena, method->weights, archive->n);
    if (master->arena.failed)
        return HW_ERROR_MEMORY;
    for (size_t r = 0; r < geometry->recession->rays.count; r++) {
        geometry_generator(geometry, geometry->recession->rays.at[r], method->generator);
        TRY(known_cuts_add(&master->generators, method->generator,
                           geometry->recession->rays.at[r]));
    }
    for (uint32_t label = 0; label < archive->kinds.count; label++)
        if (!archive_is_ray(archive, label)) {
            geometry_generator(geometry, label, method->generator);
            TRY(known_cuts_add(&master->generators, method->generator, label));
        }
    return HW_OK;
}

void decomposition_free(struct decomposition *method)
{
    master_lp_free(&method->master);
    free(method->incident.at);
}

/* Solves the weighted sum of the master's facet, and moves the facet out until it supports the
 * image. Tells whether that took more than round-off, and then adds the optimal vertex. */
static hw_status price(struct decomposition *method, double *cut, bool *moved)
{
    const struct geometry *geometry = method->geometry;
    struct archive *archive = geometry->archive;
    struct master_lp *master = &method->master;
    const size_t d = geometry->d;
    const double tolerance = 2 * master_lp_tolerance(master);
    uint32_t label = master_lp_heaviest_point(master);
    enum lp_outcome outcome;
    double value;
    copy_vector(cut, master->plane, d + 1);
    geometry_clip_weights(geometry, cut + 1);
    geometry_generator(geometry, label, method->generator);
    cut[0] = -dot(cut + 1, method->generator + 1, d);
    frame_form_to_user(geometry->frame, cut + 1, method->weights);
    if (archive_basis(archive, label))
        TRY(scalar_load_basis(archive->scalar, archive_basis(archive, label)));
    TRY(scalar_minimize(archive->scalar, method->weights, &outcome, &value));
    if (outcome != LP_OPTIMAL)
        return scalar_failure(
            archive->scalar, "a weighted sum that is bounded on the recession cone has no optimum");
    const double level = dot(method->weights, archive_vector(archive, label), archive->n);
    *moved = level - value > tolerance;
    if (*moved) {
        TRY(scalar_break_tie(archive->scalar, geometry->ties));
        TRY(archive_add_solution(archive, false, &label));
        geometry_generator(geometry, label, method->generator);
        *moved = dot(master->plane, method->generator, d + 1) < -tolerance;
    }
    if (!*moved)
        return archive_add_plane(archive, method->weights, level);
    cut[0] = -dot(cut + 1, method->generator + 1, d);
    TRY(archive_add_plane(archive, method->weights, value));
    return known_cuts_add(&master->generators, method->generator, label);
}

/* The sum of the normals at an outer vertex is least at a known point nearby. */
static hw_status start_master(struct decomposition *method, const struct boundary_search *search)
{
    const struct cone *cone = search->cone;
    struct indices *incident = &method->incident;
    const size_t d = method->geometry->d;
    TRY(RESERVE(incident->at, incident->capacity, cone->labels.count));
    zero_vector(method->weights, d);
    for (size_t i = cone_incident(cone, search->generator, incident->at); i-- > 0;)
        add_multiple(method->weights, 1, cone_constraint(cone, incident->at[i]) + 1, d);
    master_lp_start(&method->master, search->v, search->c, method->weights);
    return HW_OK;
}

hw_status decomposition_search(struct decomposition *method, struct boundary_search *search)
{
    struct master_lp *master = &method->master;
    const size_t d = method->geometry->d;
    const double *cut = search->cut;
    TRY(start_master(method, search));
    for (size_t first = master->generators.labels.count;;) {
        bool moved;
        /* A generator that was added and changed nothing would be added for ever. */
        const uint32_t newest = (uint32_t)master->generators.labels.count - 1;
        if (!master_lp_solve(master) ||
            (newest >= first && master->t > 0 &&
             dot(master->plane, method->generator, d + 1) < -2 * master_lp_tolerance(master)))
            return scalar_failure(method->geometry->archive->scalar,
                                  "the line from an outer vertex towards the image missed it");
        search->t = master->t > 0 && cone_violates(search->cone, search->vertex, master->plane)
                        ? master->t
                        : 0;
        if (search->t <= search->tolerated)
            return HW_OK;
        TRY(price(method, search->cut, &moved));
        const bool cuts_off = cone_violates(search->cone, search->vertex, cut);
        if (!moved) {
            search->t = cuts_off ? search->t : 0;
            return HW_OK;
        }
        const double least = -(cut[0] + dot(cut + 1, search->v, d)) / dot(cut + 1, search->c, d);
        if (search->tolerated > 0 && cuts_off &&
            least > larger(search->tolerated, DEEP_ENOUGH * search->t))
            return HW_OK;
    }
}
