"""Results whose attributes are read from their JSON, as records and arrays."""

from __future__ import annotations

import json
from typing import Any, Generic, TypeVar, overload

import numpy as np

from ._errors import InputError
from ._result import Record, Result, cached

_Value = TypeVar("_Value")

# Lists under these keys are arrays of floats. Other lists, of counts and of places, stay lists.
_ARRAY_KEYS = {"point", "points", "normal", "times", "weights", "state", "start", "end", "curve",
               "zero_set", "outward_set", "vertices", "rays", "facets", "equations", "A", "B", "C",
               "conservation_laws"}


def _array(values: list[Any]) -> Any:
    array = np.array(values, np.float64)
    array.flags.writeable = False
    return array


def _has_text(value: Any) -> bool:
    return isinstance(value, str) or isinstance(value, list) and any(map(_has_text, value[:1]))


def converted(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return Record({name: converted(name, entry) for name, entry in value.items()})
    if not isinstance(value, list) or _has_text(value):
        return value
    if key in _ARRAY_KEYS:
        return _array(value)
    if key == "curves":
        return [_array(curve) for curve in value]
    return [converted("", entry) if isinstance(entry, dict) else entry for entry in value]


class Documented(Result):
    """A subclass gives _write("json"), and perhaps a quicker _brief_json() without long arrays."""

    def _brief_json(self) -> bytes:
        return self._write("json")

    @cached
    def _document(self) -> dict[str, Any]:
        return self.to_dict()

    @cached
    def _brief(self) -> dict[str, Any]:
        return dict(json.loads(self._brief_json()))


class key(Generic[_Value]):
    """The attribute for the key of its name, which is None where the JSON lacks that. It is taken
    from the brief JSON unless it is `long`."""

    def __init__(self, doc: str, long: bool = False) -> None:
        self.__doc__, self._long = doc, long

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type) -> key[_Value]: ...

    @overload
    def __get__(self, instance: Documented, owner: type) -> _Value: ...

    def __get__(self, instance: Documented | None, owner: type) -> Any:
        if instance is None:
            return self
        document = instance._document if self._long else instance._brief
        return vars(instance).setdefault(self._name,
                                         converted(self._name, document.get(self._name)))


class Stored(Documented):
    """A result that is nothing but its JSON, and perhaps a model's text."""

    _FORMATS = ("json", "model")

    command: key[str] = key("The command of the program that makes such a result.")
    status: key[str] = key('"solved", or "stopped".')

    def __init__(self, files: dict[str, bytes]) -> None:
        self._files = files

    @classmethod
    def _from_files(cls, files: dict[str, bytes], name: str) -> Any:
        result = cls(files)
        result._summary()  # fails unless the keys are there
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._files,)

    def _write(self, format: str) -> bytes:
        if format not in self._files:
            raise InputError("this result has no model to write")
        return self._files[format]
