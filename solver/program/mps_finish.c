/* Completes a program once its whole MPS file has been read. Sides and ranges become the bounds of
 * rows, columns get the bounds that were left out, and N rows become objectives. Where the tools
 * differ over a default, the user is warned. */
#include "solver/program/mps_finish.h"

static struct place place_of(const struct reading *in, size_t line)
{
    return (struct place){in->draft.program->file, line};
}

/* The right-hand side of an objective is minus its constant. */
static hw_status finish_row(struct reading *in, const struct mps_records *records, uint32_t index)
{
    struct draft *draft = &in->draft;
    struct arena *arena = &in->draft.program->arena;
    const struct mps_row *row = &records->rows[index];
    struct interval *bounds = &in->draft.program->row_bounds[index];
    draft->place.line = row->side_line;
    if (row->type == 'n') {
        if (records->written_by_glpk && !typed_is_zero(row->side))
            warn_at(in->options, draft->place,
                    "the constant of '%.80s' is taken as minus this value, but GLPK, which wrote "
                    "the file, gives it the other sign",
                    in->draft.program->row_names.at[index]);
        draft_entry(draft, &draft->constraints, index, UNIT_COLUMN, row->side, -1);
        return draft->status;
    }
    const bool negative = row->range.value < 0,
               down = row->type == 'l' || (row->type == 'e' && negative);
    *(down ? &bounds->upper : &bounds->lower) = row->side;
    if (row->range_line || row->type == 'e')
        *(down ? &bounds->lower : &bounds->upper) =
            isinf(row->range.value)
                ? typed_of(down ? -INFINITY : INFINITY)
                : typed_add(row->side, typed_copy(row->range, negative == down ? 1 : -1, arena),
                            arena);
    return draft_check_bounds(draft, *bounds);
}

/* The columns that one default applies to, which get one warning together. */
struct defaulted {
    const char *warning;
    size_t count, first, line;
};

static void note_default(struct defaulted *columns, size_t column, size_t line)
{
    if (columns->count++ == 0) {
        columns->first = column;
        columns->line = line;
    }
}

static void warn_of_default(const struct reading *in, const struct defaulted *columns)
{
    char others[64] = "";
    if (columns->count > 1)
        snprintf(others, sizeof others, "; the same holds for %zu more", columns->count - 1);
    if (columns->count)
        warn_at(in->options, place_of(in, columns->line), "'%.80s' %s%s",
                in->draft.program->column_names.at[columns->first], columns->warning, others);
}

/* Sets the bounds that were left out, and warns where the tools differ over them. */
static void finish_columns(struct reading *in, const struct mps_records *records)
{
    struct defaulted
        negative =
            {.warning =
                 "has a negative upper bound and no lower one, so it is taken as unbounded below"},
        binary = {.warning = "is marked as an integer and has no bounds, so it is taken to lie "
                             "between 0 and 1"},
        open = {.warning = "is marked as an integer and has only a lower bound, so it is taken as "
                           "unbounded above, where GLPK would stop at 1"};
    for (size_t j = 0; j < in->draft.program->columns; j++) {
        const struct mps_column *column = &records->columns[j];
        struct interval *bounds = &in->draft.program->column_bounds[j];
        if (!column->lower_line && bounds->upper.value < 0) {
            note_default(&negative, j, column->upper_line);
            bounds->lower = typed_of(-INFINITY);
        } else if (column->marked_line && !column->upper_line && column->lower_line) {
            note_default(&open, j, column->lower_line);
        } else if (column->marked_line && !column->upper_line) {
            note_default(&binary, j, column->marked_line);
            bounds->upper = typed_of(1);
        }
    }
    warn_of_default(in, &negative);
    warn_of_default(in, &binary);
    warn_of_default(in, &open);
}

static hw_status finish_objectives(struct reading *in, const struct mps_records *records)
{
    if (!records->objective_name)
        return objective_rows_promote(&records->objectives, in);
    const uint32_t row = names_find(&in->draft.program->row_names, records->objective_name);
    for (size_t k = 0; k < records->objectives.count; k++)
        if (records->objectives.at[k].row == row)
            return objective_rows_promote(
                &(struct objective_rows){.at = &records->objectives.at[k], .count = 1}, in);
    return BAD_INPUT(in->error, place_of(in, records->objective_line),
                     "OBJNAME names '%.80s', which is not an N row", records->objective_name);
}

hw_status mps_finish(struct reading *in, const struct mps_records *records, bool ended)
{
    const hw_program *program = in->draft.program;
    const struct entry *twice = entries_sort(&in->draft.constraints);
    if (twice)
        return BAD_INPUT(
            in->error, place_of(in, twice->line),
            "the entry of '%.80s' in the row '%.80s' is given twice: it first stood on line %zu",
            program->column_names.at[twice->column], program->row_names.at[twice->row],
            twice[-1].line);
    if (!ended)
        return BAD_INPUT(in->error, in->text.place, "the file ends early: it has no ENDATA");
    finish_columns(in, records);
    for (uint32_t i = 0; i < in->draft.rows; i++)
        TRY(finish_row(in, records, i));
    return finish_objectives(in, records);
}
