"""The convex hull of points."""

from __future__ import annotations

from typing import Sequence

from ._arrays import Numbers, as_matrix, column_names, table_of
from ._call import Call
from ._errors import InputError
from ._extension import lib
from ._files import columns_text
from ._memory import FilePath, c_path, is_path, pointer_to
from ._polyhedron import Polyhedron
from ._progress import ProgressOption
from ._summary import counted


def hull(points: Numbers | FilePath, *, eps: float | None = None, max_vertices: int | None = None,
         exact: bool = False, outer: bool = False, vertices_only: bool = False, volume: bool = True,
         time_limit: float | None = None, threads: int | None = None,
         progress: ProgressOption = None, columns: str | Sequence[str] | None = None,
         format: str | None = None) -> Polyhedron:
    """The convex hull of points, in any dimension. They need not span their space.

    Args:
        points: A row for each point: an array, a list, a sparse matrix, or a data frame, whose
            columns name the `variables`. Or the path of a table, a mesh or a point cloud.
        eps: Allows this Euclidean distance from the true hull. The result's vertices are then some
            of the points, and its `error_bound` is the distance that is left.
        max_vertices: Likewise, allows only so many vertices.
        exact: Proves the result in rationals, and gives Fractions. The points may then be Fractions
            and long integers. A float counts as the decimal that Python prints for it.
        outer: Under `eps`, makes the result hold all the points.
        vertices_only: Finds no facets, which takes polynomial time in any dimension.
        volume: False spares the work of measuring.
        time_limit: Stops after so many seconds. The `status` is then "stopped".
        threads: The most that may compute at once. By default there is one for each core.
        progress: True shows a line on standard error. A function receives a Progress, and stops the
            computation if it returns False.
        columns: For a file, the columns that are coordinates, such as ["x", "y"] or "2-4".
        format: For a file, its format, where neither its name nor its content tells.
    """
    call = Call(eps=eps, max_vertices=max_vertices, exact=exact,
                algorithm="primal" if outer and (eps or max_vertices) else None,
                vertices_only=vertices_only, no_volume=not volume, time_limit=time_limit,
                threads=threads, progress=progress, columns=columns_text(columns), format=format)
    if is_path(points):
        table = call.make("hw_table", lib.hw_table_read, c_path(points), call.options)
        count = lib.hw_table_row_count(table)
    elif columns is not None or format is not None:
        raise InputError("columns and format are for points in a file")
    else:
        array = as_matrix(points, "points", exact)
        table = table_of(array, "points") if array.dtype == object else None
        count = len(array)
    if table is None:
        handle = call.make("hw_polyhedron", lib.hw_hull, pointer_to(array), *array.shape,
                           call.options)
    else:
        handle = call.make("hw_polyhedron", lib.hw_hull_of_table, table, call.options)
    return Polyhedron._of(handle, f"Convex hull of {counted(count, 'point')}", column_names(points))
