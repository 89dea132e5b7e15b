"""From an SBML model to its verdict: can a mixture of samples react to something new?"""

from pathlib import Path

import hullwright as hw

model = hw.Model.read(Path(__file__).with_name("futile-cycle.xml"))
result = hw.trajectory(model, project=["Mpp", "E"], time=(0, 60))
print(result)

if result.witness:
    # Start again from the witness's mixture, and see it leave.
    again = hw.simulate(model, project=["Mpp", "E"], start=result.witness.state,
                        time=result.witness.time)
    distance = result.body.locate(again.values[-1]).distances[0]
    print(f"The mixture ends {distance:.3g} away from all mixtures of samples.")
result.save("verdict.html")
