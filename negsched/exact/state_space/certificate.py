"""Turns any potential into a lower bound, in whole numbers. docs/methods.md has the argument."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.exact.lagrangian.certificate import Multipliers, Outlook
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import lean_kernel
from negsched.runtime.threads import side_by_side

_FAR = 2**62
_ROOM = 2**58
"""All changes of potential stay within a few times this, which the multipliers' scale leaves free."""


class Forecast(NamedTuple):
    """What the forward program needs to bound a partial plan. Payments include changes of potential.

    The program must run with `Rule.SWAP`: the estimates hold only for the sequences that it lets through.
    """

    multipliers: Multipliers
    outlook: Outlook
    potential: IntArray  # by the manufacturer's clock and the lag; the last column is for all longer lags
    least_wait: IntArray  # by job: at the distributor, unless it is dispatched by the step after its make

    @property
    def bound(self) -> int:
        total = int(self.outlook.both[0].sum() + self.potential[0, 0] - self.multipliers.paid[:, -1].sum())
        return -(-total // self.multipliers.scale)


def least_waits(problem: Problem) -> IntArray:
    """A job that is made ahead waits for another to be made and shipped, and that one is no shorter."""
    made = problem.manufacturer_time
    may_follow = (made >= made[:, None]) | (problem.manufacturer_rate == 0)
    np.fill_diagonal(may_follow, False)
    return np.where(may_follow, made + problem.distributor_time, _FAR // 2).min(axis=1)


def extended(problem: Problem, multipliers: Multipliers, lags: int) -> Multipliers:
    """Add free ticks, so that the multipliers reaches past every clock that the potential tells apart."""
    end = int(problem.manufacturer_time.sum()) + lags + 1
    price = np.pad(multipliers.price, ((0, 0), (0, max(end + 1 - multipliers.price.shape[1], 0))))
    return multipliers._replace(price=price, paid=np.cumsum(price, axis=1) - price)


def job_costs(problem: Problem, multipliers: Multipliers, job: int) -> tuple[IntArray, IntArray]:
    """Return, by time and with rent, what the job pays for its delivery and for its start downstream."""
    time, shipped = np.arange(multipliers.price.shape[1]), problem.distributor_time[job]
    making = multipliers.paid[0] - multipliers.paid[0].take(
        time - problem.manufacturer_time[job], mode="clip"
    )
    shipping = multipliers.paid[1].take(time + shipped, mode="clip") - multipliers.paid[1]
    # No plan ends later than this, and the multipliers' scale leaves no room for the cost of later times.
    latest = problem.manufacturer_time.sum() + problem.distributor_time.sum()
    lateness = np.maximum(np.minimum(time + shipped, latest) - problem.due[job], 0)
    return (
        making + multipliers.scale * problem.manufacturer_rate * np.minimum(time, latest),
        shipping + multipliers.scale * problem.weight[job] * lateness,
    )


def least_from(values: NDArray[Any]) -> NDArray[Any]:
    return np.minimum.accumulate(values[::-1])[::-1]


def certify(problem: Problem, multipliers: Multipliers, rough: FloatArray, budget: Budget) -> Forecast | None:
    """Return None if time runs out.

    The manufacturer's order must be free, no time may be 0, and the multipliers' cells must be single ticks.
    """
    end, lags = len(rough) - 1, rough.shape[1] - 1
    multipliers, waits, most = (
        extended(problem, multipliers, lags),
        least_waits(problem),
        _ROOM // problem.size,
    )
    potential = np.clip(np.nan_to_num(rough * float(multipliers.scale)), -most, most).astype(np.int64)
    # No plan may end on more potential than the price of the time that it leaves unused.
    unused = multipliers.paid[:, -1:] - multipliers.paid[:, end : end + lags + 1]
    potential[end] = np.minimum(potential[end], unused[0, 0] + np.append(unused[1, :-1], 0))
    outlook = Outlook(*np.zeros((3, multipliers.price.shape[1], problem.size), np.int64))

    def fill(job: int) -> None:
        if not budget.expired:
            for table, column in zip(
                outlook, _payments(problem, multipliers, potential, job, waits), strict=True
            ):
                table[:, job] = np.pad(least_from(column), (0, len(table) - len(column)), "edge")

    side_by_side(fill, range(problem.size), budget.workers)
    return None if budget.expired else Forecast(multipliers, outlook, potential, waits)


def _payments(
    problem: Problem, multipliers: Multipliers, potential: IntArray, job: int, waits: IntArray
) -> tuple[IntArray, IntArray, IntArray]:
    """Return the job's least payments by start time: for its make, its dispatch, and both."""
    made, shipped = problem.manufacturer_time[job], problem.distributor_time[job]
    making, shipping = job_costs(problem, multipliers, job)
    make, direct = np.empty((2, len(potential) - made), np.int64)
    _make_steps(
        potential, multipliers.paid[1], shipping, least_from(shipping).copy(), made, shipped, make, direct
    )
    dispatch = np.zeros_like(shipping)
    _dispatch_steps(potential, shipped, dispatch)
    dispatch += shipping
    dispatch[:made] = dispatch[made]
    delivery = np.arange(made, len(potential))
    ahead = make + least_from(dispatch).take(delivery + waits[job], mode="clip")
    both = np.minimum(direct, ahead) if waits[job] < _FAR // 2 else direct
    return making[delivery] + make, dispatch, making[delivery] + both


@lean_kernel
def _make_steps(
    potential: IntArray,
    paid: IntArray,
    shipping: IntArray,
    least_shipping: IntArray,
    made: int,
    shipped: int,
    make: IntArray,
    direct: IntArray,
) -> None:
    """By start time, over all lags: the least that a make pays for idle time and potential.

    `direct` is for a make and the job's dispatch together, and includes what the dispatch costs.
    """
    last = potential.shape[1] - 1
    for time in range(len(make)):
        before, after, delivery = potential[time], potential[time + made], time + made
        least_make = after[last] - before[last]
        least_direct = least_make + least_shipping[delivery + last]
        for lag in range(made + last):
            wait = max(lag - made, 0)
            outlay = paid[delivery + wait] - paid[time + lag] - before[min(lag, last)]
            least_make = min(least_make, outlay + after[wait])
            total = outlay + shipping[delivery + wait] + after[min(wait + shipped, last)]
            least_direct = min(least_direct, total)
        make[time], direct[time] = least_make, least_direct


@lean_kernel
def _dispatch_steps(potential: IntArray, shipped: int, change: IntArray) -> None:
    """Lower `change`, which starts at 0, to the least change of potential by a dispatch at each time."""
    last = potential.shape[1] - 1
    for time in range(len(potential)):
        row, changes = potential[time], change[time:]
        for lag in range(last):
            changes[lag] = min(changes[lag], row[min(lag + shipped, last)] - row[lag])
