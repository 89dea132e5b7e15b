/* Reading the program that a command names, with its new bounds and its choice of objectives. */
#include "cli/common/cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads `length` letters. If they are only blanks, the bound stays as it is. */
static bool parse_bound(const char *text, size_t length, double *bound)
{
    char word[128], *end;
    if (length >= sizeof word)
        return false;
    memcpy(word, text, length);
    word[length] = '\0';
    if (!word[strspn(word, " ")])
        return true;
    *bound = strtod(word, &end);
    return end > word && !end[strspn(end, " ")];
}

bool parse_bounds(const char *setting, double *lower, double *upper)
{
    const char *sign = strrchr(setting, '=');
    if (!sign || sign == setting || strstr(sign, "..."))
        return false;
    const char *low = sign + 1, *dots = strstr(low, ".."), *high = dots ? dots + 2 : low;
    *lower = dots ? -INFINITY : NAN;
    *upper = INFINITY;
    return parse_bound(low, dots ? (size_t)(dots - low) : strlen(low), lower) &&
           parse_bound(high, strlen(high), upper) && *lower <= *upper &&
           *lower<INFINITY && * upper> - INFINITY;
}

static void warn_of_twin(const struct arguments *arguments, const hw_program *program,
                         const char *name)
{
    const char *twin = hw_program_reverse_twin(program, name);
    if (twin && !arguments->quiet)
        fprintf(stderr,
                "warning: %s: '%s' is only one direction of a reaction, and not its net flux, "
                "since '%s' is the other: read the model's SBML or JSON instead\n",
                strcmp(arguments->file, "-") == 0 ? "standard input" : arguments->file, name, twin);
}

static hw_status set_bounds(const struct arguments *arguments, const char *setting,
                            hw_program *program, hw_error *error)
{
    double lower = NAN, upper = NAN;
    parse_bounds(setting, &lower, &upper);
    setting += strspn(setting, " ");
    size_t length = (size_t)(strrchr(setting, '=') - setting);
    while (length && setting[length - 1] == ' ')
        length--;
    char *name = strndup(setting, length);
    hw_status status = HW_ERROR_MEMORY;
    *error = (hw_error){status, "out of memory"};
    if (name)
        status = hw_program_set_named_bounds(program, name, lower, upper, error);
    if (status == HW_OK)
        warn_of_twin(arguments, program, name);
    free(name);
    return status;
}

/* A comma within brackets belongs to a name, as in x[1,2]. */
static hw_status select_objectives(const struct arguments *arguments, hw_program *program,
                                   hw_error *error)
{
    const char *selection = arguments->selection;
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
        for (size_t k = 0; status == HW_OK && k < count; k++)
            warn_of_twin(arguments, program, names[k]);
    }
    free(list);
    free((void *)names);
    return status;
}

enum exit_status read_program(const struct arguments *arguments, hw_program **program)
{
    hw_error error;
    hw_status status = hw_program_read(arguments->file, &arguments->options, program, &error);
    for (size_t i = 0; status == HW_OK && i < arguments->setting_count; i++)
        status = set_bounds(arguments, arguments->settings[i], *program, &error);
    if (status == HW_OK && arguments->selection)
        status = select_objectives(arguments, *program, &error);
    return status == HW_OK ? EXIT_RESULT : report_error(arguments->file, &error);
}
