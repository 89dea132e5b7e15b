"""Models, and what their results share: the program's JSON, files, pickles, stops and memory."""

import copy
import gzip
import pickle
import shutil
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest

import hullwright as hw

VAN_DE_VUSSE = "k = 10; A -> B, 1; B -> C, 1; 2 A -> D, k; start A = 1; project A B"
SERIES = hw.Model.parse("A -> B, 1; B -> 0, 1; start A = 1")


def test_a_model_lists_what_it_holds() -> None:
    model = hw.Model.parse("k = 2; half := A/2; control T in 1 .. 3; A -> B, k*T; start A = 1")
    assert (model.variables, model.parameters, model.defined) == (["A", "B"], {"k": 2}, ["half"])
    assert (model.controls, model.time, model.starts.tolist()) == ({"T": (1, 3)}, None, [[1, 0]])
    other = model.replace(set={"T": 2}, start=[3, 4], time=5, project=["half", 1])
    assert (other.parameters, other.controls) == ({"k": 2, "T": 2}, {})
    assert (other.coordinates, other.time) == (["half", "B"], (0, 5))
    assert other.starts.tolist() == [[3, 4]]
    assert model.starts.tolist() == [[1, 0]] and "k = 2" in repr(model)
    assert other.describe().conservation_laws.tolist() == [[1, 1]]


@pytest.mark.parametrize("name", ["examples/enzyme.model", "tests/data/uptake.ant",
                                  "examples/futile-cycle.xml", "tests/data/sbml/two-tanks.xml"])
def test_a_pickle_needs_no_files(name: str, top: Path, tmp_path: Path, needs_sbml: None) -> None:
    path = tmp_path / f"{Path(name).name}.gz"
    path.write_bytes(gzip.compress((top / name).read_bytes()))
    shutil.copy(top / "tests/data/sbml/tank.xml", tmp_path)
    model = hw.Model.read(path).replace(time=(1, 3))
    model = model.replace(start={model.variables[0]: 0.25})
    pickled = pickle.dumps(model)
    shutil.rmtree(tmp_path)
    twin = pickle.loads(pickled)
    assert repr(twin) == repr(model) and twin.starts[0, 0] == 0.25
    assert hw.simulate(twin).to_dict() == hw.simulate(model).to_dict()


def test_points_are_a_curve() -> None:
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    model = hw.Model.from_points(np.c_[np.cos(angles), np.sin(angles)], closed=True)
    result = hw.trajectory(copy.deepcopy(model))
    assert result.volume == pytest.approx(30 * np.sin(np.pi / 30)) and result.forward_closed is None


@pytest.mark.parametrize("call, message", [
    (lambda: hw.Model.parse("A -> B, 1\nA -> , ,"), "2: "),
    (lambda: hw.Model.parse(3), "text of a model"),
    (lambda: hw.Model.read("nowhere.xml"), "nowhere.xml: cannot be read"),
    (lambda: hw.trajectory("A -> B, 1"), "Model.parse"),
    (lambda: hw.trajectory([[1, 2]]), "a Model, a path or a function"),
    (lambda: hw.trajectory(SERIES, project=["A", "X"]), "'X'"),
    (lambda: hw.trajectory(SERIES, project=[]), "from 1"),
    (lambda: hw.trajectory(SERIES, project=[5]), "places among 2"),
    (lambda: hw.trajectory(SERIES, set={"k": 1}), "'k'"),
    (lambda: hw.trajectory(SERIES, set={"A": "one"}), r"set\['A'\]"),
    (lambda: hw.trajectory(SERIES, set=["A"]), "dictionary"),
    (lambda: hw.trajectory(SERIES, start=[1, 2, 3]), "length 2"),
    (lambda: hw.trajectory(SERIES, time=(2, 1)), "must end after"),
    (lambda: hw.trajectory(SERIES, time=[0, 1, 2]), "3 numbers"),
    (lambda: hw.trajectory(SERIES, args=(1,)), "for a function"),
    (lambda: hw.trajectory(SERIES, eps=-1), "eps"),
    (lambda: hw.simulate(SERIES), "such as time=10"),
    (lambda: hw.simulate(SERIES, time=1, steps=0), "steps"),
    (lambda: hw.attain(SERIES, maximize="X"), "'X'"),
    (lambda: hw.attain(SERIES, maximize="A", minimize="B"), "minimi[sz]e"),
    (lambda: hw.attain(SERIES, subject_to=["A"]), "<="),
    (lambda: hw.census(degree=-2), "whole numbers"),
])
def test_bad_input_is_named(call: Callable[[], object], message: str) -> None:
    with pytest.raises(hw.InputError, match=message):
        call()


QUESTIONS: dict[str, tuple[str, Callable[[Path], Any]]] = {
    "witness": ("trajectory --eps 1e-3 --set k=5 --time 1..9",
                lambda path: hw.trajectory(path, eps=1e-3, set={"k": 5}, time=(1, 9))),
    "solid": ("trajectory --eps 1e-3 --samples 60 --project C,A,B --exact --no-volume",
              lambda path: hw.trajectory(path, eps=1e-3, project="C,A,B", exact=True,
                                         samples=60, volume=False)),
    "closed": ("trajectory --set k=0.1 --eps 1e-3 --delta 0.1",
               lambda path: hw.trajectory(path, set={"k": 0.1}, eps=1e-3, delta=0.1)),
    "design": ("attain --eps 1e-2 --maximize B --subject-to A>=0.6 --bound",
               lambda path: hw.attain(path, eps=1e-2, maximize="B", subject_to="A>=0.6",
                                      bound=True)),
    "infeasible": ("attain --eps 1e-1 --cstr --minimize A --subject-to B>=0.5",
                   lambda path: hw.attain(path, eps=1e-1, cstr=True, minimize="A",
                                          subject_to=["B>=0.5"])),
    "course": ("simulate --time 2 --steps 4", lambda path: hw.simulate(path, time=2, steps=4)),
    "description": ("model", lambda path: hw.Model.read(path).describe()),
    "census": ("census --count 4 --degree 6", lambda _: hw.census(count=4, degree=6)),
}


@pytest.mark.filterwarnings("ignore:.*(for this delta|not settled)")
@pytest.mark.parametrize("kind", QUESTIONS)
def test_a_result_is_the_programs_also_from_a_pickle_and_a_file(
        kind: str, program: Callable[..., Any], agree: Callable[[Any, Any], bool],
        tmp_path: Path) -> None:
    path = tmp_path / "network.model"
    path.write_text(VAN_DE_VUSSE)
    words, ask = QUESTIONS[kind]
    result = ask(path)
    formats = [name for name in ("json", "csv", "svg", "html") if name in result._FORMATS]
    expected = program(*words.split(), *[path][:kind != "census"],
                       *(word for name in formats for word in ("-o", tmp_path / f"its.{name}")))
    path.unlink()
    twin, loaded = pickle.loads(pickle.dumps(result)), hw.load(tmp_path / "its.json")
    for each in result, twin, loaded:
        assert type(each) is type(result) and repr(each) == str(result)
        assert each.to_dict() == expected
        assert [key for key in expected if not agree(getattr(each, key), expected[key])] == []
    for name in formats:
        twin.save(tmp_path / f"ours.{name}")
        assert (tmp_path / f"ours.{name}").read_bytes() == (tmp_path / f"its.{name}").read_bytes()


def test_results_of_the_first_release_load(top: Path) -> None:
    trajectory, region, census = (hw.load(top / f"tests/data/saved/{name}-1.json")
                                  for name in ("trajectory", "attain", "census"))
    assert trajectory.body.volume > 0 and trajectory.curves is None and "verdict" in str(trajectory)
    assert region.body.volume > 0 and "rounds" in str(region) and "Census" in str(census)


def test_a_body_outlives_its_result() -> None:
    body = hw.trajectory(SERIES).body
    vertices = hw.attain(SERIES, eps=1e-2).vertices
    assert body.volume == pytest.approx(1 / 4, rel=1e-5) and body.variables == ["A", "B"]
    assert vertices.max(axis=0) == pytest.approx([1, 1 / np.e], rel=1e-2)


def test_a_control_is_chosen() -> None:
    model = hw.Model.parse("control T in 1 .. 4; A -> B, T; start A = 1")
    optimum = hw.attain(model, minimize="residence_time", subject_to="A <= 0.5", eps=1e-2).optimum
    assert optimum.value == pytest.approx(np.log(2) / 4, rel=1e-6)
    assert optimum.network[-1].sections[0].controls == {"T": pytest.approx(4)}
    with pytest.raises(hw.UnsupportedError, match=r"set=\{'T': 2.5\}"):
        hw.trajectory(model)


def test_shards_make_the_whole_census(tmp_path: Path) -> None:
    paths = [tmp_path / "0.json", tmp_path / "1.json"]
    for i, path in enumerate(paths):
        hw.census(count=6, degree=6, shard=(i, 2)).save(path)
    whole = hw.Census.merge(paths)
    assert whole.histogram == hw.census(count=6, degree=6).histogram
    assert hw.trajectory(whole.best_model, eps=1e-2).patch_counts == whole.best.patch_counts


def test_a_stopped_region_is_whole_and_pickles(top: Path) -> None:
    region = hw.attain(top / "examples/van-de-vusse.model", eps=1e-9, time_limit=0.05)
    for each in region, pickle.loads(pickle.dumps(region)):
        assert (each.status, each.converged) == ("stopped", False) and len(each.body.vertices)
        assert np.array_equal(each.inner.vertices, each.vertices) and "not converged" in str(each)


def test_a_warning_names_the_callers_line() -> None:
    with pytest.warns(hw.HullwrightWarning, match="5 variables") as caught:
        hw.trajectory(hw.Model.parse("A -> B + C + D + E, 1; start A = 1"))
    assert len(caught) == 1 and caught[0].filename == __file__


def test_calls_on_models_leak_nothing(growth: Callable[..., tuple[int, int]]) -> None:
    def calls() -> None:
        model = pickle.loads(pickle.dumps(hw.Model.parse("k = 1; A -> 0, k; start A = 1")))
        for result in (hw.trajectory(model, set={"k": 2}, time=1), hw.attain(model, threads=1),
                       hw.simulate(model, time=1, steps=1), model.describe()):
            assert repr(model) and repr(result._from_files({"json": result._write("json")}, ""))
        assert hw.trajectory(lambda t, y: [1], start=[1], time=1, autonomous=True)._repr_html_()
        for fault in (lambda t, y: 1 / 0), (lambda t, y: [1 / (float(y[0]) == 1)]):
            try:
                hw.trajectory(fault, start=[1], time=1, autonomous=True)
            except ZeroDivisionError:
                continue
            raise AssertionError("there was no exception")

    size, objects = growth(calls, 100)
    assert size < 24 * 100 and objects < 100 / 2


@pytest.mark.parametrize("function", [hw.trajectory, hw.attain])
def test_a_saved_body_loads_as_a_polyhedron(function: Callable[..., Any], tmp_path: Path) -> None:
    reports: list[hw.Progress] = []
    result = function(hw.Model.parse("A -> B, 1; B -> C, 1; start A = 1; project A B"), eps=1e-2,
                      progress=reports.append)
    assert reports and all(report.phase for report in reports)
    assert [0.5, 0.1] in result and [0.5, 0.5] not in result
    result.body.save(tmp_path / "body.json")
    body = hw.load(tmp_path / "body.json")
    assert isinstance(body, hw.Polyhedron)
    assert np.array_equal(body.vertices, result.vertices)
