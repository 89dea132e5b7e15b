"""The library's memory as Python objects, and Python's strings as the library's.

A pointer that ffi.gc() has wrapped is freed with its last reference. Whatever points into it holds
such a reference, so nothing here can outlive its memory.
"""

from __future__ import annotations

import math
import os
from typing import Any, Iterable, Union

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._errors import InputError
from ._extension import ffi

Pointer = Any
FilePath = Union[str, "os.PathLike[str]"]


def borrowed(pointer: Pointer, owner: object) -> Pointer:
    """The same pointer, which keeps `owner` alive."""
    return ffi.gc(pointer, lambda _, kept=owner: None)


def array_at(pointer: Pointer, shape: tuple[int, ...],
             dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """An array on the memory, which lasts only as long as the pointer's owner."""
    dtype = np.dtype(dtype)
    return np.ndarray(shape, dtype, ffi.buffer(pointer, math.prod(shape) * dtype.itemsize))


def view(pointer: Pointer, owner: object, shape: tuple[int, ...],
         dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A read-only one, which keeps `owner` alive. It copies nothing."""
    if 0 in shape:
        return np.ndarray(shape, dtype, b"")
    array = array_at(borrowed(pointer, owner), shape, dtype)
    array.flags.writeable = False
    return array


def pointer_to(array: NDArray[Any] | None, ctype: str = "double[]") -> Pointer:
    """The memory of a contiguous array, which the pointer keeps alive; or NULL."""
    return ffi.NULL if array is None else ffi.from_buffer(ctype, array)


def text_at(pointer: Pointer) -> str | None:
    return str(ffi.string(pointer), "utf-8", "replace") if pointer else None


def texts_at(pointer: Pointer, count: int) -> list[str] | None:
    return [text_at(pointer[i]) or "" for i in range(count)] if pointer else None


def _c_bytes(encoded: bytes) -> Pointer:
    if b"\0" in encoded:
        raise InputError(f"{encoded[:80]!r} holds a null character")
    return ffi.new("char[]", encoded)


def c_text(text: str) -> Pointer:
    if not isinstance(text, str):
        raise InputError(f"a string is expected, not {text!r}")
    return _c_bytes(text.encode(errors="replace"))


def c_texts(texts: Iterable[str] | None) -> Pointer:
    """An array of strings that ends in NULL, or NULL itself."""
    if texts is None:
        return ffi.NULL
    parts = [c_text(text) for text in texts]
    return borrowed(ffi.new("char *[]", [*parts, ffi.NULL]), parts)


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def path_text(path: FilePath) -> str:
    if not is_path(path):
        raise InputError(f"a path is expected, not {type(path).__name__}")
    return os.fsdecode(path)


def c_path(path: FilePath) -> Pointer:
    return _c_bytes(os.fsencode(path_text(path)))
