/* Reading what is to be verified: a result, or another program's list of generators. */
#include "lib/base/dense.h"
#include "lib/base/limits.h"
#include "lib/io/cdd_file.h"
#include "lib/io/read_json.h"
#include "lib/io/table.h"

#include <string.h>

enum kind { POINT, RAY, LINE, KIND_COUNT };

/* The rows are (1, y) or (0, y), and `lines` flags some of the second kind. It may be NULL. */
static hw_status make_list(const double *rows, const bool *lines, size_t count, size_t n,
                           hw_polyhedron **claim)
{
    hw_polyhedron *list = *claim = polyhedron_create(n);
    if (!list || !(list->generators = allocate(count, n * sizeof(double))))
        return HW_ERROR_MEMORY;
    size_t *counts[] = {&list->vertex_count, &list->ray_count, &list->line_count};
    double *next = list->generators;
    for (enum kind kind = POINT; kind < KIND_COUNT; kind++)
        for (size_t i = 0; i < count; i++) {
            const double *row = rows + i * (n + 1);
            if (kind != (row[0] != 0 ? POINT : lines && lines[i] ? LINE : RAY))
                continue;
            add_multiple(next, kind == POINT ? 1 / row[0] : 1, row + 1, n);
            next += n;
            ++*counts[kind];
        }
    list->command = "list";
    list->is_mere_claim = true;
    list->outcome = count ? HW_SOLVED : HW_INFEASIBLE;
    list->dimension = SIZE_MAX;
    return HW_OK;
}

/* Rays alone stand at the origin, which the last row adds. */
static hw_status list_of_file(struct cdd_file *file, hw_polyhedron **claim, hw_error *error)
{
    const size_t n = file->kept.count;
    double *rows;
    bool *lines;
    if (!file->generators)
        return BAD_INPUT(error, cdd_file_place(file, file->representation_line),
                         "this is an H-representation, and a list of generators is expected");
    if (!ARENA_NEW(&file->arena, rows, (file->count + 1) * (n + 1)) ||
        !ARENA_NEW(&file->arena, lines, file->count + 1))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < file->count; i++) {
        const struct typed *row = cdd_file_row(file, i);
        lines[i] = file->rows[i].linear;
        if (lines[i] && row->value != 0)
            return BAD_INPUT(error, cdd_file_place(file, file->rows[i].line),
                             "this point is listed under 'linearity', so it is neither a vertex "
                             "nor a line");
        for (size_t k = 0; k <= n; k++)
            rows[i * (n + 1) + k] = row[k ? file->kept.at[k - 1] + 1 : 0].value;
    }
    rows[file->count * (n + 1)] = 1;
    return make_list(rows, lines, file->count + cdd_file_is_cone(file), n, claim);
}

static hw_status read_ext(const struct text *opened, hw_polyhedron **claim, hw_error *error)
{
    const struct cdd_limits limits = {
        .rows = LIMIT_PROGRAM_SIZE, .coordinates = LIMIT_OBJECTIVES, .rounded = true};
    struct text text = *opened;
    struct cdd_file file;
    hw_status status = cdd_file_read(&text, limits, NULL, &file, error);
    if (status == HW_OK)
        status = list_of_file(&file, claim, error);
    cdd_file_free(&file);
    text_close(&text);
    return status;
}

static hw_status read_sol(const struct text *text, hw_polyhedron **claim, hw_error *error)
{
    hw_table *table;
    hw_options options = hw_default_options();
    options.format = "matrix";
    TRY(table_read_text(text, HW_OK, &options, &table, error));
    bool flagged = table->columns > 1;
    for (size_t i = 0; i < table->values.count; i += table->columns)
        flagged &= table->values.at[i] == 0 || table->values.at[i] == 1;
    const hw_status status =
        flagged ? make_list(table->values.at, NULL, table->rows, table->columns - 1, claim)
                : BAD_INPUT(error, ((struct place){text->place.file, 0}),
                            "this is not a JSON result or an .ext file, nor do its rows start with "
                            "1 for a vertex or 0 for a ray");
    hw_table_free(table);
    return status;
}

hw_status hw_claim_read(const char *path, hw_polyhedron **claim, hw_error *error)
{
    struct text text;
    *claim = NULL;
    hw_status status = text_open(path, &text, error);
    const char *preview = status == HW_OK ? text_preview(&text) : "";
    if (status != HW_OK || strstr(preview, "\"format\"")) {
        if (status == HW_OK)
            status = polyhedron_read_text(&text, true, claim, error);
        text_close(&text);
    } else {
        status = (cdd_file_is_shown_by(preview) || strstr(preview, "begin") ? read_ext : read_sol)(
            &text, claim, error);
    }
    if (status != HW_OK) {
        hw_polyhedron_free(*claim);
        *claim = NULL;
    }
    return error_finish(error, status);
}
