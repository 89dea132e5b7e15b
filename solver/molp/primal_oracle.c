/* The oracle of Benson's primal algorithm (Algorithm 4.4 of the paper). The cone's generators
 * are the vertices and rays of an outer approximation.
 *
 * For a vertex v it solves min {t : v + t c in the image}, by weighted sums (decomposition.c)
 * or as one linear program (solver/lp/boundary_lp.c). If the
 * error that t stands for is within eps, v is confirmed. Otherwise the dual solution gives a
 * half-space that supports the image at v + t c and cuts v off. The direction c is the paper's
 * e, perturbed to be generic. Where the recession cone has no interior, it points from v to an
 * interior point. That way can be far longer than the distance, which the hull of the boundary
 * points that were found bounds too.
 *
 * The error bound of a generator (s, s v) is s times the error of v. */
#include "solver/molp/primal_oracle.h"

#include "lib/base/random.h"
#include "lib/base/tolerance.h"
#include "lib/geometry/nearest.h"
#include "solver/lp/boundary_lp.h"
#include "solver/molp/decomposition.h"

#include <stdlib.h>

enum { MOST_CONTACTS = 4096 };

struct primal {
    struct image_run *run;
    double eps;
    bool decomposed; /* which of these two solves the linear program */
    struct decomposition decomposition;
    struct boundary_lp lp;
    struct known_cuts known;                 /* the planes of the archive */
    double *direction;                       /* c */
    bool direction_is_set;                   /* whether the linear program has it already */
    double step_error;                       /* the error that t = 1 stands for */
    double *generator, *weights, *v, *y, *z; /* scratch */
    struct numbers contacts; /* the boundary points, less the origin, in the user's units */
    struct corral corral;
    struct arena arena;
};

/* How much a generic direction differs from the shift: enough that it meets facets and not their
 * boundaries, and too little to weaken what it proves about the shift. */
static const double DIRECTION_SPREAD = 1.0 / 64;

/* Without eps, the direction is a random mean of the rays. With eps it is the shift, plus a little
 * of that mean. */
static void choose_direction(const struct primal *primal)
{
    const struct geometry *geometry = primal->run->geometry;
    const size_t d = geometry->d;
    uint64_t random = 0;
    zero_vector(primal->direction, d);
    for (size_t i = 0; i < geometry->rays.count; i += d)
        add_multiple(primal->direction, 1 + random_unit(&random), geometry->rays.at + i, d);
    scale_vector(primal->direction, 1 / norm_max(primal->direction, d), d);
    if (primal->eps == 0)
        return;
    double share = INFINITY;
    for (size_t i = geometry->recession->first_plane; i < geometry->recession->plane_end; i++)
        if (geometry_plane(geometry, archive_plane(geometry->archive, i), primal->z))
            share = smaller(share, dot(primal->z + 1, geometry->shift, d) /
                                       dot(primal->z + 1, primal->direction, d));
    const double size = norm_max(geometry->shift, d);
    scale_vector(primal->direction, larger(DIRECTION_SPREAD * share / size, LP_DIRECTION_SHARE), d);
    add_multiple(primal->direction, 1 / size, geometry->shift, d);
}

/* The error of a vertex from which the set is one step away along the direction. */
static double error_of_step(const struct primal *primal)
{
    const struct geometry *geometry = primal->run->geometry;
    double most = 0;
    for (size_t i = geometry->recession->first_plane;
         geometry->shift && i < geometry->recession->plane_end; i++)
        if (geometry_plane(geometry, archive_plane(geometry->archive, i), primal->z))
            most = larger(most, dot(primal->z + 1, primal->direction, geometry->d) /
                                    dot(primal->z + 1, geometry->shift, geometry->d));
    frame_vector_to_user(geometry->frame, primal->direction, primal->y);
    return geometry->shift ? most : norm_two(primal->y, geometry->frame->ambient);
}

/* Adds the point in `v` to the contacts, and lowers the error of the vertex to its distance from
 * their hull. The latest ones lie nearest as a rule, and a limit on them bounds the cost. */
static hw_status bound_by_contacts(struct primal *primal, double *error)
{
    const struct frame *frame = primal->run->geometry->frame;
    const size_t n = frame->ambient;
    frame_vector_to_user(frame, primal->v, primal->y);
    TRY(numbers_append(&primal->contacts, primal->y, n));
    if (*error <= primal->eps)
        return HW_OK;
    const size_t all = primal->contacts.count / n,
                 count = all < MOST_CONTACTS ? all : MOST_CONTACTS;
    frame_vector_to_user(frame, primal->generator + 1, primal->y);
    scale_vector(primal->y, 1 / primal->generator[0], n);
    corral_search(&primal->corral, primal->contacts.at + (all - count) * n, count, primal->y, 0);
    *error = smaller(*error, primal->corral.distance.high);
    return HW_OK;
}

/* What decomposition_search() does, as one linear program. */
static hw_status search_at_once(struct primal *primal, struct boundary_search *search)
{
    const struct geometry *geometry = primal->run->geometry;
    const size_t d = geometry->d;
    double *w = search->cut + 1;
    uint32_t label;
    TRY(boundary_lp_solve(&primal->lp, search->v, primal->direction_is_set ? NULL : search->c,
                          &search->t, w));
    TRY(archive_add_solution(geometry->archive, false, &label));
    /* Duality gives w.c = 1 unless t rests on its bound, and then w may be mere round-off. */
    if (search->t <= 0 || dot(w, search->c, d) < 0.5) {
        search->t = 0;
        return HW_OK;
    }
    geometry_clip_weights(geometry, w);
    scale_vector(w, 1 / norm_max(w, d), d);
    geometry_generator(geometry, label, primal->z);
    search->cut[0] = -dot(w, primal->z + 1, d);
    if (!cone_violates(search->cone, search->vertex, search->cut))
        search->t = 0;
    if (search->t <= search->tolerated)
        return HW_OK;
    frame_form_to_user(geometry->frame, w, primal->weights);
    return archive_add_plane(
        geometry->archive, primal->weights,
        dot(primal->weights, archive_vector(geometry->archive, label), geometry->archive->n));
}

/* Solves the linear program for the vertex in primal->generator, and sets its error bound. */
static hw_status test_vertex(struct primal *primal, struct cone *cone, uint32_t generator,
                             struct cut *cut)
{
    const struct geometry *geometry = primal->run->geometry;
    const size_t d = geometry->d;
    const double *vertex = primal->generator;
    for (size_t k = 0; k < d; k++)
        primal->v[k] = vertex[k + 1] / vertex[0];
    if (!geometry->shift)
        subtract(primal->direction, geometry->centre, primal->v, d);
    if (!primal->direction_is_set)
        primal->step_error = error_of_step(primal);
    struct boundary_search search = {.generator = generator,
                                     .cone = cone,
                                     .vertex = vertex,
                                     .v = primal->v,
                                     .c = primal->direction,
                                     .tolerated =
                                         primal->eps > 0 ? primal->eps / primal->step_error : 0,
                                     .cut = cut->constraint};
    TRY(primal->decomposed ? decomposition_search(&primal->decomposition, &search)
                           : search_at_once(primal, &search));
    primal->direction_is_set = geometry->shift != NULL;
    double error = search.t * primal->step_error;
    if (search.t <= search.tolerated)
        error = smaller(error, primal->eps);
    if (!geometry->shift && primal->eps > 0) {
        add_multiple(primal->v, search.t, primal->direction, d);
        TRY(bound_by_contacts(primal, &error));
    }
    cut->found = error > primal->eps;
    return cone_set_error_bound(cone, generator, vertex, error * vertex[0]);
}

static hw_status separate(void *context, struct cone *cone, uint32_t generator, struct cut *cut)
{
    struct primal *primal = context;
    const struct image_budget *budget = primal->run->request->budget;
    const double *vertex = primal->generator;
    TRY(run_report(primal->run, cone));
    if (budget &&
        (cone->labels.count > budget->constraints || cone->generator_count > budget->generators))
        return run_leave(primal->run, RUN_OVER_BUDGET);
    cone_generator(cone, generator, primal->generator);
    size_t known = 0;
    *cut = (struct cut){.constraint = cut->constraint, .label = NO_INDEX};
    if (known_cuts_find(&primal->known, cone, vertex, primal->known.labels.count, &known)) {
        known_cuts_take(&primal->known, known, cut);
        return HW_OK;
    }
    if (vertex[0] <= AT_INFINITY)
        return cone_set_error_bound(cone, generator, vertex, 0);
    const double bound = cone_error_bound(cone, generator, vertex);
    if (bound == 0 ||
        (bound <= primal->eps * vertex[0] && bound > AT_INFINITY * primal->step_error))
        return HW_OK;
    return test_vertex(primal, cone, generator, cut);
}

/* Lists a range of the archive's planes. The bounding planes of a polytope form a box with 2^d
 * corners, so they are left out. */
static hw_status list_known(struct primal *primal, size_t first, size_t end)
{
    const struct geometry *geometry = primal->run->geometry;
    known_cuts_clear(&primal->known);
    for (size_t i = first; i < end; i++) {
        const bool box = !geometry->rays.count && i >= geometry->recession->first_plane &&
                         i < geometry->recession->plane_end;
        if (box || !geometry_plane(geometry, archive_plane(geometry->archive, i), primal->z))
            continue;
        TRY(known_cuts_add(&primal->known, primal->z, NO_INDEX));
    }
    return HW_OK;
}

/* The first generators get their error bounds from scalar problems. All later ones inherit theirs.
 */
static hw_status begin(void *context, struct cone *cone)
{
    struct primal *primal = context;
    struct cut cut = {.constraint = arena_allocate(&primal->arena, cone->size, sizeof(double))};
    primal->run->ready = false;
    TRY(cut.constraint ? list_known(primal, 0, archive_plane_count(primal->run->geometry->archive))
                       : HW_ERROR_MEMORY);
    for (uint32_t generator = 0; cone_visit(cone, &generator, primal->generator); generator++) {
        size_t known = 0;
        if (primal->generator[0] > AT_INFINITY)
            TRY(test_vertex(primal, cone, generator, &cut));
        else if (!known_cuts_find(&primal->known, cone, primal->generator,
                                  primal->known.labels.count, &known))
            TRY(cone_set_error_bound(cone, generator, primal->generator, 0));
    }
    primal->run->ready = true;
    return HW_OK;
}

/* The first outer approximation of a polytope: the simplex of the supporting half-spaces with the
 * normals e_1, ..., e_d and -(e_1 + ... + e_d). */
static hw_status enclose_polytope(struct primal *primal, double *constraints)
{
    const struct geometry *geometry = primal->run->geometry;
    const size_t d = geometry->d;
    for (size_t i = 0; i <= d; i++) {
        double *constraint = constraints + i * (d + 1);
        uint32_t label;
        for (size_t k = 0; k < d; k++)
            constraint[k + 1] = i == d ? -1 : i == k;
        frame_form_to_user(geometry->frame, constraint + 1, primal->weights);
        TRY(weighted_sum_solve(geometry->archive, primal->weights, NULL, &label));
        geometry_generator(geometry, label, primal->z);
        constraint[0] = -dot(constraint + 1, primal->z + 1, d);
    }
    return HW_OK;
}

/* The first outer approximation of an unbounded image: the facet at infinity, and d of the
 * half-spaces that bound the recession cone, whose normals are far from dependent. */
static hw_status enclose_unbounded(struct primal *primal, double *constraints)
{
    const struct geometry *geometry = primal->run->geometry;
    const size_t size = geometry->d + 1;
    size_t *chosen = arena_allocate(&primal->arena, size, sizeof *chosen), rank = 1;
    TRY(chosen
            ? list_known(primal, geometry->recession->first_plane, geometry->recession->plane_end)
            : HW_ERROR_MEMORY);
    constraints[0] = 1;
    TRY(extend_basis(constraints, &rank, size, primal->known.constraints.at,
                     primal->known.labels.count, 0, chosen));
    for (size_t i = 1; i < rank; i++)
        copy_vector(constraints + i * size, primal->known.constraints.at + chosen[i - 1] * size,
                    size);
    return rank == size ? HW_OK
                        : scalar_failure(geometry->archive->scalar,
                                         "the supporting half-spaces of the image bound no pointed "
                                         "first approximation");
}

static hw_status end(void *context, const struct cone *cone, hw_status status)
{
    return run_end(((struct primal *)context)->run, cone, status);
}

static hw_status solve(struct primal *primal)
{
    struct image_run *run = primal->run;
    const struct geometry *geometry = run->geometry;
    for (size_t i = 0; i <= geometry->d; i++)
        run->labels[i] = NO_INDEX;
    TRY((geometry->rays.count ? enclose_unbounded : enclose_polytope)(primal, run->constraints));
    if (geometry->shift)
        choose_direction(primal);
    TRY(primal->decomposed ? decomposition_create(geometry, &primal->decomposition)
                           : boundary_lp_begin(geometry->archive->scalar, geometry->frame,
                                               &geometry->rays, &primal->lp));
    TRY(run_loop(
        run, &(struct oracle){.context = primal, .separate = separate, .begin = begin, .end = end},
        false));
    /* A stop inside GLPK leaves its problem unfit for any use. */
    if (run->ending == RUN_FINISHED && !primal->decomposed)
        boundary_lp_end(&primal->lp);
    return HW_OK;
}

hw_status primal_run(struct image_run *run)
{
    const struct archive *archive = run->geometry->archive;
    struct primal primal = {
        .run = run,
        .eps = run->request->options.eps,
        .decomposed = run->request->decomposed,
        .known = {.size = run->geometry->d + 1, .kernels = archive->scalar->system.kernels}};
    double **vectors[] = {&primal.direction, &primal.generator, &primal.weights,
                          &primal.v,         &primal.y,         &primal.z};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(&primal.arena, *vectors[i], archive->n + 1);
    hw_status status = corral_create(archive->n, &primal.arena, &primal.corral);
    if (status == HW_OK)
        status = solve(&primal);
    free(primal.contacts.at);
    decomposition_free(&primal.decomposition);
    known_cuts_free(&primal.known);
    arena_free(&primal.arena);
    return status;
}
