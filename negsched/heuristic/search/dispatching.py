"""Repairs an order so that machines do not wait while work is at hand."""

import numpy as np

from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.timing import ShopArrays, earliest_slot, occupy
from negsched.runtime.kernel import lean_kernel

_LOOK_AHEAD = 200


def fill_waits(problem: Problem, plan: Plan, whole: bool = True, both: bool = False) -> Plan:
    """Let a machine that would wait take the first later job that can start sooner.

    With `whole` that job must fit the wait, so that on one machine no job ends later. Without it the
    schedule is non-delay. The manufacturer's order changes only with `both`.
    """
    made, shipped = plan.manufacturer_order.copy(), plan.distributor_order.copy()

    def fill(stage: int, order: IntArray, places: IntArray, ready: IntArray, time: IntArray) -> None:
        own, free = order[places], np.array([*sorted(problem.stages[stage].ready), NEVER], np.int64)
        _fill(problem.shop, stage, free, ready, time, own, whole)
        order[places] = own

    if both and problem.fixed_order is None:
        to_make = np.flatnonzero(problem.made_at[made] < 0)
        fill(0, made, to_make, problem.release_time, problem.manufacturer_time)
    arrival, stages = problem.deliveries(made) + problem.transport_lag, problem.stage[shipped]
    for stage in np.unique(stages).tolist():
        fill(stage, shipped, np.flatnonzero(stages == stage), arrival, problem.distributor_time)
    return Plan(made, shipped)


@lean_kernel
def _fill(
    shop: ShopArrays | None,
    stage: int,
    free: IntArray,
    ready: IntArray,
    time: IntArray,
    order: IntArray,
    whole: bool,
) -> None:
    for place in range(len(order)):
        soonest, chosen = earliest_slot(shop, stage, free[0], 0)[0], place
        start, end = earliest_slot(shop, stage, max(soonest, ready[order[place]]), time[order[place]])
        awaited = start
        for other in range(place + 1, min(place + _LOOK_AHEAD, len(order))):
            if start == soonest:
                break
            slot = earliest_slot(shop, stage, max(soonest, ready[order[other]]), time[order[other]])
            if slot[0] < start and (slot[1] <= awaited or not whole):
                (start, end), chosen = slot, other
        for other in range(chosen, place, -1):
            order[other], order[other - 1] = order[other - 1], order[other]
        occupy(free, end)
