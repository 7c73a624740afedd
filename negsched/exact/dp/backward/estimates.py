"""Bounds on what the jobs not yet placed will cost: by the Lagrangian bound, and by the state-space one."""

from typing import NamedTuple

import numpy as np

from negsched.exact.dp.backward.tables import (
    BOTH,
    MAKING,
    SHIPPING,
    BackwardProgram,
    cells_covering,
    price_before,
)
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined


class Unplaced(NamedTuple):
    """One worker's view of the label being expanded."""

    to_ship: IntArray  # by job: all bits set if it is not placed at either firm, else 0
    to_make: IntArray  # by job: likewise if it is placed at the distributor alone
    payment: IntArray  # by job: the least that it will pay
    guided_payment: IntArray  # by job: likewise under the potential
    # By the number of `to_make` jobs that the manufacturer goes on to place, longest first:
    next_longest: IntArray
    made_at: IntArray
    cost: IntArray
    payments: IntArray  # of the jobs then left
    guided_payments: IntArray

    @staticmethod
    def empty(size: int) -> "Unplaced":
        return Unplaced(*np.zeros((9, size + 16), np.int64))


class Placing(NamedTuple):
    """The distributor places `job`, and the manufacturer the `placed` jobs of `to_make` above `longest`."""

    job: int
    placed: int
    longest: int
    made_at: int
    work: int


@inlined
def last_clock(program: BackwardProgram, work: int, idle: int) -> int:
    """Return the distributor's latest clock with `idle` whole cells of idle time."""
    return work + (idle + 1) * program.multipliers.cell - 1


@inlined
def row_of(program: BackwardProgram, time: int) -> int:
    return min(cells_covering(program.multipliers, time), len(program.payments) - 1)


@inlined
def least_payment(payments: IntArray, rows: tuple[int, int], job: int, to_make: int, to_ship: int) -> int:
    """`rows` are for the manufacturer's clock and the distributor's."""
    making, shipping = payments[rows[0], MAKING, job], payments[rows[1], SHIPPING, job]
    return (max(payments[rows[1], BOTH, job], making + shipping) & to_ship) | (making & to_make)


@inlined
def quick_outlay(program: BackwardProgram, unplaced: Unplaced, step: Placing) -> int:
    """Payments only rise as the clocks go back, so the parent's are a quick first test."""
    others = unplaced.payments[step.placed] - unplaced.payment[step.job]
    own = program.payments[row_of(program, step.made_at), MAKING, step.job]
    return others + own - price_before(program.multipliers, 0, step.made_at)


@inlined
def outlay(program: BackwardProgram, unplaced: Unplaced, step: Placing, idle: int) -> int:
    """Return the least payments of the jobs left after the step, less the manufacturer's prices."""
    rows = row_of(program, step.made_at), row_of(program, last_clock(program, step.work, idle))
    total = program.payments[rows[0], MAKING, step.job] - price_before(program.multipliers, 0, step.made_at)
    for job in range(len(program.release)):
        to_make = unplaced.to_make[job] if job <= step.longest else 0
        to_ship = unplaced.to_ship[job] if job != step.job else 0
        total += least_payment(program.payments, rows, job, to_make, to_ship)
    return total


@inlined
def most_paid(program: BackwardProgram, work: int, idle: int) -> int:
    """Return the most that the distributor's prices can add up to: the idle time takes the cheapest."""
    column = min(idle, program.cheapest.shape[1] - 1)
    cells = cells_covering(program.multipliers, last_clock(program, work, column))
    return (
        price_before(program.multipliers, 1, last_clock(program, work, idle))
        - program.cheapest[cells, column]
    )


@inlined
def quick_guided_outlay(program: BackwardProgram, unplaced: Unplaced, step: Placing) -> int:
    """Like `quick_outlay`, for `guided_outlay`."""
    others = unplaced.guided_payments[step.placed] - unplaced.guided_payment[step.job]
    if step.job > step.longest:
        return others
    before = step.made_at - program.jobs.manufacturer_time[step.longest]
    return others - unplaced.guided_payment[step.longest] + program.guided[before, MAKING, step.job]


@inlined
def guided_outlay(program: BackwardProgram, unplaced: Unplaced, step: Placing, idle: int) -> int:
    """Return the least payments under the potential, without the longest job that is still only to make.

    By Smith's rule that job or a longer one is made last, so the others of its kind are delivered before.
    """
    longest, guided = max(step.job, step.longest), program.guided
    before = step.made_at - program.jobs.manufacturer_time[longest]
    rows, total = (step.made_at, min(step.work + idle, len(guided) - 1)), 0
    for job in range(len(program.release)):
        to_make = unplaced.to_make[job] if job <= step.longest else 0
        to_ship = unplaced.to_ship[job] if job != step.job else 0
        total += least_payment(guided, rows, job, 0, to_ship) + (guided[before, MAKING, job] & to_make)
    return total + guided[before, MAKING, step.job] - guided[before, MAKING, longest]


class LastMake(NamedTuple):
    """What `guided_outlay` leaves out: the longest job's make, and the manufacturer's prices."""

    start: int  # if it is made last
    if_last: int
    otherwise: int


@inlined
def last_make(program: BackwardProgram, step: Placing) -> LastMake:
    longest, multipliers = max(step.job, step.longest), program.multipliers
    start = step.made_at - program.jobs.manufacturer_time[longest]
    if_last = multipliers.scale * program.jobs.manufacturer_rate * step.made_at - multipliers.paid[0, start]
    return LastMake(
        start, if_last, program.guided[start, MAKING, longest] - multipliers.paid[0, step.made_at]
    )


@inlined
def guided_rest(paid: IntArray, potential: IntArray, last: LastMake, made_at: int, clock: int) -> int:
    """Return the last make less the distributor's prices and the potential, at this clock."""
    longest_backlog, priced = potential.shape[1] - 1, paid.shape[1] - 1
    backlog = max(clock - last.start, 0)
    standing = (
        paid[1, min(last.start + backlog, priced)] + potential[last.start, min(backlog, longest_backlog)]
    )
    if clock <= made_at:
        return last.if_last - standing  # A job that is still to ship was delivered before `clock`.
    later = paid[1, min(clock, priced)] + potential[made_at, min(clock - made_at, longest_backlog)]
    return min(last.if_last - standing, last.otherwise - later)
