"""What a convex trajectory and an attainable region share: a body, a JSON that the library can read
back, and the model that gives their pictures its arrows."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Callable, ClassVar, Iterable, Sequence

from ._arrays import Array, Numbers
from ._call import make
from ._document import Documented, key
from ._errors import InputError
from ._extension import lib
from ._field import Field, Function
from ._files import FORMATS, PICTURE_FORMATS, drawn, written
from ._memory import FilePath, Pointer, borrowed, c_path
from ._model import Coordinates, Model, Span, Values, model_of
from ._pictured import Pictured
from ._polyhedron import Polyhedron
from ._result import Record, cached


def compute(action: Callable[[Pointer], Pointer], subject: Model | FilePath | Function,
            project: Coordinates, time: Span, set: Values, start: Numbers,
            args: Sequence[Any] | None, variables: Sequence[str] | None, vectorized: bool,
            autonomous: bool | None) -> tuple[Pointer, Model | None]:
    """The result of an action on the hw_model of a subject, and the Model unless it is a function.
    A result must not keep that, since it may not pickle and what it refers to may change."""
    if callable(subject):
        if set is not None:
            raise InputError("a function has no named constants to set: give them as args=")
        field = Field(subject, start, time, project, args, variables, vectorized, autonomous)
        return field.compute(action), None
    model = model_of(subject)
    if args is not None or variables is not None or vectorized:
        raise InputError("args, variables and vectorized are for a function f(t, y): a model "
                         "takes set= and project=")
    model = model.replace(project=project, time=time, set=set, start=start)
    return action(model._handle), model


class ModelResult(Pictured, Documented):
    """Has all attributes of its `body` too, as its JSON does."""

    _CTYPE: ClassVar[str]
    _PICTURE_FIELD: ClassVar[str]
    _TITLE: ClassVar[str]

    status: key[str] = key('"solved", "approximate" or "stopped".')
    state_variables: key[list[str] | None] = key("The names of the whole state.")
    inner: key[Record | None] = key("Of a stopped run: the `vertices` so far.", long=True)
    outer: key[Record | None] = key("Of a stopped run: no `facets`, as none is known.", long=True)

    command: str
    ambient_dimension: int
    dimension: int
    variables: list[str] | None
    counts: Record
    error_bound: float
    volume: float | Fraction | None
    vertices: Array
    facets: Array

    def __init__(self, handle: Pointer, model: Model | None, saved: bytes | None = None) -> None:
        """`saved` is the JSON that the handle was read from."""
        self._handle, self._saved = handle, saved
        self.model = model

    def _body_pointer(self) -> Pointer:
        raise NotImplementedError

    @cached
    def body(self) -> Polyhedron:
        """The convex set itself."""
        return Polyhedron._of(borrowed(self._body_pointer(), self._handle), self._TITLE)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(Polyhedron, name):
            raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")
        return getattr(self.body, name)

    def __contains__(self, other: Polyhedron | Numbers) -> bool:
        return other in self.body

    def __dir__(self) -> Iterable[str]:
        return {*super().__dir__(), *(name for name in dir(Polyhedron) if name[0] != "_")}

    def _picture(self) -> dict[str, Pointer]:
        """Only a plane picture has arrows, so no other needs the model to be compiled."""
        fields = {self._PICTURE_FIELD: self._handle}
        if self.model is not None and self.body.ambient_dimension == 2:
            fields["model"] = self.model._handle
        return fields

    @property
    def _pictured_body(self) -> Polyhedron:
        return self.body

    def _notes(self) -> list[str]:
        return ["the computation was stopped"] if self.status == "stopped" else []

    def _written(self, format: int) -> bytes:
        return written(getattr(lib, f"{self._CTYPE}_write"), self._handle, format)

    def _write(self, format: str) -> bytes:
        if format in PICTURE_FORMATS:
            return drawn(format, **self._picture())
        return self._saved if format == "json" and self._saved else self._written(FORMATS[format])

    def _brief_json(self) -> bytes:
        return self._saved or self._written(lib.HW_FORMAT_JSON_BRIEF)

    @classmethod
    def _from_files(cls, files: dict[str, bytes], name: str) -> Any:
        content = files["json"]
        read = getattr(lib, f"{cls._CTYPE}_read_memory")
        return cls(make(cls._CTYPE, read, content, len(content), c_path(name)), None, content)

    def __reduce__(self) -> tuple[Any, ...]:
        return (*super().__reduce__(), {"model": self.model})
