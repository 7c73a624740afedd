"""The problem as solvers see it: whole numbers only."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

IntArray = NDArray[np.int64]
FloatArray = NDArray[np.float64]


class Plan(NamedTuple):
    """Each firm's job numbers in running order. No idle time pays, so the orders settle the times."""

    manufacturer_order: IntArray
    distributor_order: IntArray


class Timetable(NamedTuple):
    """A plan with its start times in ticks, indexed by job."""

    plan: Plan
    manufacturer_start: IntArray
    distributor_start: IntArray


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise ``manufacturer_rate * sum(C) + sum(weight * T)``, with times in ticks.

    The distributor's rate is part of `weight`. Every plan without idle time costs less than 2**62.
    With `fixed_order` the manufacturer's order is given and only the distributor's is free, as in the
    baseline; the cost still counts both firms. Nobody writes to the arrays.
    """

    manufacturer_time: IntArray
    distributor_time: IntArray
    due: IntArray
    weight: IntArray
    manufacturer_rate: int
    fixed_order: IntArray | None = None

    @property
    def size(self) -> int:
        return len(self.due)

    def shortest_first(self) -> IntArray:
        """Return the order that the manufacturer chooses alone: equal times keep their input order."""
        return np.argsort(self.manufacturer_time, kind="stable").astype(np.int64)

    def baseline(self) -> Self:
        return replace(self, fixed_order=self.shortest_first())

    def deliveries(self, manufacturer_order: IntArray) -> IntArray:
        """Return each job's end time at the manufacturer, indexed by job."""
        delivery = np.empty(self.size, np.int64)
        delivery[manufacturer_order] = np.cumsum(self.manufacturer_time[manufacturer_order])
        return delivery

    def timetable(self, plan: Plan) -> Timetable:
        """Start every job as early as the plan's orders allow."""
        delivery = self.deliveries(plan.manufacturer_order)
        order = plan.distributor_order
        work_before = np.cumsum(self.distributor_time[order]) - self.distributor_time[order]
        idle_before = np.maximum.accumulate(delivery[order] - work_before)
        start = np.empty(self.size, np.int64)
        start[order] = work_before + idle_before
        return Timetable(plan, delivery - self.manufacturer_time, start)

    def tardiness(self, timetable: Timetable) -> IntArray:
        return np.maximum(timetable.distributor_start + self.distributor_time - self.due, 0)

    def firm_costs(self, timetable: Timetable) -> tuple[int, int]:
        """Return the manufacturer's and the distributor's cost."""
        manufacturer = (
            self.manufacturer_rate * (timetable.manufacturer_start + self.manufacturer_time)
        ).sum()
        return int(manufacturer), int((self.weight * self.tardiness(timetable)).sum())

    def cost(self, plan: Plan) -> int:
        return sum(self.firm_costs(self.timetable(plan)))
