/* The options of the commands, and their help. */
#include "cli/cli.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct option {
    const char *name, *letter;
    const char *value; /* what the help calls it; NULL for a flag */
    const char *help;  /* NULL for --eps, which each command explains */
    unsigned needs;
    /* Returns NULL, or what would have been a right value. */
    const char *(*apply)(struct arguments *arguments, const char *value);
};

static bool read_size(const char *text, double *size)
{
    char *end;
    *size = strtod(text, &end);
    return end > text && !*end && isfinite(*size) && *size >= 0;
}

static bool read_count(const char *text, size_t least, size_t *count)
{
    char *end;
    errno = 0;
    const long long value = strtoll(text, &end, 10);
    *count = (size_t)value;
    return end > text && !*end && errno == 0 && value >= (long long)least;
}

static const char *set_eps(struct arguments *arguments, const char *value)
{
    return read_size(value, &arguments->options.eps) ? NULL : "a number from 0 on, such as 1e-3";
}

static const char *set_delta(struct arguments *arguments, const char *value)
{
    const bool valid = read_size(value, &arguments->options.delta) && arguments->options.delta > 0;
    return valid ? NULL : "a positive number, such as 0.1";
}

static const char *set_samples(struct arguments *arguments, const char *value)
{
    return read_count(value, 2, &arguments->options.samples) ? NULL : "a whole number from 2 on";
}

static const char *set_algorithm(struct arguments *arguments, const char *value)
{
    static const char *const names[] = {"auto", "primal", "dual"};
    for (int i = HW_ALGORITHM_AUTO; i <= HW_ALGORITHM_DUAL; i++)
        if (strcmp(value, names[i]) == 0) {
            arguments->options.algorithm = (hw_algorithm)i;
            return NULL;
        }
    return "primal, dual or auto";
}

static const char *set_via(struct arguments *arguments, const char *value)
{
    arguments->options.via_molp = true;
    return strcmp(value, "molp") == 0 ? NULL : "molp";
}

static const char *set_threads(struct arguments *arguments, const char *value)
{
    size_t threads;
    const bool valid = read_count(value, 1, &threads) && threads <= INT_MAX;
    arguments->options.threads = (unsigned)threads;
    return valid ? NULL : "a whole number from 1 on";
}

static const char *add_output(struct arguments *arguments, const char *value)
{
    arguments->outputs[arguments->output_count++] = value;
    return NULL;
}

#define FLAG_SETTER(field)                                                                         \
    static const char *set_##field(struct arguments *arguments, const char *value)                 \
    {                                                                                              \
        (void)value;                                                                               \
        arguments->field = true;                                                                   \
        return NULL;                                                                               \
    }

FLAG_SETTER(closed)
FLAG_SETTER(json)
FLAG_SETTER(brief)
FLAG_SETTER(quiet)
FLAG_SETTER(help)

/* clang-format off */
static const struct option options[] = {
    {"--eps", NULL, "E", NULL, 0, set_eps},
    {"--algorithm", NULL, "A", "primal (from outside), dual (from inside) or auto", TAKES_ALGORITHM, set_algorithm},
    {"--via", NULL, "molp", "find the vertices through the lifted linear program", TAKES_VIA, set_via},
    {"--closed", NULL, NULL, "the table of points is a loop", TAKES_CURVE, set_closed},
    {"--delta", NULL, "D", "find patches by the paper's threshold D", TAKES_CURVE, set_delta},
    {"--samples", NULL, "N", "take N samples, evenly spaced in time", TAKES_CURVE, set_samples},
    {"--json", NULL, NULL, "print the result as JSON, in place of the summary", 0, set_json},
    {"--brief", NULL, NULL, "leave the long arrays out of the JSON", 0, set_brief},
    {"--output", "-o", "FILE", "also write .json, .csv, .ext, .ine or .off; may repeat", 0, add_output},
    {"--threads", NULL, "N", "compute on at most N threads", 0, set_threads},
    {"--quiet", "-q", NULL, "print no warnings", 0, set_quiet},
    {"--help", "-h", NULL, "show this help", 0, set_help},
    {NULL, NULL, NULL, NULL, 0, NULL},
};
/* clang-format on */

void print_command_help(const struct command *command)
{
    printf("Usage: hullwright %s FILE [OPTION]...\n%s\nThe FILE - is standard input.\n\nOptions:\n",
           command->name, command->description);
    for (const struct option *option = options; option->name; option++) {
        if (option->needs & ~command->takes)
            continue;
        const int used = printf("  %s%s%s %s", option->letter ? option->letter : "",
                                option->letter ? ", " : "", option->name,
                                option->value ? option->value : "");
        printf("%*s%s\n", 22 - used, "", option->help ? option->help : command->eps);
    }
    puts("\nExit status: 0 a result, 1 a failure, 2 bad input or usage, 3 an empty feasible set.");
}

/* Names must be given in full, so that a later option cannot change what a script means. */
static const struct option *find_option(const char *word, const char **value)
{
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word, "=") : 2;
    *value = word[length] ? word + length + is_long : NULL;
    for (const struct option *option = options; option->name; option++) {
        const char *name = is_long ? option->name : option->letter;
        if (name && strlen(name) == length && strncmp(word, name, length) == 0)
            return option;
    }
    return NULL;
}

/* Moves *next past the option and its value. */
static enum exit_status parse_option(const struct command *command, char ***next,
                                     struct arguments *arguments)
{
    const char *word = *(*next)++, *value;
    const struct option *option = find_option(word, &value);
    if (!option || (option->needs & ~command->takes))
        return report_usage(command->name, "'%s' is not an option of %s", word, command->name);
    if (value && !option->value)
        return report_usage(command->name, "%s takes no value", option->name);
    if (option->value && !value && !**next)
        return report_usage(command->name, "%s needs a value", word);
    if (option->value && !value)
        value = *(*next)++;
    const char *expected = option->apply(arguments, value);
    if (expected)
        return report_usage(command->name, "%s takes %s, not '%s'", option->name, expected, value);
    return EXIT_RESULT;
}

enum exit_status parse_arguments(const struct command *command, int argc, char **argv,
                                 struct arguments *arguments)
{
    *arguments = (struct arguments){.options = hw_default_options()};
    arguments->outputs = calloc((size_t)argc, sizeof *arguments->outputs);
    if (!arguments->outputs) {
        fputs("hullwright: out of memory\n", stderr);
        return EXIT_FAILED;
    }
    bool files_only = false;
    for (char **next = argv + 1; *next;) {
        if (!files_only && strcmp(*next, "--") == 0) {
            files_only = true;
            next++;
        } else if (!files_only && (*next)[0] == '-' && (*next)[1]) {
            const enum exit_status status = parse_option(command, &next, arguments);
            if (status != EXIT_RESULT)
                return status;
        } else if (arguments->file) {
            return report_usage(command->name, "%s takes one file, but got '%s' and '%s'",
                                command->name, arguments->file, *next);
        } else {
            arguments->file = *next++;
        }
    }
    arguments->options.warn = arguments->quiet ? NULL : print_warning;
    if (!arguments->file && !arguments->help)
        return report_usage(command->name, "%s needs a file", command->name);
    return EXIT_RESULT;
}
