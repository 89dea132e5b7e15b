"""The cost of --exact: beside our own floating point, and beside lrs and cddlib."""

import random
import re

from measure import Table
from programs import entropy_fault
from published import SHORT_SET
from setting import Setting, find_peer

# The dimension, the number of points, and their greatest coordinate.
LATTICES = [(3, 2000, 100), (4, 500, 20), (5, 200, 10), (6, 100, 5), (7, 60, 3), (8, 50, 2),
            (8, 60, 100)]


def proofs(setting: Setting) -> int:
    table = Table("The short set with `--exact`")
    for name in SHORT_SET:
        problem = setting.corpus / "entropy" / f"{name}.vlp"
        rounded = setting.ours("solve", problem)[0]
        exact, result = setting.ours("solve", problem, "--exact", "-o", "vertices.csv")
        table.add(name, exact, entropy_fault(setting, name, result), {"floating point": rounded})
    return table.close()


def lattices(setting: Setting) -> int:
    """cddlib is stopped once it has taken longer than lrs."""
    lrs, cdd = find_peer("lrs"), find_peer("scdd_gmp")
    if not lrs or not cdd:
        return 0
    table = Table("Exact hulls of lattice points")
    for dimension, count, size in LATTICES:
        draw = random.Random(1)
        rows = "".join(f"1 {' '.join(str(draw.randint(0, size)) for _ in range(dimension))}\n"
                       for _ in range(count))
        (setting.folder / "points.ext").write_text(
            f"V-representation\nbegin\n{count} {dimension + 1} integer\n{rows}end\n")
        ours, result = setting.ours("hull", "points.ext", "--exact", "-o", "facets.ine")
        peers = {"lrs": setting.time(lrs, "points.ext")}
        peers["cddlib"] = setting.time(cdd, "points.ext", cap=peers["lrs"].seconds)
        facets = re.search(r"facets=(\d+)", peers["lrs"].output)
        right = result and facets and result["counts"]["facets"] == int(facets[1])
        table.add(f"{count} in {{0, ..., {size}}}^{dimension}", ours,
                  None if right else "not the facets of lrs", peers)
    return table.close()
