"""Approximate hulls, beside the farthest-point greedy choice and beside the exact hull.

The greedy choice and the distances are computed here, by SciPy's non-negative least squares."""

import heapq
import json
import statistics
import subprocess
import time
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Iterator

from setting import Setting

MOST_RATIO = 1.25
WEIGHT = 1e5  # of the equation that makes the weights sum to 1, for points of size 1


def clouds() -> Iterator[tuple[str, Any, tuple[float, ...]]]:
    np = import_module("numpy")
    random = np.random.default_rng(1)

    def ellipsoid(count: int, *axes: float) -> tuple[str, Any]:
        points = random.normal(size=(count, len(axes)))
        return (f"{count:,} on axes {', '.join(map(str, axes))}",
                points / np.linalg.norm(points, axis=1)[:, None] * axes)

    yield *ellipsoid(2000, 1, 1, 1), (0.1, 0.01)
    yield *ellipsoid(2000, 10, 0.1, 0.1), (0.1, 0.01)
    yield *ellipsoid(2000, 1, 1, 0.01), (0.01,)
    yield *ellipsoid(2000, 5, 1), (0.001,)
    yield *ellipsoid(2000, 3, 1, 0.3, 0.1), (0.1,)
    yield *ellipsoid(500, 2, 1, 1, 0.3, 0.1, 0.1), (0.4,)
    yield "5,000 Gaussian in space", random.normal(size=(5000, 3)), (0.3,)
    yield "5,000 in a 4-D cube", random.random((5000, 4)), (0.1,)


def distance(target: Any, points: Any) -> float:
    np, nnls = import_module("numpy"), import_module("scipy.optimize").nnls
    offsets = (points - target).T
    weights = nnls(np.vstack([offsets, np.full(len(points), WEIGHT)]),
                   np.append(np.zeros(len(target)), WEIGHT), maxiter=50 * len(points))[0]
    return float(np.linalg.norm(offsets @ weights) / weights.sum())


def greedy(points: Any, eps: float) -> int:
    """The number of points that it takes, and at least a simplex. Distances only fall, so an old
    one is a bound."""
    chosen = [int(((points - points.mean(axis=0)) ** 2).sum(axis=1).argmax())]
    heap = [(-float("inf"), index) for index in range(len(points))]
    while heap:
        index = heapq.heappop(heap)[1]
        gap = distance(points[index], points[chosen])
        if gap > eps and heap and gap < -heap[0][0]:
            heapq.heappush(heap, (-gap, index))
        elif gap > eps:
            chosen.append(index)
    return max(len(chosen), len(points[0]) + 1)


def hull(setting: Setting, *options: str) -> tuple[Any, float]:
    """The result, and the least time of a few runs that write only a summary."""
    command = [str(setting.hullwright), "hull", str(setting.folder / "points.txt"),
               "--threads", "1", *options]
    seconds = []
    for _ in range(7):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=setting.cap)
        seconds.append(time.perf_counter() - start)
    output = subprocess.run([*command, "--json"], stdout=subprocess.PIPE, check=True).stdout
    return json.loads(output), min(seconds)


def is_reached(result: Any, far: Any, near: Any, eps: float) -> bool:
    """Whether the bound is the distance of the farthest of some points from the hull of others."""
    reached = max(distance(point, near) for point in far)
    return bool(abs(reached - result["error_bound"]) <= 1e-4 * eps and result["error_bound"] <= eps)


def eps(setting: Setting) -> int:
    if not find_spec("scipy"):
        print("\nSciPy is missing: install python3-scipy")
        return 0
    np = import_module("numpy")
    print("\n### Approximate hulls\n\n| Points | ε | Vertices | Greedy | Time | Outer facets |"
          " Time |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: |", flush=True)
    ratios, faults = [], 0
    for name, points, tolerances in clouds():
        np.savetxt(setting.folder / "points.txt", points)
        exact_seconds = hull(setting)[1]
        for tolerance in tolerances:
            inner, inner_seconds = hull(setting, "--eps", str(tolerance))
            outer, outer_seconds = hull(setting, "--eps", str(tolerance), "--algorithm", "primal")
            facets, reference = np.array(outer["facets"]), greedy(points, tolerance)
            ratios.append(len(inner["vertices"]) / reference)
            sound = (is_reached(inner, points, np.array(inner["vertices"]), tolerance) and
                     is_reached(outer, np.array(outer["vertices"]), points, tolerance) and
                     (points @ facets[:, :-1].T - facets[:, -1]).max() <= 1e-12 and
                     ratios[-1] <= MOST_RATIO)
            faults += not sound
            print(f"| {'' if sound else 'FAILED: '}{name} | {tolerance} | {len(inner['vertices'])} "
                  f"| {reference} | {inner_seconds / exact_seconds:.1f} | {len(facets)} | "
                  f"{outer_seconds / exact_seconds:.1f} |", flush=True)
    print(f"\nThe vertices are {statistics.geometric_mean(ratios):.2f} of greedy's in the "
          f"geometric mean, and {max(ratios):.2f} at most.")
    return faults
