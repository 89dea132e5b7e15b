"""Where the programs and the problems are."""

import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from measure import Run, Word, measure


@dataclass
class Setting:
    hullwright: Path
    corpus: Path
    folder: Path  # for scratch files
    cap: float  # the most seconds that one run may take

    def time(self, *command: Word, cap: Optional[float] = None) -> Run:
        return measure(list(command), self.folder, cap or self.cap)

    def ours(self, *arguments: Word, threads: int = 1) -> tuple[Run, Any]:
        """The run, and its brief result or None."""
        run = self.time(self.hullwright, *arguments, "--threads", str(threads), "--quiet", "--json",
                        "--brief")
        return run, json.loads(run.output) if run.output.startswith("{") else None

    def make(self, driver: str, missing: str) -> Optional[Path]:
        """Builds one of the programs in bench/, or says what is missing."""
        build = self.hullwright.parent
        if subprocess.run(["make", "-s", "-C", build, f"bench/{driver}"],
                          capture_output=True).returncode:
            print(f"\n{missing}")
            return None
        return build / "bench" / driver


def find_peer(name: str) -> Optional[Path]:
    """A name in capitals is that of an environment variable. Says so if the peer is missing."""
    found = shutil.which(os.environ.get(name, "") if name.isupper() else name)
    if not found:
        print(f"\n{name} is missing" + (": set it to the program's path" if name.isupper() else ""))
    return Path(found).absolute() if found else None
