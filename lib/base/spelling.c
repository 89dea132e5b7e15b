/* Finds the name that a misspelt one may stand for. */
#include "lib/base/spelling.h"

enum { LONGEST_COMPARED = 64 };

size_t edit_distance(struct name a, struct name b)
{
    size_t row[LONGEST_COMPARED + 1];
    if (a.length > LONGEST_COMPARED || b.length > LONGEST_COMPARED)
        return SIZE_MAX;
    for (size_t j = 0; j <= b.length; j++)
        row[j] = 2 * j;
    for (size_t i = 1; i <= a.length; i++) {
        size_t diagonal = row[0];
        row[0] = 2 * i;
        for (size_t j = 1; j <= b.length; j++) {
            const int difference = a.text[i - 1] ^ b.text[j - 1];
            const size_t changed = diagonal + (difference == 0           ? 0
                                               : difference == 'a' - 'A' ? 1
                                                                         : 2);
            const size_t moved = 2 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = changed < moved ? changed : moved;
        }
    }
    return row[b.length];
}

void describe_unknown_name(hw_error *error, struct place place, struct name name, const char *what,
                           const char *const *known, size_t count, const char *built_in)
{
    struct name best = {0};
    size_t least = misspelling_limit(name);
    for (size_t i = 0; i <= count; i++) {
        const char *other = i < count ? known[i] : built_in;
        const size_t gap = other ? edit_distance(name, name_of(other)) : 0;
        if (gap > 0 && gap < least) {
            least = gap;
            best = name_of(other);
        }
    }
    if (!best.text)
        error_describe(error, place, "'%.*s' %s", NAME_FORMAT(name), what);
    else
        error_describe(error, place, "'%.*s' %s: did you mean '%.*s'?", NAME_FORMAT(name), what,
                       NAME_FORMAT(best));
}
