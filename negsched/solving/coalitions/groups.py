"""The problem that a group and the manufacturer would solve without the others."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import IntArray
from negsched.model.problem import Problem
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
