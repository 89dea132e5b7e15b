"""Results: their attributes against the program's JSON, their files and their pickles."""

import copy
import gzip
import pickle
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest

import hullwright as hw

TRIANGLE = [[0, 0], [4, 0], [0, 3], [1, 1]]


def strip() -> hw.Polyhedron:
    return hw.Polyhedron.from_inequalities([[1, 0], [-1, 0], [2, 0], [0, -1]], [1, 0, 5, 0],
                                           variables=["u", "v"])


RESULTS: dict[str, Callable[[], hw.Result]] = {
    "polygon": lambda: hw.hull(TRIANGLE),
    "solid": lambda: hw.hull(np.random.default_rng(2).normal(size=(50, 3))),
    "exact": lambda: hw.hull(TRIANGLE, exact=True),
    "approximate": lambda: hw.hull(np.random.default_rng(2).normal(size=(500, 2)), eps=0.3),
    "vertices only": lambda: hw.hull(np.eye(6), vertices_only=True),
    "stopped": lambda: hw.hull(np.random.default_rng(2).normal(size=(500, 6)),
                               progress=lambda _: False),
    "point": lambda: hw.hull([[1, 2]]),
    "unbounded": strip,
    "line": lambda: hw.Polyhedron.from_generators([[0, 1]], lines=[[1, 0]]),
    "empty": lambda: hw.Polyhedron.from_inequalities([[1], [-1]], [0, -1]),
    "location": lambda: strip().locate([[0.5, 1], [4, -4]]),
    "location in nothing": lambda: hw.Polyhedron.from_inequalities([[0]], [-1]).locate([[1]]),
    "reduction": lambda: strip().reduce(),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_each_key_of_the_json_is_an_attribute(kind: str, agree: Callable[[Any, Any], bool]) -> None:
    result: Any = RESULTS[kind]()
    for key, value in result.to_dict().items():
        rounded = kind == "exact" and key in result.rounded
        assert agree(getattr(result.rounded if rounded else result, key), value), key


@pytest.mark.parametrize("kind", RESULTS)
def test_a_pickle_and_a_file_lose_nothing(kind: str, tmp_path: Path) -> None:
    result = RESULTS[kind]()
    early = pickle.loads(pickle.dumps(result))
    result.save(tmp_path / "result.json")
    for twin in early, pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert type(twin) is type(result) and str(twin) == repr(result)
    for twin in early, hw.load(tmp_path / "result.json"):
        assert type(twin) is type(result)
        for key, value in twin.to_dict().items():
            expected = result.to_dict()[key]
            assert value == expected or np.allclose(value, expected, rtol=1e-12), key
        assert twin.to_dict().keys() == result.to_dict().keys()


def test_files_are_those_of_the_program(program: Callable[..., Any], tmp_path: Path) -> None:
    points = tmp_path / "points.txt"
    np.savetxt(points, np.random.default_rng(3).normal(size=(30, 3)))
    names = [f"hull.{format}" for format in "json csv ext ine off ply obj stl svg html".split()]
    program("hull", points, *(word for name in names for word in ("-o", tmp_path / name)))
    body = hw.hull(points)
    for name in names:
        body.save(tmp_path / f"python-{name}")
        assert (tmp_path / f"python-{name}").read_bytes() == (tmp_path / name).read_bytes(), name
    assert hw.load(tmp_path / "hull.ine").volume == pytest.approx(body.volume)


def test_a_summary_has_the_figures() -> None:
    lines = [line.split() for line in str(hw.hull(TRIANGLE)).splitlines()]
    assert lines[0] == "Convex hull of 4 points".split()
    assert ["vertices", "3"] in lines and ["area", "6"] in lines
    assert "infeasible" in str(RESULTS["empty"]()) and "stopped" in str(RESULTS["stopped"]())


def test_a_failed_save_leaves_the_file_alone(tmp_path: Path) -> None:
    path = tmp_path / "body.stl"
    path.write_text("earlier")
    with pytest.raises(hw.InputError):
        hw.hull(np.eye(5)).save(path)
    assert path.read_text() == "earlier"
    with pytest.raises(hw.InputError, match=r"must end in one of \.json"):
        hw.hull(TRIANGLE).save(tmp_path / "body.doc")
    with pytest.raises(hw.OutputError, match="cannot be written"):
        hw.hull(TRIANGLE).save(tmp_path / "nowhere" / "body.json")


@pytest.mark.parametrize("content, message", [
    (b"", "not a JSON result"),
    (b'{\n"format": }', r"bad\.json:2"),
    (b"[1]", "not a result"),
    (b'{"format": 2, "command": "hull"}', "later release"),
    (b'{"format": 1, "command": "hull"}', "'status' is missing"),
    (b'{"format": 1, "command": "poly", "kept": []}', "is missing"),
    (b'{"format": "1", "command": []}', "not a whole"),
    (gzip.compress(b"{}")[:-3], "not a whole"),
])
def test_a_damaged_file_is_refused(content: bytes, message: str, tmp_path: Path) -> None:
    (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(hw.InputError, match=message):
        hw.load(tmp_path / "bad.json")
