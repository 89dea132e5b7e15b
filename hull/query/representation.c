/* Makes the representation of a file of cddlib, a result, a table or a program, with its numbers as
 * they were typed. A program whose image is its own feasible set gives its inequalities. */
#include "hull/query/representation.h"

#include "lib/base/dense.h"
#include "lib/base/monitor.h"
#include "lib/io/table.h"
#include "solver/program/calculus.h"

#include <stdlib.h>

/* A program with more entries than this, counting its zeros, stays sparse. */
enum { MOST_DENSE_ENTRIES = 1 << 24 };

struct typed *typed_rows_add(struct typed_rows *list, bool linear)
{
    if (RESERVE(list->entries, list->entry_capacity, (list->count + 1) * list->width) != HW_OK ||
        RESERVE(list->rows, list->row_capacity, list->count + 1) != HW_OK)
        return NULL;
    struct typed *row = list->entries + list->count * list->width;
    for (size_t k = 0; k < list->width; k++)
        row[k] = typed_of(0);
    list->rows[list->count++] = (struct cdd_row){0, linear};
    return row;
}

void typed_rows_free(struct typed_rows *list)
{
    free(list->entries);
    free(list->rows);
    arena_free(&list->arena);
    *list = (struct typed_rows){.width = list->width};
}

bool generator_value(const struct typed *generator, size_t n, double *y)
{
    const bool point = generator[0].value != 0;
    for (size_t k = 0; k < n; k++)
        y[k] = point ? generator[k + 1].value / generator[0].value : generator[k + 1].value;
    if (!point)
        normalize(y, n);
    return point;
}

hw_representation *representation_create(size_t n)
{
    hw_representation *representation = allocate(1, sizeof *representation);
    if (representation)
        *representation =
            (hw_representation){.n = n, .rows.width = n + 1, .generators.width = n + 1};
    return representation;
}

void hw_representation_free(hw_representation *representation)
{
    if (!representation)
        return;
    typed_rows_free(&representation->rows);
    typed_rows_free(&representation->generators);
    hw_program_free(representation->program);
    texts_free(&representation->words);
    arena_free(&representation->arena);
    free(representation);
}

size_t hw_representation_ambient_dimension(const hw_representation *representation)
{
    return representation->n;
}

hw_status representation_finish(hw_representation *representation, hw_status status,
                                hw_representation **result, hw_error *error)
{
    if (status == HW_OK &&
        (!representation || representation->arena.failed || representation->rows.arena.failed ||
         representation->generators.arena.failed))
        status = HW_ERROR_MEMORY;
    if (status != HW_OK)
        hw_representation_free(representation);
    *result = status == HW_OK ? representation : NULL;
    return error_finish(error, status);
}

static void set_own(hw_representation *representation, bool generators)
{
    representation->own = generators ? &representation->generators : &representation->rows;
    representation->own_count = representation->own->count;
    *(generators ? &representation->has_generators : &representation->has_rows) = true;
}

static void set_names(hw_representation *representation, const char *const *names)
{
    if (names)
        representation->variables = arena_strings(&representation->arena, names, representation->n);
}

/* ---- Files of cddlib ---- */

static hw_status program_of_file(struct cdd_file *file, hw_program **program, hw_error *error)
{
    struct draft draft = draft_start(file->name, error);
    return draft_finish(&draft, draft.status == HW_OK ? draft_of_cdd_file(&draft, file) : HW_OK,
                        program);
}

static hw_status copy_rows(const struct cdd_file *file, struct typed_rows *list)
{
    for (size_t i = 0; i < file->count; i++) {
        struct typed *row = typed_rows_add(list, file->rows[i].linear);
        if (!row)
            return HW_ERROR_MEMORY;
        for (size_t k = 0; k < list->width; k++)
            row[k] = typed_copy(cdd_file_row(file, i)[k ? file->kept.at[k - 1] + 1 : 0], 1,
                                &list->arena);
    }
    for (size_t k = 1; !file->generators && file->nonnegative && k < list->width; k++) {
        struct typed *row = typed_rows_add(list, false);
        if (!row)
            return HW_ERROR_MEMORY;
        row[k] = typed_of(1);
    }
    return HW_OK;
}

hw_status representation_take_file(hw_representation *representation, struct cdd_file *file,
                                   hw_error *error)
{
    struct typed_rows *list =
        file->generators ? &representation->generators : &representation->rows;
    if (!file->generators && file->kept.count < file->n)
        return program_of_file(file, &representation->program, error);
    TRY(copy_rows(file, list));
    set_own(representation, file->generators);
    bool in_order = file->kept.count == file->n;
    for (size_t k = 0; k < file->kept.count; k++)
        in_order &= file->kept.at[k] == k;
    if (in_order) {
        representation->words = file->words;
        file->words = (struct texts){0};
    }
    if (cdd_file_is_cone(file)) {
        struct typed *apex = typed_rows_add(list, false);
        if (!apex)
            return HW_ERROR_MEMORY;
        apex[0] = typed_of(1);
    }
    /* A point whose weight may be negative makes rays of the others, and only a program says so. */
    for (size_t i = 0; file->generators && i < file->count; i++)
        representation->has_generators &=
            !file->rows[i].linear || typed_is_zero(*cdd_file_row(file, i));
    return file->generators && !representation->has_generators
               ? program_of_file(file, &representation->program, error)
               : HW_OK;
}

/* ---- Results and tables ---- */

static hw_status add_part(const hw_polyhedron *polyhedron, hw_part part, const double *values,
                          size_t count, struct typed_rows *list)
{
    const bool inequality = part >= HW_PART_FACETS;
    const size_t n = polyhedron->ambient, width = n + inequality;
    for (size_t i = 0; i < count; i++) {
        struct typed *row =
            typed_rows_add(list, part == HW_PART_LINES || part == HW_PART_EQUATIONS);
        if (!row)
            return HW_ERROR_MEMORY;
        TRY(monitor_check_pass(i + 1));
        row[0] = typed_of(part == HW_PART_VERTICES);
        for (size_t k = 0; k < width; k++) {
            const char *text = hw_polyhedron_exact(polyhedron, part, i * width + k);
            const struct typed entry =
                text ? typed_of_text(text, &list->arena) : typed_of(values[i * width + k]);
            row[k < n ? k + 1 : 0] =
                inequality && k < n ? typed_copy(entry, -1, &list->arena) : entry;
        }
    }
    return HW_OK;
}

hw_status representation_take_polyhedron(hw_representation *representation,
                                         const hw_polyhedron *polyhedron, hw_error *error)
{
    struct typed_rows *rows = &representation->rows, *generators = &representation->generators;
    if (polyhedron->outcome == HW_STOPPED)
        return BAD_INPUT(error, representation_place(representation),
                         "this result was stopped, so it is not one polyhedron");
    TRY(polyhedron_require_whole(polyhedron, error));
    representation->is_exact = polyhedron->is_exact;
    representation->has_rounded_rows = !polyhedron->is_exact;
    set_names(representation, polyhedron->variables);
    if (polyhedron->outcome != HW_INFEASIBLE) {
        TRY(add_part(polyhedron, HW_PART_VERTICES, polyhedron->generators, polyhedron->vertex_count,
                     generators));
        TRY(add_part(polyhedron, HW_PART_RAYS, hw_polyhedron_rays(polyhedron),
                     polyhedron->ray_count, generators));
        TRY(add_part(polyhedron, HW_PART_LINES, hw_polyhedron_lines(polyhedron),
                     polyhedron->line_count, generators));
    }
    set_own(representation, true);
    if (polyhedron->outcome == HW_INFEASIBLE || polyhedron->vertices_only)
        return HW_OK;
    representation->has_rows = true;
    TRY(add_part(polyhedron, HW_PART_FACETS, polyhedron->facets, polyhedron->facet_count, rows));
    return add_part(polyhedron, HW_PART_EQUATIONS, polyhedron->equations,
                    polyhedron->equation_count, rows);
}

hw_status representation_take_table(hw_representation *representation, const hw_table *table)
{
    struct typed_rows *list = &representation->generators;
    for (size_t i = 0; i < table->rows; i++) {
        struct typed *row = typed_rows_add(list, false);
        if (!row)
            return HW_ERROR_MEMORY;
        row[0] = typed_of(1);
        for (size_t k = 0; k < table->columns; k++)
            row[k + 1] = typed_copy(table_entry(table, i * table->columns + k), 1, &list->arena);
    }
    set_names(representation, table->names);
    set_own(representation, true);
    return HW_OK;
}

/* ---- Programs ---- */

static bool is_own_image(const hw_program *program)
{
    const struct sparse *objectives = &program->objectives;
    const size_t n = program->columns;
    bool identity = sparse_rows(objectives) == n && !program->has_unit &&
                    sparse_rows(&program->rows) + n <= MOST_DENSE_ENTRIES / (n + 1);
    for (size_t k = 0; identity && k < n; k++)
        identity = lists_size(&objectives->pattern, k) == 1 &&
                   objectives->pattern.items.at[k] == k && objectives->values.at[k] == 1 &&
                   !sparse_entry(objectives, k).text;
    return identity;
}

static hw_status add_sides(const hw_program *program, struct typed_rows *list)
{
    const struct sparse *matrix = &program->rows;
    const size_t rows = sparse_rows(matrix);
    struct side side;
    for (size_t next = 0; program_next_side(program, &next, &side);) {
        const int sign = side.sign > 0 ? -1 : 1;
        struct typed *row = typed_rows_add(list, side.sign == 0);
        if (!row)
            return HW_ERROR_MEMORY;
        row[0] = typed_copy(side.bound, -sign, &list->arena);
        if (side.index >= rows)
            row[side.index - rows + 1] = typed_of(sign);
        else
            for (size_t e = matrix->pattern.start[side.index];
                 e < matrix->pattern.start[side.index + 1]; e++)
                row[matrix->pattern.items.at[e] + 1] =
                    typed_copy(sparse_entry(matrix, e), sign, &list->arena);
    }
    return HW_OK;
}

hw_status representation_take_program(hw_representation *representation, hw_program *program)
{
    representation->program = program;
    set_names(representation, program->variables);
    if (!is_own_image(program))
        return HW_OK;
    TRY(add_sides(program, &representation->rows));
    set_own(representation, false);
    return HW_OK;
}

hw_status representation_program(const hw_representation *representation,
                                 const hw_program **program, hw_program **made, hw_error *error)
{
    const bool generators = representation->has_generators;
    const struct typed_rows *list =
        generators ? &representation->generators : &representation->rows;
    struct cdd_file file = {.name = representation->file,
                            .generators = generators,
                            .count = list->count,
                            .n = representation->n,
                            .rows = list->rows,
                            .entries = list->entries};
    hw_status status = HW_OK;
    *made = NULL;
    for (uint32_t k = 0; k < file.n && status == HW_OK; k++)
        status = indices_push(&file.kept, k);
    if (status == HW_OK && !representation->program)
        status = program_of_file(&file, made, error);
    *program = *made ? *made : representation->program;
    free(file.kept.at);
    arena_free(&file.arena);
    return status;
}

hw_status representation_convert(const hw_representation *representation, const hw_options *given,
                                 hw_representation **converted, hw_error *error)
{
    const hw_options options = {.algorithm = given->algorithm,
                                .threads = given->threads,
                                .warn = given->warn,
                                .context = given->context,
                                .exact = given->exact,
                                .with_cddlib = given->with_cddlib,
                                .no_volume = true};
    const hw_program *program;
    hw_program *made;
    hw_polyhedron *image = NULL;
    *converted = NULL;
    hw_status status = representation_program(representation, &program, &made, error);
    if (status == HW_OK)
        status = hw_project(program, &options, &image, error);
    if (status == HW_OK)
        status = image->outcome == HW_STOPPED
                     ? STOPPED
                     : hw_representation_of_polyhedron(image, converted, error);
    hw_polyhedron_free(image);
    hw_program_free(made);
    return status;
}

hw_status hw_representation_of_polyhedron(const hw_polyhedron *polyhedron,
                                          hw_representation **result, hw_error *error)
{
    hw_representation *made = representation_create(polyhedron->ambient);
    return representation_finish(
        made, made ? representation_take_polyhedron(made, polyhedron, error) : HW_OK, result,
        error);
}

hw_status hw_representation_of_table(const hw_table *points, hw_representation **result,
                                     hw_error *error)
{
    hw_representation *made = representation_create(points->columns);
    return representation_finish(made, made ? representation_take_table(made, points) : HW_OK,
                                 result, error);
}

hw_status hw_representation_of_program(const hw_program *program, hw_representation **result,
                                       hw_error *error)
{
    hw_representation *made = representation_create(hw_program_objective_count(program));
    hw_program *copy;
    hw_status status = !made         ? HW_ERROR_MEMORY
                       : made->n > 0 ? hw_poly_copy(program, &copy, error)
                                     : BAD_INPUT(error, program_place(program),
                                                 "a program without objectives has no image");
    if (status == HW_OK)
        status = representation_take_program(made, copy);
    return representation_finish(made, status, result, error);
}
