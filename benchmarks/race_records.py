"""What the race's contestants claim, and what is kept once the checker has seen it."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from negsched import Instance, NegschedError
from negsched.checking.checker import Entry, check_entries
from negsched.checking.checker.book import ExactBook
from negsched.files.atomic import write_whole
from negsched.model.numbers import Exact, Number, plain

FORMAT = 1


class CannotTakeError(NegschedError):
    """The contestant cannot model this book, and so does not enter."""


class Claim(NamedTuple):
    """A cost with both firms' start times by job, or a bound, in the problem's whole units."""

    seconds: float
    cost: int | None = None
    bound: int | None = None
    starts: tuple[list[int], list[int]] | None = None


Report = Callable[[Claim], None]


class Standing(NamedTuple):
    """A contestant's result at one time limit. `cost` is None if it has no plan yet."""

    cost: Number | None
    bound: Number

    @property
    def proved(self) -> bool:
        return self.cost is not None and self.bound >= self.cost


@dataclass
class Record:
    """One contestant on one book: a standing for each limit, and when each cost was first reached."""

    version: str
    machine: str
    workers: int
    limits: list[float]
    standings: list[Standing]
    trace: list[tuple[float, Number]]
    refusal: str | None = None  # why it did not enter; it then has no standings

    def save(self, path: Path) -> None:
        write_whole(path, json.dumps({"format": FORMAT, **asdict(self)}))

    @classmethod
    def load(cls, path: Path) -> "Record":
        fields = json.loads(path.read_text())
        if fields.pop("format") != FORMAT:
            raise NegschedError(f"{path} is in a format that this race cannot read")
        return cls(**fields | {"standings": [Standing(*each) for each in fields["standings"]]})


def checked(instance: Instance, claims: Iterable[Claim]) -> list[Claim]:
    """Put every plan through the checker, and replace its claimed cost by the checker's."""
    book, passed = ExactBook(instance, instance.tick), []

    def entries(stages: Iterable[int], starts: list[int], times: Iterable[Exact]) -> list[Entry]:
        """A start in a break counts from the next opening, and work ends as soon as it is done."""
        rows = zip(instance.job, stages, starts, times, strict=True)
        return [Entry(job, *book.open_times[stage].earliest(at, time)) for job, stage, at, time in rows]

    for claim in claims:
        if claim.starts is not None:
            made = entries([0] * len(instance), claim.starts[0], book.manufacturer_time)
            shipped = entries(instance.stage, claim.starts[1], book.distributor_time)
            verdict = check_entries(instance, made, shipped, unit=instance.tick)
            if verdict.costs is None:
                raise NegschedError(f"a plan failed its check: {verdict.violations[0]}")
            cost = int(verdict.costs.total / instance.cost_unit)
            if claim.cost is not None and claim.cost < cost:
                raise NegschedError(f"a plan said to cost {claim.cost} costs {cost}")
            claim = claim._replace(cost=cost)
        passed.append(claim)
    return passed


def standing(instance: Instance, claims: list[Claim], seconds: float) -> Standing:
    """Return the best checked plan and the best bound claimed within `seconds`."""
    timely = [claim for claim in claims if claim.seconds <= seconds]
    costs = [claim.cost for claim in timely if claim.starts is not None and claim.cost is not None]
    bound = max((claim.bound for claim in timely if claim.bound is not None), default=0)
    return Standing(
        plain(min(costs) * instance.cost_unit) if costs else None, plain(bound * instance.cost_unit)
    )
