/* Delivering a result: to the files of -o, and to standard output. */
#include "cli/cli.h"

#include "cli/replace.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool format_of(const char *path, bool brief, hw_format *format)
{
    static const struct {
        const char *extension;
        hw_format format;
    } formats[] = {{".json", HW_FORMAT_JSON}, {".csv", HW_FORMAT_CSV}, {".ext", HW_FORMAT_EXT},
                   {".ine", HW_FORMAT_INE},   {".off", HW_FORMAT_OFF}, {".model", HW_FORMAT_MODEL}};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof formats / sizeof *formats; i++)
        if (strcasecmp(extension, formats[i].extension) == 0) {
            *format = brief && i == 0 ? HW_FORMAT_JSON_BRIEF : formats[i].format;
            return true;
        }
    return false;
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

enum exit_status check_outputs(const struct command *command, const struct arguments *arguments)
{
    const bool geometric = command->takes & TAKES_GEOMETRY;
    for (size_t i = 0; i < arguments->output_count; i++) {
        const char *path = arguments->outputs[i];
        struct stat output;
        const bool exists = stat(path, &output) == 0;
        hw_format format;
        struct replacement trial;
        if (!format_of(path, false, &format) ||
            (format != HW_FORMAT_JSON && geometric == (format == HW_FORMAT_MODEL)))
            return report_usage(command->name, "the output '%s' must end in %s", path,
                                geometric ? ".json, .csv, .ext, .ine or .off" : ".json or .model");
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

enum exit_status write_output(const char *path, bool brief, const struct result *result)
{
    struct replacement replacement;
    hw_format format = HW_FORMAT_JSON;
    hw_error error;
    format_of(path, brief, &format);
    if (!replacement_open(path, &replacement)) {
        report_unwritable(path);
        return EXIT_FAILED;
    }
    const bool written = result->write(result->object, format, replacement.stream, &error) == HW_OK;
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
    for (size_t i = 0; i < arguments->output_count; i++) {
        const enum exit_status written =
            write_output(arguments->outputs[i], arguments->brief, result);
        status = status == EXIT_RESULT ? written : status;
    }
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
    return (struct result){polyhedron, write_polyhedron, NULL};
}

enum exit_status deliver_polyhedron(const struct arguments *arguments,
                                    const hw_polyhedron *polyhedron, const char *title)
{
    const struct result result = polyhedron_result(polyhedron);
    const enum exit_status status = deliver(arguments, &result);
    const hw_outcome outcome = hw_polyhedron_outcome(polyhedron);
    if (!arguments->json)
        print_polyhedron(polyhedron, title);
    return status != EXIT_RESULT      ? status
           : outcome == HW_INFEASIBLE ? EXIT_INFEASIBLE
           : outcome == HW_STOPPED    ? EXIT_STOPPED
                                      : EXIT_RESULT;
}
