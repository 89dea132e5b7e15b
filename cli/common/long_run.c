/* A computation that may take long: the line of progress, partial results, checkpoints and
 * --resume.
 */
#include "cli/common/cli.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const double SECONDS_BETWEEN_LINES = 0.25;

void erase_progress(struct long_run *run)
{
    if (run->line_shown)
        fputs("\r\033[K", stderr);
    run->line_shown = false;
}

void end_long_run(struct long_run *run)
{
    erase_progress(run);
    set_computing(false);
}

static void print_progress(const hw_progress *progress)
{
    fprintf(stderr, "\r%s%s", progress->phase ? progress->phase : "", progress->phase ? ": " : "");
    if (!isnan(progress->fraction))
        fprintf(stderr, "%.0f %%, ", floor(100 * progress->fraction));
    if (progress->vertex_count || progress->facet_count)
        fprintf(stderr, "%zu vertices, %zu facets, ", progress->vertex_count,
                progress->facet_count);
    if (isfinite(progress->error_bound))
        fprintf(stderr, "error bound %.2g, ", progress->error_bound);
    fprintf(stderr, "%.0f s\033[K", progress->seconds);
}

static bool show_progress(void *context, const hw_progress *progress)
{
    struct long_run *run = context;
    run->progress = *progress;
    if (run->on_terminal && progress->seconds >= run->last_line + SECONDS_BETWEEN_LINES) {
        print_progress(progress);
        run->line_shown = true;
        run->last_line = progress->seconds;
    }
    return may_go_on();
}

static void warn_above_line(void *context, const char *message)
{
    erase_progress(context);
    print_warning(NULL, message);
}

hw_options begin_long_run(const struct arguments *arguments, struct long_run *run)
{
    hw_options options = arguments->options;
    *run = (struct long_run){.on_terminal = !arguments->quiet && isatty(STDERR_FILENO)};
    options.context = run;
    options.warn = options.warn ? warn_above_line : NULL;
    options.progress = show_progress;
    options.time_limit = 0; /* may_go_on() keeps it, from the start of the program */
    set_computing(true);
    return options;
}

/* The first JSON output, or NULL. */
static const char *resumable_output(const struct arguments *arguments)
{
    for (size_t i = 0; i < arguments->output_count; i++)
        if (strcasecmp(strrchr(arguments->outputs[i], '.'), ".json") == 0)
            return arguments->outputs[i];
    return NULL;
}

static void save_checkpoint(void *context, const hw_polyhedron *partial)
{
    struct long_run *run = context;
    const struct result result = polyhedron_result(partial);
    erase_progress(run);
    write_output(run->checkpoint, false, &result);
}

/* Even under --brief, a stopped run keeps all that it has in its file. */
enum exit_status deliver_partial(const struct arguments *arguments, const hw_polyhedron *partial,
                                 const char *title)
{
    const char *kept = resumable_output(arguments);
    const struct result result = polyhedron_result(partial);
    struct arguments printed = *arguments;
    printed.output_count = 0;
    const enum exit_status written = kept ? write_output(kept, false, &result) : EXIT_RESULT;
    const enum exit_status status = deliver_polyhedron(&printed, partial, title);
    if (!arguments->quiet && arguments->output_count > (kept != NULL))
        print_warning(NULL, "only a .json file can hold a stopped result, so the other outputs are "
                            "left as they were");
    const bool advises = !arguments->quiet && strcmp(hw_polyhedron_command(partial), "hull") != 0;
    if (advises && kept && written == EXIT_RESULT)
        fprintf(stderr, "To go on, add --resume %s\n", kept);
    if (advises && !kept && !arguments->json)
        fputs("With -o FILE.json, a stopped run can be resumed.\n", stderr);
    return written == EXIT_RESULT ? status : written;
}

enum exit_status deliver_image(const struct arguments *arguments, const char *file,
                               const hw_program *program, bool ordered, const char *title)
{
    struct long_run run;
    hw_polyhedron *resume = NULL, *image;
    hw_error error;
    if (arguments->resume && hw_polyhedron_read(arguments->resume, &resume, &error) != HW_OK)
        return report_error(arguments->resume, &error);
    if (arguments->options.preimages && !arguments->json && !arguments->output_count &&
        !arguments->quiet)
        print_warning(NULL, "the summary shows no preimages: add --json or -o FILE.json");
    /* Time that went into reading the last run must not keep this one from getting further. */
    if (arguments->resume)
        watch_for_stop(arguments->options.time_limit);
    if (!arguments->options.with_cddlib)
        wait_for_result();
    hw_options options = begin_long_run(arguments, &run);
    run.checkpoint = resumable_output(arguments);
    options.resume = resume;
    options.checkpoint = run.checkpoint ? save_checkpoint : NULL;
    const hw_status found = (ordered ? hw_solve : hw_project)(program, &options, &image, &error);
    wait_for_result();
    end_long_run(&run);
    hw_polyhedron_free(resume);
    if (found != HW_OK)
        return report_error(file, &error);
    const enum exit_status status =
        (hw_polyhedron_outcome(image) == HW_STOPPED ? deliver_partial
                                                    : deliver_polyhedron)(arguments, image, title);
    hw_polyhedron_free(image);
    return status;
}
