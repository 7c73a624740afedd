"""The problem on a grid of cells, whose number does not depend on the unit of time."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from negsched.exact.lagrangian.windows import widest_windows
from negsched.model.numbers import NEVER, FloatArray, IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.stage import Stage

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
    stage: IntArray
    bulk: FloatArray  # the factor on the job's softness; a huge job would otherwise jolt the load
    copies: float  # how many jobs each stands for
    fixed: bool
    horizon: int  # cells from here on are free
    cell: int  # ticks in a cell

    def sample(self, size: int) -> IntArray:
        """Return `size` jobs that stand for all, drawn evenly from a list by ratio and due date."""
        ratio = np.argsort(
            np.argsort((self.manufacturer_time + self.distributor_time) / (self.weight + 1e-9))
        )
        listed = np.lexsort((self.earliest if self.fixed else self.due, ratio * 32 // len(ratio), self.stage))
        return listed[((np.arange(size) + 0.5) * len(listed) / size).astype(int)]

    def rounded(self, times: IntArray) -> IntArray:
        """Turn ticks into cells."""
        return np.where(times >= NEVER, NEVER, (times + self.cell // 2) // self.cell)

    def subset(self, jobs: IntArray) -> "Grid":
        columns: dict[str, Any] = {
            name: value[jobs] for name, value in self._asdict().items() if isinstance(value, np.ndarray)
        }
        return self._replace(copies=len(self.due) / len(jobs), **columns)


def make_grid(problem: Problem) -> Grid:
    made, shipped = problem.manufacturer_time, problem.distributor_time
    fixed = problem.fixed_order is not None
    order = problem.shortest_first() if problem.fixed_order is None else problem.fixed_order
    if not fixed:
        order = order[np.argsort(problem.release_time[order], kind="stable")]
    # Good plans end about when first come, first served does. Any horizon gives a valid bound.
    arrival = problem.deliveries(order) + problem.transport_lag
    end = int(problem.timetable(Plan(order, np.argsort(arrival, kind="stable"))).distributor_end.max())
    ticks = end + end // 8 + int(made.max()) + 1
    if problem.classic:
        ticks = min(ticks, int(made.sum() + shipped.sum()) + 1)
    share = min(5 / len(problem.stages), 1)
    cell = -(
        -ticks // int(min(max(_LEAST_CELLS, _CELLS_PER_JOB * problem.size * share), _MOST_CELLS * share))
    )
    if ticks <= _MOST_SINGLE_TICKS * share:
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
        (problem.weight + problem.fixed_penalty / ticks * 4) * float(cell),
        float(problem.manufacturer_rate * cell * problem.holding_cost.mean()),
        earliest,
        problem.stage,
        np.maximum(length / max(length.mean(), 1e-9), 1.0),
        1.0,
        fixed,
        -(-ticks // cell) + 1,
        cell,
    )


def in_cells(problem: Problem, grid: Grid) -> Problem:
    """Return about the same real shop with the grid's cells for ticks.

    Under a fixed order all jobs are made.
    """
    fixed, cell, rounded = problem.fixed_order, grid.cell, grid.rounded

    stages, longest = [], []
    for stage in problem.stages:
        edges, counts = np.unique(rounded(stage.stretches), return_counts=True)
        stretches = edges[counts % 2 == 1].reshape(-1, 2)
        stages.append(Stage(tuple(rounded(np.array(stage.ready)).tolist()), stretches, stage.pauses))
        longest.append(NEVER if stage.pauses else np.diff(stretches[:-1]).max(initial=0) or NEVER)
    made_at = problem.made_at if fixed is None else problem.deliveries(fixed)
    return replace(
        problem,
        manufacturer_time=np.minimum(grid.manufacturer_time, longest[0]),
        distributor_time=np.minimum(grid.distributor_time, np.array(longest)[problem.stage]),
        weight=problem.weight * cell,
        manufacturer_rate=problem.manufacturer_rate * cell,
        fixed_order=None,
        deadline=rounded(widest_windows(problem).make_by),
        made_at=np.where(made_at < 0, -1, rounded(made_at)),
        stages=tuple(stages),
        due=rounded(problem.due),
        release_time=rounded(problem.release_time),
        transport_lag=rounded(problem.transport_lag),
    ).as_shop()


def _round_keeping_sum(time: IntArray, order: IntArray, cell: int) -> IntArray:
    cells = np.empty_like(time)
    cells[order] = np.diff((np.cumsum(time[order]) + cell // 2) // cell, prepend=0)
    return cells
