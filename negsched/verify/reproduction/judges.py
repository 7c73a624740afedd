"""Each function here decides one kind of claim from one family's runs."""

import math
from collections.abc import Sequence
from statistics import fmean, geometric_mean
from typing import NamedTuple

from negsched.verify.reproduction.experiments import Experiments
from negsched.verify.reproduction.printed_tables import PRINTED
from negsched.verify.reproduction.protocol import RULES
from negsched.verify.study.statistics import present

RISING = 0.5
"""The rank correlation from which a series counts as rising."""


class Ruling(NamedTuple):
    """`held` is None where the runs that a claim needs are missing or failed."""

    held: bool | None
    evidence: str

    @property
    def verdict(self) -> str:
        return "not tested" if self.held is None else "held" if self.held else "did not hold"


_NO_RUNS = Ruling(None, "no runs to judge by")


def _every(outcomes: Sequence[bool], things: str) -> Ruling:
    return Ruling(all(outcomes), f"{sum(outcomes)} of {len(outcomes)} {things}") if outcomes else _NO_RUNS


def _rises(values: Sequence[float]) -> bool:
    from scipy.stats import spearmanr

    return len(values) > 1 and values[-1] > values[0] and spearmanr(range(len(values)), values)[0] >= RISING


def same_magnitude(runs: Experiments) -> Ruling:
    ratios = [
        max(book.reference.baseline["distributor_cost"], 1)
        / PRINTED[book.jobs, book.number].baseline_distributor
        for book in runs.books()
        if book.reference.baseline
    ]
    if not ratios:
        return _NO_RUNS
    return Ruling(0.5 <= (ratio := geometric_mean(ratios)) <= 2, f"{ratio:.2f} times the paper's")


def always_saves(runs: Experiments) -> Ruling:
    return _every([book.deal is not None and book.deal.improvement > 0 for book in runs.books()], "books")


def saves_as_much(runs: Experiments) -> Ruling:
    if not (savings := [book.deal.improvement for book in runs.books() if book.deal]):
        return Ruling(False, "no feasible plan") if runs.books() else _NO_RUNS
    evidence = f"mean Im {fmean(savings):.1%}, from {min(savings):.1%} to {max(savings):.1%}"
    return Ruling(0.0662 <= fmean(savings) <= 0.2507, evidence)


def firm_changes(runs: Experiments, firm: str, low: float, high: float) -> Ruling:
    savings = present(getattr(book.deal, f"{firm}_improvement") for book in runs.books() if book.deal)
    if not savings:
        return Ruling(False, "no feasible plan") if runs.books() else _NO_RUNS
    return Ruling(low <= -fmean(savings) <= high, f"mean change {-fmean(savings):+.1%}")


def rises_with_xi(runs: Experiments) -> Ruling:
    series = runs.by_xi().values()
    return _every([_rises([costs.total for costs in each.values()]) for each in series], "books")


def distributor_bears_xi(runs: Experiments) -> Ruling:
    outcomes = []
    for series in runs.by_xi().values():
        costs = list(series.values())
        rise = costs[-1].total - costs[0].total if costs else 0
        outcomes.append(rise > 0 and costs[-1].distributor - costs[0].distributor >= 0.9 * rise)
    return _every(outcomes, "books")


def merging_helps(runs: Experiments, rule: str) -> Ruling:
    return _every([gain > 0 for gain in runs.merge_gain(rule).values()], "sizes")


def merging_helps_more(runs: Experiments) -> Ruling:
    series = [list(runs.merge_gain(rule).values()) for rule in RULES]
    return _every([gains[-1] > 0 and _rises(gains) for gains in series if len(gains) > 1], "stop rules")


def cce_is_best(runs: Experiments, rule: str) -> Ruling:
    sizes = runs.best_costs(rule).values()
    return _every([best["cce"] < min(best["gga"], best["pso"], best["aco"]) for best in sizes], "sizes")


def _both_rules(runs: Experiments) -> list[dict[str, float]]:
    return [best for rule in RULES for best in runs.best_costs(rule).values()]


def gga_beats_the_rest(runs: Experiments) -> Ruling:
    return _every([best["gga"] < min(best["pso"], best["aco"]) for best in _both_rules(runs)], "cases")


def aco_costs_twice(runs: Experiments) -> Ruling:
    cases = _both_rules(runs)
    ratios = [best["aco"] / best["cce"] for best in cases if math.isfinite(best["aco"] + best["cce"])]
    if not ratios:
        return Ruling(False, "no feasible plans to compare") if cases else _NO_RUNS
    return Ruling(1.5 <= fmean(ratios) <= 2.5, f"{fmean(ratios):.2f} times CCE")


def cce_leads(runs: Experiments) -> Ruling:
    leads = []
    for rule in RULES:
        moments, costs = runs.curves(rule)
        for place in range(len(moments)):
            if math.isfinite(lowest := min(curve[place] for curve in costs.values())):
                leads.append(costs["cce"][place] == lowest)
    return _every(leads, "moments")
