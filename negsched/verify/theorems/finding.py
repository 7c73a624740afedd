"""What a theorem check returns, and the arguments that all checks share."""

import numbers
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from negsched.model.errors import InputError

FINDING_FORMAT = 1
DEFAULT_CASES = 1_000
MAX_CASES = 100_000_000

Row = dict[str, Any]
Progress = Callable[[int, int], None]
"""Called with the number of cases done, and the number in all."""


@dataclass(frozen=True)
class Finding:
    """The outcome of testing one theorem.

    Attributes
    ----------
    sizes
        A row of figures for each number of jobs.
    counterexample
        The smallest failure, after shrinking; None if no case failed.
    referees
        How many cases each referee decided.
    disagreements
        The cases on which referees contradict each other. Any of them voids the verdict.
    own_cases
        A row for each case that the user gave, before any shrinking.
    growth
        For Theorem 5, the power of the number of jobs that the most steps grow with.
    """

    theorem: int
    claim: str
    cases: int
    failures: int
    seed: int
    sizes: list[Row]
    counterexample: Row | None
    referees: dict[str, int] = field(default_factory=dict)
    disagreements: list[Row] = field(default_factory=list)
    own_cases: list[Row] = field(default_factory=list)
    growth: float | None = None

    @property
    def verdict(self) -> str:
        """Say "holds" (on the cases tried), "refuted", or "disputed" if the referees disagree."""
        return "disputed" if self.disagreements else "refuted" if self.failures else "holds"

    @property
    def failure_rate(self) -> float:
        return self.failures / self.cases

    def to_dict(self) -> dict[str, Any]:
        """Return what ``negsched verify --json`` prints for this theorem."""
        head = {"format": FINDING_FORMAT, "theorem": self.theorem, "verdict": self.verdict}
        return head | {"failure_rate": self.failure_rate} | asdict(self)


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if not (isinstance(value, numbers.Integral) and least <= int(value) <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value}")
    return int(value)


def sizes_of_cases(
    cases: int, jobs: int | Iterable[int] | None, seed: int, default: tuple[int, ...], most: int
) -> list[int]:
    """Check the arguments of a random draw, and return the sizes that its cases take in turn."""
    whole_number("cases", cases, 1, MAX_CASES)
    whole_number("seed", seed, 0, 2**63 - 1)
    wanted = default if jobs is None else jobs if isinstance(jobs, Iterable) else [jobs]
    sizes = sorted({whole_number("jobs", size, 1, most) for size in wanted})
    if not sizes:
        raise InputError("jobs must name at least one size")
    return sizes


def size_row(jobs: int, cases: int, failures: int) -> Row:
    return {"jobs": jobs, "cases": cases, "failures": failures, "failure_rate": failures / cases}
