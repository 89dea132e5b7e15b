"""Builds the Python package, with the library inside its extension.

The project's own Makefile does the work, on a copy of the sources in a temporary folder. So the
checkout stays as it is, whether or not it has been configured.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

TOP = Path(__file__).resolve().parent
EXTENSION = "site-packages/hullwright/_extension.abi3.so"
BUILD = (["autoreconf", "-i"],
         ["./configure", "-q", "--disable-shared", "--disable-dependency-tracking"],
         ["make", "-s", EXTENSION, f"PYTHON={sys.executable}"])


def version() -> str:
    header = (TOP / "include/hullwright.h").read_text(encoding="utf-8")
    return ".".join(re.findall(r"^#define HW_VERSION_(?:MAJOR|MINOR|PATCH) (\d+)$", header, re.M))


def require_packages() -> None:
    script = ('. build-support/packages.sh; need_library_packages; need_extension_packages "$0"; '
              'echo $missing')
    missing = subprocess.run(["sh", "-c", script, sys.executable], cwd=TOP, check=True, text=True,
                             stdout=subprocess.PIPE).stdout.strip()
    if missing:
        sys.exit(f"These packages are missing (by their Debian names): {missing}\n"
                 "Install them, and run this again.")


class BuildWithMake(build_ext):
    def run(self) -> None:
        require_packages()
        super().run()

    def build_extension(self, extension: Any) -> None:
        self.run_command("egg_info")
        sources = self.get_finalized_command("egg_info").filelist.files
        jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        # Debugging information would make the wheel four times as large.
        environment = {"CFLAGS": "-O2", "MAKEFLAGS": f"-j{jobs or 1}", **os.environ}
        with tempfile.TemporaryDirectory() as folder:
            for name in sources:
                copy = Path(folder, name)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(TOP / name, copy)
            for command in BUILD:
                if subprocess.run(command, cwd=folder, env=environment).returncode != 0:
                    sys.exit(f"The library could not be built: '{' '.join(command)}' failed.")
            target = Path(self.get_ext_fullpath(extension.name))
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(Path(folder, EXTENSION), target)


# By default setuptools would work in build/, which belongs to quickstart.
with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=version(),
        package_dir={"": "python"},
        packages=["hullwright"],
        package_data={"hullwright": ["py.typed", "*.pyi"]},
        ext_modules=[Extension("hullwright._extension", [], py_limited_api=True)],
        cmdclass={"build_ext": BuildWithMake},
        options={"build": {"build_base": scratch}, "bdist_wheel": {"py_limited_api": "cp39"}},
    )
