/* poly contains, poly locate and poly reduce: each reads its operands as they were given, asks the
 * library, and delivers the answer. */
#include "cli/poly_query.h"

#include <string.h>
#include <strings.h>

enum { LISTED_POINTS = 10, LISTED_COORDINATES = 8, LISTED_ROWS = 20 };

/* Where one file is standard input, which has no name to tell its format, --format is for that one.
 * A matrix keeps a last row that is the sum of the others. */
hw_options operand_options(const struct arguments *arguments, const char *file, bool is_matrix)
{
    hw_options options = arguments->options;
    const bool piped = strcmp(arguments->files[1], "-") == 0 ||
                       strcmp(arguments->files[arguments->file_count - 1], "-") == 0;
    if (piped ? strcmp(file, "-") != 0 : is_matrix)
        options.format = NULL;
    if (is_matrix && !options.format)
        options.format = "matrix";
    return options;
}

static enum exit_status read_operand(const struct arguments *arguments, const char *file,
                                     hw_representation **set)
{
    const hw_options options = operand_options(arguments, file, false);
    hw_error error;
    return hw_representation_read(file, &options, set, &error) == HW_OK
               ? EXIT_RESULT
               : report_error(file, &error);
}

static enum exit_status deliver_answer(const struct arguments *arguments, struct result result,
                                       bool empty)
{
    const enum exit_status status = deliver(arguments, &result);
    return status == EXIT_RESULT && empty ? EXIT_INFEASIBLE : status;
}

/* ---- contains ---- */

static hw_status write_answer(const void *object, hw_format format, FILE *stream, hw_error *error)
{
    *error = (hw_error){HW_ERROR_INPUT, "the answer of contains can only be written as JSON"};
    if (format != HW_FORMAT_JSON && format != HW_FORMAT_JSON_BRIEF)
        return error->status;
    fprintf(stream,
            "{\n  \"format\": 1,\n  \"command\": \"poly\",\n  \"status\": \"solved\",\n  "
            "\"contains\": %s\n}\n",
            *(const bool *)object ? "true" : "false");
    return HW_OK;
}

static void print_answer(const void *object)
{
    puts(*(const bool *)object ? "Yes: the first contains the second."
                               : "No: the first does not contain the second.");
}

static enum exit_status contains(const struct arguments *arguments, const hw_representation *outer)
{
    hw_representation *inner;
    struct long_run run;
    hw_error error;
    bool answer;
    const enum exit_status status = read_operand(arguments, arguments->files[2], &inner);
    if (status != EXIT_RESULT)
        return status;
    const hw_options options = begin_long_run(arguments, &run);
    hw_contains(outer, inner, &options, &answer, &error);
    end_long_run(&run);
    hw_representation_free(inner);
    if (error.status != HW_OK)
        return report_error(arguments->files[2], &error);
    return deliver(arguments, &(struct result){&answer, write_answer, print_answer, {0}});
}

/* ---- locate ---- */

static hw_status write_location(const void *object, hw_format format, FILE *stream, hw_error *error)
{
    return hw_location_write(object, format, stream, error);
}

static void print_outside(const hw_location *location, size_t point)
{
    const size_t n = location->ambient_dimension;
    print_measure(location->distances[point], 7);
    fputs(" away", stdout);
    if (n <= LISTED_COORDINATES) {
        fputs(", nearest to ", stdout);
        print_point(location->nearest + point * n, n);
    }
    putchar('\n');
}

static void print_location(const void *object)
{
    const hw_location *location = object;
    if (location->empty) {
        puts("The set is empty, so no point lies in it.");
        return;
    }
    printf("Location of %zu point%s\n", location->count, location->count == 1 ? "" : "s");
    print_label("inside");
    printf("%zu%s\n", location->inside_count, location->proved ? " (proved in rationals)" : "");
    print_label("outside");
    printf("%zu\n", location->count - location->inside_count);
    size_t farthest = 0;
    for (size_t i = 0; i < location->count; i++) {
        char label[32];
        if (location->inside[farthest] || location->distances[i] > location->distances[farthest])
            farthest = i;
        if (location->count > LISTED_POINTS)
            continue;
        snprintf(label, sizeof label, "point %zu", i);
        print_label(label);
        if (location->inside[i])
            puts("inside");
        else
            print_outside(location, i);
    }
    if (location->count > LISTED_POINTS && !location->inside[farthest]) {
        print_label("farthest");
        printf("point %zu, ", farthest);
        print_outside(location, farthest);
    }
}

/* Each row is to get its answer, so a spreadsheet keeps a last one that looks like a total. */
static bool keeps_every_row(const struct arguments *arguments, const char *file)
{
    const char *format = arguments->options.format, *extension = strrchr(file, '.');
    return (format && strcasecmp(format, "matrix") == 0) ||
           (extension &&
            (strcasecmp(extension, ".csv") == 0 || strcasecmp(extension, ".tsv") == 0));
}

static enum exit_status locate(const struct arguments *arguments, const hw_representation *set)
{
    const char *file = arguments->files[2];
    hw_options options = arguments->options;
    hw_table *points;
    hw_location *location;
    struct long_run run;
    hw_error error;
    options.format = keeps_every_row(arguments, file) ? "matrix"
                     : strcmp(file, "-") == 0         ? options.format
                                                      : NULL;
    if (hw_table_read(file, &options, &points, &error) != HW_OK)
        return report_error(file, &error);
    options = begin_long_run(arguments, &run);
    hw_locate(set, points, &options, &location, &error);
    end_long_run(&run);
    hw_table_free(points);
    if (!location)
        return report_error(file, &error);
    wait_for_result();
    const enum exit_status status = deliver_answer(
        arguments, (struct result){location, write_location, print_location, {0}}, location->empty);
    hw_location_free(location);
    return status;
}

/* ---- reduce ---- */

static hw_status write_reduction(const void *object, hw_format format, FILE *stream,
                                 hw_error *error)
{
    return hw_reduction_write(object, format, stream, error);
}

/* The count of the kept rows, or of the linear ones among them, and their places if they are few.
 */
static void print_places(const char *label, const hw_reduction *reduction, bool only_linear)
{
    size_t count = 0;
    for (size_t i = 0; i < reduction->count; i++)
        count += !only_linear || reduction->linear[i];
    if (only_linear && count == 0)
        return;
    print_label(label);
    printf("%zu", count);
    const char *before = count == 1 ? ": row " : ": rows ";
    for (size_t i = 0; count <= LISTED_ROWS && i < reduction->count; i++)
        if (!only_linear || reduction->linear[i]) {
            printf("%s%zu", before, reduction->kept[i]);
            before = ", ";
        }
    puts(count && count <= LISTED_ROWS && !only_linear ? " (counted from 0)" : "");
}

static void print_reduction(const void *object)
{
    const hw_reduction *reduction = object;
    const bool one = reduction->given_count == 1;
    printf("Reduction of %zu %s\n", reduction->given_count,
           reduction->generators ? (one ? "generator" : "generators")
                                 : (one ? "inequality" : "inequalities"));
    print_places("kept", reduction, false);
    print_places(reduction->generators ? "lines" : "equations", reduction, true);
    print_label("redundant");
    printf("%zu (%s)\n", reduction->given_count - reduction->count,
           reduction->proved ? "proved in rationals" : "to round-off");
    if (reduction->empty)
        puts(reduction->generators ? "The set is empty."
                                   : "The set is empty: the rows that are kept have no solution.");
}

static enum exit_status reduce(const struct arguments *arguments, const hw_representation *set)
{
    hw_reduction *reduction;
    struct long_run run;
    hw_error error;
    const hw_options options = begin_long_run(arguments, &run);
    hw_reduce(set, &options, &reduction, &error);
    end_long_run(&run);
    if (!reduction)
        return report_error(arguments->files[1], &error);
    wait_for_result();
    const enum exit_status status =
        deliver_answer(arguments, (struct result){reduction, write_reduction, print_reduction, {0}},
                       reduction->empty);
    hw_reduction_free(reduction);
    return status;
}

/* ---- All three ---- */

static const struct query {
    const char *name;
    size_t files;
    const char *outputs[5], *outputs_in_words;
    enum exit_status (*answer)(const struct arguments *arguments, const hw_representation *first);
} queries[] = {
    {"contains", 2, {".json"}, "JSON", contains},
    {"locate", 2, {".json", ".csv"}, "JSON or CSV", locate},
    {"reduce", 1, {".json", ".ine", ".ext", ".csv"}, "JSON, .ine, .ext or CSV", reduce},
};

static const struct query *find_query(const char *name)
{
    for (size_t i = 0; i < sizeof queries / sizeof *queries; i++)
        if (strcmp(queries[i].name, name) == 0)
            return &queries[i];
    return NULL;
}

bool is_query(const char *operation)
{
    return find_query(operation) != NULL;
}

enum exit_status run_query(const struct arguments *arguments)
{
    const struct query *query = find_query(arguments->file);
    const char *unfit = output_other_than(arguments, query->outputs);
    struct arguments of_first = *arguments;
    hw_representation *first;
    if (arguments->file_count != query->files + 1)
        return report_usage("poly", "%s takes %s", query->name,
                            query->files == 1 ? "one file" : "two files");
    if (arguments->options.eps > 0 || arguments->resume)
        return report_usage("poly", "%s takes no --eps or --resume", query->name);
    if (unfit)
        return report_usage("poly", "the answer of %s can only be written as %s, not as '%s'",
                            query->name, query->outputs_in_words, unfit);
    if (query->answer == locate && keeps_every_row(arguments, ""))
        of_first.options.format = NULL;
    enum exit_status status = read_operand(&of_first, arguments->files[1], &first);
    if (status == EXIT_RESULT) {
        status = query->answer(arguments, first);
        hw_representation_free(first);
    }
    return status;
}
