"""A partial plan's Lagrangian bound: its cost, plus the least payments to come, less the prices to come."""

from negsched.exact.dp.forward.program import Pending, Program, Progress, take
from negsched.exact.lagrangian.certificate import Multipliers, Outlook, paid_until
from negsched.runtime.kernel import inlined


@inlined
def cell_of(multipliers: Multipliers, time: int) -> int:
    return min(time if multipliers.cell == 1 else time // multipliers.cell, multipliers.price.shape[1] - 1)


@inlined
def prices_from(multipliers: Multipliers, firm: int, time: int) -> int:
    cell = cell_of(multipliers, time)
    return multipliers.paid[firm, -1] - paid_until(multipliers, firm, cell, time - cell * multipliers.cell)


@inlined
def standing(program: Program, progress: Progress) -> int:
    """Return the estimate without the payments to come."""
    multipliers, potential = program.multipliers, program.potential
    estimate = (
        progress.cost
        - prices_from(multipliers, 0, progress.made_at)
        - prices_from(multipliers, 1, progress.clock)
    )
    if len(potential):
        estimate += potential[
            progress.made_at, min(progress.clock - progress.made_at, potential.shape[1] - 1)
        ]
    return estimate


@inlined
def payment_once_made(program: Program, job: int, after: Progress) -> int:
    """Return the least payment of the job just made. It is dispatched next, or it waits for another."""
    if not len(program.potential):
        return program.outlook.shipping[cell_of(program.multipliers, after.clock), job]
    dispatched = take(program.jobs, program.rules, after, len(program.jobs.due) + job)
    later = cell_of(program.multipliers, max(after.clock, after.made_at + program.least_wait[job]))
    return min(standing(program, dispatched) - standing(program, after), program.outlook.shipping[later, job])


@inlined
def least_payment(
    outlook: Outlook, made_cell: int, clock_cell: int, job: int, unmade: int, waiting: int
) -> int:
    shipping = outlook.shipping[clock_cell, job]
    both = max(outlook.both[made_cell, job], outlook.making[made_cell, job] + shipping)
    return (both & unmade) | (shipping & waiting)


@inlined
def rise_in_payments(program: Program, pending: Pending, mover: int, after: Progress) -> int:
    """Return how much more the jobs other than `mover` must pay once the clocks have moved on."""
    made_cell, clock_cell = (
        cell_of(program.multipliers, after.made_at),
        cell_of(program.multipliers, after.clock),
    )
    rise = 0
    for job in range(len(program.jobs.due)):
        payment = least_payment(
            program.outlook, made_cell, clock_cell, job, pending.unmade[job], pending.waiting[job]
        )
        rise += payment - pending.payment[job] if job != mover else 0
    return rise


@inlined
def surcharge(
    program: Program, pending: Pending, step: int, after: Progress, bar_length: int, bar_until: int
) -> int:
    """Return what jobs that were passed over must pay on top, by the SHORTER_FIRST rule.

    Such a job is delivered only after every longer job already made has started at the distributor:
    those that wait, and one of length `bar_length` that started at `bar_until`.
    """
    jobs, outlook, size = program.jobs, program.outlook, len(program.jobs.due)
    made_cell, clock_cell = (
        cell_of(program.multipliers, after.made_at),
        cell_of(program.multipliers, after.clock),
    )
    extra = queue = longest = 0
    length, earliest = -1, 0
    for job in program.rules.longest_first:
        if jobs.manufacturer_time[job] != length:
            length = jobs.manufacturer_time[job]
            last_start = after.clock + queue - longest if queue else bar_until if length < bar_length else -1
            earliest = last_start + 1 - length
        queued = -1 if job == step else 0 if job == step - size else pending.waiting[job]
        queue += jobs.distributor_time[job] & queued
        longest = max(longest, jobs.distributor_time[job] & queued)
        if (pending.unmade[job] != 0) & (job != step) & (earliest > after.made_at):
            extra += least_payment(outlook, cell_of(program.multipliers, earliest), clock_cell, job, -1, 0)
            extra -= least_payment(outlook, made_cell, clock_cell, job, -1, 0)
    return extra
