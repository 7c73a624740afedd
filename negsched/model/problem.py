"""The problem as solvers see it: a two-stage non-permutation flow shop, in whole numbers."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from negsched.model.numbers import NEVER, IntArray
from negsched.model.stage import Stage, machines_ready, stage_arrays

if TYPE_CHECKING:
    from negsched.model.timing import Jobs, ShopArrays

TERMS = {
    "release_time": 0,
    "holding_cost": 1,
    "transport_lag": 0,
    "fixed_penalty": 0,
    "penalty_cap": NEVER,
    "stage": 1,
    "made_at": -1,
    "deadline": NEVER,
}
"""The arrays by job that a real shop adds, each with the value that gives the paper's model."""
_USUAL: Any = None


class Plan(NamedTuple):
    """Job numbers in running order. Each job goes to its firm's machine that is free first.

    No idle time pays, so the orders settle the times. Several distributors' orders are merged in any way.
    """

    manufacturer_order: IntArray
    distributor_order: IntArray


class Timetable(NamedTuple):
    """A plan with its times in ticks and its machines from 0, indexed by job."""

    plan: Plan
    manufacturer_start: IntArray
    manufacturer_end: IntArray
    manufacturer_machine: IntArray
    distributor_start: IntArray
    distributor_end: IntArray
    distributor_machine: IntArray


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise the manufacturer's weighted flow time plus the distributors' tardiness costs, in ticks.

    The distributors' rates are part of their costs. Every plan without idle time costs less than NEVER, and
    one that breaks a `deadline` or the `manufacturer_limit` costs NEVER. Nobody writes to the arrays.

    With `fixed_order` the manufacturer's order is given and only the distributors' are free, as in the
    baseline; the cost still counts all firms.
    """

    manufacturer_time: IntArray
    distributor_time: IntArray
    due: IntArray
    weight: IntArray
    manufacturer_rate: int
    fixed_order: IntArray | None = None
    release_time: IntArray = _USUAL
    holding_cost: IntArray = _USUAL  # a factor on the rate
    transport_lag: IntArray = _USUAL
    fixed_penalty: IntArray = _USUAL
    penalty_cap: IntArray = _USUAL
    stage: IntArray = _USUAL  # the job's distributor, as an index of `stages`
    made_at: IntArray = (
        _USUAL  # its end at the manufacturer where that is a fact, else -1; not before its release
    )
    deadline: IntArray = _USUAL  # its latest end at the manufacturer
    stages: tuple[Stage, ...] = (Stage(), Stage())  # the manufacturer, then each distributor
    manufacturer_limit: int = NEVER  # the most that the manufacturer's cost may be

    def __post_init__(self) -> None:
        for name, usual in TERMS.items():
            if getattr(self, name) is None:
                object.__setattr__(self, name, np.full(self.size, usual, np.int64))

    def __getstate__(self) -> dict[str, Any]:
        """Leave the kernels' forms behind, so that another process need not load the compiler."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def size(self) -> int:
        return len(self.due)

    def uses(self, *terms: str) -> bool:
        return any((getattr(self, name) != TERMS[name]).any() for name in terms)

    @cached_property
    def classic(self) -> bool:
        """Whether this is the paper's model, F2||ΣC+ΣwT."""
        plain_stages = len(self.stages) == 2 and all(stage.classic for stage in self.stages)
        return plain_stages and not self.uses(*TERMS) and self.manufacturer_limit == NEVER

    @cached_property
    def jobs(self) -> "Jobs":
        from negsched.model.timing import Jobs

        return Jobs(*(getattr(self, name) for name in Jobs._fields))

    @cached_property
    def shop(self) -> "ShopArrays | None":
        """What kernels take beside `jobs`. Under a fixed order, every job counts as made."""
        if self.classic:
            return None
        if self.fixed_order is None:
            return self._arrays
        terms = self._arrays.terms.copy()
        terms.made_at = self.deliveries(self.fixed_order)
        return self._arrays._replace(terms=terms)

    @cached_property
    def _arrays(self) -> "ShopArrays":
        from negsched.model.timing import ShopArrays, records

        terms = records(**{name: getattr(self, name) for name in TERMS})
        return ShopArrays(terms, *stage_arrays(self.stages), self.manufacturer_limit)

    def as_shop(self) -> Self:
        """Return the same problem in a form that the kernels for real shops take."""
        return replace(self, manufacturer_limit=NEVER - 1) if self.classic else self

    def subset(self, jobs: IntArray) -> Self:
        """Return the problem of these jobs alone, numbered as listed, with the manufacturer's order free."""
        columns = ("manufacturer_time", "distributor_time", "due", "weight", *TERMS)
        return replace(self, fixed_order=None, **{name: getattr(self, name)[jobs] for name in columns})

    def shortest_first(self) -> IntArray:
        """Return the jobs by least time per holding cost (Smith 1956). Ties keep their input order."""
        if not self.uses("holding_cost"):
            return np.argsort(self.manufacturer_time, kind="stable").astype(np.int64)
        scale = int(self.holding_cost.max()) ** 2
        # Two unequal ratios differ by at least 1 / scale, so whole numbers keep their order exactly.
        ratios = [
            time * scale // holding if holding else time and np.inf
            for time, holding in zip(self.manufacturer_time.tolist(), self.holding_cost.tolist(), strict=True)
        ]
        return np.array(sorted(range(self.size), key=ratios.__getitem__), np.int64)

    @property
    def shortest_first_is_best(self) -> bool:
        """Whether `shortest_first` is sure to give the manufacturer its least cost."""
        line, breaks = self.stages[0], not self.stages[0].always_open
        waits = (self.release_time > min(line.ready)).any() or len(set(line.ready)) > 1
        if waits or (breaks and not line.pauses):
            return False
        return self.uses("holding_cost") + breaks + (len(line.ready) > 1) <= 1

    def baseline(self, order: IntArray | None = None) -> Self:
        return replace(self, fixed_order=self.shortest_first() if order is None else order)

    def deliveries(self, manufacturer_order: IntArray) -> IntArray:
        """Return each job's end time at the manufacturer, indexed by job."""
        if not self.classic:
            return self.timetable(Plan(manufacturer_order, manufacturer_order[:0])).manufacturer_end
        delivery = np.empty(self.size, np.int64)
        delivery[manufacturer_order] = np.cumsum(self.manufacturer_time[manufacturer_order])
        return delivery

    def timetable(self, plan: Plan) -> Timetable:
        """Start every job as early as the plan's orders allow."""
        if not self.classic:
            from negsched.model.timing import list_schedule

            times = np.zeros((6, self.size), np.int64)
            made, shipped = (np.ascontiguousarray(order, np.int64) for order in plan)
            list_schedule(self.jobs, self._arrays, made, shipped, machines_ready(self.stages), times)
            return Timetable(plan, *times)
        # The paper's model has a closed form, so its first plan does not wait for the compiler.
        delivery, order = self.deliveries(plan.manufacturer_order), plan.distributor_order
        work_before = np.cumsum(self.distributor_time[order]) - self.distributor_time[order]
        start, machine = np.zeros((2, self.size), np.int64)
        start[order] = work_before + np.maximum.accumulate(delivery[order] - work_before)
        made, shipped = delivery - self.manufacturer_time, start + self.distributor_time
        return Timetable(plan, made, delivery, machine, start, shipped, machine)

    def tardiness(self, timetable: Timetable) -> IntArray:
        return np.maximum(timetable.distributor_end - self.due, 0)

    def making_costs(self, delivery: IntArray) -> IntArray:
        return self.manufacturer_rate * self.holding_cost * (delivery - self.release_time)

    def tardiness_costs(self, end: IntArray) -> IntArray:
        tardiness = np.maximum(end - self.due, 0)
        return np.minimum(self.fixed_penalty * (tardiness > 0) + self.weight * tardiness, self.penalty_cap)

    def firm_costs(self, timetable: Timetable) -> tuple[int, int]:
        """Return the manufacturer's cost and the sum of the distributors'."""
        making = self.making_costs(timetable.manufacturer_end)
        return int(making.sum()), int(self.tardiness_costs(timetable.distributor_end).sum())

    def cost(self, plan: Plan) -> int:
        timetable = self.timetable(plan)
        manufacturer, distributor = self.firm_costs(timetable)
        overrun = not self.classic and (timetable.manufacturer_end > self.deadline).any()
        return NEVER if overrun or manufacturer > self.manufacturer_limit else manufacturer + distributor
