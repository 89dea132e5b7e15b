"""Draws with Matplotlib, which is imported when it is first needed.

The library has done the geometry: a hw_drawing holds polygons, lines and points in layers. This
gives each layer its artist and its style, which is that of the library's own figures.
"""

from __future__ import annotations

import importlib
import math
from typing import Any, Mapping, NamedTuple, Sequence

import numpy as np

from ._arrays import Array
from ._errors import MissingPackageError
from ._extension import ffi, lib
from ._memory import Pointer, text_at, view

# Matplotlib is optional, and has no types before release 3.8.
Axes = Any

_INK, _OUTWARD_INK, _BOUND_INK, _EDGE_INK, _GREY = (
    "#1a1a1a", "#b2182b", "#6a3d9a", "#23455c", "#6b757d")
# A solid with more faces has no outlines, and a legend with more groups names none.
_MOST_OUTLINED = 1500
_MOST_NAMED = 12
# The layers that are lines, from the lowest to the highest.
_LINES: dict[int, dict[str, Any]] = {
    lib.HW_LAYER_CREASE: {"color": _EDGE_INK, "linewidth": 0.6},
    lib.HW_LAYER_CURVE: {"color": _INK, "linewidth": 1.2, "label": "curve"},
    lib.HW_LAYER_BORDER: {"color": _OUTWARD_INK, "linewidth": 1},
    lib.HW_LAYER_ESCAPE: {"color": _OUTWARD_INK, "linewidth": 2,
                          "label": "trajectory of the witness"},
    lib.HW_LAYER_MIXING: {"color": _INK, "linestyle": ":", "label": "network: mixing"},
    lib.HW_LAYER_TANK: {"color": _INK, "linestyle": "--", "label": "network: stirred tank"},
    lib.HW_LAYER_TUBE: {"color": _INK, "label": "network: tube"},
}
_FEED_CURVE = {"color": _GREY, "linewidth": 1, "label": "plug flow from a feed"}
_MARKS: dict[str, dict[str, Any]] = {
    "": {"marker": "o", "markersize": 4, "color": _INK},
    "start": {"marker": "o", "markersize": 6, "color": _INK},
    "feed": {"marker": "o", "markersize": 6, "color": _INK},
    "witness": {"marker": "o", "markersize": 7, "color": _OUTWARD_INK},
    "optimum": {"marker": "*", "markersize": 15, "color": _OUTWARD_INK},
    "product": {"marker": "*", "markersize": 15, "color": _OUTWARD_INK},
}
# The alpha of a flat body that has the colour of its edges.
_TINT = 0.35
# In inches, between the axes and a legend below them.
_LABEL_ROOM = 0.45
# The order in which artists lie on each other.
_BOUND, _BACK, _FACES, _FLOW, _EDGES, _ABOVE, _POINTS = 0.5, 0.8, 1, 1.4, 1.8, 2, 3


def _matplotlib(module: str) -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError as error:
        raise MissingPackageError("plot() needs the package matplotlib (on Debian, "
                                  "python3-matplotlib); save() draws .svg and .html without it"
                                  ) from error


def has_depth(ax: Axes) -> bool:
    return hasattr(ax, "get_zlim")


def _new_axes(in_space: bool = False) -> Axes:
    figure = _matplotlib("pyplot").figure(constrained_layout=True)
    return figure.add_subplot(**({"projection": "3d", "proj_type": "ortho"} if in_space else {}))


def _literal(name: str) -> str:
    """Matplotlib would read a formula between dollars, and hide a label that starts with _."""
    return ("\N{ZERO WIDTH SPACE}" if name.startswith("_") else "") + name.replace("$", r"\$")


def _add_legend(ax: Axes, has_room_below: bool) -> None:
    """Equal labels are listed once."""
    entries = dict(zip(*reversed(ax.get_legend_handles_labels())))
    lowered = ax.transAxes + _matplotlib("transforms").ScaledTranslation(
        0, -_LABEL_ROOM, ax.figure.dpi_scale_trans)
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": lowered,
             "ncol": 3, "frameon": False}
    if entries:
        ax.legend(entries.values(), entries.keys(), fontsize="small",
                  **(below if has_room_below else {"loc": "best"}))


def plot_lines(ax: Axes | None, x: Array, lines: Mapping[str, Array], x_name: str,
               legend: bool) -> Axes:
    axes = _new_axes() if ax is None else ax
    for name, values in lines.items():
        axes.plot(x, values, label=_literal(name))
    axes.set_xlabel(x_name)
    if legend and len(lines) <= 2 * _MOST_NAMED:
        _add_legend(axes, ax is None)
    return axes


def plot_histogram(ax: Axes | None, heights: Mapping[int, int], x_name: str, y_name: str) -> Axes:
    axes = _new_axes() if ax is None else ax
    axes.bar(list(heights), list(heights.values()))
    axes.set(xlabel=x_name, ylabel=y_name)
    axes.locator_params(integer=True)
    return axes


class Piece(NamedTuple):
    points: Array
    group: int  # or -1
    colour: str


class Drawing:
    """A hw_drawing, with the names of its groups, its marked points, and notes for its title."""

    def __init__(self, handle: Pointer, group_names: Sequence[str],
                 marks: Sequence[tuple[str, Array]], notes: Sequence[str],
                 is_bounded: bool) -> None:
        count = handle.piece_count
        starts = view(handle.starts, handle, (count + 1,), np.intp).tolist()
        points = view(handle.points, handle, (starts[-1], 3))
        self.layers: dict[int, list[Piece]] = {}
        for layer, begin, end, group, rgb in zip(
                ffi.unpack(handle.layers, count), starts, starts[1:],
                view(handle.groups, handle, (count,), np.intp).tolist(),
                ffi.unpack(handle.colours, count)):
            self.layers.setdefault(layer, []).append(Piece(points[begin:end], group, f"#{rgb:06x}"))
        self.names = [text_at(name) or "" for name in handle.names[0:handle.axis_count]]
        self.low, self.high, self.eye = (np.array(list(vector))
                                         for vector in (handle.low, handle.high, handle.eye))
        self.is_solid: bool = handle.is_solid
        self.keeps_proportions: bool = handle.keeps_proportions
        self.is_bounded, self.group_names, self.notes = is_bounded, group_names, list(notes)
        if handle.thinning > 0:
            self.notes.append(f"simplified by at most {100 * handle.thinning:.2g} % of an axis")
        self.marks = [(name, np.pad(point, (0, 3 - len(point)))) for name, point in marks]
        self.marks += [("feed", piece.points[0]) for piece in self.pieces(lib.HW_LAYER_FEED)]

    def pieces(self, layer: int, least_points: int = 1) -> list[Piece]:
        return [piece for piece in self.layers.get(layer, []) if len(piece.points) >= least_points]


def _joined(pieces: Sequence[Piece]) -> Array:
    """One line with gaps."""
    gap = np.full((1, 3), np.nan)
    return np.concatenate([part for piece in pieces for part in (piece.points, gap)])


class _Painter:
    """Draws the layers of a drawing on axes in the plane or in space."""

    def __init__(self, ax: Axes, drawing: Drawing, color: object, alpha: float | None) -> None:
        self.ax, self.drawing, self.color, self.alpha = ax, drawing, color, alpha
        self.size = 3 if has_depth(ax) else 2
        self.solid = None
        if drawing.is_solid and drawing.pieces(lib.HW_LAYER_FACE, 3):
            from ._plot_solid import Solid
            faces = [piece.points for piece in drawing.pieces(lib.HW_LAYER_FACE, 3)]
            self.solid = Solid(ax, faces, drawing.low, drawing.high)

    def line(self, points: Array, **style: Any) -> None:
        """Behind a solid, it is faint."""
        if self.solid:
            self.solid.add_line(points, **style)
        else:
            self.ax.plot(*points.T[:self.size], **style)

    def dots(self, points: Sequence[Array], **style: Any) -> None:
        if points:
            self.line(np.array(points), **{"linestyle": "none", "zorder": _POINTS, **style})

    def polygons(self, pieces: Sequence[Piece], colours: Any, **style: Any) -> None:
        corners = [piece.points[:, :self.size] for piece in pieces]
        if self.size == 3:
            from ._plot_solid import add_polygons
            add_polygons(self.ax, corners, colours, **style)
        else:
            self.ax.add_collection(
                _matplotlib("collections").PolyCollection(corners, facecolors=colours, **style))

    def key(self, label: str, **style: Any) -> None:
        """An entry of the legend alone."""
        self.ax.plot(*[[]] * self.size, label=label, **{"linewidth": 7, **style},
                     solid_capstyle="butt")

    def faces(self, label: str | None) -> None:
        pieces = self.drawing.pieces(lib.HW_LAYER_FACE, 3)
        colours = [piece.colour if self.color is None else self.color for piece in pieces]
        is_tinted = self.alpha is None and self.color is not None and not self.solid
        alpha = _TINT if is_tinted else self.alpha
        if self.solid:
            is_outlined = not self.drawing.group_names and len(pieces) <= _MOST_OUTLINED
            style = ({"edgecolors": _EDGE_INK, "linewidths": 0.5} if is_outlined
                     else {"linewidths": 0, "antialiased": False})
            if not self.drawing.is_bounded:
                self.solid.add_faces(colours, inside=True, alpha=alpha, zorder=_BACK, **style)
            self.solid.add_faces(colours, inside=False, alpha=alpha, zorder=_FACES, **style)
        elif pieces:
            self.polygons(pieces, colours, alpha=alpha, linewidths=0, zorder=_FACES)
        if label is not None:
            shown = self.drawing.pieces(lib.HW_LAYER_EDGE) or pieces
            self.key(label, color=shown[0].colour if shown and self.color is None else self.color)

    def edges(self) -> None:
        by_colour: dict[str, list[Piece]] = {}
        for piece in self.drawing.pieces(lib.HW_LAYER_EDGE, 2):
            by_colour.setdefault(piece.colour, []).append(piece)
        for colour, pieces in by_colour.items():
            self.line(_joined(pieces), color=colour if self.color is None else self.color,
                      linewidth=3.5 if self.drawing.group_names else 1.5, solid_capstyle="round",
                      zorder=_EDGES)
        for piece in self.drawing.pieces(lib.HW_LAYER_EDGE):
            if len(piece.points) == 1:
                self.dots([piece.points[0]], marker="o", color=piece.colour)

    def groups(self) -> None:
        """The keys of the patches, or of what makes a region; and the loci of the latter."""
        drawing = self.drawing
        cells = drawing.pieces(lib.HW_LAYER_FACE) + drawing.pieces(lib.HW_LAYER_EDGE)
        colours = {piece.group: piece.colour for piece in cells if piece.group >= 0}
        for group in sorted(colours) if self.color is None and len(colours) <= _MOST_NAMED else []:
            name = drawing.group_names[group]
            namesakes = drawing.group_names.count(name) > 1
            self.key(f"{name} ({group})" if namesakes else name, color=colours[group])
        loci = drawing.pieces(lib.HW_LAYER_LOCUS)
        for group, colour in {piece.group: piece.colour for piece in loci}.items():
            self.dots([piece.points[0] for piece in loci if piece.group == group], marker="o",
                      markersize=3, color=colour, zorder=_ABOVE,
                      label=None if group in colours else drawing.group_names[group])

    def bound(self) -> None:
        pieces = self.drawing.pieces(lib.HW_LAYER_BOUND)
        polygons = [piece for piece in pieces if len(piece.points) > 2]
        sides = [piece for piece in pieces if len(piece.points) == 2]
        if polygons:
            self.polygons(polygons, _BOUND_INK, alpha=0.08 if self.solid else 0.14, linewidths=0,
                          antialiased=False, zorder=_BOUND)
        if sides:
            self.line(_joined(sides), color=_BOUND_INK, linewidth=1, zorder=_ABOVE)
        if pieces:
            self.key("outer bound", color=_BOUND_INK, linewidth=1 if sides else 7,
                     alpha=1 if sides else 0.2)

    def outward(self) -> None:
        pieces = self.drawing.pieces(lib.HW_LAYER_OUTWARD, 3 if self.solid else 2)
        if not pieces:
            return
        if self.solid:
            self.solid.add_hatching([piece.points for piece in pieces], color=_OUTWARD_INK,
                                    zorder=_FLOW, label="the flow leaves")
        else:
            self.line(_joined(pieces), color=_OUTWARD_INK, alpha=0.35, linewidth=11,
                      solid_capstyle="butt", zorder=_FLOW, label="the flow leaves")

    def arrows(self) -> None:
        """All have one length, since speeds differ by orders of magnitude."""
        pieces = self.drawing.pieces(lib.HW_LAYER_ARROW, 2)
        if not pieces or self.size == 3:
            return
        points, rates = np.array([piece.points[:, :2] for piece in pieces]).transpose(1, 0, 2)
        sides = (self.drawing.high - self.drawing.low)[:2]
        speeds = np.hypot(*(rates / sides).T)
        moves = speeds > 0
        self.ax.quiver(*points[moves].T, *(rates[moves] / speeds[moves, np.newaxis]).T, angles="xy",
                       scale_units="xy", scale=32, pivot="middle", width=0.002, headwidth=4,
                       color="#a5adb3", zorder=_FACES)

    def lines(self) -> None:
        is_region = bool(self.drawing.pieces(lib.HW_LAYER_FEED))
        for layer, style in _LINES.items():
            pieces = self.drawing.pieces(layer, 2)
            if pieces:
                self.line(_joined(pieces), zorder=_ABOVE,
                          **(_FEED_CURVE if is_region and layer == lib.HW_LAYER_CURVE else style))

    def points(self) -> None:
        drawing = self.drawing
        self.dots([piece.points[0] for piece in drawing.pieces(lib.HW_LAYER_BORDER)
                   if len(piece.points) == 1], marker="o", markersize=4, color=_OUTWARD_INK)
        self.dots([piece.points[0] for piece in drawing.pieces(lib.HW_LAYER_OUTLET)], marker="o",
                  markersize=6, color=_INK, markerfacecolor="white")
        for name, style in _MARKS.items():
            own = {} if name or self.color is None else {"color": self.color}
            self.dots([point for kind, point in drawing.marks if kind == name], label=name or None,
                      markeredgecolor="white", markeredgewidth=0.5, **{**style, **own})


def _limits(ax: Axes, size: int) -> Array:
    return np.array([getattr(ax, f"get_{axis}lim")() for axis in "xyz"[:size]])


def _frame(ax: Axes, drawing: Drawing, earlier_limits: Array | None) -> None:
    """Sets the limits, the names and the view. What was on the axes before stays in sight. Round a
    bounded set in the plane, they go on following what is added."""
    size = 3 if has_depth(ax) else 2
    limits = np.column_stack([drawing.low, drawing.high])[:size]
    if earlier_limits is not None:
        both = np.hstack([limits, earlier_limits])
        limits = np.column_stack([both.min(axis=1), both.max(axis=1)])
    for axis, (low, high) in zip("xyz", limits):
        is_inverted = getattr(ax, f"{axis}axis").get_inverted()
        getattr(ax, f"set_{axis}lim")(*((high, low) if is_inverted else (low, high)),
                                      auto=None if drawing.is_bounded and size == 2 else False)
    for axis, name in zip("xyz", drawing.names):
        getattr(ax, f"set_{axis}label")(_literal(name))
    if len(drawing.names) == 1:
        ax.set_yticks([])
    if drawing.notes:
        ax.set_title("; ".join(drawing.notes), fontsize="small", loc="right")


def plot_drawing(ax: Axes | None, drawing: Drawing, color: object, alpha: float | None,
                 label: str | None, legend: bool) -> Axes:
    axes = _new_axes(len(drawing.names) == 3) if ax is None else ax
    in_space = has_depth(axes)
    earlier_limits = _limits(axes, 3 if in_space else 2) if axes.has_data() else None
    if in_space:
        axes.computed_zorder = False
    painter = _Painter(axes, drawing, color, alpha)
    painter.faces(label)
    for paint in (painter.edges, painter.groups, painter.bound, painter.outward, painter.arrows,
                  painter.lines, painter.points):
        paint()
    _frame(axes, drawing, earlier_limits)
    if ax is None and in_space:
        x, y, z = drawing.eye
        axes.view_init(math.degrees(math.asin(z)), math.degrees(math.atan2(y, x)))
        axes.set_box_aspect((1, 1, 1), zoom=0.88)
        axes.locator_params(nbins=5)
        axes.zaxis.labelpad = 8
        axes.figure.set_figheight(axes.figure.get_figwidth())
    elif ax is None and drawing.keeps_proportions:
        axes.set_aspect("equal")
    elif ax is None and len(drawing.names) == 1:
        axes.figure.set_figheight(2)
    if legend:
        _add_legend(axes, ax is None)
    return axes
