"""The Lotka-Volterra model that sizes CCE's populations: formulas 5 to 9."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from negsched.heuristic.paper.population import INFEASIBLE
from negsched.model.numbers import IntArray


class Fitness(NamedTuple):
    """A population's size N, its best cost B and its mean cost A, over its feasible members."""

    size: int
    best: float
    mean: float


def standing(costs: IntArray) -> Fitness:
    feasible = costs[costs != INFEASIBLE]
    if len(feasible) == 0:
        return Fitness(len(costs), math.inf, math.inf)
    return Fitness(len(costs), float(feasible.min()), float(feasible.mean()))


def pressure(own: Fitness, rival: Fitness) -> float:
    """Return α, the room that one member of `rival` takes from `own` (formulas 8 and 9)."""
    if own.best > rival.best and own.mean < rival.mean:
        return _ratio(own.best, rival.best)
    if own.best < rival.best and own.mean > rival.mean:
        return _ratio(own.mean, rival.mean)
    return _ratio(own.mean + own.best, rival.mean + rival.best)


def next_sizes(standings: Sequence[Fitness], capacity: int, growth: float, in_turn: bool) -> list[int]:
    """Apply formula 7 to each population. A size stops at zero, and zero stays zero."""
    seen, sizes = list(standings), []
    for index, own in enumerate(standings):
        rivals = (rival for other, rival in enumerate(seen) if other != index and rival.size)
        room = capacity - own.size - sum(pressure(own, rival) * rival.size for rival in rivals)
        change = (capacity / own.size + growth) * own.size * room / capacity if own.size else 0
        sizes.append(own.size + round(max(change, -own.size)))
        if in_turn:
            seen[index] = own._replace(size=sizes[-1])
    return sizes


def _ratio(own: float, rival: float) -> float:
    if own == rival:
        return 1.0
    return own / rival if rival else math.inf
