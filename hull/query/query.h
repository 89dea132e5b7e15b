/* What the public questions about a representation share. */
#ifndef HULL_QUERY_QUERY_H
#define HULL_QUERY_QUERY_H

#include "hull/query/representation.h"
#include "lib/base/monitor.h"
#include "lib/base/statistics.h"
#include "solver/membership/conic_hull.h"

/* In so few dimensions, a conversion costs less than a linear program for each of many questions.
 */
enum { CHEAPLY_CONVERTED = 3, FEW_QUESTIONS = 32 };

struct query {
    hw_options options;
    struct monitor monitor;
    struct statistics statistics;
};

/* Call query_end() whether or not this succeeds. It returns `status`, finished for the public. */
hw_status query_begin(struct query *query, const hw_options *given, const char *phase,
                      hw_error *error);
hw_status query_end(struct query *query, hw_status status, hw_error *error);

/* Adds all rows of a list, and the negatives of the linear ones. */
hw_status add_typed_rows(struct conic_hull *hull, const struct typed_rows *list);

/* The cone of the inequalities that follow from a list. Its row 0 is 1 >= 0. If the list is
 * `empty`, having no solution, `test` has the rows that show it. The caller frees both. */
hw_status valid_inequalities(const struct typed_rows *rows, bool exact, struct conic_hull *hull,
                             struct membership *test, bool *empty);

/* Whether an inequality, or an equation, holds on a generator, in rationals. */
bool holds_exactly(const struct typed *row, const struct typed *generator, size_t width,
                   bool equation);

/* The polyhedron of a list of generators, for tests of membership. It starts as {0}. */
struct generated {
    struct conic_hull hull;
    double *centre, *unit; /* of the axes; NULL in rationals */
};

/* A point may miss it on each axis by `share` of the range, plus `offset_share` of the distance
 * from zero. The ranges include those of `others`, which may be NULL. A share of 0 asks for
 * rationals. The caller frees the hull whether or not this succeeds. */
hw_status generated_create(const struct typed_rows *generators, const struct typed_rows *others,
                           double share, double offset_share, struct generated *set);
/* Tests a point or a ray, which it overwrites. */
hw_status generated_holds(const struct generated *set, struct typed *generator,
                          struct membership *test, bool *holds);

#endif
