/* Scales a program by least squares on the logarithms of its entries.
 *
 * With row i measured in 2^u_i and variable j in 2^u_j, the entry a becomes a 2^(u_j - u_i). The u
 * that minimise the sum of the squared logarithms (Curtis and Reid, 1972) do not depend on the
 * units of the input. They leave one shift free in each connected part of the matrix, which brings
 * that part's bounds near 1. A row without bounds constrains nothing, and has no say. */
#include "solver/lp/scaling.h"

#include "lib/base/dense.h"
#include "lib/base/union_find.h"
#include "solver/lp/loose_bounds.h"

#include <stdlib.h>

enum { MOST_STEPS = 200, LARGEST_EXPONENT = 400 };

/* Conjugate gradients stop at this mean square of the residual, in binary digits. */
static const double SETTLED = 1e-4;

/* The rows and the columns are the nodes of a graph, and the entries its edges. */
struct graph {
    const hw_program *program;
    size_t rows, nodes;
    double *degree, *residual, *direction, *product;
    uint32_t *parent;
};

static bool is_free(const hw_program *program, size_t row)
{
    return isinf(program->row_bounds[row].lower.value) &&
           isinf(program->row_bounds[row].upper.value);
}

/* Where the entries of a row end, if they count. */
static size_t end_of_row(const hw_program *program, size_t row)
{
    return program->rows.pattern.start[is_free(program, row) ? row : row + 1];
}

/* Finds the connected parts, and the degrees and the right-hand side of the normal equations. */
static void build_equations(const struct graph *graph)
{
    const struct sparse *matrix = &graph->program->rows;
    for (uint32_t node = 0; node < graph->nodes; node++)
        graph->parent[node] = node;
    for (uint32_t i = 0; i < graph->rows; i++)
        for (size_t e = matrix->pattern.start[i], end = end_of_row(graph->program, i); e < end;
             e++) {
            const uint32_t j = (uint32_t)graph->rows + matrix->pattern.items.at[e];
            const double size = matrix->values.at[e] == 0 ? 0 : log2(fabs(matrix->values.at[e]));
            graph->degree[i]++;
            graph->degree[j]++;
            graph->residual[i] += size;
            graph->residual[j] -= size;
            unite(graph->parent, i, j);
        }
}

static void apply_laplacian(const struct graph *graph)
{
    const struct lists *pattern = &graph->program->rows.pattern;
    zero_vector(graph->product, graph->nodes);
    for (size_t i = 0; i < graph->rows; i++)
        for (size_t e = pattern->start[i], end = end_of_row(graph->program, i); e < end; e++) {
            const size_t j = graph->rows + pattern->items.at[e];
            graph->product[i] += graph->direction[i] - graph->direction[j];
            graph->product[j] -= graph->direction[i] - graph->direction[j];
        }
}

static void balance(const struct graph *graph, double *u)
{
    double previous = INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
        double square = 0;
        for (size_t v = 0; v < graph->nodes; v++)
            square += graph->residual[v] * graph->residual[v] / larger(1, graph->degree[v]);
        if (square <= SETTLED * (double)graph->nodes)
            return;
        for (size_t v = 0; v < graph->nodes; v++)
            graph->direction[v] = graph->residual[v] / larger(1, graph->degree[v]) +
                                  square / previous * graph->direction[v];
        apply_laplacian(graph);
        const double length = square / dot(graph->direction, graph->product, graph->nodes);
        add_multiple(u, length, graph->direction, graph->nodes);
        add_multiple(graph->residual, -length, graph->product, graph->nodes);
        previous = square;
    }
}

/* The exponent of a scaled bound, in the group of its part's rows or of its part's columns. */
struct bound_size {
    size_t group;
    double exponent;
};

static int compare_bound_sizes(const void *left, const void *right)
{
    const struct bound_size *a = left, *b = right;
    return a->group != b->group ? (a->group > b->group) - (a->group < b->group)
                                : (a->exponent > b->exponent) - (a->exponent < b->exponent);
}

/* Huge bounds often stand for none, and tiny ones for zero. So the shift of a part follows the
 * lower of two medians, that of its rows' bounds and that of its columns', unless the rule asks for
 * the least bound. */
static void find_shifts(const struct graph *graph, enum scale_rule rule, const double *u,
                        struct bound_size *sizes, double *shifts)
{
    const double loose =
        rule == SCALE_BY_TIGHT_BOUNDS ? loose_bound_size(graph->program) : INFINITY;
    size_t count = 0;
    for (uint32_t v = 0; v < graph->nodes; v++) {
        const bool column = v >= graph->rows;
        const struct interval bounds =
            without_loose_bounds(*variable_bounds(graph->program, v), loose);
        const double sides[] = {bounds.lower.value, bounds.upper.value};
        shifts[v] = INFINITY;
        for (size_t side = 0; side < 2; side++)
            if (isfinite(sides[side]) && sides[side] != 0)
                sizes[count++] = (struct bound_size){2 * (size_t)set_of(graph->parent, v) + column,
                                                     log2(fabs(sides[side])) - u[v]};
    }
    qsort(sizes, count, sizeof *sizes, compare_bound_sizes);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && sizes[end].group == sizes[first].group)
            end++;
        double *shift = &shifts[sizes[first].group / 2];
        *shift = smaller(
            *shift, sizes[rule == SCALE_BY_LEAST_BOUND ? first : (first + end - 1) / 2].exponent);
    }
}

/* The mean exponent of an objective's scaled entries in the parts that have a shift, or NaN. */
static double objective_exponent(const struct graph *graph, const double *u, const double *shifts,
                                 size_t k)
{
    const struct sparse *objectives = &graph->program->objectives;
    double sum = 0, count = 0;
    for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++) {
        const uint32_t j = objectives->pattern.items.at[e], v = (uint32_t)graph->rows + j;
        if (isfinite(shifts[set_of(graph->parent, v)]) && objectives->values.at[e] != 0 &&
            !program_fixes(graph->program, j)) {
            sum += log2(fabs(objectives->values.at[e])) + u[v] + shifts[set_of(graph->parent, v)];
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

/* Gives the parts without a shift in an objective the one that makes an entry of that size. */
static void match_objective(const struct graph *graph, const double *u, double *shifts, size_t k,
                            double exponent)
{
    const struct sparse *objectives = &graph->program->objectives;
    for (size_t e = objectives->pattern.start[k]; e < objectives->pattern.start[k + 1]; e++) {
        const uint32_t j = objectives->pattern.items.at[e], v = (uint32_t)graph->rows + j;
        double *shift = &shifts[set_of(graph->parent, v)];
        if (isinf(*shift) && objectives->values.at[e] != 0 && !program_fixes(graph->program, j))
            *shift = exponent - log2(fabs(objectives->values.at[e])) - u[v];
    }
}

/* A part with no bounds but 0 is a cone, and takes its scale from the objectives that it shares
 * with other parts. Where it shares none, the first objective that is left sets the scale.
 */
static hw_status scale_cones(const struct graph *graph, const double *u, double *shifts)
{
    const size_t q = sparse_rows(&graph->program->objectives);
    bool *done = allocate(q, sizeof *done);
    for (size_t round = 0; done && round < q; round++) {
        size_t k = 0, first = q;
        double exponent = NAN;
        for (; k < q && (done[k] || isnan(exponent = objective_exponent(graph, u, shifts, k))); k++)
            first = first == q && !done[k] ? k : first;
        done[k < q ? k : first] = true;
        match_objective(graph, u, shifts, k < q ? k : first, k < q ? exponent : 0);
    }
    const hw_status status = done ? HW_OK : HW_ERROR_MEMORY;
    free(done);
    return status;
}

static double unit_of(double exponent)
{
    return exp2(larger(-LARGEST_EXPONENT, smaller(LARGEST_EXPONENT, round(exponent))));
}

static void scale_free_rows(const struct graph *graph, double *units)
{
    const struct sparse *matrix = &graph->program->rows;
    for (size_t i = 0; i < graph->rows; i++) {
        double largest = 0;
        if (!is_free(graph->program, i))
            continue;
        for (size_t e = matrix->pattern.start[i]; e < matrix->pattern.start[i + 1]; e++)
            largest = larger(largest, fabs(matrix->values.at[e]) *
                                          units[graph->rows + matrix->pattern.items.at[e]]);
        units[i] = largest > 0 ? unit_of(log2(largest)) : 1;
    }
}

hw_status program_units(const hw_program *program, enum scale_rule rule, double *units)
{
    struct arena arena = {0};
    struct graph graph = {.program = program, .rows = sparse_rows(&program->rows)};
    struct bound_size *sizes;
    graph.nodes = graph.rows + program->columns;
    ARENA_NEW(&arena, graph.degree, graph.nodes);
    ARENA_NEW(&arena, graph.residual, graph.nodes);
    ARENA_NEW(&arena, graph.direction, graph.nodes);
    ARENA_NEW(&arena, graph.product, graph.nodes);
    ARENA_NEW(&arena, graph.parent, graph.nodes);
    ARENA_NEW(&arena, sizes, 2 * graph.nodes);
    hw_status status = arena.failed ? HW_ERROR_MEMORY : HW_OK;
    if (status == HW_OK) {
        double *shifts = graph.product;
        zero_vector(units, graph.nodes);
        build_equations(&graph);
        balance(&graph, units);
        find_shifts(&graph, rule, units, sizes, shifts);
        status = scale_cones(&graph, units, shifts);
        for (uint32_t v = 0; v < graph.nodes; v++) {
            const double shift = shifts[set_of(graph.parent, v)];
            units[v] = unit_of(units[v] + (isfinite(shift) ? shift : 0));
        }
        scale_free_rows(&graph, units);
    }
    arena_free(&arena);
    return status;
}
