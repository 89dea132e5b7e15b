"""Timing whole processes, and tables of ratios."""

import os
import signal
import statistics
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional, Union

Word = Union[str, Path]
REPEATS = 3
REPEATED_BELOW_SECONDS = 5


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    finished: bool  # False if it was stopped at the cap; its figures are then lower bounds
    cpu_seconds: float = 0


def run_once(command: list[Word], folder: Path, cap: float) -> Run:
    """GNU time gives the memory, since a child of Python would count Python's own."""
    usage, log = folder / "usage", folder / "log"
    with log.open("w") as stream:
        start = time.perf_counter()
        process = subprocess.Popen(
            ["time", "-f", "%M", "-o", usage, "timeout", "-s", "KILL", "--foreground", str(cap),
             *command], cwd=folder, stdin=subprocess.DEVNULL, stdout=stream, stderr=stream)
        _, ending, used = os.wait4(process.pid, 0)
        status = os.waitstatus_to_exitcode(ending)
        seconds = time.perf_counter() - start
    return Run(seconds, int(usage.read_text().split()[-1]) / 1024, log.read_text(errors="replace"),
               status != 128 + signal.SIGKILL, used.ru_utime + used.ru_stime)


def measure(command: list[Word], folder: Path, cap: float) -> Run:
    """The fastest of a few runs, or one run if it is long."""
    runs = [run_once(command, folder, cap)]
    while len(runs) < REPEATS and runs[0].seconds < REPEATED_BELOW_SECONDS:
        runs.append(run_once(command, folder, cap))
    return min(runs, key=lambda run: run.seconds)


@dataclass
class Table:
    """Prints Markdown as it goes. Speed is the peer's time over ours; memory is ours over its."""

    title: str
    speeds: list[float] = field(default_factory=list)
    memories: list[float] = field(default_factory=list)
    faults: int = 0

    def __post_init__(self) -> None:
        print(f"\n### {self.title}\n\n| Problem | Ours | Peer | Its time | Speed | Memory |\n"
              "| --- | ---: | --- | ---: | ---: | ---: |", flush=True)

    def add(self, problem: str, ours: Run, fault: Optional[str], peers: dict[str, Run]) -> None:
        """Compares with the fastest peer. `fault` says what is wrong with our answer."""
        if fault or not ours.finished:
            self.faults += 1
            print(f"| {problem} | FAILED: {fault or 'stopped at the cap'} | | | | |", flush=True)
        elif not peers:
            print(f"| {problem} | {ours.seconds:.2f} s | none | | | |", flush=True)
        else:
            name, peer = min(peers.items(), key=lambda pair: (not pair[1].finished,
                                                              pair[1].seconds))
            over = "" if peer.finished else "> "
            self.speeds.append(peer.seconds / ours.seconds)
            self.memories.append(ours.megabytes / peer.megabytes)
            print(f"| {problem} | {ours.seconds:.2f} s | {name} | {over}{peer.seconds:.2f} s | "
                  f"{over}{self.speeds[-1]:.1f} | {self.memories[-1]:.2f} |", flush=True)

    def close(self) -> int:
        """Returns the number of wrong answers."""
        if len(self.speeds) > 1:
            print(f"| **Geometric mean** | | | | **{statistics.geometric_mean(self.speeds):.1f}** "
                  f"| **{statistics.geometric_mean(self.memories):.2f}** |")
        return self.faults
