/* Takes the points of a V-representation of cddlib or lrs as a table. */
#include "lib/io/table.h"

#include "lib/base/limits.h"
#include "lib/io/cdd_file.h"

#include <math.h>

static hw_status require_points(const struct cdd_file *file, hw_error *error)
{
    if (!file->generators)
        return BAD_INPUT(error, cdd_file_place(file, file->representation_line),
                         "this is an H-representation: points need the line V-representation, and "
                         "'poly convert' takes inequalities");
    for (size_t i = 0; i < file->count; i++)
        if (file->rows[i].linear || typed_is_zero(*cdd_file_row(file, i)))
            return BAD_INPUT(error, cdd_file_place(file, file->rows[i].line),
                             "the row %s, so it is no point: a hull takes no rays or lines, but "
                             "'poly convert' does",
                             file->rows[i].linear ? "is listed under 'linearity'"
                                                  : "does not start with 1");
    return HW_OK;
}

/* A coordinate of the point (t, y), with its text in the arena. */
static struct typed coordinate_of(struct typed y, struct typed t, struct arena *arena)
{
    if (t.value == 1 && !t.text)
        return typed_copy(y, 1, arena);
    mpq_t quotient, divisor;
    mpq_inits(quotient, divisor, NULL);
    typed_to_rational(quotient, y);
    typed_to_rational(divisor, t);
    if (mpq_sgn(divisor) > 0)
        mpq_div(quotient, quotient, divisor);
    const struct typed coordinate =
        mpq_sgn(divisor) > 0 ? typed_of_rational(quotient, arena) : typed_of(NAN);
    mpq_clears(quotient, divisor, NULL);
    return coordinate;
}

static hw_status take_points(struct table_reader *reader, const struct cdd_file *file, bool exact)
{
    hw_table *table = reader->table;
    const size_t n = file->kept.count;
    TRY(require_points(file, reader->error));
    TRY(table_set_columns(reader, n));
    TRY(RESERVE(table->values.at, table->values.capacity, file->count * n + 1));
    if (exact)
        TRY(RESERVE(table->texts, table->text_capacity, file->count * n + 1));
    for (; table->rows < file->count; table->rows++) {
        const struct typed *row = cdd_file_row(file, table->rows);
        for (size_t k = 0; k < n; k++) {
            const struct typed y = coordinate_of(row[file->kept.at[k] + 1], *row, &table->arena);
            if (!isfinite(y.value))
                return BAD_INPUT(reader->error, cdd_file_place(file, file->rows[table->rows].line),
                                 "the row over its first number is no finite point");
            table->values.at[table->values.count++] = y.value;
            if (exact)
                table->texts[table->text_count++] = y.text;
        }
    }
    return table->arena.failed ? HW_ERROR_MEMORY : HW_OK;
}

hw_status table_read_ext(struct table_reader *reader)
{
    const bool exact = reader->options && reader->options->exact;
    const struct cdd_limits limits = {
        .rows = LIMIT_POINTS, .coordinates = LIMIT_COORDINATES, .rounded = !exact};
    struct cdd_file file;
    hw_status status = cdd_file_read(&reader->text, limits, reader->options, &file, reader->error);
    if (status == HW_OK)
        status = take_points(reader, &file, exact);
    cdd_file_free(&file);
    return status;
}
