/* Reads a program from a file: detects its format, and calls the reader for that. The helpers
 * that all readers share, for lines, numbers and named rows and columns, are here too. */
#include "solver/program/read.h"

#include "lib/io/cdd_file.h"
#include "lib/io/format.h"
#include "lib/io/read_json.h"
#include "lib/io/xml.h"
#include "solver/program/calculus.h"

#include <stdlib.h>
#include <string.h>

hw_status reading_next(struct reading *reading, char **line)
{
    TRY(reading->draft.status);
    TRY(text_next(&reading->text, line, reading->error));
    reading->draft.place = reading->text.place;
    return HW_OK;
}

hw_status reading_number(struct reading *reading, const char *word, struct typed *number)
{
    if (typed_parse(word, &reading->draft.program->arena, number))
        return HW_OK;
    return BAD_INPUT(reading->error, reading->draft.place, "'%.40s' is not a finite number", word);
}

bool reading_bound(struct reading *reading, const char *word, struct typed *number)
{
    const char *size = word + (*word == '-' || *word == '+');
    const bool infinite = word_is(size, "inf") || word_is(size, "infinity");
    if (!infinite && !typed_parse(word, &reading->draft.program->arena, number))
        return false;
    if (infinite || fabs(number->value) >= INFINITE_BOUND)
        *number = typed_of(*word == '-' ? -INFINITY : INFINITY);
    return true;
}

hw_status reading_row(struct reading *reading, const char *name, uint32_t *row)
{
    hw_program *program = reading->draft.program;
    TRY(names_intern(&program->row_names, name, &program->arena, row));
    if (*row == reading->draft.rows)
        draft_row(&reading->draft, interval_of(-INFINITY, INFINITY));
    return reading->draft.status;
}

hw_status reading_column(struct reading *reading, const char *name, uint32_t *column)
{
    hw_program *program = reading->draft.program;
    TRY(names_intern(&program->column_names, name, &program->arena, column));
    if (*column == program->columns)
        draft_column(&reading->draft, interval_of(0, INFINITY));
    return reading->draft.status;
}

hw_status reading_integer(const struct reading *reading, uint32_t column)
{
    hw_program *program = reading->draft.program;
    if (reading->options && reading->options->integer)
        return program_mark_integer(program, column, true);
    if (reading->options && reading->options->relax)
        return HW_OK;
    return FAIL_AT(reading->error, HW_ERROR_UNSUPPORTED, reading->draft.place,
                   "'%.80s' is an integer variable, and only linear programs are solved: --relax "
                   "takes it as continuous, and --integer keeps it whole in solve and project",
                   program->column_names.at[column]);
}

static hw_status read_result(struct reading *reading)
{
    hw_polyhedron *polyhedron;
    TRY(polyhedron_read_text(&reading->text, false, &polyhedron, reading->error));
    if (polyhedron->outcome == HW_APPROXIMATE)
        warn_at(reading->options, program_place(reading->draft.program),
                "this result is an approximation, and is taken as it is");
    const hw_status status = draft_of_polyhedron(&reading->draft, polyhedron);
    hw_polyhedron_free(polyhedron);
    return status;
}

static hw_status refuse_conversion(const struct reading *reading, const char *content,
                                   const char *loader)
{
    return FAIL_AT(reading->error, HW_ERROR_UNSUPPORTED, program_place(reading->draft.program),
                   "%s is not read: convert the model to SBML, in the COBRA Toolbox by "
                   "writeCbModel(model, 'format', 'sbml', 'fileName', 'model.xml'), or in COBRApy "
                   "by cobra.io.write_sbml_model(cobra.io.%s(FILE), 'model.xml')",
                   content, loader);
}

static hw_status refuse_matlab(struct reading *reading)
{
    return refuse_conversion(reading, "MATLAB's .mat format", "load_matlab_model");
}

typedef hw_status reader(struct reading *reading);

/* A format is told by the option or the extension, or else by the first line that starts with one
 * of its words. */
static const struct format {
    const char *names, *words;
    reader *read;
} formats[] = {
    {"vlp", "p", read_vlp},
    {"mop mps freemps", "name rows objsense objname", read_mps},
    {"lp", "min max minimize maximize minimise maximise minimum maximum min: max:", read_lp},
    {"ine ext", "h-representation v-representation begin", read_cdd},
    {"json", "{", read_result},
    {"sbml xml", "", read_sbml},
    {"cobra", "", read_cobra},
};

static reader *find_format(const struct text *text, const hw_options *options)
{
    const char *preview = text_preview(text);
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (format_is(text, options, formats[i].names))
            return formats[i].read;
    if (strncmp(preview, "MATLAB ", strlen("MATLAB ")) == 0 && strstr(preview, "MAT-file"))
        return refuse_matlab;
    /* A title, or an objective that lrs repeats, may start like another format. */
    if (cdd_file_is_shown_by(preview))
        return read_cdd;
    if (xml_is_shown_by(text) && strstr(preview, "sbml"))
        return read_sbml;
    for (const char *at = preview; *at; at += strcspn(at, "\r\n")) {
        while (*at && ((unsigned char)*at <= ' ' || (unsigned char)*at >= 0x80))
            at++;
        size_t length = *at == '{';
        while (*at != '{' && (unsigned char)at[length] > ' ' && (unsigned char)at[length] < 0x80)
            length++;
        for (size_t i = 0; i < COUNT_OF(formats); i++)
            if (is_among(at, length, formats[i].words))
                return formats[i].read;
    }
    return NULL;
}

/* JSON holds a result or a metabolic model. */
static reader *find_reader(const struct text *text, const hw_options *options)
{
    reader *const read = find_format(text, options);
    return read == read_result && cobra_is_shown_by(text_preview(text)) ? read_cobra : read;
}

enum program_content program_content(const struct text *text, const hw_options *options)
{
    reader *const read = find_reader(text, options);
    return !read                 ? CONTENT_UNKNOWN
           : read == read_cdd    ? CONTENT_ROWS
           : read == read_result ? CONTENT_RESULT
                                 : CONTENT_PROGRAM;
}

static hw_status read_any(struct reading *reading)
{
    TRY(reading->draft.status);
    TRY(format_check(&reading->text, reading->options, "programs and polyhedra", PROGRAM_FORMATS,
                     reading->error));
    reader *const read = find_reader(&reading->text, reading->options);
    if (read)
        return read(reading);
    if (format_is(&reading->text, reading->options, "mat"))
        return refuse_matlab(reading);
    if (format_is(&reading->text, reading->options, "yml yaml"))
        return refuse_conversion(reading, "YAML", "load_yaml_model");
    char *line;
    TRY(reading_next(reading, &line));
    return BAD_INPUT(reading->error, program_place(reading->draft.program),
                     "this is not a .vlp, .mop, .mps, .lp, .ine or .ext file, nor a JSON result, "
                     "nor a metabolic model in SBML or JSON");
}

hw_status program_read_text(const struct text *text, hw_status status, const hw_options *options,
                            hw_program **program, hw_error *error)
{
    struct reading reading = {.text = *text, .options = options, .error = error};
    reading.draft = draft_start(reading.text.place.file, error);
    if (status == HW_OK)
        status = read_any(&reading);
    text_close(&reading.text);
    return error_finish(error, draft_finish(&reading.draft, status, program));
}

hw_status hw_program_read(const char *path, const hw_options *options, hw_program **program,
                          hw_error *error)
{
    struct text text;
    return program_read_text(&text, text_open(path, &text, error), options, program, error);
}

hw_status hw_program_read_memory(const void *bytes, size_t size, const char *name,
                                 const hw_options *options, hw_program **program, hw_error *error)
{
    struct text text;
    return program_read_text(&text, text_of_memory(bytes, size, name, &text, error), options,
                             program, error);
}
