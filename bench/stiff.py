"""The whole of `trajectory` on large models, beside a bare integration by CVODE."""

import json
import subprocess
from pathlib import Path
from typing import Iterator

from biomodels import DEFAULT_TIME, choose_projection
from sbml_runs import unpacked
from setting import Setting

LEAST_SPECIES = 20  # a file with fewer is not read; beside-cvode counts the variables
TIMES_THE_PEER, GRACE_SECONDS = 3, 0.1
AGREEMENT = 1e-3


def problems(setting: Setting, models: Path) -> Iterator[tuple[Path, str, str]]:
    """The rows of expected.tsv, and two variables that move of each other model."""
    lines = (setting.corpus / "biomodels" / "expected.tsv").read_text().splitlines()[1:]
    for path in sorted(models.iterdir()):
        text = path.read_bytes()
        if text.count(b"<species ") + text.count(b"<rateRule") < LEAST_SPECIES:
            continue
        rows = [row for row in map(str.split, lines) if row[0] == path.stem]
        yield from ((path, row[1], row[2]) for row in rows)
        if not rows:
            course = subprocess.run([setting.hullwright, "simulate", path, "--time",
                                     str(DEFAULT_TIME), "--json"], capture_output=True).stdout
            if course:
                yield path, ",".join(choose_projection(json.loads(course))), str(DEFAULT_TIME)


def stiff(setting: Setting) -> int:
    driver = setting.make("beside-cvode", "SUNDIALS is missing: install libsundials-dev")
    if not driver:
        return 0
    print("\n### Large models\n\n| Model | Coordinates | Variables | Ours | CVODE | Ratio | "
          "Share of the budget |\n| --- | --- | ---: | ---: | ---: | ---: | ---: |", flush=True)
    times: list[tuple[float, float]] = []
    faults = 0
    with unpacked(setting.corpus / "biomodels" / "models.tar.xz", lambda name: True) as models:
        for path, projection, span in problems(setting, models):
            run = subprocess.run([driver, path, projection, span],
                                 capture_output=True, text=True, timeout=setting.cap)
            if run.returncode == 0 and len(run.stdout.split()) == 1:
                continue
            if run.returncode or not float(run.stdout.split()[-1]) <= AGREEMENT:
                faults += 1
                print(f"| {path.stem} | FAILED: {run.stdout.strip()} | | | | | |", flush=True)
                continue
            count, ours, dense, sparse, _ = map(float, run.stdout.split())
            peer = min(dense, sparse)
            times.append((ours, peer))
            print(f"| {path.stem} | {projection} | {count:.0f} | {ours:.3f} s | {peer:.3f} s | "
                  f"{ours / peer:.1f} | {ours / (TIMES_THE_PEER * peer + GRACE_SECONDS):.2f} |",
                  flush=True)
    ours, peer = map(sum, zip(*times))
    worst = max(a / (TIMES_THE_PEER * b + GRACE_SECONDS) for a, b in times)
    print(f"| **All {len(times)}** | | | {ours:.2f} s | {peer:.2f} s | **{ours / peer:.1f}** | "
          f"**at most {worst:.2f}** |")
    return faults
