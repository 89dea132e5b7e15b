"""What all results share: their summary, their files and their pickles."""

from __future__ import annotations

import json
import os
from typing import Any, Callable, ClassVar, Dict, Generic, Iterable, TypeVar, overload

import numpy as np

from ._errors import InputError
from ._files import write_file
from ._memory import FilePath, path_text

_Value = TypeVar("_Value")
_Result = TypeVar("_Result", bound="Result")


class cached(Generic[_Value]):
    """An attribute that is computed once. Before Python 3.12, functools.cached_property has one
    lock for all instances, which would make threads wait for each other's computations."""

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    @overload
    def __get__(self, instance: None, owner: type) -> cached[_Value]: ...

    @overload
    def __get__(self, instance: object, owner: type) -> _Value: ...

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            return self
        return vars(instance).setdefault(self._compute.__name__, self._compute(instance))


class Record(Dict[str, Any]):
    """An object of a JSON result: a dictionary whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"there is no '{name}' among {', '.join(self)}") from None

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]

    def __eq__(self, other: object) -> bool:
        """Arrays are compared as wholes."""
        return isinstance(other, dict) and _equal(dict(self), dict(other))

    def __ne__(self, other: object) -> bool:
        return not self == other


def _equal(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_equal(a[name], b[name]) for name in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_equal, a, b))
    return bool(a == b)


class Result:
    """A result, whose attributes have the names of its JSON keys. It prints as its summary.

    A subclass gives _write(), _summary() and _from_files().
    """

    format: ClassVar[int] = 1
    # The extensions that save() takes, and those of the files that a pickle carries.
    _FORMATS: ClassVar[tuple[str, ...]] = (
        "json", "csv", "ext", "ine", "off", "ply", "obj", "stl", "svg", "html")
    _PICKLED_FORMATS: ClassVar[tuple[str, ...]] = ("json",)

    def _write(self, format: str) -> bytes:
        """The content of a file with that extension."""
        raise NotImplementedError

    def _summary(self) -> str:
        raise NotImplementedError

    @classmethod
    def _from_files(cls: type[_Result], files: dict[str, bytes], name: str) -> _Result:
        """The result that wrote these, by their extensions. hw.load() gives only the JSON. `name`
        is for messages."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._summary()

    def __reduce__(self) -> tuple[Any, ...]:
        files = {format: self._write(format) for format in self._PICKLED_FORMATS}
        return self._from_files, (files, "a pickle")

    def save(self, path: FilePath) -> None:
        """Writes a file in the format that its extension names, as the program's -o does.

        hw.load() reads a .json file again. A body also has .csv, .ext and .ine, the meshes .off,
        .ply, .obj and .stl, the figure .svg, and the interactive page .html.
        """
        format = os.path.splitext(path_text(path))[1][1:].lower()
        if format not in self._FORMATS:
            raise InputError(f"'{path}' must end in one of .{', .'.join(self._FORMATS)}")
        write_file(path, self._write(format))

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as plain dictionaries, lists and numbers."""
        return dict(json.loads(self._write("json")))
