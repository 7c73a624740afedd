"""The paper's protocol: CCE at the distributor, which asks for one batch of quotes a generation."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from negsched.errors import InputError
from negsched.heuristic.paper.coevolution import Coevolution
from negsched.heuristic.paper.distributor import Jobs, requests
from negsched.heuristic.paper.estimates import inflate
from negsched.heuristic.paper.evolution import evolve
from negsched.heuristic.paper.population import INFEASIBLE
from negsched.model.numbers import IntArray
from negsched.model.paper_settings import PAPER_STALL, PaperSettings
from negsched.negotiation.amounts import multiples
from negsched.negotiation.estimate import Estimate
from negsched.negotiation.view import Ask, Findings, Quoted, View
from negsched.runtime.budget import Budget

_BASELINE_SHARE = 0.2


def bargain(
    view: View, ask: Ask, budget: Budget, settings: PaperSettings, show: Callable[[str], None]
) -> Findings:
    """Return the distributor's baseline, and the best schedule that was quoted, if any was feasible."""
    if view.opening.workshop is not None:
        raise InputError("the published protocol cannot honour this manufacturer's shop; the default one can")
    score = _RemoteScore(view, ask, settings)
    show("finding the baseline")
    baseline = view.best(view.deliveries, [], budget.portion(_BASELINE_SHARE))
    algorithm = Coevolution(len(view.own), score, settings, budget.seed, one_batch=True)
    for generation in evolve(algorithm, replace(budget, stall=budget.stall or PAPER_STALL)):
        show(f"generation {generation.number:,}")
    return Findings(baseline, score.best(), "time" if budget.expired else "none_found")


class _RemoteScore:
    """The score of section 3.1, with the manufacturer's half asked for over the wire."""

    def __init__(self, view: View, ask: Ask, settings: PaperSettings) -> None:
        # The estimated times serve only to choose a unit of money that counts the quotes exactly.
        book, eta = inflate(Estimate(view).book, settings)
        problem = book.problem
        self._jobs = Jobs(problem.distributor_time, problem.due, problem.weight, eta)
        self._view, self._ask, self._tick, self._cost_unit = view, ask, book.tick, book.cost_unit
        self._least = INFEASIBLE
        self._best: tuple[list[int], Fraction] | None = None

    def __call__(self, orders: IntArray) -> IntArray:
        deadlines, penalties = requests(self._jobs, orders)
        quotes = self._ask(self._tick, deadlines.tolist())
        costs = np.full(len(orders), INFEASIBLE, np.int64)
        for row, (quote, penalty) in enumerate(zip(quotes, penalties.tolist(), strict=True)):
            if quote is not None:
                costs[row] = cost = min(max(quote // self._cost_unit, 0) + penalty, INFEASIBLE - 1)
                if cost < self._least:
                    self._least, self._best = cost, (deadlines[row].tolist(), quote)
        return costs

    def best(self) -> list[Quoted]:
        """Each job starts at its deadline, as in the paper's score."""
        if self._best is None:
            return []
        ticks, quote = self._best
        starts = multiples(ticks, self._tick)
        return [Quoted(self._view.earliest(starts, self._view.order_of(starts)), quote)]
