"""The exceptions that stand for the library's statuses, and its warnings."""

from __future__ import annotations

import os
import re
import sys
import warnings
from types import FrameType
from typing import Any

from ._extension import ffi, lib


class Error(Exception):
    """Any failure of Hullwright. `line` is the line of the input that is at fault, or None."""

    line: int | None = None


class InputError(Error, ValueError):
    """The input or an argument is wrong."""


class UnsupportedError(InputError, NotImplementedError):
    """The input is sound, but this version cannot handle it."""


class NumericalError(Error, ArithmeticError):
    """Floating point could not give a result that can be trusted."""


class OutOfMemoryError(Error, MemoryError):
    """The computation needs more memory than there is."""


class OutputError(Error, OSError):
    """A file cannot be written."""


class StoppedError(Error):
    """`time_limit` or `progress` stopped a computation before it had anything to give."""


class MissingPackageError(Error, ImportError):
    """An optional package is not installed."""


class HullwrightWarning(UserWarning):
    """A doubt about the input or the result, which did not stop the computation."""


_CLASS_OF_STATUS = {
    lib.HW_ERROR_INPUT: InputError,
    lib.HW_ERROR_UNSUPPORTED: UnsupportedError,
    lib.HW_ERROR_MEMORY: OutOfMemoryError,
    lib.HW_ERROR_NUMERICAL: NumericalError,
    lib.HW_ERROR_OUTPUT: OutputError,
    lib.HW_ERROR_STOPPED: StoppedError,
}


def _in_python_terms(message: str) -> str:
    """The library's advice names the options of the program, which are arguments here."""
    message = re.sub(r"such as --project (\S+)",
                     lambda match: f"such as project={match[1].split(',')}", message)
    message = re.sub(r"such as --set (\S+)=(\S+)", r"such as set={'\1': \2}", message)
    message = re.sub(r"such as --time (\S+)", r"such as time=\1", message)
    return re.sub(r"(?<= )--(project|time)\b", r"\1=", message)


def exception_of(error: Any) -> Error:
    """The exception for a hw_error."""
    message = ffi.string(error.message).decode(errors="replace")
    exception = _CLASS_OF_STATUS[error.status](_in_python_terms(message))
    exception.line = lib.hw_error_line(error) or None
    return exception


def warn(message: str) -> None:
    """Warns in the name of the nearest caller outside this package."""
    package = os.path.dirname(__file__)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == package:
        frame = frame.f_back
        level += 1
    warnings.warn(_in_python_terms(message), HullwrightWarning, stacklevel=level)
