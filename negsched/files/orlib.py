"""OR-Library's weighted tardiness files: each instance's times, then its weights, then its due dates."""

from numbers import Integral
from typing import Any

from negsched.errors import InputError, option
from negsched.files.tables import read_bytes
from negsched.files.tables.encoding import decode
from negsched.files.tables.table import quoted
from negsched.model.instance import Instance

_INSTANCES_IN_A_FILE = 125
_MOST_DIGITS = 18


def read_orlib(path: Any, jobs: int | None = None) -> list[Instance]:
    """Read every instance, with the manufacturer's times at 0.

    The format does not say how many `jobs` an instance has. If that is left out, the file must hold 125
    instances, as the published ones do.
    """
    name, blocks = _blocks(path, jobs)
    return [_instance(name, number, block) for number, block in enumerate(blocks, 1)]


def pick_orlib(path: Any, number: int, jobs: int | None = None) -> Instance:
    """Read one instance, counting from 1 as the published tables do."""
    name, blocks = _blocks(path, jobs)
    if not (isinstance(number, Integral) and 1 <= number <= len(blocks)):
        raise InputError(f"{name}: {option('orlib')} must be from 1 to {len(blocks)}, not {number}")
    return _instance(name, number, blocks[number - 1])


def _blocks(path: Any, jobs: int | None) -> tuple[str, list[list[int]]]:
    if jobs is not None and not (isinstance(jobs, Integral) and jobs >= 1):
        raise InputError(f"{option('orlib_jobs')} must be 1 or more, not {jobs}")
    name, data = read_bytes(path)
    numbers = _numbers(name, data if isinstance(data, str) else decode(name, data)[0])
    if not numbers:
        raise InputError(f"{name}: the file is empty")
    if len(numbers) % (3 * (jobs or _INSTANCES_IN_A_FILE)):
        shape = f"whole instances of {jobs} jobs" if jobs else f"{_INSTANCES_IN_A_FILE} equal instances"
        raise InputError(
            f"{name}: its {len(numbers):,} numbers do not make {shape}; "
            f"give their size with {option('orlib_jobs')}"
        )
    size = 3 * jobs if jobs else len(numbers) // _INSTANCES_IN_A_FILE
    return name, [numbers[first : first + size] for first in range(0, len(numbers), size)]


def _numbers(name: str, text: str) -> list[int]:
    numbers = []
    for line_number, line in enumerate(text.rstrip("\x1a").splitlines(), 1):
        for word in line.split():
            if not word.removeprefix("-").isdecimal() or len(word) > _MOST_DIGITS:
                raise InputError(f"{name}: line {line_number}: {quoted(word)} is not a whole number")
            numbers.append(int(word))
    return numbers


def _instance(name: str, number: int, block: list[int]) -> Instance:
    jobs = len(block) // 3
    times, weights, due = block[:jobs], block[jobs : 2 * jobs], block[2 * jobs :]
    note = f"OR-Library instance {number}, with the manufacturer's times at 0."
    return Instance([0] * jobs, times, due, weights, source=f"{name}#{number}", notes=[note])
