/* Names as they stand in a text, and errors for those that are not known. */
#ifndef LIB_BASE_SPELLING_H
#define LIB_BASE_SPELLING_H

#include "lib/base/status.h"

#include <string.h>

struct name {
    const char *text;
    size_t length;
};

/* For printf()'s "%.*s". */
#define NAME_FORMAT(name) (int)((name).length < 60 ? (name).length : 60), (name).text

static inline struct name name_of(const char *text)
{
    return (struct name){text, strlen(text)};
}

/* Levenshtein's distance in half steps, where a change of case costs one; or SIZE_MAX for very long
 * names. */
size_t edit_distance(struct name a, struct name b);

/* A name at this distance or more is another name, and no misspelling. */
static inline size_t misspelling_limit(struct name name)
{
    return 2 + name.length / 2 + (name.length > 1);
}

/* Says "'NAME' WHAT", and suggests the most similar of the known names if one is near.
 * `built_in` is one more of them, or NULL. */
void describe_unknown_name(hw_error *error, struct place place, struct name name, const char *what,
                           const char *const *known, size_t count, const char *built_in);

#endif
