"""The open nodes, least bound first."""

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from negsched.exact.branching.splits import Split, best_split, halves
from negsched.exact.branching.starts import StartTable, table_bytes
from negsched.exact.branching.volume import AUDITED, SCANNED, Walk, take_steps
from negsched.exact.dp.shop.sweeper import MOST_SHOP_JOBS, ShopSweeper
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import lagrangian_bound
from negsched.exact.lagrangian.multipliers import round_multipliers
from negsched.exact.lagrangian.windows import Windows, widest_windows
from negsched.model.incumbent import Incumbent
from negsched.model.numbers import NEVER, FloatArray, IntArray
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side

_ROOT_STEPS, _STEPS = 400, 150
_SETTLING = 0.6
"""The share of a node's steps whose choices are too early to tell anything."""
_SAMPLES = 48
_SWEEP_SHARE, _MOST_SWEEP_SHARE = 10, 0.5
"""Of the work; the first is divided by the jobs. Sweeps find plans that annealing misses."""
_STARTS_PER_CALL = 2e7
_SECONDS_PER_START, _SECONDS_PER_STEP, _SECONDS_PER_NODE = 1.5e-9, 1.5e-7, 1.5e-3
_FIRST_WIDTH, _MOST_WIDTH = 100, 200_000
_WIDENING = 2e5
"""Sweeps widen as the work goes on, since a tree that lasts is stuck among ties."""
_MOST_TABLE_BYTES = 2**28


@dataclass(order=True)
class Node:
    """If an optimal plan lies within `windows`, it costs at least `bound`."""

    bound: int
    windows: Windows = field(compare=False)
    prices: FloatArray = field(compare=False)  # by stage and open cell
    choices: IntArray = field(compare=False)  # by sample, firm and job: the starts that it takes, rising
    split: Split | None = field(compare=False)  # None where only the dynamic program can help
    width: int = field(compare=False, default=_FIRST_WIDTH)


def suits_branching(lagrangian: LagrangianBound, memory: int) -> bool:
    return table_bytes(lagrangian.problem, lagrangian.optimiser.grid) <= min(_MOST_TABLE_BYTES, memory // 4)


class Tree:
    """Raises the incumbent's bound, and offers it the plans that turn up."""

    def __init__(self, incumbent: Incumbent, root: LagrangianBound) -> None:
        self._incumbent, self._root = incumbent, root
        self._problem = problem = root.problem.as_shop()
        self._table = StartTable(problem, root.optimiser.grid)
        self._open: list[Node] = []
        self._sweep_work = 0.0 if problem.size <= MOST_SHOP_JOBS and problem is root.problem else math.inf
        self.bound, self.work, self.exhausted = 0, 0.0, False

    def step(self, budget: Budget) -> None:
        """Work on the weakest nodes, as many as keep the workers busy."""
        incumbent, share = self._incumbent, min(_SWEEP_SHARE / self._problem.size, _MOST_SWEEP_SHARE)
        if not self._open:
            done = [self._plant(budget)]
        elif self._open[0].split is None or self._sweep_work < share * self.work:
            done = [self._sweep(heapq.heappop(self._open), budget)]
            self._sweep_work += done[0][1]
        else:
            children: list[Node] = []
            while self._open and len(children) < budget.workers and (split := self._open[0].split):
                node = heapq.heappop(self._open)
                children += [
                    replace(node, windows=each) for each in halves(self._problem, node.windows, split)
                ]
            alone = replace(budget, workers=1)
            done = side_by_side(lambda child: self._solve(child, _STEPS, alone), children, budget.workers)
        for node, work in done:
            self.work += work / min(len(done), budget.workers)
            if node.bound < incumbent.cost:
                heapq.heappush(self._open, node)
                incumbent.offer(self._table.plan(node.choices[len(node.choices) // 2]))
                self.exhausted |= (
                    len(self._open) * (node.prices.nbytes + node.choices.nbytes) > budget.memory // 4
                )
        self.bound = min(self._open[0].bound if self._open else NEVER, incumbent.cost)
        incumbent.raise_bound(self.bound)
        self.exhausted |= incumbent.proved

    def suggest(self, quantile: FloatArray) -> Plan | None:
        """Like `DualOptimiser.suggest`, for the weakest node, where a better plan is likeliest."""
        if not self._open:
            return None
        choices = self._open[0].choices
        return self._table.plan(choices[(quantile * len(choices)).astype(int), :, np.arange(len(quantile))].T)

    def _plant(self, budget: Budget) -> tuple[Node, float]:
        root, table = self._root, self._table
        first = Node(
            root.bound,
            widest_windows(self._problem),
            table.to_open(root.prices),
            table.starts.length[None],
            None,
        )
        node, work = self._solve(first, _ROOT_STEPS, budget)
        root.offer(table.from_open(node.prices), budget)
        return node, work

    def _solve(self, node: Node, steps: int, budget: Budget) -> tuple[Node, float]:
        """Return the node with prices and a bound of its own, and the work that this took."""
        table, problem, ceiling = self._table, self._problem, self._incumbent.cost - 0.9
        walk, taken = Walk.at(table.starts, node.prices, table.ranges(node.windows), steps), 0
        pricing = budget.portion(0.8) if budget.iterations is None else budget
        per_call = int(_STARTS_PER_CALL / table.starts.costs.size) + 1
        while taken < steps and not pricing.expired:
            stop = min(taken + per_call, steps)
            if (taken := take_steps(table.starts, walk, taken, stop, ceiling)) < stop:
                break
        if not taken:
            return node, 0.0
        multipliers = round_multipliers(problem, table.from_open(walk.audited), table.cell, NEVER)
        bound = max(lagrangian_bound(problem, multipliers, budget, node.windows), node.bound)
        choices = np.sort(walk.choices[int(taken * _SETTLING) : taken], axis=0)
        # Where cells are coarser than ticks, the prices can seem to close a node and yet fall short.
        rounded_off = walk.state[AUDITED] >= ceiling and self._sweep_work < math.inf
        split = None if rounded_off else best_split(table, choices, node.windows)
        work = (walk.state[SCANNED] + 6 * table.starts.costs.size) * _SECONDS_PER_START + _SECONDS_PER_NODE
        return Node(
            bound, node.windows, walk.audited, choices[:: len(choices) // _SAMPLES + 1].copy(), split
        ), work

    def _sweep(self, node: Node, budget: Budget) -> tuple[Node, float]:
        problem, table = self._problem, self._table
        if self._sweep_work == math.inf or node.width > _MOST_WIDTH:
            self.exhausted = True
            return node, 0.0
        multipliers = round_multipliers(problem, table.from_open(node.prices), table.cell, NEVER)
        sweeper = ShopSweeper(problem, multipliers, node.windows)
        width = max(node.width, min(int(_WIDENING * self.work / problem.size**2), _MOST_WIDTH))
        swept = sweeper.sweep(self._incumbent.cost, width, budget, budget.memory // 4)
        if swept.plan is not None:
            self._incumbent.offer(swept.plan)
        work = swept.labels * problem.size * _SECONDS_PER_STEP + 10 * _SECONDS_PER_NODE
        return replace(node, bound=max(node.bound, swept.bound), width=4 * width), work
