/* The active set method of Lawson and Hanson, with QR factors that are updated. Each step moves the
 * weights towards the least squares solution on the columns so far, until one of them is zero.
 *
 * The step is found from the residual, which is then updated and never computed anew. So its errors
 * are relative to the residual and not to the target, and the method goes on making progress where
 * the cone is thin and the residual is far below the square root of the round-off. */
#include "lib/base/nnls.h"

#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

hw_status nnls_create(size_t n, size_t columns, struct arena *arena, struct nnls *nnls)
{
    const size_t most = columns < n ? columns : n;
    *nnls = (struct nnls){.n = n, .capacity = most};
    ARENA_NEW(arena, nnls->labels, most);
    ARENA_NEW(arena, nnls->weights, most);
    ARENA_NEW(arena, nnls->residual, n);
    ARENA_NEW(arena, nnls->basis, most * n);
    ARENA_NEW(arena, nnls->triangle, most * most);
    ARENA_NEW(arena, nnls->parts, most);
    ARENA_NEW(arena, nnls->step, most);
    return arena->failed ? HW_ERROR_MEMORY : HW_OK;
}

void nnls_start(struct nnls *nnls, const double *target)
{
    nnls->count = 0;
    copy_vector(nnls->residual, target, nnls->n);
}

/* A column's coordinates in the basis. */
static double *coordinates_of(const struct nnls *nnls, size_t column)
{
    return nnls->triangle + column * nnls->capacity;
}

static void rotate(double *a, double *b, double cosine, double sine)
{
    const double first = cosine * *a + sine * *b;
    *b = cosine * *b - sine * *a;
    *a = first;
}

/* Givens rotations restore the triangle. */
static void drop(struct nnls *nnls, size_t column)
{
    const size_t n = nnls->n, count = --nnls->count;
    for (size_t j = column; j < count; j++) {
        nnls->labels[j] = nnls->labels[j + 1];
        nnls->weights[j] = nnls->weights[j + 1];
        copy_vector(coordinates_of(nnls, j), coordinates_of(nnls, j + 1), j + 2);
    }
    for (size_t i = column; i < count; i++) {
        double turn[] = {coordinates_of(nnls, i)[i], coordinates_of(nnls, i)[i + 1]};
        normalize(turn, 2);
        for (size_t j = i; j < count; j++)
            rotate(coordinates_of(nnls, j) + i, coordinates_of(nnls, j) + i + 1, turn[0], turn[1]);
        for (size_t k = 0; k < n; k++)
            rotate(nnls->basis + i * n + k, nnls->basis + (i + 1) * n + k, turn[0], turn[1]);
    }
}

/* Takes the step that would remove the residual's `parts` in the basis. Returns the column that
 * blocks it, or SIZE_MAX. */
static size_t advance(struct nnls *nnls)
{
    const size_t count = nnls->count;
    double *step = nnls->step, length = 1;
    size_t blocking = SIZE_MAX;
    copy_vector(step, nnls->parts, count);
    for (size_t j = count; j-- > 0;) {
        step[j] /= coordinates_of(nnls, j)[j];
        add_multiple(step, -step[j], coordinates_of(nnls, j), j);
        if (step[j] < 0 && nnls->weights[j] <= -length * step[j]) {
            length = nnls->weights[j] / -step[j];
            blocking = j;
        }
    }
    for (size_t j = 0; j < count; j++) {
        nnls->weights[j] = larger(nnls->weights[j] + length * step[j], 0);
        if (nnls->parts[j] != 0)
            add_multiple(nnls->residual, -length * nnls->parts[j], nnls->basis + j * nnls->n,
                         nnls->n);
    }
    return blocking;
}

/* One pass of Gram and Schmidt, which adds what it removes to `parts`. */
static void remove_parts(const struct nnls *nnls, double *vector, double *parts)
{
    for (size_t j = 0; j < nnls->count; j++) {
        const double part = dot(vector, nnls->basis + j * nnls->n, nnls->n);
        add_multiple(vector, -part, nnls->basis + j * nnls->n, nnls->n);
        parts[j] += part;
    }
}

bool nnls_add(struct nnls *nnls, const double *column, uint32_t label)
{
    const size_t n = nnls->n, last = nnls->count;
    if (last == nnls->capacity)
        return false;
    double *axis = nnls->basis + last * n, *coordinates = coordinates_of(nnls, last);
    copy_vector(axis, column, n);
    zero_vector(coordinates, last);
    remove_parts(nnls, axis, coordinates);
    remove_parts(nnls, axis, coordinates);
    coordinates[last] = normalize(axis, n);
    zero_vector(nnls->parts, last);
    nnls->parts[last] = dot(axis, nnls->residual, n);
    if (!(nnls->parts[last] > 0 && coordinates[last] > LEAST_LEAN / 2 * norm_max(column, n)))
        return false;
    nnls->labels[last] = label;
    nnls->weights[nnls->count++] = 0;
    for (size_t blocking; (blocking = advance(nnls)) != SIZE_MAX;) {
        drop(nnls, blocking);
        for (size_t j = 0; j < nnls->count; j++)
            nnls->parts[j] = dot(nnls->residual, nnls->basis + j * n, n);
    }
    remove_parts(nnls, nnls->residual, nnls->parts);
    return true;
}
