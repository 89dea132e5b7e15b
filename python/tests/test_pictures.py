"""Results in Matplotlib, judged by their pixels, and as pages for a notebook."""

import pickle
import sys
from html.parser import HTMLParser
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import pytest

import hullwright as hw

CUBE = np.indices((2, 2, 2)).reshape(3, -1).T
VAN_DE_VUSSE = hw.Model.parse("A -> B, 1; B -> C, 1; 2 A -> D, 10; start A = 1; project A B")


@pytest.fixture
def pyplot() -> Iterator[Any]:
    pytest.importorskip("matplotlib").use("Agg")
    from matplotlib import pyplot
    with pyplot.rc_context({"figure.dpi": 50}):
        yield pyplot
    pyplot.close("all")


def pixels(ax: Any) -> Any:
    ax.figure.canvas.draw()
    return np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)


def is_filled(ax: Any, *points: list[float]) -> list[bool]:
    image = pixels(ax)
    return [bool(image[int(y), int(x)].min() < 240) for x, y in ax.transData.transform(points)]


def legend_of(ax: Any) -> set[str]:
    return {text.get_text() for text in ax.get_legend().get_texts()}


def test_an_unbounded_front_is_filled_to_the_edge_on_its_own_scales(pyplot: Any) -> None:
    front = hw.Polyhedron.from_generators([[0, 1000], [1, 0]], np.eye(2), variables=["$a$", "b"])
    ax = front.plot()
    assert is_filled(ax, [1.2, 1200], [0.6, 600], [0.3, 300]) == [True, True, False]
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_aspect()) == (r"\$a\$", "b", "auto")


def test_several_results_share_given_axes(pyplot: Any) -> None:
    ax, triangle = pyplot.subplots()[1], np.array([[0, 0], [3, 0], [0, 3]])
    assert hw.ConvexHull(triangle).plot(ax=ax, label="first") is ax
    hw.hull(triangle + 10).plot(ax, color="red", label="second", legend=False)
    assert is_filled(ax, [1, 1], [11, 11], [6, 6]) == [True, True, False]
    assert ax.get_legend_handles_labels()[1] == ["first", "second"]


def test_coordinates_choose_a_projection(pyplot: Any) -> None:
    simplex = hw.hull(np.vstack([np.diag([1, 2, 3, 4]), np.zeros(4)]))
    ax = simplex.plot(coordinates=["y4", 1])
    assert is_filled(ax, [2.5, 0.4], [2.5, 1.2]) == [True, False] and ax.get_xlabel() == "y4"
    assert "3 of its 4" in simplex.plot().get_title("right")
    assert "2 of its 4" in simplex.plot(pyplot.subplots()[1]).get_title("right")
    for wrong in [0, 1, 2, 3], ["z"], [1, 1]:
        with pytest.raises(hw.InputError, match="coordinate"):
            simplex.plot(coordinates=wrong)


@pytest.mark.parametrize("order", [[0, 1, 2], [1, 0, 2]])
def test_a_solid_shows_the_faces_that_turn_to_the_eye(pyplot: Any, order: list[int]) -> None:
    """The light comes with the viewer, so those faces are bright, and the others would be dark."""
    ax = hw.hull(CUBE).plot(coordinates=order, color="red")
    for elevation in 80, -80:
        ax.view_init(elevation, 30)
        red, green, _ = np.moveaxis(pixels(ax), 2, 0)
        assert np.median(red[green == 0]) > 220 and len(ax.collections[0].get_paths()) == 3


@pytest.mark.parametrize("make", [
    lambda: hw.hull([[1], [3]]), lambda: hw.hull([[1, 2]]), lambda: hw.hull([[1, 2, 3]]),
    lambda: hw.hull(np.eye(3)), lambda: hw.hull(CUBE, exact=True), lambda: hw.solve(np.eye(3)),
    lambda: hw.Polyhedron.from_generators([[0, 1]], lines=[[1, 1]]),
    lambda: hw.simulate(VAN_DE_VUSSE, time=1), lambda: hw.census(count=3, degree=6)])
def test_every_shape_leaves_a_mark(pyplot: Any, make: Callable[[], Any]) -> None:
    ax = make().plot()
    drawn = pixels(ax)
    for artist in [*ax.lines, *ax.collections, *ax.patches]:
        artist.set_visible(False)
    assert (drawn != pixels(ax)).any()


@pytest.mark.parametrize("project", ["A,B", "A,B,C"])
def test_a_trajectory_shows_where_the_flow_leaves(pyplot: Any, project: str) -> None:
    result = hw.trajectory(VAN_DE_VUSSE, project=project, eps=1e-3)
    ax = pickle.loads(pickle.dumps(result)).plot()
    assert legend_of(ax) >= {"curve", "1-patch, mixed", "the flow leaves", "witness", "start"}
    assert np.array_equal(pixels(ax), pixels(result.plot()))
    assert 0.07 < ax.get_ylim()[1] < 0.11


def test_a_region_shows_its_optimum_and_its_bound(pyplot: Any) -> None:
    region = hw.attain(VAN_DE_VUSSE, maximize="B", bound=True, eps=1e-2)
    ax = region.plot()
    assert legend_of(ax) >= {"mixing", "plug flow (PFR)", "network: stirred tank", "outer bound"}
    star, = (line for line in ax.lines if line.get_label() == "optimum")
    assert np.array_equal(star.get_xydata(), [region.optimum.point])


def test_a_missing_matplotlib_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="python3-matplotlib") as caught:
        hw.hull(CUBE).plot()
    assert isinstance(caught.value, hw.Error)


class Tags(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.found: dict[str, dict[str, Any]] = {}
        self.feed(text)

    def handle_starttag(self, tag: str, attributes: Any) -> None:
        self.found[tag] = dict(attributes)


def test_a_notebook_gets_the_page_in_a_sandbox(tmp_path: Path) -> None:
    body = hw.Polyhedron.from_generators(CUBE, variables=['"></iframe><b>', "&amp;", "é"])
    body.save(tmp_path / "page.html")
    tags = Tags(body._repr_html_()).found
    assert tags.keys() == {"iframe", "details", "summary", "pre"}
    assert tags["iframe"]["sandbox"] == "allow-scripts"
    assert tags["iframe"]["srcdoc"] == (tmp_path / "page.html").read_text("utf-8")


def test_a_notebook_survives_what_is_huge_or_has_no_picture(random: np.random.Generator) -> None:
    points = random.normal(size=(40000, 3))
    page = hw.hull(points / np.linalg.norm(points, axis=1, keepdims=True))._repr_html_()
    assert "simplified view of 40000" in page and len(page) < 3e6
    curve = hw.Model.parse("a(t) = cos(t); b(t) = sin(t); c(t) = cos(2*t); d(t) = sin(2*t)")
    page = hw.trajectory(curve, time=6, samples=360)._repr_html_()
    assert "without its patches" in page and len(page) < 3e6
    assert "no picture" in hw.hull(np.eye(5), vertices_only=True)._repr_html_()
    assert "too large" in hw.simulate(VAN_DE_VUSSE, time=1, steps=200000)._repr_html_()
