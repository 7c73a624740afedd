"""When work ends and what that costs each firm: the one statement of the model that all solvers share.

Stage 0 is the manufacturer, and the stages from 1 on are the distributors. Every function takes the shop as
its arrays, or as None for the paper's model. Numba compiles the two apart, so that model pays nothing for
the wider one. Ends and costs never fall as time goes on; every bound and dominance rule rests on that.
"""

from typing import Any, NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, IntArray
from negsched.runtime.kernel import inlined, lean_kernel

Records = Any
"""A NumPy record array, whose fields kernels read as attributes."""


class Jobs(NamedTuple):
    """What every job has, in ticks and whole costs."""

    manufacturer_time: IntArray
    distributor_time: IntArray
    due: IntArray
    weight: IntArray
    manufacturer_rate: int


class ShopArrays(NamedTuple):
    """What a real shop adds. `Problem` explains the fields of `terms`."""

    terms: Records  # by job
    stages: Records  # machines, pauses, always_open, and where the stage's stretches and buckets are
    stretches: Records  # opens, closes, and the stage's open time `before`; each stage's last never closes
    buckets: IntArray  # by time >> shift: the first stretch that can close after that time
    ready: IntArray  # by stage, rising: when its machines are first free; then NEVER, at least once
    manufacturer_limit: int


def records(**columns: Any) -> Records:
    return np.rec.fromarrays(list(columns.values()), dtype=[(name, np.int64) for name in columns])


@inlined
def stretch_at(shop: ShopArrays, stage: int, time: int) -> int:
    """Return the first stretch that closes after `time`."""
    firm = shop.stages[stage]
    index = shop.buckets[firm.first_bucket + min(time >> firm.shift, firm.last_bucket)]
    while shop.stretches[index].closes <= time:
        index += 1
    return index


@inlined
def open_before(shop: ShopArrays, stage: int, time: int) -> int:
    """Return how much of the time before `time` the stage is open."""
    if shop.stages[stage].always_open:
        return time
    stretch = shop.stretches[stretch_at(shop, stage, time)]
    return stretch.before + max(time - stretch.opens, 0)


@inlined
def earliest_slot(shop: ShopArrays | None, stage: int, ready: int, length: int) -> tuple[int, int]:
    """Return the start and end of work that may start at `ready`. It starts at an open moment."""
    if shop is None:
        return ready, ready + length
    if shop.stages[stage].always_open:
        return ready, ready + length
    stretches, index = shop.stretches, stretch_at(shop, stage, ready)
    start = resumed = max(ready, stretches[index].opens)
    while resumed + length > stretches[index].closes:
        if shop.stages[stage].pauses:
            length -= stretches[index].closes - resumed
        else:
            start = stretches[index + 1].opens
        index += 1
        resumed = stretches[index].opens
    return start, resumed + length


@inlined
def latest_slot(shop: ShopArrays | None, stage: int, deadline: int, length: int) -> tuple[int, int]:
    """Return the start and end of the last slot that ends by `deadline`. There must be one."""
    if shop is None:
        return deadline - length, deadline
    if shop.stages[stage].always_open:
        return deadline - length, deadline
    # Work ends just after an open tick, but a job of no time ends on one.
    stretches, instant = shop.stretches, 1 if length == 0 else 0
    index = stretch_at(shop, stage, deadline + instant - 1)
    if stretches[index].opens >= deadline + instant:
        index -= 1
    end = paused = min(deadline, stretches[index].closes - instant)
    while paused - length < stretches[index].opens:
        if shop.stages[stage].pauses:
            length -= paused - stretches[index].opens
        else:
            end = stretches[index - 1].closes
        index -= 1
        paused = stretches[index].closes
    return paused - length, end


@inlined
def stage_of(shop: ShopArrays | None, job: int) -> int:
    return 1 if shop is None else shop.terms[job].stage


@inlined
def transport_lag(shop: ShopArrays | None, job: int) -> int:
    return 0 if shop is None else shop.terms[job].transport_lag


@inlined
def is_made(shop: ShopArrays | None, job: int) -> bool:
    """Whether the job's end at the manufacturer is a fact, so that it needs no machine there."""
    return False if shop is None else shop.terms[job].made_at >= 0


@inlined
def making_slot(jobs: Jobs, shop: ShopArrays | None, job: int, free_at: int) -> tuple[int, int]:
    """Return the job's start and end at the manufacturer, on a machine that is free at `free_at`."""
    if shop is None:
        return free_at, free_at + jobs.manufacturer_time[job]
    terms = shop.terms[job]
    if terms.made_at >= 0:
        return terms.made_at, terms.made_at
    return earliest_slot(shop, 0, max(free_at, terms.release_time), jobs.manufacturer_time[job])


@inlined
def holding_rate(jobs: Jobs, shop: ShopArrays | None, job: int) -> int:
    return jobs.manufacturer_rate * (1 if shop is None else shop.terms[job].holding_cost)


@inlined
def making_cost(jobs: Jobs, shop: ShopArrays | None, job: int, end: int) -> int:
    """Return the job's weighted flow time."""
    return holding_rate(jobs, shop, job) * (end - (0 if shop is None else shop.terms[job].release_time))


@inlined
def tardiness_cost(jobs: Jobs, shop: ShopArrays | None, job: int, end: int) -> int:
    tardiness = max(end - jobs.due[job], 0)
    if shop is None:
        return jobs.weight[job] * tardiness
    terms = shop.terms[job]
    return min(terms.fixed_penalty * min(tardiness, 1) + jobs.weight[job] * tardiness, terms.penalty_cap)


@inlined
def occupy(free: IntArray, end: int) -> None:
    """Keep the machine that is free first busy until `end`. `free` rises, and ends with NEVER."""
    machine = 0
    while free[machine + 1] < end:
        free[machine] = free[machine + 1]
        machine += 1
    free[machine] = end


@lean_kernel
def list_schedule(
    jobs: Jobs, shop: ShopArrays, made: IntArray, shipped: IntArray, free: IntArray, times: IntArray
) -> None:
    """Give each job in turn to the machine that is free first (Graham 1966).

    `free` is by stage and machine. The rows of `times` are filled, by job, with the start, end and machine at
    the manufacturer and then at the distributor. A job that is already made gets machine -1.
    """
    for job in made:
        machine = _free_first(free[0])
        times[0, job], times[1, job] = making_slot(jobs, shop, job, free[0, machine])
        times[2, job] = -1
        if not is_made(shop, job):
            free[0, machine], times[2, job] = times[1, job], machine
    for job in shipped:
        stage = stage_of(shop, job)
        machine = _free_first(free[stage])
        ready = max(free[stage, machine], times[1, job] + transport_lag(shop, job))
        times[3, job], times[4, job] = earliest_slot(shop, stage, ready, jobs.distributor_time[job])
        free[stage, machine], times[5, job] = times[4, job], machine


@inlined
def _free_first(free: IntArray) -> int:
    first = 0
    for machine in range(1, len(free)):
        if free[machine] == NEVER:
            break
        if free[machine] < free[first]:
            first = machine
    return first
