"""The reactors that make the most B in the Van de Vusse reaction, and a bound on all others."""

import hullwright as hw

model = hw.Model.parse("""
    A -> B, 1
    B -> C, 1
    2 A -> D, 10
    start A = 1
    project A B
""")
region = hw.attain(model, maximize="B", subject_to=["A >= 0.6"], bound=True)
print(region)

if region.optimum:
    print(f"This design makes {region.optimum.value:.6f} of B, and no other makes over "
          f"{100 * (region.optimum.bound / region.optimum.value - 1):.1g} % more.")
region.save("design.html")
