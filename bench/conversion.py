"""Vertex enumeration from inequalities, beside lrs and cddlib, in CPU time."""

import itertools
import math
import random
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Optional

from measure import Run, Table
from setting import Setting, find_peer

Rows = list[list[int]]
# A peer is stopped once it has taken this many times as long as we did, and at least a few seconds.
PEER_FACTOR, LEAST_PEER_SECONDS = 100, 5


def cube(d: int) -> Rows:
    return [[1] + [sign * (k == j) for k in range(d)] for j in range(d) for sign in (1, -1)]


def permutohedron(n: int) -> Rows:
    """In the first n - 1 coordinates, since all n have a fixed sum."""
    total = n * (n + 1) // 2
    return [[total * (n - 1 in part) - m * (m + 1) // 2]
            + [(k in part) - (n - 1 in part) for k in range(n - 1)]
            for m in range(1, n) for part in itertools.combinations(range(n), m)]


def cyclic_polar(n: int, d: int) -> Rows:
    points = [[t**k for k in range(1, d + 1)] for t in range(1, n + 1)]
    sums = [sum(column) for column in zip(*points)]
    return [[n] + [s - n * x for s, x in zip(sums, point)] for point in points]


def cyclic_facets(n: int, d: int) -> int:
    """By the upper bound theorem."""
    return math.comb(n - (d + 1) // 2, d // 2) + math.comb(n - d // 2 - 1, (d - 1) // 2)


def metric(n: int) -> Rows:
    pairs = list(itertools.combinations(range(n), 2))
    rows = []
    for triple in itertools.combinations(range(n), 3):
        sides = list(itertools.combinations(triple, 2))
        rows.append([2] + [-(pair in sides) for pair in pairs])
        rows += [[0] + [-1 if pair == side else int(pair in sides) for pair in pairs]
                 for side in sides]
    return rows


def tangent_planes(n: int, d: int) -> Rows:
    draw = random.Random(n)
    normals = [[draw.gauss(0, 1) for _ in range(d)] for _ in range(n)]
    return [[10**6] + [round(1e6 * x / math.hypot(*normal)) for x in normal] for normal in normals]


# Each with its number of vertices, where that is known without a peer.
PROBLEMS: dict[str, tuple[Callable[[], Rows], Optional[int]]] = {
    "12-cube": (lambda: cube(12), 2**12),
    "14-cube": (lambda: cube(14), 2**14),
    "Permutohedron of 7": (lambda: permutohedron(7), math.factorial(7)),
    "Permutohedron of 8": (lambda: permutohedron(8), math.factorial(8)),
    "Cyclic polar, 100 rows, 4-D": (lambda: cyclic_polar(100, 4), cyclic_facets(100, 4)),
    "Cyclic polar, 40 rows, 6-D": (lambda: cyclic_polar(40, 6), cyclic_facets(40, 6)),
    "Cyclic polar, 22 rows, 10-D": (lambda: cyclic_polar(22, 10), cyclic_facets(22, 10)),
    "Metric polytope of 6": (lambda: metric(6), 544),
    "1,000 tangent planes, 3-D": (lambda: tangent_planes(1000, 3), None),
    "200 tangent planes, 5-D": (lambda: tangent_planes(200, 5), None),
    "40 tangent planes, 8-D": (lambda: tangent_planes(40, 8), None),
}


def rows_listed(text: str) -> int:
    """In the last V-representation, since lrs starts again when its integers overflow."""
    return len(re.findall(r"^ *[01] ", text.rpartition("begin")[2].partition("end")[0], re.M))


def in_cpu_time(run: Run) -> Run:
    return replace(run, seconds=run.cpu_seconds)


def conversion(setting: Setting) -> int:
    lrs, scdd = find_peer("lrs"), find_peer("scdd_gmp")
    if not lrs or not scdd:
        return 0
    table = Table("Vertex enumeration")
    volumes: list[tuple[str, Run, Run]] = []
    for name, (make, known) in PROBLEMS.items():
        rows = make()
        body = "".join(" ".join(map(str, row)) + "\n" for row in rows)
        (setting.folder / "rows.ine").write_text(
            f"H-representation\nbegin\n{len(rows)} {len(rows[0])} integer\n{body}end\n")
        ours, result = setting.ours("poly", "convert", "rows.ine", "--no-volume", "-o", "ours.ext")
        cap = min(setting.cap, max(LEAST_PEER_SECONDS, PEER_FACTOR * ours.seconds))
        peers = {"lrs": setting.time(lrs, "rows.ine", cap=cap)}
        peers["scdd_gmp"] = setting.time(scdd, "rows.ine", cap=min(cap, 1.5 * peers["lrs"].seconds))
        expected = known or rows_listed(peers["lrs"].output)
        found = result["counts"]["vertices"] + result["counts"]["rays"] if result else None
        table.add(name, in_cpu_time(ours),
                  None if found == expected else f"{found} vertices, not {expected}",
                  {peer: in_cpu_time(run) for peer, run in peers.items()})
        if name != "Metric polytope of 6":  # the one that is not simple
            whole = setting.ours("poly", "convert", "rows.ine", "-o", "ours.ext")[0]
            volumes.append((name, in_cpu_time(ours), in_cpu_time(whole)))
    faults = table.close()
    print("\n| Problem | Without the volume | With it | Ratio |\n| --- | ---: | ---: | ---: |")
    for name, bare, whole in volumes:
        print(f"| {name} | {bare.seconds:.3f} s | {whole.seconds:.3f} s | "
              f"{whole.seconds / bare.seconds:.1f} |")
    return faults
