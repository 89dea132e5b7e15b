/* Benson's dual algorithm in rationals. Floating point may suggest generators to start from, but
 * each comes from an exact oracle, and so does the confirmation of each facet. When the loop ends,
 * the generators lie in the set, the facets hold on it, and both describe one polyhedron.
 *
 * With `primal` it is the primal algorithm on a list of inequalities, which has no oracle. What
 * this file says of generators then holds for forms, and what it says of lines for equations.
 *
 * A point y is (t, t y) with t > 0, a ray r is (0, r), and b + w.y >= 0 is the form (b, w). */
#ifndef SOLVER_EXACT_LOOP_H
#define SOLVER_EXACT_LOOP_H

#include "lib/geometry/polyhedron.h"
#include "solver/cone/integer_cone.h"

struct exact_loop {
    size_t size; /* the ambient dimension, plus 1 */
    /* If the form is negative anywhere on the set, this adds such a generator. The form is
     * integers. `near` is the label of a point at which it is zero, or NO_INDEX. May be NULL. */
    hw_status (*separate)(struct exact_loop *loop, mpq_t *form, uint32_t near);
    void *context;
    struct monitor *monitor; /* or NULL */
    bool by_label;           /* the order of the vertices; else it is lexicographic */
    bool measured;           /* whether a polytope gets its volume */
    bool primal;
    bool rounded; /* the result has only doubles, and its vertices and rays are in no order */
    /* May be NULL. Finds the cone of the rows in floating point, with their places as labels, or
     * leaves the description as {0}. Nothing in it is trusted. */
    hw_status (*suggest)(void *context, const double *rows, size_t count, size_t size,
                         struct double_description *description);
    const struct rationals *given_lines; /* or NULL */

    struct rationals known; /* the generators, as coprime integers */
    struct indices labels;

    /* The rest is the loop's own. */
    struct echelon lines, equations;
    struct indices axes;     /* the coordinates that are left without the lines and the equations */
    struct cone *cone;       /* whose labels are places in `known`; NULL if `listed` serves */
    struct rationals listed; /* the generators of a cone that needed no cuts in integers */
    struct double_description description; /* of that cone, or at the end of the other */
    size_t first_point;
    size_t cuts; /* for the statistics */
    struct rationals scratch;
};

hw_status exact_loop_add(struct exact_loop *loop, mpq_t *generator, uint32_t label);

/* Without any generator, the set is empty. Otherwise there must be a point among them. The result's
 * `indices` are the labels of all its vertices and rays. */
hw_status exact_loop_run(struct exact_loop *loop, hw_polyhedron **result);
void exact_loop_free(struct exact_loop *loop);

/* Finds the first generator of the cone in this slot or a later one. `scratch` holds a form. */
bool exact_loop_visit(const struct exact_loop *loop, uint32_t *slot, double *scratch);

/* The form of a generator of the cone. Returns false for the facet at infinity. */
bool exact_loop_form(const struct exact_loop *loop, uint32_t slot, mpq_t *form);

/* For a primal loop that was stopped: appends the rows (1, y) and (0, r) of some vertices and rays
 * that it has found. */
hw_status exact_loop_found(const struct exact_loop *loop, struct numbers *points);

/* In result.c. */
hw_status exact_result(struct exact_loop *loop, hw_polyhedron *result);

/* Of a full-dimensional polytope, whose vertices are the rows (t, t y). In volume.c. */
hw_status exact_volume(const hw_polyhedron *polytope, mpq_t *const *vertices,
                       struct monitor *monitor, mpq_t volume);

#endif
