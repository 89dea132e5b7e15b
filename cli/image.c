/* The commands solve and project, which differ in one call. */
#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>

/* A comma within brackets belongs to a name, as in x[1,2]. */
static hw_status select_objectives(hw_program *program, const char *selection, hw_error *error)
{
    char *list = strdup(selection);
    const char **names = calloc(strlen(selection) + 1, sizeof *names);
    hw_status status = HW_ERROR_MEMORY;
    *error = (hw_error){status, "out of memory"};
    if (list && names) {
        size_t count = 1;
        int depth = 0;
        names[0] = list;
        for (char *at = list; *at; at++) {
            depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
            if (*at == ',' && depth <= 0) {
                *at = '\0';
                names[count++] = at + 1 + strspn(at + 1, " ");
            }
        }
        status = hw_program_select(program, count, names, error);
    }
    free(list);
    free((void *)names);
    return status;
}

enum exit_status read_program(const struct arguments *arguments, hw_program **program)
{
    hw_error error;
    if (hw_program_read(arguments->file, &arguments->options, program, &error) != HW_OK ||
        (arguments->selection &&
         select_objectives(*program, arguments->selection, &error) != HW_OK))
        return report_error(arguments->file, &error);
    return EXIT_RESULT;
}

static enum exit_status run(const struct arguments *arguments, bool ordered)
{
    hw_program *program;
    enum exit_status status = read_program(arguments, &program);
    if (status == EXIT_RESULT)
        status = deliver_image(arguments, arguments->file, program, ordered,
                               !ordered                                   ? "Projection"
                               : hw_program_sense(program) == HW_MAXIMIZE ? "Lower image"
                                                                          : "Upper image");
    hw_program_free(program);
    return status;
}

static enum exit_status solve(const struct arguments *arguments)
{
    return run(arguments, true);
}

static enum exit_status project(const struct arguments *arguments)
{
    return run(arguments, false);
}

const struct command solve_command = {
    .name = "solve",
    .operands = "FILE",
    .least_files = 1,
    .most_files = 1,
    .purpose = "the upper image of a multi-objective linear program",
    .description =
        "Solve the multi-objective linear program in a .vlp, .mop, .mps or .lp file. The\n"
        "result is its upper image, or its lower image when it maximises. Its vertices are\n"
        "the corners of the Pareto front.\n",
    .eps = "allow a shift by E in all objectives from the true image",
    .takes = TAKES_GEOMETRY | TAKES_EXACT | TAKES_ALGORITHM | TAKES_PROGRAM | TAKES_OBJECTIVES |
             TAKES_STOP | TAKES_RESUME,
    .run = solve,
};

const struct command project_command = {
    .name = "project",
    .operands = "FILE",
    .least_files = 1,
    .most_files = 1,
    .purpose = "the image of a polyhedron under a linear map",
    .description =
        "Compute the image of the feasible set of a .vlp, .mop, .mps, .lp or .ine file,\n"
        "under its objectives or those of --onto, with no ordering cone.\n",
    .eps = "allow a Euclidean distance E from the true image",
    .takes = TAKES_GEOMETRY | TAKES_EXACT | TAKES_ALGORITHM | TAKES_PROGRAM | TAKES_ONTO |
             TAKES_STOP | TAKES_RESUME,
    .run = project,
};
