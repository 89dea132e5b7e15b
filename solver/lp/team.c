#include "solver/lp/team.h"

#include <stdlib.h>

hw_status team_create(const struct scalar *scalar, struct crew *crew, struct team *team)
{
    *team = (struct team){scalar, crew, allocate(crew_size(crew), sizeof *team->workers)};
    return team->workers ? HW_OK : HW_ERROR_MEMORY;
}

void team_free(struct team *team)
{
    for (size_t i = 0; team->workers && i < crew_size(team->crew); i++)
        if (team->workers[i]) {
            reoptimizer_free(&team->workers[i]->solver);
            free(team->workers[i]->indices.at);
            free(team->workers[i]);
        }
    free((void *)team->workers);
}

static hw_status poll_crew(void *context)
{
    return crew_status(context);
}

/* Only the calling thread may look at the watch. */
hw_status team_worker(const struct team *team, size_t member, struct worker **worker)
{
    if ((*worker = team->workers[member]))
        return HW_OK;
    struct worker *made = *worker = team->workers[member] = allocate(1, sizeof *made);
    TRY(made ? reoptimizer_create(&team->scalar->system, &made->solver) : HW_ERROR_MEMORY);
    made->solver.poll = member ? poll_crew : team->scalar->own.poll;
    made->solver.context = member ? team->crew : team->scalar->own.context;
    return ARENA_NEW(&made->solver.arena, made->scratch, team->scalar->objectives + 1)
               ? HW_OK
               : HW_ERROR_MEMORY;
}
