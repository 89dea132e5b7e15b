/* Rows of totals, means and the like at the end of a table. */
#ifndef LIB_IO_TOTALS_H
#define LIB_IO_TOTALS_H

#include "lib/io/table.h"

enum { MOST_SUMMARY_ROWS = 12 };

enum summary {
    SUMMARY_NONE,
    SUMMARY_UNLABELLED, /* the row lacks the label that the one above it has */
    SUMMARY_SUM,
    SUMMARY_MEAN,
    SUMMARY_LEAST,
    SUMMARY_GREATEST,
    SUMMARY_OTHER
};

/* What the labels of the last rows say. Starts as {0}. */
struct totals {
    struct summary_row {
        enum summary kind;
        struct place place;
    } rows[MOST_SUMMARY_ROWS];        /* each at its number, modulo their count */
    size_t counts[SUMMARY_OTHER + 1]; /* of the rows of each kind */
    bool above_is_labelled;
    struct place first_sum; /* the first row that is labelled as a sum, if any */
    struct place unread;    /* the first labelled summary that is no whole row, if any */
    hw_error fault;         /* of that line */
};

/* What one of the fields calls the row. */
enum summary summary_of(const struct fields *fields);

/* As table_add_row(). A summary that is no whole row is a fault only if a point follows it. */
hw_status totals_add_row(struct table_reader *reader, struct totals *totals, const char *line);

/* As plain_rows_add(). */
hw_status totals_add_plain_rows(struct table_reader *reader, struct totals *totals);

/* Takes the summaries out of the table, with a warning. */
void totals_leave_out(struct table_reader *reader, const struct totals *totals);

#endif
