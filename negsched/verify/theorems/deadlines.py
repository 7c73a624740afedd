"""Theorems 3 and 4: whether deadline order decides feasibility, and whether DDS is optimal."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from negsched.exact.smith import best_order
from negsched.heuristic.paper.dds import dds
from negsched.model.arguments import whole_number
from negsched.model.numbers import IntArray, Number, plain
from negsched.verify.theorems.arguments import DEFAULT_CASES, MAX_CASES, Progress, sizes_of_cases
from negsched.verify.theorems.cases import MAX_JOBS, Case, draw, on_the_edge
from negsched.verify.theorems.finding import Figures, TheoremFinding, size_row
from negsched.verify.theorems.own_cases import OwnCases, own_cases
from negsched.verify.theorems.referees import DEFAULT_SOLVER_CASES, convene
from negsched.verify.theorems.shrinking import keep_smallest, smallest

Sequencer = Callable[[IntArray, IntArray], ArrayLike | None]
"""From times and deadlines to an order of the jobs, counted from 0, or None for "infeasible"."""

_SIZES = (3, 5, 8, 12, 20, 50, 100, 200)
_CLAIMS = {
    3: "If a job is late in deadline order, no order meets the deadlines",
    4: "DDS finds the least ΣC under deadlines",
}


def check_theorem4(
    cases: int = DEFAULT_CASES,
    jobs: int | Iterable[int] | None = None,
    seed: int = 0,
    *,
    kinds: str | Iterable[str] | None = None,
    own: OwnCases | None = None,
    solver_cases: int = DEFAULT_SOLVER_CASES,
    algorithm: Sequencer = dds,
    progress: Progress | None = None,
) -> TheoremFinding:
    """Compare DDS with Smith's rule, enumeration, CP-SAT and a MIP.

    Parameters
    ----------
    cases, jobs, seed
        How many random cases to draw in all, and their size or sizes.
    kinds
        Any of "protocol", "slack" and "ties"; all in turn if left out.
    own
        Cases to use instead: pairs of times and deadlines, or a CSV or JSON file.
    solver_cases
        How many cases of each size CP-SAT and the MIP decide; 0 starts neither.
    algorithm
        What to test in place of DDS: from times and deadlines to an order, or None if infeasible.
    progress
        Called with the number of cases done, and the number in all.
    """
    drawn = draw(cases, sizes_of_cases(cases, jobs, seed, _SIZES, MAX_JOBS), kinds, seed)
    return _Trial(4, algorithm).run(drawn, cases, own, seed, solver_cases, progress)


def check_theorem3(
    cases: int = DEFAULT_CASES,
    jobs: int | Iterable[int] | None = None,
    seed: int = 0,
    *,
    kinds: str | Iterable[str] | None = None,
    own: OwnCases | None = None,
    solver_cases: int = DEFAULT_SOLVER_CASES,
    algorithm: Sequencer = dds,
    progress: Progress | None = None,
) -> TheoremFinding:
    """Test DDS's first step on cases at the edge of feasibility; see `check_theorem4` for the arguments."""
    drawn = draw(cases, sizes_of_cases(cases, jobs, seed, _SIZES, MAX_JOBS), kinds, seed)
    return _Trial(3, algorithm).run(on_the_edge(drawn, seed), cases, own, seed, solver_cases, progress)


@dataclass
class _Tally:
    """The figures of one size. The excess counts the cases in which both sides have a feasible order."""

    cases: int = 0
    failures: int = 0
    infeasible: int = 0
    compared: int = 0
    total_excess: float = 0.0
    max_excess: float = 0.0

    def add(self, failed: bool, cost: int | None, optimum: int | None) -> None:
        self.cases += 1
        self.failures += failed
        self.infeasible += optimum is None
        if cost is not None and optimum is not None:
            excess = (cost - optimum) / optimum if optimum else 0.0
            self.compared += 1
            self.total_excess += excess
            self.max_excess = max(self.max_excess, excess)

    def row(self, jobs: int, theorem: int) -> Figures:
        row = size_row(jobs, self.cases, self.failures)
        if theorem == 3:
            return row | {"infeasible": self.infeasible}
        return row | {"mean_excess": self.total_excess / max(self.compared, 1), "max_excess": self.max_excess}


@dataclass(frozen=True)
class _Trial:
    theorem: int
    algorithm: Sequencer

    def run(
        self,
        drawn: Iterable[Case],
        count: int,
        own: OwnCases | None,
        seed: int,
        solver_cases: int,
        progress: Progress | None,
    ) -> TheoremFinding:
        given = [] if own is None else own_cases(own)
        count = len(given) or count
        tallies: dict[int, _Tally] = defaultdict(_Tally)
        failed_cases: list[Case] = []
        counterexample = None
        with convene(whole_number("solver cases", solver_cases, 0, MAX_CASES)) as panel:
            for done, case in enumerate(given or drawn, 1):
                optimum = panel.optimum(case)
                failed, cost = self._judge(case, optimum)
                tallies[case.size].add(failed, cost, optimum)
                if failed:
                    keep_smallest(failed_cases, case)
                if progress is not None:
                    progress(done, count)
            if failed_cases:
                case = smallest(failed_cases, self._fails)
                counterexample = self._shown(case) | {"confirmed_by": panel.confirm(case)}
        return TheoremFinding(
            self.theorem,
            _CLAIMS[self.theorem],
            count,
            sum(tally.failures for tally in tallies.values()),
            seed,
            [tallies[size].row(size, self.theorem) for size in sorted(tallies)],
            counterexample,
            panel.decided,
            panel.disagreements,
            list(map(self._shown, given)),
        )

    def _order(self, case: Case) -> ArrayLike | None:
        return self.algorithm(case.times.copy(), case.deadlines.copy())

    def _judge(self, case: Case, optimum: int | None) -> tuple[bool, int | None]:
        """Return whether the algorithm fails on this case, and its cost if its order is feasible."""
        order = self._order(case)
        cost = case.cost(order)
        if order is None or cost is None:
            return order is not None or optimum is not None, None
        return self.theorem == 4 and cost != optimum, cost

    def _fails(self, case: Case) -> bool:
        """Shrinking must not turn a counterexample to optimality into one that has no optimum."""
        optimum = case.cost(best_order(case.times, case.deadlines))
        return (self.theorem == 3 or optimum is not None) and self._judge(case, optimum)[0]

    def _shown(self, case: Case) -> Figures:
        """Orders count jobs from 1 here, as a reader would."""

        def cost(order: ArrayLike | None) -> Number | None:
            whole = case.cost(order)
            return None if whole is None else plain(whole * case.unit)

        row = case.shown()
        for name, order in (("dds", self._order(case)), ("optimal", best_order(case.times, case.deadlines))):
            row[f"{name}_cost"] = cost(order)
            row[f"{name}_order"] = None if order is None else (np.asarray(order) + 1).tolist()
        return row
