"""Which times go on each job's shortlist."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.exact.lagrangian.choices import Scratch, Shortlists, price_cells
from negsched.exact.lagrangian.grid import Grid
from negsched.exact.lagrangian.slots import FAR, Slots, find_slots, landmarks
from negsched.model.numbers import FloatArray
from negsched.model.timing import Jobs, ShopArrays
from negsched.runtime.kernel import float_kernel, inlined


class CellShop(NamedTuple):
    """A real shop with cells for ticks, and a row of slots for the cells being scanned."""

    jobs: Jobs
    shop: ShopArrays
    scanned: Slots


@float_kernel
def renew_shortlists(
    grid: Grid,
    real: CellShop | None,
    paid: FloatArray,
    lists: Shortlists,
    usual_margin: float,
    stride: int,
    salt: int,
    scratch: Scratch,
    first_job: int,
    stop_job: int,
) -> None:
    """Scan every `stride`-th cell and list those within `margin` of each job's best.

    A few cells across the whole horizon stay on every list, which keeps the prices from running away. In a
    real shop, where costs jump, those are the best of their neighbourhoods.
    """
    room = lists.cells.shape[1]
    for job in range(first_job, stop_job):
        margin = usual_margin * grid.bulk[job]
        phase = (job * 2654435761 + salt * 40503) % 1000003
        if real is None:
            on_time, last = (
                int(grid.due[job]) - grid.distributor_time[job],
                grid.horizon + grid.manufacturer_time[job],
            )
            count = _scan_cells(grid.earliest[job], on_time, last, last, stride, phase, scratch.cells)
            least = price_cells(grid, paid, job, scratch.cells[:count], None, job, scratch)
        else:
            first, on_time, last = landmarks(real.jobs, real.shop, job, grid.horizon)
            count = _scan_cells(first, on_time, grid.horizon, last, stride, phase, scratch.cells)
            find_slots(real.jobs, real.shop, job, scratch.cells[:count], grid.horizon, real.scanned, 0)
            least = price_cells(grid, paid, job, scratch.cells[:count], real.scanned, 0, scratch)
        least_shipping, good_deliveries, good_starts = FAR, 0, 0
        for index in range(count - 1, -1, -1):
            least_shipping = min(least_shipping, scratch.shipping[index])
            scratch.making[index] += least_shipping - least
            scratch.shipping[index] += scratch.least_making[index] - least
            good_deliveries += scratch.making[index] < margin
            good_starts += scratch.shipping[index] < margin
            scratch.flow[index] = 0.0
        near, far = room * 3 // 8, room // 4 - 4
        if real is None:
            for index in range(phase % (count // far + 1), count, count // far + 1):
                scratch.flow[index] = 1.0
        else:
            near, far = room // 4, room // 4 - 1
            _mark_best(scratch.making, count, FAR / 2, count // far + 1, scratch.flow)
            _mark_best(scratch.shipping, count, FAR / 2, count // far + 1, scratch.flow)
        _mark_best(scratch.making, count, margin, good_deliveries // near + 1, scratch.flow)
        _mark_best(scratch.shipping, count, margin, good_starts // near + 1, scratch.flow)
        scratch.flow[0] = scratch.flow[count - 1] = 1.0
        length = 0
        for index in range(count):
            if scratch.flow[index]:
                lists.cells[job, length] = scratch.cells[index]
                length += 1
        lists.length[job] = length
        if real is not None:
            find_slots(real.jobs, real.shop, job, lists.cells[job, :length], grid.horizon, lists.slots, job)


@inlined
def _scan_cells(
    cell: int, on_time: int, stop: int, last: int, stride: int, phase: int, cells: NDArray[np.int32]
) -> int:
    """List the cells to scan: densely near time 0, and with the last start that is on time."""
    count = 0
    while cell < stop:
        cells[count] = cell
        count += 1
        step = min(stride, 1 + cell // 16)
        following = cell + (step if count > 1 else 1 + phase % step)
        cell = on_time if cell < on_time < following else following
    cells[count] = last
    return count + 1


@inlined
def _mark_best(excess: FloatArray, count: int, margin: float, group: int, marks: FloatArray) -> None:
    """Mark the best of every `group` successive cells whose excess is within the margin."""
    seen, best = 0, -1
    for index in range(count):
        if excess[index] < margin:
            if seen == 0 or excess[index] < excess[best]:
                best = index
            seen += 1
            if seen == group:
                marks[best], seen = 1.0, 0
    if seen:
        marks[best] = 1.0
