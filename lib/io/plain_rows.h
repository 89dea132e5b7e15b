/* Lines that hold just one row of numbers, as nearly all lines of a large table do. */
#ifndef LIB_IO_PLAIN_ROWS_H
#define LIB_IO_PLAIN_ROWS_H

#include "lib/io/table.h"

/* If the line is plain, reads it into `row`. */
bool plain_row_read(struct table_reader *reader, const char *line, double *row);

/* Adds the plain lines that come next in the text, as long as the table stays within `most_rows`.
 * It may leave any of them to the caller, and does nothing for a short table. So call it after each
 * row. */
hw_status plain_rows_add(struct table_reader *reader, size_t most_rows);

#endif
