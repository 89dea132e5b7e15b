"""The Netlib programs with added objectives, beside Bensolve."""

import filecmp
import json
import random
import re
import statistics
from pathlib import Path
from typing import Optional

from measure import Run, Table, Word, run_once
from netlib_programs import with_objectives
from programs import time_bensolve
from setting import Setting, find_peer

LARGE = ["greenbea", "greenbeb", "80bau3b", "d2q06c", "d6cube", "fit2d"]
HUGE = ["dfl001", "fit2p", "maros-r7", "pilot", "pilot87"]
LARGE_SECONDS = 60
# Bensolve is timed where it needs between these two.
LEAST_SECONDS, MOST_SECONDS = 0.2, 10.0
# Its primal algorithm is timed on the files of up to this size.
SMALL_BYTES = 20000
# Two fronts agree if their weighted sums do, to this share of the objectives' sizes.
AGREEMENT, WEIGHTED_SUMS = 1e-6, 200
UNDER_EPS = [("bensolve/ex07.vlp", "0.005"), ("entropy/10-12-888-a.vlp", "0.01"),
             ("entropy/22-22-88-d.vlp", "0.01"), ("entropy/10-338-3725-a.vlp", "0.01"),
             ("entropy/10-362-3897-a.vlp", "0.05"), ("d2q06c 2", "1"), ("25fv47 3", "0.3"),
             ("pilot4 3", "1")]

Vertices = list[list[float]]


def write_problem(setting: Setting, name: str, objectives: int) -> None:
    (setting.folder / "problem.vlp").write_text(with_objectives(setting.corpus, name, objectives))


def solve_once(setting: Setting, *options: Word) -> tuple[Vertices, int]:
    """The vertices, and the number of pivots."""
    result = setting.folder / "result.json"
    run = run_once([setting.hullwright, "solve", "problem.vlp", "--threads", "1", "--verbose", "-o",
                    result, *options], setting.folder, setting.cap)
    pivots = re.search(r"(\d+) pivots", run.output)
    if not pivots or "warning" in run.output:
        return [], 0
    return json.loads(result.read_text())["vertices"], int(pivots[1])


def gaps(ours: Vertices, theirs: Vertices) -> list[float]:
    """For seeded weights, how much lower our least weighted sum is than the other."""
    sizes = [max(abs(vertex[k]) for vertex in ours) or 1 for k in range(len(ours[0]))]
    source = random.Random(1)
    found = []
    for _ in range(WEIGHTED_SUMS):
        weights = [source.random() ** 4 / size for size in sizes]
        least = [min(sum(w * y for w, y in zip(weights, vertex)) for vertex in front)
                 for front in (ours, theirs)]
        found.append(least[1] - least[0])
    return found


def peer_front(setting: Setting, bensolve: Path, way: str) -> tuple[Optional[Run], Vertices]:
    """No run if it fails, or needs too much or too little time."""
    run = time_bensolve(setting, bensolve, MOST_SECONDS, "-A", way, "-a", way)
    if not run or not run.finished or run.seconds < LEAST_SECONDS:
        return None, []
    rows = map(str.split, (setting.folder / "problem_img_p.sol").read_text().splitlines())
    return run, [[float(word) for word in row[1:]] for row in rows if row[0] == "1"]


def print_pivots(rows: list[tuple[str, int, int]]) -> None:
    """Each row has a name, the vertices and the pivots. A pivot comes to one new vertex at most, so
    a walk from the first needs one for each of the others."""
    if not rows:
        return
    print("\n| Problem | Vertices | Pivots for each | Least for a walk |\n"
          "| --- | ---: | ---: | ---: |")
    for name, vertices, pivots in rows:
        print(f"| {name} | {vertices} | {pivots / vertices:.1f} | {1 - 1 / vertices:.1f} |")
    print(f"| **Median** | | **{statistics.median(row[2] / row[1] for row in rows):.1f}** | |")


def beside_bensolve(setting: Setting, way: str, objectives: list[int], names: list[str]) -> int:
    """Its points are feasible. So a lower sum of its own is our fault, and a higher one its."""
    bensolve = find_peer("BENSOLVE")
    if not bensolve:
        return 0
    table = Table(f"Netlib with {' and '.join(map(str, objectives))} objectives, {way} algorithm")
    pivot_rows, wrong = [], []
    for name, count in ((name, count) for count in objectives for name in names):
        write_problem(setting, name, count)
        label = name if len(objectives) == 1 else f"{name}, {count}"
        peer, theirs = peer_front(setting, bensolve, way)
        if not peer or not theirs:
            continue
        options = ["--algorithm", way] if way == "primal" else []
        ours, pivots = solve_once(setting, *options)
        found = gaps(ours, theirs) if ours else [-1]
        if min(found) >= -AGREEMENT and max(found) > AGREEMENT:
            wrong.append(label)
            continue
        table.add(label, setting.ours("solve", "problem.vlp", *options)[0],
                  "a wrong result" if min(found) < -AGREEMENT else None, {"Bensolve": peer})
        if ours and way == "dual":
            pivot_rows.append((label, len(ours), pivots))
    faults = table.close()
    print(f"\nLeft out, since Bensolve's front is incomplete: {'; '.join(wrong) or 'none'}.")
    print_pivots(pivot_rows)
    return faults


def names_up_to(setting: Setting, size: float) -> list[str]:
    files = (setting.corpus / "netlib").glob("*.mps.gz")
    names = {file.name.removesuffix(".mps.gz") for file in files if file.stat().st_size <= size}
    return sorted(names - set(LARGE + HUGE))


def two_objectives(setting: Setting) -> int:
    return beside_bensolve(setting, "dual", [2], names_up_to(setting, float("inf")))


def three_objectives(setting: Setting) -> int:
    return beside_bensolve(setting, "dual", [3], names_up_to(setting, float("inf")))


def primal(setting: Setting) -> int:
    return beside_bensolve(setting, "primal", [2, 3], names_up_to(setting, SMALL_BYTES))


def large(setting: Setting) -> int:
    table = Table("Large Netlib programs with 2 objectives")
    pivot_rows = []
    for name in LARGE:
        write_problem(setting, name, 2)
        run = run_once([setting.hullwright, "solve", "problem.vlp", "--threads", "1", "--quiet"],
                       setting.folder, LARGE_SECONDS)
        vertices, pivots = solve_once(setting)
        table.add(name, run, None if vertices else "no result, or a warning", {})
        if vertices:
            pivot_rows.append((name, len(vertices), pivots))
    faults = table.close()
    print_pivots(pivot_rows)
    return faults


def threads_under_eps(setting: Setting) -> int:
    table = Table("Two threads under a tolerance")
    for name, eps in UNDER_EPS:
        problem = setting.corpus / name
        if " " in name:
            write_problem(setting, name.split()[0], int(name.split()[1]))
            problem = setting.folder / "problem.vlp"
        alone = setting.ours("solve", problem, "--eps", eps, "-o", "alone.csv")[0]
        shared = setting.ours("solve", problem, "--eps", eps, "-o", "shared.csv", threads=2)[0]
        same = filecmp.cmp(setting.folder / "alone.csv", setting.folder / "shared.csv", False)
        table.add(f"{Path(name).stem}, eps {eps}", shared, None if same else "another result",
                  {"one thread": alone})
    return table.close()
