/* The commands solve and project, which differ in one call. */
#include "cli/cli.h"

static enum exit_status run(const struct arguments *arguments, bool ordered)
{
    hw_program *program;
    hw_polyhedron *image;
    hw_error error;
    if (hw_program_read(arguments->file, &arguments->options, &program, &error) != HW_OK)
        return report_error(arguments->file, &error);
    const char *ordered_title =
        hw_program_sense(program) == HW_MAXIMIZE ? "Lower image" : "Upper image";
    const hw_status found =
        (ordered ? hw_solve : hw_project)(program, &arguments->options, &image, &error);
    hw_program_free(program);
    if (found != HW_OK)
        return report_error(arguments->file, &error);
    const enum exit_status status =
        deliver_polyhedron(arguments, image, ordered ? ordered_title : "Projection");
    hw_polyhedron_free(image);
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
    .purpose = "the upper image of a multi-objective linear program",
    .description =
        "Solve the multi-objective linear program in a .vlp file. The result is its upper\n"
        "image, or its lower image when it maximises. Its vertices are the corners of the\n"
        "Pareto front.\n",
    .eps = "allow a shift by E in all objectives from the true image",
    .takes = TAKES_GEOMETRY | TAKES_ALGORITHM,
    .run = solve,
};

const struct command project_command = {
    .name = "project",
    .purpose = "the image of a polyhedron under a linear map",
    .description =
        "Compute the image of the feasible set of a .vlp file under its objectives, with\n"
        "no ordering cone: its vertices, its facets and its volume.\n",
    .eps = "allow a Euclidean distance E from the true image",
    .takes = TAKES_GEOMETRY | TAKES_ALGORITHM,
    .run = project,
};
