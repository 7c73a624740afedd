"""One run: what a worker is asked, and what it answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from negsched.model.instance import Instance
from negsched.model.numbers import Number
from negsched.model.settlement import Costs
from negsched.verify.study.heuristic_code import HeuristicCode

REFERENCE = "(reference)"
"""The label under which a book's optimum or bound is found and saved."""
_HISTORY_POINTS = 60


@dataclass(frozen=True)
class StopRule:
    """The limits handed to a method, and the `timeout` after which its process is killed."""

    time_limit: float | None = None
    iterations: int | None = None
    stall: int | None = None
    timeout: float | None = None


@dataclass(frozen=True)
class StudyMethod:
    """One of our methods with its variant, or a user's heuristic. `settings` are `PaperSettings` fields,
    or the heuristic's parameters.
    """

    label: str
    name: str
    stop: StopRule
    as_published: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    code: HeuristicCode | None = None


class Key(NamedTuple):
    """Names a run within its study. Runs count from 1."""

    instance: str
    method: str
    run: int


@dataclass(frozen=True)
class RunTask:
    key: Key
    instance: Instance
    method: StudyMethod
    seed: int
    threads: int
    memory: int | None = None  # in bytes
    baseline_plan: bytes = b""  # the file that the book's shop names, if it does


@dataclass(frozen=True)
class Record:
    """How a run ended, ready for JSON. Money is exact, written as a whole number or a fraction.

    `status` is "ok", "infeasible" (the method proposed no plan) or "failed". `history` holds pairs of
    seconds and best cost, and `generations` pairs of generation and best cost.
    """

    status: str
    seconds: float
    manufacturer_cost: str | None = None
    distributor_cost: str | None = None
    lower_bound: str | None = None
    baseline: Mapping[str, Number] | None = None
    history: Sequence[Sequence[Number]] = ()
    generations: Sequence[Sequence[Number]] = ()
    error: str | None = None
    versions: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls, costs: Costs | None, seconds: float, history: Sequence[Sequence[Number]], **more: Any
    ) -> Self:
        history = [(round(moment, 5), cost) for moment, cost in thinned(history)]
        if costs is None:
            return cls("infeasible", round(seconds, 5), **more)
        return cls(
            "ok", round(seconds, 5), str(costs.manufacturer), str(costs.distributor), history=history, **more
        )

    @classmethod
    def failure(cls, error: str, seconds: float = 0.0) -> Self:
        return cls("failed", round(seconds, 5), error=error[:600].encode(errors="replace").decode())


def thinned(points: Sequence[Sequence[Number]]) -> list[Sequence[Number]]:
    """Keep the improvements only, and of a long list an even sample with the first and the last."""
    kept = [point for place, point in enumerate(points) if not place or point[1] != points[place - 1][1]]
    if len(kept) <= _HISTORY_POINTS:
        return kept
    return [kept[step * (len(kept) - 1) // (_HISTORY_POINTS - 1)] for step in range(_HISTORY_POINTS)]
