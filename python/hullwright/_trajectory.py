"""The convex hull of a trajectory, the patches of its boundary, and where the flow leaves it."""

from __future__ import annotations

from typing import Any, Sequence

from ._arrays import Array, Numbers
from ._call import Call
from ._document import key
from ._extension import lib
from ._field import Function
from ._memory import FilePath, Pointer
from ._model import Coordinates, Model, Span, Values
from ._model_result import ModelResult, compute
from ._progress import ProgressOption
from ._result import Record
from ._summary import (LISTED_ROWS, Line, listed, measure_name, number_text, patch_counts_text,
                       point_text, summary)


class ConvexTrajectory(ModelResult):
    """The result of trajectory(). It has the attributes of its `body` too, such as `volume`.

    Attributes:
        body: A polytope whose vertices lie on the curve, within `error_bound` of its convex hull.
        model: The Model with the settings that were used. None for a function, and from load().
    """

    _CTYPE = "hw_convex_trajectory"
    _PICTURE_FIELD = "trajectory"
    _TITLE = "Convex trajectory"

    forward_closed: key[bool | None] = key(
        "Whether the flow stays in the body; or None if that is not decided, for a `reason`.")
    reason: key[str | None] = key("Why `forward_closed` is None.")
    witness: key[Record | None] = key(
        """If it is False: a `point` of the boundary with its `normal`, whose `curve` gets as far as
        `escape` from the body in that `time`. Its whole `state` is the mixture, with these
        `weights`, of the states that the trajectories of these `starts` have at these `times`.""",
        long=True)
    patch_counts: key[list[int]] = key("The numbers of 0-patches, 1-patches and so on.")
    counts_settled: key[bool] = key("False if those are not to be trusted.")
    patches: key[list[Record]] = key(
        """The connected families of k-dimensional faces. Each has its `k`, `measure`, `flow`
        ("inward", "outward", "mixed", "tangent" or None), `outward_fraction` and `faces`.""",
        long=True)
    facet_patches: key[list[int | None] | None] = key(
        "For each facet of the body, its place among the `patches`.", long=True)
    trajectories: key[list[Record]] = key(
        "For each start: `start`, `end`, `ending`, and the `period` if it has one.")
    curves: key[list[Array] | None] = key("Points along the curve, for drawing.", long=True)
    parameter: key[str | None] = key("The column of a table that was taken as its time.")
    incidence_proved: key[bool | None] = key("True under `exact`.")
    graph: key[list[list[int]] | None] = key(
        "Under `delta`: the pairs of facets that are joined.", long=True)

    def _body_pointer(self) -> Pointer:
        return lib.hw_convex_trajectory_body(self._handle)

    def _group_names(self) -> list[str]:
        return [f"{patch['k']}-patch" + (f", {patch['flow']}" if patch["flow"] else "")
                for patch in self._brief["patches"]]

    def _marks(self) -> list[tuple[str, Array]]:
        witness = self._brief.get("witness")
        return [*(("start", orbit.start) for orbit in self.trajectories),
                *([("witness", witness["point"])] if witness else [])]

    def _patch_text(self, patch: dict[str, Any]) -> str:
        text = f"{patch['k']}-patch"
        if self.dimension > 1:
            text += f" of {measure_name(self.dimension - 1)} {patch['measure']:.5g}"
        if patch["flow"] == "mixed":
            percent = min(99, 100 * patch["outward_fraction"])
            share = "under 0.01" if percent < 0.01 else f"{percent:.2g}"
            return f"{text}, mixed: {share} % outward"
        return f"{text}, {patch['flow']}" if patch["flow"] else text

    def _verdict_lines(self) -> list[Line]:
        if self.forward_closed is None:
            return [("verdict", f"none: {self.reason}")]
        if self.forward_closed:
            return [("verdict", "forward closed")]
        witness = Record(self._brief["witness"])
        several = len(self.trajectories) > 1
        parts = [f"{100 * weight:.3g} % of the state at t = {time:.4g}"
                 + (f" from start {start}" if several else "") for weight, time, start
                 in zip(*(witness.get(name, ()) for name in ("weights", "times", "starts")))]
        return [("verdict", "not forward closed"),
                ("witness", f"from {point_text(witness.point)} the flow leaves by "
                 f"{witness.escape:.3g}, after {witness.time:.3g}"), *listed("mixture", parts)]

    def _summary(self) -> str:
        lines, patches = self.body._shape_lines(), self._brief["patches"]
        if len(self.trajectories) <= LISTED_ROWS:
            lines += listed("trajectory", map(_orbit_text, self.trajectories))
        if patches or self.status != "stopped":
            lines.append(("patches", patch_counts_text(self.patch_counts)
                          + ("" if self.counts_settled else " (not settled)")))
        if len(patches) <= LISTED_ROWS:
            lines += listed("", map(self._patch_text, patches))
        return summary(self._TITLE, lines + self._verdict_lines(), self.variables)


def _orbit_text(orbit: Record) -> str:
    start = f"from {point_text(orbit.start)}"
    if orbit.ending == "periodic":
        return f"{start}, closed with period {number_text(orbit.period)}"
    if orbit.ending == "limit cycle":
        return f"{start} to a limit cycle of period {number_text(orbit.period)}"
    goal = "the steady state " if orbit.ending == "steady state" else ""
    return f"{start} to {goal}{point_text(orbit.end)}"


def trajectory(model: Model | FilePath | Function, *, project: Coordinates = None,
               time: Span = None, set: Values = None, start: Numbers = None,
               args: Sequence[Any] | None = None, variables: Sequence[str] | None = None,
               vectorized: bool = False, autonomous: bool | None = None, eps: float | None = None,
               delta: float | None = None, samples: int | None = None, exact: bool = False,
               volume: bool = True, time_limit: float | None = None, threads: int | None = None,
               progress: ProgressOption = None) -> ConvexTrajectory:
    """The convex hull of a trajectory, the patches of its boundary, and whether the flow leaves it.

    >>> trajectory(lambda t, y: [y[1], -y[0]], start=[1, 0]).forward_closed
    True

    Args:
        model: A Model or the path of one; or a function f(t, y) as for scipy.integrate.solve_ivp,
            which may be stiff. It is called at trial states and in any order.
        project: The coordinates of the result, by their names or their places in the state. A
            model also offers its constants and defined quantities. Two to four are usual.
        time: The span, as its end or as a pair (begin, end). Without one here or in the model,
            the trajectory is followed to its steady state or its cycle.
        set: For a model: values by name, of constants or of variables at every start.
        start: The first state, as a vector or by name. A function needs it, and may have a row for
            each of several starts.
        args, vectorized: For a function, as for solve_ivp.
        variables: For a function: the names of the entries of y, in place of x1, x2 and so on.
        autonomous: Whether the function ignores t, without which there is no verdict. By default
            that is found out by calling it at many times of the span.
        eps: Allows this Euclidean distance from the true body. The default is 1e-6 of its width.
        delta, samples: Find the patches by the threshold of Ciripoi, Kaihnsa, Loehne and Sturmfels,
            and take so many samples, evenly spaced in time.
        exact: Checks the incidence of the polytope in rationals, but not the curve or the verdict.
        volume, time_limit, threads, progress: As for hull(). Only one thread is used.
    """
    def analyse(handle: Pointer) -> Pointer:
        call = Call(eps=eps, delta=delta, samples=samples, exact=exact, no_volume=not volume,
                    time_limit=time_limit, threads=threads, progress=progress)
        return call.make("hw_convex_trajectory", lib.hw_trajectory, handle, call.options)

    return ConvexTrajectory(*compute(analyse, model, project, time, set, start, args, variables,
                                     vectorized, autonomous))
