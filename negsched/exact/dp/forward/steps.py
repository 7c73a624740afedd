"""From one layer to the next: every step that the rules and the prices allow."""

from typing import NamedTuple

from negsched.exact.dp.dominance import WORD
from negsched.exact.dp.forward.estimates import (
    cell_of,
    least_payment,
    payment_once_made,
    rise_in_payments,
    standing,
    surcharge,
)
from negsched.exact.dp.forward.labels import (
    BAR_LENGTH,
    BAR_UNTIL,
    CLOCK,
    COST,
    FITS_BY,
    LAST_CLOCK,
    LAST_COST,
    MADE_AT,
    PARENT,
    SETS,
    STEP,
    admit,
)
from negsched.exact.dp.forward.program import Pending, Program, Progress, take
from negsched.exact.dp.layer import ESTIMATE, KEY, NEVER, Layer
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined, lean_kernel


class Totals(NamedTuple):
    """Over the jobs still to come. The lengths are at the manufacturer."""

    payments: int
    weight: int
    shortest_unmade: int
    longest_waiting: int


@lean_kernel
def expand(
    program: Program, pending: Pending, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int
) -> int:
    """See `Sweeper._expand`."""
    jobs, rules, size = program.jobs, program.rules, len(program.jobs.due)
    for parent in range(first, stop):
        if layer.filled[0] + size >= len(layer.labels):
            return parent
        label = parents[parent]
        before = Progress(label[COST], label[MADE_AT], label[CLOCK])
        totals = _unpack(program, pending, label)
        for job in range(size):
            if not pending.unmade[job] | pending.waiting[job]:
                continue
            step = job if pending.unmade[job] else size + job
            after = take(jobs, rules, before, step)
            # The other jobs' payments only rise with the clocks, so their old sum is a quick first test.
            estimate = standing(program, after) + totals.payments - pending.payment[job]
            if step < size and jobs.distributor_time[job] > 0:
                estimate += payment_once_made(program, job, after)
            if estimate > cutoff or _is_ruled_out(program, pending, totals, label, step, after):
                continue
            estimate += rise_in_payments(program, pending, job, after)
            length, bar_length, bar_until = jobs.manufacturer_time[job], label[BAR_LENGTH], label[BAR_UNTIL]
            if step >= size and length > totals.shortest_unmade:
                bar_length, bar_until = length, before.clock
            longest = max(totals.longest_waiting, length, bar_length if bar_until > after.made_at else 0)
            if estimate <= cutoff and totals.shortest_unmade < longest:
                estimate += surcharge(program, pending, step, after, bar_length, bar_until)
            estimate = max(estimate, label[ESTIMATE])
            if estimate <= cutoff:
                child = layer.labels[layer.filled[0]]
                _write_child(program, pending, label, step, after, child)
                child[ESTIMATE], child[PARENT] = estimate, parent
                child[BAR_LENGTH], child[BAR_UNTIL] = bar_length, bar_until
                admit(layer, totals.weight if rules.clock else -1)
    return stop


@inlined
def _unpack(program: Program, pending: Pending, label: IntArray) -> Totals:
    jobs, size, words = program.jobs, len(program.jobs.due), (len(label) - SETS) // 2
    for word in range(words):
        made, dispatched = label[SETS + word], label[SETS + words + word]
        unmade, waiting = pending.unmade[word * WORD :], pending.waiting[word * WORD :]
        for bit in range(min(WORD, size - word * WORD)):
            unmade[bit] = ((made >> bit) & 1) - 1
            waiting[bit] = -(((made ^ dispatched) >> bit) & 1)
    made_cell, clock_cell = (
        cell_of(program.multipliers, label[MADE_AT]),
        cell_of(program.multipliers, label[CLOCK]),
    )
    payments = weight = longest_waiting = 0
    shortest_unmade = NEVER
    for job in range(size):
        is_unmade, is_waiting = pending.unmade[job], pending.waiting[job]
        payment = least_payment(program.outlook, made_cell, clock_cell, job, is_unmade, is_waiting)
        pending.payment[job] = payment
        payments += payment
        weight += jobs.weight[job] & (is_unmade | is_waiting)
        shortest_unmade = min(shortest_unmade, jobs.manufacturer_time[job] | (NEVER & ~is_unmade))
        longest_waiting = max(longest_waiting, jobs.manufacturer_time[job] & is_waiting)
    if not program.rules.shorter_first:
        return Totals(payments, weight, NEVER, 0)
    return Totals(payments, weight, shortest_unmade, longest_waiting)


@inlined
def _is_ruled_out(
    program: Program, pending: Pending, totals: Totals, label: IntArray, step: int, after: Progress
) -> bool:
    rules, size, words = program.rules, len(program.jobs.due), (len(label) - SETS) // 2
    if step < size:
        length = program.jobs.manufacturer_time[step]
        if length < totals.longest_waiting or (
            length < label[BAR_LENGTH] and after.made_at <= label[BAR_UNTIL]
        ):
            return True
    if rules.swap and _loses_to_swap(program, label, step, after):
        return True
    for word in range(words):
        if rules.required[step, word] & ~label[SETS + word + (0 if step < size else words)]:
            return True
    return rules.no_wait and _waits_needlessly(program, pending, label, step, after)


@inlined
def _loses_to_swap(program: Program, label: IntArray, step: int, after: Progress) -> bool:
    jobs, rules, last, size = program.jobs, program.rules, label[STEP], len(program.jobs.due)
    if last < 0 or step == last + size:
        return False
    made_before = label[MADE_AT] - (jobs.manufacturer_time[last] if last < size else 0)
    other = take(
        jobs, rules, take(jobs, rules, Progress(label[LAST_COST], made_before, label[LAST_CLOCK]), step), last
    )
    if other.cost > after.cost or other.clock > after.clock:
        return False
    return other.cost < after.cost or other.clock < after.clock or rules.rank[last] > rules.rank[step]


@inlined
def _waits_needlessly(
    program: Program, pending: Pending, label: IntArray, step: int, after: Progress
) -> bool:
    jobs, rules, size = program.jobs, program.rules, len(program.jobs.due)
    if step < size:
        return after.made_at >= label[FITS_BY]
    if not jobs.fixed:
        return False
    start = after.clock - jobs.distributor_time[step - size]
    if start >= label[FITS_BY]:
        return True
    # A job of no time fits anywhere once it is delivered. Rank settles the order among such jobs.
    for job in rules.instant:
        if pending.waiting[job] != 0:
            return rules.release[job] <= start and rules.rank[size + job] < rules.rank[step]
    return False


@inlined
def _write_child(
    program: Program, pending: Pending, label: IntArray, step: int, after: Progress, child: IntArray
) -> None:
    jobs, size, words = program.jobs, len(program.jobs.due), (len(label) - SETS) // 2
    child[COST], child[MADE_AT], child[CLOCK] = after
    child[LAST_COST], child[LAST_CLOCK] = label[COST], label[CLOCK]
    child[STEP], child[KEY] = step, label[KEY] ^ program.keys[step]
    for column in range(SETS, len(label)):
        child[column] = label[column]
    mover = step if step < size else step - size
    if step < size:
        child[SETS + mover // WORD] |= 1 << (mover % WORD)
    if step < size and jobs.distributor_time[mover] > 0:
        child[FITS_BY] = min(label[FITS_BY], after.clock + jobs.distributor_time[mover])
        return
    child[SETS + words + mover // WORD] |= 1 << (mover % WORD)
    # A dispatch ends the wait even if it takes no time: a job moved across it would delay it.
    fits_by = NEVER
    for job in range(size):
        at_hand = (pending.waiting[job] != 0) & (jobs.distributor_time[job] > 0) & (job != mover)
        end = max(after.clock, program.rules.release[job]) + jobs.distributor_time[job]
        fits_by = min(fits_by, end if at_hand else NEVER)
    child[FITS_BY] = fits_by
