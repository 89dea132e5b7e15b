/* The polyhedra format of cddlib and lrs: an H-representation (.ine) or a V-representation (.ext).
 * docs/formats.md describes it. */
#ifndef LIB_IO_CDD_FILE_H
#define LIB_IO_CDD_FILE_H

#include "lib/base/texts.h"
#include "lib/base/typed.h"
#include "lib/io/text.h"

struct cdd_row {
    size_t line;
    bool linear; /* an equation, or a generator whose coefficient may be negative */
};

/* What a file states, with its options applied. A row (b, a) is the inequality b + a.y >= 0. In a
 * V-representation, a row (t, y) is the point y / t if t > 0, and the ray y if t = 0. */
struct cdd_file {
    const char *name;
    bool generators;  /* it is a V-representation */
    bool nonnegative; /* y >= 0 holds as well */
    size_t count, n;  /* of the rows, and of their coordinates */
    struct cdd_row *rows;
    struct typed *entries; /* n + 1 for each row */
    struct texts words;    /* the same as they stand in the file, if the limits ask for them */
    struct indices kept;   /* the coordinates, from 0, onto which the polyhedron is projected */
    size_t size_line, representation_line; /* the second is 0 if no line states it */
    const char *objective;                 /* the option "maximize" or "minimize", or NULL */
    size_t objective_line;
    struct arena arena;
};

/* What the caller can take. */
struct cdd_limits {
    size_t rows, coordinates;
    bool rounded; /* doubles will do, so that no number need keep its text */
    bool keeps_words;
};

/* Whether a text that starts like this is in the format. */
bool cdd_file_is_shown_by(const char *preview);

/* Reads the whole of a text. Call cdd_file_free() whether or not this succeeds. `options` takes the
 * warnings, and may be NULL. */
hw_status cdd_file_read(struct text *text, struct cdd_limits limits, const hw_options *options,
                        struct cdd_file *file, hw_error *error);
void cdd_file_free(struct cdd_file *file);

static inline const struct typed *cdd_file_row(const struct cdd_file *file, size_t row)
{
    return file->entries + row * (file->n + 1);
}

static inline struct place cdd_file_place(const struct cdd_file *file, size_t line)
{
    return (struct place){file->name, line};
}

/* Whether a V-representation has rays and no point. They then span a cone at the origin. */
bool cdd_file_is_cone(const struct cdd_file *file);

#endif
