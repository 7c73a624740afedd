"""How much memory work may take, and how much it has taken."""

import re
from numbers import Real

import psutil

from negsched.errors import InputError, option
from negsched.runtime.machine import available_memory, default_memory

MEGABYTE = 2**20
LEAST_MEMORY = 128 * MEGABYTE
"""Python and the compiler take this much before any work starts."""
_MOST_MEMORY = 2**46
_SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(?:i?b|i)?|(b))?\s*", re.IGNORECASE)


def memory_allowed(value: str | float | None) -> int:
    """Return the bytes for a `memory` option, within what the machine has. None is the default."""
    return default_memory() if value is None else min(memory_size(value), available_memory())


def memory_size(value: str | float) -> int:
    """Read a size such as "512M" or "1.5GiB". A bare number is megabytes, and units are powers of 1,024."""
    found = _SIZE.fullmatch(str(value)) if isinstance(value, str | Real) else None
    size = float(found[1]) * 1024 ** "bkmgt".index((found[2] or found[3] or "m").lower()) if found else 0
    if not LEAST_MEMORY <= size <= _MOST_MEMORY:
        raise InputError(
            f"{option('memory')} must be a size of at least {LEAST_MEMORY // MEGABYTE}M, such as 512M or 2G "
            f"(a bare number is megabytes), not {value!r}"
        )
    return int(size)


def memory_in_use() -> int:
    """Return the bytes that this process holds now."""
    return int(psutil.Process().memory_info().rss)
