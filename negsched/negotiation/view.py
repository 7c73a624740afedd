"""What the distributor knows: its own book, and the baseline that the manufacturer announced."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from negsched.checking.checker import Entry, check_entries
from negsched.errors import InputError, NegschedError
from negsched.files.firm_schedule import FirmSchedule
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.incumbent import Incumbent
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.options import DEFAULT_TIME_LIMIT
from negsched.model.problem import Plan
from negsched.negotiation.amounts import multiples
from negsched.negotiation.messages import Baseline, digest_of
from negsched.runtime.budget import Budget
from negsched.solving.supervisor import supervise
from negsched.solving.tuned import improve

Ask = Callable[[Fraction, list[list[int]]], list[Fraction | None]]
"""From a unit, and rows of deadlines that count it, to the manufacturer's cost or None for each row."""

_NAMES_SHOWN = 50


@dataclass(frozen=True)
class Dispatch:
    """The distributor's checked schedule under given delivery times."""

    deliveries: Sequence[Exact]
    starts: Sequence[Exact]
    order: Sequence[int]
    cost: Fraction


class Quoted(NamedTuple):
    """A schedule, and the cost that the manufacturer named for its delivery times."""

    dispatch: Dispatch
    manufacturer_cost: Fraction

    @property
    def total(self) -> Fraction:
        return self.manufacturer_cost + self.dispatch.cost


class View:
    """Jobs are numbered in the baseline's order, so nothing depends on the order of the distributor's file.

    Times are in the distributor's unit; `scale` is the manufacturer's unit in those terms.
    """

    def __init__(self, book: Instance, baseline: Baseline) -> None:
        _check_names(book, baseline)
        _check_start(book, baseline)
        self.book = book
        self.baseline = baseline
        self.scale = Fraction(1)
        if book.time_unit and baseline.time_unit:
            self.scale = Fraction(SECONDS_PER_UNIT[baseline.time_unit], SECONDS_PER_UNIT[book.time_unit])
        row_of = {job: row for row, job in enumerate(book.job)}
        self.rows = [row_of[job] for job in baseline.jobs]
        self.deliveries = multiples(baseline.deliveries, baseline.unit * self.scale)
        self.own = self._with_manufacturer([0] * len(book), 0)

    def fingerprint(self) -> str:
        """Return a digest of the distributor's own figures. It stays on the distributor's disk."""
        own = self.own
        columns = (own.distributor_time, own.due, own.weight, [own.distributor_rate, self.scale])
        return digest_of([list(map(str, column)) for column in columns])

    def estimate(self) -> Instance:
        """Return the whole book, as it is if the baseline has no idle time and is priced at one rate."""
        total = sum(self.deliveries)
        return self._with_manufacturer(_gaps(self.deliveries), self.baseline.cost / total if total else 0)

    def earliest(self, deliveries: Sequence[Exact], order: Sequence[int]) -> Dispatch:
        """Start each job of `order` as soon as it is delivered and the distributor is free."""
        starts: list[Exact] = [0] * len(order)
        free: Exact = 0
        for job in order:
            starts[job] = max(free, deliveries[job])
            free = starts[job] + self.own.distributor_time[job]
        return self.checked(deliveries, starts)

    def checked(self, deliveries: Sequence[Exact], starts: Sequence[Exact]) -> Dispatch:
        """Have the plan checker price a schedule. To it, the manufacturer is a set of instant deliveries."""
        own = self.own
        ends = [start + time for start, time in zip(starts, own.distributor_time, strict=True)]
        arrivals = list(map(Entry, own.job, deliveries, deliveries))
        verdict = check_entries(own, arrivals, list(map(Entry, own.job, starts, ends)))
        if verdict.costs is None:
            raise NegschedError(f"the distributor's schedule failed its check: {verdict.violations[0]}")
        order = sorted(range(len(own)), key=lambda job: (starts[job], ends[job]))
        return Dispatch(deliveries, starts, order, verdict.costs.distributor)

    def best(self, deliveries: Sequence[Exact], orders: Iterable[Sequence[int]], budget: Budget) -> Dispatch:
        """Search for the best schedule under fixed delivery times, from the best of `orders`."""
        arrival = sorted(range(len(deliveries)), key=deliveries.__getitem__)
        gap_of = dict(zip(arrival, _gaps([deliveries[job] for job in arrival]), strict=True))
        fixed = np.array(arrival, np.int64)
        instance = self._with_manufacturer([gap_of[job] for job in range(len(arrival))], 0)
        incumbent = Incumbent(replace(instance.problem, fixed_order=fixed), Plan(fixed, fixed))
        for order in orders:
            incumbent.offer(Plan(fixed, np.array(order, np.int64)))
        # The search gets a stop signal of its own, which `supervise` raises when it ends.
        seconds = DEFAULT_TIME_LIMIT if math.isinf(budget.seconds_left) else budget.seconds_left
        own = replace(budget.portion(1, seconds), cancelled=threading.Event())
        if supervise(lambda: improve(incumbent, own), own, lambda: None):
            raise KeyboardInterrupt
        return self.earliest(deliveries, incumbent.plan.distributor_order.tolist())

    def schedule(self, dispatch: Dispatch) -> FirmSchedule:
        """Return the schedule in the order of the distributor's file, with that file's other columns."""
        starts = [start for _, start in sorted(zip(self.rows, dispatch.starts, strict=True))]
        return FirmSchedule.from_starts(self.book, "distributor", starts)

    def _with_manufacturer(self, times: Sequence[Exact], rate: Exact) -> Instance:
        book = self.book
        columns = (book.distributor_time, book.due, book.weight)
        time, due, weight = ([column[row] for row in self.rows] for column in columns)
        return Instance(
            times,
            time,
            due,
            weight,
            self.baseline.jobs,
            manufacturer_rate=rate,
            distributor_rate=book.distributor_rate,
            source=book.source,
        )


def _gaps(rising: Sequence[Exact]) -> list[Exact]:
    return [time - before for time, before in zip(rising, [0, *rising], strict=False)]


def _check_names(book: Instance, baseline: Baseline) -> None:
    ours, theirs = set(book.job), set(baseline.jobs)
    if ours != theirs:
        lines = [f"{book.source or 'the order book'}: the two firms list different jobs"]
        for firm, names in (("distributor", ours - theirs), ("manufacturer", theirs - ours)):
            if names:
                shown = ", ".join(f"{name!r:.200}" for name in sorted(names)[:_NAMES_SHOWN])
                rest = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
                lines.append(f"  only the {firm} has {shown}{rest}")
        raise InputError("\n".join(lines))


def _check_start(book: Instance, baseline: Baseline) -> None:
    if book.calendar and baseline.start and book.calendar.start != baseline.start:
        raise InputError(
            f"the manufacturer counts time from {baseline.start.isoformat()} and the distributor from "
            f"{book.calendar.start.isoformat()}; both need the same --start"
        )
