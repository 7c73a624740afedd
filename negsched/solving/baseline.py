"""The manufacturer's order without a deal."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from negsched.errors import InputError, option
from negsched.exact.simple_bound import simple_bound
from negsched.model.incumbent import Incumbent
from negsched.model.instance import Instance
from negsched.model.numbers import IntArray
from negsched.model.options import BASELINES
from negsched.model.problem import Plan, Problem
from negsched.model.stage import Stage
from negsched.runtime.budget import Budget

_STALL = 300
"""Turns without a gain after which the search for its own order ends, where nothing else would end it."""


def stated_order(instance: Instance, baseline: Any = None) -> tuple[str, IntArray]:
    """Return the rule's name, "plan" for a saved one, and its order. None is the shop's setting.

    The order of "own" is the best only where `Problem.shortest_first_is_best`; see `own_order`.
    """
    if instance.standing is not None:
        if baseline is not None:
            raise InputError(f"a re-plan's baseline is to carry on, so it takes no {option('baseline')}")
        return "plan", instance.remainder.plan(instance.standing.orders).manufacturer_order
    baseline, problem = instance.shop.baseline if baseline is None else baseline, instance.problem
    if not (isinstance(baseline, str) and baseline in BASELINES):
        return "plan", saved_orders(baseline, instance, "baseline").manufacturer_order
    if baseline == "own":
        return baseline, problem.shortest_first()
    return baseline, np.argsort(problem.due, kind="stable") if baseline == "due" else np.arange(problem.size)


def saved_orders(plan: Any, instance: Instance, keyword: str) -> Plan:
    from negsched.files.saved_plan.orders import orders_in

    if isinstance(plan, str) and not Path(plan).suffix and not Path(plan).exists():
        choices = f"{', '.join(BASELINES)} or " if keyword == "baseline" else ""
        raise InputError(f"{option(keyword)} takes {choices}a saved plan, not {plan!r}")
    return instance.remainder.plan(orders_in(plan, instance))


def first_plan(problem: Problem) -> Incumbent:
    """Start from a plan that needs no search, so that even the earliest stop has an answer."""
    order = problem.shortest_first() if problem.fixed_order is None else problem.fixed_order
    return Incumbent(problem, Plan(order, order), simple_bound(problem))


def own_problem(problem: Problem) -> Problem:
    """Return the problem in which only the manufacturer's cost counts."""
    nothing = np.zeros(problem.size, np.int64)
    unused: dict[str, Any] = dict.fromkeys(("transport_lag", "fixed_penalty", "penalty_cap", "stage"))
    return replace(
        problem,
        distributor_time=nothing,
        weight=nothing,
        manufacturer_rate=problem.manufacturer_rate or 1,
        stages=(problem.stages[0], Stage()),
        **unused,
    )


def own_order(problem: Problem, budget: Budget) -> tuple[IntArray, int]:
    """Search for the manufacturer's cheapest order. Return it, and a bound on its cost in any order."""
    from negsched.heuristic.tidying import tidy
    from negsched.solving.tuned import optimise

    own = first_plan(own_problem(problem))
    if math.isinf(budget.deadline) and budget.iterations is None:
        budget = replace(budget, stall=budget.stall or _STALL)
    optimise(own, budget)
    order = tidy(own.problem, own.plan, problem.shortest_first()).manufacturer_order
    return order, own.bound if problem.manufacturer_rate else 0
