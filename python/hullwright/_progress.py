"""How far a computation has come, and the line that shows it."""

from __future__ import annotations

import math
import sys
from typing import Callable, NamedTuple, Union

_SECONDS_BETWEEN_LINES = 0.25


class Progress(NamedTuple):
    """What a `progress` function receives, up to twenty times a second and once at the end."""

    phase: str | None
    fraction: float  # of that phase which is done, or NaN
    vertex_count: int
    facet_count: int
    linear_programs: int
    error_bound: float  # infinite while none is known
    seconds: float

    def __str__(self) -> str:
        parts = []
        if not math.isnan(self.fraction):
            parts.append(f"{math.floor(100 * self.fraction)} %")
        if self.vertex_count or self.facet_count:
            parts.append(f"{self.vertex_count} vertices, {self.facet_count} facets")
        if math.isfinite(self.error_bound):
            parts.append(f"error bound {self.error_bound:.2g}")
        parts.append(f"{self.seconds:.1f} s")
        return (f"{self.phase}: " if self.phase else "") + ", ".join(parts)


ProgressOption = Union[bool, Callable[[Progress], object], None]


class ProgressLine:
    """One line on standard error, which is written over in a terminal and in a notebook alike."""

    def __init__(self) -> None:
        self._latest: Progress | None = None
        self._next_time = 0.0
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        self._latest = progress
        if progress.seconds >= self._next_time:
            self._next_time = progress.seconds + _SECONDS_BETWEEN_LINES
            self._show("")

    def close(self) -> None:
        if self._latest:
            self._show("\n")

    def _show(self, end: str) -> None:
        line = str(self._latest).ljust(self._width)
        self._width = len(line)
        print(f"\r{line}", end=end, file=sys.stderr, flush=True)
