/* The command verify: it proves the result of a problem in rationals, and compares a saved result
 * with that. */
#include "cli/commands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SHOWN_FAULTS = 100 };

struct hearing {
    const struct arguments *arguments;
    hw_polyhedron *claim, *proved;
    size_t faults, shown;
    hw_error error;
    struct long_run run;
};

static bool is_command(const hw_polyhedron *claim, const char *command)
{
    return strcmp(hw_polyhedron_command(claim), command) == 0;
}

/* Whether --format, or else the problem's extension before any .gz, is among the names, which NULL
 * ends. */
static bool has_format(const struct arguments *arguments, const char *const *names)
{
    const char *format = arguments->options.format, *path = arguments->file;
    size_t end = strlen(path);
    end -= end >= 3 && strcasecmp(path + end - 3, ".gz") == 0 ? 3 : 0;
    for (; *names; names++) {
        const size_t length = strlen(*names);
        if (format ? strcasecmp(format + (*format == '.'), *names) == 0
                   : end > length && path[end - length - 1] == '.' &&
                         strncasecmp(path + end - length, *names, length) == 0)
            return true;
    }
    return false;
}

/* A result names the objectives that were chosen for it, so they need not be given again. */
static void adopt_objectives(const hw_polyhedron *claim, hw_program *program)
{
    const char *const *chosen = hw_polyhedron_variables(claim), *const *own =
                                                                    hw_program_variables(program);
    const size_t n = hw_polyhedron_ambient_dimension(claim);
    bool same = own && n == hw_program_objective_count(program);
    for (size_t k = 0; chosen && same && k < n; k++)
        same = strcmp(chosen[k], own[k]) == 0;
    if (chosen && !same)
        hw_program_select(program, n, chosen, NULL);
}

static hw_status prove_hull(struct hearing *hearing, const struct arguments *exact)
{
    hw_table *table;
    if (hw_table_read(exact->file, &exact->options, &table, &hearing->error) != HW_OK)
        return hearing->error.status;
    const hw_options options = begin_long_run(exact, &hearing->run);
    const hw_status status = hw_hull_of_table(table, &options, &hearing->proved, &hearing->error);
    end_long_run(&hearing->run);
    hw_table_free(table);
    return status;
}

static hw_status prove_image(struct hearing *hearing, const struct arguments *exact,
                             const hw_program *program, bool ordered)
{
    const hw_options options = begin_long_run(exact, &hearing->run);
    const hw_status status =
        (ordered ? hw_solve : hw_project)(program, &options, &hearing->proved, &hearing->error);
    end_long_run(&hearing->run);
    return status;
}

/* A list does not say what it is of. It goes with the problem's kind of file. */
static enum exit_status prove(struct hearing *hearing)
{
    static const char *const points[] = {"txt", "csv", "tsv", "table", "matrix", "qhull", "rbox",
                                         "off", "obj", "stl", "ply",   "xyz",    NULL};
    struct arguments exact = *hearing->arguments;
    const char *file = exact.file;
    const bool listed = is_command(hearing->claim, "list");
    const bool polyhedron = has_format(&exact, (const char *const[]){"ine", "ext", NULL});
    hw_program *program = NULL;
    exact.options.exact = true;
    exact.options.no_volume = isnan(hw_polyhedron_volume(hearing->claim));
    exact.options.vertices_only = hw_polyhedron_is_vertices_only(hearing->claim);
    if (is_command(hearing->claim, "trajectory"))
        return report_usage("verify", "a trajectory is checked by 'hullwright trajectory --exact'");
    const bool of_points =
        is_command(hearing->claim, "hull") || (listed && has_format(&exact, points));
    if (of_points && exact.setting_count)
        return report_usage("verify", "--set changes a linear program, and points are none");
    if (of_points)
        return prove_hull(hearing, &exact) == HW_OK ? EXIT_RESULT
                                                    : report_error(file, &hearing->error);
    enum exit_status status = read_program(&exact, &program);
    const bool ordered =
        listed ? !exact.projection && !polyhedron : is_command(hearing->claim, "solve");
    if (status == EXIT_RESULT && !exact.selection)
        adopt_objectives(hearing->claim, program);
    if (status == EXIT_RESULT && prove_image(hearing, &exact, program, ordered) != HW_OK)
        status = report_error(file, &hearing->error);
    hw_program_free(program);
    return status;
}

static void print_fault(void *context, const char *fault)
{
    struct hearing *hearing = context;
    erase_progress(&hearing->run);
    if (hearing->shown++ < SHOWN_FAULTS)
        printf("%s: %s\n", hearing->arguments->files[1], fault);
}

static enum exit_status judge(struct hearing *hearing)
{
    const bool json = hearing->arguments->json;
    const hw_polyhedron *proved = hearing->proved;
    const hw_options options = begin_long_run(hearing->arguments, &hearing->run);
    const hw_status status =
        json ? hw_verify_write_with_options(proved, hearing->claim, &options, stdout,
                                            &hearing->faults, &hearing->error)
             : hw_verify_with_options(proved, hearing->claim, &options, print_fault, hearing,
                                      &hearing->faults, &hearing->error);
    wait_for_result();
    end_long_run(&hearing->run);
    if (status == HW_ERROR_STOPPED && !json)
        puts("Not verified: the check was stopped.");
    if (status == HW_ERROR_STOPPED)
        return EXIT_STOPPED;
    if (status != HW_OK)
        return report_error(status == HW_ERROR_OUTPUT ? "standard output"
                                                      : hearing->arguments->files[1],
                            &hearing->error);
    if (!json && hearing->faults)
        printf("Not verified: %zu fault%s.\n", hearing->faults, hearing->faults == 1 ? "" : "s");
    else if (!json)
        puts(hw_polyhedron_outcome(hearing->claim) == HW_APPROXIMATE ||
                     hw_polyhedron_outcome(hearing->claim) == HW_STOPPED
                 ? "Verified: the result is within its error bound."
                 : "Verified: the result is right.");
    if (!json && hw_polyhedron_is_vertices_only(proved))
        printf("The exact set has %zu vertices.\n", hw_polyhedron_vertex_count(proved));
    else if (!json)
        printf("The exact set has %zu vertices, %zu rays, %zu lines and %zu facets.\n",
               hw_polyhedron_vertex_count(proved), hw_polyhedron_ray_count(proved),
               hw_polyhedron_line_count(proved), hw_polyhedron_facet_count(proved));
    return hearing->faults ? EXIT_FAILED : EXIT_RESULT;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct hearing hearing = {.arguments = arguments};
    enum exit_status status =
        hw_claim_read(arguments->files[1], &hearing.claim, &hearing.error) == HW_OK
            ? prove(&hearing)
            : report_error(arguments->files[1], &hearing.error);
    if (status == EXIT_RESULT)
        status = judge(&hearing);
    hw_polyhedron_free(hearing.claim);
    hw_polyhedron_free(hearing.proved);
    return status;
}

const struct command verify_command = {
    .name = "verify",
    .operands = "PROBLEM RESULT",
    .least_files = 2,
    .most_files = 2,
    .purpose = "check a saved result against a proof in rationals",
    .description =
        "Solve PROBLEM in rationals, and check RESULT against that. RESULT is the JSON of\n"
        "hull, solve or project, or another program's vertices as .ext or _img_p.sol. The\n"
        "exit status is 1 if it has a fault.\n",
    .takes = TAKES_TABLE | TAKES_PROGRAM | TAKES_OBJECTIVES | TAKES_ONTO | TAKES_STOP,
    .run = run,
};
