"""Linear programs for the library: from the arguments of linprog, from arrays, and from files."""

from __future__ import annotations

import math
from typing import Any, Iterable, Iterator, Mapping, NamedTuple, Sequence

import numpy as np

from ._arrays import (Array, Numbers, as_matrix, as_numbers, as_vector, column_names, entries_of,
                      is_sparse, require_finite, word_of)
from ._call import Call, make, run
from ._errors import InputError, UnsupportedError, warn
from ._extension import ffi, lib
from ._memory import FilePath, Pointer, c_path, c_text, c_texts, pointer_to, text_at

# As hullwright.h says of hw_program_set_bounds().
_INFINITE_BOUND = 1e20


class Rows(NamedTuple):
    """Compressed sparse rows, as in hw_matrix. The values are doubles or exact objects."""

    starts: Array
    columns: Array
    values: Array

    @classmethod
    def of_dictionaries(cls, rows: Sequence[Mapping[int, float]]) -> Rows:
        return cls(np.cumsum([0, *map(len, rows)]), np.array([j for row in rows for j in row]),
                   np.array([value for row in rows for value in row.values()], np.float64))

    @property
    def row_count(self) -> int:
        return len(self.starts) - 1

    def stacked_on(self, below: Rows) -> Rows:
        return Rows(np.concatenate([self.starts[:-1], below.starts + len(self.values)]),
                    np.concatenate([self.columns, below.columns]),
                    np.concatenate([self.values, below.values]))

    def entries(self) -> Iterator[tuple[int, int, Any]]:
        rows = np.repeat(np.arange(self.row_count), np.diff(self.starts))
        return zip(rows.tolist(), self.columns.tolist(), self.values.tolist())

    def fields(self) -> dict[str, Any]:
        return {"row_count": self.row_count,
                "starts": pointer_to(self.starts.astype(np.uintp), "size_t[]"),
                "columns": pointer_to(self.columns.astype(np.uintp), "size_t[]"),
                "values": pointer_to(self.values)}


class Cone(NamedTuple):
    """The rows generate the ordering cone, or else its dual."""

    rows: Array
    dual: bool


class Program(NamedTuple):
    """As hw_program_arrays, with an ordering cone. Bounds have a lower and an upper column."""

    objectives: Rows
    rows: Rows
    bounds: Array
    row_bounds: Array
    maximize: bool = False
    cone: Cone | None = None
    integer: Array | None = None
    column_names: Sequence[str] | None = None
    row_names: Sequence[str] | None = None
    metabolic: bool = False

    def handle(self) -> Pointer:
        """The hw_program."""
        numbers = [self.objectives.values, self.rows.values, self.bounds, self.row_bounds,
                   *([self.cone.rows] if self.cone else [])]
        if any(array.dtype == object for array in numbers):
            text = "".join(self._vlp_lines()).encode()
            return make("hw_program", lib.hw_program_read_memory, text, len(text), b"program.vlp",
                        ffi.NULL)
        lower, upper, row_lower, row_upper = (
            pointer_to(np.ascontiguousarray(side, np.float64))
            for side in (*self.bounds.T, *self.row_bounds.T))
        fields = {"sense": lib.HW_MAXIMIZE if self.maximize else lib.HW_MINIMIZE,
                  "column_count": len(self.bounds), "rows": self.rows.fields(),
                  "objectives": self.objectives.fields(), "lower": lower, "upper": upper,
                  "row_lower": row_lower, "row_upper": row_upper,
                  "column_names": c_texts(self.column_names), "row_names": c_texts(self.row_names),
                  "integer": pointer_to(self.integer, "bool[]"), "metabolic": self.metabolic}
        arrays = ffi.new("hw_program_arrays *", fields)
        program = make("hw_program", lib.hw_program_of_arrays, arrays)
        if self.cone:
            run(lib.hw_program_set_cone, program, len(self.cone.rows), pointer_to(self.cone.rows),
                self.cone.dual)
        return program

    def _vlp_lines(self) -> Iterator[str]:
        """A .vlp file, which can hold any rational."""
        vectors = _dense_rows(self.cone.rows if self.cone else np.empty((0, 0)))
        cone = (f" {'dual' * self.cone.dual}cone {len(self.cone.rows)} {len(vectors.values)}"
                if self.cone else "")
        yield (f"p vlp {'max' if self.maximize else 'min'} {self.rows.row_count} "
               f"{len(self.bounds)} {len(self.rows.values)} {self.objectives.row_count} "
               f"{len(self.objectives.values)}{cone}\n")
        for letter, matrix in ("a", self.rows), ("o", self.objectives):
            yield from (f"{letter} {i + 1} {j + 1} {word_of(x)}\n" for i, j, x in matrix.entries())
        yield from (f"k {k + 1} {i + 1} {word_of(x)}\n" for i, k, x in vectors.entries())
        for letter, bounds in ("i", self.row_bounds), ("j", self.bounds):
            for i, (lower, upper) in enumerate(bounds.tolist()):
                _refuse_huge_bounds(lower, upper)
                yield f"{letter} {i + 1} d {word_of(lower)} {word_of(upper)}\n"
        yield "e\n"


def _refuse_huge_bounds(lower: Any, upper: Any) -> None:
    """A float of that size is a common way to write infinity, but a rational is meant as it is."""
    is_far_out = lower >= _INFINITE_BOUND or upper <= -_INFINITE_BOUND
    if not is_far_out and any(not isinstance(bound, float) and abs(bound) >= _INFINITE_BOUND
                              for bound in (lower, upper)):
        raise UnsupportedError(f"a bound from {_INFINITE_BOUND:g} on would count as infinite: "
                               "scale its row or its variable")


# ---- The arguments of scipy.optimize.linprog ----

def _dense_rows(matrix: Array) -> Rows:
    rows, columns = np.nonzero(matrix)
    return Rows(np.searchsorted(rows, np.arange(len(matrix) + 1)), columns, matrix[rows, columns])


def _rows_of(values: Numbers, name: str, exact: bool, width: int | None) -> tuple[Rows, int]:
    """Also gives their width. A sparse matrix is never made dense."""
    if not is_sparse(values):
        array = as_numbers([] if values is None else values, name, exact)
        is_one_row = width is None and array.ndim == 1
        matrix = as_matrix(array[np.newaxis] if is_one_row else array, name, exact, width)
        return _dense_rows(require_finite(matrix, name)), matrix.shape[1]
    if len(values.shape) != 2 or width not in (None, values.shape[1]):
        raise InputError(f"{name} must have {width or 'rows and'} columns, but has the shape "
                         f"{values.shape}")
    sparse = values.tocsr(copy=True)
    sparse.sum_duplicates()
    entries = require_finite(as_numbers(sparse.data, name, exact), f"{name}.data")
    return Rows(sparse.indptr.astype(np.intp), sparse.indices, entries), values.shape[1]


def _sides(values: Numbers, name: str, exact: bool, rows: Rows) -> Array:
    return as_vector([] if values is None else values, name, exact, rows.row_count)


def intervals_of(bounds: Numbers, name: str, exact: bool, count: int) -> Array:
    """A row for each variable, from a pair for each, a pair for all, or a scipy.optimize.Bounds.
    None and NaN stand for no bound."""
    try:
        if hasattr(bounds, "lb"):
            bounds = np.stack(np.broadcast_arrays(bounds.lb, bounds.ub), axis=-1)
        pairs = np.array(bounds, object)
    except ValueError:
        pairs = np.empty(0)
    if pairs.shape != (count, 2) and pairs.shape not in ((2,), (1, 2), (2, 1)):
        raise InputError(f"{name} must be a pair (low, high), or {count} of them")
    limits = np.empty((count, 2), object)
    limits[:] = pairs.reshape(-1, 2)
    missing = (limits == None) | (limits != limits)  # noqa: E711
    limits = as_numbers(np.where(missing, [-math.inf, math.inf], limits), name, exact)
    if (limits[:, 0] == math.inf).any() or (limits[:, 1] == -math.inf).any():
        raise InputError(f"{name} has a bound that is infinite on the wrong side")
    return limits


def _integer_columns(integrality: Numbers, count: int) -> Array | None:
    kinds = as_vector(0 if integrality is None else integrality, "integrality")
    if len(kinds) not in (1, count) or not np.isin(kinds, (0, 1, 2, 3)).all():
        raise InputError(f"integrality must be 0 or 1, for all variables or for each of {count}")
    if (kinds > 1).any():
        raise UnsupportedError("integrality 2 and 3, for semi-continuous and semi-integer "
                               "variables, are not supported")
    return np.broadcast_to(kinds, count).astype(np.bool_) if kinds.any() else None


def linprog_program(C: Numbers, A_ub: Numbers, b_ub: Numbers, A_eq: Numbers, b_eq: Numbers,
                    bounds: Numbers, integrality: Numbers, exact: bool) -> Program:
    objectives, n = _rows_of(C, "C", exact, None)
    if n == 0 or objectives.row_count == 0:
        raise InputError("C needs a row for each objective, and a column for each variable")
    inequalities, _ = _rows_of(A_ub, "A_ub", exact, n)
    equations, _ = _rows_of(A_eq, "A_eq", exact, n)
    upper = _sides(b_ub, "b_ub", exact, inequalities)
    require_finite(np.where(upper == math.inf, 0, upper), "b_ub")
    fixed = require_finite(_sides(b_eq, "b_eq", exact, equations), "b_eq")
    row_bounds = np.column_stack([np.concatenate([np.full(len(upper), -math.inf), fixed]),
                                  np.concatenate([upper, fixed])])
    if bounds is None or (isinstance(bounds, (list, tuple)) and not bounds):
        bounds = (0, None)
    integer = _integer_columns(integrality, n)
    if exact and integer is not None:
        raise UnsupportedError("integrality cannot be combined with an exact result")
    names = [labels for labels in map(column_names, (C, A_ub, A_eq)) if labels]
    if any(labels != names[0] for labels in names):
        raise InputError("the frames C, A_ub and A_eq must have the same columns, in one order")
    return Program(objectives, inequalities.stacked_on(equations),
                   intervals_of(bounds, "bounds", exact, n), row_bounds,
                   integer=integer, column_names=next(iter(names), None))


# ---- Files, and names ----

def read_program(path: FilePath, format: str | None, integrality: Numbers) -> Pointer:
    """Integer variables stay whole unless `integrality` is false."""
    if not (integrality is None or np.isscalar(integrality)):
        raise InputError("a file names its integer variables, so integrality is True or False")
    relax = integrality is not None and not integrality
    call = Call(format=format, integer=not relax, relax=relax)
    return call.make("hw_program", lib.hw_program_read, c_path(path), call.options)


def _warn_of_twin(program: Pointer, name: str) -> None:
    twin = text_at(lib.hw_program_reverse_twin(program, c_text(name)))
    if twin:
        warn(f"'{name}' is only one direction of a reaction, and not its net flux, since '{twin}' "
             "is the other: read the model's SBML or JSON instead")


def _id_of(named: Any) -> str:
    """A name, or the id of an object such as a reaction of COBRApy."""
    name = getattr(named, "id", named)
    if not isinstance(name, str):
        raise InputError(f"a name or a reaction is expected, not {named!r}")
    return name


def select(program: Pointer, chosen: str | Iterable[Any]) -> None:
    """Makes the named rows or columns the objectives, to be minimised."""
    is_several = isinstance(chosen, Iterable) and not isinstance(chosen, str)
    names = [_id_of(named) for named in (chosen if is_several else [chosen])]
    run(lib.hw_program_select, program, len(names), c_texts(names))
    for name in names:
        _warn_of_twin(program, name)


def replace_bounds(program: Pointer, settings: Mapping[Any, Numbers] | None) -> None:
    """Gives each named row or column a pair of bounds, or one value."""
    for key, bounds in entries_of(settings, "set"):
        name = _id_of(key)
        pair = (bounds, bounds) if np.isscalar(bounds) else bounds
        lower, upper = intervals_of(pair, f"set['{name}']", False, 1)[0]
        run(lib.hw_program_set_named_bounds, program, c_text(name), lower, upper)
        _warn_of_twin(program, name)
