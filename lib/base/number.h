/* Numbers as text, whatever the locale. */
#ifndef LIB_BASE_NUMBER_H
#define LIB_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

enum { NUMBER_TEXT_SIZE = 32, NUMBER_PADDING = 8 };

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Fortran writes D for E. */
static inline bool is_exponent_mark(char c)
{
    return c == 'e' || c == 'E' || c == 'd' || c == 'D';
}

/* Reads the signed decimal that `text` starts with, correctly rounded. Returns its end, or NULL if
 * there is none, it overflows, or its exponent is past the limit. A point that another follows is
 * not part of it: 0..1 is a span. */
const char *number_scan(const char *text, double *value);
/* The same but faster, for a text in which NUMBER_PADDING bytes follow the number. */
const char *number_scan_padded(const char *text, double *value);

/* Whether the whole of `text` is a finite decimal or a fraction of two. */
bool number_parse(const char *text, double *value);

/* Whether the whole of `text` is digits. A count that overflows becomes SIZE_MAX. */
bool count_parse(const char *text, size_t *count);

/* Writes a short decimal that reads back as `value`, and returns `text`. */
const char *number_format(double value, char text[NUMBER_TEXT_SIZE]);

/* The same, to at most `digits` significant ones. */
const char *number_round(double value, int digits, char text[NUMBER_TEXT_SIZE]);

#endif
