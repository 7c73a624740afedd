"""The problem that a group and the manufacturer would solve without the others."""

import heapq
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.stage import Stage


def counted_firms(group: int, stages: int) -> NDArray[np.bool_]:
    """Return, by stage, whose costs count for the group: the manufacturer's and the members'."""
    return np.array([(2 * group + 1) >> stage & 1 for stage in range(stages)], bool)


def group_problem(problem: Problem, group: int, promised: IntArray) -> Problem:
    """Make outsiders' jobs due at the manufacturer when `promised`, and free of time and cost after it."""
    counted = counted_firms(group, len(problem.stages))
    inside, stages = counted[problem.stage], [problem.stages[stage] for stage in np.flatnonzero(counted)]
    return replace(
        problem,
        distributor_time=problem.distributor_time * inside,
        weight=problem.weight * inside,
        fixed_penalty=problem.fixed_penalty * inside,
        transport_lag=problem.transport_lag * inside,
        deadline=np.where(inside, problem.deadline, np.minimum(problem.deadline, promised)),
        stage=np.where(inside, np.cumsum(counted)[problem.stage] - 1, len(stages)),
        stages=(*stages, Stage()),
    )


def nearest_plan(problem: Problem, group: int, usual: IntArray, wanted: Plan) -> Plan:
    """Follow `wanted` for the members, but put no more work before an outsider's job than `usual` does.

    The order is built from its end, as in Lawler (1973). That keeps every promise on one line that may pause
    and has all jobs at hand. Elsewhere it is a guess, which the group's problem may reject.
    """
    time = np.where(problem.made_at < 0, problem.manufacturer_time, 0)
    inside = counted_firms(group, len(problem.stages))[problem.stage]
    ends = np.empty((2, problem.size), np.int64)
    for row, order in zip(ends, (usual, wanted.manufacturer_order), strict=True):
        row[order] = np.cumsum(time[order])
    members = np.flatnonzero(inside)
    allowed = list(zip((-ends[1, members]).tolist(), members.tolist(), strict=True))
    heapq.heapify(allowed)
    waiting, latest, lengths = usual[~inside[usual]].tolist(), ends[0].tolist(), time.tolist()
    end, backwards = sum(lengths), []
    while allowed or waiting:
        while waiting and latest[waiting[-1]] >= end:
            heapq.heappush(allowed, (-latest[waiting[-1]], waiting.pop()))
        backwards.append(heapq.heappop(allowed)[1])
        end -= lengths[backwards[-1]]
    return Plan(np.array(backwards[::-1], np.int64), wanted.distributor_order)
