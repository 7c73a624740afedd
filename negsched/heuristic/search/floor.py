"""The incremental evaluation of a trial move in a real shop.

With releases, several machines or jobs that cannot pause, a change does not end where the move does. So each
firm's list schedule is followed on until its machines are free at the same times as before. The distributors'
orders lie one after another in `state.distributor`.
"""

from typing import NamedTuple

import numpy as np

from negsched.heuristic.search.state import REJECTED, Line, Span, State
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.timing import (
    Jobs,
    ShopArrays,
    earliest_slot,
    holding_rate,
    is_made,
    making_cost,
    making_slot,
    occupy,
    open_before,
    tardiness_cost,
)
from negsched.runtime.kernel import inlined, subkernel

_REACH = 12
"""A move that still looks bad this many jobs past its end is given up."""


class Floor(NamedTuple):
    """What a real shop adds to the search's `State`."""

    shop: ShopArrays
    machines: IntArray  # by line and place: when the machines are free for the job there, rising, then NEVER
    free: IntArray  # the same for the job under study
    first_place: IntArray  # by distributor's stage, and one more
    retimed: (
        IntArray  # by stage: the first place, and the one after the last, whose times the trial may change
    )
    touched: IntArray  # how many distributors have such places, then their stages
    spent: IntArray  # the manufacturer's cost, and the trial's change to it

    @staticmethod
    def of(problem: Problem) -> "Floor | None":
        if (shop := problem.shop) is None:
            return None
        stages, width = shop.ready.shape
        first_place = np.searchsorted(np.sort(problem.stage), np.arange(stages + 1))
        shapes = ((2, problem.size + 1, width), width, (stages, 2), stages + 1, 2)
        machines, free, *rest = (np.zeros(shape, np.int64) for shape in shapes)
        return Floor(shop, machines, free, first_place, *rest)


def grouping(problem: Problem, plan: Plan) -> IntArray:
    """Return the places of `plan`'s distributor's order, one distributor after another."""
    return np.argsort(problem.stage[plan.distributor_order], kind="stable")


@inlined
def _copy(source: IntArray, target: IntArray) -> None:
    for machine in range(len(source)):
        target[machine] = source[machine]


@inlined
def _drift(free: IntArray, before: IntArray) -> int:
    """Return 0 if the machines are free as before, 1 if none is free sooner, else 2 or 3."""
    drift = 0
    for machine in range(len(free) - 1):
        drift |= (free[machine] > before[machine]) + 2 * (free[machine] < before[machine])
    return drift


@inlined
def _is_ahead(floor: Floor, stage: int, before: IntArray) -> bool:
    """Whether the machines have, in all, lost less open time than before."""
    lead = 0
    for machine in range(floor.shop.stages[stage].machines):
        lead += open_before(floor.shop, stage, before[machine])
        lead -= open_before(floor.shop, stage, floor.free[machine])
    return lead > 0


@subkernel
def load_shop(jobs: Jobs, floor: Floor, state: State, plan: Plan) -> int:
    size, cost = len(jobs.due), 0
    _copy(floor.shop.ready[0], floor.machines[0, 0])
    _copy(floor.shop.ready[0], floor.free)
    for place in range(size):
        job = state.manufacturer.trial[place] = plan.manufacturer_order[place]
        state.distributor.trial[place] = plan.distributor_order[place]
        state.trial_delivery[job] = _make(jobs, floor, job)
        cost += making_cost(jobs, floor.shop, job, state.trial_delivery[job])
    floor.spent[0], floor.spent[1] = 0, cost
    floor.retimed[0, 0], floor.retimed[0, 1], floor.touched[0] = 0, size, 0
    for stage in range(1, len(floor.shop.stages)):
        first = floor.first_place[stage]
        if first < floor.first_place[stage + 1]:
            _copy(floor.shop.ready[stage], floor.machines[1, first])
            _touch(floor, stage, first, floor.first_place[stage + 1])
    accept_in_shop(jobs, floor, state)
    for place in range(size):
        cost += state.penalty[place]
    return cost


@inlined
def _make(jobs: Jobs, floor: Floor, job: int) -> int:
    end = making_slot(jobs, floor.shop, job, floor.free[0])[1]
    if not is_made(floor.shop, job):
        occupy(floor.free, end)
    return end


@inlined
def _ship(jobs: Jobs, floor: Floor, state: State, stage: int, job: int) -> int:
    ready = max(floor.free[0], state.trial_delivery[job] + floor.shop.terms[job].transport_lag)
    end = earliest_slot(floor.shop, stage, ready, jobs.distributor_time[job])[1]
    occupy(floor.free, end)
    return tardiness_cost(jobs, floor.shop, job, end)


@inlined
def _touch(floor: Floor, stage: int, first: int, stop: int) -> None:
    if floor.retimed[stage, 1] == 0:
        floor.touched[0] += 1
        floor.touched[floor.touched[0]], floor.retimed[stage, 0] = stage, first
    floor.retimed[stage, 0] = min(floor.retimed[stage, 0], first)
    floor.retimed[stage, 1] = max(floor.retimed[stage, 1], stop)


@inlined
def evaluate_in_shop(
    jobs: Jobs, floor: Floor, state: State, made: Span, shipped: Span, allowance: float
) -> int:
    """Return the trial's change of cost, or REJECTED if it breaks a limit or seems to exceed `allowance`."""
    reach = _REACH
    while True:
        change, whole = _follow_manufacturer(jobs, floor, state, made, reach)
        if change == REJECTED:
            return change
        if shipped.first < shipped.stop:
            stage = floor.shop.terms[state.distributor.trial[shipped.first]].stage
            _touch(floor, stage, shipped.first, shipped.stop)
        for index in range(1, floor.touched[0] + 1):
            hope = allowance - change if index == floor.touched[0] else np.inf
            more, rejoined = _follow_distributor(jobs, floor, state, floor.touched[index], reach, hope)
            if more == REJECTED:
                return more
            change, whole = change + more, whole and rejoined
        if whole:
            return change
        if change > allowance:
            return REJECTED
        _forget_spans(floor)
        reach = len(jobs.due)


@inlined
def _follow_manufacturer(jobs: Jobs, floor: Floor, state: State, made: Span, reach: int) -> tuple[int, bool]:
    """Return the change in the manufacturer's cost, and whether that is all of it."""
    size, place, change = len(jobs.due), made.first, 0
    floor.retimed[0, 0] = floor.retimed[0, 1] = place
    floor.spent[1] = 0
    if made.first == made.stop:
        return 0, True
    _copy(floor.machines[0, place], floor.free)
    while place < made.stop or (place < size and _drift(floor.free, floor.machines[0, place])):
        if place == made.stop + reach and not _is_ahead(floor, 0, floor.machines[0, place]):
            return change, False
        job = state.manufacturer.trial[place]
        end = state.trial_delivery[job] = _make(jobs, floor, job)
        place += 1
        floor.retimed[0, 1] = place
        if end != state.delivery[job]:
            terms, turn = floor.shop.terms[job], state.distributor.place[job]
            if end > max(terms.deadline, state.delivery[job]):
                return REJECTED, True
            change += holding_rate(jobs, floor.shop, job) * (end - state.delivery[job])
            # A delivery matters only if the distributor waited for it, or would have to now.
            if max(end, state.delivery[job]) + terms.transport_lag > state.free_at[turn]:
                _touch(floor, terms.stage, turn, turn + 1)
    floor.spent[1] = change
    overspent = change > 0 and floor.spent[0] + change > floor.shop.manufacturer_limit
    return REJECTED if overspent else change, True


@inlined
def _follow_distributor(
    jobs: Jobs, floor: Floor, state: State, stage: int, reach: int, allowance: float
) -> tuple[int, bool]:
    place, stop, last, change = (
        floor.retimed[stage, 0],
        floor.retimed[stage, 1],
        floor.first_place[stage + 1],
        0,
    )
    _copy(floor.machines[1, place], floor.free)
    while place < last:
        if place >= stop:
            drift = _drift(floor.free, floor.machines[1, place])
            if drift == 0:
                break
            if drift == 1 and change > allowance:
                return REJECTED, True
            if place == stop + reach and not _is_ahead(floor, stage, floor.machines[1, place]):
                return change, False
        change += _ship(jobs, floor, state, stage, state.distributor.trial[place]) - state.penalty[place]
        place += 1
    floor.retimed[stage, 1] = place
    return change, True


@inlined
def _forget_spans(floor: Floor) -> None:
    for index in range(1, floor.touched[0] + 1):
        floor.retimed[floor.touched[index], 1] = 0
    floor.touched[0] = 0


@inlined
def _settle(line: Line, place: int) -> int:
    job = line.order[place] = line.trial[place]
    line.place[job] = place
    return job


@subkernel
def accept_in_shop(jobs: Jobs, floor: Floor, state: State) -> None:
    _copy(floor.machines[0, floor.retimed[0, 0]], floor.free)
    for place in range(floor.retimed[0, 0], floor.retimed[0, 1]):
        job = _settle(state.manufacturer, place)
        _copy(floor.free, floor.machines[0, place])
        state.delivery[job] = _make(jobs, floor, job)
    floor.spent[0] += floor.spent[1]
    for index in range(1, floor.touched[0] + 1):
        stage = floor.touched[index]
        _copy(floor.machines[1, floor.retimed[stage, 0]], floor.free)
        for place in range(floor.retimed[stage, 0], floor.retimed[stage, 1]):
            _copy(floor.free, floor.machines[1, place])
            state.free_at[place] = floor.free[0]
            state.penalty[place] = _ship(jobs, floor, state, stage, _settle(state.distributor, place))
    _forget_spans(floor)


@inlined
def reject_in_shop(floor: Floor, state: State) -> None:
    """Undo what the trial did beyond its own spans."""
    for place in range(floor.retimed[0, 0], floor.retimed[0, 1]):
        job = state.manufacturer.trial[place]
        state.trial_delivery[job] = state.delivery[job]
    _forget_spans(floor)
