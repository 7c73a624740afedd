"""What is fixed while the backward program runs. Jobs are numbered by rising time at the manufacturer."""

from typing import NamedTuple

import numpy as np

from negsched.exact.dp.dominance import Rule, as_flags, as_sets, make_rules
from negsched.exact.lagrangian.certificate import Multipliers
from negsched.model.numbers import IntArray
from negsched.model.problem import Problem
from negsched.runtime.kernel import lean_kernel

IMPOSSIBLE = 2**53
"""Dearer than any plan, yet small enough to be summed over all jobs."""
_IDLE_COLUMNS = 256


class Tables(NamedTuple):
    """Payments and prices are in the multipliers' scale, costs are not."""

    manufacturer_time: IntArray
    distributor_time: IntArray
    due: IntArray
    weight: IntArray
    manufacturer_rate: int
    release: IntArray  # by job: its delivery where that is fixed, and the manufacturer then takes no time
    scale: int
    followers: IntArray  # by job: the set that the PRECEDENCE rule puts after it at the distributor
    making: IntArray  # by time and job: the least that the job pays at the manufacturer to end by then
    shipping: IntArray  # likewise at the distributor
    both: IntArray  # likewise at both
    paid: IntArray  # by firm and time: the price of all time before
    dearest: IntArray  # by work and idle time: the price of the `work` dearest ticks before work + idle


def make_tables(problem: Problem, multipliers: Multipliers, active: Rule) -> Tables:
    """The multipliers's cells must be single ticks."""
    made, shipped, size = problem.manufacturer_time, problem.distributor_time, problem.size
    end = int(made.sum() + shipped.sum())
    rules = make_rules(problem, active)
    price = np.zeros((2, end + _IDLE_COLUMNS), np.int64)
    price[:, : min(end, multipliers.price.shape[1])] = multipliers.price[:, :end]
    # Once a job can lie wholly in free time, more time does not lower its payment.
    rows = min(max(multipliers.price.shape[1], int(made.sum())) + int((made + shipped).max()), end) + 1
    making, shipping, both = np.empty((3, rows, size), np.int64)
    tables = Tables(
        made if problem.fixed_order is None else np.zeros_like(made),
        shipped,
        problem.due,
        problem.weight,
        problem.manufacturer_rate,
        rules.release,
        multipliers.scale,
        as_sets(as_flags(rules.required[size:], size).T),
        making,
        shipping,
        both,
        np.cumsum(price, axis=1) - price,
        np.zeros((int(shipped.sum()) + 1, _IDLE_COLUMNS), np.int64),
    )
    _fill_payments(tables)
    _fill_dearest(price[1], tables.dearest, np.zeros(_IDLE_COLUMNS + 1, np.int64))
    return tables


@lean_kernel
def _fill_payments(tables: Tables) -> None:
    for end in range(len(tables.both)):
        for job in range(len(tables.due)):
            made, start = tables.manufacturer_time[job], end - tables.distributor_time[job]
            making = shipping = both = IMPOSSIBLE
            if end > 0:
                making, shipping = tables.making[end - 1, job], tables.shipping[end - 1, job]
                both = tables.both[end - 1, job]
            if end >= made:
                rent = tables.paid[0, end] - tables.paid[0, end - made]
                making = min(making, rent + tables.scale * tables.manufacturer_rate * end)
            tables.making[end, job] = making
            if start >= max(made, tables.release[job]):
                payment = tables.paid[1, end] - tables.paid[1, start]
                payment += tables.scale * tables.weight[job] * max(end - tables.due[job], 0)
                shipping, both = min(shipping, payment), min(both, tables.making[start, job] + payment)
            tables.shipping[end, job], tables.both[end, job] = shipping, both


@lean_kernel
def _fill_dearest(price: IntArray, dearest: IntArray, cheapest: IntArray) -> None:
    """Walk through time, keeping the cheapest ticks so far in rising order: idle time takes those."""
    total, columns = 0, dearest.shape[1]
    for time in range(len(dearest) + columns - 1):
        left = total
        for idle in range(min(time + 1, columns)):
            if time - idle < len(dearest):
                dearest[time - idle, idle] = left
            left -= cheapest[idle]
        place = min(time, columns)
        while place > 0 and cheapest[place - 1] > price[time]:
            cheapest[place] = cheapest[place - 1]
            place -= 1
        cheapest[place] = price[time]
        total += price[time]
