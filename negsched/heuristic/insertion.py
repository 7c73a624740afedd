"""Puts new jobs into a good plan, each where it costs least (as in Nawaz, Enscore and Ham 1983)."""

from collections.abc import Callable

import numpy as np

from negsched.model.problem import Plan, Problem

_PLACES = 12


def inserted(problem: Problem, plan: Plan, job: int) -> Plan:
    """Return a plan no dearer than `plan`, in which only `job` has other places. Places are sampled."""
    made, shipped = (order[order != job] for order in plan)
    times = problem.timetable(plan)
    free = np.maximum.accumulate(np.append(0, times.manufacturer_end[made]))
    starts = np.maximum.accumulate(times.distributor_start[shipped])

    def placed(first: int, wait: int) -> Plan:
        """At the distributor the job lets `wait` more jobs pass than start before it can arrive."""
        arrival = max(free[first], problem.release_time[job]) + problem.manufacturer_time[job]
        second = np.searchsorted(starts, arrival + problem.transport_lag[job]) + wait
        return Plan(np.insert(made, first, job), np.insert(shipped, np.clip(second, 0, len(shipped)), job))

    first = _best_place(lambda place: problem.cost(placed(place, 0)), len(made))
    wait = _best_place(lambda place: problem.cost(placed(first, place - 1)), len(shipped)) - 1
    return min(plan, placed(first, wait), key=problem.cost)


def _best_place(cost: Callable[[int], int], last: int) -> int:
    """Try places all along, and more near the front, where rush orders go. Then close in on the best."""
    tried = {*np.linspace(0, last, _PLACES).astype(int), *np.geomspace(1, last + 1, _PLACES).astype(int) - 1}
    costs = {int(place): cost(int(place)) for place in sorted(tried)}
    step = last // _PLACES + 1
    while step:
        best = min(costs, key=costs.__getitem__)
        costs |= {at: cost(at) for at in (best - step, best + step) if 0 <= at <= last and at not in costs}
        step //= 2
    return min(costs, key=costs.__getitem__)
