/* A dense primal simplex method on the d + 1 equations
 *
 *     sum of x_i (s_i, z_i - s_i v) + t (0, -c) = (1, 0),    x >= 0, t >= 0,
 *
 * over the generators (s_i, z_i). The first basis has one point, and an artificial variable of huge
 * cost for each coordinate. Each basis is solved afresh, so that the
 * plane passes through its points to round-off however close they are. */
#include "solver/molp/master_lp.h"

#include "lib/base/tolerance.h"

/* The variables that are not generators. */
static const uint32_t STEP = NO_INDEX, ARTIFICIAL = NO_INDEX - 1;

enum { PIVOTS_PER_ROW = 200 };

hw_status master_lp_create(size_t d, const double *noise, const struct kernels *kernels,
                           struct master_lp *lp)
{
    const size_t size = d + 1;
    *lp = (struct master_lp){.generators = {.size = size, .kernels = kernels}, .noise = noise};
    double **vectors[] = {&lp->values, &lp->plane, &lp->entering, &lp->step, &lp->costs};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(&lp->arena, *vectors[i], size);
    ARENA_NEW(&lp->arena, lp->basic, size);
    ARENA_NEW(&lp->arena, lp->columns, size * size);
    ARENA_NEW(&lp->arena, lp->system, size * (size + 1));
    return lp->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

void master_lp_free(struct master_lp *lp)
{
    known_cuts_free(&lp->generators);
    arena_free(&lp->arena);
}

static const double *generator_of(const struct master_lp *lp, size_t index)
{
    return lp->generators.constraints.at + index * lp->generators.size;
}

static void write_column(const struct master_lp *lp, uint32_t variable, double *column)
{
    const double *generator = variable == STEP ? NULL : generator_of(lp, variable);
    column[0] = generator ? generator[0] : 0;
    for (size_t k = 1; k < lp->generators.size; k++)
        column[k] = generator ? generator[k] - generator[0] * lp->v[k - 1] : -lp->c[k - 1];
}

void master_lp_start(struct master_lp *lp, const double *v, const double *c, const double *weights)
{
    const size_t size = lp->generators.size, count = lp->generators.labels.count;
    size_t best = count - 1;
    copy_vector(lp->plane + 1, weights, size - 1);
    lp->plane[0] = -dot(weights, generator_of(lp, best) + 1, size - 1);
    known_cuts_least_slack(&lp->generators, lp->plane, count, -INFINITY, &best);
    lp->v = v;
    lp->c = c;
    zero_vector(lp->columns, size * size);
    lp->basic[0] = (uint32_t)(generator_of(lp, best)[0] != 0 ? best : count - 1);
    write_column(lp, lp->basic[0], lp->columns);
    for (size_t k = 1; k < size; k++) {
        lp->basic[k] = ARTIFICIAL;
        lp->columns[k * size + k] = lp->columns[k] > 0 ? -1 : 1;
    }
}

/* Solves B x = side, or x B = side if `from_left`. The two may be the same array. */
static void solve_with_basis(const struct master_lp *lp, bool from_left, const double *side,
                             double *x)
{
    const size_t size = lp->generators.size;
    for (size_t i = 0; i < size; i++) {
        for (size_t k = 0; k < size; k++)
            lp->system[i * (size + 1) + k] = lp->columns[from_left ? i * size + k : k * size + i];
        lp->system[i * (size + 1) + size] = side[i];
    }
    solve_shortest(lp->system, size, size, x);
}

/* Returns the sum of the artificial variables. */
static double find_values(struct master_lp *lp)
{
    double artificial = 0;
    zero_vector(lp->values, lp->generators.size);
    lp->values[0] = 1;
    solve_with_basis(lp, false, lp->values, lp->values);
    lp->t = 0;
    for (size_t i = 0; i < lp->generators.size; i++) {
        lp->values[i] = larger(0, lp->values[i]);
        lp->t = lp->basic[i] == STEP ? lp->values[i] : lp->t;
        artificial += lp->basic[i] == ARTIFICIAL ? lp->values[i] : 0;
    }
    return artificial;
}

/* The plane is the negated dual solution, so that a generator's reduced cost is its slack. Returns
 * the reduced cost of t, on the same scale. */
static double find_plane(const struct master_lp *lp)
{
    const size_t size = lp->generators.size;
    double *plane = lp->plane;
    for (size_t i = 0; i < size; i++)
        lp->costs[i] = lp->basic[i] == STEP ? -1 : lp->basic[i] == ARTIFICIAL ? -1 / LP_NOISE : 0;
    solve_with_basis(lp, true, lp->costs, plane);
    const double scale = 1 / norm_max(plane + 1, size - 1);
    scale_vector(plane, scale, size);
    plane[0] -= dot(plane + 1, lp->v, size - 1);
    return scale - dot(plane + 1, lp->c, size - 1);
}

double master_lp_tolerance(const struct master_lp *lp)
{
    double sum = 0;
    for (size_t k = 1; k < lp->generators.size; k++)
        sum += fabs(lp->plane[k]) * lp->noise[k - 1];
    return sum / 4;
}

static bool is_basic(const struct master_lp *lp, uint32_t variable)
{
    for (size_t i = 0; i < lp->generators.size; i++)
        if (lp->basic[i] == variable)
            return true;
    return false;
}

/* A ratio test after Harris: of the variables that block within round-off of the first, the one
 * that falls fastest leaves. Returns false if none blocks. */
static bool exchange(const struct master_lp *lp, uint32_t variable)
{
    const size_t size = lp->generators.size;
    size_t leaving = size;
    double reach = INFINITY, fastest = 0;
    write_column(lp, variable, lp->entering);
    solve_with_basis(lp, false, lp->entering, lp->step);
    for (size_t i = 0; i < size; i++)
        if (lp->step[i] > 0)
            reach = smaller(reach, (lp->values[i] + POINT_NOISE) / lp->step[i]);
    for (size_t i = 0; i < size; i++)
        if (lp->step[i] > fastest && lp->values[i] <= reach * lp->step[i]) {
            fastest = lp->step[i];
            leaving = i;
        }
    if (leaving == size)
        return false;
    lp->basic[leaving] = variable;
    copy_vector(lp->columns + leaving * size, lp->entering, size);
    return true;
}

bool master_lp_solve(struct master_lp *lp)
{
    const struct known_cuts *generators = &lp->generators;
    const size_t d = generators->size - 1;
    const double negligible = norm_max(lp->noise, d) / 4;
    for (size_t pivots = 0; pivots < PIVOTS_PER_ROW * generators->size; pivots++) {
        const double artificial = find_values(lp);
        if (artificial + lp->t * norm_one(lp->c, d) <= negligible) {
            lp->t = 0;
            return true;
        }
        size_t entering = STEP;
        const bool step_enters = find_plane(lp) < 0 && !is_basic(lp, STEP);
        if (!step_enters && (known_cuts_least_slack(generators, lp->plane, generators->labels.count,
                                                    -master_lp_tolerance(lp),
                                                    &entering) >= -master_lp_tolerance(lp) ||
                             is_basic(lp, (uint32_t)entering)))
            return artificial <= negligible;
        if (!exchange(lp, (uint32_t)entering))
            return false;
    }
    return false;
}

uint32_t master_lp_heaviest_point(const struct master_lp *lp)
{
    uint32_t label = NO_INDEX;
    double most = -1;
    for (size_t i = 0; i < lp->generators.size; i++)
        if (lp->columns[i * lp->generators.size] != 0 && lp->values[i] > most) {
            most = lp->values[i];
            label = lp->generators.labels.at[lp->basic[i]];
        }
    return label;
}
