"""The arguments that all theorem checks share."""

from collections.abc import Callable, Iterable

from negsched.errors import InputError
from negsched.model.arguments import whole_number

DEFAULT_CASES = 1_000
MAX_CASES = 100_000_000

Progress = Callable[[int, int], None]
"""Called with the number of cases done, and the number in all."""


def sizes_of_cases(
    cases: int, jobs: int | Iterable[int] | None, seed: int, default: tuple[int, ...], most: int
) -> list[int]:
    """Check the arguments of a random draw, and return the sizes that its cases take in turn."""
    whole_number("cases", cases, 1, MAX_CASES)
    whole_number("seed", seed, 0)
    wanted = default if jobs is None else jobs if isinstance(jobs, Iterable) else [jobs]
    sizes = sorted({whole_number("jobs", size, 1, most) for size in wanted})
    if not sizes:
        raise InputError("jobs must name at least one size")
    return sizes
