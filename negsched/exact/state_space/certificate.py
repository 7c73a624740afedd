"""Turns any potential into estimates for the dynamic programs, in whole numbers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from negsched.exact.lagrangian.certificate import Multipliers, Outlook
from negsched.exact.state_space.costs import ENDLESS, extended, job_costs, least_from, least_waits
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import lean_kernel
from negsched.runtime.threads import side_by_side

_ROOM = 2**58
"""All changes of potential stay within a few times this, which the multipliers' scale leaves free."""


class Forecast(NamedTuple):
    """What the forward program needs to bound a partial plan. Payments include changes of potential.

    The program must run with `Rule.SWAP`: the estimates hold only for the sequences that it lets through.
    """

    multipliers: Multipliers
    outlook: Outlook
    potential: IntArray  # by the manufacturer's clock and the backlog; the last column is for all longer ones
    least_wait: IntArray  # by job: at the distributor, unless it is dispatched by the step after its make

    @property
    def bound(self) -> int:
        total = int(self.outlook.both[0].sum() + self.potential[0, 0] - self.multipliers.paid[:, -1].sum())
        return -(-total // self.multipliers.scale)


class Lookback(NamedTuple):
    """The same for the backward program. The potential is 0 at the start of a plan."""

    multipliers: Multipliers
    payments: IntArray  # by time, then as the fields of `Outlook`, then by job: the least to end by then
    potential: IntArray


class _Steps(NamedTuple):
    """One job's least payments, over all backlogs."""

    make: IntArray  # by the start of the make
    direct: IntArray  # likewise, with the dispatch as the next step
    dispatch: IntArray  # by its start
    wait: int  # the least between the two, unless the dispatch is direct


def certify(problem: Problem, multipliers: Multipliers, rough: FloatArray, budget: Budget) -> Forecast | None:
    """Return None if time runs out.

    The manufacturer's order must be free, no time may be 0, and the multipliers' cells must be single ticks.
    """
    end, backlogs = len(rough) - 1, rough.shape[1] - 1
    multipliers, potential = extended(problem, multipliers, backlogs), _rounded(problem, multipliers, rough)
    # No plan may end on more potential than the price of the time that it leaves unused.
    unused = multipliers.paid[:, -1:] - multipliers.paid[:, end : end + backlogs + 1]
    potential[end] = np.minimum(potential[end], unused[0, 0] + np.append(unused[1, :-1], 0))
    outlook = Outlook(*np.zeros((3, multipliers.price.shape[1], problem.size), np.int64))

    def fill(job: int, steps: _Steps) -> None:
        both, made = steps.direct, problem.manufacturer_time[job]
        if steps.wait < ENDLESS:
            later = least_from(steps.dispatch).take(np.arange(made, end + 1) + steps.wait, mode="clip")
            both = np.minimum(both, steps.make + later)
        for table, column in zip(outlook, (steps.make, steps.dispatch, both), strict=True):
            table[:, job] = np.pad(least_from(column), (0, len(table) - len(column)), "edge")

    _for_each_job(fill, problem, multipliers, potential, budget)
    return None if budget.expired else Forecast(multipliers, outlook, potential, least_waits(problem))


def certify_lookback(
    problem: Problem, multipliers: Multipliers, rough: FloatArray, budget: Budget
) -> Lookback | None:
    """Like `certify`. The last row of the payments holds for all later times too."""
    longest = int((problem.manufacturer_time + problem.distributor_time).max())
    priced = multipliers.price.shape[1] - len(rough)
    multipliers = extended(problem, multipliers, max(priced, rough.shape[1]) + 2 * longest)
    potential = _rounded(problem, multipliers, rough)
    potential -= potential[0, 0]
    times = np.arange(multipliers.price.shape[1])
    payments = np.zeros((len(times), 3, problem.size), np.int64)

    def until(values: IntArray, delay: int) -> IntArray:
        """No step ends before `delay`, so what stands there does not matter."""
        return np.minimum.accumulate(values).take(times - delay, mode="clip")

    def fill(job: int, steps: _Steps) -> None:
        made, shipped = problem.manufacturer_time[job], problem.distributor_time[job]
        both = until(steps.direct, made + shipped)
        if (first := made + steps.wait) < len(times):
            ahead = until((until(steps.make, first) + steps.dispatch)[first:], first + shipped)
            both[first + shipped :] = np.minimum(both, ahead)[first + shipped :]
        payments[:, :, job] = np.transpose([until(steps.make, made), until(steps.dispatch, shipped), both])

    _for_each_job(fill, problem, multipliers, potential, budget)
    return None if budget.expired else Lookback(multipliers, payments, potential)


def _rounded(problem: Problem, multipliers: Multipliers, rough: FloatArray) -> IntArray:
    most = _ROOM // problem.size
    return np.clip(np.nan_to_num(rough * float(multipliers.scale)), -most, most).astype(np.int64)


def _for_each_job(
    fill: Callable[[int, _Steps], None],
    problem: Problem,
    multipliers: Multipliers,
    potential: IntArray,
    budget: Budget,
) -> None:
    waits = least_waits(problem).tolist()

    def work(job: int) -> None:
        if budget.expired:
            return
        made, shipped = problem.manufacturer_time[job], problem.distributor_time[job]
        making, shipping = job_costs(problem, multipliers, job)
        make, direct = np.empty((2, len(potential) - made), np.int64)
        least_shipping = least_from(shipping).copy()
        _make_steps(potential, multipliers.paid[1], shipping, least_shipping, made, shipped, make, direct)
        dispatch = np.zeros_like(shipping)
        _dispatch_steps(potential, shipped, dispatch)
        dispatch += shipping
        dispatch[:made] = dispatch[made]
        making = making[made : len(potential)]
        fill(job, _Steps(making + make, making + direct, dispatch, waits[job]))

    side_by_side(work, range(problem.size), budget.workers)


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
    """By start time, over all backlogs: the least that a make pays for idle time and potential.

    `direct` is for a make and the job's dispatch together, and includes what the dispatch costs.
    """
    last = potential.shape[1] - 1
    for time in range(len(make)):
        before, after, delivery = potential[time], potential[time + made], time + made
        least_make = after[last] - before[last]
        least_direct = least_make + least_shipping[delivery + last]
        for backlog in range(made + last):
            wait = max(backlog - made, 0)
            outlay = paid[delivery + wait] - paid[time + backlog] - before[min(backlog, last)]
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
        for backlog in range(last):
            changes[backlog] = min(changes[backlog], row[min(backlog + shipped, last)] - row[backlog])
