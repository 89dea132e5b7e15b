"""Results that have a body to show, in Matplotlib and in a notebook."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Array
from ._call import Call, make
from ._errors import InputError
from ._extension import ffi, lib
from ._files import drawn
from ._memory import Pointer, c_text, pointer_to
from ._model import Coordinates, names_of
from ._notebook import MOST_NUMBERS, framed
from ._plot import Axes, Drawing, has_depth, plot_drawing
from ._result import Result

if TYPE_CHECKING:
    from ._body import Body

# A polyhedron with more has no dots at its vertices.
_MOST_DOTS = 300
# Those of the hull that stands for a huge polytope in a notebook.
_SIMPLIFIED_VERTICES = 3000


class Pictured(Result):
    """A subclass gives _picture() and _pictured_body."""

    def _picture(self) -> dict[str, Pointer]:
        """The fields of its hw_picture."""
        raise NotImplementedError

    @property
    def _pictured_body(self) -> Body:
        raise NotImplementedError

    def _group_names(self) -> list[str]:
        """What the legend calls the groups of a hw_drawing."""
        return []

    def _notes(self) -> list[str]:
        """What a plot must say above itself."""
        return ["the set is empty"] if self._pictured_body.status == "infeasible" else []

    def _marks(self) -> list[tuple[str, Array]]:
        """The points that stand out, with their labels."""
        body = self._pictured_body
        vertices = body.rounded["vertices"]
        few = len(vertices) <= _MOST_DOTS and not len(body.lines) and body.ambient_dimension <= 3
        return [("", vertex) for vertex in vertices] if few else []

    def _axes_for(self, coordinates: Coordinates, ax: Axes | None) -> list[int]:
        n = self._pictured_body.ambient_dimension
        names = self._pictured_body.variables or [f"y{j + 1}" for j in range(n)]
        room = 3 if ax is None or has_depth(ax) else 2
        chosen = names_of(coordinates, names, "coordinates")
        if chosen is None:
            return list(range(min(n, room)))
        if not 0 < len(chosen) <= room or not set(chosen) <= set(names):
            raise InputError(f"coordinates must be at most {room} of {', '.join(names)}, not "
                             f"{coordinates!r}")
        return [names.index(name) for name in chosen]

    def plot(self, ax: Axes | None = None, *, coordinates: Coordinates = None,
             color: object = None, alpha: float | None = None, label: str | None = None,
             legend: bool = True) -> Axes:
        """Draws the result with Matplotlib, and returns the axes.

        An unbounded set is cut off at the edge of the plot. A convex trajectory shows its patches,
        where the flow leaves, and its witness; a region what makes it, its network and its bound.

        Args:
            ax: The axes to draw on. By default a new figure is made, in space if need be.
            coordinates: The one to three that are drawn, by their names or their places. The
                default is as many of the first as the axes hold. Fewer than all give a projection.
            color, alpha, label: Those of the body, to tell several on the same axes apart.
            legend: False leaves that out.
        """
        body, axes, fields = self._pictured_body, self._axes_for(coordinates, ax), self._picture()
        handle = make("hw_drawing", lib.hw_picture_draw, ffi.new("hw_picture *", fields), len(axes),
                      axes)
        is_projected = len(axes) < body.ambient_dimension
        notes = self._notes()
        if is_projected and coordinates is None:
            notes.append(f"projected onto {len(axes)} of its {body.ambient_dimension} coordinates")
        marks = [(name, np.take(point, axes)) for name, point in self._marks()
                 if name or not is_projected]
        drawing = Drawing(handle, self._group_names(), marks, notes,
                          is_bounded=not len(body.rays) and not len(body.lines))
        return plot_drawing(ax, drawing, color, alpha, label, legend)

    def _simplified_page(self) -> bytes:
        vertices = np.ascontiguousarray(self._pictured_body.rounded["vertices"])
        call = Call(max_vertices=_SIMPLIFIED_VERTICES, no_volume=True)
        hull = call.make("hw_polyhedron", lib.hw_hull, pointer_to(vertices), *vertices.shape,
                         call.options)
        call.run(lib.hw_polyhedron_set_variables, hull,
                 lib.hw_polyhedron_variables(self._pictured_body._handle))
        return drawn("html", body=hull,
                     title=c_text(f"A simplified view of {len(vertices)} vertices"))

    def _repr_html_(self) -> str:
        """The interactive page. That of a region limits its own size. Any other that would be too
        large gives way to one of the body alone, and then to one of fewer vertices."""
        body, fields, summary = self._pictured_body, self._picture(), self._summary()
        n, counts = body.ambient_dimension, body.counts
        # Beyond three coordinates, the page takes the hull of each vertex along each direction,
        # and needs the facets only for their patches.
        copies = 1 + counts["rays"] + 2 * counts["lines"] if n > 3 else 1
        of_vertices, of_facets = counts["vertices"] * copies * n, counts.get("facets", 0) * (n + 1)
        if "region" in fields or of_vertices + of_facets <= MOST_NUMBERS:
            return framed(lambda: drawn("html", **fields), summary, 0)
        if n <= 3 and body._is_polytope:
            return framed(self._simplified_page, summary, 0)
        if "trajectory" in fields:
            fields = {"body": body._handle, "title": c_text("The body, without its patches")}
        return framed(lambda: drawn("html", **fields), summary, of_vertices + of_facets * (n <= 3))
