/* A sequence of short strings in one block of memory. */
#ifndef LIB_BASE_TEXTS_H
#define LIB_BASE_TEXTS_H

#include "lib/base/rational.h"

/* Starts as {0}. */
struct texts {
    char *letters;
    size_t length, letter_capacity;
    size_t *starts;
    size_t count, capacity;
};

hw_status texts_push(struct texts *texts, const char *text);
/* As "-3/7". */
hw_status texts_push_rational(struct texts *texts, const mpq_t rational);
void texts_free(struct texts *texts);

static inline const char *texts_at(const struct texts *texts, size_t index)
{
    return texts->letters + texts->starts[index];
}

#endif
