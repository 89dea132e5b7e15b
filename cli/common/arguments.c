/* The options of the commands, and their help. */
#include "cli/common/cli.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct option {
    const char *name, *letter;
    const char *value; /* what the help calls it; NULL for a flag */
    const char *help;  /* NULL for --eps and --format, which depend on the command */
    unsigned needs;
    /* Returns NULL, or what would have been a right value. */
    const char *(*apply)(struct arguments *arguments, const char *value);
};

static bool read_number(const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return end > text && !end[strspn(end, " ")] && isfinite(*number);
}

static bool read_size(const char *text, double *size)
{
    return read_number(text, size) && *size >= 0;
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

static const char *set_max_vertices(struct arguments *arguments, const char *value)
{
    return read_count(value, 1, &arguments->options.max_vertices) ? NULL
                                                                  : "a whole number from 1 on";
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

static const char *set_enumerator(struct arguments *arguments, const char *value)
{
    arguments->options.with_cddlib = true;
    return strcmp(value, "cdd") == 0 ? NULL : "cdd";
}

static const char *set_time_limit(struct arguments *arguments, const char *value)
{
    const bool valid =
        read_size(value, &arguments->options.time_limit) && arguments->options.time_limit > 0;
    return valid ? NULL : "a positive number of seconds";
}

static const char *set_selection(struct arguments *arguments, const char *value)
{
    const bool first = !arguments->selection;
    arguments->selection = value;
    return first && *value ? NULL : "one list of names, with commas between them";
}

static const char *set_onto(struct arguments *arguments, const char *value)
{
    arguments->projection = true;
    return set_selection(arguments, value);
}

static const char *set_maximize(struct arguments *arguments, const char *value)
{
    arguments->options.maximize = value;
    return NULL;
}

static const char *set_minimize(struct arguments *arguments, const char *value)
{
    arguments->options.minimize = value;
    return NULL;
}

static const char *add_constraint(struct arguments *arguments, const char *value)
{
    arguments->constraints[arguments->constraint_count++] = value;
    arguments->options.subject_to = arguments->constraints;
    return NULL;
}

static const char *set_columns(struct arguments *arguments, const char *value)
{
    arguments->options.columns = value;
    return NULL;
}

static const char *set_format(struct arguments *arguments, const char *value)
{
    arguments->options.format = value;
    return NULL;
}

static const char *set_project(struct arguments *arguments, const char *value)
{
    const bool valid = !arguments->kept && *value && *value != ',' && !strstr(value, ",,") &&
                       value[strlen(value) - 1] != ',';
    arguments->kept = value;
    return valid ? NULL : "one list of names, with commas between them";
}

static const char *set_time(struct arguments *arguments, const char *value)
{
    const char *dots = strstr(value, "..");
    char begin[64] = "0";
    const bool fits = !dots || snprintf(begin, sizeof begin, "%.*s", (int)(dots - value), value) <
                                   (int)sizeof begin;
    arguments->timed = fits && !strstr(value, "...") && read_number(begin, &arguments->begin) &&
                       read_number(dots ? dots + 2 : value, &arguments->end) &&
                       arguments->begin < arguments->end;
    return arguments->timed ? NULL : "a positive time such as 100, or a span such as 5..20";
}

static const char *set_steps(struct arguments *arguments, const char *value)
{
    return read_count(value, 1, &arguments->steps) ? NULL : "a whole number from 1 on";
}

static const char *add_setting(struct arguments *arguments, const char *value)
{
    const char *sign = strchr(value, '=');
    double number;
    arguments->settings[arguments->setting_count++] = value;
    return sign && sign > value && read_number(sign + 1, &number) ? NULL
                                                                  : "NAME=NUMBER, such as k=0.5";
}

static const char *add_bounds(struct arguments *arguments, const char *value)
{
    double lower, upper;
    arguments->settings[arguments->setting_count++] = value;
    return parse_bounds(value, &lower, &upper)
               ? NULL
               : "NAME=LOW..HIGH with LOW at most HIGH, such as EX_o2_e=-20..0, or NAME=VALUE";
}

static const char *set_resume(struct arguments *arguments, const char *value)
{
    arguments->resume = value;
    return NULL;
}

static const char *set_threads(struct arguments *arguments, const char *value)
{
    size_t threads;
    const bool valid = read_count(value, 1, &threads) && threads <= INT_MAX;
    arguments->options.threads = (unsigned)threads;
    return valid ? NULL : "a whole number from 1 on";
}

#define PLAN_SETTER(field, least)                                                                  \
    static const char *set_##field(struct arguments *arguments, const char *value)                 \
    {                                                                                              \
        size_t number;                                                                             \
        const bool valid = read_count(value, least, &number);                                      \
        arguments->plan.field = number;                                                            \
        return valid ? NULL : "a whole number from " #least " on";                                 \
    }

PLAN_SETTER(degree, 4)
PLAN_SETTER(dimension, 3)
PLAN_SETTER(count, 1)
PLAN_SETTER(seed, 0)
PLAN_SETTER(search_steps, 1)

/* N/N is the same shard as 0/N, so that a job array may count from 0 or from 1. */
static const char *set_shard(struct arguments *arguments, const char *value)
{
    char *slash;
    const unsigned long long shard = strtoull(value, &slash, 10);
    if (slash == value || *slash != '/' ||
        !read_count(slash + 1, 1, &arguments->plan.shard_count) ||
        shard > arguments->plan.shard_count)
        return "I/N with I at most N, such as 2/8";
    arguments->plan.shard = (size_t)shard % arguments->plan.shard_count;
    return NULL;
}

static const char *add_output(struct arguments *arguments, const char *value)
{
    arguments->outputs[arguments->output_count++] = value;
    return NULL;
}

#define FLAG_SETTER(name, field)                                                                   \
    static const char *set_##name(struct arguments *arguments, const char *value)                  \
    {                                                                                              \
        (void)value;                                                                               \
        arguments->field = true;                                                                   \
        return NULL;                                                                               \
    }

FLAG_SETTER(closed, closed)
FLAG_SETTER(search, search)
FLAG_SETTER(merge, merge)
FLAG_SETTER(json, json)
FLAG_SETTER(brief, brief)
FLAG_SETTER(quiet, quiet)
FLAG_SETTER(verbose, verbose)
FLAG_SETTER(help, help)
FLAG_SETTER(relax, options.relax)
FLAG_SETTER(integer, options.integer)
FLAG_SETTER(exact, options.exact)
FLAG_SETTER(no_volume, options.no_volume)
FLAG_SETTER(vertices_only, options.vertices_only)
FLAG_SETTER(cstr, options.stirred_tanks)
FLAG_SETTER(bound, options.bound)
FLAG_SETTER(projection, projection)
FLAG_SETTER(preimages, options.preimages)

/* clang-format off */
static const struct option options[] = {
    {"--eps", NULL, "E", NULL, TAKES_GEOMETRY, set_eps},
    {"--max-vertices", NULL, "N", "keep at most N of the points, and give the distance reached", TAKES_VIA, set_max_vertices},
    {"--project", NULL, "A,B", "take these quantities as the coordinates of the result", TAKES_MODEL, set_project},
    {"--time", NULL, "T", "follow the model from 0 to T, or over a span A..B", TAKES_MODEL, set_time},
    {"--set", NULL, "NAME=VALUE", "change a constant or a starting value; may repeat", TAKES_MODEL, add_setting},
    {"--steps", NULL, "N", "give the values at N + 1 even times (default: 100)", TAKES_COURSE, set_steps},
    {"--format", NULL, "NAME", NULL, 0, set_format},
    {"--columns", NULL, "A,B", "take these columns of a table, by name or from 1", TAKES_TABLE, set_columns},
    {"--exact", NULL, NULL, "prove the result in rationals", TAKES_EXACT, set_exact},
    {"--no-volume", NULL, NULL, "leave out the volume, the centroid and the surface area", TAKES_GEOMETRY, set_no_volume},
    {"--vertices-only", NULL, NULL, "find the vertices without the facets, in any dimension", TAKES_VIA, set_vertices_only},
    {"--algorithm", NULL, "A", "primal (from outside), dual (from inside) or auto", TAKES_ALGORITHM, set_algorithm},
    {"--via", NULL, "molp", "find the vertices through the lifted linear program", TAKES_VIA, set_via},
    {"--enumerator", NULL, "cdd", "let cddlib enumerate the vertices", TAKES_ALGORITHM, set_enumerator},
    {"--objectives", NULL, "A,-B", "minimise these rows or columns; -B is minus B", TAKES_OBJECTIVES, set_selection},
    {"--onto", NULL, "A,B", "project onto these rows or columns", TAKES_ONTO, set_onto},
    {"--set", NULL, "NAME=LO..HI", "replace the bounds of a column or a row; may repeat", TAKES_PROGRAM, add_bounds},
    {"--projection", NULL, NULL, "a list of vertices is of the projection, not the upper image", TAKES_OBJECTIVES | TAKES_ONTO, set_projection},
    {"--integer", NULL, NULL, "keep integer variables whole, and give the hull of the outcomes", TAKES_PROGRAM | TAKES_GEOMETRY, set_integer},
    {"--relax", NULL, NULL, "take integer variables as continuous", TAKES_PROGRAM, set_relax},
    {"--preimages", NULL, NULL, "give a feasible x for each vertex and ray, with its names", TAKES_PROGRAM | TAKES_GEOMETRY, set_preimages},
    {"--time-limit", NULL, "S", "stop after S seconds with what is known, as Ctrl-C does", TAKES_STOP, set_time_limit},
    {"--resume", NULL, "RESULT", "go on from the JSON result of a stopped run", TAKES_RESUME, set_resume},
    {"--cstr", NULL, NULL, "add the unstable steady states of stirred tanks (CSTRs) too", TAKES_REACTORS, set_cstr},
    {"--maximize", NULL, "EXPR", "find the best point, and the reactors that reach it", TAKES_REACTORS, set_maximize},
    {"--minimize", NULL, "EXPR", "the same for the least value", TAKES_REACTORS, set_minimize},
    {"--subject-to", NULL, "COND", "constrain the product, with <=, >= or =; may repeat", TAKES_REACTORS, add_constraint},
    {"--bound", NULL, NULL, "prove an outer bound on the region and on the optimum", TAKES_REACTORS, set_bound},
    {"--closed", NULL, NULL, "the table of points is a loop", TAKES_CURVE, set_closed},
    {"--delta", NULL, "D", "find patches by the paper's threshold D", TAKES_CURVE, set_delta},
    {"--samples", NULL, "N", "take N samples, evenly spaced in time", TAKES_CURVE, set_samples},
    {"--degree", NULL, "D", "twice the highest frequency (default: 14)", TAKES_PLAN, set_degree},
    {"--dimension", NULL, "N", "3 (the default) or 4", TAKES_PLAN, set_dimension},
    {"--count", NULL, "N", "how many random curves (default: 1000)", TAKES_PLAN, set_count},
    {"--seed", NULL, "S", "which random curves (default: 1)", TAKES_PLAN, set_seed},
    {"--search", NULL, NULL, "climb from the best of each hundred curves", TAKES_PLAN, set_search},
    {"--steps", NULL, "N", "search, with N steps in each climb (default: 400)", TAKES_PLAN, set_search_steps},
    {"--shard", NULL, "I/N", "run part I of N, counted from 0 or from 1", TAKES_PLAN, set_shard},
    {"--merge", NULL, NULL, "put together the JSON files of all shards", TAKES_PLAN, set_merge},
    {"--json", NULL, NULL, "print the result as JSON, in place of the summary", 0, set_json},
    {"--brief", NULL, NULL, "leave the long arrays out of the JSON", 0, set_brief},
    {"--output", "-o", "FILE", "also write .html, .svg, .json, .csv, .ext, .ine, .off, .ply, .obj or .stl", TAKES_GEOMETRY, add_output},
    {"--output", "-o", "FILE", "also write .json or .model; may repeat", TAKES_MODEL_OUTPUT, add_output},
    {"--output", "-o", "FILE", "also write .csv, .json, .svg or .html; may repeat", TAKES_COURSE, add_output},
    {"--threads", NULL, "N", "compute on at most N threads", 0, set_threads},
    {"--quiet", "-q", NULL, "print no warnings and no progress", 0, set_quiet},
    {"--verbose", NULL, NULL, "tell where the time went, and count cuts, LPs, pivots and steps", 0, set_verbose},
    {"--help", "-h", NULL, "show this help", 0, set_help},
    {NULL, NULL, NULL, NULL, 0, NULL},
};
/* clang-format on */

static const char *format_help(const struct command *command)
{
    const bool points = command->takes & TAKES_TABLE;
    if (command->takes & TAKES_PLAN)
        return "the files of --merge are: json";
    if (command->takes & (TAKES_MODEL | TAKES_MODEL_OUTPUT))
        return points ? "read FILE as: model, ant, sbml, table, or another format of hull"
                      : "read FILE as: model, ant or sbml";
    if (command->takes & TAKES_PROGRAM)
        return points ? "read PROBLEM in this format of hull or of solve"
                      : "read FILE as: vlp, mop, mps, lp, sbml, cobra, ine, ext or json";
    return !(command->takes & TAKES_RESUME)
               ? "read FILE as: table, matrix, qhull, ext, off, obj, stl, ply or xyz"
               : "read A and B, or only the one that is -, as: ine, ext, json, ...";
}

static const char *help_of(const struct command *command, const struct option *option)
{
    if (option->apply == set_format)
        return format_help(command);
    if (option->apply == set_exact && command->exact)
        return command->exact;
    if (option->apply == set_time && command->time)
        return command->time;
    if (option->apply == set_threads && command->has_one_thread)
        return "accepted, but this command uses one thread";
    return option->help ? option->help : command->eps;
}

void print_command_help(const struct command *command)
{
    printf("Usage: hullwright %s %s [OPTION]...\n", command->name, command->operands);
    printf("%s\n%sOptions:\n", command->description,
           command->least_files ? "The FILE - is standard input. Input may be packed by gzip.\n\n"
                                : "");
    for (const struct option *option = options; option->name; option++) {
        if (option->needs & ~command->takes)
            continue;
        const int used =
            printf("  %s%s%s %s", option->letter ? option->letter : "", option->letter ? ", " : "",
                   option->name, option->value ? option->value : "");
        printf("%*s%s\n", 22 - used, "", help_of(command, option));
    }
    puts("\nExit status, as for every command: 0 a result, 1 a failure, 2 bad input or usage,\n"
         "3 an empty feasible set, 4 stopped early.");
}

/* Names must be given in full, so that a later option cannot change what a script means. */
static const struct option *find_option(const struct command *command, const char *word,
                                        const char **value)
{
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word, "=") : 2;
    *value = word[length] ? word + length + is_long : NULL;
    for (const struct option *option = options; option->name; option++) {
        const char *name = is_long ? option->name : option->letter;
        if (name && !(option->needs & ~command->takes) && strlen(name) == length &&
            strncmp(word, name, length) == 0)
            return option;
    }
    return NULL;
}

/* Moves *next past the option and its value. */
static enum exit_status parse_option(const struct command *command, char ***next,
                                     struct arguments *arguments)
{
    const char *word = *(*next)++, *value;
    const struct option *option = find_option(command, word, &value);
    if (!option)
        return report_usage(command->name, "'%s' is not an option of %s", word, command->name);
    if (value && !option->value)
        return report_usage(command->name, "%s takes no value", option->name);
    if (option->value && !value && !**next)
        return report_usage(command->name, "%s needs a value", word);
    if (option->value && !value)
        value = *(*next)++;
    if (option->needs == TAKES_PLAN && option->apply != set_merge)
        arguments->planned = option->name;
    const char *expected = option->apply(arguments, value);
    if (expected)
        return report_usage(command->name, "%s takes %s, not '%s'", option->name, expected, value);
    return EXIT_RESULT;
}

enum exit_status parse_arguments(const struct command *command, int argc, char **argv,
                                 struct arguments *arguments)
{
    *arguments =
        (struct arguments){.options = hw_default_options(), .plan = hw_default_census_plan()};
    arguments->files = calloc(4 * (size_t)argc, sizeof *arguments->files);
    if (!arguments->files) {
        fputs("hullwright: out of memory\n", stderr);
        return EXIT_FAILED;
    }
    arguments->outputs = arguments->files + argc;
    arguments->settings = arguments->outputs + argc;
    arguments->constraints = arguments->settings + argc;

    bool files_only = false;
    for (char **next = argv + 1; *next;) {
        if (!files_only && strcmp(*next, "--") == 0) {
            files_only = true;
            next++;
        } else if (!files_only && (*next)[0] == '-' && (*next)[1]) {
            const enum exit_status status = parse_option(command, &next, arguments);
            if (status != EXIT_RESULT)
                return status;
        } else if (arguments->file_count == command->most_files) {
            return report_usage(command->name, "%s takes %s, so '%s' is one too many",
                                command->name, command->operands, *next);
        } else {
            arguments->files[arguments->file_count++] = *next++;
            arguments->file = arguments->files[0];
        }
    }
    arguments->options.warn = arguments->quiet ? NULL : print_warning;
    if (arguments->options.integer && arguments->options.relax)
        return report_usage(command->name, "--integer and --relax exclude each other");
    if (arguments->file_count < command->least_files && !arguments->help)
        return report_usage(command->name, "%s needs %s", command->name, command->operands);
    return EXIT_RESULT;
}
