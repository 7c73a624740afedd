"""The cheapest path through time and lag, when any job may be used any number of times, for a reward."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import FloatArray, IntArray
from negsched.runtime.kernel import float_kernel, inlined

Singles = NDArray[np.float32]


class Network(NamedTuple):
    """The tables are by job and time. Costs are over and above what the job pays in the price bound."""

    manufacturer_time: IntArray
    distributor_time: IntArray
    making: Singles
    shipping: Singles
    least_shipping: Singles  # from that time on
    storing: Singles  # for a job that is made ahead: its share of the cost at its delivery
    fetching: Singles  # and at its dispatch
    least_fetching: Singles  # over the `lags` ticks from that time
    paid: Singles  # by time: the price of the distributor's time before
    lags: int  # this lag stands for all longer ones
    dead_end: float


class Table(NamedTuple):
    """`value` is the cost to go, by time and lag. Its rows are padded, so that no step leaves them."""

    value: Singles
    row: Singles
    gain: Singles
    on_time: Singles  # by lag: the cost to go with a make that ends just as the distributor is free


@float_kernel
def fill(network: Network, rewards: Singles, margin: float, table: Table, top: int, bottom: int) -> None:
    """Fill the rows from time `top` down to `bottom`, with the steps that cost less than `margin`."""
    lags, paid, row, on_time = network.lags, network.paid, table.row, table.on_time
    for time in range(top, bottom - 1, -1):
        for lag in range(len(row)):
            row[lag] = on_time[lag] = network.dead_end
        beyond = _make(network, rewards, margin, table, time)
        if time == len(table.value) - 1:
            beyond = np.float32(0)
            for lag in range(lags):
                row[lag] = paid[len(paid) - 1] - paid[time + lag]
        least = np.float32(2 * network.dead_end) + paid[len(paid) - 1]
        for lag in range(len(row) - lags - 1, -1, -1):
            least = min(least, on_time[lag] + paid[time + lag])
            row[lag] = min(row[lag], least - paid[time + lag])
        tail = row[lags:]
        for lag in range(len(tail)):
            beyond = min(beyond, tail[lag])
        for lag in range(len(tail)):
            tail[lag] = beyond
        # Each pass settles one more lag at least, so later gains could only be rounding.
        for _ in range(lags):
            if not _fetch(network, rewards, margin, table, time):
                break
        for lag in range(len(row)):
            table.value[time, lag] = row[lag]


@inlined
def _make(network: Network, rewards: Singles, margin: float, table: Table, time: int) -> np.float32:
    """Try the steps that make a job without idle time. Return the least cost with a lag beyond the row."""
    lags, beyond = network.lags, np.float32(network.dead_end)
    for job in range(len(network.making)):
        made = network.manufacturer_time[job]
        delivery = time + made
        if delivery >= len(table.value):
            continue
        row, after = table.row[made:], table.value[delivery]
        cost = network.making[job, delivery] - rewards[0, job] - rewards[1, job]
        if cost + network.least_shipping[job, delivery] < margin:
            shipping, onward = network.shipping[job, delivery:], after[network.distributor_time[job] :]
            for wait in range(lags):
                row[wait] = _lesser(row[wait], cost + shipping[wait] + onward[wait])
            table.on_time[made] = min(table.on_time[made], cost + shipping[0] + onward[0])
            beyond = min(beyond, cost + network.least_shipping[job, delivery + lags] + after[lags])
        cost = network.storing[job, delivery] - rewards[0, job]
        if cost < margin:
            for wait in range(lags):
                row[wait] = _lesser(row[wait], cost + after[wait])
            table.on_time[made] = min(table.on_time[made], cost + after[0])
            beyond = min(beyond, cost + after[lags])
    return beyond


@inlined
def _fetch(network: Network, rewards: Singles, margin: float, table: Table, time: int) -> bool:
    """Try the steps that dispatch a job made ahead. Return whether any gained."""
    row, gain, gains = table.row, table.gain, np.float32(0)
    for job in range(len(network.making)):
        reward = rewards[1, job]
        if network.least_fetching[job, time] - reward < margin:
            fetching, onward = network.fetching[job, time:], row[network.distributor_time[job] :]
            for lag in range(network.lags):
                gain[lag] = max(row[lag] + reward - fetching[lag] - onward[lag], np.float32(0))
            for lag in range(network.lags):
                row[lag] -= gain[lag]
                gains += gain[lag]
    return float(gains) > 1e-5 * network.dead_end


@inlined
def _lesser(kept: np.float32, other: np.float32) -> np.float32:
    """Written back in place, a plain `min` becomes a masked store, which is slow on some processors."""
    return kept + min(other - kept, np.float32(0))


@float_kernel
def count_uses(network: Network, rewards: Singles, value: Singles, uses: FloatArray) -> None:
    """Follow the cheapest path, and count each job's makes and dispatches on it."""
    lags, paid, time, lag = network.lags, network.paid, 0, 0
    while True:
        best, mover, makes, dispatches, next_lag = 2 * network.dead_end, -1, 0, 0, 0
        if time == len(value) - 1:
            best = paid[len(paid) - 1] - paid[time + lag] if lag < lags else 0.0
        for job in range(len(network.making)):
            made, shipped = network.manufacturer_time[job], network.distributor_time[job]
            delivery = time + made
            cost = network.fetching[job, time + lag] - rewards[1, job] + value[time, lag + shipped]
            if lag < lags and cost < best:
                best, mover, makes, dispatches, next_lag = cost, job, 0, 1, lag + shipped
            if delivery >= len(value):
                continue
            for true_lag in range(lag, lag + 1 if lag < lags else lags + made + 1):
                wait = max(true_lag - made, 0)
                outlay = paid[delivery + wait] - paid[time + true_lag] - rewards[0, job]
                cost = outlay + network.storing[job, delivery] + value[delivery, wait]
                if cost < best:
                    best, mover, makes, dispatches, next_lag = cost, job, 1, 0, wait
                shipping = network.shipping if wait < lags else network.least_shipping
                cost = outlay + network.making[job, delivery] + shipping[job, delivery + wait]
                cost += value[delivery, wait + shipped] - rewards[1, job]
                if cost < best:
                    best, mover, makes, dispatches, next_lag = cost, job, 1, 1, wait + shipped
        if mover < 0:
            return
        uses[0, mover] += makes
        uses[1, mover] += dispatches
        time, lag = time + makes * network.manufacturer_time[mover], min(next_lag, lags)
