"""Bounds on what a set of jobs still costs, from sequencing one firm's work alone (Held and Karp 1962)."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Problem
from negsched.model.timing import Jobs, ShopArrays, earliest_slot, making_cost, tardiness_cost
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import inlined, lean_kernel

SHIPPING, MAKING, UNQUEUED = range(3)
"""The first measures: a distributor's cost by its queue; the manufacturer's; the distributors' with none."""
_MOST_ENTRIES, _MOST_CELLS = 2**20, 512


class Tables(NamedTuple):
    """Costs never fall with time, so a later start costs at least what its cell's first moment does."""

    one: IntArray  # by cell, set and measure, on one machine. A set under SHIPPING is of one distributor
    others: IntArray  # the same on all of the firm's machines but one
    weights: IntArray  # by measure: those of the manufacturer's cost and the distributors'
    cell: int


def tabulate(
    problem: Problem, horizon: int, weights: list[list[int]], steps: float, budget: Budget
) -> Tables:
    """Return the first measures and one for each pair of `weights`, in as many cells as `steps` allow.

    An expired budget leaves zeros.
    """
    assert problem.shop is not None
    jobs = [
        np.arange(problem.size),
        *(np.flatnonzero(problem.stage == each) for each in range(1, len(problem.stages))),
    ]
    machines = [min(len(stage.ready) - 1, len(own)) for stage, own in zip(problem.stages, jobs, strict=True)]
    splits = sum(max(count - 1, 0) * 3 ** len(own) for count, own in zip(machines, jobs, strict=True))
    affordable = steps / (splits + (4 * problem.size << problem.size))
    cells = max(int(min(affordable, _MOST_ENTRIES >> problem.size, _MOST_CELLS, horizon + 1)), 2)
    measures = np.array([[0, 1], [1, 0], [0, 1], *weights], np.int64)
    one, others = np.zeros((2, cells, 1 << problem.size, len(measures)), np.int64)
    tables, soonest = Tables(one, others, measures, horizon // cells + 1), np.zeros(one.shape[1], np.int64)
    made = problem.release_time.clip(min=0) + problem.manufacturer_time
    arrival = np.where(problem.made_at < 0, made, problem.made_at) + problem.transport_lag
    work = [(problem.release_time, problem.manufacturer_time), (arrival, problem.distributor_time)]
    for cell, stage in np.ndindex(cells, len(jobs)):
        if not budget.expired:
            members = int((1 << jobs[stage]).sum())
            ready, time = work[stage > 0]
            assert problem.shop is not None
            _fill(problem.jobs, problem.shop, tables, cell, stage, members, ready, time, soonest)
            for count in range(machines[stage]):
                _add_machine(one[cell], others[cell], members, stage, count == 0)
    return tables


@inlined
def _measures(stage: int, count: int) -> tuple[int, int]:
    return (SHIPPING, MAKING) if stage else (MAKING, count)


@lean_kernel
def _fill(
    jobs: Jobs,
    shop: ShopArrays,
    tables: Tables,
    cell: int,
    stage: int,
    members: int,
    ready: IntArray,
    time: IntArray,
    soonest: IntArray,
) -> None:
    """Some job of each set is last, and starts no sooner than the rest of the set can be done."""
    least, group, soonest[0] = tables.one[cell], members & -members, cell * tables.cell
    first, stop = _measures(stage, len(tables.weights))
    while group:
        soonest[group] = NEVER
        for measure in range(first, stop):
            least[group, measure] = NEVER
        for job in range(len(time)):
            if not group >> job & 1:
                continue
            rest, terms, making = group ^ 1 << job, shop.terms[job], 0
            end = earliest_slot(shop, stage, max(soonest[rest], ready[job]), time[job])[1]
            soonest[group] = min(soonest[group], end)
            if stage == 0:
                making = making_cost(jobs, shop, job, end)
                end = earliest_slot(shop, terms.stage, end + terms.transport_lag, jobs.distributor_time[job])[
                    1
                ]
            penalty = tardiness_cost(jobs, shop, job, end)
            for measure in range(first, stop):
                cost = tables.weights[measure, 0] * making + tables.weights[measure, 1] * penalty
                least[group, measure] = min(least[group, measure], least[rest, measure] + cost)
        group = (group - members) & members


@lean_kernel
def _add_machine(one: IntArray, others: IntArray, members: int, stage: int, is_first: bool) -> None:
    """Larger sets go first, so that each reads its subsets as they were."""
    first, stop = _measures(stage, one.shape[1])
    group = members
    while group:
        if is_first:
            for measure in range(first, stop):
                others[group, measure] = one[group, measure]
        else:
            _try_splits(one, others, group, first, stop, others[group])
        group = (group - 1) & members


@inlined
def _try_splits(one: IntArray, others: IntArray, group: int, first: int, stop: int, least: IntArray) -> None:
    part = group
    while part:
        for measure in range(first, stop):
            least[measure] = min(least[measure], one[part, measure] + others[group ^ part, measure])
        part = (part - 1) & group


@inlined
def look_up(tables: Tables, free: IntArray, group: int, first: int, stop: int, least: IntArray) -> None:
    """Write the group's measures from `first` to `stop` into `least`, for machines `free` at these times."""
    cell = min(free[0] // tables.cell, len(tables.one) - 1)
    later = min(free[min(1, len(free) - 1)] // tables.cell, len(tables.one) - 1)
    for measure in range(first, stop):
        least[measure] = (
            tables.others[later, group, measure] if len(free) > 1 else tables.one[cell, group, measure]
        )
    if len(free) > 1:
        _try_splits(tables.one[cell], tables.others[later], group, first, stop, least)
