"""What is fixed while the program runs, and what a step does."""

from typing import NamedTuple

import numpy as np

from negsched.exact.dp.dominance import Rules
from negsched.exact.lagrangian.certificate import Buyers, Multipliers, Outlook
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined


class Program(NamedTuple):
    """Costs are in the multipliers' scale."""

    jobs: Buyers
    rules: Rules
    multipliers: Multipliers
    outlook: Outlook
    potential: IntArray  # these two are empty without a `Forecast`
    least_wait: IntArray
    keys: IntArray  # by step: a random number; their exclusive or hashes a label's sets


class Pending(NamedTuple):
    """The jobs still to come for the label being expanded. Each worker has its own. All are by job."""

    unmade: IntArray  # all bits set if it is still to be made, else 0
    waiting: IntArray  # likewise if it is made but not dispatched
    payment: IntArray  # the least that it will pay

    @staticmethod
    def empty(size: int) -> "Pending":
        return Pending(*np.zeros((3, size + 16), np.int64))


class Progress(NamedTuple):
    """Where a sequence of steps has got to."""

    cost: int
    made_at: int
    clock: int


@inlined
def take(jobs: Buyers, rules: Rules, progress: Progress, step: int) -> Progress:
    """Take a step. A job that takes the distributor no time is dispatched by the step that makes it."""
    size = len(jobs.due)
    if step < size:
        job, made_at = step, progress.made_at + jobs.manufacturer_time[step]
        cost, clock = progress.cost + jobs.manufacturer_rate * made_at, max(progress.clock, made_at)
        if jobs.distributor_time[job] > 0:
            return Progress(cost, made_at, clock)
    else:
        job, cost, made_at = step - size, progress.cost, progress.made_at
        clock = max(progress.clock, rules.release[job]) + jobs.distributor_time[job]
    return Progress(cost + jobs.weight[job] * max(clock - jobs.due[job], 0), made_at, clock)
