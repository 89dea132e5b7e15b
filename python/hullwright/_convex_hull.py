"""A stand-in for scipy.spatial.ConvexHull."""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np

from ._arrays import Array, Numbers, as_matrix, column_names
from ._call import Call
from ._errors import InputError, NumericalError, StoppedError, UnsupportedError
from ._extension import ffi, lib
from ._memory import pointer_to, view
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
        body: The same hull as a Polyhedron, whose facets are not divided into simplices.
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
        handle = call.make("hw_polyhedron", lib.hw_hull, pointer_to(self.points), self.npoints,
                           self.ndim, call.options)
        self.body = Polyhedron._of(handle, f"Convex hull of {counted(self.npoints, 'point')}",
                                   column_names(points))
        if self.body.status == "stopped":
            raise StoppedError("progress stopped the hull before it was finished")
        if self.body.dimension < self.ndim:
            raise InputError(f"the points are flat: they span {self.body.dimension} of {self.ndim} "
                             "dimensions; hull() takes such points")

    @cached
    def _indices(self) -> Array:
        return np.array(self.body.indices, np.intc)

    @cached
    def vertices(self) -> Array:
        """The places of the vertices among the points: counter-clockwise in the plane, and
        otherwise ascending."""
        cycle = self.body.boundary if self.ndim == 2 else None
        return np.sort(self._indices) if cycle is None else self._indices.take(cycle)

    @cached
    def _triangulation(self) -> list[Array]:
        """The corners of the simplices, their facets, and their neighbours."""
        count, arrays = ffi.new("size_t *"), ffi.new("uint32_t *[3]")
        call = Call()
        try:
            call.run(lib.hw_polyhedron_triangulate, self.body._handle, call.options, count,
                     arrays, arrays + 1, arrays + 2)
        finally:
            owners = [ffi.gc(array, lib.hw_free) for array in arrays]
        shapes = (count[0], self.ndim), (count[0],), (count[0], self.ndim)
        return [view(owner, owner, shape, np.intc) for owner, shape in zip(owners, shapes)]

    @cached
    def simplices(self) -> Array:
        """For each simplex of the boundary, the places of its corners among the points. Unlike
        SciPy's they all face outward, so a triangle is counter-clockwise from outside."""
        return self._indices.take(self._triangulation[0])

    @cached
    def neighbors(self) -> Array:
        """For each simplex, its neighbours. The k-th lies opposite its k-th corner."""
        return self._triangulation[2].copy()

    @cached
    def equations(self) -> Array:
        """For each simplex, (a, c) with the outer unit normal a, so that a.y + c <= 0 inside."""
        equations = self.body.facets.take(self._triangulation[1], axis=0)
        offsets = equations[:, -1]
        np.negative(offsets, out=offsets)
        return equations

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
        return _measured(self.body.volume)

    @property
    def area(self) -> float:
        """That of the boundary. In the plane, this is the perimeter."""
        return _measured(self.body.surface_area)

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

    def __repr__(self) -> str:
        return repr(self.body)


def _measured(measure: Any) -> float:
    if measure is None:
        raise NumericalError("the hull is too nearly flat to be measured in floating point")
    return float(measure)
