/* The oracle of the dual algorithm: is the facet b + w.z >= 0 valid? Minimise w.z. The doubt of a
 * facet is the depth by which the image may reach beyond it. */
#include "solver/image/task.h"

#include "lib/base/random.h"
#include "lib/base/tolerance.h"
#include "solver/cone/dense_cone.h"

#include <stdlib.h>

/* A shift takes the inner approximation over that depth, or else stretching about the centre does.
 */
double dual_error(const struct task *task, const double *facet, double depth)
{
    const struct lp_oracle *oracle = &task->oracle;
    const double height =
        oracle->shift ? dot(facet + 1, oracle->shift, oracle->d)
                      : (facet[0] + dot(facet + 1, oracle->centre, oracle->d)) / oracle->radius;
    return depth == 0 ? 0 : height > 0 ? depth / height : INFINITY;
}

/* ---- Planes that are known already ---- */

static double key_of(const double *normal, size_t d)
{
    double key = 0;
    for (size_t k = 0; k < d; k++)
        key += normal[k] * (double)(scramble(k) >> 11) * 0x1p-53;
    return key / norm_max(normal, d);
}

static int compare_filed(const void *left, const void *right)
{
    const struct filed_plane *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : compare_indices(&a->index, &b->index);
}

static hw_status file_planes(struct task *task)
{
    struct lp_oracle *oracle = &task->oracle;
    const size_t count = catalogue_plane_count(&task->catalogue);
    ARENA_NEW(&oracle->arena, oracle->filed, count);
    ARENA_NEW(&oracle->arena, oracle->spent, count);
    if (oracle->arena.failed)
        return HW_ERROR_MEMORY;
    oracle->filed_count = 0;
    oracle->spent_count = count;
    for (uint32_t i = 0; i < count; i++)
        if (task_plane(task, catalogue_plane(&task->catalogue, i), oracle->z))
            oracle->filed[oracle->filed_count++] =
                (struct filed_plane){key_of(oracle->z + 1, oracle->d), i};
    qsort(oracle->filed, oracle->filed_count, sizeof *oracle->filed, compare_filed);
    return HW_OK;
}

/* The depth that a known plane with the facet's normal allows, or infinity. */
static double look_up_depth(const struct task *task, const struct cone *cone)
{
    const struct lp_oracle *oracle = &task->oracle;
    const double *facet = oracle->generator, key = key_of(facet + 1, oracle->d);
    const double scale = norm_max(facet + 1, oracle->d), round_off = cone_round_off(cone, facet);
    size_t low = 0;
    for (size_t high = oracle->filed_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (oracle->filed[middle].key < key - LP_NOISE)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < oracle->filed_count && oracle->filed[low].key <= key + LP_NOISE; low++) {
        task_plane(task, catalogue_plane(&task->catalogue, oracle->filed[low].index), oracle->z);
        scale_vector(oracle->z, scale, oracle->d + 1);
        add_multiple(oracle->z, -1, facet, oracle->d + 1);
        if (norm_one(oracle->z + 1, oracle->d) > round_off / 2)
            continue;
        oracle->spent[oracle->filed[low].index] |= oracle->z[0] <= round_off / 2;
        return oracle->z[0] <= round_off / 2 ? 0 : oracle->z[0];
    }
    return INFINITY;
}

/* ---- Asking the linear program ---- */

/* A vertex on the facet has a basis that is optimal or nearly so. The latest is likely the nearest.
 */
static hw_status start_on_facet(struct task *task, const struct cone *cone, uint32_t generator)
{
    struct indices *incident = &task->oracle.incident;
    TRY(RESERVE(incident->at, incident->capacity, cone->labels.count));
    incident->count = cone->methods->incident(cone, generator, incident->at);
    sort_indices(incident->at, incident->count);
    const uint8_t *basis = NULL;
    while (incident->count && !basis)
        basis = catalogue_basis(&task->catalogue, cone->labels.at[incident->at[--incident->count]]);
    return basis ? scalar_load_basis(&task->scalar, basis) : HW_OK;
}

/* Leaves the scalar problem at its optimum. */
static hw_status measure_depth(struct task *task, struct cone *cone, uint32_t generator,
                               double *depth)
{
    struct lp_oracle *oracle = &task->oracle;
    const struct frame *frame = &task->frame;
    enum lp_outcome outcome;
    double value;
    copy_vector(oracle->z, oracle->generator + 1, oracle->d);
    task_clip(task, oracle->z);
    frame_form_to_user(frame, oracle->z, oracle->weights);
    TRY(start_on_facet(task, cone, generator));
    TRY(scalar_minimize(&task->scalar, oracle->weights, &outcome, &value));
    if (outcome != LP_OPTIMAL)
        return HW_ERROR_NUMERICAL;
    *depth = dot(oracle->weights, frame->origin, frame->ambient) - value - oracle->generator[0];
    if (*depth <= cone_round_off(cone, oracle->generator) / 2)
        *depth = 0;
    return *depth > 0 ? catalogue_add_plane(&task->catalogue, oracle->weights, value) : HW_OK;
}

/* Loads the facet, and returns whether it is the one at infinity. */
static bool load_facet(const struct task *task, struct cone *cone, uint32_t generator)
{
    cone_generator(cone, generator, task->oracle.generator);
    return norm_max(task->oracle.generator + 1, task->oracle.d) <= POINT_NOISE;
}

static bool is_tolerated(const struct task *task, const struct cone *cone, double depth)
{
    const double *facet = task->oracle.generator;
    return depth == 0 || (depth > cone_round_off(cone, facet) &&
                          dual_error(task, facet, depth) <= task->options.eps);
}

static hw_status separate(void *context, struct cone *cone, uint32_t generator, struct cut *cut)
{
    struct task *task = context;
    struct lp_oracle *oracle = &task->oracle;
    const double *facet = oracle->generator;
    TRY(task_tick(task, cone));
    cut->found = false;
    if (load_facet(task, cone, generator))
        return cone_set_doubt(cone, generator, facet, 0);
    double depth = cone_doubt(cone, generator, facet);
    task_cut_by_known(task, cone, task->recession.rays.count, cut);
    if (cut->found || is_tolerated(task, cone, depth))
        return HW_OK;
    task_cut_by_known(task, cone, oracle->known_labels.count, cut);
    if (cut->found)
        return HW_OK;
    if (!is_tolerated(task, cone, depth = look_up_depth(task, cone)))
        TRY(measure_depth(task, cone, generator, &depth));
    if (!is_tolerated(task, cone, depth)) {
        TRY(scalar_break_tie(&task->scalar, oracle->ties));
        TRY(catalogue_find(&task->catalogue, false, &cut->label));
        task_generator(task, cut->label, cut->constraint);
        cut->found = cone_violates(cone, facet, cut->constraint);
        depth = cut->found ? depth : 0;
    }
    return cone_set_doubt(cone, generator, facet, depth);
}

/* ---- The first cone ---- */

static hw_status add_known(struct task *task, uint32_t label)
{
    task_generator(task, label, task->oracle.z);
    TRY(numbers_append(&task->oracle.known, task->oracle.z, task->oracle.d + 1));
    return indices_push(&task->oracle.known_labels, label);
}

/* Lists the extreme rays, the points that were found, and then perhaps those that were given. */
static hw_status list_known(struct task *task, bool with_given)
{
    task->oracle.known.count = task->oracle.known_labels.count = 0;
    for (size_t r = 0; r < task->recession.rays.count; r++)
        TRY(add_known(task, task->recession.rays.at[r]));
    for (uint32_t kind = FOUND_POINT; kind <= (with_given ? GIVEN_POINT : FOUND_POINT); kind++)
        for (uint32_t label = 0; label < task->catalogue.kinds.count; label++)
            if (task->catalogue.kinds.at[label] == kind)
                TRY(add_known(task, label));
    return HW_OK;
}

/* A large simplex of what is known, with as many rays as there can be. */
static hw_status choose_simplex(struct task *task, double *constraints, uint32_t *labels)
{
    struct lp_oracle *oracle = &task->oracle;
    const size_t size = oracle->d + 1, rays = task->recession.rays.count;
    size_t *chosen = arena_allocate(&oracle->arena, size, sizeof *chosen), rank = 0;
    if (!chosen)
        return HW_ERROR_MEMORY;
    TRY(list_known(task, false));
    TRY(extend_basis(constraints, &rank, size, oracle->known.at, rays, LP_RAY_NOISE, chosen));
    const size_t span = rank;
    oracle->spanned = span == oracle->d;
    TRY(extend_basis(constraints, &rank, size, oracle->known.at + rays * size,
                     oracle->known_labels.count - rays, 0, chosen + span));
    for (size_t i = 0; i < rank; i++) {
        const size_t index = chosen[i] + (i < span ? 0 : rays);
        copy_vector(constraints + i * size, oracle->known.at + index * size, size);
        labels[i] = oracle->known_labels.at[index];
    }
    return rank == size ? HW_OK : HW_ERROR_NUMERICAL;
}

static bool has_state(const struct task *task)
{
    const hw_polyhedron *resume = task->options.resume;
    return resume && resume->outcome == HW_STOPPED && resume->open.count &&
           !task->options.preimages;
}

static hw_status list_stored_facets(const struct task *task, struct numbers *facets,
                                    struct numbers *doubts)
{
    const hw_polyhedron *resume = task->options.resume;
    const size_t n = resume->ambient, size = task->oracle.d + 1;
    double *z = task->oracle.z, *plane = task->oracle.y;
    zero_vector(z, size);
    z[0] = 1;
    TRY(numbers_append(facets, z, task->oracle.spanned ? size : 0));
    TRY(numbers_append(doubts, &(double){0}, task->oracle.spanned));
    for (size_t f = 0; f < resume->confirmed + resume->open.count / (n + 2); f++) {
        const double *row = f < resume->confirmed
                                ? polyhedron_facet(resume, f)
                                : resume->open.at + (f - resume->confirmed) * (n + 2);
        const double depth = f < resume->confirmed ? 0 : row[n + 1];
        copy_vector(plane, row, n + 1);
        scale_vector(plane, -1, n + 1);
        if (!task_plane(task, plane, z))
            return HW_ERROR_NUMERICAL;
        TRY(numbers_append(facets, z, size));
        frame_form_to_work(&task->frame, plane, z);
        TRY(numbers_append(doubts, &(double){depth < 0 ? INFINITY : depth / norm_max(z, size - 1)},
                           1));
    }
    return HW_OK;
}

static bool violates_any(const struct cone *cone, const struct numbers *facets,
                         const double *constraint)
{
    for (size_t i = 0; i < facets->count; i += cone->size)
        if (dot(facets->at + i, constraint, cone->size) < 0 &&
            cone_violates(cone, facets->at + i, constraint))
            return true;
    return false;
}

/* The stored facets are those of the known points that they all hold on. If they do not hold on the
 * first cone, the cuts are made again. */
static hw_status restore(struct task *task, struct cone *cone, struct numbers *facets,
                         struct numbers *doubts, bool *restored)
{
    const struct lp_oracle *oracle = &task->oracle;
    TRY(list_stored_facets(task, facets, doubts));
    for (uint32_t c = 0; c < cone->labels.count; c++)
        if (violates_any(cone, facets, cone_constraint(cone, c)))
            return HW_OK;
    for (size_t i = 0; i < oracle->known_labels.count; i++) {
        TRY(watch_poll(&task->watch));
        if (!violates_any(cone, facets, oracle->known.at + i * cone->size))
            TRY(cone_append(cone, oracle->known.at + i * cone->size, oracle->known_labels.at[i]));
    }
    memset(oracle->spent, true, task->options.resume->confirmed);
    *restored = true;
    return dense_restore((struct dense_cone *)cone, facets, doubts->at);
}

/* The first facets get their doubts, for all others to inherit. */
static hw_status begin(void *context, struct cone *cone)
{
    struct task *task = context;
    struct lp_oracle *oracle = &task->oracle;
    struct numbers facets = {0}, doubts = {0};
    bool restored = false;
    oracle->begun = false;
    TRY(list_known(task, true));
    TRY(file_planes(task));
    const hw_status status = cone->regime == REGIME_DENSE && has_state(task)
                                 ? restore(task, cone, &facets, &doubts, &restored)
                                 : HW_OK;
    free(facets.at);
    free(doubts.at);
    TRY(status);
    for (uint32_t generator = 0; !restored && cone_survey(cone, &generator, oracle->generator);
         generator++) {
        struct cut cut = {.constraint = oracle->y};
        double depth = load_facet(task, cone, generator) ? 0 : look_up_depth(task, cone);
        task_cut_by_known(task, cone, task->recession.rays.count, &cut);
        if (isinf(depth) && !cut.found)
            TRY(measure_depth(task, cone, generator, &depth));
        TRY(cone_set_doubt(cone, generator, oracle->generator, depth));
    }
    oracle->begun = true;
    return HW_OK;
}

hw_status dual_run(struct task *task, struct benson *benson, double *constraints, uint32_t *labels)
{
    TRY(choose_simplex(task, constraints, labels));
    benson->known_dense = has_state(task);
    return benson_run(benson, &(struct oracle){task, separate, begin, NULL, task_end},
                      &task->result);
}
