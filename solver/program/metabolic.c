/* A metabolic model as a linear program, as in flux balance analysis. With the stoichiometric
 * matrix S, the fluxes v of a steady state satisfy S v = 0 and l <= v <= u. So each reaction is a
 * column, which is its net flux, and each metabolite is a row. Both keep the ids of the file. */
#include "solver/program/metabolic.h"

#include <string.h>

enum { MOST_ID_BYTES = 1000 };

static hw_status check_id(const struct reading *reading, const struct names *names,
                          const char *noun, const char *id)
{
    const struct place place = reading->draft.place;
    if (!*id)
        return BAD_INPUT(reading->error, place, "a %s has no id", noun);
    if (strlen(id) > MOST_ID_BYTES)
        return BAD_INPUT(reading->error, place,
                         "the id of a %s is longer than the limit of %d bytes", noun,
                         MOST_ID_BYTES);
    if (names_find(names, id) != NO_INDEX)
        return BAD_INPUT(reading->error, place, "two %ss have the id '%.80s'", noun, id);
    return HW_OK;
}

hw_status metabolic_add_metabolite(struct reading *reading, const char *id, uint32_t *row)
{
    hw_program *program = reading->draft.program;
    TRY(check_id(reading, &program->row_names, "metabolite", id));
    TRY(reading_row(reading, id, row));
    program->row_bounds[*row] = interval_of(0, 0);
    return HW_OK;
}

hw_status metabolic_add_reaction(struct reading *reading, const char *id, struct interval bounds,
                                 uint32_t *column)
{
    hw_program *program = reading->draft.program;
    TRY(check_id(reading, &program->column_names, "reaction", id));
    if (bounds.lower.value == INFINITY || bounds.upper.value == -INFINITY)
        return BAD_INPUT(reading->error, reading->draft.place,
                         "a bound of the reaction '%.80s' is infinite on the wrong side", id);
    if (bounds.lower.value > bounds.upper.value)
        warn_at(reading->options, reading->draft.place,
                "the lower bound of the reaction '%.80s' lies above its upper bound", id);
    TRY(names_intern(&program->column_names, id, &program->arena, column));
    draft_column(&reading->draft, bounds);
    return reading->draft.status;
}

hw_status metabolic_finish(struct reading *reading, hw_sense sense, const char *name)
{
    struct draft *draft = &reading->draft;
    hw_program *program = draft->program;
    TRY(draft->status);
    if (program->columns == 0)
        return BAD_INPUT(reading->error, program_place(program), "the model has no reactions");
    program->is_metabolic = true;
    program->sense = sense;
    if (draft->costs.count == 0)
        return HW_OK;
    const struct entry *first = draft->costs.at;
    if (draft->costs.count == 1 && first->number.value == 1 && !first->number.text)
        name = program->column_names.at[first->column];
    draft_objective(draft);
    draft_name_objectives(draft, &name);
    return draft->status;
}
