"""Multi-objective linear programs, beside inner and Bensolve."""

import filecmp
import json
import shutil
from pathlib import Path
from typing import Any, Optional

from measure import Run, Table, run_once
from published import SHORT_SET, difference, entropy_counts, read_rows
from setting import Setting, find_peer

HEAVY_ENUMERATION = ["10-12-1009-a", "21-22-87-a", "22-21-88-b", "22-30-139-a", "22-42-220-a",
                     "27-28-218-a"]
HEAVY_PROGRAMS = ["10-362-3897-a", "10-707-8891-a", "10-779-10017-a"]
CORPUS_SECONDS = 600


def entropy_fault(setting: Setting, name: str, result: Any) -> Optional[str]:
    """Compares the counts, and the vertices in vertices.csv, with the published ones."""
    counts = entropy_counts(setting.corpus)[name]
    if not result or (result["counts"]["vertices"], result["counts"]["facets"]) != counts:
        return "not the published counts"
    lines = (setting.folder / "vertices.csv").read_text().splitlines()[1:]
    return difference([[float(word) for word in line.split(",")] for line in lines],
                      read_rows(setting.corpus / "entropy" / f"{name}.vertices"))


def time_bensolve(setting: Setting, program: Path, cap: float, *flags: str) -> Optional[Run]:
    """None if it refuses the problem."""
    image = setting.folder / "problem_img_p.sol"
    image.unlink(missing_ok=True)
    run = setting.time(program, "problem.vlp", "-m", "0", *flags, cap=cap)
    return run if image.exists() or not run.finished else None


def entropy(setting: Setting, title: str, names: list[str], with_bensolve: bool) -> int:
    """Bensolve is stopped once it has taken longer than inner."""
    inner, bensolve = find_peer("INNER"), with_bensolve and find_peer("BENSOLVE")
    table = Table(title)
    for name in names:
        shutil.copyfile(setting.corpus / "entropy" / f"{name}.vlp", setting.folder / "problem.vlp")
        ours, result = setting.ours("solve", "problem.vlp", "-o", "vertices.csv")
        peers = {}
        if inner:
            peers["inner"] = setting.time(inner, "-y-", "--PrintVertices=0", "-ov", "inner.out",
                                          "problem.vlp")
        cap = peers["inner"].seconds if inner else setting.cap
        run = bensolve and time_bensolve(setting, bensolve, cap, "-b", "-A", "dual", "-a", "dual")
        if run:
            peers["Bensolve"] = run
        table.add(name, ours, entropy_fault(setting, name, result), peers)
    return table.close()


def short(setting: Setting) -> int:
    return entropy(setting, "The short set", SHORT_SET, True)


def enumeration(setting: Setting) -> int:
    return entropy(setting, "Heavy enumeration", HEAVY_ENUMERATION, False)


def heavy_programs(setting: Setting) -> int:
    return entropy(setting, "Heavy linear programs", HEAVY_PROGRAMS, False)


def examples(setting: Setting) -> int:
    """Bensolve's primal algorithm is stopped once it has taken longer than its dual one."""
    bensolve = find_peer("BENSOLVE")
    table = Table("Bensolve's examples")
    for name, eps in ("ex07", "0.05"), ("ex07", "0.005"), ("ex09", "0.01"), ("ex10", ""):
        shutil.copyfile(setting.corpus / "bensolve" / f"{name}.vlp", setting.folder / "problem.vlp")
        ours, result = setting.ours("solve", "problem.vlp", "--eps", eps or "0")
        peers: dict[str, Run] = {}
        for way in "dual", "primal":
            cap = min([setting.cap, *(run.seconds for run in peers.values())])
            run = bensolve and time_bensolve(setting, bensolve, cap, "-A", way, "-a", way,
                                             *(["-e", eps] if eps else []))
            if run:
                peers[f"Bensolve, {way}"] = run
        right = result and (result["error_bound"] <= float(eps) if eps
                            else result["counts"]["vertices"] == 1368)
        table.add(name + (eps and f", eps {eps}"), ours, None if right else "a wrong result", peers)
    return table.close()


def threads(setting: Setting) -> int:
    table = Table("Two threads")
    for name in HEAVY_ENUMERATION + HEAVY_PROGRAMS:
        problem = setting.corpus / "entropy" / f"{name}.vlp"
        alone = setting.ours("solve", problem, "-o", "alone.csv")[0]
        shared = setting.ours("solve", problem, "-o", "shared.csv", threads=2)[0]
        same = filecmp.cmp(setting.folder / "alone.csv", setting.folder / "shared.csv", False)
        table.add(name, shared, None if same else "another result", {"one thread": alone})
    return table.close()


def corpus(setting: Setting) -> int:
    """The whole entropy corpus, on all cores."""
    print("\n### The entropy corpus\n\n| Problem | Ours | Memory | Published counts |\n"
          "| --- | ---: | ---: | --- |")
    counts, right = entropy_counts(setting.corpus), 0
    for name, published in counts.items():
        run = run_once([setting.hullwright, "solve", setting.corpus / "entropy" / f"{name}.vlp",
                        "--quiet", "--json", "--brief"], setting.folder, CORPUS_SECONDS)
        own = json.loads(run.output)["counts"] if run.output.startswith("{") else None
        found = own and (own["vertices"], own["facets"])
        right += found == published
        verdict = "yes" if found == published else f"no: {found}" if found else "not finished"
        print(f"| {name} | {run.seconds:.2f} s | {run.megabytes:.0f} MB | {verdict} |", flush=True)
    print(f"\n{right} of {len(counts)} have the published counts.")
    return 0
