"""Optima by trying every order. A referee: plain Python numbers, and nothing shared with any solver."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations

from negsched.model.instance import Instance
from negsched.model.numbers import Exact


def optimal_cost(instance: Instance) -> Fraction:
    """Return the least total cost over both firms' orders. Six jobs take about a second."""
    return min(_best_reply(instance, order) for order in permutations(range(len(instance))))


def optimal_baseline_cost(instance: Instance) -> Fraction:
    """Return the least total cost when the manufacturer runs the shortest job first."""
    return _best_reply(instance, sorted(range(len(instance)), key=instance.manufacturer_time.__getitem__))


def _best_reply(instance: Instance, manufacturer_order: Sequence[int]) -> Fraction:
    delivery: dict[int, Exact] = {}
    clock: Exact = 0
    for job in manufacturer_order:
        clock += instance.manufacturer_time[job]
        delivery[job] = clock

    def least_penalty(waiting: frozenset[int], free_at: Exact) -> Exact:
        options = []
        for job in waiting:
            end = max(free_at, delivery[job]) + instance.distributor_time[job]
            penalty = instance.weight[job] * max(0, end - instance.due[job])
            options.append(penalty + least_penalty(waiting - {job}, end))
        return min(options, default=0)

    manufacturer_cost = instance.manufacturer_rate * sum(delivery.values())
    return Fraction(manufacturer_cost + instance.distributor_rate * least_penalty(frozenset(delivery), 0))
