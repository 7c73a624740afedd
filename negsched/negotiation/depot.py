"""The distributor's own schedules under given delivery times."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from negsched.files.firm_book import firm_book
from negsched.files.firm_schedule import FirmSchedule
from negsched.model.incumbent import Incumbent
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, IntArray
from negsched.model.options import DEFAULT_TIME_LIMIT
from negsched.model.problem import Plan
from negsched.negotiation.amounts import gaps, multiples
from negsched.negotiation.messages import digest_of
from negsched.negotiation.referee import judge_alone
from negsched.runtime.budget import Budget
from negsched.solving.supervisor import supervise
from negsched.solving.tuned import improve


@dataclass(frozen=True)
class Dispatch:
    """A schedule that the plan checker has passed."""

    deliveries: Sequence[Exact]
    starts: Sequence[Exact]
    ends: Sequence[Exact]
    machines: Sequence[int]
    order: Sequence[int]
    cost: Fraction


class Depot:
    """Jobs are numbered as `jobs` lists them, and times are in the book's unit."""

    def __init__(self, book: Instance, jobs: Iterable[str]) -> None:
        row_of = {job: row for row, job in enumerate(book.job)}
        self.book, self.rows = book, [row_of[job] for job in jobs]
        self.own = firm_book(book, "distributor", self.rows)

    def fingerprint(self, scale: Fraction) -> str:
        """Return a digest of the distributor's own figures. It stays on the distributor's disk."""
        own = self.own
        columns = [own.distributor_time, own.due, own.weight, [own.distributor_rate, scale]]
        if own.features:
            columns += [own.transport_lag, own.fixed_penalty, own.penalty_cap, own.shop.to_dict().items()]  # type: ignore[list-item]
        return digest_of([list(map(str, column)) for column in columns])

    def order_of(self, starts: Sequence[Exact]) -> list[int]:
        return sorted(range(len(starts)), key=lambda job: (starts[job], self.own.distributor_time[job] > 0))

    def earliest(self, deliveries: Sequence[Exact], order: Sequence[int]) -> Dispatch:
        """Start each job of `order` as soon as it has arrived and the distributor is free."""
        book, arrival = self._supplied(deliveries)
        times = book.problem.timetable(Plan(arrival, np.array(order, np.int64)))
        starts, ends = (
            multiples(each.tolist(), book.tick) for each in (times.distributor_start, times.distributor_end)
        )
        machines = times.distributor_machine.tolist()
        cost = judge_alone(self.own, "distributor", starts, ends, machines, deliveries)
        return Dispatch(deliveries, starts, ends, machines, list(order), cost)

    def starting_at(self, starts: Sequence[Exact]) -> Dispatch:
        """Rebuild a schedule from its start times alone."""
        handovers = [start - lag for start, lag in zip(starts, self.own.transport_lag, strict=True)]
        return self.earliest(handovers, self.order_of(starts))

    def best(self, deliveries: Sequence[Exact], orders: Iterable[Sequence[int]], budget: Budget) -> Dispatch:
        """Search for the best schedule under fixed delivery times, from the best of `orders`."""
        book, arrival = self._supplied(deliveries)
        incumbent = Incumbent(book.problem.baseline(arrival), Plan(arrival, arrival))
        for order in orders:
            incumbent.offer(Plan(arrival, np.array(order, np.int64)))
        seconds = DEFAULT_TIME_LIMIT if math.isinf(budget.seconds_left) else budget.seconds_left
        search(lambda own: improve(incumbent, own), budget.portion(1, seconds))
        return self.earliest(deliveries, incumbent.plan.distributor_order.tolist())

    def schedule(self, dispatch: Dispatch) -> FirmSchedule:
        """Return the schedule in the order of the distributor's file, with that file's other columns."""
        jobs = np.argsort(self.rows).tolist()
        columns = dispatch.starts, dispatch.ends, dispatch.deliveries
        starts, ends, deliveries = ([times[job] for job in jobs] for times in columns)
        machines = [dispatch.machines[job] for job in jobs]
        return FirmSchedule.from_starts(self.book, "distributor", starts, ends, machines).promising(
            deliveries
        )

    def _supplied(self, deliveries: Sequence[Exact]) -> tuple[Instance, IntArray]:
        """Return the book with a manufacturer of no cost, and its order, which makes these deliveries."""
        arrival = sorted(range(len(deliveries)), key=deliveries.__getitem__)
        time = dict(zip(arrival, gaps([deliveries[job] for job in arrival]), strict=True))
        book = self.own._replaced(manufacturer_time=[time[job] for job in range(len(arrival))])
        return book, np.array(arrival, np.int64)


def search(work: Callable[[Budget], None], budget: Budget, report: Callable[[], None] = lambda: None) -> None:
    """Give the work a stop signal of its own, which `supervise` raises when it ends."""
    own = replace(budget, cancelled=threading.Event())
    if supervise(lambda: work(own), own, report):
        raise KeyboardInterrupt
