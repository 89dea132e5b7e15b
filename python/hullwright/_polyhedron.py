"""The polyhedron: its constructors, its calculus, and the questions that it answers."""

from __future__ import annotations

import json
import numbers
import os
from fractions import Fraction
from typing import Any, Callable, Sequence, Union

import numpy as np

from ._arrays import (Array, Numbers, as_matrix, as_numbers, as_vector, column_names,
                      require_finite, row_names, table_of, word_of)
from ._body import Body
from ._call import Call, make, run
from ._errors import InputError, NumericalError, warn
from ._extension import ffi, lib
from ._files import FORMATS, PICTURE_FORMATS, drawn, read_file, write_file, written
from ._memory import (FilePath, Pointer, borrowed, c_path, c_text, c_texts, is_path, path_text,
                      texts_at)
from ._pictured import Pictured
from ._progress import ProgressOption
from ._queries import Location, Reduction
from ._result import cached
from ._source import Source, generators_source, inequalities_source
from ._summary import Line, summary

CheckpointOption = Union[FilePath, Callable[["Polyhedron"], object], None]

_TITLES = {"hull": "Convex hull", "solve": "Image", "project": "Projection"}
# What a pickle keeps beside the JSON. Measures that were computed again could differ by round-off.
_PICKLED = ("_title", "_source", "_source_is_exact", "ambient_dimension", "variables",
            "surface_area", "centroid")


class Polyhedron(Body, Pictured):
    """A convex polyhedron, by its `vertices`, `rays` and `lines`, and its `facets` and `equations`.

    hull(), solve(), project() and flux_space() return one, and so do the constructors below. Its
    arrays are read-only views, which stay valid when it is gone. They hold Fractions if it was
    computed with `exact=True`. An attribute that does not apply is None.

    `a + b` is the Minkowski sum, `a & b` the intersection, and `a | b` the closed convex hull of
    the union. `a + v` translates, `2 * a` scales, and `M @ a` maps. `a <= b` and `v in a` test.
    """

    # Makes NumPy leave `M @ a` and `v + a` to this class.
    __array_ufunc__ = None

    _title: str
    _source: Source | None = None  # how it was given, if it was not computed
    _source_is_exact = False

    def __init__(self) -> None:
        raise TypeError("use Polyhedron.from_inequalities(), from_generators() or read()")

    @classmethod
    def _of(cls, handle: Pointer, title: str | None = None,
            variables: Sequence[str] | None = None) -> Polyhedron:
        """Takes a hw_polyhedron that make() or borrowed() gave, and names its coordinates."""
        polyhedron = cls.__new__(cls)
        polyhedron._handle = handle
        polyhedron._title = title or _TITLES.get(polyhedron.command) or "Polyhedron"
        if variables is not None:
            run(lib.hw_polyhedron_set_variables, handle, c_texts(variables))
        return polyhedron

    def _with_preimage_variables(self, names: Sequence[str] | None) -> Polyhedron:
        """A program of rationals goes to the library as a .vlp file, whose columns have no names.
        Its result gets them through its JSON."""
        if names is None or self.preimages is None or self.preimage_variables is not None:
            return self
        document = {**self.to_dict(), "preimage_variables": list(names)}
        return self._of(_read_json(json.dumps(document).encode(), "a result"), self._title)

    # ---- Constructors ----

    @classmethod
    def from_inequalities(cls, A: Numbers = None, b: Numbers = None, A_eq: Numbers = None,
                          b_eq: Numbers = None, *, variables: Sequence[str] | None = None,
                          exact: bool = False, **options: Any) -> Polyhedron:
        """The set of the y with A y <= b and A_eq y = b_eq.

        Its vertices are enumerated when an attribute needs them, or at once if there are `options`,
        which are those of project(). contains(), locate(), reduce() and the calculus take the rows
        as they are, so they work in any dimension.
        """
        names = (column_names(A) or column_names(A_eq)) if variables is None else variables
        return cls._given(inequalities_source(A, b, A_eq, b_eq, exact), names, exact, options)

    @classmethod
    def from_generators(cls, vertices: Numbers = None, rays: Numbers = None, lines: Numbers = None,
                        *, variables: Sequence[str] | None = None, exact: bool = False,
                        **options: Any) -> Polyhedron:
        """The convex hull of the points, plus the cone of the rays and the span of the lines.

        Without points it is a cone at the origin. It is converted as from_inequalities() says.
        """
        names = column_names(vertices) if variables is None else variables
        return cls._given(generators_source(vertices, rays, lines, exact), names, exact, options)

    @classmethod
    def read(cls, path: FilePath, *, format: str | None = None, exact: bool = False,
             **options: Any) -> Polyhedron:
        """The polyhedron of an .ine or .ext file or a JSON result, or the image of a program.

        It is converted as from_inequalities() says.
        """
        return cls._given(Source(read_file(path), path_text(path), format), None, exact, options)

    @classmethod
    def _given(cls, source: Source, variables: Sequence[str] | None, exact: bool,
               options: dict[str, Any]) -> Polyhedron:
        polyhedron = cls.__new__(cls)
        polyhedron._title = "Polyhedron"
        polyhedron._source, polyhedron._source_is_exact = source, bool(exact)
        program = polyhedron._program
        n = lib.hw_program_objective_count(program)
        if variables is not None and len(variables) != n:
            raise InputError(f"there are {len(variables)} variables for {n} coordinates")
        names = texts_at(lib.hw_program_variables(program), n) if variables is None else variables
        vars(polyhedron).update(ambient_dimension=n,
                                variables=None if names is None else list(map(str, names)))
        if options:
            polyhedron._handle = polyhedron._converted(options)
        return polyhedron

    def _converted(self, options: dict[str, Any]) -> Pointer:
        return image_of(lib.hw_project, self._program, self._title, self.variables,
                        exact=self._source_is_exact, **options)._handle

    @cached
    def _handle(self) -> Pointer:
        return self._converted({})

    @cached
    def _program(self) -> Pointer:
        if self._source:
            return self._source.read("hw_program", self._source_is_exact)
        return make("hw_program", lib.hw_poly_of_polyhedron, self._handle)

    @cached
    def _representation(self) -> Pointer:
        if self._source:
            return self._source.read("hw_representation", self._source_is_exact)
        return make("hw_representation", lib.hw_representation_of_polyhedron, self._handle)

    @property
    def _is_exact(self) -> bool:
        return self._source_is_exact if self._source else self.proved

    # ---- The calculus ----

    def _compose(self, title: str, function: Callable[..., int], others: Sequence[Polyhedron],
                 variables: Sequence[str] | None, options: dict[str, Any],
                 *matrix: Pointer) -> Polyhedron:
        operands = [self, *map(_require_polyhedron, others)]
        _warn_of_approximations(operands)
        programs = [operand._program for operand in operands]
        program = make("hw_program", function, *programs, *matrix)
        exact = all(operand._is_exact for operand in operands) and not options.get("eps")
        options = {"exact": exact, **options}
        return image_of(lib.hw_project, program, title, variables, **options)

    def minkowski_sum(self, other: Polyhedron, **options: Any) -> Polyhedron:
        """`self + other`. Each operation takes the options of project(), and is exact by default
        if all its operands are."""
        return self._compose("Minkowski sum", lib.hw_poly_sum, [other], self.variables, options)

    def intersection(self, other: Polyhedron, **options: Any) -> Polyhedron:
        """`self & other`."""
        return self._compose("Intersection", lib.hw_poly_intersect, [other], self.variables,
                             options)

    def join(self, other: Polyhedron, **options: Any) -> Polyhedron:
        """`self | other`: the closed convex hull of the union."""
        return self._compose("Closed convex hull of the union", lib.hw_poly_join, [other],
                             self.variables, options)

    def product(self, other: Polyhedron, **options: Any) -> Polyhedron:
        """The Cartesian product."""
        first, second = self.variables, _require_polyhedron(other).variables
        names = first + second if first and second else None
        return self._compose("Product", lib.hw_poly_product, [other], names, options)

    def polar(self, **options: Any) -> Polyhedron:
        """The set of the w with w.y <= 1 for all y in this one."""
        return self._compose("Polar", lib.hw_poly_polar, [], self.variables, options)

    def _map(self, title: str, function: Callable[..., int], matrix: Numbers,
             variables: Sequence[str] | None, options: dict[str, Any]) -> Polyhedron:
        exact = options.get("exact", self._is_exact)
        table = table_of(as_matrix(matrix, "matrix", exact), "matrix")
        return self._compose(title, function, [], variables, options, table)

    def image(self, matrix: Numbers, **options: Any) -> Polyhedron:
        """`matrix @ self`: the set of the M y, for y in this one."""
        return self._map("Image", lib.hw_poly_image, matrix, row_names(matrix), options)

    def preimage(self, matrix: Numbers, **options: Any) -> Polyhedron:
        """The set of the z for which M z is in this one."""
        return self._map("Preimage", lib.hw_poly_preimage, matrix, column_names(matrix), options)

    def _similar(self, title: str, factor: Any, shift: Numbers) -> Polyhedron | None:
        """A polytope's multiple or translate as the hull of its moved vertices, which is far
        quicker than a projection. None for any other set, and if round-off changes the counts."""
        if self._source or not self._is_polytope:
            return None
        with np.errstate(all="ignore"):
            vertices = self.vertices * factor + shift
        try:
            source = generators_source(vertices, None, None, self.proved)
            moved = image_of(lib.hw_project, source.read("hw_program", self.proved), title,
                             self.variables, exact=self.proved)
        except (InputError, NumericalError):
            return None
        if moved.counts != self.counts:
            return None
        _warn_of_approximations([self])
        return moved

    def _operand(self, values: Numbers, name: str, length: int) -> Array:
        """A vector to compute with, of Fractions if this is exact."""
        vector = require_finite(as_vector(values, name, self._is_exact, length), name)
        if not self._is_exact:
            return vector
        return np.array([Fraction(word_of(entry)) for entry in vector], object)

    def __add__(self, other: Polyhedron | Numbers) -> Polyhedron:
        if isinstance(other, int) and other == 0:  # where sum() starts
            return self
        if isinstance(other, Polyhedron):
            return self.minkowski_sum(other)
        shift = self._operand(other, "a translation", self.ambient_dimension)
        return self._similar("Minkowski sum", 1, shift) or self.minkowski_sum(
            Polyhedron.from_generators(shift[np.newaxis], exact=self._is_exact))

    __radd__ = __add__

    def __sub__(self, shift: Numbers) -> Polyhedron:
        if isinstance(shift, Polyhedron):
            return NotImplemented
        return self + -as_numbers(shift, "a translation", self._is_exact)

    def __and__(self, other: Polyhedron) -> Polyhedron:
        return self.intersection(other) if isinstance(other, Polyhedron) else NotImplemented

    def __or__(self, other: Polyhedron) -> Polyhedron:
        return self.join(other) if isinstance(other, Polyhedron) else NotImplemented

    def __mul__(self, factor: float | Fraction) -> Polyhedron:
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        scale, = self._operand([factor], "a factor", 1)
        return self._similar("Multiple", scale, 0) or self._map(
            "Multiple", lib.hw_poly_image, np.diag([scale] * self.ambient_dimension),
            self.variables, {})

    __rmul__ = __mul__

    def __truediv__(self, divisor: float | Fraction) -> Polyhedron:
        if not isinstance(divisor, numbers.Real):
            return NotImplemented
        number, = self._operand([divisor], "a divisor", 1).tolist()
        reciprocal: float | Fraction = 1 / number
        return self * reciprocal

    def __neg__(self) -> Polyhedron:
        return self * -1

    def __rmatmul__(self, matrix: Numbers) -> Polyhedron:
        return self.image(matrix)

    # ---- Questions ----

    def _question(self, exact: bool | None, time_limit: float | None, threads: int | None,
                  progress: ProgressOption) -> Call:
        return Call(exact=self._is_exact if exact is None else exact, time_limit=time_limit,
                    threads=threads, progress=progress)

    def locate(self, points: Numbers, *, exact: bool | None = None, time_limit: float | None = None,
               threads: int | None = None, progress: ProgressOption = None) -> Location:
        """For each point: whether it is `inside`, its Euclidean distance, and the `nearest` point.

        `points` has a row for each, or is one point. The columns of a data frame are matched by
        name if it has all the `variables`, and otherwise by their order. `inside` is decided in
        rationals under `exact`, which is the default for an exact polyhedron.
        """
        call = self._question(exact, time_limit, threads, progress)
        if self.variables and set(self.variables) <= set(getattr(points, "columns", ())):
            points = points[self.variables]
        array = as_numbers(points, "points", call.options.exact)
        array = as_matrix(array[np.newaxis] if array.ndim == 1 and array.size else array, "points",
                          call.options.exact, self.ambient_dimension)
        if len(array) == 0:
            location = ffi.new("hw_location *", {"ambient_dimension": self.ambient_dimension})
        else:
            location = call.make("hw_location", lib.hw_locate, self._representation,
                                 table_of(array, "points"), call.options)
        return Location(self._with_names(location))

    def contains(self, other: Polyhedron | Numbers, *, exact: bool | None = None,
                 time_limit: float | None = None, threads: int | None = None,
                 progress: ProgressOption = None) -> Any:
        """Whether this holds a polyhedron or a point; or for a matrix, each of its rows.

        That is decided to round-off, or in rationals under `exact`, which is the default if the
        polyhedra are exact.
        """
        if not isinstance(other, Polyhedron):
            inside = self.locate(other, exact=exact, time_limit=time_limit, threads=threads,
                                 progress=progress).inside
            is_one = len(inside) == 1 and np.ndim(other) == 1 and not column_names(other)
            return bool(inside[0]) if is_one else inside
        if exact is None:
            exact = self._is_exact and other._is_exact
        call = self._question(exact, time_limit, threads, progress)
        answer = ffi.new("bool *")
        call.run(lib.hw_contains, self._representation, other._representation, call.options, answer)
        return answer[0]

    def __contains__(self, other: Polyhedron | Numbers) -> bool:
        return bool(np.all(self.contains(other)))

    def __ge__(self, other: Polyhedron) -> bool:
        return other in self if isinstance(other, Polyhedron) else NotImplemented

    def __le__(self, other: Polyhedron) -> bool:
        return self in other if isinstance(other, Polyhedron) else NotImplemented

    def reduce(self, *, exact: bool | None = None, time_limit: float | None = None,
               threads: int | None = None, progress: ProgressOption = None) -> Reduction:
        """Which of the rows that a constructor was given are `kept`, as they are not redundant.

        Equations are counted after the inequalities, and rays and lines after the points.
        """
        call = self._question(exact, time_limit, threads, progress)
        reduction = call.make("hw_reduction", lib.hw_reduce, self._representation, call.options)
        return Reduction(self._with_names(reduction))

    def _with_names(self, answer: Pointer) -> Pointer:
        """Rows that were written down as a file have lost the names of their coordinates."""
        names = c_texts(self.variables)
        answer.variables = names
        return borrowed(answer, names)

    # ---- As a result ----

    def _summary(self) -> str:
        lines: list[Line] = []
        if self.integer:
            lines.append(("integer", "the convex hull of the outcomes" if self.command != "solve"
                          else "unsupported efficient points are not listed"))
        return summary(self._title, lines + self._shape_lines() + self._generator_lines(),
                       self.variables)

    def _picture(self) -> dict[str, Pointer]:
        return {"body": self._handle, "title": c_text(self._title)}

    @property
    def _pictured_body(self) -> Polyhedron:
        return self

    def _write(self, format: str) -> bytes:
        if format in PICTURE_FORMATS:
            return drawn(format, **self._picture())
        if format != "json" and self.status == "stopped":
            raise InputError("only a .json file can hold a stopped result")
        return written(lib.hw_polyhedron_write, self._handle, FORMATS[format])

    @classmethod
    def _from_files(cls, files: dict[str, bytes], name: str) -> Polyhedron:
        return cls._of(_read_json(files["json"], name))

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: vars(self)[name] for name in _PICKLED if name in vars(self)}
        if "_handle" not in vars(self):
            return object.__new__, (type(self),), state
        return (*super().__reduce__(), state)


def _require_polyhedron(value: object) -> Polyhedron:
    if not isinstance(value, Polyhedron):
        raise InputError(f"a Polyhedron is expected, not {type(value).__name__}")
    return value


def _warn_of_approximations(operands: Sequence[Polyhedron]) -> None:
    if any(not operand._source and operand.status == "approximate" for operand in operands):
        warn("an operand is an approximation, and is taken as it is")


def _read_json(content: bytes, name: str) -> Pointer:
    return make("hw_polyhedron", lib.hw_polyhedron_read_memory, content, len(content), c_path(name))


def image_of(function: Callable[..., int], program: Pointer, title: str,
             variables: Sequence[str] | None, *, eps: float | None = None, exact: bool = False,
             algorithm: str | None = None, volume: bool = True, preimages: bool = False,
             multipliers: bool = False, time_limit: float | None = None, threads: int | None = None,
             progress: ProgressOption = None, checkpoint: CheckpointOption = None,
             resume: Polyhedron | FilePath | None = None) -> Polyhedron:
    """Runs hw_solve or hw_project, with the options that project() describes."""
    def keep(partial: Pointer) -> None:
        content = written(lib.hw_polyhedron_write, partial, lib.HW_FORMAT_JSON)
        if callable(checkpoint):
            checkpoint(Polyhedron._of(_read_json(content, "a checkpoint"), title, variables))
        elif checkpoint is not None:
            # A crash while it is written must not cost the last one.
            draft = f"{path_text(checkpoint)}.part"
            write_file(draft, content)
            os.replace(draft, checkpoint)

    if not (checkpoint is None or callable(checkpoint) or is_path(checkpoint)):
        raise InputError("checkpoint must be a path or a function")
    earlier = (None if resume is None else resume._handle if isinstance(resume, Polyhedron)
               else _read_json(read_file(resume), path_text(resume)))
    call = Call(eps=eps, exact=exact, algorithm=algorithm, no_volume=not volume,
                preimages=preimages, multipliers=multipliers, time_limit=time_limit,
                threads=threads, progress=progress, resume=earlier,
                checkpoint=None if checkpoint is None else keep)
    image = call.make("hw_polyhedron", function, program, call.options)
    result = Polyhedron._of(image, title, variables)
    if is_path(checkpoint):
        keep(image)
    return result
