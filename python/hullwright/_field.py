"""The function f(t, y) of scipy.integrate.solve_ivp, as a model of the library.

Only an autonomous field can have a verdict, and a function does not say whether it is one. So it
is first taken to be, and is called at the beginning of the span. Its calls are repeated at other
times, and if one of those gives another value, the computation starts again with the true times.

The library also tries states beside the curve, where a root or a logarithm may not be defined.
NumPy gives NaN there, from which the library steps back. The error that the module `math` raises
instead counts as NaN too, and comes back to the caller only if the computation then fails.
"""

from __future__ import annotations

import math
from typing import Any, Callable, Sequence

import numpy as np

from ._arrays import Array, Numbers, as_matrix, as_numbers, require_finite
from ._call import Call, callback, current_call
from ._errors import InputError, NumericalError
from ._extension import ffi, lib
from ._memory import Pointer, borrowed, c_texts, pointer_to
from ._model import Changes, Coordinates, Span, named_entries, names_of, span_of

Function = Callable[..., Any]

# The start is tried at as many times as the library itself samples a forcing at. So many of the
# first calls are repeated too, and after them one in _LATER_STRIDE.
_TRIAL_TIMES = 1000
_LATER_STRIDE = 7
# Multiples of this, modulo 1, fill an interval evenly at every stage.
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
# Without a span, the times are spread over so many powers of ten on either side of 1.
_DECADES = 6
# How the messages of `math` begin, for an argument outside a domain or a value beyond the doubles.
_MATH_FAULTS = ("math domain error", "math range error", "expected a nonnegative input",
                "expected a positive input", "expected a number in range")


class _DependsOnTime(Exception):
    pass


class Field:
    """A function with its starts. `autonomous` is None while that is only assumed."""

    def __init__(self, function: Function, start: Numbers, time: Span, project: Coordinates,
                 args: Sequence[Any] | None, variables: Sequence[str] | None, vectorized: bool,
                 autonomous: bool | None) -> None:
        if start is None:
            raise InputError("a function needs start=, its state at the beginning")
        self._function, self._vectorized, self._autonomous = function, vectorized, autonomous
        try:
            self._args = () if args is None else tuple(args)
        except TypeError:
            raise InputError(f"args must be a tuple, such as args=({args!r},)") from None
        starts = as_numbers(list(start.values()) if isinstance(start, dict) else start, "start")
        self._starts = require_finite(as_matrix(np.atleast_2d(starts), "start"), "start").copy()
        if self._starts.size == 0:
            raise InputError("start must not be empty")
        n = self._size = self._starts.shape[1]
        self._undefined = [math.nan] * n
        self._names = (names_of(variables, [], "variables") or named_entries(start)
                       or [f"x{j + 1}" for j in range(n)])
        if len(self._names) != n:
            raise InputError(f"there are {len(self._names)} variables, and start has {n} entries")
        self._changes = Changes(names_of(project, self._names, "project"), span_of(time), {})
        self._begin, self._end = self._changes.time or (0.0, math.inf)
        self._calls = 0
        self._math_fault: Exception | None = None  # the latest

    def compute(self, action: Callable[[Pointer], Pointer]) -> Pointer:
        """The result of an action on the hw_model."""
        try:
            return self._compute(action)
        except (InputError, NumericalError) as failure:
            if self._math_fault is None:
                raise
            raise self._math_fault from failure

    def _compute(self, action: Callable[[Pointer], Pointer]) -> Pointer:
        quiet: Any = {fault: "ignore" for fault, way in np.geterr().items() if way == "warn"}
        with np.errstate(**quiet):
            try:
                return action(self._compile())
            except _DependsOnTime:
                self._autonomous = False
            if self._changes.time is None:
                raise InputError("the function depends on t, so it needs a span such as "
                                 "time=(0, 10)")
            return action(self._compile())

    def _compile(self) -> Pointer:
        trials = _TRIAL_TIMES // len(self._starts) if self._autonomous is None else 0
        for start in self._starts.tolist():
            rates = require_finite(self._call(self._begin, start), "at the start, f(t, y)")
            for trial in range(trials):
                self._compare(trial, start, rates)
        fields = {"function": lib.on_field, "context": ffi.new_handle(self),
                  "dimension": self._size, "names": c_texts(self._names),
                  "start_count": len(self._starts), "starts": pointer_to(self._starts),
                  "uses_time": self._autonomous is False,
                  "precision": float(np.finfo(rates.dtype).eps)}
        model = Call().make("hw_model", lib.hw_model_of_field, ffi.new("hw_field *", fields))
        self._changes.apply(model)
        return borrowed(model, fields)

    def _call(self, time: float, state: list[float]) -> Array:
        """The function gets an array of its own, which it may keep or change."""
        argument = np.array(state)
        try:
            answer = self._function(time, argument[:, np.newaxis] if self._vectorized else argument,
                                    *self._args)
        except (ValueError, OverflowError) as error:
            if not str(error).startswith(_MATH_FAULTS):
                raise
            self._math_fault, answer = error, self._undefined
        try:
            rates = np.array(answer)
            if answer is None or rates.dtype.kind not in "fiubO":
                raise TypeError
            if rates.dtype.kind != "f" or rates.itemsize > 8:
                rates = rates.astype(np.float64)
        except (TypeError, ValueError):
            raise InputError(f"f(t, y) must return real numbers, but returned {answer!r:.200}"
                             ) from None
        if rates.size != self._size:
            raise InputError(f"f(t, y) must return a rate for each of the {self._size} entries of "
                             f"y, but returned the shape {rates.shape}")
        return rates.ravel()

    def _compare(self, trial: int, state: list[float], rates: Array) -> None:
        share = trial * _GOLDEN_RATIO % 1 if trial else 1.0
        time = (self._begin + share * (self._end - self._begin) if self._changes.time
                else 10 ** (_DECADES * (2 * share - 1)))
        other = self._call(min(time, self._end), state)
        if other.tobytes() != rates.tobytes() and not np.array_equal(other, rates, equal_nan=True):
            raise _DependsOnTime

    def _evaluate(self, time: float, x: Pointer) -> Array:
        """As solve_ivp, this keeps within the span, where a table of a forcing may end."""
        state = ffi.unpack(x, self._size)
        rates = self._call(min(max(time, self._begin), self._end) if self._autonomous is False
                           else self._begin, state)
        self._calls += 1
        if self._autonomous is None and (self._calls < _TRIAL_TIMES
                                         or self._calls % _LATER_STRIDE == 0):
            self._compare(self._calls, state, rates)
        return rates

    def write_rates(self, time: float, x: Pointer, rates: Pointer) -> None:
        """After an exception they are NaN, and the function is not called again."""
        rates[0:self._size] = self._undefined
        if current_call().exception is None:
            rates[0:self._size] = self._evaluate(time, x).tolist()


@callback
def on_field(context: Pointer, time: float, x: Pointer, rates: Pointer) -> None:
    ffi.from_handle(context).write_rates(time, x, rates)
