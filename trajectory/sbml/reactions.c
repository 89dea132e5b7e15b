/* Reactions. The id of a reaction stands for its rate, the id of a reference to a species for its
 * coefficient, and a local parameter k of the reaction R is the quantity "R.k". */
#include "trajectory/sbml/import.h"

#include <math.h>
#include <string.h>

static unsigned participant_count(const Reaction_t *reaction)
{
    return libsbml.Reaction_getNumReactants(reaction) + libsbml.Reaction_getNumProducts(reaction);
}

/* The reactants come first. */
static SpeciesReference_t *participant_at(Reaction_t *reaction, unsigned i)
{
    const unsigned reactants = libsbml.Reaction_getNumReactants(reaction);
    return i < reactants ? libsbml.Reaction_getReactant(reaction, i)
                         : libsbml.Reaction_getProduct(reaction, i - reactants);
}

/* Before Level 3 such an id is only a label. */
static const char *coefficient_id(const SpeciesReference_t *reference)
{
    const char *id = libsbml.SpeciesReference_getId(reference);
    return id && *id && libsbml.SBase_getLevel((const SBase_t *)reference) >= 3 ? id : NULL;
}

/* NaN if the file gives none. */
static double stoichiometry(const SpeciesReference_t *reference)
{
    return libsbml.SpeciesReference_getStoichiometry(reference) /
           libsbml.SpeciesReference_getDenominator(reference);
}

/* Before the package fbc, flux models kept their bounds in a kinetic law that meant nothing. */
static bool holds_flux_bounds(const KineticLaw_t *law)
{
    const ASTNode_t *math = libsbml.KineticLaw_getMath(law);
    const char *name = math ? libsbml.ASTNode_getName(math) : NULL;
    return name && (strcmp(name, "LOWER_BOUND") == 0 || strcmp(name, "FLUX_VALUE") == 0);
}

static hw_status check_kinetics(struct import *import, Reaction_t *reaction)
{
    const char *id = libsbml.Reaction_getId(reaction);
    const struct place place = import_place(import, reaction);
    KineticLaw_t *law = libsbml.Reaction_getKineticLaw(reaction);
    const bool has_bounds = law && holds_flux_bounds(law);
    if (libsbml.Reaction_getFast(reaction))
        return FAIL_AT(import->error, HW_ERROR_UNSUPPORTED, place,
                       "the fast reaction '%s' is not supported: set fast=\"false\", and give it "
                       "large rate constants",
                       id);
    if (!law || !libsbml.KineticLaw_getMath(law) || has_bounds)
        return FAIL_AT(import->error, HW_ERROR_UNSUPPORTED, place,
                       "the reaction '%s' has no kinetic law%s", id,
                       import->has_flux_bounds || has_bounds
                           ? ": this is a flux balance model (fbc), which has no dynamics, "
                             "and is read by project and solve"
                           : ", so its rate is unknown");
    return HW_OK;
}

static hw_status declare_reaction(struct import *import, Reaction_t *reaction)
{
    const char *id = libsbml.Reaction_getId(reaction);
    uint32_t index;
    TRY(import_declare(import, reaction, id, &index));
    import->definition->quantities[index].is_internal = true;
    TRY(check_kinetics(import, reaction));
    for (unsigned i = 0; i < participant_count(reaction); i++) {
        const SpeciesReference_t *reference = participant_at(reaction, i);
        if (!coefficient_id(reference))
            continue;
        TRY(import_declare(import, reference, coefficient_id(reference), &index));
        if (!isnan(stoichiometry(reference)))
            import->definition->quantities[index].initial =
                import_number(import, reference, stoichiometry(reference));
    }
    KineticLaw_t *law = libsbml.Reaction_getKineticLaw(reaction);
    for (unsigned i = 0; i < libsbml.KineticLaw_getNumParameters(law); i++) {
        const Parameter_t *parameter = libsbml.KineticLaw_getParameter(law, i);
        const char *local = libsbml.Parameter_getId(parameter);
        TRY(import_local_name(import, id, local ? local : ""));
        TRY(import_parameter(import, parameter, import->name));
    }
    return HW_OK;
}

hw_status import_reaction_names(struct import *import)
{
    for (unsigned i = 0; i < libsbml.Model_getNumReactions(import->source); i++)
        TRY(declare_reaction(import, libsbml.Model_getReaction(import->source, i)));
    return HW_OK;
}

/* Level 3 has no default, but simulators keep that of Level 2. */
static struct stated default_coefficient(struct import *import, const SpeciesReference_t *reference)
{
    warn_at(import->options, import_place(import, reference),
            "'%s' has no stoichiometry, so it is taken as 1",
            libsbml.SpeciesReference_getSpecies(reference));
    return import_number(import, reference, 1);
}

static hw_status import_coefficient(struct import *import, SpeciesReference_t *reference,
                                    struct stated *coefficient)
{
    const StoichiometryMath_t *formula = libsbml.SpeciesReference_getStoichiometryMath(reference);
    if (formula)
        return import_formula(import, formula, libsbml.StoichiometryMath_getMath(formula),
                              coefficient);
    if (!coefficient_id(reference)) {
        *coefficient = isnan(stoichiometry(reference))
                           ? default_coefficient(import, reference)
                           : import_number(import, reference, stoichiometry(reference));
        return HW_OK;
    }
    uint32_t index;
    TRY(import_find(import, reference, coefficient_id(reference), &index));
    struct quantity *quantity = &import->definition->quantities[index];
    if (quantity->initial.node == NO_INDEX && quantity->rule.node == NO_INDEX)
        quantity->initial = default_coefficient(import, reference);
    *coefficient =
        import_stated(import, reference, expression_variable(&import->definition->graph, index));
    return HW_OK;
}

static hw_status import_participant(struct import *import, SpeciesReference_t *reference,
                                    bool is_product)
{
    const char *id = libsbml.SpeciesReference_getSpecies(reference);
    const struct place place = import_place(import, reference);
    struct stated coefficient;
    uint32_t index;
    TRY(import_find(import, reference, id, &index));
    const struct quantity *species = &import->definition->quantities[index];
    if (!species->is_species)
        return BAD_INPUT(import->error, place, "'%s' is not a species", id);
    if (!species->is_boundary && (species->rule.node != NO_INDEX || species->rate.node != NO_INDEX))
        return BAD_INPUT(import->error, place,
                         "both a rule and a reaction change '%s': make it a boundary species", id);
    TRY(import_coefficient(import, reference, &coefficient));
    return definition_add_participant(import->definition,
                                      (struct participant){index, coefficient.node, is_product});
}

static hw_status import_reaction(struct import *import, Reaction_t *reaction)
{
    const char *id = libsbml.Reaction_getId(reaction);
    const KineticLaw_t *law = libsbml.Reaction_getKineticLaw(reaction);
    struct stated rate;
    uint32_t index;
    import->reaction = libsbml.KineticLaw_getNumParameters(law) ? id : NULL;
    TRY(import_formula(import, law, libsbml.KineticLaw_getMath(law), &rate));
    import->reaction = NULL;
    TRY(import_find(import, reaction, id, &index));
    import->definition->quantities[index].rule = rate;
    TRY(definition_add_reaction(import->definition, rate,
                                libsbml.Reaction_getReversible(reaction)));
    for (unsigned i = 0; i < participant_count(reaction); i++)
        TRY(import_participant(import, participant_at(reaction, i),
                               i >= libsbml.Reaction_getNumReactants(reaction)));
    return HW_OK;
}

hw_status import_reactions(struct import *import)
{
    for (unsigned i = 0; i < libsbml.Model_getNumReactions(import->source); i++)
        TRY(import_reaction(import, libsbml.Model_getReaction(import->source, i)));
    return HW_OK;
}
