#!/usr/bin/env python3
"""Times Hullwright beside its peers, checks its answers, and prints ratios as Markdown.

The environment variables INNER and BENSOLVE name those two programs. Others are found on PATH."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent
sys.path.append(str(TOP / "tests" / "corpus"))

import approximations  # noqa: E402
import conversion  # noqa: E402
import curves  # noqa: E402
import growth  # noqa: E402
import hulls  # noqa: E402
import programs  # noqa: E402
import proofs  # noqa: E402
import python_package  # noqa: E402
import real_programs  # noqa: E402
import regions  # noqa: E402
import stiff  # noqa: E402
from setting import Setting  # noqa: E402

GROUPS = {"short": programs.short, "enumeration": programs.enumeration,
          "programs": programs.heavy_programs, "examples": programs.examples,
          "netlib-2": real_programs.two_objectives, "netlib-3": real_programs.three_objectives,
          "netlib-large": real_programs.large, "netlib-primal": real_programs.primal,
          "eps-threads": real_programs.threads_under_eps,
          "threads": programs.threads, "hulls": hulls.hulls, "cgal": hulls.cgal,
          "hull-threads": hulls.hull_threads, "eps": approximations.eps,
          "conversion": conversion.conversion, "curves": curves.curves, "growth": growth.growth,
          "proofs": proofs.proofs, "lattices": proofs.lattices, "stiff": stiff.stiff,
          "regions": regions.regions, "python": python_package.python, "corpus": programs.corpus}
WITHOUT_CORPUS = {"hulls", "cgal", "hull-threads", "eps", "conversion", "curves", "growth",
                  "lattices", "regions", "python"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of: {', '.join(GROUPS)} (default: all but "
                        "corpus, which takes long)")
    parser.add_argument("--program", type=Path, default=TOP / "build" / "hullwright")
    parser.add_argument("--corpus", type=Path, default=TOP.parent / "shared" / "corpus")
    parser.add_argument("--cap", type=float, default=120, help="the most seconds for one run")
    arguments = parser.parse_args()
    groups = arguments.groups or list(GROUPS)[:-1]
    if set(groups) - set(GROUPS):
        parser.error(f"the groups are {', '.join(GROUPS)}")
    if not arguments.program.exists():
        parser.error(f"{arguments.program} is missing: run ./quickstart --version to build it")
    if not shutil.which("time"):
        parser.error("GNU time is missing")
    if set(groups) - WITHOUT_CORPUS and not arguments.corpus.is_dir():
        parser.error(f"{arguments.corpus} is missing: name the corpus with --corpus")
    with tempfile.TemporaryDirectory() as folder:
        setting = Setting(arguments.program.resolve(), arguments.corpus.resolve(), Path(folder),
                          arguments.cap)
        return int(sum(GROUPS[group](setting) for group in groups) > 0)


if __name__ == "__main__":
    sys.exit(main())
