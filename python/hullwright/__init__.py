"""Convex hulls of trajectories and of points, multi-objective linear programs, and polyhedra.

>>> import hullwright as hw
>>> hw.hull([[0, 0], [2, 0], [0, 2], [0.5, 0.5]]).volume
2.0

A result prints its summary, has the keys of the program's JSON as attributes, and pickles. A long
call releases the GIL and stops on Ctrl-C. Bad input raises InputError.
"""

from ._census import Census, census
from ._convex_hull import ConvexHull
from ._description import Description
from ._errors import (Error, HullwrightWarning, InputError, MissingPackageError, NumericalError,
                      OutOfMemoryError, OutputError, StoppedError, UnsupportedError)
from ._extension import ffi as _ffi, lib as _lib
from ._flux_space import flux_space
from ._hull import hull
from ._load import load
from ._model import Model
from ._polyhedron import Polyhedron
from ._progress import Progress
from ._queries import Location, Reduction
from ._region import Region, attain
from ._result import Record, Result
from ._solve import project, solve
from ._time_course import TimeCourse, simulate
from ._trajectory import ConvexTrajectory, trajectory

__version__: str = _ffi.string(_lib.hw_version()).decode()
__all__ = [
    "Census",
    "ConvexHull",
    "ConvexTrajectory",
    "Description",
    "Error",
    "HullwrightWarning",
    "InputError",
    "Location",
    "MissingPackageError",
    "Model",
    "NumericalError",
    "OutOfMemoryError",
    "OutputError",
    "Polyhedron",
    "Progress",
    "Record",
    "Reduction",
    "Region",
    "Result",
    "StoppedError",
    "TimeCourse",
    "UnsupportedError",
    "attain",
    "census",
    "flux_space",
    "hull",
    "load",
    "project",
    "simulate",
    "solve",
    "trajectory",
]

# Tracebacks, help() and pickles then show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
