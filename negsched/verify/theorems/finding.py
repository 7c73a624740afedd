"""What a theorem check returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

FINDING_FORMAT = 1

Figures = dict[str, Any]


@dataclass(frozen=True)
class TheoremFinding:
    """The outcome of testing one theorem.

    Attributes
    ----------
    theorem, claim, verdict
        Its number, what it says, and "holds", "refuted" or "disputed".
    cases, failures, failure_rate, seed
        How many cases were tried, how many failed, their share, and the seed that drew them.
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
    sizes: list[Figures]
    counterexample: Figures | None
    referees: dict[str, int] = field(default_factory=dict)
    disagreements: list[Figures] = field(default_factory=list)
    own_cases: list[Figures] = field(default_factory=list)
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


def size_row(jobs: int, cases: int, failures: int) -> Figures:
    return {"jobs": jobs, "cases": cases, "failures": failures, "failure_rate": failures / cases}
