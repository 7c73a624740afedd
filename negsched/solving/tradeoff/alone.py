"""What each distributor could get by bargaining alone: the worth of the group that holds only itself."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from negsched.exact.simple_bound import simple_bound
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side
from negsched.solving.coalitions.groups import group_problem
from negsched.solving.coalitions.promises import nearest_plan
from negsched.solving.tuned import optimise


def lone_bargains(problem: Problem, baseline: Plan) -> list[Incumbent]:
    """Return each distributor's problem, in which no other's job is made later than in the baseline."""
    promised = problem.deliveries(baseline.manufacturer_order)
    problems = (group_problem(problem, 1 << index, promised) for index in range(len(problem.stages) - 1))
    return [Incumbent(each, baseline, simple_bound(each)) for each in problems]


def bargain(bargains: Sequence[Incumbent], favourites: Sequence[Plan], budget: Budget) -> None:
    """Search each bargain in an even share of the budget, starting near that distributor's favourite plan."""
    lanes = min(budget.workers, len(bargains))
    turns = -(-len(bargains) // lanes)

    def work(index: int) -> None:
        own, incumbent = budget.portion(1 / (turns - index // lanes)), bargains[index]
        if not own.expired:
            usual = incumbent.plan.manufacturer_order
            incumbent.offer(nearest_plan(incumbent.problem, usual, favourites[index]))
            optimise(incumbent, replace(own, workers=budget.workers // lanes))

    side_by_side(work, range(len(bargains)), lanes)


def learn(baseline: Incumbent, plan: Plan) -> None:
    """Let each distributor try its order in `plan` on the baseline. No saving may come from longer search."""
    problem, (made, usual), other = baseline.problem, baseline.plan, plan.distributor_order
    gains = np.zeros(len(problem.stages), np.int64)
    before, after = (problem.timetable(Plan(made, order)).distributor_end for order in (usual, other))
    np.add.at(gains, problem.stage, problem.tardiness_costs(before) - problem.tardiness_costs(after))
    changes = gains[problem.stage] > 0
    baseline.offer(Plan(made, np.append(usual[~changes[usual]], other[changes[other]])))
