"""The manufacturer's best answer to deadlines that come in the baseline's order and in any unit."""

from fractions import Fraction

import numpy as np

from negsched.heuristic.paper.manufacturer import NO_ORDER, sum_of_ends
from negsched.model.instance import Instance
from negsched.model.numbers import NEVER, Exact, IntArray
from negsched.negotiation.amounts import multiples, simplest
from negsched.negotiation.messages import Baseline


class Pricing:
    def __init__(self, book: Instance) -> None:
        self._book = book
        self._time = book.problem.manufacturer_time
        self.baseline_order = book.problem.shortest_first()
        ends = book.problem.deliveries(self.baseline_order).tolist()
        # Jobs of no time share a delivery time; their order in the file is nobody's business.
        listed = sorted(range(len(book)), key=lambda job: (ends[job], book.job[job]))
        self._place_of_job = np.argsort(listed)
        unit, (deliveries,) = simplest(book.tick, [[ends[job] for job in listed]])
        self.baseline = Baseline.model_validate(
            {
                "jobs": [book.job[job] for job in listed],
                "unit": unit,
                "deliveries": deliveries,
                "cost": self._money(sum(ends)),
                "time_unit": book.time_unit,
                "start": book.calendar and book.calendar.start,
            }
        )

    def answers(
        self, unit: Fraction, rows: list[list[int]], rule: str
    ) -> list[tuple[Fraction, IntArray] | None]:
        """Return the cost and the order for each row of deadlines, or None where none meets them."""
        counts = np.array(rows, np.int64)[:, self._place_of_job]
        # DDS depends on the order of the deadlines, so they are sorted before rounding can tie any.
        by_deadline = np.ascontiguousarray(np.argsort(counts, axis=1, kind="stable"), np.int64)
        heap = np.empty_like(self._time)
        found: list[tuple[Fraction, IntArray] | None] = []
        for deadline, rising in zip(self._in_ticks(counts, unit), by_deadline, strict=True):
            order = np.empty_like(self._time)
            total = sum_of_ends(self._time, deadline, rising, rule == "smith", order, heap)
            found.append(None if total == NO_ORDER else (self._money(total), order))
        return found

    def starts(self, order: IntArray) -> list[Exact]:
        """Return each job's start under `order`, in the book's order and unit."""
        ticks = self._book.problem.deliveries(order) - self._time
        return multiples(ticks.tolist(), self._book.tick)

    def _money(self, sum_of_ticks: int) -> Fraction:
        return self._book.manufacturer_rate * self._book.tick * sum_of_ticks

    def _in_ticks(self, counts: IntArray, unit: Fraction) -> IntArray:
        """Round down, which loses nothing: every job ends on a whole tick."""
        top, bottom = (unit / self._book.tick).as_integer_ratio()
        fits = max((int(counts.max()) + 1) * top, bottom) < NEVER
        ticks = (counts if fits else counts.astype(object)) * top // bottom
        return np.ascontiguousarray(np.minimum(ticks, NEVER), np.int64)
