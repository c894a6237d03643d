"""Reads the runs that spherenuc-mpi writes, for use in a notebook.

    run = spherenuc.load("nucleation.h5")
    sizes, counts = run.histogram("largest", state=3)
    barrier = run.profile()["barrier"]
"""

from ._errors import Error, InputError
from ._estimate import Estimate
from ._run import Frame, Run, load

__all__ = ["Error", "Estimate", "Frame", "InputError", "Run", "load"]
__version__ = "0.1.0"
