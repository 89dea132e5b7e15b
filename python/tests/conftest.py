"""What the tests share: the project's files, the program, and seeded random numbers."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pytest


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
