/* The commands solve and project, which differ in one call. */
#include "cli/commands.h"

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
        "Solve the multi-objective linear program (MOLP) in a .vlp, .mop, .mps or .lp\n"
        "file. The result is its upper image, or its lower image when it maximises. Its\n"
        "vertices are the corners of the Pareto front. With --integer they are the\n"
        "extreme supported points, and unsupported efficient points are not listed.\n"
        "FILE may also be a metabolic model in SBML or COBRA's JSON, whose reactions\n"
        "--objectives names by their ids.\n",
    .eps = "allow a shift by E from the true image (E*c for a cone with vector c)",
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
        "under its objectives or those of --onto, with no ordering cone. For a metabolic\n"
        "model in SBML or COBRA's JSON, --onto names reactions by their ids, with or\n"
        "without R_, and the result is a production envelope.\n",
    .eps = "allow a Euclidean distance E from the true image",
    .takes = TAKES_GEOMETRY | TAKES_EXACT | TAKES_ALGORITHM | TAKES_PROGRAM | TAKES_ONTO |
             TAKES_STOP | TAKES_RESUME,
    .run = project,
};
