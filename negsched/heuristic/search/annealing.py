"""Simulated annealing on a stretch of both orders."""

from typing import NamedTuple

import numpy as np

from negsched.exact.smith import smith_order
from negsched.heuristic.search.floor import Floor, grouping
from negsched.heuristic.search.moves import Menu, propose
from negsched.heuristic.search.splitmix import RandomState, new_random_state, random_bits
from negsched.heuristic.search.state import REJECTED, Span, State, price_delays
from negsched.heuristic.search.trial import attempt, load
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.timing import Jobs
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import lean_kernel

_CURRENT, _BEST = 0, 1
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096)
_STEPS_PER_CALL = 20_000_000
"""A move takes at most some hundred steps plus one a job; this keeps a call to hundredths of a second."""


class Cooling(NamedTuple):
    """The temperature falls from `heat` to 0 over `moves` moves; a call makes moves `first` to `stop`."""

    heat: float
    moves: int
    first: int
    stop: int


def typical_cost(problem: Problem) -> float:
    """Return what delaying a typical job by a typical job costs. Temperatures are multiples of it."""
    made, shipped = problem.manufacturer_time.mean(), problem.distributor_time.mean()
    at_manufacturer = (
        problem.manufacturer_rate * problem.holding_cost.mean() * made if problem.fixed_order is None else 0.0
    )
    # A few very heavy jobs are simply kept on time, so they must not set the temperature.
    weights = problem.weight + problem.fixed_penalty / max(5 * (made + shipped), 1)
    logs = np.log(weights[weights > 0])
    weight = min(weights.mean(), 1.25 * np.exp(logs.sum() / max(len(logs), 1)))
    return float(at_manufacturer + weight * (made + shipped) / 2)


class Annealer:
    """One worker's annealing, with its own state and random numbers."""

    def __init__(self, problem: Problem, *seeds: int) -> None:
        self._problem = problem
        self._jobs, self._floor = problem.jobs, Floor.of(problem)
        self._state = State.empty(problem.size)
        self._rng = new_random_state(*seeds)

    def anneal(self, plan: Plan, first: int, length: int, heat: float, moves: int, budget: Budget) -> Plan:
        """Return the best plan met while moving the `length` jobs from the distributor's place `first`."""
        problem, state = self._problem, self._state
        if length < 2:
            return plan
        grouped = grouping(problem, plan) if len(problem.stages) > 2 else np.arange(problem.size)
        best = Plan(plan.manufacturer_order.copy(), plan.distributor_order[grouped])
        costs = np.full(2, load(self._jobs, self._floor, state, best), np.int64)
        moving = plan.distributor_order[first : first + length]
        # The manufacturer's stretch is where these jobs are typically made.
        places = np.sort(state.manufacturer.place[moving])
        first_made = min(max(int(places[length // 2]) - length // 2, 0), problem.size - length)
        menu = Menu.of(problem.fixed_order is not None, first_made, np.sort(state.distributor.place[moving]))
        per_call = _STEPS_PER_CALL // (200 + problem.size // 4) // (1 if problem.classic else 4)
        for done in range(0, moves, per_call):
            if budget.expired:
                break
            cooling = Cooling(heat, moves, done, min(done + per_call, moves))
            _anneal(self._jobs, self._floor, state, menu, cooling, _EXPONENTIAL, self._rng, best, costs)
        best.distributor_order[grouped] = best.distributor_order.copy()
        return best_response(problem, best)


def best_response(problem: Problem, plan: Plan) -> Plan:
    """Give the manufacturer its cheapest order that keeps the distributor's start times: Smith's rule."""
    if problem.fixed_order is not None:
        return plan
    order, heap = np.empty((2, problem.size), np.int64)
    if problem.classic:
        deadline = problem.timetable(plan).distributor_start
        smith_order(problem.manufacturer_time, deadline, plan.distributor_order, order, heap)
        return Plan(order, plan.distributor_order)
    line = problem.stages[0]
    if len(line.ready) > 1 or not line.pauses or problem.uses("release_time", "holding_cost", "made_at"):
        return plan
    deadline = np.minimum(problem.timetable(plan).distributor_start - problem.transport_lag, problem.deadline)
    deadline = line.open_before(deadline) - line.open_before(np.array(line.ready))
    if smith_order(problem.manufacturer_time, deadline, np.argsort(deadline, kind="stable"), order, heap):
        return min(Plan(order, plan.distributor_order), plan, key=problem.cost)
    return plan


@lean_kernel
def _anneal(
    jobs: Jobs,
    floor: Floor | None,
    state: State,
    menu: Menu,
    cooling: Cooling,
    exponential: FloatArray,
    rng: RandomState,
    best: Plan,
    costs: IntArray,
) -> None:
    size = len(jobs.due)
    nearby = Span(max(menu.shipped[0] - menu.length, 0), min(menu.shipped[0] + 2 * menu.length, size))
    cost, temperature = costs[_CURRENT], 0.0
    next_copy = next_pricing = cooling.first
    for move in range(cooling.first, cooling.stop):
        if move >= next_pricing:
            if floor is None:
                price_delays(jobs, state, nearby)
            next_pricing = move + menu.length
            temperature = cooling.heat * (1 - move / cooling.moves) ** 3
        made, shipped = propose(jobs, floor, state, menu, rng)
        allowance = temperature * exponential[random_bits(rng) & 4095]
        change = attempt(jobs, floor, state, made, shipped, allowance)
        if change != REJECTED:
            cost += change
        # An equal plan replaces the best at the very end, so that the search drifts along plateaus.
        if (cost < costs[_BEST] and move >= next_copy) or (
            cost <= costs[_BEST] and move == cooling.moves - 1
        ):
            costs[_BEST], next_copy = cost, move + size // 16
            for place in range(size):
                best.manufacturer_order[place] = state.manufacturer.order[place]
                best.distributor_order[place] = state.distributor.order[place]
    costs[_CURRENT] = cost
