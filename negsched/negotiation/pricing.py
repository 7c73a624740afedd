"""The manufacturer's own schedules: what they cost, and the best one under deadlines."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from negsched.errors import InputError, NegschedError, option
from negsched.files.firm_book import firm_book
from negsched.files.firm_schedule import FirmSchedule
from negsched.heuristic.paper.manufacturer import NO_ORDER, sum_of_ends
from negsched.model.instance import Instance
from negsched.model.numbers import NEVER, Exact, IntArray
from negsched.model.problem import Plan, Timetable
from negsched.negotiation.amounts import multiples
from negsched.negotiation.deadlines import likely_orders
from negsched.negotiation.messages import digest_of
from negsched.negotiation.referee import judge_alone
from negsched.runtime.budget import Budget
from negsched.solving.baseline import own_order, stated_order

_OWN_ORDER_TURNS, _OWN_ORDER_SECONDS = 16, 20
"""Counted work, so that a restart finds the same baseline. Only a huge book meets the limit in seconds."""
Answer = tuple[Fraction, IntArray]
"""A cost, and the order that has it."""


class Pricing:
    """Jobs are numbered as in the book, and times count `tick`."""

    def __init__(self, book: Instance) -> None:
        self.book, self.own = book, firm_book(book, "manufacturer")
        self.problem, self.tick = self.own.problem, self.own.tick
        self.number = {job: number for number, job in enumerate(book.job)}
        self.owner = book.distributor_name if len(book.distributors) > 1 else (None,) * len(book)

    def fingerprint(self) -> str:
        """Return a digest of the manufacturer's figures that does not depend on the order of its rows."""
        own = self.own
        rows = zip(
            own.job, own.manufacturer_time, own.release_time, own.holding_cost, self.owner, strict=True
        )
        start = own.calendar and own.calendar.start.isoformat()
        settings = [str(own.manufacturer_rate), own.time_unit, start, own.shop.to_dict()]
        return digest_of([sorted(list(map(str, row)) for row in rows), settings])

    def unbound_order(self) -> IntArray:
        """Return the manufacturer's order while no deal stands."""
        if self.book.shop.baseline == "due" and not any(self.book.due):
            raise InputError(
                f"{option('baseline')} due: the manufacturer has no due dates; sort its file and use listed"
            )
        rule, order = stated_order(self.book)
        if rule == "own" and not self.problem.shortest_first_is_best:
            return own_order(
                self.problem, Budget(iterations=_OWN_ORDER_TURNS).portion(1, _OWN_ORDER_SECONDS)
            )[0]
        return order

    def timetable(self, order: IntArray) -> Timetable:
        return self.problem.timetable(Plan(order, order))

    def money(self, ends: IntArray) -> Fraction:
        return int(self.problem.making_costs(ends).sum()) * self.own.cost_unit

    def cost(self, order: IntArray) -> Fraction:
        return self.money(self.problem.deliveries(order))

    def answers(
        self, order: IntArray, jobs: IntArray, unit: Fraction, rows: list[list[int]], rule: str
    ) -> Iterator[Answer | None]:
        """Price each row of deadlines for `jobs`, while no other job ends later than under `order`."""
        counts = np.array(rows, np.int64)
        deadline = self.problem.deliveries(order)
        for exact, rounded in zip(counts, self._in_ticks(counts, unit), strict=True):
            deadline[jobs] = rounded
            if not self.problem.classic:
                yield self._cheapest(deadline, order)
                continue
            # DDS depends on the order of the deadlines, so they are sorted before rounding can tie any.
            keys = exact[np.argsort(jobs)] if rule == "dds" else deadline
            rising = np.argsort(keys, kind="stable").astype(np.int64)
            found, heap = np.empty_like(deadline), np.empty_like(deadline)
            total = sum_of_ends(
                self.problem.manufacturer_time, deadline, rising, rule == "smith", found, heap
            )
            cost = self.own.manufacturer_rate * self.tick * total
            yield None if total == NO_ORDER else (cost, found)

    def order_of(self, names: Sequence[str]) -> IntArray:
        """Keep the named jobs' order, and make any others last, shortest first."""
        kept = [self.number[job] for job in names if job in self.number]
        time, known = self.own.manufacturer_time, set(names)
        new = sorted((time[number], job, number) for job, number in self.number.items() if job not in known)
        return np.array(kept + [number for *_, number in new], np.int64)

    def names(self, order: IntArray) -> list[str]:
        return [self.book.job[job] for job in order.tolist()]

    def deliveries(self, order: IntArray) -> dict[str, Exact]:
        return dict(zip(self.book.job, self._times(self.problem.deliveries(order)), strict=True))

    def schedule(self, order: IntArray) -> FirmSchedule:
        """Return the schedule once the plan checker has passed it."""
        times = self.timetable(order)
        starts, ends = self._times(times.manufacturer_start), self._times(times.manufacturer_end)
        machines = times.manufacturer_machine.tolist()
        if judge_alone(self.own, "manufacturer", starts, ends, machines) != self.cost(order):
            raise NegschedError("internal fault: the plan checker gives the manufacturer another cost")
        return FirmSchedule.from_starts(self.book, "manufacturer", starts, ends, machines)

    def _cheapest(self, deadline: IntArray, order: IntArray) -> Answer | None:
        timed = (
            (self.problem.deliveries(each), each) for each in (order, *likely_orders(self.problem, deadline))
        )
        met = [(self.money(ends), each) for ends, each in timed if (ends <= deadline).all()]
        return min(met, key=lambda answer: answer[0], default=None)

    def _times(self, ticks: IntArray) -> list[Exact]:
        return multiples(ticks.tolist(), self.tick)

    def _in_ticks(self, counts: IntArray, unit: Fraction) -> IntArray:
        """Round down, which loses nothing: every job ends on a whole tick."""
        top, bottom = (unit / self.tick).as_integer_ratio()
        fits = max((int(counts.max()) + 1) * top, bottom) < NEVER
        ticks = (counts if fits else counts.astype(object)) * top // bottom
        return np.ascontiguousarray(np.minimum(ticks, NEVER), np.int64)
