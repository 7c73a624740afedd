"""When to refine the prices and when to certify them."""

import numpy as np

from negsched.exact.lagrangian.certificate import Evaluation, Multipliers, breaks, round_multipliers
from negsched.exact.lagrangian.optimiser import DualOptimiser, Effort
from negsched.exact.simple_bound import simple_bound
from negsched.model.numbers import NEVER, FloatArray
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget

_SECONDS_PER_CELL = 1e-8
_ROUGH = 1e-4
"""The softness, as a share of a job's typical cost, at which prices are within about 0.1% of their best."""
_FINEST = 2e-6
_MOST_SCALE = 25
"""The typical cost is taken to be at most this many times a job's share of the bound."""
_THOROUGH, _HASTY = Effort(30, 96, 0.55), Effort(20, 64, 0.45)
_THOROUGH_SECONDS, _HASTY_SECONDS = 1e-3, 5e-4
"""About what all the rough rounds take, a job."""
_SAMPLE_SIZES = 2_000, 20_000
_MOST_CERTIFIED_POINTS = 3e8
_CORNERS, _POINTS_PER_BREAK = 5, 15
_PATIENCE = 3


class LagrangianBound:
    """The best prices so far for one problem, and the bound that they certify."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.optimiser = DualOptimiser(problem)
        self.prices = np.zeros((len(problem.stages), 1))
        self.bound = 0
        self._points = 0.0
        self._idle_rounds = 0
        self._unfinished: tuple[FloatArray, Evaluation] | None = None
        self._break_points = _POINTS_PER_BREAK * problem.size * breaks(problem)

    @property
    def work(self) -> float:
        """About the seconds that one core has spent; the same on every run."""
        return (self.optimiser.work + self._points) * _SECONDS_PER_CELL

    @property
    def exhausted(self) -> bool:
        return self._idle_rounds >= _PATIENCE

    @property
    def is_rough(self) -> bool:
        return self.optimiser.softness > _ROUGH * self.optimiser.cost_scale

    def rough_out(self, budget: Budget) -> None:
        """Get prices that are good enough to start plans from, and certify them."""
        seconds, (least, most) = budget.seconds_to_plan_for, _SAMPLE_SIZES
        effort = _THOROUGH if seconds >= _THOROUGH_SECONDS * self.problem.size else _HASTY
        effort = effort._replace(most_jobs=int(min(max(0.6 * seconds / _HASTY_SECONDS, least), most)))
        refining = budget.portion(0.8) if budget.iterations is None else budget
        while True:
            while self.is_rough and not refining.expired:
                self.optimiser.refine(refining, effort)
            self._certify(
                budget, share=0.7, most_points=max(self.optimiser.work, 2e7, 3e3 * self.problem.size)
            )
            if self.is_rough or self._unfinished or not self._shrink_scale() or refining.expired:
                return

    def _shrink_scale(self) -> bool:
        """Where heavy jobs are kept on time, a job costs far less than the weights suggest."""
        optimiser = self.optimiser
        per_job = max(self.bound, simple_bound(self.problem)) / self.problem.size + 1
        fitting = max(_MOST_SCALE * per_job, optimiser.cost_scale / 100)
        if fitting > optimiser.cost_scale / 2:
            return False
        optimiser.cost_scale = fitting
        return True

    def sharpen(self, budget: Budget) -> None:
        """Run one thorough round, or what is left of the rough ones, and certify the outcome."""
        if self._unfinished is not None:
            self._evaluate(*self._unfinished, budget)
            return
        if 4 * self._break_points * _SECONDS_PER_CELL > budget.seconds_to_plan_for * budget.workers:
            self._idle_rounds = _PATIENCE
            return
        if self.is_rough:
            self.rough_out(budget)
            return
        optimiser, before = self.optimiser, self.bound
        cooling = 0.55 if optimiser.softness > _FINEST * optimiser.cost_scale else 1.0
        steps, room = (
            (100, 384) if self.problem.size <= 300 else (60, 192) if self.problem.size <= 3000 else (30, 96)
        )
        optimiser.refine(
            budget.portion(0.6) if budget.iterations is None else budget, Effort(steps, room, cooling)
        )
        self._certify(budget, share=0.5, most_points=_MOST_CERTIFIED_POINTS)
        self._idle_rounds = 0 if self.bound > before * (1 + 2e-6) + 1 else self._idle_rounds + 1

    def multipliers(self, most_cells: int) -> Multipliers:
        return round_multipliers(self.problem, self.prices, self.optimiser.grid.cell, most_cells)

    def _certify(self, budget: Budget, share: float, most_points: float) -> None:
        """Evaluate the prices exactly, over cells as fine as the time allows."""
        grid, size = self.optimiser.grid, self.problem.size
        points = min(most_points, share * budget.seconds_to_plan_for * budget.workers / _SECONDS_PER_CELL)
        per_tick, per_cell = (1, _CORNERS) if self.problem.classic else (1.5, 3 * _CORNERS)
        by_tick = grid.cell == 1 and size * grid.horizon * per_tick <= points
        cells = grid.horizon if by_tick else max(int(points / size / per_cell), 16)
        self._points += (
            size * min(cells, grid.horizon) * (per_tick if by_tick else per_cell) + self._break_points
        )
        self.offer(self.optimiser.cell_prices(), budget, cells)

    def offer(self, prices: FloatArray, budget: Budget, most_cells: int = NEVER) -> None:
        """Keep these prices by cell if they certify more than the best so far."""
        multipliers = round_multipliers(self.problem, prices, self.optimiser.grid.cell, most_cells)
        self._evaluate(prices, Evaluation(self.problem, multipliers), budget)

    def _evaluate(self, prices: FloatArray, evaluation: Evaluation, budget: Budget) -> None:
        bound = evaluation.run(budget)
        self._unfinished = (prices, evaluation) if evaluation.left else None
        if bound > self.bound:
            self.prices, self.bound = prices, bound
