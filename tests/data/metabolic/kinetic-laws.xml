<?xml version="1.0" encoding="UTF-8"?>
<!-- The toy cell of cell.lp, with its bounds in kinetic laws and with species at the boundary. -->
<sbml xmlns="http://www.sbml.org/sbml/level2" level="2" version="1">
  <model id="cell">
    <listOfCompartments>
      <compartment id="c"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="M_glc" compartment="c"/>
      <species id="M_o2" compartment="c"/>
      <species id="M_ac" compartment="c"/>
      <species id="M_atp" compartment="c"/>
      <species id="M_glc_b" compartment="c" boundaryCondition="true"/>
      <species id="M_o2_b" compartment="c" boundaryCondition="true"/>
      <species id="M_ac_b" compartment="c" boundaryCondition="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="yield" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="yield">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><minus/><cn>-4</cn></apply></math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="R_EX_glc_e" reversible="true">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M_glc_b" stoichiometry="1"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>FLUX_VALUE</ci></math>
          <listOfParameters>
            <parameter id="LOWER_BOUND" value="-10"/>
            <parameter id="UPPER_BOUND" value="1000"/>
            <parameter id="OBJECTIVE_COEFFICIENT" value="0"/>
            <parameter id="FLUX_VALUE" value="0"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="R_EX_o2_e" reversible="true">
        <listOfReactants>
          <speciesReference species="M_o2" stoichiometry="1"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M_o2_b" stoichiometry="1"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>FLUX_VALUE</ci></math>
          <listOfParameters>
            <parameter id="LOWER_BOUND" value="-6"/>
            <parameter id="UPPER_BOUND" value="1000"/>
            <parameter id="OBJECTIVE_COEFFICIENT" value="0"/>
            <parameter id="FLUX_VALUE" value="0"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="R_EX_ac_e" reversible="false">
        <listOfReactants>
          <speciesReference species="M_ac" stoichiometry="1"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M_ac_b" stoichiometry="1"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>FLUX_VALUE</ci></math>
          <listOfParameters>
            <parameter id="LOWER_BOUND" value="0"/>
            <parameter id="UPPER_BOUND" value="1000"/>
            <parameter id="OBJECTIVE_COEFFICIENT" value="0"/>
            <parameter id="FLUX_VALUE" value="0"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="R_RESP" reversible="false">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1"/>
          <speciesReference species="M_o2" stoichiometry="2"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M_atp">
            <stoichiometryMath>
              <math xmlns="http://www.w3.org/1998/Math/MathML">
                <apply><times/><cn type="rational">3<sep/>2</cn><ci>yield</ci></apply>
              </math>
            </stoichiometryMath>
          </speciesReference>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>FLUX_VALUE</ci></math>
          <listOfParameters>
            <parameter id="LOWER_BOUND" value="0"/>
            <parameter id="UPPER_BOUND" value="1000"/>
            <parameter id="OBJECTIVE_COEFFICIENT" value="0"/>
            <parameter id="FLUX_VALUE" value="0"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="R_FERM" reversible="false">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M_atp" stoichiometry="2"/>
          <speciesReference species="M_ac" stoichiometry="1"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>FLUX_VALUE</ci></math>
          <listOfParameters>
            <parameter id="LOWER_BOUND" value="0"/>
            <parameter id="UPPER_BOUND" value="1000"/>
            <parameter id="OBJECTIVE_COEFFICIENT" value="0"/>
            <parameter id="FLUX_VALUE" value="0"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="R_ATPM" reversible="false">
        <listOfReactants>
          <speciesReference species="M_atp" stoichiometry="1"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>FLUX_VALUE</ci></math>
          <listOfParameters>
            <parameter id="LOWER_BOUND" value="2"/>
            <parameter id="UPPER_BOUND" value="1000"/>
            <parameter id="OBJECTIVE_COEFFICIENT" value="0"/>
            <parameter id="FLUX_VALUE" value="0"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="R_BIOMASS_toy" reversible="false">
        <listOfReactants>
          <speciesReference species="M_glc" stoichiometry="1"/>
          <speciesReference species="M_atp" stoichiometry="4"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>FLUX_VALUE</ci></math>
          <listOfParameters>
            <parameter id="LOWER_BOUND" value="0"/>
            <parameter id="UPPER_BOUND" value="1000"/>
            <parameter id="OBJECTIVE_COEFFICIENT" value="1"/>
            <parameter id="FLUX_VALUE" value="0"/>
          </listOfParameters>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
