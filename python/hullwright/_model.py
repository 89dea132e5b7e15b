"""Models: reading them, changing their settings, and what they hold.

A model keeps the bytes that it was read from and the changes that were made to it. That is its
pickle, from which the library compiles it again when it is first used.
"""

from __future__ import annotations

import math
import os
from typing import Any, Mapping, NamedTuple, Sequence, Union

from ._arrays import Array, Numbers, as_matrix, as_vector, column_names, entries_of, require_finite
from ._call import Call, make, run
from ._description import Description
from ._errors import InputError
from ._extension import ffi, lib
from ._files import columns_text, read_file
from ._memory import (FilePath, Pointer, c_path, c_texts, is_path, path_text, pointer_to, texts_at,
                      view)
from ._result import cached
from ._summary import Line, names_text, number_text, summary

Coordinates = Union[str, Sequence[Union[str, int]], None]
Span = Union[float, Sequence[float], Array, None]
Values = Union[Mapping[str, float], None]


class _Text(NamedTuple):
    """A file's content, with the options that it is read with."""

    content: bytes
    name: str | None
    format: str | None = None
    closed: bool = False
    columns: str | None = None

    def compile(self, warns: bool) -> Pointer:
        call = Call(format=self.format, columns=self.columns)
        if not warns:
            call.options.warn = ffi.NULL
        if self.name is None:
            return call.make("hw_model", lib.hw_model_read_memory, self.content, len(self.content),
                             ffi.NULL, call.options)
        return call.make("hw_model", lib.hw_curve_read_memory, self.content, len(self.content),
                         c_path(self.name), self.closed, call.options)


class _Points(NamedTuple):
    """Those of a curve, in its order."""

    points: Array
    closed: bool
    names: list[str] | None

    def compile(self, warns: bool) -> Pointer:
        return make("hw_model", lib.hw_model_of_points, pointer_to(self.points), *self.points.shape,
                    self.closed, c_texts(self.names))


class Changes(NamedTuple):
    """What takes the place of a model's own settings."""

    project: list[str] | None
    time: tuple[float, float] | None
    values: dict[str, float]

    def apply(self, handle: Pointer) -> None:
        """In the order of the program."""
        if self.values:
            run(lib.hw_model_set_values, handle, len(self.values), c_texts(self.values),
                list(self.values.values()))
        if self.time is not None:
            run(lib.hw_model_set_time, handle, *self.time)
        if self.project is not None:
            run(lib.hw_model_set_projection, handle, len(self.project), c_texts(self.project))


def span_of(time: Span) -> tuple[float, float] | None:
    if time is None:
        return None
    ends = as_vector(time, "time").tolist()
    if len(ends) not in (1, 2):
        raise InputError(f"time must be an end or a pair (begin, end), but has {len(ends)} numbers")
    return ends[0] if len(ends) == 2 else 0.0, ends[-1]


def names_of(chosen: Coordinates, variables: Sequence[str], argument: str) -> list[str] | None:
    """A number stands for the variable in that place."""
    if chosen is None:
        return None
    if isinstance(chosen, str):
        return [name.strip() for name in chosen.split(",")]
    try:
        return [name if isinstance(name, str) else variables[name] for name in chosen]
    except (TypeError, IndexError):
        places = f", or of places among {len(variables)} variables" if variables else ""
        raise InputError(f"{argument} must be a list of names{places}, not {chosen!r}") from None


def _values_of(values: Any, argument: str) -> dict[str, float]:
    return {name: float(as_vector(value, f"{argument}[{name!r}]", length=1)[0])
            for name, value in entries_of(values, argument)}


def named_entries(start: Any) -> list[str] | None:
    """The keys of a dictionary or a series, or the columns of a data frame, if they are names."""
    keys = list(start.keys()) if hasattr(start, "keys") else []
    return keys if keys and all(isinstance(key, str) for key in keys) else None


class Model:
    """A reaction network, a system of differential equations, or a curve.

    read(), parse() and from_points() make one, and it never changes. trajectory(), attain() and
    simulate() take it, with other settings if need be. Its pickle needs no file.
    """

    _origin: _Text | _Points
    _changes: Changes

    def __init__(self) -> None:
        raise TypeError("use Model.read(), parse() or from_points()")

    @classmethod
    def _of(cls, origin: _Text | _Points) -> Model:
        model = cls.__new__(cls)
        model._origin, model._changes = origin, Changes(None, None, {})
        vars(model)["_handle"] = origin.compile(warns=True)
        if isinstance(origin, _Text) and model._contents.flattened_sbml:
            model._origin = _Text(ffi.string(model._contents.flattened_sbml), origin.name, "sbml")
        return model

    @classmethod
    def read(cls, path: FilePath, *, format: str | None = None, closed: bool = False,
             columns: str | Sequence[str] | None = None) -> Model:
        """The model of an SBML, Antimony or .model file, or the curve of a table of points.

        The file may be packed by gzip. `format` is "sbml", "ant", "model" or "table", where neither
        its name nor its content tells. For a table, `closed` joins its last point to its first, and
        `columns` chooses the coordinates.
        """
        return cls._of(_Text(read_file(path), path_text(path), format, bool(closed),
                             columns_text(columns)))

    @classmethod
    def parse(cls, text: str | bytes, *, format: str | None = None) -> Model:
        """The model of a text in the model language, in Antimony or in SBML.

        >>> Model.parse("A -> B, k; k = 2; start A = 1").parameters
        {'k': 2.0}
        """
        if not isinstance(text, (str, bytes)):
            raise InputError(f"the text of a model is expected, not {type(text).__name__}")
        content = text.encode(errors="replace") if isinstance(text, str) else text
        return cls._of(_Text(content, None, format))

    @classmethod
    def from_points(cls, points: Numbers, *, closed: bool = False,
                    variables: Sequence[str] | None = None) -> Model:
        """The curve through the rows of `points`, in their order. `closed` makes it a loop."""
        array = require_finite(as_matrix(points, "points"), "points").copy()
        names = names_of(variables, [], "variables") or column_names(points)
        if names is not None and len(names) != array.shape[1]:
            raise InputError(f"there are {len(names)} variables for {array.shape[1]} coordinates")
        return cls._of(_Points(array, bool(closed), names))

    def replace(self, *, project: Coordinates = None, time: Span = None, set: Values = None,
                start: Values | Numbers = None) -> Model:
        """The same model with other settings.

        Args:
            project: The coordinates of results: any variables, constants or defined quantities.
            time: The span, as its end or as a pair (begin, end).
            set: Values by name: of constants, of controls, or of variables at every start.
            start: Likewise, or a value for each of the `variables`.
        """
        if start is not None and not named_entries(start):
            vector = as_vector(start, "start", length=len(self.variables))
            start = dict(zip(self.variables, vector))
        changes = Changes(names_of(project, self.variables, "project"), span_of(time),
                          {**_values_of(set, "set"), **_values_of(start, "start")})
        if changes == (None, None, {}):
            return self
        handle = make("hw_model", lib.hw_model_copy, self._handle)
        changes.apply(handle)
        model, earlier = type(self).__new__(type(self)), self._changes
        model._origin = self._origin
        model._changes = Changes(changes.project or earlier.project, changes.time or earlier.time,
                                 {**earlier.values, **changes.values})
        vars(model)["_handle"] = handle
        return model

    @cached
    def _handle(self) -> Pointer:
        handle = self._origin.compile(warns=False)
        self._changes.apply(handle)
        return handle

    def __getstate__(self) -> dict[str, Any]:
        return {"_origin": self._origin, "_changes": self._changes}

    # ---- What it holds ----

    @cached
    def _contents(self) -> Pointer:
        return make("hw_model_contents", lib.hw_model_list_contents, self._handle)

    @property
    def variables(self) -> list[str]:
        """The names of the state. A table without a header has none."""
        return texts_at(self._contents.variables, self._contents.variable_count) or []

    @property
    def coordinates(self) -> list[str]:
        """Those of its results: its projection, or else its variables."""
        return texts_at(self._contents.coordinates, self._contents.coordinate_count) or []

    @property
    def starts(self) -> Array:
        """A row of the variables for each start."""
        contents = self._contents
        return view(contents.starts, contents, (contents.start_count, contents.variable_count))

    @property
    def parameters(self) -> dict[str, float]:
        """The constants that `set` can change, with their values."""
        contents = self._contents
        names = texts_at(contents.constants, contents.constant_count) or []
        return {name: contents.values[i] for i, name in enumerate(names)}

    @property
    def defined(self) -> list[str]:
        """The quantities that are computed from others, such as the rates of named reactions."""
        return texts_at(self._contents.defined, self._contents.defined_count) or []

    @property
    def controls(self) -> dict[str, tuple[float, float]]:
        """The quantities that attain() may choose, with their bounds."""
        contents = self._contents
        names = texts_at(contents.controls, contents.control_count) or []
        return {name: (contents.control_bounds[2 * i], contents.control_bounds[2 * i + 1])
                for i, name in enumerate(names)}

    @property
    def time(self) -> tuple[float, float] | None:
        """Its span. Without one, a trajectory is followed to its steady state or its cycle."""
        contents = self._contents
        return None if math.isnan(contents.begin) else (contents.begin, contents.end)

    def describe(self) -> Description:
        """Its equations and conservation laws, and the deficiency of a network."""
        return Description._of(make("hw_model_facts", lib.hw_model_describe, self._handle))

    def __repr__(self) -> str:
        lists = {
            "variables": self.variables,
            "coordinates": [] if self.coordinates == self.variables else self.coordinates,
            "parameters": [f"{name} = {number_text(value)}"
                           for name, value in self.parameters.items()],
            "defined": self.defined,
            "controls": [f"{name} in {number_text(low)} .. {number_text(high)}"
                         for name, (low, high) in self.controls.items()],
            "time": [" .. ".join(map(number_text, self.time))] if self.time else []}
        lines: list[Line] = [(label, names_text(names)) for label, names in lists.items() if names]
        if isinstance(self._origin, _Points):
            return summary(f"Curve through {len(self._origin.points)} points", lines)
        return summary(f"Model {self._origin.name or ''}".strip(), lines)


def model_of(subject: Model | FilePath) -> Model:
    if isinstance(subject, Model):
        return subject
    if isinstance(subject, str) and ("\n" in subject or "->" in subject or "=" in subject) \
            and not os.path.exists(subject):
        raise InputError("a string is taken as a path: give the text of a model to Model.parse()")
    if not is_path(subject):
        raise InputError("a Model, a path or a function f(t, y) is expected, not "
                         f"{type(subject).__name__}")
    return Model.read(subject)
