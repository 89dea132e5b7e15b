"""The time course of a model."""

from __future__ import annotations

import json
import numbers
import sys
from typing import Any, Sequence

import numpy as np

from ._arrays import Array, Numbers
from ._call import Call
from ._errors import InputError
from ._extension import ffi, lib
from ._field import Function
from ._files import FORMATS, PICTURE_FORMATS, drawn, written
from ._memory import FilePath, Pointer, borrowed, c_texts, pointer_to, texts_at, view
from ._model import Coordinates, Model, Span, Values, names_of
from ._model_result import compute
from ._notebook import framed
from ._plot import Axes, plot_lines
from ._progress import ProgressOption
from ._result import Result
from ._summary import LISTED_ROWS, Line, counted, number_text, summary


class TimeCourse(Result):
    """The result of simulate(). `course["A"]` is the column of that variable.

    Attributes:
        variables: The names of the columns.
        times: Evenly spaced. They end early if the `status` is "stopped".
        values: A row for each time. At the moment of an event it has the values after it.
    """

    _FORMATS = ("json", "csv", "svg", "html")
    command = "simulate"

    def __init__(self, course: Pointer) -> None:
        self._handle = course
        self.status: str = "stopped" if course.stopped else "solved"
        self.variables = texts_at(course.variables, course.variable_count) or []
        self.times: Array = view(course.times, course, (course.time_count,))
        self.values: Array = view(course.values, course, (course.time_count, course.variable_count))

    @classmethod
    def _of(cls, variables: list[str], times: Numbers, values: Numbers, status: str) -> TimeCourse:
        if not len(times):
            raise ValueError("there are no times")
        rows = np.array(values, np.float64, order="C").reshape(len(times), len(variables))
        fields = {"variable_count": len(variables), "variables": c_texts(variables),
                  "time_count": len(times), "values": pointer_to(rows),
                  "times": pointer_to(np.array(times, np.float64).reshape(len(times))),
                  "stopped": status == "stopped"}
        return cls(borrowed(ffi.new("hw_time_course *", fields), fields))

    @classmethod
    def _from_files(cls, files: dict[str, bytes], name: str) -> TimeCourse:
        document = json.loads(files["json"])
        return cls._of(*(document[key] for key in ("variables", "times", "values", "status")))

    def __reduce__(self) -> tuple[Any, ...]:
        """JSON would not tell an infinite value from NaN."""
        return self._of, (self.variables, self.times, self.values, self.status)

    def __getitem__(self, name: str) -> Array:
        if name not in self.variables:
            raise KeyError(name)
        return self.values[:, self.variables.index(name)]

    def plot(self, ax: Axes | None = None, *, coordinates: Coordinates = None,
             legend: bool = True) -> Axes:
        """Draws the variables, or those in `coordinates`, over the time with Matplotlib, and
        returns the axes."""
        names = names_of(coordinates, self.variables, "coordinates") or self.variables
        unknown = [name for name in names if name not in self.variables]
        if unknown:
            raise InputError(f"the time course has no '{unknown[0]}'")
        return plot_lines(ax, self.times, {name: self[name] for name in names}, "time", legend)

    def _repr_html_(self) -> str:
        return framed(lambda: self._write("html"), self._summary(), self.values.size)

    def _write(self, format: str) -> bytes:
        if format in PICTURE_FORMATS:
            return drawn(format, course=self._handle)
        return written(lib.hw_time_course_write, self._handle, FORMATS[format])

    def _summary(self) -> str:
        end = "stopped at" if self.status == "stopped" else "to"
        lines: list[Line] = [("times", f"{len(self.times)}, from {number_text(self.times[0])} "
                              f"{end} {number_text(self.times[-1])}")]
        if len(self.variables) <= LISTED_ROWS:
            lines += [(f"{name} ", f"from {number_text(first)} to {number_text(last)}") for
                      name, first, last in zip(self.variables, self.values[0], self.values[-1])]
        return summary(f"Time course of {counted(len(self.variables), 'variable')}", lines)


def simulate(model: Model | FilePath | Function, *, time: Span = None, steps: int = 100,
             project: Coordinates = None, set: Values = None, start: Numbers = None,
             args: Sequence[Any] | None = None, variables: Sequence[str] | None = None,
             vectorized: bool = False, time_limit: float | None = None,
             progress: ProgressOption = None) -> TimeCourse:
    """Follows a model from its first start, and gives its values at `steps` + 1 even times.

    The columns are those of `project`, or else all quantities that can change. The other arguments
    are as for trajectory(), but a span of `time` is needed, here or in the model.
    """
    def follow(handle: Pointer) -> Pointer:
        call = Call(time_limit=time_limit, progress=progress)
        return call.make("hw_time_course", lib.hw_simulate, handle, int(steps), call.options)

    if not isinstance(steps, numbers.Integral) or not 0 < steps <= sys.maxsize:
        raise InputError(f"steps must be a positive whole number, not {steps!r}")
    return TimeCourse(compute(follow, model, project, time, set, start, args, variables, vectorized,
                              False)[0])
