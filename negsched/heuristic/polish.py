"""Local search on one plan, for methods that keep their own population."""

import numpy as np

from negsched.model.budget import Budget
from negsched.model.kernel import kernel
from negsched.model.problem import IntArray, Plan, Problem


def polish(problem: Problem, plan: Plan, moves: int, seed: int, budget: Budget) -> Plan:
    """Return a plan no dearer than `plan`, after about `moves` trial moves. It releases the GIL."""
    made, shipped = plan.manufacturer_order.copy(), plan.distributor_order.copy()
    columns = (problem.manufacturer_time, problem.distributor_time, problem.due, problem.weight)
    for done in range(0, moves, 2000):
        if not budget.expired:
            free = problem.fixed_order is None
            _descend(columns, problem.manufacturer_rate, free, made, shipped, min(moves, 2000), seed + done)
    return Plan(made, shipped)


@kernel
def _descend(
    columns: tuple[IntArray, ...],
    rate: int,
    free: bool,
    made: IntArray,
    shipped: IntArray,
    moves: int,
    seed: int,
) -> None:
    np.random.seed(seed % 2**32)
    size, best = len(made), 2**63 - 1
    delivery = np.empty(size, np.int64)
    for move in range(moves):
        old_made, old_shipped = made.copy(), shipped.copy()
        first, second, kind = np.random.randint(size), np.random.randint(size), np.random.randint(3)
        for place in range(size if move else 0):
            if free and kind != 0 and made[place] in (first, second):
                made[place] = first + second - made[place]
            if kind != 1 and shipped[place] in (first, second):
                shipped[place] = first + second - shipped[place]
        clock = cost = 0
        for job in made:
            clock += columns[0][job]
            delivery[job] = clock
            cost += rate * clock
        clock = 0
        for job in shipped:
            clock = max(clock, delivery[job]) + columns[1][job]
            cost += columns[3][job] * max(0, clock - columns[2][job])
        if cost <= best:
            best = cost
        else:
            for place in range(size):
                made[place], shipped[place] = old_made[place], old_shipped[place]
