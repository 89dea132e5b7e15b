"""What the tests share: the project's files, the program, and seeded random numbers."""

import ctypes
import gc
import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import pytest

import hullwright as hw


@pytest.fixture(scope="session")
def top() -> Path:
    """The top of the source tree."""
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def program(top: Path) -> Callable[..., Any]:
    """Runs the program there, and gives its JSON result."""
    if "HULLWRIGHT" not in os.environ:
        pytest.skip("the variable HULLWRIGHT does not name the program")

    def run(*arguments: object) -> Any:
        command = [os.environ["HULLWRIGHT"], *map(str, arguments), "--json"]
        return json.loads(subprocess.run(command, cwd=top, stdout=subprocess.PIPE).stdout)

    return run


@pytest.fixture
def random() -> np.random.Generator:
    return np.random.default_rng(1)


@pytest.fixture(scope="session")
def needs_sbml(top: Path) -> None:
    try:
        hw.Model.read(top / "tests/data/sbml/tank.xml")
    except hw.UnsupportedError:
        pytest.skip("this build has no libSBML")


def _agree(attribute: Any, value: Any) -> bool:
    """JSON has null for what is not finite, and strings for fractions."""
    if isinstance(value, dict):
        return all(_agree(getattr(attribute, key), entry) for key, entry in value.items())
    if isinstance(value, list):
        return len(attribute) == len(value) and all(map(_agree, attribute, value))
    if value is None:
        return attribute is None or not np.isfinite(attribute) or attribute == -1
    if isinstance(attribute, Fraction):
        return attribute == Fraction(value)
    return bool(attribute == (pytest.approx(value) if isinstance(value, float) else value))


@pytest.fixture
def agree() -> Callable[[Any, Any], bool]:
    """Whether an attribute has a value of the JSON."""
    return _agree


class MallocInfo(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in (
        "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost".split())]


@pytest.fixture
def growth() -> Iterator[Callable[[Callable[[], None], int], tuple[int, int]]]:
    """The bytes and the objects that so many rounds of calls leave behind, once they have warmed
    up. The collector is off, since the library's memory must not wait for it."""
    mallinfo = getattr(ctypes.CDLL(None), "mallinfo2", None)
    if mallinfo is None:
        pytest.skip("the C library has no mallinfo2")
    mallinfo.restype = MallocInfo

    def in_use(calls: Callable[[], None], rounds: int) -> tuple[int, int]:
        for _ in range(rounds):
            calls()
        info = mallinfo()
        gc.collect()  # which also empties Python's lists of free objects
        sys._clear_type_cache()  # which holds the names of attributes
        return info.uordblks + info.hblkhd, sys.getallocatedblocks()

    def measure(calls: Callable[[], None], rounds: int) -> tuple[int, int]:
        before, after = in_use(calls, rounds // 5), in_use(calls, rounds)
        return after[0] - before[0], after[1] - before[1]

    gc.disable()
    yield measure
    gc.enable()
