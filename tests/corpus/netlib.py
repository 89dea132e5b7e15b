"""Checks both algorithms on Netlib programs with added objectives, from the corpus that the
argument names: against the published optima, each other, a proof, raised bounds and
penalties."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from netlib_programs import with_objectives

# The published optimum of each program's own objective.
OPTIMA = {"adlittle": 2.254949632e5, "afiro": -4.647531429e2, "agg": -3.599176729e7,
          "blend": -3.081214985e1, "bore3d": 1.373080394e3, "capri": 2.690012914e3,
          "degen2": -1.435178e3, "kb2": -1.749900130e3, "lotfi": -2.526470606e1,
          "scorpion": 1.878124823e3, "scsd6": 5.050000008e1, "share1b": -7.658931858e4,
          "stocfor1": -4.113197622e4, "tuff": 2.921477651e-1}
PROVED = ["afiro", "blend", "bore3d", "kb2"]
RAISED = ["bore3d", "capri", "share1b", "tuff"]
PENALISED = ["adlittle", "capri", "lotfi"]

Vertices = list[list[float]]


def program(name: str, objectives: int) -> str:
    return with_objectives(Path(sys.argv[1]), name, objectives)


def solve(text: str, *options: str) -> Vertices:
    """A warning counts as a failure."""
    with tempfile.NamedTemporaryFile("w", suffix=".vlp") as file:
        file.write(text)
        file.flush()
        run = subprocess.run([os.environ["HULLWRIGHT"], "solve", file.name, "--json", *options],
                             capture_output=True, text=True, check=True, timeout=120)
    if "warning" in run.stderr:
        raise ValueError(run.stderr.strip())
    return json.loads(run.stdout)["vertices"]


def difference(found: Vertices, expected: Vertices) -> str | None:
    if len(found) != len(expected):
        return f"{len(found)} vertices, not {len(expected)}"
    margins = [1e-9 * max(map(abs, axis)) for axis in zip(*expected)]
    for vertex in expected:
        if not any(all(abs(a - b) <= margin for a, b, margin in zip(vertex, other, margins))
                   for other in found):
            return f"{vertex} is missing"
    return None


def algorithms(name: str, objectives: int) -> str | None:
    text = program(name, objectives)
    dual = solve(text, "--algorithm", "dual")
    least = min(vertex[0] for vertex in dual)
    if abs(least - OPTIMA[name]) > 1e-8 * abs(OPTIMA[name]):
        return f"the optimum is {least}, not {OPTIMA[name]}"
    return difference(solve(text, "--algorithm", "primal"), dual)


def proved(name: str, objectives: int) -> str | None:
    text = program(name, objectives)
    return difference(solve(text, "--algorithm", "primal"), solve(text, "--exact"))


def raised(name: str, objectives: int) -> str | None:
    """Each bound that a column lacks becomes 1e12."""
    text = program(name, objectives)
    bounded = re.sub(r"(?m)^(j \d+) l (\S+)$", r"\1 d \2 1e12", text)
    bounded = re.sub(r"(?m)^(j \d+) f$", r"\1 d -1e12 1e12", bounded)
    return difference(solve(bounded), solve(text))


def penalised(name: str, objectives: int) -> str | None:
    """Every third row gets a slack, which costs 1e9 in each objective."""
    text = program(name, objectives)
    head, *lines, end = text.splitlines()
    rows, columns, entries, _, costs = map(int, head.split()[3:])
    slacks = range(1, rows + 1, 3)
    for column, row in enumerate(slacks, columns + 1):
        lines += [f"a {row} {column} 1", f"j {column} l 0"]
        lines += [f"o {k + 1} {column} 1e9" for k in range(objectives)]
    head = (f"p vlp min {rows} {columns + len(slacks)} {entries + len(slacks)} {objectives} "
            f"{costs + objectives * len(slacks)}")
    return difference(solve("\n".join([head, *lines, end, ""])), solve(text))


def main() -> None:
    checks: list[tuple[Callable[[str, int], str | None], str, int]] = [
        (check, name, objectives)
        for check, names in ((algorithms, OPTIMA), (proved, PROVED), (raised, RAISED),
                             (penalised, PENALISED))
        for name in names for objectives in (2, 3)]
    failed = 0
    for check, name, objectives in checks:
        try:
            fault = check(name, objectives)
        except (OSError, ValueError, subprocess.SubprocessError) as error:
            fault = f"no result: {error}"
        print("FAIL" if fault else "ok  ", check.__name__, name, objectives, fault or "",
              flush=True)
        failed += bool(fault)
    print(f"{len(checks) - failed} passed, {failed} failed")
    sys.exit(failed > 0)


main()
