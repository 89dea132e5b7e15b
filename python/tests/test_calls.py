"""Long calls: progress, stops, Ctrl-C, warnings, threads, and memory."""

import pickle
import signal
import threading
import traceback
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest

import hullwright as hw

RANDOM = np.random.default_rng(0)
# Each of these would take hours.
ENDLESS: dict[str, Callable[..., Any]] = {
    "hull": lambda **options: hw.hull(RANDOM.normal(size=(500, 16)), **options),
    "project": lambda **options: hw.project(RANDOM.normal(size=(9, 150)), RANDOM.random((80, 150)),
                                            np.ones(80), **options),
    "conversion": lambda **options: hw.Polyhedron.from_inequalities(
        RANDOM.normal(size=(500, 16)), np.ones(500), **options).status,
}
SQUARE = [[0, 0], [1, 0], [0, 1], [1, 1]]


@pytest.mark.parametrize("kind", ENDLESS)
def test_ctrl_c_ends_a_call_that_has_released_the_gil(kind: str) -> None:
    """The thread of the timer can run only while the GIL is free."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            ENDLESS[kind]()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)
    assert hw.hull(SQUARE).volume == 1


@pytest.mark.parametrize("kind", ENDLESS)
@pytest.mark.parametrize("exception", [ZeroDivisionError("mine"), SystemExit(3)])
def test_an_exception_in_a_callback_comes_back(kind: str, exception: BaseException) -> None:
    def fail(_: hw.Progress) -> None:
        raise exception

    with pytest.raises(type(exception)) as caught:
        ENDLESS[kind](progress=fail)
    assert caught.value is exception and exception.__context__ is None
    assert "fail" in [frame.name for frame in traceback.extract_tb(caught.tb)]


def test_a_time_limit_gives_what_was_reached() -> None:
    partial = ENDLESS["hull"](time_limit=0.05)
    assert partial.status == "stopped" and partial.error_bound > 0
    assert len(partial.inner.vertices) and len(partial.outer.facets)
    with pytest.raises(hw.InputError, match="stopped"):
        partial + partial
    with pytest.raises(hw.StoppedError):
        hw.ConvexHull(RANDOM.normal(size=(500, 16)), progress=lambda _: False)


def test_progress_is_silent_unless_it_is_asked_for(capfd: Any) -> None:
    reports: list[hw.Progress] = []
    hw.hull(SQUARE, progress=lambda report: reports.append(report) or hw.hull(SQUARE))
    assert (reports[-1].vertex_count, reports[-1].error_bound) == (4, 0)
    assert capfd.readouterr() == ("", "")
    hw.hull(SQUARE, progress=True)
    assert "4 vertices, 4 facets" in capfd.readouterr().err


def test_a_warning_names_the_callers_line_and_can_be_an_error(tmp_path: Path) -> None:
    path = tmp_path / "points.csv"
    path.write_text("name,x,y\na,0,0\nb,1,0\nc,0,1\nTotal,1,1\n")
    with pytest.warns(hw.HullwrightWarning, match="points.csv:5") as caught:
        assert hw.hull(path).volume == 0.5
    assert caught[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(hw.HullwrightWarning):
        warnings.simplefilter("error")
        hw.hull(path)


def test_an_error_is_a_value_error_that_pickles(tmp_path: Path) -> None:
    (tmp_path / "bad.vlp").write_text("c\np vlp\n")
    with pytest.raises(ValueError) as caught:
        hw.solve(tmp_path / "bad.vlp")
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, hw.Error) and (str(error), error.line) == (str(caught.value), 2)


def test_threads_get_their_own_results_and_exceptions() -> None:
    shared = hw.hull(RANDOM.normal(size=(200, 3)))

    def work(seed: int) -> Any:
        def fail(_: hw.Progress) -> None:
            raise KeyError(seed)

        with pytest.raises(KeyError, match=f"^{seed}$"):
            hw.solve(np.eye(2), progress=fail)
        points = np.random.default_rng(seed).normal(size=(30, 3))
        return (hw.hull(points).to_dict(), hw.project(points.T[:, :6], bounds=(0, 1)).to_dict(),
                shared.locate(2 * points).to_dict())

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(16))) == list(map(work, range(16)))


def test_ten_thousand_calls_leak_nothing(growth: Callable[..., tuple[int, int]]) -> None:
    """A leak of one block in each round would be at least twice what is allowed."""
    points = RANDOM.normal(size=(12, 3))

    def ten_calls() -> None:
        body = hw.hull(points)
        assert body.adjacency and body.locate(points).inside.all() and body.reduce().kept.size
        assert hw.ConvexHull(points).neighbors.size and hw.hull(SQUARE, exact=True).volume == 1
        assert hw.solve([[1, 0], [0, 1]], [[-1, -2]], [-2], threads=1).vertices.size
        assert hw.Polyhedron.from_inequalities([[1], [-1]], [1, 1]).volume == 2
        assert body._from_files({"json": body._write("json")}, "").vertices.size
        for fault in lambda: hw.hull([[np.nan]]), lambda: hw.hull(points, progress=lambda _: 1 / 0):
            try:
                fault()
            except (hw.InputError, ZeroDivisionError):
                continue
            raise AssertionError("there was no exception")

    size, objects = growth(ten_calls, 1000)
    assert size < 16 * 1000 and objects < 1000 / 2
