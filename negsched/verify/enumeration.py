"""Optima by trying every order. A referee: plain Python numbers, and nothing shared with any solver.

Every cost rises with time, so it is enough to try each firm's orders, with each job as early as possible on
the machine that is free first. Orders are sequences of job numbers, from 0.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import permutations

from negsched.checking.checker.book import ExactBook
from negsched.model.instance import Instance
from negsched.model.numbers import Exact


def optimal_cost(instance: Instance) -> Fraction:
    """Return the least total cost over all firms' orders."""
    replies = _BestReplies(instance)
    floors = {deliveries: replies.floor(deliveries) for deliveries in _all_deliveries(replies.book)}
    best = None
    for deliveries in sorted(floors, key=floors.__getitem__):
        if best is not None and floors[deliveries] >= best:
            break
        cost = sum(replies.costs(deliveries), Fraction(0))
        best = cost if best is None else min(best, cost)
    assert best is not None
    return best


def optimal_baseline_cost(instance: Instance, order: Sequence[int] | None = None) -> Fraction:
    """Return the least total cost when the manufacturer runs `order`, or else its own best.

    Where no rule settles its own best order and several tie, this is the least over them.
    """
    replies = _BestReplies(instance)
    order = replies.book.own_order() if order is None else order
    orders = best_own_orders(instance)[1] if order is None else [tuple(order)]
    return min(sum(replies.costs(replies.book.deliveries(each)), Fraction(0)) for each in orders)


def best_own_orders(instance: Instance) -> tuple[Fraction, list[tuple[int, ...]]]:
    """Return the manufacturer's least cost, and every order that reaches it."""
    book = ExactBook(instance)
    orders = permutations(range(len(instance)))
    costs = {order: book.manufacturer_cost(book.deliveries(order)) for order in orders}
    least = min(costs.values())
    return least, [order for order, cost in costs.items() if cost == least]


def non_dominated(instance: Instance) -> list[tuple[Fraction, ...]]:
    """Return, sorted, the costs that no plan beats: the manufacturer's, then each distributor's by name."""
    replies = _BestReplies(instance)
    kept: list[tuple[Fraction, ...]] = []
    for costs in sorted(set(map(replies.costs, _all_deliveries(replies.book)))):
        if not any(all(map(Fraction.__le__, other, costs)) for other in kept):
            kept.append(costs)
    return kept


def _all_deliveries(book: ExactBook) -> set[tuple[Exact, ...]]:
    return {tuple(book.deliveries(order)) for order in permutations(range(len(book.instance)))}


class _BestReplies:
    """Given the deliveries, each distributor does its best, and no other firm is affected by how."""

    def __init__(self, instance: Instance) -> None:
        self.book, self.instance = ExactBook(instance), instance
        self._ship = cache(self._end_and_penalty)

    def costs(self, deliveries: Sequence[Exact]) -> tuple[Fraction, ...]:
        costs = [self.book.manufacturer_cost(deliveries)]
        for stage, firm in enumerate(self.instance.firms[1:], 1):
            jobs = (job for job, own in enumerate(self.instance.stage) if own == stage)
            waiting = [(job, deliveries[job] + self.book.transport_lag[job]) for job in jobs]
            penalty = self._least_penalty(waiting, [0] * firm.machines, math.inf)
            assert not isinstance(penalty, float)
            costs.append(self.book.distributor_cost(stage, penalty))
        return tuple(costs)

    def floor(self, deliveries: Sequence[Exact]) -> Fraction:
        """Return the total cost if no job had to wait for another at its distributor."""
        book = self.book
        penalties: list[Exact] = [0] * len(self.instance.firms)
        for job, stage in enumerate(self.instance.stage):
            penalties[stage] += self._ship(job, deliveries[job] + book.transport_lag[job])[1]
        shipping = (book.distributor_cost(stage, each) for stage, each in enumerate(penalties) if stage)
        return sum(shipping, book.manufacturer_cost(deliveries))

    def _end_and_penalty(self, job: int, ready: Exact) -> tuple[Exact, Exact]:
        hours = self.book.open_times[self.instance.stage[job]]
        _, end = hours.earliest(ready, self.book.distributor_time[job])
        return end, self.book.penalty(job, end)

    def _least_penalty(
        self, waiting: list[tuple[int, Exact]], free: list[Exact], best: Exact | float
    ) -> Exact | float:
        """Return the least penalty of the waiting (job, arrival) pairs, or `best` if that is less."""
        if not waiting:
            return min(best, 0)
        if_next = [self._ship(job, max(free[0], arrival)) for job, arrival in waiting]
        floor = sum(penalty for _, penalty in if_next)  # no job does better than by going next
        for place, (end, penalty) in enumerate(if_next):
            if floor >= best:
                break
            others = waiting[:place] + waiting[place + 1 :]
            best = penalty + self._least_penalty(others, sorted([end, *free[1:]]), best - penalty)
        return best
