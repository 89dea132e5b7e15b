"""The programs with two and with three objectives that the corpus makes of a Netlib file."""

import subprocess
import sys
from pathlib import Path


def with_objectives(corpus: Path, name: str, objectives: int) -> str:
    """As the text of a .vlp file."""
    folder = corpus / "netlib"
    arguments = ["2", "1"] if objectives == 2 else ["3", "1", "20"]
    return subprocess.run([sys.executable, folder / "add_objectives.py",
                           folder / f"{name}.mps.gz", *arguments],
                          stdout=subprocess.PIPE, text=True, check=True).stdout
