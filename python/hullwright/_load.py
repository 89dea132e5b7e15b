"""Reads a saved result, of whichever kind its JSON shows."""

from __future__ import annotations

import gzip
import json
import zlib
from typing import Any

from ._census import Census
from ._description import Description
from ._errors import Error, InputError, UnsupportedError
from ._files import read_file
from ._memory import FilePath, path_text
from ._polyhedron import Polyhedron
from ._queries import Location, Reduction
from ._region import Region
from ._result import Result
from ._time_course import TimeCourse
from ._trajectory import ConvexTrajectory

_GZIP_MARK = b"\x1f\x8b"
# By the key `command`.
_KINDS: dict[str, type[Result]] = {
    "hull": Polyhedron,
    "solve": Polyhedron,
    "project": Polyhedron,
    "poly": Polyhedron,
    "trajectory": ConvexTrajectory,
    "attain": Region,
    "simulate": TimeCourse,
    "model": Description,
    "census": Census,
}
# The answers of `poly` that are no polyhedra, by a key that only they have.
_ANSWERS: dict[str, type[Result]] = {"distances": Location, "kept": Reduction}
# The `body` of such a result has the same `command`, but not this key.
_OWN_KEYS = {"trajectory": "trajectories", "attain": "rounds"}


def _kind_of(document: Any, name: str) -> type[Result]:
    if not isinstance(document, dict) or not {"format", "command"} <= document.keys():
        raise InputError(f"{name}: this JSON is not a result of Hullwright")
    if document["format"] > Result.format:
        raise UnsupportedError(f"{name}: this result has format {document['format']}, which needs "
                               "a later release")
    if document["command"] not in _KINDS:
        raise UnsupportedError(f"{name}: a result of '{document['command']}' cannot be loaded")
    if _OWN_KEYS.get(document["command"], "command") not in document:
        return Polyhedron
    return next((kind for key, kind in _ANSWERS.items() if key in document),
                _KINDS[document["command"]])


def load(path: FilePath) -> Any:
    """The result in a JSON file that save() or the program wrote, as an object of its own class.

    An .ine or .ext file gives its Polyhedron. The file may be packed by gzip.
    """
    name = path_text(path)
    if name.lower().removesuffix(".gz").endswith((".ine", ".ext")):
        return Polyhedron.read(path)
    content = read_file(path)
    try:
        if content.startswith(_GZIP_MARK):
            content = gzip.decompress(content)
        return _kind_of(json.loads(content), name)._from_files({"json": content}, name)
    except Error:
        raise
    except json.JSONDecodeError as error:
        fault = InputError(f"{name}:{error.lineno}: this is not a JSON result: {error.msg}")
        fault.line = error.lineno
        raise fault from None
    except KeyError as error:
        raise InputError(f"{name}: {error} is missing; a result that was written with --brief "
                         "cannot be read") from None
    except (TypeError, ValueError, LookupError, OverflowError, RecursionError, EOFError, OSError,
            zlib.error) as error:
        raise InputError(f"{name}: this is not a whole JSON result: {error}") from None
