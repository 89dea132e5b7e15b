/* The readers of programs. docs/formats.md describes their formats. */
#ifndef SOLVER_PROGRAM_READ_H
#define SOLVER_PROGRAM_READ_H

#include "lib/io/text.h"
#include "solver/program/draft.h"

#define PROGRAM_FORMATS "vlp mop mps freemps lp ine ext json sbml xml cobra"

/* What a text holds, of which no line has been read. Rows are those of cddlib and lrs. */
enum program_content { CONTENT_UNKNOWN, CONTENT_PROGRAM, CONTENT_ROWS, CONTENT_RESULT };
enum program_content program_content(const struct text *text, const hw_options *options);

/* hw_program_read(). It closes the text. `status` is that of opening it. */
hw_status program_read_text(const struct text *text, hw_status status, const hw_options *options,
                            hw_program **program, hw_error *error);

struct reading {
    struct text text;
    struct draft draft;
    const hw_options *options; /* or NULL */
    hw_error *error;
};

/* Reads the next line, and sets the draft's place to it for error messages. */
hw_status reading_next(struct reading *reading, char **line);

hw_status reading_number(struct reading *reading, const char *word, struct typed *number);

/* Whether `word` is a bound: a number, or infinity. As in the programs that write them, 1e20 and
 * more are infinite too. */
bool reading_bound(struct reading *reading, const char *word, struct typed *number);

/* Adds a row, or a column with the bounds 0 and infinity, unless one has this name already. */
hw_status reading_row(struct reading *reading, const char *name, uint32_t *row);
hw_status reading_column(struct reading *reading, const char *name, uint32_t *column);

/* Marks a named column under the option `integer`, leaves it under `relax`, and else refuses it. */
hw_status reading_integer(const struct reading *reading, uint32_t column);

hw_status read_vlp(struct reading *reading);
hw_status read_mps(struct reading *reading);
hw_status read_lp(struct reading *reading);
hw_status read_cdd(struct reading *reading);
hw_status read_sbml(struct reading *reading);
hw_status read_cobra(struct reading *reading);

/* Whether JSON that starts like this is a model of COBRA, rather than a result. */
bool cobra_is_shown_by(const char *preview);

#endif
