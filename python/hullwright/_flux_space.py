"""The flux space of a metabolic model, from COBRApy or from a file.

A COBRApy model is read from its solver, which has all that optimize() would obey: the medium,
knock-outs, and added variables and constraints. There each flux v is the difference f - r of two
variables. Putting v + r for f leaves r only in constraints such as a limit on the total flux, so
nearly all reactions become one column.
"""

from __future__ import annotations

import importlib
import math
from typing import Any, Iterable, Iterator, Mapping

import numpy as np

from ._arrays import Numbers
from ._errors import InputError, UnsupportedError
from ._extension import lib
from ._memory import FilePath, is_path
from ._polyhedron import CheckpointOption, Polyhedron, image_of
from ._program import Program, Rows, read_program, replace_bounds, select
from ._progress import ProgressOption

# The entries of a constraint, each with the place of its variable in the solver.
_Terms = Iterable[tuple[int, float]]


def _glpk_terms(solver: Any) -> Iterator[_Terms]:
    """This is many times faster than going through symbolic expressions."""
    glpk = importlib.import_module("swiglpk")
    size = len(solver.variables) + 1
    places, values = glpk.intArray(size), glpk.doubleArray(size)
    for constraint in solver.constraints:
        row = glpk.glp_find_row(solver.problem, constraint.name)
        count = glpk.glp_get_mat_row(solver.problem, row, places, values)
        yield [(places[k] - 1, values[k]) for k in range(1, count + 1)]


def _symbolic_terms(solver: Any) -> Iterator[_Terms]:
    places = {variable: j for j, variable in enumerate(solver.variables)}
    for constraint in solver.constraints:
        terms = [term for term in constraint.expression.as_coefficients_dict().items() if term[1]]
        if constraint.indicator_variable is not None or any(x not in places for x, _ in terms):
            raise UnsupportedError(f"the constraint '{constraint.name}' is not linear")
        yield [(places[variable], float(value)) for variable, value in terms]


def _interval(item: Any) -> tuple[float, float]:
    lower, upper = item.lb, item.ub
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _program_of_model(model: Any) -> Program:
    solver = model.solver
    variables, constraints = list(solver.variables), list(solver.constraints)
    place_of = {variable.name: j for j, variable in enumerate(variables)}
    reverse_of = {place_of[reaction.id]: place_of[reaction.reverse_id]
                  for reaction in model.reactions}
    bounds = [_interval(variable) for variable in variables]

    rows = []
    is_glpk = solver.interface.__name__.startswith("optlang.glpk")
    for terms in (_glpk_terms if is_glpk else _symbolic_terms)(solver):
        row = dict(terms)
        for forward in row.keys() & reverse_of.keys():
            row[reverse_of[forward]] = row.get(reverse_of[forward], 0) + row[forward]
        rows.append({j: value for j, value in row.items() if value})
    row_names = [constraint.name for constraint in constraints]
    row_bounds = [_interval(constraint) for constraint in constraints]

    used = {j for row in rows for j in row}
    for forward, reverse in reverse_of.items():
        if variables[forward].type != "continuous" or variables[reverse].type != "continuous":
            raise UnsupportedError(f"the flux of '{variables[forward].name}' is not continuous")
        if reverse in used:
            rows.append({forward: 1, reverse: 1})
            row_names.append(variables[reverse].name)
            row_bounds.append(bounds[forward])
        bounds[forward] = (bounds[forward][0] - bounds[reverse][1],
                           bounds[forward][1] - bounds[reverse][0])

    reverses = set(reverse_of.values())
    kept = [*reverse_of, *(j for j in range(len(variables))
                           if j not in reverse_of and (j in used or j not in reverses))]
    column_of = {j: column for column, j in enumerate(kept)}
    return Program(
        objectives=Rows.of_dictionaries([]),
        rows=Rows.of_dictionaries([{column_of[j]: x for j, x in row.items()} for row in rows]),
        bounds=np.array([bounds[j] for j in kept], np.float64).reshape(-1, 2),
        row_bounds=np.array(row_bounds, np.float64).reshape(-1, 2),
        integer=np.array([variables[j].type != "continuous" for j in kept], np.bool_),
        column_names=[variables[j].name for j in kept], row_names=row_names, metabolic=True)


def flux_space(model: Any, reactions: Iterable[Any], *, set: Mapping[Any, Numbers] | None = None,
               eps: float | None = None, exact: bool = False, preimages: bool = False,
               time_limit: float | None = None, threads: int | None = None,
               progress: ProgressOption = None, checkpoint: CheckpointOption = None,
               resume: Polyhedron | FilePath | None = None) -> Polyhedron:
    """All the net fluxes that some reactions can carry together in a steady state.

    This is the production envelope with every corner, so there is no grid to choose. The model's
    objective plays no part. The other options are those of project().

    Args:
        model: A cobra.Model as it is at this moment, with its medium, its knock-outs, and any
            linear constraints and variables that were added to it. It is not changed. Or the path
            of a model in SBML or in COBRA's JSON.
        reactions: The coordinates, as ids or as objects. "-ID" is the negative of a flux.
        set: New bounds for reactions, each a pair or one value.
        preimages: Also finds a whole distribution of fluxes for each vertex, in the order of
            `preimage_variables`.
    """
    if is_path(model):
        program = read_program(model, None, None)
    elif hasattr(model, "solver") and hasattr(model, "reactions"):
        program = _program_of_model(model).handle()
    else:
        raise InputError(f"model must be a cobra.Model or a path, not {type(model).__name__}")
    replace_bounds(program, set)
    select(program, reactions)
    return image_of(lib.hw_project, program, "Flux space", None, eps=eps, exact=exact,
                    preimages=preimages, time_limit=time_limit, threads=threads, progress=progress,
                    checkpoint=checkpoint, resume=resume)
