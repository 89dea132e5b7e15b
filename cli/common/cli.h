/* What the commands of the program share. */
#ifndef CLI_COMMON_CLI_H
#define CLI_COMMON_CLI_H

#include "hullwright.h"

enum exit_status {
    EXIT_RESULT = 0,
    EXIT_FAILED = 1, /* a numerical failure, no memory, or output that could not be written */
    EXIT_BAD_INPUT = 2,
    EXIT_INFEASIBLE = 3,
    EXIT_STOPPED = 4,
};

/* The options that only some commands take. */
enum {
    TAKES_GEOMETRY = 1, /* --eps, and the output formats of a polyhedron */
    TAKES_ALGORITHM = 2,
    TAKES_VIA = 4,
    TAKES_CURVE = 8,
    TAKES_PLAN = 16, /* of a census */
    TAKES_MODEL_OUTPUT = 32,
    TAKES_PROGRAM = 64,
    TAKES_OBJECTIVES = 128,
    TAKES_ONTO = 256,
    TAKES_STOP = 512,
    TAKES_RESUME = 1024,
    TAKES_REACTORS = 2048,
    TAKES_EXACT = 4096,
    TAKES_TABLE = 8192,
    TAKES_MODEL = 16384,  /* --project, --time and --set */
    TAKES_COURSE = 32768, /* --steps, and the output formats of a time course */
};

struct arguments {
    const char *file;                          /* the first of the files, or NULL */
    const char **files, **outputs, **settings; /* the last are the values of --set */
    const char **constraints;                  /* those of --subject-to, and then NULL */
    size_t file_count, output_count, setting_count, constraint_count;
    const char *kept;  /* the value of --project, or NULL */
    double begin, end; /* of --time, if `timed` */
    size_t steps;      /* of a time course, or 0 */
    hw_options options;
    hw_census_plan plan;
    const char *selection, *resume; /* the values of --objectives or --onto, and of --resume */
    const char *planned;            /* an option that set the plan, or NULL */
    bool timed, projection, closed, search, merge, json, brief, quiet, verbose, help;
};

struct command {
    const char *name;
    const char *operands; /* as the help shows them */
    size_t least_files, most_files;
    const char *purpose;     /* one line */
    const char *description; /* paragraphs, each line with its end */
    const char *eps;         /* what --eps means */
    const char *exact;       /* what --exact means, if not a proof of the whole result */
    const char *time;        /* what --time means, if not the span to follow */
    bool has_one_thread;
    unsigned takes;
    enum exit_status (*run)(const struct arguments *arguments);
};

/* argv[0] is the command's name. The caller frees arguments->files. In arguments.c. */
enum exit_status parse_arguments(const struct command *command, int argc, char **argv,
                                 struct arguments *arguments);
void print_command_help(const struct command *command);

/* These print a message and return the exit status that goes with it. `file` is NULL if the
 * message has one. In messages.c. */
enum exit_status report_error(const char *file, const hw_error *error);
__attribute__((format(printf, 2, 3))) enum exit_status report_usage(const char *command,
                                                                    const char *format, ...);
void print_warning(void *unused, const char *message);

/* A result that can be written and summed up. */
struct result {
    const void *object;
    hw_status (*write)(const void *object, hw_format format, FILE *stream, hw_error *error);
    void (*summarize)(const void *object); /* or NULL */
    hw_picture picture;                    /* empty if there is none */
};

/* Refuses, before any work is done, output files that could not be written. In output.c. */
enum exit_status check_outputs(const struct command *command, const struct arguments *arguments);
/* The first output whose extension is not among these, which NULL ends; or NULL. */
const char *output_other_than(const struct arguments *arguments, const char *const *extensions);
/* Writes the output files, and prints the summary or the JSON. */
enum exit_status deliver(const struct arguments *arguments, const struct result *result);
enum exit_status deliver_polyhedron(const struct arguments *arguments,
                                    const hw_polyhedron *polyhedron, const char *title);

/* Writes one file, complete or not at all, in the format of its extension. */
enum exit_status write_output(const char *path, bool brief, const struct result *result);
struct result polyhedron_result(const hw_polyhedron *polyhedron);

/* Reads the first file, with its --set, and its --objectives or --onto. The caller frees the
 * program even on failure. In read_program.c, like the next. */
enum exit_status read_program(const struct arguments *arguments, hw_program **program);
/* Whether this is NAME=LOW..HIGH or NAME=VALUE. A side that is left out is infinite. */
bool parse_bounds(const char *setting, double *lower, double *upper);

/* Reads the first file, which may be a table of points if `or_table`, and applies --set, --time and
 * --project. In read_model.c. */
enum exit_status read_model(const struct arguments *arguments, bool or_table, hw_model **model);

/* From here on, Ctrl-C, SIGTERM and the time limit, which may be 0 for none, end the program with
 * EXIT_STOPPED. In interrupt.c, like the next three. */
void watch_for_stop(double time_limit);
/* For a computation to ask. Once it has been told to stop, the program waits for what it gives. */
bool may_go_on(void);
/* While this is set, a signal leaves time for the computation to stop of its own accord. */
void set_computing(bool is_computing);
/* From here on the program is not cut short, since what it is about to deliver is worth the wait.
 */
void wait_for_result(void);

/* Lets Ctrl-C and the time limit stop a computation with these options, and shows its progress on a
 * terminal, until end_long_run(). In long_run.c, like the next three. */
struct long_run {
    bool on_terminal, line_shown;
    double last_line;
    const char *checkpoint; /* the file for it, or NULL */
    hw_progress progress;   /* the last */
};
hw_options begin_long_run(const struct arguments *arguments, struct long_run *run);
void end_long_run(struct long_run *run);
/* Makes room for other output. */
void erase_progress(struct long_run *run);

/* Delivers a stopped polyhedron, which only JSON can hold. */
enum exit_status deliver_partial(const struct arguments *arguments, const hw_polyhedron *partial,
                                 const char *title);

/* Runs hw_solve or hw_project in that way, with checkpoints, and delivers the result. */
enum exit_status deliver_image(const struct arguments *arguments, const char *file,
                               const hw_program *program, bool ordered, const char *title);

/* Has the library report its statistics, and prints them. In verbose.c. */
void begin_verbose(hw_options *options);
void end_verbose(void);

/* In memory.c. */
void guard_memory(void);

/* In summary.c. */
void print_label(const char *label);
void print_point(const double *point, size_t n);
void print_measure(double value, int digits);
const char *measure_name(int dimension);
void print_shape(const hw_polyhedron *polyhedron, const char *title);
/* The shape, and the generators if they are few. */
void print_polyhedron(const hw_polyhedron *polyhedron, const char *title);

#endif
