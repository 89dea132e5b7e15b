"""Takes numbers in any of Python's forms: arrays, lists, sparse matrices and data frames.

The library takes doubles, and takes other rationals as text. So for an exact result, an array that
doubles cannot hold stays one of Python's numbers, and is written down as words.
"""

from __future__ import annotations

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._call import Call, make
from ._errors import InputError
from ._extension import lib
from ._memory import Pointer, pointer_to

Array = NDArray[Any]
# A protocol for all that is accepted would need SciPy and pandas, which are optional.
Numbers = Any

_LARGEST_EXACT_INTEGER = 2 ** 53


def is_sparse(values: Numbers) -> bool:
    return hasattr(values, "tocsr")


def _names(labels: Any) -> list[str] | None:
    if labels is None or all(isinstance(label, numbers.Integral) for label in labels):
        return None
    return [str(label) for label in labels]


def column_names(values: Numbers) -> list[str] | None:
    """Those of a data frame or a structured array, unless they are mere numbers."""
    is_array = isinstance(values, np.ndarray)
    return _names(values.dtype.names if is_array else getattr(values, "columns", None))


def row_names(values: Numbers) -> list[str] | None:
    """Likewise, the index of a data frame."""
    return _names(getattr(values, "index", None)) if hasattr(values, "columns") else None


def _as_array(values: Numbers, exact: bool) -> Array:
    """Under `exact`, a float beside a large integer must not make a float of that."""
    if isinstance(values, np.ndarray):
        if values.dtype.names:
            return np.stack([values[name].astype(object) if exact else values[name]
                             for name in values.dtype.names], axis=-1)
        if type(values) is not np.ndarray and np.ma.is_masked(values):  # type: ignore
            raise ValueError("some entries are masked")
        return np.asarray(values)
    if is_sparse(values):
        return np.asarray(values.toarray())
    if exact and hasattr(values, "astype"):
        return np.asarray(values.astype(object))
    return np.asarray(values, dtype=object if exact else None)


def _is_real(kind: type) -> bool:
    return issubclass(kind, (numbers.Real, Decimal, np.bool_))


def _fits_doubles(array: Array) -> bool:
    def is_small(integer: Any) -> bool:
        return abs(int(integer)) <= _LARGEST_EXACT_INTEGER

    if array.dtype.kind in "iu":
        return is_small(array.min(initial=0)) and is_small(array.max(initial=0))
    return array.dtype != object or all(
        isinstance(value, float) or (isinstance(value, numbers.Integral) and is_small(value))
        for value in array.flat)


def as_numbers(values: Numbers, name: str, exact: bool = False) -> Array:
    """A contiguous array of doubles, which is `values` itself if that is one. Under `exact` it may
    instead be an array of objects. `name` is that of the argument, for messages."""
    try:
        array = _as_array(values, exact)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a rectangular array of numbers: {error}") from None
    if array.dtype.kind not in "fiub" and not all(map(_is_real, set(map(type, array.flat)))):
        place, value = next(item for item in np.ndenumerate(array) if not _is_real(type(item[1])))
        names = column_names(values) if array.ndim == 2 else None
        where = f" in the column '{names[place[1]]}'" if names else ""
        raise InputError(f"{name} must hold real numbers, but has {value!r:.80}{where}")
    try:
        doubles = np.asarray(array, np.float64, order="C")
    except (OverflowError, ValueError) as error:
        raise InputError(f"{name} has a number that is out of range: {error}") from None
    if exact and not _fits_doubles(array):
        return array.astype(object)
    return doubles if doubles.flags.aligned else doubles.copy()


def require_finite(array: Array, name: str) -> Array:
    finite = np.isfinite(np.asarray(array, np.float64))
    if not finite.all():
        place = tuple(np.argwhere(~finite)[0])
        raise InputError(f"{name}{list(map(int, place))} is {array[place]}, and must be finite")
    return array


def as_matrix(values: Numbers, name: str, exact: bool = False, columns: int | None = None) -> Array:
    """As as_numbers(), with two dimensions. If `columns` is known, an empty list has no rows."""
    array = as_numbers(values, name, exact)
    if columns is not None and array.shape == (0,):
        return array.reshape(0, columns)
    if array.ndim != 2:
        raise InputError(f"{name} must have two dimensions, but has the shape {array.shape}")
    if columns is not None and array.shape[1] != columns:
        raise InputError(f"{name} must have {columns} columns, but has the shape {array.shape}")
    return array


def as_vector(values: Numbers, name: str, exact: bool = False, length: int | None = None) -> Array:
    """As as_numbers(), with one dimension. A number, a row and a column will do too."""
    array = as_numbers(values, name, exact)
    if sum(extent != 1 for extent in array.shape) > 1 or length not in (None, array.size):
        entries = "" if length is None else f" of length {length}"
        raise InputError(f"{name} must be a vector{entries}, but has the shape {array.shape}")
    return array.reshape(-1)


def entries_of(values: Any, name: str) -> list[tuple[Any, Any]]:
    """The keys and the values of a dictionary or a series. None has none."""
    if values is not None and not hasattr(values, "items"):
        raise InputError(f"{name} must be a dictionary of names and numbers, not {values!r}")
    return [] if values is None else list(values.items())


def word_of(number: Any) -> str:
    """A number as the library's readers take it, with nothing lost. Integers go through Decimal,
    since Python refuses to convert one of thousands of digits directly."""
    if isinstance(number, numbers.Rational):
        whole, parts = Decimal(int(number.numerator)), Decimal(int(number.denominator))
        return str(whole) if parts == 1 else f"{whole}/{parts}"
    if isinstance(number, Decimal) and number.is_finite():
        return str(number)
    return repr(float(number)).removesuffix(".0")


def fraction_of(word: str) -> Fraction:
    """The reverse, for a rational that the library wrote."""
    return Fraction(*(int(Decimal(part)) for part in word.split("/")))


def lines_of(matrix: Array) -> str:
    return "".join(" ".join(map(word_of, row)) + "\n" for row in matrix.tolist())


def table_of(matrix: Array, name: str) -> Pointer:
    """A hw_table with a copy of what as_matrix() gave."""
    if matrix.size == 0:
        raise InputError(f"{name} must not be empty, but has the shape {matrix.shape}")
    require_finite(matrix, name)
    if matrix.dtype != object:
        return make("hw_table", lib.hw_table_create, pointer_to(matrix), *matrix.shape)
    text = lines_of(matrix).encode()
    call = Call(exact=True, format="matrix")
    return call.make("hw_table", lib.hw_table_read_memory, text, len(text), name.encode(),
                     call.options)
