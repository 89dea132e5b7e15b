"""The examples on models, against SciPy and against closed forms."""

import math
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial import ConvexHull


@pytest.fixture
def example(top: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Callable[[str], Any]:
    """Runs one, and gives its variables."""
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(top / "examples" / name))


def follow(field: Callable[..., Any], start: Any, times: Any) -> Any:
    return solve_ivp(field, (0, times[-1]), start, "LSODA", times, rtol=1e-9, atol=1e-12).y.T


def futile_cycle(t: float, state: Any) -> list[float]:
    M, Mp, Mpp, E, F, E_M, E_Mp, F_Mpp, F_Mp = state
    b1, b2 = 20 * M * E - E_M, 2 * Mp * E - E_Mp
    b3, b4 = 2 * Mpp * F - F_Mpp, 5 * Mp * F - F_Mp
    c1, c2, c3, c4 = 2 * E_M, E_Mp, 0.5 * F_Mpp, F_Mp
    return [c4 - b1, c1 - b2 + c3 - b4, c2 - b3, c1 - b1 + c2 - b2, c3 - b3 + c4 - b4,
            b1 - c1, b2 - c2, b3 - c3, b4 - c4]


def test_scipy_confirms_the_verdict(example: Callable[[str], Any], needs_sbml: None) -> None:
    variables = example("verdict.py")
    result, witness = variables["result"], variables["result"].witness
    start = [2, 0, 0, 0.3, 0.1, 0, 0, 0, 0]
    hull = ConvexHull(follow(futile_cycle, start, 60 * np.linspace(0, 1, 2000) ** 2)[:, 2:4])
    mixture = witness.weights @ follow(futile_cycle, start, witness.times)
    end = follow(futile_cycle, mixture, [witness.time])[0, 2:4]
    escape = np.max(hull.equations @ [*end, 1])
    assert result.forward_closed is False and result.volume == pytest.approx(hull.volume, 1e-4)
    assert [witness.escape, variables["distance"]] == pytest.approx([escape, escape], 1e-3)
    assert escape > 0.06 and Path("verdict.html").exists()


def test_the_design_is_a_tank_with_a_bypass(example: Callable[[str], Any]) -> None:
    """A tank that leaves A makes B = (1 - A) A / (1 + 20 A^2), so the steepest line from the feed
    touches that curve at A = 1 / sqrt(20)."""
    region = example("design.py")["region"]
    _, tank, mixer = region.optimum.network
    best = 0.4 / (2 * math.sqrt(20))
    assert tank.point[0] == pytest.approx(1 / math.sqrt(20), 1e-4) and "mix" in mixer
    assert region.optimum.value == pytest.approx(best, 1e-7) and region.bound.proved
    assert best <= region.optimum.bound < 1.001 * best and region.body <= region.outer_body


def test_the_sweep_runs_on_a_local_cluster(top: Path, tmp_path: Path) -> None:
    """The curve bends inward at the feed, so that mixing reaches more, exactly if k > 1/2."""
    pytest.importorskip("distributed")
    printed = subprocess.run([sys.executable, top / "examples/sweep.py"], cwd=tmp_path, check=True,
                             env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)},
                             text=True, stdout=subprocess.PIPE).stdout
    rows = re.findall(r"k = (\S+) +area = (\S+) +forward closed: (\w+)", printed)
    assert len(rows) == 8
    for k, area, verdict in ((float(k), float(area), verdict) for k, area, verdict in rows):
        curve = follow(lambda t, y: [-y[0] - 2 * k * y[0] ** 2, y[0] - y[1]], [1, 0],
                       30 * np.linspace(0, 1, 2000) ** 2)
        assert area == pytest.approx(ConvexHull(curve).volume, 1e-3) and verdict == str(k < 0.5)
