"""Where a job would run in a real shop, if it were handed over at a given cell of the grid."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import FloatArray
from negsched.model.timing import (
    Jobs,
    ShopArrays,
    earliest_slot,
    is_made,
    latest_slot,
    making_cost,
    making_slot,
    tardiness_cost,
)
from negsched.runtime.kernel import inlined, subkernel

FAR = 1e200


class Slots(NamedTuple):
    """By row and listed cell: the last slot that arrives by the cell, and the first that starts from it."""

    edges: NDArray[np.int32]  # start and end at the manufacturer, then at the distributor
    costs: FloatArray  # at each, without prices; FAR where a neighbour stands for the same slot

    @staticmethod
    def empty(rows: int, room: int) -> "Slots":
        return Slots(np.zeros((rows, room, 4), np.int32), np.zeros((rows, room, 2)))


@inlined
def landmarks(jobs: Jobs, shop: ShopArrays, job: int, horizon: int) -> tuple[int, int, int]:
    """Return the job's first arrival, its last start that is on time, and an arrival that pays no price."""
    terms, shipped = shop.terms[job], jobs.distributor_time[job]
    first = making_slot(jobs, shop, job, shop.ready[0, 0])[1] + terms.transport_lag
    first, on_time = max(first, shop.ready[terms.stage, 0]), -1
    if earliest_slot(shop, terms.stage, first, shipped)[1] <= jobs.due[job]:
        on_time = latest_slot(shop, terms.stage, jobs.due[job], shipped)[0]
    return first, on_time, max(making_slot(jobs, shop, job, horizon)[1] + terms.transport_lag, first, horizon)


@subkernel
def find_slots(
    jobs: Jobs, shop: ShopArrays, job: int, cells: NDArray[np.int32], horizon: int, slots: Any, row: int
) -> None:
    terms, edges, costs = shop.terms[job], slots.edges[row], slots.costs[row]
    deadline = max(terms.deadline, making_slot(jobs, shop, job, shop.ready[0, 0])[1])
    last_end = last_start = -1
    for index in range(len(cells)):
        start = end = terms.made_at
        if not is_made(shop, job):
            by = min(cells[index] - terms.transport_lag, deadline)
            start, end = latest_slot(shop, 0, by, jobs.manufacturer_time[job])
        edges[index, 0], edges[index, 1] = min(start, horizon), min(end, horizon)
        costs[index, 0] = FAR if end == last_end else making_cost(jobs, shop, job, end)
        last_end = end
        start, end = earliest_slot(shop, terms.stage, np.int64(cells[index]), jobs.distributor_time[job])  # type: ignore[arg-type]
        edges[index, 2], edges[index, 3] = min(start, horizon), min(end, horizon)
        costs[index, 1] = tardiness_cost(jobs, shop, job, end)
        if start == last_start:
            costs[index - 1, 1] = FAR
        last_start = start
