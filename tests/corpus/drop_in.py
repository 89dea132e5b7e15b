"""Compares the files of `hullwright bensolve` with those that Bensolve wrote."""

import os
import subprocess
import tempfile
from pathlib import Path

from published import read_rows


def read_lists(path):
    return [{int(word) for word in line.split()} for line in path.read_text().splitlines()]


def close(a, b):
    return len(a) == len(b) and all(abs(x - y) <= 1e-7 * (1 + abs(x)) for x, y in zip(a, b))


def read_program(path):
    """The matrices B and P, as dictionaries of their entries."""
    matrices = {"a": {}, "o": {}}
    for words in map(str.split, path.read_text().splitlines()):
        if words and words[0] in matrices:
            matrices[words[0]][int(words[1]) - 1, int(words[2]) - 1] = float(words[3])
    return matrices["a"], matrices["o"]


def times(matrix, vector, size, transposed=False):
    product = [0.0] * size
    for (i, j), value in matrix.items():
        product[j if transposed else i] += value * vector[i if transposed else j]
    return product


def as_good(side, ours, theirs, program, q):
    """Equally good pre-images have the same P x, or the same w with w.P = u.B + v."""
    rows, objectives = program
    if side == "p" or len(ours) != len(theirs):
        return len(ours) == len(theirs) and close(times(objectives, ours, q),
                                                  times(objectives, theirs, q))
    n = 1 + max(j for _, j in [*rows, *objectives])
    combined = [a + v for a, v in zip(times(rows, ours, n, True), ours[-q - n:-q])]
    return close(ours[-q:], theirs[-q:]) and close(combined, times(objectives, ours[-q:], n, True))


def compare(stem, expected, kind, program):
    def pair(name, read):
        return read(Path(f"{stem}_{name}.{kind}")), read(Path(f"{expected}_{name}.{kind}"))

    place = {}
    for side in "pd":
        ours, theirs = pair(f"img_{side}", read_rows)
        place[side] = [next((i for i, row in enumerate(ours) if close(row, other)), -1)
                       for other in theirs]
        if sorted(place[side]) != list(range(len(ours))):
            return f"img_{side}.{kind} differs"
        q = len(ours[0]) - 1
    for side, other in "pd", "dp":
        for name, lines in (f"adj_{side}", side), (f"inc_{side}", other):
            ours, theirs = pair(name, read_lists)
            if len(ours) != len(theirs) or any(
                    ours[place[lines][i]] != {place[side][j] for j in members}
                    for i, members in enumerate(theirs)):
                return f"{name}.{kind} differs"
        if Path(f"{expected}_pre_img_{side}.{kind}").exists():
            ours, theirs = pair(f"pre_img_{side}", read_rows)
            if not all(as_good(side, ours[place[side][i]], row, program, q)
                       for i, row in enumerate(theirs)):
                return f"pre_img_{side}.{kind} differs"
    return None


def drop_in(corpus, name):
    source, expected = corpus / "bensolve" / f"{name}.vlp", corpus / "bensolve" / "expected" / name
    with tempfile.TemporaryDirectory() as folder:
        stem = Path(folder) / name
        subprocess.run([os.environ["HULLWRIGHT"], "bensolve", source, "-s", "-m", "0", "-o", stem],
                       check=True)
        kinds = [kind for kind in ("sol", "cone") if Path(f"{expected}_img_p.{kind}").exists()]
        faults = [compare(stem, expected, kind, read_program(source)) for kind in kinds]
    return next(filter(None, faults), None) if kinds else "no files are expected"
