/* A model as its file states it: named quantities, and the formulas, reactions and events that
 * give their values. Each reader fills one, and compiling it gives the hw_model. Its meaning is
 * that of SBML, of which the model language is a spelling. */
#ifndef TRAJECTORY_MODEL_DEFINITION_H
#define TRAJECTORY_MODEL_DEFINITION_H

#include "lib/base/names.h"
#include "trajectory/model/model.h"

#include <stdatomic.h>

/* An expression in the definition's graph, whose variable i stands for quantity i. */
struct stated {
    uint32_t node; /* NO_INDEX if the file gives none */
    uint32_t line;
};

#define UNSTATED ((struct stated){NO_INDEX, 0})

/* A quantity with a rule is a function of others. One that a rate, a reaction or an event changes
 * is a variable of the state. Any other is a constant. */
struct quantity {
    uint32_t line; /* that declares it */
    struct stated initial, rule, rate;
    bool is_species;  /* then it should not be negative */
    bool is_boundary; /* then reactions do not change it */
    bool is_internal; /* a reaction's rate, or the like: `simulate` shows it only on request */
    /* If the quantity is a concentration, the quantity that is its volume; else NO_INDEX. Reactions
     * change its amount, and that is what stays when the volume changes. */
    uint32_t compartment;
    struct stated conversion; /* a factor of all that reactions do to it */
    bool is_variable;         /* then it is part of the state even if nothing changes it */
    bool is_settable;         /* then a caller may replace its rule, if that gives a constant */
    struct stated low, high;  /* the bounds of a control */
};

static inline bool is_control(const struct quantity *quantity)
{
    return quantity->low.node != NO_INDEX;
}

/* In a projection, this stands in place of a quantity for the time that has passed. */
#define RESIDENCE_TIME_COORDINATE NO_INDEX
#define RESIDENCE_TIME_NAME "residence_time"

struct participant {
    uint32_t species;
    uint32_t coefficient; /* an expression */
    bool is_product;
};

struct stated_reaction {
    struct stated rate; /* the net rate, in amount for each unit of time */
    bool reversible;
    size_t first, count;        /* of its participants */
    uint32_t forward, backward; /* the rates of its two directions, or else the net rate twice */
};

struct stated_assignment {
    uint32_t quantity;
    struct stated value;
};

struct stated_event {
    const char *name; /* or NULL */
    struct stated trigger, delay, priority;
    bool initially_true;      /* whether the trigger counts as true before the start */
    bool persistent;          /* whether it is carried out even if its trigger has turned false */
    bool values_from_trigger; /* whether its values are those of the moment when it is triggered */
    size_t first, count;      /* of its assignments */
};

/* A start gives some variables other values than their initial ones. */
struct stated_start {
    uint32_t line;
    size_t first, count; /* of its assignments */
};

/* A function of the file's own. In its graph, variable i is argument i if there are so many, and
 * else quantity i - arity. */
struct stated_function {
    struct expressions graph;
    size_t arity;
    uint32_t body;
};

/* What can be asked of an expression only once the constants in it are known. */
enum demand {
    DEMAND_FINITE,
    DEMAND_DIVISOR,
    DEMAND_EXPONENT,
    DEMAND_RATE_CONSTANT,
    DEMAND_START,
    DEMAND_TIME,
    DEMAND_UNIT_VOLUME, /* that of a number which may be an amount or a concentration */
    DEMAND_UNAMBIGUOUS, /* a quantity after whose `=` Antimony would read a first value */
};

struct check {
    enum demand demand;
    struct stated expression;
};

/* Whether a constant meets a demand. In checks.c. */
hw_status check_constant(enum demand demand, double value, struct place place, hw_error *error);

struct definition {
    /* Compiling chooses between MODEL_NETWORK and MODEL_EQUATIONS. The coordinates of a
     * parametrised curve have their formulas as `rate`. */
    enum model_kind kind;
    const char *file; /* or NULL */
    bool is_imported; /* from another tool's format, which has no way to name a projection */
    const char *flattened_sbml; /* as in hw_model_contents */
    struct expressions graph;
    struct names names; /* of the quantities */
    struct quantity *quantities;
    size_t quantity_capacity;
    struct stated_reaction *reactions;
    size_t reaction_count, reaction_capacity;
    struct participant *participants;
    size_t participant_count, participant_capacity;
    struct stated_event *events;
    size_t event_count, event_capacity;
    struct stated_assignment *assignments;
    size_t assignment_count, assignment_capacity;

    /* What only the model language states. */
    bool lacks_start;    /* unless `starts` or a caller gives one */
    uint32_t start_line; /* of the one start that there is without `starts` */
    struct stated_start *starts;
    size_t start_count, start_capacity;
    struct stated begin, end;
    struct indices projection; /* quantities */
    struct stated *invariants;
    size_t invariant_count, invariant_capacity;
    struct names function_names;
    struct stated_function *functions;
    size_t function_capacity;
    struct check *checks;
    size_t check_count, check_capacity;

    atomic_size_t
        owners; /* once it is compiled it does not change, and copies of a model share it */
    struct arena arena;
};

/* `file` may be NULL. Call definition_free() whether or not this succeeds. */
hw_status definition_create(const char *file, struct definition **definition);
void definition_free(struct definition *definition);

/* Adds a constant without a value. The name must be new. */
hw_status definition_add_quantity(struct definition *definition, const char *name, size_t line,
                                  uint32_t *quantity);
hw_status definition_add_reaction(struct definition *definition, struct stated rate,
                                  bool reversible);
/* To the last reaction. */
hw_status definition_add_participant(struct definition *definition, struct participant participant);
/* Its name is copied, and its `first` and `count` are set. */
hw_status definition_add_event(struct definition *definition, struct stated_event event);
/* To the last event. */
hw_status definition_add_assignment(struct definition *definition,
                                    struct stated_assignment assignment);
hw_status definition_add_start(struct definition *definition, size_t line);
/* To the last start. */
hw_status definition_add_start_value(struct definition *definition,
                                     struct stated_assignment assignment);
hw_status definition_add_check(struct definition *definition, struct check check);

/* Makes the model, which then owns the definition. On failure the definition is freed. */
hw_status definition_compile(struct definition *definition, const hw_options *options,
                             hw_model **model, hw_error *error);

/* Compiles a definition with a caller's settings, for a model that shares it. */
hw_status definition_instantiate(struct definition *definition, const struct settings *settings,
                                 const hw_options *options, hw_model **model, hw_error *error);

#endif
