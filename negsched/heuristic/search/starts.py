"""Starting plans from sorting rules."""

import heapq
from collections.abc import Iterator

import numpy as np

from negsched.heuristic.search.annealing import best_response
from negsched.heuristic.search.dispatching import fill_waits
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem


def starting_plans(problem: Problem) -> Iterator[Plan]:
    """Yield a plan for each kind of book: lateness avoidable, inevitable, or a bit of both."""
    made, shipped = problem.manufacturer_time.astype(float), problem.distributor_time.astype(float)
    fixed = problem.fixed_order
    ready = problem.release_time if fixed is None else problem.deliveries(fixed)
    keys = [problem.due.astype(float)]
    for share in (0.0, 0.5, 1.0):
        work = share * made + (1 - share) * shipped
        by_ratio = np.argsort(
            work / (problem.weight + share * problem.manufacturer_rate * problem.holding_cost + 1e-9),
            kind="stable",
        )
        turn = np.empty(problem.size)
        turn[by_ratio] = np.cumsum(work[by_ratio])
        keys += [turn, np.minimum(turn, problem.due - shipped), np.maximum(turn, problem.due - shipped)]
    for key in keys:
        order = np.argsort(np.maximum(key, ready), kind="stable")
        plan = Plan(order if fixed is None else fixed, order)
        yield best_response(problem, plan if problem.classic else without_waiting(problem, plan))


def by_start(problem: Problem, plan: Plan) -> Plan:
    """Put both orders in the order of starting, so that neighbours are near in time. No job ends later."""
    times = problem.timetable(plan)

    def ordered(order: IntArray, start: IntArray) -> IntArray:
        return order[np.argsort(start[order], kind="stable")]

    made = (
        plan.manufacturer_order
        if problem.fixed_order is not None
        else ordered(plan[0], times.manufacturer_start)
    )
    return Plan(made, ordered(plan.distributor_order, times.distributor_start))


def without_waiting(problem: Problem, plan: Plan) -> Plan:
    """Return the cheaper of `plan` and a version in which the distributor never waits with a job at hand.

    In the paper's model that version takes the most urgent: by turn in `plan`, or by last punctual start if
    that is later.
    """
    if not problem.classic:
        filled = (fill_waits(problem, plan, whole, both) for whole in (True, False) for both in (True, False))
        return min(plan, *filled, key=problem.cost)
    order, shipped = plan.distributor_order, problem.distributor_time
    turn = np.empty(problem.size, np.int64)
    turn[order] = np.cumsum(shipped[order]) - shipped[order]
    urgency = np.maximum(turn, problem.due - shipped).tolist()
    delivery, time = problem.deliveries(plan.manufacturer_order).tolist(), shipped.tolist()
    at_hand: list[tuple[int, int]] = []
    clock, dispatched = 0, []
    for job in plan.manufacturer_order.tolist():
        while at_hand and clock < delivery[job]:
            dispatched.append(heapq.heappop(at_hand)[1])
            clock += time[dispatched[-1]]
        clock = max(clock, delivery[job])
        heapq.heappush(at_hand, (urgency[job], job))
    dispatched += [job for _, job in sorted(at_hand)]
    return min(plan, Plan(plan.manufacturer_order, np.array(dispatched, np.int64)), key=problem.cost)
