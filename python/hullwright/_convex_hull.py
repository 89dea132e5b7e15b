"""A stand-in for scipy.spatial.ConvexHull.

A hull of a thousand points takes only as long as a few dozen Python calls. So this reads the
library directly and not through Polyhedron, and makes each array only when it is asked for.
"""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np

from ._arrays import Array, Numbers, as_matrix, column_names
from ._call import Call, run
from ._errors import InputError, StoppedError, UnsupportedError
from ._extension import ffi, lib
from ._memory import array_at, pointer_to
from ._plot import Axes
from ._polyhedron import Polyhedron
from ._progress import ProgressOption
from ._result import cached
from ._summary import counted


class ConvexHull:
    """The convex hull of points, with the attributes, orders and signs of SciPy's class.

    The points must span their space, which has at least two dimensions; hull() takes any. SciPy's
    `incremental` and `qhull_options` are refused. `threads` and `progress` are as for hull().

    Attributes:
        points: The input, as an array of floats with `npoints` rows and `ndim` columns.
        good: None, as in SciPy without the option QG.
    """

    good = None

    def __init__(self, points: Numbers, incremental: bool = False, qhull_options: str | None = None,
                 *, threads: int | None = None, progress: ProgressOption = None) -> None:
        if incremental:
            raise UnsupportedError("incremental is not supported: make a new hull of the old "
                                   "vertices and the new points")
        if qhull_options:
            raise UnsupportedError(f"qhull_options is not supported, and was {qhull_options!r}")
        self.points = as_matrix(points, "points")
        self.npoints: int = len(self.points)
        self.ndim: int = self.points.shape[1]
        if self.ndim < 2:
            raise InputError("points need at least two coordinates here; hull() takes any")
        call = Call(threads=threads, progress=progress)
        self._handle = call.make("hw_polyhedron", lib.hw_hull, pointer_to(self.points),
                                 self.npoints, self.ndim, call.options)
        self._variables = column_names(points)
        if lib.hw_polyhedron_outcome(self._handle) == lib.HW_STOPPED:
            raise StoppedError("progress stopped the hull before it was finished")
        dimension = lib.hw_polyhedron_dimension(self._handle)
        if dimension < self.ndim:
            raise InputError(f"the points are flat: they span {dimension} of {self.ndim} "
                             "dimensions; hull() takes such points")

    @cached
    def body(self) -> Polyhedron:
        """The same hull as a Polyhedron, whose facets are not divided into simplices."""
        return Polyhedron._of(self._handle, f"Convex hull of {counted(self.npoints, 'point')}",
                              self._variables)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "body": self.body, "_handle": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _handle=state["body"]._handle)

    @cached
    def _indices(self) -> Array:
        count = lib.hw_polyhedron_vertex_count(self._handle)
        return array_at(lib.hw_polyhedron_indices(self._handle), (count,), np.intp).astype(np.intc)

    @cached
    def vertices(self) -> Array:
        """The places of the vertices among the points: counter-clockwise in the plane, and
        otherwise ascending."""
        places = self._indices.copy()
        if self.ndim > 2:
            places.sort()
            return places
        run(lib.hw_polyhedron_boundary, self._handle, pointer_to(places, "uint32_t[]"))
        return self._indices.take(places)

    @cached
    def _triangulation(self) -> tuple[Array, Array, Array]:
        """The simplices, their neighbours and their equations."""
        handle, n = self._handle, self.ndim
        count, arrays = ffi.new("size_t *"), ffi.new("uint32_t *[3]")
        call = Call()
        try:
            call.run(lib.hw_polyhedron_triangulate, handle, call.options, count, arrays, arrays + 1,
                     arrays + 2)
            corners, facets, neighbours = arrays
            shape = (count[0], n)
            rows = array_at(lib.hw_polyhedron_facets(handle),
                            (lib.hw_polyhedron_facet_count(handle), n + 1))
            equations = rows.take(array_at(facets, shape[:1], np.intc), axis=0)
            offsets = equations[:, n]
            np.negative(offsets, out=offsets)
            return (self._indices.take(array_at(corners, shape, np.intc)),
                    array_at(neighbours, shape, np.intc).copy(), equations)
        finally:
            for array in arrays:
                lib.hw_free(array)

    @cached
    def simplices(self) -> Array:
        """For each simplex of the boundary, the places of its corners among the points. Unlike
        SciPy's they all face outward, so a triangle is counter-clockwise from outside."""
        return self._triangulation[0]

    @cached
    def neighbors(self) -> Array:
        """For each simplex, its neighbours. The k-th lies opposite its k-th corner."""
        return self._triangulation[1]

    @cached
    def equations(self) -> Array:
        """For each simplex, (a, c) with the outer unit normal a, so that a.y + c <= 0 inside."""
        return self._triangulation[2]

    @property
    def nsimplex(self) -> int:
        """The number of simplices."""
        return len(self.simplices)

    @cached
    def coplanar(self) -> Array:
        """No rows, as in SciPy without the option Qc."""
        return np.empty((0, 3), np.intc)

    @property
    def volume(self) -> float:
        """In the plane, this is the area."""
        return float(lib.hw_polyhedron_volume(self._handle))

    @cached
    def area(self) -> float:
        """That of the boundary. In the plane, this is the perimeter."""
        area, call = ffi.new("double *"), Call()
        call.run(lib.hw_polyhedron_measure, self._handle, call.options, ffi.NULL, area, ffi.NULL)
        return float(area[0])

    @cached
    def min_bound(self) -> Array:
        """The least of each coordinate."""
        return np.asarray(self.body.vertices.min(axis=0))

    @cached
    def max_bound(self) -> Array:
        """The greatest of each coordinate."""
        return np.asarray(self.body.vertices.max(axis=0))

    def add_points(self, points: Numbers, restart: bool = False) -> NoReturn:
        """Is refused, as in SciPy for a hull that is not incremental."""
        raise UnsupportedError("add_points needs an incremental hull, which is not supported")

    def close(self) -> None:
        """Does nothing, as in SciPy for a hull that is not incremental."""

    def plot(self, ax: Axes | None = None, **options: Any) -> Axes:
        """Draws it with Matplotlib, as Polyhedron.plot() does."""
        return self.body.plot(ax, **options)

    def _repr_html_(self) -> str:
        return self.body._repr_html_()

    def __repr__(self) -> str:
        return repr(self.body)
