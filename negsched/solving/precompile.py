"""Compiles the solver's kernels on several cores at once, which Numba does not do within one process."""

from contextlib import suppress

import numpy as np

from negsched.exact.child import Child
from negsched.exact.lags.certificate import certify
from negsched.exact.lags.optimiser import LagOptimiser
from negsched.exact.prices.certificate import free_tariff, make_tariff
from negsched.exact.prices.pricing import Pricing
from negsched.exact.program.backward.sweeper import BackwardSweeper
from negsched.exact.program.forward.sweeper import ForwardSweeper
from negsched.heuristic.polish import polish
from negsched.model import clock
from negsched.model.budget import Budget, available_cores
from negsched.model.errors import NegschedError
from negsched.model.kernel import cache_stamp
from negsched.model.problem import Plan, Problem
from negsched.model.threads import side_by_side

_MOST_LANES = 4


def precompile(budget: Budget) -> None:
    """Fill the cache if it is empty. Whatever this leaves undone is compiled on first use."""
    lanes = min(budget.workers, available_cores(), _MOST_LANES)
    stamp = cache_stamp(("negsched.exact.", "negsched.heuristic.search."))
    if lanes < 2 or budget.expired or stamp is None or stamp.exists():
        return

    def compile_lane(lane: int) -> bool:
        with Child(__name__) as child:
            return bool(child.call("rehearse", lane, lanes, budget=budget))

    clock.announce_compilation()
    clock.pause()
    try:
        with suppress(NegschedError, OSError):
            if all(side_by_side(compile_lane, range(lanes), lanes)):
                stamp.touch()
    finally:
        clock.resume()


def rehearse(lane: int, lanes: int) -> bool:
    """Run this lane's share of the kernels on a toy problem."""
    made, shipped, due, weight = np.array([[1, 2, 3], [3, 1, 2], [6, 3, 5], [1, 4, 2]], np.int64)
    for part in _PARTS[lane::lanes]:
        part(Problem(made, shipped, due, weight, 1, None))
    return True


def _prices(problem: Problem) -> None:
    pricing = Pricing(problem)
    pricing.rough_out(Budget())
    pricing.optimiser.suggest(np.zeros(problem.size))


def _search(problem: Problem) -> None:
    order = problem.shortest_first()
    polish(problem, Plan(order, order), 10, 0, Budget())


def _forward(problem: Problem) -> None:
    ForwardSweeper(problem, free_tariff()).sweep(1_000, 64, Budget())


def _backward(problem: Problem) -> None:
    BackwardSweeper(problem, make_tariff(problem, np.zeros((2, 12)), 1, 12)).sweep(1_000, 64, Budget())


def _lags(problem: Problem) -> None:
    optimiser = LagOptimiser(problem, free_tariff(), 1_000, 1)
    certify(problem, optimiser.tariff, optimiser.potential(Budget()), Budget())


_PARTS = (_search, _prices, _backward, _forward, _lags)
