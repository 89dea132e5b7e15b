"""hw.hull: what it takes, and what it gives."""

import gc
import itertools
from fractions import Fraction
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest
import scipy.sparse

import hullwright as hw

CUBE = np.array([*itertools.product([0, 2], repeat=3), (1, 1, 1)])


def unaligned(points: Any) -> Any:
    return np.frombuffer(b"\0" + points.astype(float).tobytes(), offset=1).reshape(points.shape)


@pytest.mark.parametrize("form", [
    lambda points: points.tolist(),
    lambda points: tuple(map(tuple, points)),
    lambda points: points.astype(np.uint8),
    lambda points: points.astype(np.float16),
    lambda points: points.astype(np.longdouble),
    lambda points: points.astype(">f8"),
    lambda points: points.astype(object) * Fraction(1),
    lambda points: np.asfortranarray(points, float),
    lambda points: np.repeat(points[::-1].astype(float), 2, axis=1)[::-1, ::2],
    np.ma.masked_array, unaligned, scipy.sparse.coo_matrix, scipy.sparse.csc_matrix,
])
@pytest.mark.parametrize("exact", [False, True])
def test_any_form_of_array_gives_the_cube(form: Callable[[Any], Any], exact: bool) -> None:
    cube = hw.hull(form(CUBE), exact=exact)
    assert sorted(cube.indices) == list(range(8))
    assert (cube.vertices == CUBE[cube.indices]).all()
    assert cube.volume == pytest.approx(8)
    assert cube.counts == {"vertices": 8, "rays": 0, "lines": 0, "facets": 6}


def test_columns_name_the_variables() -> None:
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(CUBE, columns=["x", "größe", "z"]).astype({"x": "Int64", "z": float})
    assert hw.hull(frame).variables == ["x", "größe", "z"]
    assert hw.hull(frame, exact=True).variables == ["x", "größe", "z"]
    assert hw.hull(pandas.DataFrame(CUBE)).variables is None
    records = np.array([(0, 0), (1, 0), (0, 1)], dtype=[("a", int), ("b", float)])
    assert hw.hull(records).variables == ["a", "b"]
    with pytest.raises(hw.InputError, match="'p' in the column 'label'"):
        hw.hull(frame.assign(label="p"))


@pytest.mark.parametrize("points, message", [
    ([[0, 0], [1, np.nan], [0, 1]], "coordinate 1 of point 1"),
    ([[0, 0], [1, np.inf], [0, 1]], "coordinate 1 of point 1"),
    ([[0, 0], [1]], "rectangular"),
    ([[0, 0], [1, None]], "None"),
    ([["0", "1"]], "real numbers"),
    ([[0, 1j]], "real numbers"),
    ([[0, 10 ** 400]], "out of range"),
    ([1, 2, 3], r"shape \(3,\)"),
    (np.zeros((2, 2, 2)), r"shape \(2, 2, 2\)"),
    (np.zeros((0, 2)), "from 1 to"),
    (np.zeros((2, 0)), "from 1 to"),
    (np.ma.masked_equal(CUBE, 1), "masked"),
    (None, "None"),
    ("missing.csv", "missing.csv"),
])
def test_bad_points_are_refused(points: Any, message: str) -> None:
    with pytest.raises(hw.InputError, match=message):
        hw.hull(points)
    with pytest.raises(hw.InputError):
        hw.hull(points, exact=True)


@pytest.mark.parametrize("option, value", [
    ("eps", -1), ("eps", "small"), ("eps", np.nan), ("max_vertices", 0), ("max_vertices", 2.5),
    ("threads", -1), ("time_limit", -1), ("progress", "yes"), ("columns", "x"),
])
def test_a_bad_option_is_refused_by_name(option: str, value: Any) -> None:
    with pytest.raises(hw.InputError, match=option):
        hw.hull(CUBE, **{option: value})


def test_an_exact_hull_keeps_what_doubles_would_lose() -> None:
    third, huge = Fraction(1, 3), 2 ** 70 + 1
    body = hw.hull([[0, 0], [third, 0], [0, huge], [0.1, 0.1]], exact=True)
    assert body.proved and body.volume == body.exact.volume == third * huge / 2
    assert sorted(map(tuple, body.vertices)) == [(0, 0), (0, huge), (third, 0)]
    assert all(type(entry) is Fraction for entry in [*body.vertices.flat, *body.facets.flat])
    assert [3 * huge, 1, huge] in body.facets.tolist()
    assert np.allclose(np.linalg.norm(body.rounded.facets[:, :2], axis=1), 1)
    line = hw.hull(np.array([[2 ** 62], [2 ** 62 + 1]]), exact=True)
    assert line.volume == 1


def test_approximations_keep_their_bounds(random: np.random.Generator) -> None:
    points = random.normal(size=(2000, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    for body in hw.hull(points, eps=0.05), hw.hull(points, max_vertices=np.int64(30)):
        assert body.status == "approximate"
        assert body.locate(points).distances.max() == pytest.approx(body.error_bound, rel=1e-3)
    assert len(body.vertices) <= 30
    outer = hw.hull(points, eps=0.05, outer=True)
    assert outer.contains(points).all() and 0 < outer.error_bound <= 0.05


def test_vertices_are_found_without_facets() -> None:
    cross = np.vstack([np.eye(30), -np.eye(30), np.zeros((1, 30))])
    body = hw.hull(cross, vertices_only=True)
    assert sorted(body.indices) == list(range(60))
    assert body.volume is body.incidence is body.centroid is None
    assert hw.hull(CUBE, volume=False).volume is None


def test_flat_points_report_their_plane() -> None:
    body = hw.hull([[0, 0, 1], [2, 0, 1], [0, 2, 1]])
    assert (body.dimension, body.volume, body.centroid) == (2, pytest.approx(2), None)
    assert np.allclose(abs(body.equations), [[0, 0, 1, 1]])


def test_a_file_is_read_with_its_names_and_its_faults(tmp_path: Path) -> None:
    path = tmp_path / "points.csv"
    path.write_text("x,y,z\n0,0,5\n1,0,5\n0,1/3,5\n")
    body = hw.hull(path, columns=["y", "x"], exact=True)
    assert (body.variables, body.volume) == (["y", "x"], Fraction(1, 6))
    path.write_text("x,y\n0,0\n1,oops\n")
    with pytest.raises(hw.InputError, match="points.csv:3") as caught:
        hw.hull(str(path))
    assert caught.value.line == 3


def test_arrays_are_views_that_outlive_their_owner(random: np.random.Generator) -> None:
    points = random.normal(size=(5000, 3))
    body = hw.hull(points)
    assert np.shares_memory(body.vertices, body.rounded.vertices)
    vertices, indices = body.vertices[1:], body.indices[1:]
    assert not vertices.flags.owndata and not vertices.flags.writeable
    del body
    gc.collect()
    others = [hw.hull(-points) for _ in range(5)]
    assert others and (vertices == points[indices]).all()
