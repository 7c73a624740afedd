"""Among plans of one cost, the one that a planner expects."""

import numpy as np

from negsched.heuristic.search.dispatching import fill_waits
from negsched.heuristic.search.floor import Floor, grouping
from negsched.heuristic.search.moves import shift, swap
from negsched.heuristic.search.state import REJECTED, Span, State
from negsched.heuristic.search.trial import attempt, load, own_places
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.model.timing import Jobs
from negsched.runtime.kernel import lean_kernel

_STEPS = 3e6
"""About the work of one pass, which keeps tidying to about a tenth of a second on any book."""
_PASSES = 4


def tidy(problem: Problem, plan: Plan, made: IntArray, shipped: IntArray | None = None) -> Plan:
    """Return a plan no dearer than `plan`, with orders as near to `made` and `shipped` as ties allow.

    Without `shipped`, the distributors keep to the order of arrival and do not wait with work at hand.
    """

    def wanted(manufacturer_order: IntArray) -> IntArray:
        if shipped is not None:
            return shipped
        arrival = problem.deliveries(manufacturer_order) + problem.transport_lag
        return manufacturer_order[np.argsort(arrival[manufacturer_order], kind="stable")]

    floor, state = Floor.of(problem), State.empty(problem.size)
    reach = int((_STEPS / problem.size) ** (1 / 2 if floor is None else 1 / 3))
    for _ in range(_PASSES if problem.size <= 2_000 else 1):
        before, own = plan, plan.manufacturer_order
        plan = min(Plan(made, wanted(made)), Plan(own, wanted(own)), plan, key=problem.cost)
        for leads in (True, False) if problem.fixed_order is None else (False,):
            rank = np.argsort(made if leads else wanted(plan.manufacturer_order))
            places = grouping(problem, plan)
            load(problem.jobs, floor, state, Plan(plan.manufacturer_order, plan.distributor_order[places]))
            _sort_within_ties(problem.jobs, floor, state, leads, rank, reach)
            plan = Plan(state.manufacturer.order.copy(), state.distributor.order[np.argsort(places)])
        if shipped is None:
            plan = min(fill_waits(problem, plan), plan, key=problem.cost)
        if all(map(np.array_equal, before, plan)):
            break
    return plan


@lean_kernel
def _sort_within_ties(
    jobs: Jobs, floor: Floor | None, state: State, manufacturer_leads: bool, rank: IntArray, reach: int
) -> None:
    """Make every shift and swap within `reach` that costs nothing and leaves fewer pairs out of `rank`."""
    line = state.manufacturer if manufacturer_leads else state.distributor
    for place in range(1, len(rank)):
        first = 0 if manufacturer_leads else own_places(floor, state, line.order[place]).first
        for target in range(max(first, place - reach), place):
            job, other = line.order[place], line.order[target]
            if rank[other] < rank[job]:
                continue
            forward = backward = 0
            for between in range(target + 1, place):
                forward += 1 if rank[line.order[between]] > rank[job] else -1
                backward += 1 if rank[line.order[between]] < rank[other] else -1
            for kind in range(4):
                led = followed = Span(0, 0)
                if kind == 0 and forward >= 0:
                    led = shift(line, place, target)
                elif kind == 1 and backward >= 0 and target + 1 < place:
                    led = shift(line, target, place)
                elif kind == 2 and target + 1 < place:
                    led = swap(line, target, place)
                elif kind == 3 and manufacturer_leads:
                    one, two = state.distributor.place[job], state.distributor.place[other]
                    if own_places(floor, state, job) == own_places(floor, state, other) and (
                        abs(one - two) <= 2 * reach
                    ):
                        led, followed = swap(line, target, place), swap(state.distributor, one, two)
                made, shipped = (led, followed) if manufacturer_leads else (followed, led)
                if led.stop and attempt(jobs, floor, state, made, shipped, 0.0) != REJECTED:
                    break
