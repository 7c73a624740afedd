"""Bounds on what a set of jobs still costs, from sequencing one firm's work alone (Held and Karp 1962)."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Problem
from negsched.model.timing import Jobs, ShopArrays, earliest_slot, making_cost, tardiness_cost
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import lean_kernel

SHIPPING, MAKING, UNQUEUED = range(3)
"""The first measures: a distributor's cost by its queue; the manufacturer's; the distributors' with none."""
_ENTRIES = 2**19
_MOST_CELLS = 256


class Tables(NamedTuple):
    """Costs never fall with time, so a later start costs at least what its cell's first moment does."""

    least: IntArray  # by cell, set of jobs and measure. Under SHIPPING the set is of one distributor's jobs
    weights: IntArray  # by measure: those of the manufacturer's cost and the distributors'
    cell: int


def tabulate(problem: Problem, horizon: int, weights: list[list[int]], budget: Budget) -> Tables:
    """Return the first measures and one for each pair of `weights`. An expired budget leaves zeros."""
    assert problem.shop is not None
    cells = min(max(_ENTRIES >> problem.size, 4), _MOST_CELLS, horizon + 1)
    measures = np.array([[0, 1], [1, 0], [0, 1], *weights], np.int64)
    least = np.zeros((cells, 1 << problem.size, len(measures)), np.int64)
    tables, scratch = Tables(least, measures, horizon // cells + 1), np.zeros((2, least.shape[1]), np.int64)
    arrival = problem.release_time.clip(min=0) + problem.manufacturer_time + problem.transport_lag
    for cell in range(cells):
        for stage in range(len(problem.stages)) if not budget.expired else ():
            jobs = np.flatnonzero(problem.stage == stage) if stage else np.arange(problem.size)
            ready, time = (
                (arrival, problem.distributor_time)
                if stage
                else (problem.release_time, problem.manufacturer_time)
            )
            _fill(
                problem.jobs, problem.shop, tables, cell, stage, int((1 << jobs).sum()), ready, time, scratch
            )
    return tables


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
    scratch: IntArray,
) -> None:
    """Some job of each set ends last, and no sooner than all the set's work can be done."""
    least, work, soonest, firm = tables.least[cell], scratch[0], scratch[1], shop.stages[stage]
    start = soonest[0] = cell * tables.cell
    first, stop = (SHIPPING, MAKING) if stage else (MAKING, len(tables.weights))
    group = members & -members
    while group:
        soonest[group] = NEVER
        for measure in range(first, stop):
            least[group, measure] = NEVER
        for job in range(len(time)):
            if not group >> job & 1:
                continue
            others = group ^ 1 << job
            work[group] = work[others] + time[job]
            free = soonest[others] if firm.machines == 1 else start
            end = earliest_slot(shop, stage, max(free, ready[job]), time[job])[1]
            share = -(-work[group] // firm.machines)
            if firm.machines > 1:
                end = max(end, earliest_slot(shop, stage, start, share)[1] if firm.pauses else start + share)
            soonest[group], making = min(soonest[group], end), 0
            if stage == 0:
                making, terms = making_cost(jobs, shop, job, end), shop.terms[job]
                end = earliest_slot(shop, terms.stage, end + terms.transport_lag, jobs.distributor_time[job])[
                    1
                ]
            penalty = tardiness_cost(jobs, shop, job, end)
            for measure in range(first, stop):
                cost = tables.weights[measure, 0] * making + tables.weights[measure, 1] * penalty
                least[group, measure] = min(least[group, measure], least[others, measure] + cost)
        group = (group - members) & members
