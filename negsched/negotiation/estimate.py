"""The whole problem, as the distributor pieces it together from its own book and the opening."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from negsched.model.instance import SHOP_COLUMNS
from negsched.model.numbers import NEVER, Exact, IntArray, common_unit, in_units
from negsched.model.stage import Stage
from negsched.negotiation.amounts import gaps, multiples
from negsched.negotiation.deadlines import by_latest_start
from negsched.negotiation.opening import Margin, Workshop
from negsched.negotiation.view import View

_BLANK = {"distributor_time": 0, "due": 0, "weight": 0}
_BLANK |= {name: SHOP_COLUMNS[name] for name in ("transport_lag", "fixed_penalty", "penalty_cap")}


class Estimate:
    """Each run of other distributors' work is one more job, with a deadline and a guessed rate.

    The rates include a margin in per cent, so the least cost is the least that the distributor can pay.
    """

    def __init__(self, view: View, most_paid: Exact | None = None) -> None:
        self._view, self._margin = view, view.opening.margin or Margin()
        shop, own = view.opening.workshop or _implied(view), view.own
        self.own_jobs = len(own)
        unit, runs = shop.unit * view.scale, len(shop.busy)
        rates = [
            rate * (1 + self._margin.factor) / view.scale for rate in (*shop.rates, *_guessed(view, shop))
        ]
        uniform = len(set(rates)) == 1
        latest = [view.deliveries[-1]] * len(own) + multiples((run[2] for run in shop.busy), unit)
        edges = multiples(shop.hours, unit)
        self.book = own._replaced(
            job=None,
            manufacturer_time=multiples([*shop.times, *(run[1] for run in shop.busy)], unit),
            release_time=multiples([*shop.releases, *(run[0] for run in shop.busy)], unit),
            holding_cost=None if uniform else rates,
            manufacturer_rate=rates[0] if uniform else 1,
            distributor_name=None,
            **{name: [*getattr(own, name), *[blank] * runs] for name, blank in _BLANK.items()},
        )
        if view.opening.workshop:
            self.book = self.book._counting([*edges, *view.deliveries, *latest[len(own) :]])
        stretches = np.append(self._ticks(edges), NEVER).reshape(-1, 2)
        problem = self.book.problem
        problem = replace(
            problem, stages=(Stage((0,) * shop.machines, stretches, shop.pauses), *problem.stages[1:])
        )
        self.announced = self._ticks([*view.deliveries, *latest[len(own) :]])
        self.baseline_order = by_latest_start(problem, self.announced)
        ends = problem.deliveries(self.baseline_order)
        if view.opening.distributor is not None:
            problem = replace(problem, deadline=np.maximum(self._ticks(latest), ends))
        self._before = int(problem.making_costs(ends).sum())
        if most_paid is not None:
            room = max((most_paid - self._margin.fixed) // self.book.cost_unit, 0)
            problem = replace(problem, manufacturer_limit=min(self._before + room, NEVER))
        self.problem = problem

    def ends(self, order: IntArray) -> IntArray:
        """In the paper's model, jobs of no time go first, as the manufacturer would put them anyway."""
        if self._view.opening.workshop is None:
            order = order[np.argsort(self.problem.manufacturer_time[order] > 0, kind="stable")]
        return self.problem.deliveries(order)

    def deliveries(self, order: IntArray) -> list[Exact]:
        return multiples(self.ends(order)[: self.own_jobs].tolist(), self.book.tick)

    def own_order(self, order: IntArray) -> list[int]:
        return order[order < self.own_jobs].tolist()

    def expected_quote(self, order: IntArray) -> Fraction:
        extra = int(self.problem.making_costs(self.ends(order)).sum()) - self._before
        return self._view.baseline.cost + self._margin.price(
            extra * self.book.cost_unit / (1 + self._margin.factor)
        )

    def _ticks(self, times: Sequence[Exact]) -> IntArray:
        return np.array(in_units(times, self.book.tick), np.int64)


def _implied(view: View) -> Workshop:
    """In the paper's model the manufacturer is never idle, and prices every job at one rate."""
    baseline = view.baseline
    total, size = sum(baseline.deliveries) * baseline.unit, len(baseline.jobs)
    return Workshop.model_construct(
        unit=baseline.unit,
        times=gaps(baseline.deliveries),
        releases=[0] * size,
        rates=[baseline.cost / total if total else Fraction(0)] * size,
        machines=1,
        pauses=True,
        hours=[0],
        busy=[],
    )


def _guessed(view: View, shop: Workshop) -> list[Fraction]:
    """A manufacturer sorts its jobs by time per rate, so a run's ratio lies between its neighbours'."""
    step, rates = common_unit(shop.rates), []
    for _, work, end in shop.busy:
        place = bisect(view.deliveries, end * shop.unit * view.scale)
        near = slice(max(place - 1, 0), place + 1)
        rate = sum(shop.rates[near]) * Fraction(work, max(sum(shop.times[near]), 1))
        rates.append(max(round(rate / step), any(shop.rates)) * step)
    return rates
