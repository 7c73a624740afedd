"""The MIP as it is built for large books, for use on books small enough to enumerate. Runs in a child."""

from negsched.exact.mip import model
from negsched.exact.mip.solver import solve

model._SMALL = 0

__all__ = ["solve"]
