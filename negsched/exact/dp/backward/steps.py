"""From one layer to the next: every job that may come last among those not yet placed."""

from negsched.exact.dp.backward.estimates import (
    LastMake,
    Placing,
    Unplaced,
    guided_outlay,
    guided_rest,
    last_clock,
    last_make,
    least_payment,
    most_paid,
    outlay,
    quick_guided_outlay,
    quick_outlay,
    row_of,
)
from negsched.exact.dp.backward.labels import BLOCK, COST_SHIFT, ENTRIES, FIRST_IDLE, SETS, find_row, keep
from negsched.exact.dp.backward.tables import BackwardProgram, cells_in
from negsched.exact.dp.dominance import WORD
from negsched.exact.dp.layer import NEVER, Layer
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined, lean_kernel


@lean_kernel
def expand(
    program: BackwardProgram,
    unplaced: Unplaced,
    parents: IntArray,
    first: int,
    stop: int,
    layer: Layer,
    cutoff: int,
    room: int,
) -> int:
    """See `Sweeper._expand`. Placing one job adds fewer than `room` labels; adding one twice is harmless."""
    multipliers = program.multipliers
    for parent in range(first, stop):
        label, low, high = parents[parent], 0, BLOCK - 1
        while label[ENTRIES + low] == NEVER:
            low += 1
        while label[ENTRIES + high] == NEVER:
            high -= 1
        first_idle, cheapest = label[FIRST_IDLE], NEVER
        work, can_place = _unpack(program, unplaced, label, first_idle + high)
        for slot in range(BLOCK):
            cheapest = min(cheapest, label[ENTRIES + slot])
        for job in range(len(program.release)):
            if not unplaced.to_ship[job] or _has_follower(program, label, job):
                continue
            if layer.filled[0] + room >= len(layer.labels):
                return parent
            # Smith's rule: until its clock is back at the job's start, the manufacturer places the longest.
            # The later the start, the fewer it places, so each number serves one range of slots.
            top, left = high, work - program.jobs.distributor_time[job]
            for placed in range(can_place + 1):
                step = Placing(job, placed, unplaced.next_longest[placed], unplaced.made_at[placed], left)
                earliest = max(step.made_at, program.release[job])
                bottom = max(cells_in(multipliers, earliest - left) - first_idle, low)
                if bottom <= top:
                    # A quick test of all the slots: the least cost and tardiness, and the highest prices.
                    cost = _cost(program, unplaced, step, cheapest, first_idle + bottom)
                    own = cost * multipliers.scale - most_paid(program, left, first_idle + top)
                    if own + quick_outlay(program, unplaced, step) <= cutoff:
                        _place(program, unplaced, label, parent, step, (bottom, top), layer, cutoff)
                top = min(top, cells_in(multipliers, step.made_at - 1 - left) - first_idle)
                if top < low:
                    break
    return stop


@inlined
def _place(
    program: BackwardProgram,
    unplaced: Unplaced,
    label: IntArray,
    parent: int,
    step: Placing,
    slots: tuple[int, int],
    layer: Layer,
    cutoff: int,
) -> None:
    """Add the step's children, from the parent's slots in this range and then from a wait before the job."""
    scale, first_idle = program.multipliers.scale, label[FIRST_IDLE]
    # The distributor waits only for a job that it starts the moment it is delivered.
    delivery = max(step.made_at if step.job > step.longest else 0, program.release[step.job])
    waited_at = cells_in(program.multipliers, delivery - step.work)
    priced, is_quick, is_guided = quick_outlay(program, unplaced, step), True, len(program.guided) > 0
    guided, guided_is_quick, last = 0, is_guided, LastMake(0, 0, 0)
    if is_guided:
        guided, last = quick_guided_outlay(program, unplaced, step), last_make(program, step)
    row, entry, cost, waits = -1, NEVER, 0, False
    idle = first_idle + slots[1] + 1
    while idle > (0 if waits else first_idle + slots[0]):
        idle -= 1
        slot = idle % BLOCK
        if waits and slot == BLOCK - 1:
            row, is_quick = -1, True
        if not waits:
            if label[ENTRIES + slot] == NEVER:
                continue
            cost = _cost(program, unplaced, step, label[ENTRIES + slot], idle)
            entry = (cost >> program.cost_shift << COST_SHIFT) + parent * BLOCK + slot
        # From here down the job was waited for, so that less idle time lies before the jobs left.
        waits |= idle == waited_at
        rest = cost * scale
        if is_guided:
            rest += guided_rest(
                program.multipliers.paid, program.potential, last, step.made_at, step.work + idle
            )
            if rest + guided > cutoff and not waits:
                continue
        own = cost * scale - most_paid(program, step.work, idle)
        if is_quick and own + priced <= cutoff:
            priced, is_quick = outlay(program, unplaced, step, idle), False
        estimate = own + priced
        if estimate > cutoff or cost > program.most_cost:
            if waits:
                return  # and with still less time, the jobs left pay no less
            continue
        if guided_is_quick and rest + guided <= cutoff:
            guided, guided_is_quick = guided_outlay(program, unplaced, step, idle), False
        estimate = max(estimate, rest + guided) if is_guided else estimate
        if estimate <= cutoff:
            row = _child_row(layer, label, step, idle - slot) if row < 0 else row
            keep(layer, row, slot, entry, estimate)


@inlined
def _cost(program: BackwardProgram, unplaced: Unplaced, step: Placing, entry: int, idle: int) -> int:
    """Return the cost with the step, at the earliest start that has `idle` whole cells of idle time."""
    jobs = program.jobs
    start = max(step.work + idle * program.multipliers.cell, step.made_at, program.release[step.job])
    tardiness = max(start + jobs.distributor_time[step.job] - jobs.due[step.job], 0)
    return _cost_of(program, entry) + unplaced.cost[step.placed] + jobs.weight[step.job] * tardiness


@inlined
def _cost_of(program: BackwardProgram, entry: int) -> int:
    return entry >> COST_SHIFT << program.cost_shift


@inlined
def _unpack(program: BackwardProgram, unplaced: Unplaced, label: IntArray, idle: int) -> tuple[int, int]:
    """Fill `unplaced`. Return the distributor's work still to place, and the number of `to_make` jobs."""
    jobs, size, words = program.jobs, len(program.release), (len(label) - SETS) // 2
    for word in range(words):
        made, shipped = label[SETS + word], label[SETS + words + word]
        to_make, to_ship = unplaced.to_make[word * WORD :], unplaced.to_ship[word * WORD :]
        for bit in range(min(WORD, size - word * WORD)):
            to_make[bit], to_ship[bit] = -(((made ^ shipped) >> bit) & 1), -((shipped >> bit) & 1)
    made_at = work = payments = cost = count = 0
    for job in range(size):
        made_at += jobs.manufacturer_time[job] & (unplaced.to_make[job] | unplaced.to_ship[job])
        work += jobs.distributor_time[job] & unplaced.to_ship[job]
    rows = row_of(program, made_at), row_of(program, last_clock(program, work, idle))
    for job in range(size):
        payment = least_payment(program.payments, rows, job, unplaced.to_make[job], unplaced.to_ship[job])
        unplaced.payment[job] = payment
        payments += payment
    guided_payments, rows = 0, (made_at, min(work + idle, len(program.guided) - 1))
    for job in range(size if len(program.guided) else 0):
        payment = least_payment(program.guided, rows, job, unplaced.to_make[job], unplaced.to_ship[job])
        unplaced.guided_payment[job] = payment
        guided_payments += payment
    for job in range(size - 1, -2, -1):
        if job < 0 or unplaced.to_make[job]:
            unplaced.next_longest[count], unplaced.made_at[count] = job, made_at
            unplaced.cost[count], unplaced.payments[count] = cost, payments
            unplaced.guided_payments[count] = guided_payments
            guided_payments -= unplaced.guided_payment[job]
            cost, payments = cost + jobs.manufacturer_rate * made_at, payments - unplaced.payment[job]
            made_at, count = made_at - jobs.manufacturer_time[job], count + 1
    return work, count - 1


@inlined
def _has_follower(program: BackwardProgram, label: IntArray, job: int) -> bool:
    words, followers = program.followers.shape[1], 0
    for word in range(words):
        followers |= program.followers[job, word] & label[SETS + words + word]
    return followers != 0


@inlined
def _child_row(layer: Layer, label: IntArray, step: Placing, first_idle: int) -> int:
    child, words = layer.labels[layer.filled[0]], (len(label) - SETS) // 2
    child[FIRST_IDLE] = first_idle
    for word in range(words):
        still_made = (1 << min(max(step.longest + 1 - word * WORD, 0), WORD)) - 1
        child[SETS + word] = (label[SETS + word] & still_made) | label[SETS + words + word]
        child[SETS + words + word] = label[SETS + words + word]
    child[SETS + words + step.job // WORD] ^= 1 << (step.job % WORD)
    return find_row(layer)
