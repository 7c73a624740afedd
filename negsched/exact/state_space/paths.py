"""The cheapest path through time and backlog, when any job may be used any number of times, for a reward."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import FloatArray, IntArray
from negsched.runtime.kernel import float_kernel, inlined

Singles = NDArray[np.float32]


class StepCosts(NamedTuple):
    """The tables are by job and time. Costs are over and above what the job pays in the Lagrangian bound."""

    manufacturer_time: IntArray
    distributor_time: IntArray
    making: Singles
    shipping: Singles
    least_shipping: Singles  # from that time on
    storing: Singles  # for a job that is made ahead: its share of the cost at its delivery
    fetching: Singles  # and at its dispatch
    least_fetching: Singles  # over the `backlogs` ticks from that time
    paid: Singles  # by time: the price of the distributor's time before
    backlogs: int  # this backlog stands for all longer ones
    dead_end: float


class CostToGo(NamedTuple):
    """`value` is the cost to go, by time and backlog. Its rows are padded, so that no step leaves them."""

    value: Singles
    row: Singles
    gain: Singles
    on_time: Singles  # by backlog: the cost to go with a make that ends just as the distributor is free


@float_kernel
def fill(network: StepCosts, rewards: Singles, margin: float, table: CostToGo, top: int, bottom: int) -> None:
    """Fill the rows from time `top` down to `bottom`, with the steps that cost less than `margin`."""
    backlogs, paid, row, on_time = network.backlogs, network.paid, table.row, table.on_time
    for time in range(top, bottom - 1, -1):
        for backlog in range(len(row)):
            row[backlog] = on_time[backlog] = network.dead_end
        beyond = _make(network, rewards, margin, table, time)
        if time == len(table.value) - 1:
            beyond = np.float32(0)
            for backlog in range(backlogs):
                row[backlog] = paid[len(paid) - 1] - paid[time + backlog]
        least = np.float32(2 * network.dead_end) + paid[len(paid) - 1]
        for backlog in range(len(row) - backlogs - 1, -1, -1):
            least = min(least, on_time[backlog] + paid[time + backlog])
            row[backlog] = min(row[backlog], least - paid[time + backlog])
        tail = row[backlogs:]
        for backlog in range(len(tail)):
            beyond = min(beyond, tail[backlog])
        for backlog in range(len(tail)):
            tail[backlog] = beyond
        # Each pass settles one more backlog at least, so later gains could only be rounding.
        for _ in range(backlogs):
            if not _fetch(network, rewards, margin, table, time):
                break
        for backlog in range(len(row)):
            table.value[time, backlog] = row[backlog]


@inlined
def _make(network: StepCosts, rewards: Singles, margin: float, table: CostToGo, time: int) -> np.float32:
    """Try the makes without idle time. Return the least cost with a backlog beyond the row."""
    backlogs, beyond = network.backlogs, np.float32(network.dead_end)
    for job in range(len(network.making)):
        made = network.manufacturer_time[job]
        delivery = time + made
        if delivery >= len(table.value):
            continue
        row, after = table.row[made:], table.value[delivery]
        cost = network.making[job, delivery] - rewards[0, job] - rewards[1, job]
        if cost + network.least_shipping[job, delivery] < margin:
            shipping, onward = network.shipping[job, delivery:], after[network.distributor_time[job] :]
            for wait in range(backlogs):
                row[wait] = _lesser(row[wait], cost + shipping[wait] + onward[wait])
            table.on_time[made] = min(table.on_time[made], cost + shipping[0] + onward[0])
            beyond = min(beyond, cost + network.least_shipping[job, delivery + backlogs] + after[backlogs])
        cost = network.storing[job, delivery] - rewards[0, job]
        if cost < margin:
            for wait in range(backlogs):
                row[wait] = _lesser(row[wait], cost + after[wait])
            table.on_time[made] = min(table.on_time[made], cost + after[0])
            beyond = min(beyond, cost + after[backlogs])
    return beyond


@inlined
def _fetch(network: StepCosts, rewards: Singles, margin: float, table: CostToGo, time: int) -> bool:
    """Try the steps that dispatch a job made ahead. Return whether any gained."""
    row, gain, gains = table.row, table.gain, np.float32(0)
    for job in range(len(network.making)):
        reward = rewards[1, job]
        if network.least_fetching[job, time] - reward < margin:
            fetching, onward = network.fetching[job, time:], row[network.distributor_time[job] :]
            for backlog in range(network.backlogs):
                gain[backlog] = max(
                    row[backlog] + reward - fetching[backlog] - onward[backlog], np.float32(0)
                )
            for backlog in range(network.backlogs):
                row[backlog] -= gain[backlog]
                gains += gain[backlog]
    return float(gains) > 1e-5 * network.dead_end


@inlined
def _lesser(kept: np.float32, other: np.float32) -> np.float32:
    """Written back in place, a plain `min` becomes a masked store, which is slow on some processors."""
    return kept + min(other - kept, np.float32(0))


@float_kernel
def count_uses(network: StepCosts, rewards: Singles, value: Singles, uses: FloatArray) -> None:
    """Follow the cheapest path, and count each job's makes and dispatches on it."""
    backlogs, paid, time, backlog = network.backlogs, network.paid, 0, 0
    while True:
        best, mover, makes, dispatches, next_backlog = 2 * network.dead_end, -1, 0, 0, 0
        if time == len(value) - 1:
            best = paid[len(paid) - 1] - paid[time + backlog] if backlog < backlogs else 0.0
        for job in range(len(network.making)):
            made, shipped = network.manufacturer_time[job], network.distributor_time[job]
            delivery = time + made
            cost = network.fetching[job, time + backlog] - rewards[1, job] + value[time, backlog + shipped]
            if backlog < backlogs and cost < best:
                best, mover, makes, dispatches, next_backlog = cost, job, 0, 1, backlog + shipped
            if delivery >= len(value):
                continue
            for true_backlog in range(backlog, backlog + 1 if backlog < backlogs else backlogs + made + 1):
                wait = max(true_backlog - made, 0)
                outlay = paid[delivery + wait] - paid[time + true_backlog] - rewards[0, job]
                cost = outlay + network.storing[job, delivery] + value[delivery, wait]
                if cost < best:
                    best, mover, makes, dispatches, next_backlog = cost, job, 1, 0, wait
                shipping = network.shipping if wait < backlogs else network.least_shipping
                cost = outlay + network.making[job, delivery] + shipping[job, delivery + wait]
                cost += value[delivery, wait + shipped] - rewards[1, job]
                if cost < best:
                    best, mover, makes, dispatches, next_backlog = cost, job, 1, 1, wait + shipped
        if mover < 0:
            return
        uses[0, mover] += makes
        uses[1, mover] += dispatches
        time, backlog = time + makes * network.manufacturer_time[mover], min(next_backlog, backlogs)
