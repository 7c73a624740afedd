"""What is fixed while the backward program runs. Jobs are numbered by rising time at the manufacturer."""

from typing import NamedTuple

import numpy as np

from negsched.exact.dp.dominance import Rule, as_flags, as_sets, make_rules
from negsched.exact.lagrangian.certificate import Multipliers
from negsched.model.numbers import IntArray
from negsched.model.problem import Problem
from negsched.model.timing import Jobs
from negsched.runtime.kernel import inlined, lean_kernel

IMPOSSIBLE = 2**53
"""Payments stop here, so that they can be summed over all jobs."""
IDLE_COLUMNS = 256
MAKING, SHIPPING, BOTH = range(3)


class BackwardProgram(NamedTuple):
    """Payments and prices are in the multipliers' scale, costs are not."""

    jobs: Jobs  # where deliveries are fixed, the manufacturer takes no time
    release: IntArray  # by job: its delivery where that is fixed
    followers: IntArray  # by job: the set that the PRECEDENCE rule puts after it at the distributor
    multipliers: Multipliers
    payments: IntArray  # by cell, firms and job: the least that the job pays, to end by the cell's start
    cheapest: IntArray  # by two numbers of cells: the price of the second many cheapest among the first many
    guided: IntArray  # the payments and potential of a `Lookback`, or empty
    potential: IntArray
    cost_shift: int = 0  # the bits that labels drop from their costs
    most_cost: int = 0


def make_program(problem: Problem, multipliers: Multipliers, active: Rule) -> BackwardProgram:
    made, shipped, size = problem.manufacturer_time, problem.distributor_time, problem.size
    rules, cell = make_rules(problem, active), multipliers.cell
    # Once a job can lie wholly in free time, more time does not lower its payment.
    last = max(multipliers.price.shape[1] * cell, int(made.sum())) + int((made + shipped).max())
    rows = -(-min(last, int(made.sum() + shipped.sum())) // cell) + 1
    program = BackwardProgram(
        problem.jobs._replace(manufacturer_time=made * (problem.fixed_order is None)),
        rules.release,
        as_sets(as_flags(rules.required[size:], size).T),
        multipliers,
        np.full((rows, 3, size), IMPOSSIBLE),
        np.zeros((int(shipped.sum()) // cell + IDLE_COLUMNS + 2, IDLE_COLUMNS), np.int64),
        np.zeros((0, 0, 0), np.int64),
        np.zeros((0, 0), np.int64),
    )
    for job in range(size):
        bends = [0, made[job], -shipped[job], problem.due[job] - shipped[job], rules.release[job]]
        _fill_payments(program, job, np.unique(np.array(bends, np.int64) % cell))
    np.minimum.accumulate(program.payments, out=program.payments)
    _fill_cheapest(multipliers, program.cheapest, np.zeros(IDLE_COLUMNS + 1, np.int64))
    return program


@inlined
def cells_in(multipliers: Multipliers, ticks: int) -> int:
    return ticks if multipliers.cell == 1 else ticks // multipliers.cell


@inlined
def cells_covering(multipliers: Multipliers, ticks: int) -> int:
    return cells_in(multipliers, ticks + multipliers.cell - 1)


@inlined
def price_before(multipliers: Multipliers, firm: int, time: int) -> int:
    cell = min(cells_in(multipliers, time), multipliers.price.shape[1] - 1)
    return multipliers.paid[firm, cell] + multipliers.price[firm, cell] * (time - cell * multipliers.cell)


@lean_kernel
def _fill_payments(program: BackwardProgram, job: int, corners: IntArray) -> None:
    """A job's payments are linear between these offsets into each cell, so the least is met at one."""
    jobs, multipliers, payments = program.jobs, program.multipliers, program.payments
    made, shipped, making = jobs.manufacturer_time[job], jobs.distributor_time[job], IMPOSSIBLE
    for cell in range(len(payments)):
        for corner in corners:
            time = cell * multipliers.cell + corner
            delivered, ended = cells_covering(multipliers, time), cells_covering(multipliers, time + shipped)
            if time >= made and delivered < len(payments):
                bought = price_before(multipliers, 0, time) - price_before(multipliers, 0, time - made)
                making = min(making, bought + multipliers.scale * jobs.manufacturer_rate * time)
                payments[delivered, MAKING, job] = making
            if time >= max(made, program.release[job]) and ended < len(payments):
                shipping = price_before(multipliers, 1, time + shipped) - price_before(multipliers, 1, time)
                shipping += multipliers.scale * jobs.weight[job] * max(time + shipped - jobs.due[job], 0)
                payments[ended, SHIPPING, job] = min(payments[ended, SHIPPING, job], shipping)
                payments[ended, BOTH, job] = min(payments[ended, BOTH, job], making + shipping)


@lean_kernel
def _fill_cheapest(multipliers: Multipliers, cheapest: IntArray, ranked: IntArray) -> None:
    """Walk through time, keeping the prices of the cheapest cells so far in rising order."""
    columns = cheapest.shape[1]
    for cell in range(len(cheapest)):
        for count in range(1, columns):
            cheapest[cell, count] = cheapest[cell, count - 1] + ranked[count - 1]
        price = multipliers.price[1, min(cell, multipliers.price.shape[1] - 1)] * multipliers.cell
        place = min(cell, columns)
        while place > 0 and ranked[place - 1] > price:
            ranked[place] = ranked[place - 1]
            place -= 1
        ranked[place] = price
