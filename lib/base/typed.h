/* Numbers as they were typed. A double stands for the shortest decimal that rounds to it, so 0.1 is
 * a tenth. A number that is not that decimal keeps its text. */
#ifndef LIB_BASE_TYPED_H
#define LIB_BASE_TYPED_H

#include "lib/base/rational.h"

struct typed {
    double value;
    const char *text; /* or NULL */
};

static inline struct typed typed_of(double value)
{
    return (struct typed){value, NULL};
}

static inline bool typed_is_zero(struct typed number)
{
    return number.value == 0 && !number.text;
}

/* Each of these puts its text into the arena, and leaves a failure to be seen there. */

/* Whether the whole of `word` is a finite decimal or a fraction of two. */
bool typed_parse(const char *word, struct arena *arena, struct typed *number);
/* `word` was read as `value`. */
struct typed typed_keep(const char *word, double value, struct arena *arena);
struct typed typed_of_rational(const mpq_t rational, struct arena *arena);
/* `text` is a rational in lowest terms, whose parts may be too large for doubles. */
struct typed typed_of_text(const char *text, struct arena *arena);
/* `sign` is 1 or -1. */
struct typed typed_copy(struct typed number, int sign, struct arena *arena);
struct typed typed_add(struct typed a, struct typed b, struct arena *arena);

/* The number is finite. */
void typed_to_rational(mpq_t rational, struct typed number);
/* What the number as it was typed exceeds its value by; 0 if it is infinite. */
double typed_remainder(struct typed number);

#endif
