"""A planner's own change to a plan: one job to another place in one firm's order."""

from dataclasses import replace

import numpy as np

from negsched.model.numbers import IntArray
from negsched.model.problem import Plan
from negsched.model.result import Outcome, Result
from negsched.model.shop import FIRMS

_PLACES_TRIED = 24


def queue(result: Result, job: int, side: int) -> IntArray:
    """Return the running order of the job's own firm: the manufacturer (`side` 0) or its distributor."""
    order, stage = result.timetable.plan[side], result.instance.problem.stage
    return order[stage[order] == stage[job]] if side else order


def place_of(job: int, order: IntArray) -> int:
    return int(np.flatnonzero(order == job)[0])


def moved(result: Result, job: int, side: int, place: int, others_follow: bool) -> Result:
    """Return the result with `job` at `place`, from 0, in its firm's order, and every time worked out again.

    With `others_follow` the other firm moves that job too, where a place among those tried is cheaper.
    """
    rest, orders = result.instance.remainder, list(result.timetable.plan)
    orders[side] = _put(orders[side], job, int(queue(result, job, side)[place]))
    plans, other = [Plan(*orders)], orders[1 - side]
    if others_follow and not is_kept(result, job, 1 - side):
        tried = (_put(other, job, each) for each in _rivals(job, orders[side], other))
        plans = [Plan(each, orders[1]) if side else Plan(orders[0], each) for each in tried]
    best = min(map(rest.plan, plans), key=rest.problem.cost)
    edited = Outcome(result.instance, rest.timetable(best), result.exact_bound)
    if result.instance.standing is not None:
        from negsched.solving.steadiness import steadied

        edited = steadied(edited)
    return replace(result, timetable=edited.timetable, proposal=edited, method="edited", interrupted=False)


def is_kept(result: Result, job: int, side: int) -> bool:
    """Whether a re-plan keeps this work as it is. Such work comes first in its firm's order."""
    standing = result.instance.standing
    return standing is not None and job in standing.kept[FIRMS[side]]


def _put(order: IntArray, job: int, rival: int) -> IntArray:
    """Give `job` the place of `rival`, which shifts toward where `job` was."""
    return np.insert(order[order != job], place_of(rival, order), job)


def _rivals(job: int, leading: IntArray, following: IntArray) -> list[int]:
    """Return the jobs whose place to try: its own first, to win ties, and then its new neighbours'."""
    place, reach = place_of(job, leading), _PLACES_TRIED // 2
    near = leading[max(place - reach, 0) : place + reach + 1].tolist()
    at, number = place_of(job, following), np.argsort(following)
    return sorted(near, key=lambda each: abs(number[each] - at))
