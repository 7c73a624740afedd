"""The score of a distributor's order (section 3.1), with both firms in one process."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from negsched.heuristic.paper.dds import dds_order
from negsched.heuristic.paper.distributor import inflated_deadlines, true_deadlines
from negsched.heuristic.paper.manufacturer import total_of_ends
from negsched.heuristic.paper.population import INFEASIBLE
from negsched.heuristic.paper.ranked_smith import RankedTimes, ranked, ranked_smith_order
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem, Timetable
from negsched.model.timing import Jobs
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import lean_kernel

_STEPS_PER_CALL = 20_000_000
_STEPS_WORTH_A_THREAD = 200_000
_SMITH_STEPS_PER_JOB = 20


class ScoringRules(NamedTuple):
    jobs: Jobs
    times: RankedTimes
    smith: bool
    true_timing: bool


class ScoringScratch(NamedTuple):
    deadline: IntArray
    by_deadline: IntArray
    manufacturer_order: IntArray
    spare: IntArray


@lean_kernel
def score_order(rules: ScoringRules, order: IntArray, scratch: ScoringScratch) -> int:
    """Return both firms' cost or `INFEASIBLE`; `scratch` keeps the deadlines and the manufacturer's reply."""
    deadline, by_deadline, reply, spare = scratch
    if rules.true_timing:
        penalty = true_deadlines(rules.jobs, order, deadline)
    else:
        penalty = inflated_deadlines(rules.jobs, order, deadline)
    # Deadlines never fall along `order`, so sorting them only has to put ties in input order.
    for position in range(len(order)):
        job, place = order[position], position
        while place > 0 and not rules.smith:
            before = by_deadline[place - 1]
            if deadline[before] < deadline[job] or before < job:
                break
            by_deadline[place] = before
            place -= 1
        by_deadline[place] = job
    if rules.smith:
        feasible = ranked_smith_order(rules.times, deadline, by_deadline, reply, spare)
    else:
        feasible = dds_order(rules.times.time, deadline, by_deadline, reply)[0]
    return (
        rules.jobs.manufacturer_rate * total_of_ends(rules.times.time, reply) + penalty
        if feasible
        else INFEASIBLE
    )


@lean_kernel
def _score_rows(rules: ScoringRules, orders: IntArray, scratch: ScoringScratch, costs: IntArray) -> None:
    for row in range(len(orders)):
        costs[row] = score_order(rules, orders[row], scratch)


class Scorer:
    """Scores batches of orders. Without `estimate` (η, in ticks) it uses true timing.

    Orders that the budget leaves no time for count as infeasible.
    """

    def __init__(
        self,
        problem: Problem,
        estimate: IntArray | None,
        smith: bool,
        budget: Budget | None = None,
        threads: Executor | None = None,
    ) -> None:
        made = problem.manufacturer_time
        jobs = problem.jobs if estimate is None else problem.jobs._replace(manufacturer_time=estimate)
        self.problem = problem
        self.rules = ScoringRules(jobs, ranked(made), smith, estimate is None)
        self.budget = budget or Budget()
        self.threads = threads
        self.evaluations = 0
        self._steps = problem.size * (_SMITH_STEPS_PER_JOB if smith else problem.size // 4 + 1)
        self.orders_per_call = max(_STEPS_PER_CALL // self._steps, 1)

    def __call__(self, orders: IntArray) -> IntArray:
        costs = np.full(len(orders), INFEASIBLE, np.int64)
        workers = min(self.budget.workers, len(orders) * self._steps // _STEPS_WORTH_A_THREAD)
        spread = self.threads.map if self.threads and workers > 1 else map
        rows = min(len(orders) // max(workers, 1) + 1, self.orders_per_call)

        def score_from(first: int) -> int:
            if self.budget.expired:
                return 0
            part = orders[first : first + rows]
            _score_rows(self.rules, part, self.scratch(), costs[first : first + rows])
            return len(part)

        self.evaluations += sum(spread(score_from, range(0, len(orders), rows)))
        return costs

    def scratch(self) -> ScoringScratch:
        size = self.problem.size
        return ScoringScratch(*(np.empty(length, np.int64) for length in (size, size, size, size + 1)))

    def timetable(self, order: IntArray) -> Timetable | None:
        """Return the timetable that an order's score stands for, or None if it is infeasible."""
        scratch = self.scratch()
        _score_rows(self.rules, order[np.newaxis], scratch, cost := np.empty(1, np.int64))
        if cost[0] == INFEASIBLE:
            return None
        earliest = self.problem.timetable(Plan(scratch.manufacturer_order, order.copy()))
        if self.rules.true_timing:
            return earliest
        end = scratch.deadline + self.problem.distributor_time
        return earliest._replace(distributor_start=scratch.deadline, distributor_end=end)
