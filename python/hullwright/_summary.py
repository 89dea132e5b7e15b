"""The layout of summaries, which is that of the program: a title, and lines with labels."""

from __future__ import annotations

from fractions import Fraction
from typing import Iterable, Sequence

Line = tuple[str, object]

# More than these are not listed.
LISTED_ROWS = 10
LISTED_COORDINATES = 8


def summary(title: str, lines: Iterable[Line], variables: Sequence[str] | None = None) -> str:
    heading = f"{title} in ({', '.join(variables)})" if variables else title
    return "\n".join([heading, *(f"  {label:<13}{value}" for label, value in lines)])


def listed(label: str, values: Iterable[object]) -> list[Line]:
    """A line for each value, of which the first has the label."""
    return [("" if i else label, value) for i, value in enumerate(values)]


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def number_text(value: float | Fraction, digits: int = 7) -> str:
    """A fraction stays one if it is no longer than the decimal might be."""
    if isinstance(value, Fraction) and abs(value.numerator) * value.denominator < 10 ** digits:
        return str(value)
    return f"{float(value) + 0.0:.{digits}g}"


def point_text(point: Iterable[float], digits: int = 7) -> str:
    return f"({', '.join(number_text(value, digits) for value in point)})"


def measure_name(dimension: int) -> str:
    return {1: "length", 2: "area"}.get(dimension, "volume")


def names_text(names: Sequence[str]) -> str:
    """Of many, only the first are named."""
    rest = f", and {len(names) - LISTED_ROWS} more" if len(names) > LISTED_ROWS else ""
    return ", ".join(names[:LISTED_ROWS]) + rest


def patch_counts_text(counts: Sequence[int]) -> str:
    return ", ".join(counted(count, f"{k}-patch", f"{k}-patches")
                     for k, count in enumerate(counts) if count) or "none"
