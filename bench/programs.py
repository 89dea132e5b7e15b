"""Multi-objective linear programs, beside inner and Bensolve."""

import shutil
from pathlib import Path
from typing import Any, Optional

from measure import Run, Table
from published import SHORT_SET, difference, entropy_counts, read_rows
from setting import Setting, find_peer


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
