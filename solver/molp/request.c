/* Checks what the caller asks for, and fills in the defaults: the algorithm, the threads, and
 * the direction of eps. */
#include "solver/molp/request.h"

#include "lib/base/options.h"
#include "solver/molp/direction.h"

enum { FEW_VARIABLES = 100 };

/* A decomposition looks through the known vertices for each new one. One linear program for each
 * vertex is faster where they are very many and the program is small, as for a cube. A trial within
 * a budget is made on just such images. */
static bool suits_decomposition(const struct image_request *request)
{
    const hw_program *program = request->program;
    return hw_program_objective_count(program) <= FEW_OBJECTIVES ||
           (!request->budget && sparse_rows(&program->rows) + program->columns > FEW_VARIABLES);
}

/* Branch and cut solves weighted sums and nothing else, so only the dual algorithm can use it. */
static hw_status allow_integers(struct image_request *request)
{
    const hw_program *program = request->program;
    hw_options *options = &request->options;
    const char *obstacle = request->primal        ? "the primal algorithm: use the dual one"
                           : options->exact       ? "a proof in rationals"
                           : options->multipliers ? "multipliers, which only linear programs have"
                           : options->relax       ? "the option relax, which is for reading"
                                                  : NULL;
    if (program->integer_count)
        options->algorithm = HW_ALGORITHM_DUAL;
    else if (options->integer && !request->budget)
        warn_at(options, program_place(program), "the program has no integer variables");
    return obstacle ? program_refuse_integers(program, obstacle, request->error) : HW_OK;
}

hw_status request_prepare(struct image_request *request, const hw_options *options)
{
    const hw_program *program = request->program;
    const size_t q = hw_program_objective_count(program);
    TRY(options_resolve(options, &request->options, request->error));
    if (!(request->workers = worker_pool_create(request->options.threads)))
        return HW_ERROR_MEMORY;
    request->primal = request->options.algorithm == HW_ALGORITHM_PRIMAL;
    request->decomposed = suits_decomposition(request);
    request->regime = request->regime ? request->regime : regime_asked(&request->options);
    if (q == 0)
        return BAD_INPUT(
            request->error, program_place(program),
            "the program has no objective: name its rows or columns with --objectives or --onto");
    TRY(allow_integers(request));
    TRY(options_allow_proof(&request->options, q, request->error));
    if (request->options.exact && request->options.multipliers)
        return FAIL(request->error, HW_ERROR_UNSUPPORTED, "an exact result has no multipliers");
    if (request->kind == PROJECTION)
        return HW_OK;
    if (program->unread_objective)
        return FAIL_AT(request->error, HW_ERROR_UNSUPPORTED,
                       ((struct place){program->file, program->unread_objective_line}),
                       "the objective of '%s' is not read, only the polyhedron: write the program "
                       "as an .lp file, or choose coordinates with --objectives",
                       program->unread_objective);
    bool replaced;
    if (!ARENA_NEW(&request->arena, request->direction, q))
        return HW_ERROR_MEMORY;
    TRY(ordering_direction(program, request->direction, &replaced, request->error));
    if (replaced)
        warn_at(&request->options, program_place(program),
                "the duality parameter is not in the interior of the ordering cone, so another is "
                "used");
    return HW_OK;
}

void request_free(struct image_request *request)
{
    worker_pool_free(request->workers);
    arena_free(&request->arena);
}

hw_status request_label(const struct image_request *request, hw_polyhedron *result)
{
    const bool ordered = request->kind == UPPER_IMAGE;
    const bool inexact = result->outcome == HW_APPROXIMATE || result->outcome == HW_STOPPED;
    result->command = ordered ? "solve" : request->program->composed ? "poly" : "project";
    result->is_integer_hull = request->program->integer_count > 0;
    result->problem = program_fingerprint(request->program, ordered);
    if (inexact && request->direction &&
        !(result->direction = duplicate(request->direction, result->ambient, sizeof(double))))
        return HW_ERROR_MEMORY;
    const char *const *columns = hw_program_column_names(request->program);
    if (result->preimages && columns)
        result->preimage_variables =
            arena_strings(&result->preimage_names, columns, result->preimage_size);
    result->has_fluxes = request->program->is_metabolic;
    if (result->preimage_names.failed)
        return HW_ERROR_MEMORY;
    return hw_polyhedron_set_variables(result, request->program->variables, NULL);
}
