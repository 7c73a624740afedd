"""Checks of the arguments that several public functions take. It imports nothing heavy."""

import math
import numbers

from negsched.errors import InputError

MAX_WORKERS = 256


def whole_number(name: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    if not (isinstance(value, numbers.Integral) and least <= int(value) <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def optional_whole_number(name: str, value: object, least: int, most: int = 2**63 - 1) -> int | None:
    return None if value is None else whole_number(name, value, least, most)


def seconds_allowed(time_limit: float | None) -> float:
    """None is no limit."""
    if time_limit is None:
        return math.inf
    if not (isinstance(time_limit, numbers.Real) and time_limit >= 0):
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    return float(time_limit)
