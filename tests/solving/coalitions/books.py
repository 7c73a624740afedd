"""Books with several distributors, and what their groups are worth by trying every order."""

from functools import cache
from itertools import combinations, permutations

import numpy as np

from negsched import InputError, Instance, generate, solve
from negsched.verify.enumeration import _BestReplies
from tests.shops import mixed_book


def named(book, count, seed=0):
    owners = np.random.default_rng(seed).permutation(len(book)) % count
    return book._replaced(distributor_name=["ABCDEFGHIJKL"[each] for each in owners])


def mixed_network(seed, size, count):
    try:
        return named(mixed_book(seed, size), count, seed)
    except InputError:  # A's own hours are too short for a job that has become A's.
        return mixed_network(seed + 10**6, size, count)


def network(size, count):
    return named(generate("network", size, 1), count)


def trio(names="ABC"):
    """Worked by hand. The baseline makes x, y, z by 1, 3, 6 (cost 10), and z is 3 late (cost 30).

    z, x, y costs 13 and nobody is late, but it delays A and B. x, z, y (11 + 10) delays only B, and y, z, x
    (13 + 20) only A. So all three are worth 27, B and C 19, A and C 7, and no other group anything.
    """
    return Instance([1, 2, 3], [1, 1, 1], [9, 9, 4], [1, 1, 10], "xyz", distributor_name=list(names))


@cache
def trio_deal(split="shapley", names="ABC"):
    return solve(trio(names), split=split, time_limit=None, workers=1)


def enumerated_worth(result, most_extra_cost=None):
    book, replies = result.instance, _BestReplies(result.instance)
    promised = [end * book.tick for end in result.baseline.timetable.manufacturer_end.tolist()]
    before, worth = replies.costs(promised), {}
    for ends in {tuple(replies.book.deliveries(order)) for order in permutations(range(len(book)))}:
        delayed = {
            name for name, end, due in zip(book.distributor_name, ends, promised, strict=True) if end > due
        }
        own, *others = (was - now for was, now in zip(before, replies.costs(ends), strict=True))
        gains = dict(zip(book.distributors, others, strict=True))
        if most_extra_cost is None or -own <= most_extra_cost:
            for size in range(1, len(gains) + 1):
                for group in filter(delayed.issubset, combinations(gains, size)):
                    worth[group] = max(worth.get(group, 0), own + sum(map(gains.get, group)))
    return worth


def assert_sound(result):
    """What must hold however little was searched."""
    stakes, groups = result.division.stakes, result.game.groups
    assert sum(each.payment for each in stakes) == result.settlement.compensation
    assert all(each.saving == each.baseline_cost - each.cost - each.payment >= 0 for each in stakes)
    assert groups[-1].members == result.instance.distributors
    assert groups[-1].saving == result.settlement.saving
    assert all(0 <= each.saving <= each.upper_bound for each in groups)
    members = [set(each.members) for each in groups]
    for (one, smaller), (other, larger) in combinations(zip(members, groups, strict=True), 2):
        assert not one < other or (
            smaller.saving <= larger.saving and smaller.upper_bound <= larger.upper_bound
        )
