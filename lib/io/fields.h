/* Cutting a line of a table into its fields. */
#ifndef LIB_IO_FIELDS_H
#define LIB_IO_FIELDS_H

#include "lib/io/text.h"

/* Starts as {0}. */
struct fields {
    char **at;
    size_t count, capacity;

    char *store;
    size_t store_capacity;
};

/* Whether a comment starts here. A spreadsheet's error, such as #N/A, is none. */
bool starts_remark(const char *at);

/* The separator that a line uses: ';', '\t', ',' or ' '. */
char fields_separator(const char *line);

/* Fields lose their quotes and outer blanks; empty ones at the end and a # comment are dropped. */
hw_status fields_split(struct fields *fields, const char *line, char separator);
void fields_free(struct fields *fields);

/* Whether a field is meant as a number, be it a sound one or not. Missing values count too, so that
 * a row of them is refused and not taken for a title. */
bool looks_numeric(const char *field);
size_t fields_numeric(const struct fields *fields);

#endif
