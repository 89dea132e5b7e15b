"""Multi-objective linear programs, and the projection of polyhedra."""

from __future__ import annotations

from typing import Mapping, Sequence

import numpy as np

from ._arrays import Numbers, as_matrix, as_vector, require_finite, row_names
from ._call import run
from ._errors import InputError
from ._extension import lib
from ._memory import FilePath, Pointer, is_path, pointer_to
from ._polyhedron import CheckpointOption, Polyhedron, image_of
from ._program import Cone, linprog_program, read_program, replace_bounds, select
from ._progress import ProgressOption

_DEFAULT_BOUNDS = (0, None)


def _refuse(reason: str, **arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None and value is not _DEFAULT_BOUNDS:
            raise InputError(f"{name} {reason}")


def _program_of_file(path: FilePath, format: str | None, integrality: Numbers,
                     names: Sequence[str] | None, settings: Mapping[str, Numbers] | None,
                     **arrays: object) -> Pointer:
    _refuse("cannot be given with a file, which holds the whole program", **arrays)
    program = read_program(path, format, integrality)
    replace_bounds(program, settings)
    if names is not None:
        select(program, names)
    return program


def _cone_of(cone: Numbers, dual_cone: Numbers, exact: bool, width: int) -> Cone | None:
    if cone is not None:
        _refuse("cannot be given with cone", dual_cone=dual_cone)
    name, rows = ("dual_cone", dual_cone) if cone is None else ("cone", cone)
    if rows is None:
        return None
    return Cone(require_finite(as_matrix(rows, name, exact, width), name), dual=cone is None)


def solve(C: Numbers | FilePath, A_ub: Numbers = None, b_ub: Numbers = None, A_eq: Numbers = None,
          b_eq: Numbers = None, bounds: Numbers = _DEFAULT_BOUNDS, integrality: Numbers = None,
          maximize: bool = False, *, cone: Numbers = None, dual_cone: Numbers = None,
          direction: Numbers = None, eps: float | None = None, exact: bool = False,
          algorithm: str = "auto", preimages: bool = False, multipliers: bool = False,
          time_limit: float | None = None, threads: int | None = None,
          progress: ProgressOption = None, checkpoint: CheckpointOption = None,
          resume: Polyhedron | FilePath | None = None, objectives: Sequence[str] | None = None,
          set: Mapping[str, Numbers] | None = None, format: str | None = None) -> Polyhedron:
    """Minimises all entries of C x at once, over the feasible set of scipy.optimize.linprog.

    The result is the upper image: all outcomes C x, and all that is worse. Its vertices are the
    corners of the Pareto front. With integer variables they are the extreme supported points.
    The arguments are those of project(), and these:

    Args:
        maximize: Maximises instead, which gives the lower image.
        cone: Rows that generate the ordering cone, in place of the orthant.
        dual_cone: Or rows w, such that the cone is given by w.y >= 0.
        direction: That along which `eps` is measured. By default it is the sum of the cone's unit
            rays, so that each objective may be off by `eps`.
        objectives: For a file, the names of the rows, columns or reactions to minimise in place of
            its objectives. "-NAME" is the negative.
    """
    if np.ndim(maximize) or isinstance(maximize, str):
        raise InputError(f"maximize must be True or False, not {maximize!r}: to maximise only some "
                         "objectives, negate their rows of C")
    names = None
    if is_path(C):
        program = _program_of_file(C, format, integrality, objectives, set, A_ub=A_ub, b_ub=b_ub,
                                   A_eq=A_eq, b_eq=b_eq, bounds=bounds, maximize=maximize or None,
                                   cone=cone, dual_cone=dual_cone)
    else:
        _refuse("is for a program in a file", objectives=objectives, set=set, format=format)
        arrays = linprog_program(C, A_ub, b_ub, A_eq, b_eq, bounds, integrality, exact)
        ordering = _cone_of(cone, dual_cone, exact, arrays.objectives.row_count)
        program = arrays._replace(maximize=bool(maximize), cone=ordering).handle()
        names = arrays.column_names
    if direction is not None:
        vector = as_vector(direction, "direction", False, lib.hw_program_objective_count(program))
        run(lib.hw_program_set_direction, program, pointer_to(vector))
    title = "Lower image" if lib.hw_program_sense(program) == lib.HW_MAXIMIZE else "Upper image"
    image = image_of(lib.hw_solve, program, title, row_names(C), eps=eps, exact=exact,
                     algorithm=algorithm, preimages=preimages, multipliers=multipliers,
                     time_limit=time_limit, threads=threads, progress=progress,
                     checkpoint=checkpoint, resume=resume)
    return image._with_preimage_variables(names)


def project(C: Numbers | FilePath, A_ub: Numbers = None, b_ub: Numbers = None, A_eq: Numbers = None,
            b_eq: Numbers = None, bounds: Numbers = _DEFAULT_BOUNDS, integrality: Numbers = None, *,
            eps: float | None = None, exact: bool = False, algorithm: str = "auto",
            volume: bool = True, preimages: bool = False, multipliers: bool = False,
            time_limit: float | None = None, threads: int | None = None,
            progress: ProgressOption = None, checkpoint: CheckpointOption = None,
            resume: Polyhedron | FilePath | None = None, onto: Sequence[str] | None = None,
            set: Mapping[str, Numbers] | None = None, format: str | None = None) -> Polyhedron:
    """The set of all C x, where A_ub x <= b_ub, A_eq x = b_eq, and x is within its bounds.

    The arguments are those of scipy.optimize.linprog, dense or sparse. So variables are not
    negative unless `bounds` says otherwise. An infeasible program is no error: the result has the
    `status` "infeasible". An unbounded set has `rays` or `lines`.

    Args:
        C: A row for each coordinate of the result. The index of a data frame names them. Or the
            path of a .vlp, .mop, .mps or .lp file or a metabolic model, which holds the whole
            program.
        bounds: A pair (low, high) for all variables, or one for each. None stands for no bound,
            and so does a bound or a side from 1e20 on.
        integrality: 1 for an integer variable and 0 for any other, for all or for each. The result
            is then the convex hull of the outcomes. For a file, False relaxes its integer
            variables.
        eps: Allows this Euclidean distance from the true set.
        exact: Proves the result in rationals, and gives Fractions. The input may then be Fractions
            and long integers. A float counts as the decimal that Python prints for it.
        algorithm: "primal" or "dual". Under `eps`, these approximate from outside and from inside.
        volume: False spares the work of measuring.
        preimages: Also finds an x for each vertex and ray.
        multipliers: Also finds the dual values for each facet.
        time_limit, threads, progress: As for hull().
        checkpoint: A JSON file that keeps what has been reached, or a function that receives that
            from time to time.
        resume: A stopped result of the same program to go on from, or its file.
        onto: For a file, the names of the rows, columns or reactions that are the coordinates.
        set: For a file, new bounds by name, each a pair or one value.
        format: For a file, its format, where neither its name nor its content tells.
    """
    names = None
    if is_path(C):
        program = _program_of_file(C, format, integrality, onto, set, A_ub=A_ub, b_ub=b_ub,
                                   A_eq=A_eq, b_eq=b_eq, bounds=bounds)
    else:
        _refuse("is for a program in a file", onto=onto, set=set, format=format)
        arrays = linprog_program(C, A_ub, b_ub, A_eq, b_eq, bounds, integrality, exact)
        program, names = arrays.handle(), arrays.column_names
    image = image_of(lib.hw_project, program, "Projection", row_names(C), eps=eps, exact=exact,
                     algorithm=algorithm, volume=volume, preimages=preimages,
                     multipliers=multipliers, time_limit=time_limit, threads=threads,
                     progress=progress, checkpoint=checkpoint, resume=resume)
    return image._with_preimage_variables(names)
