"""The answers of Polyhedron.locate() and Polyhedron.reduce()."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ._arrays import Array
from ._errors import InputError
from ._extension import ffi, lib
from ._files import FORMATS, written
from ._memory import Pointer, borrowed, c_texts, pointer_to, texts_at, view
from ._result import Record, Result
from ._summary import LISTED_ROWS, Line, counted, number_text, summary


class _Answer(Result):
    command = "poly"

    def __init__(self, answer: Pointer) -> None:
        self.status: str = "infeasible" if answer.empty else "solved"
        self.ambient_dimension: int = answer.ambient_dimension
        self.variables = texts_at(answer.variables, answer.ambient_dimension)
        self.proved: bool = answer.proved


def _common_fields(document: dict[str, Any]) -> dict[str, Any]:
    n, variables = document["ambient_dimension"], document.get("variables")
    if variables is not None and len(variables) != n:
        raise ValueError("the variables do not fit the dimension")
    return {"ambient_dimension": n, "variables": c_texts(variables),
            "empty": document["status"] == "infeasible", "proved": document.get("proved", False)}


def _struct(ctype: str, fields: dict[str, Any]) -> Pointer:
    return borrowed(ffi.new(f"{ctype} *", fields), fields)


class Location(_Answer):
    """Where points lie with respect to a polyhedron.

    Attributes:
        inside: For each point, whether the set holds it. The boundary counts as inside.
        distances: Euclidean, and 0 inside. They are infinite if the set is empty.
        nearest: For each point, the nearest one of the set.
    """

    _FORMATS = ("json", "csv")

    def __init__(self, location: Pointer) -> None:
        super().__init__(location)
        count = location.count
        self._handle = location
        self.counts = Record(points=count, inside=location.inside_count)
        self.inside: Array = view(location.inside, location, (count,), np.bool_)
        self.distances: Array = view(location.distances, location, (count,))
        self.nearest: Array = view(location.nearest, location, (count, self.ambient_dimension))

    @classmethod
    def _from_files(cls, files: dict[str, bytes], name: str) -> Location:
        document = json.loads(files["json"])
        inside = np.array(document["inside"], np.bool_).reshape(-1)
        count = len(inside)
        distances = np.array(document["distances"], np.float64).reshape(count)
        distances[np.isnan(distances)] = np.inf
        nearest = np.array(document["nearest"], np.float64)
        return cls(_struct("hw_location", {
            **_common_fields(document), "count": count, "inside_count": int(inside.sum()),
            "inside": pointer_to(inside, "bool[]"), "distances": pointer_to(distances),
            "nearest": pointer_to(nearest.reshape(count, document["ambient_dimension"]))}))

    def _write(self, format: str) -> bytes:
        return written(lib.hw_location_write, self._handle, FORMATS[format])

    def _summary(self) -> str:
        count, inside = self.counts["points"], self.counts["inside"]
        lines: list[Line] = [("inside", f"{inside}{' (proved in rationals)' * self.proved}"),
                             ("outside", count - inside)]
        if inside < count:
            farthest = int(np.argmax(np.where(self.inside, -1, self.distances)))
            lines.append(("farthest",
                          f"point {farthest}, {number_text(self.distances[farthest])} away"))
        return summary(f"Location of {counted(count, 'point')}", lines)


class Reduction(_Answer):
    """The inequalities or the generators that a polyhedron needs, among those that were given.

    Attributes:
        representation: "H" for inequalities, and "V" for generators.
        kept: Their places among all, ascending.
        linearity: Those of the places that are equations or lines, if only by implication.
        rows: As in cddlib: (b, -a) for a.y <= b, (1, y) for a point, and (0, y) for a ray.
    """

    _FORMATS = ("json", "csv", "ext", "ine")

    def __init__(self, reduction: Pointer, files: dict[str, bytes] | None = None) -> None:
        """The library can write only a reduction of its own. Any other comes with its `files`."""
        super().__init__(reduction)
        count = reduction.count
        self._handle, self._files = reduction, files
        self.representation = "V" if reduction.generators else "H"
        self.kept: Array = view(reduction.kept, reduction, (count,), np.intp)
        self.linearity: Array = self.kept[view(reduction.linear, reduction, (count,), np.bool_)]
        self.rows: Array = view(reduction.rows, reduction, (count, self.ambient_dimension + 1))
        self.counts = Record(given=reduction.given_count, kept=count, linearity=len(self.linearity))

    @classmethod
    def _from_files(cls, files: dict[str, bytes], name: str) -> Reduction:
        document = json.loads(files["json"])
        kept = np.array(document["kept"], np.intp).reshape(-1)
        rows = np.array(document["rows"], np.float64)
        return cls(_struct("hw_reduction", {
            **_common_fields(document), "generators": document["representation"] == "V",
            "given_count": document["counts"]["given"], "count": len(kept),
            "kept": pointer_to(kept, "size_t[]"),
            "linear": pointer_to(np.isin(kept, document["linearity"]), "bool[]"),
            "rows": pointer_to(rows.reshape(len(kept), document["ambient_dimension"] + 1))}), files)

    def __reduce__(self) -> tuple[Any, ...]:
        files = {}
        for format in self._FORMATS:
            try:
                files[format] = self._write(format)
            except InputError:
                continue
        return self._from_files, (files, "a pickle")

    def _write(self, format: str) -> bytes:
        if self._files is None:
            return written(lib.hw_reduction_write, self._handle, FORMATS[format])
        if format not in self._files:
            raise InputError(f"this reduction can be written only as .{', .'.join(self._files)}")
        return self._files[format]

    def _summary(self) -> str:
        given, kept = self.counts["given"], len(self.kept)
        generators = self.representation == "V"
        places = f": {', '.join(map(str, self.kept))}" if 0 < kept <= LISTED_ROWS else ""
        lines: list[Line] = [("kept", f"{kept}{places}")]
        if len(self.linearity):
            lines.append(("lines" if generators else "equations", len(self.linearity)))
        certainty = "proved in rationals" if self.proved else "to round-off"
        lines.append(("redundant", f"{given - kept} ({certainty})"))
        if self.status == "infeasible":
            lines.append(("status", "the set is empty"))
        rows = (counted(given, "generator") if generators
                else counted(given, "inequality", "inequalities"))
        return summary(f"Reduction of {rows}", lines)
