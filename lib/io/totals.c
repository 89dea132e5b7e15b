/* Finds the rows at the end of a table that sum up the others. A label such as "Total" is not
 * enough, since a point may be called so: the numbers must bear it out. Without a label, they must
 * fit too well for chance. The fourth corner of a square is the sum of the other three, and the
 * centre is the mean of all four, and both stay. */
#include "lib/io/totals.h"

#include "lib/base/dense.h"
#include "lib/base/limits.h"
#include "lib/base/tolerance.h"
#include "lib/io/plain_rows.h"

enum { LEAST_TERMS = 3, LEAST_SUMMED_ROWS = 4, MOST_UNLABELLED_ROWS = 2 };

static enum summary summary_of_word(const char *word, size_t length)
{
    static const char sums[] = "total totals subtotal sum sums summe gesamt gesamtergebnis "
                               "somme totale totaal suma soma \u03a3 \u2211";
    static const char *const labels[] = {
        [SUMMARY_SUM] = sums,
        [SUMMARY_MEAN] = "mean means average averages avg mittelwert durchschnitt moyenne promedio",
        [SUMMARY_LEAST] = "min minimum",
        [SUMMARY_GREATEST] = "max maximum",
        [SUMMARY_OTHER] = "median sd std stdev stddev deviation sem se var variance count n range"};
    for (enum summary kind = SUMMARY_SUM; kind <= SUMMARY_OTHER; kind++)
        if (is_among(word, length, labels[kind]))
            return kind;
    return SUMMARY_NONE;
}

/* A label may have more words, as in "Grand total:" or "Mean (n = 12)". The "All" of a pivot table
 * stands alone. */
enum summary summary_of(const struct fields *fields)
{
    static const char between[] = " :.()*_=";
    if (fields->count && word_is(fields->at[0], "all overall"))
        return SUMMARY_SUM;
    for (size_t j = 0; j < fields->count; j++)
        for (const char *at = fields->at[j]; *at; at += strspn(at, between)) {
            const size_t length = strcspn(at, between);
            const enum summary kind = summary_of_word(at, length);
            if (kind != SUMMARY_NONE)
                return kind;
            at += length;
        }
    return SUMMARY_NONE;
}

hw_status totals_add_row(struct table_reader *reader, struct totals *totals, const char *line)
{
    const struct fields *fields = &reader->fields;
    const size_t row = reader->table->rows;
    hw_error *error = reader->error;
    hw_error fault;
    reader->error = &fault;
    reader->fields.count = 0;
    const hw_status status = table_add_row(reader, line);
    reader->error = error;
    if (status == HW_ERROR_MEMORY || (status == HW_OK && reader->table->rows == row))
        return status;
    enum summary kind = status != HW_OK || reader->picks ? summary_of(fields) : SUMMARY_NONE;
    if (status != HW_OK && !totals->unread.line) {
        totals->fault = fault;
        totals->unread = reader->text.place;
    }
    if (totals->unread.line && (kind == SUMMARY_NONE || row == 0)) {
        if (error)
            *error = totals->fault;
        return HW_ERROR_INPUT;
    }
    if (status != HW_OK)
        return HW_OK;
    const bool labelled = reader->picks && *fields->at[0];
    if (kind == SUMMARY_NONE && totals->above_is_labelled && !labelled)
        kind = SUMMARY_UNLABELLED;
    totals->above_is_labelled |= labelled;
    if (kind == SUMMARY_SUM && !totals->first_sum.line)
        totals->first_sum = reader->text.place;
    totals->counts[kind]++;
    totals->rows[row % MOST_SUMMARY_ROWS] = (struct summary_row){kind, reader->text.place};
    return HW_OK;
}

hw_status totals_add_plain_rows(struct table_reader *reader, struct totals *totals)
{
    const hw_table *table = reader->table;
    const size_t before = table->rows;
    if (!totals->unread.line)
        TRY(plain_rows_add(reader, LIMIT_POINTS));
    struct place place = reader->text.place;
    for (size_t back = 1; back <= table->rows - before && back <= MOST_SUMMARY_ROWS;
         back++, place.line--)
        totals->rows[(table->rows - back) % MOST_SUMMARY_ROWS] =
            (struct summary_row){SUMMARY_NONE, place};
    return HW_OK;
}

struct column {
    double sum, least, greatest;
    size_t terms; /* that are not zero */
};

/* In how many columns a row is each statistic of the first rows. */
struct match {
    size_t near_sum, within, least, greatest, near_mean;
    size_t sum;         /* to the digits that a program prints */
    size_t telling_sum; /* a sum outside the range, of several terms */
    size_t mean;
    size_t telling_mean; /* no whole number, nor the middle of the range */
};

static struct column measure_column(const hw_table *table, size_t rows, size_t j)
{
    struct column column = {.least = INFINITY, .greatest = -INFINITY};
    for (size_t i = 0; i < rows; i++) {
        const double value = table->values.at[i * table->columns + j];
        column.sum += value;
        column.least = smaller(column.least, value);
        column.greatest = larger(column.greatest, value);
        column.terms += value != 0;
    }
    return column;
}

static struct match match_row(const hw_table *table, size_t rows, size_t row)
{
    struct match match = {0};
    for (size_t j = 0; j < table->columns; j++) {
        const struct column column = measure_column(table, rows, j);
        const double value = table->values.at[row * table->columns + j];
        const double range = column.greatest - column.least, mean = column.sum / (double)rows;
        const bool within = value >= column.least && value <= column.greatest;
        const bool sum = fabs(value - column.sum) <= PRINTED_SUMMARY * fabs(column.sum);
        match.near_sum += column.terms && fabs(value - column.sum) <=
                                              ROUNDED_SUMMARY * larger(fabs(column.sum), range);
        match.near_mean += fabs(value - mean) <= ROUNDED_SUMMARY * range;
        match.within += within;
        match.least += value == column.least;
        match.greatest += value == column.greatest;
        match.sum += sum;
        match.telling_sum += sum && !within && column.terms >= LEAST_TERMS;
        match.mean += fabs(value - mean) <= PRINTED_SUMMARY * range;
        match.telling_mean += value != floor(value) &&
                              fabs(value - column.least - range / 2) > ROUNDED_SUMMARY * range;
    }
    return match;
}

/* A row of totals may have means in some columns, and a mean may be weighted. */
static bool is_borne_out(enum summary kind, struct match match, size_t columns)
{
    switch (kind) {
    case SUMMARY_SUM:
        return match.near_sum > 0 || match.near_mean == columns;
    case SUMMARY_UNLABELLED:
        return match.near_sum == columns || match.near_mean == columns;
    case SUMMARY_MEAN:
        return match.within == columns;
    case SUMMARY_LEAST:
        return match.least == columns;
    case SUMMARY_GREATEST:
        return match.greatest == columns;
    default:
        return false;
    }
}

/* The first of the labelled rows at the end that the rows above it bear out; or the row count.
 * A label that several rows have is a category of points. */
static size_t find_labelled(const hw_table *table, const struct totals *totals)
{
    size_t first = table->rows;
    while (first > 2 && table->rows - first < MOST_SUMMARY_ROWS &&
           totals->rows[(first - 1) % MOST_SUMMARY_ROWS].kind != SUMMARY_NONE)
        first--;
    for (; first < table->rows; first++) {
        const enum summary kind = totals->rows[first % MOST_SUMMARY_ROWS].kind;
        const bool is_first_sum =
            totals->rows[first % MOST_SUMMARY_ROWS].place.line == totals->first_sum.line;
        if ((totals->counts[kind] == 1 || is_first_sum) &&
            is_borne_out(kind, match_row(table, first, first), table->columns))
            break;
    }
    return first;
}

/* Whether all rows from `first` on are sums or means, and one of them beyond doubt. */
static bool are_evident(const hw_table *table, size_t first)
{
    const size_t n = table->columns;
    bool evident = false;
    for (size_t row = first; row < table->rows; row++) {
        const struct match match = match_row(table, first, row);
        if (match.sum < n && match.mean < n)
            return false;
        evident |= match.telling_sum == n || (match.mean == n && match.telling_mean == n);
    }
    return evident;
}

/* A point with a name of its own is a point. */
static size_t find_unlabelled(const hw_table *table, const struct table_reader *reader)
{
    for (size_t count = MOST_UNLABELLED_ROWS; count > 0 && !reader->labels; count--)
        if (table->columns > 1 && table->rows >= count + LEAST_SUMMED_ROWS &&
            table->rows > count + table->columns && are_evident(table, table->rows - count))
            return table->rows - count;
    return table->rows;
}

/* A sum of no more terms than coordinates is a corner of a parallelepiped. */
static bool may_be_sum(const hw_table *table)
{
    const size_t last = table->rows - 1, n = table->columns;
    size_t terms = 0;
    for (size_t i = 0; i < last && terms <= n; i++)
        terms += norm_max(table->values.at + i * n, n) > 0;
    if (n == 1 || terms <= n)
        return false;
    const struct match match = match_row(table, last, last);
    return match.sum == n && match.within < n;
}

void totals_leave_out(struct table_reader *reader, const struct totals *totals)
{
    hw_table *table = reader->table;
    size_t first = find_labelled(table, totals);
    if (first == table->rows)
        first = find_unlabelled(table, reader);
    const bool found = first < table->rows;
    struct place place = found ? totals->rows[first % MOST_SUMMARY_ROWS].place : totals->unread;
    if (totals->unread.line && totals->unread.line < place.line)
        place = totals->unread;
    const size_t count = table->rows - first + (totals->unread.line > 0);
    if (totals->first_sum.line && (!place.line || totals->first_sum.line < place.line))
        warn_at(reader->options, totals->first_sum,
                "this row is labelled as a total, but is taken as a point: it is not a last row "
                "with the sums of all above it");
    else if (!count && table->rows > 0 && may_be_sum(table))
        warn_at(reader->options, totals->rows[(table->rows - 1) % MOST_SUMMARY_ROWS].place,
                "the last row is the sum of the others, but is taken as a point: delete it if it "
                "is their total");
    if (count)
        warn_at(reader->options, place,
                "%s left out, as the totals (sums) or means of the rows above%s",
                count == 1 ? "this row is" : "the rows from here on are",
                totals->unread.line ? "" : ": --format matrix keeps every row");
    table->rows = first;
    table->values.count = first * table->columns;
    table->text_count =
        table->text_count < table->values.count ? table->text_count : table->values.count;
}
