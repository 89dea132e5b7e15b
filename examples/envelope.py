"""The production envelope of acetate over growth in a COBRApy model, with and without oxygen."""

from pathlib import Path

import cobra

import hullwright as hw

model = cobra.io.read_sbml_model(str(Path(__file__).with_name("cell.xml")))
fluxes = ["BIOMASS_toy", "EX_ac_e"]

aerobic = hw.flux_space(model, fluxes)
with model:
    model.reactions.EX_o2_e.lower_bound = 0
    anaerobic = hw.flux_space(model, fluxes)
print(aerobic)

for name, envelope in ("With oxygen", aerobic), ("Without", anaerobic):
    growth, acetate = max(envelope.vertices.tolist())
    print(f"{name}, the fastest growth is {growth:.3g}, and makes {acetate:.3g} of acetate.")
aerobic.save("envelope.html")
