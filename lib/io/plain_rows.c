/* Reads plain rows where they stand in the text's buffer. A long run of them is read in rounds. In
 * each, the threads share three kinds of jobs: they read the next block of the file, parse the
 * pieces of this block, and append the rows of the last block to the table. The first line that is
 * not plain ends the run, and goes to the general reader, which also words every error. */
#include "lib/io/plain_rows.h"

#include "lib/base/number.h"
#include "lib/base/worker_pool.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_ROWS = 1024, /* before the first run */
    PIECES = 32,
    PIECE_BYTES = 1 << 14,
    BLOCK_BYTES = PIECES * PIECE_BYTES,
    BLOCK_VALUES = BLOCK_BYTES / 2 + PIECES /* a number and its separator take two bytes */
};

enum { JOB_READ, JOB_APPEND, JOB_PARSE };

struct piece {
    const char *begin, *end; /* whole lines */
    const char *reached;     /* the first line that is not plain, or the end */
    double *values;
    size_t rows;
};

struct block {
    struct piece pieces[PIECES];
    size_t count;
};

struct run {
    struct table_reader *reader;
    struct block parsed, accepted;
};

static bool may_be_plain(const struct table_reader *reader)
{
    return !table_is_exact(reader) && !reader->picks && strchr(", \t", reader->separator) &&
           reader->decimal_mark != ',';
}

/* Returns the end of the row and its trailing blanks, or NULL. */
static inline const char *scan_row(const char *line, char separator, size_t columns, bool padded,
                                   double *row)
{
    for (size_t j = 0; j < columns; j++) {
        const char *before = line;
        while (is_blank(*line))
            line++;
        if (j > 0 && (separator == ',' ? *line++ != ',' : line == before))
            return NULL;
        while (is_blank(*line))
            line++;
        line = padded ? number_scan_padded(line, &row[j]) : number_scan(line, &row[j]);
        if (!line)
            return NULL;
    }
    while (is_blank(*line))
        line++;
    return line;
}

static void note_decimal_point(struct table_reader *reader, const char *begin, const char *end)
{
    if (!reader->decimal_mark && memchr(begin, '.', (size_t)(end - begin)))
        reader->decimal_mark = '.';
}

bool plain_row_read(struct table_reader *reader, const char *line, double *row)
{
    const char *end = may_be_plain(reader)
                          ? scan_row(line, reader->separator, reader->table->columns, false, row)
                          : NULL;
    if (!end || *end)
        return false;
    note_decimal_point(reader, line, end);
    return true;
}

static void parse_piece(char separator, size_t columns, struct piece *piece)
{
    const char *line = piece->begin;
    size_t rows = 0;
    for (; line < piece->end; rows++) {
        const char *end = scan_row(line, separator, columns, true, piece->values + rows * columns);
        if (!end || end[*end == '\r'] != '\n')
            break;
        line = end + (*end == '\r') + 1;
    }
    piece->reached = line;
    piece->rows = rows;
}

static hw_status append(hw_table *table, const struct block *block)
{
    for (size_t i = 0; i < block->count; i++)
        TRY(numbers_append(&table->values, block->pieces[i].values,
                           block->pieces[i].rows * table->columns));
    return HW_OK;
}

static hw_status do_job(void *context, size_t index, size_t worker)
{
    struct run *run = context;
    struct table_reader *reader = run->reader;
    (void)worker;
    if (index == JOB_APPEND)
        return append(reader->table, &run->accepted);
    if (index == JOB_READ)
        text_read_ahead(&reader->text, 2 * (size_t)BLOCK_BYTES);
    else
        parse_piece(reader->separator, reader->table->columns,
                    &run->parsed.pieces[index - JOB_PARSE]);
    return HW_OK;
}

/* The last bytes of the buffer are left out, since a scan by words may look at them. */
static void cut_into_pieces(const struct text *text, double *values, struct block *block)
{
    const char *start = text->buffer + text->start, *begin = start;
    const size_t held = text->end - text->start;
    const size_t usable = held > NUMBER_PADDING ? held - NUMBER_PADDING : 0;
    block->count = 0;
    for (size_t i = 1; i <= PIECES; i++) {
        const char *end = start + (i * PIECE_BYTES < usable ? i * PIECE_BYTES : usable);
        while (end > begin && end[-1] != '\n')
            end--;
        if (end == begin)
            continue;
        struct piece *piece = &block->pieces[block->count];
        *piece = (struct piece){.begin = begin, .end = end};
        piece->values = values + (begin - start) / 2 + block->count++;
        begin = end;
    }
}

/* Takes the rows up to the first line that is not plain. Returns whether the run goes on. */
static bool accept(struct run *run, size_t most_rows)
{
    struct table_reader *reader = run->reader;
    run->accepted.count = 0;
    for (size_t i = 0; i < run->parsed.count; i++) {
        const struct piece *piece = &run->parsed.pieces[i];
        if (piece->rows > most_rows - reader->table->rows)
            return false;
        run->accepted.pieces[run->accepted.count++] = *piece;
        note_decimal_point(reader, piece->begin, piece->reached);
        reader->table->rows += piece->rows;
        text_skip_lines(&reader->text, piece->rows, piece->reached);
        if (piece->reached != piece->end)
            return false;
    }
    return run->parsed.count > 0;
}

static hw_status read_run(struct table_reader *reader, size_t most_rows, double *values,
                          struct worker_pool *workers)
{
    struct run run = {.reader = reader};
    for (size_t round = 0; round == 0 || accept(&run, most_rows); round++) {
        TRY(text_make_room(&reader->text, 2 * (size_t)BLOCK_BYTES));
        cut_into_pieces(&reader->text, values + round % 2 * BLOCK_VALUES, &run.parsed);
        TRY(worker_pool_run(workers, JOB_PARSE + run.parsed.count, do_job, &run, NULL));
    }
    return append(reader->table, &run.accepted);
}

/* A run that ends early has parsed up to a block in vain, so the next one waits ever longer. */
hw_status plain_rows_add(struct table_reader *reader, size_t most_rows)
{
    const hw_table *table = reader->table;
    if (table->rows < LEAST_ROWS + reader->next_run || !may_be_plain(reader) ||
        table->values.count != table->rows * table->columns ||
        reader->replayed < reader->ahead.count)
        return HW_OK;
    const bool is_long = reader->text.stream || reader->text.end > BLOCK_BYTES;
    const unsigned threads = !is_long ? 1 : reader->options ? reader->options->threads : 0;
    double *values = allocate_unset(2 * (size_t)BLOCK_VALUES, sizeof *values);
    struct worker_pool *workers = worker_pool_create(threads);
    const hw_status status =
        values && workers ? read_run(reader, most_rows, values, workers) : HW_ERROR_MEMORY;
    reader->next_run = table->rows + table->rows / 16;
    worker_pool_free(workers);
    free(values);
    return status;
}
