"""hw.solve and hw.project, against scipy.optimize.linprog and against the program."""

import itertools
import pickle
from fractions import Fraction
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import Bounds, linprog

import hullwright as hw


def corners(body: hw.Polyhedron) -> list[list[Any]]:
    return sorted((body.vertices if body.proved else body.vertices.round(9)).tolist())


def random_program(seed: int, rows: int = 6, columns: int = 8, objectives: int = 3) -> Any:
    random = np.random.default_rng(seed)
    A_ub, A_eq = random.integers(-3, 4, (rows, columns)), random.integers(-1, 2, (2, columns))
    inside = random.random(columns)
    return random.normal(size=(objectives, columns)), {
        "A_ub": A_ub, "b_ub": A_ub @ inside + 1, "A_eq": A_eq, "b_eq": A_eq @ inside,
        "bounds": [(-1, 2)] * columns}


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, scipy.sparse.csc_matrix])
@pytest.mark.parametrize("seed", range(3))
def test_each_weighted_sum_has_linprogs_optimum(seed: int, form: Callable[[Any], Any]) -> None:
    C, arguments = random_program(seed)
    given = {**arguments, "A_ub": form(arguments["A_ub"]), "A_eq": form(arguments["A_eq"])}
    upper, lower = hw.solve(form(C), **given), hw.solve(form(C), **given, maximize=True)
    image = hw.project(form(C), **given)
    for weights in np.random.default_rng(seed).random((3, 3)):
        least, most = linprog(weights @ C, **arguments).fun, -linprog(-weights @ C, **arguments).fun
        assert (upper.vertices @ weights).min() == pytest.approx(least)
        assert (lower.vertices @ weights).max() == pytest.approx(most)
        assert (image.vertices @ weights).min() == pytest.approx(least)
        assert (image.vertices @ weights).max() == pytest.approx(most)
    assert sorted(upper.rays.tolist()) == sorted((-lower.rays).tolist()) == np.eye(3)[::-1].tolist()


@pytest.mark.parametrize("bounds, lows, highs", [
    ((0, None), [0, 0], [5, 5]), (None, [0, 0], [5, 5]), ((None, None), [-5, -5], [5, 5]),
    ([(1, 2)], [1, 1], [2, 2]), ([(None, 1), (2, np.inf)], [-5, 2], [1, 5]),
    (np.array([[np.nan, 1], [3, 3]]), [-5, 3], [1, 3]), (Bounds([-1, -2], 4), [-1, -2], [4, 4]),
])
@pytest.mark.parametrize("exact", [False, True])
def test_bounds_are_read_as_by_linprog(bounds: Any, lows: Any, highs: Any, exact: bool) -> None:
    box = hw.project(np.eye(2), np.vstack([np.eye(2), -np.eye(2)]), [Fraction(5)] * 4,
                     bounds=bounds, exact=exact)
    assert (box.vertices.min(axis=0).tolist(), box.vertices.max(axis=0).tolist()) == (lows, highs)


def test_a_sparse_matrix_may_repeat_entries_and_is_not_changed() -> None:
    A = scipy.sparse.csr_matrix(([1, 1, 1], [1, 0, 1], [0, 3]), shape=(1, 2))
    assert corners(hw.project(np.eye(2), A, 2)) == [[0, 0], [0, 1], [2, 0]]
    assert A.indices.tolist() == [1, 0, 1]


def test_empty_and_unbounded_sets_are_outcomes() -> None:
    for empty in hw.solve(np.eye(2), [[1, 1]], [-1]), hw.project(np.eye(2), bounds=(1, 0)):
        assert (empty.status, empty.dimension, empty.vertices.shape) == ("infeasible", -1, (0, 2))
    half_plane = hw.solve([[1, 0], [0, 1]], bounds=[(None, None), (3, None)])
    assert half_plane.counts == {"vertices": 1, "rays": 1, "lines": 1, "facets": 1}
    assert hw.project([1, 1], [[1, 0]], [np.inf]).rays.tolist() == [[1]]


def test_integer_variables_give_the_hull_of_the_outcomes(random: np.random.Generator) -> None:
    C, weights = random.integers(1, 20, (2, 7)), random.integers(1, 9, 7)
    chosen = np.array([x for x in itertools.product([0, 1], repeat=7) if weights @ x <= 15])
    image = hw.project(C, [weights], [15], bounds=(0, 1), integrality=1)
    assert image.integer and corners(image) == corners(hw.hull(chosen @ C.T))
    mixed = hw.solve(np.eye(2), [[2, 2]], [3], integrality=[1, 0], maximize=True)
    assert corners(mixed) == [[0, 1.5], [1, 0.5]]


def test_fractions_and_long_integers_stay_exact() -> None:
    huge = 10 ** 17 + 1
    front = hw.solve([[1, 0], [0, Fraction(1, 7)]], A_ub=scipy.sparse.csr_matrix([[-3, -1]]),
                     b_ub=[-huge], bounds=[(Fraction(1, 3), None), (0, np.inf)], exact=True)
    assert corners(front) == [[Fraction(1, 3), Fraction(huge - 1, 7)], [Fraction(huge, 3), 0]]
    assert corners(hw.project([[1]], [[0.3]], [0.1], exact=True)) == [[0], [Fraction(1, 3)]]


@pytest.mark.parametrize("exact", [False, True])
def test_a_cone_orders_by_generators_or_by_inequalities(exact: bool) -> None:
    third = Fraction(1, 3)
    for cone in {"cone": [[1, third], [-1, 1]]}, {"dual_cone": [[-third, 1], [1, 1]]}:
        front = hw.solve(np.eye(2), bounds=(0, 1), exact=exact, **cone)
        assert corners(front) == [[0, 0], [1, 0]]


def test_preimages_and_multipliers_certify_the_image() -> None:
    C, arguments = random_program(4)
    image = pickle.loads(pickle.dumps(hw.project(C, **arguments, preimages=True, multipliers=True)))
    assert np.allclose(image.preimages @ C.T, image.vertices)
    assert (image.preimages @ arguments["A_ub"].T <= arguments["b_ub"] + 1e-9).all()
    rows = np.vstack([arguments["A_ub"], arguments["A_eq"], np.eye(8)])
    assert np.allclose(image.multipliers @ rows, image.facets[:, :-1] @ C)


@pytest.mark.parametrize("exact", [False, True])
def test_data_frames_name_the_objectives_and_the_variables(exact: bool) -> None:
    pandas = pytest.importorskip("pandas")
    C = pandas.DataFrame(np.eye(2), index=["cost", "waste"], columns=["x", "y"])
    A = pandas.DataFrame([[-1, -2]], columns=["x", "y"])
    front = hw.solve(C, A, pandas.Series([-2]), preimages=True, exact=exact)
    assert (front.variables, front.preimage_variables) == (["cost", "waste"], ["x", "y"])
    with pytest.raises(hw.InputError, match="same columns"):
        hw.solve(C, A[["y", "x"]], [-2])


def test_approximations_lie_inside_or_outside() -> None:
    C, arguments = random_program(5)
    image = hw.project(C, **arguments)
    inner = hw.project(C, **arguments, eps=0.5)
    outer = hw.project(C, **arguments, eps=0.5, algorithm="primal")
    assert inner <= image <= outer and not outer <= inner
    assert hw.solve(C, **arguments, eps=0.5, direction=[2, 1, 1]).direction.tolist() == [2, 1, 1]


def test_a_stopped_run_is_resumed(tmp_path: Path) -> None:
    C, arguments = random_program(6)
    whole = hw.solve(C, **arguments)
    path = tmp_path / "front.json"
    stopped = hw.solve(C, **arguments, progress=lambda _: False, checkpoint=path)
    assert stopped.status == hw.load(path).status == "stopped"
    for earlier in stopped, pickle.loads(pickle.dumps(stopped)), path:
        assert corners(hw.solve(C, **arguments, resume=earlier)) == corners(whole)
    with pytest.raises(hw.InputError):
        hw.solve(2 * C, **arguments, resume=stopped)


def test_files_give_what_the_program_gives(program: Callable[..., Any], top: Path) -> None:
    diet, depots, cell = (top / "examples" / name for name in ("diet.vlp", "depots.lp", "cell.xml"))
    assert hw.solve(diet).to_dict() == program("solve", diet)
    assert hw.solve(depots).to_dict() == program("solve", depots, "--integer")
    assert hw.solve(depots, integrality=False).to_dict() == program("solve", depots, "--relax")
    envelope = hw.project(cell, onto=["BIOMASS_toy", "EX_ac_e"], set={"EX_glc_e": (-5, None)})
    assert envelope.to_dict() == program("project", cell, "--onto", "BIOMASS_toy,EX_ac_e",
                                         "--set", "EX_glc_e=-5..")
    with pytest.raises(hw.InputError, match="bounds cannot be given with a file"):
        hw.solve(diet, bounds=(0, 1))


@pytest.mark.parametrize("arguments, message", [
    ({"C": []}, "C needs"),
    ({"C": [[1, np.nan]]}, r"C\[0, 1\] is nan"),
    ({"A_ub": [[1, 2, 3]], "b_ub": [1]}, "A_ub must have 2 columns"),
    ({"A_eq": scipy.sparse.eye(3), "b_eq": [1] * 3}, "A_eq must have 2 columns"),
    ({"A_ub": scipy.sparse.eye(2) * np.inf, "b_ub": [1, 1]}, "A_ub.data"),
    ({"A_ub": [[1, 2]]}, "b_ub must be a vector of length 1"),
    ({"b_eq": [1]}, "b_eq must be a vector of length 0"),
    ({"A_ub": [[1, 2]], "b_ub": [np.nan]}, r"b_ub\[0\] is nan"),
    ({"A_eq": [[1, 2]], "b_eq": [np.inf]}, r"b_eq\[0\] is inf"),
    ({"bounds": [(0, 1)] * 3}, "bounds must be a pair"),
    ({"bounds": [(0, 1), (0,)]}, "bounds"),
    ({"bounds": (np.inf, None)}, "wrong side"),
    ({"bounds": ("a", 1)}, "bounds must hold real numbers"),
    ({"integrality": [1, 1, 1]}, "integrality"),
    ({"integrality": 2}, "semi-continuous"),
    ({"integrality": 1, "exact": True}, "exact"),
    ({"A_ub": [[1, 1]], "b_ub": [10 ** 30], "exact": True}, "would count as infinite"),
    ({"cone": [[1, 0, 0]]}, "cone must have 2 columns"),
    ({"cone": np.eye(2), "dual_cone": np.eye(2)}, "dual_cone"),
    ({"algorithm": "fast"}, "'auto', 'primal' or 'dual'"),
    ({"objectives": ["x"]}, "in a file"),
    ({"checkpoint": 3}, "checkpoint"),
    ({"resume": 3}, "path"),
])
def test_bad_arguments_are_refused_by_name(arguments: dict[str, Any], message: str) -> None:
    with pytest.raises(hw.InputError, match=message):
        hw.solve(**{"C": np.eye(2), **arguments})


@pytest.mark.parametrize("function", [hw.solve, hw.project])
def test_a_frame_of_fractions_names_the_preimages(function: Callable[..., hw.Polyhedron]) -> None:
    pandas = pytest.importorskip("pandas")
    C = pandas.DataFrame([[Fraction(1, 3), 0], [0, 1]], index=["p", "q"], columns=["u", "v"])
    image = function(C, bounds=(1, 2), exact=True, preimages=True)
    assert image.variables == ["p", "q"]
    assert image.preimage_variables == image.to_dict()["preimage_variables"] == ["u", "v"]
    assert image.vertices.min(axis=0).tolist() == [Fraction(1, 3), 1]


def test_a_sense_for_each_objective_is_refused() -> None:
    senses: Any = [True, False]
    with pytest.raises(hw.InputError, match="negate"):
        hw.solve(np.eye(2), bounds=(0, 1), maximize=senses)


@pytest.mark.parametrize("arguments", [{"set": [1]}, {"objectives": 3}])
def test_names_of_the_wrong_type_are_bad_input(top: Path, arguments: dict[str, Any]) -> None:
    with pytest.raises(hw.InputError):
        hw.solve(top / "examples" / "diet.vlp", **arguments)
