"""Compiles the solver's kernels on several cores at once, which Numba does not do within one process."""

from contextlib import suppress

import numpy as np

from negsched.errors import NegschedError
from negsched.exact.dp.backward.sweeper import BackwardSweeper
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.dp.shop.sweeper import ShopSweeper
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import round_multipliers, zero_multipliers
from negsched.exact.smith import best_order
from negsched.exact.state_space.certificate import certify
from negsched.exact.state_space.optimiser import RewardOptimiser
from negsched.exact.sublimation.machine import DISTRIBUTOR
from negsched.exact.sublimation.solver import Sublimation
from negsched.heuristic.polish import polish
from negsched.heuristic.tidying import tidy
from negsched.model.problem import Plan, Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget, available_cores
from negsched.runtime.child import Child
from negsched.runtime.kernel_cache import cache_root, source_digest
from negsched.runtime.threads import side_by_side

_MOST_LANES = 4


def precompile(classic: bool, budget: Budget) -> None:
    """Fill the cache for the paper's model, or for real shops.

    Whatever this leaves undone is compiled on first use.
    """
    lanes = min(budget.workers, available_cores(), _MOST_LANES)
    root = cache_root()
    stamp = root and root / f"{source_digest([__name__])}-{classic:d}.done"
    if lanes < 2 or budget.expired or stamp is None or stamp.exists():
        return

    def compile_lane(lane: int) -> bool:
        with Child(__name__) as child:
            return bool(child.call("rehearse", classic, lane, lanes, budget=budget))

    clock.announce_compilation()
    clock.pause()
    try:
        with suppress(NegschedError, OSError):
            if all(side_by_side(compile_lane, range(lanes), lanes)):
                stamp.touch()
    finally:
        clock.resume()


def rehearse(classic: bool, lane: int, lanes: int) -> bool:
    """Run this lane's share of the kernels on a toy problem."""
    made, shipped, due, weight = np.array([[1, 2, 3], [3, 1, 2], [6, 3, 5], [1, 4, 2]], np.int64)
    problem = Problem(made, shipped, due, weight, 1, transport_lag=np.full(3, not classic, np.int64))
    for part in (_PARTS if classic else _SHOP_PARTS)[lane::lanes]:
        part(problem)
    return True


def _prices(problem: Problem) -> None:
    lagrangian = LagrangianBound(problem)
    lagrangian.rough_out(Budget())
    lagrangian.optimiser.suggest(np.zeros(problem.size))


def _search(problem: Problem) -> None:
    order = problem.shortest_first()
    polish(problem, Plan(order, order), 10, 0, Budget())
    tidy(problem, Plan(order, order), order)
    best_order(order, order)


def _shop(problem: Problem) -> None:
    ShopSweeper(problem, zero_multipliers()).sweep(1_000, 64, Budget())


def _forward(problem: Problem) -> None:
    ForwardSweeper(problem, zero_multipliers()).sweep(1_000, 64, Budget())


def _backward(problem: Problem) -> None:
    BackwardSweeper(problem, round_multipliers(problem, np.zeros((2, 12)), 1, 12)).sweep(1_000, 64, Budget())


def _state_space(problem: Problem) -> None:
    optimiser = RewardOptimiser(problem, zero_multipliers(), 1_000, 1)
    certify(problem, optimiser.multipliers, optimiser.cost_to_go(Budget()), Budget())
    optimiser.cost_so_far(Budget())


def _sublimation(problem: Problem) -> None:
    Sublimation(problem.baseline(), DISTRIBUTOR, zero_multipliers(), 1_000, 2**28).advance(1_000, 1, Budget())


_SHOP_PARTS = (_search, _prices, _shop)
_PARTS = (_search, _prices, _backward, _forward, _state_space, _sublimation)
