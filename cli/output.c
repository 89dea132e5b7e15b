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

static enum exit_status write_file(const char *path, bool brief, const struct result *result)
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
            write_file(arguments->outputs[i], arguments->brief, result);
        status = status == EXIT_RESULT ? written : status;
    }
    hw_error error;
    const hw_format format = arguments->brief ? HW_FORMAT_JSON_BRIEF : HW_FORMAT_JSON;
    if (!arguments->json)
        result->summarize(result->object);
    else if (result->write(result->object, format, stdout, &error) != HW_OK)
        return report_error("standard output", &error);
    return status;
}

struct titled {
    const hw_polyhedron *polyhedron;
    const char *title;
};

static hw_status write_titled(const void *object, hw_format format, FILE *stream, hw_error *error)
{
    return hw_polyhedron_write(((const struct titled *)object)->polyhedron, format, stream, error);
}

static void summarize_titled(const void *object)
{
    const struct titled *titled = object;
    print_shape(titled->polyhedron, titled->title);
    print_short_vertex_list(titled->polyhedron);
}

enum exit_status deliver_polyhedron(const struct arguments *arguments,
                                    const hw_polyhedron *polyhedron, const char *title)
{
    const struct titled titled = {polyhedron, title};
    const enum exit_status status =
        deliver(arguments, &(struct result){&titled, write_titled, summarize_titled});
    const bool empty = hw_polyhedron_outcome(polyhedron) == HW_INFEASIBLE;
    return status == EXIT_RESULT && empty ? EXIT_INFEASIBLE : status;
}
