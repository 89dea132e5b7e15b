/* Reading what is to be verified: a result, or another program's list of generators. */
#include "lib/base/dense.h"
#include "lib/io/read_json.h"
#include "lib/io/table.h"
#include "solver/program/read.h"

#include <stdlib.h>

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

/* The program of an .ext file has a column for each generator. Rays alone stand at the origin. */
static hw_status list_of_program(const hw_program *program, hw_polyhedron **claim)
{
    const size_t n = hw_program_objective_count(program), count = program->columns;
    double *rows = allocate(count + 1, (n + 2) * sizeof *rows),
           *column = rows ? rows + (count + 1) * (n + 1) : NULL;
    bool *lines = allocate(count + 1, sizeof *lines);
    for (size_t k = 0; rows && lines && k <= n; k++) {
        sparse_expand(k ? &program->objectives : &program->rows, k ? k - 1 : 0, count, column);
        rows[count * (n + 1)] = 1;
        for (size_t j = 0; j < count; j++) {
            rows[j * (n + 1) + k] = column[j];
            lines[j] = isinf(program->column_bounds[j].lower.value);
        }
    }
    const hw_status status =
        rows && lines
            ? make_list(rows, lines, count + (program->row_bounds[0].lower.value == 0), n, claim)
            : HW_ERROR_MEMORY;
    free(rows);
    free(lines);
    return status;
}

static hw_status read_ext(const struct text *text, hw_polyhedron **claim, hw_error *error)
{
    struct reading reading = {
        .text = *text, .draft = draft_start(text->place.file, error), .error = error};
    hw_program *program;
    hw_status status = reading.draft.status == HW_OK ? read_cdd(&reading) : reading.draft.status;
    text_close(&reading.text);
    TRY(draft_finish(&reading.draft, status, &program));
    status = program->auxiliary
                 ? list_of_program(program, claim)
                 : BAD_INPUT(error, program_place(program),
                             "this is an H-representation, and a list of generators is expected");
    hw_program_free(program);
    return status;
}

static hw_status read_sol(const struct text *text, hw_polyhedron **claim, hw_error *error)
{
    hw_table *table;
    TRY(table_read_text(text, HW_OK, NULL, &table, error));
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
        status = (strstr(preview, "begin") || strstr(preview, "BEGIN") ? read_ext : read_sol)(
            &text, claim, error);
    }
    if (status != HW_OK) {
        hw_polyhedron_free(*claim);
        *claim = NULL;
    }
    return error_finish(error, status);
}
