"""What a solve returns. Whole numbers turn back into the user's units here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from negsched.model.instance import Instance
from negsched.model.numbers import Exact, Number, plain, plain_multiples
from negsched.model.problem import Timetable
from negsched.model.settlement import Costs, Settlement, settle

PLAN_FORMAT = 1


class ScheduledJob(NamedTuple):
    """One job's times, in the order book's unit, counted from the start."""

    job: str
    manufacturer_start: Number
    manufacturer_end: Number
    distributor_start: Number
    distributor_end: Number
    tardiness: Number


class Milestone(NamedTuple):
    """The best cost and bound known at one moment of a solve."""

    seconds: float
    cost: Number
    lower_bound: Number


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """A timetable with its costs and a lower bound, all in money after the rates."""

    instance: Instance
    timetable: Timetable
    exact_bound: Fraction

    @cached_property
    def exact_costs(self) -> Costs:
        manufacturer, distributor = self.instance.problem.firm_costs(self.timetable)
        return Costs(manufacturer * self.instance.cost_unit, distributor * self.instance.cost_unit)

    @property
    def cost(self) -> Number:
        return plain(self.exact_costs.total)

    @property
    def manufacturer_cost(self) -> Number:
        return plain(self.exact_costs.manufacturer)

    @property
    def distributor_cost(self) -> Number:
        return plain(self.exact_costs.distributor)

    @property
    def lower_bound(self) -> Number:
        return plain(self.exact_bound)

    @property
    def status(self) -> str:
        """Say "optimal" when the bound meets the cost exactly, else "feasible"."""
        return "optimal" if self.exact_bound == self.exact_costs.total else "feasible"

    @property
    def gap(self) -> float:
        total = self.exact_costs.total
        return float((total - self.exact_bound) / total) if total else 0.0

    @cached_property
    def schedule(self) -> list[ScheduledJob]:
        """Every job's times, in the order book's order."""
        problem, times = self.instance.problem, self.timetable
        columns = (
            times.manufacturer_start,
            times.manufacturer_start + problem.manufacturer_time,
            times.distributor_start,
            times.distributor_start + problem.distributor_time,
            problem.tardiness(times),
        )
        shown = (plain_multiples(column.tolist(), self.instance.tick) for column in columns)
        return list(map(ScheduledJob._make, zip(self.instance.job, *shown, strict=True)))

    def figures(self) -> dict[str, Any]:
        names = ("status", "cost", "lower_bound", "gap", "manufacturer_cost", "distributor_cost")
        return {name: getattr(self, name) for name in names}

    def to_dict(self) -> dict[str, Any]:
        return self.figures() | {"schedule": [row._asdict() for row in self.schedule]}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status}: cost {self.cost}, lower bound {self.lower_bound}>"


@dataclass(frozen=True, eq=False, repr=False)
class Result(Outcome):
    """The plan that stands, with the baseline and the settlement between them.

    Attributes
    ----------
    baseline
        What happens without negotiation. Where there is no deal, the result's own plan is this one.
    proposal
        The method's own best plan, even where it lost to the baseline; None if it found none.
    history
        How cost and bound moved while the method ran.
    details
        What only some methods record, as JSON-ready values.
    """

    method: str
    baseline: Outcome
    proposal: Outcome | None
    seconds: float
    share: Exact = 0
    seed: int = 0
    interrupted: bool = False
    history: tuple[Milestone, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    @property
    def format(self) -> int:
        return PLAN_FORMAT

    @cached_property
    def settlement(self) -> Settlement:
        return settle(self.baseline.exact_costs, self.exact_costs, self.share)

    @property
    def deal(self) -> bool:
        return self.settlement.deal

    @property
    def compensation(self) -> Number:
        return plain(self.settlement.compensation)

    @property
    def saving(self) -> Number:
        return plain(self.settlement.saving)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``negsched solve --json`` prints."""
        return self.document(Outcome.to_dict)

    def document(self, describe: Callable[[Outcome], dict[str, Any]]) -> dict[str, Any]:
        """Lay out the JSON plan, in which `describe` gives each plan's figures and its "schedule"."""
        figures = describe(self)
        schedule = figures.pop("schedule")
        document = {
            "format": self.format,
            "method": self.method,
            **figures,
            "compensation": self.compensation,
            "saving": self.saving,
            "deal": self.deal,
            "share": plain(self.share),
            "manufacturer_rate": plain(self.instance.manufacturer_rate),
            "distributor_rate": plain(self.instance.distributor_rate),
            "schedule": schedule,
            "baseline": describe(self.baseline),
            "seed": self.seed,
            "interrupted": self.interrupted,
            "seconds": round(self.seconds, 3),
        }
        if not self.deal:
            document["proposal"] = self.proposal and describe(self.proposal)
        if self.details:
            document["details"] = dict(self.details)
        return document
