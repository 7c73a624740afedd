"""From one layer to the next: every job that may come last among those not yet placed."""

from typing import NamedTuple

import numpy as np

from negsched.exact.dp.backward.labels import (
    BLOCK,
    COST_SHIFT,
    ENTRIES,
    FIRST_IDLE,
    SETS,
    find_row,
    keep,
)
from negsched.exact.dp.backward.tables import Tables
from negsched.exact.dp.dominance import WORD
from negsched.exact.dp.layer import NEVER, Layer
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined, lean_kernel, subkernel


class Scratch(NamedTuple):
    """One worker's view of the label being expanded."""

    to_ship: IntArray  # by job: all bits set if it is not placed at either firm, else 0
    to_make: IntArray  # by job: likewise if it is placed at the distributor alone
    payment: IntArray  # by job: the least that it will pay
    # By the number of `to_make` jobs that the manufacturer goes on to place, longest first:
    next_longest: IntArray
    made_at: IntArray
    cost: IntArray
    payments: IntArray  # of the jobs then left

    @staticmethod
    def empty(size: int) -> "Scratch":
        return Scratch(*np.zeros((7, size + 16), np.int64))


class Step(NamedTuple):
    """The distributor places `job`, and the manufacturer those `to_make` jobs that are above `longest`."""

    job: int
    longest: int
    made_at: int
    work: int


@lean_kernel
def expand(
    tables: Tables,
    scratch: Scratch,
    parents: IntArray,
    first: int,
    stop: int,
    layer: Layer,
    cutoff: int,
    room: int,
) -> int:
    """See `Sweeper._expand`. Placing one job adds fewer than `room` labels; adding one twice is harmless."""
    for parent in range(first, stop):
        label, low, high = parents[parent], 0, BLOCK - 1
        while label[ENTRIES + low] == NEVER:
            low += 1
        while label[ENTRIES + high] == NEVER:
            high -= 1
        work, can_place = _unpack(tables, scratch, label, label[FIRST_IDLE] + high)
        cheapest = NEVER
        for slot in range(BLOCK):
            cheapest = min(cheapest, label[ENTRIES + slot])
        for job in range(len(tables.due)):
            if not scratch.to_ship[job] or _has_follower(tables, label, job):
                continue
            if layer.filled[0] + room >= len(layer.labels):
                return parent
            # Smith's rule: until its clock is back at the job's start, the manufacturer places the longest.
            # The later the start, the fewer it places, so each number serves one range of slots.
            top, work_left = high, work - tables.distributor_time[job]
            for placed in range(can_place + 1):
                step = Step(job, scratch.next_longest[placed], scratch.made_at[placed], work_left)
                bottom = max(max(step.made_at, tables.release[job]) - step.work - label[FIRST_IDLE], low)
                if bottom <= top:
                    # A quick test of all the slots: the least cost and lateness, and the most rent.
                    cost = _cost(tables, scratch, step, placed, cheapest, label[FIRST_IDLE] + bottom)
                    own = cost * tables.scale - _rent(tables, step.work, label[FIRST_IDLE] + top)
                    if own + _quick_outlay(tables, scratch, step, placed) <= cutoff:
                        _place(tables, scratch, label, parent, step, placed, bottom, top, layer, cutoff)
                    top = bottom - 1
                if top < low:
                    break
    return stop


@inlined
def _place(
    tables: Tables,
    scratch: Scratch,
    label: IntArray,
    parent: int,
    step: Step,
    placed: int,
    bottom: int,
    top: int,
    layer: Layer,
    cutoff: int,
) -> None:
    job, row = step.job, -1
    outlay, is_quick = _quick_outlay(tables, scratch, step, placed), True
    for slot in range(top, bottom - 1, -1):
        idle = label[FIRST_IDLE] + slot
        if label[ENTRIES + slot] == NEVER:
            continue
        cost = _cost(tables, scratch, step, placed, label[ENTRIES + slot], idle)
        own = cost * tables.scale - _rent(tables, step.work, idle)
        if is_quick and own + outlay <= cutoff:
            outlay, is_quick = _outlay(tables, scratch, step, idle), False
        if own + outlay > cutoff:
            continue
        entry = (cost << COST_SHIFT) + parent * BLOCK + slot
        row = _child_row(layer, label, step, label[FIRST_IDLE]) if row < 0 else row
        keep(layer, row, slot, entry, own + outlay)
        # The distributor waits only for a job that it starts the moment it is delivered.
        delivery = step.made_at if job > step.longest else 0
        if step.work + idle == max(delivery, tables.release[job]):
            _wait_before(tables, scratch, label, step, idle, entry, layer, cutoff)


@inlined
def _cost(tables: Tables, scratch: Scratch, step: Step, placed: int, entry: int, idle: int) -> int:
    lateness = step.work + idle + tables.distributor_time[step.job] - tables.due[step.job]
    return (entry >> COST_SHIFT) + scratch.cost[placed] + tables.weight[step.job] * max(lateness, 0)


@inlined
def _quick_outlay(tables: Tables, scratch: Scratch, step: Step, placed: int) -> int:
    """Payments only rise as the clocks go back, so the parent's are a quick first test."""
    others = scratch.payments[placed] - scratch.payment[step.job]
    return others + tables.making[step.made_at, step.job] - tables.paid[0, step.made_at]


@subkernel
def _wait_before(
    tables: Tables,
    scratch: Scratch,
    label: IntArray,
    step: Step,
    idle: int,
    entry: int,
    layer: Layer,
    cutoff: int,
) -> None:
    """Let the job just placed have been waited for, so that less idle time lies before the jobs left."""
    while idle > 0:
        first_idle, row = (idle - 1) // BLOCK * BLOCK, -1
        fixed = (entry >> COST_SHIFT) * tables.scale + _outlay(tables, scratch, step, idle - 1)
        for less in range(idle - 1, first_idle - 1, -1):
            estimate = fixed - _rent(tables, step.work, less)
            if estimate > cutoff:
                return  # and with still less time, the jobs left pay no less
            row = _child_row(layer, label, step, first_idle) if row < 0 else row
            keep(layer, row, less - first_idle, entry, estimate)
        idle = first_idle


@inlined
def _unpack(tables: Tables, scratch: Scratch, label: IntArray, idle: int) -> tuple[int, int]:
    """Fill the scratch. Return the distributor's work still to place, and the number of `to_make` jobs."""
    size, words = len(tables.due), (len(label) - SETS) // 2
    for word in range(words):
        made, shipped = label[SETS + word], label[SETS + words + word]
        to_make, to_ship = scratch.to_make[word * WORD :], scratch.to_ship[word * WORD :]
        for bit in range(min(WORD, size - word * WORD)):
            to_make[bit], to_ship[bit] = -(((made ^ shipped) >> bit) & 1), -((shipped >> bit) & 1)
    made_at = work = payments = cost = count = 0
    for job in range(size):
        made_at += tables.manufacturer_time[job] & (scratch.to_make[job] | scratch.to_ship[job])
        work += tables.distributor_time[job] & scratch.to_ship[job]
    for job in range(size):
        payment = _least_payment(
            tables, made_at, work + idle, job, scratch.to_make[job], scratch.to_ship[job]
        )
        scratch.payment[job] = payment
        payments += payment
    for job in range(size - 1, -2, -1):
        if job < 0 or scratch.to_make[job]:
            scratch.next_longest[count], scratch.made_at[count] = job, made_at
            scratch.cost[count], scratch.payments[count] = cost, payments
            cost, payments = cost + tables.manufacturer_rate * made_at, payments - scratch.payment[job]
            made_at, count = made_at - tables.manufacturer_time[job], count + 1
    return work, count - 1


@inlined
def _has_follower(tables: Tables, label: IntArray, job: int) -> bool:
    words, followers = tables.followers.shape[1], 0
    for word in range(words):
        followers |= tables.followers[job, word] & label[SETS + words + word]
    return followers != 0


@inlined
def _child_row(layer: Layer, label: IntArray, step: Step, first_idle: int) -> int:
    child, words = layer.labels[layer.filled[0]], (len(label) - SETS) // 2
    child[FIRST_IDLE] = first_idle
    for word in range(words):
        still_made = (1 << min(max(step.longest + 1 - word * WORD, 0), WORD)) - 1
        child[SETS + word] = (label[SETS + word] & still_made) | label[SETS + words + word]
        child[SETS + words + word] = label[SETS + words + word]
    child[SETS + words + step.job // WORD] ^= 1 << (step.job % WORD)
    return find_row(layer)


@inlined
def _least_payment(tables: Tables, made_at: int, clock: int, job: int, to_make: int, to_ship: int) -> int:
    making, row = tables.making[made_at, job], min(clock, len(tables.both) - 1)
    return (max(tables.both[row, job], making + tables.shipping[row, job]) & to_ship) | (making & to_make)


@inlined
def _outlay(tables: Tables, scratch: Scratch, step: Step, idle: int) -> int:
    """Return the least payments of the jobs left after the step, less the manufacturer's prices."""
    total = tables.making[step.made_at, step.job] - tables.paid[0, step.made_at]
    for job in range(len(tables.due)):
        to_make = scratch.to_make[job] if job <= step.longest else 0
        to_ship = scratch.to_ship[job] if job != step.job else 0
        total += _least_payment(tables, step.made_at, step.work + idle, job, to_make, to_ship)
    return total


@inlined
def _rent(tables: Tables, work: int, idle: int) -> int:
    """Return the most that the distributor's prices can add up to for `work` done by `work` + `idle`."""
    column = min(idle, tables.dearest.shape[1] - 1)
    return tables.dearest[work, column] + tables.paid[1, work + idle] - tables.paid[1, work + column]
