"""The problem on a grid of cells, whose number does not depend on the unit of time."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Problem

_LEAST_CELLS, _CELLS_PER_JOB, _MOST_CELLS = 2**13, 128, 2**19
_MOST_SINGLE_TICKS = 2**15


class Grid(NamedTuple):
    """Times in cells, rounded; costs per cell."""

    manufacturer_time: IntArray
    distributor_time: IntArray
    due: FloatArray
    weight: FloatArray
    manufacturer_rate: float
    earliest: IntArray  # the earliest delivery, which is the only one if `fixed`
    bulk: FloatArray  # the factor on the job's softness; a huge job would otherwise jolt the load
    copies: float  # how many jobs each stands for
    fixed: bool
    horizon: int  # cells from here on are free
    cell: int  # ticks in a cell

    def sample(self, size: int) -> "Grid":
        """Return `size` jobs that stand for all, drawn evenly from a list by ratio and due date."""
        if size >= len(self.due):
            return self
        ratio = np.argsort(
            np.argsort((self.manufacturer_time + self.distributor_time) / (self.weight + 1e-9))
        )
        listed = np.lexsort((self.earliest if self.fixed else self.due, ratio * 32 // len(ratio)))
        jobs = listed[((np.arange(size) + 0.5) * len(listed) / size).astype(int)]
        columns = {
            name: value[jobs] for name, value in self._asdict().items() if isinstance(value, np.ndarray)
        }
        return self._replace(copies=len(listed) / size, **columns)


def make_grid(problem: Problem) -> Grid:
    made, shipped = problem.manufacturer_time, problem.distributor_time
    fixed = problem.fixed_order is not None
    order = problem.shortest_first() if problem.fixed_order is None else problem.fixed_order
    delivery = problem.deliveries(order)
    # Good plans end about when first come, first served does. Any horizon gives a valid bound.
    end = int((delivery[order] + np.cumsum(shipped[order][::-1])[::-1]).max())
    ticks = min(end + end // 8 + int(made.max()), int(made.sum() + shipped.sum())) + 1
    cell = -(-ticks // min(max(_LEAST_CELLS, _CELLS_PER_JOB * problem.size), _MOST_CELLS))
    if ticks <= _MOST_SINGLE_TICKS:
        cell = 1
    made_cells = _round_keeping_sum(made, order, cell)
    earliest = made_cells.copy()
    if fixed:
        earliest[order] = np.cumsum(made_cells[order])
    length = shipped.astype(np.float64) + (0 if fixed else made)
    return Grid(
        made_cells,
        _round_keeping_sum(shipped, np.argsort(shipped, kind="stable"), cell),
        np.clip(problem.due / cell, 0.0, 4.0 * _MOST_CELLS),
        problem.weight.astype(np.float64) * cell,
        float(problem.manufacturer_rate * cell),
        earliest,
        np.maximum(length / max(length.mean(), 1e-9), 1.0),
        1.0,
        fixed,
        -(-ticks // cell) + 1,
        cell,
    )


def _round_keeping_sum(time: IntArray, order: IntArray, cell: int) -> IntArray:
    cells = np.empty_like(time)
    cells[order] = np.diff((np.cumsum(time[order]) + cell // 2) // cell, prepend=0)
    return cells
