"""Prices as whole numbers, at a scale at which no sum of them can overflow."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, FloatArray, IntArray
from negsched.model.problem import Problem

_FINEST_SCALE = 2**24


class Multipliers(NamedTuple):
    """Prices, constant within each cell of `cell` ticks, in 1/`scale` of a cost unit per open tick."""

    cell: int
    scale: int
    price: IntArray  # by stage and cell; the last cell is free and never ends
    paid: IntArray  # by stage and cell: the price of one machine's open time before the cell


class Outlook(NamedTuple):
    """By cell and job: the least that the job pays, in costs and prices, if it starts there or later."""

    making: IntArray  # at the manufacturer alone
    shipping: IntArray  # at the distributor alone
    both: IntArray  # at both, starting at the manufacturer


def zero_multipliers(stages: int = 2) -> Multipliers:
    return Multipliers(1, 1, np.zeros((stages, 1), np.int64), np.zeros((stages, 1), np.int64))


def round_multipliers(problem: Problem, cell_prices: FloatArray, cell: int, most_cells: int) -> Multipliers:
    """Round prices per cell of `cell` ticks, merging cells down to `most_cells`.

    The scale is the finest at which no sum in the bound or the dynamic program can overflow.
    """
    stages, merged = len(problem.stages), -(-cell_prices.shape[1] // most_cells)
    padded = np.pad(cell_prices, ((0, 0), (0, -cell_prices.shape[1] % merged + merged)))
    edges = np.arange(padded.shape[1] + 1) * cell
    opened = np.array([np.diff(stage.open_before(edges)) for stage in problem.stages])
    worth = (padded * opened).reshape(stages, -1, merged).sum(axis=2)
    opened = opened.reshape(stages, -1, merged).sum(axis=2)
    per_tick = worth / np.maximum(opened, 1) / cell
    if problem.fixed_order is not None:
        per_tick[0] = 0.0
    end = float(edges[-1] + problem.manufacturer_time.sum()) + float(problem.distributor_time.sum())
    if not problem.classic:
        opening = max(max(*each.ready, each.stretches[-1, 0]) for each in problem.stages)
        fixed = max(opening, problem.release_time.max(), problem.made_at.max())
        end = 2 * end + float(fixed) + float(problem.transport_lag.max())
    machines = sum(len(stage.ready) for stage in problem.stages)
    holding = (
        problem.manufacturer_rate
        * (problem.holding_cost * (end + np.maximum(-problem.release_time, 0))).sum()
    )
    tardiness = (problem.weight * (end + np.maximum(-problem.due, 0)) + problem.fixed_penalty).sum()
    largest = holding + tardiness + (machines + 1) * (per_tick.max() + 1) * end
    if 2 * largest > NEVER:
        return zero_multipliers(stages)._replace(cell=cell * merged)
    scale = min(int(NEVER / (2 * largest)), _FINEST_SCALE)
    price = np.rint(per_tick * scale).astype(np.int64)
    return Multipliers(cell * merged, scale, price, np.cumsum(price * opened, axis=1) - price * opened)
