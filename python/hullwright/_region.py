"""The attainable region of a model, its best network of reactors, and its outer bound."""

from __future__ import annotations

import decimal
from typing import Any, Sequence

from ._arrays import Array, Numbers
from ._call import Call
from ._document import converted, key
from ._extension import lib
from ._field import Function
from ._memory import FilePath, Pointer, borrowed
from ._model import Coordinates, Model, Span, Values
from ._model_result import ModelResult, compute
from ._polyhedron import Polyhedron
from ._progress import ProgressOption
from ._result import Record, cached
from ._summary import Line, counted, listed, measure_name, number_text, point_text, summary

_LISTED_STEPS = 20
_VALUE_DIGITS = 7


class Region(ModelResult):
    """The result of attain(). It has the attributes of its `body` too, such as `volume`.

    Attributes:
        body: A polyhedron of attainable points. No trajectory leaves it by more than `error_bound`.
        model: The Model with the settings that were used. None for a function, and from load().
    """

    _CTYPE = "hw_region"
    _PICTURE_FIELD = "region"
    _TITLE = "Attainable region"

    rounds: key[int] = key("Those of its growth.")
    converged: key[bool] = key("If it has not, the `status` is stopped, and there is a `reason`.")
    reason: key[str | None] = key("Why it has not converged.")
    optimum: key[Record | None] = key(
        """With an objective or a constraint that can be met: its `value`, `point` and
        `residence_time`; the `network` as it would be built; the `recipe` without side streams; and
        under `bound`, the `bound` that no network can pass.

        A step of the network has the `point` and the `state` of its outlet, and one of the keys
        `start`, `mix`, `cstr`, `pfr` and `dsr`, which gives its feed. The last step is the product.
        """, long=True)
    vertex_origins: key[list[str] | None] = key("Which of those makes each vertex.", long=True)
    facet_origins: key[list[str] | None] = key("Which of those makes each facet.", long=True)
    curves: key[list[Array] | None] = key("Points along the plug flow of each feed.", long=True)

    @property
    def feasible(self) -> bool:
        """False if no point of the region meets the constraints. `optimum` is then None."""
        return not self._handle.infeasible

    @cached
    def bound(self) -> Record | None:
        """With that option: whether a polyhedron is `proved` to hold the whole region, or else the
        `reason`. That has its `facets`, `vertices`, `volume` and `certificate` here."""
        bound: Record | None = converted("bound", self._document.get("bound"))
        return bound

    @cached
    def outer_body(self) -> Polyhedron | None:
        """That same polyhedron, if it was proved."""
        bound = self._handle.bound
        if not bound or not bound.body:
            return None
        return Polyhedron._of(borrowed(bound.body, self._handle), "Outer bound")

    def _body_pointer(self) -> Pointer:
        return self._handle.body

    def _group_names(self) -> list[str]:
        """For each hw_unit_kind."""
        return ["feed", "mixing", "stirred tank (CSTR)", "plug flow (PFR)", "side stream (DSR)"]

    def _marks(self) -> list[tuple[str, Array]]:
        optimum = self._brief.get("optimum")
        if not optimum:
            return []
        return [("product" if optimum["value"] is None else "optimum", optimum["point"])]

    def _optimum_lines(self, optimum: Record) -> list[Line]:
        point, network = point_text(optimum.point), optimum.get("network", [])
        lines: list[Line] = [("product", point) if optimum.value is None else
                             ("optimum", f"{number_text(optimum.value, _VALUE_DIGITS)} at {point}")]
        if len(network) > _LISTED_STEPS:
            return [*lines, ("network", counted(len(network), "step"))]
        return lines + listed("network", (f"{i}: {_step_text(step)}"
                                          for i, step in enumerate(network)))

    def _bound_lines(self, bound: Record, optimum: Record | None) -> list[Line]:
        body = self.outer_body
        if body is None:
            return [("outer bound", f"not proved: {bound.reason}")]
        texts = [f"proved, with {counted(len(body.facets), 'facet')}"]
        if bound.volume is not None and body.dimension > 0:
            texts.append(f"{measure_name(body.dimension)} {number_text(bound.volume, 6)}")
        if optimum and optimum.value is not None:
            texts.append("no bound on the optimum is proved" if optimum.bound is None else
                         f"no network passes {_bound_text(optimum.bound, optimum.value)}")
        return listed("outer bound", texts)

    def _summary(self) -> str:
        optimum, bound = (converted(name, self._brief.get(name)) for name in ("optimum", "bound"))
        state = "converged" if self.converged else f"not converged: {self.reason}"
        lines = [*self.body._shape_lines(), ("rounds", f"{self.rounds}, {state}")]
        if not self.feasible:
            streams = "attainable stream" if self.converged else "stream found so far"
            lines.append(("optimum", f"none: no {streams} meets the constraints"))
        if optimum:
            lines += self._optimum_lines(optimum)
        if bound:
            lines += self._bound_lines(bound, optimum)
        return summary(self._TITLE, lines, self.variables)


def _step_text(step: Record) -> str:
    if "start" in step:
        return f"the feed of start {step.start}"
    if "mix" in step:
        return "mix " + " and ".join(f"{100 * weight:.4g} % of {place}"
                                     for weight, place in zip(step.weights, step.mix))
    sections = step.get("sections", [step])
    if "cstr" in step:
        text = f"stirred tank after {step.cstr}, with residence time {step.residence_time:.4g}"
    else:
        text = (f"plug flow after {step.pfr}" if "pfr" in step else
                f"side-stream reactor after {step.dsr}, with {step.side} at the side")
        text += f", for {sum(section.time for section in sections):.4g}"
    if len(sections) > 1:
        return f"{text}, in {len(sections)} sections"
    return text + "".join(f", {name} = {value:.4g}"
                          for name, value in sections[0].get("controls", {}).items())


def _bound_text(bound: float, attained: float) -> str:
    """Rounded away from what is attained, so that it is still a bound."""
    rounding = decimal.ROUND_CEILING if bound >= attained else decimal.ROUND_FLOOR
    rounded = decimal.Context(_VALUE_DIGITS, rounding).create_decimal(repr(bound))
    return number_text(float(rounded), _VALUE_DIGITS)


def attain(model: Model | FilePath | Function, *, maximize: str | None = None,
           minimize: str | None = None, subject_to: str | Sequence[str] | None = None,
           bound: bool = False, cstr: bool = False, project: Coordinates = None, time: Span = None,
           set: Values = None, start: Numbers = None, args: Sequence[Any] | None = None,
           variables: Sequence[str] | None = None, vectorized: bool = False,
           eps: float | None = None, volume: bool = True, time_limit: float | None = None,
           threads: int | None = None, progress: ProgressOption = None) -> Region:
    """All that can be reached from a model's starts by reacting and mixing, and the best way there.

    A model's controls are chosen at every moment, unless `set` fixes them.

    Args:
        model: As for trajectory(). A function must not depend on t, and can have no `bound`.
        maximize, minimize: An expression in the model's quantities and `residence_time`.
        subject_to: Constraints on the product, such as ["A >= 0.6"], with <=, >= or =. If they
            cannot be met, the result is not `feasible`.
        bound: Also proves an outer bound on the region and on the optimum.
        cstr: Adds the unstable steady states of stirred tanks too.
        project, set, start, args, variables, vectorized: As for trajectory(). `residence_time` may
            be a coordinate.
        time: Changes nothing. To limit the time, constrain `residence_time`.
        eps: Lets trajectories leave by so much. The default is 1e-4 of the region's width.
        volume, time_limit, threads, progress: As for hull().
    """
    def grow(handle: Pointer) -> Pointer:
        call = Call(maximize=maximize, minimize=minimize, subject_to=subject_to, bound=bound,
                    stirred_tanks=cstr, eps=eps, no_volume=not volume, time_limit=time_limit,
                    threads=threads, progress=progress)
        return call.make("hw_region", lib.hw_attain, handle, call.options)

    return Region(*compute(grow, model, project, time, set, start, args, variables, vectorized,
                           None))
