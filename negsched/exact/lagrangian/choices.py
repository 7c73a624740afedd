"""Each job's softened choice among the times on its shortlist."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.exact.lagrangian.grid import Grid
from negsched.exact.lagrangian.slots import FAR, Slots
from negsched.model.numbers import FloatArray, IntArray
from negsched.runtime.kernel import float_kernel, inlined, subkernel


class Shortlists(NamedTuple):
    """The cells at which each job may be delivered or started by the distributor, in rising order."""

    cells: NDArray[np.int32]  # a row per job
    length: IntArray
    slots: Slots | None  # in a real shop


class Scratch(NamedTuple):
    """One job's values at the cells under study."""

    cells: NDArray[np.int32]
    making: FloatArray  # the cost of being delivered at the cell
    shipping: FloatArray  # the cost of starting at the distributor there
    least_making: FloatArray  # up to the cell
    carry: FloatArray
    flow: FloatArray

    @staticmethod
    def empty(length: int) -> "Scratch":
        return Scratch(np.zeros(length, np.int32), *(np.zeros(length + 1) for _ in range(5)))


@inlined
def _decay(exponent: float) -> float:
    """Return exp(-exponent) for an exponent of 0 or more, in a form that vectorises."""
    small = min(exponent, 40.0) * (-1 / 64)
    value = 1 + small * (1 + small * (1 / 2 + small * (1 / 6 + small * (1 / 24 + small * (1 / 120)))))
    for _ in range(6):
        value *= value
    return value if exponent < 40.0 else 0.0


@subkernel
def price_cells(
    grid: Grid,
    paid: FloatArray,
    job: int,
    cells: NDArray[np.int32],
    slots: Slots | None,
    row: int,
    scratch: Scratch,
) -> float:
    """Fill in the job's costs at `cells` and return the least. `paid[stage, cell]` sums the prices before."""
    made, shipped, stage = grid.manufacturer_time[job], grid.distributor_time[job], grid.stage[job]
    weight, slack = grid.weight[job], grid.due[job] - shipped
    least_making = least = FAR
    for index in range(len(cells)):
        if slots is None:
            cell = cells[index]
            shipping = paid[1, np.uint64(cell + shipped)] - paid[1, np.uint64(cell)]
            shipping += weight * max(cell - slack, 0.0)
            if grid.fixed:
                making = FAR if index else grid.manufacturer_rate * cell
            else:
                making = paid[0, np.uint64(cell)] - paid[0, np.uint64(cell - made)]
                making += grid.manufacturer_rate * cell
        else:
            edges, costs = slots.edges[row, index], slots.costs[row, index]
            making = costs[0] + (paid[0, np.uint64(edges[1])] - paid[0, np.uint64(edges[0])])
            shipping = costs[1] + (paid[stage, np.uint64(edges[3])] - paid[stage, np.uint64(edges[2])])
        least_making = min(least_making, making)
        least = min(least, least_making + shipping)
        scratch.making[index], scratch.shipping[index] = making, shipping
        scratch.least_making[index] = least_making
    return least


@inlined
def _add_load(
    grid: Grid,
    job: int,
    cells: NDArray[np.int32],
    slots: Slots | None,
    share: float,
    scratch: Scratch,
    arrivals: FloatArray,
) -> None:
    made, shipped, stage = grid.manufacturer_time[job], grid.distributor_time[job], grid.stage[job]
    for index in range(len(cells)):
        if slots is None:
            cell = cells[index]
            started, delivered, dispatched, ended = cell - made, cell, cell, cell + shipped
        else:
            edges = slots.edges[job, index]
            started, delivered, dispatched, ended = edges[0], edges[1], edges[2], edges[3]
        arrivals[stage, np.uint64(dispatched)] += scratch.shipping[index] * share
        arrivals[stage, np.uint64(ended)] -= scratch.shipping[index] * share
        if not grid.fixed:
            arrivals[0, np.uint64(started)] += scratch.making[index] * share
            arrivals[0, np.uint64(delivered)] -= scratch.making[index] * share


@subkernel
def _weigh_cells(count: int, least: float, softness: float, scratch: Scratch) -> float:
    """Turn the costs into weights exp(-cost / softness) of delivery and start; return their total.

    Weights are kept relative to `least_making`, and `carry` rescales them from one cell to the next,
    so nothing underflows where the cheapest delivery comes after the cheapest start.
    """
    making, shipping, least_making = scratch.making, scratch.shipping, scratch.least_making
    carry, flow, sharpness = scratch.carry, scratch.flow, 1 / softness
    for index in range(count):
        making[index] = _decay((making[index] - least_making[index]) * sharpness)
    for index in range(count):
        shipping[index] = _decay((shipping[index] + least_making[index] - least) * sharpness)
    for index in range(count - 1):
        carry[index + 1] = _decay((least_making[index] - least_making[index + 1]) * sharpness)
    delivered = total = 0.0
    for index in range(count):
        delivered = delivered * carry[index] + making[index]
        flow[index] = delivered * shipping[index]
        total += flow[index]
    still_to_start = 0.0
    for index in range(count - 1, -1, -1):
        still_to_start = still_to_start * carry[index + 1] + shipping[index]
        making[index] *= still_to_start
        shipping[index] = flow[index]
    return total


@subkernel
def soft_purchases(
    grid: Grid, paid: FloatArray, lists: Shortlists, softness: float, scratch: Scratch, arrivals: FloatArray
) -> float:
    """Return the sum of the jobs' soft minima, and add each firm's change of load per cell to `arrivals`."""
    value = 0.0
    for job in range(len(grid.due)):
        cells = lists.cells[job, : lists.length[job]]
        least = price_cells(grid, paid, job, cells, lists.slots, job, scratch)
        total = _weigh_cells(len(cells), least, softness * grid.bulk[job], scratch)
        value += grid.copies * (least - softness * grid.bulk[job] * np.log(total))
        _add_load(grid, job, cells, lists.slots, grid.copies / total, scratch, arrivals)
    return value


@float_kernel
def likely_cells(
    grid: Grid,
    paid: FloatArray,
    lists: Shortlists,
    softness: float,
    scratch: Scratch,
    quantile: FloatArray,
    cells_out: FloatArray,
) -> None:
    """Write, for each firm and job, the cell by which `quantile[job]` of its soft choice has been made."""
    for job in range(len(grid.due)):
        cells = lists.cells[job, : lists.length[job]]
        total = _weigh_cells(
            len(cells),
            price_cells(grid, paid, job, cells, lists.slots, job, scratch),
            softness * grid.bulk[job],
            scratch,
        )
        for firm in range(2):
            weights = scratch.shipping if firm else scratch.making
            index, left = 0, quantile[job] * total - weights[0]
            while left > 0 and index + 1 < len(cells):
                index += 1
                left -= weights[index]
            cells_out[firm, job] = cells[index]
