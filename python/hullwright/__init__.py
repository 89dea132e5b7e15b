"""Convex hulls of trajectories and of points, multi-objective linear programs, and polyhedra.

>>> import hullwright as hw
>>> hw.hull([[0, 0], [2, 0], [0, 2], [0.5, 0.5]]).volume
2.0

A result prints its summary, has the keys of the program's JSON as attributes, and pickles. A long
call releases the GIL and stops on Ctrl-C. Bad input raises InputError.
"""

from ._convex_hull import ConvexHull
from ._errors import (Error, HullwrightWarning, InputError, NumericalError, OutOfMemoryError,
                      OutputError, StoppedError, UnsupportedError)
from ._extension import ffi as _ffi, lib as _lib
from ._flux_space import flux_space
from ._hull import hull
from ._load import load
from ._polyhedron import Polyhedron
from ._progress import Progress
from ._queries import Location, Reduction
from ._result import Record, Result
from ._solve import project, solve

__version__: str = _ffi.string(_lib.hw_version()).decode()
__all__ = [
    "ConvexHull",
    "Error",
    "HullwrightWarning",
    "InputError",
    "Location",
    "NumericalError",
    "OutOfMemoryError",
    "OutputError",
    "Polyhedron",
    "Progress",
    "Record",
    "Reduction",
    "Result",
    "StoppedError",
    "UnsupportedError",
    "flux_space",
    "hull",
    "load",
    "project",
    "solve",
]

# Tracebacks, help() and pickles then show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
