"""The attributes of a hw_polyhedron, by the keys of its JSON."""

from __future__ import annotations

import json
import math
from fractions import Fraction
from typing import Any, Callable, NamedTuple

import numpy as np

from ._arrays import Array, fraction_of
from ._call import Call
from ._errors import NumericalError
from ._extension import ffi, lib
from ._files import written
from ._memory import Pointer, pointer_to, text_at, texts_at, view
from ._result import Record, cached
from ._summary import (LISTED_COORDINATES, LISTED_ROWS, Line, listed, measure_name, number_text,
                       point_text)

_STATUSES = {lib.HW_SOLVED: "solved", lib.HW_APPROXIMATE: "approximate",
             lib.HW_INFEASIBLE: "infeasible", lib.HW_STOPPED: "stopped"}
# As in typeshed: a caller knows which attributes apply, and need not prove it to a type checker.
MaybeNone = Any


class _Part(NamedTuple):
    code: int  # a hw_part
    rows_of: Callable[[Pointer], Pointer]
    count_of: Callable[[Pointer], int]
    extra_columns: int = 0  # beyond the coordinates


_PARTS = {
    "vertices": _Part(lib.HW_PART_VERTICES, lib.hw_polyhedron_vertices,
                      lib.hw_polyhedron_vertex_count),
    "rays": _Part(lib.HW_PART_RAYS, lib.hw_polyhedron_rays, lib.hw_polyhedron_ray_count),
    "lines": _Part(lib.HW_PART_LINES, lib.hw_polyhedron_lines, lib.hw_polyhedron_line_count),
    "facets": _Part(lib.HW_PART_FACETS, lib.hw_polyhedron_facets, lib.hw_polyhedron_facet_count, 1),
    "equations": _Part(lib.HW_PART_EQUATIONS, lib.hw_polyhedron_equations,
                       lib.hw_polyhedron_equation_count, 1),
}


class Body:
    """Reads a polyhedron, and computes nothing before it is asked for."""

    _handle: Pointer

    @property
    def command(self) -> str:
        """The command of the program that makes such a result, such as "hull"."""
        return text_at(lib.hw_polyhedron_command(self._handle)) or ""

    @property
    def status(self) -> str:
        """One of "solved", "approximate", "infeasible" and "stopped"."""
        return _STATUSES[lib.hw_polyhedron_outcome(self._handle)]

    @cached
    def ambient_dimension(self) -> int:
        """The number of coordinates."""
        return int(lib.hw_polyhedron_ambient_dimension(self._handle))

    @property
    def dimension(self) -> int:
        """That of the affine hull. It is -1 for the empty set, and while it is not known."""
        return int(lib.hw_polyhedron_dimension(self._handle))

    @cached
    def variables(self) -> list[str] | MaybeNone:
        """The names of the coordinates, if they have any."""
        return texts_at(lib.hw_polyhedron_variables(self._handle), self.ambient_dimension)

    @property
    def counts(self) -> Record:
        """The numbers of `vertices`, `rays`, `lines` and `facets`."""
        parts = ("vertices", "rays", "lines", "facets")[:3 if self.vertices_only else 4]
        return Record({part: self._count(part) for part in parts})

    @property
    def error_bound(self) -> float:
        """The error in the sense of `eps`: 0 if right to round-off, and infinite if not known."""
        return float(lib.hw_polyhedron_error_bound(self._handle))

    @property
    def proved(self) -> bool:
        """Whether the result was proved in rationals, under `exact`."""
        return bool(lib.hw_polyhedron_is_exact(self._handle))

    @property
    def vertices_only(self) -> bool:
        """Whether the facets were left out."""
        return bool(lib.hw_polyhedron_is_vertices_only(self._handle))

    @property
    def integer(self) -> bool:
        """Whether this is the convex hull of the outcomes of a program with integer variables."""
        return bool(lib.hw_polyhedron_is_integer_hull(self._handle))

    # ---- The two representations ----

    def _count(self, part: str) -> int:
        return int(_PARTS[part].count_of(self._handle))

    def _rows(self, part: str) -> Array:
        shape = (self._count(part), self.ambient_dimension + _PARTS[part].extra_columns)
        return view(_PARTS[part].rows_of(self._handle), self._handle, shape)

    def _fraction(self, code: int, index: int) -> Fraction | None:
        word = text_at(lib.hw_polyhedron_exact(self._handle, code, index))
        return fraction_of(word) if word else None

    def _numbers(self, part: str) -> Array:
        rows = self._rows(part)
        if not self.proved:
            return rows
        code = _PARTS[part].code
        fractions = np.array([self._fraction(code, i) for i in range(rows.size)], object)
        fractions.flags.writeable = False
        return fractions.reshape(rows.shape)

    @cached
    def rounded(self) -> Record:
        """`vertices`, `rays`, `lines`, `facets`, `equations` and `volume` as floats, even if the
        result is exact. Directions and normals then have unit length too."""
        return Record({part: self._rows(part) for part in _PARTS}, volume=self._rounded_volume)

    @cached
    def exact(self) -> Record | MaybeNone:
        """The same as Fractions, if the result was proved. All rows but the vertices are coprime
        integers. Only a polytope of full dimension has its volume here."""
        if not self.proved:
            return None
        return Record({part: getattr(self, part) for part in _PARTS},
                      volume=self._fraction(lib.HW_PART_VOLUME, 0))

    @cached
    def vertices(self) -> Array:
        """A row for each. With lines, they are one point of each minimal face."""
        return self._numbers("vertices")

    @cached
    def rays(self) -> Array:
        """The extreme directions in which the set is unbounded."""
        return self._numbers("rays")

    @cached
    def lines(self) -> Array:
        """A basis of the directions in which it is unbounded both ways."""
        return self._numbers("lines")

    @cached
    def facets(self) -> Array:
        """Rows (a, b) for a.y <= b, where a has unit length unless the result is exact."""
        return self._numbers("facets")

    @cached
    def equations(self) -> Array:
        """Rows (a, b) for a.y = b, which give the affine hull."""
        return self._numbers("equations")

    @cached
    def inner(self) -> Record | MaybeNone:
        """Of a stopped run: `vertices` and `rays` that lie in the set."""
        if self.status != "stopped":
            return None
        inner = Record(vertices=self.vertices, rays=self.rays)
        if self.indices is not None:
            inner["indices"] = self.indices
        return inner

    @cached
    def outer(self) -> Record | MaybeNone:
        """Of a stopped run: `facets` that hold on the set."""
        return Record(facets=self.facets) if self.status == "stopped" else None

    # ---- Measures ----

    @property
    def _rounded_volume(self) -> float | None:
        volume: float = lib.hw_polyhedron_volume(self._handle)
        return None if math.isnan(volume) else volume

    @cached
    def volume(self) -> float | MaybeNone:
        """That of a polytope, within its affine hull. A result of solve() has none. It is a
        Fraction if the polytope is exact and has full dimension."""
        fraction = self._fraction(lib.HW_PART_VOLUME, 0)
        return self._rounded_volume if fraction is None else fraction

    @cached
    def _is_polytope(self) -> bool:
        """Whether it is bounded and not empty, and has all its facets."""
        return (self.status in ("solved", "approximate") and not self.vertices_only
                and not self._count("rays") and not self._count("lines"))

    def _measure(self, area: Pointer, centroid: Pointer) -> bool:
        if not self._is_polytope or self.dimension < self.ambient_dimension:
            return False
        call = Call()
        try:
            call.run(lib.hw_polyhedron_measure, self._handle, call.options, ffi.NULL, area,
                     centroid)
        except NumericalError:
            return False
        return True

    @cached
    def surface_area(self) -> float | MaybeNone:
        """The sum of the facets' volumes, for a polytope of full dimension."""
        area = ffi.new("double *")
        return float(area[0]) if self._measure(area, ffi.NULL) else None

    @cached
    def centroid(self) -> Array | MaybeNone:
        """The centre of mass of a polytope of full dimension."""
        centroid = ffi.new("double[]", self.ambient_dimension)
        measured = self._measure(ffi.NULL, centroid)
        return view(centroid, None, (self.ambient_dimension,)) if measured else None

    # ---- Combinatorics ----

    @property
    def _has_incidence(self) -> bool:
        return self.status != "stopped" and not self.vertices_only

    @cached
    def incidence(self) -> list[list[int]] | MaybeNone:
        """For each facet, the generators on it. Those are the vertices, followed by the rays."""
        if not self._has_incidence:
            return None
        generators = ffi.new("uint32_t **")
        lists = []
        for facet in range(self._count("facets")):
            count = lib.hw_polyhedron_incidence(self._handle, facet, generators)
            lists.append(ffi.unpack(generators[0], count) if count else [])
        return lists

    def _neighbours(self, function: Callable[..., int], count: int) -> list[list[int]] | None:
        if not self._has_incidence:
            return None
        if count == 0:
            return []
        starts, items = ffi.new("size_t **"), ffi.new("uint32_t **")
        call = Call()
        try:
            call.run(function, self._handle, call.options, starts, items)
            places = ffi.unpack(starts[0], count + 1)
            flat = ffi.unpack(items[0], places[-1]) if places[-1] else []
        finally:
            lib.hw_free(starts[0])
            lib.hw_free(items[0])
        return [flat[begin:end] for begin, end in zip(places, places[1:])]

    @cached
    def adjacency(self) -> list[list[int]] | MaybeNone:
        """For each generator, those with which it spans an edge."""
        return self._neighbours(lib.hw_polyhedron_adjacency_with_options,
                                self._count("vertices") + self._count("rays"))

    @cached
    def facet_adjacency(self) -> list[list[int]] | MaybeNone:
        """For each facet, those with which it shares a ridge. The number after the last facet's is
        that of the facet at infinity."""
        return self._neighbours(lib.hw_polyhedron_facet_adjacency_with_options, len(self.facets))

    @cached
    def boundary(self) -> Array | MaybeNone:
        """For a polygon, the numbers of its vertices, counter-clockwise."""
        if not self._is_polytope or self.dimension != 2:
            return None
        order = np.empty(self._count("vertices"), np.uint32)
        Call().run(lib.hw_polyhedron_boundary, self._handle, pointer_to(order, "uint32_t[]"))
        return order.astype(np.intp)

    # ---- Where the vertices come from ----

    @cached
    def indices(self) -> Array | MaybeNone:
        """For each vertex of a hull, its place among the points."""
        places = lib.hw_polyhedron_indices(self._handle)
        return view(places, self._handle, (self._count("vertices"),), np.intp) if places else None

    @cached
    def preimages(self) -> Array | MaybeNone:
        """With that option: a feasible x for each vertex, and then a direction for each ray."""
        size = lib.hw_polyhedron_preimage_variables(self._handle, ffi.new("char ***"))
        shape = (self._count("vertices") + self._count("rays"), size)
        preimages = lib.hw_polyhedron_preimages(self._handle)
        return view(preimages, self._handle, shape) if preimages else None

    @cached
    def preimage_variables(self) -> list[str] | MaybeNone:
        """The names of the entries of such an x, if the program's columns have names."""
        names = ffi.new("char ***")
        size = lib.hw_polyhedron_preimage_variables(self._handle, names)
        return texts_at(names[0], size)

    def _json_key(self, key: str, format: int) -> Any:
        return json.loads(written(lib.hw_polyhedron_write, self._handle, format)).get(key)

    @cached
    def multipliers(self) -> Array | MaybeNone:
        """With that option: for each facet, the dual values of the rows and then of the columns."""
        shape = (self._count("facets"), lib.hw_polyhedron_multiplier_count(self._handle))
        multipliers = lib.hw_polyhedron_multipliers(self._handle)
        return view(multipliers, self._handle, shape) if multipliers else None

    @cached
    def metabolic(self) -> bool:
        """Whether there are preimages that are distributions of fluxes."""
        return self.preimages is not None and bool(self._json_key("metabolic", lib.HW_FORMAT_JSON))

    @cached
    def problem(self) -> str | MaybeNone:
        """The fingerprint of the program, which `resume` checks."""
        fingerprint: str | None = self._json_key("problem", lib.HW_FORMAT_JSON_BRIEF)
        return fingerprint

    @cached
    def direction(self) -> Array | MaybeNone:
        """For an approximate or stopped result of solve(): that along which the error is measured.
        """
        direction = self._json_key("direction", lib.HW_FORMAT_JSON_BRIEF)
        return None if direction is None else np.array(direction, np.float64)

    @cached
    def state(self) -> Record | MaybeNone:
        """Of a stopped run: what `resume` goes on from."""
        state = self._json_key("state", lib.HW_FORMAT_JSON) if self.status == "stopped" else None
        return None if state is None else Record(state)

    # ---- The summary ----

    def _shape_lines(self) -> list[Line]:
        """The dimension, the counts, the volume and the error bound."""
        if self.status == "infeasible":
            return [("status", "infeasible: the set is empty")]
        counts = self.counts
        bound = number_text(self.error_bound, 2) if math.isfinite(self.error_bound) else "none yet"
        if self.status == "stopped":
            return [("stopped", f"with {counts['vertices']} points and {counts['rays']} rays "
                     f"inside the set, and {counts['facets']} planes around it"),
                    ("error bound", bound)]
        n, volume, solved = self.ambient_dimension, self._rounded_volume, self.status == "solved"
        lines: list[Line] = [
            ("dimension", n if self.dimension == n else f"{self.dimension}, in a space of {n}"),
            *(item for item in counts.items() if item[1] or item[0] == "facets")]
        if volume is not None and self.dimension > 0:
            lines.append((measure_name(self.dimension), number_text(volume, 10 if solved else 6)))
        if solved:
            bound = "0 (proved in rationals)" if self.proved else "0 (right to round-off)"
        return [*lines, ("error bound", bound)]

    def _generator_lines(self) -> list[Line]:
        """The generators themselves, if they are few."""
        counts = self.counts
        if (self.status == "stopped" or self.ambient_dimension > LISTED_COORDINATES
                or max(counts["vertices"], counts["rays"]) > LISTED_ROWS):
            return []
        return [*listed("corners", (point_text(row, 10) for row in self.vertices)),
                *listed("directions", map(point_text, self.rays)),
                *listed("both ways", map(point_text, self.lines))]
