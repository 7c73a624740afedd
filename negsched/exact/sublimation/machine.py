"""One firm's machine, with a table of what each job costs by its end there.

Where deliveries are fixed, that is the whole problem. Otherwise it is a Lagrangian relaxation: the other
firm's time is bought at a price, and the table includes each job's cheapest purchase of it.
"""

from typing import NamedTuple

import numpy as np

from negsched.exact.lagrangian.multipliers import Multipliers
from negsched.exact.state_space.costs import least_from
from negsched.model.numbers import IntArray
from negsched.model.problem import Problem

MOST_COST = 2**42
"""For a job's scaled cost, and for its reward."""
_FINEST_SCALE = 2**12
MANUFACTURER, DISTRIBUTOR = range(2)


class Machine(NamedTuple):
    """By job, and then for an idle tick."""

    length: IntArray
    release: IntArray
    rank: IntArray  # of two neighbours that tie, the higher goes last
    cost: IntArray  # and then by end, up to the horizon
    regular: bool  # whether no cost falls with time, so that a wait pays only for a release

    @property
    def horizon(self) -> int:
        return self.cost.shape[1] - 1


class Reduction(NamedTuple):
    """No plan costs less than `offset` plus the machine's least cost over `scale`."""

    machine: Machine
    jobs: IntArray  # those that take the machine any time; each of the others is charged its least cost
    price: IntArray  # by tick, of the machine's own time
    scale: int
    offset: int


def known_deliveries(problem: Problem) -> IntArray | None:
    if problem.fixed_order is not None:
        return problem.deliveries(problem.fixed_order)
    return None if problem.manufacturer_time.any() else problem.manufacturer_time


def reduce_to(firm: int, problem: Problem, multipliers: Multipliers, ceiling: int) -> Reduction | None:
    """Return None if the costs are too large. Those from `ceiling` up are cut, which spares no plan below."""
    made, shipped, delivery = problem.manufacturer_time, problem.distributor_time, known_deliveries(problem)
    last_delivery = int(made.sum())
    time = np.arange(last_delivery + int(shipped.sum()) + 1)
    rough = multipliers.price.take(time[:-1] // multipliers.cell, axis=1, mode="clip") / multipliers.scale
    rough[MANUFACTURER, last_delivery if delivery is None else 0 :] = 0
    scale = min(MOST_COST // (ceiling + int(rough.sum()) + 2), _FINEST_SCALE)
    if not scale:
        return None
    price = (rough * scale).astype(np.int64)
    paid = np.pad(np.cumsum(price, axis=1), ((0, 0), (1, 0)))

    def tardiness(job: int) -> IntArray:
        weight = min(problem.weight[job], ceiling)
        return scale * np.minimum(weight * np.maximum(time - problem.due[job], 0), ceiling)

    def bought(firm: int, length: int) -> IntArray:
        """Return the price of so many ticks, by their end."""
        return paid[firm, length:] - paid[firm, : len(time) - length]

    def costs(job: int) -> IntArray:
        """Return the job's costs by its end, from the earliest."""
        if delivery is not None:
            return tardiness(job)[delivery[job] + shipped[job] :]
        holding = scale * np.minimum(problem.manufacturer_rate * time[made[job] : last_delivery + 1], ceiling)
        if firm == MANUFACTURER:
            shipping = least_from(tardiness(job)[shipped[job] :] + bought(DISTRIBUTOR, shipped[job]))
            return holding + shipping[made[job] : last_delivery + 1]
        making = np.minimum.accumulate(holding + bought(MANUFACTURER, made[job])[: len(holding)])
        shipping = tardiness(job)[made[job] + shipped[job] :]
        return shipping + making.take(time[: len(shipping)], mode="clip")

    length = (made, shipped)[firm]
    release = made * firm if delivery is None else delivery
    jobs, horizon = np.flatnonzero(length), len(time) - 1 if firm == DISTRIBUTOR else last_delivery
    table = np.zeros((len(jobs) + 1, horizon + 1), np.int64)
    for row, job in zip(table, jobs.tolist(), strict=False):
        row[release[job] + length[job] :] = np.minimum(costs(job), MOST_COST)
    instant = sum(int(costs(job).min()) for job in np.flatnonzero(length == 0).tolist())
    offset = (instant - paid[1 - firm, -1]) // scale
    if delivery is not None:
        offset += problem.making_costs(delivery).sum()
    rank = np.argsort(np.lexsort((release[jobs], -problem.weight[jobs], problem.due[jobs])))
    by_job = np.append(length[jobs], 1), np.append(release[jobs], 0), np.append(rank, 0)
    machine = Machine(*by_job, table, regular=delivery is not None or firm == MANUFACTURER)
    return Reduction(machine, jobs, price[firm, :horizon], scale, int(offset))
