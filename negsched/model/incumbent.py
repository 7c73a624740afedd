"""The best plan and bound so far, shared by the methods that work on one problem."""

import threading

from negsched.errors import NegschedError
from negsched.model.problem import Plan, Problem
from negsched.runtime import clock


class Incumbent:
    """Methods report here as they go, so a solve can end at any moment with its best. Thread-safe.

    Costs and bounds are in the problem's whole units and count both firms.
    """

    def __init__(self, problem: Problem, plan: Plan, bound: int = 0) -> None:
        self.problem = problem
        self.plan = plan
        self.cost = problem.cost(plan)
        self.bound = bound
        self.history = [(clock.now(), self.cost, bound)]
        self._lock = threading.Lock()

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost

    def offer(self, plan: Plan) -> bool:
        """Keep a copy of `plan` if it is cheaper than the best so far, and say whether it was."""
        return self._keep(plan, margin=1)

    def prefer(self, plan: Plan) -> None:
        """Like `offer`, but `plan` also wins a tie."""
        self._keep(plan, margin=0)

    def _keep(self, plan: Plan, margin: int) -> bool:
        if (fixed := self.problem.fixed_order) is not None:
            plan = Plan(fixed, plan.distributor_order)
        cost = self.problem.cost(plan)
        with self._lock:
            if cost + margin > self.cost:
                return False
            self.plan = Plan(plan.manufacturer_order.copy(), plan.distributor_order.copy())
            self.cost = cost
            self._record()
            return True

    def raise_bound(self, bound: int) -> None:
        """Record a proof that no plan costs less than `bound`."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._record()

    def _record(self) -> None:
        if self.bound > self.cost:
            raise NegschedError(
                f"internal fault: the lower bound {self.bound} exceeds the cost {self.cost} of a real plan"
            )
        self.history.append((clock.now(), self.cost, self.bound))
