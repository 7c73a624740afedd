"""The moves of the search. Each writes a trial order for one firm or both."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from negsched.heuristic.search.floor import Floor
from negsched.heuristic.search.splitmix import RandomState, random_bits
from negsched.heuristic.search.state import Line, Span, State
from negsched.heuristic.search.trial import own_places
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.timing import Jobs
from negsched.runtime.kernel import inlined

SHIFT, SWAP, SHIFT_BLOCK, SWAP_BLOCKS, SHIFT_BOTH, SWAP_BOTH, SHIFT_AND_FIT, SHIFT_BLOCK_BOTH = range(8)
"""Kinds of move. Each is led by one firm's order; the last four change the other firm's to match."""

_SHARES = (
    # (led by the distributor, led by the manufacturer)
    (3, 2),
    (3, 2),
    (1, 0.5),
    (1, 0.5),
    (2, 2),
    (3, 3),
    (2, 2),
    (1, 1),
)
_TABLE_BITS = 10
_MASK = 2**_TABLE_BITS - 1
_TYPICAL_DISTANCE = 3


class Menu(NamedTuple):
    """What moves are drawn from."""

    kinds: IntArray  # twice the kind, plus 1 where the manufacturer's order leads
    distances: IntArray
    first_made: int  # moves are led from `length` places that start here at the manufacturer
    shipped: IntArray  # and from these places at the distributors, in rising order
    length: int

    @staticmethod
    def of(fixed: bool, first_made: int, shipped: IntArray) -> "Menu":
        return Menu(_kind_table(fixed), _distance_table(len(shipped)), first_made, shipped, len(shipped))


@cache
def _kind_table(fixed: bool) -> IntArray:
    shares = np.array(_SHARES)
    if fixed:
        shares[:, 1] = shares[SHIFT_BOTH:] = 0
    return _table(shares.ravel())


@lru_cache(maxsize=64)
def _distance_table(length: int) -> IntArray:
    """Distances are mostly short, with a heavy tail."""
    return 1 + _table((np.arange(1, length, dtype=np.float64) + _TYPICAL_DISTANCE) ** -2.0)


def _table(shares: FloatArray) -> IntArray:
    draws = (np.arange(_MASK + 1) + 0.5) / (_MASK + 1)
    return np.searchsorted(np.cumsum(shares) / shares.sum(), draws).astype(np.int64)


@inlined
def propose(jobs: Jobs, floor: Floor | None, state: State, menu: Menu, rng: RandomState) -> tuple[Span, Span]:
    """Write a random move into the trial orders and return the manufacturer's and distributor's spans."""
    bits = random_bits(rng)
    kind, manufacturer_leads = menu.kinds[bits & _MASK] >> 1, menu.kinds[bits & _MASK] & 1
    leader = state.manufacturer if manufacturer_leads else state.distributor
    follower = state.distributor if manufacturer_leads else state.manufacturer
    distance = menu.distances[(bits >> _TABLE_BITS) & _MASK]
    low = menu.first_made if manufacturer_leads else menu.shipped[0]
    low += ((bits >> 31) * (menu.length - distance)) >> 31
    distributors = 1
    if floor is not None:
        distributors = len(floor.shop.stages) - 1
        if distributors > 1 and not manufacturer_leads:
            low = menu.shipped[((bits >> 31) * menu.length) >> 31]
            distance = min(distance, own_places(floor, state, leader.order[low]).stop - 1 - low)
            if distance == 0:
                return Span(0, 0), Span(0, 0)
    high = low + distance
    source, target = (low, high) if (bits >> 20) & 1 else (high, low)
    job, anchor = leader.order[source], leader.order[target]
    led, followed = Span(low, high + 1), Span(0, 0)
    near = (2 * distance + 8) * (1 if manufacturer_leads else distributors)
    if distributors > 1 and manufacturer_leads:
        apart = own_places(floor, state, job) != own_places(floor, state, anchor)
        near = -1 if apart or kind == SHIFT_BLOCK_BOTH else near
    if kind >= SHIFT_BOTH and abs(follower.place[job] - follower.place[anchor]) > near:
        # Neighbours at one firm are far apart at the other, so copying the move would be slow and wild.
        kind = SWAP if kind == SWAP_BOTH else SHIFT_AND_FIT

    if kind in (SWAP, SWAP_BOTH):
        swap(leader, low, high)
        if kind == SWAP_BOTH:
            followed = swap(follower, follower.place[job], follower.place[anchor])
    elif kind == SWAP_BLOCKS:
        head = min(1 + ((bits >> 21) & 1) + ((bits >> 22) & (bits >> 23) & 1), distance)
        tail = min(1 + ((bits >> 24) & 1) + ((bits >> 25) & (bits >> 26) & 1), distance + 1 - head)
        _swap_blocks(leader, led, head, tail)
    else:
        length = 1
        if kind in (SHIFT_BLOCK, SHIFT_BLOCK_BOTH):
            length = min(2 + ((bits >> 21) & 1) + ((bits >> 22) & (bits >> 23) & 1), distance)
        _swap_blocks(leader, led, length if source < target else 0, 0 if source < target else length)
        if kind == SHIFT_AND_FIT:
            fit = _fitting_place(jobs, floor, state, manufacturer_leads, source, target)
            followed = shift(follower, follower.place[job], fit)
        elif kind in (SHIFT_BOTH, SHIFT_BLOCK_BOTH):
            block = Span(low, low + length) if source < target else Span(high + 1 - length, high + 1)
            followed = _gather(follower, leader, block, follower.place[anchor], source < target)
    return (led, followed) if manufacturer_leads else (followed, led)


@inlined
def swap(line: Line, one: int, other: int) -> Span:
    line.trial[one], line.trial[other] = line.order[other], line.order[one]
    return Span(min(one, other), max(one, other) + 1)


@inlined
def _swap_blocks(line: Line, span: Span, head: int, tail: int) -> None:
    """Exchange the first `head` jobs of the span with its last `tail`. Either may be 0."""
    for offset in range(tail):
        line.trial[span.first + offset] = line.order[span.stop - tail + offset]
    for place in range(span.first + head, span.stop - tail):
        line.trial[place + tail - head] = line.order[place]
    for offset in range(head):
        line.trial[span.stop - head + offset] = line.order[span.first + offset]


@inlined
def shift(line: Line, source: int, target: int) -> Span:
    span = Span(min(source, target), max(source, target) + 1)
    _swap_blocks(line, span, 1 if source < target else 0, 0 if source < target else 1)
    return span


@inlined
def _gather(line: Line, leader: Line, block: Span, anchor: int, after: bool) -> Span:
    """Put the jobs of the leader's `block` right after, or right before, the job at place `anchor`."""
    first = last = anchor
    for index in range(block.first, block.stop):
        place = line.place[leader.order[index]]
        first, last = min(first, place), max(last, place)
    free = first
    for place in range(first, last + 1):
        job = line.order[place]
        if place == anchor:
            line.trial[free if after else free + block.stop - block.first] = job
            for index in range(block.first, block.stop):
                line.trial[free + after + index - block.first] = leader.order[index]
            free += block.stop - block.first + 1
        elif not block.first <= leader.place[job] < block.stop:
            line.trial[free] = job
            free += 1
    return Span(first, last + 1)


@inlined
def _fitting_place(
    jobs: Jobs, floor: Floor | None, state: State, manufacturer_leads: int, source: int, target: int
) -> int:
    """Return the place at the other firm where a job shifted at the leader is handed over just in time."""
    job = state.manufacturer.order[source] if manufacturer_leads else state.distributor.order[source]
    lag = 0 if floor is None else floor.shop.terms[job].transport_lag
    if manufacturer_leads:
        anchor, own = state.manufacturer.order[target], own_places(floor, state, job)
        arrival, place = state.delivery[anchor] + lag, state.distributor.place[job]
        if target < source:
            arrival += jobs.manufacturer_time[job] - jobs.manufacturer_time[anchor]
            # A job that is on time gains nothing from an earlier turn.
            while (
                place > own.first
                and state.penalty[state.distributor.place[job]]
                and state.free_at[place - 1] >= arrival
            ):
                place -= 1
        else:
            while place < own.stop - 1 and state.free_at[place + 1] - jobs.distributor_time[job] < arrival:
                place += 1
        return place
    place, made = state.manufacturer.place[job], state.manufacturer.order
    if target < source:
        while (
            place > 0
            and state.delivery[made[place - 1]] + jobs.manufacturer_time[job] + lag > state.free_at[target]
        ):
            place -= 1
    else:
        # In a real shop the next place may be another distributor's.
        start = (
            state.free_at[target + 1] - jobs.distributor_time[job] if floor is None else state.free_at[target]
        )
        while (
            place < len(made) - 1
            and state.delivery[made[place + 1]] + lag <= start
            and _is_as_urgent(jobs, floor, made[place + 1], job)
        ):
            place += 1
    return place


@inlined
def _is_as_urgent(jobs: Jobs, floor: Floor | None, one: int, other: int) -> bool:
    """Whether the manufacturer, left alone, would as soon make `one` first."""
    time = jobs.manufacturer_time
    if floor is None:
        return time[one] <= time[other]
    terms = floor.shop.terms
    return float(time[one]) * terms[other].holding_cost <= float(time[other]) * terms[one].holding_cost
