"""Makes any plan into one that keeps the promises to a group's outsiders."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.timing import Jobs, ShopArrays, is_made, making_slot, occupy
from negsched.runtime.kernel import inlined, lean_kernel

_LOOK_AHEAD = 12


class Queues(NamedTuple):
    """The manufacturer's jobs. Rows of free times rise, and end with NEVER."""

    usual: IntArray  # the baseline's order
    members: IntArray  # their jobs, in the order wanted
    turn: IntArray  # by job: when a member's is wanted, or an outsider's promised
    free: IntArray  # by place in `usual`, and one more: when the lines are free there in the baseline
    now: IntArray
    trial: IntArray


def nearest_plan(problem: Problem, usual: IntArray, wanted: Plan) -> Plan:
    """Put the members' jobs among the outsiders' as near to their times in `wanted` as the deadlines allow.

    `problem` is a group's. The outsiders keep their `usual` order, which meets all their deadlines.
    """
    inside, order = problem.stage < len(problem.stages) - 1, wanted.manufacturer_order
    ends = np.where(inside, problem.deliveries(order), problem.deliveries(usual))
    free = np.tile(np.array([*sorted(problem.stages[0].ready), NEVER], np.int64), (problem.size + 3, 1))
    turn = ends - problem.manufacturer_time // 2
    queues = Queues(np.array(usual, np.int64), order[inside[order]], turn, free[2:], free[0], free[1])
    made = np.empty(problem.size, np.int64)
    assert problem.shop is not None
    _merge(problem.jobs, problem.shop, queues, made)
    return Plan(made, wanted.distributor_order)


@inlined
def _is_outsiders(shop: ShopArrays, job: int) -> bool:
    return bool(shop.terms[job].stage == len(shop.stages) - 1)


@inlined
def _make(jobs: Jobs, shop: ShopArrays, job: int, before: IntArray, after: IntArray) -> int:
    end = making_slot(jobs, shop, job, before[0])[1]
    for line in range(len(before)):
        after[line] = before[line]
    if not is_made(shop, job):
        occupy(after, end)
    return end


@inlined
def _fits(jobs: Jobs, shop: ShopArrays, queues: Queues, job: int, first: int) -> bool:
    """Whether the outsiders from place `first` on can follow `job` in time.

    They can from any place at which no line is free later than in the baseline.
    """
    _make(jobs, shop, job, queues.now, queues.trial)
    for place in range(first, len(queues.usual)):
        behind, other = False, queues.usual[place]
        for line in range(len(queues.trial)):
            behind |= queues.trial[line] > queues.free[place, line]
        if not behind:
            break
        if _is_outsiders(shop, other) and (
            _make(jobs, shop, other, queues.trial, queues.trial) > shop.terms[other].deadline
        ):
            return False
    return True


@lean_kernel
def _merge(jobs: Jobs, shop: ShopArrays, queues: Queues, made: IntArray) -> None:
    usual, members, size = queues.usual, queues.members, len(made)
    for place in range(size):
        _make(jobs, shop, usual[place], queues.free[place], queues.free[place + 1])
    place = first = 0
    for done in range(size):
        while place < size and not _is_outsiders(shop, usual[place]):
            place += 1
        job = -1
        for index in range(first, min(first + _LOOK_AHEAD, len(members))):
            if place < size and queues.turn[members[index]] > queues.turn[usual[place]]:
                break
            if _fits(jobs, shop, queues, members[index], place):
                job = members[index]
                for later in range(index, first, -1):
                    members[later] = members[later - 1]
                first += 1
                break
        if job < 0:
            job, place = usual[place], place + 1
        made[done] = job
        _make(jobs, shop, job, queues.now, queues.now)
