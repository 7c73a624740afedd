"""What a solve returns. Whole numbers turn back into the user's units here."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from negsched.model.division import Coalition, Distributor, Division, Game, divide
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, Number, plain, plain_multiples
from negsched.model.problem import Timetable
from negsched.model.settlement import Costs, Settlement, settle
from negsched.model.shop import FIRMS
from negsched.model.standing import Move

PLAN_FORMAT = 1
SHOP_PLAN_FORMAT = 2
"""For a plan that a reader of format 1 would misread."""


def plan_format(book: Instance, rule: str, budget: object, ticks: Iterable[int], tick: Fraction) -> int:
    """A reader of format 1 knows no shop, budget or `units`, and counts by the clock on the wall."""
    is_new = book.features or rule != "own" or budget is not None or "units" in book._read_with
    return (
        SHOP_PLAN_FORMAT
        if is_new or (book.calendar and book.calendar.clocks_change(ticks, tick))
        else PLAN_FORMAT
    )


class ScheduledJob(NamedTuple):
    """One job's times, in the order book's unit, counted from the start."""

    job: str
    manufacturer_start: Number
    manufacturer_end: Number
    distributor_start: Number
    distributor_end: Number
    tardiness: Number


class ShopJob(NamedTuple):
    """A `ScheduledJob` in a shop with several machines or named distributors. None is "does not apply"."""

    job: str
    manufacturer_start: Number
    manufacturer_end: Number
    distributor_start: Number
    distributor_end: Number
    tardiness: Number
    manufacturer_machine: int | None
    distributor_machine: int | None
    distributor_name: str | None


class Milestone(NamedTuple):
    """The best cost and bound known at one moment of a solve."""

    seconds: float
    cost: Number
    lower_bound: Number


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """A timetable with its costs and a lower bound, all in money after the rates.

    A figure is an `int` where it is whole, and otherwise the `float` nearest to the exact value.

    Attributes
    ----------
    status
        "optimal" when the bound meets the cost exactly, else "feasible".
    cost, manufacturer_cost, distributor_cost
        Before any compensation.
    lower_bound, gap
        No plan costs less than the bound. The gap is (cost - bound) / cost.
    schedule
        A named tuple per job, in the book's order: `job`, `manufacturer_start`, `manufacturer_end`,
        `distributor_start`, `distributor_end` and `tardiness`, in the book's unit from the start. With
        several machines or named distributors, also `manufacturer_machine` and `distributor_machine`, from
        1, and `distributor_name`; each is None where it does not apply.
    """

    instance: Instance
    timetable: Timetable
    exact_bound: Fraction
    exact_manufacturer_bound: Fraction | None = field(default=None, kw_only=True)
    """Where the baseline's order had to be searched for: a bound on the manufacturer's own cost."""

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
        order_proved = self.exact_manufacturer_bound in (None, self.exact_costs.manufacturer)
        return "optimal" if order_proved and self.exact_bound == self.exact_costs.total else "feasible"

    @cached_property
    def exact_distributor_costs(self) -> dict[str, Fraction]:
        """By name; empty where the book names no distributor."""
        problem = self.instance.problem
        costs = problem.tardiness_costs(self.timetable.distributor_end)
        return {
            name: int(costs[problem.stage == stage].sum()) * self.instance.cost_unit
            for stage, name in enumerate(self.instance.distributors, 1)
        }

    @property
    def gap(self) -> float:
        total = self.exact_costs.total
        return float((total - self.exact_bound) / total) if total else 0.0

    @cached_property
    def schedule(self) -> list[ScheduledJob] | list[ShopJob]:
        """Every job's times, in the order book's order."""
        problem, times = self.instance.problem, self.timetable
        columns = (
            times.manufacturer_start,
            times.manufacturer_end,
            times.distributor_start,
            times.distributor_end,
            problem.tardiness(times),
        )
        shown = (plain_multiples(column.tolist(), self.instance.tick) for column in columns)
        if not self.shop_fields:
            return list(map(ScheduledJob._make, zip(self.instance.job, *shown, strict=True)))
        machines = (
            (getattr(times, name) + 1).tolist() if name in self.shop_fields else [None] * problem.size
            for name in ("manufacturer_machine", "distributor_machine")
        )
        rows = zip(self.instance.job, *shown, *machines, self.instance.distributor_name, strict=True)
        return list(map(ShopJob._make, rows))

    @property
    def shop_fields(self) -> tuple[str, ...]:
        """The fields that apply to this book's schedule beyond those of `ScheduledJob`."""
        fields = ("manufacturer_machine", "distributor_machine", "distributor_name")
        return tuple(name for name in fields if {name, f"{name}s"} & set(self.instance.features))

    def figures(self) -> dict[str, Any]:
        names = ("status", "cost", "lower_bound", "gap", "manufacturer_cost", "distributor_cost")
        figures = {name: getattr(self, name) for name in names}
        if self.exact_manufacturer_bound is not None:
            figures["manufacturer_lower_bound"] = plain(self.exact_manufacturer_bound)
        return figures

    def to_dict(self) -> dict[str, Any]:
        rows = [row._asdict() for row in self.schedule]
        if self.shop_fields:
            rows = [{name: value for name, value in row.items() if value is not None} for row in rows]
        return self.figures() | {"schedule": rows}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status}: cost {self.cost}, lower bound {self.lower_bound}>"


@dataclass(frozen=True, eq=False, repr=False)
class Result(Outcome):
    """The plan that stands, with the baseline and the settlement between them.

    It has every attribute of an `Outcome`, and these.

    Attributes
    ----------
    deal, compensation, saving
        Whether any plan beats the baseline; what the distributor pays, or receives if it is negative; and
        the baseline's cost less this plan's.
    baseline
        What happens without negotiation. Where there is no deal, the result's own plan is this one.
    baseline_rule
        Where the baseline's order at the manufacturer came from: "own", "listed", "due" or "plan".
    proposal
        The method's own best plan, even where it lost to the baseline; None if it found none.
    history
        `seconds`, `cost` and `lower_bound` at each improvement.
    details
        What only some methods record, as JSON-ready values.
    budget
        The most that the compensation was allowed to be. The status and the bound are of the plans within it.
    certificate
        If `solve` was asked for one: the multipliers that prove its "lower_bound", ready for `json.dump`.
    distributors, coalitions, stable
        Where the book names distributors: each one's account, what groups of them are worth, and whether no
        group could do better alone (None if that is not known).
    moved, paid_so_far
        In a re-plan: the work that starts at another time or on another machine than it did, and the
        compensation of this plan and all before it.
    instance, method, share, split, seed, seconds, interrupted, format
        The book and options of the run, how long it took, whether Ctrl-C ended it, and the saved format.
    """

    method: str
    baseline: Outcome
    proposal: Outcome | None
    seconds: float
    share: Exact = 0
    baseline_rule: str = "own"
    seed: int = 0
    interrupted: bool = False
    history: tuple[Milestone, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    game: Game | None = None
    certificate: dict[str, Any] | None = None
    budget: Exact | None = None

    @cached_property
    def format(self) -> int:
        book, edges = self.instance, (f"{firm}_{edge}" for firm in FIRMS for edge in ("start", "end"))
        columns = (book.problem.due, *(getattr(self.timetable, edge) for edge in edges))
        ticks = chain.from_iterable(column.tolist() for column in columns)
        return plan_format(book, self.baseline_rule, self.budget, ticks, book.tick)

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

    @cached_property
    def division(self) -> Division | None:
        """A plan that was edited to cost more than the baseline has nothing to divide."""
        if self.game is None or self.exact_costs.total > self.baseline.exact_costs.total:
            return None
        before, after = self.baseline.exact_distributor_costs, self.exact_distributor_costs
        return divide(self.game, before, after, self.settlement, self.share)

    @property
    def split(self) -> str | None:
        return self.game.split if self.game else None

    @property
    def distributors(self) -> list[Distributor]:
        return self.division.distributors if self.division else []

    @property
    def coalitions(self) -> list[Coalition]:
        groups = self.game.groups if self.game else ()
        return [
            Coalition(each.members, plain(each.saving), plain(each.upper_bound), each.status)
            for each in groups
        ]

    @property
    def stable(self) -> bool | None:
        return self.division.stable if self.division else True

    @property
    def paid_so_far(self) -> Number:
        standing = self.instance.standing
        return plain(self.settlement.compensation + (standing.paid if standing else 0))

    @cached_property
    def moved(self) -> list[Move]:
        book = self.instance
        return list(book.standing.moves(book.job, self.timetable, book.tick)) if book.standing else []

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
        if self.format == SHOP_PLAN_FORMAT:
            document |= {"baseline_rule": self.baseline_rule, "shop": self.instance.shop.to_dict()}
            document |= {"reading": dict(self.instance._read_with)} if self.instance._read_with else {}
        if self.budget is not None:
            document["budget"] = plain(self.budget)
        if self.division:
            document |= self.division.to_dict()
        if standing := self.instance.standing:
            document |= standing.document(self.instance.job, self.moved, self.settlement.compensation)
            if self.division and (paid := standing.paid_with(self.division)):
                document["paid_so_far_by"] = {name: plain(each) for name, each in paid.items()}
        if not self.deal:
            document["proposal"] = self.proposal and describe(self.proposal)
        if self.details:
            document["details"] = dict(self.details)
        return document
