"""The patch counts of random trigonometric curves."""

from __future__ import annotations

from collections import Counter
from typing import Iterable

from ._call import Call, make
from ._document import Stored, key
from ._errors import InputError
from ._extension import ffi, lib
from ._files import written
from ._memory import FilePath, Pointer, c_path
from ._model import Model
from ._plot import Axes, plot_histogram
from ._progress import ProgressOption
from ._result import Record
from ._summary import Line, counted, listed, patch_counts_text, summary


class Census(Stored):
    """The result of census(). Patch counts are lists [#0, #1, ...]."""

    degree: key[int] = key("Twice the highest frequency.")
    dimension: key[int] = key("That of the curves' space.")
    count: key[int] = key("That of the random curves, in all shards together.")
    seed: key[int] = key("That of the random numbers.")
    search_steps: key[int] = key("Those of each search for a curve with more facets.")
    shard: key[list[int]] = key("The part that was run, from 0, and how many there are.")
    unsettled: key[int] = key("The curves that are left out, since their counts did not settle.")
    max_patch_counts: key[list[int]] = key("The most of each kind on any curve.")
    histogram: key[list[Record]] = key("Each `patch_counts` that occurs, with how many `curves`.")
    best: key[Record | None] = key("The curve with most facets: `patch_counts`, `A`, `B` and `C`.")

    @classmethod
    def _of(cls, handle: Pointer) -> Census:
        files = {"json": written(lib.hw_census_write, handle, lib.HW_FORMAT_JSON)}
        if handle.best_a:
            files["model"] = written(lib.hw_census_write, handle, lib.HW_FORMAT_MODEL)
        return cls(files)

    @classmethod
    def merge(cls, paths: Iterable[FilePath]) -> Census:
        """The whole census, from the JSON files of all its shards."""
        names = [c_path(path) for path in paths]
        return cls._of(make("hw_census", lib.hw_census_merge, names, len(names)))

    @property
    def best_model(self) -> Model | None:
        """The best curve, for trajectory(). A census from load() has only its coefficients."""
        return Model.parse(self._files["model"]) if "model" in self._files else None

    @property
    def _curves_by_facets(self) -> dict[int, int]:
        curves: Counter[int] = Counter()
        for entry in self.histogram:
            curves[entry.patch_counts[-1]] += entry.curves
        return dict(sorted(curves.items()))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws a histogram of the numbers of facets with Matplotlib, and returns the axes."""
        return plot_histogram(ax, self._curves_by_facets, f"{self.dimension - 1}-patches", "curves")

    def _summary(self) -> str:
        curves = self._curves_by_facets
        lines: list[Line] = [("stopped", "before its end")] if self.status == "stopped" else []
        if self.unsettled:
            lines.append(("left out", f"{self.unsettled}, whose counts did not settle"))
        if self.best:
            lines += [("most", patch_counts_text(self.max_patch_counts)),
                      ("best curve", patch_counts_text(self.best.patch_counts))]
        lines += listed(f"{self.dimension - 1}-patches",
                        (f"{facets} on {counted(n, 'curve')}" for facets, n in curves.items()))
        return summary(f"Census of {counted(sum(curves.values()) + self.unsettled, 'curve')} of "
                       f"degree {self.degree} in {self.dimension} dimensions", lines)


def census(*, degree: int = 14, dimension: int = 3, count: int = 1000, seed: int = 1,
           search_steps: int = 0, shard: tuple[int, int] = (0, 1), time_limit: float | None = None,
           threads: int | None = None, progress: ProgressOption = None) -> Census:
    """Counts the patches of the convex hulls of random trigonometric curves.

    Args:
        degree: Twice the highest frequency.
        dimension: 3 or 4.
        count, seed: The number of curves, and the seed of their coefficients.
        search_steps: Searches for more facets, from the best of each hundred curves.
        shard: (i, n) runs only part i of n, from 0. Census.merge() joins their saved results.
        time_limit, threads, progress: As for hull().
    """
    plan = ffi.new("hw_census_plan *", lib.hw_default_census_plan())
    try:
        plan.degree, plan.dimension, plan.count, plan.seed = degree, dimension, count, seed
        plan.search_steps, (plan.shard, plan.shard_count) = search_steps, shard
    except (TypeError, ValueError, OverflowError):
        raise InputError("a census is planned in whole numbers that are not negative, and its "
                         "shard is a pair of them") from None
    call = Call(time_limit=time_limit, threads=threads, progress=progress)
    return Census._of(call.make("hw_census", lib.hw_census_run, plan, call.options))
