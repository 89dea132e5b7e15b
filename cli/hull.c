/* The command hull: it reads a table of points, and delivers their convex hull. */
#include "cli/commands.h"

/* The first output that cannot do without facets, or NULL. */
static const char *output_with_facets(const struct arguments *arguments)
{
    return output_other_than(arguments, (const char *const[]){".json", ".csv", ".ext", NULL});
}

static enum exit_status run(const struct arguments *arguments)
{
    hw_table *table;
    hw_polyhedron *hull = NULL;
    hw_error error;
    struct long_run long_run;
    if (arguments->options.vertices_only && output_with_facets(arguments))
        return report_usage("hull",
                            "'%s' needs the facets: --vertices-only writes .json, .csv or .ext",
                            output_with_facets(arguments));
    if (hw_table_read(arguments->file, &arguments->options, &table, &error) != HW_OK)
        return report_error(arguments->file, &error);
    const size_t count = hw_table_row_count(table);
    const hw_options options = begin_long_run(arguments, &long_run);
    const bool found = hw_hull_of_table(table, &options, &hull, &error) == HW_OK;
    end_long_run(&long_run);
    hw_table_free(table);
    if (!found && error.status == HW_ERROR_MEMORY && !options.vertices_only)
        snprintf(error.message, sizeof error.message,
                 "out of memory: the hull has too many facets; --eps allows fewer, --vertices-only "
                 "needs none, and --columns picks fewer coordinates");
    char title[64];
    snprintf(title, sizeof title, "Convex hull of %zu point%s", count, count == 1 ? "" : "s");
    const enum exit_status status = !found ? report_error(arguments->file, &error)
                                    : hw_polyhedron_outcome(hull) == HW_STOPPED
                                        ? deliver_partial(arguments, hull, title)
                                        : deliver_polyhedron(arguments, hull, title);
    hw_polyhedron_free(hull);
    return status;
}

const struct command hull_command = {
    .name = "hull",
    .operands = "FILE",
    .least_files = 1,
    .most_files = 1,
    .purpose = "the convex hull of points",
    .description =
        "Compute the convex hull of points in any dimension: its vertices, its facets,\n"
        "its volume, its surface area and its centroid. FILE has one point on each line\n"
        "(.txt, .csv, .tsv, perhaps with a header), or is Qhull's input, an .ext file, a\n"
        "mesh (.obj, .stl, .ply, .off), or a point cloud or a molecule (.xyz).\n",
    .eps = "allow a Euclidean distance E from the true hull",
    .takes = TAKES_TABLE | TAKES_GEOMETRY | TAKES_EXACT | TAKES_ALGORITHM | TAKES_VIA | TAKES_STOP,
    .run = run,
};
