"""Files as bytes: reading and writing them, and catching what the library writes."""

from __future__ import annotations

from typing import Callable, Iterable

from ._call import make, run
from ._errors import InputError, OutOfMemoryError, OutputError
from ._extension import ffi, lib
from ._memory import FilePath, Pointer, path_text

# By their extensions.
FORMATS = {name: getattr(lib, f"HW_FORMAT_{name.upper()}") for name in (
    "json", "csv", "ext", "ine", "off", "ply", "obj", "stl", "svg", "html", "model")}
PICTURE_FORMATS = ("svg", "html")


def read_file(path: FilePath) -> bytes:
    name = path_text(path)
    try:
        with open(name, "rb") as file:
            return file.read()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{name}: cannot be read: {cause}") from None


def columns_text(columns: str | Iterable[str] | None) -> str | None:
    """The chosen columns of a table, as the library takes them."""
    if isinstance(columns, Iterable) and not isinstance(columns, str):
        return ",".join(map(str, columns))
    return columns


def write_file(path: FilePath, content: bytes) -> None:
    name = path_text(path)
    try:
        with open(name, "wb") as file:
            file.write(content)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise OutputError(f"{name}: cannot be written: {cause}") from None


def written(function: Callable[..., int], subject: Pointer, format: int) -> bytes:
    """What one of the library's `_write` functions makes of its subject."""
    buffer = make("hw_buffer", lib.hw_buffer_create)
    run(function, subject, format, lib.hw_buffer_stream(buffer))
    size = ffi.new("size_t *")
    content = lib.hw_buffer_bytes(buffer, size)
    if not content:
        raise OutOfMemoryError("out of memory")
    return bytes(ffi.buffer(content, size[0]))


def drawn(format: str, **fields: Pointer) -> bytes:
    """The figure or the page of a hw_picture with these fields."""
    return written(lib.hw_picture_write, ffi.new("hw_picture *", fields), FORMATS[format])
