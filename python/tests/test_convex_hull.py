"""hw.ConvexHull against SciPy's, on seeded and on degenerate points."""

import itertools
import pickle
from typing import Any

import numpy as np
import pytest
import scipy.spatial

import hullwright as hw

ARRAYS = "points vertices simplices neighbors equations coplanar min_bound max_bound".split()
NUMBERS = "ndim npoints nsimplex volume area".split()


def assert_is_a_closed_surface(hull: hw.ConvexHull) -> None:
    """That includes SciPy's conventions for signs and for neighbours."""
    normals, offsets = hull.equations[:, :-1], hull.equations[:, -1]
    noise = 1e-12 * abs(hull.points).max()
    assert np.allclose(np.linalg.norm(normals, axis=1), 1)
    assert (hull.points @ normals.T + offsets).max() < noise
    heights = np.einsum("sij,sj->si", hull.points[hull.simplices], normals) + offsets[:, np.newaxis]
    assert abs(heights).max() < noise
    assert sorted(hull.vertices) == sorted(set(hull.simplices.flat))
    for simplex, neighbours in zip(hull.simplices.tolist(), hull.neighbors):
        for corner, beyond in zip(simplex, hull.simplices[neighbours].tolist()):
            assert set(simplex) - set(beyond) == {corner}


def assert_same_cycle(ours: Any, theirs: Any) -> None:
    assert any(np.array_equal(np.roll(ours, shift, axis=0), theirs) for shift in range(len(ours)))


def by_corners(hull: Any) -> Any:
    simplices = np.sort(hull.simplices, axis=1)
    order = np.lexsort(simplices.T)
    return simplices[order], hull.equations[order]


@pytest.mark.parametrize("dimension", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("seed", range(4))
def test_general_points_give_scipys_hull(dimension: int, seed: int) -> None:
    count = [dimension + 1, 20, 300 // dimension, 3000 // dimension ** 2][seed]
    points = np.random.default_rng(seed).normal(size=(count, dimension)) + seed
    ours, theirs = hw.ConvexHull(points), scipy.spatial.ConvexHull(points)
    for name in ARRAYS:
        mine, other = getattr(ours, name), getattr(theirs, name)
        assert (mine.shape, mine.dtype) == (other.shape, other.dtype), name
        assert mine.flags.writeable and mine.flags.c_contiguous, name
    for name in NUMBERS:
        assert isinstance(getattr(ours, name), type(getattr(theirs, name))), name
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-10), name
    assert ours.good is theirs.good
    assert (ours.min_bound == theirs.min_bound).all() and (ours.max_bound == theirs.max_bound).all()
    if dimension == 2:
        assert_same_cycle(ours.vertices, theirs.vertices)
    else:
        assert (ours.vertices == theirs.vertices).all()
    for mine, other in zip(by_corners(ours), by_corners(theirs)):
        assert np.allclose(mine, other, atol=1e-10)
    assert_is_a_closed_surface(ours)


def grid(dimension: int, side: int) -> Any:
    return np.array(list(itertools.product(range(side), repeat=dimension)), float)


def turned(points: Any) -> Any:
    n = points.shape[1]
    return points @ np.linalg.qr(np.random.default_rng(n).normal(size=(n, n)))[0]


def prism(sides: int) -> Any:
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    return np.array([(np.cos(angle), np.sin(angle), z) for angle in angles for z in range(3)])


DEGENERATE = {
    "square": grid(2, 5), "cube": grid(3, 4), "4-cube": grid(4, 3), "5-cube": grid(5, 2),
    "turned square": turned(grid(2, 5)), "turned cube": turned(grid(3, 4)),
    "turned 4-cube": turned(grid(4, 3)), "far cube": grid(3, 3) + 1e6,
    "doubled cube": np.repeat(grid(3, 2), 3, axis=0), "prism": prism(40),
    "cross-polytope": np.vstack([np.eye(4), -np.eye(4), np.zeros((1, 4))]),
    "permutohedron": np.array(list(itertools.permutations(range(5))), float)[:, :4],
    "integers": np.random.default_rng(0).integers(-4, 5, size=(60, 3)),
}


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_points_give_scipys_body(name: str) -> None:
    ours, theirs = hw.ConvexHull(DEGENERATE[name]), scipy.spatial.ConvexHull(DEGENERATE[name])
    assert (ours.volume, ours.area) == pytest.approx((theirs.volume, theirs.area), rel=1e-8)
    corners, others = ours.points[ours.vertices], theirs.points[theirs.vertices]
    if ours.ndim == 2:
        assert_same_cycle(corners, others)
    assert sorted(corners.tolist()) == sorted(others.tolist())
    assert_is_a_closed_surface(ours)


@pytest.mark.parametrize("points", [
    [[0, 0], [1, 1], [2, 2]], [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]], [[1, 1]], [[0], [1]],
    [[0, 0], [1, 0], [0, np.nan]], np.empty((0, 2)),
])
def test_what_scipy_refuses_is_refused(points: Any) -> None:
    with pytest.raises((ValueError, RuntimeError)):
        scipy.spatial.ConvexHull(points)
    with pytest.raises(hw.InputError):
        hw.ConvexHull(points)


def test_what_it_lacks_is_refused_by_name() -> None:
    points = grid(2, 2)
    with pytest.raises(hw.UnsupportedError, match="incremental"):
        hw.ConvexHull(points, incremental=True)
    with pytest.raises(hw.UnsupportedError, match="qhull_options"):
        hw.ConvexHull(points, qhull_options="QJ")
    hull = hw.ConvexHull(points, False, None)
    with pytest.raises(hw.UnsupportedError, match="add_points"):
        hull.add_points(points)
    hull.close()
    assert hull.volume == 1


def test_it_pickles_before_and_after_use() -> None:
    hull = hw.ConvexHull(turned(grid(3, 3)))
    early = pickle.loads(pickle.dumps(hull))
    for name in ARRAYS + NUMBERS:
        for twin in early, pickle.loads(pickle.dumps(hull)):
            assert np.array_equal(getattr(twin, name), getattr(hull, name)), name
