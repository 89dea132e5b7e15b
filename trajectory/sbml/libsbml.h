/* The functions of libSBML that the reader calls. Loading that library takes ten times as long as
 * starting the program, so it is loaded when the first document is read. */
#ifndef TRAJECTORY_SBML_LIBSBML_H
#define TRAJECTORY_SBML_LIBSBML_H

#include "lib/base/status.h"

#include <locale.h>
#include <sbml/SBMLTypes.h>
#include <sbml/conversion/ConversionProperties.h>
#include <sbml/util/util.h>

/* clang-format off */
#define LIBSBML_FUNCTIONS(F) \
    F(ASTNode_getChild) F(ASTNode_getInteger) F(ASTNode_getName) F(ASTNode_getNumChildren) \
    F(ASTNode_getReal) F(ASTNode_getType) F(Compartment_getId) F(Compartment_getSize) \
    F(Compartment_getSpatialDimensionsAsDouble) F(Compartment_isSetSize) \
    F(ConversionProperties_addOptionWithKey) F(ConversionProperties_create) \
    F(ConversionProperties_free) F(ConversionProperties_setBoolValue) F(Delay_getMath) \
    F(EventAssignment_getMath) F(EventAssignment_getVariable) F(Event_getDelay) \
    F(Event_getEventAssignment) F(Event_getId) F(Event_getNumEventAssignments) \
    F(Event_getPriority) F(Event_getTrigger) F(Event_getUseValuesFromTriggerTime) \
    F(FunctionDefinition_getId) F(FunctionDefinition_getMath) F(InitialAssignment_getMath) \
    F(InitialAssignment_getSymbol) F(KineticLaw_getMath) F(KineticLaw_getNumParameters) \
    F(KineticLaw_getParameter) F(Model_getCompartment) F(Model_getConversionFactor) \
    F(Model_getEvent) F(Model_getFunctionDefinition) F(Model_getInitialAssignment) \
    F(Model_getNumCompartments) F(Model_getNumEvents) F(Model_getNumFunctionDefinitions) \
    F(Model_getNumInitialAssignments) F(Model_getNumParameters) F(Model_getNumReactions) \
    F(Model_getNumRules) F(Model_getNumSpecies) F(Model_getParameter) F(Model_getReaction) \
    F(Model_getRule) F(Model_getSpecies) F(Parameter_getId) F(Parameter_getValue) \
    F(Parameter_isSetValue) F(Priority_getMath) F(Reaction_getFast) F(Reaction_getId) \
    F(Reaction_getKineticLaw) F(Reaction_getNumProducts) F(Reaction_getNumReactants) \
    F(Reaction_getProduct) F(Reaction_getReactant) F(Reaction_getReversible) F(Rule_getMath) \
    F(Rule_getVariable) F(Rule_isAlgebraic) F(Rule_isRate) F(SBMLDocument_convert) \
    F(SBMLDocument_free) F(SBMLDocument_getError) F(SBMLDocument_getModel) \
    F(SBMLDocument_getNumErrors) F(SBMLDocument_setLocationURI) F(SBase_getLevel) \
    F(SBase_getLine) F(SBase_getVersion) F(SpeciesReference_getDenominator) \
    F(SpeciesReference_getId) F(SpeciesReference_getSpecies) \
    F(SpeciesReference_getStoichiometry) F(SpeciesReference_getStoichiometryMath) \
    F(Species_getBoundaryCondition) F(Species_getCompartment) F(Species_getConstant) \
    F(Species_getConversionFactor) F(Species_getHasOnlySubstanceUnits) F(Species_getId) \
    F(Species_getInitialAmount) F(Species_getInitialConcentration) F(Species_isSetInitialAmount) \
    F(Species_isSetInitialConcentration) F(StoichiometryMath_getMath) F(Trigger_getInitialValue) \
    F(Trigger_getMath) F(Trigger_getPersistent) F(XMLError_getCategory) F(XMLError_getErrorId) \
    F(XMLError_getLine) F(XMLError_getMessage) F(XMLError_getSeverity) \
    F(XMLError_getShortMessage) F(readSBMLFromString) F(util_free) F(writeSBMLToString)
/* clang-format on */

struct libsbml {
#define DECLARE(name) __typeof__(name) *(name);
    LIBSBML_FUNCTIONS(DECLARE)
#undef DECLARE
};

/* Valid between libsbml_enter() and libsbml_leave(). */
extern struct libsbml libsbml;

/* libSBML has global state, and reads numbers by the locale. So one thread at a time may enter, and
 * has the C locale until it leaves. `file` is for the message if the library is missing. */
hw_status libsbml_enter(const char *file, locale_t *callers_locale, hw_error *error);
void libsbml_leave(locale_t callers_locale);

#endif
