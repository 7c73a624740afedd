"""Compiles the solver's kernels on several cores at once, which Numba does not do within one process."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from negsched.errors import NegschedError
from negsched.exact.branching.starts import StartTable
from negsched.exact.branching.volume import Walk, take_steps
from negsched.exact.dp.backward.sweeper import MOST_BACKWARD_JOBS, BackwardSweeper
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.dp.shop.sweeper import MOST_SHOP_JOBS, ShopSweeper
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import round_multipliers, zero_multipliers
from negsched.exact.lagrangian.grid import make_grid
from negsched.exact.lagrangian.windows import widest_windows
from negsched.exact.prover import MOST_JOBS, TINY
from negsched.exact.smith import best_order
from negsched.exact.sublimation.machine import DISTRIBUTOR
from negsched.exact.sublimation.solver import Sublimation, suits_sublimation
from negsched.heuristic.polish import polish
from negsched.heuristic.search.dynasearch import Dynasearch
from negsched.heuristic.search.rounds import suits_dynasearch
from negsched.heuristic.tidying import tidy
from negsched.model.problem import Plan, Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget, available_cores
from negsched.runtime.child import Child
from negsched.runtime.kernel_cache import cache_root, source_digest
from negsched.runtime.threads import side_by_side

_MOST_LANES = 4


def precompile(problem: Problem, budget: Budget) -> None:
    """Fill the cache with the kernels that a solve of this problem is likely to need.

    Whatever this leaves undone is compiled on first use.
    """
    lanes, root = min(budget.workers, available_cores(), _MOST_LANES), cache_root()
    if lanes < 2 or budget.expired or root is None:
        return
    classic = problem.classic
    prefix = f"{source_digest([__name__])}-{classic:d}"
    missing = [part for part in _parts_for(problem) if not (root / f"{prefix}-{part}.done").exists()]
    if len(missing) < 2:
        return
    shares: list[list[str]] = [[] for _ in missing[:lanes]]
    for part in missing:
        min(shares, key=lambda share: sum(_PARTS[each].effort for each in share)).append(part)

    def compile_share(share: list[str]) -> None:
        with Child(__name__) as child:
            if child.call("rehearse", classic, share, budget=budget):
                for part in share:
                    (root / f"{prefix}-{part}.done").touch()

    clock.announce_compilation()
    clock.pause()
    try:
        with suppress(NegschedError, OSError):
            side_by_side(compile_share, shares, len(shares))
    finally:
        clock.resume()


def _parts_for(problem: Problem) -> list[str]:
    """List the longest first. In the paper's model only a hard book needs more, so the rest waits."""
    if not problem.classic:
        return ["search", "prices", *["shop"] * (problem.size <= MOST_SHOP_JOBS), "branching"]
    is_used = {
        "search": True,
        "backward": TINY < problem.size <= MOST_BACKWARD_JOBS,
        "prices": problem.size > TINY,
        "forward": problem.size <= MOST_JOBS,
        "sublimation": TINY < problem.size <= MOST_JOBS and suits_sublimation(problem),
        "dynasearch": problem.size > TINY and suits_dynasearch(problem),
    }
    return [part for part in is_used if is_used[part]]


def rehearse(classic: bool, parts: list[str]) -> bool:
    """Run these parts' kernels on a toy problem."""
    made, shipped, due, weight = np.array([[1, 2, 3], [3, 1, 2], [6, 3, 5], [1, 4, 2]], np.int64)
    problem = Problem(made, shipped, due, weight, 1, transport_lag=np.full(3, not classic, np.int64))
    for part in parts:
        _PARTS[part].run(problem)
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


def _branching(problem: Problem) -> None:
    table = StartTable(problem, make_grid(problem))
    walk = Walk.at(table.starts, 0 * table.starts.machines, table.ranges(widest_windows(problem)), 1)
    take_steps(table.starts, walk, 0, 1, 1.0)


def _forward(problem: Problem) -> None:
    ForwardSweeper(problem, zero_multipliers()).sweep(1_000, 64, Budget())


def _backward(problem: Problem) -> None:
    BackwardSweeper(problem, round_multipliers(problem, np.zeros((2, 12)), 1, 12)).sweep(1_000, 64, Budget())


def _dynasearch(problem: Problem) -> None:
    order = problem.shortest_first()
    Dynasearch(problem, 0).walk(Plan(order, order), 1, Budget())


def _sublimation(problem: Problem) -> None:
    Sublimation(problem.baseline(), DISTRIBUTOR, zero_multipliers(), 1_000, 2**28).advance(1_000, 1, Budget())


class _Part(NamedTuple):
    run: Callable[[Problem], None]
    effort: float  # about its seconds


_PARTS = {
    "search": _Part(_search, 8.5),
    "prices": _Part(_prices, 7.3),
    "backward": _Part(_backward, 7),
    "shop": _Part(_shop, 3.5),
    "branching": _Part(_branching, 2),
    "forward": _Part(_forward, 4.6),
    "sublimation": _Part(_sublimation, 2.5),
    "dynasearch": _Part(_dynasearch, 2),
}
