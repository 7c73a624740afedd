"""What `tradeoff` returns. Whole numbers turn back into the user's units here."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from negsched.checking.checker import check_result
from negsched.model.arguments import whole_number
from negsched.model.division import Game
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, Number, NumberLike, plain
from negsched.model.result import Outcome, Result
from negsched.model.settlement import checked_share
from negsched.solving.coalitions.game import conclude_game
from negsched.solving.run import Run

TRADEOFF_FORMAT = 1


class Rates(NamedTuple):
    """The manufacturer's rates at which a point has the least joint cost. No `most` is no end."""

    least: Fraction
    most: Fraction | None


class Alone(NamedTuple):
    """What one distributor and the manufacturer can save if no other's job is made later."""

    name: str
    saving: Fraction
    upper_bound: Fraction


def late_jobs(outcome: Outcome) -> int:
    return int((outcome.instance.problem.tardiness(outcome.timetable) > 0).sum())


@dataclass(frozen=True, eq=False, repr=False)
class Point(Outcome):
    """One plan of a trade-off. It has every attribute of an `Outcome`, and these.

    Attributes
    ----------
    rates
        The `least` and `most` manufacturer's rate at which it is the best deal of all the points, where no
        `most` is no end; None if it is at no rate.
    late_jobs, distributor_costs
        How many jobs are late, and each named distributor's cost.
    """

    rates: Rates | None

    @property
    def late_jobs(self) -> int:
        return late_jobs(self)

    @property
    def distributor_costs(self) -> dict[str, Number]:
        return {name: plain(cost) for name, cost in self.exact_distributor_costs.items()}


@dataclass(frozen=True, eq=False, repr=False)
class Tradeoff:
    """The plans that no other beats for every firm at once, in money at the book's rates.

    Attributes
    ----------
    points
        By rising cost to the manufacturer.
    found, proved
        How many points there were before thinning, and whether those are proved to be all.
    complete
        Proved, and none thinned away.
    alone
        With several distributors, each one's `name`, its `saving` by bargaining alone, and an `upper_bound`.
    baseline
        What happens without a deal.
    lower_curve
        Pairs of the manufacturer's cost and the distributors' sum. No plan lies left of the first, below the
        last, or under the lines that join them.
    """

    instance: Instance
    points: tuple[Point, ...]
    found: int
    proved: bool
    baseline: Outcome
    baseline_rule: str
    lower_curve: tuple[tuple[Fraction, Fraction], ...]
    _run: Run
    seconds: float
    seed: int = 0
    interrupted: bool = False

    @property
    def complete(self) -> bool:
        """Whether `points` is proved to be the whole set, which it is not once thinned."""
        return self.proved and self.found == len(self.points)

    @cached_property
    def alone(self) -> tuple[Alone, ...]:
        """With several distributors, what each could get by bargaining alone, at the book's rates."""
        best = Outcome(self.instance, self.instance.problem.timetable(self._run.negotiated.plan), Fraction(0))
        game = self._game(best) if len(self.instance.distributors) > 1 else None
        singles = (each for each in (game.groups if game else ()) if len(each.members) == 1)
        return tuple(Alone(each.members[0], each.saving, each.upper_bound) for each in singles)

    def plan(self, index: int, *, share: NumberLike = 0) -> Result:
        """Return `points[index]` with its settlement, to save or check as any plan.

        A point that costs more in all than the baseline is no deal, and nothing is paid for it. Several
        distributors divide the saving in proportion to their costs in the baseline.
        """
        point = self.points[whole_number("index", index, -len(self.points), len(self.points) - 1)]
        saves = point.exact_costs.total < self.baseline.exact_costs.total
        result = Result(
            self.instance,
            point.timetable,
            point.exact_bound,
            method="tradeoff",
            baseline=self.baseline,
            proposal=point,
            seconds=self.seconds,
            share=checked_share(share),
            baseline_rule=self.baseline_rule,
            seed=self.seed,
            interrupted=self.interrupted,
            game=self._game(point) if saves else None,
        )
        check_result(result)
        return result

    def _game(self, outcome: Outcome) -> Game | None:
        return conclude_game(self._run, self.baseline, outcome, self.points[0].exact_bound)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``negsched tradeoff --json`` prints."""
        return self.document(plain, lambda outcome: outcome.to_dict()["schedule"])

    def document(self, number: Callable[[Exact], Any], schedule: Callable[[Outcome], Any]) -> dict[str, Any]:
        """Lay out the JSON, with sums and schedules in the form that the two functions give."""
        instance, before = self.instance, self.baseline.exact_costs

        def described(outcome: Outcome, **more: object) -> dict[str, Any]:
            costs, by_name = outcome.exact_costs, outcome.exact_distributor_costs
            figures = {
                "manufacturer_cost": number(costs.manufacturer),
                "distributor_cost": number(costs.distributor),
            }
            if len(by_name) > 1:
                figures["distributor_costs"] = {name: number(cost) for name, cost in by_name.items()}
            return figures | more | {"schedule": schedule(outcome)}

        points = [
            described(
                point,
                extra_cost=number(point.exact_costs.manufacturer - before.manufacturer),
                saving=number(before.total - point.exact_costs.total),
                late_jobs=point.late_jobs,
                rates=point.rates and [None if rate is None else plain(rate) for rate in point.rates],
            )
            for point in self.points
        ]
        document = {
            "kind": "tradeoff",
            "format": TRADEOFF_FORMAT,
            "complete": self.complete,
            "found": self.found,
            "proved": self.proved,
            "manufacturer_rate": number(instance.manufacturer_rate),
            "distributor_rate": number(instance.distributor_rate),
            "points": points,
            "lower_curve": [
                {"manufacturer_cost": number(across), "distributor_cost": number(upward)}
                for across, upward in self.lower_curve
            ],
            "baseline": described(self.baseline, status=self.baseline.status),
            "baseline_rule": self.baseline_rule,
            "seed": self.seed,
            "interrupted": self.interrupted,
            "seconds": round(self.seconds, 3),
        }
        if self.alone:
            document["alone"] = [
                {"name": name, "saving": number(saving), "upper_bound": number(bound)}
                for name, saving, bound in self.alone
            ]
        return document

    def __repr__(self) -> str:
        return f"<Tradeoff of {len(self.points)} points{', complete' * self.complete}>"
