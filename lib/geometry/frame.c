/* Maps points, vectors, linear forms and whole polyhedra between working coordinates and the
 * user's, by the two affine maps of frame.h. */
#include "lib/geometry/frame.h"

#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/base/status.h"
#include "lib/base/tolerance.h"

#include <stdlib.h>

void frame_free(struct frame *frame)
{
    arena_free(&frame->arena);
    *frame = (struct frame){0};
}

void frame_point_to_work(const struct frame *frame, const double *y, double *z)
{
    for (size_t k = 0; k < frame->dimension; k++) {
        z[k] = 0;
        for (size_t i = 0; i < frame->dimension + frame->dropped; i++) {
            const size_t j = frame->axis[i];
            z[k] += frame->chart[k * frame->ambient + j] * (y[j] - frame->origin[j]);
        }
    }
}

void frame_vector_to_work(const struct frame *frame, const double *y, double *z)
{
    for (size_t k = 0; k < frame->dimension; k++)
        z[k] = dot(frame->chart + k * frame->ambient, y, frame->ambient);
}

void frame_vector_to_user(const struct frame *frame, const double *z, double *y)
{
    for (size_t j = 0; j < frame->ambient; j++)
        y[j] = dot(frame->embed + j * frame->dimension, z, frame->dimension);
}

void frame_point_to_user(const struct frame *frame, const double *z, double *y)
{
    frame_vector_to_user(frame, z, y);
    for (size_t j = 0; j < frame->ambient; j++) {
        const double sum = y[j] + frame->origin[j];
        y[j] = fabs(sum) <= POINT_NOISE * fabs(y[j]) ? 0 : sum;
    }
}

void frame_form_to_user(const struct frame *frame, const double *form, double *a)
{
    zero_vector(a, frame->ambient);
    for (size_t k = 0; k < frame->dimension; k++)
        add_multiple(a, form[k], frame->chart + k * frame->ambient, frame->ambient);
}

void frame_form_to_work(const struct frame *frame, const double *a, double *form)
{
    zero_vector(form, frame->dimension);
    for (size_t j = 0; j < frame->ambient; j++)
        add_multiple(form, a[j], frame->embed + j * frame->dimension, frame->dimension);
}

hw_status frame_truncate(const struct frame *frame, size_t dimension, struct frame *truncated)
{
    *truncated = *frame;
    truncated->arena = (struct arena){0};
    truncated->dimension = dimension;
    truncated->dropped = frame->dimension - dimension;
    if (!ARENA_NEW(&truncated->arena, truncated->embed, frame->ambient * dimension))
        return HW_ERROR_MEMORY;
    for (size_t j = 0; j < frame->ambient; j++)
        copy_vector(truncated->embed + j * dimension, frame->embed + j * frame->dimension,
                    dimension);
    return HW_OK;
}

double frame_tangent_space(const struct frame *frame, double *tangent)
{
    for (size_t k = 0; k < frame->dimension; k++)
        for (size_t j = 0; j < frame->ambient; j++)
            tangent[k * frame->ambient + j] = frame->embed[j * frame->dimension + k];
    return orthonormalize(tangent, frame->dimension, frame->ambient);
}

double frame_normal_to_user(const struct frame *frame, const double *tangent, const double *form,
                            double *normal)
{
    const size_t n = frame->ambient, d = frame->dimension;
    if (d == n) {
        frame_form_to_user(frame, form, normal);
    } else {
        /* Summing the parts within the hull keeps digits that removing the rest would cancel. */
        zero_vector(normal, n);
        for (size_t i = 0; i < d; i++) {
            double part = 0;
            for (size_t k = 0; k < d; k++)
                part += form[k] * dot(frame->chart + k * n, tangent + i * n, n);
            add_multiple(normal, part, tangent + i * n, n);
        }
    }
    return normalize(normal, n);
}

/* An axis j that is not kept obeys y_j - origin_j = embed_j chart (y - origin). */
void frame_equations(const struct frame *frame, double *equations)
{
    const size_t n = frame->ambient;
    size_t kept = 0;
    for (size_t j = 0; j < n; j++) {
        if (kept < frame->dimension && frame->axis[kept] == j) {
            kept++;
            continue;
        }
        frame_form_to_user(frame, frame->embed + j * frame->dimension, equations);
        scale_vector(equations, -1, n);
        equations[j] = 1;
        normalize(equations, n);
        equations[n] = dot(equations, frame->origin, n);
        equations += n + 1;
    }
}

hw_status frame_rebase(struct frame *frame, const double *basis, hw_error *error)
{
    const size_t n = frame->ambient, d = frame->dimension, width = 2 * d + n;
    struct arena arena = {0};
    double *system, *row;
    size_t *pivots;
    ARENA_NEW(&arena, system, d * width);
    ARENA_NEW(&arena, pivots, d);
    ARENA_NEW(&arena, row, d);
    hw_status status = arena.failed ? HW_ERROR_MEMORY : HW_OK;
    /* With the basis as the columns of E, reducing (E | diag(noise) | chart) applies its inverse.
     */
    for (size_t k = 0; status == HW_OK && k < d; k++) {
        for (size_t i = 0; i < d; i++)
            system[k * width + i] = basis[i * d + k];
        system[k * width + d + k] = frame->noise[k];
        copy_vector(system + k * width + 2 * d, frame->chart + k * n, n);
    }
    if (status == HW_OK && row_reduce(system, d, width, d, NULL, 0, pivots) < d)
        status = FAIL(
            error, HW_ERROR_NUMERICAL,
            "the directions that span the set are dependent to round-off: it is too nearly flat");
    for (size_t k = 0; status == HW_OK && k < d; k++) {
        frame->noise[pivots[k]] = norm_one(system + k * width + d, d);
        copy_vector(frame->chart + pivots[k] * n, system + k * width + 2 * d, n);
    }
    for (size_t j = 0; status == HW_OK && j < n; j++) {
        for (size_t i = 0; i < d; i++)
            row[i] = dot(frame->embed + j * d, basis + i * d, d);
        copy_vector(frame->embed + j * d, row, d);
    }
    arena_free(&arena);
    return status;
}

struct mapping {
    const struct frame *frame;
    const double *points;  /* or NULL */
    const double *working; /* the generators as they were */
    const double *tangent;
    double unit_volume;
    hw_polyhedron *polyhedron;
};

/* Where they are as wide as before, the generators that are `points` are rewritten in place. */
static void map_generators(const void *context, size_t first, size_t end)
{
    const struct mapping *mapping = context;
    const struct frame *frame = mapping->frame;
    const hw_polyhedron *polyhedron = mapping->polyhedron;
    const size_t n = frame->ambient;
    for (size_t i = first; i < end; i++) {
        const double *z = mapping->working + i * frame->dimension;
        double *y = polyhedron_generator(polyhedron, i);
        if (i >= polyhedron->vertex_count) {
            frame_vector_to_user(frame, z, y);
            normalize(y, n);
        } else if (mapping->points) {
            copy_vector(y, mapping->points + polyhedron->indices[i] * n, n);
        } else {
            frame_point_to_user(frame, z, y);
        }
    }
}

/* Each offset comes from the facet's vertices, so that they satisfy it in the user's arithmetic. */
ALWAYS_INLINE void set_offset(const hw_polyhedron *polyhedron, size_t f, size_t n)
{
    const uint32_t *members = lists_at(&polyhedron->incidence, f);
    double *facet = polyhedron->facets + f * (n + 1), offset = -INFINITY;
    for (size_t i = 0; i < lists_size(&polyhedron->incidence, f); i++)
        if (members[i] < polyhedron->vertex_count)
            offset = larger(offset, dot(facet, polyhedron->generators + members[i] * n, n));
    facet[n] = offset;
}

/* Rewrites the facets in place, from the last one, as their rows may grow. */
static hw_status map_facets(const struct mapping *mapping, double *form)
{
    const hw_polyhedron *polyhedron = mapping->polyhedron;
    const size_t n = mapping->frame->ambient, d = mapping->frame->dimension;
    for (size_t f = polyhedron->facet_count; f-- > 0;) {
        TRY(monitor_check_pass(f + 1));
        copy_vector(form, polyhedron->facets + f * (d + 1), d);
        const double length = frame_normal_to_user(mapping->frame, mapping->tangent, form,
                                                   polyhedron_facet(polyhedron, f));
        if (polyhedron->areas)
            polyhedron->areas[f] *= mapping->unit_volume * (length / norm_two(form, d));
        set_offset(polyhedron, f, n);
    }
    return HW_OK;
}

/* Only a polytope of full dimension keeps its centroid. */
static void map_centroid(const struct frame *frame, double *scratch, hw_polyhedron *polyhedron)
{
    if (polyhedron->centroid_offset && frame->dimension == frame->ambient) {
        copy_vector(scratch, polyhedron->centroid_offset, frame->dimension);
        frame_vector_to_user(frame, scratch, polyhedron->centroid_offset);
    } else {
        free(polyhedron->centroid_offset);
        polyhedron->centroid_offset = NULL;
    }
}

/* The same for a frame that only shifts and scales each axis. */
ALWAYS_INLINE void scale_facets(const struct mapping *mapping, size_t first, size_t end, size_t n)
{
    enum { AHEAD = 32 };
    const hw_polyhedron *polyhedron = mapping->polyhedron;
    const struct lists *incidence = &polyhedron->incidence;
    for (size_t f = first; f < end; f++) {
        for (size_t i = incidence->start[f] + AHEAD;
             i < incidence->start[f + 1] + AHEAD && i < incidence->items.count; i++)
            __builtin_prefetch(polyhedron->generators + incidence->items.at[i] * n);
        double *facet = polyhedron->facets + f * (n + 1);
        const double before = norm_two(facet, n);
        for (size_t k = 0; k < n; k++)
            facet[k] = facet[k] * mapping->frame->chart[k * n + k] + 0.0;
        const double length = norm_two(facet, n);
        for (size_t k = 0; k < n && length > 0; k++)
            facet[k] /= length;
        if (polyhedron->areas)
            polyhedron->areas[f] *= mapping->unit_volume * (length / before);
        set_offset(polyhedron, f, n);
    }
}

static void scale_stretch(const void *context, size_t first, size_t end)
{
    const struct mapping *mapping = context;
    FOR_DIMENSION(mapping->frame->ambient, scale_facets, mapping, first, end);
}

static bool only_scales(const struct frame *frame)
{
    const size_t n = frame->ambient;
    bool diagonal = frame->dimension == n;
    for (size_t i = 0; diagonal && i < n * n; i++)
        diagonal = i % (n + 1) == 0 || frame->chart[i] == 0;
    return diagonal;
}

hw_status frame_polyhedron_to_user(const struct frame *frame, const double *points,
                                   hw_polyhedron *polyhedron)
{
    const size_t n = frame->ambient, d = frame->dimension;
    const size_t count = polyhedron_generator_count(polyhedron) + polyhedron->line_count;
    const bool in_place = points && n == d && count == polyhedron->vertex_count;
    size_t capacity = 0;
    TRY(array_grow(&polyhedron->facets, &capacity, polyhedron->facet_count * (n + 1),
                   sizeof(double)));
    double *replaced = in_place ? NULL : allocate(count, n * sizeof(double));
    double *equations = allocate(n - d, (n + 1) * sizeof(double));
    double *tangent = allocate(d, (n + 1) * sizeof(double));
    if ((!in_place && !replaced) || !equations || !tangent) {
        free(replaced);
        free(equations);
        free(tangent);
        return HW_ERROR_MEMORY;
    }
    double *working = polyhedron->generators;
    const struct mapping mapping = {
        frame, points, working, tangent, frame_tangent_space(frame, tangent), polyhedron};
    free(polyhedron->equations);
    polyhedron->generators = in_place ? working : replaced;
    polyhedron->equations = equations;
    polyhedron->equation_count = n - d;
    polyhedron->ambient = n;
    polyhedron->volume *= mapping.unit_volume;
    frame_equations(frame, equations);
    map_centroid(frame, tangent + d * n, polyhedron);
    hw_status status = worker_pool_run_stretches(frame->workers, count, map_generators, &mapping);
    if (!in_place)
        free(working);
    if (status == HW_OK)
        status = only_scales(frame)
                     ? worker_pool_run_stretches(frame->workers, polyhedron->facet_count,
                                                 scale_stretch, &mapping)
                     : map_facets(&mapping, tangent + d * n);
    free(tangent);
    return status;
}
