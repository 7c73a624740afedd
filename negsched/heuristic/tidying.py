"""Among plans of one cost, the one that a planner expects."""

import numpy as np

from negsched.model.problem import Plan, Problem

_LOOK_AHEAD = 200


def fill_waits(problem: Problem, plan: Plan) -> Plan:
    """Let the distributor do, while it waits, the jobs at hand that fit the wait. No job ends later."""
    delivery, time = problem.deliveries(plan.manufacturer_order).tolist(), problem.distributor_time.tolist()
    to_come, order, clock = plan.distributor_order.tolist()[::-1], [], 0
    while to_come:
        awaited = to_come.pop()
        if delivery[awaited] > clock:
            for place in range(len(to_come) - 1, max(len(to_come) - _LOOK_AHEAD, 0) - 1, -1):
                end = max(clock, delivery[to_come[place]]) + time[to_come[place]]
                if end <= delivery[awaited]:
                    order.append(to_come.pop(place))
                    clock = end
        order.append(awaited)
        clock = max(clock, delivery[awaited]) + time[awaited]
    return Plan(plan.manufacturer_order, np.array(order, np.int64))
