"""The published answers of the corpus, and how a result is compared with them."""

from fractions import Fraction
from pathlib import Path
from typing import Optional

Point = list[float]

SHORT_SET = """10-12-844-a 10-12-853-a 10-12-873-a 10-12-877-a 10-12-880-a 10-12-882-a 10-12-888-a
    10-338-3725-a 19-376-1917-a 21-22-87-b 22-21-88-a 22-22-88-a 22-22-88-d 22-22-88-e""".split()


def read_rows(path: Path) -> list[Point]:
    return [[float(Fraction(word)) for word in line.split()]
            for line in path.read_text().splitlines() if line.strip()]


def entropy_counts(corpus: Path) -> dict[str, tuple[int, int]]:
    """For each problem, its numbers of vertices and of facets."""
    lines = (corpus / "entropy" / "expected.tsv").read_text().splitlines()[1:]
    return {row[0]: (int(row[1]), int(row[2])) for row in map(str.split, lines)}


def difference(found: list[Point], expected: list[Point], tolerance: float = 1e-7) -> Optional[str]:
    """Says how two sets of points differ, or returns None."""
    if len(found) != len(expected):
        return f"{len(found)} points, not {len(expected)}"
    unmatched = sorted(found)
    for point in sorted(expected):
        for index, other in enumerate(unmatched):
            if all(abs(a - b) <= tolerance * (1 + abs(a)) for a, b in zip(point, other)):
                del unmatched[index]
                break
        else:
            return f"{point} is missing"
    return None
