"""The numbers behind each of the paper's tables and figures, read from one family's runs."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from negsched.model.paper_settings import PAPER_METHODS
from negsched.verify.reproduction.printed_tables import PrintedRow
from negsched.verify.reproduction.protocol import CURVE_SIZE, XI_VALUES, book_name, label
from negsched.verify.study.results import Reference, Row, Study
from negsched.verify.study.statistics import grouped, mean, median_curve, present

_CURVE_POINTS = 100


class BookResult(NamedTuple):
    """A line of Tables 1 and 2. `deal` is None if no run proposed a feasible plan."""

    jobs: int
    number: int
    reference: Reference
    runs: Sequence[Row]
    deal: PrintedRow | None


class MeanCosts(NamedTuple):
    total: float
    manufacturer: float
    distributor: float


class Experiments:
    """Where runs ended without a feasible plan, the cost is infinite. Runs that failed are left out."""

    def __init__(self, study: Study, family: str) -> None:
        self.family = family
        self.rows = [row for row in study.rows if row.instance.startswith(f"{family}_")]
        self._references = {each.instance: each for each in study.references}
        finished = (row for row in self.rows if row.status != "failed")
        self._cells = grouped(finished, lambda row: (row.instance, row.method))

    def reference(self, jobs: int) -> Reference:
        return self._references[book_name(self.family, jobs)]

    def books(self) -> list[BookResult]:
        """Tables 1 and 2: published CCE against the baseline."""
        return [
            BookResult(
                runs[0].jobs, int(book.rpartition("_")[2]), self._references[book], runs, self._deal(runs)
            )
            for (book, method), runs in self._cells.items()
            if method == label()
        ]

    def by_xi(self) -> dict[int, dict[float, MeanCosts]]:
        """Figure 4: mean costs by jobs and ξ, where there is a plan."""
        labels = [label(xi=xi) for xi in XI_VALUES]
        return {
            jobs: {xi: _mean_costs(each) for xi, each in zip(XI_VALUES, runs, strict=True) if _has_plan(each)}
            for jobs, runs in self._side_by_side(labels).items()
        }

    def merge_gain(self, rule: str) -> dict[int, float]:
        """Figure 5: by jobs, the mean cost without merge and split less the mean cost with it."""
        pairs = self._side_by_side([label(rule=rule, merge_split=False), label(rule=rule)])
        return {
            jobs: _mean_costs(without).total - _mean_costs(using).total
            for jobs, (without, using) in pairs.items()
            if _has_plan(without) or _has_plan(using)
        }

    def best_costs(self, rule: str) -> dict[int, dict[str, float]]:
        """Figure 6: by jobs, each algorithm's best cost."""
        return {
            jobs: {
                algorithm: min(present(row.cost for row in each), default=math.inf)
                for algorithm, each in zip(PAPER_METHODS, runs, strict=True)
            }
            for jobs, runs in self._side_by_side([label(each, rule) for each in PAPER_METHODS]).items()
        }

    def curves(self, rule: str) -> tuple[list[float], dict[str, list[float]]]:
        """Figure 7: evenly spaced generations (seconds, under equal time) and the median cost at each."""
        runs = self._side_by_side([label(each, rule) for each in PAPER_METHODS]).get(CURVE_SIZE, [])
        curves = [[_curve(row, rule) for row in each] for each in runs]
        end = max((curve[-1][0] for each in curves for curve in each if curve), default=0)
        if not end:
            return [], {}
        moments = [end * step / _CURVE_POINTS for step in range(1, _CURVE_POINTS + 1)]
        return moments, {
            name: median_curve(each, moments) for name, each in zip(PAPER_METHODS, curves, strict=True)
        }

    def _side_by_side(self, labels: Sequence[str]) -> dict[int, list[list[Row]]]:
        """By jobs, each method's runs on the first book of that size, for the seeds that all of them ran."""
        found = {}
        for jobs in sorted({row.jobs for row in self.rows}):
            cells = [self._cells.get((book_name(self.family, jobs), each), []) for each in labels]
            if shared := set.intersection(*({row.run for row in cell} for cell in cells)):
                found[jobs] = [[row for row in cell if row.run in shared] for cell in cells]
        return found

    def _deal(self, runs: Sequence[Row]) -> PrintedRow | None:
        baseline = self._references[runs[0].instance].baseline
        if baseline is None or not _has_plan(runs):
            return None
        best = min(runs, key=lambda row: math.inf if row.cost is None else row.cost)
        return PrintedRow(
            fmean(present(row.baseline_cost for row in runs)),
            baseline["manufacturer_cost"],
            baseline["distributor_cost"],
            _mean_costs(runs).total,
            best.manufacturer_cost or 0,
            best.distributor_cost or 0,
        )


def _has_plan(runs: Sequence[Row]) -> bool:
    return any(row.cost is not None for row in runs)


def _mean_costs(runs: Sequence[Row]) -> MeanCosts:
    columns = zip(*((row.cost, row.manufacturer_cost, row.distributor_cost) for row in runs), strict=True)
    return MeanCosts(*(math.inf if each is None else each for each in map(mean, columns)))


def _curve(row: Row, rule: str) -> Sequence[Sequence[float]]:
    if rule == "stall":
        return row.generations
    # A run first solves the baseline, which is no part of the algorithm.
    return [(moment - row.history[0][0], cost) for moment, cost in row.history]
