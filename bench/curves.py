"""The hull of a sampled curve, beside the paper's route: Bensolve on the lifted program."""

import math
import re
from pathlib import Path

from measure import Table
from programs import time_bensolve
from setting import Setting, find_peer

MODEL = Path(__file__).resolve().parent.parent / "examples" / "degree-14.model"
SAMPLES = 10000


def sample_curve() -> list[list[float]]:
    """Each coordinate of the model is a sum of terms such as 0.06742*sin(2*w*t), with w = 2 pi."""
    coordinates = re.split(r"\w\(t\) *=", re.sub("#.*", "", MODEL.read_text()))[1:]
    waves = [re.findall(r"(-?[\d.]+)\*(cos|sin)\((\d*)\*?w\*t\)", re.sub(r"\s", "", text))
             for text in coordinates]
    return [[sum(float(size) * getattr(math, wave)(int(turns or 1) * math.tau * i / SAMPLES)
                 for size, wave, turns in terms) for terms in waves] for i in range(SAMPLES)]


def lifted_program(points: list[list[float]]) -> str:
    """Proposition 4.2: minimise (y, -sum y) over the mixtures y of the points."""
    count, objectives = len(points), len(points[0]) + 1
    lines = [f"p vlp min 1 {count} {count} {objectives} {objectives * count}", "i 1 s 1"]
    for j, point in enumerate(points, 1):
        lines += [f"a 1 {j} 1", f"j {j} l 0"]
        lines += [f"o {k} {j} {value}" for k, value in enumerate([*point, -sum(point)], 1)]
    return "\n".join([*lines, "e\n"])


def curves(setting: Setting) -> int:
    bensolve, points = find_peer("BENSOLVE"), sample_curve()
    table = Table("A sampled curve")
    (setting.folder / "points").write_text("".join(f"{x} {y} {z}\n" for x, y, z in points))
    (setting.folder / "problem.vlp").write_text(lifted_program(points))
    ours, result = setting.ours("hull", "points")
    peer = bensolve and time_bensolve(setting, bensolve, setting.cap, "-b", "-a", "dual")
    right = result and abs(result["volume"] / 7.8712 - 1) < 1e-4
    table.add(f"{SAMPLES} samples of degree-14", ours, None if right else "a wrong volume",
              {"Bensolve, dual": peer} if peer else {})
    return table.close()
