/* Reads a representation from a file. What is neither a polyhedron nor a program is taken for a
 * table of points. */
#include "hull/query/representation.h"

#include "lib/base/limits.h"
#include "lib/io/format.h"
#include "lib/io/read_json.h"
#include "lib/io/table.h"
#include "solver/program/read.h"

#include <string.h>

static hw_status start(size_t n, const char *file, hw_representation **made)
{
    if (!(*made = representation_create(n)))
        return HW_ERROR_MEMORY;
    (*made)->file = file ? arena_string(&(*made)->arena, file, strlen(file)) : NULL;
    return HW_OK;
}

static hw_status read_rows(struct text *text, const hw_options *options, hw_representation **made,
                           hw_error *error)
{
    const struct cdd_limits limits = {
        .rows = LIMIT_PROGRAM_SIZE, .coordinates = LIMIT_OBJECTIVES, .keeps_words = true};
    struct cdd_file file;
    hw_status status = cdd_file_read(text, limits, options, &file, error);
    if (status == HW_OK)
        status = start(file.kept.count, file.name, made);
    if (status == HW_OK)
        status = representation_take_file(*made, &file, error);
    cdd_file_free(&file);
    text_close(text);
    return status;
}

static hw_status read_result(struct text *text, const hw_options *options, hw_representation **made,
                             hw_error *error)
{
    hw_polyhedron *polyhedron;
    hw_status status = polyhedron_read_text(text, false, &polyhedron, error);
    if (status == HW_OK)
        status = start(polyhedron->ambient, text->place.file, made);
    if (status == HW_OK && polyhedron->outcome == HW_APPROXIMATE)
        warn_at(options, representation_place(*made),
                "this result is an approximation, and is taken as it is");
    if (status == HW_OK)
        status = representation_take_polyhedron(*made, polyhedron, error);
    hw_polyhedron_free(polyhedron);
    text_close(text);
    return status;
}

static hw_status read_program(const struct text *text, const hw_options *options,
                              hw_representation **made, hw_error *error)
{
    hw_program *program;
    TRY(program_read_text(text, HW_OK, options, &program, error));
    const size_t n = hw_program_objective_count(program);
    hw_status status = program_refuse_integers(
        program, "questions about polyhedra: project the program first", error);
    if (status == HW_OK)
        status = n ? start(n, program->file, made)
                   : BAD_INPUT(error, program_place(program),
                               "a program without objectives has no image");
    if (status == HW_OK)
        return representation_take_program(*made, program);
    hw_program_free(program);
    return status;
}

static hw_status read_points(const struct text *text, const hw_options *options,
                             hw_representation **made, hw_error *error)
{
    const char *file = text->place.file;
    hw_table *table;
    TRY(table_read_text(text, HW_OK, options, &table, error));
    hw_status status = start(table->columns, file, made);
    if (status == HW_OK)
        status = representation_take_table(*made, table);
    hw_table_free(table);
    return status;
}

/* Closes the text. `status` is that of opening it. */
static hw_status read_any(struct text *text, hw_status status, const hw_options *options,
                          hw_representation **result, hw_error *error)
{
    hw_representation *made = NULL;
    if (status == HW_OK)
        status = format_check(text, options, "polyhedra, programs and points",
                              PROGRAM_FORMATS " " POINT_FORMATS_BUT_EXT, error);
    if (status != HW_OK) {
        text_close(text);
        return representation_finish(NULL, status, result, error);
    }
    const enum program_content content = format_is(text, options, POINT_FORMATS_BUT_EXT)
                                             ? CONTENT_UNKNOWN
                                             : program_content(text, options);
    status = content == CONTENT_ROWS      ? read_rows(text, options, &made, error)
             : content == CONTENT_RESULT  ? read_result(text, options, &made, error)
             : content == CONTENT_PROGRAM ? read_program(text, options, &made, error)
                                          : read_points(text, options, &made, error);
    return representation_finish(made, status, result, error);
}

hw_status hw_representation_read(const char *path, const hw_options *options,
                                 hw_representation **representation, hw_error *error)
{
    struct text text;
    return read_any(&text, text_open(path, &text, error), options, representation, error);
}

hw_status hw_representation_read_memory(const void *bytes, size_t size, const char *name,
                                        const hw_options *options,
                                        hw_representation **representation, hw_error *error)
{
    struct text text;
    return read_any(&text, text_of_memory(bytes, size, name, &text, error), options, representation,
                    error);
}
