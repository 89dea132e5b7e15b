"""hw.Polyhedron: its constructors, its calculus and its questions."""

import pickle
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import hullwright as hw

from_inequalities, from_generators = hw.Polyhedron.from_inequalities, hw.Polyhedron.from_generators


def cube(n: int = 2, **options: Any) -> hw.Polyhedron:
    return from_inequalities(np.vstack([np.eye(n), -np.eye(n)]), np.ones(2 * n), **options)


def same(a: hw.Polyhedron, b: hw.Polyhedron) -> bool:
    return a <= b <= a


@pytest.mark.parametrize("exact", [False, True])
def test_the_calculus_has_the_known_areas(exact: bool) -> None:
    square = cube(exact=exact)
    diamond = square.polar()
    areas = [(diamond, 2), (square + diamond, 14), (sum([square] * 3), 36), (2 * diamond, 8),
             (square & (square + [1, 1]), 1), (square | (square - np.array([2, 0])), 8),
             ((diamond + diamond) & square, 4), (np.array([[2, 1], [0, 3]]) @ square, 24),
             (square.preimage([[2, 0], [0, 1]]), 2), (square.product(diamond), 8),
             (np.float64(0.5) * -square, 1), (np.array([1, 2]) + square, 4)]
    for result, area in areas:
        assert result.volume == pytest.approx(area) and result.proved == exact
    assert (square & (square + [3, 0])).status == "infeasible"


def test_exact_operands_give_exact_results() -> None:
    third = Fraction(1, 3)
    triangle = from_inequalities([[-1, 0], [0, -1], [1, third]], [0, 0, third], exact=True)
    assert (third * triangle).volume == Fraction(1, 54)
    assert (triangle + [third, 0]).vertices.max(axis=0).tolist() == [2 * third, 1]
    assert [third, 0] in triangle and [third + Fraction(1, 10 ** 30), 0] not in triangle
    assert not (triangle + cube()).proved and not triangle.polar(eps=0.1).proved


def test_fractions_may_have_thousands_of_digits() -> None:
    end = Fraction(10 ** 5000 + 1, 10 ** 5000 - 1)
    segment = from_inequalities([[1], [-1]], [end, 0], exact=True)
    assert segment.volume == end and "length       1" in str(segment)
    long = from_inequalities([[1], [-1]], [10 ** 30 + 1, 0], exact=True)
    assert (long + long).volume == 2 * long.volume == 2 * (10 ** 30 + 1)


def test_sets_may_be_unbounded_flat_or_everything() -> None:
    line = from_inequalities(A_eq=[[1, -1]], b_eq=[0])
    assert same(line, from_generators(lines=[[1, 1]]))
    assert line.counts == {"vertices": 1, "rays": 0, "lines": 1, "facets": 0}
    quadrant = from_generators([[1, 1]], rays=np.eye(2))
    assert same(quadrant, from_inequalities(-np.eye(2), [-1, -1])) and quadrant.volume is None
    assert quadrant.facet_adjacency == [[1, 2], [0, 2]]
    assert len(from_inequalities(np.empty((0, 3)), []).lines) == 3
    assert from_generators(np.empty((0, 2))).status == "infeasible"


def test_questions_need_no_enumeration() -> None:
    big = cube(40)
    location = pickle.loads(pickle.dumps(big)).locate([np.zeros(40), np.full(40, 2)])
    assert location.inside.tolist() == [True, False]
    assert np.allclose(location.distances, [0, 40 ** 0.5]) and np.allclose(location.nearest[1], 1)
    assert big.contains(from_generators(np.eye(40))) and len(big.reduce().kept) == 80


def test_contains_answers_for_a_point_and_for_each_row() -> None:
    square = hw.hull([[0, 0], [1, 0], [0, 1], [1, 1]])
    assert square.contains([0.5, 1]) is True and square.contains((2, 0)) is False
    assert square.contains([[0.5, 1], [2, 0]]).tolist() == [True, False]
    assert square.locate(np.empty((0, 2))).distances.shape == (0,)
    assert square in cube() and cube() not in square


def test_reduce_counts_the_rows_that_were_given(tmp_path: Path) -> None:
    rows = from_inequalities([[1, 0], [2, 0], [-1, 0], [0, 1], [0, -1]], [1, 5, 0, 0, 0]).reduce()
    assert rows.representation == "H"
    assert (rows.kept.tolist(), rows.linearity.tolist()) == ([0, 2, 3], [3])
    pickle.loads(pickle.dumps(rows)).save(tmp_path / "segment.ine")
    assert hw.Polyhedron.read(tmp_path / "segment.ine").volume == 1
    points = from_generators([[0, 0], [1, 0], [2, 0]], rays=[[0, 1], [0, 2]]).reduce()
    assert (points.representation, points.kept.tolist()) == ("V", [0, 2, 3])


def test_names_pass_through_and_match_columns() -> None:
    pandas = pytest.importorskip("pandas")
    box = from_inequalities(pandas.DataFrame([[1, 0], [0, 1]], columns=["a", "b"]), [1, 10])
    assert (box + box).variables == box.reduce().variables == ["a", "b"]
    assert box.to_dict()["variables"] == ["a", "b"]
    location = box.locate(pandas.DataFrame({"label": ["p"], "b": [5], "a": [0]}))
    assert location.inside.tolist() == [True] and location.variables == ["a", "b"]
    assert box.image(pandas.DataFrame([[1, 1]], index=["total"])).variables == ["total"]


def test_an_approximate_operand_gives_a_warning(random: np.random.Generator) -> None:
    rough = hw.hull(random.normal(size=(200, 2)), max_vertices=4)
    with pytest.warns(hw.HullwrightWarning, match="approximation"):
        rough + rough


@pytest.mark.parametrize("fault, message", [
    (lambda: from_inequalities([[1, 0]], [1, 2]), "b must be a vector of length 1"),
    (lambda: from_inequalities([[1, np.nan]], [1]), r"A\[0, 1\] is nan"),
    (lambda: from_inequalities([[1, 0]], [1], [[1]], [1]), "A_eq must have 2 columns"),
    (lambda: from_inequalities([], []), "number of coordinates"),
    (lambda: cube(variables=["x"]), "1 variables for 2 coordinates"),
    (lambda: cube(eps=-1), "eps"),
    (lambda: cube(2) + cube(3), "3 coordinates"),
    (lambda: cube() + [1, 2, 3], "length 2"),
    (lambda: cube().join(np.eye(2)), "Polyhedron is expected"),
    (lambda: np.eye(3) @ cube(), "3 columns"),
    (lambda: cube().locate([[1, 2, 3]]), "2 columns"),
    (lambda: cube().locate([[1, np.nan]]), "nan"),
    (lambda: hw.Polyhedron.read("missing.ine"), "missing.ine"),
])
def test_bad_input_is_refused(fault: Any, message: str) -> None:
    with pytest.raises(hw.InputError, match=message):
        fault()


def test_translates_and_multiples_are_those_of_the_calculus(random: np.random.Generator) -> None:
    body, shift = hw.hull(random.normal(size=(30, 3))), np.array([5, -1, 0.25])
    for moved, expected in [(body + shift, body + hw.hull([shift])),
                            (-body / 4, np.eye(3) / -4 @ body), (0 * body, hw.hull([[0, 0, 0]]))]:
        assert moved.counts == expected.counts
        assert moved <= expected <= moved
    triangle = hw.hull([[0, 0], [Fraction(1, 3), 0], [0, 1]], exact=True)
    assert (triangle / 3 + [0.1, Fraction(1, 7)]).vertices.max(axis=0).tolist() == [
        Fraction(19, 90), Fraction(10, 21)]


def test_a_translate_keeps_facets_that_were_merged_to_round_off(
        random: np.random.Generator) -> None:
    rotation = np.linalg.qr(random.normal(size=(3, 3)))[0]
    far_cube = hw.hull(np.indices((2, 2, 2)).reshape(3, 8).T @ rotation + 1e3)
    assert len(far_cube.facets) == len((far_cube - [1e3] * 3).facets) == 6
