/* Delivering a result: to the files of -o, and to standard output. */
#include "cli/common/cli.h"

#include "cli/common/replace.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum kind { GEOMETRY, PICTURE, MODEL, ANY };

static const struct format {
    const char *extension;
    hw_format format;
    enum kind kind;
} formats[] = {
    {".json", HW_FORMAT_JSON, ANY},     {".csv", HW_FORMAT_CSV, GEOMETRY},
    {".ext", HW_FORMAT_EXT, GEOMETRY},  {".ine", HW_FORMAT_INE, GEOMETRY},
    {".off", HW_FORMAT_OFF, GEOMETRY},  {".ply", HW_FORMAT_PLY, GEOMETRY},
    {".obj", HW_FORMAT_OBJ, GEOMETRY},  {".stl", HW_FORMAT_STL, GEOMETRY},
    {".svg", HW_FORMAT_SVG, PICTURE},   {".html", HW_FORMAT_HTML, PICTURE},
    {".model", HW_FORMAT_MODEL, MODEL},
};

static const struct format *format_of(const char *path)
{
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof formats / sizeof *formats; i++)
        if (strcasecmp(extension, formats[i].extension) == 0)
            return &formats[i];
    return NULL;
}

static hw_status write_as(const struct format *format, bool brief, const struct result *result,
                          FILE *stream, hw_error *error)
{
    if (format->kind != PICTURE)
        return result->write(result->object,
                             brief && format->kind == ANY ? HW_FORMAT_JSON_BRIEF : format->format,
                             stream, error);
    const hw_picture *picture = &result->picture;
    if (picture->body || picture->trajectory || picture->region || picture->course)
        return hw_picture_write(picture, format->format, stream, error);
    *error = (hw_error){HW_ERROR_UNSUPPORTED, "this result has no picture: write .json"};
    return error->status;
}

static void report_unwritable(const char *path)
{
    fprintf(stderr, "%s: cannot be written: %s\n", path, strerror(errno));
}

static bool is_input(const struct arguments *arguments, const struct stat *output)
{
    struct stat input;
    for (size_t i = 0; i < arguments->file_count; i++)
        if (stat(arguments->files[i], &input) == 0 && input.st_dev == output->st_dev &&
            input.st_ino == output->st_ino)
            return true;
    return false;
}

static const char *extensions_of(const struct command *command)
{
    return command->takes & TAKES_GEOMETRY
               ? ".json, .csv, .ext, .ine, .off, .ply, .obj, .stl, .svg or .html"
           : command->takes & TAKES_COURSE ? ".csv, .json, .svg or .html"
                                           : ".json or .model";
}

enum exit_status check_outputs(const struct command *command, const struct arguments *arguments)
{
    for (size_t i = 0; i < arguments->output_count; i++) {
        const char *path = arguments->outputs[i];
        struct stat output;
        const bool exists = stat(path, &output) == 0;
        const struct format *format = format_of(path);
        struct replacement trial;
        if (!format || !strstr(extensions_of(command), format->extension))
            return report_usage(command->name, "the output '%s' must end in %s", path,
                                extensions_of(command));
        if (exists && is_input(arguments, &output))
            return report_usage(command->name, "the output '%s' would overwrite the input", path);
        if (exists && S_ISFIFO(output.st_mode))
            continue;
        if (!replacement_open(path, &trial)) {
            report_unwritable(path);
            return EXIT_BAD_INPUT;
        }
        replacement_close(&trial, false);
    }
    return EXIT_RESULT;
}

const char *output_other_than(const struct arguments *arguments, const char *const *extensions)
{
    for (size_t i = 0; i < arguments->output_count; i++) {
        const char *const *listed = extensions;
        while (*listed && strcmp(format_of(arguments->outputs[i])->extension, *listed) != 0)
            listed++;
        if (!*listed)
            return arguments->outputs[i];
    }
    return NULL;
}

enum exit_status write_output(const char *path, bool brief, const struct result *result)
{
    struct replacement replacement;
    hw_error error;
    if (!replacement_open(path, &replacement)) {
        report_unwritable(path);
        return EXIT_FAILED;
    }
    const bool written =
        write_as(format_of(path), brief, result, replacement.stream, &error) == HW_OK;
    if (replacement_close(&replacement, written))
        return EXIT_RESULT;
    if (!written)
        return report_error(path, &error);
    report_unwritable(path);
    return EXIT_FAILED;
}

/* One output that fails does not cost the user the others. */
enum exit_status deliver(const struct arguments *arguments, const struct result *result)
{
    enum exit_status status = EXIT_RESULT;
    void (*const on_closed_pipe)(int) = signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; i < arguments->output_count; i++) {
        const enum exit_status written =
            write_output(arguments->outputs[i], arguments->brief, result);
        status = status == EXIT_RESULT ? written : status;
    }
    signal(SIGPIPE, on_closed_pipe);
    hw_error error;
    const hw_format format = arguments->brief ? HW_FORMAT_JSON_BRIEF : HW_FORMAT_JSON;
    if (!arguments->json && result->summarize)
        result->summarize(result->object);
    if (arguments->json && result->write(result->object, format, stdout, &error) != HW_OK)
        return report_error("standard output", &error);
    return status;
}

static hw_status write_polyhedron(const void *object, hw_format format, FILE *stream,
                                  hw_error *error)
{
    return hw_polyhedron_write(object, format, stream, error);
}

struct result polyhedron_result(const hw_polyhedron *polyhedron)
{
    return (struct result){.object = polyhedron, .write = write_polyhedron};
}

enum exit_status deliver_polyhedron(const struct arguments *arguments,
                                    const hw_polyhedron *polyhedron, const char *title)
{
    struct result result = polyhedron_result(polyhedron);
    result.picture = (hw_picture){.title = title, .body = polyhedron};
    const enum exit_status status = deliver(arguments, &result);
    const hw_outcome outcome = hw_polyhedron_outcome(polyhedron);
    if (!arguments->json)
        print_polyhedron(polyhedron, title);
    return status != EXIT_RESULT      ? status
           : outcome == HW_INFEASIBLE ? EXIT_INFEASIBLE
           : outcome == HW_STOPPED    ? EXIT_STOPPED
                                      : EXIT_RESULT;
}
