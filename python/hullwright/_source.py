"""A polyhedron as it was given: the bytes of a file, or rows that are written down as one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._arrays import Array, Numbers, as_matrix, as_vector, lines_of, require_finite
from ._call import Call
from ._errors import InputError
from ._extension import lib
from ._memory import Pointer, c_path


class Source(NamedTuple):
    content: bytes
    name: str
    format: str | None

    def read(self, ctype: str, exact: bool) -> Pointer:
        """As a hw_program or as a hw_representation."""
        call = Call(format=self.format, exact=exact)
        return call.make(ctype, getattr(lib, f"{ctype}_read_memory"), self.content,
                         len(self.content), c_path(self.name), call.options)


def _cdd_source(kind: str, rows: list[Array], linear: Array) -> Source:
    """A file of cddlib, with the rows that are equations or lines last."""
    count = sum(map(len, rows))
    places = "".join(f" {count + 1 + i}" for i in range(len(linear)))
    text = (f"{kind}-representation\n" + (f"linearity {len(linear)}{places}\n" if places else "")
            + f"begin\n{count + len(linear)} {linear.shape[1]} real\n"
            + "".join(map(lines_of, [*rows, linear])) + "end\n")
    name, format = ("inequalities", "ine") if kind == "H" else ("generators", "ext")
    return Source(text.encode(), name, format)


def _matrices(exact: bool, **given: Numbers) -> list[Array]:
    """They have the same number of columns, and no rows where None is given."""
    first = next((name for name, values in given.items()
                  if values is not None and getattr(values, "shape", None) != (0,)
                  and not (isinstance(values, (list, tuple)) and not values)), None)
    if first is None:
        raise InputError(f"one of {', '.join(given)} must tell the number of coordinates")
    matrix = as_matrix(given[first], first, exact)
    if matrix.shape[1] == 0:
        raise InputError(f"{first} has no columns")
    return [require_finite(matrix if name == first else as_matrix(
        [] if values is None else values, name, exact, matrix.shape[1]), name)
        for name, values in given.items()]


def inequalities_source(A: Numbers, b: Numbers, A_eq: Numbers, b_eq: Numbers,
                        exact: bool) -> Source:
    """The file has the row (b, -a) for a.y <= b."""
    def rows(matrix: Array, sides: Numbers, name: str) -> Array:
        vector = as_vector([] if sides is None else sides, name, exact, len(matrix))
        return np.column_stack([require_finite(vector, name), 0 - matrix])

    inequalities, equations = _matrices(exact, A=A, A_eq=A_eq)
    return _cdd_source("H", [rows(inequalities, b, "b")], rows(equations, b_eq, "b_eq"))


def generators_source(vertices: Numbers, rays: Numbers, lines: Numbers, exact: bool) -> Source:
    """The file has the row (1, y) for a point, and (0, y) for a direction."""
    *rows, linear = (np.insert(matrix, 0, weight, axis=1) for matrix, weight in zip(
        _matrices(exact, vertices=vertices, rays=rays, lines=lines), (1, 0, 0)))
    return _cdd_source("V", rows, linear)
