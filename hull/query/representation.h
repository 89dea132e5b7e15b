/* A polyhedron as it was given, with nothing converted. */
#ifndef HULL_QUERY_REPRESENTATION_H
#define HULL_QUERY_REPRESENTATION_H

#include "lib/geometry/polyhedron.h"
#include "lib/io/cdd_file.h"
#include "solver/program/program.h"

/* Rows of `width` numbers, as in the files of cddlib: (b, a) for b + a.y >= 0, or (t, y) for the
 * point y / t or the ray y. It starts as {.width = n + 1}. */
struct typed_rows {
    size_t width, count;
    struct typed *entries;
    struct cdd_row *rows;
    size_t entry_capacity, row_capacity;
    struct arena arena;
};

/* Appends a row of zeros for the caller to fill, or returns NULL. */
struct typed *typed_rows_add(struct typed_rows *list, bool linear);
void typed_rows_free(struct typed_rows *list);

static inline const struct typed *typed_rows_at(const struct typed_rows *list, size_t row)
{
    return list->entries + row * list->width;
}

/* Writes the n coordinates of a point, or of a ray at unit length. Returns whether it is a point.
 */
bool generator_value(const struct typed *generator, size_t n, double *y);

/* It has inequalities, or generators, or both, or else a program. */
struct hw_representation {
    size_t n;
    bool has_rows, has_generators;
    struct typed_rows rows, generators; /* without a point among the latter, the set is empty */
    hw_program *program;                /* or NULL */
    bool is_exact;                      /* a result that was proved */
    bool has_rounded_rows;              /* which agree with the generators only to round-off */
    const struct typed_rows *own;       /* the list that the user gave, or NULL */
    size_t own_count;                   /* of its rows; the apex of a cone may follow */
    struct texts words;                 /* its numbers as they stood in a file, if they did */
    const char **variables;             /* or NULL */
    const char *file;                   /* or NULL */
    struct arena arena;
};

/* One that has nothing yet, or NULL. */
hw_representation *representation_create(size_t n);

/* These fill a new one. The first two take the memory of their argument over. */
hw_status representation_take_program(hw_representation *representation, hw_program *program);
hw_status representation_take_file(hw_representation *representation, struct cdd_file *file,
                                   hw_error *error);
hw_status representation_take_polyhedron(hw_representation *representation,
                                         const hw_polyhedron *polyhedron, hw_error *error);
hw_status representation_take_table(hw_representation *representation, const hw_table *table);

/* Hands it out, or releases it after a failure. A public function returns through this. */
hw_status representation_finish(hw_representation *representation, hw_status status,
                                hw_representation **result, hw_error *error);

/* Whether its inequalities can decide a question, in rationals if that is `exact`. */
static inline bool has_usable_rows(const hw_representation *representation, bool exact)
{
    return representation->has_rows && !(exact && representation->has_rounded_rows);
}

static inline struct place representation_place(const hw_representation *representation)
{
    return (struct place){representation->file, 0};
}

/* A program whose image it is. `made` is to be freed, and is NULL if it has one of its own. */
hw_status representation_program(const hw_representation *representation,
                                 const hw_program **program, hw_program **made, hw_error *error);

/* Enumerates both descriptions. A stop gives none. */
hw_status representation_convert(const hw_representation *representation, const hw_options *options,
                                 hw_representation **converted, hw_error *error);

#endif
