"""What each job pays by the tick, under multipliers whose cells are single ticks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from negsched.exact.lagrangian.certificate import Multipliers
from negsched.model.numbers import IntArray
from negsched.model.problem import Problem

ENDLESS = 2**61
"""The least wait of a job that is never made ahead."""


def least_waits(problem: Problem) -> IntArray:
    """A job that is made ahead waits for another to be made and shipped, and that one is no shorter."""
    made = problem.manufacturer_time
    may_follow = (made >= made[:, None]) | (problem.manufacturer_rate == 0)
    np.fill_diagonal(may_follow, False)
    return np.where(may_follow, made + problem.distributor_time, ENDLESS).min(axis=1)


def extended(problem: Problem, multipliers: Multipliers, backlogs: int) -> Multipliers:
    """Add free ticks, so that the prices reach past every clock that the potential tells apart."""
    end = int(problem.manufacturer_time.sum()) + backlogs + 1
    price = np.pad(multipliers.price, ((0, 0), (0, max(end + 1 - multipliers.price.shape[1], 0))))
    return multipliers._replace(price=price, paid=np.cumsum(price, axis=1) - price)


def job_costs(problem: Problem, multipliers: Multipliers, job: int) -> tuple[IntArray, IntArray]:
    """Return, by time and with prices, what the job pays for its delivery and for its start downstream."""
    time, shipped = np.arange(multipliers.price.shape[1]), problem.distributor_time[job]
    making = multipliers.paid[0] - multipliers.paid[0].take(
        time - problem.manufacturer_time[job], mode="clip"
    )
    shipping = multipliers.paid[1].take(time + shipped, mode="clip") - multipliers.paid[1]
    # No plan ends later than this, and the multipliers' scale leaves no room for the cost of later times.
    latest = problem.manufacturer_time.sum() + problem.distributor_time.sum()
    tardiness = np.maximum(np.minimum(time + shipped, latest) - problem.due[job], 0)
    return (
        making + multipliers.scale * problem.manufacturer_rate * np.minimum(time, latest),
        shipping + multipliers.scale * problem.weight[job] * tardiness,
    )


def least_from(values: NDArray[Any]) -> NDArray[Any]:
    return np.minimum.accumulate(values[::-1])[::-1]
