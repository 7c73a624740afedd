"""What the paper says of its experiments, and whether it held in this run of them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean, geometric_mean
from typing import NamedTuple

from negsched.verify.reproduction.experiments import Experiments
from negsched.verify.reproduction.printed_tables import PRINTED
from negsched.verify.reproduction.protocol import RULES
from negsched.verify.study.statistics import present

_RISING = 0.5
"""The rank correlation from which a series counts as rising."""


class Finding(NamedTuple):
    """`held` is None where the runs that a claim needs are missing or failed."""

    held: bool | None
    evidence: str

    @property
    def verdict(self) -> str:
        return "not tested" if self.held is None else "held" if self.held else "did not hold"


@dataclass(frozen=True)
class Claim:
    """`test` says in words what `judge` asks of the numbers."""

    source: str
    statement: str
    test: str
    judge: Callable[[Experiments], Finding]


_NO_RUNS = Finding(None, "no runs to judge by")


def _every(outcomes: Sequence[bool], things: str) -> Finding:
    return Finding(all(outcomes), f"{sum(outcomes)} of {len(outcomes)} {things}") if outcomes else _NO_RUNS


def _rises(values: Sequence[float]) -> bool:
    from scipy.stats import spearmanr

    return len(values) > 1 and values[-1] > values[0] and spearmanr(range(len(values)), values)[0] >= _RISING


def _same_magnitude(runs: Experiments) -> Finding:
    ratios = [
        max(book.reference.baseline["distributor_cost"], 1)
        / PRINTED[book.jobs, book.number].baseline_distributor
        for book in runs.books()
        if book.reference.baseline
    ]
    if not ratios:
        return _NO_RUNS
    return Finding(0.5 <= (ratio := geometric_mean(ratios)) <= 2, f"{ratio:.2f} times the paper's")


def _always_saves(runs: Experiments) -> Finding:
    return _every([book.deal is not None and book.deal.improvement > 0 for book in runs.books()], "books")


def _saves_as_much(runs: Experiments) -> Finding:
    if not (savings := [book.deal.improvement for book in runs.books() if book.deal]):
        return Finding(False, "no feasible plan") if runs.books() else _NO_RUNS
    evidence = f"mean Im {fmean(savings):.1%}, from {min(savings):.1%} to {max(savings):.1%}"
    return Finding(0.0662 <= fmean(savings) <= 0.2507, evidence)


def _firm_changes(runs: Experiments, firm: str, low: float, high: float) -> Finding:
    savings = present(getattr(book.deal, f"{firm}_improvement") for book in runs.books() if book.deal)
    if not savings:
        return Finding(False, "no feasible plan") if runs.books() else _NO_RUNS
    return Finding(low <= -fmean(savings) <= high, f"mean change {-fmean(savings):+.1%}")


def _rises_with_xi(runs: Experiments) -> Finding:
    series = runs.by_xi().values()
    return _every([_rises([costs.total for costs in each.values()]) for each in series], "books")


def _distributor_bears_xi(runs: Experiments) -> Finding:
    outcomes = []
    for series in runs.by_xi().values():
        costs = list(series.values())
        rise = costs[-1].total - costs[0].total if costs else 0
        outcomes.append(rise > 0 and costs[-1].distributor - costs[0].distributor >= 0.9 * rise)
    return _every(outcomes, "books")


def _merging_helps(runs: Experiments, rule: str) -> Finding:
    return _every([gain > 0 for gain in runs.merge_gain(rule).values()], "sizes")


def _merging_helps_more(runs: Experiments) -> Finding:
    series = [list(runs.merge_gain(rule).values()) for rule in RULES]
    return _every([gains[-1] > 0 and _rises(gains) for gains in series if len(gains) > 1], "stop rules")


def _cce_is_best(runs: Experiments, rule: str) -> Finding:
    sizes = runs.best_costs(rule).values()
    return _every([best["cce"] < min(best["gga"], best["pso"], best["aco"]) for best in sizes], "sizes")


def _both_rules(runs: Experiments) -> list[dict[str, float]]:
    return [best for rule in RULES for best in runs.best_costs(rule).values()]


def _gga_beats_the_rest(runs: Experiments) -> Finding:
    return _every([best["gga"] < min(best["pso"], best["aco"]) for best in _both_rules(runs)], "cases")


def _aco_costs_twice(runs: Experiments) -> Finding:
    cases = _both_rules(runs)
    ratios = [best["aco"] / best["cce"] for best in cases if math.isfinite(best["aco"] + best["cce"])]
    if not ratios:
        return Finding(False, "no feasible plans to compare") if cases else _NO_RUNS
    return Finding(1.5 <= fmean(ratios) <= 2.5, f"{fmean(ratios):.2f} times CCE")


def _cce_leads(runs: Experiments) -> Finding:
    leads = []
    for rule in RULES:
        moments, costs = runs.curves(rule)
        for place in range(len(moments)):
            if math.isfinite(lowest := min(curve[place] for curve in costs.values())):
                leads.append(costs["cce"][place] == lowest)
    return _every(leads, "moments")


CLAIMS = (
    Claim(
        "Table 2",
        "The generator gives costs of the size in the tables",
        "the distributor's baseline cost is within a factor of 2 of the paper's, as a geometric mean",
        _same_magnitude,
    ),
    Claim(
        "Table 1", "Negotiating with CCE always lowers the total cost", "Im > 0 on every book", _always_saves
    ),
    Claim(
        "Table 1",
        "It saves 6.62–25.07%, on average 17.41%",
        "the mean Im is in that range",
        _saves_as_much,
    ),
    Claim(
        "Table 2",
        "The manufacturer's cost rises by 4–17%",
        "the mean change is in that range",
        partial(_firm_changes, firm="manufacturer", low=0.04, high=0.1708),
    ),
    Claim(
        "Table 2",
        "The distributor's cost falls by 52–92%",
        "the mean change is in that range",
        partial(_firm_changes, firm="distributor", low=-0.9234, high=-0.52),
    ),
    Claim(
        "Figure 4",
        "The cost rises with ξ",
        f"on each book it ends higher than it starts, with a rank correlation of {_RISING} or more",
        _rises_with_xi,
    ),
    Claim(
        "Figure 4",
        "Nearly all of the rise falls on the distributor",
        "90% or more of it does, on each book",
        _distributor_bears_xi,
    ),
    *(
        Claim(
            "Figure 5",
            f"Merge and split always helps, under {words}",
            "the mean cost is lower with it at every size",
            partial(_merging_helps, rule=rule),
        )
        for rule, words in RULES.items()
    ),
    Claim(
        "Figure 5",
        "It helps more as jobs grow",
        f"under each rule it ends above 0 and its start, with a rank correlation of {_RISING} or more",
        _merging_helps_more,
    ),
    *(
        Claim(
            "Figure 6",
            f"CCE beats GGA, PSO and ACO, under {words}",
            "its best cost is the lowest at every size",
            partial(_cce_is_best, rule=rule),
        )
        for rule, words in RULES.items()
    ),
    Claim(
        "Figure 6",
        "GGA beats PSO and ACO",
        "its best cost is lower at every size, under both rules",
        _gga_beats_the_rest,
    ),
    Claim(
        "Figure 6", "ACO costs about twice as much as CCE", "the mean ratio is 1.5 to 2.5", _aco_costs_twice
    ),
    Claim(
        "Figure 7",
        "CCE leads throughout the search",
        "no median cost is below its own at 100 evenly spaced moments under each rule",
        _cce_leads,
    ),
)
