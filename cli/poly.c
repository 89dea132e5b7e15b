/* The command poly: it composes an operation on polyhedra as one linear program, and projects that.
 */
#include "cli/commands.h"

#include "cli/poly_query.h"

#include <string.h>

static const struct operation {
    const char *name, *title;
    hw_status (*of_one)(const hw_program *, hw_program **, hw_error *);
    hw_status (*of_two)(const hw_program *, const hw_program *, hw_program **, hw_error *);
    hw_status (*with_matrix)(const hw_program *, const hw_table *, hw_program **, hw_error *);
} operations[] = {
    {"sum", "Minkowski sum", NULL, hw_poly_sum, NULL},
    {"intersect", "Intersection", NULL, hw_poly_intersect, NULL},
    {"join", "Closed convex hull of the union", NULL, hw_poly_join, NULL},
    {"product", "Product", NULL, hw_poly_product, NULL},
    {"image", "Image", NULL, NULL, hw_poly_image},
    {"preimage", "Preimage", NULL, NULL, hw_poly_preimage},
    {"polar", "Polar", hw_poly_polar, NULL, NULL},
    {"convert", "Polyhedron", hw_poly_copy, NULL, NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

struct operands {
    hw_program *a, *b, *result;
    hw_table *matrix;
};

static enum exit_status apply(const struct operation *operation, const struct arguments *arguments,
                              struct operands *operands)
{
    const char *first = arguments->files[1], *last = arguments->files[arguments->file_count - 1];
    const hw_options of_first = operand_options(arguments, first, false),
                     of_last = operand_options(arguments, last, operation->with_matrix != NULL);
    hw_error error;
    if (hw_program_read(first, &of_first, &operands->a, &error) != HW_OK)
        return report_error(first, &error);
    if (!operation->of_one &&
        (operation->with_matrix ? hw_table_read(last, &of_last, &operands->matrix, &error)
                                : hw_program_read(last, &of_last, &operands->b, &error)) != HW_OK)
        return report_error(last, &error);
    const hw_status status =
        operation->of_one ? operation->of_one(operands->a, &operands->result, &error)
        : operation->of_two
            ? operation->of_two(operands->a, operands->b, &operands->result, &error)
            : operation->with_matrix(operands->a, operands->matrix, &operands->result, &error);
    return status == HW_OK
               ? deliver_image(arguments, first, operands->result, false, operation->title)
               : report_error(last, &error);
}

static enum exit_status run(const struct arguments *arguments)
{
    const struct operation *operation = operations;
    struct operands operands = {0};
    if (is_query(arguments->file))
        return run_query(arguments);
    while (operation->name && strcmp(operation->name, arguments->file) != 0)
        operation++;
    if (!operation->name)
        return report_usage("poly", "'%s' is not an operation", arguments->file);
    if (arguments->file_count != (operation->of_one ? 2 : 3))
        return report_usage("poly", "%s takes %s", operation->name,
                            operation->of_one ? "one file" : "two files");
    if (arguments->options.columns && !operation->with_matrix)
        return report_usage("poly", "%s reads no table, so it takes no --columns", operation->name);
    const enum exit_status status = apply(operation, arguments, &operands);
    hw_program_free(operands.a);
    hw_program_free(operands.b);
    hw_program_free(operands.result);
    hw_table_free(operands.matrix);
    return status;
}

const struct command poly_command = {
    .name = "poly",
    .operands = "OPERATION A [B]",
    .least_files = 2,
    .most_files = 3,
    .purpose = "sums, intersections, polars and more of polyhedra",
    .description =
        "Compute with polyhedra. A and B are JSON results, or .ine or .ext files.\n\n"
        "  sum A B         the Minkowski sum\n"
        "  intersect A B   the intersection\n"
        "  join A B        the closed convex hull of the union\n"
        "  product A B     the Cartesian product\n"
        "  image A M       {M y : y in A}, for the matrix in the table M\n"
        "  preimage A M    {z : M z in A}\n"
        "  polar A         {w : w.y <= 1 for all y in A}\n"
        "  convert A       both descriptions of A, with nothing redundant\n"
        "  contains A B    whether A contains B\n"
        "  locate A P      for each point of the table P: inside, distance, nearest point\n"
        "  reduce A        A's own rows or generators, without the redundant ones\n\n"
        "The last three enumerate only what they must, and take a table of points as its hull.\n",
    .eps = "allow a Euclidean distance E from the true result",
    .takes =
        TAKES_TABLE | TAKES_GEOMETRY | TAKES_EXACT | TAKES_ALGORITHM | TAKES_STOP | TAKES_RESUME,
    .run = run,
};
