"""The linear-ordering model of the paper's problem for CP-SAT, as docs/solver-models.md states it."""

from collections.abc import Mapping
from itertools import combinations, permutations
from typing import Any

from ortools.sat.python import cp_model

from negsched.exact.ordering import JobRanges, Pair, Precedences, plan_of, precedences_of, tidy
from negsched.model.problem import Plan, Problem

_TRIANGLES_UP_TO = 30
"""Jobs. The clauses are redundant, and their number grows as the cube."""


class OrderingModel:
    """Minimises the cost less `constant`. Every variable is hinted from the starting plan."""

    def __init__(self, problem: Problem, start: Plan) -> None:
        self.problem, self.jobs, self.model = problem, JobRanges(problem), cp_model.CpModel()
        self.constant, start = self.jobs.constant, tidy(problem, start)
        self._hinted_times = problem.timetable(start)
        hinted = precedences_of(problem, start)
        self._made, self._shipped = self._order(hinted.made), self._order(hinted.shipped)
        delivery = self.jobs.earliest if self.jobs.fixed else self._manufacturer()
        tardiness = self._distributor(delivery)
        self.objective = cp_model.LinearExpr.weighted_sum(
            [*delivery, *tardiness], [self.jobs.rate] * self.jobs.size + self.jobs.weight
        )
        self.model.minimize(self.objective)

    def plan(self, solution: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Plan:
        made, shipped = (
            {(i, j): solution.boolean_value(first) for (i, j), first in order.items() if i < j}
            for order in (self._made, self._shipped)
        )
        return plan_of(self.problem, Precedences(made, shipped))

    def _number(self, least: int, most: int, hint: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(least, most, "")
        self.model.add_hint(variable, int(hint))
        return variable

    def _order(self, hints: Mapping[Pair, bool]) -> dict[Pair, Any]:
        before: dict[Pair, Any] = {}
        for (i, j), hint in hints.items():
            before[i, j] = self.model.new_bool_var("")
            before[j, i] = ~before[i, j]
            self.model.add_hint(before[i, j], hint)
        if before and self.jobs.size <= _TRIANGLES_UP_TO:
            for i, j, k in combinations(range(self.jobs.size), 3):
                self.model.add_bool_or(before[i, j], before[j, k], before[k, i])
                self.model.add_bool_or(before[j, i], before[k, j], before[i, k])
        return before

    def _work_before(self, job: int, before: dict[Pair, Any], time: list[int]) -> Any:
        others = self.jobs.others(job)
        return cp_model.LinearExpr.weighted_sum([before[i, job] for i in others], [time[i] for i in others])

    def _manufacturer(self) -> list[Any]:
        jobs, model = self.jobs, self.model
        hints = self._hinted_times.manufacturer_start + self.problem.manufacturer_time
        delivery = list(map(self._number, jobs.earliest, jobs.latest, hints))
        for job in range(jobs.size):
            model.add(delivery[job] == jobs.make[job] + self._work_before(job, self._made, jobs.make))
        for i, j in permutations(range(jobs.size), 2):
            model.add(delivery[j] >= delivery[i] + jobs.make[j]).only_enforce_if(self._made[i, j])
            if jobs.no_longer(i, j):
                model.add_implication(self._shipped[i, j], self._made[i, j])
        return delivery

    def _distributor(self, delivery: list[Any]) -> list[cp_model.IntVar]:
        jobs, model, before = self.jobs, self.model, self._shipped
        hints = self._hinted_times.distributor_start.tolist()
        start, idle, tardiness, worked = {}, {}, {}, 0
        for job in self._hinted_times.plan.distributor_order.tolist():
            ship, due = jobs.ship[job], jobs.due[job]
            start[job] = self._number(jobs.earliest[job], jobs.horizon - ship, hints[job])
            idle[job] = self._number(min(jobs.make), sum(jobs.make), hints[job] - worked)
            tardiness[job] = self._number(0, jobs.horizon - due, max(hints[job] + ship - due, 0))
            worked += ship
            model.add(start[job] >= delivery[job])
            model.add(tardiness[job] >= start[job] + ship - due)
            # These two give the linear relaxation its bound. Whatever has been shipped has been made.
            model.add(start[job] == idle[job] + self._work_before(job, before, jobs.ship))
            model.add(start[job] >= jobs.make[job] + self._work_before(job, before, jobs.make))
        for i, j in permutations(range(jobs.size), 2):
            model.add(start[j] >= start[i] + jobs.ship[i]).only_enforce_if(before[i, j])
            model.add(idle[j] >= idle[i]).only_enforce_if(before[i, j])
        return [tardiness[job] for job in range(jobs.size)]
