"""The plans and bounds found for groups. Each serves every group that it can."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.solving.allowance import Allowance
from negsched.solving.coalitions.groups import counted_firms


class Found(NamedTuple):
    plan: Plan
    delayed: int  # the distributors that get a job later than promised; a group needs them all
    costs: IntArray  # by stage


class GroupValues:
    """All in the whole units of the joint `problem`. `promised` holds the baseline's deliveries.

    An outsider gets no job later than promised, so its baseline order costs it no more than before. Hence a
    group's plan is worth as much to any larger group, and a group's bound holds for any smaller one.
    """

    def __init__(self, problem: Problem, promised: IntArray, allowance: Allowance | None = None) -> None:
        self.problem, self.promised, self.allowance = problem, promised, allowance
        self.plans: list[Found] = []
        self.bounds: dict[int, int] = {}
        """By group: the least that it and the manufacturer can cost."""
        self.orders: list[list[int]] = []
        """The sampled orders of joining in which every group has been searched."""

    @property
    def everyone(self) -> int:
        return int(2 ** (len(self.problem.stages) - 1) - 1)

    def copy(self) -> "GroupValues":
        """A search that was abandoned may still be adding to the original."""
        other = GroupValues(self.problem, self.promised, self.allowance)
        other.orders, other.bounds, other.plans = self.orders.copy(), self.bounds.copy(), self.plans.copy()
        return other

    def priced(self, plan: Plan) -> Found:
        problem, times = self.problem, self.problem.timetable(plan)
        costs = np.zeros(len(problem.stages), np.int64)
        costs[0] = problem.making_costs(times.manufacturer_end).sum()
        np.add.at(costs, problem.stage, problem.tardiness_costs(times.distributor_end))
        delayed = np.unique(problem.stage[times.manufacturer_end > self.promised]).tolist()
        return Found(plan, sum(1 << stage - 1 for stage in delayed), costs)

    def best_of(self, plan: Plan, other: Plan) -> Found:
        """Let each distributor take its order from `other` where that suits `plan`'s deliveries better."""
        made, own, theirs = *plan, other.distributor_order
        kept, changed = self.priced(plan), self.priced(Plan(made, theirs))
        changes = (changed.costs < kept.costs)[self.problem.stage]
        mixed = Plan(made, np.concatenate([own[~changes[own]], theirs[changes[theirs]]]))
        return Found(mixed, kept.delayed, np.minimum(kept.costs, changed.costs))

    def best(self, group: int, baseline: Found) -> tuple[int, Plan]:
        """Return the most that the group is known to save against `baseline`, and the plan for it."""
        usable = [baseline, *(each for each in self.plans if not each.delayed & ~group)]
        gains = baseline.costs - np.array([each.costs for each in usable])
        # The baseline may have improved since a plan was found. Who is not delayed can still follow it.
        for row, column in np.argwhere(gains[:, 1:] < 0).tolist():
            gains[row, column + 1] *= usable[row].delayed >> column & 1
        savings = gains @ counted_firms(group, len(baseline.costs))
        if self.allowance is not None and self.allowance.share:
            # The problem limits only the extra cost. What the budget has left must cover the share too.
            most, share = self.allowance.most, self.allowance.share
            pairs = zip(savings.tolist(), gains[:, 0].tolist(), strict=True)
            savings = np.array([min(saving, (most + own) // share) for saving, own in pairs])
        return int(savings.max()), usable[savings.argmax()].plan

    def ceilings(self, baseline: Found) -> dict[int, int]:
        """Return the most that each group with a bound of its own could save."""
        return {group: baseline_cost(group, baseline) - bound for group, bound in self.bounds.items()}


def baseline_cost(group: int, baseline: Found) -> int:
    return int(baseline.costs @ counted_firms(group, len(baseline.costs)))


def ceiling(group: int, ceilings: dict[int, int]) -> int:
    return min(most for larger, most in ceilings.items() if not group & ~larger)
