"""Artists for a convex solid in Matplotlib's axes in space. Only _plot.py imports this, on demand.

Matplotlib hides surfaces by sorting polygons, which fails on long thin ones. On a convex solid the
faces that turn to the eye hide no others, so these artists choose those whenever they are drawn.
"""

from __future__ import annotations

from typing import Any, Callable, Sequence

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from mpl_toolkits.mplot3d import proj3d
from mpl_toolkits.mplot3d.art3d import Line3D, Poly3DCollection

from ._arrays import Array

# In sides of the box: a point this near to a face lies on it. That is about a pixel.
_ON_FACE = 2e-3
# So many of the faces decide whether a point is hidden, for so many points at a time.
_MOST_SCREENS = 3000
_BATCH = 500
_HIDDEN_ALPHA = 0.25


class _Polygons:
    """Their corners are one array, in which each knows the next of its polygon."""

    def __init__(self, polygons: Sequence[Array]) -> None:
        sizes = np.array([len(polygon) for polygon in polygons])
        self.polygons, self.sizes, self.corners = polygons, sizes, np.concatenate(polygons)
        self.starts = np.cumsum(sizes) - sizes
        self._next = np.arange(1, len(self.corners) + 1)
        self._next[self.starts + sizes - 1] = self.starts

    def normals(self, corners: Array) -> Array:
        """Newell's, for these images of the corners. They are as long as twice the areas."""
        spokes = corners - np.repeat(corners[self.starts], self.sizes, axis=0)
        return np.add.reduceat(np.cross(spokes, spokes[self._next]), self.starts)

    def projected(self, ax: Any) -> Array:
        return np.column_stack(proj3d.proj_transform(*self.corners.T, ax.get_proj()))

    def facing(self, ax: Any) -> Array:
        """Those that turn to the eye run anticlockwise, unless the axes are mirrored."""
        mirrors = sum(axis.get_inverted() for axis in (ax.xaxis, ax.yaxis, ax.zaxis))
        return np.asarray((-1) ** mirrors * self.normals(self.projected(ax))[:, 2] > 0)


class _Faces(Poly3DCollection):  # type: ignore[misc]
    def __init__(self, choose: Callable[[], tuple[list[Array], Array]], **style: Any) -> None:
        polygons, colours = choose()
        super().__init__(polygons, facecolors=colours, **style)
        self._choose = choose

    def do_3d_projection(self, *arguments: Any) -> Any:
        polygons, colours = self._choose()
        self.set_verts(polygons)
        self.set_facecolor(colours)
        return super().do_3d_projection(*arguments)


class _Hatching(PathPatch):  # type: ignore[misc]
    """One path for all the polygons, which is drawn far faster than each by itself."""

    def __init__(self, polygons: Sequence[Array], **style: Any) -> None:
        super().__init__(Path(np.zeros((1, 2))), **style)
        self._polygons = _Polygons(polygons)

    def do_3d_projection(self, *arguments: Any) -> float:
        polygons = self._polygons
        codes = np.full(len(polygons.corners), Path.LINETO)
        codes[polygons.starts] = Path.MOVETO
        shown = np.repeat(polygons.facing(self.axes), polygons.sizes)
        self.set_path(Path(polygons.projected(self.axes)[shown, :2], codes[shown]))
        return 0


class _VisibleLine(Line3D):  # type: ignore[misc]
    def __init__(self, points: Array, is_visible: Callable[[Array], Array], **style: Any) -> None:
        super().__init__(*points.T, **style)
        self._points, self._is_visible = points, is_visible

    def draw(self, renderer: Any) -> None:
        shown = self._is_visible(self._points)[:, np.newaxis]
        self.set_data_3d(*np.where(shown, self._points, np.nan).T)
        super().draw(renderer)


def add_polygons(ax: Any, polygons: Sequence[Array], colours: Any, **style: Any) -> None:
    """Those of a flat body, or translucent ones."""
    ax.add_collection3d(Poly3DCollection(polygons, facecolors=colours, **style))


class Solid:
    """The faces of a convex solid in a box, which run anticlockwise when seen from outside."""

    def __init__(self, ax: Any, faces: Sequence[Array], low: Array, high: Array) -> None:
        self._ax, self._faces, self._low, self._sides = ax, _Polygons(faces), low, high - low
        corners = self._scaled(self._faces.corners)
        normals = self._faces.normals(corners)
        lengths = np.linalg.norm(normals, axis=1, keepdims=True)
        self._normals = normals / np.where(lengths > 0, lengths, 1)
        self._levels = np.sum(self._normals * corners[self._faces.starts], axis=1)

    def _scaled(self, points: Array) -> Array:
        return np.asarray((points - self._low) / self._sides)

    def _is_visible(self, points: Array) -> Array:
        """A point is hidden if it is behind the planes of all faces that turn to the eye."""
        screens = np.flatnonzero(self._faces.facing(self._ax))
        screens = screens[::1 + len(screens) // _MOST_SCREENS]
        normals, levels = self._normals[screens].T, self._levels[screens] - _ON_FACE
        batches = np.array_split(self._scaled(points), 1 + len(points) // _BATCH)
        return np.concatenate([(batch @ normals > levels).any(axis=1) | (len(screens) == 0)
                               for batch in batches])

    def _light(self) -> Array:
        """It comes from above the viewer's left shoulder."""
        elevation, azimuth = np.radians([self._ax.elev + 30, self._ax.azim - 25])
        return np.array([np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth),
                         np.sin(elevation)])

    def add_faces(self, colours: Sequence[Any], inside: bool, **style: Any) -> None:
        """With `inside`, those that turn away, which show where an unbounded solid is cut off."""
        unlit = to_rgba_array(colours)

        def choose() -> tuple[list[Array], Array]:
            shown = np.flatnonzero(self._faces.facing(self._ax) != inside)
            lit = self._normals[shown] @ self._light()
            shades = unlit[shown]
            shades[:, :3] *= (0.6 - 0.2 * lit if inside else 0.68 + 0.36 * lit)[:, np.newaxis]
            return [self._faces.polygons[face] for face in shown], shades.clip(0, 1)

        self._ax.add_collection3d(_Faces(choose, **style))

    def add_hatching(self, polygons: Sequence[Array], color: str, **style: Any) -> None:
        self._ax.add_patch(_Hatching(polygons, hatch="/////", edgecolor=color, facecolor="none",
                                     linewidth=0, **style))

    def add_line(self, points: Array, **style: Any) -> None:
        self._ax.plot(*points.T, **{**style, "alpha": _HIDDEN_ALPHA, "label": None})
        self._ax.add_line(_VisibleLine(points, self._is_visible, **style))
