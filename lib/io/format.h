/* The option `format`. Lists of names are in lower case, with blanks between them. */
#ifndef LIB_IO_FORMAT_H
#define LIB_IO_FORMAT_H

#include "lib/io/text.h"

#define POINT_FORMATS "table csv tsv matrix qhull rbox ext off obj stl ply xyz"
#define POINT_FORMATS_BUT_EXT "table csv tsv matrix qhull rbox off obj stl ply xyz"

/* The name that the option gives, without a leading point; or NULL. */
const char *format_named(const hw_options *options);

/* Whether the option, or else the extension, is one of the names. */
bool format_is(const struct text *text, const hw_options *options, const char *names);

/* Refuses an option that is not one of the names, and lists them. `content` is such as "points". */
hw_status format_check(const struct text *text, const hw_options *options, const char *content,
                       const char *names, hw_error *error);

#endif
