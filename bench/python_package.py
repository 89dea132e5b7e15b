"""The Python package beside SciPy and COBRApy, in one process.

The interpreter that runs the benchmarks need not be one that has those. So the group `python`
builds the package, and runs this file again as a script, under the interpreter of the tests.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

from setting import Setting

SECONDS_OF_REPEATS = 0.3
CLOUDS = ("Gaussian", "cube", "sphere")
# Dimensions, points, and the least speed that is aimed at.
HULLS = [(2, 20, 1), (3, 20, 1), (4, 20, 1), (2, 1000, 2), (3, 1000, 2), (4, 1000, 2), (6, 1000, 2),
         (2, 100_000, 2), (3, 100_000, 2), (4, 10_000, 2)]
GROWTH = "BIOMASS_Ec_iJO1366_core_53p95M"
ENVELOPES = [("EX_glc__D_e", "EX_o2_e"), ("EX_ac_e", "EX_o2_e"), ("EX_succ_e", "EX_etoh_e")]


def python(setting: Setting) -> int:
    build = setting.hullwright.parent
    script = ('. "$0/build-support/packages.sh"; '
              'find_python || { echo; echo "The Python package needs$missing"; exit 0; }; '
              'make -s python-package PYTHON="$python" >&2 && exec "$python" -B "$1"')
    here = Path(__file__).resolve()
    environment = {**os.environ, "PYTHONPATH": str(build / "site-packages")}
    return subprocess.run(["sh", "-c", script, here.parents[1], here], cwd=build,
                          env=environment).returncode


def best_times(*works: Callable[[], Any]) -> list[float]:
    """Processor times. The works take turns, so that the machine's load touches all alike."""
    best = [float("inf")] * len(works)
    rounds, end = 0, time.perf_counter() + SECONDS_OF_REPEATS
    while rounds < 3 or time.perf_counter() < end:
        for i, work in enumerate(works):
            start = time.process_time()
            work()
            best[i] = min(best[i], time.process_time() - start)
        rounds += 1
    return best


def convex_hulls() -> int:
    import numpy as np
    from scipy.spatial import ConvexHull

    import hullwright as hw

    def used(hull: Any) -> Any:
        return (hull.volume, hull.area, len(hull.vertices), len(hull.simplices),
                len(hull.neighbors), len(hull.equations))

    print("\n### ConvexHull\n\n| Dimensions | Points | Cloud | Ours | SciPy | Speed | Made only | "
          "Aim |\n| ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: |", flush=True)
    faults = 0
    speeds: dict[int, list[float]] = {1: [], 2: []}
    for dimension, count, aim in HULLS:
        for cloud in CLOUDS[:2 if dimension > 4 else 3]:
            random = np.random.default_rng(0)
            shape = (count, dimension)
            points = random.random(shape) if cloud == "cube" else random.normal(size=shape)
            if cloud == "sphere":
                points /= np.linalg.norm(points, axis=1, keepdims=True)
            if not np.allclose(used(hw.ConvexHull(points)), used(ConvexHull(points)), rtol=1e-3):
                faults += 1
                print(f"| {dimension} | {count} | {cloud} | FAILED: it differs from SciPy's |")
                continue
            ours, peer, ours_made, peer_made = best_times(
                lambda: used(hw.ConvexHull(points, threads=1)), lambda: used(ConvexHull(points)),
                lambda: hw.ConvexHull(points, threads=1), lambda: ConvexHull(points))
            speeds[aim].append(peer / ours)
            print(f"| {dimension} | {count} | {cloud} | {1e3 * ours:.2f} ms | "
                  f"{1e3 * peer:.2f} ms | {peer / ours:.1f} | {peer_made / ours_made:.1f} | "
                  f"{aim} |", flush=True)
    for aim, found in speeds.items():
        mean = statistics.geometric_mean(found)
        print(f"| **Geometric mean** | | | | | **{mean:.1f}** | | {aim} |")
    return faults


def flux_spaces() -> int:
    """COBRApy's grid has 20 values of two fluxes, and the least and greatest growth at each."""
    try:
        import cobra
    except ImportError:
        print("\nCOBRApy is missing: install python3-cobra")
        return 0
    import numpy as np

    import hullwright as hw

    model = cobra.io.read_sbml_model(str(Path(cobra.__file__).parent / "data/iJO1366.xml.gz"))
    print("\n### Production envelopes of iJO1366\n\n| Growth and | Vertices | Ours | COBRApy | "
          "Speed |\n| --- | ---: | ---: | ---: | ---: |", flush=True)
    faults = 0
    for pair in ENVELOPES:
        start = time.process_time()
        grid = cobra.flux_analysis.production_envelope(model, list(pair), objective=GROWTH)
        peer = time.process_time() - start
        space = hw.flux_space(model, [*pair, GROWTH])
        points = grid[[*pair, "flux_maximum"]].dropna().to_numpy()
        if (space.locate(points).distances.max() > 1e-5
                or not np.isclose(space.vertices[:, 2].max(), model.slim_optimize())):
            faults += 1
            print(f"| {', '.join(pair)} | FAILED: it differs from COBRApy's |")
            continue
        ours, = best_times(lambda: hw.flux_space(model, [*pair, GROWTH], threads=1))
        print(f"| {', '.join(pair)} | {len(space.vertices)} | {ours:.2f} s | {peer:.2f} s | "
              f"{peer / ours:.1f} |", flush=True)
    return faults


if __name__ == "__main__":
    sys.exit(bool(convex_hulls() + flux_spaces()))
