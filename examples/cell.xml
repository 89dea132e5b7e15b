<?xml version="1.0" encoding="UTF-8"?>
<!-- The toy cell of cell.lp as a metabolic model. Uptake is a negative flux of an exchange. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"
      xmlns:fbc="http://www.sbml.org/sbml/level3/version1/fbc/version2" fbc:required="false">
  <model id="cell" fbc:strict="true">
    <listOfCompartments>
      <compartment id="c" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="M_glc" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="M_o2" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="M_ac" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="M_atp" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="most_glucose" value="-10" constant="true"/>
      <parameter id="most_oxygen" value="-6" constant="true"/>
      <parameter id="zero" value="0" constant="true"/>
      <parameter id="maintenance" value="2" constant="true"/>
      <parameter id="large" value="1000" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="R_EX_glc_e" reversible="true" fast="false" fbc:lowerFluxBound="most_glucose" fbc:upperFluxBound="large">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1" constant="true"/>
        </listOfReactants>
      </reaction>
      <reaction id="R_EX_o2_e" reversible="true" fast="false" fbc:lowerFluxBound="most_oxygen" fbc:upperFluxBound="large">
        <listOfReactants>
          <speciesReference species="M_o2" stoichiometry="1" constant="true"/>
        </listOfReactants>
      </reaction>
      <reaction id="R_EX_ac_e" reversible="false" fast="false" fbc:lowerFluxBound="zero" fbc:upperFluxBound="large">
        <listOfReactants>
          <speciesReference species="M_ac" stoichiometry="1" constant="true"/>
        </listOfReactants>
      </reaction>
      <reaction id="R_RESP" reversible="false" fast="false" fbc:lowerFluxBound="zero" fbc:upperFluxBound="large">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1" constant="true"/>
          <speciesReference species="M_o2" stoichiometry="2" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M_atp" stoichiometry="6" constant="true"/>
        </listOfProducts>
      </reaction>
      <reaction id="R_FERM" reversible="false" fast="false" fbc:lowerFluxBound="zero" fbc:upperFluxBound="large">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M_atp" stoichiometry="2" constant="true"/>
          <speciesReference species="M_ac" stoichiometry="1" constant="true"/>
        </listOfProducts>
      </reaction>
      <reaction id="R_ATPM" reversible="false" fast="false" fbc:lowerFluxBound="maintenance" fbc:upperFluxBound="large">
        <listOfReactants>
          <speciesReference species="M_atp" stoichiometry="1" constant="true"/>
        </listOfReactants>
      </reaction>
      <reaction id="R_BIOMASS_toy" reversible="false" fast="false" fbc:lowerFluxBound="zero" fbc:upperFluxBound="large">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1" constant="true"/>
          <speciesReference species="M_atp" stoichiometry="4" constant="true"/>
        </listOfReactants>
      </reaction>
    </listOfReactions>
    <fbc:listOfObjectives fbc:activeObjective="growth">
      <fbc:objective fbc:id="growth" fbc:type="maximize">
        <fbc:listOfFluxObjectives>
          <fbc:fluxObjective fbc:reaction="R_BIOMASS_toy" fbc:coefficient="1"/>
        </fbc:listOfFluxObjectives>
      </fbc:objective>
    </fbc:listOfObjectives>
  </model>
</sbml>
