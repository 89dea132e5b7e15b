"""Calls of the library: their options, their callbacks and their errors.

cffi releases the GIL for every call. The library calls back on the caller's own thread, so each
thread knows its current call. Python handles signals whenever the callback for progress runs, and
so Ctrl-C is just one more exception in a callback. Such an exception is kept, stops the computation
at its next report, and is raised again when the library has returned.
"""

from __future__ import annotations

import threading
from types import TracebackType
from typing import Any, Callable, TypeVar

import numpy as np

from ._errors import InputError, exception_of, warn
from ._extension import ffi, lib
from ._memory import Pointer, c_text, c_texts, text_at
from ._progress import Progress, ProgressLine, ProgressOption

_Function = TypeVar("_Function", bound=Callable[..., Any])

_ALGORITHMS = {"auto": lib.HW_ALGORITHM_AUTO, "primal": lib.HW_ALGORITHM_PRIMAL,
               "dual": lib.HW_ALGORITHM_DUAL}
_FIELD_TYPES = {name: field.type.cname for name, field in ffi.typeof("hw_options").fields}
# The library takes 0 for no limit, which is None here.
_LIMITS = ("time_limit", "max_vertices")


class _Thread(threading.local):
    call: Call | None = None


_thread = _Thread()


def run(function: Callable[..., int], *arguments: object) -> None:
    """Calls a function whose last parameter is its hw_error, and raises that."""
    error = ffi.new("hw_error *")
    if function(*arguments, error) != lib.HW_OK:
        raise exception_of(error)


def make(ctype: str, function: Callable[..., int], *arguments: object) -> Pointer:
    """Likewise, for one that hands over an object before that. Returns the object, which is freed
    with its last reference."""
    result = ffi.new(f"{ctype} **")
    run(function, *arguments, result)
    return ffi.gc(result[0], getattr(lib, f"{ctype}_free"))


class Call:
    """The `options` for functions of the library, with the state of their callbacks.

    `settings` are fields of hw_options, of which None leaves the default. `checkpoint` receives a
    pointer that is valid until it returns.
    """

    def __init__(self, *, progress: ProgressOption = None,
                 checkpoint: Callable[[Pointer], None] | None = None, **settings: object) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress must be True, False or a function, not {progress!r}")
        self.progress = ProgressLine() if progress is True else progress or None
        self.checkpoint = checkpoint
        self.exception: BaseException | None = None  # the first that a callback raised
        self.warnings: list[str] = []
        self._kept: list[object] = []  # what the options point to
        self.options = ffi.new("hw_options *", _DEFAULT_OPTIONS[0])
        if checkpoint:
            self.options.checkpoint = lib.on_checkpoint
        for name, value in settings.items():
            if value is not None:
                self._set(name, value)

    def _set(self, name: str, value: Any) -> None:
        ctype = _FIELD_TYPES[name]
        try:
            if ctype == "_Bool":
                field = bool(value)
            elif name == "algorithm":
                field = _ALGORITHMS[value]
            elif ctype == "char *":
                field = c_text(value)
            elif ctype == "char * *":
                field = c_texts([value] if isinstance(value, str) else value)
            else:
                field = value
            setattr(self.options, name, field)
        except KeyError:
            raise InputError(f"{name} must be 'auto', 'primal' or 'dual', not {value!r}") from None
        except (TypeError, OverflowError, InputError):
            expected = ("a number" if ctype == "double" else "a string" if "char" in ctype
                        else "a whole number that is not negative")
            raise InputError(f"{name} must be {expected}, not {value!r}") from None
        if name in _LIMITS and not value > 0:
            raise InputError(f"{name} must be positive, or None for no limit")
        self._kept.append(field)

    def run(self, function: Callable[..., int], *arguments: object) -> None:
        """As run(), with `options` among the arguments."""
        self._perform(run, function, *arguments)

    def make(self, ctype: str, function: Callable[..., int], *arguments: object) -> Pointer:
        """As make(), with `options` among the arguments."""
        return self._perform(make, ctype, function, *arguments)

    def _perform(self, action: Callable[..., Any], *arguments: object) -> Any:
        outer, _thread.call = _thread.call, self
        try:
            result = action(*arguments)
        except Exception:
            # After an exception in a callback, the library's own failure is only its consequence.
            if self.exception is None:
                raise
        finally:
            _thread.call = outer
            if isinstance(self.progress, ProgressLine):
                self.progress.close()
            while self.warnings and self.exception is None:
                warn(self.warnings.pop(0))
        if self.exception is not None:
            try:
                raise self.exception
            finally:
                self.exception = result = None
        return result


def current_call() -> Call:
    """The call that a callback belongs to."""
    assert _thread.call is not None
    return _thread.call


def _keep_exception(_: type, exception: BaseException, traceback: TracebackType | None) -> None:
    call = current_call()
    if call.exception is None:
        call.exception = exception.with_traceback(traceback)


def callback(function: _Function) -> _Function:
    """Makes a function the body of its namesake in generate_extension.py."""
    ffi.def_extern(onerror=_keep_exception)(function)
    return function


@callback
def on_warning(_: Pointer, message: Pointer) -> None:
    current_call().warnings.append(text_at(message) or "")


@callback
def on_progress(_: Pointer, state: Pointer) -> bool:
    call = current_call()
    if call.progress is None or call.exception is not None:
        return call.exception is None
    answer = call.progress(Progress(text_at(state.phase), state.fraction, state.vertex_count,
                                    state.facet_count, state.linear_programs, state.error_bound,
                                    state.seconds))
    return answer is not False and answer is not np.False_


@callback
def on_checkpoint(_: Pointer, partial: Pointer) -> None:
    call = current_call()
    if call.checkpoint and call.exception is None:
        call.checkpoint(partial)


_DEFAULT_OPTIONS = ffi.new("hw_options *", lib.hw_default_options())
_DEFAULT_OPTIONS.warn = lib.on_warning
_DEFAULT_OPTIONS.progress = lib.on_progress
