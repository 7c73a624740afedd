"""Iterated dynasearch (Congram, Potts and van de Velde 2002), for a distributor that never waits.

One step makes the best set of swaps and shifts on stretches that do not overlap, found by dynamic
programming. Stretches are independent only because no job waits for a delivery.
"""

from typing import NamedTuple

import numpy as np

from negsched.heuristic.search.splitmix import RandomState, below, new_random_state
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.timing import Jobs
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import inlined, lean_kernel

_SWAP, _POSTPONE, _ADVANCE = range(3)
_PAIRS_PER_CALL = 300_000
_KICKS_FROM_BEST = 12


class Places(NamedTuple):
    """By place in the order."""

    time: IntArray
    weight: IntArray
    lateness: IntArray  # end less due date; negative if early
    end: IntArray
    tardy_weight: IntArray  # of the tardy jobs before the place
    relief: IntArray  # what the jobs after the place, up to the one under study, gain if it is postponed
    gain: IntArray  # the most that can be gained before the place
    move: IntArray  # the last move of that best set: 3 * its first place + its kind, or -1


class Dynasearch:
    """One worker's walk from local optimum to local optimum."""

    def __init__(self, problem: Problem, *seeds: int) -> None:
        self._jobs = problem.jobs
        self._rng = new_random_state(*seeds)
        self._places = Places(*np.zeros((8, problem.size + 1), np.int64))
        self._current: IntArray | None = None

    def walk(self, plan: Plan, kicks: int, budget: Budget) -> Plan:
        """Go on for `kicks` kicks, and return the best plan met, `plan` included."""
        best = plan.distributor_order.copy()
        if self._current is None:
            self._current = best.copy()
        per_call = _PAIRS_PER_CALL // len(best) ** 2 + 1
        for done in range(0, kicks, per_call):
            if not budget.expired:
                _walk(
                    self._jobs,
                    self._places,
                    self._current,
                    best,
                    done,
                    min(done + per_call, kicks),
                    self._rng,
                )
        return Plan(plan.manufacturer_order, best)


@lean_kernel
def _walk(
    jobs: Jobs, places: Places, order: IntArray, best: IntArray, first: int, stop: int, rng: RandomState
) -> None:
    size, best_cost = len(order), _tabulate(jobs, places, best)
    for kick in range(first, stop):
        cost = _tabulate(jobs, places, order)
        while _improve(places, order):
            cost = _tabulate(jobs, places, order)
        if cost <= best_cost or kick % _KICKS_FROM_BEST == _KICKS_FROM_BEST - 1:
            source, target = (order, best) if cost <= best_cost else (best, order)
            best_cost = min(cost, best_cost)
            for place in range(size):
                target[place] = source[place]
        _sort_punctual_jobs(jobs, order, rng)
        for _ in range(3 + below(rng, 6)):
            one, other = below(rng, size), below(rng, size)
            order[one], order[other] = order[other], order[one]


@inlined
def _sort_punctual_jobs(jobs: Jobs, order: IntArray, rng: RandomState) -> None:
    """Exchange neighbours that are on time either way, mostly towards due-date order, to cross plateaus."""
    for _ in range(4):
        clock = 0
        for place in range(len(order) - 1):
            one, other = order[place], order[place + 1]
            end = clock + jobs.distributor_time[one] + jobs.distributor_time[other]
            if end <= jobs.due[one] and (jobs.due[other] < jobs.due[one] or below(rng, 8) == 0):
                order[place], order[place + 1] = other, one
            clock += jobs.distributor_time[order[place]]


@lean_kernel
def _tabulate(jobs: Jobs, places: Places, order: IntArray) -> int:
    clock = cost = 0
    for place in range(len(order)):
        job = order[place]
        clock += jobs.distributor_time[job]
        places.time[place], places.weight[place] = jobs.distributor_time[job], jobs.weight[job]
        places.end[place], places.lateness[place] = clock, clock - jobs.due[job]
        places.tardy_weight[place + 1] = places.tardy_weight[place] + jobs.weight[job] * (
            clock > jobs.due[job]
        )
        places.relief[place] = 0
        cost += jobs.weight[job] * max(clock - jobs.due[job], 0)
    return cost


@inlined
def _extra(places: Places, place: int, delay: int) -> int:
    """Return what it costs to end the job at `place` later by `delay`, which may be negative."""
    return places.weight[place] * (max(places.lateness[place] + delay, 0) - max(places.lateness[place], 0))


@lean_kernel
def _improve(places: Places, order: IntArray) -> bool:
    """Make the best set of independent moves, and say whether it gained anything."""
    time, end = places.time, places.end
    for last in range(len(order)):
        best, best_move, pushed_back = places.gain[last], -1, 0
        for first in range(last - 1, -1, -1):
            postponed = places.gain[first] - _extra(places, first, end[last] - end[first])
            places.relief[first] -= _extra(places, last, -time[first])
            if postponed + places.relief[first] > best:
                best, best_move = postponed + places.relief[first], 3 * first + _POSTPONE
            advanced = -_extra(places, last, end[first] - time[first] + time[last] - end[last])
            pushed_back += _extra(places, first, time[last])
            if places.gain[first] + advanced - pushed_back > best:
                best, best_move = places.gain[first] + advanced - pushed_back, 3 * first + _ADVANCE
            # Costs are convex, so the tardy jobs' weights times the shift bound what those between lose.
            shift, swapped = time[last] - time[first], postponed + advanced
            if swapped - shift * (places.tardy_weight[last] - places.tardy_weight[first + 1]) > best and (
                shift >= 0 or swapped + places.relief[first] > best
            ):
                for between in range(np.uint64(first + 1), np.uint64(last)):
                    swapped -= _extra(places, between, shift)
                if swapped > best:
                    best, best_move = swapped, 3 * first + _SWAP
        places.gain[last + 1], places.move[last] = best, best_move

    last = len(order) - 1
    while last > 0:
        if places.move[last] >= 0:
            first, kind = divmod(places.move[last], 3)
            if kind == _SWAP:
                order[first], order[last] = order[last], order[first]
            else:
                for step in range(last - first):
                    place = first + step if kind == _POSTPONE else last - 1 - step
                    order[place], order[place + 1] = order[place + 1], order[place]
            last = first
        last -= 1
    return places.gain[len(order)] > 0
