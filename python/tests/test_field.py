"""Functions f(t, y), against SciPy and against the same equations as a model."""

import math
import pickle
import traceback
from typing import Any, Callable

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial import ConvexHull

import hullwright as hw


def lotka_volterra(t: float, z: Any, a: float, b: float, c: float, d: float) -> list[float]:
    x, y = z
    return [a * x - b * x * y, -c * y + d * x * y]


def robertson(t: float, y: Any) -> list[float]:
    return [-0.04 * y[0] + 1e4 * y[1] * y[2], 0.04 * y[0] - 1e4 * y[1] * y[2] - 3e7 * y[1] ** 2,
            3e7 * y[1] ** 2]


def area_by_scipy(f: Callable[..., Any], start: list[float], end: float, **options: Any) -> float:
    solution = solve_ivp(f, (0, end), start, rtol=1e-9, atol=1e-12, dense_output=True, **options)
    return float(ConvexHull(solution.sol(np.linspace(0, end, 5000)).T).volume)


def test_a_function_with_arguments_has_its_cycle_and_its_verdict() -> None:
    args = 1.5, 1, 3, 1
    result = hw.trajectory(lotka_volterra, start=[10, 5], time=(0, 15), args=args)
    expected = area_by_scipy(lotka_volterra, [10, 5], 5, args=args)
    assert result.volume == pytest.approx(expected, 1e-4)
    assert result.forward_closed is True and result.trajectories[0].ending == "periodic"


def test_a_stiff_function_gives_what_its_model_gives() -> None:
    result = hw.trajectory(robertson, start={"A": 1, "B": 0, "C": 0}, time=1e5, project=[0, "B"])
    model = hw.Model.parse("A -> B, 0.04; 2 B -> B + C, 3e7; B + C -> A + C, 1e4; start A = 1")
    expected = hw.trajectory(model, time=1e5, project="A,B")
    assert result.volume == pytest.approx(expected.volume, 1e-5) and result.variables == ["A", "B"]
    assert (result.patch_counts, result.forward_closed) == (expected.patch_counts, False)


@pytest.mark.parametrize("forcing", [
    math.sin, lambda t: t > 5, lambda t: 5 < t < 5.05, lambda t: max(0, t - 9),
    lambda t: t if 0 <= t <= 10 else 1 / 0], ids=["wave", "step", "pulse", "late", "only within"])
def test_a_forcing_is_followed_and_gets_no_verdict(forcing: Callable[[float], float]) -> None:
    def f(t: float, y: Any) -> list[float]:
        return [forcing(t) - y[0], y[0] - y[1]]

    result = hw.trajectory(f, start=[0, 0], time=(0, 10))
    assert result.volume == pytest.approx(area_by_scipy(f, [0, 0], 10, max_step=0.04), 1e-2)
    assert result.forward_closed is None and "time" in result.reason


def test_time_is_noticed_where_it_matters_only_away_from_the_start() -> None:
    result = hw.trajectory(lambda t, y: [1, y[0] * t], start=[0, 0], time=1)
    assert result.forward_closed is None
    assert result.trajectories[0].end == pytest.approx([1, 1 / 3])


def test_a_function_may_keep_and_change_its_argument_and_reuse_its_answer() -> None:
    kept, answer = [], np.empty(2)

    def f(t: float, y: Any) -> Any:
        answer[:] = y[1], -y[0]
        y[:] = len(kept)
        kept.append(y)
        return answer

    assert hw.trajectory(f, start=(1, 0)).volume == pytest.approx(math.pi, 1e-5)
    assert all(y[0] == i for i, y in enumerate(kept))


@pytest.mark.parametrize("f, options", [
    (lambda t, y: np.array([y[1], -y[0]], np.float32), {}),
    (lambda t, y: np.array([y[1], -y[0]], object), {}),
    (lambda t, y: np.array([[0, 1], [-1, 0]]) @ y[:, :], {"vectorized": True}),
])
def test_any_kind_of_array_will_do(f: Callable[..., Any], options: dict[str, Any]) -> None:
    result = hw.trajectory(f, start=[1, 0], time=7, eps=1e-4, **options)
    assert result.volume == pytest.approx(math.pi, 1e-3)


def test_integers_a_scalar_and_several_starts_will_do() -> None:
    assert hw.trajectory(lambda t, y: (0, 2), start=[[0, 0], [3, 0]], time=1).volume \
        == pytest.approx(6)
    course = hw.simulate(lambda t, y: 2 * t, start=1, time=(1, 3), steps=2)
    assert course["x1"] == pytest.approx([1, 4, 9])


@pytest.mark.parametrize("f, options, message", [
    (lambda t, y: [1], {}, r"each of the 2 entries of y, but returned the shape \(1,\)"),
    (lambda t, y: None, {}, "returned None"),
    (lambda t, y: 1j * y, {}, "real numbers"),
    (lambda t, y: [1, math.nan], {}, r"at the start, f\(t, y\)\[1\] is nan"),
    (lambda t, y: [1, np.sqrt(1.5 - y[0])], {}, "undefined near t = 0.5"),
    (lambda t, y: [t, 0], {"time": None}, "depends on t"),
    (lambda t, y: y, {"start": None}, "needs start"),
    (lambda t, y: y, {"start": []}, "empty"),
    (lambda t, y: y, {"start": [1, math.inf]}, "finite"),
    (lambda t, y: y, {"args": 2}, r"args=\(2,\)"),
    (lambda t, y: y, {"set": {"k": 2}}, "args="),
    (lambda t, y: y, {"variables": np.array(["x"])}, "1 variables"),
])
def test_a_faulty_function_is_named(f: Callable[..., Any], options: dict[str, Any],
                                    message: str) -> None:
    with pytest.raises(hw.InputError, match=message):
        hw.trajectory(f, **{"start": [1, 0], "time": 1, **options})


@pytest.mark.parametrize("compute", [hw.trajectory, hw.simulate, hw.attain])
@pytest.mark.parametrize("fatal_call", [1, 1200])
@pytest.mark.parametrize("kind", [LookupError, KeyboardInterrupt])
def test_an_exception_comes_back_and_ends_the_calls(compute: Callable[..., Any], fatal_call: int,
                                                    kind: type[BaseException]) -> None:
    exception, calls = kind("mine"), []

    def fragile(t: float, y: Any) -> list[float]:
        calls.append(t)
        if len(calls) == fatal_call:
            raise exception
        return [-y[0], y[0] - y[1]]

    with pytest.raises(kind) as caught:
        compute(fragile, start=[1, 0], time=10)
    assert caught.value is exception and exception.__context__ is None and len(calls) == fatal_call
    assert "fragile" in [frame.name for frame in traceback.extract_tb(caught.tb)]


def test_a_result_pickles_and_draws_without_its_function() -> None:
    calls = []
    result = hw.trajectory(lambda t, y: calls.append(t) or [-y[0], y[0] - y[1]], start=[1, 0])
    count, twin = len(calls), pickle.loads(pickle.dumps(result))
    assert twin.patches == result.patches and twin._repr_html_() == result._repr_html_()
    assert len(calls) == count and twin.volume == pytest.approx(1 / 4, 1e-5)


def test_a_domain_error_beside_the_curve_is_no_failure() -> None:
    def drain(t: float, y: Any) -> list[float]:
        return [-math.sqrt(y[0]), math.sqrt(y[0]) - y[1]]

    result = hw.trajectory(drain, start=[1, 0], time=(0, 1.9), eps=1e-3)
    assert result.trajectories[0].end[0] == pytest.approx((1 - 1.9 / 2) ** 2)


@pytest.mark.parametrize("start", [1, -1])
def test_a_domain_error_on_the_curve_comes_back(start: float) -> None:
    with pytest.raises(ValueError) as caught:
        hw.simulate(lambda t, y: [-1, math.sqrt(y[0])], start=[start, 0], time=3)
    assert type(caught.value) is ValueError
