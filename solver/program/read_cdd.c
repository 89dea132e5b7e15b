/* Takes a file of cddlib or lrs as a program whose projection is the polyhedron. The columns of an
 * H-representation are its coordinates, and those of a V-representation the weights of its
 * generators. */
#include "solver/program/read.h"

#include "lib/base/limits.h"
#include "lib/io/cdd_file.h"
#include "solver/program/calculus.h"

static void add_inequalities(struct draft *draft, const struct cdd_file *file)
{
    for (size_t j = 0; j < file->n; j++)
        draft_column(draft, interval_of(file->nonnegative ? 0 : -INFINITY, INFINITY));
    for (size_t k = 0; k < file->kept.count; k++)
        draft_entry(draft, &draft->costs, draft_objective(draft), file->kept.at[k], typed_of(1), 1);
    draft->program->auxiliary = file->kept.count < file->n;
    for (size_t i = 0; i < file->count && draft->status == HW_OK; i++) {
        const struct typed *row = cdd_file_row(file, i);
        const struct typed side = typed_copy(row[0], -1, &draft->program->arena);
        draft->place.line = file->rows[i].line;
        const uint32_t index = draft_row(
            draft, (struct interval){side, file->rows[i].linear ? side : typed_of(INFINITY)});
        for (uint32_t j = 0; j < file->n; j++)
            draft_entry(draft, &draft->constraints, index, j, row[j + 1], 1);
    }
}

static hw_status add_generators(struct draft *draft, struct cdd_file *file)
{
    struct typed *generator;
    if (!ARENA_NEW(&file->arena, generator, file->kept.count + 1))
        return HW_ERROR_MEMORY;
    draft_begin_generators(draft, file->kept.count);
    for (size_t i = 0; i < file->count && draft->status == HW_OK; i++) {
        const struct typed *row = cdd_file_row(file, i);
        generator[0] = row[0];
        for (size_t k = 0; k < file->kept.count; k++)
            generator[k + 1] = row[file->kept.at[k] + 1];
        draft->place.line = file->rows[i].line;
        draft_generator(draft, generator, file->rows[i].linear);
    }
    if (draft->status == HW_OK && cdd_file_is_cone(file))
        draft->program->row_bounds[0] = interval_of(0, 0);
    return HW_OK;
}

hw_status draft_of_cdd_file(struct draft *draft, struct cdd_file *file)
{
    if (file->generators)
        return add_generators(draft, file);
    add_inequalities(draft, file);
    return HW_OK;
}

hw_status read_cdd(struct reading *reading)
{
    const struct cdd_limits limits = {.rows = LIMIT_PROGRAM_SIZE, .coordinates = LIMIT_OBJECTIVES};
    struct draft *draft = &reading->draft;
    struct cdd_file file;
    hw_status status =
        cdd_file_read(&reading->text, limits, reading->options, &file, reading->error);
    draft->place = cdd_file_place(&file, file.size_line);
    if (status == HW_OK)
        status = draft_of_cdd_file(draft, &file);
    draft->program->unread_objective = file.objective;
    draft->program->unread_objective_line = file.objective_line;
    cdd_file_free(&file);
    return status == HW_OK ? draft->status : status;
}
